//! For each construct, what must follow and what must not.

use itertools::Itertools;

use super::tableau;
use crate::normal::Theory;
use crate::question::{Goal, Predicate, QueryId, Questions, Tuple, World};
use crate::shorthand::load;
use owlingo_base::error::{Cancel, Result};
use owlingo_ontology::axiom::{Concept, Statement};

const OPEN: World = World { unique_names: false, closed_domain: false, individuals: 0 };
const UNIQUE: World = World { unique_names: true, ..OPEN };

fn question(statement: Statement) -> (Predicate, Tuple) {
    match statement {
        Statement::Member(concept, member) => (Predicate::Concept(concept), Tuple::One(member)),
        Statement::Related(role, from, to) => (Predicate::Role(role), Tuple::Pair(from, to)),
        Statement::NotRelated(role, from, to) => (Predicate::NotRole(role), Tuple::Pair(from, to)),
        Statement::Valued(property, owner, value) => (Predicate::Data(property), Tuple::Valued(owner, value)),
        Statement::NotValued(property, owner, value) => (Predicate::NotData(property), Tuple::Valued(owner, value)),
        Statement::SameIndividuals(pair) => (Predicate::Same, Tuple::Pair(pair[0], pair[1])),
        Statement::DifferentIndividuals(pair) => (Predicate::Different, Tuple::Pair(pair[0], pair[1])),
        Statement::SubClassOf(sides) => (Predicate::Inclusion(sides[0].clone(), sides[1].clone()), Tuple::Empty),
        other => panic!("{other:?} cannot be asked"),
    }
}

/// Whether the axioms are consistent, and which claims they entail.
fn verdicts(world: World, axioms: &str, claims: &[&str]) -> Result<(bool, Vec<bool>)> {
    let mut ontology = load(&format!("{axioms}\n{}", claims.join("\n")));
    let asked = ontology.axioms.split_off(ontology.axioms.len() - claims.len());
    let (queries, tuples): (Vec<_>, Vec<_>) = asked.into_iter().map(|axiom| question(axiom.statement)).unzip();
    let questions = [Questions { inputs: Vec::new(), queries }];
    let theory = Theory::new(&ontology.vocabulary, &ontology.axioms, world, &questions, &Cancel::default())?;
    let mut reasoner = tableau(&theory.into(), 0..claims.len());
    let is_consistent = reasoner.clash()?.is_none();
    let goals = tuples.into_iter().enumerate().map(|(id, tuple)| Goal::Holds(QueryId::new(id), tuple));
    Ok((is_consistent, goals.map(|goal| reasoner.entails(&goal).map(|reason| reason.is_some())).try_collect()?))
}

#[track_caller]
fn check(world: World, axioms: &str, entailed: &[&str], not_entailed: &[&str]) {
    let claims = [entailed, not_entailed].concat();
    let (is_consistent, verdicts) = verdicts(world, axioms, &claims).unwrap();
    assert!(is_consistent);
    for (position, verdict) in verdicts.into_iter().enumerate() {
        assert_eq!(verdict, position < entailed.len(), "{}", claims[position]);
    }
}

fn is_consistent(world: World, axioms: &str) -> bool {
    verdicts(world, axioms, &[]).unwrap().0
}

#[test]
fn reasons_by_cases() {
    let axioms = "SubClassOf(:Referee Or(:Senior :Junior)) SubClassOf(Some(:by :Senior) :Covered)
        SubClassOf(Min(2 :by :Junior) :Covered) Is(:Referee :x) Is(:Referee :y) Has(:by :p :x) Has(:by :p :y) Has(:by :q :x)";
    check(UNIQUE, axioms, &["Is(:Covered :p)"], &["Is(:Covered :q)", "Is(:Senior :x)", "Is(Not(:Senior) :x)"]);
    check(OPEN, axioms, &["Is(Or(:Senior :Junior) :x)"], &["Is(:Covered :p)"]);
}

#[test]
fn definitions_work_both_ways() {
    let axioms = "EquivalentClasses(:Vegan Only(:eats :Plant)) EquivalentClasses(:Cook And(:Person Some(:makes :Dish)))
        EquivalentClasses(:Loop Some(:next :Loop)) SubClassOf(:Cook :Busy) Is(Only(:eats owl:Nothing) :a)
        Is(:Vegan :b) Has(:eats :b :c) Is(:Person :d) Has(:makes :d :e) Is(:Dish :e) Is(:Cook :f) Has(:next :g :g)";
    let entailed = ["Is(:Vegan :a)", "Is(:Plant :c)", "Is(:Busy :d)", "Is(Some(:makes :Dish) :f)", "Is(:Busy :f)"];
    check(OPEN, axioms, &entailed, &["Is(:Vegan :c)", "Is(:Cook :e)", "Is(:Loop :g)"]);
}

#[test]
fn a_model_may_have_to_be_infinite() {
    let axioms = "SubClassOf(owl:Thing Some(:next owl:Thing)) InverseFunctionalObjectProperty(:next)
        Is(Only(Inverse(:next) owl:Nothing) :zero)";
    check(OPEN, axioms, &["Is(Only(:next Not(OneOf(:zero))) :zero)"], &["Is(Some(:next :A) :zero)"]);
    assert!(!is_consistent(World { closed_domain: true, ..OPEN }, axioms));
}

#[test]
fn blocking_looks_at_parents_that_can_be_counted() {
    // The second node looks like the first, but only its own parent is a D.
    let axioms = "SubObjectPropertyOf(:f :r) TransitiveObjectProperty(:r) FunctionalObjectProperty(Inverse(:f))
        SubClassOf(:D And(:C Some(Inverse(:f) Not(:C))))";
    let root = "Is(And(Not(:C) Some(:f :D) Only(:r Some(:f :D))) :a)";
    assert!(is_consistent(OPEN, &format!("{axioms} Is(And(Not(:C) Some(:f :D)) :a)")));
    assert!(!is_consistent(OPEN, &format!("{axioms} {root}")));
}

#[test]
fn a_nominal_counts_what_blocking_would_repeat() {
    let chain = |most| {
        format!(
            "Is(:A :a) SubClassOf(:A And(Some(:next :A) Value(:sees :o))) Is(Max({most} Inverse(:sees)) :o)
            InverseFunctionalObjectProperty(:next) IrreflexiveObjectProperty(:next) AsymmetricObjectProperty(:next)"
        )
    };
    assert!(!is_consistent(OPEN, &chain(2)));
    assert!(is_consistent(OPEN, &chain(3)));
    assert!(!is_consistent(OPEN, &format!("{} Is(Only(Inverse(:next) owl:Nothing) :a)", chain(4))));
}

#[test]
fn merging_a_child_into_an_ancestor_ends() {
    let axioms =
        "Has(:r :a :b) Has(:r :b :a) Has(:r :a :a) Is(And(Some(:r :A) Max(1 :r)) :a) SubClassOf(:A Some(:r :A))";
    check(OPEN, axioms, &["SameIndividual(:a :b)", "Is(:A :b)", "Is(ObjectHasSelf(:r) :b)"], &["Is(:B :a)"]);
    assert!(!is_consistent(UNIQUE, axioms));
}

#[test]
fn chains_work_with_inverses_and_through_anonymous_elements() {
    let axioms = "SubObjectPropertyOf(ObjectPropertyChain(:parent Inverse(:parent)) :sibling)
        SubObjectPropertyOf(ObjectPropertyChain(:site :part) :site) TransitiveObjectProperty(:part)
        Is(Some(:parent owl:Thing) :a) Has(:site :a :b) Is(Some(:part Value(:part :c)) :b)
        NegativeObjectPropertyAssertion(:site :a :d)";
    let entailed =
        ["Has(:sibling :a :a)", "Has(:site :a :c)", "Has(:part :b :c)", "NegativeObjectPropertyAssertion(:part :c :d)"];
    check(
        OPEN,
        axioms,
        &entailed,
        &["Has(:sibling :b :b)", "Has(:part :a :c)", "NegativeObjectPropertyAssertion(:part :d :c)"],
    );
}

#[test]
fn the_top_property_reaches_everything() {
    let axioms = "Is(Only(owl:topObjectProperty :A) :a) Is(:B :b)";
    let entailed = ["Is(:A :b)", "SubClassOf(owl:Thing :A)", "Is(Some(owl:topObjectProperty :B) :a)"];
    check(OPEN, axioms, &entailed, &["Is(:B :a)"]);
    assert!(!is_consistent(OPEN, "Is(Some(owl:bottomObjectProperty owl:Thing) :a)"));
}

#[test]
fn the_domain_is_never_empty() {
    assert!(!is_consistent(OPEN, "SubClassOf(owl:Thing Some(:r :A)) SubClassOf(:A owl:Nothing)"));
    assert!(!is_consistent(OPEN, "SubClassOf(owl:Thing OneOf(:a)) SubClassOf(owl:Thing Min(2 :r))"));
}

#[test]
fn large_cardinalities_are_counted_or_refused() {
    assert!(is_consistent(
        OPEN,
        "Is(Min(2000000000 :r :A) :a) SubClassOf(:A Min(2000000000 :r :A)) Is(Only(:r :B) :a)"
    ));
    assert!(!is_consistent(OPEN, "Is(And(Min(1001 :r :A) Max(1000 :r)) :a)"));
    assert!(is_consistent(OPEN, "Is(And(Min(60 :r :A) Min(60 :r :B) Max(60 :r)) :a)"));
    assert!(!is_consistent(OPEN, "Is(And(Min(200 :r :A) Min(300 :r :B) Max(499 :r)) :a) DisjointClasses(:A :B)"));
    let team = |size| {
        format!(
            "Is(And(ObjectExactCardinality({size} :r) Min(4 :r :A) Min(5 :r :B) Min(3 :r :C)) :a) DisjointClasses(:A :B :C)"
        )
    };
    assert!(is_consistent(OPEN, &team(12)) && !is_consistent(OPEN, &team(11)));
    let range = format!("ObjectPropertyRange(:r OneOf({}))", (0..20).map(|number| format!(":i{number}")).join(" "));
    assert!(is_consistent(OPEN, &format!("{range} Is(Min(20 :r) :a)")));
    assert!(!is_consistent(OPEN, &format!("{range} Is(Min(21 :r) :a)")));
    let refusal = verdicts(OPEN, "Is(And(Min(2000000000 :r) Max(2000000001 :r)) :a)", &[]).unwrap_err();
    assert!(refusal.to_string().contains("2000000000 is too large"));
}

#[test]
fn data_values_are_counted() {
    let small =
        "DatatypeRestriction(xsd:integer xsd:minInclusive \"1\"^^xsd:integer xsd:maxInclusive \"2\"^^xsd:integer)";
    let axioms = format!(
        "DataPropertyRange(:d {small}) DataPropertyRange(:e {small}) DisjointDataProperties(:d :e)
        Is(DataMinCardinality(2 :d) :a) DataPropertyAssertion(:d :b \"1.0\"^^xsd:decimal) Is(DataMinCardinality(1 :e) :b)"
    );
    let entailed = [
        "DataPropertyAssertion(:d :a \"2\"^^xsd:byte)",
        "DataPropertyAssertion(:e :b \"2\"^^xsd:integer)",
        "Is(DataMaxCardinality(0 :e) :a)",
        "NegativeDataPropertyAssertion(:d :c \"1\")",
    ];
    check(OPEN, &axioms, &entailed, &["NegativeDataPropertyAssertion(:d :c \"1\"^^xsd:integer)"]);
    let bytes = |count| format!("Is(DataMinCardinality({count} :d) :a) DataPropertyRange(:d xsd:byte)");
    assert!(is_consistent(OPEN, &bytes(256)) && !is_consistent(OPEN, &bytes(257)));
}

#[test]
fn keys_join_named_individuals_even_on_unknown_values() {
    let people = |range, count| {
        let members = (0..count).map(|number| format!("Is(:P :p{number})")).join(" ");
        format!("HasKey(:P () (:id)) SubClassOf(:P DataSomeValuesFrom(:id {range})) {members} Is(Min(5 :r :P) :p0)")
    };
    assert!(is_consistent(UNIQUE, &people("xsd:boolean", 2)));
    assert!(!is_consistent(UNIQUE, &people("xsd:boolean", 3)));
    assert!(is_consistent(UNIQUE, &people("xsd:int", 50)));
}

#[test]
fn rules_bind_named_individuals_only() {
    let axioms = "TransitiveObjectProperty(:r) Is(Some(:r Value(:r :b)) :a) Is(Some(:r :B) :c) Is(:B :b)
        DLSafeRule(Body(ObjectPropertyAtom(:r Variable(:x) Variable(:y)) ClassAtom(:B Variable(:y))) Head(ClassAtom(:A Variable(:x))))";
    check(OPEN, axioms, &["Is(:A :a)"], &["Is(:A :c)", "Is(:A :b)"]);
}

#[test]
fn many_disjoint_classes_and_individuals_stay_apart() {
    let names = |prefix: &str| (0..2000).map(|number| format!(":{prefix}{number}")).join(" ");
    let axioms = format!(
        "DisjointClasses({}) DifferentIndividuals({1}) EquivalentClasses(:E OneOf({1})) Is(:C7 :i0) Is(:E :x)",
        names("C"),
        names("i")
    );
    let entailed = ["Is(Not(:C1999) :i0)", "Is(Not(:C8) :i0)", "DifferentIndividuals(:i3 :i1500)", "Is(:E :i9)"];
    check(OPEN, &axioms, &entailed, &["Is(Not(:C7) :i1)", "SameIndividual(:x :i0)", "DifferentIndividuals(:x :i1999)"]);
}

#[test]
fn a_restriction_that_counts_a_transitive_property_is_refused_in_a_query() {
    let mut ontology = load("TransitiveObjectProperty(:r)");
    let role = ontology.vocabulary.object_property("urn:test#r").into();
    let query = Predicate::Concept(Concept::HasSelf(role));
    let questions = [Questions { inputs: Vec::new(), queries: vec![query] }];
    let refusal =
        Theory::new(&ontology.vocabulary, &ontology.axioms, OPEN, &questions, &Cancel::default()).unwrap_err();
    assert!(refusal.to_string().contains("<urn:test#r> is used in a Self restriction"));
}
