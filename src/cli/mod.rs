//! The command line: the only code that prints.

mod arguments;
mod check;
mod choices;
mod expand;
mod explain;
mod explain_output;
mod install;
mod json;
mod listing;
#[cfg(playground)]
mod playground;
mod printer;
mod run;
mod solving;
mod terminal;
mod text;
mod watchdog;

use std::process::ExitCode;
use std::sync::OnceLock;

use clap::Parser;

use arguments::{Command, CommandLine};

const NAME_AND_VERSION: &str = concat!("owlingo ", env!("CARGO_PKG_VERSION"));

/// How a command ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Status {
    Found = 0,
    NoAnswer = 1,
    BadInput = 2,
    Stopped = 3,
}

fn version() -> &'static str {
    static VERSION: OnceLock<String> = OnceLock::new();
    VERSION.get_or_init(|| format!("{} (clingo {})", env!("CARGO_PKG_VERSION"), owlingo_clingo::version()))
}

/// Runs the `owlingo` command on the arguments of the process.
pub fn main() -> ExitCode {
    ExitCode::from(execute(CommandLine::parse().command))
}

/// Gives the exit status.
fn execute(command: Command) -> u8 {
    match command {
        Command::Check(command) => check::run(command) as u8,
        Command::Completions(command) => install::completions(&command) as u8,
        Command::Manual => install::manual() as u8,
        Command::Explain(command) => explain::main(command) as u8,
        Command::Solve(command) => {
            let inputs = command.files.clone();
            command.listing.or_solve(&inputs, command.search, move |cancel| command.input.job(&command.files, cancel))
        }
        Command::Run(command) => run::main(command),
        Command::Expand(command) => expand::run(command),
        #[cfg(playground)]
        Command::Serve(command) => playground::serve(&command),
        #[cfg(playground)]
        Command::PlaygroundWorker(limits) => playground::work(limits),
    }
}
