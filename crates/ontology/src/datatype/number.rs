//! Exact rational numbers. Each has one representation, and those that fit 64 bits allocate nothing.

use std::cmp::Ordering;
use std::hash::{Hash, Hasher};
use std::ops;
use std::sync::Arc;

use num_bigint::BigInt;
use num_rational::{BigRational, Ratio};
use num_traits::{Signed, ToPrimitive, Zero};

use super::MANY;

/// Arithmetic is quadratic in the number of digits.
pub(super) const MAX_DIGITS: usize = 10_000;
/// As many as always fit into that many digits.
pub(super) const MAX_BITS: u64 = 33_219;

/// The one-byte tag leaves room for a value's other forms in the same 16 bytes.
#[derive(Clone, Debug)]
#[repr(u8)]
pub(super) enum Number {
    Small(i64),
    Big(Arc<Fraction>),
}

/// Holds a sum, a product or a quotient of two fractions whose parts fit 64 bits, as those of prices do.
type Medium = Ratio<i128>;

#[derive(Debug)]
pub(super) struct Fraction {
    ratio: BigRational,
    /// The digits after the point, if they end.
    scale: Option<u32>,
}

impl Number {
    pub fn parse_integer(text: &str) -> Result<Self, String> {
        match text.parse() {
            Ok(small) => Ok(Self::Small(small)),
            Err(_) => Ok(BigRational::from(big_integer(text)?).into()),
        }
    }

    pub fn parse_decimal(text: &str) -> Result<Self, String> {
        if !is_decimal_numeral(text) {
            return Err("expected digits with an optional sign and point".into());
        }
        let (whole, fraction) = text.split_once('.').unwrap_or((text, ""));
        let fraction = fraction.trim_end_matches('0');
        if fraction.len() > MAX_DIGITS {
            return Err(too_long());
        }
        let small = format!("{whole}{fraction}").parse::<i64>().ok().zip(10i64.checked_pow(fraction.len() as u32));
        if let Some((numerator, denominator)) = small {
            let (numerator, denominator) = Ratio::new(numerator, denominator).into_raw();
            return Ok(Medium::new_raw(numerator.into(), denominator.into()).into());
        }
        // The extra zero gives `-.0` a digit.
        let numerator = big_integer(&format!("{whole}{fraction}0"))?;
        Ok(BigRational::new(numerator, BigInt::from(10).pow(fraction.len() as u32 + 1)).into())
    }

    /// A decimal numeral with an optional exponent, read exactly.
    pub fn parse_scientific(text: &str) -> Result<Self, String> {
        let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
        let (mantissa, exponent) = (Self::parse_decimal(mantissa)?, Self::parse_integer(exponent)?);
        Ok(mantissa.multiply(&Self::power_of_ten(&exponent)?))
    }

    pub fn power_of_ten(exponent: &Self) -> Result<Self, String> {
        let exponent = exponent.as_i64().filter(|exponent| exponent.unsigned_abs() < MAX_DIGITS as u64);
        Ok(BigRational::from(BigInt::from(10)).pow(exponent.ok_or_else(too_long)? as i32).into())
    }

    pub fn parse_rational(text: &str) -> Result<Self, String> {
        let (numerator, denominator) = text
            .split_once('/')
            .filter(|(_, denominator)| is_digits(denominator))
            .ok_or("expected a fraction such as -1/3")?;
        let denominator = big_integer(denominator)?;
        if denominator.is_zero() {
            return Err("the denominator is zero".into());
        }
        Ok(BigRational::new(big_integer(numerator)?, denominator).into())
    }

    pub fn ratio(&self) -> BigRational {
        match self {
            Self::Small(small) => BigInt::from(*small).into(),
            Self::Big(big) => big.ratio.clone(),
        }
    }

    pub fn scale(&self) -> Option<u32> {
        match self {
            Self::Small(_) => Some(0),
            Self::Big(big) => big.scale,
        }
    }

    pub fn is_integer(&self) -> bool {
        self.scale() == Some(0)
    }

    pub fn is_decimal(&self) -> bool {
        self.scale().is_some()
    }

    pub fn as_i64(&self) -> Option<i64> {
        match self {
            Self::Small(small) => Some(*small),
            Self::Big(_) => None,
        }
    }

    pub fn as_i128(&self) -> Option<i128> {
        match self {
            Self::Small(small) => Some((*small).into()),
            Self::Big(big) => big.ratio.numer().to_i128().filter(|_| self.is_integer()),
        }
    }

    /// The numerator and the denominator, if they are small enough to multiply in 128 bits.
    fn small_parts(&self) -> Option<(i128, i128)> {
        match self {
            Self::Small(small) => Some(((*small).into(), 1)),
            Self::Big(big) => Some((big.ratio.numer().to_i64()?.into(), big.ratio.denom().to_i64()?.into())),
        }
    }

    /// Of the numerator or the denominator, whichever has more.
    pub fn bits(&self) -> u64 {
        match self {
            Self::Small(small) => (u64::BITS - small.unsigned_abs().leading_zeros()).into(),
            Self::Big(big) => big.ratio.numer().bits().max(big.ratio.denom().bits()),
        }
    }

    fn combine(
        &self,
        other: &Self,
        small: fn(i64, i64) -> Option<i64>,
        medium: fn(Medium, Medium) -> Medium,
        big: fn(BigRational, BigRational) -> BigRational,
    ) -> Self {
        let result = self.as_i64().zip(other.as_i64()).and_then(|(left, right)| small(left, right));
        match (result, self.small_parts().zip(other.small_parts())) {
            (Some(result), _) => Self::Small(result),
            (None, Some((left, right))) => {
                medium(Medium::new_raw(left.0, left.1), Medium::new_raw(right.0, right.1)).into()
            }
            (None, None) => big(self.ratio(), other.ratio()).into(),
        }
    }

    pub fn add(&self, other: &Self) -> Self {
        self.combine(other, i64::checked_add, ops::Add::add, ops::Add::add)
    }

    pub fn subtract(&self, other: &Self) -> Self {
        self.combine(other, i64::checked_sub, ops::Sub::sub, ops::Sub::sub)
    }

    pub fn multiply(&self, other: &Self) -> Self {
        self.combine(other, i64::checked_mul, ops::Mul::mul, ops::Mul::mul)
    }

    /// The divisor must not be zero.
    pub fn divide(&self, divisor: &Self) -> Self {
        let exactly = |left: i64, right| left.checked_div(right).filter(|_| left % right == 0);
        self.combine(divisor, exactly, ops::Div::div, ops::Div::div)
    }

    /// Towards zero. The divisor must not be zero.
    pub fn quotient(&self, divisor: &Self) -> Self {
        self.combine(
            divisor,
            i64::checked_div,
            |left, right| (left / right).trunc(),
            |left, right| (left / right).trunc(),
        )
    }

    pub fn negated(&self) -> Self {
        Self::Small(0).subtract(self)
    }

    pub fn abs(&self) -> Self {
        if *self < Self::Small(0) { self.negated() } else { self.clone() }
    }

    pub fn truncated(&self) -> Self {
        self.quotient(&Self::Small(1))
    }

    pub fn floor(&self) -> Self {
        if self.is_integer() { self.clone() } else { self.ratio().floor().into() }
    }

    pub fn plus(&self, step: i64) -> Self {
        self.add(&Self::Small(step))
    }

    /// The saturating distance from this integer up to that one.
    pub fn distance_to(&self, higher: &Self) -> u64 {
        match (self, higher) {
            (Self::Small(low), Self::Small(high)) => high.abs_diff(*low),
            _ => (higher.ratio().numer() - self.ratio().numer()).to_u64().unwrap_or(MANY),
        }
    }

    /// The shortest decimal numeral, if there is one that is short enough to be read back.
    pub fn decimal(&self) -> Option<String> {
        let scale = self.scale().filter(|scale| *scale as usize <= MAX_DIGITS)?;
        Some(self.digits()).filter(|text| scale == 0 || text.trim_start_matches(['-', '0']).len() <= MAX_DIGITS + 1)
    }

    /// The shortest numeral of a decimal.
    pub fn digits(&self) -> String {
        let big = match self {
            Self::Small(small) => return small.to_string(),
            Self::Big(big) => big,
        };
        let scale = big.scale.expect("a decimal") as usize;
        let mut text = match self.small_parts().zip(10i64.checked_pow(scale as u32)) {
            Some(((numerator, denominator), unit)) => (numerator.abs() * (i128::from(unit) / denominator)).to_string(),
            None => (big.ratio.numer().abs() * BigInt::from(10).pow(scale as u32) / big.ratio.denom()).to_string(),
        };
        if scale > 0 {
            text.insert_str(0, &"0".repeat((scale + 1).saturating_sub(text.len())));
            text.insert(text.len() - scale, '.');
        }
        if big.ratio.is_negative() { format!("-{text}") } else { text }
    }
}

impl From<BigRational> for Number {
    fn from(ratio: BigRational) -> Self {
        if let Some(small) = ratio.numer().to_i64().filter(|_| ratio.is_integer()) {
            return Self::Small(small);
        }
        let twos = ratio.denom().trailing_zeros().unwrap_or(0);
        let fives = match ratio.denom().to_u64() {
            Some(small) => power_of_five(small >> twos),
            None => power_of_five(ratio.denom() >> twos),
        };
        Self::Big(Arc::new(Fraction { ratio, scale: fives.map(|fives| fives.max(twos as u32)) }))
    }
}

/// The exponent, if the number is such a power.
fn power_of_five<Integer: num_traits::Num + From<u8> + Clone>(mut rest: Integer) -> Option<u32> {
    let mut exponent = 0;
    while (rest.clone() % Integer::from(5)).is_zero() {
        rest = rest / Integer::from(5);
        exponent += 1;
    }
    rest.is_one().then_some(exponent)
}

impl From<Medium> for Number {
    fn from(ratio: Medium) -> Self {
        match ratio.into_raw() {
            (integer, 1) => integer.into(),
            (numerator, denominator) => BigRational::new_raw(numerator.into(), denominator.into()).into(),
        }
    }
}

impl From<i128> for Number {
    fn from(integer: i128) -> Self {
        i64::try_from(integer).map_or_else(|_| BigRational::from(BigInt::from(integer)).into(), Self::Small)
    }
}

// `BigRational` compares and hashes by recursion on continued fractions, which long ones overflow.
impl Ord for Number {
    fn cmp(&self, other: &Self) -> Ordering {
        if let (Some(left), Some(right)) = (self.small_parts(), other.small_parts()) {
            return (left.0 * right.1).cmp(&(right.0 * left.1));
        }
        match (self, other) {
            (Self::Small(left), Self::Small(right)) => left.cmp(right),
            (Self::Small(left), Self::Big(right)) => (right.ratio.denom() * left).cmp(right.ratio.numer()),
            (Self::Big(_), Self::Small(_)) => other.cmp(self).reverse(),
            (Self::Big(left), Self::Big(right)) => {
                (left.ratio.numer() * right.ratio.denom()).cmp(&(right.ratio.numer() * left.ratio.denom()))
            }
        }
    }
}

impl PartialOrd for Number {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Number {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Number {}

impl Hash for Number {
    fn hash<H: Hasher>(&self, state: &mut H) {
        match self {
            Self::Small(small) => small.hash(state),
            Self::Big(big) => (big.ratio.numer(), big.ratio.denom()).hash(state),
        }
    }
}

pub(super) fn is_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

pub(super) fn unsigned(text: &str) -> &str {
    text.strip_prefix(['+', '-']).unwrap_or(text)
}

pub(super) fn is_decimal_numeral(text: &str) -> bool {
    let text = unsigned(text);
    let (whole, fraction) = text.split_once('.').unwrap_or((text, ""));
    whole.len() + fraction.len() > 0 && whole.bytes().chain(fraction.bytes()).all(|byte| byte.is_ascii_digit())
}

fn big_integer(text: &str) -> Result<BigInt, String> {
    if !is_digits(unsigned(text)) {
        return Err("expected digits with an optional sign".into());
    }
    let digits = unsigned(text).trim_start_matches('0');
    // One more for the zero that decimals append.
    if digits.len() > MAX_DIGITS + 1 {
        return Err(too_long());
    }
    let magnitude = BigInt::parse_bytes(digits.as_bytes(), 10).unwrap_or_default();
    Ok(if text.starts_with('-') { -magnitude } else { magnitude })
}

pub(super) fn too_long() -> String {
    format!("numbers of more than {MAX_DIGITS} digits are not supported")
}
