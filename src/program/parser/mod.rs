//! Recursive descent over clingo's grammar, with dl-atoms and our directives.
//!
//! It accepts all that clingo does and a little more; clingo refuses the rest, at the same place.

mod directive;
mod dl_atom;
mod dlv;
mod literal;
mod numeral;
mod rule;
mod table;
mod term;

pub(crate) use dlv::{MAXINT, maxint};

use super::lexer::{Kind, Lexer, Token};
use super::source::{Sources, Span};
use super::tree::Name;
use owlingo_base::diagnostic::Diagnostic;

const NESTING_LIMIT: usize = 1000;

type Parsed<T> = Result<T, Diagnostic>;

pub(crate) struct Parser<'a> {
    sources: &'a Sources,
    lexer: Lexer<'a>,
    /// Read only when looked at, so that text in another language can be taken from the lexer instead.
    ahead: Option<Token<'a>>,
    /// The last token taken.
    last: Span,
    depth: usize,
    points: numeral::Points,
    /// The user has written something that only dlvhex has.
    pub has_seen_dlvhex: bool,
}

impl<'a> Parser<'a> {
    pub fn new(sources: &'a Sources, span: Span) -> Self {
        Self {
            sources,
            lexer: Lexer::new(sources, span),
            ahead: None,
            last: Span { end: span.start, ..span },
            depth: 0,
            points: numeral::Points::default(),
            has_seen_dlvhex: false,
        }
    }

    fn peek(&mut self) -> Parsed<Token<'a>> {
        match self.ahead {
            Some(token) => Ok(token),
            None => Ok(*self.ahead.insert(self.lexer.next()?)),
        }
    }

    /// The texts of the tokens behind the next one; empty where there is none.
    fn peek_further<const COUNT: usize>(&mut self) -> Parsed<[&'a str; COUNT]> {
        self.peek()?;
        let mut lexer = self.lexer.clone();
        Ok(std::array::from_fn(|_| lexer.next().map_or("", |token| token.text)))
    }

    fn take(&mut self) -> Parsed<Token<'a>> {
        let token = self.peek()?;
        (self.ahead, self.last) = (None, token.span);
        Ok(token)
    }

    fn sees(&mut self, texts: &[&str]) -> Parsed<bool> {
        Ok(texts.contains(&self.peek()?.text))
    }

    fn eat(&mut self, text: &str) -> Parsed<bool> {
        Ok(self.peek()?.text == text && self.take().is_ok())
    }

    fn expect(&mut self, text: &str) -> Parsed<()> {
        if self.eat(text)? { Ok(()) } else { self.unexpected(&format!("`{text}`")) }
    }

    fn expect_kind(&mut self, kind: Kind, wanted: &str) -> Parsed<Token<'a>> {
        if self.peek()?.kind == kind { self.take() } else { self.unexpected(wanted) }
    }

    fn unexpected<T>(&mut self, wanted: &str) -> Parsed<T> {
        let token = self.peek()?;
        let (span, found) = match token.kind {
            Kind::End => (self.last.after(), "the end of the file".to_owned()),
            _ => (token.span, format!("`{}`", token.text.chars().take(40).collect::<String>())),
        };
        Err(self.sources.error(span, format!("syntax error: expected {wanted}, found {found}")))
    }

    /// Items between separators, up to a token of `ends`, which is left in place.
    fn list<T>(
        &mut self,
        separator: &str,
        ends: &[&str],
        mut item: impl FnMut(&mut Self) -> Parsed<T>,
    ) -> Parsed<Vec<T>> {
        let mut items = Vec::new();
        if !self.sees(ends)? {
            items.push(item(self)?);
            while self.eat(separator)? {
                items.push(item(self)?);
            }
        }
        Ok(items)
    }

    fn nested<T>(&mut self, parse: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        if self.depth >= NESTING_LIMIT {
            return Err(self.sources.error(self.last, "nesting deeper than 1,000 levels"));
        }
        self.depth += 1;
        let result = parse(self);
        self.depth -= 1;
        result
    }

    fn name(&mut self, wanted: &str) -> Parsed<Name> {
        self.expect_kind(Kind::Identifier, wanted).map(|token| Name::new(token.span, token.text))
    }

    fn note_dlvhex(&mut self, span: Span) {
        self.has_seen_dlvhex |= self.sources.is_written(span);
    }

    /// From `start` to the last token taken.
    fn since(&self, start: Span) -> Span {
        start.to(self.last)
    }
}
