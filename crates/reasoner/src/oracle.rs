//! Makes goals of the tableau part of a circuit: as gates where they have few supports, and else as leaves.

use std::sync::Arc;

use itertools::Itertools;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::Tableau;
use super::circuit::{Circuit, Locality, Node, Oracle, OracleGoal, Shortcut};
use super::question::{AssumptionId, Goal};
use super::setting::Tuning;
use owlingo_base::error::Result;

const MAX_SUPPORTS: usize = 64;
/// After this many goals in a row with too many supports, others of their kind are not tried.
const MAX_FAILURES: usize = 8;

type Support = SmallVec<[AssumptionId; 4]>;

/// A node for each goal: a constant if no uncertain assumption matters to it. Leaves only the certain ones active.
/// Goals with shortcuts need `locality`.
pub(super) fn attach(
    circuit: &mut Circuit,
    tableau: &mut Tableau,
    goals: Vec<(Goal, Option<Shortcut>)>,
    locality: Option<Locality>,
    is_certain: &dyn Fn(AssumptionId) -> bool,
    tuning: &Tuning,
) -> Result<Vec<Node>> {
    let is_always_asked = |shortcut: &Shortcut| shortcut.gap == Node::TRUE;
    let may_clash =
        goals.iter().any(|(_, own)| own.as_ref().is_some_and(is_always_asked)) && tableau.clash()?.is_some();
    tableau.keep_only(is_certain);
    let (mut scopes, mut scope_by_focus) = (Vec::<Vec<_>>::new(), FxHashMap::default());
    let (mut open, mut node_by_goal, mut nodes) = (Vec::new(), FxHashMap::default(), Vec::new());
    for (goal, shortcut) in goals {
        if !node_by_goal.contains_key(&goal) {
            let scope = *scope_by_focus.entry(tableau.focus(&goal)).or_insert_with(|| {
                scopes.push(tableau.scope(&goal).into_iter().filter(|&assumption| !is_certain(assumption)).collect());
                scopes.len() - 1
            });
            // Obstacles name every clash that is possible in the island. Where those are few, they serve best.
            let has_short_obstacles = !may_clash || scopes[scope].len() < tuning.large_scope;
            let shortcut = shortcut.filter(|own| !(is_always_asked(own) && has_short_obstacles));
            let may_wait = shortcut.is_some() && !scopes[scope].is_empty();
            let node = if !may_wait && tableau.entails(&goal)?.is_some() {
                Node::TRUE
            } else if scopes[scope].is_empty() {
                Node::FALSE
            } else {
                let node = circuit.node();
                open.push(OracleGoal { node, goal: goal.clone(), scope, shortcut });
                node
            };
            node_by_goal.insert(goal.clone(), node);
        }
        nodes.push(node_by_goal[&goal]);
    }
    let (doubted, open): (Vec<_>, Vec<_>) = open.into_iter().partition(|goal| goal.shortcut.is_some());
    let open = if open.len() < tuning.many_goals { open } else { wire_simple_goals(circuit, tableau, open)? };
    let scopes = Arc::<[_]>::from(scopes);
    for (goals, locality) in [(open, None), (doubted, locality)].into_iter().filter(|(goals, _)| !goals.is_empty()) {
        circuit.add_oracle(Oracle { tableau: tableau.clone(), scopes: scopes.clone(), goals, locality });
    }
    Ok(nodes)
}

/// Gives the goals that are left.
fn wire_simple_goals(circuit: &mut Circuit, tableau: &mut Tableau, goals: Vec<OracleGoal>) -> Result<Vec<OracleGoal>> {
    let (mut left, mut failures) = (Vec::new(), FxHashMap::default());
    for goal in goals {
        let query = if let Goal::Holds(query, _) = goal.goal { Some(query) } else { None };
        let failures = failures.entry(query).or_insert(0);
        match (*failures < MAX_FAILURES).then(|| supports(tableau, &goal.goal)).transpose()?.flatten() {
            Some(supports) => {
                supports
                    .into_iter()
                    .for_each(|support| circuit.add_rule(goal.node, support.into_iter().map(Node::input)));
                *failures = 0;
            }
            None => {
                left.push(goal);
                *failures += 1;
            }
        }
    }
    Ok(left)
}

/// All minimal sets of inactive assumptions that entail the goal, unless they are too many.
///
/// Each support meets each set of obstacles. So the minimal sets that meet all obstacles found so far are tried:
/// one that entails the goal is a support, and one that does not gives new obstacles.
fn supports(tableau: &mut Tableau, goal: &Goal) -> Result<Option<Vec<Support>>> {
    let (mut untried, mut found) = (vec![Support::new()], Vec::new());
    for _ in 0..2 * MAX_SUPPORTS {
        let Some(candidate) = untried.last() else { return Ok(Some(found)) };
        candidate.iter().for_each(|&assumption| tableau.assume(assumption));
        let obstacles = tableau.entails(goal)?.is_none().then(|| tableau.obstacles(goal)).transpose()?;
        candidate.iter().for_each(|&assumption| tableau.retract(assumption));
        let Some(obstacles) = obstacles else {
            found.extend(untried.pop());
            continue;
        };
        let missing: Vec<_>;
        (untried, missing) = untried.into_iter().partition(|set| set.iter().any(|member| obstacles.contains(member)));
        for (mut set, &obstacle) in missing.into_iter().cartesian_product(&obstacles) {
            set.push(obstacle);
            if untried.iter().chain(&found).all(|other| !other.iter().all(|member| set.contains(member))) {
                untried.push(set);
            }
            if untried.len() + found.len() > MAX_SUPPORTS {
                return Ok(None);
            }
        }
    }
    Ok(None)
}
