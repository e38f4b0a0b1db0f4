//! `owlingo explain`.

use std::io::{BufWriter, Write};
use std::path::PathBuf;
use std::time::Duration;

use clap::Args;

use super::explain_output::{self, Form};
use super::options::{ChoiceOptions, InputOptions, seconds, selecting};

use super::status::Status;
use super::terminal;
use super::watchdog::watch;
use crate::{Cancel, Diagnostic, Error, Explanation, Question, Solver};

const EXAMPLES: &str = "\
Examples:
  owlingo explain birds.lp --atom 'flies(tweety)'       why an atom is true, or is not
  owlingo explain birds.lp                              why there is no answer set
  owlingo explain bike.lp --choose motor --reject disc  why these choices clash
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
    choices: ChoiceOptions,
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
    pub fn question(&self, atom: Option<&str>, input: &InputOptions) -> Result<Question, Error> {
        let mut question = Question::default().depth(self.depth).width(self.width);
        question = atom.into_iter().fold(question, Question::atom);
        question = self.answer.into_iter().fold(question, Question::answer);
        match self.given.as_deref().map(|path| input.read(path)).transpose()? {
            Some((name, atoms)) => Ok(question.given(&name, atoms)),
            None => Ok(question),
        }
    }
}

pub(super) fn main(command: ExplainCommand) -> Status {
    let ExplainCommand { files, atom, format, query, show, time_limit, clingo_arguments, choices, options, input } =
        command;
    run(format, time_limit, move |cancel| {
        let solver = selecting(input.solver(&files, cancel)?, &show, query.as_deref(), &clingo_arguments);
        let mut question = options.question(atom.as_deref(), &input)?;
        question = choices.choose.iter().map(String::as_str).fold(question, Question::choose);
        Ok((solver, choices.reject.iter().map(String::as_str).fold(question, Question::reject)))
    })
}

/// Puts to the solver the question that `prepare` gives with it.
pub(super) fn run(
    form: Form,
    time_limit: Option<Duration>,
    prepare: impl FnOnce(&Cancel) -> Result<(Solver, Question), Error> + Send + 'static,
) -> Status {
    let work = move |cancel: &Cancel, _: &_| {
        let (solver, question) = prepare(cancel)?;
        solver.on_event(terminal::warnings).explain(question)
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
