//! One run from parsed program to answers, as the command line and the library both make it.

use std::path::PathBuf;
use std::sync::Arc;

use crate::analysis::ontologies::Ontologies;
use crate::dialects::{dlvhex, selection, shared, worl};
use crate::output::{Exports, Headings, Layout};
use crate::program::source::Span;
use crate::program::tree::StatementKind;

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
    /// The answers show what `#export` names, and can be written as assertions.
    pub is_exported: bool,
    /// The expressions that an encoding is asked about.
    pub asks: Vec<Span>,
    pub options: Options,
    /// What was found while the program was made.
    pub warnings: Vec<Diagnostic>,
}

/// A program without dialects, and all that solving it takes.
pub(crate) struct Core {
    pub program: Program,
    pub ontologies: Ontologies,
    pub options: Options,
}

impl Job {
    /// Lowers the dialects one after the other, and loads the ontologies.
    pub fn prepare(self, listener: &mut dyn Listener) -> Result<Core> {
        let Self {
            files,
            mut program,
            ontology_paths,
            loaded,
            ignore_unsupported,
            shown,
            query,
            mut options,
            warnings,
            ..
        } = self;
        options.check_clingo_arguments()?;
        selection::add(&mut program, &options.constants, &shown, query.as_deref())?;
        dlvhex::lower(&mut program, &files, &mut options, listener)?;
        worl::lower(&mut program, &files, ignore_unsupported, &mut options, listener)?;
        // `#share` must know which of its names are classes.
        let ontologies =
            Ontologies::load(&program, &ontology_paths, loaded.as_ref(), &files, ignore_unsupported, &options.cancel)?;
        for warning in ontologies.warnings().cloned().chain(std::mem::take(&mut program.warnings)).chain(warnings) {
            listener.warning(warning);
        }
        dlvhex::lower_queries(&mut program, &ontologies, &options)?;
        shared::lower(&mut program, &ontologies.main, &mut options)?;
        // A slip in `#export` is an error for every command.
        Exports::new(&program, &[], &ontologies.main)?;
        if options.consequences.is_some() {
            selection::drop_projection(&mut program)?;
        }
        Ok(Core { program, ontologies, options })
    }

    /// Needs a large stack: see [`owlingo_base::parallel`].
    pub fn solve(self, listener: &mut dyn Listener) -> Result<Summary> {
        let mut statistics = Statistics::default();
        statistics.begin(Phase::Reading, "ontologies", listener);
        let (asks, has_query) = (self.is_exported.then(|| self.asks.clone()), self.query.is_some());
        let Core { mut program, ontologies, mut options } = self.prepare(listener)?;
        let exports = asks.map(|asks| Exports::new(&program, &asks, &ontologies.main)).transpose()?;
        if let Some(exports) = &exports {
            show_exported(&mut program, exports, has_query)?;
            options.iris = false;
        }
        listener.layout(Arc::new(Layout { headings: Headings::new(&program), exports }));
        statistics.end(Effort::default());
        session::solve(&program, &ontologies, &Options { lints: true, ..options }, &[], statistics, listener)
    }
}

fn show_exported(program: &mut Program, exports: &Exports, has_query: bool) -> Result<()> {
    if has_query {
        return Err(Diagnostic::new("a query has no assertions to export")
            .note("`--format csv` prints its answers")
            .into());
    }
    if exports.predicates().next().is_none() {
        let fault = Diagnostic::new("there is nothing to export");
        return Err(fault
            .note("say which atoms assert what, as in `#export hasPart += part.`; `run` exports each `--ask`")
            .into());
    }
    let span = selection::show_nothing(program)?;
    for predicate in exports.predicates() {
        program.push(span, StatementKind::ShowPredicate(Some(predicate.clone())));
    }
    Ok(())
}
