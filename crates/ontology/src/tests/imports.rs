//! Imports, on files that never touch the disk.

use super::*;

/// An ontology that imports some IRIs and says that its own name is of the class `Loaded`.
fn ontology(name: &str, imports: &[&str]) -> String {
    let imports = imports.iter().map(|iri| format!("\nImport(<{iri}>)")).join("");
    functional(&format!("<http://e.org/{name}> <http://e.org/{name}/1.0> {imports} ClassAssertion(:Loaded :{name})"))
}

fn loaded(result: Result<Ontology>) -> String {
    axioms(&result.unwrap()).iter().map(|axiom| axiom.trim_end_matches(" Type Loaded")).join(" ")
}

#[test]
fn neighbours_are_found_by_their_iri_across_formats_and_cycles() {
    let files = [
        ("d/a.ofn", ontology("a", &["http://e.org/b", "http://www.w3.org/2003/11/swrl"])),
        ("d/b.ofn", ontology("decoy", &[])),
        ("d/broken.ttl", "http://e.org/b".to_owned()),
        (
            "d/other.ttl",
            turtle("<http://e.org/b#> a owl:Ontology ; owl:imports <http://e.org/a>, <e/c.omn> . :b a :Loaded ."),
        ),
        ("d/e/c.omn", "Import: <http://e.org/a/1.0> Individual: c Types: Loaded".to_owned()),
    ];
    assert_eq!(loaded(load_some(&files, 1, false)), "a b c");
}

#[test]
fn a_loaded_file_supplies_an_import_and_is_read_once() {
    let files = [
        ("a", ontology("a", &["http://e.org/b/1.0"])),
        ("far/x", ontology("b", &[])),
        ("./a", ontology("a", &["http://e.org/b"])),
    ];
    assert_eq!(loaded(load_some(&files, 3, false)), "a b");
}

#[test]
fn catalogs_are_followed() {
    let catalog = |entries| format!("<catalog xmlns='urn:oasis:names:tc:entity:xmlns:xml:catalog'>{entries}</catalog>");
    let files = [
        ("a", ontology("a", &["http://e.org/c", "urn:one", "urn:two"])),
        (
            "catalog-v001.xml",
            catalog("<group><uri name='urn:one' uri='my%20lib/b'/></group><nextCatalog catalog='more/next.xml'/>"),
        ),
        ("more/next.xml", catalog("<uri name='urn:two' uri='c'/><nextCatalog catalog='next.xml'/>")),
        ("my lib/b", ontology("b", &[])),
        ("more/c", ontology("c", &[])),
    ];
    assert_eq!(loaded(load_some(&files, 1, false)), "a b c");
}

#[test]
fn a_neighbour_that_has_only_the_right_name_is_taken_with_a_warning() {
    let files = [("a", ontology("a", &["http://e.org/data.owl"])), ("data.ttl", turtle(":b a :Loaded ."))];
    let ontology = load_some(&files, 1, false).unwrap();
    assert!(ontology.warnings[0].message().contains("because of its name alone"));
    assert_eq!(loaded(Ok(ontology)), "a b");
}

#[test]
fn a_relative_import_is_relative_to_the_file() {
    let files = [("d/a", ontology("a", &["../lib/b"])), ("lib/b", ontology("b", &[]))];
    assert_eq!(loaded(load_some(&files, 1, false)), "a b");
}

#[test]
fn sealed_files_import_nothing_from_the_disk() {
    let iri = format!("file://{}", fixture("formats/zoo.ofn").display());
    assert!(error(load(ontology("a", &[&iri]))).contains("cannot find the import"));
}

#[test]
fn the_catalog_of_a_given_file_serves_the_imports_of_imports() {
    let entries = "<uri name='urn:b' uri='lib/b'/><uri name='urn:c' uri='c'/>";
    let files = [
        ("a", ontology("a", &["urn:b"])),
        (
            "catalog-v001.xml",
            format!("<catalog xmlns='urn:oasis:names:tc:entity:xmlns:xml:catalog'>{entries}</catalog>"),
        ),
        ("lib/b", ontology("b", &["urn:c"])),
        ("c", ontology("c", &[])),
    ];
    assert_eq!(loaded(load_some(&files, 1, false)), "a b c");
}

#[test]
fn rival_neighbours_are_refused_unless_their_names_settle_it() {
    let with = |one, other| {
        let files = [("a", ontology("a", &["http://e.org/b"])), (one, ontology("b", &[])), (other, ontology("b", &[]))];
        load_some(&files, 1, false)
    };
    assert!(error(with("new.ofn", "old.ofn")).contains("declare the import <http://e.org/b>: new.ofn, old.ofn"));
    assert_eq!(loaded(with("new.ofn", "new.owl")), "a b");
    assert_eq!(loaded(with("b.ofn", "old.ofn")), "a b");
}

#[test]
fn a_stub_does_not_supply_an_import() {
    for importer in ["[]", "<>", "<urn:a> a owl:Ontology ;"] {
        let triples = format!("{importer} owl:imports <urn:b> . <urn:b> a owl:Ontology .");
        assert!(error(load(triples)).contains("cannot find the import <urn:b>"));
    }
}

#[test]
fn a_broken_neighbour_that_mentions_the_import_is_named() {
    let files = [
        ("a", ontology("a", &["http://e.org/b"])),
        ("broken.ttl", "<http://e.org/b> a owl:Ontology .\n<x> <y>".to_owned()),
        ("unrelated.ttl", "b".to_owned()),
    ];
    let message = error(load_some(&files, 1, false));
    assert!(message.contains("cannot be read: broken.ttl:2") && !message.contains("unrelated"), "{message}");
}
