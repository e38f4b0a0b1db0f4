//! The profiles of data values that are not given: the regions into which the ranges cut the values.

use itertools::Itertools;

use super::profile::{Candidates, Profile, Profiles, keep_best};
use super::{Cluster, Stars, Stop};
use crate::clausal::ground::Store;
use crate::clausal::index::{Filler, Index, LinkRules, NeedId, RangeId};
use crate::clausal::links::Link;
use crate::normal::Atom;
use owlingo_ontology::datatype::{Value, ValueSet};

/// One value is tried for every set of up to this many properties.
const MOST_LINKS: usize = 5;
/// A larger region never runs out.
const PLENTY: u64 = 1 << 48;

/// Values that lie in the same ranges.
struct Region {
    values: ValueSet,
    within: Vec<RangeId>,
}

impl Region {
    fn is_in(&self, filler: Filler) -> bool {
        matches!(filler, Filler::Range(range) if self.within.contains(&range))
    }
}

impl Stars {
    pub(super) fn value_profiles(
        &mut self,
        cluster: &Cluster,
        needs: &[NeedId],
        store: &Store,
    ) -> Result<Profiles, Stop> {
        let index = self.index.clone();
        let links = needs.iter().map(|need| index.needs[need.index()].link).unique().collect_vec();
        if links.len() > MOST_LINKS {
            return Err(Stop::TooLarge);
        }
        let mut listed = Vec::new();
        let (mut available, mut unnamed, mut conceivable) = (Vec::new(), Vec::new(), Vec::new());
        for region in self.regions(cluster, needs, &links)? {
            let size = region.values.size();
            let subsets = links.iter().copied().powerset().filter(|subset| !subset.is_empty());
            let profiles = subsets.filter_map(|subset| profile(&index, cluster, needs, &subset, &region)).collect_vec();
            if profiles.is_empty() {
                continue;
            }
            let demand: u64 = needs.iter().map(|need| u64::from(index.needs[need.index()].count)).sum();
            let limited = |supply: u64| (supply < demand).then_some(supply);
            let supply = limited(self.supply(cluster, needs, &links, &region, store) / profiles.len() as u64);
            let values = supply.and_then(|_| self.candidate_values(cluster, &links, &region));
            for profile in profiles {
                if values.is_none() {
                    keep_best(&mut available, Profile { supply, ..profile.clone() });
                    keep_best(&mut unnamed, Profile { supply: limited(size), ..profile.clone() });
                }
                keep_best(&mut conceivable, Profile { supply: limited(size), ..profile });
            }
            listed.extend(values.into_iter().flatten());
        }
        Ok(Profiles { needs: needs.into(), available, unnamed, conceivable, candidates: Candidates::Values(listed) })
    }

    fn regions(&mut self, cluster: &Cluster, needs: &[NeedId], links: &[Link]) -> Result<Vec<Region>, Stop> {
        let index = self.index.clone();
        let wanted = needs.iter().map(|need| index.needs[need.index()].filler).collect_vec();
        let limits = cluster.limits.iter().map(|limit| index.limits[limit.index()].filler);
        let onlys = cluster.onlys.iter().map(|(only, _)| index.onlys[only.index()].filler);
        let supers = links.iter().flat_map(|&link| index.links.supers(link));
        let observed = supers.flat_map(|&link| &index.link(link).if_data).map(|&(range, _)| Filler::Range(range));
        let mut regions = vec![Region { values: ValueSet::all(), within: Vec::new() }];
        for filler in wanted.iter().copied().chain(limits).chain(onlys).chain(observed).unique() {
            let Filler::Range(range) = filler else { continue };
            self.spend(regions.len())?;
            let sides = [(index.range(range).clone(), Some(range)), (index.range(range).complement(), None)];
            let mut parts = Vec::new();
            for (region, (side, range)) in regions.iter().cartesian_product(&sides) {
                let values = region.values.intersect(side).map_err(|_| Stop::TooLarge)?;
                if !values.is_empty() {
                    parts.push(Region { values, within: region.within.iter().copied().chain(*range).collect() });
                }
            }
            if parts.len() > self.budget.profiles {
                return Err(Stop::TooLarge);
            }
            regions = parts;
        }
        regions.retain(|region| wanted.iter().any(|&filler| region.is_in(filler)));
        Ok(regions)
    }

    /// How many values of a region an element can take, without regard to the values of anything else.
    fn supply(&mut self, cluster: &Cluster, needs: &[NeedId], links: &[Link], region: &Region, store: &Store) -> u64 {
        let index = &self.index;
        let any_link = |has: fn(&LinkRules) -> bool| links.iter().any(|&link| index.any_super(link, has));
        let is_read =
            any_link(if cluster.is_named { |rules| rules.is_read } else { |rules| !rules.disjoint.is_empty() });
        let mut free = region.values.size();
        if free >= PLENTY || (!is_read && needs.iter().all(|need| index.needs[need.index()].count == 1)) {
            return u64::MAX;
        }
        if cluster.is_named {
            self.watched_values = Some(store.values().len());
            free -= store.values().filter(|value| region.values.contains(value)).count() as u64;
        }
        if !is_read {
            return free;
        }
        // Whatever compares values sees no two unknown ones that are equal.
        let data_needs = index.needs.iter().filter(|need| index.links.is_data(need.link));
        let demand: u64 = data_needs.map(|need| u64::from(need.count)).sum();
        let is_key = cluster.is_named && any_link(|rules| rules.is_read_by_key);
        let owners = if is_key { 2 * store.elements().count() as u64 } else { 1 };
        if free >= demand.saturating_mul(owners) { u64::MAX } else { 0 }
    }

    /// The values of a small region, to be tried one by one.
    fn candidate_values(&self, cluster: &Cluster, links: &[Link], region: &Region) -> Option<Vec<Value>> {
        let values = region.values.values(self.budget.candidates).filter(|_| cluster.is_named)?;
        // A rule does not apply to a value that nothing mentions.
        let is_in_rule = links.iter().any(|&link| self.index.any_super(link, |rules| rules.is_read_by_rule));
        let is_known =
            |value: &Value| self.index.theory.values_known_to(self.index.context).any(|known| known == value);
        (!is_in_rule || values.iter().all(is_known)).then_some(values)
    }
}

fn profile(index: &Index, cluster: &Cluster, needs: &[NeedId], links: &[Link], region: &Region) -> Option<Profile> {
    let links = links.iter().flat_map(|&link| index.links.supers(link)).copied().unique().collect_vec();
    let mut profile = Profile::default();
    for &link in &links {
        if index.link(link).disjoint.iter().any(|other| links.contains(other)) {
            return None;
        }
        for &(_, sup) in index.link(link).if_data.iter().filter(|(range, _)| region.within.contains(range)) {
            profile.requires.push((sup != Atom::BOTTOM).then_some(sup)?);
        }
    }
    for &id in needs {
        let need = &index.needs[id.index()];
        profile.serves.extend((links.contains(&need.link) && region.is_in(need.filler)).then_some(id));
    }
    for &id in &cluster.limits {
        let limit = &index.limits[id.index()];
        profile.counted_by.extend((links.contains(&limit.link) && region.is_in(limit.filler)).then_some(id));
    }
    for &(only, is_certain) in &cluster.onlys {
        let only = &index.onlys[only.index()];
        if links.contains(&only.link) && !region.is_in(only.filler) {
            profile.forbids.push((!is_certain).then_some(only.sub)?);
        }
    }
    Some(profile).filter(|profile| !profile.serves.is_empty())
}
