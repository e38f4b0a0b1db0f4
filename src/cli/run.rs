//! `owlingo run`: an encoding in place of a program.

use std::path::PathBuf;

use clap::{Args, ValueEnum};

use super::explain::{self, ExplainOptions};
use super::explain_output::Form;
use super::listing::ListingOption;
use super::options::{Format, InputOptions, SearchOptions};
use super::status::Status;
use super::terminal;
use crate::{Cancel, Diagnostic, Encoding, Error, Solver};

const EXAMPLES: &str = "\
Examples:
  owlingo run cwa -o staff.ttl --close Trained --ask 'Driver and not Trained'
  owlingo run ecwa -o circuit.omn --minimize Broken --vary High --ask Broken -n 0
  owlingo run reiter -o wine.omn --defaults wine.df --ask ServedCold --cautious
  owlingo run dl-safe -o family.omn --rules family.lp --ask uncle --cautious
  owlingo run repair -o pets.ttl --ask Pet --cautious

Each answer set is one model or extension, and shows holds(\"EXPRESSION\",x) or holds(\"EXPRESSION\",x,y).";

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub(super) enum EncodingName {
    /// What is not entailed is false
    Cwa,
    /// Minimal models, with unique names and a closed domain
    Ecwa,
    /// Maximal scenarios of normal defaults, without chaining
    Poole,
    /// Extensions of any defaults, with chaining
    Reiter,
    /// Models of the ontology with DL-safe rules
    DlSafe,
    /// Maximal sets of assertions that are consistent
    Repair,
}

#[derive(Debug, Args)]
#[command(after_help = EXAMPLES, mut_group("ExplainOptions", |group| group.requires("explain")))]
pub(super) struct RunCommand {
    /// The kind of reasoning
    #[arg(value_enum)]
    pub encoding: EncodingName,
    /// Further program files, which may build on `holds`; `-` is standard input
    #[arg(value_name = "FILE")]
    pub files: Vec<PathBuf>,
    /// Say why an atom such as holds("Flier",tweety) is true or false; without one, why the answer is as it is
    #[arg(long, value_name = "ATOM", conflicts_with_all = ["print_program", "brave", "cautious", "iris"])]
    pub explain: Option<Option<String>>,
    #[command(flatten)]
    pub listing: ListingOption,
    #[command(flatten)]
    pub options: EncodingOptions,
    #[command(flatten)]
    pub input: InputOptions,
    #[command(flatten)]
    pub search: SearchOptions,
    #[command(flatten)]
    pub explanation: ExplainOptions,
}

/// What an encoding is given. Every command that runs one takes these.
#[derive(Clone, Debug, Args)]
#[command(next_help_heading = "Encoding")]
pub(super) struct EncodingOptions {
    /// A class expression or a property to answer, in Manchester syntax; may be repeated
    #[arg(long, value_name = "EXPRESSION", allow_hyphen_values = true)]
    pub ask: Vec<String>,
    /// cwa: the classes and properties to close, between commas [default: all]
    #[arg(long, value_name = "NAMES")]
    pub close: Vec<String>,
    /// ecwa: the classes and properties to minimise, between commas
    #[arg(long, value_name = "NAMES", alias = "minimise")]
    pub minimize: Vec<String>,
    /// ecwa: those that may change to that end; all others are fixed
    #[arg(long, value_name = "NAMES")]
    pub vary: Vec<String>,
    /// poole, reiter: a file of defaults such as [Bird(X); Flier(X)]/[Flier(X)]
    #[arg(long, value_name = "FILE")]
    pub defaults: Vec<PathBuf>,
    /// dl-safe: a file of rules such as Man(X) ; Woman(X) :- Person(X), known(X).
    #[arg(long, value_name = "FILE")]
    pub rules: Vec<PathBuf>,
}

impl EncodingOptions {
    fn encoding(&self, name: EncodingName) -> Result<Encoding, Error> {
        use EncodingName::{Cwa, DlSafe, Ecwa, Poole, Reiter};
        let Self { close, minimize, vary, defaults, rules, .. } = self.clone();
        let command = format!("run {}", name.to_possible_value().unwrap_or_default().get_name());
        // Each flag, whether it is given, whether the encoding takes it, and whether it then must be given.
        for (flag, is_given, is_taken, is_required) in [
            ("--close", !close.is_empty(), name == Cwa, false),
            ("--minimize", !minimize.is_empty(), name == Ecwa, true),
            ("--vary", !vary.is_empty(), name == Ecwa, false),
            ("--defaults", !defaults.is_empty(), name == Poole || name == Reiter, true),
            ("--rules", !rules.is_empty(), name == DlSafe, false),
        ] {
            if is_given != is_taken && (is_given || is_required) {
                let fault = format!("`{command}` {} `{flag}`", if is_given { "does not take" } else { "needs" });
                return Err(Diagnostic::new(fault)
                    .note("`owlingo run --help` lists the flags of each encoding")
                    .into());
            }
        }
        Ok(match name {
            Cwa => Encoding::Cwa { close },
            Ecwa => Encoding::Ecwa { minimize, vary },
            Poole => Encoding::Poole { defaults },
            Reiter => Encoding::Reiter { defaults },
            DlSafe => Encoding::DlSafe { rules },
            EncodingName::Repair => Encoding::Repair,
        })
    }
}

impl RunCommand {
    fn inputs(&self) -> Vec<PathBuf> {
        let EncodingOptions { defaults, rules, .. } = &self.options;
        [&self.input.ontologies, defaults, rules, &self.files].map(Vec::as_slice).concat()
    }

    /// [`SearchOptions::apply_to`] is left to the caller.
    fn solver(&self, cancel: &Cancel) -> Result<Solver, Error> {
        let solver = self.input.solver(&self.files, cancel)?.encoding(self.options.encoding(self.encoding)?);
        if self.inputs().is_empty() {
            return Err(Diagnostic::new("no ontology is loaded").note("give one with `-o FILE`").into());
        }
        Ok(self.options.ask.iter().map(String::as_str).fold(solver, Solver::ask))
    }
}

pub(super) fn main(mut command: RunCommand) -> u8 {
    command.search.take_models_from(&mut command.files, &command.input);
    if let Some(atom) = command.explain.clone() {
        let form = match command.search.format {
            Format::Text => Form::Text,
            Format::Json => Form::Json,
            Format::Table | Format::Csv | Format::Turtle => {
                terminal::error(&Diagnostic::new("an explanation is printed as `text` or as `json`"));
                return Status::BadInput as u8;
            }
        };
        return explain::run(form, command.search.time_limit, move |cancel| {
            let solver = command.search.apply_to(command.solver(cancel)?);
            Ok((solver, command.explanation.question(atom.as_deref(), &command.input)?))
        }) as u8;
    }
    let inputs = command.inputs();
    command.listing.or_solve(&inputs, command.search.clone(), move |cancel| command.solver(cancel))
}
