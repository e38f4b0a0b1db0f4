//! Data ranges as tests that clingo can make.
//!
//! Rules compute new integers, so those are tested by comparisons. Every other value is written somewhere in
//! the input, so those that pass are listed.

use std::ops::RangeInclusive;

use itertools::Itertools;

use owlingo_ontology::datatype::{DataRange, Value};

/// Where the built-in integer datatypes begin, or have just ended.
const DATATYPE_LIMITS: [i64; 8] = [-32768, -128, 0, 1, 128, 256, 32768, 65536];

const SMALLEST: i64 = i32::MIN as i64;
const BEYOND: i64 = i32::MAX as i64 + 1;

/// The integers of 32 bits in the range, as few intervals.
pub(super) fn integers(range: &DataRange) -> Vec<RangeInclusive<i64>> {
    let mut limits = [&DATATYPE_LIMITS[..], &[SMALLEST, BEYOND]].concat();
    for_each_value(range, &mut |value| {
        let order = |integer| Value::integer(integer).compare(value);
        limits.push(first(|integer| order(integer).is_some_and(|order| order.is_ge())));
        limits.push(first(|integer| order(integer).is_some_and(|order| order.is_gt())));
    });
    let stretches = limits.into_iter().sorted().dedup().tuple_windows();
    let inside = stretches.filter(|&(start, _)| range.contains(&Value::integer(start)));
    let joined = inside.coalesce(|one, next| if one.1 == next.0 { Ok((one.0, next.1)) } else { Err((one, next)) });
    joined.map(|(start, end)| start..=end - 1).collect()
}

/// The least integer that passes a monotonic test.
fn first(passes: impl Fn(i64) -> bool) -> i64 {
    let (mut low, mut high) = (SMALLEST, BEYOND);
    while low < high {
        let middle = (low + high).div_euclid(2);
        if passes(middle) { high = middle } else { low = middle + 1 }
    }
    low
}

fn for_each_value(range: &DataRange, visit: &mut dyn FnMut(&Value)) {
    match range {
        DataRange::Datatype(_, facets) => facets.iter().for_each(|facet| visit(facet.value())),
        DataRange::Not(inner) => for_each_value(inner, visit),
        DataRange::And(parts) | DataRange::Or(parts) => parts.iter().for_each(|part| for_each_value(part, visit)),
        DataRange::OneOf(values) => values.iter().for_each(visit),
        DataRange::Opaque(_) => {}
    }
}
