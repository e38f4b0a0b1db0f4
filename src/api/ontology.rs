//! An ontology that is loaded once and shared.

use std::fmt;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::job::Job;
use owlingo_base::diagnostic::Diagnostic;
use owlingo_base::error::{Cancel, Error};
use owlingo_base::files::Files;
use owlingo_base::parallel::with_large_stack;

/// A loaded ontology. It never changes, and clones share it, so one serves any number of solves and threads.
#[derive(Clone)]
pub struct Ontology {
    loaded: Arc<owlingo_ontology::Ontology>,
    /// For a program that adds files with `#ontology`.
    origin: Arc<OntologyBuilder>,
}

/// The files of an ontology that is yet to be loaded. Made by [`Ontology::builder`].
#[derive(Clone, Debug)]
#[must_use]
pub struct OntologyBuilder {
    paths: Vec<PathBuf>,
    files: Files,
    ignore_unsupported: bool,
    cancel: Cancel,
}

impl Ontology {
    /// Loads one file, in any format, with its imports.
    pub fn load(path: impl AsRef<Path>) -> Result<Self, Error> {
        Self::builder().file(path).load()
    }

    /// Starts an ontology of several files or texts.
    pub fn builder() -> OntologyBuilder {
        OntologyBuilder {
            paths: Vec::new(),
            files: Files::default(),
            ignore_unsupported: false,
            cancel: Cancel::default(),
        }
    }

    /// What was suspicious, or left out, while loading.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.loaded.warnings
    }

    /// What the files say beyond OWL 2 DL. A solve fails if one of these could change its answers.
    pub fn set_aside(&self) -> impl Iterator<Item = &Diagnostic> {
        self.loaded.set_aside.iter().map(|item| &item.fault)
    }

    pub(super) fn give_to(&self, job: &mut Job) {
        job.loaded = job.ontology_paths.is_empty().then(|| self.loaded.clone());
        job.ontology_paths.splice(..0, self.origin.paths.iter().cloned());
        job.files.include(&self.origin.files);
        job.ignore_unsupported |= self.origin.ignore_unsupported;
    }
}

impl fmt::Debug for Ontology {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Ontology").field("files", &self.loaded.vocabulary.files).finish_non_exhaustive()
    }
}

impl OntologyBuilder {
    /// Adds a file.
    pub fn file(mut self, path: impl AsRef<Path>) -> Self {
        self.paths.push(path.as_ref().to_owned());
        self
    }

    /// Adds a document from memory. It stands in for the file of this name, in messages and imports too.
    pub fn text(mut self, name: &str, content: impl Into<Vec<u8>>) -> Self {
        self.files.hold(name, content);
        self.file(name)
    }

    /// Goes on even where what cannot be handled could matter. Answers may then be wrong.
    pub fn ignore_unsupported(mut self, ignore: bool) -> Self {
        self.ignore_unsupported = ignore;
        self
    }

    /// Goes on without the import of this IRI.
    pub fn without_import(mut self, iri: &str) -> Self {
        self.files.forgo_import(iri);
        self
    }

    /// Lets this flag stop the loading.
    pub fn cancel(mut self, cancel: &Cancel) -> Self {
        self.cancel = cancel.clone();
        self
    }

    /// Reads all files and their imports, as one ontology.
    pub fn load(self) -> Result<Ontology, Error> {
        let load = || owlingo_ontology::Ontology::load(&self.paths, &self.files, self.ignore_unsupported, &self.cancel);
        Ok(Ontology { loaded: Arc::new(with_large_stack(load)?), origin: Arc::new(self) })
    }
}
