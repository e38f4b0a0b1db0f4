//! A theory of ALCI(ID).

use std::path::PathBuf;

use crate::dialects::alci;
use crate::program::decode;
use crate::program::source::Source;
use owlingo_base::diagnostic::Diagnostic;
use owlingo_base::error::Error;
use owlingo_base::parallel::with_large_stack;

/// Inductive definitions and inclusions, for [`Solver::expand`](super::Solver::expand).
#[derive(Clone, Debug)]
pub struct Theory(pub(super) Source);

impl Theory {
    /// A text, which messages call by `name`. It is parsed when it is used.
    pub fn new(name: &str, content: impl Into<Vec<u8>>) -> Self {
        Self(decode(name, PathBuf::new(), content.into()))
    }

    /// The places at which the theory is not loosely guarded.
    pub fn unguarded(&self) -> Result<Vec<Diagnostic>, Error> {
        with_large_stack(|| alci::unguarded(self.0.clone()))
    }
}
