//! The weights of a sum as integers that clingo can add up.

use itertools::Itertools;
use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{One, Signed, ToPrimitive, Zero};
use rustc_hash::FxHashMap;

use crate::values::common_unit;
use owlingo_clingo::Symbol;

/// The greatest sum of magnitudes. Clingo steps over a bound by one.
pub(super) const MOST: i32 = i32::MAX - 1;
/// As many as the greatest number has bits.
const MOST_LIMBS: usize = 33_219;

/// Each weight is a multiple of the unit. Where those are too large, each is cut into *limbs*, its digits in some
/// base, and each limb has a sum of its own. That works only where grounding decides which elements count.
#[derive(Clone, PartialEq, Eq)]
pub(super) struct Scale {
    pub unit: BigRational,
    pub limbs: usize,
    limb_bits: u64,
    /// It has been fitted to weights, and is no guess.
    is_fitted: bool,
}

/// The weights of one sum.
#[derive(Default)]
pub(super) struct Weights {
    pub numbers: FxHashMap<Symbol, BigRational>,
    /// The weight of each tuple, by group.
    pub groups: FxHashMap<Symbol, Vec<Symbol>>,
}

impl Scale {
    pub fn with_places(places: u8) -> Self {
        let unit = BigRational::new(BigInt::one(), BigInt::from(10).pow(places.into()));
        Self { unit, limbs: 1, limb_bits: 31, is_fitted: false }
    }

    /// `None` if the weight does not fit.
    pub fn split(&self, weight: &BigRational) -> Option<Vec<i32>> {
        let multiple = Some(weight / &self.unit).filter(BigRational::is_integer)?.to_integer();
        if multiple.bits() > self.limb_bits * self.limbs as u64 {
            return None;
        }
        let mask = (BigInt::one() << self.limb_bits) - 1;
        let limb = |index| ((multiple.abs() >> (index as u64 * self.limb_bits)) & &mask) * multiple.signum();
        (0..self.limbs).map(|index| BigInt::to_i32(&limb(index))).collect()
    }

    /// The inverse of [`Self::split`], also for sums of limbs.
    pub fn join(&self, limbs: impl DoubleEndedIterator<Item = i32>) -> BigRational {
        &self.unit * limbs.rfold(BigInt::zero(), |higher, limb| (higher << self.limb_bits) + limb)
    }

    pub fn suits(&self, weights: &Weights) -> bool {
        let largest_limb =
            |(&term, weight)| Some((term, self.split(weight)?.into_iter().map(i32::unsigned_abs).max()?));
        let Some(sizes) = weights.numbers.iter().map(largest_limb).collect::<Option<FxHashMap<_, _>>>() else {
            return false;
        };
        weights.groups.values().all(|group| group.iter().map(|it| u64::from(sizes[it])).sum::<u64>() <= MOST as u64)
    }

    /// One that suits the weights, if there is one.
    pub fn fitted(&self, weights: &Weights, may_split: bool) -> Option<Self> {
        // Earlier groundings may have seen weights that this one, having left some out, has not reached.
        let earlier = if self.is_fitted { self.unit.clone() } else { BigRational::zero() };
        let unit = weights.numbers.values().fold(earlier, |unit, weight| common_unit(&unit, weight));
        let whole = Self { unit, is_fitted: true, ..Self::with_places(0) };
        if whole.suits(weights) || !may_split {
            return Some(whole).filter(|whole| whole.suits(weights));
        }
        let most_tuples = weights.groups.values().map(Vec::len).max()?;
        let limb_bits = u64::from((MOST as usize / most_tuples).checked_ilog2().filter(|bits| *bits > 0)?);
        let bits = weights.numbers.values().map(|weight| (weight / &whole.unit).numer().bits()).max()?;
        Some(Self { limbs: bits.div_ceil(limb_bits) as usize, limb_bits, ..whole }).filter(|it| it.limbs <= MOST_LIMBS)
    }

    pub fn forget_weights(&mut self) {
        self.is_fitted = false;
    }
}

impl Weights {
    /// For a message: the weight with the most places, and the largest.
    pub fn extremes(&self) -> Vec<Symbol> {
        let sorted = self.numbers.iter().sorted_by_key(|(term, _)| **term).collect_vec();
        let finest = sorted.iter().max_by_key(|(_, weight)| weight.denom());
        let largest = sorted.iter().max_by_key(|(_, weight)| weight.abs());
        finest.into_iter().chain(largest).map(|(term, _)| **term).dedup().collect()
    }
}
