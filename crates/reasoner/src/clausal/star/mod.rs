//! What the anonymous neighbours of an element demand of it and of its named neighbours, once for each shape.
//!
//! The needs and limits of a *centre* form a *star*. A possible neighbour has a [`Profile`]: which needs it serves,
//! which limits count it, and what it asks of the centre. Whether some neighbours complete a star is then
//! arithmetic on profiles (Haarslev and Möller 2001). Each minimal situation in which none do is a [`Lemma`].
//!
//! A neighbour has a star of its own, with its parent as the one named neighbour. Those of a cycle are computed
//! together, from no lemmas upwards, which is right because a model may be an infinite tree.

mod elements;
mod lemmas;
mod nominals;
mod packing;
mod profile;
mod values;

use std::sync::Arc;

use indexmap::{IndexMap, IndexSet};
use itertools::Itertools;
use petgraph::unionfind::UnionFind;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

pub(super) use lemmas::{Lemma, Tally};
pub(super) use profile::Candidates;
use profile::Profiles;

use super::ground::{Element, Store};
use super::index::{Index, LimitId, NeedId, OnlyId, Trigger};
use super::{Budget, Reason};
use crate::normal::Atom;
use owlingo_base::error::{Cancel, Error, Result};

/// All that the star of an element depends on.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Centre {
    /// Its possible atoms that have restrictions, each with whether it is certain.
    atoms: Vec<(Atom, bool)>,
    /// It has no more named neighbours than this.
    neighbours: u32,
    is_named: bool,
}

impl Centre {
    pub fn named(mut atoms: Vec<(Atom, bool)>, neighbours: usize) -> Self {
        atoms.sort_unstable();
        let neighbours = if neighbours == 0 { 0 } else { neighbours.next_power_of_two() };
        Self { atoms, neighbours: u32::try_from(neighbours).unwrap_or(u32::MAX), is_named: true }
    }

    fn anonymous(atoms: impl Iterator<Item = Atom>) -> Self {
        Self { atoms: atoms.map(|atom| (atom, atom == Atom::TOP)).sorted().collect(), neighbours: 1, is_named: false }
    }
}

/// Needs that might compete for room under a limit, with the restrictions that reach their witnesses.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Cluster {
    needs: Vec<NeedId>,
    limits: Vec<LimitId>,
    /// Each with whether it is certain.
    onlys: Vec<(OnlyId, bool)>,
    neighbours: u32,
    is_named: bool,
}

/// The lemmas of needs that do compete.
#[derive(PartialEq)]
pub(super) struct Star {
    pub limits: Vec<LimitId>,
    pub candidates: Candidates,
    pub lemmas: Vec<Lemma>,
}

#[derive(Default)]
struct Solution {
    stars: Vec<Arc<Star>>,
    /// The clusters whose witnesses have this one.
    readers: IndexSet<usize, FxBuildHasher>,
}

/// Why a cluster was not solved.
enum Stop {
    TooLarge,
    Error(Error),
}

impl From<Error> for Stop {
    fn from(error: Error) -> Self {
        Self::Error(error)
    }
}

/// The individuals and values that anonymous elements may be or meet.
#[derive(Clone, Copy)]
pub(super) struct Surroundings<'a> {
    pub store: &'a Store,
    pub differ: &'a dyn Fn(Element, Element) -> bool,
}

pub(super) struct Stars {
    index: Arc<Index>,
    budget: Budget,
    cancel: Cancel,
    by_centre: FxHashMap<Centre, Arc<[usize]>>,
    clusters: IndexMap<Cluster, Solution, FxBuildHasher>,
    unsolved: IndexSet<usize, FxBuildHasher>,
    work: usize,
    /// The individuals whose labels, and the number of values on which, some solution rests.
    watched: FxHashSet<Element>,
    watched_values: Option<usize>,
    is_outdated: bool,
}

impl Stars {
    pub fn new(index: Arc<Index>, budget: Budget, cancel: &Cancel) -> Self {
        Self {
            index,
            budget,
            cancel: cancel.clone(),
            by_centre: FxHashMap::default(),
            clusters: IndexMap::default(),
            unsolved: IndexSet::default(),
            work: 0,
            watched: FxHashSet::default(),
            watched_values: None,
            is_outdated: false,
        }
    }

    pub fn of(&mut self, centre: Centre, surroundings: Surroundings<'_>) -> Result<Vec<Arc<Star>>> {
        let clusters = self.clusters_of(centre);
        while let Some(id) = self.unsolved.pop() {
            let cluster = self.clusters.get_index(id).expect("it was added").0.clone();
            let mut stars = match self.solve(id, &cluster, surroundings) {
                Ok(stars) => stars,
                Err(Stop::TooLarge) => vec![Star::open(&self.index, &cluster.needs, Reason::Size)],
                Err(Stop::Error(error)) => return Err(error),
            };
            let diverting = cluster.needs.iter().copied().filter(|need| self.index.needs[need.index()].diverts_paths);
            if cluster.is_named {
                stars.push(Star::open(&self.index, &diverting.collect_vec(), Reason::Path));
            }
            let stars = stars.into_iter().filter(|star| !star.lemmas.is_empty()).map(Arc::new).collect_vec();
            let solution = &mut self.clusters[id];
            if solution.stars != stars {
                solution.stars = stars;
                self.unsolved.extend(&solution.readers);
            }
        }
        Ok(clusters.iter().flat_map(|&id| &self.clusters[id].stars).cloned().collect())
    }

    pub fn note_label(&mut self, element: Element) {
        self.is_outdated |= self.watched.contains(&element);
    }

    /// Starts afresh if a nominal has gained a label, or a value has become known, that some lemma should reckon with.
    pub fn forget_if_outdated(&mut self, store: &Store) -> bool {
        let is_outdated = self.is_outdated || self.watched_values.is_some_and(|count| count != store.values().len());
        if is_outdated {
            *self = Self { work: self.work, ..Self::new(self.index.clone(), self.budget, &self.cancel) };
        }
        is_outdated
    }

    /// The stars of a witness of the cluster `reader`, as far as they are known.
    fn so_far(&mut self, centre: Centre, reader: usize) -> Vec<Arc<Star>> {
        let mut stars = Vec::new();
        for &id in self.clusters_of(centre).iter() {
            self.clusters[id].readers.insert(reader);
            stars.extend(self.clusters[id].stars.iter().cloned());
        }
        stars
    }

    fn spend(&mut self, work: usize) -> Result<(), Stop> {
        self.cancel.poll()?;
        self.work += work;
        if self.work > self.budget.star_work { Err(Stop::TooLarge) } else { Ok(()) }
    }

    fn clusters_of(&mut self, centre: Centre) -> Arc<[usize]> {
        if let Some(clusters) = self.by_centre.get(&centre) {
            return clusters.clone();
        }
        let mut ids = Vec::new();
        for cluster in clusters(&self.index, &centre) {
            let entry = self.clusters.entry(cluster);
            ids.push(entry.index());
            if let indexmap::map::Entry::Vacant(entry) = entry {
                self.unsolved.insert(entry.index());
                entry.insert(Solution::default());
            }
        }
        self.by_centre.entry(centre).or_insert(ids.into()).clone()
    }

    /// Splits the needs into groups whose witnesses share no limit, and finds the lemmas of each.
    fn solve(&mut self, id: usize, cluster: &Cluster, surroundings: Surroundings<'_>) -> Result<Vec<Star>, Stop> {
        let index = self.index.clone();
        let (mut stars, mut groups) = (Vec::new(), Vec::<Profiles>::new());
        for &need in &cluster.needs {
            let mut profiles = self.profiles(id, cluster, &[need], surroundings)?;
            // With `exactly n`, whatever fills the limit serves the need, so its witnesses can be added last.
            if profiles.limits().iter().all(|&limit| index.leaves_room(limit, need)) {
                stars.push(self.star(cluster, &profiles, &[])?);
                continue;
            }
            loop {
                let limits = profiles.limits();
                let competes = |other: &mut Profiles| other.limits().iter().any(|limit| limits.contains(limit));
                let rivals = groups.extract_if(.., competes).flat_map(|other| other.needs).collect_vec();
                if rivals.is_empty() {
                    break;
                }
                let needs = rivals.into_iter().chain(profiles.needs).sorted().collect_vec();
                profiles = self.profiles(id, cluster, &needs, surroundings)?;
            }
            groups.push(profiles);
        }
        for profiles in &groups {
            stars.push(self.star(cluster, profiles, &profiles.limits())?);
        }
        Ok(stars)
    }

    fn profiles(
        &mut self,
        id: usize,
        cluster: &Cluster,
        needs: &[NeedId],
        surroundings: Surroundings<'_>,
    ) -> Result<Profiles, Stop> {
        if self.index.links.is_data(self.index.needs[needs[0].index()].link) {
            self.value_profiles(cluster, needs, surroundings.store)
        } else {
            self.element_profiles(id, cluster, needs, surroundings)
        }
    }
}

fn clusters(index: &Index, centre: &Centre) -> Vec<Cluster> {
    let (mut needs, mut limits, mut onlys) = (Vec::new(), Vec::new(), Vec::new());
    for &(atom, is_certain) in &centre.atoms {
        for trigger in &index.atom(atom).triggers {
            match *trigger {
                Trigger::Need(need) => needs.push(need),
                Trigger::HasValue(need, _) | Trigger::DataHasValue(need, _) if !centre.is_named => needs.push(need),
                Trigger::Limit(limit) => limits.push(limit),
                Trigger::Only(only) => onlys.push((only, is_certain)),
                _ => {}
            }
        }
    }
    let reaches = |need: &NeedId, link| index.links.implies(index.needs[need.index()].link, link);
    let mut classes = UnionFind::new(needs.len());
    for limit in &limits {
        let rivals = needs.iter().positions(|need| reaches(need, index.limits[limit.index()].link));
        rivals.tuple_windows().for_each(|(one, other)| _ = classes.union(one, other));
    }
    let mut groups = IndexMap::<usize, Vec<NeedId>, FxBuildHasher>::default();
    for (need, class) in needs.into_iter().zip(classes.into_labeling()) {
        groups.entry(class).or_default().push(need);
    }
    let cluster = |needs: Vec<NeedId>| {
        let is_reached = |link| needs.iter().any(|need| reaches(need, link));
        let limits = limits.iter().copied().filter(|limit| is_reached(index.limits[limit.index()].link)).collect_vec();
        let counts = needs.iter().map(|need| index.needs[need.index()].count);
        let largest = counts.chain(limits.iter().map(|limit| index.limits[limit.index()].count)).max().unwrap_or(0);
        Cluster {
            onlys: onlys.iter().copied().filter(|(only, _)| is_reached(index.onlys[only.index()].link)).collect(),
            neighbours: centre.neighbours.min(largest),
            is_named: centre.is_named,
            needs,
            limits,
        }
    };
    groups.into_values().map(cluster).collect()
}
