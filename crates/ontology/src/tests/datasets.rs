//! JSON-LD, TriG, N-Quads and OBO Graphs JSON.

use super::*;

const CONTEXT: &str = r#"{"@vocab": "http://example.org/o#", "o": "http://example.org/o#"}"#;

#[test]
fn graphs_are_merged_and_share_their_blank_nodes() {
    for graph in [":g {", "GRAPH :g {", "{", "[] {", "_:g {", "<urn:g>\n{"] {
        let ontology =
            load(turtle(&format!("_:x a :A . {graph} _:x :r :b }} :h {{ :A rdfs:subClassOf :B }}"))).unwrap();
        assert_eq!(axioms(&ontology), ["A SubClassOf B", "_ Type A", "_ r b"], "{graph}");
        assert_eq!(ontology.vocabulary.individuals.len(), 2);
    }
    let quads = "<urn:a> <urn:d> \"x\"@en .\n<urn:a> <urn:d> \"1\"^^<http://www.w3.org/2001/XMLSchema#int> _:g .\n";
    assert_eq!(read(quads), ["a d \"x\"@en", "a d 1"]);
    assert_eq!(load(quads).unwrap().axioms[1].source.line, 2);
}

#[test]
fn a_fault_is_named_in_the_format_of_the_file() {
    assert!(error(load(turtle(":g {\n:a :b }"))).contains("bad TriG"));
    assert!(error(load("<urn:a> <urn:r> <urn:b> <urn:g> .\n<urn:a> .")).contains("file:2"));
    assert!(error(load("<urn:a> <urn:r> <urn:b>\n<urn:a> <urn:r> <urn:b> .")).contains("expected `.`"));
    assert!(error(load("{\"@id\":\n\"a\",}")).contains("bad JSON: key must be a string\n --> file:2"));
    assert!(error(load("{\"@id\": 1}")).contains("bad JSON-LD"));
    assert!(error(load("{\"graphs\": [{\"edges\": [\n{\"sub\": \"a\"}]}]}")).contains("`pred`\n --> file:2"));
    assert!(error(load(format!("{{\"@graph\": {}", "[".repeat(9000)))).contains("nesting"));
}

#[test]
fn a_context_is_looked_for_among_the_files() {
    let with = |iri: &str, others: &[(&str, &str)]| {
        let document = format!(r#"{{"@context": "{iri}", "@id": "o:a", "@type": "A"}}"#);
        load_some(&[&[("d/file", document.as_str())], others].concat(), 1, false)
    };
    let context = format!(r#"{{"@context": {CONTEXT}}}"#);
    let catalog = "<catalog><uri name='https://e.org/terms' uri='lib/c'/></catalog>";
    for (iri, others) in [
        ("lib/c.json", &[("d/lib/c.json", context.as_str())][..]),
        ("https://e.org/", &[("d/e.org.jsonld", &context)]),
        ("https://e.org/terms", &[("d/catalog-v001.xml", catalog), ("d/lib/c", &context)]),
    ] {
        assert_eq!(axioms(&with(iri, others).unwrap()), ["a Type A"], "{iri}");
    }
    assert!(error(with("https://e.org/terms", &[])).contains("save it as d/terms.jsonld"));
    let on_disk = format!("file://{}", fixture("formats/zoo.jsonld").display());
    assert!(error(with(&on_disk, &[])).contains("cannot find the JSON-LD context"));
}

#[test]
fn a_long_graph_keeps_its_blank_nodes_across_batches() {
    let padding = "x".repeat(5000);
    let mut nodes =
        (0..1000).map(|index| format!(r#"{{"@id": "o:a{index}", "r": {{"@id": "_:x"}}, "@pad": "{padding}"}}"#));
    let ontology = load(format!(r#"{{"@graph": [{}], "@context": {CONTEXT}}}"#, nodes.join(","))).unwrap();
    assert_eq!((ontology.axioms.len(), ontology.vocabulary.individuals.len()), (1000, 1001));
}

#[test]
fn obo_graphs_give_their_axioms() {
    assert_eq!(
        read(formats::sample("cell.json")),
        [
            "C_1 SubClassOf C_0",
            "C_1 SubClassOf part_of only C_0",
            "C_1 SubClassOf part_of some C_2",
            "C_2 EquivalentTo C_0 and (part_of some C_1)",
            "C_2 EquivalentTo C_3",
            "c1 Type C_1",
            "c1 part_of c1",
            "part_of Domain C_0",
            "part_of SubPropertyOf near",
            "part_of o part_of SubPropertyOf near",
        ]
    );
}
