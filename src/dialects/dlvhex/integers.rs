//! `#maxint`. As in DLV, arithmetic then has no result beyond it, which is what ends a recursion that counts.

use crate::program::tree::{BinaryOperator, LiteralKind, Relation, Term, TermKind};
use crate::program::{MAXINT, Program, maxint};
use owlingo_base::error::Result;

pub(super) fn bound(program: &mut Program) -> Result<()> {
    if !program.definitions().any(|definition| &*definition.name == MAXINT) {
        let has_it = |term: &&Term| term.contains(&|kind| matches!(kind, TermKind::Constant(name) if name == MAXINT));
        let Some(term) = program.rules().flat_map(|(_, rule)| rule.terms()).find(has_it) else { return Ok(()) };
        let fault = program.sources.error(term.span, "this needs the greatest integer, which the program does not set");
        return Err(fault.note("add a line such as `#maxint = 100.`").into());
    }
    program.edit_rules(|rule| {
        let mut is_changed = false;
        for literal in rule.literals_mut() {
            let span = literal.span.generated();
            if let LiteralKind::Comparison(terms, relations) = &mut literal.kind
                && relations[..] == [Relation::Equal]
                && terms
                    .iter()
                    .any(|it| matches!(&it.kind, TermKind::Binary(it) if it.operator != BinaryOperator::Interval))
            {
                terms.insert(0, Term::number(span, 0));
                terms.push(maxint(span));
                *relations = vec![Relation::AtMost, Relation::Equal, Relation::AtMost];
                is_changed = true;
            }
        }
        Ok(is_changed)
    })
}
