//! Strengthens axioms until they meet the global restrictions of OWL 2 DL on chains.

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Direction, approximate};
use crate::Ontology;
use crate::axiom::{Axiom, Cardinality, Characteristic, Concept, Role, Statement};
use crate::restrictions::{composite_properties, counted_roles, irregular_chains};
use crate::vocabulary::{ObjectPropertyId, Vocabulary};

/// The length of a path that a strict order is taken not to have.
const LONG_PATH: usize = 32;

/// As a last resort, a chain that offends is said never to occur. May add properties to the vocabulary.
pub fn without_offending_chains(vocabulary: Vocabulary, axioms: Vec<Axiom>) -> Ontology {
    let mut ontology = Ontology { vocabulary, axioms, ..Ontology::default() };
    for (index, _) in irregular_chains(&ontology) {
        forbid(&mut ontology.axioms[index].statement);
    }
    ontology.composite = composite_properties(&ontology);
    shorten_orders(&mut ontology);
    count_on_simple_parts(&mut ontology);
    let counted: FxHashSet<_> = ontology.axioms.iter().flat_map(|axiom| counted_roles(&axiom.statement)).collect();
    loop {
        ontology.composite = composite_properties(&ontology);
        let causes: FxHashSet<_> = counted.iter().filter_map(|role| ontology.composite.get(&role.property)).collect();
        if causes.is_empty() {
            return ontology;
        }
        for axiom in ontology.axioms.iter_mut().filter(|axiom| causes.contains(&**axiom)) {
            forbid(&mut axiom.statement);
        }
    }
}

fn forbid(chain: &mut Statement) {
    let links = match chain {
        Statement::SubRoleOf(links, _) => links.to_vec(),
        Statement::Characteristic(Characteristic::Transitive, role) => vec![*role; 2],
        _ => Vec::new(),
    };
    *chain = Statement::empty(Concept::path(&links));
}

/// A role without a long path has no cycle, and so is irreflexive and asymmetric.
fn shorten_orders(Ontology { axioms, composite, .. }: &mut Ontology) {
    let is_transitivity = |cause: &Axiom| matches!(cause.statement, Statement::Characteristic(..));
    for axiom in axioms {
        if let Statement::Characteristic(Characteristic::Irreflexive | Characteristic::Asymmetric, role) =
            axiom.statement
            && composite.get(&role.property).is_some_and(is_transitivity)
        {
            axiom.statement = Statement::empty(Concept::path(&[role; LONG_PATH]));
        }
    }
}

/// What has so many values of a new, simple sub-property has as many of the property.
fn count_on_simple_parts(Ontology { vocabulary, axioms, composite, .. }: &mut Ontology) {
    let mut parts: FxHashMap<ObjectPropertyId, ObjectPropertyId> = FxHashMap::default();
    for Axiom { statement, source } in std::mem::take(axioms) {
        let counted = counted_roles(&statement).into_iter().map(|role| role.property);
        let counted = counted.filter(|property| composite.contains_key(property)).collect_vec();
        if counted.is_empty() {
            axioms.push(Axiom { statement, source });
            continue;
        }
        for property in counted {
            let part = *parts
                .entry(property)
                .or_insert_with(|| vocabulary.object_property(&format!(" part {}", property.index())));
            axioms.push(Axiom { statement: Statement::SubRoleOf([Role::from(part)].into(), property.into()), source });
        }
        let replace = |concept, direction| match (concept, direction) {
            (Concept::Count(bound @ Cardinality::Min(2..), role, filler), Direction::Shrink)
            | (Concept::Count(bound @ Cardinality::Max(1..), role, filler), Direction::Grow) => {
                let property = parts.get(&role.property).copied().unwrap_or(role.property);
                Concept::Count(bound, Role { property, ..role }, filler)
            }
            (other, _) => other,
        };
        let stronger = approximate(&statement, Direction::Shrink, &replace);
        axioms.extend(stronger.into_iter().map(|statement| Axiom { statement, source }));
    }
}
