//! Whether an ontology is consistent, and which classes can have no member.

use itertools::Itertools;

use super::{Lint, OF_ONE_KIND};
use crate::analysis::ontologies::BaseId;
use crate::options::Options;
use owlingo_base::diagnostic::Diagnostic;
use owlingo_base::error::Result;
use owlingo_ontology::Ontology;
use owlingo_ontology::axiom::{Axiom, Concept, Statement};
use owlingo_ontology::visit::Part;
use owlingo_ontology::vocabulary::{ClassId, Entity};
use owlingo_reasoner::question::{Predicate, Questions};
use owlingo_reasoner::{Context, Engine, Inputs, taxonomy};

fn remedy(class: &str) -> String {
    let atom = format!("DL[{} SubClassOf Nothing]", class.split_whitespace().join(" ")).replace('\'', r"'\''");
    format!("`owlingo explain --atom '{atom}'`, on the same input, shows the axioms that make it so")
}

pub(super) fn asking(queries: Vec<Predicate>) -> [Questions; 1] {
    [Questions { inputs: Vec::new(), queries }]
}

/// The axiom that says most directly what a class is.
fn definition(ontology: &Ontology, class: ClassId) -> Option<&Axiom> {
    let class = Concept::Class(class);
    let defines = |axiom: &&Axiom| match &axiom.statement {
        Statement::SubClassOf(pair) => pair[0] == class,
        Statement::EquivalentClasses(all) => all.contains(&class),
        _ => false,
    };
    let mentions = |axiom: &&Axiom| {
        let mut is_mentioned = false;
        axiom.statement.visit(&mut |part| is_mentioned |= matches!(part, Part::Concept(other) if *other == class));
        is_mentioned
    };
    ontology.axioms.iter().find(defines).or_else(|| ontology.axioms.iter().find(mentions))
}

impl Lint<'_, '_> {
    /// Whether the ontology is consistent, and the engine that says so.
    pub(super) fn consistency(&self, base: BaseId) -> Result<(bool, Vec<&'static str>)> {
        let options = self.subject.options;
        let theory = self.subject.analysis.theory(base, &asking(vec![Predicate::Inconsistent]), options)?;
        let mut context = Context::new(theory, 0, Inputs::None, options.engine, &options.cancel)?;
        Ok((!context.is_inconsistent()?, context.engines().collect()))
    }

    /// The names of the unsatisfiable classes of a consistent ontology, and warnings about them and about queries.
    pub(super) fn unsatisfiable(&self, base: BaseId) -> Result<(Vec<String>, Vec<Diagnostic>)> {
        let binding = &self.subject.analysis.binding;
        let names = &binding.bases[base.index()].names;
        let ontology = names.ontology();
        let classes = (ClassId::NOTHING.index() + 1..ontology.vocabulary.classes.len()).map(ClassId::new).collect_vec();
        let atoms = self.dl_atoms().filter(|(_, question)| self.list(question.list).base == base);
        let atoms = atoms.filter_map(|(atom, question)| match binding.query(question) {
            Predicate::Concept(concept) if *concept != Concept::NOTHING => Some((atom, concept)),
            _ => None,
        });
        let atoms = atoms.unique_by(|(_, concept)| *concept).collect_vec();
        let concepts =
            classes.iter().copied().map(Concept::Class).chain(atoms.iter().map(|&(_, concept)| concept.clone()));
        let verdicts = self.are_empty(base, concepts.collect())?;
        let (of_classes, of_queries) = verdicts.split_at(classes.len());

        let empty = classes.iter().zip(of_classes).filter(|(_, is_empty)| **is_empty);
        let empty =
            empty.map(|(&class, _)| (class, names.entity_spelling(Entity::Class(class)).into_owned())).collect_vec();
        let about_classes = empty.iter().take(OF_ONE_KIND).map(|(class, name)| {
            let warning = Diagnostic::new(format!(
                "the class `{name}` is unsatisfiable: any member makes the ontology inconsistent"
            ));
            let place = definition(ontology, *class).map(|axiom| ontology.vocabulary.place(axiom.source));
            place.into_iter().fold(warning, Diagnostic::at).note(remedy(name))
        });
        let about_queries = atoms.iter().zip(of_queries).filter(|(_, is_empty)| **is_empty).map(|((atom, _), _)| {
            let query = &atom.query;
            let message =
                format!("the query `{query}` is unsatisfiable, so only inconsistent inputs make this dl-atom true");
            self.warning(atom.query.span, message).note(remedy(query))
        });
        let warnings = about_classes.chain(about_queries.take(OF_ONE_KIND)).collect();
        Ok((empty.into_iter().map(|(_, name)| name).collect(), warnings))
    }

    fn are_empty(&self, base: BaseId, concepts: Vec<Concept>) -> Result<Vec<bool>> {
        let queries = concepts.into_iter().map(|concept| Predicate::Inclusion(concept, Concept::NOTHING));
        let options = Options { engine: Engine::Auto, ..self.subject.options.clone() };
        let theory = self.subject.analysis.theory(base, &asking(queries.collect()), &options)?;
        taxonomy::verdicts(theory, &options.cancel)
    }
}
