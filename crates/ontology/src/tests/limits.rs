//! The stated limits, and size below them.

use super::*;
use crate::TOO_DEEP;
use crate::axiom::Statement;

fn rdf_xml(doctype: &str, body: &str) -> String {
    let namespaces = "xmlns:r='http://www.w3.org/1999/02/22-rdf-syntax-ns#' xmlns='http://www.w3.org/2002/07/owl#'";
    format!("{doctype}<r:RDF {namespaces}>{body}</r:RDF>")
}

/// One axiom with an expression of this depth, in every way to write one.
fn nested(depth: usize) -> Vec<String> {
    let nest =
        |open: &str, core: &str, close: &str| [open.repeat(depth), core.to_owned(), close.repeat(depth)].concat();
    let links = (1..depth).map(|level| format!("_:n{level} owl:complementOf _:n{} .\n", level + 1)).join("");
    let (owl_xml, rdf) = (
        nest("<ObjectComplementOf>", "<Class IRI='B'/>", "</ObjectComplementOf>"),
        nest("<Class><complementOf>", "<Class r:about='B'/>", "</complementOf></Class>"),
    );
    vec![
        functional(&format!("SubClassOf(:A {})", nest("ObjectComplementOf(", ":B", ")"))),
        format!("Class: A SubClassOf: {}", nest("not ", "B", "")),
        format!("Class: A SubClassOf: {}", nest("r some (", "B", ")")),
        format!("DataProperty: d Range: {}", nest("not ", "integer", "")),
        turtle(&format!(":A rdfs:subClassOf {} .", nest("[ owl:unionOf ( :C ", ":B", ") ]"))),
        turtle(&format!(":A rdfs:subClassOf _:n1 . {links} _:n{depth} owl:complementOf :B .")),
        format!("<Ontology><SubClassOf><Class IRI='A'/>{owl_xml}</SubClassOf></Ontology>"),
        rdf_xml("", &format!("<Class r:about='A'><equivalentClass>{rdf}</equivalentClass></Class>")),
    ]
}

#[test]
fn nesting_ends_at_a_thousand() {
    on_large_stack(|| {
        for content in nested(1000) {
            assert_eq!(load(content).unwrap().axioms.len(), 1);
        }
        for content in nested(1001).into_iter().chain(nested(20_000)) {
            assert!(error(load(content)).starts_with(TOO_DEEP));
        }
    });
}

#[test]
fn a_long_list_is_not_nesting() {
    let members = (0..10_000).map(|number| format!(":i{number}")).join(" ");
    for content in [
        functional(&format!("DifferentIndividuals({members})")),
        turtle(&format!("[] a owl:AllDifferent ; owl:members ( {members} ) .")),
        format!("DifferentIndividuals: {}", members.replace(' ', ", ")),
    ] {
        let ontology = load(content).unwrap();
        assert!(matches!(&ontology.axioms[0].statement, Statement::DifferentIndividuals(all) if all.len() == 10_000));
    }
}

#[test]
fn small_files_cannot_describe_huge_ontologies() {
    on_large_stack(|| {
        let doubling = |line: fn(usize, usize) -> String| (0..60).map(|level| line(level, level + 1)).join("\n");
        let entities = doubling(|this, next| format!("<!ENTITY e{this} '&e{next};&e{next};'>"));
        for last in ["ha", ""] {
            let laughs =
                rdf_xml(&format!("<!DOCTYPE r:RDF [{entities}<!ENTITY e60 '{last}'>]>"), "<Class r:about='&e0;'/>");
            assert!(error(load(laughs)).contains("XML entities expand past"));
        }
        let nodes = doubling(|this, next| format!("_:n{this} owl:unionOf ( _:n{next} _:n{next} ) ."));
        let shared = turtle(&format!(":a a _:n0 . {nodes} _:n60 owl:complementOf :A ."));
        assert!(error(load(shared)).contains("shared blank nodes"));
        let definitions = doubling(|this, next| format!("DatatypeDefinition(:d{this} DataUnionOf(:d{next} :d{next}))"));
        assert!(
            error(load(functional(&format!("{definitions} DatatypeDefinition(:d60 xsd:int)")))).contains("expands to")
        );
        assert!(error(load(formats::gzip(&[b' '; 1 << 20]).repeat(60))).contains("expands past"));
    });
}
