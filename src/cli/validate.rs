//! `owlingo validate`.

use std::io::{self, BufWriter, Write};
use std::path::PathBuf;
use std::time::Duration;

use clap::{Args, ValueEnum};
use itertools::Itertools;
use serde_json::{Value, json};

use super::cells::{Cell, csv_row, printable, written};
use super::options::{InputOptions, seconds};
use super::status::{NAME_AND_VERSION, Status};
use super::terminal;
use super::watchdog::watch;
use crate::{Cancel, Diagnostic, Error, Node, Place, Violation};

const EXAMPLES: &str = "\
Examples:
  owlingo validate checks.lp -o data.ttl                every violated constraint, and every clash
  owlingo validate -o data.ttl                          the ontology alone
  owlingo validate checks.lp -o data.ttl --format csv > report.csv

Exit status: 0 no violation, 1 some violation, 2 bad input or usage, 3 stopped by a limit or Ctrl-C.";

#[derive(Debug, Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct ValidateCommand {
    /// Program files with constraints; `-` is standard input
    #[arg(required_unless_present = "ontologies", value_name = "FILE")]
    files: Vec<PathBuf>,
    /// The form of the report
    #[arg(long, value_enum, default_value_t)]
    format: Form,
    /// Stop after this many seconds; 0 is no limit
    #[arg(long, value_name = "S", value_parser = seconds)]
    time_limit: Option<Duration>,
    /// Passed to clingo, such as --opt-strategy=bb
    #[arg(last = true, value_name = "CLINGO_ARGS")]
    clingo_arguments: Vec<String>,
    #[command(flatten)]
    pub input: InputOptions,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, ValueEnum)]
enum Form {
    /// A line for each violation, which starts with its place
    #[default]
    Text,
    /// One object, with a list of violations
    Json,
    /// A row for each violation, and a column for each variable
    Csv,
}

pub(super) fn run(ValidateCommand { files, format, time_limit, clingo_arguments, input }: ValidateCommand) -> Status {
    let work = move |cancel: &Cancel, _: &_| {
        let solver =
            clingo_arguments.iter().fold(input.solver(&files, cancel)?, |solver, it| solver.clingo_argument(it));
        solver.on_event(terminal::warnings).validate()
    };
    let outcome = match watch(time_limit, work, |_| "validating".to_owned()) {
        Ok(found) if found.is_empty() => print(&found, format, "VALID").map(|()| Status::Found),
        Ok(found) => print(&found, format, "INVALID").map(|()| Status::NoAnswer),
        Err(Error::Input(fault)) => Err(fault),
        Err(_) => {
            terminal::warning(&Diagnostic::new("stopped before the validation was complete"));
            let json = json!({"Solver": NAME_AND_VERSION, "Result": "UNKNOWN", "INTERRUPTED": 1});
            let written = if format == Form::Json { writeln!(io::stdout(), "{json}") } else { Ok(()) };
            terminal::delivered(written).map(|()| Status::Stopped)
        }
    };
    outcome.inspect_err(terminal::error).unwrap_or(Status::BadInput)
}

fn print(violations: &[Violation], form: Form, result: &str) -> Result<(), Diagnostic> {
    let mut out = BufWriter::new(io::stdout().lock());
    let written = match form {
        Form::Text => text(&mut out, violations),
        Form::Json => json(&mut out, violations, result),
        Form::Csv => csv(&mut out, violations),
    };
    terminal::delivered(written.and_then(|()| out.flush()))
}

fn file_and_line(place: &Place) -> String {
    place.line().map_or_else(|| place.file().to_owned(), |line| format!("{}:{line}", place.file()))
}

fn axiom(Node { text, place, .. }: &Node) -> String {
    place.as_ref().map_or_else(|| text.clone(), |place| format!("{text} ({})", file_and_line(place)))
}

fn text(out: &mut impl Write, violations: &[Violation]) -> io::Result<()> {
    for Violation { message, place, bindings, axioms, .. } in violations {
        let place = place.as_ref().map_or(String::new(), |place| format!("{}: ", file_and_line(place)));
        let terms = bindings.iter().map(|(name, term)| format!("{name} = {}", written(*term))).join(", ");
        let line = if terms.is_empty() { format!("{place}{message}") } else { format!("{place}{message} [{terms}]") };
        writeln!(out, "{}", printable(&line))?;
        axioms.iter().try_for_each(|node| writeln!(out, "    {}", printable(&axiom(node))))?;
    }
    match violations.len() {
        0 => writeln!(out, "No violations."),
        1 => writeln!(out, "\n1 violation."),
        count => writeln!(out, "\n{count} violations."),
    }
}

fn json(out: &mut impl Write, violations: &[Violation], result: &str) -> io::Result<()> {
    write!(out, "{{\n  \"Solver\": \"{NAME_AND_VERSION}\",\n  \"Result\": \"{result}\",\n  \"Violations\": [")?;
    for (index, Violation { kind, message, place, bindings, axioms, .. }) in violations.iter().enumerate() {
        let axioms = axioms.iter().map(|Node { text, place, .. }| {
            json!({"Text": text, "File": place.as_ref().map(Place::file), "Line": place.as_ref().and_then(Place::line)})
        });
        let entry = json!({
            "Kind": kind.name(),
            "Message": message,
            "File": place.as_ref().map(Place::file),
            "Line": place.as_ref().and_then(Place::line),
            "Bindings": bindings.iter().map(|(name, term)| (name, written(*term))).collect::<Value>(),
            "Axioms": axioms.collect::<Value>(),
        });
        write!(out, "{}\n    {entry}", if index == 0 { "" } else { "," })?;
    }
    writeln!(out, "\n  ]\n}}")
}

fn csv(out: &mut impl Write, violations: &[Violation]) -> io::Result<()> {
    const FIELDS: [&str; 4] = ["Message", "File", "Line", "Axioms"];
    let variables = violations.iter().flat_map(|it| &it.bindings).map(|(name, _)| name.as_str()).unique().collect_vec();
    let heading = |name: &&str| if FIELDS.contains(name) { format!("{name} (variable)") } else { (*name).to_owned() };
    let headings = FIELDS[..3].iter().map(|&it| it.to_owned()).chain(variables.iter().map(heading));
    csv_row(out, headings.chain([FIELDS[3].to_owned()]).map(Cell::text))?;
    for Violation { message, place, bindings, axioms, .. } in violations {
        let line = place.as_ref().and_then(Place::line).map_or(String::new(), |line| line.to_string());
        let start = [Cell::text(message), Cell::text(place.as_ref().map_or("", Place::file)), Cell::text(line)];
        let terms = variables.iter().map(|wanted| {
            bindings.iter().find(|(name, _)| name == wanted).map_or(Cell::text(""), |(_, term)| Cell::plain(*term))
        });
        csv_row(out, start.into_iter().chain(terms).chain([Cell::text(axioms.iter().map(axiom).join("; "))]))?;
    }
    Ok(())
}
