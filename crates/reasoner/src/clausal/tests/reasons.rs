//! The local reasons of the search: each verdict is right where it is found, and wherever else its grounds hold.

use fixedbitset::FixedBitSet;

use crate::audit::Audit;
use crate::circuit::{Circuit, Constraint, Node, Oracle, OracleGoal, Patcher};
use crate::question::{AssumptionId, Goal};
use owlingo_base::error::Cancel;

struct Reason {
    is_entailed: bool,
    is_patch: bool,
    /// Nodes with their values.
    grounds: Vec<(Node, bool)>,
}

pub(super) struct Reasons<'a> {
    /// The oracle with shortcuts.
    oracle: Option<(&'a Oracle, Patcher)>,
    /// Each with the position of its goal.
    found: Vec<(usize, Reason)>,
    pub reused_patches: usize,
    pub reused_borders: usize,
}

impl<'a> Reasons<'a> {
    pub fn new(circuit: &'a Circuit) -> Self {
        let oracle = circuit.oracles().iter().find_map(|oracle| {
            Some((&**oracle, Patcher::new(oracle.locality.as_ref()?.cases.clone(), &Cancel::default())))
        });
        Self { oracle, found: Vec::new(), reused_patches: 0, reused_borders: 0 }
    }

    /// Adds the reasons under some inputs, and checks all so far that apply to them.
    pub fn fault(&mut self, audit: &Audit<'_>, holds: &dyn Fn(AssumptionId) -> bool) -> Option<String> {
        let (oracle, patcher) = self.oracle.as_mut()?;
        let nodes = audit.true_nodes(holds).unwrap();
        let required = audit.circuit.requirements().iter().filter(|own| nodes[own.guard.index()]);
        if nodes[audit.clash.index()] || !Constraint::are_satisfiable(required, &Cancel::default()).unwrap() {
            return None;
        }
        let mut tableau = oracle.tableau.clone();
        for assumption in (0..audit.setting.assumptions.len()).map(AssumptionId::new).filter(|&own| holds(own)) {
            tableau.assume(assumption);
        }
        let earlier = self.found.len();
        patcher.set_guards(|guard| nodes[oracle.locality.as_ref().unwrap().guards[guard].index()]);
        for (position, goal) in oracle.goals.iter().enumerate() {
            self.found.extend(patch(oracle, goal, patcher, &nodes).map(|reason| (position, reason)));
            if let Goal::Holds(_, tuple) = &goal.goal
                && tableau.entails(&goal.goal).unwrap().is_none()
            {
                let grounds = tableau.border(tuple).unwrap().into_iter().map(|own| (Node::input(own), false)).collect();
                self.found.push((position, Reason { is_entailed: false, is_patch: false, grounds }));
            }
        }
        for (age, (position, reason)) in self.found.iter().enumerate() {
            let goal = &oracle.goals[*position].goal;
            if reason.grounds.iter().any(|&(node, value)| nodes[node.index()] != value) {
                continue;
            }
            if tableau.entails(goal).unwrap().is_some() != reason.is_entailed {
                return Some(format!("{goal:?} is not {} on {:?}", reason.is_entailed, reason.grounds));
            }
            if age < earlier && !reason.is_entailed {
                *(if reason.is_patch { &mut self.reused_patches } else { &mut self.reused_borders }) += 1;
            }
        }
        None
    }
}

fn patch(oracle: &Oracle, goal: &OracleGoal, patcher: &mut Patcher, nodes: &FixedBitSet) -> Option<Reason> {
    let (shortcut, guards) = (goal.shortcut?, &oracle.locality.as_ref()?.guards);
    let judgement = patcher.judge(shortcut.denial.filter(|_| !nodes[shortcut.gap.index()])?).unwrap();
    let mut grounds: Vec<_> = judgement.true_guards.iter().map(|&guard| (guards[guard], true)).collect();
    grounds.extend(judgement.false_guards.iter().map(|&guard| (guards[guard], false)));
    grounds.extend((!judgement.is_entailed).then_some((shortcut.gap, false)));
    Some(Reason { is_entailed: judgement.is_entailed, is_patch: true, grounds })
}
