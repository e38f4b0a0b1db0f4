//! `xsd:dateTime`, on the proleptic Gregorian calendar of XML Schema 1.1, which has a year zero.
//!
//! Two values are identical if they agree in instant and in offset. The order ignores the offset.

use std::cmp::Ordering;
use std::fmt;

use num_traits::ToPrimitive;

use super::number::{Number, is_digits};

/// The greatest time zone offset, in minutes.
pub(super) const MAX_OFFSET: i16 = 14 * 60;
/// How far, in seconds, a time without a zone may be from the same time in UTC.
pub(super) const UNCERTAINTY: i64 = MAX_OFFSET as i64 * 60;
const DAY: i128 = 24 * 60 * 60;
const MAX_YEAR_DIGITS: usize = 18;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct DateTime {
    /// Seconds since the start of year zero, reading a missing zone as UTC.
    pub instant: Number,
    /// Minutes ahead of UTC.
    pub offset: Option<i16>,
}

impl DateTime {
    pub fn parse(text: &str) -> Result<Self, String> {
        let malformed = || String::from("expected a date and time such as 2001-12-31T23:59:59.5+01:00");
        let (date, time) = text.split_once('T').ok_or_else(malformed)?;
        let (time, zone) = time.split_at(time.find(['Z', '+', '-']).unwrap_or(time.len()));
        let (clock, fraction) = time.split_once('.').unwrap_or((time, "0"));
        let (year, month_and_day) = date.split_at_checked(date.len().saturating_sub(6)).ok_or_else(malformed)?;
        let digits = year.strip_prefix('-').unwrap_or(year);
        if !is_digits(fraction) || !is_digits(digits) || digits.len() < 4 || (digits.len() > 4 && digits < "1") {
            return Err(malformed());
        }
        if digits.len() > MAX_YEAR_DIGITS {
            return Err(format!("years of more than {MAX_YEAR_DIGITS} digits are not supported"));
        }
        let year: i128 = year.parse().map_err(|_| malformed())?;
        let [month, day] = month_and_day.strip_prefix('-').and_then(|text| fields(text, '-')).ok_or_else(malformed)?;
        let [hour, minute, second] = fields(clock, ':').ok_or_else(malformed)?;
        let fraction = Number::parse_decimal(&format!(".{fraction}"))?;
        if !(1..=12).contains(&month) || !(1..=days_in(year, month)).contains(&day) {
            return Err("there is no such day".into());
        }
        let ends_day = (hour, minute, second) == (24, 0, 0) && fraction.is_integer();
        if !ends_day && (hour > 23 || minute > 59 || second > 59) {
            return Err("there is no such time of day".into());
        }
        let offset = match zone {
            "" => None,
            _ => Some(parse_offset(zone).ok_or("expected a time zone from -14:00 to +14:00, or Z")?),
        };
        let days = days_before(year) + (1..month).map(|month| days_in(year, month)).sum::<i128>() + day - 1;
        let whole = Number::from(days * DAY + hour * 3600 + (minute - i128::from(offset.unwrap_or(0))) * 60 + second);
        let instant = if fraction.is_integer() { whole } else { (whole.ratio() + fraction.ratio()).into() };
        Ok(Self { instant, offset })
    }

    /// XML Schema's partial order: with a zone on one side only, every zone on the other must agree.
    pub fn compare(&self, other: &Self) -> Option<Ordering> {
        if self.offset.is_some() == other.offset.is_some() {
            Some(self.instant.cmp(&other.instant))
        } else if self.instant < other.instant.plus(-UNCERTAINTY) {
            Some(Ordering::Less)
        } else {
            (self.instant > other.instant.plus(UNCERTAINTY)).then_some(Ordering::Greater)
        }
    }
}

impl fmt::Display for DateTime {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let local = self.instant.plus(i64::from(self.offset.unwrap_or(0)) * 60).ratio();
        let whole = local.floor();
        let seconds = whole.numer().to_i128().expect("the digits of a year are limited");
        let (mut days, time) = (seconds.div_euclid(DAY), seconds.rem_euclid(DAY));
        let mut year = (days * 400).div_euclid(days_before(400)) + 1;
        while days_before(year) > days {
            year -= 1;
        }
        days -= days_before(year);
        let mut month = 1;
        while days >= days_in(year, month) {
            days -= days_in(year, month);
            month += 1;
        }
        let fraction = Number::from(local - whole).decimal().expect("the digits of a second are limited");
        write!(out, "{}{:04}-{month:02}-{:02}", if year < 0 { "-" } else { "" }, year.abs(), days + 1)?;
        write!(out, "T{:02}:{:02}:{:02}{}", time / 3600, time / 60 % 60, time % 60, &fraction[1..])?;
        match self.offset {
            None => Ok(()),
            Some(0) => out.write_str("Z"),
            Some(offset) => {
                write!(out, "{}{:02}:{:02}", if offset < 0 { '-' } else { '+' }, offset.abs() / 60, offset.abs() % 60)
            }
        }
    }
}

/// Exactly `N` numbers of two digits each.
fn fields<const N: usize>(text: &str, separator: char) -> Option<[i128; N]> {
    let field = |field: &str| field.parse().ok().filter(|_| field.len() == 2 && is_digits(field));
    text.split(separator).map(field).collect::<Option<Vec<_>>>()?.try_into().ok()
}

fn parse_offset(zone: &str) -> Option<i16> {
    if zone == "Z" {
        return Some(0);
    }
    let [hours, minutes] = fields(zone.strip_prefix(['+', '-'])?, ':')?;
    let offset = (hours * 60 + minutes) as i16;
    (minutes < 60 && offset <= MAX_OFFSET).then_some(if zone.starts_with('-') { -offset } else { offset })
}

fn days_before(year: i128) -> i128 {
    365 * year + (year + 3).div_euclid(4) - (year + 99).div_euclid(100) + (year + 399).div_euclid(400)
}

fn days_in(year: i128, month: i128) -> i128 {
    match month {
        2 => days_before(year + 1) - days_before(year) - 365 + 28,
        4 | 6 | 9 | 11 => 30,
        _ => 31,
    }
}
