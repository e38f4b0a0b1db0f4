//! All that can be said of a program and its ontologies without grounding.

use itertools::Itertools;

use super::{Depth, Lint};
use crate::analysis::Analysis;
use crate::analysis::binding::ListId;
use crate::analysis::ontologies::{BaseId, Ontologies};
use crate::ground::inspection::{self, Subject};
use crate::options::Options;
use crate::program::Program;
use crate::program::tree::BodyPart;
use owlingo_base::diagnostic::Diagnostic;
use owlingo_base::error::{Error, Result};
use owlingo_ontology::axiom::Statement;
use owlingo_ontology::vocabulary::IndividualId;
use owlingo_reasoner::aside;
use owlingo_reasoner::question::Questions;

/// Each kind of name has a top and a bottom, which are not counted.
const BUILT_IN: usize = 2;

/// All that can be said of a program and its ontologies without grounding.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Report {
    /// The main ontology, and each that a dl-atom names.
    pub ontologies: Vec<OntologyReport>,
    /// Absent where only an ontology is checked.
    pub program: Option<ProgramReport>,
    /// Likely mistakes.
    pub warnings: Vec<Diagnostic>,
    /// The check was cancelled before it had tested all classes.
    pub interrupted: bool,
    /// What is set aside and could change an answer.
    pub refusal: Option<Diagnostic>,
}

/// The part of a [`Report`] on one ontology.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct OntologyReport {
    /// With the imports.
    pub files: Vec<String>,
    /// How many axioms it has, with the assertions.
    pub axioms: usize,
    /// How many of those are about individuals.
    pub assertions: usize,
    /// How many classes it names.
    pub classes: usize,
    /// How many object properties it names.
    pub object_properties: usize,
    /// How many data properties it names.
    pub data_properties: usize,
    /// How many individuals it names.
    pub individuals: usize,
    /// The description logic that it needs, such as `SHIQ`.
    pub logic: String,
    /// Whether it has a model. Unknown if what is set aside could decide that.
    pub is_consistent: Option<bool>,
    /// What its files say beyond OWL 2 DL.
    pub set_aside: Vec<Diagnostic>,
    /// The engines that decided consistency.
    pub engines: Vec<&'static str>,
    /// The classes that can have no member. Unknown if the ontology is inconsistent, or the check was cut short.
    pub unsatisfiable: Option<Vec<String>>,
}

/// The part of a [`Report`] on the program.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ProgramReport {
    /// How many rules the user wrote.
    pub rules: usize,
    /// How many facts it has.
    pub facts: usize,
    /// How many dl-atoms it has.
    pub dl_atoms: usize,
    /// The predicates that grounding decides.
    pub lower: Vec<String>,
    /// The predicates that take a search.
    pub upper: Vec<String>,
    /// Its distinct input lists.
    pub lists: Vec<ListReport>,
}

/// The part of a [`Report`] on the dl-atoms with one input list.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ListReport {
    /// As written; empty for the dl-atoms that have none.
    pub inputs: String,
    /// How many distinct queries it is asked.
    pub queries: usize,
    /// Grounding decides its inputs.
    pub is_lower: bool,
    /// The engines that answer it at first.
    pub engines: Vec<&'static str>,
    /// Some inputs might hand queries over to the tableau.
    pub may_need_tableau: bool,
}

impl Report {
    /// Fails with any error that solving would give before it grounds. Needs a large stack.
    pub(crate) fn new(program: &Program, ontologies: &Ontologies, options: &Options) -> Result<Self> {
        let mut analysis = Analysis::new(program, ontologies, options)?;
        let mut report = Self { warnings: std::mem::take(&mut analysis.binding.warnings), ..Self::default() };
        let (lowered, remarks) = inspection::vet(program, &analysis, options)?;
        let theories = analysis.unchecked_theories(options)?;
        report.refusal = refusal(analysis.check_set_aside(options))?;
        let subject = Subject { program, analysis: &analysis, lowered: &lowered, theories: &theories, options };
        let lint = Lint { subject, depth: Depth::Thorough };
        report.warnings.extend(remarks.into_iter().chain(lint.warnings()?));
        report.program = (program.sources.iter().next().is_some()).then(|| lint.program_report()).transpose()?;
        let bases = ontologies
            .iter()
            .positions(|ontology| !ontology.vocabulary.files.is_empty())
            .map(BaseId::new)
            .collect_vec();
        for &base in &bases {
            let mut ontology = lint.ontology_report(base)?;
            if let Some(fault) = refusal(lint.check_consistency_is_known(base))? {
                ontology.is_consistent = None;
                report.refusal.get_or_insert(fault);
            }
            report.ontologies.push(ontology);
        }
        for (base, ontology) in bases
            .iter()
            .copied()
            .zip(&mut report.ontologies)
            .filter(|(_, ontology)| ontology.is_consistent == Some(true))
        {
            match lint.unsatisfiable(base) {
                Ok((classes, warnings)) => {
                    ontology.unsatisfiable = Some(classes);
                    report.warnings.extend(warnings);
                }
                Err(Error::Cancelled) => report.interrupted = true,
                Err(error) => return Err(error),
            }
        }
        for (base, ontology) in
            bases.into_iter().zip(&report.ontologies).filter(|(_, it)| it.is_consistent == Some(false))
        {
            let subject = format!("the ontology `{}`", ontology.files[0]);
            report.warnings.push(super::inconsistency::warning(&subject, &analysis.binding, base, &options.cancel)?);
        }
        Ok(report)
    }
}

fn refusal(outcome: Result<()>) -> Result<Option<Diagnostic>> {
    match outcome {
        Err(Error::Input(fault)) => Ok(Some(fault)),
        other => other.map(|()| None),
    }
}

impl Lint<'_, '_> {
    fn check_consistency_is_known(&self, base: BaseId) -> Result<()> {
        let Subject { analysis: Analysis { binding, .. }, options, .. } = self.subject;
        let ontology = binding.bases[base.index()].names.ontology();
        aside::check(ontology, binding.world(base), &[Questions::default()], &options.cancel)
    }

    fn ontology_report(&self, base: BaseId) -> Result<OntologyReport> {
        use Statement::{DifferentIndividuals, Member, NotRelated, NotValued, Related, SameIndividuals, Valued};
        let ontology = self.subject.analysis.binding.bases[base.index()].names.ontology();
        let (vocabulary, (is_consistent, engines)) = (&ontology.vocabulary, self.consistency(base)?);
        let assertions = ontology.axioms.iter().filter(|axiom| {
            matches!(
                axiom.statement,
                Member(..)
                    | Related(..)
                    | NotRelated(..)
                    | Valued(..)
                    | NotValued(..)
                    | SameIndividuals(_)
                    | DifferentIndividuals(_)
            )
        });
        let individuals = (0..vocabulary.individuals.len()).map(IndividualId::new);
        Ok(OntologyReport {
            files: vocabulary.files.clone(),
            axioms: ontology.axioms.len(),
            assertions: assertions.count(),
            classes: vocabulary.classes.len() - BUILT_IN,
            object_properties: vocabulary.object_properties.len() - BUILT_IN,
            data_properties: vocabulary.data_properties.len() - BUILT_IN,
            individuals: individuals.filter(|&individual| !vocabulary.is_anonymous(individual)).count(),
            logic: ontology.logic(),
            is_consistent: Some(is_consistent),
            set_aside: ontology.set_aside.iter().map(|item| item.fault.clone()).collect(),
            engines,
            unsatisfiable: None,
        })
    }

    fn program_report(&self) -> Result<ProgramReport> {
        let Subject { program, analysis, .. } = self.subject;
        let predicates =
            program.derived_predicates().into_iter().filter(|predicate| !program.is_hidden(predicate)).sorted();
        let (lower, upper) = predicates.partition::<Vec<_>, _>(|predicate| analysis.layers.is_lower(predicate));
        let written = program.rules().filter(|(span, rule)| {
            let first = rule.head.atom().map(|atom| atom.span).or(rule.body.last().map(BodyPart::span));
            program.sources.is_written(*span) || first.is_some_and(|first| program.sources.is_written(first))
        });
        let mut facts = 0;
        program.for_each_fact(|_| facts += 1);
        let lists = (0..analysis.binding.lists.len()).map(ListId::new).filter(|&id| !self.list(id).queries.is_empty());
        Ok(ProgramReport {
            rules: written.map(|(span, _)| span).unique().count(),
            facts,
            dl_atoms: program.rules().flat_map(|(_, rule)| rule.dl_atoms()).count(),
            lower: lower.iter().map(ToString::to_string).collect(),
            upper: upper.iter().map(ToString::to_string).collect(),
            lists: lists.map(|id| self.list_report(id)).try_collect()?,
        })
    }

    fn list_report(&self, id: ListId) -> Result<ListReport> {
        let Subject { program, analysis, theories, options, .. } = self.subject;
        let mut context = analysis.context(program, id, theories, options)?;
        context.is_inconsistent()?;
        let mut atoms = program.rules().flat_map(|(_, rule)| rule.dl_atoms());
        let inputs =
            atoms.find(|atom| analysis.binding.question(atom).list == id).into_iter().flat_map(|atom| &atom.inputs);
        let written = inputs.map(|input| match program.sources.is_written(input.predicate.span) {
            true => input.to_string().split_whitespace().join(" "),
            false => format!("{} ...", input.target),
        });
        Ok(ListReport {
            inputs: written.format(", ").to_string(),
            queries: self.list(id).queries.len(),
            is_lower: analysis.layers.is_lower_list(self.list(id)),
            engines: context.engines().unique().collect(),
            may_need_tableau: context.may_change_engine(),
        })
    }
}
