//! The command line: the only code that prints. It uses the public API alone.

mod arguments;
mod cells;
mod check;
mod choices;
mod configure;
mod expand;
mod explain;
mod explain_output;
mod install;
mod json;
mod listing;
mod options;
#[cfg(playground)]
mod playground;
mod printer;
mod record;
mod run;
mod solve;
mod solving;
mod status;
mod tables;
mod terminal;
mod text;
mod validate;
mod watchdog;

use std::ffi::OsString;
use std::io::Write;
use std::process::ExitCode;

use clap::{CommandFactory, Parser};

use arguments::{Command, CommandLine};

/// Runs the `owlingo` command on the arguments of the process.
pub fn main() -> ExitCode {
    ExitCode::from(run(std::env::args_os().collect()))
}

/// Runs the command inside another program, such as Python, and gives the exit status. `launcher` is the program and
/// the arguments that start the same command anew.
pub fn main_hosted(launcher: Vec<OsString>, arguments: Vec<OsString>) -> u8 {
    #[cfg(playground)]
    playground::LAUNCHER.get_or_init(|| launcher);
    #[cfg(not(playground))]
    drop(launcher);
    let status = run([vec!["owlingo".into()], arguments].concat());
    // Only the end of a Rust program does this unasked.
    _ = std::io::stdout().flush();
    status
}

fn run(arguments: Vec<OsString>) -> u8 {
    let words: Vec<_> = arguments.iter().take_while(|word| *word != "--").cloned().collect();
    let wants_json =
        words.iter().any(|word| word == "--format=json") || words.windows(2).any(|it| it == ["--format", "json"]);
    json::owe_errors(wants_json);
    let command = CommandLine::try_parse_from(arguments).unwrap_or_else(|error| {
        if error.use_stderr() {
            let text = error.to_string();
            let cause = text.trim_start_matches("error: ").split("\n\n").next().unwrap_or_default();
            json::error(&crate::Diagnostic::new(cause.split_whitespace().collect::<Vec<_>>().join(" ")));
        }
        error.exit()
    });
    execute(command.command)
}

/// Gives the exit status.
fn execute(command: Command) -> u8 {
    match command {
        Command::Check(command) => check::run(command) as u8,
        Command::Completions(command) => install::completions(&command, CommandLine::command()) as u8,
        Command::Configure(command) => configure::main(command) as u8,
        Command::Manual => install::manual(CommandLine::command()) as u8,
        Command::Explain(command) => explain::main(command) as u8,
        Command::Validate(command) => validate::run(command) as u8,
        Command::Solve(command) => solve::main(command),
        Command::Run(command) => run::main(command),
        Command::Expand(command) => expand::run(command),
        #[cfg(playground)]
        Command::Serve(command) => playground::serve(&command, &CommandLine::command()),
        #[cfg(playground)]
        Command::PlaygroundWorker(command) => playground::work(command, submitted, execute),
    }
}

/// The command that a request to the playground stands for, reading from the submitted files alone.
#[cfg(playground)]
fn submitted(arguments: Vec<String>, files: crate::Files) -> Result<Option<Command>, clap::Error> {
    let mut command = CommandLine::try_parse_from(arguments)?.command;
    let input = match &mut command {
        Command::Solve(command) => &mut command.input,
        Command::Configure(command) => &mut command.input,
        Command::Run(command) => &mut command.input,
        Command::Expand(command) => &mut command.input,
        Command::Explain(command) => &mut command.input,
        Command::Validate(command) => &mut command.input,
        _ => return Ok(None),
    };
    input.source = files;
    Ok(Some(command))
}
