//! Clingo's tokens, read on demand.

use super::source::{Sources, Span};
use owlingo_base::diagnostic::Diagnostic;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Identifier,
    Variable,
    Anonymous,
    Number,
    String,
    /// A word that starts with `#`.
    Keyword,
    Punctuation,
    End,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Token<'a> {
    pub kind: Kind,
    pub text: &'a str,
    pub span: Span,
}

const PAIRS: [&[u8; 2]; 9] = [b":-", b":~", b"..", b"**", b"<=", b">=", b"!=", b"<>", b"=="];
const SINGLES: &[u8] = b"()[]{},;:.|@+-*/\\^?&~<>=!";

#[derive(Clone)]
pub(crate) struct Lexer<'a> {
    sources: &'a Sources,
    whole: Span,
    text: &'a str,
    /// The offset in the source at which the next token is looked for.
    pub position: usize,
}

impl<'a> Lexer<'a> {
    pub fn new(sources: &'a Sources, span: Span) -> Self {
        let text = &sources.get(span.source).text()[..span.end as usize];
        Self { sources, whole: span, text, position: span.start as usize }
    }

    pub fn next(&mut self) -> Result<Token<'a>, Diagnostic> {
        self.skip_blanks()?;
        let start = self.position;
        let rest = &self.text.as_bytes()[start..];
        let word = |from: usize| from + rest[from..].iter().take_while(|&&byte| is_word_byte(byte)).count();
        let (kind, length) = match rest {
            [] => (Kind::End, 0),
            [b'0'..=b'9', ..] => (Kind::Number, number_length(rest)),
            [b'"', ..] => (Kind::String, self.string_length()?),
            [b'#', ..] if rest.starts_with(b"#sum+") => (Kind::Keyword, 5),
            [b'#', ..] => (Kind::Keyword, word(1)),
            [first, ..] if is_word_byte(*first) => match rest.iter().find(|byte| !b"_'".contains(byte)) {
                Some(b'a'..=b'z') => (Kind::Identifier, word(0)),
                Some(b'A'..=b'Z') => (Kind::Variable, word(0)),
                _ if *first == b'_' => (Kind::Anonymous, 1),
                _ => return Err(self.stray()),
            },
            [first, second, ..] if PAIRS.contains(&&[*first, *second]) => (Kind::Punctuation, 2),
            [first, ..] if SINGLES.contains(first) => (Kind::Punctuation, 1),
            _ => return Err(self.stray()),
        };
        self.position += length;
        Ok(Token { kind, text: &self.text[start..self.position], span: self.span(start, self.position) })
    }

    /// Skips white space and comments. As in clingo, block comments nest, and `%` hides the rest of a line in them too.
    pub fn skip_blanks(&mut self) -> Result<(), Diagnostic> {
        let mut open_blocks = Vec::new();
        loop {
            let rest = &self.text.as_bytes()[self.position..];
            self.position += match rest {
                [b' ' | b'\t' | b'\r' | b'\n', ..] => 1,
                [b'%', b'*', ..] => {
                    open_blocks.push(self.position);
                    2
                }
                [b'*', b'%', ..] if open_blocks.pop().is_some() => 2,
                [b'%', ..] => memchr::memchr(b'\n', rest).unwrap_or(rest.len()),
                [b'#', b'!', ..] if open_blocks.is_empty() => memchr::memchr(b'\n', rest).unwrap_or(rest.len()),
                [_, ..] if !open_blocks.is_empty() => 1,
                _ => break,
            };
        }
        open_blocks
            .first()
            .map_or(Ok(()), |&start| Err(self.error(start, start + 2, "this comment has no `*%` to end it")))
    }

    pub fn rest(&self) -> &'a str {
        &self.text[self.position..]
    }

    pub fn span(&self, start: usize, end: usize) -> Span {
        Span::new(self.whole.source, start..end)
    }

    /// Refuses text in which a byte could not be decoded.
    pub fn check_decoded(&self, start: usize, end: usize) -> Result<(), Diagnostic> {
        let replaced = || self.text[start..end].find(char::REPLACEMENT_CHARACTER);
        match self.sources.get(self.whole.source).lossy.then(replaced).flatten() {
            Some(at) => {
                Err(self.error(start + at, start + at, "this character is not UTF-8").note("save the file as UTF-8"))
            }
            None => Ok(()),
        }
    }

    fn string_length(&self) -> Result<usize, Diagnostic> {
        let (start, bytes) = (self.position, self.text.as_bytes());
        let mut at = start + 1;
        loop {
            at += match &bytes[at..] {
                [b'"', ..] => return self.check_decoded(start, at).map(|()| at + 1 - start),
                [b'\\', b'"' | b'\\' | b'n', ..] => 2,
                [b'\\', ..] => return Err(self.error(at, at + 2, r#"a string knows only the escapes \", \\ and \n"#)),
                [] | [b'\n', ..] => return Err(self.error(start, at, "this string has no closing quote")),
                _ => 1,
            };
        }
    }

    fn stray(&self) -> Diagnostic {
        let letter = self.rest().chars().next().unwrap_or_default();
        let end = self.position + letter.len_utf8();
        let error = self.error(self.position, end, format!("syntax error: unexpected character {letter:?}"));
        self.check_decoded(self.position, end).err().unwrap_or(error)
    }

    fn error(&self, start: usize, end: usize, message: impl Into<String>) -> Diagnostic {
        self.sources.error(self.span(start, end), message)
    }
}

fn is_word_byte(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || byte == b'_' || byte == b'\''
}

/// The radix of a numeral, and the length of the prefix that announces it.
fn radix(numeral: &[u8]) -> (u32, usize) {
    match numeral {
        [b'0', b'x', digit, ..] if digit.is_ascii_hexdigit() => (16, 2),
        [b'0', b'o', b'0'..=b'7', ..] => (8, 2),
        [b'0', b'b', b'0' | b'1', ..] => (2, 2),
        _ => (10, 0),
    }
}

fn number_length(rest: &[u8]) -> usize {
    let (radix, prefix) = radix(rest);
    // As in clingo, no decimal digit follows a first zero.
    if prefix == 0 && rest[0] == b'0' {
        return 1;
    }
    prefix + rest[prefix..].iter().take_while(|&&byte| char::from(byte).is_digit(radix)).count()
}

/// The value of a number token, with or without a minus before it, if that fits 32 bits.
pub(crate) fn number(numeral: &str, negated: bool) -> Option<i32> {
    let (radix, prefix) = radix(numeral.as_bytes());
    let magnitude = i64::from_str_radix(&numeral[prefix..], radix).ok()?;
    i32::try_from(if negated { -magnitude } else { magnitude }).ok()
}

/// Whether clingo reads `name` as a constant.
pub(crate) fn is_constant(name: &str) -> bool {
    name != "not"
        && name.bytes().all(is_word_byte)
        && name.trim_start_matches('_').starts_with(|letter: char| letter.is_ascii_lowercase())
}

/// The content of a string token.
pub(crate) fn unquote(token: &str) -> String {
    let mut letters = token[1..token.len() - 1].chars();
    let mut content = String::with_capacity(token.len());
    while let Some(letter) = letters.next() {
        content.extend(if letter == '\\' {
            letters.next().map(|next| if next == 'n' { '\n' } else { next })
        } else {
            Some(letter)
        });
    }
    content
}
