//! Tells the user which axioms make the search call the tableau.

use itertools::Itertools;

use crate::analysis::binding::ListId;
use crate::ground::calls::Grounding;
use crate::program::source::Sources;
use owlingo_base::diagnostic::Diagnostic;

/// With fewer guessed inputs, the tableau is fast enough to need no warning.
const MANY_INPUTS: usize = 100;

/// A search that has called the tableau this often has been slowed by it.
pub(crate) const MANY_CALLS: u64 = 1000;

#[derive(Clone, Debug)]
pub(crate) struct SlowPath {
    pub cause: Diagnostic,
    /// The search is sure to take it, and long enough to be told so beforehand.
    pub is_foreseen: bool,
}

pub(crate) fn of(id: ListId, grounding: &Grounding<'_, '_>, sources: &Sources) -> Vec<SlowPath> {
    let (list, context) = (grounding.binding.list(id), &grounding.lists[id.index()].context);
    let vocabulary = &grounding.binding.bases[list.base.index()].names.ontology().vocabulary;
    let paths = context.slow_paths().sorted_by_key(|path| !path.is_certain);
    let mut found = Vec::new();
    for path in paths.unique_by(|path| (path.source, path.reason.clone())) {
        let when = if path.is_certain { "" } else { " under some guesses" };
        let message = |subject| format!("this {subject} sends the search to the slow tableau{when}: {}", path.reason);
        let cause = match path.source.map(|source| vocabulary.place(source)) {
            Some(place) => Diagnostic::new(message("axiom")).at(place),
            None => sources.error(list.span, message("dl-atom")),
        };
        found.push(SlowPath { cause, is_foreseen: path.is_certain && context.assumptions() >= MANY_INPUTS });
    }
    found
}
