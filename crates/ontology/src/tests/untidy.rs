//! Files as they are found in the wild: old, careless, or no ontology at all.

use super::*;
use crate::names::Names;

fn warnings(content: impl AsRef<[u8]>) -> String {
    load(content).unwrap().warnings.iter().join("\n")
}

pub(super) fn rdf_xml(body: &str) -> String {
    use crate::{iri::RDF, vocabulary::OWL};
    format!("<r:RDF xmlns='urn:o#' xml:base='urn:o' xmlns:r='{RDF}' xmlns:owl='{OWL}'>{body}</r:RDF>")
}

#[test]
fn a_namespace_that_only_looks_standard_is_pointed_out() {
    for (triple, meant) in [
        (":A <http://www.daml.org/2001/03/daml+oil#subClassOf> :B", "rdfs:subClassOf"),
        (":A a <http://www.w3.org/TR/1999/PR-rdf-schema-19990303#Class>", "rdfs:Class"),
        (":A <http://www.w3.org/2006/12/owl11#disjointUnionOf> (:B :C)", "owl:disjointUnionOf"),
        (":A <https://www.w3.org/2000/01/rdf-schema#subClassOf> :B", "rdfs:subClassOf"),
        (":A <http://www.w3.org/2002/07/owlequivalentClass> :B", "owl:equivalentClass"),
    ] {
        let message = error(load(turtle(&format!(":A a owl:Class . {triple} ."))));
        assert!(message.contains(&format!("did you mean {meant}?")), "{message}");
    }
    assert!(read(turtle(":a <https://www.w3.org/2000/01/rdf-schema#comment> 'harmless' .")).is_empty());
    assert!(warnings(functional("SubClassOf(<https://www.w3.org/2002/07/owl#Thing> :A)")).contains("owl:Thing?"));
}

#[test]
fn operands_are_sets() {
    for keyword in ["DifferentIndividuals", "DisjointClasses", "DisjointObjectProperties", "DisjointDataProperties"] {
        let with = |operands| read(functional(&format!("{keyword}({operands})")));
        assert_eq!(with(":a :b :a"), with(":a :b"));
        assert_eq!(with(":a :a"), [with(":a :b")[0].replace(" b", " a")]);
    }
}

#[test]
fn other_kinds_of_file_do_not_pass_for_empty_ontologies() {
    assert!(error(load("class: A\nIndividual: a")).contains("no other ontology format"));
    assert!(error(load("title: Minutes\nitems:\n  first: none")).contains("no other ontology format"));
    assert!(error(load("<?xml version='1.0'?><html xmlns='http://www.w3.org/1999/xhtml'/>")).contains("a web page"));
    assert!(error(load("<Fault xmlns='urn:f'><Why>Denied</Why></Fault>")).contains("without the namespace"));
    for empty in ["", "# nothing", TURTLE_PREFIXES, "Prefix: : <urn:o#>", "format-version: 1.4", &rdf_xml("")] {
        assert!(warnings(empty).contains("no axiom, declaration or ontology header"), "{empty}");
    }
    assert_eq!(warnings("Ontology()") + &warnings("Ontology:") + &warnings("ontology: o"), "");
}

#[test]
fn a_declared_property_makes_assertions_about_ontologies_and_lists() {
    let triples = ":r a owl:ObjectProperty . :o a owl:Ontology ; :r :a ; :other :b . :l a rdf:List ; :r :c .";
    assert_eq!(read(turtle(triples)), ["l r c", "o r a"]);
}

#[test]
fn a_reified_axiom_is_added_unless_it_is_a_copy() {
    let some = |class| format!("[ owl:onProperty :r ; owl:someValuesFrom [ owl:unionOf (:B {class}) ] ]");
    let with = |class| {
        let axiom = "a owl:Axiom ; owl:annotatedSource :A ; owl:annotatedProperty rdfs:subClassOf";
        read(turtle(&format!(":A rdfs:subClassOf {} . [] {axiom} ; owl:annotatedTarget {} .", some(":C"), some(class))))
    };
    assert_eq!(with(":C"), ["A SubClassOf r some (B or C)"]);
    assert_eq!(with(":D"), ["A SubClassOf r some (B or C)", "A SubClassOf r some (B or D)"]);
}

#[test]
fn common_vocabularies_are_read() {
    assert_eq!(read(turtle(":items rdfs:range rdf:List . :l a rdf:List .")), ["items Range List", "l Type List"]);
    let dated = "@prefix dc: <http://purl.org/dc/terms/> . :a dc:issued '2001-02-03'^^xsd:date ; dc:title 'T' .";
    assert_eq!(read(turtle(dated)).len(), 2);
}

#[test]
fn a_blank_node_label_may_wrap_another() {
    let ontology = load(turtle("_:id-_:b0 a :A . _:id-_:b1 a :A . _:id-_:b0 a :B .")).unwrap();
    assert_eq!((ontology.axioms.len(), ontology.vocabulary.individuals.len()), (3, 2));
}

#[test]
fn rdf_attributes_may_lack_their_namespace() {
    let body =
        "<owl:Class ID='A'><owl:unionOf parseType = 'Collection'><owl:Class about='#B'/></owl:unionOf></owl:Class>
        <B about='#b' type='urn:o#C'><r resource='#c'/></B>";
    assert_eq!(read(rdf_xml(body)), ["A EquivalentTo B", "b Type B", "b Type C", "b r c"]);
    let literal = read(rdf_xml("<B about='#b'><d parseType='Literal'><ol type='a'/></d></B>"));
    assert!(literal[1].contains(" type="), "{literal:?}");
}

#[test]
fn a_run_of_comments_keeps_the_lines() {
    let ontology = load(rdf_xml(&format!("<A r:ID='a'/>{}<A r:ID='b'/>", "<!--\n-->\n".repeat(50_000)))).unwrap();
    assert_eq!(ontology.axioms[1].source.line, 100_001);
}

#[test]
fn obo_instances_keep_their_values() {
    let content = "[Typedef]\nid: r\n[Typedef]\nid: age\nrange: xsd:integer\nis_functional: true\n[Instance]\nid: i
        property_value: r j {source=\"x\"}\nproperty_value: r k ! the \"k\"\nproperty_value: age \"3\" xsd:integer
        property_value: note \"n\" xsd:string";
    assert_eq!(read(content), ["Functional: age", "age Range xsd:integer", "i age 3", "i r j", "i r k"]);
}

#[test]
fn an_obo_term_may_have_several_stanzas() {
    let half = |class| format!("[Term]\nid: A\nintersection_of: {class}\n");
    assert_eq!(read(half("B") + &half("C")), ["A EquivalentTo B and C"]);
    assert!(warnings(half("B")).contains("only `intersection_of`"));
}

#[test]
fn an_unknown_obo_tag_gets_one_warning() {
    assert_eq!(
        warnings("[Term]\nid: A\nis-a: B\nis-a: C"),
        "OBO has no tag `is-a` in [Term], so it is ignored\n --> file:3"
    );
}

#[test]
fn an_obo_name_keeps_the_braces_that_hold_no_qualifier() {
    for (written, name) in [("2-{[a]b}c", "2-{[a]b}c"), ("a {b} {source=\"{\"} ! c", "a {b}"), ("a\\{b=c}", "a{b=c}")] {
        assert_eq!(&*load(format!("[Term]\nid: A\nname: {written}")).unwrap().labels[0].text, name);
    }
}

#[test]
fn an_obo_macro_that_is_not_expanded_gets_a_warning() {
    assert!(warnings("ontology: o\ntreat-xrefs-as-is_a: CL").contains("`treat-xrefs-as-is_a` is not expanded"));
    assert_eq!(warnings("ontology: o\ntreat-xrefs-as-equivalent: RO"), "");
}

#[test]
fn a_language_tag_with_an_underscore_spoils_no_other_triple() {
    assert_eq!(read(turtle(":a a :A ; rdfs:label 'color'@en_US .")), ["a Type A"]);
}

#[test]
fn an_obo_relation_is_known_by_its_id_and_by_its_xref() {
    let ontology = load("[Typedef]\nid: inside\nxref: RO:1").unwrap();
    let find = |name| Names::new(&ontology).find_among(name, &|_| true).unwrap().unwrap();
    assert_eq!(find("inside"), find("RO_1"));
}
