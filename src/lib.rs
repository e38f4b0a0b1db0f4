//! A solver for dl-programs: answer set programs whose rules query, and hypothetically extend,
//! an OWL ontology.

mod diagnostic;
mod error;
mod files;
mod id;
mod ontology;
mod reasoner;
mod text;

pub use diagnostic::{Diagnostic, Place};
pub use error::{Cancel, Error};
