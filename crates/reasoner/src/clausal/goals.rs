//! Judges the goals of all queries, each by the cheapest means that is exact.
//!
//! Most goals have small patches, whose shapes repeat. Where those of a query do not, the hidden variables that merely
//! pass something on are eliminated for all goals at once. Only a goal that is too large even then gets a horizon.

use fixedbitset::FixedBitSet;
use itertools::Itertools;

use super::Budget;
use super::clauses::Clauses;
use super::consistency::Autarky;
use super::elimination::thinned;
use super::patches::{Patches, Variables, Verdict};
use super::shapes::Shapes;
use crate::circuit::{Circuit, Constraint};
use crate::sat::{Literal, Variable};
use owlingo_base::error::{Cancel, Result};

/// A count is written as clauses, so that its variables can be eliminated, if that takes no more than these.
const MOST_COMBINATIONS: usize = 10;

pub(super) struct Judge<'a> {
    pub clauses: &'a Clauses,
    pub autarky: &'a Autarky,
    pub variables: &'a Variables,
    pub budget: Budget,
    pub cancel: &'a Cancel,
}

impl Judge<'_> {
    /// A verdict for each denial of each query.
    pub fn verdicts(
        &self,
        queries: &[&[Literal]],
        shapes: &mut Shapes,
        circuit: &mut Circuit,
    ) -> Result<Vec<Vec<Verdict>>> {
        if queries.is_empty() {
            return Ok(Vec::new());
        }
        let mut patches = Patches::new(self.clauses, self.autarky, shapes, self.variables, self.budget);
        let exact: Vec<_> = queries.iter().map(|own| patches.judge_exactly(own, circuit, self.cancel)).try_collect()?;
        if exact.iter().all(Option::is_some) {
            return Ok(exact.into_iter().flatten().collect());
        }

        let mut kept = self.variables.fed.clone();
        let left = queries.iter().zip(&exact).filter(|(_, verdicts)| verdicts.is_none());
        kept.extend(left.flat_map(|(denials, _)| *denials).map(|denial| denial.variable().index()));
        let variables = self.clauses.variables();
        let units = self.clauses.units((0..variables).map(Variable::new));
        let all = self.clauses.constraints.iter().flat_map(|own| spelt_out(own, &kept)).chain(units).collect();
        let clauses = Clauses::new(thinned(all, kept, variables, circuit), variables, circuit);
        let autarky = Autarky::new(&clauses);
        let mut patches = Patches::new(&clauses, &autarky, shapes, self.variables, self.budget);
        let judge = |(denials, exact): (&&[Literal], Option<_>)| {
            exact.map_or_else(|| patches.judge(denials, circuit, self.cancel), Ok)
        };
        queries.iter().zip(exact).map(judge).collect()
    }
}

/// A small count as one clause for each way to break it.
fn spelt_out(constraint: &Constraint, kept: &FixedBitSet) -> Vec<Constraint> {
    if constraint.counted.iter().all(|literal| kept[literal.variable().index()]) {
        return vec![constraint.clone()];
    }
    let ways = || constraint.counted.iter().copied().combinations(constraint.breaking_count());
    if ways().nth(MOST_COMBINATIONS).is_some() {
        return vec![constraint.clone()];
    }
    let clause = |some: Vec<Literal>| Constraint::clause(constraint.plain.iter().copied().chain(some));
    ways().filter_map(|some| clause(some).guarded(constraint.guard).mapped(|literal| literal)).collect()
}
