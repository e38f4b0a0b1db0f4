//! Ontologies for tests, in functional syntax with shorter keywords.

use owlingo_base::error::Cancel;
use owlingo_base::files::Files;
use owlingo_ontology::Ontology;

const KEYWORDS: [(&str, &str); 12] = [
    ("Is", "ClassAssertion"),
    ("Has", "ObjectPropertyAssertion"),
    ("And", "ObjectIntersectionOf"),
    ("Or", "ObjectUnionOf"),
    ("Not", "ObjectComplementOf"),
    ("Some", "ObjectSomeValuesFrom"),
    ("Only", "ObjectAllValuesFrom"),
    ("Value", "ObjectHasValue"),
    ("Min", "ObjectMinCardinality"),
    ("Max", "ObjectMaxCardinality"),
    ("OneOf", "ObjectOneOf"),
    ("Inverse", "ObjectInverseOf"),
];

/// The default prefix is `urn:test#`.
pub(super) fn load(axioms: &str) -> Ontology {
    let mut text = String::from("Prefix(:=<urn:test#>) Ontology(");
    for token in axioms.split_inclusive(['(', ' ', '\n']) {
        match KEYWORDS.iter().find(|(short, _)| token.strip_suffix('(') == Some(short)) {
            Some((_, long)) => text.extend([long, "("]),
            None => text.push_str(token),
        }
    }
    let mut files = Files::sealed();
    files.hold("test.ofn", text + ")");
    Ontology::load(&["test.ofn".into()], &files, false, &Cancel::default()).unwrap()
}
