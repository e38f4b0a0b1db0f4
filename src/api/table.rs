//! The atoms of an answer as tables.

use itertools::Itertools;

use super::Term;
use crate::output::Headings;
use crate::values;
use owlingo_clingo::Signature;

/// The shown atoms of one predicate.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Table {
    /// With a `-` if it is classically negated. Empty for tuples, and for shown numbers and strings.
    pub name: String,
    /// For each argument, its variable in a query or a head, its heading in a `#table`, or else `arg1`, `arg2`, ...
    pub headings: Vec<String>,
    /// The arguments of each atom, sorted, with numbers in the order of their values.
    pub rows: Vec<Vec<Term>>,
}

/// Sorted by their predicates.
pub(super) fn tables(atoms: &[Term], headings: &Headings) -> Vec<Table> {
    let row = |&Term(atom): &Term| match atom.signature() {
        Some(predicate) if !matches!(values::from_symbol(atom), Ok(Some(_))) || predicate.arity == 0 => {
            (predicate, atom.arguments().to_vec())
        }
        _ => (Signature::new("", 1), vec![atom]),
    };
    let mut groups = atoms.iter().map(row).into_group_map();
    if groups.is_empty() {
        groups.extend(headings.shown.first().map(|predicate| (predicate.clone(), Vec::new())));
    }
    let table = |(predicate, mut rows): (Signature, Vec<_>)| {
        values::sort_rows(&mut rows);
        rows.dedup();
        Table {
            name: format!("{}{}", if predicate.negated { "-" } else { "" }, predicate.name),
            headings: headings.of(&predicate),
            rows: rows.into_iter().map(|row| row.into_iter().map(Term).collect()).collect(),
        }
    };
    groups.into_iter().sorted_by(|(one, _), (other, _)| one.cmp(other)).map(table).collect()
}
