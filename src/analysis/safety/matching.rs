//! The variables that clingo binds by matching a term against a value.

use super::Variables;
use crate::analysis::constants::{Constants, integer};
use crate::program::tree::{Arguments, BinaryOperator, Term, TermKind, UnaryOperator};

/// The `unsolved` variables count only where they stand outside all arithmetic.
pub(super) fn matched<'r>(term: &'r Term, constants: &Constants, unsolved: &[&str]) -> Variables<'r> {
    let of_part = |part| matched(part, constants, unsolved);
    match &term.kind {
        TermKind::Variable(name) => vec![name],
        TermKind::Function { arguments, .. } => matched_by_all(arguments, constants, unsolved),
        TermKind::Tuple(terms) => terms.iter().flat_map(of_part).collect(),
        TermKind::Pool(terms) => common(terms.iter().map(of_part)),
        TermKind::Unary(UnaryOperator::Minus, operand) if operand.bare().as_variable().is_none() => of_part(operand),
        TermKind::Unary(..) | TermKind::Binary(_) => {
            Vec::from_iter(unknown(term, constants).filter(|name| !unsolved.contains(name)))
        }
        _ => Vec::new(),
    }
}

/// The variables that each alternative binds.
pub(super) fn matched_by_all<'r>(arguments: &'r Arguments, constants: &Constants, unsolved: &[&str]) -> Variables<'r> {
    common(arguments.iter().map(|terms| terms.iter().flat_map(|term| matched(term, constants, unsolved)).collect()))
}

fn common<'r>(alternatives: impl Iterator<Item = Variables<'r>>) -> Variables<'r> {
    alternatives.reduce(|both, next| both.into_iter().filter(|name| next.contains(name)).collect()).unwrap_or_default()
}

/// The variable of `m * X + n`, for which clingo can solve.
fn unknown<'r>(term: &'r Term, constants: &Constants) -> Option<&'r str> {
    match &term.bare().kind {
        TermKind::Variable(name) => Some(name),
        TermKind::Unary(UnaryOperator::Minus, operand) => unknown(operand, constants),
        TermKind::Binary(operation) => {
            let can_undo = |known: &Term| {
                known.unpooled().into_iter().all(|known| match (operation.operator, integer(known, constants)) {
                    (BinaryOperator::Add | BinaryOperator::Subtract, Some(_)) => true,
                    (BinaryOperator::Multiply, Some(factor)) => factor != 0,
                    _ => false,
                })
            };
            match &operation.operands {
                [open, known] if can_undo(known) => unknown(open, constants),
                [known, open] if can_undo(known) => unknown(open, constants),
                _ => None,
            }
        }
        _ => None,
    }
}

/// Puts `_` for each computation that takes other variables than the `bound` ones.
pub(super) fn loosen(term: &mut Term, bound: &[&str]) {
    if is_structure(term) {
        for part in term.parts_mut() {
            loosen(part, bound);
        }
    } else if term.variables().iter().any(|name| !bound.contains(name)) {
        term.kind = TermKind::Anonymous;
    }
}

fn is_structure(term: &Term) -> bool {
    match &term.kind {
        TermKind::Function { .. } | TermKind::Tuple(_) | TermKind::Pool(_) => true,
        TermKind::Unary(UnaryOperator::Minus, operand) => matches!(operand.bare().kind, TermKind::Function { .. }),
        _ => false,
    }
}
