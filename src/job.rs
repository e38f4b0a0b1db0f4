//! One run from parsed program to answers, as the command line and the library both make it.

use std::path::PathBuf;
use std::sync::Arc;

use crate::analysis::ontologies::Ontologies;
use crate::dialects::{self, selection};
use crate::lint;
use crate::options::Options;
use crate::program::Program;
use crate::report::{Listener, Phase, Statistics, Summary};
use crate::session;
use owlingo_base::diagnostic::Diagnostic;
use owlingo_base::error::Result;
use owlingo_base::files::Files;
use owlingo_ontology::Ontology;
use owlingo_reasoner::Effort;

#[derive(Clone, Debug, Default)]
pub(crate) struct Job {
    pub files: Files,
    pub program: Program,
    /// Beside those that the program names.
    pub ontology_paths: Vec<PathBuf>,
    /// The ontology of exactly `ontology_paths`, if that has been loaded already.
    pub loaded: Option<Arc<Ontology>>,
    pub ignore_unsupported: bool,
    /// Predicates to show, each as `p/1`.
    pub shown: Vec<String>,
    /// A body whose answers are shown in place of everything else.
    pub query: Option<String>,
    pub options: Options,
    /// What was found while the program was made.
    pub warnings: Vec<Diagnostic>,
}

impl Job {
    /// Makes the program a core program, and loads its ontologies.
    pub fn prepare(&mut self, listener: &mut dyn Listener) -> Result<Ontologies> {
        if self
            .options
            .clingo_arguments
            .iter()
            .any(|argument| argument.starts_with("-c") || argument.starts_with("--const"))
        {
            return Err(Diagnostic::new(
                "give `-c` before `--`: a constant may name an individual, so owlingo must see it",
            )
            .into());
        }
        self.options.constants.iter().try_for_each(|definition| selection::define(&mut self.program, definition))?;
        self.shown.iter().try_for_each(|predicate| selection::show(&mut self.program, predicate))?;
        self.query.iter().try_for_each(|body| selection::query(&mut self.program, body))?;
        let Self { program, ontology_paths, loaded, files, ignore_unsupported, options, .. } = self;
        dialects::lower(program, ontology_paths, files, *ignore_unsupported, options, listener)?;
        let ontologies =
            Ontologies::load(program, ontology_paths, loaded.as_ref(), files, *ignore_unsupported, &options.cancel)?;
        ontologies.warnings().for_each(|warning| listener.warning(warning.clone()));
        self.warnings.drain(..).for_each(|warning| listener.warning(warning));
        dialects::shared::lower(program, &ontologies.main, options)?;
        if options.consequences.is_some() {
            selection::drop_projection(program);
        }
        Ok(ontologies)
    }

    /// Needs a large stack: see [`crate::parallel`].
    pub fn solve(mut self, listener: &mut dyn Listener) -> Result<Summary> {
        let mut statistics = Statistics::default();
        statistics.begin(Phase::Reading, "ontologies", listener);
        let ontologies = self.prepare(listener)?;
        statistics.end(Effort::default());
        self.options.inspector = Some(lint::cheap_warnings);
        session::solve(&self.program, &ontologies, &self.options, statistics, listener)
    }
}
