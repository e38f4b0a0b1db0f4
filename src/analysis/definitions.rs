//! The constants that are defined by values, such as `#const limit = 2 * 19.99.`, which clingo cannot evaluate.

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};
use smol_str::SmolStr;

use super::constants::{Constants, replaced};
use crate::program::Program;
use crate::program::tree::{Definition, Term, TermKind};
use crate::values::{self, Expression, Functions, Reader};
use owlingo_base::diagnostic::Diagnostic;
use owlingo_base::error::Result;
use owlingo_clingo::Symbol;

/// Whether a term is a value whatever is inside it.
pub(crate) fn makes_value(term: &Term) -> bool {
    matches!(term.kind, TermKind::Numeral(_) | TermKind::Application { .. }) || values::is_literal(term)
}

/// The names of which some definition has a value, or another such name.
pub(crate) fn valued_names(program: &Program) -> FxHashSet<SmolStr> {
    let mut names = FxHashSet::default();
    loop {
        let known = names.len();
        for definition in program.definitions() {
            let mut is_valued = false;
            definition.value.visit(&mut |term| {
                is_valued |=
                    makes_value(term) || matches!(&term.kind, TermKind::Constant(name) if names.contains(name));
            });
            names.extend(is_valued.then(|| definition.name.text.clone()));
        }
        if names.len() == known {
            return names;
        }
    }
}

/// Adds the `valued` constants to the others.
pub(super) fn evaluate(
    program: &Program,
    valued: &FxHashSet<SmolStr>,
    functions: &Functions,
    constants: &mut Constants,
) -> Result<()> {
    let overrides = |definition: &&Definition| definition.precedence.as_deref() == Some("override");
    let ranked = program.definitions().filter(|it| valued.contains(&it.name.text)).sorted_by_key(overrides);
    let mut open: FxHashMap<&str, &Definition> = ranked.map(|definition| (&*definition.name, definition)).collect();
    while let Some(first) = open.values().min_by_key(|definition| definition.name.span) {
        let waits = |kind: &TermKind| matches!(kind, TermKind::Constant(name) if open.contains_key(name.as_str()));
        let ready = open.values().filter(|it| !it.value.contains(&waits)).min_by_key(|it| it.name.span);
        let &Definition { name, value, .. } =
            ready.ok_or_else(|| program.sources.error(first.name.span, "cyclic constant definition"))?;
        let symbol =
            ground(value, constants, functions).map_err(|error| error.at(program.sources.place(value.span)))?;
        constants.insert(name.to_string(), symbol);
        open.remove(&**name);
    }
    Ok(())
}

/// The one value of a term, computed exactly.
pub(crate) fn ground(term: &Term, constants: &Constants, functions: &Functions) -> Result<Symbol, Diagnostic> {
    let all = |terms: Vec<&Term>| terms.into_iter().map(|term| ground(term, constants, functions)).try_collect();
    let term = term.bare();
    let symbol = match &term.kind {
        _ if values::is_computation(term) || matches!(term.kind, TermKind::Numeral(_)) => {
            let mut operands = Vec::new();
            let expression = Expression::new(term, functions, &mut operands)?;
            let operands: Vec<_> = all(operands)?;
            return expression.evaluate(&operands, &mut Reader::default()).map_err(Diagnostic::new);
        }
        TermKind::Number(number) => Ok(Symbol::number(*number)),
        TermKind::String(content) => Symbol::string(content),
        TermKind::Constant(name) => replaced(name, constants),
        TermKind::Infimum | TermKind::Supremum => Ok(Symbol::extreme(matches!(term.kind, TermKind::Supremum))),
        TermKind::Function { name, arguments } if arguments.len() == 1 => {
            Symbol::function(name, &all(term.parts().collect())?)
        }
        TermKind::Tuple(_) => Symbol::function("", &all(term.parts().collect())?),
        TermKind::Unary(_, function) => {
            let function = ground(function, constants, functions)?;
            Ok(function.negated().unwrap_or(function))
        }
        _ => return Err(Diagnostic::new("expected one term, without variables")),
    };
    symbol.map_err(|error| Diagnostic::new(error.to_string()))
}
