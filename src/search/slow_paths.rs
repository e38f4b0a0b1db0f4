//! Tells the user which axioms make the search call the tableau.

use itertools::Itertools;

use crate::analysis::binding::ListId;
use crate::ground::calls::Grounding;
use crate::program::source::Sources;
use owlingo_base::diagnostic::Diagnostic;

/// With fewer guessed inputs, the tableau is fast enough to need no warning.
const MANY_INPUTS: usize = 100;

#[derive(Clone, Debug)]
pub(crate) struct SlowPath {
    pub cause: Diagnostic,
    /// The search is sure to take it, and long enough to be told so beforehand.
    pub deserves_warning: bool,
}

impl SlowPath {
    /// The place and the cause, on one line.
    pub fn summary(&self) -> String {
        format!("{}: {}", self.cause.place().iter().format(""), self.cause.message())
    }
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
        found.push(SlowPath { cause, deserves_warning: path.is_certain && context.assumptions() >= MANY_INPUTS });
    }
    found
}
