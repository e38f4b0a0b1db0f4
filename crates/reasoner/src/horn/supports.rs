//! The minimal true sets of a monotone function, found by asking it (Gunopulos and others 2003, "dualize and advance").

use itertools::Itertools;

use super::{Beyond, Halt};

/// A set of small numbers, one bit each.
pub(super) type Set = u64;

pub(super) const MAX_ELEMENTS: usize = Set::BITS as usize;

/// With more sets than this, learning clauses during the search is cheaper than listing them all.
const MAX_SETS: usize = 1000;

pub(super) fn members(set: Set) -> impl Iterator<Item = usize> {
    std::iter::successors(Some(set), |rest| Some(rest & rest.wrapping_sub(1)))
        .take_while(|&rest| rest != 0)
        .map(|rest| rest.trailing_zeros() as usize)
}

/// `size` is at most [`MAX_ELEMENTS`].
pub(super) fn minimal_sets(size: usize, holds: &mut dyn FnMut(Set) -> Result<bool, Halt>) -> Result<Vec<Set>, Halt> {
    // The largest sets that include no minimal set found so far, by whether they have been tried.
    let (mut untried, mut refuted) =
        (vec![Set::MAX.checked_shr((MAX_ELEMENTS - size) as u32).unwrap_or(0)], Vec::new());
    let mut minimal = Vec::new();
    while let Some(&candidate) = untried.last() {
        if !holds(candidate)? {
            refuted.extend(untried.pop());
            continue;
        }
        let mut found = candidate;
        for member in members(candidate) {
            if holds(found & !(1 << member))? {
                found &= !(1 << member);
            }
        }
        minimal.push(found);
        let (too_large, fitting): (Vec<Set>, Vec<Set>) = untried.iter().partition(|&&set| found & !set == 0);
        untried = fitting;
        let smaller = too_large.into_iter().flat_map(|set| members(found).map(move |member| set & !(1 << member)));
        for set in smaller.sorted_unstable_by_key(|set| set.count_zeros()) {
            if untried.iter().chain(&refuted).all(|other| set & !other != 0) {
                untried.push(set);
            }
        }
        if minimal.len().max(untried.len() + refuted.len()) > MAX_SETS {
            return Err(Beyond::Size.into());
        }
    }
    Ok(minimal)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn finds_exactly_the_minimal_sets_of_random_functions() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..300 {
            let size = random.usize(0..8);
            let terms = (0..random.usize(0..5)).map(|_| random.u64(0..1 << size)).collect_vec();
            let holds = |set: Set| terms.iter().any(|term| term & !set == 0);
            let expected =
                (0..1 << size).filter(|&set| holds(set) && members(set).all(|member| !holds(set & !(1 << member))));
            let found = minimal_sets(size, &mut |set| Ok(holds(set))).unwrap();
            assert_eq!(found.into_iter().sorted().collect_vec(), expected.collect_vec(), "{terms:?}");
        }
    }
}
