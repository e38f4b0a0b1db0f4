//! The five semantics by their definitions, against the solver, on seeded random programs.
//!
//! The checker shares no code with the product. It decides entailment by listing all models over a closed
//! domain of two individuals, and finds answer sets by trying every interpretation.

mod generator;
mod logic;
mod semantics;

use fastrand::Rng;

use crate::support::{case_count, solve, sorted};
use semantics::{Checker, Interpretation, show};

fn listed(interpretations: Vec<Interpretation>) -> Vec<String> {
    sorted(interpretations.into_iter().map(show))
}

/// Runs random cases under one semantics, and checks that enough of them were worth running.
fn check(semantics: &str, is_normal: bool, expected: impl Fn(&Checker) -> Vec<Interpretation>) {
    let (count, mut with_answers) = (case_count(70), 0);
    for seed in 0..count {
        let mut random = Rng::with_seed(seed + 1000 * semantics.len() as u64);
        let (axioms, rules) = (generator::axioms(&mut random), generator::rules(&mut random, is_normal, seed % 3 > 0));
        let (ontology, program) = (logic::text(&axioms), semantics::text(&rules));
        let expected = listed(expected(&Checker::new(&axioms, rules)));
        with_answers += u64::from(!expected.is_empty());
        for options in [["--engine", "auto", "-t", "1"], ["--engine", "tableau", "-t", ["1", "2"][seed as usize % 2]]] {
            let found = solve(&ontology, &program, &[&["--semantics", semantics], &options[..]].concat()).answer_sets();
            assert_eq!(found, expected, "seed {seed}, {options:?}\n{ontology}\n{program}");
        }
    }
    assert!(with_answers > count / 2);
}

#[test]
fn strong_answer_sets_beside_choices_aggregates_and_disjunction() {
    check("strong", false, Checker::strong);
}

#[test]
fn weak_answer_sets() {
    check("weak", false, Checker::weak);
}

#[test]
fn flp_answer_sets() {
    check("flp", false, Checker::flp);
}

#[test]
fn well_supported_answer_sets() {
    check("well-supported", true, Checker::well_supported);
}

#[test]
fn the_well_founded_model_is_as_defined_and_bounds_every_strong_answer_set() {
    for seed in 0..case_count(70) {
        let mut random = Rng::with_seed(seed);
        let (axioms, rules) = (generator::axioms(&mut random), generator::rules(&mut random, true, false));
        let (ontology, program) = (logic::text(&axioms), semantics::text(&rules));
        let checker = Checker::new(&axioms, rules);
        let (certain, possible) = checker.well_founded();
        assert!(checker.strong().iter().all(|answer| certain & !answer == 0 && answer & !possible == 0));
        for engine in ["auto", "tableau"] {
            let run = solve(&ontology, &program, &["--semantics", "well-founded", "--engine", engine]);
            let expected = (listed(vec![certain]), listed(vec![possible & !certain]));
            assert_eq!((run.answer_sets(), run.witnesses("Undefined")), expected, "seed {seed}\n{ontology}\n{program}");
        }
    }
}
