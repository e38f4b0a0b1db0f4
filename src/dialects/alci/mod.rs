//! ALCI(ID): description logic with inductive definitions (Vennekens, Denecker and Bruynooghe, "FO(ID) as an
//! extension of DL with rules"), and model expansion over a finite structure (section 6.1).
//!
//! The lowered program has one answer set for each model. Only the unknowns that no definition can compute are
//! guessed; all helper predicates follow from them.

mod definition;
mod expansion;
mod formula;
mod guardedness;
mod kinds;
mod parser;
mod rules;
mod theory;

pub(crate) use guardedness::unguarded;

use super::helpers::Helpers;
use super::statements;
use crate::options::{Options, Semantics};
use crate::program::Program;
use crate::program::source::{Source, Sources};
use crate::program::tree::StatementKind;
use owlingo_base::diagnostic::Diagnostic;
use owlingo_base::error::Result;

use theory::Theory;

/// Adds the rules of a theory to `program`, which must be the structure.
/// With `shows_unknowns`, the answers are the names that the structure does not fix, unless it has a `#show`.
pub(crate) fn expand(program: &mut Program, theory: Source, shows_unknowns: bool, options: &Options) -> Result<()> {
    if matches!(options.semantics, Semantics::WellFounded | Semantics::Standard) {
        let error = Diagnostic::new("a theory has one semantics, in which each definition is well-founded and total");
        return Err(error.note("leave out `--semantics`").into());
    }
    check_structure(program)?;
    let theory = parse(&mut program.sources, theory)?;
    let symbols = kinds::symbols(&theory, program)?;
    let shows_unknowns = shows_unknowns && !program.has_selection();
    let helpers = Helpers::new(program, "alci_");
    let text = expansion::lower(&theory, &symbols, program, &helpers, shows_unknowns, &options.cancel)?;
    statements::add(program, text)
}

fn parse(sources: &mut Sources, theory: Source) -> Result<Theory> {
    let span = sources.add(theory)?;
    Ok(parser::parse(sources, span)?)
}

fn check_structure(program: &Program) -> Result<()> {
    let mut others = program.statements.iter();
    if let Some(other) = others.find(|it| {
        !matches!(it.kind, StatementKind::Facts | StatementKind::Constant(_) | StatementKind::ShowPredicate(_))
    }) {
        let error = program.sources.error(other.span, "a structure holds only facts");
        return Err(error.note("definitions and inclusions belong in the theory").into());
    }
    let mut negated = None;
    if program.fact_predicates.iter().any(|predicate| predicate.negated) {
        program.for_each_fact(|fact| negated = negated.or(fact.negated.then_some(fact.span)));
    }
    negated.map_or(Ok(()), |span| {
        let error = program.sources.error(span, "a structure has no classical negation");
        Err(error.note("a name with facts is false wherever it has none").into())
    })
}
