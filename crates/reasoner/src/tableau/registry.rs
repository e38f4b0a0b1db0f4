//! The registered assumptions, and the islands into which they join the parts of the assertions.

use itertools::Itertools;
use petgraph::unionfind::UnionFind;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::assertions::PartId;
use super::index::Index;
use crate::normal::Feed;
use crate::question::{AssumptionId, IslandId, Tuple};
use owlingo_ontology::vocabulary::IndividualId;

#[derive(Clone, Debug)]
pub(super) struct Assumption {
    pub feed: Feed,
    pub tuple: Tuple,
    /// None if the module cannot tell whether it holds.
    pub part: Option<PartId>,
}

/// The islands that a question is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Focus {
    All,
    Islands([IslandId; 2]),
}

impl Focus {
    pub fn includes(self, island: IslandId) -> bool {
        match self {
            Self::All => true,
            Self::Islands(islands) => islands.contains(&island),
        }
    }
}

/// An island is numbered as one of its parts. The numbers of its other parts go on standing for it.
#[derive(Clone, Debug)]
pub(super) struct Registry {
    pub assumptions: Vec<Assumption>,
    parts: UnionFind<u32>,
    members: FxHashMap<IslandId, Vec<AssumptionId>>,
    by_part: FxHashMap<PartId, SmallVec<[AssumptionId; 4]>>,
    /// Those with an individual that does not exist from the start.
    pub creative: Vec<AssumptionId>,
}

impl Registry {
    pub fn new(index: &Index) -> Self {
        let parts = UnionFind::new(index.assertions.parts());
        let (members, by_part) = Default::default();
        Self { assumptions: Vec::new(), parts, members, by_part, creative: Vec::new() }
    }

    /// Also returns the island that this dissolves, if any, and the one that takes it in.
    pub fn add(&mut self, index: &Index, feed: Feed, tuple: Tuple) -> (AssumptionId, Option<[IslandId; 2]>) {
        let id = AssumptionId::new(self.assumptions.len());
        let is_creative = individuals(&tuple).any(|individual| individual.index() >= index.theory.world.individuals);
        let makes_known = matches!(tuple, Tuple::Valued(..)) && index.known_values.is_some();
        let (mut part, mut joined) = (None, None);
        if is_creative || makes_known || index.module.needs_feed(feed) {
            let parts = parts(index, &tuple);
            while parts.iter().any(|part| part.index() >= self.parts.len()) {
                self.parts.new_set();
            }
            let [one, other] = parts.map(|part| self.island(part));
            if self.parts.union(one.index() as u32, other.index() as u32) {
                let [from, into] = if self.island(parts[0]) == one { [other, one] } else { [one, other] };
                merge_entries(&mut self.members, from, into);
                joined = Some([from, into]);
            }
            self.members.entry(self.island(parts[0])).or_default().push(id);
            for own in parts.into_iter().dedup() {
                self.by_part.entry(own).or_default().push(id);
            }
            part = Some(parts[0]);
        }
        if is_creative {
            self.creative.push(id);
        }
        self.assumptions.push(Assumption { feed, tuple, part });
        (id, joined)
    }

    pub fn island(&self, part: PartId) -> IslandId {
        IslandId::new(self.parts.try_find(part.index() as u32).map_or(part.index(), |root| root as usize))
    }

    pub fn island_of(&self, assumption: AssumptionId) -> Option<IslandId> {
        self.assumptions[assumption.index()].part.map(|part| self.island(part))
    }

    /// The assumptions that speak of an individual of the part.
    pub fn touching(&self, part: PartId) -> &[AssumptionId] {
        self.by_part.get(&part).map_or(&[], SmallVec::as_slice)
    }

    pub fn islands(&self) -> impl Iterator<Item = IslandId> {
        (0..self.parts.len()).map(IslandId::new).filter(|&island| self.island(PartId::new(island.index())) == island)
    }

    pub fn within(&self, focus: Focus) -> Vec<AssumptionId> {
        let mut within: Vec<AssumptionId> = match focus {
            Focus::All => self.members.values().flatten().copied().collect(),
            Focus::Islands([one, other]) => {
                let islands = [one].into_iter().chain((other != one).then_some(other));
                islands.filter_map(|island| self.members.get(&island)).flatten().copied().collect()
            }
        };
        within.sort_unstable();
        within
    }
}

pub(super) fn individuals(tuple: &Tuple) -> impl Iterator<Item = IndividualId> + use<> {
    match *tuple {
        Tuple::Empty => [None, None],
        Tuple::One(subject) | Tuple::Valued(subject, _) => [Some(subject), None],
        Tuple::Pair(subject, object) => [Some(subject), Some(object)],
    }
    .into_iter()
    .flatten()
}

/// The parts of a tuple's first and last individual.
pub(super) fn parts(index: &Index, tuple: &Tuple) -> [PartId; 2] {
    let ends = [individuals(tuple).next(), individuals(tuple).last()];
    ends.map(|end| end.map_or(PartId::COMMON, |individual| index.assertions.part(individual)))
}

/// Moves one island's list to another's, the shorter into the longer.
pub(super) fn merge_entries(lists: &mut FxHashMap<IslandId, Vec<AssumptionId>>, from: IslandId, into: IslandId) {
    if let Some(mut moved) = lists.remove(&from) {
        let kept = lists.entry(into).or_default();
        if kept.len() < moved.len() {
            std::mem::swap(kept, &mut moved);
        }
        kept.extend(moved);
    }
}
