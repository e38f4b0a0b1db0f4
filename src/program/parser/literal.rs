//! Literals, conditions and aggregates.

use super::{Parsed, Parser};
use crate::program::lexer::Kind;
use crate::program::source::Span;
use crate::program::tree::{
    Aggregate, Atom, BodyPart, Element, ExternalAtom, Function, Guard, Literal, LiteralKind, Name, Relation, Term,
    TermKind, UnaryOperator,
};

const AGGREGATE_STARTS: [&str; 6] = ["{", "#count", "#sum", "#sum+", "#min", "#max"];
const CONDITION_ENDS: [&str; 5] = [";", "}", ".", ":-", "|"];

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Side {
    Head,
    Body,
    /// Inside an element, where no aggregate can stand.
    Condition,
}

impl Parser<'_> {
    /// A literal, an aggregate or a theory atom.
    pub(super) fn part(&mut self, side: Side) -> Parsed<BodyPart> {
        let start = self.peek()?.span;
        let mut negations = 0;
        while negations < 2 && self.eat("not")? {
            negations += 1;
        }
        let kind = if self.sees(&["#true", "#false"])? {
            LiteralKind::Boolean(self.take()?.text == "#true")
        } else if let Some(comparison) = self.built_in()? {
            comparison
        } else if self.sees(&["DL"])? && matches!(self.peek_further()?, ["[" | "("]) {
            LiteralKind::Dl(Box::new(self.dl_atom()?))
        } else if self.sees(&["&"])? && matches!(self.peek_further()?, [_, "["]) {
            LiteralKind::External(Box::new(self.external_atom()?))
        } else if side != Side::Condition && self.eat("&")? {
            self.theory_atom()?;
            let span = self.since(start);
            return Ok(BodyPart::Theory(Name::new(span, self.sources.text(span))));
        } else if side != Side::Condition && self.sees(&AGGREGATE_STARTS)? {
            return self.aggregate(start, negations, None, side);
        } else if self.sees_term()? {
            let (mut terms, mut relations) = (vec![self.term()?], Vec::new());
            loop {
                let relation = self.relation()?;
                if side != Side::Condition && relations.is_empty() && self.sees(&AGGREGATE_STARTS)? {
                    let relation = relation.unwrap_or(Relation::AtMost).mirrored();
                    let guard = terms.pop().map(|term| Guard { relation, term });
                    return self.aggregate(start, negations, guard, side);
                }
                let Some(relation) = relation else { break };
                relations.push(relation);
                terms.push(self.term()?);
            }
            if let Some(comparison) = self.difference(&terms) {
                comparison
            } else if relations.is_empty() {
                LiteralKind::Atom(self.as_atom(terms.remove(0))?)
            } else {
                LiteralKind::Comparison(terms, relations)
            }
        } else {
            return self.unexpected("a literal");
        };
        Ok(BodyPart::Literal(Literal { span: self.since(start), negations, kind }))
    }

    pub(super) fn literal(&mut self) -> Parsed<Literal> {
        match self.part(Side::Condition)? {
            BodyPart::Literal(literal) => Ok(literal),
            other => Err(self.sources.error(other.span(), "syntax error: expected a literal")),
        }
    }

    pub(super) fn atom(&mut self) -> Parsed<Atom> {
        let term = self.term()?;
        self.as_atom(term)
    }

    /// The literals behind a colon, if one follows.
    pub(super) fn condition(&mut self) -> Parsed<Option<Vec<Literal>>> {
        self.eat(":")?.then(|| self.list(",", &CONDITION_ENDS, Self::literal)).transpose()
    }

    /// A literal with the condition that may follow it.
    pub(super) fn conditional(&mut self, literal: Literal) -> Parsed<Element> {
        let condition = self.condition()?;
        Ok(Element { span: self.since(literal.span), terms: Vec::new(), literal: Some(literal), condition })
    }

    /// Elements in braces.
    pub(super) fn elements(&mut self, element: impl FnMut(&mut Self) -> Parsed<Element>) -> Parsed<Vec<Element>> {
        self.expect("{")?;
        let elements = self.list(";", &["}"], element)?;
        if self.eat("}")? { Ok(elements) } else { self.unexpected("`;` or `}`") }
    }

    /// Skips a group in braces, whose terms follow a grammar that the program defines.
    pub(super) fn skip_braces(&mut self) -> Parsed<()> {
        self.expect("{")?;
        self.skip_until(&["}"])?;
        self.expect("}")
    }

    fn skip_until(&mut self, ends: &[&str]) -> Parsed<()> {
        while !self.sees(ends)? {
            if self.peek()?.kind == Kind::End {
                return self.unexpected(&format!("`{}`", ends[0]));
            }
            let closing = match self.take()?.text {
                "(" => ")",
                "[" => "]",
                "{" => "}",
                _ => continue,
            };
            self.nested(|this| this.skip_until(&[closing]))?;
            self.take()?;
        }
        Ok(())
    }

    fn theory_atom(&mut self) -> Parsed<()> {
        self.expect_kind(Kind::Identifier, "the name of a theory atom")?;
        self.skip_until(&[".", ",", ";", ":-", "{"])?;
        if !self.sees(&["{"])? {
            return Ok(());
        }
        loop {
            self.skip_until(&[".", ",", ";", ":-"])?;
            if self.sees(&[","])? || !self.sees_part_of_theory_operator()? {
                return Ok(());
            }
            self.take()?;
        }
    }

    /// Behind a theory atom's braces, clingo reads a run of signs such as `.=` as one operator.
    fn sees_part_of_theory_operator(&mut self) -> Parsed<bool> {
        let span = self.peek()?.span;
        let text = self.sources.get(span.source).text();
        let is_sign = |letter: char| r"/!<=>+-*\?&@|:;~^.".contains(letter);
        Ok(text[..span.bytes().start].ends_with(is_sign) || text[span.bytes().end..].starts_with(is_sign))
    }

    fn external_atom(&mut self) -> Parsed<ExternalAtom> {
        let start = self.take()?.span;
        self.note_dlvhex(start);
        let name = self.take().map(|token| Name::new(token.span, token.text))?;
        self.expect("[")?;
        let inputs = self.list(",", &["]"], Self::term)?;
        self.expect("]")?;
        let mut outputs = Vec::new();
        if self.eat("(")? {
            outputs = self.list(",", &[")"], Self::term)?;
            self.expect(")")?;
        }
        // Properties such as `<fullylinear>` only help dlvhex to evaluate the atom.
        if self.eat("<")? {
            while !self.eat(">")? {
                if !matches!(self.peek()?.kind, Kind::Identifier | Kind::Number) && !self.sees(&[","])? {
                    return self.unexpected("a property of the external atom, or `>`");
                }
                self.take()?;
            }
        }
        Ok(ExternalAtom { span: self.since(start), name, inputs, outputs })
    }

    fn relation(&mut self) -> Parsed<Option<Relation>> {
        relation(self.peek()?.text).map(|relation| self.take().map(|_| relation)).transpose()
    }

    fn aggregate(&mut self, start: Span, negations: u8, guard: Option<Guard>, side: Side) -> Parsed<BodyPart> {
        let function = match self.peek()?.text {
            "#count" => Some(Function::Count),
            "#sum" => Some(Function::Sum),
            "#sum+" => Some(Function::PositiveSum),
            "#min" => Some(Function::Min),
            "#max" => Some(Function::Max),
            _ => None,
        };
        if function.is_some() {
            self.take()?;
        }
        let elements = self.elements(|this| {
            if function.is_none() {
                let literal = this.literal()?;
                return this.conditional(literal);
            }
            let start = this.peek()?.span;
            let terms = this.list(",", &[":"], Self::term)?;
            let literal = (side == Side::Head).then(|| this.expect(":").and_then(|()| this.literal())).transpose()?;
            let condition = this.condition()?;
            Ok(Element { span: this.since(start), terms, literal, condition })
        })?;
        let mut guards = Vec::from_iter(guard);
        let relation = self.relation()?;
        if relation.is_some() || self.sees_term()? {
            guards.push(Guard { relation: relation.unwrap_or(Relation::AtMost), term: self.term()? });
        }
        Ok(BodyPart::Aggregate(Aggregate { span: self.since(start), negations, function, guards, elements }))
    }

    fn as_atom(&self, term: Term) -> Parsed<Atom> {
        let span = term.span;
        let (negated, inner) = match term.kind {
            TermKind::Unary(UnaryOperator::Minus, inner) => (true, *inner),
            _ => (false, term),
        };
        let atom = |name: smol_str::SmolStr, arguments| {
            Ok(Atom { span, negated, name: Name::new(inner.span.part(0..name.len()), name), arguments })
        };
        match inner.kind {
            TermKind::Constant(name) => atom(name, vec![Vec::new()]),
            TermKind::Function { name, arguments } => atom(name, arguments),
            TermKind::Variable(_) => Err(self
                .sources
                .error(span, "syntax error: expected an atom, found a variable")
                .note("a predicate starts with a small letter, and a class is asked by DL[Class](X)")),
            _ => Err(self.sources.error(span, "syntax error: expected an atom or a comparison")),
        }
    }
}

pub(super) fn relation(sign: &str) -> Option<Relation> {
    Some(match sign {
        "=" | "==" => Relation::Equal,
        "!=" | "<>" => Relation::NotEqual,
        "<" => Relation::Less,
        "<=" => Relation::AtMost,
        ">" => Relation::Greater,
        ">=" => Relation::AtLeast,
        _ => return None,
    })
}
