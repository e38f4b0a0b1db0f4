//! `owlingo run`: an encoding in place of a program.

use std::path::PathBuf;

use clap::{Args, ValueEnum};

use super::arguments::{InputOptions, SearchOptions};
use super::explain::{self, ExplainOptions};
use super::listing::ListingOption;
use crate::dialects::encodings::{self, Encoding};
use crate::job::Job;
use owlingo_base::diagnostic::Diagnostic;
use owlingo_base::error::{Cancel, Result};

const EXAMPLES: &str = "\
Examples:
  owlingo run cwa -o staff.ttl --close Trained --ask 'Driver and not Trained'
  owlingo run ecwa -o circuit.omn --minimize Broken --vary High --ask Broken -n 0
  owlingo run reiter -o wine.omn --defaults wine.df --ask ServedCold --cautious
  owlingo run dl-safe -o family.omn --rules family.lp --ask uncle --cautious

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
    /// Adds the encoding to a job that has the files, the further programs, the query and the options.
    pub fn lower(&self, name: EncodingName, job: Job) -> Result<Job> {
        use EncodingName::{Cwa, DlSafe, Ecwa, Poole, Reiter};
        let Self { ask, close, minimize, vary, defaults, rules } = self.clone();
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
        let encoding = match name {
            Cwa => Encoding::Cwa { close },
            Ecwa => Encoding::Ecwa { minimize, vary },
            Poole => Encoding::Poole { defaults },
            Reiter => Encoding::Reiter { defaults },
            DlSafe => Encoding::DlSafe { rules },
        };
        encodings::lower(job, &encoding, &ask)
    }
}

impl RunCommand {
    /// The job of these arguments. [`SearchOptions::apply_to`] is left to the caller.
    pub fn job(&self, cancel: &Cancel) -> Result<Job> {
        let mut job = self.input.job(&self.files, cancel)?;
        (job.query, job.options.consequences) = (self.search.query.clone(), self.search.consequences());
        self.options.lower(self.encoding, job)
    }
}

pub(super) fn main(command: RunCommand) -> u8 {
    if let Some(atom) = command.explain.clone() {
        return explain::of_encoding(atom, command) as u8;
    }
    let EncodingOptions { defaults, rules, .. } = &command.options;
    let inputs = [&command.input.ontologies, defaults, rules, &command.files].map(Vec::as_slice).concat();
    command.listing.or_solve(&inputs, command.search.clone(), move |cancel| command.job(cancel))
}
