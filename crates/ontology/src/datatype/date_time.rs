//! `xsd:dateTime`, and the seven datatypes that leave some of its fields out.
//!
//! A value stands at the instant at which it starts. Two are identical if they agree in form, instant and offset.
//! The order ignores the offset.

use std::cmp::Ordering;
use std::fmt;

use super::calendar::{DAY, Date};
use super::map::Datatype;
use super::number::{Number, is_digits};
use super::value::{Value, View};

/// The greatest time zone offset, in minutes.
pub(super) const MAX_OFFSET: i16 = 14 * 60;
/// How far, in seconds, a time without a zone may be from the same time in UTC.
pub(super) const UNCERTAINTY: i64 = MAX_OFFSET as i64 * 60;
const MAX_YEAR_DIGITS: usize = 18;
/// Stands in for missing fields. The year is a leap year, and the month a long one.
pub(super) const REFERENCE: Date = Date { year: 1972, month: 1, day: 1 };

/// Which fields a value has.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Form {
    DateTime,
    Date,
    Time,
    Year,
    YearMonth,
    Month,
    MonthDay,
    Day,
}

impl Form {
    pub const ALL: [Self; 8] =
        [Self::DateTime, Self::Date, Self::Time, Self::Year, Self::YearMonth, Self::Month, Self::MonthDay, Self::Day];

    /// The lexical form without its zone, with a letter for each field.
    fn layout(self) -> &'static str {
        match self {
            Self::DateTime => "Y-M-DTh:m:s",
            Self::Date => "Y-M-D",
            Self::Time => "h:m:s",
            Self::Year => "Y",
            Self::YearMonth => "Y-M",
            Self::Month => "--M",
            Self::MonthDay => "--M-D",
            Self::Day => "---D",
        }
    }

    /// By its letter in the layout.
    pub fn has(self, field: char) -> bool {
        self.layout().contains(field)
    }

    pub fn datatype(self) -> Datatype {
        match self {
            Self::DateTime => Datatype::DateTime,
            Self::Date => Datatype::Date,
            Self::Time => Datatype::Time,
            Self::Year => Datatype::GYear,
            Self::YearMonth => Datatype::GYearMonth,
            Self::Month => Datatype::GMonth,
            Self::MonthDay => Datatype::GMonthDay,
            Self::Day => Datatype::GDay,
        }
    }

    /// Only values on one line have an order. A date shares that of the instants.
    pub fn line(self) -> Self {
        if self == Self::Date { Self::DateTime } else { self }
    }

    fn expectation(self) -> String {
        let example = match self {
            Self::DateTime => "a date and time such as 2001-12-31T23:59:59.5+01:00",
            Self::Date => "a date such as 2001-12-31",
            Self::Time => "a time such as 23:59:59",
            Self::Year => "a year such as 2001",
            Self::YearMonth => "a year and month such as 2001-12",
            Self::Month => "a month such as --12",
            Self::MonthDay => "a month and day such as --12-31",
            Self::Day => "a day such as ---31",
        };
        format!("expected {example}")
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) struct DateTime<'a> {
    pub form: Form,
    /// Whole seconds since the start of year zero, reading a missing zone as UTC.
    pub seconds: i128,
    /// Of a second: above 0 and below 1.
    pub fraction: Option<&'a Number>,
    /// Minutes ahead of UTC.
    pub offset: Option<i16>,
}

/// A value as a calendar and a clock in its own zone show it.
pub(super) struct Fields {
    pub date: Date,
    pub hour: i128,
    pub minute: i128,
    pub second: Number,
    pub offset: Option<i16>,
}

impl Fields {
    /// `form` must have each field that differs from the reference day's start.
    pub fn value(self, form: Form) -> Result<Value, String> {
        let Self { date, hour, minute, second, offset } = self;
        check_year(date.year)?;
        if !date.exists() {
            return Err("there is no such day".into());
        }
        let ends_day = (hour, minute, second.as_i64()) == (24, 0, Some(0));
        let is_second = (Number::Small(0)..Number::Small(60)).contains(&second) && second.is_decimal();
        if !(ends_day || (0..24).contains(&hour) && (0..60).contains(&minute) && is_second) {
            return Err("there is no such time of day".into());
        }
        let hour = if form == Form::Time { hour % 24 } else { hour };
        let minute = minute - i128::from(offset.unwrap_or(0));
        let instant = Number::from(date.day_number() * DAY + hour * 3600 + minute * 60).add(&second);
        Ok(at_instant(form, &instant, offset))
    }
}

pub(super) fn check_year(year: i128) -> Result<(), String> {
    if year.unsigned_abs() < 10u128.pow(MAX_YEAR_DIGITS as u32) { Ok(()) } else { Err(too_many_years()) }
}

pub(super) fn too_many_years() -> String {
    format!("years of more than {MAX_YEAR_DIGITS} digits are not supported")
}

/// The instant must be a decimal, in a year that is supported.
pub(super) fn at_instant(form: Form, instant: &Number, offset: Option<i16>) -> Value {
    let whole = instant.floor();
    let seconds = whole.as_i128().expect("the digits of a year are limited");
    let fraction = (!instant.is_integer()).then(|| instant.subtract(&whole));
    View::DateTime(DateTime { form, seconds, fraction: fraction.as_ref(), offset }).into()
}

pub(super) fn parse(text: &str, form: Form) -> Result<Value, String> {
    let malformed = || form.expectation();
    let mut fields = Fields { date: REFERENCE, hour: 0, minute: 0, second: Number::Small(0), offset: None };
    let mut rest = text;
    for letter in form.layout().chars() {
        match letter {
            'Y' => fields.date.year = take_year(&mut rest).ok_or_else(malformed)?,
            'M' => fields.date.month = take_field(&mut rest).ok_or_else(malformed)?,
            'D' => fields.date.day = take_field(&mut rest).ok_or_else(malformed)?,
            'h' => fields.hour = take_field(&mut rest).ok_or_else(malformed)?,
            'm' => fields.minute = take_field(&mut rest).ok_or_else(malformed)?,
            's' => {
                let start = rest;
                fields.second = take_field(&mut rest).ok_or_else(malformed)?.into();
                if let Some(fraction) = rest.strip_prefix('.') {
                    rest = fraction;
                    take_digits(&mut rest).ok_or_else(malformed)?;
                    fields.second = Number::parse_decimal(&start[..start.len() - rest.len()])?;
                }
            }
            separator => rest = rest.strip_prefix(separator).ok_or_else(malformed)?,
        }
    }
    if !rest.is_empty() && !rest.starts_with(['Z', '+', '-']) {
        return Err(malformed());
    }
    fields.offset = parse_zone(rest)?;
    fields.value(form)
}

fn take_digits<'a>(rest: &mut &'a str) -> Option<&'a str> {
    let (digits, after) = rest.split_at(rest.bytes().take_while(u8::is_ascii_digit).count());
    *rest = after;
    is_digits(digits).then_some(digits)
}

fn take_field(rest: &mut &str) -> Option<i128> {
    take_digits(rest).filter(|digits| digits.len() == 2)?.parse().ok()
}

fn take_year(rest: &mut &str) -> Option<i128> {
    let sign = if rest.starts_with('-') { -1 } else { 1 };
    *rest = rest.strip_prefix('-').unwrap_or(rest);
    let digits = take_digits(rest).filter(|digits| digits.len() == 4 || (digits.len() > 4 && *digits >= "1"))?;
    Some(sign * digits.parse().unwrap_or(i128::MAX))
}

/// No text is no zone.
pub(super) fn parse_zone(zone: &str) -> Result<Option<i16>, String> {
    let signed = || {
        let mut rest = zone.strip_prefix(['+', '-'])?;
        let hours = take_field(&mut rest)?;
        rest = rest.strip_prefix(':')?;
        let minutes = take_field(&mut rest).filter(|minutes| *minutes < 60 && rest.is_empty())?;
        let offset = (hours * 60 + minutes) as i16;
        (offset <= MAX_OFFSET).then_some(if zone.starts_with('-') { -offset } else { offset })
    };
    match zone {
        "" => Ok(None),
        "Z" => Ok(Some(0)),
        _ => signed().map(Some).ok_or_else(|| "expected a time zone from -14:00 to +14:00, or Z".into()),
    }
}

pub(super) fn zone_text(offset: Option<i16>) -> String {
    match offset {
        None => String::new(),
        Some(0) => "Z".into(),
        Some(offset) => {
            format!("{}{:02}:{:02}", if offset < 0 { '-' } else { '+' }, offset.abs() / 60, offset.abs() % 60)
        }
    }
}

impl DateTime<'_> {
    pub fn instant(self) -> Number {
        let whole = Number::from(self.seconds);
        self.fraction.map_or_else(|| whole.clone(), |fraction| whole.add(fraction))
    }

    pub fn fields(self) -> Fields {
        let local = self.seconds + i128::from(self.offset.unwrap_or(0)) * 60;
        let time = local.rem_euclid(DAY);
        let second = Self { seconds: time % 60, ..self }.instant();
        let date = Date::of_day(local.div_euclid(DAY));
        Fields { date, hour: time / 3600, minute: time / 60 % 60, second, offset: self.offset }
    }

    /// XML Schema's partial order: with a zone on one side only, every zone on the other must agree.
    pub fn compare(self, other: Self) -> Option<Ordering> {
        let against =
            |shift: i64| (self.seconds, self.fraction).cmp(&(other.seconds + i128::from(shift), other.fraction));
        if self.form.line() != other.form.line() {
            None
        } else if self.offset.is_some() == other.offset.is_some() {
            Some(against(0))
        } else {
            Some(against(-UNCERTAINTY)).filter(|order| *order == against(UNCERTAINTY))
        }
    }
}

impl fmt::Display for DateTime<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Fields { date, hour, minute, second, offset } = self.fields();
        for letter in self.form.layout().chars() {
            match letter {
                'Y' => write!(out, "{}{:04}", if date.year < 0 { "-" } else { "" }, date.year.abs())?,
                'M' => write!(out, "{:02}", date.month)?,
                'D' => write!(out, "{:02}", date.day)?,
                'h' => write!(out, "{hour:02}")?,
                'm' => write!(out, "{minute:02}")?,
                's' => write!(out, "{}{}", if second < Number::Small(10) { "0" } else { "" }, second.digits())?,
                separator => write!(out, "{separator}")?,
            }
        }
        out.write_str(&zone_text(offset))
    }
}
