//! The order of values in rules. Unlike that of facets it never rounds a number to a float.

use std::cmp::Ordering;

use num_bigint::BigInt;
use num_traits::{Signed, Zero};

use super::number::Number;
use super::value::{Value, View};

impl Value {
    /// `None` for two values without an order. Texts go by their characters, and then by their languages.
    pub fn order(&self, other: &Self) -> Option<Ordering> {
        match (self.view(), other.view()) {
            (View::Float(own, _), View::Float(precision, _)) if own == precision => self.compare(other),
            (View::Float(..), View::Number(_) | View::Float(..)) | (View::Number(_), View::Float(..)) => {
                match (self.number(), other.number()) {
                    (Ok(left), Ok(right)) => Some(left.cmp(&right)),
                    _ => self.infinity().partial_cmp(&other.infinity()),
                }
            }
            (left, right) => match left.text().zip(right.text()) {
                Some((left, right)) => Some((left, self.language()).cmp(&(right, other.language()))),
                None => self.compare(other),
            },
        }
    }

    /// The float itself where it is `INF`, `-INF` or `NaN`, and else zero.
    fn infinity(&self) -> f64 {
        match self.view() {
            View::Float(precision, rank) if !precision.float(rank).is_finite() => precision.float(rank),
            _ => 0.0,
        }
    }

    /// A text whose bytes are in the order of the values, wherever two that are no texts have one.
    pub fn sort_key(&self) -> String {
        match self.view() {
            View::Number(_) | View::Float(..) => match self.number() {
                Ok(number) => format!("n1{}", number_key(&number)),
                Err(_) => format!("n{}", if self.infinity() < 0.0 { 0 } else { 2 }),
            },
            View::DateTime(time) => format!("t{}{}", time.form.line() as u8, number_key(&time.instant())),
            View::Duration(duration) => format!("d{}", number_key(&duration.shortest())),
            _ => format!("x{}", self.literal().0),
        }
    }
}

/// The continued fraction, in which a larger term makes the number larger and smaller by turns.
fn number_key(number: &Number) -> String {
    let (mut numerator, mut denominator) = number.ratio().into_raw();
    let mut key = String::new();
    let mut is_rising = true;
    while !denominator.is_zero() {
        let mut term = &numerator / &denominator;
        if (&numerator % &denominator).is_negative() {
            term -= 1;
        }
        let rest = numerator - &term * &denominator;
        (numerator, denominator) = (denominator, rest);
        push_integer(&mut key, &if is_rising { term } else { -term });
        is_rising = !is_rising;
    }
    // The term after the last is infinite.
    key.push(if is_rising { 'z' } else { '!' });
    key
}

fn push_integer(key: &mut String, integer: &BigInt) {
    let digits = integer.magnitude().to_string();
    let text = format!("{:05}{digits}", digits.len());
    if integer.is_negative() {
        key.push('m');
        key.extend(text.bytes().map(|digit| char::from(b'9' - digit + b'0')));
    } else {
        key.push('p');
        key.push_str(&text);
    }
}
