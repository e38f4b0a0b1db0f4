//! Terms. Precedence is left to clingo: all that matters here is which variables a term can bind.

use super::{Parsed, Parser};
use crate::program::lexer::{Kind, fits_32_bits};
use crate::program::tree::{Arguments, Term, TermKind};

const SOLVABLE: [&str; 3] = ["+", "-", "*"];
const UNSOLVABLE: [&str; 7] = ["..", "^", "?", "&", "/", "\\", "**"];

impl Parser<'_> {
    pub fn term(&mut self) -> Parsed<Term> {
        let first = self.operand(false)?;
        if !self.sees(&SOLVABLE)? && !self.sees(&UNSOLVABLE)? {
            return Ok(first);
        }
        let (start, mut operands, mut solvable) = (first.span, vec![first], true);
        while self.sees(&SOLVABLE)? || self.sees(&UNSOLVABLE)? {
            solvable &= SOLVABLE.contains(&self.take()?.text);
            operands.push(self.operand(false)?);
        }
        Ok(Term { span: self.since(start), kind: TermKind::Operation { operands, solvable } })
    }

    pub(super) fn sees_term(&mut self) -> Parsed<bool> {
        let token = self.peek()?;
        Ok(match token.kind {
            Kind::Identifier => token.text != "not",
            Kind::Variable | Kind::Anonymous | Kind::Number | Kind::String => true,
            Kind::Keyword => matches!(token.text, "#inf" | "#infimum" | "#sup" | "#supremum"),
            Kind::Punctuation => matches!(token.text, "(" | "-" | "~" | "|" | "@"),
            Kind::End => false,
        })
    }

    /// The arguments in parentheses, if there are any.
    pub(super) fn arguments(&mut self) -> Parsed<Arguments> {
        if !self.eat("(")? {
            return Ok(vec![Vec::new()]);
        }
        let arguments = self.nested(|this| this.list(";", &[], |this| this.list(",", &[";", ")"], Self::term)))?;
        if self.eat(")")? { Ok(arguments) } else { self.unexpected("`,` or `)`") }
    }

    fn operand(&mut self, negated: bool) -> Parsed<Term> {
        if !self.sees_term()? {
            return self.unexpected("a term");
        }
        let token = self.take()?;
        let kind = match (token.kind, token.text) {
            (Kind::Identifier, _) if self.sees(&["("])? => {
                TermKind::Function { name: token.span, arguments: self.arguments()? }
            }
            (Kind::Identifier, _) => TermKind::Constant,
            (Kind::Variable, _) => TermKind::Variable,
            (Kind::Anonymous, _) => TermKind::Anonymous,
            (Kind::String, _) => TermKind::String,
            (Kind::Number, numeral) if !fits_32_bits(numeral, negated) => {
                let error = self.sources.error(token.span, "this integer does not fit 32 bits");
                return Err(error.note(r#"a larger data value is written literal("...","xsd:integer")"#));
            }
            (Kind::Number | Kind::Keyword, _) => TermKind::Number,
            (_, "-") => TermKind::Minus(Box::new(self.nested(|this| this.operand(true))?)),
            (_, "~") => {
                TermKind::Operation { operands: vec![self.nested(|this| this.operand(false))?], solvable: false }
            }
            (_, "|") => {
                let operands = self.nested(|this| this.list(";", &[], Self::term))?;
                self.expect("|")?;
                TermKind::Operation { operands, solvable: false }
            }
            (_, "(") => {
                let alternatives = self.nested(|this| this.list(";", &[], Self::tuple))?;
                self.expect(")")?;
                TermKind::Pool(alternatives)
            }
            _ => {
                let name = self.expect_kind(Kind::Identifier, "the name of a function")?;
                let error = self.sources.error(self.since(token.span), format!("unknown function `@{}`", name.text));
                return Err(error.note("external functions come from scripts, which owlingo does not run"));
            }
        };
        Ok(Term { span: self.since(token.span), kind })
    }

    /// What stands between the parentheses and semicolons of `(a; b, c; d,)`.
    fn tuple(&mut self) -> Parsed<Term> {
        let (start, mut terms) = (self.last.after(), Vec::new());
        while !(self.sees(&[";", ")"])? || (terms.is_empty() && self.eat(",")?)) {
            let term = self.term()?;
            let more = self.eat(",")?;
            if !more && terms.is_empty() {
                return Ok(term);
            }
            terms.push(term);
            if !more {
                break;
            }
        }
        Ok(Term { span: self.since(start), kind: TermKind::Tuple(terms) })
    }
}
