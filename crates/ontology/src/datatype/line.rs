//! Finite unions of intervals, as the sorted places where membership flips.

use itertools::{EitherOrBoth, Itertools};
use smallvec::SmallVec;

use super::number::Number;

/// The place just before or just after a point.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Cut {
    pub point: Number,
    pub after: bool,
}

impl Cut {
    pub fn before(point: Number) -> Self {
        Self { point, after: false }
    }
}

#[derive(Clone, Debug)]
pub(super) struct Line {
    /// Whether the points below every cut belong.
    starts_inside: bool,
    cuts: SmallVec<[Cut; 2]>,
}

impl Line {
    /// The points between two cuts, which must be in order. A missing one is infinitely far.
    pub fn between(lower: Option<Cut>, upper: Option<Cut>) -> Self {
        Self { starts_inside: lower.is_none(), cuts: lower.into_iter().chain(upper).collect() }
    }

    /// Starts outside. The cuts must be in order, and differ.
    pub fn flipping_at(cuts: Vec<Cut>) -> Self {
        Self { starts_inside: false, cuts: cuts.into() }
    }

    pub fn complement(&self) -> Self {
        Self { starts_inside: !self.starts_inside, cuts: self.cuts.clone() }
    }

    pub fn intersect(&self, other: &Self) -> Self {
        let (mut left, mut right) = (self.starts_inside, other.starts_inside);
        let flips = |cut: &EitherOrBoth<&Cut>| {
            let before = left && right;
            left ^= cut.has_left();
            right ^= cut.has_right();
            before != (left && right)
        };
        let cuts = self.cuts.iter().merge_join_by(&other.cuts, Ord::cmp).filter(flips);
        Self {
            starts_inside: self.starts_inside && other.starts_inside,
            cuts: cuts.map(|cut| cut.into_left().clone()).collect(),
        }
    }

    pub fn contains(&self, point: &Number) -> bool {
        let passed = self.cuts.partition_point(|cut| (&cut.point, cut.after) <= (point, false));
        self.starts_inside ^ (passed % 2 == 1)
    }

    /// The ends of each interval, unless one is unbounded.
    pub fn bounded_intervals(&self) -> Option<impl Iterator<Item = (&Cut, &Cut)>> {
        (!self.starts_inside && self.cuts.len().is_multiple_of(2)).then(|| self.cuts.iter().tuples())
    }
}
