//! Operations on dates, times and durations.

use super::arithmetic::{Fault, Outcome};
use super::calendar::DAY;
use super::date_time::{DateTime, Fields, Form, REFERENCE, at_instant, check_year};
use super::duration::Duration;
use super::number::Number;
use super::value::{Value, View};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Field {
    Year,
    Month,
    Day,
}

impl Value {
    pub(super) fn date_time(&self) -> Outcome<DateTime<'_>> {
        if let View::DateTime(time) = self.view() { Ok(time) } else { Err(Fault::expected("a date or time", self)) }
    }

    pub(super) fn duration(&self) -> Outcome<&Duration> {
        if let View::Duration(duration) = self.view() { Ok(duration) } else { Err(Fault::expected("a duration", self)) }
    }

    pub(super) fn of_duration(months: &Number, seconds: Number) -> Outcome {
        Duration::new(months, seconds).map(|duration| View::Duration(&duration).into()).map_err(Fault::Undefined)
    }

    /// As it is written, in the value's own zone.
    pub fn field(&self, field: Field) -> Outcome {
        let time = self.date_time()?;
        let date = time.fields().date;
        let (letter, name, amount) = match field {
            Field::Year => ('Y', "year", date.year),
            Field::Month => ('M', "month", date.month),
            Field::Day => ('D', "day", date.day),
        };
        if !time.form.has(letter) {
            return Err(Fault::Undefined(format!("{self} has no {name}")));
        }
        Ok(Number::from(amount).into())
    }

    /// On the time line, on which a date stands at its start.
    pub fn seconds_until(&self, end: &Self) -> Outcome {
        let (from, to) = (self.date_time()?, end.date_time()?);
        if from.form.line() != to.form.line() {
            return Err(Fault::Undefined(format!("{self} and {end} are not on one time line")));
        }
        if from.offset.is_some() != to.offset.is_some() {
            return Err(Fault::Undefined(format!("only one of {self} and {end} has a time zone")));
        }
        Ok(to.instant().subtract(&from.instant()).into())
    }

    pub fn days_until(&self, end: &Self) -> Outcome {
        self.seconds_until(end)?.divide(&Number::from(DAY).into())
    }

    /// As XML Schema adds: first the months, then the seconds. A time goes round the clock.
    pub(super) fn later_by(&self, duration: &Duration) -> Outcome {
        if let View::Duration(own) = self.view() {
            return Self::of_duration(&(own.months + duration.months).into(), own.seconds.add(&duration.seconds));
        }
        let time = self.date_time()?;
        let fits = match time.form {
            Form::DateTime => true,
            Form::Date => duration.seconds.divide(&DAY.into()).is_integer(),
            Form::Time => duration.months == 0,
            Form::YearMonth => duration.is_whole_months(),
            Form::Year => duration.is_whole_months() && duration.months % 12 == 0,
            Form::Month | Form::MonthDay | Form::Day => false,
        };
        if !fits {
            return Err(Fault::Undefined(format!("{self} cannot be moved by {duration}")));
        }
        let date = time.fields().date;
        let days = date.plus_months(duration.months).day_number() - date.day_number();
        let instant = time.instant().add(&(days * DAY).into()).add(&duration.seconds);
        let moved = at_instant(time.form, &instant, time.offset);
        let fields = moved.date_time()?.fields();
        check_year(fields.date.year).map_err(Fault::Unsupported)?;
        if time.form == Form::Time {
            return Fields { date: REFERENCE, ..fields }.value(Form::Time).map_err(Fault::Undefined);
        }
        Ok(moved)
    }
}
