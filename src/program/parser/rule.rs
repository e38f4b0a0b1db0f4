//! Statements, and among them rules and constraints.

use super::literal::Side;
use super::{Parsed, Parser};
use crate::program::lexer::Kind;
use crate::program::source::Span;
use crate::program::tree::{BodyPart, Head, Literal, LiteralKind, Objective, Rule, Statement, StatementKind, Term};

impl Parser<'_> {
    /// The next statement, if there is one.
    pub(super) fn bare_statement(&mut self) -> Parsed<Option<Statement>> {
        let first = self.peek()?;
        if first.kind == Kind::End {
            return Ok(None);
        }
        let kind = match self.directive()? {
            Some(kind) => kind,
            None => StatementKind::Rule(Box::new(self.rule()?)),
        };
        Ok(Some(Statement { span: self.since(first.span), kind }))
    }

    /// A body that is the whole text, as `--query` gives it, in a constraint. A final full stop is optional.
    pub fn query(&mut self) -> Parsed<(Rule, Span)> {
        let start = self.peek()?.span;
        let body = self.body_parts()?;
        let span = self.since(start);
        self.eat(".")?;
        self.expect_kind(Kind::End, "`,` or the end of the query")?;
        Ok((Rule { head: Head::Empty, body }, span))
    }

    /// A body, which may be empty, with the full stop behind it.
    pub(super) fn body(&mut self) -> Parsed<Vec<BodyPart>> {
        let body = if self.sees(&["."])? { Vec::new() } else { self.body_parts()? };
        if self.eat(".")? { Ok(body) } else { self.unexpected("`,` or `.`") }
    }

    /// `weight@priority, terms`.
    pub(super) fn weighted_tuple(&mut self) -> Parsed<Vec<Term>> {
        let mut terms = vec![self.term()?];
        terms.push(if self.eat("@")? { self.term()? } else { Term::number(terms[0].span.generated(), 0) });
        while self.eat(",")? {
            terms.push(self.term()?);
        }
        Ok(terms)
    }

    pub(super) fn bracketed<T>(&mut self, parse: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        self.expect("[")?;
        let inside = parse(self)?;
        self.expect("]").map(|()| inside)
    }

    fn rule(&mut self) -> Parsed<Rule> {
        if self.eat(":~")? {
            let body = self.body()?;
            return Ok(Rule { head: Head::Optimise(Objective::Weak(self.bracketed(Self::weighted_tuple)?)), body });
        }

        let head = if self.sees(&[":-"])? { Head::Empty } else { self.head()? };
        let single = if let Head::Literal(literal) = &head { Some(literal) } else { None };
        let literals = single.into_iter().chain(head.elements().iter().filter_map(|element| element.literal.as_ref()));
        literals.into_iter().try_for_each(|literal| self.check_derivable(literal))?;
        let body = if self.eat(":-")? {
            self.body()?
        } else if self.eat(".")? {
            Vec::new()
        } else {
            return self.unexpected("`.` or `:-`");
        };
        Ok(Rule { head, body })
    }

    fn head(&mut self) -> Parsed<Head> {
        const SEPARATORS: [&str; 4] = [";", "|", ",", "v"];
        let first = match self.part(Side::Head)? {
            BodyPart::Literal(literal) if !self.sees(&SEPARATORS)? && !self.sees(&[":"])? => {
                return Ok(Head::Literal(literal));
            }
            BodyPart::Literal(literal) => self.conditional(literal)?,
            BodyPart::Conditional(element) => element,
            BodyPart::Aggregate(aggregate) => return Ok(Head::Aggregate(aggregate)),
            BodyPart::Theory(text) => return Ok(Head::Theory(text)),
        };
        let mut elements = vec![first];
        while self.sees(&SEPARATORS)? {
            let separator = self.take()?;
            if separator.text == "v" {
                self.note_dlvhex(separator.span);
            }
            let literal = self.literal()?;
            elements.push(self.conditional(literal)?);
        }
        Ok(Head::Disjunction(elements))
    }

    fn check_derivable(&self, literal: &Literal) -> Parsed<()> {
        match literal.kind {
            LiteralKind::Dl(_) | LiteralKind::External(_) => Err(self
                .sources
                .error(literal.span, "a dl-atom cannot stand in a head")
                .note("to tell the ontology something, derive an ordinary atom and feed it with `+=`")),
            LiteralKind::Boolean(_) | LiteralKind::Atom(_) | LiteralKind::Comparison(..) => Ok(()),
        }
    }

    fn body_parts(&mut self) -> Parsed<Vec<BodyPart>> {
        let mut parts = Vec::new();
        while parts.is_empty() || self.eat(",")? || self.eat(";")? {
            parts.push(match self.part(Side::Body)? {
                BodyPart::Literal(literal) if self.sees(&[":"])? => BodyPart::Conditional(self.conditional(literal)?),
                part => part,
            });
        }
        Ok(parts)
    }
}
