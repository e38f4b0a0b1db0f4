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
fn wishes_that_clash_stand_in_one_list() {
    let clash = explain("", "{ a; b; c }. :- a, b. :- not a. :- not b. :- not c.", &[]);
    assert_eq!(members(&clash, &clash.nodes[0]), [":- a, b.", ":- not a.", ":- not b.", "{ a; b; c }."]);
    assert_eq!((clash.texts("option"), clash.nodes.len()), (vec!["{ a; b; c }."], 5));
}

#[test]
fn the_list_holds_the_real_obstacle_and_all_that_there_is_to_choose_from() {
    let program = "n(1). n(2). n(3). n(4). e(1,2). e(2,3). e(3,1). e(3,4). k(r). k(g).
        { c(X,K) : k(K) } :- n(X). :- n(X), not c(X,_). :- e(X,Y), c(X,K), c(Y,K).";
    let clash = explain("", program, &[]);
    assert_eq!(clash.texts("fact"), ["e(1,2).", "e(2,3).", "e(3,1).", "n(1).", "n(2).", "n(3)."]);
    assert_eq!(clash.texts("option"), ["k(g).", "k(r).", "{ c(X,K) : k(K) } :- n(X). (with X = 1; X = 2; X = 3)"]);
    let axioms = "SubClassOf(ObjectIntersectionOf(:A :B) :Done) DisjointClasses(:A :B) SubClassOf(:C :D)";
    let program = "{ a(x); b(x) }. :- not DL[A += a, B += b; Done](x). :- DL[A += a, B += b; Nothing].";
    assert_eq!(explain(axioms, program, &[]).texts("axiom"), ["A DisjointWith B", "A and B SubClassOf Done"]);
}

#[test]
fn the_facts_or_axioms_that_narrow_a_choice_are_named_and_no_bystander_is() {
    let zones: String = (0..40).map(|zone| format!(" :z{zone}")).collect();
    let mut axioms =
        format!("SubClassOf(owl:Thing ObjectMaxCardinality(1 ObjectInverseOf(:in))) DifferentIndividuals({zones})");
    let (mut facts, mut related) = (String::new(), String::new());
    for zone in 0..40 {
        axioms += &format!(" ClassAssertion(:Zone :z{zone})");
        let units = if [7, 19, 33].contains(&zone) { [100, 101] } else { [zone, zone + 1] };
        for unit in units {
            facts += &format!("near(z{zone},u{unit}).");
            related += &format!(" ObjectPropertyAssertion(:near :z{zone} :u{unit})");
        }
    }
    let rules = |near: &str| format!("1 {{ on(Z,U) : {near}(Z,U) }} 1 :- DL[Zone](Z). :- DL[in += on; Nothing].");
    let by_facts = explain(&axioms, &(rules("near") + &facts), &[]);
    let by_axioms = explain(&(axioms + &related), &rules("DL[near]"), &[]);
    by_facts.assert_says(&[
        "near(z7,u100).",
        "near(z7,u101).",
        "near(z19,u100).",
        "near(z33,u101).",
        "near(z33,u100).",
    ]);
    by_axioms.assert_says(&["z7 near u100", "z7 near u101", "z19 near u100", "z33 near u101", "z33 near u100"]);
    for (clash, counts) in [(by_facts, [6, 5]), (by_axioms, [0, 11])] {
        clash.assert_says(&["DifferentIndividuals: z7, z19, z33 (among others)"]);
        assert_eq!([clash.texts("option").len(), clash.texts("axiom").len()], counts, "{:#}", clash.json);
    }
}

#[test]
fn a_demand_that_nothing_meets_comes_with_what_falls_short() {
    let program = "task(t1). can(ann,t1). can(bob,t2). can(cy,t2). { do(P,T) } :- can(P,T).
        :- task(T), #count { P : do(P,T) } < 2.";
    let choice = "{ do(P,T) } :- can(P,T). (with P = ann, T = t1)";
    assert_eq!(explain("", program, &[]).texts("option"), ["can(ann,t1).", choice]);
    let program = "task(t1). can(ann,t1). can(bob,t2). 2 { do(P,T) : can(P,T) } :- task(T).";
    assert_eq!(explain("", program, &[]).texts("option"), ["can(ann,t1)."]);

    let program = "offer(x). fast(z). other(y). { buy(P) } :- offer(P). ok :- buy(P), fast(P). :- not ok.";
    let clash = explain("", program, &[]);
    assert_eq!(clash.texts("rule"), [":- not ok.", "ok :- buy(P), fast(P)."]);
    assert_eq!(clash.texts("option"), ["fast(z).", "offer(x).", "{ buy(P) } :- offer(P). (with P = x)"]);

    let axioms = "ClassAssertion(:Part :bell) ClassAssertion(:Brake :disc) Declaration(ObjectProperty(:has))";
    let program = "{ has(bike,P) } :- DL[Part](P). :- not DL[has += has; has some Brake](bike).";
    assert_eq!(explain(axioms, program, &[]).texts("axiom"), ["bell Type Part"]);
    let program = "{ buy(bell) }. ok :- buy(P), not DL[Part](P). :- not ok.";
    assert_eq!(explain(axioms, program, &[]).texts("axiom"), ["bell Type Part"]);
}

#[test]
fn making_the_ontology_inconsistent_elsewhere_is_no_option() {
    let axioms = "ClassAssertion(:Senior :ann) ClassAssertion(:Night :mon) ClassAssertion(:Minor :cy)
        DisjointClasses(:Minor ObjectSomeValuesFrom(:works :Night))";
    let program = "shift(mon). shift(tue). able(ann,mon). able(cy,mon). able(bob,tue). { works(N,S) } :- able(N,S).
        :- DL[works += works; Nothing]. :- shift(S), not DL[works += works; inverse works some Senior](S).";
    let clash = explain(axioms, program, &[]);
    assert_eq!(clash.texts("option"), ["able(bob,tue).", "{ works(N,S) } :- able(N,S). (with N = bob, S = tue)"]);
    assert!(clash.texts("rule").contains(&":- DL[works += works; Nothing].") && clash.texts("axiom").is_empty());
}

#[test]
fn a_fact_that_a_constraint_reads_is_no_mere_option() {
    let program = "price(a,19.99). price(b,5.5). price(c,1). { buy(X) } :- price(X,_).
        :- #sum { E,X : buy(X), price(X,E) } > 20.";
    let clash = explain("", program, &["--choose", "buy(a)", "--choose", "buy(b)"]);
    assert_eq!(clash.texts("fact"), ["price(a,19.99).", "price(b,5.5)."]);
}

#[test]
fn long_unions_and_intersections_are_cut_down() {
    let classes: String = (0..20).map(|n| format!(" :C{n}")).collect();
    let axioms =
        format!("DisjointUnion(:All {classes}) SubClassOf(:D ObjectIntersectionOf(:C3 {}))", classes.replace('C', "E"));
    let clash =
        explain(&axioms, "{ d(x); c(x) }. :- DL[D += d, C9 += c; Nothing].", &["--choose", "d(x)", "--choose", "c(x)"]);
    assert_eq!(clash.texts("axiom"), ["C3 DisjointWith C9 (among others)", "D SubClassOf C3 (among others)"]);
}

#[test]
fn a_part_that_grounds_for_ever_is_given_up() {
    let clash = explain("", "p(0). stop(2). p(X+1) :- p(X), not stop(X). :- p(2), not p(3).", &[]);
    assert!(clash.texts("fact").contains(&"stop(2).") && clash.notes().contains("does not finish grounding"));
}
