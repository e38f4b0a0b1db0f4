//! `R min n`: there are n successors of which no two are known to be equal.
//!
//! The paper tries all n-tuples. That is needed only where equality itself rests on negation or counting.
//! Elsewhere equality is settled first, and it is enough to count the least name of each individual.

use itertools::Itertools;

use super::SAME;

/// A rule with all pairs of more successors would never be grounded.
const PAIRWISE_LIMIT: u32 = 32;

/// What a layer can know of `sameAs`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Equality {
    /// No two names are ever equal.
    Absent,
    /// It is derived without negation.
    Settled,
    Open,
}

/// The rules for `part(X)`, given the pairs in `members`. The well-founded semantics has no aggregates.
pub(super) fn rules(
    part: &str,
    members: &str,
    count: u32,
    equality: Equality,
    has_aggregates: bool,
) -> Result<String, String> {
    if equality == Equality::Open {
        if count > PAIRWISE_LIMIT {
            return Err(format!("where equality depends on negation or counting, `min` goes up to {PAIRWISE_LIMIT}"));
        }
        let successors = (1..=count).map(|index| format!("{members}(X,Y{index})"));
        let order = (1..count).map(|index| format!("Y{index} < Y{}", index + 1));
        let pairs =
            (1..=count).flat_map(|one| (one + 1..=count).map(move |other| format!("not {SAME}(Y{one},Y{other})")));
        return Ok(format!("{part}(X) :- {}.\n", successors.chain(order).chain(pairs).format(", ")));
    }
    let (count, mut counted, mut rules) = (count.min(i32::MAX as u32), format!("{members}(X,Y)"), String::new());
    if equality == Equality::Settled {
        rules += &format!("{part}_alias(Y) :- {SAME}(Z,Y), Z < Y.\n");
        counted += &format!(", not {part}_alias(Y)");
    }
    if has_aggregates {
        rules += &format!("{part}_any(X) :- {members}(X,Y).\n");
        rules += &format!("{part}(X) :- {part}_any(X), #count {{ Y : {counted} }} >= {count}.\n");
    } else {
        rules += &format!("{part}_up_to(X,Y,1) :- {counted}.\n");
        rules += &format!("{part}_up_to(X,Y,N+1) :- {part}_up_to(X,Z,N), N < {count}, {counted}, Z < Y.\n");
        rules += &format!("{part}(X) :- {part}_up_to(X,Y,{count}).\n");
    }
    Ok(rules)
}
