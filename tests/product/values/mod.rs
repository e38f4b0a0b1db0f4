//! Decimals, large integers, dates and texts in rules.

mod arithmetic;
mod calendar;
mod elsewhere;
mod refusals;
mod rules;
mod swrl;

use crate::support::{AnswerSets, Folder, Run, sorted};

const PREFIXES: &str = "@prefix : <http://example.org/o#> .\n";

const SHOP: &str = r#"
    :pen :price 1.10 ; :stock 3 ; :name "Pen"@en ; :since "2024-02-28"^^xsd:date .
    :lamp :price 40 ; :stock 2000000000 ; :since "2024-03-01"^^xsd:date .
    :desk :price 250.5 ; :stock 1500000000 ; :weight 2.5e1 ."#;

fn folder(triples: &str, program: &str) -> Folder {
    Folder::with(&[("o.ttl", &format!("{PREFIXES}{triples}")), ("p.lp", program)])
}

fn solve(triples: &str, program: &str, options: &[&str]) -> Run {
    folder(triples, program).run_all(&[&["solve", "p.lp", "-o", "o.ttl"], options].concat())
}

/// With its text in place of each `literal("text","xsd:type")`.
fn plain(atoms: &str) -> String {
    let mut pieces = atoms.split("literal(\"");
    let mut text = pieces.next().unwrap().to_owned();
    for piece in pieces {
        let (lexical, rest) = piece.split_once("\",\"").unwrap();
        text += lexical;
        text += rest.split_once("\")").unwrap().1;
    }
    text
}

#[track_caller]
fn answers(run: &Run) -> AnswerSets {
    sorted(run.answer_sets().iter().map(|atoms| sorted(plain(atoms).split(' ')).join(" ")))
}

/// Checks the one answer set of each program over [`SHOP`].
#[track_caller]
fn assert_shown(cases: &[(&str, &str)]) {
    for (program, expected) in cases {
        let run = solve(SHOP, &format!("#show.\n{program}"), &[]);
        assert!(run.status < 2, "{program}\n{}", run.stderr);
        assert_eq!(answers(&run), [sorted(expected.split(' ')).join(" ")], "{program}");
    }
}
