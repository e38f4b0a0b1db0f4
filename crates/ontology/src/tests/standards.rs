//! The finer points of XML, XML catalogs and OBO 1.4.

use super::untidy::rdf_xml;
use super::*;
use crate::iri::RDF;
use crate::names::Names;

/// The file that the catalog `d/catalog-v001.xml` leads to, for the import `http://e.org/v/part`.
fn imported(root: &str, entries: &str) -> Result<Ontology> {
    let part = || "Ontology(<http://e.org/v/part>)".to_owned();
    let files = [
        ("d/a", "Ontology(Import(<http://e.org/v/part>))".to_owned()),
        ("d/catalog-v001.xml", format!("<catalog {root}>{entries}</catalog>")),
        ("d/lib/next.xml", "<catalog><uri name='http://e.org/v/part' uri='part'/></catalog>".to_owned()),
        ("d/lib/part", part()),
        ("d/old.ofn", part()),
    ];
    load_some(&files, 1, false)
}

#[test]
fn every_kind_of_catalog_entry_is_followed() {
    for (root, entries) in [
        ("xml:base='lib/'", "<uri name='http://e.org/v/part' uri='part'/>"),
        ("", "<uri xml:base='lib/x' name='http://e.org/v/part' uri='part'/>"),
        ("xml:base='l'", "<group xml:base='lib/'><nextCatalog catalog='next.xml'/></group>"),
        ("", "<uriSuffix uriSuffix='part' uri='old.ofn'/><uriSuffix uriSuffix='/v/part' uri='lib/part'/>"),
        ("", "<rewriteURI uriStartString='http://e.org/v/' rewritePrefix='lib/'/>"),
        (
            "",
            "<!-- <nextCatalog catalog='gone'/> --><delegateURI uriStartString='http://e.org/' catalog='lib/next.xml'/>",
        ),
    ] {
        assert_eq!(imported(root, entries).unwrap().vocabulary.files[1], "d/lib/part", "{entries}");
    }
}

#[test]
fn a_listed_file_that_is_missing_is_named() {
    let ontology = imported("", "<uri name='http://e.org/v/part' uri='lib/gone'/>").unwrap();
    let warning = ontology.warnings[0].to_string();
    assert!(warning.contains("d/lib/gone, is missing") && warning.contains("d/old.ofn is taken"), "{warning}");
}

#[test]
fn an_import_can_be_forgone() {
    let mut files = Files::sealed();
    files.hold("a", "Ontology(Import(<urn:one>) Import(<urn:two>))");
    files.forgo_import("urn:one");
    let load = |files: &Files| Ontology::load(&["a".into()], files, false, &Cancel::default());
    assert!(error(load(&files)).contains("--without-import urn:two"));
    files.forgo_import("<urn:two>");
    assert_eq!(load(&files).unwrap().warnings, []);
}

#[test]
fn white_space_in_an_attribute_is_a_blank_unless_it_is_a_reference() {
    let ontology = load(rdf_xml("<A r:ID='a' xmlns:o='urn:o#' o:d='1\n2\t3&#9;4'/>\n<A r:ID='b'/>")).unwrap();
    assert_eq!(axioms(&ontology)[1], "a d \"1 2 3\t4\"");
    assert_eq!(ontology.axioms[2].source.line, 3);
}

#[test]
fn a_character_reference_in_an_entity_is_replaced_first() {
    for (entity, text) in [("&#38;#60;", "<"), ("&#38;amp;", "&"), ("a&#38;b", "a&b"), ("&#x41;&#60;", "A<")] {
        let body = rdf_xml("<r:Description r:ID='a'><d>&e;</d></r:Description>");
        assert_eq!(read(format!("<!DOCTYPE r [<!ENTITY e '{entity}'>]>{body}")), [format!("a d \"{text}\"")]);
    }
}

#[test]
fn a_comment_is_part_of_an_xml_literal() {
    let found =
        read(rdf_xml("<r:Description r:ID='a'><d r:parseType='Literal'>x<!-- <y> --></d><!--z--></r:Description>"));
    assert_eq!(found, ["a d \"x<!-- <y> -->\"^^rdf:XMLLiteral"]);
}

#[test]
fn any_node_element_may_be_the_root() {
    let namespaces = format!("xmlns:r='{RDF}' xmlns:o='urn:o#' xmlns='http://www.w3.org/2002/07/owl#'");
    let ontology = load(format!("<o:A {namespaces} r:about='urn:o#a'/>")).unwrap();
    assert_eq!((axioms(&ontology), ontology.prefixes.get("o")), (vec!["a Type A".to_owned()], Some("urn:o#")));
    for name in ["", "r:ID='o'", "r:nodeID='o'"] {
        let root = format!("<Ontology {namespaces} {name}><o:has><o:A r:about='urn:o#a'/></o:has></Ontology>");
        assert_eq!(read(root), ["a Type A"], "{name}");
    }
}

#[test]
fn obo_follows_its_mapping() {
    for (stanzas, expected) in [
        ("[Term]\nid: X:1\nxref: BFO:1\nxref: Y:1", "X_1 EquivalentTo BFO_1"),
        ("[Typedef]\nid: r\nintersection_of: s\nunion_of: t", "r SubPropertyOf s | t SubPropertyOf r"),
        ("[Term]\nid: A\nrelationship: r B {cardinality=2, all_only=true}", "A SubClassOf r exactly 2 B"),
        (
            "[Typedef]\nid: r\nequivalent_to_chain: s t\n[Typedef]\nid: t\nis_transitive: true",
            "Transitive: t | r o t SubPropertyOf r | s o t SubPropertyOf r",
        ),
    ] {
        assert_eq!(read(stanzas).join(" | "), expected);
    }
}

#[test]
fn an_obo_id_with_an_underscore_has_a_hash_in_its_iri() {
    let ontology = load("[Term]\nid: X:a_b\nname: 5\" pipe ! of 6\"").unwrap();
    let names = Names::new(&ontology);
    for spelling in ["X:a_b", "X_a_b", "'5\" pipe'"] {
        let entity = names.find_among(spelling, &|_| true).unwrap().unwrap();
        assert_eq!(names.entity_iri(entity), "http://purl.obolibrary.org/obo/X_#a_b");
    }
}

#[test]
fn an_obo_file_supplies_its_version() {
    let importer = "Ontology(Import(<http://purl.obolibrary.org/obo/x/2020/x.owl>))";
    assert!(load_some(&[("a", importer), ("b", "ontology: x\ndata-version: 2020")], 2, false).is_ok());
}
