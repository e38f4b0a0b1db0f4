//! A misspelt individual is no error: it names a new one, of which the ontology knows nothing, or is a variable.

use indexmap::IndexMap;
use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::{Depth, Lint, OF_ONE_KIND};
use crate::ground::inspection::Subject;
use crate::program::tree::Literal;
use owlingo_base::diagnostic::Diagnostic;
use owlingo_base::error::Result;
use owlingo_ontology::vocabulary::{IndividualId, local_name};

/// How many pairs of names are compared at most. Whoever brings very many new names means to.
const CHEAP_COMPARISONS: usize = 1 << 22;
const THOROUGH_COMPARISONS: usize = 1 << 30;
/// Shorter names differ by a letter all the time.
const SHORTEST: usize = 5;

/// What a slip leaves as it is, or nearly so.
#[derive(Clone, Copy)]
struct Outline {
    /// A hash of the digits, which tell `rack1` from `rack2`.
    digits: u64,
    /// One bit for each letter that occurs.
    letters: u32,
}

fn outline(name: &str) -> Outline {
    name.bytes().fold(Outline { digits: 0, letters: 0 }, |Outline { digits, letters }, byte| match byte {
        b'0'..=b'9' => Outline { digits: digits.wrapping_mul(61).wrapping_add(byte.into()), letters },
        _ => Outline { digits, letters: letters | u32::from(byte.is_ascii_alphabetic()) << (byte % 32) },
    })
}

/// The name without a last letter that stands apart, as in `rack_b` and `rackB`.
fn stem(name: &str) -> &str {
    match name.as_bytes() {
        [.., before, last]
            if last.is_ascii_alphabetic() && (!before.is_ascii_alphabetic() || last.is_ascii_uppercase()) =>
        {
            name[..name.len() - 1].trim_end_matches(['_', '-'])
        }
        _ => name,
    }
}

/// Whether two names with the same digits differ only in case and punctuation, or by one edit.
fn is_slip(written: &str, known: &str) -> bool {
    let letters =
        |name: &str| name.chars().filter(|letter| letter.is_alphanumeric()).collect::<String>().to_lowercase();
    let (one, other) = (letters(written), letters(known));
    let is_long =
        [&one, &other].iter().any(|name| name.chars().filter(|letter| !letter.is_numeric()).count() >= SHORTEST);
    one == other || (is_long && stem(written) != stem(known) && strsim::osa_distance(&one, &other) == 1)
}

impl Lint<'_, '_> {
    pub(super) fn slips(&self) -> Result<Vec<Diagnostic>> {
        let Subject { program, analysis, options, .. } = self.subject;
        let budget = if self.depth == Depth::Cheap { CHEAP_COMPARISONS } else { THOROUGH_COMPARISONS };
        let mut found = Vec::new();
        for (index, base) in analysis.binding.bases.iter().enumerate() {
            let known = &base.names.ontology().vocabulary.individuals;
            let newcomers = analysis.binding.newcomers.iter();
            let newcomers =
                newcomers.filter(|((base, _), span)| base.index() == index && program.sources.is_written(**span));
            let mut by_digits = FxHashMap::<_, Vec<_>>::default();
            for (&(_, name), &span) in newcomers.take(budget.div_ceil(known.len() + 1)) {
                let local = local_name(name.trim_end_matches('>'));
                let Outline { digits, letters } = outline(local);
                by_digits.entry(digits).or_default().push((letters, local, name, span));
            }
            if by_digits.is_empty() {
                continue;
            }
            for (number, iri) in known.iter().enumerate() {
                options.cancel.poll()?;
                let candidate = local_name(iri);
                let Outline { digits, letters } = outline(candidate);
                let Some(alike) = by_digits.get_mut(&digits).filter(|_| !iri.starts_with("_:")) else { continue };
                let slips = alike.extract_if(.., |(other, local, ..)| {
                    (letters ^ *other).count_ones() <= 2 && is_slip(local, candidate)
                });
                found.extend(
                    slips.map(|(_, _, name, span)| {
                        (span, name, base.names.shortest_spelling(IndividualId::new(number)))
                    }),
                );
            }
        }
        let warnings = found.into_iter().sorted().take(OF_ONE_KIND).map(|(span, name, meant)| {
            let meant =
                if crate::program::lexer::is_constant(&meant) { meant.into_owned() } else { format!("\"{meant}\"") };
            let warning =
                self.warning(span, format!("the ontology has no individual `{name}`; did you mean `{meant}`?"));
            warning.note("correct the name, or declare it in the ontology if it is a new individual")
        });
        Ok(warnings.collect())
    }

    /// Variables that are spelled as individuals are. One that a head has, or a short one that joins, is meant as a variable.
    pub(super) fn capitals(&self) -> Vec<Diagnostic> {
        let Subject { program, analysis, .. } = self.subject;
        let is_individual =
            |name| analysis.binding.bases.iter().any(|base| base.names.find_individual(name) != Ok(None));
        let mut warnings = Vec::new();
        for (_, rule) in program.rules().filter(|(span, _)| !program.is_question(*span)) {
            let mut places = IndexMap::<_, Vec<_>>::new();
            for term in rule.terms() {
                term.visit(&mut |part| {
                    if let Some(name) = part.as_variable() {
                        places.entry(name).or_default().push(part.span);
                    }
                });
            }
            let tested = rule.tested_literals().filter(|it| it.atom().is_some() || it.dl_atom().is_some());
            let arguments = tested.flat_map(Literal::terms).map(|term| term.span).collect_vec();
            for (name, spans) in places {
                let is_suspect = spans.iter().all(|span| arguments.contains(span) && program.sources.is_written(*span));
                if is_suspect && (spans.len() == 1 || name.len() > 2) && is_individual(name) {
                    let message =
                        format!("`{name}` starts with a capital, so it is a variable and stands for anything");
                    warnings
                        .push(self.warning(spans[0], message).note(format!("write `\"{name}\"` for the individual")));
                }
            }
        }
        warnings
    }
}

#[cfg(test)]
mod tests {
    use super::is_slip;

    #[test]
    fn a_slip_is_told_from_a_sibling() {
        for (written, known) in [("tweety", "Tweety"), ("twety", "tweety"), ("new_york", "NewYork"), ("alcie", "alice")]
        {
            assert!(is_slip(written, known), "{written}");
        }
        for (written, known) in
            [("zoe", "joe"), ("rack_a", "rack_b"), ("serverA", "serverB"), ("p1", "c1"), ("anna", "anne")]
        {
            assert!(!is_slip(written, known), "{written}");
        }
    }
}
