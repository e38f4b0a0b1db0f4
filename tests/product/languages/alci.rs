//! `owlingo expand`, and `owlingo check` on a theory, case by case.

use super::answers_also_when_printed;
use crate::support::{Folder, Run};

const EXPAND: [&str; 3] = ["expand", "t.dlid", "s.lp"];

fn folder(theory: &str, structure: &str) -> Folder {
    Folder::with(&[("t.dlid", theory), ("s.lp", structure)])
}

#[track_caller]
fn models(theory: &str, structure: &str) -> Vec<String> {
    answers_also_when_printed(&folder(theory, structure), &EXPAND)
}

fn check(theory: &str) -> Run {
    folder(theory, "").run(&["check", "t.dlid"])
}

#[test]
fn operators_bind_as_documented() {
    let structure = "r(1,2). s(2,3). a(3). b(1).";
    for (body, expected) in [
        ("R or R o S and B x A", "p'(1,2) p'(1,3)"),
        ("R o S some A", "p'(1)"),
        ("inverse R some B", "p'(2)"),
        ("not R some Thing and not A", "p'(2)"),
        ("R some S some A", "p'(1)"),
        ("inverse R o B x A", "p'(2,3)"),
        ("S only Nothing and A", "p'(3)"),
    ] {
        assert_eq!(models(&format!("#given R, S, A, B. P' := {body}."), structure), [expected], "{body}");
    }
}

#[test]
fn a_stable_model_is_not_enough() {
    assert!(models("#class P, Q. { P <- not Q. Q <- not P. }", "d(a).").is_empty());
    // The only stable model has P and Z, but the well-founded one leaves all undefined.
    assert!(models("#class P. { P <- not Q. Q <- not P. Z <- not Z. Z <- P. }", "d(a).").is_empty());
    assert_eq!(models("#class P, Q. P := not Q. Q := not P.", "d(a)."), ["p(a)", "q(a)"]);
}

#[test]
fn induction_runs_through_only_and_through_negation() {
    assert_eq!(models("Safe := Next only Safe.", "next(1,2). next(3,3). next(4,3)."), ["safe(1) safe(2)"]);
    assert_eq!(models("Wins := Move some not Wins.", "move(1,2). move(2,3). move(3,4)."), ["wins(1) wins(3)"]);
    assert!(models("Wins := Move some not Wins.", "move(1,2). move(2,1).").is_empty());
}

#[test]
fn alternation_may_take_a_round_for_every_two_elements() {
    let chain: String = (1..40).map(|node| format!("move({node},{}).", node + 1)).collect();
    let winners = crate::support::sorted((1..40).step_by(2).map(|node| format!("wins({node})")));
    assert_eq!(models("Wins := Wins or Move some not Wins.", &chain), [winners.join(" ")]);
}

#[test]
fn each_definition_is_judged_alone() {
    assert_eq!(models("P := A. P := B.", "a(1). d(2)."), ["b(1) p(1)"]);
    assert_eq!(models("#class P. P := Q. Q := P.", "d(1)."), ["", "p(1) q(1)"]);
    assert_eq!(models("P := A.", "a(1). p(1)."), [""]);
    assert!(models("P := A.", "a(1). p(2).").is_empty());
}

#[test]
fn a_theory_that_defines_its_unknowns_needs_no_search() {
    let theory = "Safe := Reach only not Wins. Reach := Move or Move o Reach. Wins := Wins or Move some not Wins.";
    let run = folder(theory, "move(1,2). move(2,3). move(3,4).")
        .run(&[&EXPAND[..], &["-n0", "--stats", "--format=json"]].concat());
    assert_eq!(run.answer_sets().len(), 1);
    assert!(run.stdout.replace(' ', "").contains("\"Choices\":0"), "{}", run.stdout);
}

#[test]
fn the_options_of_solve_apply() {
    let folder = folder("P SubClassOf A. Q := not P.", "a(1). d(2).");
    let answers = |options: &[&str]| folder.run_all(&[&EXPAND[..], options].concat()).answer_sets();
    assert_eq!(answers(&["--show", "p/1"]), ["", "p(1)"]);
    assert_eq!(answers(&["--query", "q(X)"]), ["answer(2)"]);
    assert_eq!(models("V := not A. W := Next only V.", "a(1). next(1,2). #show v/1."), ["v(2)"]);
}

#[test]
fn faults_point_at_the_theory_or_the_structure() {
    let run = |theory, structure| folder(theory, structure).run(&EXPAND);
    run("P := R some A.\nQ := A o R.", "").assert_refused(&["t.dlid:2:6", "`A` is a concept, but a role is needed"]);
    run("P := Q.", "").assert_refused(&["t.dlid:1:1", "#class P."]);
    run("P := R some Thing.", "r(1).").assert_refused(&["wrong arity", "r/1"]);
    run("P <- Q.", "").assert_refused(&["t.dlid:1:3", "braces"]);
    run("{ P <- Q.", "").assert_refused(&["the end of the file"]);
    run("#class P.", "\np(X) :- q(X).").assert_refused(&["s.lp:2", "only facts"]);
    run("#class P, p.", "").assert_refused(&["p/1"]);
    let deep = format!("P := {}Q.", "not ".repeat(5000));
    run(&deep, "").assert_refused(&["nesting"]);
}

#[test]
fn check_names_the_condition_of_guardedness_that_fails() {
    let guarded = check(
        "{ K <- Similar some K. K <- A. } P := (R and not S) some K. T := R o inverse S. A and B SubClassOf R only P.",
    );
    assert!(guarded.status == 0 && guarded.stdout.contains(": loosely guarded"), "{}", guarded.stdout);
    for (condition, theory) in [
        "T := R. P := T some A.",
        "P := (R and S) only A.",
        "T := R or R o T.",
        "P := A. P SubClassOf B.",
        "{ P <- not Q. Q <- P. }",
        "P := Q. Q := P.",
    ]
    .into_iter()
    .enumerate()
    {
        let report = check(theory).stdout;
        assert!(
            report.contains("not loosely guarded") && report.contains(&format!("condition {} fails", condition + 1)),
            "{report}"
        );
        assert_eq!(report.matches("fails").count(), 1, "{report}");
    }
    assert!(check("P := A. P := B.").stdout.contains("several definitions"));
}
