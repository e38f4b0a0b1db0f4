//! Other languages, each lowered to a core program. None has a solver of its own.

mod dlvhex;
pub(crate) mod encodings;

use std::path::PathBuf;

use crate::error::Result;
use crate::files::Files;
use crate::solve::options::Options;
use crate::solve::report::Listener;
use crate::syntax::Program;

/// Makes a program a core program.
pub(crate) fn lower(
    program: &mut Program,
    ontology_paths: &mut [PathBuf],
    files: &Files,
    options: &mut Options,
    listener: &mut dyn Listener,
) -> Result<()> {
    dlvhex::accept_uris(ontology_paths, files);
    dlvhex::lower(program, files, options, listener)
}
