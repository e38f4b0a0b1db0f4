//! The public types: thin owners of a [`crate::job::Job`] and its parts. Each is a permanent promise.

mod answers;
mod ontology;
mod program;
mod question;
mod session;
mod solver;
mod table;
mod term;
mod theory;
mod violation;
mod worker;

pub use answers::{Answer, Answers, Event, Outcome};
pub use ontology::{Ontology, OntologyBuilder};
pub use program::Program;
pub use question::Question;
pub use session::{Best, Choice, Session, State};
pub use solver::Solver;
pub use table::Table;
pub use term::Term;
pub use theory::Theory;
pub use violation::Violation;
