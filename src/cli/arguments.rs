//! The command line's grammar.

use std::sync::OnceLock;

use clap::{Parser, Subcommand};

use crate::clingo_version;

/// Solves dl-programs: answer set programs whose rules query, and hypothetically extend, an OWL ontology.
#[derive(Debug, Parser)]
#[command(name = "owlingo", version = version(), max_term_width = 110, after_help = EXAMPLES)]
pub(super) struct CommandLine {
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Debug, Subcommand)]
pub(super) enum Command {
    /// Find the answer sets of a program
    Solve(super::solve::SolveCommand),
    /// Reason with a closed world, defaults or DL-safe rules, without writing a program
    Run(super::run::RunCommand),
    /// Say what some choices force, leave open and exclude, once or step by step
    Configure(super::configure::ConfigureCommand),
    /// Describe a program and its ontology, and look for mistakes, without solving
    Check(super::check::CheckCommand),
    /// List every violated constraint, and every clash within the ontology
    Validate(super::validate::ValidateCommand),
    /// Say why an atom is true or false, why there is no answer set, or why an ontology is inconsistent
    Explain(super::explain::ExplainCommand),
    /// Find the models of an ALCI(ID) theory over a finite structure
    Expand(super::expand::ExpandCommand),
    /// Open a playground for the browser, on this machine only
    #[cfg(playground)]
    Serve(super::playground::ServeCommand),
    #[cfg(playground)]
    #[command(hide = true)]
    PlaygroundWorker(super::playground::WorkerCommand),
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

fn version() -> &'static str {
    static VERSION: OnceLock<String> = OnceLock::new();
    VERSION.get_or_init(|| format!("{} (clingo {})", env!("CARGO_PKG_VERSION"), clingo_version()))
}
