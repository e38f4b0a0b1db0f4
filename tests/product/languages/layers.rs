//! `#layer` and the standard semantics, case by case.

use super::answers_also_when_printed;
use crate::support::{Folder, ontology, solve};

fn answers(files: &[(&str, &str)], options: &[&str]) -> Vec<String> {
    answers_also_when_printed(&Folder::with(files), &[&["solve", files[0].0], options].concat())
}

#[test]
fn nothing_feeds_back_unless_the_layers_are_flattened() {
    let files =
        [("p.lp", r#"#layer "sub/low.lp". q. -r(1)."#), ("sub/low.lp", "p :- not q. -r(2). s(X) :- -r(X). #show s/1.")];
    assert_eq!(answers(&files, &["--semantics", "standard"]), ["-r(1) -r(2) p q s(2)"]);
    assert_eq!(answers(&files, &["--semantics", "well-founded"]), ["-r(1) -r(2) q s(1) s(2)"]);
}

#[test]
fn a_layer_that_two_import_is_solved_once() {
    let files = [
        ("top.lp", r#"#layer "left.lp". #layer "right.lp"."#),
        ("left.lp", r#"#layer "low.lp". l :- a."#),
        ("right.lp", r#"#layer "./low.lp". r :- b."#),
        ("low.lp", "a :- not b. b :- not a."),
    ];
    assert_eq!(answers(&files, &[]), ["a l", "b r"]);
}

#[test]
fn an_answer_set_that_two_lower_ones_give_appears_once() {
    let files = [("p.lp", r#"#layer "low.lp". a. b. { c }."#), ("low.lp", "a ; b.")];
    assert_eq!(answers(&files, &[]), ["a b", "a b c"]);
    assert_eq!(answers(&files, &["--brave"]), ["a b c"]);
}

#[test]
fn each_layer_gets_its_own_copy_of_an_included_file() {
    let files = [
        ("p.lp", r#"#layer "low.lp". #include "rules.lp". p(1)."#),
        ("low.lp", r#"#include "rules.lp". p(2). r(X) :- q(X)."#),
        ("rules.lp", "#const n=10. q(X+n) :- p(X)."),
    ];
    assert_eq!(answers(&files, &["-c", "n=20"]), ["p(1) p(2) q(21) q(22) r(22)"]);
}

#[test]
fn a_lower_dl_atom_is_fed_only_lower_atoms() {
    let files = [
        ("p.lp", r#"#layer "sub/low.lp". p(j)."#),
        ("sub/low.lp", r#"#ontology "o.ofn". p(i). q(X) :- DL[A += p; B](X)."#),
        ("sub/o.ofn", &ontology("SubClassOf(:A :B)")),
    ];
    assert_eq!(answers(&files, &["--semantics", "standard"]), ["p(i) p(j) q(i)"]);
}

#[test]
fn faults_point_at_their_layer() {
    let run = |low| Folder::with(&[("p.lp", r#"#layer "low.lp". q(1)."#), ("low.lp", low)]).run(&["solve", "p.lp"]);
    run(r#"#layer "p.lp"."#).assert_refused(&["cycle", "low.lp -> p.lp -> low.lp"]);
    run(r#"#layer "none.lp"."#).assert_refused(&["low.lp:1", "none.lp"]);
    run("\np(X) :- not q(X).").assert_refused(&["low.lp:2", "unsafe variable `X`"]);
    run("{ a }. :~ a. [1]").assert_refused(&["low.lp:1", "top layer"]);
}

#[test]
fn the_standard_semantics_demands_stratification() {
    let run = |program| solve("SubClassOf(:A :B)", program, &["--semantics", "standard"]);
    run("a :- not b.\nb :- c.\nc :- a.").assert_refused(&["a/0 -> not b/0 -> c/0 -> a/0", "p.lp:1:6", "p.lp:3"]);
    run("p(i) :- not DL[A += p; B](i).").assert_refused(&["p/1 -> not p/1"]);
    run("p(1) :- #count { X : p(X) } < 1.").assert_refused(&["not stratified"]);
    run("{ a }.").assert_refused(&["a choice"]);
    assert_eq!(
        run("p(1). p(2) :- #count { X : p(X) } >= 1. q(X) :- DL[A += p; B](X).").answer_sets(),
        ["p(1) p(2) q(1) q(2)"]
    );
}
