//! Names for the arguments of the shown predicates.

use indexmap::IndexMap;
use itertools::Itertools;
use rustc_hash::FxBuildHasher;

use crate::program::Program;
use crate::program::tree::{Head, StatementKind, Term, TermKind};
use owlingo_clingo::Signature;

#[derive(Debug, Default)]
pub(crate) struct Headings {
    /// By argument: the heading in a `#table`, or else the first variable that a head has there.
    names: IndexMap<Signature, Vec<Option<String>>, FxBuildHasher>,
    /// The predicates and the functions that `#show` names, or else all that are derived.
    pub shown: Vec<Signature>,
}

impl Headings {
    pub fn new(program: &Program) -> Self {
        let mut headings = Self::default();
        for (span, rule) in program.rules().filter(|(_, rule)| !rule.is_muted()) {
            if let Head::Show(Term { kind: TermKind::Function { name, arguments }, .. }) = &rule.head {
                let predicate = Signature::new(name.as_str(), arguments[0].len());
                headings.offer(predicate.clone(), arguments[0].iter().map(variable));
                headings.shown.push(predicate);
                if program.is_question(span) {
                    return headings;
                }
            }
        }
        for table in program.sources.iter().filter_map(|source| source.table.as_deref()) {
            let mut names = table.declaration.request.columns.iter().map(|it| Some(it.heading.clone())).collect_vec();
            for &position in &table.declaration.row_positions {
                names.insert(position, Some("row".to_owned()));
            }
            headings.offer(table.predicate.clone(), names.into_iter());
        }
        for atom in program.rules().flat_map(|(_, rule)| rule.head.derived_atoms()) {
            for (predicate, terms) in atom.alternatives() {
                headings.offer(predicate, terms.iter().map(variable));
            }
        }
        headings.shown.extend(program.statements.iter().filter_map(|statement| match &statement.kind {
            StatementKind::ShowPredicate(predicate) => predicate.clone(),
            _ => None,
        }));
        if !program.has_selection() {
            headings.shown.extend(program.derived_predicates().into_iter().filter(|it| !program.is_hidden(it)));
        }
        headings
    }

    /// All different.
    pub fn of(&self, predicate: &Signature) -> Vec<String> {
        let mut headings = Vec::new();
        for position in 0..predicate.arity {
            let name = self.names.get(predicate).and_then(|names| names[position].clone());
            headings
                .push(name.filter(|name| !headings.contains(name)).unwrap_or_else(|| format!("arg{}", position + 1)));
        }
        headings
    }

    fn offer(&mut self, predicate: Signature, names: impl Iterator<Item = Option<String>>) {
        let known = self.names.entry(predicate).or_insert_with_key(|predicate| vec![None; predicate.arity]);
        for (known, name) in known.iter_mut().zip(names) {
            *known = known.take().or(name);
        }
    }
}

fn variable(term: &Term) -> Option<String> {
    term.as_variable().map(str::to_owned)
}
