//! The variables that clingo binds by inequalities alone, as in `0 < X < Y <= 9`.

use itertools::Itertools;

use super::steps::{Step, Text, Variables, bindable, variables};
use crate::analysis::constants::Constants;
use crate::program::source::Sources;
use crate::program::tree::{Literal, LiteralKind, Relation, Term, TermKind};

/// The step that binds all variables with integer bounds on both sides, but for those in `excluded`.
pub(super) fn step<'p>(
    sources: &'p Sources,
    constants: &Constants,
    literals: &[&Literal],
    excluded: &Variables<'p>,
) -> Option<Step<'p>> {
    let inequalities = literals.iter().flat_map(|literal| inequalities(literal)).collect_vec();
    let bounded_by = |pairs: Vec<(&Term, &Term)>| {
        let mut bounded = Variables::new();
        loop {
            let is_bound = |term: &Term| {
                is_numeric(sources, constants, term)
                    && variables(sources, [term]).iter().all(|name| bounded.contains(name))
            };
            let reached =
                pairs.iter().filter(|(bound, _)| is_bound(bound)).flat_map(|(_, term)| bindable(sources, term));
            match reached.filter(|name| !bounded.contains(name) && !excluded.contains(name)).collect_vec()[..] {
                [] => return bounded,
                [first, ..] => bounded.push(first),
            }
        }
    };
    let from_above = bounded_by(inequalities.iter().map(|&(low, high)| (high, low)).collect());
    let bounded = bounded_by(inequalities).into_iter().filter(|name| from_above.contains(name)).collect_vec();
    let is_part = |literal: &&&Literal| {
        !self::inequalities(literal).is_empty()
            && variables(sources, literal.terms()).iter().all(|name| bounded.contains(name))
    };
    let parts = literals.iter().filter(is_part).collect_vec();
    let text = parts.iter().map(|literal| sources.text(literal.span)).join(", ");
    Some(Step::new(Text::Added(parts.first()?.span, text), Vec::new(), bounded))
}

/// The smaller and the larger term of each inequality that a literal states.
fn inequalities(literal: &Literal) -> Vec<(&Term, &Term)> {
    let LiteralKind::Comparison(terms, relations) = &literal.kind else { return Vec::new() };
    let is_negated = literal.negations == 1;
    let pairs = terms.iter().tuple_windows().zip(relations).filter(|_| !is_negated || relations.len() == 1);
    pairs
        .filter(|(_, relation)| matches!(relation, Relation::Below | Relation::Above))
        .map(
            |((left, right), &relation)| {
                if (relation == Relation::Below) != is_negated { (left, right) } else { (right, left) }
            },
        )
        .collect()
}

fn is_numeric(sources: &Sources, constants: &Constants, term: &Term) -> bool {
    match term.kind {
        TermKind::Number => !sources.text(term.span).starts_with('#'),
        TermKind::Constant => constants.get(sources.text(term.span)).is_some_and(|value| value.as_number().is_some()),
        TermKind::Variable | TermKind::Minus(_) | TermKind::Pool(_) | TermKind::Operation { .. } => {
            term.parts().all(|part| is_numeric(sources, constants, part))
        }
        TermKind::String | TermKind::Anonymous | TermKind::Function { .. } | TermKind::Tuple(_) => false,
    }
}
