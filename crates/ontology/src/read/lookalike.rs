//! Namespaces that pass for those of OWL 2: its forerunners, and slips in writing its own.
//!
//! Read as ordinary names, their terms would lose their meaning without a word.

use crate::iri::{self, RDF, RDFS, SWRL, XSD};
use crate::vocabulary::OWL;

/// Each without its scheme, `www.` and `#`.
const STEMS: [(&str, &str); 17] = [
    ("w3.org/2002/07/owl", OWL),
    ("w3.org/2006/12/owl11", OWL),
    ("w3.org/2006/12/owl2", OWL),
    ("w3.org/2001/10/daml+oil", OWL),
    ("daml.org/2001/03/daml+oil", OWL),
    ("daml.org/2000/12/daml+oil", OWL),
    ("daml.org/2000/10/daml-ont", OWL),
    ("w3.org/1999/02/22-rdf-syntax-ns", RDF),
    ("w3.org/TR/REC-rdf-syntax", RDF),
    ("w3.org/TR/WD-rdf-syntax", RDF),
    ("w3.org/2000/01/rdf-schema", RDFS),
    ("w3.org/TR/1999/PR-rdf-schema-19990303", RDFS),
    ("w3.org/TR/WD-rdf-schema", RDFS),
    ("w3.org/TR/rdf-schema", RDFS),
    ("w3.org/2003/11/swrl", SWRL),
    ("w3.org/2001/XMLSchema", XSD),
    ("w3.org/2000/10/XMLSchema", XSD),
];

/// DAML+OIL had these in its own namespace.
const OF_RDFS: [&str; 8] =
    ["subClassOf", "subPropertyOf", "domain", "range", "label", "comment", "seeAlso", "isDefinedBy"];

/// The IRI that was probably meant, if this one only looks like a standard one.
pub(super) fn meant(iri: &str) -> Option<String> {
    let address = iri.strip_prefix("http://").or_else(|| iri.strip_prefix("https://"))?;
    let address = address.strip_prefix("www.").unwrap_or(address);
    if !address.starts_with("w3.org/") && !address.starts_with("daml.org/") {
        return None;
    }
    STEMS.into_iter().find_map(|(stem, namespace)| {
        let name = address.strip_prefix(stem)?.trim_start_matches(['#', '/']);
        let is_term = name.starts_with(char::is_alphabetic) && name.chars().all(char::is_alphanumeric);
        (is_term && iri.strip_prefix(namespace) != Some(name))
            .then(|| [if OF_RDFS.contains(&name) { RDFS } else { namespace }, name].concat())
    })
}

pub(super) fn advice(iri: &str) -> Option<String> {
    meant(iri).map(|meant| format!("its namespace is outdated or misspelt; did you mean {}?", iri::brief(&meant)))
}
