//! Other languages, each lowered to a core program. None has a solver of its own.

pub(crate) mod alci;
mod dependencies;
mod dlvhex;
pub(crate) mod encodings;
pub(crate) mod glossary;
mod helpers;
mod layers;
pub(crate) mod listing;
pub(crate) mod selection;
pub(crate) mod shared;
mod statements;
mod worl;

use std::path::PathBuf;

use crate::options::Options;
use crate::program::Program;
use crate::report::Listener;
use owlingo_base::error::Result;
use owlingo_base::files::Files;

/// Makes a program a core program, but for `#share`, which needs the ontology: see [`shared::lower`].
pub(crate) fn lower(
    program: &mut Program,
    ontology_paths: &mut [PathBuf],
    files: &Files,
    ignore_unsupported: bool,
    options: &mut Options,
    listener: &mut dyn Listener,
) -> Result<()> {
    dlvhex::accept_uris(ontology_paths, files);
    dlvhex::lower(program, files, options, listener)?;
    worl::lower(program, files, ignore_unsupported, options, listener)
}
