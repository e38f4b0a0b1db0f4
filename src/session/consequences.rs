//! Brave and cautious consequences from few answer sets.
//!
//! Clingo asks each answer set for one new consequence, and mostly gets no more, which takes quadratic time. Steered as
//! in [`Control::cover`], a few of them settle all shown terms. But where answer sets are hard to find, it is quicker to
//! change the last one a little, as clingo does. So steering has a budget of conflicts.

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::{Session, optimum};
use crate::options::Consequences;
use crate::report::{Answer, Listener, Summary};
use crate::values::Costs;
use owlingo_base::error::{Error, Result};
use owlingo_clingo::{Control, Literal};

/// With fewer shown terms that are not facts, there is nothing to gain.
const MANY_TERMS: usize = 32;

const FIRST_CONFLICTS: usize = 2000;
const CONFLICTS_PER_TERM: usize = 4;

impl Session<'_> {
    /// Optimisation, and any option of the user's, are left to clingo's own way.
    pub(super) fn repays_steering(&self) -> bool {
        let open = self.control.shown().iter().filter(|shown| !shown.condition.is_empty()).count();
        open >= MANY_TERMS && !self.control.has_costs() && self.options.clingo_arguments.is_empty()
    }

    /// `None` if it has not come to an end.
    pub(super) fn consequences(
        &mut self,
        kind: Consequences,
        assumed: &[Literal],
        listener: &mut dyn Listener,
    ) -> Result<Option<Summary>> {
        let shown = self.literals.shown(self.control)?;
        // A term is cautious unless some answer set lacks it.
        let is_brave = kind == Consequences::Brave;
        let wanted = |literal: Literal| if is_brave { literal } else { !literal };
        let mut is_satisfiable = false;
        let all = shown.values().map(|&literal| wanted(literal)).unique();
        let limit = (FIRST_CONFLICTS + CONFLICTS_PER_TERM * shown.len()).min(i32::MAX as usize).to_string();
        let cover = |control: &mut Control| control.cover(assumed, all, |_| is_satisfiable = true);
        let impossible = self.control.with_options(&[(optimum::LIMIT, &limit)], cover);
        optimum::count_effort(self.control, self.statistics);
        let impossible: FxHashSet<_> = match impossible {
            Ok(Some(impossible)) => impossible.into_iter().collect(),
            Ok(None) => return Ok(None),
            Err(Error::Cancelled) => return Ok(Some(Summary { interrupted: true, ..Summary::default() })),
            Err(error) => return Err(error),
        };
        if is_satisfiable {
            let holding = shown.iter().filter(|&(_, &literal)| impossible.contains(&wanted(literal)) != is_brave);
            let atoms = || (self.present)(holding.clone().map(|(&term, _)| term).collect());
            _ = listener.answer(Answer { atoms: &atoms, undefined: None, costs: Costs::default() });
        }
        Ok(Some(Summary { answers: is_satisfiable.into(), exhausted: true, ..Summary::default() }))
    }
}
