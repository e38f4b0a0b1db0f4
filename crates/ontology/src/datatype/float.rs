//! `xsd:float` and `xsd:double`, by rank: neighbouring values have neighbouring integers.
//!
//! Ranks run from `-INF` through `-0` (rank -1) and `+0` (rank 0) to `INF`, and then the one `NaN`.

use std::ops::Range;

use num_rational::BigRational;
use num_traits::ToPrimitive;

use super::number::{Number, is_decimal_numeral, is_digits, unsigned};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Precision {
    Single,
    Double,
}

impl Precision {
    /// The ranks of all values but `NaN`, whose rank is the end.
    pub fn ordered_ranks(self) -> Range<i64> {
        self.rank(f64::NEG_INFINITY)..self.rank(f64::INFINITY) + 1
    }

    /// The rank of the nearest value of this precision.
    pub fn rank(self, float: f64) -> i64 {
        if float.is_nan() {
            return self.ordered_ranks().end;
        }
        let magnitude = match self {
            Self::Single => i64::from((float.abs() as f32).to_bits()),
            Self::Double => float.abs().to_bits() as i64,
        };
        if float.is_sign_negative() { !magnitude } else { magnitude }
    }

    pub fn float(self, rank: i64) -> f64 {
        match self {
            _ if rank < 0 => -self.float(!rank),
            Self::Single => f32::from_bits(rank as u32).into(),
            Self::Double => f64::from_bits(rank as u64),
        }
    }

    pub fn parse(self, text: &str) -> Result<i64, String> {
        let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
        let is_numeral = is_decimal_numeral(mantissa) && is_digits(unsigned(exponent));
        let float = (is_numeral || unsigned(text) == "INF" || text == "NaN").then(|| self.read(text)).flatten();
        float.map(|float| self.rank(float)).ok_or_else(|| "expected a numeral such as 1.5E3, INF or NaN".into())
    }

    /// Going through a double would round a float twice.
    fn read(self, text: &str) -> Option<f64> {
        match self {
            Self::Single => text.parse::<f32>().ok().map(f64::from),
            Self::Double => text.parse().ok(),
        }
    }

    pub fn nearest(self, number: &Number) -> Option<f64> {
        match number.decimal() {
            Some(numeral) => self.read(&numeral),
            None => number.ratio().to_f64().map(|float| self.float(self.rank(float))),
        }
    }

    /// The rank of the value that equals the number, if one does.
    pub fn exactly(self, number: &Number) -> Option<i64> {
        let float = self.nearest(number)?;
        (Number::from(BigRational::from_float(float)?) == *number).then(|| self.rank(float))
    }

    pub fn canonical(self, rank: i64) -> String {
        let float = self.float(rank);
        let text = match self {
            Self::Single => format!("{:E}", float as f32),
            Self::Double => format!("{float:E}"),
        };
        if text.contains('.') { text } else { text.replace('E', ".0E").replace("inf", "INF") }
    }
}
