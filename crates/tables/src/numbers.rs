//! Numbers as spreadsheets show them.

use unicode_normalization::UnicodeNormalization;

const CURRENCIES: [&str; 27] = [
    "€", "US$", "CA$", "NZ$", "HK$", "A$", "R$", "$", "£", "¥", "￥", "₹", "₽", "₩", "₺", "zł", "Kč", "kr.", "kr",
    "CHF", "EUR", "USD", "GBP", "JPY", "CAD", "AUD", "SEK",
];
const MINUS: [char; 3] = ['-', '−', '–'];
const SPACES: [char; 4] = [' ', '\u{a0}', '\u{202f}', '\u{2009}'];
const LARGEST_EXPONENT: i32 = 400;
const LONGEST: usize = 1000;
/// Behind a plus sign, more digits are a telephone number.
const LONGEST_WITH_PLUS: usize = 6;

/// What stands before the fraction.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mark {
    Point,
    Comma,
}

impl Mark {
    pub(crate) fn letter(self) -> char {
        if self == Self::Point { '.' } else { ',' }
    }

    pub(crate) fn other(self) -> Self {
        if self == Self::Point { Self::Comma } else { Self::Point }
    }
}

#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Number {
    /// As an `xsd:decimal`, without needless zeros.
    pub numeral: String,
    /// A currency, `%`, or nothing.
    pub unit: &'static str,
    /// It has an exponent so large that digits may have been cut off.
    pub is_abridged: bool,
}

/// An integer that is written as its numeral.
pub(crate) fn is_plain_integer(text: &str) -> bool {
    let digits = text.strip_prefix('-').unwrap_or(text).as_bytes();
    text == "0"
        || (matches!(digits, [b'1'..=b'9', ..]) && digits.len() < LONGEST && digits.iter().all(u8::is_ascii_digit))
}

/// The mark of a number that can be read with only one.
pub(crate) fn certain_mark(text: &str) -> Option<Mark> {
    match [Mark::Point, Mark::Comma].map(|mark| parse(text, mark, false).is_some()) {
        [true, false] => Some(Mark::Point),
        [false, true] => Some(Mark::Comma),
        _ => None,
    }
}

/// Unless the column `is_stated` to hold numbers, what looks like a code is none: `007`, `1E5`, `+4912345678`.
pub(crate) fn parse(text: &str, mark: Mark, is_stated: bool) -> Option<Number> {
    if text.len() > LONGEST {
        return None;
    }
    if text.contains(|letter| ('０'..='９').contains(&letter)) {
        return parse(&text.nfkc().collect::<String>(), mark, is_stated);
    }
    if let (unit, "-") = without_unit(text)
        && !unit.is_empty()
    {
        // The format for accounting shows zero as a dash.
        return Some(Number { numeral: "0".to_owned(), unit, is_abridged: false });
    }
    // Ledgers put the sign behind. Without a fraction, as in `2-`, it is rather a grade.
    if let Some(amount) = text.strip_suffix('-').filter(|it| !it.ends_with('-') && it.contains(mark.letter())) {
        return parse(&format!("-{amount}"), mark, is_stated);
    }
    let bracketed = text.strip_prefix('(').and_then(|rest| rest.strip_suffix(')'));
    let (sign, rest) = signed(bracketed.unwrap_or(text));
    let (unit, rest) = without_unit(rest);
    let (sign, rest) = if sign.is_none() && !unit.is_empty() { signed(rest) } else { (sign, rest) };
    let inner = rest.strip_prefix('(').and_then(|rest| rest.strip_suffix(')')).filter(|_| !unit.is_empty());
    let (is_bracketed, rest) = (bracketed.or(inner).is_some(), inner.unwrap_or(rest));
    let (digits, exponent) = rest.split_once(['e', 'E']).map_or((rest, None), |(digits, it)| (digits, Some(it)));
    let (whole, fraction) = digits.split_once(mark.letter()).map_or((digits, None), |(whole, it)| (whole, Some(it)));
    let whole = ungrouped(whole, mark.other().letter())?;
    let is_bare = fraction.is_none() && unit.is_empty();
    let is_code = (whole.len() > 1 && whole.starts_with('0'))
        || (is_bare && is_bracketed && whole.len() == digits.len())
        || (is_bare && sign == Some('+') && whole.len() > LONGEST_WITH_PLUS)
        || (fraction.is_none() && exponent.is_some_and(|it| !it.starts_with(['+', '-'])));
    let is_malformed = fraction.map_or(whole.is_empty(), |it| !are_digits(it)) || (is_bracketed && sign.is_some());
    if is_malformed || (is_code && !is_stated) {
        return None;
    }
    let exponent: i32 = exponent
        .map_or(Some(0), |it| it.parse().ok())
        .filter(|it| (-LARGEST_EXPONENT..=LARGEST_EXPONENT).contains(it))?;
    let fraction = fraction.unwrap_or_default();
    let shift = exponent - if unit == "%" { 2 } else { 0 };
    let numeral = numeral(is_bracketed || sign == Some('-'), &[&whole, fraction].concat(), whole.len() as i32 + shift);
    Some(Number { numeral, unit, is_abridged: exponent > 10 && fraction.len() < exponent as usize })
}

fn are_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

fn signed(text: &str) -> (Option<char>, &str) {
    match text.strip_prefix(MINUS) {
        Some(rest) => (Some('-'), rest),
        None => text.strip_prefix('+').map_or((None, text), |rest| (Some('+'), rest)),
    }
}

fn without_unit(text: &str) -> (&'static str, &str) {
    let is_digit = |letter: char| letter.is_ascii_digit();
    if text.starts_with(is_digit) && text.ends_with(is_digit) {
        return ("", text);
    }
    // Letters that touch a number make a code of it.
    let is_apart = |unit: &str, rest: &str| !unit.ends_with(char::is_alphabetic) || rest.trim_matches(SPACES) != rest;
    let currency = CURRENCIES.into_iter().find_map(|unit| {
        Some((unit, text.strip_prefix(unit).or(text.strip_suffix(unit)).filter(|rest| is_apart(unit, rest))?))
    });
    let found = currency.or(text.strip_suffix('%').map(|rest| ("%", rest)));
    found.map_or(("", text), |(unit, rest)| (unit, rest.trim_matches(SPACES)))
}

/// The digits of `1,234,567`, `1 234` or India's `12,34,567`.
fn ungrouped(text: &str, sign: char) -> Option<String> {
    let Some(sign) = text
        .chars()
        .find(|it| !it.is_ascii_digit())
        .filter(|it| *it == sign || "'’".contains(*it) || SPACES.contains(it))
    else {
        return (text.is_empty() || are_digits(text)).then(|| text.to_owned());
    };
    let groups: Vec<_> = text.split(sign).collect();
    let [first, middle @ .., last] = &groups[..] else { return None };
    let all_have = |length| middle.iter().all(|group| group.len() == length);
    let is_address = sign == '.' && groups.len() == 4 && groups.iter().all(|group| group.parse::<u8>().is_ok());
    let is_regular = first.len() <= 3 && !first.starts_with('0') && last.len() == 3 && !is_address;
    let is_grouped = is_regular && (all_have(3) || (sign == ',' && first.len() <= 2 && all_have(2)));
    (is_grouped && groups.iter().all(|group| are_digits(group))).then(|| groups.concat())
}

/// `point` is how many of the digits stand before the point.
fn numeral(is_negative: bool, digits: &str, point: i32) -> String {
    let before = "0".repeat((1 - point).max(0) as usize);
    let after = "0".repeat((point - digits.len() as i32).max(0) as usize);
    let padded = [&before, digits, &after].concat();
    let (whole, fraction) = padded.split_at(point.max(1) as usize);
    let (whole, fraction) = (whole.trim_start_matches('0'), fraction.trim_end_matches('0'));
    let sign = if is_negative && !(whole.is_empty() && fraction.is_empty()) { "-" } else { "" };
    [sign, if whole.is_empty() { "0" } else { whole }, if fraction.is_empty() { "" } else { "." }, fraction].concat()
}
