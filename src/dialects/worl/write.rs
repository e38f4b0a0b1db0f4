//! Writes the facts and clauses of each layer in clingo's language. Messages about a rule point at its axiom.

use indexmap::IndexSet;
use itertools::Itertools;
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::clause::{Atom, Clause, Literal, PartId, Predicate, Term};
use super::counting::{self, Equality};
use super::mentions::Mentions;
use super::spelling::Spelling;
use super::{Additions, RuleBase, SAME, Setting, congruence, equality};
use crate::analysis::dependencies::{Dependencies, Dependency};
use crate::dialects::layers::{Layer, Predicates};
use crate::options::Semantics;
use crate::program::lexer::is_constant;
use crate::program::print::quoted;
use crate::values::to_symbol;

use owlingo_base::diagnostic::{Diagnostic, Place};
use owlingo_base::error::Result;
use owlingo_clingo::Signature;
use owlingo_ontology::axiom::{Concept, Statement};
use owlingo_ontology::datatype::DataRange;
use owlingo_ontology::vocabulary::{DataPropertyId, Entity, IndividualId};

/// The place of the rules that no one axiom gives rise to.
const EQUALITY_RULES: &str = "the congruence of sameAs";

/// Takes the layers in order, each after those that it imports.
pub(super) struct Writer<'a> {
    bases: &'a [RuleBase],
    spelling: &'a Spelling,
    mentions: &'a Mentions,
    setting: &'a Setting<'a>,
    /// The datatypes that some axiom puts values in and some axiom tests.
    datatypes: IndexSet<&'a DataRange, FxBuildHasher>,
    /// For each layer so far, the predicates that it derives or imports.
    visible: Vec<Predicates>,
}

impl<'a> Writer<'a> {
    pub fn new(
        bases: &'a [RuleBase],
        spelling: &'a Spelling,
        mentions: &'a Mentions,
        setting: &'a Setting<'a>,
    ) -> Self {
        let (mut tested, mut datatypes) = (FxHashSet::default(), IndexSet::default());
        for (_, clause) in bases.iter().flat_map(|base| &base.clauses) {
            if let Clause::InRange { range, .. } = clause {
                tested.insert(range);
            } else if let Clause::Rule { head, .. } = clause {
                datatypes.extend(if let Predicate::Typed(range) = &head.predicate { Some(range) } else { None });
            }
        }
        datatypes.retain(|range| tested.contains(range));
        Self { bases, spelling, mentions, setting, datatypes, visible: Vec::new() }
    }

    pub fn layer(&mut self, layer: &Layer) -> Result<Additions> {
        let (base, mut out) = (&self.bases[self.index()], Additions::default());
        self.facts(&mut out)?;
        self.mark_values(&mut out);
        let mut visible = layer.derived();
        visible.extend(layer.lower.iter().flat_map(|(lower, _)| &self.visible[lower.index()]).cloned());
        visible.extend(out.fact_predicates.iter().cloned());
        let mut dependencies = Dependencies::new(layer.rules(), None);
        let mut used = Predicates::default();
        for (_, clause) in &base.clauses {
            let (head, body) = self.dependencies(clause);
            for (predicate, is_negative) in body {
                dependencies.add(head.clone(), predicate.clone(), Dependency::on_atom(is_negative));
                used.insert(predicate);
            }
            visible.insert(head);
        }
        let equality = match visible.contains(&equality()) {
            false => Equality::Absent,
            true if dependencies.has_negation_below(equality()) => Equality::Open,
            true => Equality::Settled,
        };
        for (source, clause) in &base.clauses {
            self.setting.options.cancel.poll()?;
            let place = base.ontology.vocabulary.place(*source);
            let text = self.clause(clause, equality, &place)?;
            out.rules.write_for(place, text);
        }
        out.rules.write_for(Place::on_line(EQUALITY_RULES, 0), "");
        if equality != Equality::Absent {
            let own = visible.iter().filter(|predicate| !self.setting.helpers.has(predicate));
            congruence::rules(own, self.mentions).iter().for_each(|rule| out.rules.push(format_args!("{rule}\n")));
        }
        if self.mentions.tests_equality {
            let written = self.mentions.individuals[self.index()].iter();
            let written = written.map(|term| self.spelling.replacements.get(term).unwrap_or(term).as_str());
            let terms = self.spelling.individuals(self.index()).iter().map(|term| &**term).chain(written);
            for term in terms.unique() {
                // Any other term may be an interval or a pool.
                match is_constant(term) || term.starts_with('"') {
                    true => out.rules.push(format_args!("{SAME}({term},{term}).\n")),
                    false => out.rules.push(format_args!("{SAME}(X,X) :- X = {term}.\n")),
                }
            }
            used.insert(super::equality());
        }
        // A class without members is no slip.
        if self.index() + 1 == self.bases.len() {
            used.extend(self.spelling.predicates().map(|(predicate, _)| predicate));
        }
        used.difference(&visible).for_each(|predicate| out.rules.push(format_args!("#defined {predicate}.\n")));
        self.visible.push(visible);
        Ok(out)
    }

    /// Of the layer that is being written.
    fn index(&self) -> usize {
        self.visible.len()
    }

    fn facts(&self, out: &mut Additions) -> Result<()> {
        let (ontology, mut entities) = (&self.bases[self.index()].ontology, IndexSet::<_, FxBuildHasher>::default());
        let mut file = None;
        for axiom in &ontology.axioms {
            self.setting.options.cancel.poll()?;
            if file.replace(axiom.source.file) != Some(axiom.source.file) {
                out.facts.write_for(Place::on_line(ontology.vocabulary.place(axiom.source).file(), 0), "");
            }
            let value_term;
            let (entity, subject, object) = match axiom.statement {
                Statement::Member(Concept::Class(class), member) => (Entity::Class(class), member, None),
                Statement::Related(role, from, to) => {
                    let (from, to) = if role.inverted { (to, from) } else { (from, to) };
                    (Entity::ObjectProperty(role.property), from, Some(self.individual(to)))
                }
                Statement::Valued(property, subject, ref value) => {
                    value_term = to_symbol(value)?.to_string();
                    (Entity::DataProperty(property), subject, Some(value_term.as_str()))
                }
                _ => unreachable!("all other axioms have become clauses"),
            };
            entities.insert(entity);
            let (name, subject) = (self.spelling.predicate(self.index(), entity), self.individual(subject));
            match object {
                Some(object) => out.facts.push(format_args!("{name}({subject},{object}).\n")),
                None => out.facts.push(format_args!("{name}({subject}).\n")),
            }
        }
        out.fact_predicates.extend(entities.into_iter().map(|entity| self.entity(entity)));
        Ok(())
    }

    /// The predicate that a clause derives, and those that it needs, each with whether negatively.
    fn dependencies(&self, clause: &Clause) -> (Signature, Vec<(Signature, bool)>) {
        let of = |atom: &Atom| Signature::new(self.name(&atom.predicate), atom.terms.len());
        match clause {
            Clause::Rule { head, body } => {
                let needed = body.iter().filter_map(|literal| match literal {
                    Literal::Holds(atom) => Some((of(atom), false)),
                    Literal::Fails(atom) => Some((of(atom), true)),
                    Literal::Is(..) | Literal::Before(..) => None,
                });
                (of(head), needed.collect())
            }
            Clause::AtLeast { part, members, .. } => {
                (Signature::new(self.part(*part), 1), vec![(Signature::new(self.part(*members), 2), true)])
            }
            Clause::InRange { part, property, range } => {
                let typed = self.datatype(range).map(|name| (Signature::new(name, 1), false));
                let needed = typed.into_iter().chain([(self.entity(Entity::DataProperty(*property)), false)]);
                (Signature::new(self.part(*part), 1), needed.collect())
            }
        }
    }

    fn clause(&self, clause: &Clause, equality: Equality, place: &Place) -> Result<String> {
        match clause {
            Clause::Rule { head: Atom { predicate: Predicate::Typed(range), .. }, .. }
                if self.datatype(range).is_none() =>
            {
                Ok(String::new())
            }
            Clause::Rule { head, body } => self.rule(head, body, equality),
            Clause::AtLeast { part, members, count } => {
                let has_aggregates = self.setting.options.semantics != Semantics::WellFounded;
                let rules = counting::rules(&self.part(*part), &self.part(*members), *count, equality, has_aggregates);
                Ok(rules.map_err(|message| Diagnostic::new(message).at(place.clone()))?)
            }
            Clause::InRange { part, property, range } => Ok(self.range(&self.part(*part), *property, range)),
        }
    }

    fn rule(&self, head: &Atom, body: &[Literal], equality: Equality) -> Result<String> {
        let (mut text, mut literals) = (String::new(), Vec::new());
        for literal in body {
            literals.push(match literal {
                Literal::Holds(atom) => self.atom(atom)?,
                Literal::Fails(atom) => format!("not {}", self.atom(atom)?),
                Literal::Is(term, individual) if equality == Equality::Absent => {
                    format!("{} = {}", self.term(term)?, self.individual(*individual))
                }
                Literal::Is(term, individual) => {
                    text += &format!("{SAME}({0},{0}).\n", self.individual(*individual));
                    format!("{SAME}({},{})", self.term(term)?, self.individual(*individual))
                }
                Literal::Before(one, other) => format!("{} < {}", self.term(one)?, self.term(other)?),
            });
        }
        let neck = if body.is_empty() { "" } else { " :- " };
        Ok(format!("{text}{}{neck}{}.\n", self.atom(head)?, literals.join(", ")))
    }

    fn range(&self, part: &str, property: DataPropertyId, range: &DataRange) -> String {
        let property = self.spelling.predicate(self.index(), Entity::DataProperty(property));
        let tested = format!("{part}(V) :- {property}(X,V), @instance(V,{}) = true.\n", quoted(&range.to_string()));
        let typed = self.datatype(range).map(|datatype| format!("{part}(V) :- {datatype}(V).\n"));
        tested + &typed.unwrap_or_default()
    }

    /// A rule that never applies, for each data property with an integer. By its decimal, arithmetic on the
    /// property's integers is exact, as it is on those of a dl-atom.
    fn mark_values(&self, out: &mut Additions) {
        let ontology = &self.bases[self.index()].ontology;
        let integers = ontology.axioms.iter().filter_map(|axiom| match &axiom.statement {
            Statement::Valued(property, _, value) => value.as_i32().map(|_| (*property, axiom.source)),
            _ => None,
        });
        for (property, source) in integers.unique_by(|(property, _)| *property) {
            let property = self.spelling.predicate(self.index(), Entity::DataProperty(property));
            out.rules.write_for(ontology.vocabulary.place(source), format_args!("{property}(0,0.0) :- #false.\n"));
        }
    }

    fn atom(&self, atom: &Atom) -> Result<String> {
        let terms: Vec<_> = atom.terms.iter().map(|term| self.term(term)).try_collect()?;
        Ok(format!("{}({})", self.name(&atom.predicate), terms.join(",")))
    }

    fn term(&self, term: &Term) -> Result<String> {
        Ok(match term {
            Term::Variable(variable) if variable.index() == 0 => "X".to_owned(),
            Term::Variable(variable) => format!("Y{}", variable.index()),
            Term::Individual(individual) => self.individual(*individual).to_owned(),
            Term::Value(value) => to_symbol(value)?.to_string(),
        })
    }

    fn name(&self, predicate: &Predicate) -> String {
        match predicate {
            Predicate::Entity(entity) => self.entity(*entity).name,
            Predicate::Same => SAME.to_owned(),
            Predicate::Part(part) => self.part(*part),
            Predicate::Typed(range) => self.datatype(range).unwrap_or_else(|| self.setting.helpers.name("untested")),
        }
    }

    fn entity(&self, entity: Entity) -> Signature {
        Signature::new(
            self.spelling.predicate(self.index(), entity),
            if matches!(entity, Entity::Class(_)) { 1 } else { 2 },
        )
    }

    fn individual(&self, individual: IndividualId) -> &'a str {
        &self.spelling.individuals(self.index())[individual.index()]
    }

    fn part(&self, part: PartId) -> String {
        self.setting.helpers.name(format_args!("part{}", part.index()))
    }

    fn datatype(&self, range: &DataRange) -> Option<String> {
        self.datatypes.get_index_of(range).map(|index| self.setting.helpers.name(format_args!("datatype{}", index + 1)))
    }
}
