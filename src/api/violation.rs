//! What validation finds.

use super::Term;
use crate::explain::Node;
use crate::validate::{Entry, ViolationKind};
use owlingo_base::diagnostic::Place;

/// One entry of what [`Solver::validate`](super::Solver::validate) reports.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Violation {
    /// What it is about.
    pub kind: ViolationKind,
    /// For a constraint, the comment above it, or else its text.
    pub message: String,
    /// That of the constraint, or of one of the axioms.
    pub place: Option<Place>,
    /// The constraint's variables with their terms, in order of appearance.
    pub bindings: Vec<(String, Term)>,
    /// The axioms behind a clash or an empty class, none of which can be dropped.
    pub axioms: Vec<Node>,
}

impl Violation {
    pub(super) fn new(Entry { kind, message, place, bindings, axioms }: Entry) -> Self {
        let bindings = bindings.into_iter().map(|(name, term)| (name, Term(term))).collect();
        Self { kind, message, place, bindings, axioms }
    }
}
