//! `owlingo solve`.

use std::path::PathBuf;

use clap::Args;

use super::listing::ListingOption;
use super::options::{InputOptions, SearchOptions};

const EXAMPLES: &str = "\
Examples:
  owlingo solve birds.lp                          one answer set; the program names its #ontology
  owlingo solve rules.lp -o data.ttl -n 0         all answer sets
  owlingo solve rules.lp --query 'flies(X)'       what holds in every answer set
  owlingo solve -o data.ttl --query 'DL[price](X,P)' --format csv
  owlingo solve rules.lp -- --opt-mode=optN       all optimal answer sets

Exit status: 0 found, 1 no answer set, 2 bad input or usage, 3 stopped by a limit or Ctrl-C.";

#[derive(Debug, Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct SolveCommand {
    /// Program files; `-` is standard input
    #[arg(required_unless_present = "query", value_name = "FILE")]
    pub files: Vec<PathBuf>,
    #[command(flatten)]
    pub listing: ListingOption,
    #[command(flatten)]
    pub input: InputOptions,
    #[command(flatten)]
    pub search: SearchOptions,
}

pub(super) fn main(SolveCommand { mut files, listing, input, mut search }: SolveCommand) -> u8 {
    search.take_models_from(&mut files, &input);
    let inputs = if files.is_empty() { input.ontologies.clone() } else { files.clone() };
    listing.or_solve(&inputs, search, move |cancel| input.solver(&files, cancel))
}
