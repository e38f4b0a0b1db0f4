//! The names that a program may use: the ontology's, and its own on top.
//!
//! The ontology is shared and never changes. Indexes are built when they are first needed.

mod entities;
mod individuals;
mod terms;

use std::borrow::Cow;
use std::sync::OnceLock;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::Ontology;
use super::iri::Prefixes;
use super::render::Naming;
pub use super::vocabulary::Entity;
use super::vocabulary::{IndividualId, Interner};
use owlingo_base::diagnostic::Diagnostic;

/// How many candidates a message lists.
const LISTED: usize = 10;

type Index<'o, Item> = OnceLock<FxHashMap<&'o str, SmallVec<[Item; 1]>>>;

#[derive(Clone, Debug)]
pub struct Names<'o> {
    ontology: &'o Ontology,
    prefixes: Prefixes,
    /// The program's classes and roles, numbered on from the ontology's.
    classes: Interner,
    roles: Interner,
    entities_by_local_name: Index<'o, Entity>,
    iris_by_label: Index<'o, &'o str>,
    labels_by_iri: Index<'o, &'o str>,
    individuals_by_local_name: OnceLock<individuals::LocalNames>,
    /// About names that were declared by their use.
    pub warnings: Vec<Diagnostic>,
}

impl<'o> Names<'o> {
    pub fn new(ontology: &'o Ontology) -> Self {
        Self {
            ontology,
            prefixes: ontology.prefixes.clone(),
            classes: Interner::default(),
            roles: Interner::default(),
            entities_by_local_name: OnceLock::new(),
            iris_by_label: OnceLock::new(),
            labels_by_iri: OnceLock::new(),
            individuals_by_local_name: OnceLock::new(),
            warnings: Vec::new(),
        }
    }

    pub fn ontology(&self) -> &'o Ontology {
        self.ontology
    }

    /// The prefix may end with its colon, and the IRI may be in angle brackets.
    pub fn declare_prefix(&mut self, prefix: &str, iri: &str) {
        self.prefixes.declare(prefix.trim_end_matches(':'), iri.trim_start_matches('<').trim_end_matches('>'));
    }

    /// Each declared prefix with each of its meanings, the likeliest first.
    pub fn prefixes(&self) -> impl Iterator<Item = (&str, &str)> {
        self.prefixes.iter()
    }

    /// The IRI of `prefix:name` or `<iri>`.
    pub fn expand(&self, spelling: &str) -> Option<String> {
        self.prefixes.expansions(spelling).next()
    }

    /// The shortest unambiguous names, for [`super::render::show`]. `beyond` spells the program's own individuals.
    pub fn naming<'a>(&'a self, beyond: impl Fn(IndividualId) -> String + 'a) -> impl Naming + 'a {
        Shortest { names: self, beyond }
    }

    /// The IRIs that have this `rdfs:label`.
    fn labelled(&self, label: &str) -> &[&'o str] {
        let pairs = || self.ontology.labels.iter().map(|label| (&*label.text, &*label.iri));
        self.iris_by_label.get_or_init(|| group(pairs())).get(label).map_or(&[], |iris| iris)
    }

    fn in_default_namespace(&self, iri: &str, local_name: &str) -> bool {
        iri.strip_suffix(local_name).is_some_and(|start| Some(start) == self.ontology.default_namespace.as_deref())
    }

    fn ambiguous<'a>(&self, name: &str, iris: impl Iterator<Item = &'a str>) -> String {
        let mut candidates: Vec<_> = iris.take(LISTED + 1).map(|iri| format!("<{iri}>")).collect();
        if let Some(last) = candidates.get_mut(LISTED) {
            "others".clone_into(last);
        }
        format!("`{name}` is ambiguous: it may be {}", candidates.join(" or "))
    }
}

struct Shortest<'a, 'o, Beyond> {
    names: &'a Names<'o>,
    beyond: Beyond,
}

impl<Beyond: Fn(IndividualId) -> String> Naming for Shortest<'_, '_, Beyond> {
    fn entity(&self, entity: Entity) -> Cow<'_, str> {
        self.names.entity_spelling(entity)
    }

    fn individual(&self, individual: IndividualId) -> Cow<'_, str> {
        let known = &self.names.ontology.vocabulary.individuals;
        if individual.index() >= known.len() {
            return (self.beyond)(individual).into();
        }
        let spelling = self.names.shortest_spelling(individual);
        if super::manchester::is_word(&spelling) {
            spelling
        } else {
            format!("<{}>", known.get(individual.index())).into()
        }
    }
}

fn group<'o, Item>(pairs: impl Iterator<Item = (&'o str, Item)>) -> FxHashMap<&'o str, SmallVec<[Item; 1]>> {
    let mut groups: FxHashMap<_, SmallVec<_>> = FxHashMap::default();
    pairs.for_each(|(key, item)| groups.entry(key).or_default().push(item));
    groups
}

/// The candidate that takes the fewest edits, if that is few enough for a slip. Case is free.
fn nearest<'a>(name: &str, candidates: impl Iterator<Item = &'a str>) -> Option<&'a str> {
    let name = name.to_lowercase();
    let allowed = (name.len() / 3 + 1).min(name.len().saturating_sub(1)).min(4);
    let close = candidates.filter(|candidate| candidate.len().abs_diff(name.len()) <= allowed);
    let distances = close.map(|candidate| (strsim::osa_distance(&name, &candidate.to_lowercase()), candidate));
    distances.min_by_key(|(distance, _)| *distance).filter(|(distance, _)| *distance <= allowed).map(|(_, best)| best)
}
