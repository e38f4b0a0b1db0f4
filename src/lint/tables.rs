//! Cells of a `#table` that do not mean to a dl-atom what they seem to.

use super::Lint;
use crate::program::Table;
use crate::values::is_null;
use owlingo_base::diagnostic::Diagnostic;

/// Whether a column of numbers was meant to name individuals is judged by so many rows.
const SAMPLE: usize = 100;

impl<'a> Lint<'a, '_> {
    fn tables(&self) -> impl Iterator<Item = &'a Table> {
        self.subject.program.sources.iter().filter_map(|source| source.table.as_deref())
    }

    pub(super) fn empty_cells_fed(&self) -> Vec<Diagnostic> {
        let mut warnings = Vec::new();
        for (input, span) in self.subject.analysis.binding.lists.iter().flat_map(|list| &list.inputs) {
            let mut atoms = self.tables().filter(|table| table.predicate == input.predicate).flat_map(|it| &it.atoms);
            if let Some(atom) = atoms.find(|atom| atom.arguments().iter().copied().any(is_null)) {
                let message = format!("this feeds the `null` of an empty cell like any other term, as in `{atom}`");
                warnings.push(self.warning(*span, message).note("feed a predicate whose rule has `X != null`"));
            }
        }
        warnings
    }

    pub(super) fn numbers_as_names(&self) -> Vec<Diagnostic> {
        let columns = self.tables().flat_map(|table| (0..table.predicate.arity).map(move |index| (table, index)));
        let warnings = columns.filter_map(|(table, index)| {
            let analysis = self.subject.analysis;
            let bases = &analysis.sorts.usage(&table.predicate, index)?.bases;
            let is_name = |number: &i32| {
                let mut all = bases.iter().map(|base| &analysis.binding.bases[base.index()].names);
                all.any(|names| names.find_individual(&number.to_string()) != Ok(None))
            };
            let mut numbers = table.atoms.iter().take(SAMPLE).filter_map(|atom| atom.arguments()[index].as_number());
            let number = numbers.find(is_name)?;
            let message = format!("the number {number} in this table is not the individual \"{number}\"");
            Some(self.warning(table.span, message).note("state the column's type, as in `id: string`"))
        });
        warnings.collect()
    }
}
