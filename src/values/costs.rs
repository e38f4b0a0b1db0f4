//! Exact costs. Clingo adds up integers, so each priority has a unit of which all its weights are multiples.

use std::fmt;

use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{ToPrimitive, Zero};

use owlingo_ontology::datatype::Value;

/// The greatest number of which both are multiples.
pub(crate) fn common_unit(one: &BigRational, other: &BigRational) -> BigRational {
    BigRational::new(one.numer().gcd(other.numer()), one.denom().lcm(other.denom()))
}

/// The exact cost at one priority. It displays as `12`, `3.3` or, where no decimal is exact, `1/3`.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Cost(BigRational);

impl Cost {
    /// The nearest float.
    pub fn to_f64(&self) -> f64 {
        self.0.to_f64().unwrap_or(f64::NAN)
    }
}

impl fmt::Display for Cost {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match Value::from_ratio(self.0.clone()) {
            Ok(value) => out.write_str(&value.literal().0),
            Err(_) => self.0.fmt(out),
        }
    }
}

/// By falling priority.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Costs {
    pub exact: Vec<Cost>,
    /// The costs themselves where the weights are integers, and else multiples of their unit.
    pub integers: Vec<i64>,
}

impl Costs {
    /// `counts` are clingo's. Without `units`, each is 1.
    pub fn new(counts: Vec<i64>, units: &[BigRational]) -> Self {
        let mut costs = Self::default();
        for (level, count) in counts.into_iter().enumerate() {
            let unit = units.get(level).filter(|unit| !unit.is_zero());
            let exact = unit.into_iter().fold(BigRational::from_integer(count.into()), |cost, unit| cost * unit);
            let whole = unit.filter(|unit| unit.is_integer()).and_then(|_| exact.to_i64());
            costs.integers.push(whole.unwrap_or(count));
            costs.exact.push(Cost(exact));
        }
        costs
    }

    pub fn is_empty(&self) -> bool {
        self.exact.is_empty()
    }

    pub fn iter(&self) -> impl Iterator<Item = &Cost> {
        self.exact.iter()
    }
}
