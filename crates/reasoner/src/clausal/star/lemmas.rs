//! The minimal situations in which no anonymous neighbours complete a star, as lemmas.
//!
//! A *situation* says which atoms the centre has and lacks, how many named neighbours each limit counts, and how many
//! witnesses each need still lacks. Each of these is a *dimension* whose higher levels make the star harder to complete,
//! so the minimal hopeless situations are found by "dualize and advance" (Gunopulos and others 2003).

use indexmap::IndexSet;
use itertools::Itertools;
use rustc_hash::FxBuildHasher;

use super::packing::{Kind, Packing, Room};
use super::profile::{Candidates, Profile, Profiles};
use super::{Cluster, Star, Stars, Stop};
use crate::clausal::Reason;
use crate::clausal::index::{Index, LimitId, NeedId};
use crate::normal::Atom;

/// At least so many named neighbours are counted by the limit, and are witnesses of none of the needs.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(in crate::clausal) struct Tally {
    pub limit: LimitId,
    pub at_least: u32,
    pub not_serving: Vec<NeedId>,
}

/// ```text
/// all of `body`    all of `tallies`
/// ---------------------------------
///  one of `heads`, or of `served`
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(in crate::clausal) struct Lemma {
    pub body: Vec<Atom>,
    pub tallies: Vec<Tally>,
    pub heads: Vec<Atom>,
    /// A need has so many witnesses among the named neighbours and the candidates.
    pub served: Vec<(NeedId, u32)>,
    /// With a reason, it is no consequence: we only know of no model that violates it.
    pub gap: Option<Reason>,
    /// One of the needs behind it.
    pub need: NeedId,
}

impl Star {
    /// Says nothing, but that a need with enough named witnesses is met.
    pub(super) fn open(index: &Index, needs: &[NeedId], reason: Reason) -> Self {
        let lemma = |&need: &NeedId| Lemma {
            body: vec![index.needs[need.index()].sub],
            tallies: Vec::new(),
            heads: Vec::new(),
            served: vec![(need, index.needs[need.index()].count)],
            gap: Some(reason),
            need,
        };
        Self {
            limits: Vec::new(),
            candidates: Candidates::Values(Vec::new()),
            lemmas: needs.iter().map(lemma).collect(),
        }
    }
}

/// At level 0, each says nothing.
#[derive(Clone, Copy, PartialEq)]
enum Dimension {
    /// The highest level lacks all its witnesses, and each lower one one fewer.
    Need(NeedId),
    /// The limit applies, and counts one named neighbour fewer than the level.
    Limit(LimitId),
    Has(Atom),
    Lacks(Atom),
}

/// A level for each dimension.
type Situation = Vec<u32>;

struct Space<'a> {
    index: &'a Index,
    dimensions: Vec<Dimension>,
    hardest: Situation,
}

impl Stars {
    pub(super) fn star(&mut self, cluster: &Cluster, profiles: &Profiles, limits: &[LimitId]) -> Result<Star, Stop> {
        let index = self.index.clone();
        let mut lemmas = IndexSet::<_, FxBuildHasher>::default();
        if profiles.candidates.may_be_too_many(self.budget.fed_candidates) {
            // Without the candidates, these still say what follows from having any witness at all.
            let space = Space::new(&index, cluster, &profiles.needs, &profiles.conceivable, &[]);
            for situation in self.hopeless_situations(&space, &profiles.conceivable)? {
                let alone = space.without_witnesses(&situation);
                if self.is_hopeless(&space, &profiles.conceivable, &alone)? {
                    lemmas.insert(space.lemma_on_crowding(&alone));
                }
            }
        }
        let space = Space::new(&index, cluster, &profiles.needs, &profiles.available, limits);
        for situation in self.hopeless_situations(&space, &profiles.available)? {
            if space.is_contradictory(&situation) {
                continue;
            }
            let mut crowded = space.without_witnesses(&situation);
            if self.is_hopeless(&space, &profiles.conceivable, &crowded)? {
                let is_limit = |dimension: Dimension| matches!(dimension, Dimension::Limit(_));
                self.minimise(&space, &profiles.conceivable, &mut crowded, is_limit)?;
                lemmas.insert(space.lemma_on_crowding(&crowded));
            } else {
                let others = if cluster.is_named { &profiles.unnamed } else { &profiles.conceivable };
                let gap = (!self.is_hopeless(&space, others, &situation)?).then_some(Reason::Anonymous);
                lemmas.insert(Lemma { gap, ..space.lemma(&situation) });
            }
        }
        let lemmas = lemmas.into_iter().filter(|lemma| !lemma.heads.iter().any(|head| lemma.body.contains(head)));
        Ok(Star { limits: limits.into(), candidates: profiles.candidates.clone(), lemmas: lemmas.collect() })
    }

    fn hopeless_situations(&mut self, space: &Space<'_>, profiles: &[Profile]) -> Result<Vec<Situation>, Stop> {
        let covers = |high: &Situation, low: &Situation| high.iter().zip(low).all(|(high, low)| high >= low);
        // The hardest situations that cover no hopeless one found so far, by whether they have been tried.
        let (mut untried, mut solved) = (vec![space.hardest.clone()], Vec::new());
        let mut hopeless = Vec::new();
        while let Some(mut found) = untried.last().cloned() {
            if !self.is_hopeless(space, profiles, &found)? {
                solved.extend(untried.pop());
                continue;
            }
            self.minimise(space, profiles, &mut found, |_| true)?;
            for too_hard in untried.extract_if(.., |situation| covers(situation, &found)).collect_vec() {
                for (dimension, &level) in found.iter().enumerate().filter(|(_, level)| **level > 0) {
                    let mut easier = too_hard.clone();
                    easier[dimension] = level - 1;
                    self.spend((untried.len() + solved.len()) / 16)?;
                    if !untried.iter().chain(&solved).any(|other| covers(other, &easier)) {
                        untried.retain(|other| !covers(&easier, other));
                        untried.push(easier);
                    }
                }
            }
            hopeless.push(found);
            if hopeless.len().max(untried.len() + solved.len()) > self.budget.situations {
                return Err(Stop::TooLarge);
            }
        }
        Ok(hopeless)
    }

    /// Lowers some dimensions of a hopeless situation as far as it stays so.
    fn minimise(
        &mut self,
        space: &Space<'_>,
        profiles: &[Profile],
        situation: &mut Situation,
        may_lower: impl Fn(Dimension) -> bool,
    ) -> Result<(), Stop> {
        for position in space.dimensions.iter().positions(|&dimension| may_lower(dimension)) {
            let (mut low, mut high) = (0, situation[position]);
            while low < high {
                situation[position] = low + (high - low) / 2;
                if self.is_hopeless(space, profiles, situation)? {
                    high = situation[position];
                } else {
                    low = situation[position] + 1;
                }
            }
            situation[position] = high;
        }
        Ok(())
    }

    fn is_hopeless(&mut self, space: &Space<'_>, profiles: &[Profile], situation: &Situation) -> Result<bool, Stop> {
        let (mut needs, mut limits, mut has, mut lacks) = (Vec::new(), Vec::new(), Vec::new(), Vec::new());
        let mut room = Room { demands: Default::default(), capacities: Default::default() };
        for (position, dimension, level) in space.raised(situation) {
            match dimension {
                Dimension::Need(need) => {
                    needs.push(need);
                    room.demands.push((space.index.needs[need.index()].count - space.served(position, level)).into());
                }
                Dimension::Limit(limit) => {
                    limits.push(limit);
                    room.capacities.push((space.index.limits[limit.index()].count - (level - 1)).into());
                }
                Dimension::Has(atom) => has.push(atom),
                Dimension::Lacks(atom) => lacks.push(atom),
            }
        }
        let suits = |profile: &&Profile| {
            !profile.forbids.iter().any(|atom| has.contains(atom))
                && !profile.requires.iter().any(|atom| lacks.contains(atom))
        };
        let kind = |profile: &Profile| Kind {
            meets: needs.iter().positions(|need| profile.serves.contains(need)).collect(),
            takes: limits.iter().positions(|limit| profile.counted_by.contains(limit)).collect(),
            supply: profile.supply.unwrap_or(u64::MAX),
        };
        let mut kinds = profiles.iter().filter(suits).map(kind).filter(|kind| !kind.meets.is_empty()).collect_vec();
        kinds.sort_by_key(|kind| (!kind.takes.is_empty(), std::cmp::Reverse(kind.meets.len()), kind.takes.len()));
        let mut packing = Packing::new(&kinds, self.budget.star_work / 16);
        let fits = packing.fits(0, &room);
        self.spend(packing.steps)?;
        Ok(!fits.ok_or(Stop::TooLarge)?)
    }
}

impl<'a> Space<'a> {
    fn new(index: &'a Index, cluster: &Cluster, needs: &[NeedId], profiles: &[Profile], limits: &[LimitId]) -> Self {
        let forbidden = profiles.iter().flat_map(|profile| &profile.forbids).sorted().dedup();
        let required = profiles.iter().flat_map(|profile| &profile.requires).sorted().dedup();
        let dimensions = (forbidden.map(|&atom| Dimension::Has(atom)))
            .chain(required.map(|&atom| Dimension::Lacks(atom)))
            .chain(limits.iter().map(|&limit| Dimension::Limit(limit)))
            .chain(needs.iter().map(|&need| Dimension::Need(need)))
            .collect_vec();
        let highest = |dimension: &Dimension| match *dimension {
            Dimension::Need(need) => index.needs[need.index()].count.min(cluster.neighbours.saturating_add(1)),
            Dimension::Limit(limit) => index.limits[limit.index()].count.min(cluster.neighbours).saturating_add(1),
            Dimension::Has(_) | Dimension::Lacks(_) => 1,
        };
        Self { index, hardest: dimensions.iter().map(highest).collect(), dimensions }
    }

    /// The position, dimension and level of all that a situation says.
    fn raised(&self, situation: &Situation) -> impl Iterator<Item = (usize, Dimension, u32)> {
        let levels = situation.iter().enumerate().filter(|(_, level)| **level > 0);
        levels.map(|(position, &level)| (position, self.dimensions[position], level))
    }

    /// How many named witnesses a need has at most.
    fn served(&self, position: usize, level: u32) -> u32 {
        self.hardest[position] - level
    }

    /// Whether a limit counts more neighbours than a need has witnesses, although each is one.
    fn is_contradictory(&self, situation: &Situation) -> bool {
        let lemma = self.lemma(situation);
        let mut pairs = lemma.tallies.iter().cartesian_product(&lemma.served);
        pairs.any(|(tally, &(need, wanted))| tally.at_least >= wanted && self.index.counted_serves(tally.limit, need))
    }

    /// The situation that is left without the named witnesses.
    fn without_witnesses(&self, situation: &Situation) -> Situation {
        let mut rest = situation.clone();
        let mut witnesses = 0_u32;
        for (position, dimension, level) in self.raised(situation) {
            if let Dimension::Need(_) = dimension {
                witnesses = witnesses.saturating_add(self.served(position, level));
                rest[position] = self.hardest[position];
            }
        }
        for (position, dimension, level) in self.raised(situation) {
            if let Dimension::Limit(_) = dimension {
                rest[position] = level.saturating_sub(witnesses).max(1);
            }
        }
        rest
    }

    fn lemma(&self, situation: &Situation) -> Lemma {
        let (mut body, mut heads, mut tallies, mut served) = (Vec::new(), Vec::new(), Vec::new(), Vec::new());
        for (position, dimension, level) in self.raised(situation) {
            match dimension {
                Dimension::Need(need) => {
                    body.push(self.index.needs[need.index()].sub);
                    served.push((need, self.served(position, level) + 1));
                }
                Dimension::Limit(limit) => {
                    body.push(self.index.limits[limit.index()].sub);
                    heads.push(self.index.limits[limit.index()].unless);
                    tallies.extend((level > 1).then(|| Tally { limit, at_least: level - 1, not_serving: Vec::new() }));
                }
                Dimension::Has(atom) => body.push(atom),
                Dimension::Lacks(atom) => heads.push(atom),
            }
        }
        Lemma {
            body: body.into_iter().sorted().dedup().collect(),
            heads: heads.into_iter().filter(|&atom| atom != Atom::BOTTOM).sorted().dedup().collect(),
            need: served.first().expect("without a need nothing is hopeless").0,
            tallies,
            served,
            gap: None,
        }
    }

    /// Neighbours that are no witnesses leave no room for those that are, whether these have names or not.
    /// Such a lemma needs no further edge, so it leaves the edges to the inputs.
    fn lemma_on_crowding(&self, situation: &Situation) -> Lemma {
        let mut lemma = self.lemma(situation);
        let needs = lemma.served.drain(..).map(|(need, _)| need).collect_vec();
        for tally in &mut lemma.tallies {
            tally.not_serving.clone_from(&needs);
        }
        lemma
    }
}
