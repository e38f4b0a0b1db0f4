//! The name of the description logic that an ontology uses.

use rustc_hash::FxHashSet;

use super::Ontology;
use super::axiom::{Cardinality, Characteristic, Concept, Statement};
use super::visit::Part;
use super::vocabulary::ObjectPropertyId;

/// The letters of the usual naming scheme, and `+` for transitivity, `D` for data and `r` for rules.
type Letters = FxHashSet<char>;

impl Ontology {
    /// Such as `ALC` or `SHOIN(D)`: the smallest logic of the usual scheme, from `ALC` up, that has every axiom.
    pub fn logic(&self) -> String {
        let mut letters = Letters::default();
        for axiom in &self.axioms {
            letters.extend(of_statement(&axiom.statement).chars());
            axiom.statement.visit(&mut |part| letters.extend(of_part(part)));
        }
        let first_of = |choices: &str| choices.chars().find(|letter| letters.contains(letter));
        let mut name = String::from(if first_of("+R").is_some() { "S" } else { "ALC" });
        name.extend(["RH", "O", "I", "QNF"].into_iter().filter_map(first_of));
        name.extend(first_of("D").map(|_| "(D)"));
        name.extend(first_of("r").map(|_| " with rules"));
        name
    }
}

fn of_statement(statement: &Statement) -> &'static str {
    match statement {
        Statement::SubRoleOf(chain, _) if chain.len() > 1 => "R",
        Statement::DisjointRoles(_) => "R",
        Statement::SubRoleOf(..)
        | Statement::EquivalentRoles(_)
        | Statement::SubDataPropertyOf(..)
        | Statement::EquivalentDataProperties(_) => "H",
        Statement::InverseRoles(..) => "I",
        Statement::FunctionalDataProperty(_) => "F",
        Statement::Characteristic(characteristic, _) => match characteristic {
            Characteristic::Functional => "F",
            Characteristic::InverseFunctional => "IF",
            Characteristic::Symmetric => "I",
            Characteristic::Transitive => "+",
            Characteristic::Reflexive | Characteristic::Irreflexive | Characteristic::Asymmetric => "R",
        },
        Statement::Rule(_) => "r",
        _ => "",
    }
}

fn of_part(part: Part<'_>) -> Option<char> {
    match part {
        Part::Role(role) if role.property == ObjectPropertyId::TOP => Some('R'),
        Part::Role(role) if role.inverted => Some('I'),
        Part::DataProperty(_) => Some('D'),
        Part::Concept(Concept::OneOf(_) | Concept::HasValue(..)) => Some('O'),
        Part::Concept(Concept::HasSelf(_)) => Some('R'),
        Part::Concept(Concept::Count(Cardinality::Min(0 | 1) | Cardinality::Max(0), ..)) => None,
        Part::Concept(Concept::Count(_, _, filler)) if **filler != Concept::THING => Some('Q'),
        Part::Concept(Concept::Count(..) | Concept::DataCount(..)) => Some('N'),
        _ => None,
    }
}
