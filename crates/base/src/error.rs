//! The two ways in which work ends without an answer.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use crate::diagnostic::Diagnostic;

/// Why there is no answer. Neither case says anything about the program's answer sets.
#[derive(Clone, Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The input is wrong, or cannot be handled completely.
    #[error(transparent)]
    Input(#[from] Diagnostic),
    /// [`Cancel::cancel`] was called.
    #[error("cancelled")]
    Cancelled,
}

pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Stops running work from another thread. Clones share one flag.
#[derive(Clone, Debug, Default)]
pub struct Cancel {
    own: Arc<AtomicBool>,
    /// Is obeyed, but never set.
    outer: Option<Box<Self>>,
}

impl Cancel {
    /// Asks all work that holds this flag to stop soon.
    pub fn cancel(&self) {
        self.own.store(true, Ordering::Relaxed);
    }

    /// Whether [`Self::cancel`] was called.
    pub fn is_cancelled(&self) -> bool {
        self.own.load(Ordering::Relaxed) || self.outer.as_deref().is_some_and(Self::is_cancelled)
    }

    /// A flag that follows this one, and can also be set on its own.
    #[doc(hidden)]
    pub fn nested(&self) -> Self {
        Self { own: Arc::default(), outer: Some(Box::new(self.clone())) }
    }

    /// Every long loop calls this.
    #[doc(hidden)]
    pub fn poll(&self) -> Result<()> {
        if self.is_cancelled() { Err(Error::Cancelled) } else { Ok(()) }
    }
}
