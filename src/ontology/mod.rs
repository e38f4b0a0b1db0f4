//! From files to interned axioms that remember their source.

pub(crate) mod axiom;
pub(crate) mod datatype;
pub(crate) mod vocabulary;

use axiom::Axiom;
use vocabulary::Vocabulary;

/// Several files and their imports, as one ontology.
#[derive(Clone, Debug, Default)]
pub(crate) struct Ontology {
    pub vocabulary: Vocabulary,
    pub axioms: Vec<Axiom>,
}
