//! From files to interned axioms that remember their source.

pub mod annotations;
pub mod aside;
pub mod axiom;
pub mod datatype;
mod definitions;
pub mod iri;
mod logic;
pub mod manchester;
pub mod names;
mod read;
pub mod render;
mod restrictions;
#[cfg(test)]
mod tests;
pub mod visit;
pub mod vocabulary;
pub mod write;

use annotations::Annotations;
use aside::SetAside;
use axiom::{Axiom, Source};
use definitions::Definitions;
use iri::Prefixes;
pub use read::EXTENSIONS;
use read::Remarks;
use rustc_hash::FxHashMap;
use vocabulary::{DataPropertyId, ObjectPropertyId, Vocabulary};

use owlingo_base::diagnostic::Diagnostic;

/// Deeper input is refused, so that recursion over it is safe.
const MAX_NESTING: usize = 1000;
const TOO_DEEP: &str = "nesting deeper than 1,000 levels";

/// Several files and their imports, as one ontology.
#[derive(Clone, Debug, Default)]
pub struct Ontology {
    pub vocabulary: Vocabulary,
    pub axioms: Vec<Axiom>,
    pub prefixes: Prefixes,
    /// That of the first file which has one. It settles ambiguous local names.
    pub default_namespace: Option<String>,
    pub labels: Vec<Label>,
    pub annotations: Annotations,
    /// Further local names: the ids of OBO relations whose IRI comes from an `xref`.
    pub aliases: Vec<Label>,
    pub definitions: Definitions,
    /// The properties that are not simple, each with a chain or transitivity axiom that makes it so.
    pub composite: FxHashMap<ObjectPropertyId, Axiom>,
    /// What the files say beyond `axioms`.
    pub set_aside: Vec<SetAside>,
    /// The user has accepted that this may change answers.
    pub ignores_unsupported: bool,
    /// Each is a key among the axioms, which is exact for the individuals that the files have.
    pub inverse_functional: Vec<(DataPropertyId, Source)>,
    pub remarks: Remarks,
    pub warnings: Vec<Diagnostic>,
}

/// A text that names an IRI, such as an `rdfs:label`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Label {
    pub iri: Box<str>,
    pub text: Box<str>,
}
