//! What is kept of input outside OWL 2 DL, and what is said of the rest.

use super::*;
use crate::aside::Effect;
use crate::axiom::Statement;
use crate::names::Names;

/// The kept axioms, then each effect of what is set aside.
fn divided(content: &str) -> String {
    let ontology = load(content).unwrap();
    let show = |all: &[Statement]| all.iter().map(|one| render::statement(&ontology.vocabulary, one)).join(", ");
    let effects = ontology.set_aside.iter().map(|item| {
        let mut effects = item.effects.iter().map(|effect| match effect {
            Effect::None => String::new(),
            Effect::Bounded { bound, .. } => format!("at most {}", show(bound)),
            Effect::Hidden { .. } => "a hidden value".to_owned(),
        });
        format!("[{}]", effects.join("; "))
    });
    axioms(&ontology).into_iter().chain(effects).join(" | ")
}

fn assert_divided(cases: &[(&str, &str)]) {
    for (triples, expected) in cases {
        let kinds = ":r a owl:ObjectProperty . :d a owl:DatatypeProperty .";
        assert_eq!(divided(&turtle(&format!("{kinds} {triples} ."))), *expected, "{triples}");
    }
}

#[test]
fn some_input_outside_owl_2_dl_is_read_outright() {
    assert_divided(&[
        (":r rdfs:range rdfs:Class . :M rdfs:subClassOf rdf:Property", "M SubClassOf Property | r Range Class"),
        (
            ":M rdfs:subClassOf owl:SymmetricProperty . :r a :M",
            "M SubClassOf SymmetricProperty | Symmetric: r | r Type M",
        ),
        (":a :r (:b)", "a r _"),
        (":r rdfs:subPropertyOf owl:differentFrom", "Irreflexive: r"),
        (":d rdfs:range :T . :a :d 'x'^^:T", "a d \"x\"^^<http://example.org/o#T> | d Range <http://example.org/o#T>"),
        (
            ":r a owl:TransitiveProperty . :a a [ owl:onProperty :r ; owl:minCardinality 1 ]",
            "Transitive: r | a Type r min 1 Thing",
        ),
        ("[ owl:cardinality 1 ] . [ owl:onProperty :r ]", ""),
        (":S a <http://www.w3.org/ns/shacl#NodeShape> ; :in (1 2) ; :path [ :inverse :r ]", ""),
        ("rdf:type rdfs:range rdfs:Class . rdfs:subClassOf a owl:TransitiveProperty", ""),
    ]);
}

#[test]
fn each_list_of_members_is_an_axiom() {
    assert_eq!(read(turtle("[] a owl:AllDisjointClasses ; owl:members (:A :B), (:B :C) .")).len(), 2);
}

#[test]
fn the_range_of_an_annotation_property_does_not_bind_another_files_data_property() {
    let data = turtle(":d a owl:DatatypeProperty . :a :d 1 .");
    let with = |kinds| {
        let range = turtle(&format!(":d a {kinds} ; rdfs:range xsd:string ."));
        axioms(&load_some(&[("data", &data), ("range", &range)], 2, false).unwrap())
    };
    assert_eq!(with("owl:AnnotationProperty"), ["a d 1"]);
    assert_eq!(with("owl:AnnotationProperty, owl:DatatypeProperty"), ["a d 1", "d Range xsd:string"]);
}

#[test]
fn an_inverse_functional_data_property_also_merges_blank_nodes() {
    let found =
        read(turtle(":d a owl:DatatypeProperty, owl:InverseFunctionalProperty . :a :d 1 . [] :d 1 . [] :d 2 ."));
    assert_eq!(found.iter().filter(|axiom| axiom.contains("Same") || axiom.contains("HasKey")).count(), 2, "{found:?}");
}

#[test]
fn what_an_item_surely_says_is_kept() {
    assert_divided(&[
        (":a :d 'x'^^xsd:int", "a Type d some xsd:int | [a hidden value]"),
        (":a :d :b", "a Type d some rdfs:Literal | [a hidden value]"),
        (":a :r 'x'", "a r _ | [a hidden value]"),
        (":d rdfs:subPropertyOf :r", "d some rdfs:Literal SubClassOf r some Thing | [a hidden value]"),
        (":r rdfs:range xsd:string", "r Range string | []"),
        (":d rdfs:range :C . :a a [ owl:onProperty :d ; owl:hasValue 'x' ]", "a Type d value \"x\" | []"),
        (":d rdfs:range :C . :a :d 'x'", "a d \"x\" | []"),
        (":d rdfs:range :C . :C a owl:Class", "[]"),
        (":d rdfs:range xsd:anySimpleType", "[]"),
        (
            ":A owl:equivalentClass [ owl:intersectionOf (:B [ owl:onProperty :r ; owl:hasSelf false ]) ]",
            "A SubClassOf B | [at most A SubClassOf Nothing; at most B SubClassOf A]",
        ),
        (
            ":r a owl:TransitiveProperty . :a a [ owl:onProperty :r ; owl:cardinality 2 ]",
            "Transitive: r | a Type r some Thing | [at most a Type r exactly 2 Thing]",
        ),
    ]);
}

#[test]
fn a_guess_is_only_a_bound() {
    assert_divided(&[
        (":A owl:subClassOf :B", "[at most A SubClassOf B]"),
        (":A rdfs:subclassOf :B", "[at most A SubClassOf B]"),
        (":A a owl:Class ; rdfs:description 'x'", "[]"),
        (":a a [ owl:onProperty :r ; owl:someValueFrom :B ]", "[at most a Type r some B]"),
        (":a a [ owl:onProperty :r ; owl:someValuesFrom :B, :C ]", "[at most a Type (r some B) and (r some C)]"),
        (":r rdfs:domain (:A :B)", "[at most r Domain A and B]"),
        (":A a owl:Class ; rdfs:subClassOf 'a note'", "[]"),
        (":A owl:equivalentClass [ owl:someValuesFrom :B ]", "[]"),
        (":A rdfs:subClassOf []", "[]"),
        (":a a [ owl:onProperty :r ; owl:maxCardinality '*' ]", "[]"),
        (":a a [ owl:onProperty :r ; owl:minCardinality 2.0 ]", "[at most a Type r min 2 Thing]"),
        (":a a [ owl:unionOf :B, :C ]", "[at most a Type B and C]"),
        (":a a [ owl:onProperty rdf:type ; owl:hasValue :B ]", "[at most a Type B]"),
        (":a :r :B . :r rdfs:subPropertyOf rdf:type", "a r B | [at most a Type B]"),
        ("rdf:type rdfs:domain [ owl:intersectionOf (:A []) ]", "[at most Thing SubClassOf A]"),
        (
            ":a a [ owl:onProperty rdfs:label ; owl:maxCardinality 0 ] ; rdfs:label 'x'",
            "[at most a Type label max 0 rdfs:Literal] | [at most a label \"x\"]",
        ),
    ]);
}

#[test]
fn a_rule_with_an_unknown_built_in_may_always_apply_and_a_query_never_does() {
    let rule = |body: &str, head: &str| {
        divided(&functional(&format!("DLSafeRule(Body(ClassAtom(:A Variable(:x)) {body}) Head({head}))")))
    };
    let bound = rule("BuiltInAtom(:lucky Variable(:x))", "ClassAtom(:B Variable(:x))");
    assert!(bound.starts_with("[at most") && bound.contains("B(?x)"), "{bound}");
    let select = "BuiltInAtom(<http://sqwrl.stanford.edu/ontologies/built-ins/3.4/sqwrl.owl#select> Variable(:x))";
    assert_eq!(rule("", select), "");
}

#[test]
fn a_triple_about_a_class_is_an_assertion_for_a_program_that_names_its_property() {
    let with = |expression| {
        let mut ontology = load(turtle(":C a owl:Class ; :tax :high ; :rate 3 . :a :tax :low .")).unwrap();
        let seen = Names::new(&ontology).remarks_seen_by([expression].into_iter());
        if let Some(seen) = seen {
            ontology.assert_remarks(&seen, &Cancel::default()).unwrap();
        }
        axioms(&ontology)
    };
    assert_eq!(with("Thing"), ["a tax low"]);
    assert_eq!(with("C and inverse tax some Thing"), ["C tax high", "a tax low"]);
    for spelling in ["rate", ":rate", "<http://example.org/o#rate>"] {
        assert_eq!(with(spelling), ["C rate 3", "a tax low"]);
    }
}
