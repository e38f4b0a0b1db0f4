//! `xsd:duration`: months and seconds, which have only a partial order because months differ in length.
//!
//! For sets, all durations lie on one line: `m` months and `s` seconds at `m + s / (1 + |s|)`. So whole months are
//! the integers, and each number of months has a *row* of its own beside its integer, on the side away from zero.

use std::cmp::Ordering;
use std::fmt;

use itertools::Itertools;

use super::calendar::{DAY, Date};
use super::date_time::{check_year, too_many_years};
use super::line::{Cut, Line};
use super::map::Datatype;
use super::number::{Number, is_digits};

/// The months from which XML Schema measures durations to order them (part 2, section 3.3.6.1).
const STARTS: [Date; 4] = [
    Date { year: 1696, month: 9, day: 1 },
    Date { year: 1697, month: 2, day: 1 },
    Date { year: 1903, month: 3, day: 1 },
    Date { year: 1903, month: 7, day: 1 },
];
/// A facet takes an interval for each month up to its bound.
const MAX_BOUND_IN_YEARS: i64 = 10_000;
const ZERO: Number = Number::Small(0);

/// The two parts never have opposite signs, and the seconds are a decimal.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Duration {
    pub months: i128,
    pub seconds: Number,
}

impl Duration {
    pub fn new(months: &Number, seconds: Number) -> Result<Self, String> {
        if !months.is_integer() || !seconds.is_decimal() {
            return Err("a duration has whole months and a decimal number of seconds".into());
        }
        if months.cmp(&ZERO) as i8 * seconds.cmp(&ZERO) as i8 == -1 {
            return Err("the months and the seconds of a duration have one sign".into());
        }
        let months = months.as_i128().ok_or_else(too_many_years)?;
        check_year(months / 12)?;
        check_year(seconds.floor().as_i128().ok_or_else(too_many_years)? / (365 * DAY))?;
        Ok(Self { months, seconds })
    }

    /// `datatype` decides which fields may be written.
    pub fn parse(text: &str, datatype: Datatype) -> Result<Self, String> {
        let (date_units, time_units, example) = match datatype {
            Datatype::YearMonthDuration => ("YM", "", "P1Y6M"),
            Datatype::DayTimeDuration => ("D", "HMS", "P1DT2H30M"),
            _ => ("YMD", "HMS", "P1Y2M3DT4H5M6.5S"),
        };
        let malformed = || format!("expected a duration such as {example}");
        let fields = text.strip_prefix('-').unwrap_or(text).strip_prefix('P').ok_or_else(malformed)?;
        if fields.is_empty() || fields.ends_with('T') {
            return Err(malformed());
        }
        let (date, time) = fields.split_once('T').unwrap_or((fields, ""));
        let (mut months, mut seconds) = (ZERO, ZERO);
        for (mut rest, units, is_time) in [(date, date_units, false), (time, time_units, true)] {
            for unit in units.chars() {
                let Some((numeral, after)) = rest.split_once(unit) else { continue };
                let parts = if unit == 'S' { 2 } else { 1 };
                if !numeral.splitn(parts, '.').all(is_digits) {
                    return Err(malformed());
                }
                let (total, size) = match unit {
                    'Y' => (&mut months, 12),
                    'M' if !is_time => (&mut months, 1),
                    'D' => (&mut seconds, DAY),
                    'H' => (&mut seconds, 3600),
                    'M' => (&mut seconds, 60),
                    _ => (&mut seconds, 1),
                };
                *total = total.add(&Number::parse_decimal(numeral)?.multiply(&size.into()));
                rest = after;
            }
            if !rest.is_empty() {
                return Err(malformed());
            }
        }
        let duration = Self::new(&months, seconds)?;
        Ok(if text.starts_with('-') { duration.negated() } else { duration })
    }

    pub fn negated(&self) -> Self {
        Self { months: -self.months, seconds: self.seconds.negated() }
    }

    pub fn is_whole_months(&self) -> bool {
        self.seconds == ZERO
    }

    /// In seconds, from each of the starts.
    fn lengths(&self) -> [Number; 4] {
        STARTS.map(|start| {
            let days = start.plus_months(self.months).day_number() - start.day_number();
            self.seconds.add(&(days * DAY).into())
        })
    }

    pub fn shortest(&self) -> Number {
        self.lengths().into_iter().min().unwrap_or(ZERO)
    }

    pub fn compare(&self, other: &Self) -> Option<Ordering> {
        if self.months == other.months {
            return Some(self.seconds.cmp(&other.seconds));
        }
        self.lengths().iter().zip(&other.lengths()).map(|(own, other)| own.cmp(other)).all_equal_value().ok()
    }

    pub fn point(&self) -> Number {
        self.seconds.divide(&self.seconds.abs().plus(1)).add(&self.months.into())
    }

    /// The inverse of [`Self::point`].
    pub fn at(point: &Number) -> Self {
        let months = point.truncated();
        let rest = point.subtract(&months);
        let seconds = rest.divide(&rest.abs().negated().plus(1));
        Self { months: months.as_i128().expect("the digits of a year are limited"), seconds }
    }

    /// The points on one side of this bound: among whole months, or else among the other durations.
    pub fn side(&self, side: Ordering, inclusive: bool, of_whole_months: bool) -> Result<Line, String> {
        // Durations of more months than this are beyond the bound, whatever their seconds.
        let reach = self.months.abs() + self.seconds.abs().floor().as_i128().unwrap_or(0) / (28 * DAY) + 2;
        if reach > i128::from(MAX_BOUND_IN_YEARS) * 14 {
            return Err(format!("bounds of more than {MAX_BOUND_IN_YEARS} years are not supported for durations"));
        }
        let lengths = self.lengths();
        // Where the points at or above the bound start and end. For an upper bound, those that are not below it.
        let mut flips: Vec<Cut> = Vec::new();
        for months in -reach..=reach {
            let own = Self { months, seconds: ZERO }.lengths();
            let gaps = lengths.iter().zip(&own).map(|(bound, own)| bound.subtract(own));
            let (least, greatest) = gaps.minmax().into_option().expect("there are four starts");
            let can_equal = inclusive && least == greatest;
            let first = if side.is_gt() {
                Cut { point: greatest, after: !can_equal }
            } else {
                Cut { point: least, after: can_equal }
            };
            if of_whole_months {
                if first <= Cut::before(ZERO) {
                    flips.push(Cut::before(months.into()));
                    break;
                }
                continue;
            }
            let is_in_row = first.point != ZERO && months.signum() != -(first.point.cmp(&ZERO) as i128);
            let start = if is_in_row {
                Cut { point: Self { months, seconds: first.point }.point(), after: first.after }
            } else {
                Cut::before(months.into())
            };
            flip(&mut flips, start);
            if months < reach {
                flip(&mut flips, Cut::before((months + i128::from(months >= 0)).into()));
            }
        }
        let above = Line::flipping_at(flips);
        Ok(if side.is_gt() { above } else { above.complement() })
    }
}

/// Two flips at one cut are none.
fn flip(flips: &mut Vec<Cut>, cut: Cut) {
    if flips.pop_if(|last| *last == cut).is_none() {
        flips.push(cut);
    }
}

impl fmt::Display for Duration {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.months < 0 || self.seconds < ZERO {
            return write!(out, "-{}", self.negated());
        }
        let whole = self.seconds.floor().as_i128().expect("the digits of a year are limited");
        let second = self.seconds.subtract(&(whole / 60 * 60).into());
        let field = |amount: i128, unit: char| if amount == 0 { String::new() } else { format!("{amount}{unit}") };
        let date = [field(self.months / 12, 'Y'), field(self.months % 12, 'M'), field(whole / DAY, 'D')].concat();
        let mut time = [field(whole % DAY / 3600, 'H'), field(whole / 60 % 60, 'M')].concat();
        if second != ZERO || (date.is_empty() && time.is_empty()) {
            time += &format!("{}S", second.digits());
        }
        write!(out, "P{date}{}{time}", if time.is_empty() { "" } else { "T" })
    }
}
