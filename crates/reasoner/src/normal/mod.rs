//! All of OWL 2 DL as clauses of a few shapes, and the parts of them that a question needs.
//!
//! A [`Theory`] is a conservative extension of the axioms: fresh atoms name subexpressions, in the one
//! direction that their polarity asks for (Plaisted and Greenbaum 1986). Whatever a body can detect is
//! absorbed into the body, so Horn axioms give Horn clauses. The shapes are the variants of [`Clause`].
//!
//! - The class with index `i` is the atom with index `i`, unless it is replaced by its definition.
//! - Chains and transitivity are gone: automata turned them into [`Clause::Only`]. The edges of a
//!   non-simple role are therefore not all its pairs; a [`Path`] finds those.
//! - A nominal in a body is an atom with one fact per member. Only [`Clause::OneOf`],
//!   [`Clause::AtMost`], rules and [`Facts::same`] ever make individuals equal.
//! - Unique names and the closed domain are not clauses: an engine reads them from [`Theory::world`].
//! - Each input is a [`Feed`], and each query a choice of [`Test`]s. A [`Module`] holds the clauses and
//!   predicates that matter to some tests.

mod absorption;
mod automata;
mod clause;
mod conditions;
mod context;
mod definitions;
mod expression;
mod module;
mod rules;
mod statements;
#[cfg(test)]
mod tests;

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;

pub use clause::{Atom, Atoms, Clause, ClauseId, Conclusion, Condition, Path, Premise, SafeRule, Term};
pub use conditions::Calculator;
pub use context::{Context, Feed, Query, Test};
pub use module::{Doubts, Module};

use super::question::{Questions, World};
use owlingo_base::error::{Cancel, Result};
use owlingo_ontology::axiom::{Axiom, Source};
use owlingo_ontology::datatype::Value;
use owlingo_ontology::vocabulary::{IndividualId, Vocabulary};

/// The assertions. Each list by predicate has an entry for every predicate; it may repeat a tuple.
#[derive(Clone, Debug, Default)]
pub struct Facts {
    /// By atom. Those of [`Atom::BOTTOM`] are inconsistent; [`Atom::TOP`] has none.
    pub members: Vec<Vec<IndividualId>>,
    /// By object property.
    pub edges: Vec<Vec<(IndividualId, IndividualId)>>,
    /// By object property, always a simple one: the pairs that it must not relate.
    pub absent_edges: Vec<Vec<(IndividualId, IndividualId)>>,
    /// By data property.
    pub values: Vec<Vec<(IndividualId, Value)>>,
    pub same: Vec<(IndividualId, IndividualId)>,
    /// The members of each list differ pairwise, so a list that repeats one is inconsistent.
    pub different: Vec<Box<[IndividualId]>>,
}

/// An ontology in normal form, with the feeds and tests of every input list.
#[derive(Clone, Debug)]
pub struct Theory {
    pub world: World,
    pub clauses: Vec<Clause>,
    pub facts: Facts,
    /// One for each [`Questions`], in order.
    pub contexts: Vec<Context>,
    /// The values that the axioms write in class expressions and rules; [`Facts::values`] has the others.
    pub literals: Vec<Value>,
    /// The same ontology in Whelk's hands, where that engine is asked for.
    pub whelk: Option<super::whelk::Base>,
    /// For an atom that implies an expression, the one that the same expression implies.
    pub synonyms: FxHashMap<Atom, Atom>,
    /// For each axiom that has clauses, its first one.
    sources: Vec<(ClauseId, Option<Source>)>,
    /// One bit for each individual of the vocabulary.
    anonymous: FixedBitSet,
}

impl Theory {
    pub fn new(
        vocabulary: &Vocabulary,
        axioms: &[Axiom],
        world: World,
        questions: &[Questions],
        cancel: &Cancel,
    ) -> Result<Self> {
        let mut builder = statements::Builder::new(vocabulary, axioms, cancel)?;
        let mut sources = Vec::new();
        for axiom in axioms {
            let first = builder.clauses.len();
            builder.axiom(axiom)?;
            sources.extend((builder.clauses.len() > first).then_some((ClauseId::new(first), Some(axiom.source))));
        }
        sources.push((ClauseId::new(builder.clauses.len()), None));
        let literals = std::mem::take(&mut builder.literals);
        let contexts = questions.iter().map(|questions| builder.context(questions)).collect::<Result<_>>()?;
        let world = World { individuals: world.individuals.max(builder.individuals), ..world };
        let synonym = |(expression, &below)| Some((below, *builder.names_above.get(expression)?));
        let synonyms = builder.names_below.iter().filter_map(synonym).collect();
        let (mut clauses, facts) = builder.finish();
        conditions::mark_recursive(&mut clauses);
        let mut anonymous = FixedBitSet::with_capacity(vocabulary.individuals.len());
        anonymous.extend((0..anonymous.len()).filter(|&index| vocabulary.is_anonymous(IndividualId::new(index))));
        Ok(Self { world, clauses, facts, contexts, literals, whelk: None, synonyms, sources, anonymous })
    }

    /// The axiom that a clause was made for; `None` if it comes from an input or a query.
    pub fn source(&self, clause: ClauseId) -> Option<Source> {
        self.sources[..self.sources.partition_point(|&(first, _)| first <= clause)].last()?.1
    }

    pub fn atoms(&self) -> usize {
        self.facts.members.len()
    }

    pub fn object_properties(&self) -> usize {
        self.facts.edges.len()
    }

    pub fn data_properties(&self) -> usize {
        self.facts.values.len()
    }

    pub fn is_named(&self, individual: IndividualId) -> bool {
        !self.anonymous.contains(individual.index())
    }

    /// The vocabulary's named individuals, in order: all there is, where the domain is closed.
    pub fn domain(&self) -> impl Iterator<Item = IndividualId> {
        self.anonymous.zeroes().map(IndividualId::new)
    }

    /// The values that the ontology mentions, with repeats.
    pub fn known_values(&self) -> impl Iterator<Item = &Value> {
        self.facts.values.iter().flatten().map(|(_, value)| value).chain(&self.literals)
    }

    /// Those, and the values in the class expressions of one list's inputs. A DL-safe rule applies to all of them.
    pub fn values_known_to(&self, context: usize) -> impl Iterator<Item = &Value> {
        self.known_values().chain(self.contexts[context].literals.iter().flatten())
    }
}
