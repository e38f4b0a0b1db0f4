//! Tells the user which axioms make the search call the tableau.

use itertools::Itertools;

use crate::analysis::binding::ListId;
use crate::ground::calls::Grounding;
use crate::program::source::Sources;
use owlingo_base::diagnostic::Diagnostic;

/// With fewer guessed inputs, the tableau is fast enough to need no warning.
const MANY_INPUTS: usize = 100;

/// One tangle of axioms can have many causes. `--stats` lists them all.
pub(crate) const MOST_WARNINGS: usize = 3;

/// A search that has called the tableau this often has been slowed by it.
pub(crate) const MANY_CALLS: u64 = 1000;

#[derive(Clone, Debug)]
pub(crate) struct SlowPath {
    pub cause: Diagnostic,
    /// The search is sure to take it, and long enough to be told so beforehand.
    pub is_foreseen: bool,
    /// Otherwise it is not slow enough for a warning.
    pub takes_tableau: bool,
}

pub(crate) fn of(id: ListId, grounding: &Grounding<'_, '_>, sources: &Sources) -> Vec<SlowPath> {
    let (list, context) = (grounding.binding.list(id), &grounding.lists[id.index()].context);
    let vocabulary = &grounding.binding.bases[list.base.index()].names.ontology().vocabulary;
    let paths = context.slow_paths().sorted_by_key(|path| !path.is_certain);
    let mut found = Vec::new();
    for path in paths.unique_by(|path| (path.source, path.reason.clone())) {
        let when = if path.is_certain { "" } else { " under some guesses" };
        let effect =
            if path.takes_tableau { "sends the search to the slow tableau" } else { "is checked during the search" };
        let message = |subject| format!("this {subject} {effect}{when}: {}", path.reason);
        let cause = match path.source.map(|source| vocabulary.place(source)) {
            Some(place) => Diagnostic::new(message("axiom")).at(place),
            None => sources.error(list.span, message("dl-atom")),
        };
        let is_foreseen = path.takes_tableau && path.is_certain && context.assumptions() >= MANY_INPUTS;
        found.push(SlowPath { cause, is_foreseen, takes_tableau: path.takes_tableau });
    }
    found
}
