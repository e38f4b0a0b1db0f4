//! What the standard semantics demands of each layer (Cao, Nguyen and Szałas 2014, sections 2.2 and 4).

use crate::analysis::dependencies::Dependencies;
use crate::program::Program;
use crate::program::tree::{Head, Statement, StatementKind};
use owlingo_base::diagnostic::Diagnostic;

/// How many steps of a cycle get a note.
const LISTED: usize = 10;

/// Passes only statements that have at most one answer set, whatever facts are added.
pub(in crate::dialects) fn check_stratified(program: &Program, statements: &[Statement]) -> Result<(), Diagnostic> {
    let sources = &program.sources;
    for statement in statements {
        if let StatementKind::Rule(rule) = &statement.kind
            && let Some(what) = guess(&rule.head)
        {
            let error = sources.error(statement.span, format!("the standard semantics is not defined for {what}"));
            return Err(error.note("it gives the one model of stratified rules"));
        }
    }
    let dependencies = Dependencies::new(statements.iter().filter_map(Statement::rule), None);
    let Some(mut cycle) = dependencies.negative_cycle() else { return Ok(()) };
    let negation = cycle[0].1.literal;
    // A helper stands for a part of an axiom, so its step belongs to the step before it.
    if program.is_hidden(cycle[0].0) {
        let start = cycle.iter().rposition(|(head, _)| !program.is_hidden(head));
        cycle.rotate_left(start.unwrap_or_default());
    }
    let steps: Vec<_> = cycle.chunk_by(|_, (next, _)| program.is_hidden(next)).collect();
    let (mut path, mut notes) = (steps[0][0].0.to_string(), Vec::new());
    for (step, next) in steps.iter().zip(steps.iter().cycle().skip(1)) {
        let ((head, dependency), (body, _)) = (step[0], next[0]);
        let sign = if step.iter().any(|(_, dependency)| dependency.is_negative()) { "not " } else { "" };
        path.push_str(&format!(" -> {sign}{body}"));
        let place = dependency.literal.map(|span| sources.place(span));
        notes.extend(place.map(|place| format!("{place}: `{head}` depends on `{sign}{body}`")));
    }
    let message = format!("the layer is not stratified: it has the cycle {path}");
    let error = negation.map_or_else(|| Diagnostic::new(&message), |span| sources.error(span, &message));
    let error = notes.into_iter().take(LISTED).fold(error, Diagnostic::note);
    Err(error.note("move a part of the cycle to a lower `#layer`, or choose another `--semantics`"))
}

fn guess(head: &Head) -> Option<&'static str> {
    match head {
        Head::Disjunction(_) => Some("a disjunction"),
        Head::Aggregate(_) => Some("a choice"),
        Head::Theory(_) => Some("a theory atom"),
        Head::External(..) => Some("`#external`"),
        Head::Empty | Head::Literal(_) | Head::Show(_) | Head::Optimise(_) | Head::Steer(_) => None,
    }
}
