//! The paper's axioms of equality. They leave data values alone, which have unique names.

use super::mentions::Mentions;
use super::{SAME, equality};
use crate::analysis::binding::Sort;
use crate::dialects::statements::pattern;
use owlingo_clingo::Signature;

/// The rules that make `sameAs` symmetric and transitive, and a congruence for the predicates.
pub(super) fn rules<'a>(predicates: impl Iterator<Item = &'a Signature>, mentions: &Mentions) -> Vec<String> {
    let mut rules = vec![format!("{SAME}(Y,X) :- {SAME}(X,Y)."), format!("{SAME}(X,Z) :- {SAME}(X,Y), {SAME}(Y,Z).")];
    for predicate in predicates.filter(|&predicate| *predicate != equality()) {
        for index in (0..predicate.arity).filter(|&index| mentions.sort(predicate, index) != Some(Sort::Value)) {
            let (known, renamed) = (pattern(predicate, None), pattern(predicate, Some(index)));
            rules.push(format!("{renamed} :- {SAME}(X{0},Y), X{0} != Y, {known}.", index + 1));
        }
    }
    rules
}
