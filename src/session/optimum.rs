//! Optimisation by three strategies in turn, since none serves all problems.
//!
//! Branch and bound finds good answer sets early, but can creep, and never prove a sum of many small minima. The search
//! by unsatisfiable cores proves those at once, but may find nothing until it ends, and drowns in small cores where it
//! maximises over rivals. Taking the heaviest weights first avoids both, at the price of a search for each weight.
//!
//! Each strategy gets a budget that grows. Budgets count conflicts and models, not time, so that a run can be repeated.

use std::ops::ControlFlow;

use itertools::Itertools;

use crate::report::Statistics;
use owlingo_base::error::Result;
use owlingo_clingo::{Control, Literal, Model, Outcome};

const MODE: &str = "solve.opt_mode";
const MODELS: &str = "solve.models";
const ENUMERATION: &str = "solve.enum_mode";
pub(super) const LIMIT: &str = "solve.solve_limit";
const STRATEGY: &str = "solver.opt_strategy";

const BOUNDS: &str = "bb,lin";
const CORES: &str = "usc,oll,disjoint";
const HEAVIEST_FIRST: &str = "usc,oll,stratify";

/// In the order of their turns, each with how many conflicts of its budget a model counts for.
const STRATEGIES: [(&str, u64); 3] = [(BOUNDS, 50), (CORES, 0), (HEAVIEST_FIRST, 4)];

const FIRST_BUDGET: u64 = 2000;
const GROWTH: u64 = 4;
/// Clingo's limit has 32 bits, and takes this for none.
pub(super) const UNLIMITED: u64 = u32::MAX as u64;

type OnModel<'a> = dyn FnMut(&Model<'_>) -> ControlFlow<()> + Send + 'a;

/// As [`Control::search`]. Where that would optimise to the end, and `may_alternate`, the strategies take turns.
pub(super) fn search(
    control: &mut Control,
    assumed: &[Literal],
    may_alternate: bool,
    statistics: &mut Statistics,
    mut on_model: impl FnMut(&Model<'_>) -> ControlFlow<()> + Send,
) -> Result<Outcome> {
    let mut run = Run { assumed, statistics, best: None };
    let wants_all = matches!(control.option(MODELS).as_str(), "-1" | "0");
    match control.option(MODE).as_str() {
        _ if !may_alternate || !control.has_costs() => run.plain(control, &mut on_model),
        "opt" if wants_all => run.alternate(control, &mut on_model).map(|(outcome, _)| outcome),
        "optN" => {
            let first = [(MODELS, "0"), (ENUMERATION, "auto")];
            let (outcome, strategy) = control.with_options(&first, |control| run.alternate(control, &mut on_model))?;
            if !outcome.exhausted || run.best.is_none() {
                return Ok(outcome);
            }
            let mut optimal =
                |model: &Model<'_>| if model.is_proven_optimal() { on_model(model) } else { ControlFlow::Continue(()) };
            let mode = run.mode("optN", strategy);
            control.with_options(&[(STRATEGY, strategy), (MODE, &mode)], |control| run.plain(control, &mut optimal))
        }
        _ => run.plain(control, &mut on_model),
    }
}

/// Adds the figures of the last search.
pub(super) fn count_effort(control: &Control, statistics: &mut Statistics) {
    let count = |name: &str| control.statistic(&format!("solving.solvers.{name}")).unwrap_or_default() as u64;
    statistics.choices += count("choices");
    statistics.conflicts += count("conflicts");
}

struct Run<'a> {
    assumed: &'a [Literal],
    statistics: &'a mut Statistics,
    best: Option<Vec<i64>>,
}

impl Run<'_> {
    fn plain(&mut self, control: &mut Control, on_model: &mut OnModel<'_>) -> Result<Outcome> {
        let outcome = control.search(self.assumed, on_model);
        count_effort(control, self.statistics);
        outcome
    }

    /// Gives ever better models. Also tells which strategy had the last turn.
    fn alternate(&mut self, control: &mut Control, on_model: &mut OnModel<'_>) -> Result<(Outcome, &'static str)> {
        let mut budget = FIRST_BUDGET;
        loop {
            for (strategy, price) in STRATEGIES {
                let most_models = budget.checked_div(price).unwrap_or(u64::MAX);
                if let Some(outcome) = self.turn(control, strategy, budget, most_models, on_model)? {
                    return Ok((outcome, strategy));
                }
                control.prepay_quotas()?;
            }
            budget = (budget * GROWTH).min(UNLIMITED);
        }
    }

    /// `None` if the budget ran out.
    fn turn(
        &mut self,
        control: &mut Control,
        strategy: &str,
        most_conflicts: u64,
        most_models: u64,
        on_model: &mut OnModel<'_>,
    ) -> Result<Option<Outcome>> {
        let (mode, limit) = (self.mode("opt", strategy), most_conflicts.to_string());
        let (mut best, mut models, mut was_stopped) = (self.best.take(), 0, false);
        let mut improving = |model: &Model<'_>| {
            let costs = model.costs();
            if best.as_ref().is_none_or(|best| costs < *best) {
                best = Some(costs);
                was_stopped = on_model(model).is_break();
            }
            models += 1;
            if was_stopped || models >= most_models { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        };
        let options = [(STRATEGY, strategy), (MODE, &mode), (LIMIT, &limit)];
        let outcome = control.with_options(&options, |control| self.plain(control, &mut improving))?;
        self.best = best;
        Ok((outcome.exhausted || outcome.interrupted || was_stopped).then_some(outcome))
    }

    /// Branch and bound goes on from the best costs so far. Cores come from below, and have no use for them.
    fn mode(&self, name: &str, strategy: &str) -> String {
        match self.best.as_ref().filter(|_| strategy == BOUNDS) {
            Some(best) => format!("{name},{}", best.iter().format(",")),
            None => name.to_owned(),
        }
    }
}
