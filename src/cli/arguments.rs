//! The command line's grammar.

use std::io::Read;
use std::path::{Path, PathBuf};
use std::time::Duration;

use clap::{Args, Parser, Subcommand, ValueEnum};

use crate::api::{Program, Solver};
use crate::job::Job;
use crate::options::{Consequences, Semantics};
use owlingo_base::diagnostic::Diagnostic;
use owlingo_base::error::{Cancel, Result};
use owlingo_base::files::Files;
use owlingo_reasoner::Engine;

/// Solves dl-programs: answer set programs whose rules query, and hypothetically extend, an OWL ontology.
#[derive(Debug, Parser)]
#[command(name = "owlingo", version = super::version(), max_term_width = 110, after_help = EXAMPLES)]
pub(super) struct CommandLine {
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Debug, Subcommand)]
pub(super) enum Command {
    /// Find the answer sets of a program
    #[command(after_help = SOLVE_EXAMPLES)]
    Solve(SolveCommand),
    /// Reason with a closed world, defaults or DL-safe rules, without writing a program
    Run(super::run::RunCommand),
    /// Describe a program and its ontology, and look for mistakes, without solving
    Check(super::check::CheckCommand),
    /// Say why an atom is true or false, why there is no answer set, or why an ontology is inconsistent
    Explain(super::explain::ExplainCommand),
    /// Find the models of an ALCI(ID) theory over a finite structure
    Expand(super::expand::ExpandCommand),
    /// Open a playground for the browser, on this machine only
    #[cfg(playground)]
    Serve(super::playground::ServeCommand),
    #[cfg(playground)]
    #[command(hide = true)]
    PlaygroundWorker(super::playground::Limits),
    /// Print a script that completes owlingo's commands and options in a shell
    Completions(super::install::CompletionsCommand),
    /// Print the man page
    #[command(after_help = super::install::MANUAL_EXAMPLES)]
    Manual,
}

const EXAMPLES: &str = "\
Examples:
  owlingo solve birds.lp -n 0                     all answer sets of a program and its #ontology
  owlingo check birds.lp                          likely mistakes, without solving
  owlingo help solve                              the options of one command

Colour is left out in pipes, and where NO_COLOR is set.";

const SOLVE_EXAMPLES: &str = "\
Examples:
  owlingo solve birds.lp                          one answer set; the program names its #ontology
  owlingo solve rules.lp -o data.ttl -n 0         all answer sets
  owlingo solve rules.lp --query 'flies(X)'       what holds in every answer set
  owlingo solve rules.lp -- --opt-mode=optN       all optimal answer sets

Exit status: 0 found, 1 no answer set, 2 bad input or usage, 3 stopped by a limit or Ctrl-C.";

#[derive(Debug, Args)]
pub(super) struct SolveCommand {
    /// Program files; `-` is standard input
    #[arg(required = true, value_name = "FILE")]
    pub files: Vec<PathBuf>,
    #[command(flatten)]
    pub listing: super::listing::ListingOption,
    #[command(flatten)]
    pub input: InputOptions,
    #[command(flatten)]
    pub search: SearchOptions,
}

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
    /// Skip what cannot be handled in an ontology, with a warning; answers may then be wrong
    #[arg(long)]
    pub ignore_unsupported: bool,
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

pub(super) fn seconds(text: &str) -> Result<Duration, &'static str> {
    text.parse()
        .ok()
        .and_then(|seconds| Duration::try_from_secs_f64(seconds).ok())
        .ok_or("expected a number of seconds")
}

impl InputOptions {
    /// A job for these program files.
    pub fn job(&self, programs: &[PathBuf], cancel: &Cancel) -> Result<Job> {
        let program = programs.iter().try_fold(Program::new(), |program, path| {
            if path != Path::new("-") {
                return program.file_in(&self.source, path);
            }
            let mut bytes = Vec::new();
            std::io::stdin()
                .read_to_end(&mut bytes)
                .map_err(|error| Diagnostic::new(format!("cannot read standard input: {error}")))?;
            program.text("<stdin>", bytes)
        })?;
        let solver = Solver::new(program)
            .semantics(self.semantics)
            .engine(self.engine)
            .unique_names(self.unique_names)
            .closed_domain(self.closed_domain)
            .ignore_unsupported(self.ignore_unsupported)
            .cancel(cancel);
        let mut job = solver.into_job()?;
        job.files.clone_from(&self.source);
        job.ontology_paths.clone_from(&self.ontologies);
        job.options.constants.clone_from(&self.constants);
        Ok(job)
    }
}

impl SearchOptions {
    pub fn consequences(&self) -> Option<Consequences> {
        match (self.brave, self.cautious || self.query.is_some()) {
            (true, _) => Some(Consequences::Brave),
            (false, is_cautious) => is_cautious.then_some(Consequences::Cautious),
        }
    }

    pub fn apply_to(&self, job: &mut Job) {
        job.shown.extend_from_slice(&self.show);
        job.query.clone_from(&self.query);
        let options = &mut job.options;
        options.models = self.models.or(options.models);
        options.consequences = self.consequences();
        options.threads = self.threads.map(usize::from);
        options.iris = self.iris;
        options.clingo_arguments.extend_from_slice(&self.clingo_arguments);
    }
}
