//! Namespaces and prefixes.

use super::vocabulary::OWL;

pub const RDF: &str = "http://www.w3.org/1999/02/22-rdf-syntax-ns#";
pub const RDFS: &str = "http://www.w3.org/2000/01/rdf-schema#";
pub const XSD: &str = "http://www.w3.org/2001/XMLSchema#";
pub const SWRL: &str = "http://www.w3.org/2003/11/swrl#";
pub const SWRLB: &str = "http://www.w3.org/2003/11/swrlb#";
pub const LABEL: &str = "http://www.w3.org/2000/01/rdf-schema#label";
/// The namespace of bare names where no file gives one.
pub const UNNAMED: &str = "urn:owlingo:names#";

/// Where the datatypes of OWL 2 are, which Protégé lets one write without a prefix.
pub const OWL_DATATYPE_NAMESPACES: [&str; 4] = [XSD, RDFS, RDF, OWL];

pub const STANDARD: [(&str, &str); 6] =
    [("owl", OWL), ("rdf", RDF), ("rdfs", RDFS), ("xsd", XSD), ("swrl", SWRL), ("swrlb", SWRLB)];

/// Prefixes in order of precedence, before the standard ones. Several files may give one prefix several meanings.
#[derive(Clone, Debug, Default)]
pub struct Prefixes(indexmap::IndexMap<String, Vec<String>, rustc_hash::FxBuildHasher>);

impl Prefixes {
    /// Makes this the only meaning of the prefix.
    pub fn declare(&mut self, prefix: &str, namespace: &str) {
        self.0.insert(prefix.to_owned(), vec![namespace.to_owned()]);
    }

    /// Declares those of a parser that keeps them in no order.
    pub fn declare_all<'a>(&mut self, pairs: impl Iterator<Item = (&'a str, &'a str)>) {
        let mut pairs: Vec<_> = pairs.filter(|pair| !STANDARD.contains(pair)).collect();
        pairs.sort_unstable();
        for (prefix, namespace) in pairs {
            self.declare(prefix, namespace);
        }
    }

    /// Adds the meanings of another file, behind those that are here.
    pub fn append(&mut self, other: &Self) {
        for (prefix, namespaces) in &other.0 {
            let known = self.0.entry(prefix.clone()).or_default();
            let new: Vec<_> = namespaces.iter().filter(|namespace| !known.contains(namespace)).cloned().collect();
            known.extend(new);
        }
    }

    pub fn meanings(&self, prefix: &str) -> impl Iterator<Item = &str> {
        let standard = STANDARD.iter().filter(move |(name, _)| *name == prefix).map(|(_, namespace)| *namespace);
        self.0.get(prefix).into_iter().flatten().map(String::as_str).chain(standard)
    }

    /// Each declared prefix with each of its meanings.
    pub fn iter(&self) -> impl Iterator<Item = (&str, &str)> {
        self.0.iter().flat_map(|(prefix, all)| all.iter().map(move |one| (prefix.as_str(), one.as_str())))
    }

    pub fn get(&self, prefix: &str) -> Option<&str> {
        self.meanings(prefix).next()
    }

    /// The IRIs that `prefix:name` or `<iri>` may stand for, the likeliest first.
    pub fn expansions(&self, spelling: &str) -> impl Iterator<Item = String> {
        let whole = spelling.strip_prefix('<').and_then(|rest| rest.strip_suffix('>'));
        let parts = spelling.split_once(':').filter(|_| whole.is_none());
        let prefixed =
            parts.into_iter().flat_map(|(prefix, name)| self.meanings(prefix).map(move |at| [at, name].concat()));
        whole.map(str::to_owned).into_iter().chain(prefixed)
    }

    /// Every `prefix:name` for an IRI, the shortest first.
    pub fn abbreviations(&self, iri: &str) -> Vec<String> {
        let fitting =
            self.iter().chain(STANDARD).filter_map(|(prefix, at)| Some(format!("{prefix}:{}", iri.strip_prefix(at)?)));
        let mut all: Vec<_> = fitting.collect();
        all.sort_by_key(String::len);
        all
    }

    /// Appends the IRI that `prefix:name` stands for in the file that declared these prefixes.
    pub fn expand_into(&self, prefix: &str, name: &str, iri: &mut String) -> Result<(), String> {
        iri.push_str(self.get(prefix).ok_or_else(|| format!("the prefix `{prefix}:` is not declared"))?);
        if name.bytes().any(|byte| byte == b'\\') {
            iri.extend(name.split('\\'));
        } else {
            iri.push_str(name);
        }
        Ok(())
    }
}

pub fn is_absolute(iri: &str) -> bool {
    let scheme = iri.bytes().take_while(|byte| byte.is_ascii_alphanumeric() || b"+-.".contains(byte)).count();
    scheme > 0 && iri.as_bytes().get(scheme) == Some(&b':')
}

/// Resolves a relative IRI, by RFC 3986.
pub fn resolve(base: &str, iri: &str) -> String {
    if is_absolute(iri) {
        iri.to_owned()
    } else {
        oxiri::Iri::parse_unchecked(base).resolve_unchecked(iri).into_inner()
    }
}

/// Where an ontology with this IRI keeps its names, by convention.
pub fn namespace_of(ontology: &str) -> String {
    if ontology.ends_with(['#', '/']) { ontology.to_owned() } else { format!("{ontology}#") }
}

/// An IRI as messages show it.
pub fn brief(iri: &str) -> String {
    Prefixes::default().abbreviations(iri).pop().unwrap_or_else(|| format!("<{iri}>"))
}

/// Whether the W3C's vocabularies make this a datatype, supported or not.
pub fn is_standard_datatype(iri: &str) -> bool {
    let among = |namespace, names: &[&str]| iri.strip_prefix(namespace).is_some_and(|name| names.contains(&name));
    iri.starts_with(XSD)
        || among(RDFS, &["Literal"])
        || among(OWL, &["real", "rational"])
        || among(RDF, &["PlainLiteral", "XMLLiteral", "langString", "HTML", "JSON"])
}

const STANDARD_ANNOTATIONS: [(&str, &[&str]); 2] = [
    (RDFS, &["label", "comment", "seeAlso", "isDefinedBy"]),
    (OWL, &["deprecated", "versionInfo", "priorVersion", "backwardCompatibleWith", "incompatibleWith"]),
];

pub fn standard_annotations() -> impl Iterator<Item = String> {
    STANDARD_ANNOTATIONS.iter().flat_map(|(namespace, names)| names.iter().map(|name| [*namespace, name].concat()))
}

pub fn is_standard_annotation(iri: &str) -> bool {
    STANDARD_ANNOTATIONS.iter().any(|(at, names)| iri.strip_prefix(at).is_some_and(|name| names.contains(&name)))
}
