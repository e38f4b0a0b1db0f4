//! Exact sets of data values: a region, and finitely many exceptions to it.
//!
//! Enumerations live in the exceptions alone, so they never meet an automaton, and cost little.

use std::sync::{Arc, LazyLock};

use itertools::Itertools;
use smallvec::{SmallVec, smallvec};

use super::region::Region;
use super::{DataRange, MANY, Value};

/// Sorted, without repeats.
type Values = SmallVec<[Value; 1]>;

#[derive(Clone, Debug)]
pub struct ValueSet {
    /// `None` is the empty region.
    region: Option<Arc<Region>>,
    /// Members outside the region.
    added: Values,
    /// Values in the region that are not members.
    removed: Values,
}

static EVERYTHING: LazyLock<Arc<Region>> = LazyLock::new(|| Region::default().complement().into());

impl ValueSet {
    /// Fails only where patterns pass a size limit.
    pub fn of(range: &DataRange) -> Result<Self, String> {
        match range {
            DataRange::Datatype(datatype, facets) => Region::of(*datatype, facets).map(Self::of_region),
            DataRange::Opaque(datatype) => Ok(Self::of_region(Region::opaque(datatype.as_ref()))),
            DataRange::Not(range) => Self::of(range).map(|set| set.complement()),
            DataRange::And(ranges) => Self::of_all(ranges, false),
            DataRange::Or(ranges) => Self::of_all(ranges, true).map(|set| set.complement()),
            DataRange::OneOf(values) => Ok(Self::finite(values.iter().sorted_unstable().dedup().cloned().collect())),
        }
    }

    /// The intersection of the ranges, or of their complements. Halving keeps long lists from being quadratic.
    fn of_all(ranges: &[DataRange], negated: bool) -> Result<Self, String> {
        match ranges {
            [] => Ok(Self::all()),
            [range] => Self::of(range).map(|set| if negated { set.complement() } else { set }),
            _ => {
                let (left, right) = ranges.split_at(ranges.len() / 2);
                Self::of_all(left, negated)?.intersect(&Self::of_all(right, negated)?)
            }
        }
    }

    fn of_region(region: Region) -> Self {
        Self { region: (region.size() > 0).then(|| region.into()), added: Values::new(), removed: Values::new() }
    }

    fn finite(added: Values) -> Self {
        Self { region: None, added, removed: Values::new() }
    }

    /// `rdfs:Literal`.
    pub fn all() -> Self {
        Self::finite(Values::new()).complement()
    }

    pub fn single(value: Value) -> Self {
        Self::finite(smallvec![value])
    }

    /// Within `rdfs:Literal`.
    pub fn complement(&self) -> Self {
        let region = match &self.region {
            None => Some(EVERYTHING.clone()),
            Some(region) => Self::of_region(region.complement()).region,
        };
        Self { region, added: self.removed.clone(), removed: self.added.clone() }
    }

    /// Fails only where patterns pass a size limit.
    pub fn intersect(&self, other: &Self) -> Result<Self, String> {
        let region = match (&self.region, &other.region) {
            (None, None) if other.added.len() < self.added.len() => return other.intersect(self),
            (None, _) => return Ok(Self::finite(self.added_within(other).cloned().collect())),
            (_, None) => return other.intersect(self),
            (Some(left), Some(right)) if Arc::ptr_eq(left, &EVERYTHING) => Some(right.clone()),
            (Some(left), Some(right)) if Arc::ptr_eq(right, &EVERYTHING) || Arc::ptr_eq(left, right) => {
                Some(left.clone())
            }
            (Some(left), Some(right)) => Self::of_region(left.intersect(right)?).region,
        };
        let added = self.added_within(other).merge(other.added_within(self)).dedup().cloned().collect();
        let in_region = |value: &&Value| region.as_ref().is_some_and(|region| region.contains(value));
        let removed = self.removed.iter().merge(&other.removed).dedup().filter(in_region).cloned().collect();
        Ok(Self { region, added, removed })
    }

    fn added_within(&self, other: &Self) -> impl Iterator<Item = &Value> {
        self.added.iter().filter(|value| other.contains(value))
    }

    pub fn contains(&self, value: &Value) -> bool {
        if self.region.as_ref().is_some_and(|region| region.contains(value)) {
            self.removed.binary_search(value).is_err()
        } else {
            self.added.binary_search(value).is_ok()
        }
    }

    /// The number of members. `u64::MAX` stands for any number near it or beyond, infinity included.
    pub fn size(&self) -> u64 {
        match self.region.as_ref().map_or(0, |region| region.size()) {
            MANY => MANY,
            size => (size - self.removed.len() as u64).saturating_add(self.added.len() as u64),
        }
    }

    pub fn is_empty(&self) -> bool {
        self.size() == 0
    }

    /// All members, if there are at most `limit`.
    pub fn values(&self, limit: usize) -> Option<Vec<Value>> {
        (self.size() < MANY && self.size() <= limit as u64).then(|| {
            let mut values = self.region.as_ref().map_or_else(Vec::new, |region| region.values());
            values.retain(|value| self.removed.binary_search(value).is_err());
            values.extend_from_slice(&self.added);
            values
        })
    }
}
