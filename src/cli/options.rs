//! The options that several commands share.

use std::io::Read;
use std::path::{Path, PathBuf};
use std::time::Duration;

use clap::{Args, ValueEnum};

use crate::{Cancel, Consequences, Diagnostic, Engine, Error, Files, Place, Program, Semantics, Solver};

/// What is solved. Every command that reads a program takes these.
#[derive(Debug, Args)]
#[command(next_help_heading = "Input")]
pub(super) struct InputOptions {
    /// An ontology file; several form one ontology
    #[arg(short = 'o', long = "ontology", value_name = "FILE")]
    pub ontologies: Vec<PathBuf>,
    /// Different names are different things
    #[arg(long)]
    pub unique_names: bool,
    /// Nothing exists but the ontology's individuals
    #[arg(long)]
    pub closed_domain: bool,
    /// Go on even where what an ontology has set aside could matter; answers may then be wrong
    #[arg(long)]
    pub ignore_unsupported: bool,
    /// Go on without this import of an ontology; answers are then those of the files that are read
    #[arg(long, value_name = "IRI")]
    pub without_import: Vec<String>,
    /// Replace a constant, as #const does
    #[arg(short = 'c', long = "const", value_name = "NAME=VALUE")]
    pub constants: Vec<String>,
    /// Which interpretations count as answers
    #[arg(long, value_enum, default_value_t)]
    pub semantics: Semantics,
    /// The reasoner; one that cannot be complete for the input refuses
    #[arg(long, value_parser = super::choices::engine(), default_value = "auto")]
    pub engine: Engine,
    /// Where every file comes from: the disk, except in the playground.
    #[arg(skip)]
    pub source: Files,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, ValueEnum)]
pub(super) enum Format {
    /// Like clingo's
    #[default]
    Text,
    /// Like clingo's --outf=2
    Json,
    /// Each answer set as a table for each predicate
    Table,
    /// The last answer set, which must show one predicate
    Csv,
    /// The last answer set as assertions, by #export or --ask
    Turtle,
}

/// How answers are searched and shown.
#[derive(Clone, Debug, Args)]
#[command(next_help_heading = "Search and output")]
pub(super) struct SearchOptions {
    /// How many answer sets to find; 0 is all [default: 1, or all on the way to an optimum]
    #[arg(short = 'n', long, value_name = "N")]
    pub models: Option<u64>,
    /// Show the atoms that are in some answer set
    #[arg(long, conflicts_with = "cautious")]
    pub brave: bool,
    /// Show the atoms that are in every answer set
    #[arg(long)]
    pub cautious: bool,
    /// Show only answer(V1,...) for the variables of a rule body; cautious unless --brave
    #[arg(long, value_name = "BODY", allow_hyphen_values = true)]
    pub query: Option<String>,
    /// Show a predicate, as #show does
    #[arg(long, value_name = "P/N", value_delimiter = ',', allow_hyphen_values = true)]
    pub show: Vec<String>,
    /// Search with this many threads
    #[arg(short = 't', long, value_name = "N", value_parser = clap::value_parser!(u8).range(1..=64))]
    pub threads: Option<u8>,
    /// Stop after this many seconds; 0 is no limit
    #[arg(long, value_name = "S", value_parser = seconds)]
    pub time_limit: Option<Duration>,
    /// Print no answer set; with =1, only the last
    #[arg(short = 'q', long, value_name = "LEVEL", num_args = 0..=1, require_equals = true, default_value_t = 0)]
    #[arg(default_missing_value = "2", hide_default_value = true, value_parser = clap::value_parser!(u8).range(0..=2))]
    pub quiet: u8,
    /// Print time and reasoner calls by phase, and the clauses learnt
    #[arg(long)]
    pub stats: bool,
    /// The form of the output
    #[arg(long, value_enum, default_value_t)]
    pub format: Format,
    /// Print individuals as "<iri>"
    #[arg(long)]
    pub iris: bool,
    /// Exit with clingo's 10, 20 and 30
    #[arg(long)]
    pub clingo_exit_codes: bool,
    /// Passed to clingo, such as --opt-mode=optN
    #[arg(last = true, value_name = "CLINGO_ARGS")]
    pub clingo_arguments: Vec<String>,
}

/// Wishes for and against atoms.
#[derive(Debug, Args)]
#[command(next_help_heading = "Choices")]
pub(super) struct ChoiceOptions {
    /// Keep to the answer sets with this atom
    #[arg(long, value_name = "ATOM", allow_hyphen_values = true)]
    pub choose: Vec<String>,
    /// Keep to the answer sets without this atom
    #[arg(long, value_name = "ATOM", allow_hyphen_values = true)]
    pub reject: Vec<String>,
}

pub(super) fn seconds(text: &str) -> Result<Duration, &'static str> {
    text.parse()
        .ok()
        .and_then(|seconds| Duration::try_from_secs_f64(seconds).ok())
        .ok_or("expected a number of seconds")
}

impl InputOptions {
    /// A solver for these program files.
    pub fn solver(&self, programs: &[PathBuf], cancel: &Cancel) -> Result<Solver, Error> {
        let mut files = self.source.clone();
        for iri in &self.without_import {
            files.forgo_import(iri);
        }
        let mut program = Program::with_files(files);
        for path in programs {
            program = if path == Path::new("-") {
                program.text(STANDARD_INPUT, standard_input()?)
            } else {
                program.file(path)
            }?;
        }
        let solver = Solver::new(program)
            .semantics(self.semantics)
            .engine(self.engine)
            .unique_names(self.unique_names)
            .closed_domain(self.closed_domain)
            .ignore_unsupported(self.ignore_unsupported)
            .cancel(cancel);
        let solver = self.ontologies.iter().fold(solver, Solver::ontology_file);
        Ok(self.constants.iter().fold(solver, |solver, definition| solver.define(definition)))
    }

    /// The name for messages and the content of a file that is no program.
    pub fn read(&self, path: &Path) -> Result<(String, Vec<u8>), Diagnostic> {
        if path == Path::new("-") {
            return Ok((STANDARD_INPUT.to_owned(), standard_input()?));
        }
        let name = path.display().to_string();
        match self.source.read(path) {
            Ok(content) => Ok((name, content)),
            Err(error) => Err(Diagnostic::new(format!("cannot read `{name}`: {error}")).at(Place::on_line(&name, 0))),
        }
    }
}

const STANDARD_INPUT: &str = "<stdin>";

fn standard_input() -> Result<Vec<u8>, Diagnostic> {
    let mut bytes = Vec::new();
    let read = std::io::stdin().read_to_end(&mut bytes);
    read.map(|_| bytes).map_err(|error| Diagnostic::new(format!("cannot read standard input: {error}")))
}

impl SearchOptions {
    pub fn consequences(&self) -> Option<Consequences> {
        match (self.brave, self.cautious || self.query.is_some()) {
            (true, _) => Some(Consequences::Brave),
            (false, is_cautious) => is_cautious.then_some(Consequences::Cautious),
        }
    }

    /// As in clingo, a number among the files is how many answer sets to find, unless a file has that name.
    pub fn take_models_from(&mut self, files: &mut Vec<PathBuf>, input: &InputOptions) {
        let count = |path: &PathBuf| path.to_str()?.parse().ok().filter(|_| !input.source.exists(path));
        if let Some(index) = files.iter().position(|path| self.models.is_none() && count(path).is_some()) {
            self.models = count(&files.remove(index));
        }
    }

    pub fn apply_to(&self, mut solver: Solver) -> Solver {
        solver = selecting(
            solver.iris(self.iris).export(self.format == Format::Turtle),
            &self.show,
            self.query.as_deref(),
            &self.clingo_arguments,
        );
        solver = self.models.into_iter().fold(solver, Solver::models);
        solver = self.consequences().into_iter().fold(solver, Solver::consequences);
        self.threads.map(usize::from).into_iter().fold(solver, Solver::threads)
    }
}

/// Applies `--show`, `--query` and clingo's arguments.
pub(super) fn selecting(mut solver: Solver, shown: &[String], query: Option<&str>, arguments: &[String]) -> Solver {
    solver = shown.iter().map(String::as_str).fold(solver, Solver::show);
    solver = arguments.iter().map(String::as_str).fold(solver, Solver::clingo_argument);
    query.into_iter().fold(solver, Solver::query)
}
