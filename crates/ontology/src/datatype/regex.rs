//! The syntax of XML Schema's regular expressions (XML Schema 1.1, part 2, appendix G).
//!
//! They match whole strings, `^` and `$` are ordinary characters, and classes can be subtracted.

use std::ops::Range;
use std::sync::{Arc, LazyLock};

use itertools::Itertools;
use regex_syntax::hir::{Class, ClassUnicode, ClassUnicodeRange, HirKind};
use rustc_hash::FxHashMap;
use unicode_blocks::{UnicodeBlock, find_unicode_block};

use super::automaton::{CHARACTERS, Symbol};

const MAX_DEPTH: usize = 200;
/// Counts characters, and the ranges of characters that classes expand to.
const MAX_SIZE: usize = 1_000_000;

pub(super) const CATEGORIES: &str = "L Lu Ll Lt Lm Lo M Mn Mc Me N Nd Nl No P Pc Pd Ps Pe Pi Pf Po Z Zs Zl Zp \
                          S Sm Sc Sk So C Cc Cf Co Cn";
/// XML's `NameStartChar`.
const NAME_START: &str = concat!(
    r":A-Z_a-z\xC0-\xD6\xD8-\xF6\xF8-\u02FF\u0370-\u037D\u037F-\u1FFF\u200C\u200D\u2070-\u218F",
    r"\u2C00-\u2FEF\u3001-\uD7FF\uF900-\uFDCF\uFDF0-\uFFFD\u{10000}-\u{EFFFF}"
);

pub(super) enum Regex {
    /// One symbol from these ranges, which are sorted and disjoint.
    Class(Arc<[Range<Symbol>]>),
    Sequence(Vec<Regex>),
    Choice(Vec<Regex>),
    /// At least, and at most, so many times.
    Repeat(Box<Regex>, u32, Option<u32>),
}

pub(super) fn parse(source: &str) -> Result<Regex, String> {
    let mut parser = Parser { rest: source, size: 0 };
    let regex = parser.choice(0)?;
    if parser.rest.is_empty() { Ok(regex) } else { Err("a ) closes nothing".into()) }
}

struct Parser<'a> {
    rest: &'a str,
    size: usize,
}

/// Only a single character can be the end of a range.
enum Item {
    Character(char),
    Class(ClassUnicode),
}

impl Item {
    fn into_class(self) -> ClassUnicode {
        match self {
            Self::Character(character) => span(character, character),
            Self::Class(class) => class,
        }
    }
}

impl<'a> Parser<'a> {
    fn eat(&mut self, prefix: &str) -> bool {
        self.rest.strip_prefix(prefix).map(|rest| self.rest = rest).is_some()
    }

    fn next(&mut self) -> Result<char, String> {
        let character = self.rest.chars().next().ok_or("it ends too early")?;
        self.rest = &self.rest[character.len_utf8()..];
        Ok(character)
    }

    fn until_brace(&mut self) -> Result<&'a str, String> {
        let (inside, rest) = self.rest.split_once('}').ok_or("a { is not closed")?;
        self.rest = rest;
        Ok(inside)
    }

    fn grow(&mut self, class: &ClassUnicode) -> Result<(), String> {
        self.size += 1 + class.ranges().len();
        if self.size > MAX_SIZE { Err("it is too large".into()) } else { Ok(()) }
    }

    fn choice(&mut self, depth: usize) -> Result<Regex, String> {
        let mut branches = Vec::new();
        loop {
            let mut pieces = Vec::new();
            while !self.rest.is_empty() && !self.rest.starts_with(['|', ')']) {
                let atom = self.atom(depth)?;
                pieces.push(match self.quantifier()? {
                    Some((least, most)) => Regex::Repeat(atom.into(), least, most),
                    None => atom,
                });
            }
            branches.push(Regex::Sequence(pieces));
            if !self.eat("|") {
                return Ok(Regex::Choice(branches));
            }
        }
    }

    fn quantifier(&mut self) -> Result<Option<(u32, Option<u32>)>, String> {
        for (sign, counts) in [("?", (0, Some(1))), ("*", (0, None)), ("+", (1, None))] {
            if self.eat(sign) {
                return Ok(Some(counts));
            }
        }
        if !self.eat("{") {
            return Ok(None);
        }
        let inside = self.until_brace()?;
        let malformed = || format!("{} is no count of repetitions", super::excerpt(inside));
        let count = |text: &str| text.parse().ok().filter(|_| !text.starts_with('+')).ok_or_else(malformed);
        let (least, most) = inside.split_once(',').unwrap_or((inside, inside));
        let (least, most) = (count(least)?, if most.is_empty() { None } else { Some(count(most)?) });
        if most.is_some_and(|most| most < least) { Err(malformed()) } else { Ok(Some((least, most))) }
    }

    fn atom(&mut self, depth: usize) -> Result<Regex, String> {
        let class = match self.next()? {
            '(' => {
                let group = self.choice(deeper(depth)?)?;
                return if self.eat(")") { Ok(group) } else { Err("a ( is not closed".into()) };
            }
            '[' => self.class(depth)?,
            '.' => complement(&known(r"[\n\r]")),
            '\\' => self.escape()?.into_class(),
            sign @ ('?' | '*' | '+' | '{' | '}' | ']') => return Err(format!("{sign} is out of place")),
            character => span(character, character),
        };
        self.grow(&class)?;
        // A range of `char`s may leap over the surrogates.
        let symbols = class.iter().flat_map(|range| {
            CHARACTERS.map(|all| all.start.max(range.start().into())..all.end.min(Symbol::from(range.end()) + 1))
        });
        Ok(Regex::Class(symbols.filter(|range| !range.is_empty()).collect()))
    }

    /// The rest of a class, after its `[`.
    fn class(&mut self, depth: usize) -> Result<ClassUnicode, String> {
        let negated = self.eat("^");
        let mut ranges = Vec::new();
        loop {
            let mut item = self.class_item()?;
            if let Item::Character(first) = item
                && !["-]", "-[", "--["].iter().any(|end| self.rest.starts_with(end))
                && self.eat("-")
            {
                match self.class_item()? {
                    Item::Character(last) if first <= last => item = Item::Class(span(first, last)),
                    _ => return Err(format!("the range that starts with {first:?} is ill-formed")),
                }
            }
            let item = item.into_class();
            self.grow(&item)?;
            ranges.extend(item.iter());
            if self.rest.starts_with(']') || self.rest.starts_with("-[") {
                break;
            }
        }
        let mut class = ClassUnicode::new(ranges);
        if negated {
            class = complement(&class);
        }
        if self.eat("-[") {
            class.difference(&self.class(deeper(depth)?)?);
        }
        if self.eat("]") { Ok(class) } else { Err("a subtraction must end its class".into()) }
    }

    fn class_item(&mut self) -> Result<Item, String> {
        match self.next()? {
            '\\' => self.escape(),
            bracket @ ('[' | ']') => Err(format!("{bracket} is out of place")),
            character => Ok(Item::Character(character)),
        }
    }

    fn escape(&mut self) -> Result<Item, String> {
        let letter = self.next()?;
        let class = match letter {
            'n' => return Ok(Item::Character('\n')),
            'r' => return Ok(Item::Character('\r')),
            't' => return Ok(Item::Character('\t')),
            // XML Schema lists only its own operators, but `\/` and `\@` are common and mean one thing.
            _ if letter.is_ascii_punctuation() => return Ok(Item::Character(letter)),
            's' | 'S' => known(r"[ \t\n\r]"),
            'i' | 'I' => known(&format!("[{NAME_START}]")),
            'c' | 'C' => known(&format!(r"[{NAME_START}\-.0-9\xB7\u0300-\u036F\u203F\u2040]")),
            'd' | 'D' => known(r"\p{Nd}"),
            'w' | 'W' => complement(&known(r"[\p{P}\p{Z}\p{C}]")),
            'p' | 'P' if self.eat("{") => property(self.until_brace()?)?,
            _ => return Err(format!("XML Schema has no escape \\{letter}")),
        };
        Ok(Item::Class(if letter.is_ascii_uppercase() { complement(&class) } else { class }))
    }
}

fn deeper(depth: usize) -> Result<usize, String> {
    if depth < MAX_DEPTH { Ok(depth + 1) } else { Err(format!("it nests deeper than {MAX_DEPTH}")) }
}

/// A general category, or a block such as `IsBasicLatin`.
fn property(name: &str) -> Result<ClassUnicode, String> {
    if CATEGORIES.split(' ').any(|category| category == name) {
        return Ok(known(&format!(r"\p{{gc={name}}}")));
    }
    let unknown = || format!("{} is no category or block of Unicode", super::excerpt(name));
    let wanted = match name.strip_prefix("Is").ok_or_else(unknown)? {
        // XML Schema keeps the names that these had in Unicode 3.1.
        "PrivateUse" => return Ok(known(r"[\uE000-\uF8FF\u{F0000}-\u{10FFFF}]")),
        "Greek" => "GreekandCoptic",
        "CombiningMarksforSymbols" => "CombiningDiacriticalMarksforSymbols",
        block => block,
    };
    let block = BLOCKS.get(wanted).ok_or_else(unknown)?;
    Ok(known(&format!(r"[\u{{{:X}}}-\u{{{:X}}}]", block.start(), block.end())))
}

/// By name, without spaces. Each starts at a multiple of 16.
static BLOCKS: LazyLock<FxHashMap<String, UnicodeBlock>> = LazyLock::new(|| {
    let blocks = (char::MIN..=char::MAX).step_by(16).filter_map(find_unicode_block).dedup_by(|a, b| a.end() == b.end());
    blocks.map(|block| (block.name().replace(' ', ""), block)).collect()
});

/// A class in Rust's syntax.
fn known(source: &str) -> ClassUnicode {
    match regex_syntax::parse(source).expect("a built-in class").into_kind() {
        HirKind::Class(Class::Unicode(class)) => class,
        HirKind::Literal(single) => ClassUnicode::new(
            String::from_utf8_lossy(&single.0).chars().map(|character| ClassUnicodeRange::new(character, character)),
        ),
        _ => unreachable!("{source} is a class"),
    }
}

fn span(first: char, last: char) -> ClassUnicode {
    ClassUnicode::new([ClassUnicodeRange::new(first, last)])
}

fn complement(class: &ClassUnicode) -> ClassUnicode {
    let mut rest = span(char::MIN, char::MAX);
    rest.difference(class);
    rest
}
