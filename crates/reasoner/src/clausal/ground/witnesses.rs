//! The elements with a name that are tried as the witnesses of a need.

use indexmap::IndexSet;
use itertools::Itertools;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::{Element, Ground};
use crate::clausal::index::{Index, NeedId};
use crate::clausal::links::{Link, Links};
use crate::clausal::star::{Candidates, Star};
use crate::sat::Literal;
use owlingo_ontology::axiom::Role;
use owlingo_ontology::vocabulary::IndividualId;

#[derive(Default)]
pub(super) struct Witnesses {
    /// The elements that an uncertain input gives a neighbour, each with the link.
    guessed: FxHashSet<(Element, Link)>,
    samples: FxHashMap<NeedId, Samples>,
}

/// The candidates of one need, dealt out to its owners.
struct Samples {
    pool: Vec<Element>,
    owners: IndexSet<Element, FxBuildHasher>,
}

impl Witnesses {
    pub fn note_guess(&mut self, links: &Links, role: Role, [subject, object]: [Element; 2]) {
        for &link in links.supers(links.role(role)) {
            self.guessed.extend([(subject, link), (object, links.inverse(link))]);
        }
    }
}

impl Samples {
    /// The first `count` go round the pool, which spreads the load evenly. The `spare` ones are scattered.
    fn deal(&mut self, owner: Element, count: usize, spare: usize) -> impl Iterator<Item = Element> {
        let turn = self.owners.insert_full(owner).0;
        let mut scatter = fastrand::Rng::with_seed(turn as u64);
        let even = (turn * count..).take(count.min(self.pool.len()));
        let scattered = std::iter::repeat_with(move || scatter.u32(..) as usize).take(spare);
        even.chain(scattered).filter_map(|position| Some(self.pool[position.checked_rem(self.pool.len())?]))
    }
}

impl Ground {
    pub(in crate::clausal) fn has_samples(&self) -> bool {
        !self.witnesses.samples.is_empty()
    }

    /// The elements with a name that may have to be the witnesses of a need; `None` if they are too many.
    pub(super) fn range(&mut self, index: &Index, owner: Element, star: &Star, need: NeedId) -> Option<Vec<Element>> {
        let link = index.needs[need.index()].link;
        let links = star.limits.iter().map(|limit| index.limits[limit.index()].link).chain([link]);
        let neighbours = links.flat_map(|link| self.store.neighbours(owner, link)).map(|&(element, _)| element);
        let mut range: IndexSet<_, FxBuildHasher> = neighbours.collect();
        match &star.candidates {
            Candidates::Individuals(names) => {
                range.extend(self.tried(index, owner, need, names.len(), names.iter().copied())?);
            }
            Candidates::Values(values) => range.extend(values.iter().map(|value| self.store.intern(value))),
            Candidates::Domain => match self.listed_neighbours(owner, link) {
                Some(listed) => range.extend(listed),
                None => {
                    let theory = &index.theory;
                    range.extend(self.tried(index, owner, need, theory.world.individuals, theory.domain())?);
                }
            },
        }
        Some(range.into_iter().collect())
    }

    /// All of at most `count` candidates if they are few, and else a sample if one is wanted.
    fn tried(
        &mut self,
        index: &Index,
        owner: Element,
        id: NeedId,
        count: usize,
        names: impl Iterator<Item = IndividualId>,
    ) -> Option<Vec<Element>> {
        let need = &index.needs[id.index()];
        // Programs mostly give each owner its witness, and then the gap stays closed. Among few owners, trying all is cheap.
        let is_left_to_inputs = self.witnesses.guessed.contains(&(owner, need.link))
            && count > self.budget.fed_candidates
            && count * index.theory.world.individuals > self.budget.fed_candidates * self.budget.candidates;
        if count <= self.budget.candidates && !is_left_to_inputs {
            return Some(names.map(|name| self.element(name)).collect());
        }
        let spare = self.budget.sample?;
        if !self.witnesses.samples.contains_key(&id) {
            let all = names.map(|name| self.element(name)).collect_vec();
            let fitting =
                all.iter().copied().filter(|&own| self.filler(own, need.filler) == Literal::TRUE).collect_vec();
            let pool = if fitting.len() < need.count as usize { all } else { fitting };
            self.witnesses.samples.insert(id, Samples { pool, owners: IndexSet::default() });
        }
        Some(self.witnesses.samples.get_mut(&id)?.deal(owner, need.count as usize, spare).collect())
    }
}
