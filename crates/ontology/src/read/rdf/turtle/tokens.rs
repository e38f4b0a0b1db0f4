//! The terminals of Turtle. IRIs may have spaces and other characters that the standard forbids, as real files do.

use std::borrow::Cow;

use crate::manchester::{Parsed, SyntaxError};

#[derive(Clone, Copy)]
pub(super) struct Tokens<'t> {
    text: &'t str,
    at: usize,
    line: u32,
}

impl<'t> Tokens<'t> {
    pub fn new(text: &'t str) -> Self {
        Self { text, at: 0, line: 1 }
    }

    /// The first byte of the next token, past blanks and comments.
    pub fn peek(&mut self) -> Option<u8> {
        let bytes = self.text.as_bytes();
        loop {
            match *bytes.get(self.at)? {
                b' ' | b'\t' => self.at += 1,
                b'\n' => (self.at, self.line) = (self.at + 1, self.line + 1),
                b'#' => self.at += memchr::memchr(b'\n', &bytes[self.at..]).unwrap_or(bytes.len() - self.at),
                byte => return Some(byte),
            }
        }
    }

    /// The line of the next token.
    pub fn line(&mut self) -> u32 {
        self.peek();
        self.line
    }

    fn rest(&mut self) -> &'t str {
        self.peek();
        &self.text[self.at..]
    }

    fn take(&mut self, length: usize) -> &'t str {
        self.at += length;
        &self.text[self.at - length..self.at]
    }

    pub fn eat(&mut self, sign: u8) -> bool {
        let found = self.peek() == Some(sign);
        self.at += usize::from(found);
        found
    }

    pub fn expect(&mut self, sign: u8, wanted: &str) -> Parsed<()> {
        if self.eat(sign) { Ok(()) } else { Err(self.unexpected(wanted)) }
    }

    pub fn fault(mut self, message: impl Into<String>) -> SyntaxError {
        let length = self.word().len();
        SyntaxError::new(message, self.at..self.at + length)
    }

    pub fn unexpected(mut self, wanted: &str) -> SyntaxError {
        let found = self.word();
        SyntaxError::expected(wanted, found, self.at..self.at + found.len())
    }

    fn word(&mut self) -> &'t str {
        self.rest().split([' ', '\t', '\n']).next().unwrap_or_default()
    }

    /// Reads a word, in any case, that is not the start of a prefixed name.
    pub fn eat_keyword(&mut self, keyword: &str) -> bool {
        let rest = self.rest();
        let (word, after) = rest.split_at(name_length(rest, false));
        let found = word.eq_ignore_ascii_case(keyword) && !after.starts_with(':');
        self.at += if found { word.len() } else { 0 };
        found
    }

    /// The prefix, and the local name with its backslashes.
    pub fn prefixed_name(&mut self) -> Option<(&'t str, &'t str)> {
        let rest = self.rest();
        let (prefix, after) = rest.split_at(name_length(rest, false));
        let after = after.strip_prefix(':')?;
        let name = &after[..name_length(after, true)];
        self.at += prefix.len() + 1 + name.len();
        Some((prefix, name))
    }

    pub fn label(&mut self) -> Option<&'t str> {
        let after = self.rest().strip_prefix("_:")?;
        let mut length = name_length(after, false);
        // The OWL API wraps a whole label in another: `_:genid-nodeid-_:b0`.
        while after[..length].ends_with("-_") && after[length..].starts_with(':') {
            length += 1 + name_length(&after[length + 1..], false);
        }
        (length > 0).then(|| &self.take(length + 2)[2..])
    }

    /// A language tag or the name of a directive, with its `@`. A tag such as `en_US` is a fault of the value alone.
    pub fn language(&mut self) -> Parsed<&'t str> {
        let length =
            self.rest().bytes().skip(1).take_while(|byte| byte.is_ascii_alphanumeric() || b"-_".contains(byte)).count();
        if length == 0 { Err(self.unexpected("a language tag")) } else { Ok(self.take(length + 1)) }
    }

    pub fn iri(&mut self) -> Parsed<Cow<'t, str>> {
        let inside = self.rest().strip_prefix('<').ok_or_else(|| self.unexpected("an IRI in `<` and `>`"))?;
        let end = memchr::memchr3(b'>', b'<', b'\n', inside.as_bytes());
        let Some(end) = end.filter(|&end| inside[end..].starts_with('>')) else {
            let quoted = inside.starts_with('<');
            return Err(self.fault(if quoted {
                "quoted triples are not supported"
            } else {
                "this IRI has no closing `>`"
            }));
        };
        let iri = unescape(&inside[..end]).filter(|iri| !iri.contains('\0'));
        let iri = iri.ok_or_else(|| self.fault("this IRI has a bad escape"))?;
        self.at += end + 2;
        Ok(iri)
    }

    pub fn string(&mut self) -> Parsed<Cow<'t, str>> {
        let rest = self.rest();
        let (bytes, quote) = (rest.as_bytes(), rest.as_bytes()[0]);
        let width = if bytes.starts_with(&[quote; 3]) { 3 } else { 1 };
        let (mut end, mut lines) = (width, 0);
        loop {
            let next = bytes.get(end..).and_then(|tail| memchr::memchr3(quote, b'\\', b'\n', tail));
            end += next.ok_or_else(|| self.fault("this string is not closed"))?;
            match bytes[end] {
                b'\\' => end += 2,
                b'\n' if width == 1 => return Err(self.fault("this string is not closed on its line")),
                b'\n' => (end, lines) = (end + 1, lines + 1),
                _ if bytes[end..].starts_with(&bytes[..width]) => break,
                _ => end += 1,
            }
        }
        let text = unescape(&rest[width..end]).ok_or_else(|| self.fault("this string has a bad escape"))?;
        (self.at, self.line) = (self.at + end + width, self.line + lines);
        Ok(text)
    }

    /// The lexical form, and the local name of its datatype.
    pub fn number(&mut self) -> Parsed<(Cow<'t, str>, &'static str)> {
        let bytes = self.rest().as_bytes();
        let is = |at: usize, choices: &[u8]| bytes.get(at).is_some_and(|byte| choices.contains(byte));
        let digits = |at: usize| at + bytes[at..].iter().take_while(|byte| byte.is_ascii_digit()).count();
        let signed = |at: usize| at + usize::from(is(at, b"+-"));
        let whole = digits(signed(0));
        let fraction = if is(whole, b".") { digits(whole + 1) } else { whole };
        let (end, datatype) = match () {
            () if !bytes[..fraction].iter().any(u8::is_ascii_digit) => return Err(self.unexpected("an object")),
            () if is(fraction, b"eE") && is(signed(fraction + 1), b"0123456789") => {
                (digits(signed(fraction + 1)), "double")
            }
            () if fraction > whole + 1 => (fraction, "decimal"),
            () => (whole, "integer"),
        };
        Ok((self.take(end).into(), datatype))
    }
}

/// The length of the prefix, label or local name at the start. None starts or ends with a dot.
fn name_length(text: &str, local: bool) -> usize {
    let (bytes, mut at, mut end) = (text.as_bytes(), 0, 0);
    while let Some(&byte) = bytes.get(at) {
        at += match byte {
            b'a'..=b'z' | b'A'..=b'Z' | b'0'..=b'9' | b'_' => 1,
            b'-' | b'.' if at > 0 => 1,
            b':' | b'%' if local => 1,
            b'\\' if local && bytes.get(at + 1).is_some_and(|next| b"_~.-!$&'()*+,;=/?#@%".contains(next)) => 2,
            0x80.. => match text[at..].chars().next().filter(|&letter| is_name_letter(letter)) {
                Some(letter) => letter.len_utf8(),
                None => break,
            },
            _ => break,
        };
        if byte != b'.' {
            end = at;
        }
    }
    end
}

/// `PN_CHARS`, past ASCII.
fn is_name_letter(letter: char) -> bool {
    matches!(u32::from(letter),
        0xB7 | 0xC0..=0xD6 | 0xD8..=0xF6 | 0xF8..=0x37D | 0x37F..=0x1FFF | 0x200C..=0x200D | 0x203F..=0x2040
        | 0x2070..=0x218F | 0x2C00..=0x2FEF | 0x3001..=0xD7FF | 0xF900..=0xFDCF | 0xFDF0..=0xFFFD | 0x10000..=0xEFFFF)
}

fn unescape(escaped: &str) -> Option<Cow<'_, str>> {
    if !escaped.contains('\\') {
        return Some(escaped.into());
    }
    let (mut text, mut rest) = (String::new(), escaped);
    let code = |digits: &str| digits.chars().try_fold(0, |code, digit| Some(code << 4 | digit.to_digit(16)?));
    while let Some((plain, escape)) = rest.split_once('\\') {
        let (letter, length) = match *escape.as_bytes().first()? {
            b'U' => (char::from_u32(code(escape.get(1..9)?)?)?, 9),
            b'u' => match code(escape.get(1..5)?)? {
                // Java writes a letter past the basic plane as two surrogates.
                high @ 0xD800..=0xDBFF => {
                    let low = code(escape[5..].strip_prefix("\\u")?.get(..4)?)?;
                    (char::decode_utf16([high as u16, low as u16]).next()?.ok()?, 11)
                }
                single => (char::from_u32(single)?, 5),
            },
            sign => (char::from(b"\t\x08\n\r\x0c\"'\\"[b"tbnrf\"'\\".iter().position(|&known| known == sign)?]), 1),
        };
        text.push_str(plain);
        text.push(letter);
        rest = &escape[length..];
    }
    Some((text + rest).into())
}
