//! `owlingo check`.

use std::fmt::Display;
use std::io::{self, Write};

use std::path::PathBuf;
use std::time::Duration;

use clap::{Args, ValueEnum};
use itertools::Itertools;
use serde_json::{Value, json};

use super::json::{diagnostic_as_json, owe_errors};
use super::options::{InputOptions, seconds};
use super::status::Status;
use super::watchdog::watch;
use super::{expand, listing, terminal};
use crate::{Diagnostic, Error, ListReport, OntologyReport, ProgramReport, Report};

const EXAMPLES: &str = "\
Examples:
  owlingo check birds.lp                          the program and the #ontology that it names
  owlingo check -o pizza.owl                      an ontology alone
  owlingo check theory.dlid                       whether an ALCI(ID) theory is loosely guarded
  owlingo check rules.lp -o data.ttl --format json

Exit status: 0 usable, even with warnings, 1 inconsistent ontology, 2 bad input or usage, 3 stopped.";

const STOPPED: &str = "stopped before the check was complete";

/// The text form lists so many names; JSON has them all.
const LISTED: usize = 20;

#[derive(Debug, Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct CheckCommand {
    /// Program files, or a theory `NAME.dlid` and perhaps its structure; `-` is standard input
    #[arg(required_unless_present = "ontologies", value_name = "FILE")]
    files: Vec<PathBuf>,
    /// The form of the report
    #[arg(long, value_enum, default_value_t)]
    format: Form,
    /// Stop after this many seconds; 0 is no limit
    #[arg(long, value_name = "S", value_parser = seconds)]
    time_limit: Option<Duration>,
    #[command(flatten)]
    input: InputOptions,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, ValueEnum)]
enum Form {
    /// The report on standard output, and warnings on standard error
    #[default]
    Text,
    /// One object, with the warnings in it
    Json,
}

pub(super) fn run(command: CheckCommand) -> Status {
    let (limit, format) = (command.time_limit, command.format);
    if let Some(theory) = command.files.iter().find(|path| path.extension().is_some_and(|end| end == "dlid")).cloned() {
        let structure = command.files.iter().filter(|&path| *path != theory).cloned().collect_vec();
        return listing::print(limit, move |cancel| {
            expand::check(&theory, &structure, &command.input, format == Form::Json, cancel)
        });
    }
    let report =
        watch(limit, move |cancel, _| command.input.solver(&command.files, cancel)?.check(), |_| "checking".to_owned());
    match report.and_then(|report| print(&report, format).map(|()| report)) {
        Ok(Report { refusal: Some(fault), .. }) | Err(Error::Input(fault)) => {
            terminal::error(&fault);
            Status::BadInput
        }
        Ok(report) if report.ontologies.iter().any(|ontology| ontology.is_consistent == Some(false)) => {
            Status::NoAnswer
        }
        Ok(Report { interrupted: false, .. }) => Status::Found,
        _ => {
            terminal::warning(&Diagnostic::new(STOPPED));
            Status::Stopped
        }
    }
}

fn print(report: &Report, form: Form) -> Result<(), Error> {
    let mut out = io::stdout().lock();
    let written = match form {
        Form::Text => {
            report.warnings.iter().for_each(terminal::warning);
            text(&mut out, report)
        }
        Form::Json => {
            owe_errors(false);
            writeln!(out, "{:#}", as_json(report))
        }
    };
    Ok(terminal::delivered(written)?)
}

fn listed(names: &[String]) -> String {
    match names.len() {
        0 => "none".to_owned(),
        1..=LISTED => names.join(", "),
        count => format!("{} and {} more", names[..LISTED].join(", "), count - LISTED),
    }
}

fn text(out: &mut impl Write, report: &Report) -> io::Result<()> {
    let mut line = |label: &str, value: &dyn Display| writeln!(out, "{label:<17}: {value}");
    for ontology in &report.ontologies {
        let OntologyReport { axioms, assertions, object_properties, data_properties, .. } = ontology;
        line("Ontology", &listed(&ontology.files))?;
        line("  Axioms", &format_args!("{axioms} (assertions: {assertions})"))?;
        line("  Classes", &ontology.classes)?;
        line("  Properties", &format_args!("{object_properties} object, {data_properties} data"))?;
        line("  Individuals", &ontology.individuals)?;
        line("  Logic", &ontology.logic)?;
        let verdict = ontology.is_consistent.map(|holds| if holds { "consistent" } else { "inconsistent" });
        line("  Consistency", &verdict.unwrap_or("unknown"))?;
        ontology.unsatisfiable.iter().try_for_each(|classes| line("  Empty classes", &listed(classes)))?;
        line("  Engine", &ontology.engines.join(", "))?;
        for item in &ontology.set_aside {
            let place = item.place().map_or(String::new(), |place| format!("{place}: "));
            line("  Set aside", &format_args!("{place}{}", item.message()))?;
        }
    }
    if let Some(ProgramReport { rules, facts, dl_atoms, lower, upper, lists }) = &report.program {
        line("Program", &format_args!("rules: {rules}, facts: {facts}, dl-atoms: {dl_atoms}"))?;
        line("  Lower layer", &listed(lower))?;
        line("  Upper layer", &listed(upper))?;
        for ListReport { inputs, queries, is_lower, engines, may_need_tableau } in lists {
            let (inputs, layer) =
                (if inputs.is_empty() { "none" } else { inputs }, if *is_lower { "lower" } else { "upper" });
            let (engines, further) =
                (engines.join(" and "), if *may_need_tableau { ", then tableau if needed" } else { "" });
            line(
                "  Inputs",
                &format_args!("{inputs} (queries: {queries}; {layer} layer; engine: {engines}{further})"),
            )?;
        }
    }
    line("Warnings", &report.warnings.len())
}

fn as_json(report: &Report) -> Value {
    let ontologies = report.ontologies.iter().map(|ontology| {
        json!({
            "Files": ontology.files,
            "Axioms": ontology.axioms,
            "Assertions": ontology.assertions,
            "Classes": ontology.classes,
            "ObjectProperties": ontology.object_properties,
            "DataProperties": ontology.data_properties,
            "Individuals": ontology.individuals,
            "Logic": ontology.logic,
            "Consistent": ontology.is_consistent,
            "Engines": ontology.engines,
            "UnsatisfiableClasses": ontology.unsatisfiable,
            "SetAside": ontology.set_aside.iter().map(diagnostic_as_json).collect::<Value>(),
        })
    });
    let program = report.program.as_ref().map(|ProgramReport { rules, facts, dl_atoms, lower, upper, lists }| {
        let lists = lists.iter().map(|list| {
            json!({
                "Inputs": list.inputs,
                "Queries": list.queries,
                "Layer": if list.is_lower { "lower" } else { "upper" },
                "Engines": list.engines,
                "MayNeedTableau": list.may_need_tableau,
            })
        });
        let lists: Value = lists.collect();
        json!({"Rules": rules, "Facts": facts, "DlAtoms": dl_atoms, "LowerLayer": lower, "UpperLayer": upper, "InputLists": lists})
    });
    let warnings = report.warnings.iter().map(diagnostic_as_json);
    let mut all = json!({"Ontologies": ontologies.collect::<Value>(), "Program": program, "Warnings": warnings.collect::<Value>()});
    if let Some(fault) = &report.refusal {
        all["Error"] = diagnostic_as_json(fault);
    }
    all
}
