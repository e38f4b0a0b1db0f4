//! Shows individuals as `"<iri>"`.

use std::sync::{Mutex, PoisonError};

use itertools::Itertools;
use rustc_hash::FxHashMap;

use crate::analysis::binding::{Binding, Sort};
use crate::analysis::sorts::Positions;
use crate::options::Captions;
use owlingo_clingo::Symbol;

pub(super) struct Iris<'a, 'o> {
    binding: &'a Binding<'o>,
    positions: &'a Positions,
    captions: &'a Captions,
    known: Mutex<FxHashMap<Symbol, Symbol>>,
}

impl<'a, 'o> Iris<'a, 'o> {
    pub fn new(binding: &'a Binding<'o>, positions: &'a Positions, captions: &'a Captions) -> Self {
        Self { binding, positions, captions, known: Mutex::default() }
    }

    /// Replaces each argument that names an individual, unless it stands where data values do.
    pub fn apply(&self, atoms: Vec<Symbol>) -> Vec<Symbol> {
        let known = &mut self.known.lock().unwrap_or_else(PoisonError::into_inner);
        let replaced = atoms.into_iter().map(|atom| {
            let Some(predicate) = atom.signature() else { return self.term(atom, known) };
            let captioned = atom.arguments().first().and_then(|&first| self.captions.get(&(predicate.clone(), first)));
            let is_data = |index: usize| match captioned {
                Some(sorts) => index == 0 || sorts[index - 1] == Sort::Value,
                None => self
                    .positions
                    .usage(&predicate, index)
                    .is_some_and(|usage| usage.holds_values && usage.bases.is_empty()),
            };
            let arguments = atom.arguments().iter().enumerate();
            atom.with_arguments(
                &arguments
                    .map(|(index, &term)| if is_data(index) { term } else { self.term(term, known) })
                    .collect_vec(),
            )
        });
        replaced.unique().collect()
    }

    fn term(&self, term: Symbol, known: &mut FxHashMap<Symbol, Symbol>) -> Symbol {
        if let Some(&replaced) = known.get(&term) {
            return replaced;
        }
        let replaced = match self.binding.bases.iter().find_map(|base| base.individuals.iri(term)) {
            Some(iri) => Symbol::string(&format!("<{iri}>")).unwrap_or(term),
            None if matches!(crate::analysis::values::from_symbol(term), Ok(Some(_))) => term,
            None => term.with_arguments(&term.arguments().iter().map(|&inner| self.term(inner, known)).collect_vec()),
        };
        known.insert(term, replaced);
        replaced
    }
}
