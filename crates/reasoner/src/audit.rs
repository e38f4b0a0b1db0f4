//! Checks a circuit against a fresh tableau. Debug builds do so for every small one, and the tests for many more inputs.

use fixedbitset::FixedBitSet;
use itertools::Itertools;

use super::circuit::{Circuit, Constraint, Node};
use super::question::{AssumptionId, Goal, QueryId, Tuple};
use super::setting::Setting;
use owlingo_base::error::Result;

/// A compiled input list.
pub(super) struct Audit<'a> {
    pub setting: &'a Setting,
    pub circuit: &'a Circuit,
    pub clash: Node,
    pub goals: &'a [(QueryId, Tuple)],
    pub nodes: &'a [Node],
}

impl Audit<'_> {
    /// Whether a few checks take no time to speak of.
    pub fn is_cheap(&self) -> bool {
        let queries = self.goals.iter().map(|(query, _)| *query).unique().collect_vec();
        self.setting.assumptions.len().max(self.goals.len()).max(self.setting.theory.world.individuals) <= 32
            && !self.setting.repays_clauses(&queries)
    }

    /// What the circuit gets wrong under some assumptions, if anything.
    pub fn fault(&self, holds: &dyn Fn(AssumptionId) -> bool) -> Result<Option<String>> {
        let queries = self.goals.iter().map(|(query, _)| *query).unique().collect_vec();
        let mut tableau = self.setting.tableau(&queries)?;
        self.setting.tell(&mut tableau, &mut 0);
        tableau.keep_only(holds);
        let nodes = self.true_nodes(holds)?;
        let clashes = tableau.clash()?.is_some();
        let required = self.circuit.requirements().iter().filter(|requirement| nodes[requirement.guard.index()]);
        if clashes != (nodes[self.clash.index()] || !Constraint::are_satisfiable(required, &self.setting.cancel)?) {
            return Ok(Some(format!("the tableau says that a clash is {clashes}")));
        }
        for ((query, tuple), node) in self.goals.iter().zip(self.nodes).filter(|_| !clashes) {
            let is_entailed = tableau.entails(&Goal::Holds(*query, tuple.clone()))?.is_some();
            if is_entailed != nodes[node.index()] {
                return Ok(Some(format!("the tableau says that {query:?} is {is_entailed} of {tuple:?}")));
            }
        }
        Ok(None)
    }

    /// With each oracle asked just where the search would.
    pub fn true_nodes(&self, holds: &dyn Fn(AssumptionId) -> bool) -> Result<FixedBitSet> {
        let unguessed = self.circuit.evaluate(holds, &[]);
        let mut guesses = Vec::new();
        for oracle in self.circuit.oracles() {
            let mut tableau = oracle.tableau.clone();
            let assumptions = (0..self.setting.assumptions.len()).map(AssumptionId::new);
            assumptions.filter(|&assumption| holds(assumption)).for_each(|assumption| tableau.assume(assumption));
            for goal in &oracle.goals {
                let is_true = match goal.shortcut {
                    Some(shortcut) if !unguessed[shortcut.doubt.index()] => unguessed[shortcut.otherwise.index()],
                    _ => tableau.entails(&goal.goal)?.is_some(),
                };
                guesses.extend(is_true.then_some(goal.node));
            }
        }
        Ok(self.circuit.evaluate(holds, &guesses))
    }
}
