//! Exact arithmetic on values. A float counts as the decimal that it prints as.

use std::fmt;

use num_rational::BigRational;

use super::number::{MAX_BITS, Number, too_long};
use super::value::{Value, View};

const ZERO: Number = Number::Small(0);

/// Why an operation has no result.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Fault {
    /// It is not defined for its operands.
    Undefined(String),
    /// The result exists, but is beyond a limit of ours.
    Unsupported(String),
}

pub type Outcome<T = Value> = Result<T, Fault>;

impl Fault {
    pub(super) fn expected(kind: &str, found: &Value) -> Self {
        Self::Undefined(format!("{} is not {kind}", found.brief()))
    }
}

impl fmt::Display for Fault {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (Self::Undefined(reason) | Self::Unsupported(reason)) = self;
        out.write_str(reason)
    }
}

pub(super) fn limited(number: Number) -> Outcome {
    if number.bits() <= MAX_BITS { Ok(number.into()) } else { Err(Fault::Unsupported(too_long())) }
}

impl Value {
    /// Of any numeric datatype, `INF` and `NaN` included.
    pub fn is_number(&self) -> bool {
        matches!(self.view(), View::Number(_) | View::Float(..))
    }

    pub fn is_float(&self) -> bool {
        matches!(self.view(), View::Float(..))
    }

    pub(super) fn number(&self) -> Outcome<Number> {
        match self.view() {
            View::Number(number) => Ok(number.clone()),
            View::Float(precision, rank) => Number::parse_scientific(&precision.canonical(rank))
                .map_err(|_| Fault::expected("a finite number", self)),
            _ => Err(Fault::expected("a number", self)),
        }
    }

    pub(super) fn whole_number(&self) -> Outcome<Number> {
        Some(self.number()?).filter(Number::is_integer).ok_or_else(|| Fault::expected("an integer", self))
    }

    pub fn to_ratio(&self) -> Outcome<BigRational> {
        self.number().map(|number| number.ratio())
    }

    pub fn from_ratio(ratio: BigRational) -> Outcome {
        limited(ratio.into())
    }

    /// The integer, decimal or rational that a number counts as.
    pub fn exact(&self) -> Outcome {
        self.number().map(Self::from)
    }

    /// The digits after the point of an integer or a decimal.
    pub fn decimal_places(&self) -> Option<u32> {
        if let View::Number(number) = self.view() { number.scale() } else { None }
    }

    pub fn is_integer(&self) -> bool {
        self.whole_number().is_ok()
    }

    /// Also of two durations, or of a duration and a date or time.
    pub fn add(&self, other: &Self) -> Outcome {
        match (self.view(), other.view()) {
            (View::Duration(duration), View::DateTime(_)) => other.later_by(duration),
            (View::DateTime(_) | View::Duration(_), _) => self.later_by(other.duration()?),
            _ => limited(self.number()?.add(&other.number()?)),
        }
    }

    /// Two dates or times differ by a duration.
    pub fn subtract(&self, other: &Self) -> Outcome {
        match (self.view(), other.view()) {
            (View::DateTime(_), View::DateTime(_)) => Self::of_duration(&ZERO, other.seconds_until(self)?.number()?),
            (View::DateTime(_) | View::Duration(_), _) => self.later_by(&other.duration()?.negated()),
            _ => limited(self.number()?.subtract(&other.number()?)),
        }
    }

    /// Also of a duration and a number.
    pub fn multiply(&self, other: &Self) -> Outcome {
        match (self.view(), other.view()) {
            (View::Duration(duration), _) => {
                let factor = other.number()?;
                Self::of_duration(&factor.multiply(&duration.months.into()), factor.multiply(&duration.seconds))
            }
            (_, View::Duration(_)) => other.multiply(self),
            _ => limited(self.number()?.multiply(&other.number()?)),
        }
    }

    fn division(&self, divisor: &Self) -> Outcome<(Number, Number)> {
        let operands = (self.number()?, divisor.number()?);
        if operands.1 == ZERO {
            return Err(Fault::Undefined(format!("{} is divided by zero", self.brief())));
        }
        Ok(operands)
    }

    pub fn divide(&self, divisor: &Self) -> Outcome {
        let (dividend, divisor) = self.division(divisor)?;
        limited(dividend.divide(&divisor))
    }

    /// Rounds towards zero.
    pub fn quotient(&self, divisor: &Self) -> Outcome {
        let (dividend, divisor) = self.division(divisor)?;
        limited(dividend.quotient(&divisor))
    }

    /// Has the sign of the dividend.
    pub fn remainder(&self, divisor: &Self) -> Outcome {
        let (dividend, divisor) = self.division(divisor)?;
        limited(dividend.subtract(&dividend.quotient(&divisor).multiply(&divisor)))
    }

    pub fn power(&self, exponent: &Self) -> Outcome {
        let (base, exponent) = (self.number()?, exponent.whole_number()?);
        if exponent < ZERO {
            return Self::integer(1).divide(&self.power(&exponent.negated().into())?);
        }
        let is_even = exponent.divide(&Number::Small(2)).is_integer();
        let exponent = match (base.bits(), exponent.as_i64()) {
            (_, Some(0)) => 0,
            // The powers of 0, 1 and -1 repeat.
            (0 | 1, _) => 1 + i32::from(is_even),
            (bits, Some(exponent)) if (bits - 1).saturating_mul(exponent as u64) <= MAX_BITS => exponent as i32,
            _ => return Err(Fault::Unsupported(too_long())),
        };
        Self::from_ratio(base.ratio().pow(exponent))
    }

    pub fn negated(&self) -> Outcome {
        self.multiply(&Self::integer(-1))
    }

    pub fn abs(&self) -> Outcome {
        match self.view() {
            View::Duration(duration) if duration.point() < ZERO => self.negated(),
            View::Duration(_) => Ok(self.clone()),
            _ => Ok(self.number()?.abs().into()),
        }
    }

    pub fn floor(&self) -> Outcome {
        Ok(self.number()?.floor().into())
    }

    pub fn ceiling(&self) -> Outcome {
        Ok(self.number()?.negated().floor().negated().into())
    }

    /// To so many digits after the point. Halves round away from zero.
    pub fn round(&self, digits: &Self) -> Outcome {
        self.round_with(digits, |scaled| scaled.ratio().round().into())
    }

    pub(super) fn round_with(&self, digits: &Self, to_integer: fn(&Number) -> Number) -> Outcome {
        let scale = Number::power_of_ten(&digits.whole_number()?).map_err(Fault::Unsupported)?;
        limited(to_integer(&self.number()?.multiply(&scale)).divide(&scale))
    }

    /// The number that a text spells as `12`, `-1.5`, `2e3` or `1/3`.
    pub fn to_number(&self) -> Outcome {
        if self.is_number() {
            return self.exact();
        }
        let text = self.text()?.trim();
        let number = if text.contains('/') { Number::parse_rational(text) } else { Number::parse_scientific(text) };
        match number {
            Ok(number) => limited(number),
            Err(reason) if reason == too_long() => Err(Fault::Unsupported(reason)),
            Err(_) => Err(Fault::expected("a numeral", self)),
        }
    }
}
