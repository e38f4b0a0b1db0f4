//! Terms that pass for standard ones and are none: misspelt, outdated or made up.
//!
//! Where it is plain what was meant, the triple is read so, but only to learn whether it could matter.

use rustc_hash::FxHashMap;

use super::keyword::{KEYWORDS, is_reserved};
use super::nodes::is_facet;
use super::{Graph, Keyword, Term, Triple};
use crate::iri::{self, RDF, RDFS, is_standard_annotation, is_standard_datatype};
use crate::read::lookalike;
use crate::vocabulary::local_name;

/// Names from DAML+OIL, from drafts of OWL and from its other syntaxes.
const SYNONYMS: [(&str, Keyword); 21] = [
    ("DataProperty", Keyword::DatatypeProperty),
    ("Individual", Keyword::NamedIndividual),
    ("UniqueProperty", Keyword::FunctionalProperty),
    ("UnambiguousProperty", Keyword::InverseFunctionalProperty),
    ("propertyChain", Keyword::PropertyChainAxiom),
    ("sameClassAs", Keyword::EquivalentClass),
    ("equivalentTo", Keyword::EquivalentClass),
    ("samePropertyAs", Keyword::EquivalentProperty),
    ("sameIndividualAs", Keyword::SameAs),
    ("differentIndividualFrom", Keyword::DifferentFrom),
    ("disjointFrom", Keyword::DisjointWith),
    ("disjointClasses", Keyword::DisjointWith),
    ("subObjectPropertyOf", Keyword::SubPropertyOf),
    ("subDataPropertyOf", Keyword::SubPropertyOf),
    ("inverse", Keyword::InverseOf),
    ("inverseProperty", Keyword::InverseOf),
    ("inversePropertyOf", Keyword::InverseOf),
    ("toClass", Keyword::AllValuesFrom),
    ("hasClass", Keyword::SomeValuesFrom),
    ("valuesFrom", Keyword::OnClass),
    ("exactCardinality", Keyword::Cardinality),
];

/// The message for each mended triple, and for each node that has one.
#[derive(Default)]
pub(super) struct Slips {
    triples: FxHashMap<[Term; 3], String>,
    nodes: FxHashMap<Term, String>,
}

impl Slips {
    pub fn mend(graph: &mut Graph) -> Self {
        let mut meant = FxHashMap::default();
        for term in (KEYWORDS.len()..graph.term_count()).map(Term::new) {
            if let Some(iri) = meant_by(graph.text(term)) {
                meant.insert(term, graph.intern(&iri));
            }
        }
        let mut slips = Self::default();
        for index in 0..if meant.is_empty() { 0 } else { graph.triples.len() } {
            let Triple { subject, predicate, object, source } = graph.triples[index];
            let mended = |term| meant.get(&term).copied().unwrap_or(term);
            let slip = if meant.contains_key(&predicate) { predicate } else { object };
            if mended(slip) == slip || mended(predicate).keyword().is_none() && slip == object {
                continue;
            }
            let [written, right] = [slip, mended(slip)].map(|term| graph.show(term));
            let message = format!("{written} is not a term of OWL 2; did you mean {right}?");
            let (predicate, object) = (mended(predicate), mended(object));
            if predicate.keyword().is_some_and(Keyword::is_field) {
                slips.nodes.insert(subject, message.clone());
            }
            slips.triples.insert([subject, predicate, object], message);
            graph.triples[index] = Triple { subject, predicate, object, source };
        }
        slips
    }

    pub fn in_triple(&self, triple: &Triple) -> Option<&str> {
        self.triples.get(&[triple.subject, triple.predicate, triple.object]).map(String::as_str)
    }

    pub fn in_node(&self, node: Term) -> Option<&str> {
        self.nodes.get(&node).map(String::as_str)
    }
}

/// Whether the IRI lies in a standard namespace, or in one that looks like it, and means nothing there.
pub(super) fn is_made_up(iri: &str) -> bool {
    let is_keyword = || KEYWORDS.iter().any(|(_, namespace, name)| iri.strip_prefix(namespace) == Some(name));
    let is_standard = || is_standard_annotation(iri) || is_standard_datatype(iri) || is_facet(iri) || is_keyword();
    (is_reserved(iri) && !is_standard()) || lookalike::meant(iri).is_some()
}

fn meant_by(iri: &str) -> Option<String> {
    let is_near_standard =
        ["http://www.", "https://www.", "http://w3.", "https://w3."].iter().any(|at| iri.starts_with(at));
    if !is_near_standard || !is_made_up(iri) {
        return None;
    }
    let moved = lookalike::meant(iri);
    if let Some(moved) = moved.as_ref().filter(|moved| !is_made_up(moved)) {
        return Some(moved.clone());
    }
    let name = local_name(moved.as_deref().unwrap_or(iri));
    let keywords = KEYWORDS.iter().map(|(_, namespace, name)| (*name, [*namespace, *name].concat()));
    let synonyms = SYNONYMS.iter().map(|&(name, keyword)| {
        let (_, namespace, own) = KEYWORDS[keyword as usize];
        (name, [namespace, own].concat())
    });
    let others = [(RDFS, "Literal"), (RDFS, "comment"), (RDFS, "seeAlso"), (RDFS, "isDefinedBy"), (RDF, "value")];
    let others = others.into_iter().map(|(namespace, name)| (name, [namespace, name].concat()));
    let distance = |other: &str| strsim::osa_distance(&name.to_lowercase(), &other.to_lowercase());
    let nearest = keywords.chain(synonyms).chain(others).min_by_key(|(other, _)| (distance(other), *other != name))?;
    // The SWRL vocabulary's names are too common to be recognised elsewhere.
    let is_fitting = nearest.1.starts_with(iri::SWRL) == iri.starts_with(iri::SWRL);
    (distance(nearest.0) <= (name.len() / 4).min(2) && is_fitting).then_some(nearest.1)
}
