//! Dates and times as spreadsheets show them.

use itertools::Itertools;

/// In English, German, French, Spanish, Italian, Portuguese and Dutch.
const MONTHS: [&str; 12] = [
    "january januar jänner janvier enero gennaio janeiro januari",
    "february februar février febrero febbraio fevereiro februari",
    "march märz mrz mars marzo março maart mrt",
    "april avril abril aprile",
    "may mai mayo maggio maio mei",
    "june juni juin junio giugno junho",
    "july juli juillet julio luglio julho",
    "august août agosto augustus",
    "september septembre septiembre settembre setembro",
    "october oktober octobre octubre ottobre outubro",
    "november novembre noviembre novembro",
    "december dezember décembre diciembre dicembre dezembro",
];
const WEEKDAYS: [&str; 7] = ["monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"];
/// As in Excel, a year of two digits is one from 1930 to 2029.
const FIRST_SHORT_YEAR: u32 = 1930;

/// Of day, month and year, in a date that starts with neither a month's name nor a year of four digits.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Order {
    DayFirst,
    MonthFirst,
    YearFirst,
}

#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Date {
    year: u32,
    month: u32,
    day: u32,
    /// As an `xsd:time`.
    pub time: Option<String>,
    pub has_short_year: bool,
}

impl Date {
    /// As an `xsd:date`, or as an `xsd:dateTime`.
    pub fn lexical(&self, with_time: bool) -> String {
        let date = format!("{:04}-{:02}-{:02}", self.year, self.month, self.day);
        if with_time { format!("{date}T{}", self.time.as_deref().unwrap_or("00:00:00")) } else { date }
    }
}

/// Unless the order `is_stated`, one with points has the day first, and `1.2.10` is no date.
pub(crate) fn parse(text: &str, order: Order, is_stated: bool) -> Option<Date> {
    let (date, time) = match text.find(':') {
        Some(colon) => {
            let (date, time) = text.split_at(text[..colon].rfind([' ', 'T'])?);
            (date.trim_end_matches([' ', ',']), Some(time_of_day(&time[1..])?))
        }
        None => (text, None),
    };
    let dashed = date.strip_suffix('日').map(|rest| rest.replace(['年', '月'], "-"));
    let date = without_weekday(dashed.as_deref().unwrap_or(date));
    let mut parts = date.split(['-', '/', '.', ' ', ',']).filter(|part| !["", "de", "of"].contains(part));
    let (first, second, third) =
        parts.next_tuple().filter(|_| parts.next().is_none() && date.starts_with(char::is_alphanumeric))?;
    let sign = date.strip_prefix(first)?.chars().next()?;
    let (year, month, day) = match (month_named(first), month_named(second)) {
        (Some(month), _) => (third, month, without_ordinal(second)),
        (_, Some(month)) if first.len() == 4 && without_ordinal(first) == first => (first, month, third),
        (_, Some(month)) => (third, month, without_ordinal(first)),
        _ if !"-/.".contains(sign) || date.trim_end_matches('.').matches(sign).count() != 2 => return None,
        _ if first.len() == 4 || order == Order::YearFirst => (first, number(second, 2)?, third),
        _ if sign == '.' && !is_stated && third.len() == 2 && first.len() + second.len() < 4 => return None,
        _ if order == Order::DayFirst || (sign == '.' && !is_stated) => (third, number(second, 2)?, first),
        _ => (third, number(first, 2)?, second),
    };
    let (has_short_year, day) = (year.len() == 2, number(day, 2)?);
    let year = match number(year, 4)? {
        short if has_short_year => FIRST_SHORT_YEAR + (short + 100 - FIRST_SHORT_YEAR % 100) % 100,
        long if year.len() == 4 && long >= 1000 => long,
        _ => return None,
    };
    let is_leap = year.is_multiple_of(4) && (!year.is_multiple_of(100) || year.is_multiple_of(400));
    let length = match month {
        2 => 28 + u32::from(is_leap),
        4 | 6 | 9 | 11 => 30,
        _ => 31,
    };
    ((1..=12).contains(&month) && (1..=length).contains(&day)).then_some(Date {
        year,
        month,
        day,
        time,
        has_short_year,
    })
}

fn number(text: &str, most_digits: usize) -> Option<u32> {
    text.parse().ok().filter(|_| text.len() <= most_digits && !text.starts_with('+'))
}

fn month_named(text: &str) -> Option<u32> {
    let start = name_start(text)?;
    let has_it = |names: &&str| names.split(' ').any(|name| name.starts_with(&start));
    MONTHS.iter().positions(has_it).exactly_one().ok().map(|index| index as u32 + 1)
}

/// In small letters, if the text is long enough to abbreviate a name.
fn name_start(text: &str) -> Option<String> {
    (text.starts_with(char::is_alphabetic) && text.chars().count() >= 3).then(|| text.to_lowercase())
}

fn without_weekday(date: &str) -> &str {
    let is_weekday = |word| name_start(word).is_some_and(|start| WEEKDAYS.iter().any(|day| day.starts_with(&start)));
    date.split_once([',', ' ']).filter(|&(word, _)| is_weekday(word)).map_or(date, |(_, rest)| rest.trim_start())
}

fn without_ordinal(day: &str) -> &str {
    ["st", "nd", "rd", "th"].iter().find_map(|ending| day.strip_suffix(ending)).unwrap_or(day)
}

/// `9:30`, `2:05:07 PM` or `14:05:07.5+01:00`, as an `xsd:time`.
pub(crate) fn time_of_day(text: &str) -> Option<String> {
    let (clock, rest) =
        text.split_at(text.find(|it: char| !it.is_ascii_digit() && !":.".contains(it)).unwrap_or(text.len()));
    let (clock, fraction) = clock.split_at(clock.find('.').unwrap_or(clock.len()));
    let fields: Vec<_> = clock.split(':').map(|field| number(field, 2)).collect::<Option<_>>()?;
    let (hour, minute, second) = match fields[..] {
        [hour, minute] if fraction.is_empty() => (hour, minute, 0),
        [hour, minute, second] if fraction.is_empty() || number(&fraction[1..], 9).is_some() => (hour, minute, second),
        _ => return None,
    };
    let (hour, zone) = match &*rest.trim().to_ascii_uppercase().replace('.', "") {
        "" => (hour, String::new()),
        "Z" | "UTC" => (hour, "Z".to_owned()),
        half @ ("AM" | "PM") if (1..=12).contains(&hour) => {
            (hour % 12 + if half == "PM" { 12 } else { 0 }, String::new())
        }
        offset => (hour, zone(offset)?),
    };
    (hour < 24 && minute < 60 && second < 60).then(|| format!("{hour:02}:{minute:02}:{second:02}{fraction}{zone}"))
}

fn zone(text: &str) -> Option<String> {
    let digits = text.strip_prefix(['+', '-'])?.replace(':', "");
    let (hours, minutes) = digits.split_at_checked(2)?;
    let (hours, minutes) = (number(hours, 2)?, if minutes.is_empty() { 0 } else { number(minutes, 2)? });
    (minutes < 60 && hours * 60 + minutes <= 14 * 60).then(|| format!("{}{hours:02}:{minutes:02}", &text[..1]))
}
