//! Makes goals of the tableau leaves of a circuit.

use rustc_hash::FxHashMap;

use super::Tableau;
use super::circuit::{Circuit, Node, Oracle, OracleGoal};
use super::question::{AssumptionId, Goal};
use crate::error::Result;

/// A node for each goal: a constant if no uncertain assumption matters to it. Only the certain ones must be active.
pub(super) fn attach(
    circuit: &mut Circuit,
    tableau: &mut Tableau,
    goals: impl Iterator<Item = Goal>,
    is_certain: &dyn Fn(AssumptionId) -> bool,
) -> Result<Vec<Node>> {
    let (mut scopes, mut scope_by_focus) = (Vec::<Vec<_>>::new(), FxHashMap::default());
    let (mut open, mut node_by_goal, mut nodes) = (Vec::new(), FxHashMap::default(), Vec::new());
    for goal in goals {
        if !node_by_goal.contains_key(&goal) {
            let scope = *scope_by_focus.entry(tableau.focus(&goal)).or_insert_with(|| {
                scopes.push(tableau.scope(&goal).into_iter().filter(|&assumption| !is_certain(assumption)).collect());
                scopes.len() - 1
            });
            let node = if tableau.entails(&goal)?.is_some() {
                Node::TRUE
            } else if scopes[scope].is_empty() {
                Node::FALSE
            } else {
                let node = circuit.node();
                open.push(OracleGoal { node, goal: goal.clone(), scope });
                node
            };
            node_by_goal.insert(goal.clone(), node);
        }
        nodes.push(node_by_goal[&goal]);
    }
    circuit.add_oracle(Oracle { tableau: tableau.clone(), scopes: scopes.into(), goals: open });
    Ok(nodes)
}
