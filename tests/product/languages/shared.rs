//! `#share`, case by case.

use super::answers_also_when_printed;
use crate::support::{Folder, ontology, solve};

const SHARED: &str = "#class A, B, C. #share a/1 as A. #share b/1 as B. #share c/1 as C.\n";

fn answers(axioms: &str, rules: &str) -> Vec<String> {
    let folder = Folder::with(&[("o.ofn", &ontology(axioms)), ("p.lp", &format!("{SHARED}{rules}"))]);
    answers_also_when_printed(&folder, &["solve", "p.lp", "-o", "o.ofn"])
}

#[test]
fn an_atom_that_only_the_ontology_supports_is_derived() {
    assert_eq!(answers("SubClassOf(:A :B)", "a(g). p(X) :- b(X). c(X) :- p(X)."), ["a(g) b(g) c(g) p(g)"]);
}

#[test]
fn a_disjunction_of_the_ontology_is_a_choice() {
    assert_eq!(answers("SubClassOf(:A ObjectUnionOf(:B :C))", "a(g)."), ["a(g) b(g)", "a(g) c(g)"]);
}

#[test]
fn reasoning_by_cases_does_not_support_itself() {
    assert!(answers("", "a(g). b(g) :- c(g). c(g) :- DL[(A and not C) or B](g).").is_empty());
    assert_eq!(answers("ClassAssertion(:D :g)", "a(X) :- not DL[not A and D](X)."), [""]);
}

#[test]
fn a_negated_shared_atom_needs_every_interpretation_between_to_be_consistent() {
    assert!(answers("SubClassOf(:A :B)", "a(g) :- not c(g).").is_empty());
    assert_eq!(answers("SubClassOf(:A :B)", "a(g) :- not p(g). p(X) :- c(X)."), ["a(g) b(g)"]);
    assert_eq!(answers("SubClassOf(:A :B)", "a(g). p(X) :- not c(X)."), ["a(g) b(g) p(g)"]);
}

#[test]
fn an_inconsistent_ontology_has_no_model() {
    assert!(answers("ClassAssertion(owl:Nothing :g)", "").is_empty());
    assert!(answers("DisjointClasses(:A :B)", "a(g). b(g).").is_empty());
}

#[test]
fn terms_outside_the_universe_are_negated_too() {
    assert_eq!(answers("", "n(1..2). a(1). p(X) :- n(X), DL[not A](X). #show p/1."), ["p(2)"]);
    assert_eq!(answers("SubClassOf(:A ObjectUnionOf(:B :C))", "a(f(1)). #show b/1."), ["", "b(f(1))"]);
}

#[test]
fn properties_are_shared() {
    let roles = "#share r/2 as r. r(i,j). r(j,k). p(X) :- DL[not r](X,k).";
    assert_eq!(answers("TransitiveObjectProperty(:r)", roles), ["p(k) r(i,j) r(i,k) r(j,k)"]);
    let axioms = r#"DataPropertyAssertion(:age :j "30"^^xsd:integer)
        SubClassOf(DataSomeValuesFrom(:age DatatypeRestriction(xsd:integer xsd:minInclusive "18"^^xsd:integer)) :A)"#;
    assert_eq!(
        answers(axioms, "#share age/2 as age. age(i,20). age(k,7)."),
        ["a(i) a(j) age(i,20) age(j,30) age(k,7)"]
    );
}

#[test]
fn own_inputs_and_queries_see_the_shared_atoms() {
    let axioms = "SubClassOf(ObjectIntersectionOf(:A :D) :E)";
    assert_eq!(answers(axioms, "a(g). d(g). e(X) :- DL[D += d; E](X). #show e/1."), ["e(g)"]);
    let run = solve(axioms, &format!("{SHARED}a(g). b(h)."), &["--query", "DL[not A](X)"]);
    assert_eq!(run.answer_sets(), ["answer(h)"]);
}

#[test]
fn faults_point_at_the_directive() {
    solve("", "#class A.\n#share a/2 as A.", &[]).assert_refused(&["p.lp:2", "wrong arity", "a/1"]);
    solve("Declaration(Class(:Bird))", "\n#share a/1 as Brid.", &[]).assert_refused(&["p.lp:2:15", "Bird"]);
    solve("", &format!("{SHARED}p(X) :- not DL[A and Z](X)."), &[]).assert_refused(&["p.lp:2:22", "`Z`"]);
    solve("", SHARED, &["--semantics", "well-founded"]).assert_refused(&["p.lp:1", "well-supported"]);
}
