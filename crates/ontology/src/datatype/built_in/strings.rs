//! The built-ins for strings.

use std::rc::Rc;

use itertools::Itertools;
use regex_automata::meta::Regex;

use super::numbers::half_up;
use super::{ANY, Definition, Meaning, function};
use crate::datatype::arithmetic::{Fault, Outcome};
use crate::datatype::number::Number;
use crate::datatype::text::{compiled, push_limited};
use crate::datatype::value::Value;

const fn test(name: &'static str, holds: fn(&[Value]) -> Outcome<bool>) -> Definition {
    Definition { name, arity: 2..=2, meaning: Meaning::Test(holds) }
}

pub(super) static ALL: &[Definition] = &[
    test("stringEqualIgnoreCase", |texts| Ok(folded(&texts[0])? == folded(&texts[1])?)),
    test("contains", |texts| Ok(texts[0].text()?.contains(texts[1].text()?))),
    test("containsIgnoreCase", |texts| Ok(folded(&texts[0])?.contains(&folded(&texts[1])?))),
    test("startsWith", |texts| Ok(texts[0].text()?.starts_with(texts[1].text()?))),
    test("endsWith", |texts| Ok(texts[0].text()?.ends_with(texts[1].text()?))),
    Definition {
        name: "matches",
        arity: 2..=3,
        meaning: Meaning::Test(|texts| Ok(regex(&texts[1], texts.get(2))?.is_match(texts[0].text()?))),
    },
    function("stringConcat", 1..=ANY, Value::concatenate),
    function("substring", 3..=4, substring),
    function("stringLength", 2..=2, |texts| texts[0].length()),
    function("normalizeSpace", 2..=2, |texts| Ok(Value::string(&texts[0].text()?.split_ascii_whitespace().join(" ")))),
    function("upperCase", 2..=2, |texts| Ok(Value::string(&texts[0].text()?.to_uppercase()))),
    function("lowerCase", 2..=2, |texts| Ok(Value::string(&folded(&texts[0])?))),
    function("translate", 4..=4, translate),
    function("substringBefore", 3..=3, |texts| Ok(Value::string(halves(texts)?.0))),
    function("substringAfter", 3..=3, |texts| Ok(Value::string(halves(texts)?.1))),
    function("replace", 4..=5, replace),
    Definition { name: "tokenize", arity: 3..=4, meaning: Meaning::Relation(tokenize) },
];

fn folded(value: &Value) -> Outcome<String> {
    Ok(value.text()?.to_lowercase())
}

fn halves(texts: &[Value]) -> Outcome<(&str, &str)> {
    Ok(texts[0].text()?.split_once(texts[1].text()?).unwrap_or_default())
}

/// Positions count from 1.
fn substring(arguments: &[Value]) -> Outcome {
    let start = half_up(&arguments[1].number()?);
    let end = arguments.get(2).map(Value::number).transpose()?.map(|length| start.add(&half_up(&length)));
    let is_inside = |position: Number| position >= start && end.as_ref().is_none_or(|end| position < *end);
    let inside = (1..).zip(arguments[0].text()?.chars()).filter(|(position, _)| is_inside(Number::Small(*position)));
    Ok(Value::string(&inside.map(|(_, character)| character).collect::<String>()))
}

fn translate(texts: &[Value]) -> Outcome {
    let (from, to) = (texts[1].text()?, texts[2].text()?);
    let translated = |character| match from.chars().position(|listed| listed == character) {
        Some(position) => to.chars().nth(position),
        None => Some(character),
    };
    Ok(Value::string(&texts[0].text()?.chars().filter_map(translated).collect::<String>()))
}

fn regex(pattern: &Value, flags: Option<&Value>) -> Outcome<Rc<Regex>> {
    compiled(pattern.text()?, flags.map_or(Ok(""), Value::text)?)
}

fn separator(pattern: &Value, flags: Option<&Value>) -> Outcome<Rc<Regex>> {
    let regex = regex(pattern, flags)?;
    if regex.is_match("") { Err(Fault::expected("a pattern that needs a character", pattern)) } else { Ok(regex) }
}

fn tokenize(texts: &[Value]) -> Outcome<Vec<Value>> {
    let (text, regex) = (texts[0].text()?, separator(&texts[1], texts.get(2))?);
    Ok(regex.split(text).filter(|_| !text.is_empty()).map(|token| Value::string(&text[token])).unique().collect())
}

/// In the replacement `$1` to `$9` are the groups, `$0` is the match, and a backslash escapes.
fn replace(texts: &[Value]) -> Outcome {
    let (text, regex, replacement) = (texts[0].text()?, separator(&texts[1], texts.get(3))?, texts[2].text()?);
    let mut result = String::new();
    let mut copied = 0;
    for captures in regex.captures_iter(text) {
        let Some(whole) = captures.get_group(0) else { continue };
        push_limited(&mut result, &text[copied..whole.start])?;
        copied = whole.end;
        let mut characters = replacement.chars();
        while let Some(character) = characters.next() {
            match (character, matches!(character, '$' | '\\').then(|| characters.next())) {
                (_, None) => result.push(character),
                ('\\', Some(Some(escaped @ ('$' | '\\')))) => result.push(escaped),
                ('$', Some(Some(digit @ '0'..='9'))) => {
                    let group = captures.get_group(digit as usize - '0' as usize);
                    push_limited(&mut result, group.map_or("", |group| &text[group]))?;
                }
                _ => return Err(Fault::expected("a valid replacement", &texts[2])),
            }
        }
    }
    push_limited(&mut result, &text[copied..])?;
    Ok(Value::string(&result))
}
