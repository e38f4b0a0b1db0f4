//! The tokens of Manchester syntax. Brackets nest at most [`MAX_NESTING`] deep in what this hands out.

use std::borrow::Cow;
use std::ops::Range;

use super::{Parsed, SyntaxError};
use crate::{MAX_NESTING, TOO_DEEP};

/// The words that start a frame, when a colon follows.
const FRAMES: [&str; 17] = [
    "Prefix",
    "Ontology",
    "Import",
    "Class",
    "ObjectProperty",
    "DataProperty",
    "AnnotationProperty",
    "Datatype",
    "Individual",
    "EquivalentClasses",
    "DisjointClasses",
    "EquivalentProperties",
    "DisjointProperties",
    "SameIndividual",
    "DifferentIndividuals",
    "Rule",
    "Namespace",
];

/// The words that start a section of a frame, when a colon follows.
const SECTIONS: [&str; 19] = [
    "Annotations",
    "SubClassOf",
    "SuperClassOf",
    "EquivalentTo",
    "DisjointWith",
    "DisjointUnionOf",
    "HasKey",
    "Domain",
    "Range",
    "Characteristics",
    "SubPropertyOf",
    "SuperPropertyOf",
    "InverseOf",
    "SubPropertyChain",
    "Types",
    "Facts",
    "SameAs",
    "DifferentFrom",
    "Individuals",
];

/// The words that cannot start an operand.
pub(super) const INFIXES: [&str; 4] = ["and", "or", "that", "SubClassOf"];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dialect {
    /// With frames, and comments after `#`.
    File,
    /// With `-` for `not`, and clingo's comments.
    Query,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// A bare or prefixed name, a number or an operator.
    Word,
    Iri,
    Label,
    String,
    /// The keyword of a frame or of a section. Its text has no colon.
    Frame,
    Section,
    Sign,
    End,
}

#[derive(Clone, Copy, Debug)]
pub struct Token<'t> {
    pub kind: Kind,
    pub text: &'t str,
    pub start: usize,
}

impl Token<'_> {
    pub fn range(self) -> Range<usize> {
        self.start..self.start + self.text.len()
    }

    /// Whether this is the sign or the operator. As in Protégé, operators may also be in capitals.
    pub fn is(self, text: &str) -> bool {
        let shouted =
            || self.text.eq_ignore_ascii_case(text) && !self.text.bytes().any(|byte| byte.is_ascii_lowercase());
        matches!(self.kind, Kind::Word | Kind::Sign) && (self.text == text || (text.len() > 1 && shouted()))
    }

    pub fn is_name(self) -> bool {
        matches!(self.kind, Kind::Word | Kind::Iri | Kind::Label | Kind::String)
    }

    pub fn fault(self, message: impl Into<String>) -> SyntaxError {
        SyntaxError::new(message, self.range())
    }

    pub fn unexpected(self, wanted: &str) -> SyntaxError {
        SyntaxError::expected(wanted, self.text, self.range())
    }
}

/// A position in a list of tokens that ends with [`Kind::End`].
#[derive(Clone, Debug)]
pub struct Cursor<'t> {
    tokens: Vec<Token<'t>>,
    pub position: usize,
}

impl<'t> Cursor<'t> {
    pub fn new(text: &'t str, dialect: Dialect) -> Parsed<Self> {
        let mut tokens: Vec<Token<'t>> = Vec::new();
        let (mut start, mut depth, mut in_facets) = (0, 0usize, false);
        loop {
            start = skip_blanks(text, start, dialect);
            let expects_facet = in_facets && tokens.last().is_some_and(|last| last.is("[") || last.is(","));
            let (kind, length) = token(&text[start..], dialect, expects_facet)
                .map_err(|message| SyntaxError::new(message, start..start + 1))?;
            let token = Token { kind, text: &text[start..start + length], start };
            match token.text {
                "(" if depth == MAX_NESTING => return Err(token.fault(TOO_DEEP)),
                "(" => depth += 1,
                ")" => depth = depth.saturating_sub(1),
                "[" | "]" => in_facets = token.text == "[",
                _ => {}
            }
            tokens.push(token);
            start += length + usize::from(matches!(kind, Kind::Frame | Kind::Section));
            if kind == Kind::End {
                return Ok(Self { tokens, position: 0 });
            }
        }
    }

    pub fn peek(&self) -> Token<'t> {
        self.ahead(0)
    }

    pub fn ahead(&self, distance: usize) -> Token<'t> {
        self.tokens[(self.position + distance).min(self.tokens.len() - 1)]
    }

    pub fn rest(&self) -> &[Token<'t>] {
        &self.tokens[self.position..]
    }

    pub fn advance(&mut self) -> Token<'t> {
        let token = self.peek();
        self.position += usize::from(token.kind != Kind::End);
        token
    }

    pub fn eat(&mut self, text: &str) -> bool {
        let found = self.peek().is(text);
        self.position += usize::from(found);
        found
    }

    pub fn expect(&mut self, text: &str) -> Parsed<()> {
        if self.eat(text) { Ok(()) } else { Err(self.peek().unexpected(&format!("`{text}`"))) }
    }

    pub fn name(&mut self, wanted: &str) -> Parsed<Token<'t>> {
        if self.peek().is_name() { Ok(self.advance()) } else { Err(self.peek().unexpected(wanted)) }
    }

    /// The bytes from a token to the last one that was read.
    pub fn since(&self, first: Token<'_>) -> Range<usize> {
        first.start..self.tokens[self.position.saturating_sub(1)].range().end.max(first.range().end)
    }
}

pub fn starts_frame(word: &str) -> bool {
    FRAMES.contains(&word)
}

fn skip_blanks(text: &str, start: usize, dialect: Dialect) -> usize {
    let mut rest = text[start..].trim_start();
    while rest.starts_with(if dialect == Dialect::File { '#' } else { '%' }) {
        let end = if rest.starts_with("%*") { block_comment_end(rest) } else { rest.find(['\n', '\r']) };
        rest = rest[end.unwrap_or(rest.len())..].trim_start();
    }
    text.len() - rest.len()
}

/// clingo's block comments nest.
fn block_comment_end(text: &str) -> Option<usize> {
    let (mut depth, mut at) = (0, 0);
    loop {
        match text.as_bytes().get(at..at + 2)? {
            b"%*" => (depth, at) = (depth + 1, at + 2),
            b"*%" if depth == 1 => return Some(at + 2),
            b"*%" => (depth, at) = (depth - 1, at + 2),
            _ => at += 1,
        }
    }
}

fn token(text: &str, dialect: Dialect, expects_facet: bool) -> Result<(Kind, usize), &'static str> {
    let Some(first) = text.chars().next() else { return Ok((Kind::End, 0)) };
    let after = &text[first.len_utf8()..];
    Ok(match first {
        '<' if !expects_facet || after.starts_with("http") => match after.find(['>', '\n', '<']) {
            Some(end) if after[end..].starts_with('>') => (Kind::Iri, end + 2),
            _ => return Err("this IRI has no closing `>`"),
        },
        '<' | '>' => (Kind::Sign, 1 + usize::from(after.starts_with('='))),
        '"' => (Kind::String, quoted_length(text).ok_or("this string has no closing quote")?),
        '\'' => (Kind::Label, quoted_length(text).ok_or("this label has no closing quote")?),
        '^' if after.starts_with('^') => (Kind::Sign, 2),
        '-' if after.starts_with('>') => (Kind::Sign, 2),
        '-' if dialect == Dialect::Query
            && !after.starts_with(|next: char| next.is_ascii_digit() || next == '.')
            && !after.starts_with("INFf") =>
        {
            (Kind::Sign, 1)
        }
        _ if first == '?' || ends_word(first, dialect) => (Kind::Sign, first.len_utf8()),
        _ => {
            let word = &text[..word_length(text, dialect)];
            match word.split_once(':') {
                Some((head, _)) if dialect == Dialect::File && FRAMES.contains(&head) => (Kind::Frame, head.len()),
                Some((head, _)) if dialect == Dialect::File && SECTIONS.contains(&head) => (Kind::Section, head.len()),
                _ => (Kind::Word, word.len()),
            }
        }
    })
}

fn ends_word(letter: char, dialect: Dialect) -> bool {
    matches!(letter, '(' | ')' | '[' | ']' | '{' | '}' | ',' | '<' | '>' | '"' | '^' | '@' | '=' | ';')
        || letter.is_whitespace()
        || (letter == '%' && dialect == Dialect::Query)
}

fn word_length(text: &str, dialect: Dialect) -> usize {
    let mut letters = text.char_indices();
    while let Some((at, letter)) = letters.next() {
        if letter == '\\' {
            letters.next();
        } else if ends_word(letter, dialect) {
            return at;
        }
    }
    text.len()
}

/// The length of the quoted text at the start, with its quotes.
pub fn quoted_length(text: &str) -> Option<usize> {
    let (bytes, mut at) = (text.as_bytes(), 1);
    loop {
        at += memchr::memchr2(bytes[0], b'\\', bytes.get(at..)?)?;
        if bytes[at] == bytes[0] {
            return Some(at + 1);
        }
        at += 2;
    }
}

/// What stands between quotes. OWL escapes only quotes and the backslash, and line ends are all alike.
pub fn unquote(quoted: &str) -> Cow<'_, str> {
    let inner = quoted.get(1..quoted.len().saturating_sub(1)).unwrap_or_default();
    if !inner.contains(['\\', '\r']) {
        return inner.into();
    }
    let (mut text, mut letters) = (String::new(), inner.chars().peekable());
    while let Some(letter) = letters.next() {
        text.push(match letter {
            '\\' => letters.next_if(|next| matches!(next, '\\' | '"' | '\'')).unwrap_or(letter),
            '\r' => letters.next_if_eq(&'\n').unwrap_or(letter),
            _ => letter,
        });
    }
    text.into()
}

pub fn quote_label(label: &str) -> String {
    format!("'{}'", label.replace('\\', "\\\\").replace('\'', "\\'"))
}

/// Whether a dl-atom reads this text as one name.
pub fn is_word(text: &str) -> bool {
    let word = Token { kind: Kind::Word, text, start: 0 };
    token(text, Dialect::Query, false) == Ok((Kind::Word, text.len()))
        && !INFIXES.iter().chain(&["not", "inverse", "SameAs", "Self"]).any(|operator| word.is(operator))
}
