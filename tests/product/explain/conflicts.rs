//! Why there is no answer set, or no model of the ontology.

use super::{BIRDS, Explanation, explain};
use crate::support::{Folder, ontology, sorted};

/// The texts directly under a node, without its context.
fn members<'a>(explanation: &'a Explanation, node: &serde_json::Value) -> Vec<&'a str> {
    let members = explanation.under(node).filter(|member| member["Kind"] != "context");
    sorted(members.map(|member| member["Text"].as_str().unwrap()))
}

#[test]
fn an_inconsistent_ontology_needs_no_program() {
    let folder = Folder::with(&[
        ("bad.ofn", &ontology(&format!("{BIRDS} ClassAssertion(:Flier :pingu)"))),
        ("good.ofn", &ontology(BIRDS)),
    ]);
    let bad = Explanation::of(&folder, &["explain", "-o", "bad.ofn"]);
    assert_eq!(bad.verdict(), "inconsistent ontology");
    assert_eq!(bad.texts("axiom"), ["Penguin SubClassOf not Flier", "pingu Type Flier", "pingu Type Penguin"]);
    assert_eq!(bad.notes(), "Individuals involved: pingu.");
    assert_eq!(Explanation::of(&folder, &["explain", "-o", "good.ofn"]).verdict(), "consistent ontology");
}

#[test]
fn individuals_that_no_axiom_mentions_count_under_unique_names() {
    let axioms = "Declaration(NamedIndividual(:b)) SubClassOf(owl:Thing ObjectOneOf(:a))";
    let clash = explain(axioms, "", &["--unique-names"]);
    assert_eq!((clash.texts("axiom"), clash.texts("premise").len()), (vec!["Thing SubClassOf {a}"], 1));
}

#[test]
fn a_long_list_is_cut_down_to_what_matters() {
    let all: String = (0..50).map(|n| format!(" :n{n}")).collect();
    let clash = explain(&format!("DifferentIndividuals({all}) SameIndividual(:n7 :n31)"), "", &[]);
    assert_eq!(clash.texts("axiom"), ["n7 DifferentFrom n31 (among others)", "n7 SameAs n31"]);
}

#[test]
fn a_violated_constraint_comes_with_its_proof() {
    let clash = explain(BIRDS, "f(pingu). f(tweety). {x}. :- x. :- DL[Flier += f; Nothing].", &["--atom", "x"]);
    assert_eq!(clash.verdict(), "no answer set");
    let expected = [":- DL[Flier += f; Nothing].", "Penguin SubClassOf not Flier", "f(pingu).", "pingu Type Penguin"];
    assert_eq!(members(&clash, &clash.nodes[0]), expected);
    assert_eq!(clash.texts("input"), ["pingu Type Flier"]);
}

#[test]
fn a_constraint_that_the_program_satisfies_is_not_blamed() {
    let clash = explain("", "a. b. :- not a. :- b.", &[]);
    assert_eq!(members(&clash, &clash.nodes[0]), [":- b.", "b."]);
    let odd = explain("", "a :- not a, c. c. d. -e. {e}.", &[]);
    assert_eq!(members(&odd, &odd.nodes[0]), ["a :- not a, c.", "c."]);
    let forms = explain("", "#external e. [true] a :- e. b :- . { c } :- . d ; f : b. :- b, not c. :- c, a.", &[]);
    forms.assert_says(&["b :- .", "#external e. [true]", "a :- e.", ":- b, not c.", ":- c, a."]);
    let classical = explain("", "a. -a :- b. b. c.", &[]);
    assert_eq!(members(&classical, &classical.nodes[0]), ["-a :- b.", "a.", "b."]);
}

#[test]
fn the_context_holds_the_real_obstacle() {
    let program = "n(1). n(2). n(3). n(4). e(1,2). e(2,3). e(3,1). e(3,4). k(r). k(g).
        { c(X,K) : k(K) } :- n(X). :- n(X), not c(X,_). :- e(X,Y), c(X,K), c(Y,K).";
    let clash = explain("", program, &[]);
    assert_eq!(clash.texts("fact"), ["e(1,2).", "e(2,3).", "e(3,1).", "n(1).", "n(2).", "n(3)."]);
    let axioms = "SubClassOf(ObjectIntersectionOf(:A :B) :Done) DisjointClasses(:A :B) SubClassOf(:C :D)";
    let program = "{ a(x); b(x) }. :- not DL[A += a, B += b; Done](x). :- DL[A += a, B += b; Nothing].";
    assert_eq!(explain(axioms, program, &[]).texts("axiom"), ["A DisjointWith B"]);
}

#[test]
fn a_part_that_grounds_for_ever_is_given_up() {
    let clash = explain("", "p(0). stop(2). p(X+1) :- p(X), not stop(X). :- p(2), not p(3).", &[]);
    assert!(clash.texts("fact").contains(&"stop(2).") && clash.notes().contains("does not finish grounding"));
}
