//! `owlingo explain`.

use std::io::{BufWriter, Write};
use std::path::{Path, PathBuf};
use std::time::Duration;

use clap::Args;

use super::arguments::{Format, InputOptions, seconds};
use super::explain_output::{self, Form};
use super::run::RunCommand;
use super::watchdog::watch;
use super::{Status, terminal};
use crate::explain::{Explanation, Extent, Pick, Request, explain};
use crate::job::Job;
use crate::program::decode;
use owlingo_base::diagnostic::Diagnostic;
use owlingo_base::error::{Cancel, Error, Result};

const EXAMPLES: &str = "\
Examples:
  owlingo explain birds.lp --atom 'flies(tweety)'       why an atom is true, or is not
  owlingo explain birds.lp                              why there is no answer set
  owlingo explain -o pizza.owl                          why an ontology is inconsistent
  owlingo explain -o pizza.owl --atom 'DL[IceCream SubClassOf Nothing]'
  owlingo explain birds.lp --atom 'flies(tweety)' --format dot | dot -Tsvg > why.svg

Exit status: 0 explained, 2 bad input or usage, 3 stopped by a limit or Ctrl-C.";

#[derive(Debug, Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct ExplainCommand {
    /// Program files; `-` is standard input
    #[arg(required_unless_present = "ontologies", value_name = "FILE")]
    files: Vec<PathBuf>,
    /// A ground atom, shown term or dl-atom [default: explain why there is no answer set]
    #[arg(long, value_name = "ATOM", allow_hyphen_values = true)]
    atom: Option<String>,
    /// The form of the explanation
    #[arg(long, value_enum, default_value_t)]
    format: Form,
    /// Show only answer(V1,...) for the variables of a rule body, as solve does
    #[arg(long, value_name = "BODY", allow_hyphen_values = true)]
    query: Option<String>,
    /// Show a predicate, as #show does
    #[arg(long, value_name = "P/N", value_delimiter = ',', allow_hyphen_values = true)]
    show: Vec<String>,
    /// Stop after this many seconds; 0 is no limit
    #[arg(long, value_name = "S", value_parser = seconds)]
    time_limit: Option<Duration>,
    /// Passed to clingo, such as --sign-def=pos
    #[arg(last = true, value_name = "CLINGO_ARGS")]
    clingo_arguments: Vec<String>,
    #[command(flatten)]
    options: ExplainOptions,
    #[command(flatten)]
    pub input: InputOptions,
}

/// Every command that explains takes these.
#[derive(Clone, Debug, Args)]
#[command(next_help_heading = "Explanation")]
pub(super) struct ExplainOptions {
    /// Explain the Nth answer set of `solve -n 0` [default: the one with which solve ends]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(1..))]
    answer: Option<u64>,
    /// Explain the answer set that shows exactly the atoms in this file
    #[arg(long, value_name = "FILE", conflicts_with = "answer")]
    given: Option<PathBuf>,
    /// Follow this many false atoms along a path; 0 is no limit
    #[arg(long, value_name = "N", default_value_t = 4)]
    depth: usize,
    /// List this many instances of a rule, or elements of an aggregate; 0 is no limit
    #[arg(long, value_name = "N", default_value_t = 10)]
    width: usize,
}

impl ExplainOptions {
    fn request(&self, atom: Option<String>, job: &Job) -> Result<Request> {
        let given = |path: &Path| {
            let name = path.display().to_string();
            let bytes = job.files.read(path).map_err(|error| Diagnostic::new(format!("cannot read `{name}`: {error}")));
            bytes.map(|bytes| Pick::Given(decode(&name, PathBuf::new(), bytes)))
        };
        let pick = self.given.as_deref().map(given).transpose()?.or(self.answer.map(Pick::Number));
        let limit = |number| if number == 0 { usize::MAX } else { number };
        let extent = Extent { depth: limit(self.depth), width: limit(self.width) };
        Ok(Request { atom, pick: pick.unwrap_or(Pick::Default), extent })
    }
}

pub(super) fn main(command: ExplainCommand) -> Status {
    let ExplainCommand { files, atom, format, query, show, time_limit, clingo_arguments, options, input } = command;
    run(atom, options, format, time_limit, move |cancel| {
        let mut job = input.job(&files, cancel)?;
        (job.query, job.shown, job.options.clingo_arguments) = (query, show, clingo_arguments);
        Ok(job)
    })
}

/// `owlingo run ... --explain`.
pub(super) fn of_encoding(atom: Option<String>, command: RunCommand) -> Status {
    let form = match command.search.format {
        Format::Text => Form::Text,
        Format::Json => Form::Json,
    };
    run(atom, command.explanation.clone(), form, command.search.time_limit, move |cancel| {
        let mut job = command.job(cancel)?;
        command.search.apply_to(&mut job);
        Ok(job)
    })
}

/// Explains the job that `make_job` builds.
fn run(
    atom: Option<String>,
    options: ExplainOptions,
    form: Form,
    time_limit: Option<Duration>,
    make_job: impl FnOnce(&Cancel) -> Result<Job> + Send + 'static,
) -> Status {
    let work = move |cancel: &Cancel, _: &_| {
        let job = make_job(cancel)?;
        let request = options.request(atom, &job)?;
        explain(job, request, &mut terminal::Warnings)
    };
    let result = watch(time_limit, work, |_| "explaining".to_owned());
    let printed = match result {
        Ok(partial) if partial.verdict == Explanation::STOPPED => print(&partial, form).map(|()| Status::Stopped),
        Ok(explanation) => print(&explanation, form).map(|()| Status::Found),
        Err(Error::Input(fault)) => Err(fault),
        Err(_) => print(&Explanation::stopped(), form).map(|()| Status::Stopped),
    };
    printed.inspect_err(terminal::error).unwrap_or(Status::BadInput)
}

fn print(explanation: &Explanation, form: Form) -> Result<(), Diagnostic> {
    let mut out = BufWriter::new(std::io::stdout().lock());
    terminal::delivered(explain_output::write(&mut out, explanation, form).and_then(|()| out.flush()))
}
