//! The public types: thin owners of a [`crate::job::Job`] and its parts. Each is a permanent promise.

mod answers;
mod ontology;
mod program;
mod solver;
mod term;

pub use answers::{Answer, Answers, Outcome};
pub use ontology::{Ontology, OntologyBuilder};
pub use program::Program;
pub use solver::Solver;
pub use term::Term;
