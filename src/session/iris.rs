//! Shows individuals as `"<iri>"`.

use std::sync::{Mutex, PoisonError};

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::analysis::Analysis;
use crate::analysis::binding::{Binding, Sort};
use crate::analysis::individuals::name_in;
use crate::analysis::sorts::Sorts;
use crate::ground::lowering::Lowered;
use crate::options::Captions;
use owlingo_base::error::Result;
use owlingo_clingo::{Control, Signature, Symbol};
use owlingo_ontology::vocabulary::Entity;

pub(super) struct Iris<'a, 'o> {
    binding: &'a Binding<'o>,
    /// The atoms that have a data value where their predicate also holds individuals, each with the index.
    values: FxHashSet<(Symbol, usize)>,
    sorts: &'a Sorts,
    captions: &'a Captions,
    known: Mutex<FxHashMap<Symbol, Symbol>>,
}

impl<'a, 'o> Iris<'a, 'o> {
    pub fn new(
        analysis: &'a Analysis<'o>,
        captions: &'a Captions,
        lowered: &Lowered,
        control: &Control,
    ) -> Result<Self> {
        let (mut values, mut individuals) = (FxHashSet::default(), FxHashSet::default());
        for origin in control.atoms(&lowered.helpers.origin())? {
            if let &[atom, index, sort] = origin.symbol.arguments() {
                let of_sort = if sort.as_number() == Some(Sort::Value as i32) { &mut values } else { &mut individuals };
                of_sort.insert((atom, index.as_number().unwrap_or_default() as usize));
            }
        }
        values.retain(|argument| !individuals.contains(argument));
        Ok(Self { binding: &analysis.binding, values, sorts: &analysis.sorts, captions, known: Mutex::default() })
    }

    /// Replaces each argument that names an individual, unless it stands where data values do.
    pub fn apply(&self, atoms: Vec<Symbol>) -> Vec<Symbol> {
        let known = &mut self.known.lock().unwrap_or_else(PoisonError::into_inner);
        let replaced = atoms.into_iter().map(|atom| {
            let Some(predicate) = atom.signature() else { return self.term(atom, known) };
            let captioned = atom.arguments().first().and_then(|&first| self.captions.get(&(predicate.clone(), first)));
            let is_data = |index: usize| match captioned {
                Some(sorts) => index == 0 || sorts[index - 1] == Sort::Value,
                None if self.values.contains(&(atom, index)) => true,
                None => self
                    .sorts
                    .usage(&predicate, index)
                    .is_some_and(|usage| usage.holds_values && usage.bases.is_empty()),
            };
            let arguments = atom.arguments().iter().enumerate();
            atom.with_arguments(
                &arguments
                    .map(|(index, &term)| match self.entity(&predicate, index, term) {
                        Some(iri) => iri,
                        None if is_data(index) => term,
                        None => self.term(term, known),
                    })
                    .collect_vec(),
            )
        });
        replaced.unique().collect()
    }

    /// The IRI of the class or property that an argument names, where its position holds those.
    fn entity(&self, predicate: &Signature, index: usize, term: Symbol) -> Option<Symbol> {
        self.sorts.usage(predicate, index)?.names.iter().find_map(|&(base, sort)| {
            let (base, name) = (&self.binding.bases[base.index()], name_in(term)?);
            let fits = |entity| sort == Sort::Annotated || matches!(entity, Entity::Class(_)) == (sort == Sort::Class);
            let entity = base.names.find_among(name, &fits).ok()?.filter(|_| base.individuals.iri(term).is_none())?;
            Symbol::string(&format!("<{}>", base.names.entity_iri(entity))).ok()
        })
    }

    fn term(&self, term: Symbol, known: &mut FxHashMap<Symbol, Symbol>) -> Symbol {
        if let Some(&replaced) = known.get(&term) {
            return replaced;
        }
        let replaced = match self.binding.bases.iter().find_map(|base| base.individuals.iri(term)) {
            Some(iri) => Symbol::string(&format!("<{iri}>")).unwrap_or(term),
            None if matches!(crate::values::from_symbol(term), Ok(Some(_))) => term,
            None => term.with_arguments(&term.arguments().iter().map(|&inner| self.term(inner, known)).collect_vec()),
        };
        known.insert(term, replaced);
        replaced
    }
}
