//! What `#const` puts in place of constants, and so what simple ground terms stand for.

use rustc_hash::FxHashMap;

use super::definitions;
use super::individuals::name_in;
use crate::options::Options;
use crate::program::Program;
use crate::program::source::Rewrite;
use crate::program::tree::{StatementKind, Term, TermKind};
use crate::values::Functions;
use owlingo_base::error::{Cancel, Result};
use owlingo_clingo::{Control, Symbol};

pub(crate) type Constants = FxHashMap<String, Symbol>;

/// Faults in the definitions are left for the real run to report.
pub(crate) fn evaluate(program: &Program, options: &Options) -> Result<Constants> {
    let valued = definitions::valued_names(program);
    let mut constants = evaluate_plain(program, &|name| !valued.contains(name), &options.cancel)?;
    definitions::evaluate(program, &valued, &options.functions, &mut constants)?;
    Ok(constants)
}

fn evaluate_plain(program: &Program, is_plain: &dyn Fn(&str) -> bool, cancel: &Cancel) -> Result<Constants> {
    let mut text = Rewrite::default();
    for statement in
        program.statements.iter().filter(|it| matches!(&it.kind, StatementKind::Constant(it) if is_plain(&it.name)))
    {
        text.statement(&program.sources, statement);
    }
    if text.text().is_empty() {
        return Ok(Constants::default());
    }
    let mut control = Control::new(&[], cancel)?;
    if control.add(text.text()).is_err() {
        return Ok(Constants::default());
    }
    program
        .definitions()
        .filter(|it| is_plain(&it.name))
        .map(|it| Ok((it.name.to_string(), control.constant(&it.name)?)))
        .collect()
}

/// What a constant stands for.
pub(crate) fn replaced(name: &str, constants: &Constants) -> Result<Symbol> {
    constants.get(name).map_or_else(|| Symbol::constant(name), |&value| Ok(value))
}

/// The value of a term that has no variable, pool or interval, if that is an integer.
pub(crate) fn integer(term: &Term, constants: &Constants) -> Option<i32> {
    match &term.bare().kind {
        TermKind::Number(number) => Some(*number),
        TermKind::Constant(name) => constants.get(name.as_str())?.as_number(),
        TermKind::Unary(operator, operand) => Some(operator.apply(integer(operand, constants)?)),
        TermKind::Binary(operation) => {
            let [left, right] = &operation.operands;
            let right = integer(right, constants)?;
            operation.operator.apply(integer(left, constants)?, right)
        }
        _ => None,
    }
}

/// The value of a term that is made of names, integers and functions.
pub(crate) fn symbol(term: &Term, constants: &Constants) -> Result<Option<Symbol>> {
    match &term.bare().kind {
        TermKind::String(content) => Symbol::string(content).map(Some),
        TermKind::Constant(name) => replaced(name, constants).map(Some),
        TermKind::Function { name, arguments } if arguments.len() == 1 => {
            let parts = arguments[0].iter().map(|part| symbol(part, constants)).collect::<Result<Option<Vec<_>>>>()?;
            parts.map(|parts| Symbol::function(name, &parts)).transpose()
        }
        _ if term.contains(&|kind| matches!(kind, TermKind::Numeral(_) | TermKind::Application { .. })) => {
            Ok(definitions::ground(term, constants, &Functions::default()).ok())
        }
        _ => Ok(integer(term, constants).map(Symbol::number)),
    }
}

/// Whether the term stands for a constant or a string.
pub(crate) fn is_name(term: &Term, constants: &Constants) -> bool {
    match &term.kind {
        TermKind::Constant(name) => constants.get(name.as_str()).is_none_or(|&value| name_in(value).is_some()),
        kind => matches!(kind, TermKind::String(_)),
    }
}
