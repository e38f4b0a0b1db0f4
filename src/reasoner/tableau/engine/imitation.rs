//! Guesses that get a leaf blocked before it is expanded.
//!
//! A node's labels go on changing after it gets successors, as facts and lemmas come back from them. A new
//! leaf with its old labels is then not blocked, and would grow the same subtree to reach the same state. So
//! the leaf takes the node's present labels as decisions. Like any decisions, they are undone by a conflict.

use rustc_hash::FxHashMap;

use super::Engine;
use super::graph::{Kind, NodeId};

/// How often one node may imitate. Conflicts could otherwise undo the same guess for ever.
const ATTEMPTS: u8 = 8;

/// For a fingerprint of labels, the first node that has had those together with successors.
#[derive(Clone, Debug, Default)]
pub(super) struct Precedents(FxHashMap<u128, NodeId>);

impl Engine {
    pub(super) fn set_precedent(&mut self, node: NodeId) {
        if matches!(self.graph[node].kind, Kind::Child(_)) && !self.graph[node].children.is_empty() {
            self.precedents.0.entry(self.graph[node].print.labels).or_insert(node);
        }
    }

    /// Returns whether the node's labels have changed.
    pub(super) fn imitate(&mut self, id: NodeId) -> bool {
        let node = &self.graph[id];
        // Guesses next to a root would often reach it, and hide which of its labels are certain.
        let is_deep = node.kind.parent().is_some_and(|parent| self.graph[parent].kind.parent().is_some());
        if !is_deep || node.imitations == ATTEMPTS {
            return false;
        }
        let Some(&model) = self.precedents.0.get(&node.print.labels) else { return false };
        if self.graph[model].print.is_hidden() {
            self.precedents.0.remove(&node.print.labels);
            return false;
        }
        if self.graph[model].print.labels == node.print.labels {
            return false;
        }
        self.graph[id].imitations += 1;
        let mut has_changed = false;
        for position in 0..self.graph[id].labels.len() {
            let (label, literal) = self.graph[id].labels[position];
            if self.true_label(model, label).is_none() {
                has_changed |= self.solver.undecide(literal);
            }
        }
        for position in 0..self.graph[model].labels.len() {
            let (label, literal) = self.graph[model].labels[position];
            if self.solver.is_true(literal) {
                let own = self.label(id, label);
                has_changed |= self.solver.guess(own);
            }
        }
        has_changed
    }
}
