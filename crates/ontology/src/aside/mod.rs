//! What a file says beyond OWL 2 DL, and how much that can amount to.
//!
//! The ontology keeps what such an item surely implies. The rest is described here, in axioms, so that the reasoner
//! can tell whether it could change an answer.

mod approximation;
mod strengthening;

pub use crate::definitions::not_in_map;
pub use approximation::{Direction, approximate};
pub use strengthening::without_offending_chains;

use crate::axiom::{Concept, Role, Statement};
use crate::datatype::DataRange;
use crate::vocabulary::DataPropertyId;
use owlingo_base::diagnostic::Diagnostic;

pub const IGNORING: &str = "--ignore-unsupported goes on without it, and may then miss entailments";

#[derive(Clone, Debug)]
pub struct SetAside {
    /// What it is, where it stands, and why it cannot be handled.
    pub fault: Diagnostic,
    /// Empty if it entails nothing that the ontology does not.
    pub effects: Vec<Effect>,
}

#[derive(Clone, Debug)]
pub enum Effect {
    None,
    Bounded {
        /// Axioms that imply it. They may break the global restrictions of OWL 2 DL.
        bound: Vec<Statement>,
        /// Axioms that read and write the same names: where empty and full predicates satisfy them, they satisfy it.
        likeness: Vec<Statement>,
    },
    /// The ontology knows that a property has a value, but cannot name the value.
    Hidden {
        property: Property,
        /// The axiom of the ontology that gives the value.
        cause: Statement,
        /// The same assertion, of an opaque value.
        stand_in: Option<Statement>,
    },
}

impl Effect {
    pub fn at_most(bound: Vec<Statement>) -> Self {
        if bound.is_empty() { Self::None } else { Self::Bounded { likeness: bound.clone(), bound } }
    }

    pub fn anything() -> Self {
        Self::at_most(vec![Statement::empty(Concept::THING)])
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Property {
    Object(Role),
    Data(DataPropertyId),
}

impl Property {
    /// The class of all that have a value.
    pub fn holders(self) -> Concept {
        match self {
            Self::Object(role) => Concept::Some(role, Box::new(Concept::THING)),
            Self::Data(property) => Concept::DataSome(property, Box::new(DataRange::literal())),
        }
    }
}

impl Concept {
    /// The class of all at which these roles start, one after the other.
    pub fn path(links: &[Role]) -> Self {
        // A path that is cut short starts wherever the whole one does.
        let links = &links[..links.len().min(crate::MAX_NESTING)];
        links.iter().rfold(Self::THING, |rest, &link| Self::Some(link, Box::new(rest)))
    }
}

impl Statement {
    pub fn inclusion(sub: Concept, sup: Concept) -> Self {
        Self::SubClassOf(Box::new([sub, sup]))
    }

    pub fn empty(concept: Concept) -> Self {
        Self::inclusion(concept, Concept::NOTHING)
    }
}
