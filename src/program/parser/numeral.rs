//! Decimals. In clingo `1.2` is the end of one statement and the start of the next, as in `a :- 0 < 1.2 { b; c }.`
//! Where both parts are statements, that reading stays, unless the second would read as the rest of a body,
//! like `5*P < 9, b.`

use super::{Parsed, Parser};
use crate::program::lexer::{Token, number};
use crate::program::tree::{Element, Head, Statement, StatementKind, TermKind};

/// How a parser reads a dot between digits.
#[derive(Clone, Copy, Default)]
pub(super) struct Points {
    are_full_stops: bool,
    /// The present statement has a decimal whose second half could start a statement.
    has_doubt: bool,
}

impl Parser<'_> {
    pub fn statement(&mut self) -> Parsed<Option<Statement>> {
        let start = self.peek()?.span;
        self.points.has_doubt = false;
        let statement = self.bare_statement();
        if !self.points.has_doubt {
            return statement;
        }
        let text = start.to(self.lexer.span(0, self.lexer.position + self.lexer.rest().len()));
        let plain =
            || Parser { points: Points { are_full_stops: true, has_doubt: false }, ..Parser::new(self.sources, text) };
        let mut trial = plain();
        if trial.bare_statement().is_err()
            || !trial.bare_statement().is_ok_and(|next| next.is_some_and(|it| is_useful(&it)))
        {
            return statement;
        }
        let mut first = plain();
        let statement = first.bare_statement();
        *self = Parser { points: Points::default(), has_seen_dlvhex: self.has_seen_dlvhex, ..first };
        statement
    }

    /// The number whose first digits have just been taken.
    pub(super) fn number(&mut self, digits: Token<'_>, negated: bool) -> Parsed<TermKind> {
        let is_decimal = digits.text.bytes().all(|byte| byte.is_ascii_digit());
        let rest = self.lexer.rest().strip_prefix('.').filter(|_| is_decimal && !self.points.are_full_stops);
        let fraction = rest.map_or("", |rest| &rest[..rest.bytes().take_while(u8::is_ascii_digit).count()]);
        let sign = if negated { "-" } else { "" };
        if !fraction.is_empty() {
            self.lexer.position += 1 + fraction.len();
            self.last = self.lexer.span(digits.span.bytes().start, self.lexer.position);
            self.points.has_doubt |= !self.sees(&[".", ",", ";", ")", "]", "}", "@"])?;
            return Ok(TermKind::Numeral(format!("{sign}{}.{fraction}", digits.text).into()));
        }
        match number(digits.text, negated) {
            Some(number) => Ok(TermKind::Number(number)),
            None if is_decimal => Ok(TermKind::Numeral(format!("{sign}{}", digits.text).into())),
            None => {
                let error = self.sources.error(digits.span, "this integer does not fit 32 bits");
                Err(error.note("write a larger one in decimal digits"))
            }
        }
    }
}

fn is_useful(statement: &Statement) -> bool {
    let StatementKind::Rule(rule) = &statement.kind else { return true };
    match &rule.head {
        Head::Literal(literal) => literal.atom().is_some() || !rule.body.is_empty(),
        Head::Disjunction(elements) => {
            elements.iter().flat_map(Element::literals).take(1).any(|it| it.atom().is_some())
        }
        _ => true,
    }
}
