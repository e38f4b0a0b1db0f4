//! What is refused or set aside. Each file in `faults` has a comment `error on line N: message`, or `unsupported on line N: message`
//! if that line is set aside and the ontology keeps the axiom `kept Type Kept`.

use super::*;

#[test]
fn each_fault_is_named_with_its_line() {
    let paths = Files::default().list(&fixture("faults"));
    assert!(!paths.is_empty());
    on_large_stack(move || {
        for path in paths {
            let content = std::fs::read_to_string(&path).unwrap();
            let (kind, expected) = content.lines().find_map(|line| line.split_once(" on line ")).unwrap();
            let (line, cause) = expected.trim_end_matches(" -->").split_once(": ").unwrap();
            let message = error(load(&content));
            assert!(message.contains(cause) && message.contains(&format!("--> file:{line}")), "{path:?}: {message}");
            let ignoring = load_some(&[("file", &content)], 1, true);
            if kind.ends_with("unsupported") {
                let ontology = ignoring.unwrap();
                assert!(axioms(&ontology).contains(&"kept Type Kept".to_owned()), "{path:?}");
                assert_eq!(ontology.warnings.len(), 1, "{path:?}");
                assert!(ontology.warnings[0].notes()[0].contains(cause), "{path:?}");
            } else {
                assert!(load(&content).is_err(), "{path:?}");
                assert_eq!(error(ignoring), message, "{path:?}");
            }
        }
    });
}

#[test]
fn what_is_no_ontology_is_said_to_be_none() {
    assert!(error(load(b"\x89PNG\0\xff\xfe\x80 and so on, for some while")).contains("not a text file"));
    assert!(error(load("[{\"id\": \"a\"}]")).contains("JSON"));
    assert!(error(load("<!DOCTYPE html><p>Not found")).contains("a web page"));
    assert!(error(load("bird(tweety).")).contains("no other ontology format"));
    assert!(error(load("<?xml version='1.0' encoding='EBCDIC'?><a/>")).contains("unknown encoding `EBCDIC`"));
    assert!(error(load(&formats::gzip(b"Ontology()")[..20])).contains("damaged"));
    let missing = Ontology::load(&["gone.ttl".into()], &Files::sealed(), true, &Cancel::default());
    assert!(error(missing).starts_with("cannot read gone.ttl"));
}

#[test]
fn loading_can_be_cancelled() {
    let cancel = Cancel::default();
    cancel.cancel();
    for name in formats::SAMPLES {
        let result = Ontology::load(&[fixture("formats").join(name)], &Files::default(), false, &cancel);
        assert!(matches!(result, Err(owlingo_base::error::Error::Cancelled)), "{name}");
    }
}

#[test]
fn chains_are_regular_unless_a_link_follows_from_their_result() {
    let chain = |links: &str, role: &str| format!("SubObjectPropertyOf(ObjectPropertyChain({links}) {role})");
    for (axioms, regular) in [
        (chain(":r :s", ":t") + "SubObjectPropertyOf(:r :t)", true),
        (chain(":r :s", ":r") + &chain(":s :r", ":r") + &chain(":r :r", ":r"), true),
        (chain(":r :s", ":t") + "EquivalentObjectProperties(:r :t)", true),
        (chain("ObjectInverseOf(:r) :s", ":r") + "SymmetricObjectProperty(:r) TransitiveObjectProperty(:r)", true),
        (chain(":s :t", ":r") + &chain("ObjectInverseOf(:r) :r", "owl:topObjectProperty"), true),
        (chain("ObjectInverseOf(:r) :s", ":r"), false),
        (chain(":s :r :s", ":r"), false),
        (chain(":r :s :r", ":r"), false),
        (chain(":r :s", ":t") + "SubObjectPropertyOf(:t ObjectInverseOf(:s))", false),
        (chain(":r :s", ":r") + &chain(":s :r", ":s"), false),
    ] {
        assert_eq!(load(functional(&axioms)).unwrap().set_aside.is_empty(), regular, "{axioms}");
    }
}
