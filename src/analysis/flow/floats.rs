//! Warns where `=`, `!=` or a join may put a float beside an integer or a decimal. They are never the same term.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::{Contents, Flow};
use crate::analysis::binding::Binding;
use crate::program::Program;
use crate::program::source::Span;
use crate::program::tree::{Literal, Relation, Rule, Term, TermKind};
use owlingo_base::diagnostic::Diagnostic;

pub(super) fn warnings(flow: &Flow, program: &Program, binding: &Binding<'_>) -> Vec<Diagnostic> {
    let places = program.rules().filter_map(|(_, rule)| meeting(flow, rule, binding));
    let warning = |span| {
        let warning =
            program.sources.error(span, "a float may meet an integer or a decimal here, and never equals one");
        warning.note("@number(X) gives the decimal that a float prints as; `<=` and `>=` compare any numbers")
    };
    places.map(warning).unique().collect()
}

fn meet(one: Contents, other: Contents) -> bool {
    (one.has_floats && other.has_exact) || (one.has_exact && other.has_floats)
}

fn meeting(flow: &Flow, rule: &Rule, binding: &Binding<'_>) -> Option<Span> {
    let all = flow.variables(rule, binding);
    // By variable, what the atoms so far give it.
    let mut matched = FxHashMap::<&str, Contents>::default();
    for (term, position) in rule.tested_literals().flat_map(|literal| flow.arguments_of(literal, binding)) {
        let own = match &term.bare().kind {
            TermKind::Variable(name) => {
                let known = matched.entry(name).or_default();
                std::mem::replace(known, known.or(position))
            }
            TermKind::Function { .. } | TermKind::Tuple(_) => continue,
            _ => flow.of_term(term, &all),
        };
        if meet(own, position) {
            return Some(term.span);
        }
    }
    for (left, relation, right) in rule.tested_literals().flat_map(Literal::links) {
        let side = |term: &Term| match (term.bare().as_variable(), relation) {
            // An equation that assigns to a variable compares nothing.
            (Some(name), Relation::Equal) => matched.get(name).copied().unwrap_or_default(),
            _ => flow.of_term(term, &all),
        };
        if matches!(relation, Relation::Equal | Relation::NotEqual) && meet(side(left), side(right)) {
            return Some(left.span.to(right.span));
        }
    }
    None
}
