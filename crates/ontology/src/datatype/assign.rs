//! Whether variables can take values from their sets so that given pairs differ: list colouring.
//!
//! A variable with more values than neighbours can always go last, so only small sets are ever listed
//! (Motik and Horrocks, "OWL Datatypes: Design and Implementation", ISWC 2008). Cliques, which is what
//! number restrictions make, are decided by bipartite matching. The rest is searched.

use std::cmp::Reverse;
use std::mem::replace;

use indexmap::IndexSet;
use itertools::Itertools;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::ValueSet;
use owlingo_base::error::{Cancel, Result};

/// Variables are indices into `sets`.
pub fn assignable(sets: &[ValueSet], different: &[(usize, usize)], cancel: &Cancel) -> Result<bool> {
    if sets.iter().any(ValueSet::is_empty) || different.iter().any(|(left, right)| left == right) {
        return Ok(false);
    }
    let mut neighbours = vec![Vec::new(); sets.len()];
    for &(left, right) in different {
        neighbours[left].push(right);
        neighbours[right].push(left);
    }
    for list in &mut neighbours {
        list.sort_unstable();
        list.dedup();
    }
    let mut open = constrained(sets, &neighbours);
    for first in 0..sets.len() {
        if !replace(&mut open[first], false) {
            continue;
        }
        let (mut component, mut done) = (vec![first], 0);
        while let Some(&variable) = component.get(done) {
            component.extend(neighbours[variable].iter().filter(|other| replace(&mut open[**other], false)));
            done += 1;
        }
        component.sort_unstable();
        if !Colouring::new(&component, sets, &neighbours, cancel)?.solve(cancel)? {
            return Ok(false);
        }
    }
    Ok(true)
}

/// Which variables remain after dropping, again and again, those with more values than neighbours.
fn constrained(sets: &[ValueSet], neighbours: &[Vec<usize>]) -> Vec<bool> {
    let mut degrees = neighbours.iter().map(|list| list.len() as u64).collect_vec();
    let mut remains = vec![true; sets.len()];
    let mut pending = (0..sets.len()).collect_vec();
    while let Some(variable) = pending.pop() {
        if sets[variable].size() > degrees[variable] && replace(&mut remains[variable], false) {
            neighbours[variable].iter().for_each(|other| degrees[*other] -= 1);
            pending.extend(&neighbours[variable]);
        }
    }
    remains
}

/// One connected component, with its variables and values renumbered from zero.
struct Colouring {
    /// Sorted.
    neighbours: Vec<Vec<usize>>,
    /// By variable, the values that no assigned neighbour has. An assigned variable has just its own.
    domains: Vec<Vec<usize>>,
    assigned: Vec<bool>,
    /// By value. Values of one class started in the same domains, so the unused ones are interchangeable.
    classes: Vec<usize>,
    /// By value, how many variables have it.
    uses: Vec<usize>,
    /// The values taken out of domains, with their variables.
    trail: Vec<(usize, usize)>,
}

struct Decision {
    variable: usize,
    untried: Vec<usize>,
    trail_length: usize,
}

impl Colouring {
    fn new(component: &[usize], sets: &[ValueSet], neighbours: &[Vec<usize>], cancel: &Cancel) -> Result<Self> {
        let mut values = IndexSet::<_, FxBuildHasher>::default();
        let mut domains = Vec::new();
        for &variable in component {
            cancel.poll()?;
            let members = sets[variable].values(neighbours[variable].len()).expect("larger sets were dropped");
            domains.push(members.into_iter().map(|value| values.insert_full(value).0).collect_vec());
        }
        let mut holders = vec![Vec::new(); values.len()];
        for (variable, domain) in domains.iter().enumerate() {
            domain.iter().for_each(|value| holders[*value].push(variable));
        }
        let mut first_with_holders = FxHashMap::default();
        let renumber = |list: &[usize]| list.iter().filter_map(|other| component.binary_search(other).ok()).collect();
        Ok(Self {
            neighbours: component.iter().map(|variable| renumber(&neighbours[*variable])).collect(),
            domains,
            assigned: vec![false; component.len()],
            classes: (0..).zip(holders).map(|(value, key)| *first_with_holders.entry(key).or_insert(value)).collect(),
            uses: vec![0; values.len()],
            trail: Vec::new(),
        })
    }

    fn solve(mut self, cancel: &Cancel) -> Result<bool> {
        let cliques = self.cliques(cancel)?;
        let matched = self.all_match(&cliques, cancel)?;
        if !matched || cliques.first().is_some_and(|clique| clique.len() == self.domains.len()) {
            return Ok(matched);
        }
        let mut decisions: Vec<Decision> = Vec::new();
        // Matching at every step is wasted on a search that never fails.
        let mut has_failed = false;
        while let Some(decision) = self.decide() {
            decisions.push(decision);
            loop {
                cancel.poll()?;
                let Some(decision) = decisions.last_mut() else { return Ok(false) };
                self.retract(decision);
                match decision.untried.pop() {
                    None => drop(decisions.pop()),
                    Some(value) => {
                        if self.assign(decision.variable, value) && (!has_failed || self.all_match(&cliques, cancel)?) {
                            break;
                        }
                    }
                }
                has_failed = true;
            }
        }
        Ok(true)
    }

    /// The open variable with the fewest values, and those of them that are worth trying.
    fn decide(&self) -> Option<Decision> {
        let open = self.assigned.iter().positions(|assigned| !assigned);
        let variable = open.min_by_key(|&open| (self.domains[open].len(), Reverse(self.neighbours[open].len())))?;
        let role = |value: &usize| if self.uses[*value] == 0 { (false, self.classes[*value]) } else { (true, *value) };
        let untried = self.domains[variable].iter().copied().unique_by(role).collect();
        Some(Decision { variable, untried, trail_length: self.trail.len() })
    }

    /// Returns whether every neighbour still has a value.
    fn assign(&mut self, variable: usize, value: usize) -> bool {
        self.assigned[variable] = true;
        self.uses[value] += 1;
        let others = replace(&mut self.domains[variable], vec![value]);
        self.trail.extend(others.into_iter().filter(|other| *other != value).map(|other| (variable, other)));
        self.neighbours[variable].iter().all(|&neighbour| {
            let domain = &mut self.domains[neighbour];
            if let Some(index) = domain.iter().position(|other| *other == value) {
                self.trail.push((neighbour, domain.swap_remove(index)));
            }
            !domain.is_empty()
        })
    }

    fn retract(&mut self, decision: &Decision) {
        if replace(&mut self.assigned[decision.variable], false) {
            self.uses[self.domains[decision.variable][0]] -= 1;
        }
        for (variable, value) in self.trail.drain(decision.trail_length..) {
            self.domains[variable].push(value);
        }
    }

    /// Maximal cliques, grown greedily, that cover the variables.
    fn cliques(&self, cancel: &Cancel) -> Result<Vec<Vec<usize>>> {
        let mut covered = vec![false; self.neighbours.len()];
        let mut cliques = Vec::new();
        for seed in 0..covered.len() {
            if covered[seed] {
                continue;
            }
            let mut clique = vec![seed];
            for &other in self.neighbours[seed].iter().sorted_by_key(|other| Reverse(self.neighbours[**other].len())) {
                cancel.poll()?;
                if clique.iter().all(|member| self.neighbours[other].binary_search(member).is_ok()) {
                    clique.push(other);
                }
            }
            clique.iter().for_each(|member| covered[*member] = true);
            cliques.push(clique);
        }
        Ok(cliques)
    }

    /// Whether, in each clique, every variable can have a value of its own.
    fn all_match(&self, cliques: &[Vec<usize>], cancel: &Cancel) -> Result<bool> {
        let mut owners = FxHashMap::default();
        for clique in cliques {
            owners.clear();
            for &variable in clique {
                cancel.poll()?;
                if !self.augment(variable, &mut owners) {
                    return Ok(false);
                }
            }
        }
        Ok(true)
    }

    /// Finds the variable a value, by a shortest chain of owners that each move on to another.
    fn augment(&self, variable: usize, owners: &mut FxHashMap<usize, usize>) -> bool {
        // Each entry is a variable, with the value it is asked to give up and the entry that asks.
        let mut queue = vec![(variable, None)];
        let mut asked = vec![false; self.uses.len()];
        let mut index = 0;
        while let Some(&(variable, _)) = queue.get(index) {
            let domain = &self.domains[variable];
            if let Some(&free) = domain.iter().find(|value| !owners.contains_key(value)) {
                let mut step = Some((free, index));
                while let Some((value, entry)) = step {
                    owners.insert(value, queue[entry].0);
                    step = queue[entry].1;
                }
                return true;
            }
            let fresh = domain.iter().filter(|value| !replace(&mut asked[**value], true));
            queue.extend(fresh.map(|value| (owners[value], Some((*value, index)))));
            index += 1;
        }
        false
    }
}
