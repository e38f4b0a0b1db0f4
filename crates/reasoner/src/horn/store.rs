//! The facts about individuals, in the order of their arrival, so that going back is cutting off.

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::SmallVec;

use super::relations::Relation;
use crate::normal::Atom;
use owlingo_base::id;
use owlingo_ontology::datatype::Value;
use owlingo_ontology::vocabulary::IndividualId;

id!(pub(super) FactId);
id!(pub(super) ValueId);

const NEAR: usize = 6;

impl FactId {
    /// Stands for `⊤(x)` of any `x`, and ends each list of facts.
    pub const TRUTH: Self = Self::new(0);
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) enum Target {
    Individual(IndividualId),
    Value(ValueId),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Fact {
    Truth,
    Clash,
    Member(IndividualId, Atom),
    /// Only under the relation that was asserted or derived, never an inverse, and not under those above it.
    Edge(Relation, IndividualId, IndividualId),
    Valued(Relation, IndividualId, ValueId),
}

impl Fact {
    pub fn member(individual: IndividualId, atom: Atom) -> Self {
        match atom {
            Atom::TOP => Self::Truth,
            Atom::BOTTOM => Self::Clash,
            _ => Self::Member(individual, atom),
        }
    }

    pub fn edge(relation: Relation, source: IndividualId, target: Target) -> Self {
        match target {
            Target::Value(value) => Self::Valued(relation, source, value),
            Target::Individual(target) if relation.is_inverse() => Self::Edge(relation.inverse(), target, source),
            Target::Individual(target) => Self::Edge(relation, source, target),
        }
    }

    /// Equality is kept in one direction, and read in both.
    pub fn same(one: IndividualId, other: IndividualId) -> Self {
        if one == other { Self::Truth } else { Self::Edge(Relation::SAME, one.min(other), one.max(other)) }
    }

    pub fn individuals(self) -> impl Iterator<Item = IndividualId> {
        match self {
            Self::Truth | Self::Clash => [None, None],
            Self::Member(one, _) | Self::Valued(_, one, _) => [Some(one), None],
            Self::Edge(_, one, other) => [Some(one), Some(other)],
        }
        .into_iter()
        .flatten()
    }
}

/// The newest facts of one individual.
#[derive(Clone, Debug)]
struct Heads {
    label: FactId,
    edges: SmallVec<[(Relation, FactId); 2]>,
}

#[derive(Debug)]
pub(super) struct Store {
    facts: Vec<Fact>,
    /// At least the facts that are not among the [`NEAR`] newest of their subject's list. The others are found
    /// by walking it, which stays in the cache where one table for millions of facts would not.
    distant: FxHashMap<Fact, FactId>,
    clash: Option<FactId>,
    /// Whether any two individuals have ever been equal.
    pub has_equalities: bool,
    /// By fact: the one before it in the list of its subject, and of its object.
    earlier: Vec<[FactId; 2]>,
    heads: Vec<Heads>,
    values: IndexSet<Value, FxBuildHasher>,
}

impl Store {
    pub fn new() -> Self {
        Self {
            facts: vec![Fact::Truth],
            distant: FxHashMap::default(),
            clash: None,
            has_equalities: false,
            earlier: vec![[FactId::TRUTH; 2]],
            heads: Vec::new(),
            values: IndexSet::default(),
        }
    }

    pub fn len(&self) -> usize {
        self.facts.len()
    }

    pub fn individual_count(&self) -> usize {
        self.heads.len()
    }

    pub fn set_individual_count(&mut self, count: usize) {
        self.heads.resize(count, Heads { label: FactId::TRUTH, edges: SmallVec::new() });
    }

    pub fn fact(&self, id: FactId) -> Fact {
        self.facts[id.index()]
    }

    pub fn since(&self, start: usize) -> impl Iterator<Item = Fact> {
        self.facts[start..].iter().copied()
    }

    pub fn find(&self, fact: Fact) -> Option<FactId> {
        self.search(fact).ok()
    }

    pub fn value(&self, id: ValueId) -> &Value {
        &self.values[id.index()]
    }

    pub fn intern(&mut self, value: &Value) -> ValueId {
        ValueId::new(self.values.get_index_of(value).unwrap_or_else(|| self.values.insert_full(value.clone()).0))
    }

    pub fn insert(&mut self, fact: Fact) -> FactId {
        self.search(fact).unwrap_or_else(|displaced| {
            let id = FactId::new(self.facts.len());
            self.distant.extend(displaced.map(|displaced| (self.facts[displaced.index()], displaced)));
            self.has_equalities |= matches!(fact, Fact::Edge(Relation::SAME, ..));
            let earlier = self.relink(fact, [id; 2]);
            self.facts.push(fact);
            self.earlier.push(earlier);
            id
        })
    }

    pub fn truncate(&mut self, length: usize) {
        while self.facts.len() > length
            && let (Some(fact), Some(earlier)) = (self.facts.pop(), self.earlier.pop())
        {
            self.distant.remove(&fact);
            self.relink(fact, earlier);
        }
    }

    pub fn labels(&self, individual: IndividualId) -> impl Iterator<Item = (Atom, FactId)> {
        self.list(self.heads[individual.index()].label, 0).filter_map(|id| match self.fact(id) {
            Fact::Member(_, atom) => Some((atom, id)),
            _ => None,
        })
    }

    /// The edges of an individual, in both directions, whose relation `wanted` picks.
    pub fn edges(
        &self,
        source: IndividualId,
        wanted: impl Fn(Relation) -> bool,
    ) -> impl Iterator<Item = (Relation, Target, FactId)> {
        let lists = self.heads[source.index()].edges.iter().filter(move |(relation, _)| wanted(*relation));
        lists.flat_map(move |&(relation, newest)| {
            self.list(newest, usize::from(relation.is_inverse())).filter_map(move |id| match self.fact(id) {
                Fact::Edge(_, subject, object) => {
                    Some((relation, Target::Individual(if relation.is_inverse() { subject } else { object }), id))
                }
                Fact::Valued(_, _, value) => Some((relation, Target::Value(value), id)),
                _ => None,
            })
        })
    }

    /// The fact's id; or else the fact, if any, that adding it would make distant.
    fn search(&self, fact: Fact) -> Result<FactId, Option<FactId>> {
        let newest = match fact {
            Fact::Truth => return Ok(FactId::TRUTH),
            Fact::Clash => return self.clash.ok_or(None),
            Fact::Member(subject, _) => self.heads[subject.index()].label,
            Fact::Edge(relation, subject, _) | Fact::Valued(relation, subject, _) => {
                self.heads[subject.index()].edges.iter().find(|(other, _)| *other == relation).ok_or(None)?.1
            }
        };
        match self.list(newest, 0).enumerate().find(|&(depth, id)| self.fact(id) == fact || depth + 1 == NEAR) {
            Some((_, id)) if self.fact(id) == fact => Ok(id),
            Some((_, last)) => self.distant.get(&fact).copied().ok_or(Some(last)),
            None => Err(None),
        }
    }

    fn list(&self, newest: FactId, side: usize) -> impl Iterator<Item = FactId> {
        std::iter::successors(Some(newest), move |id| Some(self.earlier[id.index()][side]))
            .take_while(|&id| id != FactId::TRUTH)
    }

    /// Puts new heads on the lists that a fact belongs to, and gives the old ones.
    fn relink(&mut self, fact: Fact, [first, second]: [FactId; 2]) -> [FactId; 2] {
        match fact {
            Fact::Truth => [FactId::TRUTH; 2],
            Fact::Clash => {
                self.clash = (first != FactId::TRUTH).then_some(first);
                [FactId::TRUTH; 2]
            }
            Fact::Member(individual, _) => {
                [std::mem::replace(&mut self.heads[individual.index()].label, first), FactId::TRUTH]
            }
            Fact::Valued(relation, subject, _) => [self.relink_edges(subject, relation, first), FactId::TRUTH],
            Fact::Edge(relation, subject, object) => {
                [self.relink_edges(subject, relation, first), self.relink_edges(object, relation.inverse(), second)]
            }
        }
    }

    fn relink_edges(&mut self, individual: IndividualId, relation: Relation, newest: FactId) -> FactId {
        let edges = &mut self.heads[individual.index()].edges;
        match edges.iter_mut().find(|(other, _)| *other == relation) {
            Some((_, head)) => std::mem::replace(head, newest),
            None => {
                edges.push((relation, newest));
                FactId::TRUTH
            }
        }
    }
}
