//! Terms, by precedence climbing.

use smol_str::SmolStr;

use super::{Parsed, Parser};
use crate::program::lexer::{Kind, unquote};
use crate::program::tree::{Arguments, BinaryOperator, Term, TermKind, UnaryOperator};

impl Parser<'_> {
    pub fn term(&mut self) -> Parsed<Term> {
        self.operation(0)
    }

    /// Terms up to the end of the text, as an answer set is printed: between blanks, or each with a full stop.
    pub fn listed_terms(&mut self) -> Parsed<Vec<Term>> {
        let mut terms = Vec::new();
        while self.peek()?.kind != Kind::End {
            let token = self.peek()?;
            // A parenthesis that does not touch the name starts a tuple.
            let stands_alone = token.kind == Kind::Identifier && !self.lexer.rest().starts_with('(');
            terms.push(match stands_alone {
                true => Term { span: self.take()?.span, kind: TermKind::Constant(token.text.into()) },
                false => self.operand()?,
            });
            self.eat(".")?;
        }
        Ok(terms)
    }

    fn operation(&mut self, least_strength: u8) -> Parsed<Term> {
        let mut left = self.operand()?;
        while let Some(operator) = BinaryOperator::read(self.peek()?.text)
            && operator.strength() >= least_strength
        {
            self.take()?;
            let right = self.nested(|this| this.operation(operator.operand_strengths()[1]))?;
            left = Term::binary(self.since(left.span), operator, [left, right]);
        }
        Ok(left)
    }

    pub(super) fn sees_term(&mut self) -> Parsed<bool> {
        let token = self.peek()?;
        Ok(match token.kind {
            Kind::Identifier => token.text != "not",
            Kind::Variable | Kind::Anonymous | Kind::Number | Kind::String => true,
            Kind::Keyword => matches!(token.text, "#inf" | "#infimum" | "#sup" | "#supremum" | "#maxint"),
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

    fn operand(&mut self) -> Parsed<Term> {
        if !self.sees_term()? {
            return self.unexpected("a term");
        }
        let token = self.take()?;
        let kind = match (token.kind, token.text) {
            (Kind::Identifier, name) if self.sees(&["("])? => {
                TermKind::Function { name: name.into(), arguments: self.arguments()? }
            }
            (Kind::Identifier, name) => TermKind::Constant(name.into()),
            (Kind::Variable, name) => TermKind::Variable(name.into()),
            (Kind::Anonymous, _) => TermKind::Anonymous,
            (Kind::String, text) => TermKind::String(content(text)),
            (Kind::Number, _) => self.number(token, false)?,
            (_, "#inf" | "#infimum") => TermKind::Infimum,
            (_, "#maxint") => super::dlv::maxint(token.span).kind,
            (_, "#sup" | "#supremum") => TermKind::Supremum,
            (_, "-") if self.peek()?.kind == Kind::Number => {
                self.take().and_then(|digits| self.number(digits, true))?
            }
            (_, "-") => TermKind::Unary(UnaryOperator::Minus, Box::new(self.nested(Self::operand)?)),
            (_, "~") => TermKind::Unary(UnaryOperator::Complement, Box::new(self.nested(Self::operand)?)),
            (_, "|") => {
                let mut operands = self.nested(|this| this.list(";", &[], Self::term))?;
                self.expect("|")?;
                let operand = match operands.len() {
                    1 => operands.remove(0),
                    _ => Term { span: self.since(token.span), kind: TermKind::Pool(operands) },
                };
                TermKind::Unary(UnaryOperator::Absolute, Box::new(operand))
            }
            (_, "(") => {
                let alternatives = self.nested(|this| this.list(";", &[], Self::tuple))?;
                self.expect(")")?;
                TermKind::Pool(alternatives)
            }
            _ => {
                let name = self.expect_kind(Kind::Identifier, "the name of a function")?;
                let alternatives = self.arguments()?;
                let span = self.since(token.span);
                let applied =
                    |arguments| Term { span, kind: TermKind::Application { name: name.text.into(), arguments } };
                let mut pool: Vec<_> = alternatives.into_iter().map(applied).collect();
                if pool.len() == 1 { pool.remove(0).kind } else { TermKind::Pool(pool) }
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

fn content(string: &str) -> SmolStr {
    if string.contains('\\') { unquote(string).into() } else { string[1..string.len() - 1].into() }
}
