//! The part of a terminology that matters to some names: its ⊥-module (Cuenca Grau, Horrocks, Kazakov and
//! Sattler 2008). It has every justification of every entailment over those names.

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashSet};

use owlingo_ontology::axiom::{Axiom, Cardinality, Characteristic, Concept, Role, RuleAtom, Statement};
use owlingo_ontology::visit::Part;
use owlingo_ontology::vocabulary::{ClassId, DataPropertyId, Entity, ObjectPropertyId};

pub(super) struct Terminology<'o> {
    axioms: &'o [Axiom],
    /// Sorted.
    mentions: Vec<(Entity, u32)>,
    /// Those that say something even where all names are empty.
    unconditional: Vec<u32>,
}

/// The names that may have members. Grows with the module.
#[derive(Default)]
pub(super) struct Module {
    names: IndexSet<Entity, FxBuildHasher>,
    /// How many of the names have had their axioms looked at.
    visited: usize,
    /// In order of discovery, so the nearest come first.
    pub axioms: Vec<u32>,
    members: FxHashSet<u32>,
}

fn entity(part: Part<'_>) -> Option<Entity> {
    match part {
        Part::Class(class) => Some(Entity::Class(class)),
        Part::Role(role) => Some(Entity::ObjectProperty(role.property)),
        Part::DataProperty(property) => Some(Entity::DataProperty(property)),
        Part::Individual(_) | Part::Concept(_) => None,
    }
}

impl<'o> Terminology<'o> {
    pub fn new(axioms: &'o [Axiom]) -> Self {
        let (mut mentions, mut unconditional, empty) = (Vec::new(), Vec::new(), Module::default());
        for (axiom, index) in axioms.iter().zip(0..).filter(|(axiom, _)| !axiom.statement.is_assertion()) {
            axiom.statement.visit(&mut |part| mentions.extend(entity(part).map(|entity| (entity, index))));
            unconditional.extend((!empty.satisfies(&axiom.statement)).then_some(index));
        }
        mentions.sort_unstable();
        mentions.dedup();
        Self { axioms, mentions, unconditional }
    }

    /// Adds the axioms that the module's names call for.
    pub fn complete(&self, module: &mut Module) {
        self.unconditional.iter().for_each(|&index| self.consider(index, module));
        while let Some(&name) = module.names.get_index(module.visited) {
            module.visited += 1;
            let mentions = &self.mentions[self.mentions.partition_point(|(other, _)| *other < name)..];
            mentions
                .iter()
                .take_while(|(other, _)| *other == name)
                .for_each(|&(_, index)| self.consider(index, module));
        }
    }

    fn consider(&self, index: u32, module: &mut Module) {
        let statement = &self.axioms[index as usize].statement;
        if !module.satisfies(statement) && module.members.insert(index) {
            module.axioms.push(index);
            statement.visit(&mut |part| module.add(part));
        }
    }
}

impl Module {
    pub fn add(&mut self, part: Part<'_>) {
        self.names.extend(entity(part));
    }

    /// Whether the statement plainly holds once all other names are empty.
    fn satisfies(&self, statement: &Statement) -> bool {
        let filled = |concepts: &[Concept]| concepts.iter().filter(|concept| !self.is_empty(concept)).count();
        let roles = |roles: &[Role]| roles.iter().filter(|&&role| !self.lacks(role)).count();
        let data = |properties: &[DataPropertyId]| properties.iter().filter(|&&one| !self.lacks_data(one)).count();
        match statement {
            Statement::SubClassOf(pair) => self.is_empty(&pair[0]) || self.is_full(&pair[1]),
            Statement::EquivalentClasses(all) => filled(all) == 0 || all.iter().all(|one| self.is_full(one)),
            Statement::DisjointClasses(all) => filled(all) < 2,
            Statement::DisjointUnion(class, parts) => self.is_empty(&Concept::Class(*class)) && filled(parts) == 0,
            Statement::SubRoleOf(chain, _) => roles(chain) < chain.len(),
            Statement::EquivalentRoles(all) => roles(all) == 0,
            Statement::DisjointRoles(all) => roles(all) < 2,
            Statement::InverseRoles(first, second) => roles(&[*first, *second]) == 0,
            Statement::Domain(role, concept) | Statement::Range(role, concept) => {
                self.lacks(*role) || self.is_full(concept)
            }
            Statement::Characteristic(kind, role) => *kind != Characteristic::Reflexive && self.lacks(*role),
            Statement::SubDataPropertyOf(property, _)
            | Statement::DataDomain(property, _)
            | Statement::DataRange(property, _)
            | Statement::FunctionalDataProperty(property) => self.lacks_data(*property),
            Statement::EquivalentDataProperties(all) => data(all) == 0,
            Statement::DisjointDataProperties(all) => data(all) < 2,
            Statement::HasKey(key) => {
                self.is_empty(&key.class)
                    || roles(&key.roles) < key.roles.len()
                    || data(&key.data_properties) < key.data_properties.len()
            }
            Statement::Rule(rule) => rule.body.iter().any(|atom| match atom {
                RuleAtom::Member(concept, _) => self.is_empty(concept),
                RuleAtom::Related(role, ..) => self.lacks(*role),
                RuleAtom::Valued(property, ..) => self.lacks_data(*property),
                RuleAtom::Same(..)
                | RuleAtom::Different(..)
                | RuleAtom::InRange(..)
                | RuleAtom::Compare(..)
                | RuleAtom::BuiltIn(..) => false,
            }),
            Statement::SameIndividuals(_)
            | Statement::DifferentIndividuals(_)
            | Statement::Member(..)
            | Statement::Related(..)
            | Statement::NotRelated(..)
            | Statement::Valued(..)
            | Statement::NotValued(..) => false,
        }
    }

    fn lacks(&self, role: Role) -> bool {
        role.property != ObjectPropertyId::TOP && !self.names.contains(&Entity::ObjectProperty(role.property))
    }

    fn lacks_data(&self, property: DataPropertyId) -> bool {
        property != DataPropertyId::TOP && !self.names.contains(&Entity::DataProperty(property))
    }

    fn is_empty(&self, concept: &Concept) -> bool {
        let demands = |bound: &Cardinality| matches!(bound, Cardinality::Min(1..) | Cardinality::Exactly(1..));
        match concept {
            Concept::Class(ClassId::NOTHING) => true,
            Concept::Class(class) => *class != ClassId::THING && !self.names.contains(&Entity::Class(*class)),
            Concept::Not(inner) => self.is_full(inner),
            Concept::And(parts) => parts.iter().any(|part| self.is_empty(part)),
            Concept::Or(parts) => parts.iter().all(|part| self.is_empty(part)),
            Concept::Some(role, filler) => self.lacks(*role) || self.is_empty(filler),
            Concept::HasValue(role, _) | Concept::HasSelf(role) => self.lacks(*role),
            Concept::Count(bound, role, filler) => demands(bound) && (self.lacks(*role) || self.is_empty(filler)),
            Concept::DataSome(property, _) | Concept::DataHasValue(property, _) => self.lacks_data(*property),
            Concept::DataCount(bound, property, _) => demands(bound) && self.lacks_data(*property),
            Concept::OneOf(_) | Concept::Only(..) | Concept::DataOnly(..) => false,
        }
    }

    fn is_full(&self, concept: &Concept) -> bool {
        let allows = |bound: &Cardinality| matches!(bound, Cardinality::Max(_) | Cardinality::Exactly(0));
        match concept {
            Concept::Class(class) => *class == ClassId::THING,
            Concept::Not(inner) => self.is_empty(inner),
            Concept::And(parts) => parts.iter().all(|part| self.is_full(part)),
            Concept::Or(parts) => parts.iter().any(|part| self.is_full(part)),
            Concept::Only(role, filler) => self.lacks(*role) || self.is_full(filler),
            Concept::Count(bound, role, filler) => allows(bound) && (self.lacks(*role) || self.is_empty(filler)),
            Concept::DataOnly(property, _) => self.lacks_data(*property),
            Concept::DataCount(bound, property, _) => allows(bound) && self.lacks_data(*property),
            Concept::OneOf(_)
            | Concept::Some(..)
            | Concept::HasValue(..)
            | Concept::HasSelf(_)
            | Concept::DataSome(..)
            | Concept::DataHasValue(..) => false,
        }
    }
}
