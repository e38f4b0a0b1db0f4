//! The data domain, cut into disjoint spaces in each of which a facet is an interval or an automaton.
//!
//! The split of the numbers follows Motik and Horrocks, "OWL Datatypes: Design and Implementation"
//! (ISWC 2008).

use std::borrow::Cow;

use super::MANY;
use super::automaton::Symbol;
use super::date_time::Form;
use super::duration::Duration;
use super::float::Precision;
use super::line::{Cut, Line};
use super::map::Family;
use super::number::Number;
use super::time_space::Times;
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
    Times(Times),
    /// Durations without seconds.
    WholeMonths,
    OtherDurations,
    Strings,
    Tagged,
    Uris,
    Hex,
    Base64,
    Xml,
    /// OWL's data domain may hold values of no datatype in the map.
    Others,
}

impl Space {
    /// The spaces that a family spans, sorted.
    pub fn of_family(family: Family) -> Vec<Self> {
        let times = |form| [false, true].map(|is_zoned| Self::Times(Times { form, is_zoned }));
        match family {
            Family::Literal => {
                let mut all = Self::of_family(Family::Real);
                all.extend([Self::Floats(Precision::Single), Self::Floats(Precision::Double), Self::Booleans]);
                all.extend(Form::ALL.into_iter().flat_map(times));
                all.extend([Self::WholeMonths, Self::OtherDurations, Self::Strings, Self::Tagged, Self::Uris]);
                all.extend([Self::Hex, Self::Base64, Self::Xml, Self::Others]);
                all
            }
            Family::Real => vec![Self::Integers, Self::Decimals, Self::Fractions, Self::Irrationals],
            Family::Rational => vec![Self::Integers, Self::Decimals, Self::Fractions],
            Family::Decimal => vec![Self::Integers, Self::Decimals],
            Family::Integer(..) => vec![Self::Integers],
            Family::Float(precision) => vec![Self::Floats(precision)],
            Family::Boolean => vec![Self::Booleans],
            Family::String => vec![Self::Strings],
            Family::Tagged => vec![Self::Tagged],
            Family::Plain => vec![Self::Strings, Self::Tagged],
            Family::Uri => vec![Self::Uris],
            Family::Hex => vec![Self::Hex],
            Family::Base64 => vec![Self::Base64],
            Family::DateTime { form, needs_zone: true } => vec![Self::Times(Times { form, is_zoned: true })],
            Family::DateTime { form, needs_zone: false } => times(form).into(),
            Family::Duration | Family::Seconds => vec![Self::WholeMonths, Self::OtherDurations],
            Family::Months => vec![Self::WholeMonths],
            Family::Xml => vec![Self::Xml],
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
            View::DateTime(time) => Self::Times(Times { form: time.form, is_zoned: time.offset.is_some() }),
            View::Duration(duration) if duration.is_whole_months() => Self::WholeMonths,
            View::Duration(_) => Self::OtherDurations,
            View::Xml(_) => Self::Xml,
            View::Opaque { .. } => Self::Others,
        }
    }

    /// Where the value lies on the line of its space, if that has one.
    pub fn point(value: View<'_>) -> Option<Cow<'_, Number>> {
        match value {
            View::Number(number) => Some(Cow::Borrowed(number)),
            View::DateTime(time) => Some(Cow::Owned(time.instant())),
            View::Duration(duration) => Some(Cow::Owned(duration.point())),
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

    /// The points of a bounded space.
    pub fn extent(self) -> Option<Line> {
        let (start, end) = match self {
            Self::Floats(precision) => (precision.ordered_ranks().start, precision.ordered_ranks().end + 1),
            Self::Booleans => (0, 2),
            Self::Times(times) => return times.extent(),
            _ => return None,
        };
        Some(Line::between(Some(Cut::before(Number::Small(start))), Some(Cut::before(Number::Small(end)))))
    }

    fn is_discrete(self) -> bool {
        match self {
            Self::Times(times) => times.is_discrete(),
            _ => matches!(self, Self::Integers | Self::Floats(_) | Self::Booleans | Self::WholeMonths),
        }
    }

    /// The one name of a cut in this space, so that in a dense one a member lies between any two different cuts.
    pub fn cut(self, point: Number, after: bool) -> Cut {
        if self.is_discrete() {
            return Cut::before(if point.is_integer() && !after { point } else { point.floor().plus(1) });
        }
        let is_member = matches!(self, Self::Times(_)) || self == Self::of_value(View::Number(&point));
        Cut { point, after: after && is_member }
    }

    /// The number of values between two cuts.
    pub fn count(self, lower: &Cut, upper: &Cut) -> u64 {
        match self {
            Self::Times(times) => times.count(lower, upper),
            _ if self.is_discrete() => lower.point.distance_to(&upper.point),
            _ if lower.point != upper.point => MANY,
            _ => 1,
        }
    }

    /// The values that [`Self::count`] counts, which must be few.
    pub fn values_between(self, lower: &Cut, upper: &Cut) -> Vec<Value> {
        if let Self::Times(times) = self {
            return times.values_between(lower, upper);
        }
        let value = |index| {
            let rank = || lower.point.as_i64().expect("finite spaces have small points") + index;
            match self {
                Self::Floats(precision) => View::Float(precision, rank()).into(),
                Self::Booleans => Value::boolean(rank() == 1),
                Self::WholeMonths | Self::OtherDurations => {
                    View::Duration(&Duration::at(&lower.point.plus(index))).into()
                }
                _ => lower.point.plus(index).into(),
            }
        };
        (0..self.count(lower, upper) as i64).map(value).collect()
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
