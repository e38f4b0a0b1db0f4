//! `owlingo expand`, and what `owlingo check` says of a theory.

use std::io::Read;
use std::path::{Path, PathBuf};

use clap::Args;
use itertools::Itertools;
use serde_json::json;

use super::arguments::{InputOptions, SearchOptions};
use super::check::diagnostic_as_json;
use super::listing::ListingOption;
use crate::dialects::alci;
use crate::program::decode;
use crate::program::source::Source;
use owlingo_base::diagnostic::Diagnostic;
use owlingo_base::error::{Cancel, Result};
use owlingo_base::files::Files;

const EXAMPLES: &str = "\
Examples:
  owlingo expand game.dlid board.lp                one model: the names that the structure does not fix
  owlingo expand review.dlid papers.lp -n 0        all models
  owlingo expand game.dlid board.lp --show up/2    only some predicates

Exit status: 0 found, 1 no model, 2 bad input or usage, 3 stopped by a limit or Ctrl-C.";

#[derive(Debug, Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct ExpandCommand {
    /// Definitions and inclusions; `-` is standard input
    theory: PathBuf,
    /// Files of facts, whose terms are the domain; `-` is standard input
    #[arg(required = true)]
    structure: Vec<PathBuf>,
    #[command(flatten)]
    listing: ListingOption,
    #[command(flatten)]
    pub input: InputOptions,
    #[command(flatten)]
    search: SearchOptions,
}

pub(super) fn run(ExpandCommand { theory, structure, listing, input, search }: ExpandCommand) -> u8 {
    let (inputs, shows_unknowns) =
        ([&theory].into_iter().chain(&structure).cloned().collect_vec(), search.show.is_empty());
    listing.or_solve(&inputs, search, move |cancel| {
        let mut job = input.job(&structure, cancel)?;
        alci::expand(&mut job.program, read(&job.files, &theory)?, shows_unknowns, &job.options)?;
        Ok(job)
    })
}

/// Says whether the theory is loosely guarded. With a structure, it also checks that the two fit.
pub(super) fn check(
    theory: &Path,
    structure: &[PathBuf],
    input: &InputOptions,
    as_json: bool,
    cancel: &Cancel,
) -> Result<String> {
    let mut job = input.job(structure, cancel)?;
    let source = read(&job.files, theory)?;
    if !structure.is_empty() {
        alci::expand(&mut job.program, source.clone(), false, &job.options)?;
    }
    let faults = alci::unguarded(source)?;
    if as_json {
        let failures = faults.iter().map(diagnostic_as_json).collect_vec();
        let report = json!({"Theory": {"File": theory.to_string_lossy(), "LooselyGuarded": faults.is_empty(), "Failures": failures}});
        return Ok(format!("{report:#}\n"));
    }
    let verdict = if faults.is_empty() { "loosely guarded" } else { "not loosely guarded" };
    let faults = faults.iter().map(|fault| format!("\n{fault}\n")).join("");
    Ok(format!("{:<17}: {}\n{:<17}: {verdict}\n{faults}", "Theory", theory.display(), "  Fragment"))
}

fn read(files: &Files, theory: &Path) -> Result<Source> {
    if theory != Path::new("-") {
        return alci::read(files, theory);
    }
    let mut bytes = Vec::new();
    std::io::stdin()
        .read_to_end(&mut bytes)
        .map_err(|error| Diagnostic::new(format!("cannot read standard input: {error}")))?;
    Ok(decode("<stdin>", PathBuf::new(), bytes))
}
