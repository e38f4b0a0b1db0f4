//! A solver for dl-programs: answer set programs whose rules query, and hypothetically extend,
//! an OWL ontology.
//!
//! Load an [`Ontology`] once, parse a [`Program`], and give both to a [`Solver`]:
//!
//! ```
//! use owlingo::{Ontology, Program, Solver, Term};
//!
//! let ontology = Ontology::builder()
//!     .text("birds.omn", "Class: Bird  Class: Flier  Class: Penguin SubClassOf: Bird, not Flier")
//!     .load()?;
//! let program = Program::new()
//!     .text("birds.lp", "flies(X) :- DL[Bird += bird; Bird](X), not DL[Penguin += penguin; not Flier](X).")?
//!     .fact(Term::function("bird", [Term::constant("tweety")?])?)?
//!     .text("more.lp", "bird(tux). penguin(tux).")?;
//!
//! for answer in Solver::new(program).ontology(&ontology).show("flies/1").answers() {
//!     assert_eq!(answer?.to_string(), "flies(tweety)");
//! }
//! # Ok::<(), owlingo::Error>(())
//! ```
//!
//! The library prints nothing and never touches the network. Deeply nested input needs a large stack, so all work
//! runs on threads of the library's own.

#![deny(unsafe_code)]
#![warn(missing_docs)]

mod analysis;
mod api;
mod cli;
mod dialects;
mod encodings;
mod explain;
mod ground;
mod job;
mod lint;
mod options;
mod output;
mod program;
mod report;
mod search;
mod session;
mod validate;
mod values;

pub use api::{Answer, Answers, Event, Ontology, OntologyBuilder, Outcome, Program, Question, Solver, Term, Theory};
pub use api::{Best, Choice, Session, State, Table, Violation};
#[doc(hidden)]
pub use cli::{main as run_command_line, main_hosted as run_hosted_command_line};
pub use encodings::Encoding;
pub use explain::{Explanation, Kind as NodeKind, Node};
pub use lint::report::{ListReport, OntologyReport, ProgramReport, Report};
pub use options::{Consequences, Semantics};
pub use owlingo_base::diagnostic::{Diagnostic, Place};
pub use owlingo_base::error::{Cancel, Error};
pub use owlingo_base::files::Files;
#[doc(hidden)]
pub use owlingo_base::parallel::STACK_BYTES;
pub use owlingo_reasoner::Engine;
pub use report::{Learnt, Phase, PhaseStatistics, Statistics};
pub use validate::ViolationKind;
pub use values::Cost;

/// The version of the clingo that is built in.
pub fn clingo_version() -> String {
    owlingo_clingo::version().to_string()
}
