//! The programs for which the well-founded semantics is defined.

use super::binding::Binding;
use crate::program::Program;
use crate::program::source::Span;
use crate::program::tree::{BodyPart, Head, LiteralKind, Rule};
use owlingo_base::error::Result;

/// Refuses all but normal rules and monotonic dl-atoms.
pub(super) fn check_well_founded(program: &Program, binding: &Binding<'_>) -> Result<()> {
    match program.rules().find_map(|(span, rule)| excess(span, rule, binding)) {
        Some((span, what)) => Err(program
            .sources
            .error(span, format!("the well-founded semantics is not defined for {what}"))
            .note("it takes normal rules and dl-atoms without `?=`")
            .into()),
        None => Ok(()),
    }
}

fn excess(span: Span, rule: &Rule, binding: &Binding<'_>) -> Option<(Span, &'static str)> {
    let in_head = match &rule.head {
        Head::Literal(literal) if literal.negations > 0 || !matches!(literal.kind, LiteralKind::Atom(_)) => {
            Some("a head that is no atom")
        }
        Head::Empty | Head::Literal(_) | Head::Show(_) | Head::Steer(_) => None,
        Head::Disjunction(_) => Some("a disjunction"),
        Head::Aggregate(_) => Some("a choice"),
        Head::Theory(_) => Some("a theory atom"),
        Head::External(..) => Some("`#external`"),
        Head::Optimise(_) => Some("optimisation"),
    };
    let in_body = rule.body.iter().find_map(|part| {
        let what = match part {
            BodyPart::Literal(literal) if literal.negations == 2 => "double negation",
            BodyPart::Literal(literal) => literal
                .dl_atom()
                .filter(|atom| !binding.list(binding.question(atom).list).is_monotonic())
                .map(|_| "`?=`")?,
            BodyPart::Conditional(_) => "a conditional literal",
            BodyPart::Aggregate(_) => "an aggregate",
            BodyPart::Theory(_) => "a theory atom",
        };
        Some((part.span(), what))
    });
    in_head.map(|what| (span, what)).or(in_body)
}
