//! `owlingo._native`: the library's public API in the plain shapes that the package in `python/owlingo` dresses up.
//!
//! Invariant: no thread but the caller's touches Python. The work runs on threads of its own, while the caller waits
//! on a [`line::Line`] without the interpreter's lock.

mod answers;
mod errors;
mod line;
mod ontology;
mod problem;
mod records;
mod session;
mod values;

#[pyo3::pymodule]
mod _native {
    use std::ffi::OsString;

    use pyo3::prelude::*;

    #[pymodule_export]
    use crate::{
        answers::{Answer, Search},
        ontology::Ontology,
        problem::Problem,
        session::{Session, atom_text},
    };

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    /// Runs the command line, and gives its exit status. `launcher` starts the same command anew.
    #[pyfunction]
    fn run_command_line(py: Python<'_>, launcher: Vec<OsString>, arguments: Vec<OsString>) -> u8 {
        py.detach(|| owlingo::run_hosted_command_line(launcher, arguments))
    }
}
