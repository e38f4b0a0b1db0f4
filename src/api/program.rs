//! A parsed program.

use std::fmt::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::Term;
use crate::program;
use crate::program::source::Source;
use owlingo_base::diagnostic::Diagnostic;
use owlingo_base::error::{Error, Result};
use owlingo_base::files::Files;
use owlingo_base::parallel::with_large_stack;

/// A dl-program, built from files, texts and facts.
///
/// Clones share the parsed rules, so one program can be completed with different facts for each solve.
/// Syntax errors are found here; names are looked up in the ontology once a [`Solver`](super::Solver) runs.
#[derive(Clone, Default)]
#[must_use]
pub struct Program {
    parsed: Arc<program::Program>,
    /// As text, which is how clingo takes them fastest.
    facts: String,
    pub(super) files: Arc<Files>,
}

impl Program {
    /// An empty program.
    pub fn new() -> Self {
        Self::default()
    }

    /// An empty program that takes every file from `files`: its own, and the ontologies and all others that a solve reads.
    pub fn with_files(files: Files) -> Self {
        Self { files: Arc::new(files), ..Self::default() }
    }

    /// Adds a file. The files that it names are looked for beside it.
    pub fn file(self, path: impl AsRef<Path>) -> Result<Self, Error> {
        let path = path.as_ref();
        self.extended(|program, files| program.add_file(files, path))
    }

    /// Adds a text, which messages call by `name`. The files that it names are looked for in the current folder.
    pub fn text(self, name: &str, content: impl Into<Vec<u8>>) -> Result<Self, Error> {
        let content = content.into();
        self.extended(|program, files| program.add_bytes(files, name, PathBuf::new(), content))
    }

    /// Adds a fact. Fails if the term is a number, a string or a tuple.
    pub fn fact(mut self, atom: Term) -> Result<Self, Error> {
        if atom.name().is_none_or(str::is_empty) {
            return Err(Diagnostic::new(format!("`{atom}` is no atom, so it cannot be a fact")).into());
        }
        _ = writeln!(self.facts, "{atom}.");
        Ok(self)
    }

    /// Needs a large stack.
    pub(super) fn into_parsed(self) -> Result<program::Program> {
        let mut program = Arc::unwrap_or_clone(self.parsed);
        if !self.facts.is_empty() {
            program.add(&Files::sealed(), Source::written("<facts>", PathBuf::new(), self.facts))?;
        }
        Ok(program)
    }

    fn extended(
        mut self,
        add: impl FnOnce(&mut program::Program, &Files) -> Result<(), Diagnostic> + Send,
    ) -> Result<Self> {
        with_large_stack(move || {
            add(Arc::make_mut(&mut self.parsed), &self.files)?;
            Ok(self)
        })
    }
}

impl fmt::Debug for Program {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let names: Vec<_> = self.parsed.sources.iter().map(|source| &source.name).collect();
        out.debug_struct("Program").field("files", &names).finish_non_exhaustive()
    }
}
