//! What was meant by a text that is no atom of the ground program.

use itertools::Itertools;

use crate::program::Program;
use crate::values::written;
use owlingo_base::diagnostic::Diagnostic;
use owlingo_base::error::Result;
use owlingo_clingo::Control;

/// A longer text is no slip, and would take long to compare.
const LONGEST: usize = 500;

/// Names the nearest atom or shown term. Of equally near ones, a shown one is the likelier.
pub(super) fn with_nearest(error: Diagnostic, text: &str, program: &Program, control: &Control) -> Result<Diagnostic> {
    let mut candidates = control.shown().iter().map(|shown| shown.symbol).collect_vec();
    for predicate in program.derived_predicates().iter().filter(|predicate| !program.is_hidden(predicate)) {
        candidates.extend(control.atoms(predicate)?.iter().map(|it| it.symbol));
    }
    let plain = |text: &str| text.to_lowercase().replace('"', "");
    let wanted = plain(text);
    let nearest = candidates
        .into_iter()
        .take(if text.len() > LONGEST { 0 } else { usize::MAX })
        .map(written)
        .min_by_key(|other| strsim::osa_distance(&wanted, &plain(other)));
    Ok(nearest.into_iter().fold(error, |error, nearest| error.note(format!("did you mean `{nearest}`?"))))
}
