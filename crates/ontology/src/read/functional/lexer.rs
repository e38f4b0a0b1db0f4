//! Tokens of the functional-style syntax, and the parts of it that need no vocabulary.

use crate::annotations::Object;
use crate::definitions::{Literal, WrittenRange};
use crate::iri::{self, Prefixes};
use crate::manchester::{Parsed, SyntaxError, quoted_length, unquote};
use crate::read::document::{Header, Input};
use crate::{MAX_NESTING, TOO_DEEP};

/// The ontology, an axiom, and a rule's body and atom stand around an expression.
const MAX_DEPTH: usize = MAX_NESTING + 2;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    /// A keyword, maybe empty, and the opening parenthesis, which is not part of the text.
    Constructor,
    Close,
    /// A prefixed name, a node id or a number.
    Word,
    Iri,
    String,
    Sign,
    End,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Token<'t> {
    pub kind: Kind,
    pub text: &'t str,
    pub start: usize,
}

impl Token<'_> {
    pub fn fault(self, message: impl Into<String>) -> SyntaxError {
        SyntaxError::new(message, self.start..self.start + self.text.len())
    }

    pub fn unexpected(self, wanted: &str) -> SyntaxError {
        let found = if self.kind == Kind::Constructor && self.text.is_empty() { "(" } else { self.text };
        SyntaxError::expected(wanted, found, self.start..self.start + found.len())
    }
}

pub(super) struct Lexer<'t> {
    pub input: &'t Input,
    pub next: Token<'t>,
    /// Where the text after `next` starts.
    at: usize,
    /// How many parentheses are open before `next`.
    depth: usize,
    prefixes: Prefixes,
    base: String,
    iri: String,
}

impl<'t> Lexer<'t> {
    /// Reads the prefixes and the ontology's IRIs.
    pub fn past_header(input: &'t Input) -> Parsed<(Self, Header)> {
        let (next, base) = (Token { kind: Kind::End, text: "", start: 0 }, input.base.clone());
        let mut lexer = Self { input, next, at: 0, depth: 0, prefixes: Prefixes::default(), base, iri: String::new() };
        let mut header = Header::default();
        lexer.advance()?;
        while lexer.eat("Prefix")? {
            let name = lexer.advance()?;
            let prefix = name.text.strip_suffix(':').ok_or_else(|| name.unexpected("a prefix that ends with `:`"))?;
            if !lexer.eat_sign("=")? {
                return Err(lexer.next.unexpected("`=`"));
            }
            let namespace = lexer.iri()?.to_owned();
            lexer.prefixes.declare(prefix, &namespace);
            lexer.close()?;
        }
        lexer.expect("Ontology")?;
        while matches!(lexer.next.kind, Kind::Iri | Kind::Word) && header.iris.len() < 2 {
            header.iris.push(lexer.iri()?.to_owned());
        }
        header.iris.iter().take(1).for_each(|iri| lexer.base.clone_from(iri));
        header.prefixes = lexer.prefixes.clone();
        Ok((lexer, header))
    }

    pub fn advance(&mut self) -> Parsed<Token<'t>> {
        let token = self.next;
        match token.kind {
            Kind::Constructor if self.depth == MAX_DEPTH => return Err(token.fault(TOO_DEEP)),
            Kind::Constructor => self.depth += 1,
            Kind::Close => self.depth = self.depth.saturating_sub(1),
            _ => {}
        }
        let start = self.skip_blanks(self.at);
        let rest = &self.input.text[start..];
        let unclosed = |what| SyntaxError::new(format!("this {what} is not closed"), start..start + 1);
        let (mut kind, length) = match rest.as_bytes() {
            [] => (Kind::End, 0),
            [b')', ..] => (Kind::Close, 1),
            [b'"', ..] => (Kind::String, quoted_length(rest).ok_or_else(|| unclosed("string"))?),
            [b'<', inside @ ..] => {
                let end = memchr::memchr3(b'>', b'<', b'\n', inside).filter(|&end| inside[end] == b'>');
                (Kind::Iri, end.ok_or_else(|| unclosed("IRI"))? + 2)
            }
            [b'^', b'^', ..] => (Kind::Sign, 2),
            [b'=' | b'@' | b'^', ..] => (Kind::Sign, 1),
            bytes => (Kind::Word, word_length(bytes)),
        };
        let text = &rest[..length];
        self.at = start + length;
        if kind == Kind::Word && text.bytes().all(|byte| byte.is_ascii_alphabetic()) {
            let after = self.skip_blanks(self.at);
            if self.input.text[after..].starts_with('(') {
                (kind, self.at) = (Kind::Constructor, after + 1);
            }
        }
        self.next = Token { kind, text, start };
        Ok(token)
    }

    fn skip_blanks(&self, mut at: usize) -> usize {
        let bytes = self.input.text.as_bytes();
        loop {
            match bytes.get(at) {
                Some(byte) if byte.is_ascii_whitespace() => at += 1,
                Some(b'#') => at += memchr::memchr(b'\n', &bytes[at..]).unwrap_or(bytes.len() - at),
                _ => return at,
            }
        }
    }

    pub fn open(&mut self, wanted: &str) -> Parsed<Token<'t>> {
        if self.next.kind == Kind::Constructor { self.advance() } else { Err(self.next.unexpected(wanted)) }
    }

    pub fn eat(&mut self, constructor: &str) -> Parsed<bool> {
        self.eat_token(Kind::Constructor, constructor)
    }

    fn eat_sign(&mut self, sign: &str) -> Parsed<bool> {
        self.eat_token(Kind::Sign, sign)
    }

    fn eat_token(&mut self, kind: Kind, text: &str) -> Parsed<bool> {
        if self.next.kind == kind && self.next.text == text { self.advance().map(|_| true) } else { Ok(false) }
    }

    pub fn expect(&mut self, constructor: &str) -> Parsed<()> {
        if self.eat(constructor)? { Ok(()) } else { Err(self.next.unexpected(&format!("`{constructor}(`"))) }
    }

    pub fn at_close(&self) -> bool {
        self.next.kind == Kind::Close
    }

    pub fn close(&mut self) -> Parsed<()> {
        if self.at_close() { self.advance().map(drop) } else { Err(self.next.unexpected("`)`")) }
    }

    /// Goes on to the parenthesis that closes the one at this depth. The ontology's own is at depth 1.
    pub fn skip_to_close(&mut self, depth: usize) -> Parsed<()> {
        while self.next.kind != Kind::End && !(self.at_close() && self.depth <= depth) {
            self.advance()?;
        }
        Ok(())
    }

    pub fn skip_annotations(&mut self) -> Parsed<()> {
        while self.eat("Annotation")? {
            self.skip_annotations()?;
            self.iri()?;
            self.annotation_value()?;
            self.close()?;
        }
        Ok(())
    }

    pub fn annotation_value(&mut self) -> Parsed<Object> {
        match self.next.kind {
            Kind::String => self.literal().map(Object::Literal),
            _ => self.iri_or_node().map(|iri| Object::Iri(iri.to_owned())),
        }
    }

    pub fn iri(&mut self) -> Parsed<&str> {
        let token = self.advance()?;
        self.iri.clear();
        match (token.kind, token.text.bytes().position(|byte| byte == b':')) {
            (Kind::Iri, _) => match &token.text[1..token.text.len() - 1] {
                inside if iri::is_absolute(inside) => return Ok(inside),
                inside => self.iri = iri::resolve(&self.base, inside),
            },
            (Kind::Word, Some(colon)) => {
                let (prefix, name) = (&token.text[..colon], &token.text[colon + 1..]);
                self.prefixes.expand_into(prefix, name, &mut self.iri).map_err(|message| token.fault(message))?;
            }
            _ => return Err(token.unexpected("a name, as `prefix:name` or `<iri>`")),
        }
        Ok(&self.iri)
    }

    /// An IRI that, if it is relative, is so to the file.
    pub fn location(&mut self) -> Parsed<String> {
        let written = self.next.text.strip_prefix('<').and_then(|rest| rest.strip_suffix('>'));
        let iri = self.iri()?.to_owned();
        Ok(written.map_or(iri, |written| iri::resolve(&self.input.base, written)))
    }

    pub fn iri_or_node(&mut self) -> Parsed<&str> {
        let Some(label) = self.next.text.strip_prefix("_:") else { return self.iri() };
        self.iri = self.input.anonymous(label);
        self.advance()?;
        Ok(&self.iri)
    }

    pub fn literal(&mut self) -> Parsed<Literal> {
        if self.next.kind != Kind::String {
            return Err(self.next.unexpected("a literal in double quotes"));
        }
        let text = unquote(self.advance()?.text).into_owned();
        Ok(if self.eat_sign("^^")? {
            Literal::Typed { lexical: text, datatype: self.iri()?.to_owned() }
        } else if self.eat_sign("@")? {
            if self.next.kind != Kind::Word {
                return Err(self.next.unexpected("a language tag"));
            }
            Literal::Tagged { text, language: self.advance()?.text.to_owned() }
        } else {
            Literal::xsd(&text, "string")
        })
    }

    pub fn data_range(&mut self) -> Parsed<WrittenRange> {
        if self.next.kind != Kind::Constructor {
            return Ok(WrittenRange::Named(self.iri()?.to_owned(), Vec::new()));
        }
        let constructor = self.advance()?;
        let range = match constructor.text {
            "DataIntersectionOf" => WrittenRange::And(self.several(Self::data_range)?),
            "DataUnionOf" => WrittenRange::Or(self.several(Self::data_range)?),
            "DataComplementOf" => WrittenRange::Not(Box::new(self.data_range()?)),
            "DataOneOf" => WrittenRange::OneOf(self.several(Self::literal)?),
            "DatatypeRestriction" => WrittenRange::Named(
                self.iri()?.to_owned(),
                self.several(|lexer| Ok((lexer.iri()?.to_owned(), lexer.literal()?)))?,
            ),
            _ => return Err(constructor.unexpected("a data range")),
        };
        self.close().map(|()| range)
    }

    fn several<T>(&mut self, mut item: impl FnMut(&mut Self) -> Parsed<T>) -> Parsed<Vec<T>> {
        let mut items = vec![item(self)?];
        while !self.at_close() {
            items.push(item(self)?);
        }
        Ok(items)
    }
}

fn word_length(bytes: &[u8]) -> usize {
    let mut at = 0;
    while let Some(byte) = bytes.get(at) {
        match byte {
            b'(' | b')' | b'"' | b'<' | b'=' | b'^' | b'@' | b' ' | b'\t' | b'\n' | b'\r' | b'\x0c' => break,
            b'\\' if bytes.get(at + 1).is_some_and(u8::is_ascii_punctuation) => at += 2,
            _ => at += 1,
        }
    }
    at
}
