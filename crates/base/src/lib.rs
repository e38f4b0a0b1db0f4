//! What all of owlingo's crates share: diagnostics, cancellation, files, ids and threads.

pub mod diagnostic;
pub mod error;
pub mod files;
mod id;
pub mod parallel;
pub mod text;
