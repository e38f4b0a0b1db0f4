//! Dl-atoms whose grounding takes every pair of individuals.

use itertools::Itertools;

use super::{Depth, Lint};
use crate::analysis::binding::{ListId, Question};
use crate::ground::inspection::Subject;
use crate::ground::lowering::Mode;
use crate::program::source::Span;
use crate::program::tree::{DlAtom, Operator};
use owlingo_base::diagnostic::Diagnostic;
use owlingo_reasoner::Bound;
use owlingo_reasoner::question::Predicate;

/// From this many individuals on, their pairs are felt.
const CROWD: usize = 200;

const BIND: &str = "bind both variables in one atom that lists the pairs of interest";

impl Lint<'_, '_> {
    pub(super) fn all_pairs(&self) -> Vec<Diagnostic> {
        let warnings = self.dl_atoms().filter_map(|(atom, question)| {
            let size = self.subject.analysis.binding.world(self.list(question.list).base).individuals;
            if self.depth == Depth::Cheap && size < CROWD {
                return None;
            }
            let (span, cause, remedy) = self.cause(atom, question, size >= CROWD)?;
            let message = format!("this grounds over all pairs of individuals ({size} times {size}): {cause}");
            Some(self.warning(span, message).note(remedy))
        });
        warnings.collect()
    }

    fn cause(&self, atom: &DlAtom, question: Question, is_crowded: bool) -> Option<(Span, &'static str, &'static str)> {
        let Subject { analysis, lowered, .. } = self.subject;
        let is_pair = |predicate: &Predicate| {
            matches!(predicate, Predicate::Role(_) | Predicate::NotRole(_) | Predicate::Same | Predicate::Different)
        };
        let list = self.list(question.list);
        let is_listed = |position: usize| !list.closed.iter().any(|closed| closed.index() == position);
        let closes_pairs =
            |span| list.inputs.iter().positions(|(input, first)| *first == span && is_pair(&input.told)).any(is_listed);
        if let Some(input) =
            atom.inputs.iter().find(|input| input.operator == Operator::Constrain && closes_pairs(input.predicate.span))
        {
            let remedy = "derive the absent pairs that matter in a predicate of their own, and feed that with `-=`";
            return Some((input.span(), "`?=` denies a property of every pair that is not listed", remedy));
        }
        let query = analysis.binding.query(question);
        if !is_pair(query) {
            return None;
        }
        if lowered.ranging.iter().filter(|&&span| span == atom.span).count() > 1 {
            return Some((atom.span, "nothing binds the two variables", BIND));
        }
        let occurrence = lowered.occurrences.iter().find(|occurrence| occurrence.span == atom.span);
        if !occurrence.is_some_and(|occurrence| occurrence.modes[..] == [Mode::Free; 2]) {
            return None;
        }
        if matches!(query, Predicate::NotRole(_) | Predicate::Different) {
            return Some((atom.span, "a negated property is tested pair by pair", BIND));
        }
        is_crowded.then(|| self.explosion(question.list)).flatten().map(|(cause, remedy)| (atom.span, cause, remedy))
    }

    /// Why guessed inputs may entail every pair.
    fn explosion(&self, id: ListId) -> Option<(&'static str, &'static str)> {
        let Subject { program, analysis, options, .. } = self.subject;
        let (list, (theory, index)) = (self.list(id), self.theory(id));
        if analysis.layers.is_lower_list(list) {
            return None;
        }
        match analysis.bound(program, id, options.semantics) {
            Bound::Everything => Some(("under this semantics any pair may support itself through the inputs", BIND)),
            Bound::Entailed if self.can_afford_modules() && theory.inputs_may_clash(index) => Some((
                "guessed inputs may be inconsistent, and then entail every pair",
                "bind the variables, or add `:- DL[...; Nothing].` with the same inputs",
            )),
            Bound::Entailed | Bound::ConsistentlyEntailed => None,
        }
    }
}
