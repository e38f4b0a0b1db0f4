//! What the ontology calls the names in some terms.

use indexmap::IndexSet;
use itertools::Itertools;
use rustc_hash::FxHashMap;

use crate::analysis::binding::declared_names;
use crate::analysis::individuals::name_in;
use crate::program::Program;
use crate::values;
use owlingo_base::error::Result;
use owlingo_clingo::Symbol;
use owlingo_ontology::Ontology;
use owlingo_ontology::annotations::{Annotation, AnnotationId, Object};
use owlingo_ontology::iri::LABEL;
use owlingo_ontology::names::Names;

/// A skos:prefLabel comes before an rdfs:label.
const PROPERTIES: [&str; 2] = ["http://www.w3.org/2004/02/skos/core#prefLabel", LABEL];

/// Each constant and string within `terms` with each of its labels. An ambiguous name has none.
pub(crate) fn labels(terms: &[Symbol], program: &Program, ontology: &Ontology) -> Result<Vec<(Symbol, Symbol)>> {
    let mut by_iri = FxHashMap::<_, Vec<_>>::default();
    for property in PROPERTIES.iter().filter_map(|iri| ontology.annotations.properties.find(iri)) {
        for Annotation { subject, object, .. } in ontology.annotations.of(AnnotationId::new(property)) {
            if let Object::Literal(literal) = object {
                by_iri.entry(subject).or_default().push(literal);
            }
        }
    }
    let (names, mut labels) = (declared_names(program, Names::new(ontology)), Vec::new());
    for term in parts(terms) {
        let Some(iris) = name_in(term).and_then(|name| names.iris(name).ok()) else { continue };
        let literals = iris.iter().filter_map(|iri| by_iri.get(iri.as_str())).flatten();
        for literal in literals.filter(|literal| !literal.text().contains('\0')) {
            if let Ok(value) = ontology.definitions.value(literal) {
                labels.push((term, values::to_symbol(&value)?));
            }
        }
    }
    Ok(labels.into_iter().unique().collect())
}

/// The terms, and all that is within them.
fn parts(terms: &[Symbol]) -> IndexSet<Symbol> {
    let (mut parts, mut done) = (IndexSet::from_iter(terms.iter().copied()), 0);
    while let Some(&term) = parts.get_index(done) {
        parts.extend(term.arguments());
        done += 1;
    }
    parts
}
