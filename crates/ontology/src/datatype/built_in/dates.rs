//! The built-ins for dates, times and durations. A zone is a string such as `Z` or `+01:00`, and empty if there is none.

use std::ops::RangeInclusive;

use super::numbers::{divide, half_up};
use super::{ANY, Definition, Meaning, function};
use crate::datatype::arithmetic::{Fault, Outcome};
use crate::datatype::calendar::{DAY, Date};
use crate::datatype::date_time::{Fields, Form, REFERENCE, parse_zone, too_many_years, zone_text};
use crate::datatype::map::Datatype::{self, DateTime, DayTimeDuration, Time, YearMonthDuration};
use crate::datatype::number::Number;
use crate::datatype::value::Value;

const ZERO: Number = Number::Small(0);
const MONTH_UNITS: [i128; 2] = [12, 1];
const SECOND_UNITS: [i128; 4] = [DAY, 3600, 60, 1];

const fn compound(
    name: &'static str,
    arity: RangeInclusive<usize>,
    make: fn(&[Value]) -> Outcome,
    split: fn(&Value) -> Outcome<Vec<Value>>,
) -> Definition {
    Definition { name, arity, meaning: Meaning::Compound { make, split } }
}

pub(super) static ALL: &[Definition] = &[
    compound(
        "yearMonthDuration",
        3..=3,
        |parts| Value::of_duration(&total(parts, &MONTH_UNITS)?, ZERO),
        |whole| Ok(amounts(of(YearMonthDuration, whole)?.duration()?.months.into(), &MONTH_UNITS)),
    ),
    compound(
        "dayTimeDuration",
        5..=5,
        |parts| Value::of_duration(&ZERO, total(parts, &SECOND_UNITS)?),
        |whole| Ok(amounts(of(DayTimeDuration, whole)?.duration()?.seconds.clone(), &SECOND_UNITS)),
    ),
    compound("dateTime", 7..=8, |parts| make(Form::DateTime, parts), |whole| split(Form::DateTime, whole)),
    compound("date", 4..=5, |parts| make(Form::Date, parts), |whole| split(Form::Date, whole)),
    compound("time", 4..=5, |parts| make(Form::Time, parts), |whole| split(Form::Time, whole)),
    function("addYearMonthDurations", 2..=ANY, |terms| sum(YearMonthDuration, YearMonthDuration, terms)),
    function("addDayTimeDurations", 2..=ANY, |terms| sum(DayTimeDuration, DayTimeDuration, terms)),
    function("addYearMonthDurationToDateTime", 3..=3, |terms| sum(DateTime, YearMonthDuration, terms)),
    function("addDayTimeDurationToDateTime", 3..=3, |terms| sum(DateTime, DayTimeDuration, terms)),
    function("addYearMonthDurationToDate", 3..=3, |terms| sum(Datatype::Date, YearMonthDuration, terms)),
    function("addDayTimeDurationToDate", 3..=3, |terms| days_later(&terms[0], &terms[1])),
    function("addDayTimeDurationToTime", 3..=3, |terms| sum(Time, DayTimeDuration, terms)),
    function("subtractYearMonthDurations", 3..=3, |terms| difference(YearMonthDuration, YearMonthDuration, terms)),
    function("subtractDayTimeDurations", 3..=3, |terms| difference(DayTimeDuration, DayTimeDuration, terms)),
    function("subtractDates", 3..=3, |terms| difference(Datatype::Date, Datatype::Date, terms)),
    function("subtractTimes", 3..=3, |terms| difference(Time, Time, terms)),
    function("subtractYearMonthDurationFromDateTime", 3..=3, |terms| difference(DateTime, YearMonthDuration, terms)),
    function("subtractDayTimeDurationFromDateTime", 3..=3, |terms| difference(DateTime, DayTimeDuration, terms)),
    function("subtractYearMonthDurationFromDate", 3..=3, |terms| difference(Datatype::Date, YearMonthDuration, terms)),
    function("subtractDayTimeDurationFromDate", 3..=3, |terms| days_later(&terms[0], &terms[1].negated()?)),
    function("subtractDayTimeDurationFromTime", 3..=3, |terms| difference(Time, DayTimeDuration, terms)),
    function("subtractDateTimesYieldingDayTimeDuration", 3..=3, |terms| difference(DateTime, DateTime, terms)),
    function("subtractDateTimesYieldingYearMonthDuration", 3..=3, |terms| months_between(&terms[1], &terms[0])),
    // The submission has these names in the singular and in the plural.
    function("multiplyYearMonthDuration", 3..=3, |terms| scale_months(terms, Value::multiply)),
    function("multiplyYearMonthDurations", 3..=3, |terms| scale_months(terms, Value::multiply)),
    function("divideYearMonthDuration", 3..=3, |terms| scale_months(terms, Value::divide)),
    function("divideYearMonthDurations", 3..=3, |terms| scale_months(terms, Value::divide)),
    function("multiplyDayTimeDuration", 3..=3, |terms| scale_seconds(terms, Value::multiply)),
    function("multiplyDayTimeDurations", 3..=3, |terms| scale_seconds(terms, Value::multiply)),
    function("divideDayTimeDuration", 3..=3, |terms| scale_seconds(terms, divide)),
    function("divideDayTimeDurations", 3..=3, |terms| scale_seconds(terms, divide)),
];

fn of(datatype: Datatype, value: &Value) -> Outcome<&Value> {
    if datatype.contains(value) { Ok(value) } else { Err(Fault::expected(&format!("an {datatype}"), value)) }
}

fn sum(first: Datatype, others: Datatype, terms: &[Value]) -> Outcome {
    terms[1..].iter().try_fold(of(first, &terms[0])?.clone(), |sum, term| sum.add(of(others, term)?))
}

fn difference(first: Datatype, second: Datatype, terms: &[Value]) -> Outcome {
    of(first, &terms[0])?.subtract(of(second, &terms[1])?)
}

/// The date on which the duration ends.
fn days_later(date: &Value, duration: &Value) -> Outcome {
    let days = of(DayTimeDuration, duration)?.duration()?.seconds.divide(&DAY.into()).floor();
    of(Datatype::Date, date)?.add(&Value::of_duration(&ZERO, days.multiply(&DAY.into()))?)
}

/// The whole months that have passed.
fn months_between(start: &Value, end: &Value) -> Outcome {
    let direction = of(DateTime, start)?.seconds_until(of(DateTime, end)?)?.number()?.cmp(&ZERO);
    let month = |value: &Value| value.date_time().map(|time| time.fields().date.month_number());
    // The zones may put the end into the next month.
    let mut months = month(end)? - month(start)? + direction as i128;
    loop {
        let duration = Value::of_duration(&months.into(), ZERO)?;
        if direction.is_eq() || start.add(&duration)?.compare(end) != Some(direction) {
            return Value::of_duration(&(months * (direction as i128).abs()).into(), ZERO);
        }
        months -= direction as i128;
    }
}

fn scale_months(terms: &[Value], scale: fn(&Value, &Value) -> Outcome) -> Outcome {
    let months = Number::from(of(YearMonthDuration, &terms[0])?.duration()?.months);
    Value::of_duration(&half_up(&scale(&months.into(), &terms[1].exact()?)?.number()?), ZERO)
}

fn scale_seconds(terms: &[Value], scale: fn(&Value, &Value) -> Outcome) -> Outcome {
    let seconds = of(DayTimeDuration, &terms[0])?.duration()?.seconds.clone();
    Value::of_duration(&ZERO, scale(&seconds.into(), &terms[1].exact()?)?.number()?)
}

fn total(amounts: &[Value], units: &[i128]) -> Outcome<Number> {
    let mut total = ZERO;
    for (amount, &unit) in amounts.iter().zip(units) {
        total = total.add(&amount.number()?.multiply(&unit.into()));
    }
    Ok(total)
}

/// The inverse of [`total`]. Only the last amount may have a fraction.
fn amounts(mut rest: Number, units: &[i128]) -> Vec<Value> {
    let mut amounts = Vec::new();
    for &unit in units {
        let amount = if unit == 1 { rest.clone() } else { rest.quotient(&unit.into()) };
        rest = rest.subtract(&amount.multiply(&unit.into()));
        amounts.push(amount.into());
    }
    amounts
}

fn make(form: Form, parts: &[Value]) -> Outcome {
    let integer = |part: &Value| part.whole_number()?.as_i128().ok_or_else(|| Fault::Unsupported(too_many_years()));
    let mut fields = Fields { date: REFERENCE, hour: 0, minute: 0, second: ZERO, offset: None };
    let mut rest = parts;
    if form.has('Y') {
        fields.date = Date { year: integer(&rest[0])?, month: integer(&rest[1])?, day: integer(&rest[2])? };
        rest = &rest[3..];
    }
    if form.has('s') {
        (fields.hour, fields.minute, fields.second) = (integer(&rest[0])?, integer(&rest[1])?, rest[2].number()?);
        rest = &rest[3..];
    }
    fields.offset = parse_zone(rest.first().map_or(Ok(""), Value::text)?).map_err(Fault::Undefined)?;
    fields.value(form).map_err(Fault::Undefined)
}

fn split(form: Form, whole: &Value) -> Outcome<Vec<Value>> {
    let Fields { date, hour, minute, second, offset } = of(form.datatype(), whole)?.date_time()?.fields();
    let mut parts: Vec<Number> = Vec::new();
    if form.has('Y') {
        parts.extend([date.year, date.month, date.day].map(Number::from));
    }
    if form.has('s') {
        parts.extend([hour.into(), minute.into(), second]);
    }
    Ok(parts.into_iter().map(Value::from).chain([Value::string(&zone_text(offset))]).collect())
}
