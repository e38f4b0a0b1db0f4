//! Two things that the axioms say only in part: values that cannot be named, and inverse functional data properties.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Item;
use super::data::{DataClauses, are_ample, closure};
use crate::normal::{Clause, Module, Theory};
use crate::question::{Predicate, Questions};
use owlingo_base::diagnostic::Diagnostic;
use owlingo_ontology::Ontology;
use owlingo_ontology::aside::{Effect, Property};
use owlingo_ontology::axiom::{Characteristic, Concept, Role, RuleAtom, Statement};
use owlingo_ontology::vocabulary::{DataPropertyId, IndividualId, Vocabulary};

pub(super) struct Scene<'a> {
    pub ontology: &'a Ontology,
    pub theory: &'a Theory,
    pub module: &'a Module,
    pub data: &'a DataClauses,
    pub questions: &'a Questions,
}

fn object(role: &Role) -> Property {
    Property::Object(*role)
}

fn data(property: &DataPropertyId) -> Property {
    Property::Data(*property)
}

fn inverse(property: Property) -> Property {
    match property {
        Property::Object(role) => Property::Object(role.inverse()),
        data => data,
    }
}

/// The bound of literals that stand in place of individuals: each differs from the others, and from all individuals.
pub(super) fn literals_apart(items: &[Item<'_>], vocabulary: &mut Vocabulary) -> Vec<Statement> {
    let literal = |item: &Item<'_>| match item.effect {
        Effect::Hidden { cause: Statement::Related(_, _, literal), .. } => Some(*literal),
        _ => None,
    };
    let literals: FxHashSet<_> = items.iter().filter_map(literal).collect();
    if literals.is_empty() {
        return Vec::new();
    }
    let class = Concept::Class(vocabulary.class(" literal"));
    let sorted = (0..vocabulary.individuals.len()).map(IndividualId::new).map(|individual| {
        let class = if literals.contains(&individual) { class.clone() } else { class.clone().complement() };
        Statement::Member(class, individual)
    });
    let different = (literals.len() > 1).then(|| Statement::DifferentIndividuals(literals.iter().copied().collect()));
    sorted.chain(different).collect()
}

impl Scene<'_> {
    /// The literals in place of individuals that a count meets. Fails with the first other item whose value would be
    /// returned, or told from another, if it had a name.
    pub fn counted_literals<'o>(&self, items: &[Item<'o>]) -> Result<Vec<Item<'o>>, Diagnostic> {
        let mut literals = Vec::new();
        if items.is_empty() {
            return Ok(literals);
        }
        let below = self.hierarchy();
        let with_subs = |tops: Vec<Property>| closure(tops, |next| below.get(&next).cloned().unwrap_or_default());
        let (read, counted) = (with_subs(self.read()), with_subs(self.counted()));
        let fed = self.data.connected(self.data.fed.iter().copied());
        for item in items {
            let Effect::Hidden { property, cause, stand_in } = item.effect else { continue };
            let has =
                |properties: &FxHashSet<_>| properties.contains(property) || properties.contains(&inverse(*property));
            let is_counted = match (property, cause) {
                // What a count makes of a stand-in is asked as of any opaque value, but a fed value never meets it.
                (Property::Data(own), _) if stand_in.is_some() => fed.contains(own) && has(&counted),
                // One literal is one anonymous individual, so its holders are counted rightly.
                (_, Statement::Related(..)) => {
                    literals.extend(counted.contains(property).then_some(*item));
                    false
                }
                _ => has(&counted),
            };
            if has(&read) || is_counted || (self.theory.world.closed_domain && matches!(property, Property::Object(_)))
            {
                return Err(item.fault.clone());
            }
        }
        Ok(literals)
    }

    /// For each property, those that can give it a pair.
    fn hierarchy(&self) -> FxHashMap<Property, Vec<Property>> {
        let mut below: FxHashMap<_, Vec<_>> = FxHashMap::default();
        for axiom in &self.ontology.axioms {
            let (subs, sups): (Vec<_>, Vec<_>) = match &axiom.statement {
                Statement::SubRoleOf(links, role) => (links.iter().map(object).collect(), vec![object(role)]),
                Statement::SubDataPropertyOf(sub, sup) => (vec![data(sub)], vec![data(sup)]),
                Statement::EquivalentRoles(all) => all.iter().map(|one| (object(one), object(one))).unzip(),
                Statement::InverseRoles(one, other) => {
                    [*one, other.inverse()].iter().map(|one| (object(one), object(one))).unzip()
                }
                Statement::Characteristic(Characteristic::Symmetric, role) => {
                    (vec![object(role)], vec![object(&role.inverse())])
                }
                Statement::EquivalentDataProperties(all) => all.iter().map(|one| (data(one), data(one))).unzip(),
                _ => continue,
            };
            for sup in sups {
                below.entry(sup).or_default().extend(&subs);
                below.entry(inverse(sup)).or_default().extend(subs.iter().copied().map(inverse));
            }
        }
        below
    }

    /// The properties whose values a query returns, or a rule or a key binds.
    fn read(&self) -> Vec<Property> {
        let mut read = Vec::new();
        for query in &self.questions.queries {
            match query {
                Predicate::Role(role) => read.push(object(role)),
                Predicate::Data(property) => read.push(data(property)),
                _ => {}
            }
        }
        for axiom in &self.ontology.axioms {
            match &axiom.statement {
                Statement::HasKey(key) => {
                    read.extend(key.roles.iter().map(object).chain(key.data_properties.iter().map(data)))
                }
                Statement::Rule(rule) => read.extend(rule.body.iter().filter_map(|atom| match atom {
                    RuleAtom::Related(role, ..) => Some(object(role)),
                    RuleAtom::Valued(property, ..) => Some(data(property)),
                    _ => None,
                })),
                _ => {}
            }
        }
        read
    }

    fn counted(&self) -> Vec<Property> {
        let mut counted: Vec<_> = self.data.contrasted.iter().map(data).collect();
        for clause in self.module.clauses(self.theory) {
            match clause {
                Clause::AtMost { role, .. } => counted.push(object(role)),
                Clause::DisjointRoles(one, other) => counted.extend([one, other].map(object)),
                Clause::DataAtMost { property, .. } => counted.push(data(property)),
                _ => {}
            }
        }
        counted
    }

    /// A key binds named individuals, and the reader has merged the anonymous ones by their asserted values.
    /// So the key is exact, unless an element without a name can come by a value in another way.
    pub fn unkeyed_holders(&self) -> Option<Diagnostic> {
        let mut keys = self.ontology.inverse_functional.iter();
        let (property, source) =
            keys.find(|(property, _)| self.module.needs_data_property(*property) && self.is_inexact(*property))?;
        let name = self.ontology.vocabulary.data_properties.get(property.index());
        let message = format!(
            "the data property <{name}> is inverse functional, and an individual without a name may share a value of it"
        );
        Some(Diagnostic::new(message).at(self.ontology.vocabulary.place(*source)))
    }

    fn is_inexact(&self, property: DataPropertyId) -> bool {
        let (theory, family) = (self.theory, self.data.connected([property]));
        let clauses = self.data.on(&family);
        let is_source = |clause: &&Clause| matches!(clause, Clause::DataAtLeast { .. } | Clause::DataHasValue { .. });
        let forces_values = clauses.iter().any(is_source) && !are_ample(&clauses);
        let has_strangers = theory.domain().count() < self.ontology.vocabulary.individuals.len()
            || self.module.clauses(theory).any(|clause| matches!(clause, Clause::AtLeast { .. }))
            || self
                .questions
                .queries
                .iter()
                .any(|query| matches!(query, Predicate::Inclusion(..) | Predicate::PropertyInclusion(..)));
        let mut facts = family.iter().flat_map(|property| &theory.facts.values[property.index()]);
        let is_open = |properties: &FxHashSet<_>| !properties.is_disjoint(&family);
        (forces_values && has_strangers)
            || ((is_open(&self.data.fed) || is_open(&self.data.concluded))
                && facts.any(|(owner, _)| !theory.is_named(*owner)))
    }
}
