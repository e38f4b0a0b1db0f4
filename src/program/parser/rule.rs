//! Statements, and among them rules and constraints.

use super::literal::Side;
use super::{Parsed, Parser};
use crate::program::lexer::Kind;
use crate::program::source::Span;
use crate::program::tree::{BodyPart, Head, Literal, LiteralKind, Rule, Statement, StatementKind, Term};

impl Parser<'_> {
    /// The next statement, if there is one.
    pub fn statement(&mut self) -> Parsed<Option<Statement>> {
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

    /// A body that is the whole text, as `--query` gives it; a final full stop is optional.
    pub fn query(&mut self) -> Parsed<(Rule, Span)> {
        let start = self.peek()?.span;
        let body = self.body_parts()?;
        let span = self.since(start);
        self.eat(".")?;
        self.expect_kind(Kind::End, "`,` or the end of the query")?;
        Ok((plain_rule(Head::Empty, body), span))
    }

    /// A body, which may be empty, with the full stop behind it.
    pub(super) fn body(&mut self) -> Parsed<Vec<BodyPart>> {
        let body = if self.sees(&["."])? { Vec::new() } else { self.body_parts()? };
        if self.eat(".")? { Ok(body) } else { self.unexpected("`,` or `.`") }
    }

    /// `weight@priority, terms`.
    pub(super) fn weighted_tuple(&mut self) -> Parsed<Vec<Term>> {
        let mut terms = vec![self.term()?];
        while (terms.len() == 1 && self.eat("@")?) || self.eat(",")? {
            terms.push(self.term()?);
        }
        Ok(terms)
    }

    /// A weighted tuple in square brackets.
    pub(super) fn annotations(&mut self) -> Parsed<Vec<Term>> {
        self.expect("[")?;
        let terms = self.weighted_tuple()?;
        self.expect("]").map(|()| terms)
    }

    fn rule(&mut self) -> Parsed<Rule> {
        if self.eat(":~")? {
            let body = self.body()?;
            return Ok(Rule { annotations: self.annotations()?, ..plain_rule(Head::Optimise(Vec::new()), body) });
        }
        let mut letter_disjunctions = Vec::new();
        let head = if self.sees(&[":-"])? { Head::Empty } else { self.head(&mut letter_disjunctions)? };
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
        Ok(Rule { letter_disjunctions, ..plain_rule(head, body) })
    }

    fn head(&mut self, letter_disjunctions: &mut Vec<Span>) -> Parsed<Head> {
        const SEPARATORS: [&str; 4] = [";", "|", ",", "v"];
        let first = match self.part(Side::Head)? {
            BodyPart::Literal(literal) if !self.sees(&SEPARATORS)? && !self.sees(&[":"])? => {
                return Ok(Head::Literal(literal));
            }
            BodyPart::Literal(literal) => self.conditional(literal)?,
            BodyPart::Conditional(element) => element,
            BodyPart::Aggregate(aggregate) => return Ok(Head::Aggregate(aggregate)),
            BodyPart::Theory(_) => return Ok(Head::Theory),
        };
        let mut elements = vec![first];
        while self.sees(&SEPARATORS)? {
            let separator = self.take()?;
            letter_disjunctions.extend((separator.text == "v").then_some(separator.span));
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
            LiteralKind::Boolean | LiteralKind::Atom(_) | LiteralKind::Comparison(..) => Ok(()),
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

pub(super) fn plain_rule(head: Head, body: Vec<BodyPart>) -> Rule {
    Rule { head, body, annotations: Vec::new(), letter_disjunctions: Vec::new() }
}
