//! `owlingo expand`, and what `owlingo check` says of a theory.

use std::path::{Path, PathBuf};

use clap::Args;
use itertools::Itertools;
use serde_json::json;

use super::json::diagnostic_as_json;
use super::listing::ListingOption;
use super::options::{InputOptions, SearchOptions};
use crate::{Cancel, Error, Theory};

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

pub(super) fn run(ExpandCommand { theory, mut structure, listing, input, mut search }: ExpandCommand) -> u8 {
    search.take_models_from(&mut structure, &input);
    let inputs = [&theory].into_iter().chain(&structure).cloned().collect_vec();
    listing
        .or_solve(&inputs, search, move |cancel| Ok(input.solver(&structure, cancel)?.expand(read(&input, &theory)?)))
}

/// Says whether the theory is loosely guarded. With a structure, it also checks that the two fit.
pub(super) fn check(
    theory: &Path,
    structure: &[PathBuf],
    input: &InputOptions,
    as_json: bool,
    cancel: &Cancel,
) -> Result<String, Error> {
    let (solver, parsed) = (input.solver(structure, cancel)?, read(input, theory)?);
    if !structure.is_empty() {
        solver.expand(parsed.clone()).core_program()?;
    }
    let faults = parsed.unguarded()?;
    if as_json {
        let failures = faults.iter().map(diagnostic_as_json).collect_vec();
        let report = json!({"Theory": {"File": theory.to_string_lossy(), "LooselyGuarded": faults.is_empty(), "Failures": failures}});
        return Ok(format!("{report:#}\n"));
    }
    let verdict = if faults.is_empty() { "loosely guarded" } else { "not loosely guarded" };
    let faults = faults.iter().map(|fault| format!("\n{fault}\n")).join("");
    Ok(format!("{:<17}: {}\n{:<17}: {verdict}\n{faults}", "Theory", theory.display(), "  Fragment"))
}

fn read(input: &InputOptions, path: &Path) -> Result<Theory, Error> {
    let (name, content) = input.read(path)?;
    Ok(Theory::new(&name, content))
}
