//! `#rules`, case by case.

use super::answers_also_when_printed;
use crate::support::{Folder, Run, ontology};

fn folder(axioms: &str, rules: &str) -> Folder {
    Folder::with(&[("o.ofn", &ontology(axioms)), ("p.lp", &format!("#rules \"o.ofn\".\n{rules}"))])
}

fn run(axioms: &str, rules: &str, options: &[&str]) -> Run {
    folder(axioms, rules).run_all(&[&["solve", "p.lp"], options].concat())
}

/// The one model, on which all three semantics must agree.
#[track_caller]
fn model(axioms: &str, rules: &str) -> String {
    let answers = answers_also_when_printed(&folder(axioms, rules), &["solve", "p.lp"]);
    for semantics in ["well-founded", "standard"] {
        assert_eq!(run(axioms, rules, &["--semantics", semantics]).answer_sets(), answers, "{semantics}");
    }
    answers.join("|")
}

#[test]
fn property_axioms_are_rules() {
    let axioms = "InverseObjectProperties(:r :s) TransitiveObjectProperty(:r) SymmetricObjectProperty(:t)
        EquivalentObjectProperties(:t :u) ObjectPropertyDomain(:r :A) ObjectPropertyRange(:t :B)
        SubDataPropertyOf(:d :e) DataPropertyDomain(:e :C) SubClassOf(owl:Thing ObjectAllValuesFrom(:s :D))";
    assert_eq!(
        model(
            axioms,
            "r(i,j). s(k,j). u(i,k). d(i,5). #show r/2. #show t/2. #show a/1. #show b/1. #show c/1. #show d/1."
        ),
        "a(i) a(j) b(i) b(k) c(i) d(i) d(j) r(i,j) r(i,k) r(j,k) t(i,k) t(k,i)"
    );
}

#[test]
fn the_restrictions_of_owl_dl_do_not_apply() {
    let axioms = "TransitiveObjectProperty(:r) SubClassOf(ObjectMinCardinality(2 :r) :A)";
    assert_eq!(model(axioms, "r(i,j). r(j,k). #show a/1."), "a(i)");
}

#[test]
fn equality_is_a_congruence_that_leaves_values_alone() {
    let axioms = r#"HasKey(:Person () (:code)) DataPropertyAssertion(:nick :x "Bob")
        ClassAssertion(:Person :Bob) ClassAssertion(:Person :Rob)"#;
    let rules =
        r#"code("Bob",1). code("Rob",1). owes(x,"Bob",5). called(N) :- nick(x,N). #show owes/3. #show called/1."#;
    assert_eq!(model(axioms, rules), r#"called("Bob") owes(x,"Bob",5) owes(x,"Rob",5)"#);
    assert_eq!(model("SameIndividual(:i :j)", "p(i)."), "p(i) p(j) sameAs(i,j) sameAs(j,i)");
}

#[test]
fn equality_is_reflexive_and_costs_nothing_where_it_is_not_derived() {
    assert_eq!(model("", "n(i;1). p(X,Y) :- n(X), n(Y), not sameAs(X,Y). #show p/2."), "p(1,i) p(i,1)");
    let printed =
        folder("SubClassOf(ObjectMinCardinality(2 :r) :A)", "r(i,j).").run(&["solve", "p.lp", "--print-program"]);
    assert!(printed.status == 0 && !printed.stdout.contains("sameAs"), "{}", printed.stdout);
}

#[test]
fn counting_does_not_try_all_tuples() {
    let axioms = "SubClassOf(ObjectMinCardinality(30 :r) :A) FunctionalObjectProperty(:s)";
    assert_eq!(model(axioms, "r(i,1..31). r(j,2..31). s(k,2..3). #show a/1."), "a(i)");
}

#[test]
fn facets_test_written_and_computed_values() {
    let axioms = r#"SubClassOf(DataSomeValuesFrom(:d DatatypeRestriction(xsd:decimal xsd:minExclusive "1.5"^^xsd:decimal)) :A)
        SubClassOf(DataSomeValuesFrom(:d DatatypeRestriction(xsd:string xsd:pattern "a.*")) :B)
        SubClassOf(DataSomeValuesFrom(:d DataComplementOf(xsd:byte)) :C) SubClassOf(DataHasValue(:d "1.5"^^xsd:decimal) :E)
        DataPropertyAssertion(:d :i "1.75"^^xsd:decimal) DataPropertyAssertion(:d :j "ab")"#;
    let rules = r#"d(k,1). d(l,2*64). d(m,"b"). d(n,literal("1.50","xsd:decimal")). d(o,-128). #show a/1. #show b/1. #show c/1. #show e/1."#;
    assert_eq!(model(axioms, rules), "a(i) a(l) b(j) c(i) c(j) c(l) c(m) c(n) e(n)");
}

#[test]
fn a_datatype_on_the_right_is_derived() {
    let axioms = r#"DatatypeDefinition(:Small DatatypeRestriction(xsd:integer xsd:maxInclusive "9"^^xsd:integer))
        DataPropertyRange(:d :Small) SubClassOf(DataSomeValuesFrom(:e :Small) :A)"#;
    assert_eq!(model(axioms, "d(i,20). e(j,20). e(k,21). e(l,3). #show a/1."), "a(j) a(l)");
}

#[test]
fn individuals_come_back_as_the_program_spells_them() {
    let axioms = "ClassAssertion(:A :i) ClassAssertion(:A :J) ClassAssertion(:A :n) ClassAssertion(:has-part :i)";
    assert_eq!(
        model(axioms, r#"#const n=1. b("i"). c(X) :- a(X), b(X)."#),
        r#"a("J") a("i") a("n") b("i") c("i") has_part("i")"#
    );
    let twice = run(axioms, r#"b(i). c(":i"). d(X) :- a(X), b(X), c(X). #show d/1."#, &[]);
    assert!(twice.answer_sets() == ["d(i)"] && twice.stderr.contains("two spellings"), "{}", twice.stderr);
    let iris = run(axioms, "b(i). d(X) :- a(X), b(X). #show d/1.", &["--iris"]);
    assert_eq!(iris.answer_sets(), [r#"d("<http://example.org/o#i>")"#]);
}

#[test]
fn names_from_two_namespaces_stay_apart() {
    let axioms = "ClassAssertion(:A :i) ClassAssertion(<http://example.org/p#A> :j)";
    assert_eq!(model(axioms, "#prefix p: <http://example.org/p#>."), "a(i) p_A(j)");
    run(axioms, "", &[]).assert_refused(&["a/1", "http://example.org/p#A", "#prefix"]);
}

#[test]
fn an_axiom_outside_the_grammar_is_shown() {
    for (axiom, part) in [
        ("SubClassOf(:A ObjectIntersectionOf(:B ObjectSomeValuesFrom(:r :C)))", "`r some C` on the right"),
        ("SubClassOf(ObjectIntersectionOf(:A ObjectAllValuesFrom(:r :C)) :B)", "`r only C` on the left"),
        ("SubClassOf(ObjectUnionOf(:A ObjectComplementOf(:C)) :B)", "`not C` on the left"),
        ("SubClassOf(ObjectIntersectionOf(:A ObjectComplementOf(ObjectUnionOf(:B :C))) :B)", "`not (B or C)`"),
        ("SubClassOf(owl:Thing :A)", "`Thing` on the left"),
        ("SubClassOf(:A owl:Nothing)", "`Nothing` on the right"),
        ("SubClassOf(:A ObjectMaxCardinality(2 :r))", "r max 2"),
        ("EquivalentClasses(:A ObjectUnionOf(:B :C))", "`B or C` on the right"),
        ("ClassAssertion(ObjectComplementOf(:A) :i)", "`not A` on the right"),
        ("DisjointClasses(:A :B)", "forbid"),
        ("FunctionalDataProperty(:d)", "forbid"),
        ("ReflexiveObjectProperty(:r)", "reflexive"),
    ] {
        run(axiom, "", &[]).assert_refused(&["o.ofn:3", part]);
        let lenient = run(&format!("{axiom} ClassAssertion(:A :j)"), "", &["--ignore-unsupported"]);
        assert!(lenient.answer_sets() == ["a(j)"] && lenient.stderr.contains("ignored 1"), "{}", lenient.stderr);
    }
}

#[test]
fn a_cycle_through_axioms_is_named() {
    let axioms = "SubClassOf(ObjectIntersectionOf(:P ObjectUnionOf(:Q ObjectComplementOf(:A))) :B)";
    run(axioms, "a(X) :- b(X).", &["--semantics", "standard"]).assert_refused(&[
        "b/1 -> not a/1 -> b/1",
        "o.ofn:3",
        "p.lp:2",
    ]);
}
