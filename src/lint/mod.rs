//! Likely mistakes, each with a place and a remedy, and what `owlingo check` reports.
//!
//! A warning is only about text that the user wrote, and stays silent where the input may well be meant as it is.

mod classes;
mod counting;
pub(crate) mod inconsistency;
mod inputs;
mod pairs;
pub(crate) mod report;
mod slips;
mod tables;

use std::sync::Arc;

use itertools::Itertools;

use crate::analysis::binding::{InputList, ListId, Question};
use crate::ground::inspection::Subject;
use crate::program::source::Span;
use crate::program::tree::DlAtom;
use owlingo_base::diagnostic::Diagnostic;
use owlingo_base::error::Result;
use owlingo_reasoner::Theory;

/// More warnings of one kind would only bury the others.
const OF_ONE_KIND: usize = 10;
/// Beside a solve, the modules of all input lists are cut from no more clauses than this, together.
const CHEAP_CLAUSES: usize = 50_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Depth {
    /// Costs next to nothing beside a solve.
    Cheap,
    Thorough,
}

struct Lint<'a, 'o> {
    subject: Subject<'a, 'o>,
    depth: Depth,
}

/// The warnings that `solve` gives.
pub(crate) fn cheap_warnings(subject: &Subject<'_, '_>) -> Result<Vec<Diagnostic>> {
    Lint { subject: *subject, depth: Depth::Cheap }.warnings()
}

impl<'a> Lint<'a, '_> {
    fn warnings(&self) -> Result<Vec<Diagnostic>> {
        let kinds = [
            self.underived(),
            self.idle_inputs(),
            self.counting()?,
            self.slips()?,
            self.capitals(),
            self.all_pairs(),
            self.empty_cells_fed(),
            self.numbers_as_names(),
        ];
        Ok(kinds.into_iter().flat_map(|kind| kind.into_iter().unique().take(OF_ONE_KIND)).collect())
    }

    /// The dl-atoms that the user wrote.
    fn dl_atoms(&self) -> impl Iterator<Item = (&'a DlAtom, Question)> {
        let Subject { program, analysis, .. } = self.subject;
        let atoms = program.rules().flat_map(|(_, rule)| rule.dl_atoms());
        atoms.filter(|atom| program.sources.is_written(atom.span)).map(|atom| (atom, analysis.binding.question(atom)))
    }

    fn list(&self, id: ListId) -> &'a InputList {
        self.subject.analysis.binding.list(id)
    }

    /// The theory that has a list, and the list's index there.
    fn theory(&self, id: ListId) -> (&'a Arc<Theory>, usize) {
        (&self.subject.theories[self.list(id).base.index()], self.subject.analysis.binding.index_in_base(id))
    }

    fn can_afford_modules(&self) -> bool {
        let clauses = self
            .subject
            .analysis
            .binding
            .lists
            .iter()
            .map(|list| self.subject.theories[list.base.index()].clauses.len());
        self.depth == Depth::Thorough || clauses.sum::<usize>() <= CHEAP_CLAUSES
    }

    fn warning(&self, span: Span, message: String) -> Diagnostic {
        self.subject.program.sources.error(span, message)
    }
}
