//! `owlingo check`, and the warnings that `solve` shares with it.

use serde_json::json;

use crate::support::{Folder, Run, ontology, owlingo};

const BIRDS: &str = "SubClassOf(:Penguin :Bird) DisjointClasses(:Penguin :Flier) Declaration(Class(:Red)) \
    ClassAssertion(:Bird :tweety) ClassAssertion(:Penguin :tux) ObjectPropertyAssertion(:knows :tux :tweety)";
const HUB: &str = "SubClassOf(ObjectMinCardinality(2 :wired) :Hub) ClassAssertion(:Node :a) \
    ObjectPropertyAssertion(:wired :a :b) ObjectPropertyAssertion(:wired :a :c)";

fn run(command: &str, axioms: &str, program: &str, options: &[&str]) -> Run {
    Folder::with(&[("o.ofn", &ontology(axioms)), ("p.lp", program)])
        .run(&[&[command, "p.lp", "-o", "o.ofn"], options].concat())
}

/// Asserts that a command succeeds with exactly one warning, which has all these parts.
#[track_caller]
fn warns(command: &str, axioms: &str, program: &str, parts: &[&str]) {
    let run = run(command, axioms, program, &[]);
    assert_eq!((run.status, run.stderr.matches("warning:").count()), (0, 1), "{command}: {}", run.stderr);
    parts.iter().for_each(|part| assert!(run.stderr.contains(part), "no {part:?} in:\n{}", run.stderr));
}

#[track_caller]
fn both_warn(axioms: &str, program: &str, parts: &[&str]) {
    ["check", "solve"].iter().for_each(|command| warns(command, axioms, program, parts));
}

#[track_caller]
fn is_sound(axioms: &str, program: &str) {
    ["check", "solve"]
        .iter()
        .for_each(|command| assert_eq!(run(command, axioms, program, &[]).stderr, "", "{command}"));
}

#[test]
fn the_report_has_size_logic_engines_and_layers() {
    let program =
        "bird(X) :- DL[Bird](X). flies(X) :- bird(X), not walks(X). walks(X) :- DL[Flier += flies; not Flier](X). a.";
    let report = run("check", BIRDS, program, &["--format", "json"]).json();
    let expected = json!({
        "Files": ["o.ofn"], "Axioms": 5, "Assertions": 3, "Classes": 4, "ObjectProperties": 1, "DataProperties": 0,
        "Individuals": 2, "Logic": "ALC", "Consistent": true, "Engines": ["horn"], "UnsatisfiableClasses": [],
        "SetAside": [],
    });
    assert_eq!((&report["Ontologies"][0], &report["Warnings"]), (&expected, &json!([])));
    assert_eq!(report["Program"]["LowerLayer"], json!(["a/0", "bird/1"]));
    assert_eq!(report["Program"]["UpperLayer"], json!(["flies/1", "walks/1"]));
    assert_eq!(report["Program"]["InputLists"][1]["Inputs"], "Flier += flies");
    assert!(run("check", BIRDS, program, &[]).stdout.contains("Upper layer    : flies/1, walks/1"));
}

#[test]
fn an_ontology_is_checked_alone_and_exits_with_one_if_inconsistent() {
    let clash = ontology(&format!("{BIRDS} ClassAssertion(:Flier :tux)"));
    let folder = Folder::with(&[("good.ofn", &ontology(BIRDS)), ("bad.ofn", &clash)]);
    let (good, bad) = (folder.run(&["check", "-o", "good.ofn"]), folder.run(&["check", "-o", "bad.ofn"]));
    assert_eq!((good.status, bad.status, folder.run(&["check"]).status), (0, 1, 2));
    assert!(!good.stdout.contains("Program") && bad.stdout.contains("inconsistent"));
}

#[test]
fn errors_are_found_without_grounding() {
    run("check", BIRDS, "p(X) :- not q(X).", &[]).assert_refused(&["unsafe variable `X`", "p.lp:1"]);
    run("check", BIRDS, "p(X) :- DL[Brid](X).", &[]).assert_refused(&["did you mean `Bird`"]);
    run("check", BIRDS, "{p}.", &["--semantics", "well-founded"]).assert_refused(&["p.lp:1"]);
    assert_eq!(run("check", BIRDS, "n(0). n(X+1) :- n(X).", &[]).status, 0);
}

#[test]
fn the_time_limit_ends_a_check_that_waits_for_input() {
    let folder = Folder::with(&[]);
    let mut child = owlingo(folder.path()).args(["check", "-", "--time-limit", "0.01"]).spawn().unwrap();
    let _held_open = child.stdin.take();
    assert_eq!(Run::from(child.wait_with_output().unwrap()).status, 3);
}

#[test]
fn counting_needs_names_that_differ() {
    both_warn(HUB, "hub(X) :- DL[Hub](X).", &["`wired`", "p.lp:1:14", "#unique_names"]);
    both_warn(HUB, "two(X) :- DL[wired min 2](X).", &["#unique_names"]);
    both_warn("FunctionalObjectProperty(:in)", "{in(a,b;a,c)}. :- DL[in += in; Nothing].", &["#unique_names"]);
    is_sound(HUB, "#unique_names. hub(X) :- DL[Hub](X).");
    is_sound(HUB, "node(X) :- DL[Node](X).");
    is_sound(&format!("{HUB} DifferentIndividuals(:b :c)"), "hub(X) :- DL[Hub](X).");
    let disjoint = format!("{HUB} DisjointClasses(:B :C) ClassAssertion(:B :b) ClassAssertion(:C :c)");
    is_sound(&disjoint, "hub(X) :- DL[Hub](X).");
}

#[test]
fn an_input_must_be_derived() {
    let program =
        "flies(tweety). p(X) :- DL[Flier += fleis; Flier](X), not fleis(X). q :- DL[Bird += fleis; Bird](tux).";
    both_warn(BIRDS, program, &["input predicate `fleis/1`", "did you mean `flies/1`", "p.lp:1:36"]);
    is_sound(BIRDS, "#defined flies/1. p(X) :- DL[Flier += flies; Flier](X).");
    warns("check", BIRDS, "p :- q.", &["`q/0`"]);
}

#[test]
fn an_input_must_matter() {
    both_warn(BIRDS, "r(tux). p(X) :- DL[Red += r; Bird](X).", &["`Red += r` cannot affect the query `Bird`"]);
    is_sound(BIRDS, "r(tux). p(X) :- DL[Red += r; Bird](X). q(X) :- DL[Red += r; Red](X).");
    is_sound(BIRDS, "r(tweety). p(X) :- DL[Flier += r; Bird](X).");
    is_sound(BIRDS, "r(new). p(X) :- DL[Red += r; Thing](X).");
}

#[test]
fn unsatisfiable_classes_and_queries_are_named() {
    warns(
        "check",
        &format!("{BIRDS}\nSubClassOf(:Odd ObjectIntersectionOf(:Penguin :Flier))"),
        "",
        &["`Odd`", "o.ofn:4"],
    );
    let by_cases = "SubClassOf(:Odd ObjectUnionOf(:A :B)) DisjointClasses(:Odd :A) DisjointClasses(:Odd :B)";
    warns("check", by_cases, "", &["`Odd` is unsatisfiable"]);
    warns("check", BIRDS, "p(X) :- DL[Penguin and Flier](X).", &["`Penguin and Flier` is unsatisfiable", "p.lp:1"]);
}

#[test]
fn a_misspelt_individual_is_noticed() {
    both_warn(BIRDS, "seen(twety). seen(twety). p(X) :- seen(X), DL[Bird](X).", &["did you mean `tweety`", "p.lp:1:6"]);
    is_sound(
        &format!("{BIRDS} ClassAssertion(:Bird :robin1)"),
        "seen(robin2;tex). p(X) :- seen(X), DL[Bird](X). other(twety).",
    );
}

#[test]
fn grounding_over_all_pairs_is_foreseen() {
    let many: String = (0..200).map(|number| format!("ClassAssertion(:Bird :b{number}) ")).collect();
    let many = format!("{BIRDS} {many} IrreflexiveObjectProperty(:knows)");
    let guessed = "{k(tux,b1)}. p(X,Y) :- DL[knows += k; knows](X,Y).";
    both_warn(&many, "p :- not DL[knows](X,Y).", &["all pairs", "nothing binds"]);
    both_warn(&many, guessed, &["all pairs", "Nothing"]);
    warns("check", BIRDS, "p(X,Y) :- DL[not knows](X,Y).", &["all pairs"]);
    warns("check", BIRDS, "k(tux,tweety). :- DL[knows ?= k; Nothing].", &["all pairs", "`-=`"]);
    is_sound(&many, &format!("{guessed} :- DL[knows += k; Nothing]."));
    is_sound(&many, "p(X,Y) :- DL[knows](X,Y), not DL[knows](Y,X).");
}
