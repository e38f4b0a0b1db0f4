//! One content in every format and encoding, and content that is spread over files.

use std::io::Write;

use flate2::Compression;
use flate2::write::GzEncoder;

use super::*;

pub(super) const SAMPLES: [&str; 11] = [
    "zoo.ofn",
    "zoo.omn",
    "zoo.owx",
    "zoo.ttl",
    "zoo.nt",
    "zoo.rdf",
    "zoo.trig",
    "zoo.nq",
    "zoo.jsonld",
    "cell.obo",
    "cell.json",
];

pub(super) fn sample(name: &str) -> String {
    text(&format!("formats/{name}"))
}

pub(super) fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::default());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

fn latin1(text: &str) -> Vec<u8> {
    text.chars().map(|letter| u8::try_from(letter).unwrap()).collect()
}

/// The axioms, the IRIs of each kind, and the labels.
fn content(ontology: &Ontology) -> Vec<Vec<String>> {
    let names = &ontology.vocabulary;
    let kinds = [&names.classes, &names.object_properties, &names.data_properties, &names.individuals];
    let iris = kinds.map(|all| all.iter().filter(|iri| !iri.starts_with("_:")).map(str::to_owned).sorted().collect());
    let labels = ontology.labels.iter().map(|label| format!("{label:?}")).sorted().collect();
    iris.into_iter().chain([axioms(ontology), labels]).collect()
}

#[test]
fn every_format_gives_the_same_ontology() {
    assert_eq!(axioms(&load(sample("zoo.ofn")).unwrap()), sample("zoo.txt").lines().collect_vec());
    for name in SAMPLES.into_iter().filter(|name| *name != "cell.json") {
        let ontology = load(sample(name)).unwrap();
        let twin = load(sample(&format!("{}.ofn", name.split('.').next().unwrap()))).unwrap();
        assert_eq!(content(&ontology), content(&twin), "{name}");
        assert_eq!(ontology.warnings, [], "{name}");
    }
}

#[test]
fn encodings_marks_and_line_ends_change_nothing() {
    for name in SAMPLES {
        let clean = sample(name);
        let expected = load(&clean).unwrap();
        let mut variants = vec![gzip(clean.as_bytes())];
        if clean.starts_with("<?xml") {
            variants.push(latin1(&clean.replacen("?>", " encoding='ISO-8859-1'?>", 1)));
            variants.push(clean.replacen("?>", " encoding=\"UTF-16\"?>", 1).into());
        }
        for (mark, line_end) in ["", "\u{feff}"].into_iter().cartesian_product(["\n", "\r\n", "\r"]) {
            let text = format!("{mark}{}", clean.replace('\n', line_end));
            variants.push(text.encode_utf16().flat_map(u16::to_le_bytes).collect());
            variants.push(text.encode_utf16().flat_map(u16::to_be_bytes).collect());
            variants.push(text.into());
        }
        for variant in variants {
            let ontology = load(variant).unwrap();
            assert_eq!((content(&ontology), &ontology.axioms), (content(&expected), &expected.axioms), "{name}");
        }
    }
}

#[test]
fn a_legacy_byte_is_harmless_only_where_it_has_no_meaning() {
    let harmless = load(latin1(&turtle("# café\n:a a :B ; rdfs:comment \"café\" ."))).unwrap();
    assert_eq!(axioms(&harmless), ["a Type B"]);
    for content in [turtle("\n:café a :B ."), turtle("\n:a :p \"café\" ."), functional("\nDeclaration(Class(:Café))")]
    {
        let message = error(load(latin1(&content)));
        assert!(message.contains("not valid in the file's encoding") && message.contains("file:2"), "{message}");
    }
}

#[test]
fn axioms_know_their_lines() {
    for (name, mark) in [
        ("zoo.ofn", "ObjectPropertyRange("),
        ("zoo.omn", "Range: Food"),
        ("zoo.owx", "<ObjectPropertyRange>"),
        ("zoo.ttl", "rdfs:range :Food"),
        ("zoo.rdf", "<rdfs:range rdf:resource=\"#Food\""),
        ("cell.obo", "domain:"),
    ] {
        let ontology = load(sample(name)).unwrap();
        let wanted = |shown: &str| ["eats Range Food", "has_part Domain C_0"].contains(&shown);
        let found =
            ontology.axioms.iter().find(|axiom| wanted(&render::statement(&ontology.vocabulary, &axiom.statement)));
        let line = sample(name).lines().position(|line| line.contains(mark)).unwrap() + 1;
        assert_eq!(ontology.vocabulary.place(found.unwrap().source).to_string(), format!("file:{line}"), "{name}");
    }
}

#[test]
fn files_inform_each_other_in_any_order() {
    let files = [
        (
            "a",
            functional(
                "Declaration(DataProperty(:age)) Declaration(AnnotationProperty(:note)) DataPropertyRange(:age :small)",
            ),
        ),
        ("b", turtle(":x :note :y ; :size 3 . :age a owl:FunctionalProperty . :knows a owl:FunctionalProperty .")),
        (
            "c",
            "Class: A SubClassOf: age min 1, size max 1, knows max 1 Datatype: small EquivalentTo: integer[< 9]".into(),
        ),
    ];
    for order in files.into_iter().permutations(3) {
        let ontology = load_some(&order, 3, false).unwrap();
        let expected = [
            "A SubClassOf age min 1 rdfs:Literal",
            "A SubClassOf knows max 1 Thing",
            "A SubClassOf size max 1 rdfs:Literal",
            "Functional: age",
            "Functional: knows",
            "age Range xsd:integer[< 9]",
            "x size 3",
        ];
        assert_eq!(axioms(&ontology), expected);
        assert_eq!(ontology.vocabulary.data_properties.len(), 2 + 2);
    }
}

#[test]
fn blank_nodes_belong_to_their_file() {
    let ontology = load_some(&[("a", turtle("_:x a :A .")), ("b", turtle("_:x a :B ."))], 2, false).unwrap();
    assert_eq!(ontology.vocabulary.individuals.len(), 2);
}

#[test]
fn loose_rdf_is_read_for_what_it_says() {
    let cases: [(&str, &[&str]); 7] = [
        (
            ":p a rdf:Property ; rdfs:domain :A ; rdfs:range rdfs:Resource ;
                rdfs:subPropertyOf :q, rdfs:label . :a :p 1 .",
            &["a p 1", "p Domain A", "p SubPropertyOf q"],
        ),
        ("<> a owl:Ontology ; :by [ :born \"May\"^^xsd:date ] . :A a rdfs:Class ; :see ( 1 2 ) .", &[]),
        (":A a owl:Class, :Species ; :status :safe .", &["A Type Species", "A status safe"]),
        (
            ":R owl:onProperty :p ; owl:hasValue :a ; owl:complementOf :B .",
            &["R EquivalentTo not B", "R EquivalentTo p value a"],
        ),
        ("[] owl:unionOf ( :A :B ) . :C owl:unionOf () .", &["C EquivalentTo Nothing"]),
        (
            "[] a owl:Axiom ; owl:annotatedSource :A ; owl:annotatedProperty rdfs:subClassOf ;
                owl:annotatedTarget :B .",
            &["A SubClassOf B"],
        ),
        (
            ":A owl:oneOf [ rdf:first :a ; rdf:rest rdf:Nil ] . :a :p \"1\"^^<xsd:int> .",
            &["A EquivalentTo {a}", "a p 1"],
        ),
    ];
    for (triples, expected) in cases {
        assert_eq!(axioms(&load(turtle(triples)).unwrap()), expected, "{triples}");
    }
}

#[test]
fn owl_xml_joins_a_base_to_what_was_cut_off_it() {
    for (base, name, iri) in
        [("x:o#", "A", "x:o#A"), ("http://e/o", "/A", "http://e/o/A"), ("http://e/o", "A", "http://e/A")]
    {
        let xml =
            format!("<Ontology xmlns='' xml:base='{base}'><Declaration><Class IRI='{name}'/></Declaration></Ontology>");
        assert_eq!(load(xml).unwrap().vocabulary.classes.get(2), iri);
    }
}

#[test]
fn the_logic_is_named() {
    for (axioms, logic) in [
        ("SubClassOf(:A :B)", "ALC"),
        ("TransitiveObjectProperty(:r) SubObjectPropertyOf(:s :r) InverseFunctionalObjectProperty(:s)", "SHIF"),
        ("SubClassOf(ObjectOneOf(:a) DataMaxCardinality(2 :d))", "ALCON(D)"),
        ("SubClassOf(ObjectHasSelf(:r) ObjectMinCardinality(2 :r :A))", "SRQ"),
    ] {
        assert_eq!(load(functional(axioms)).unwrap().logic(), logic);
    }
}
