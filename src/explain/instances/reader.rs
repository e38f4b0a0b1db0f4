//! From text to [`Term`]s. The syntax tree leaves operators and their precedence to clingo, so they are read here.

use itertools::Itertools;

use super::term::{Binary, Bindings, Term, Unary, VariableId};
use crate::analysis::constants::Constants;
use crate::program::lexer::{Kind, Lexer, Token, fits_32_bits, number, unquote};
use crate::program::source::{Sources, Span};
use owlingo_base::error::Result;
use owlingo_clingo::Symbol;

const NESTING_LIMIT: usize = 2000;

fn binary(text: &str) -> Option<(Binary, u8)> {
    Some(match text {
        ".." => (Binary::Interval, 0),
        "^" => (Binary::Xor, 1),
        "?" => (Binary::Or, 2),
        "&" => (Binary::And, 3),
        "+" => (Binary::Add, 4),
        "-" => (Binary::Subtract, 4),
        "*" => (Binary::Multiply, 5),
        "/" => (Binary::Divide, 5),
        "\\" => (Binary::Remainder, 5),
        "**" => (Binary::Power, 6),
        _ => return None,
    })
}

pub(crate) struct Reader<'a, 'p> {
    sources: &'p Sources,
    constants: &'a Constants,
    variable: &'a mut dyn FnMut(Span) -> VariableId,
    lexer: Lexer<'p>,
    ahead: Token<'p>,
    /// Terms follow each other without separators, so a parenthesis belongs to a name only if it touches it.
    is_list: bool,
    depth: usize,
}

/// The ground terms of a text, each with or without a full stop behind it.
pub(crate) fn ground_terms(sources: &Sources, span: Span) -> Result<Vec<Symbol>> {
    let (constants, mut variable) = (Constants::default(), |_| VariableId::new(0));
    let mut reader = Reader { is_list: true, ..Reader::new(sources, span, &constants, &mut variable)? };
    let mut symbols = Vec::new();
    while reader.ahead.kind != Kind::End {
        let start = reader.ahead.span;
        let value = reader.operand()?.value(&Bindings::default());
        symbols.push(value.ok_or_else(|| sources.error(start, "expected one ground atom, without variables"))?);
        reader.eat(".")?;
    }
    Ok(symbols)
}

impl<'a, 'p> Reader<'a, 'p> {
    pub fn new(
        sources: &'p Sources,
        span: Span,
        constants: &'a Constants,
        variable: &'a mut dyn FnMut(Span) -> VariableId,
    ) -> Result<Self> {
        let mut lexer = Lexer::new(sources, span);
        Ok(Self { sources, constants, variable, ahead: lexer.next()?, lexer, is_list: false, depth: 0 })
    }

    pub fn term(&mut self) -> Result<Term> {
        self.operation(0)
    }

    fn take(&mut self) -> Result<Token<'p>> {
        Ok(std::mem::replace(&mut self.ahead, self.lexer.next()?))
    }

    fn eat(&mut self, text: &str) -> Result<bool> {
        Ok(self.ahead.text == text && self.take().map(|_| true)?)
    }

    fn operation(&mut self, weakest: u8) -> Result<Term> {
        let mut left = self.operand()?;
        while let Some((operator, strength)) = binary(self.ahead.text).filter(|(_, strength)| *strength >= weakest) {
            self.take()?;
            let right = self.operation(strength + u8::from(operator != Binary::Power))?;
            left = Term::Binary(operator, Box::new([left, right]));
        }
        Ok(left)
    }

    fn operand(&mut self) -> Result<Term> {
        let token = self.take()?;
        self.depth += 1;
        if self.depth > NESTING_LIMIT {
            return Err(self.sources.error(token.span, "nesting deeper than 1,000 levels").into());
        }
        let has_arguments = self.ahead.text == "(" && (!self.is_list || self.ahead.span.start == token.span.end);
        let term = match (token.kind, token.text) {
            (Kind::Identifier, name) if has_arguments => {
                self.take()?;
                let (name, rows) = (Symbol::constant(name)?, self.rows(")")?);
                pool(rows.into_iter().map(|(arguments, _)| Term::Function(name, arguments)).collect())
            }
            (Kind::Identifier, name) => {
                Term::Value(self.constants.get(name).map_or_else(|| Symbol::constant(name), |&value| Ok(value))?)
            }
            (Kind::Variable, _) => Term::Variable((self.variable)(token.span)),
            (Kind::Anonymous, _) => Term::Anonymous,
            (Kind::String, text) => Term::Value(Symbol::string(&unquote(text))?),
            (Kind::Number, numeral) => {
                let value = number(numeral).filter(|_| fits_32_bits(numeral, true));
                let too_large = || self.sources.error(token.span, "this integer does not fit 32 bits");
                Term::Value(Symbol::number(value.ok_or_else(too_large)?))
            }
            (_, "#inf" | "#infimum") => Term::Value(Symbol::extreme(false)),
            (_, "#sup" | "#supremum") => Term::Value(Symbol::extreme(true)),
            (_, "-") => Term::Unary(Unary::Minus, Box::new(self.operand()?)),
            (_, "~") => Term::Unary(Unary::Complement, Box::new(self.operand()?)),
            (_, "|") => {
                let operands = self.rows("|")?.into_iter().flat_map(|(terms, _)| terms).collect();
                Term::Unary(Unary::Absolute, Box::new(pool(operands)))
            }
            (_, "(") => {
                let (name, rows) = (Symbol::constant("")?, self.rows(")")?);
                let tuple = |(mut terms, has_comma): (Vec<_>, bool)| match terms.len() {
                    1 if !has_comma => terms.remove(0),
                    _ => Term::Function(name, terms),
                };
                pool(rows.into_iter().map(tuple).collect())
            }
            _ => return Err(self.sources.error(token.span, "syntax error: expected a term").into()),
        };
        self.depth -= 1;
        Ok(term)
    }

    /// `a, b; c` up to and with `end`. Each row comes with whether it has a comma.
    fn rows(&mut self, end: &str) -> Result<Vec<(Vec<Term>, bool)>> {
        let mut rows = Vec::new();
        loop {
            let (mut terms, mut has_comma) = (Vec::new(), self.eat(",")?);
            while !matches!(self.ahead.text, ";" | ")") {
                terms.push(self.term()?);
                if !self.eat(",")? {
                    break;
                }
                has_comma = true;
            }
            rows.push((terms, has_comma));
            if self.eat(end)? {
                return Ok(rows);
            }
            if !self.eat(";")? {
                return Err(self
                    .sources
                    .error(self.ahead.span, format!("syntax error: expected `,` or `{end}`"))
                    .into());
            }
        }
    }
}

fn pool(terms: Vec<Term>) -> Term {
    terms.into_iter().exactly_one().unwrap_or_else(|terms| Term::Pool(terms.collect()))
}
