//! The ontology as data, tables in, tables and RDF out, validation and repairs.

mod generator;
mod hierarchy;
mod output;
mod queries;
mod repair;
mod tables;
mod validate;

use crate::support::{Folder, Run, sorted};

const PREFIXES: &str = "@prefix : <http://example.org/o#> .\n";

fn folder(triples: &str, program: &str) -> Folder {
    Folder::with(&[("o.ttl", &format!("{PREFIXES}{triples}")), ("p.lp", program)])
}

fn solve(triples: &str, program: &str, options: &[&str]) -> Run {
    folder(triples, program).run_all(&[&["solve", "p.lp", "-o", "o.ttl"], options].concat())
}

/// Checks the one answer set of each program.
#[track_caller]
fn assert_shown(triples: &str, cases: &[(&str, &str)]) {
    for (program, expected) in cases {
        let run = solve(triples, program, &[]);
        assert_eq!(run.answer_sets(), [sorted(expected.split_whitespace()).join(" ")], "{program}\n{}", run.stderr);
    }
}
