//! The leaves of a circuit: goals that its gates do not decide.

use std::sync::Arc;

use super::Node;
use crate::Tableau;
use crate::clausal::Cases;
use crate::question::{AssumptionId, Goal};
use crate::sat::Literal;

/// Either all its goals have a [`Shortcut`], or none has.
#[derive(Clone, Debug)]
pub struct Oracle {
    /// With exactly the certain assumptions active.
    pub tableau: Tableau,
    /// Sets of assumptions that are not certain.
    pub scopes: Arc<[Vec<AssumptionId>]>,
    pub goals: Vec<OracleGoal>,
    pub locality: Option<Locality>,
}

#[derive(Clone, Debug)]
pub struct OracleGoal {
    pub node: Node,
    pub goal: Goal,
    /// The scope that has all assumptions that can matter to it.
    pub scope: usize,
    pub shortcut: Option<Shortcut>,
}

/// What the gates know of a goal.
#[derive(Clone, Copy, Debug)]
pub struct Shortcut {
    /// Where this is true, the goal is entailed.
    pub lower: Node,
    /// Unless this is true, the oracle is not asked, and the goal's node equals `otherwise`.
    pub doubt: Node,
    pub otherwise: Node,
    /// The part of the doubt that takes the tableau. For the rest, the ground constraints are complete.
    pub gap: Node,
    /// The goal is entailed where those constraints have no model with this literal.
    pub denial: Option<Literal>,
}

/// What gives the goals with shortcuts reasons that stay near them.
#[derive(Clone, Debug)]
pub struct Locality {
    /// Such reasons hold only while this node is false.
    pub clash: Node,
    pub cases: Arc<Cases>,
    /// The nodes that the guards of `cases` stand for.
    pub guards: Vec<Node>,
}

impl Oracle {
    /// The same oracle for some of its goals, by index, and without shortcuts.
    pub fn restricted(&self, keep: impl Fn(usize) -> bool) -> Self {
        let goals = self.goals.iter().enumerate().filter(|&(index, _)| keep(index));
        let goals = goals.map(|(_, goal)| OracleGoal { shortcut: None, ..goal.clone() }).collect();
        Self { tableau: self.tableau.clone(), scopes: self.scopes.clone(), goals, locality: None }
    }

    /// The nodes that it reads.
    pub(super) fn anchors(&mut self) -> impl Iterator<Item = &mut Node> {
        let shortcuts = self.goals.iter_mut().filter_map(|goal| goal.shortcut.as_mut());
        let own = shortcuts.flat_map(|own| [&mut own.lower, &mut own.doubt, &mut own.otherwise, &mut own.gap]);
        own.chain(self.locality.iter_mut().flat_map(|local| local.guards.iter_mut().chain([&mut local.clash])))
    }
}
