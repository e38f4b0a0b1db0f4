//! The data domain, cut into disjoint spaces in each of which a facet is an interval or an automaton.
//!
//! The split of the numbers follows Motik and Horrocks, "OWL Datatypes: Design and Implementation"
//! (ISWC 2008).

use std::borrow::Cow;

use super::MANY;
use super::automaton::Symbol;
use super::date_time::{DateTime, MAX_OFFSET};
use super::float::Precision;
use super::line::{Cut, Line};
use super::map::Family;
use super::number::Number;
use super::value::{Value, View};
use super::words::Alphabet;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Space {
    Integers,
    /// Decimals that are not integers.
    Decimals,
    /// Rationals that are not decimals.
    Fractions,
    Irrationals,
    Floats(Precision),
    Booleans,
    ZonedTimes,
    LocalTimes,
    Strings,
    Tagged,
    Uris,
    Hex,
    Base64,
    Xml,
    /// OWL's data domain may hold values of no datatype in the map.
    Others,
}

/// Sorted.
const ALL: [Space; 16] = [
    Space::Integers,
    Space::Decimals,
    Space::Fractions,
    Space::Irrationals,
    Space::Floats(Precision::Single),
    Space::Floats(Precision::Double),
    Space::Booleans,
    Space::ZonedTimes,
    Space::LocalTimes,
    Space::Strings,
    Space::Tagged,
    Space::Uris,
    Space::Hex,
    Space::Base64,
    Space::Xml,
    Space::Others,
];

impl Space {
    /// The spaces that a family spans, sorted.
    pub fn of_family(family: Family) -> &'static [Self] {
        match family {
            Family::Literal => &ALL,
            Family::Real => &[Self::Integers, Self::Decimals, Self::Fractions, Self::Irrationals],
            Family::Rational => &[Self::Integers, Self::Decimals, Self::Fractions],
            Family::Decimal => &[Self::Integers, Self::Decimals],
            Family::Integer(..) => &[Self::Integers],
            Family::Float(Precision::Single) => &[Self::Floats(Precision::Single)],
            Family::Float(Precision::Double) => &[Self::Floats(Precision::Double)],
            Family::Boolean => &[Self::Booleans],
            Family::String => &[Self::Strings],
            Family::Tagged => &[Self::Tagged],
            Family::Plain => &[Self::Strings, Self::Tagged],
            Family::Uri => &[Self::Uris],
            Family::Hex => &[Self::Hex],
            Family::Base64 => &[Self::Base64],
            Family::DateTime { needs_zone: true } => &[Self::ZonedTimes],
            Family::DateTime { needs_zone: false } => &[Self::ZonedTimes, Self::LocalTimes],
            Family::Xml => &[Self::Xml],
        }
    }

    pub fn of_value(value: View<'_>) -> Self {
        match value {
            View::Number(number) if number.is_integer() => Self::Integers,
            View::Number(number) if number.is_decimal() => Self::Decimals,
            View::Number(_) => Self::Fractions,
            View::Float(precision, _) => Self::Floats(precision),
            View::Boolean(_) => Self::Booleans,
            View::String(_) => Self::Strings,
            View::Tagged(..) => Self::Tagged,
            View::Uri(_) => Self::Uris,
            View::Hex(_) => Self::Hex,
            View::Base64(_) => Self::Base64,
            View::DateTime(time) if time.offset.is_some() => Self::ZonedTimes,
            View::DateTime(_) => Self::LocalTimes,
            View::Xml(_) => Self::Xml,
            View::Opaque { .. } => Self::Others,
        }
    }

    /// Where the value lies on the line of its space, if that has one.
    pub fn point(value: View<'_>) -> Option<Cow<'_, Number>> {
        match value {
            View::Number(number) => Some(Cow::Borrowed(number)),
            View::DateTime(time) => Some(Cow::Borrowed(&time.instant)),
            View::Float(_, rank) => Some(Cow::Owned(Number::Small(rank))),
            View::Boolean(boolean) => Some(Cow::Owned(Number::Small(boolean.into()))),
            _ => None,
        }
    }

    pub fn alphabet(self) -> Option<Alphabet> {
        match self {
            Self::Strings | Self::Uris => Some(Alphabet::Characters),
            Self::Tagged => Some(Alphabet::Tagged),
            Self::Hex | Self::Base64 => Some(Alphabet::Bytes),
            _ => None,
        }
    }

    /// The points of a finite space.
    pub fn extent(self) -> Option<Line> {
        let (start, end) = match self {
            Self::Floats(precision) => (precision.ordered_ranks().start, precision.ordered_ranks().end + 1),
            Self::Booleans => (0, 2),
            _ => return None,
        };
        Some(Line::between(Some(Cut::before(Number::Small(start))), Some(Cut::before(Number::Small(end)))))
    }

    fn is_discrete(self) -> bool {
        matches!(self, Self::Integers | Self::Floats(_) | Self::Booleans)
    }

    /// The one name of a cut in this space, so that a member lies between any two different cuts.
    pub fn cut(self, point: Number, after: bool) -> Cut {
        if self.is_discrete() {
            return Cut::before(if point.is_integer() && !after { point } else { point.floor().plus(1) });
        }
        let is_member =
            matches!(self, Self::ZonedTimes | Self::LocalTimes) || self == Self::of_value(View::Number(&point));
        Cut { point, after: after && is_member }
    }

    /// The number of values between two cuts.
    pub fn count(self, lower: &Cut, upper: &Cut) -> u64 {
        match self {
            _ if self.is_discrete() => lower.point.distance_to(&upper.point),
            _ if lower.point != upper.point => MANY,
            Self::ZonedTimes => 2 * MAX_OFFSET as u64 + 1,
            _ => 1,
        }
    }

    /// The values that [`Self::count`] counts, which must be few.
    pub fn values_between(self, lower: &Cut, upper: &Cut) -> impl Iterator<Item = Value> {
        (0..self.count(lower, upper) as i64).map(move |index| {
            let time = |offset| View::DateTime(&DateTime { instant: lower.point.clone(), offset }).into();
            let rank = || lower.point.as_i64().expect("finite spaces have small points") + index;
            match self {
                Self::Floats(precision) => View::Float(precision, rank()).into(),
                Self::Booleans => Value::boolean(rank() == 1),
                Self::ZonedTimes => time(Some(index as i16 - MAX_OFFSET)),
                Self::LocalTimes => time(None),
                _ => View::Number(&lower.point.plus(index)).into(),
            }
        })
    }

    /// The value that a word without a language tag spells.
    pub fn spell(self, word: &[Symbol]) -> Value {
        let bytes = || word.iter().map(|symbol| *symbol as u8).collect::<Vec<_>>();
        let text = || word.iter().copied().filter_map(char::from_u32).collect::<String>();
        match self {
            Self::Hex => View::Hex(&bytes()).into(),
            Self::Base64 => View::Base64(&bytes()).into(),
            Self::Uris => View::Uri(&text()).into(),
            _ => Value::string(&text()),
        }
    }
}
