//! The dates and times of one form, with or without a zone, as points on the line of instants.

use std::ops::Range;

use super::MANY;
use super::calendar::{DAY, Date};
use super::date_time::{Form, MAX_OFFSET, REFERENCE, UNCERTAINTY, at_instant};
use super::line::{Cut, Line};
use super::number::Number;
use super::value::Value;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Times {
    pub form: Form,
    pub is_zoned: bool,
}

impl Times {
    /// Whether all values start at whole seconds.
    pub fn is_discrete(self) -> bool {
        !self.form.has('s')
    }

    /// What the values of a form without a year may show on their own clocks.
    fn local_span(self) -> Option<Range<i128>> {
        let days = match self.form {
            Form::Time => 1,
            Form::Day => 31,
            Form::Month | Form::MonthDay => 366,
            Form::DateTime | Form::Date | Form::Year | Form::YearMonth => return None,
        };
        Some(REFERENCE.day_number() * DAY..(REFERENCE.day_number() + days) * DAY)
    }

    pub fn extent(self) -> Option<Line> {
        let span = self.local_span()?;
        let margin = if self.is_zoned { UNCERTAINTY.into() } else { 0 };
        let [start, end] = [span.start - margin, span.end + margin].map(|point| Some(Cut::before(point.into())));
        Some(Line::between(start, end))
    }

    fn offsets(self) -> impl Iterator<Item = Option<i16>> {
        let greatest = if self.is_zoned { MAX_OFFSET } else { 0 };
        (-greatest..=greatest).map(move |offset| self.is_zoned.then_some(offset))
    }

    /// The number of values between two cuts, which lie within the extent.
    pub fn count(self, lower: &Cut, upper: &Cut) -> u64 {
        if self.is_discrete() {
            let greatest = if self.is_zoned { MAX_OFFSET } else { 0 };
            self.count_in_zones(lower, upper, -greatest, greatest).try_into().unwrap_or(MANY)
        } else if lower.point == upper.point {
            self.offsets_at(&lower.point).count() as u64
        } else {
            MANY
        }
    }

    /// Both ends of the periods grow with the offset, so zones between two that agree need no look at the calendar.
    fn count_in_zones(self, lower: &Cut, upper: &Cut, least: i16, greatest: i16) -> i128 {
        let [west, east] = [least, greatest].map(|offset| self.periods(lower, upper, Some(offset)));
        if west == east {
            return (west.end - west.start) * i128::from(greatest - least + 1);
        }
        let middle = least + (greatest - least) / 2;
        self.count_in_zones(lower, upper, least, middle) + self.count_in_zones(lower, upper, middle + 1, greatest)
    }

    /// The values that [`Self::count`] counts, which must be few.
    pub fn values_between(self, lower: &Cut, upper: &Cut) -> Vec<Value> {
        if !self.is_discrete() {
            return self.offsets_at(&lower.point).map(|offset| at_instant(self.form, &lower.point, offset)).collect();
        }
        let mut values = Vec::new();
        for offset in self.offsets() {
            for period in self.periods(lower, upper, offset) {
                values.push(at_instant(self.form, &(self.start(period) - seconds(offset)).into(), offset));
            }
        }
        values
    }

    fn offsets_at(self, instant: &Number) -> impl Iterator<Item = Option<i16>> {
        let second = whole(instant);
        self.offsets()
            .filter(move |&offset| self.local_span().is_none_or(|span| span.contains(&(second + seconds(offset)))))
    }

    /// The numbers of the days, months or years that start between two cuts, in one zone.
    fn periods(self, lower: &Cut, upper: &Cut, offset: Option<i16>) -> Range<i128> {
        let first_from = |cut: &Cut| {
            let local = whole(&cut.point) + seconds(offset);
            let local = self.local_span().map_or(local, |span| local.clamp(span.start, span.end));
            self.period_at(local - 1) + 1
        };
        first_from(lower)..first_from(upper)
    }

    fn period_at(self, local: i128) -> i128 {
        let day = local.div_euclid(DAY);
        match self.form {
            Form::Year => Date::of_day(day).year,
            Form::YearMonth | Form::Month => Date::of_day(day).month_number(),
            _ => day,
        }
    }

    fn start(self, period: i128) -> i128 {
        DAY * match self.form {
            Form::Year => Date::of_month(12 * period).day_number(),
            Form::YearMonth | Form::Month => Date::of_month(period).day_number(),
            _ => period,
        }
    }
}

fn seconds(offset: Option<i16>) -> i128 {
    i128::from(offset.unwrap_or(0)) * 60
}

fn whole(instant: &Number) -> i128 {
    instant.floor().as_i128().expect("the digits of a year are limited")
}
