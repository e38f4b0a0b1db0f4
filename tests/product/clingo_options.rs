//! No option that is passed to clingo switches off a check.

use crate::support::{Folder, solve};

#[test]
fn the_minimality_check_survives_any_preprocessing_and_search() {
    let axioms = "SubClassOf(:B ObjectUnionOf(:F :G)) SubClassOf(ObjectIntersectionOf(:F :C) :D) \
        SubClassOf(ObjectIntersectionOf(:G :C) :D)";
    let program = "b(a) | c(a). b(a) :- DL[B += b, C += c; D](a). c(a) :- DL[B += b, C += c; D](a).
        { x; y; z }. ok :- x, y. ok :- y, z. :- not ok. #show b/1. #show c/1.";
    let options = [
        "--sat-prepro=2",
        "--sat-prepro=3",
        "--configuration=trendy",
        "--configuration=handy",
        "--enum-mode=record",
        "--eq=0",
        "--backprop",
        "--no-gamma",
        "--trans-ext=all",
        "--lookahead=atom",
        "--no-lookback",
        "--keep-facts",
        "--single-shot",
        "--parallel-mode=2,split",
    ];
    for (option, engine) in options.into_iter().flat_map(|option| [(option, "auto"), (option, "tableau")]) {
        let found = solve(axioms, program, &["--engine", engine, "--", option]).answer_sets();
        assert_eq!(found, ["b(a)", "b(a)", "b(a)", "c(a)", "c(a)", "c(a)"], "{option}");
    }
    for option in ["--supp-models", "--supp", "--no-ufs-check"] {
        solve(axioms, program, &["--", option]).assert_refused(&["support themselves"]);
    }
    solve(axioms, program, &["--", "--cons=a=b"]).assert_refused(&["before `--`"]);
}

#[test]
fn consequences_are_complete_or_refused() {
    let program = "{ a; b }. :- not a, not b. c :- a. c :- b. :~ a. [1,a] :~ b. [1,b]";
    for option in ["--models=1", "-n1", "--opt-mode=opt", "--enum-mode=cautious", "--project"] {
        assert_eq!(solve("", program, &["--cautious", "--", option]).answer_sets(), ["c"], "{option}");
    }
    for option in ["--enum-mode=record", "--enum=bt", "-ebrave"] {
        solve("", program, &["--cautious", "--", option]).assert_refused(&["would not give these consequences"]);
    }
}

#[test]
fn optimal_answer_sets_are_counted_and_a_bare_number_asks_for_so_many() {
    let folder = Folder::with(&[("p.lp", "{ a; b; c } = 1. :~ a. [2]"), ("q.lp", "{ a; b }.")]);
    assert_eq!(
        folder.run(&["solve", "p.lp", "--format", "json", "--", "--opt-mode=optN"]).json()["Models"]["Optimal"],
        2
    );
    assert_eq!(folder.run(&["solve", "q.lp", "0", "--format", "json"]).answer_sets().len(), 4);
    assert_eq!(folder.run(&["solve", "3", "q.lp", "--format", "json"]).answer_sets().len(), 3);
}
