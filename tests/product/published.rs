//! Ontologies as they are published: what is set aside stops a run only where it could matter.

use serde_json::json;

use crate::support::{Folder, Run};

const HUB: &str =
    ":r a owl:TransitiveProperty . :Hub owl:equivalentClass [ owl:onProperty :r ; owl:minCardinality 2 ] .
    :b owl:differentFrom :c . :p a :Person .";
const SHAPES: &str = ":shape a owl:DatatypeProperty, owl:FunctionalProperty ; rdfs:domain :Place ; rdfs:range :wkt .
    :quay :shape 'POINT(1 2)'^^:wkt .";
const POINT: &str = r#"literal("POINT(1 2)","<urn:o#wkt>")"#;

fn folder(triples: &str, program: &str) -> Folder {
    Folder::with(&[("o.ttl", &format!("@prefix : <urn:o#> .\n{triples}")), ("p.lp", program)])
}

fn solve(triples: &str, program: &str, options: &[&str]) -> Run {
    folder(triples, program).run_all(&[&["solve", "p.lp", "-o", "o.ttl"], options].concat())
}

#[track_caller]
fn assert_answer(triples: &str, program: &str, atoms: &[&str]) {
    assert_eq!(solve(triples, program, &[]).answer_sets(), [atoms.join(" ")]);
}

#[test]
fn an_axiom_outside_owl_2_dl_stops_only_the_questions_that_it_touches() {
    let linked = format!("{HUB} :a :r :b . :b :r :c .");
    let apart = solve(&linked, "person(X) :- DL[Person](X).", &[]);
    assert_eq!(apart.answer_sets(), ["person(p)"]);
    assert_eq!(apart.stderr, "warning: set aside 1 item outside OWL 2 DL, which `owlingo check` lists\n");
    let question = "leaf :- not DL[Hub](a).";
    solve(&linked, question, &[]).assert_refused(&["not simple", "o.ttl:2", "could change an answer"]);
    assert_eq!(solve(&linked, question, &["--ignore-unsupported"]).answer_sets(), ["leaf"]);
    folder(&linked, question)
        .run(&["explain", "p.lp", "-o", "o.ttl", "--atom", "leaf"])
        .assert_refused(&["not simple"]);
}

#[test]
fn possible_inputs_count() {
    assert_answer(HUB, "leaf :- not DL[Hub](a).", &["leaf"]);
    assert_answer(HUB, "new(q). leaf :- not DL[Person += new; Hub](a). #show leaf/0.", &["leaf"]);
    solve(HUB, "{ link(a,b); link(b,c) }. leaf :- not DL[r += link; Hub](a).", &[]).assert_refused(&["not simple"]);
}

#[test]
fn consistency_is_part_of_every_answer() {
    let clash = ":r a owl:TransitiveProperty, owl:IrreflexiveProperty . :a :r :b . :b :r :a . :p a :Person .";
    solve(clash, "person(X) :- DL[Person](X).", &[]).assert_refused(&["not simple"]);
    let check = folder(clash, "").run(&["check", "-o", "o.ttl", "--format", "json"]);
    assert_eq!((check.status, &check.json()["Ontologies"][0]["Consistent"]), (2, &json!(null)));
}

#[test]
fn check_lists_every_item() {
    let triples: String = (0..7).map(|index| format!(":p{index} :size 'bad{index}'^^xsd:integer .\n")).collect();
    let folder = folder(&triples, "");
    let listed = folder.run(&["check", "-o", "o.ttl", "--format", "json"]).json()["Ontologies"][0]["SetAside"].clone();
    assert_eq!((listed.as_array().unwrap().len(), &listed[6]["Line"]), (7, &json!(8)));
    assert!(folder.run(&["check", "-o", "o.ttl"]).stdout.contains("Set aside      : o.ttl:8: \"bad6\""));
}

#[test]
fn a_value_that_cannot_be_read_is_never_just_missing() {
    for triple in [":a :d 'x'^^xsd:int", ":a :d :b", ":a :r 'x'", ":a :e 1 . :e rdfs:subPropertyOf :r"] {
        let triples = format!(
            ":d a owl:DatatypeProperty ; rdfs:domain :A . :e a owl:DatatypeProperty .
            :r a owl:ObjectProperty ; rdfs:domain :A . {triple} ."
        );
        assert_answer(&triples, "in(X) :- DL[A](X).", &["in(a)"]);
        solve(&triples, "has(X) :- DL[d](X,_). has(X) :- DL[r](X,_).", &[]).assert_refused(&["could change an answer"]);
    }
}

#[test]
fn a_literal_in_place_of_an_individual_merges_its_holders_but_is_not_counted() {
    let triples = |kind| format!(":mail a owl:ObjectProperty, owl:{kind} . :a a :A ; :mail 'x', 'y' . :b :mail 'x' .");
    assert_answer(&triples("InverseFunctionalProperty"), "in(X) :- DL[A](X).", &["in(a)", "in(b)"]);
    solve(&triples("FunctionalProperty"), "in(X) :- DL[A](X).", &[]).assert_refused(&["needs an individual"]);
}

#[test]
fn a_literal_in_place_of_an_individual_may_be_the_only_value() {
    let single = ":r a owl:ObjectProperty, owl:FunctionalProperty . :a a :A ; :r 'x' . :b :r 'y' .";
    let question = "in(X) :- DL[A](X).";
    assert_answer(single, question, &["in(a)"]);
    for second in [":a :r :c .", ":a :r [] .", ":a owl:sameAs :b ."] {
        solve(&format!("{single} {second}"), question, &[]).assert_refused(&["needs an individual"]);
    }
}

#[test]
fn a_fed_value_is_not_counted_beside_an_ill_typed_one() {
    let triples = ":d a owl:DatatypeProperty, owl:FunctionalProperty . :a :d 'x'^^xsd:int .";
    assert_answer(triples, "clash :- DL[Nothing].", &[]);
    solve(triples, "new(a,5). clash :- DL[d += new; Nothing].", &[]).assert_refused(&["not a valid xsd:int"]);
}

#[test]
fn a_strict_order_is_refused_only_with_a_cycle() {
    let order = ":r a owl:TransitiveProperty, owl:AsymmetricProperty . :a :r :b . :b :r :c .";
    let question = "above(X) :- DL[r](a,X).";
    assert_answer(order, question, &["above(b)", "above(c)"]);
    solve(&format!("{order} :c :r :a ."), question, &[]).assert_refused(&["not simple"]);
}

#[test]
fn a_lower_bound_on_a_transitive_property_matters_only_where_its_number_does() {
    let triples = ":r a owl:TransitiveProperty ; rdfs:range :A . :a a :A .
        :A rdfs:subClassOf [ owl:onProperty :r ; owl:minCardinality 2 ] .";
    assert_answer(triples, "in(X) :- DL[A](X). clash :- DL[A SubClassOf Nothing].", &["in(a)"]);
    let narrow = format!("{triples} :A owl:oneOf (:a) .");
    solve(&narrow, "in(X) :- DL[A](X).", &[]).assert_refused(&["not simple"]);
}

#[test]
fn a_pair_under_a_built_in_property_matters_only_where_its_axiom_would() {
    for link in [
        ":r rdfs:subPropertyOf rdf:type . :a :r :B",
        ":r owl:inverseOf rdf:type . :B :r :a",
        ":r rdfs:subPropertyOf rdfs:subClassOf . :A :r :B",
        ":r owl:equivalentProperty owl:sameAs . :a :r :b",
    ] {
        let triples = format!(":a a :A . :b a :B . :c a :C . {link} .");
        assert_answer(&triples, "in(X) :- DL[C](X).", &["in(c)"]);
        solve(&triples, "in(X) :- DL[B](X).", &[]).assert_refused(&["reserved vocabulary"]);
    }
    let typing = ":r rdfs:subPropertyOf rdf:type . :c a :C .";
    for pair in [":s rdfs:subPropertyOf :r . :a :s :C", ":r a owl:AnnotationProperty . :a :r :C"] {
        solve(&format!("{typing} {pair} ."), "in(X) :- DL[C](X).", &[]).assert_refused(&["could change an answer"]);
    }
    solve(typing, "new(a,\"C\"). in(X) :- DL[r += new; C](X).", &[]).assert_refused(&["reserved vocabulary"]);
}

#[test]
fn an_undefined_blank_node_is_not_in_the_hierarchy() {
    let question = "above(C) :- DL[direct rdfs:subClassOf](\"A\",C).";
    assert_answer(":A rdfs:subClassOf [], :B .", question, &["above(\"B\")"]);
    solve(":A rdfs:subClassOf _:x . _:x rdfs:subClassOf :B .", question, &[]).assert_refused(&["blank node"]);
}

#[test]
fn opaque_values_are_retrieved_and_fed_until_their_identity_decides() {
    assert_answer(SHAPES, "at(V) :- DL[shape](quay,V).", &[&format!("at({POINT})")]);
    let feeding = |fact: &str| format!("new({fact}). place(X) :- DL[shape += new; Place](X). #show place/1.");
    assert_answer(SHAPES, &feeding(&format!("pier,{POINT}")), &["place(pier)", "place(quay)"]);
    solve(SHAPES, &feeding(&format!("quay,{}", POINT.replace(' ', "  "))), &[]).assert_refused(&["are the same"]);
    solve(SHAPES, &feeding("pier,1"), &[]).assert_refused(&["which values it has"]);
    let twice = format!("{SHAPES} :quay :shape 'POINT(1.0 2)'^^:wkt .");
    solve(&twice, "place(X) :- DL[Place](X).", &[]).assert_refused(&["<urn:o#wkt>", "are the same", "o.ttl:"]);
}

#[test]
fn an_inverse_functional_data_property_merges_or_is_refused() {
    let badge = ":badge a owl:DatatypeProperty, owl:InverseFunctionalProperty . :ann :badge 17 . :bob :badge 18 .";
    let question = "boss(X) :- DL[Boss](X).";
    assert_answer(&format!("{badge} [ a :Boss ; :badge 17 ] ."), question, &["boss(ann)"]);
    let some = |restriction| {
        format!(
            "{badge} :bob a [ owl:onProperty :r ; owl:someValuesFrom :Boss ] . :Boss rdfs:subClassOf [ owl:onProperty :badge ; {restriction} ] ."
        )
    };
    assert_answer(&some("owl:cardinality 1"), question, &[]);
    solve(&some("owl:hasValue 17"), question, &[]).assert_refused(&["inverse functional"]);
}

#[test]
fn a_class_is_an_individual_only_for_a_program_that_can_see_a_fact_about_it() {
    let triples = ":Diesel a owl:Class ; :rate 3 . :van a :Diesel .";
    assert_answer(triples, "is(X) :- DL[Thing](X).", &["is(van)"]);
    assert_answer(triples, "#role rate. rate(X,V) :- DL[rate](X,V).", &["rate(\"Diesel\",3)"]);
}

#[test]
fn one_import_can_be_left_out() {
    let triples = "<urn:o> owl:imports <urn:gone> . :a a :A .";
    solve(triples, "in(X) :- DL[A](X).", &[]).assert_refused(&["--without-import urn:gone"]);
    assert_eq!(solve(triples, "in(X) :- DL[A](X).", &["--without-import", "urn:gone"]).answer_sets(), ["in(a)"]);
}
