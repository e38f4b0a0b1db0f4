//! A solver for dl-programs: answer set programs whose rules query, and hypothetically extend,
//! an OWL ontology.

#![deny(unsafe_code)]

mod asp;
mod cli;
mod diagnostic;
mod dialects;
mod error;
mod files;
mod id;
mod job;
mod lint;
mod ontology;
mod parallel;
mod reasoner;
mod solve;
mod syntax;
mod text;

#[doc(hidden)]
pub use cli::main as run_command_line;
pub use diagnostic::{Diagnostic, Place};
pub use error::{Cancel, Error};
