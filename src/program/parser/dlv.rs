//! DLV's built-in predicates, as comparisons: `!=(X,Y)`, `+(X,Y,Z)`, `#int(X)`, `#succ(X,Y)`.

use super::{Parsed, Parser};
use crate::program::source::Span;
use crate::program::tree::{BinaryOperator, LiteralKind, Relation, Term, TermKind, UnaryOperator};

/// The constant that `#maxint` defines. No program for DLV can write it.
pub(crate) const MAXINT: &str = "maxint'";

pub(super) const BUILT_INS: [&str; 3] = ["#int", "#succ", "#mod"];

impl Parser<'_> {
    /// A literal that is written in front of its terms, if one follows.
    pub(super) fn built_in(&mut self) -> Parsed<Option<LiteralKind>> {
        let sign = self.peek()?;
        let is_built_in = BUILT_INS.contains(&sign.text) || ["+", "*", "/"].contains(&sign.text);
        let relation = super::literal::relation(sign.text);
        if !(is_built_in || relation.is_some()) || self.peek_further()? != ["("] {
            return Ok(None);
        }
        self.take()?;
        self.note_dlvhex(sign.span);
        self.expect("(")?;
        let terms = self.nested(|this| this.list(",", &[], Self::term))?;
        self.expect(")")?;
        let span = self.since(sign.span).generated();
        let (zero, limit) = (Term::number(span, 0), maxint(span));
        let operator =
            if sign.text == "#mod" { Some(BinaryOperator::Remainder) } else { BinaryOperator::read(sign.text) };
        let (terms, relations) = match (sign.text, &terms[..], relation, operator) {
            (_, [_, _], Some(relation), _) => (terms, vec![relation]),
            ("#int", [value], ..) => (vec![zero, value.clone(), limit], vec![Relation::AtMost; 2]),
            ("#int", [low, high, value], ..) => {
                (vec![low.clone(), value.clone(), high.clone()], vec![Relation::AtMost; 2])
            }
            ("#succ", [value, next], ..) => {
                let before = Term::binary(span, BinaryOperator::Subtract, [next.clone(), Term::number(span, 1)]);
                (vec![zero, value.clone(), before, limit], vec![Relation::AtMost, Relation::Equal, Relation::Less])
            }
            (_, [left, right, result], _, Some(operator)) => {
                return Ok(Some(equation(span, operator, [left, right, result])));
            }
            _ => return Err(self.sources.error(span, format!("`{}` has the wrong number of terms", sign.text))),
        };
        Ok(Some(LiteralKind::Comparison(terms, relations)))
    }

    /// `-(X,Y,Z)`. It is a term of clingo's too, and so is known only once nothing has been compared with it.
    pub(super) fn difference(&mut self, terms: &[Term]) -> Option<LiteralKind> {
        let [Term { span, kind: TermKind::Unary(UnaryOperator::Minus, operand) }] = terms else { return None };
        let TermKind::Pool(inside) = &operand.kind else { return None };
        let [Term { kind: TermKind::Tuple(parts), .. }] = &inside[..] else { return None };
        let [left, right, result] = &parts[..] else { return None };
        self.note_dlvhex(*span);
        Some(equation(span.generated(), BinaryOperator::Subtract, [left, right, result]))
    }
}

fn equation(span: Span, operator: BinaryOperator, [left, right, result]: [&Term; 3]) -> LiteralKind {
    let computed = Term::binary(span, operator, [left.clone(), right.clone()]);
    LiteralKind::Comparison(vec![result.clone(), computed], vec![Relation::Equal])
}

pub(crate) fn maxint(span: Span) -> Term {
    Term { span, kind: TermKind::Constant(MAXINT.into()) }
}
