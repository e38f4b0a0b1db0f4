//! Guesses that get a node blocked before it is expanded.
//!
//! Blocking wants equal labels, but a leaf has fewer than an expanded node, to which facts and lemmas have
//! come back from its successors, and may have made other choices. So the leaf takes that node's labels as
//! decisions. Like any decisions, they are undone by a conflict, so they cannot change an answer.

use rustc_hash::FxHashMap;

use super::Engine;
use super::graph::{Fact, Kind, NodeId};
use crate::sat::Literal;
use crate::tableau::index::{DemandId, Label, Link};

/// How often one node may imitate. Conflicts could otherwise undo the same guess for ever.
const ATTEMPTS: u8 = 8;
/// How many exemplars are kept for each demand.
const EXEMPLARS: usize = 32;

#[derive(Clone, Debug, Default)]
pub(super) struct Precedents {
    /// The first node that has had both these labels and successors.
    by_labels: FxHashMap<u128, NodeId>,
    /// Nodes with successors that were made for the demand, and were open when last seen.
    by_demand: FxHashMap<DemandId, Vec<NodeId>>,
}

impl Engine {
    pub(super) fn set_precedent(&mut self, id: NodeId) {
        let node = &self.graph[id];
        let Some(demand) = node.origin.filter(|_| !node.children.is_empty()) else { return };
        self.precedents.by_labels.entry(node.print.labels).or_insert(id);
        let exemplars = self.precedents.by_demand.entry(demand).or_default();
        if node.print.signature().is_some() && !exemplars.contains(&id) {
            exemplars.retain(|&exemplar| self.graph[exemplar].print.signature().is_some());
            exemplars.extend((exemplars.len() < EXEMPLARS).then_some(id));
        }
    }

    /// Returns whether the node's labels have changed.
    pub(super) fn imitate(&mut self, id: NodeId) -> bool {
        let node = &self.graph[id];
        let Kind::Child(parent) = node.kind else { return false };
        if node.imitations == ATTEMPTS {
            return false;
        }
        let Some(model) = self.fitting_exemplar(id, parent).or_else(|| self.former_twin(id, parent)) else {
            return false;
        };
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

    /// A node that once had these labels. Its present ones may well say something new of the parent.
    fn former_twin(&mut self, id: NodeId, parent: NodeId) -> Option<NodeId> {
        // Guesses would reach a root, and hide which of its labels are certain.
        self.graph[parent].kind.parent()?;
        let labels = self.graph[id].print.labels;
        let twin = *self.precedents.by_labels.get(&labels)?;
        if self.graph[twin].is_idle() {
            self.precedents.by_labels.remove(&labels);
            return None;
        }
        (self.graph[twin].print.labels != labels).then_some(twin)
    }

    /// An open node that could take this one's place without any change to the parent.
    fn fitting_exemplar(&self, id: NodeId, parent: NodeId) -> Option<NodeId> {
        let node = &self.graph[id];
        node.print.signature()?;
        let exemplars = self.precedents.by_demand.get(&node.origin?)?;
        let is_chosen = |literal: Literal| {
            self.solver.decision_behind(literal).is_some_and(
                |decision| matches!(self.graph.facts[decision.index()].fact, Fact::Label(owner, _) if owner == id),
            )
        };
        let forced: Vec<Label> =
            self.true_labels(id).filter(|&(_, literal)| !is_chosen(literal)).map(|(label, _)| label).collect();
        let is_up = |&(to, edge): &(NodeId, Literal)| to == parent && self.solver.is_true(edge);
        let uplinks: Vec<Link> =
            node.edges.iter().filter(|(_, neighbours)| neighbours.iter().any(is_up)).map(|(link, _)| *link).collect();
        let is_harmless = |label: Label| match self.graph.find(Fact::Label(id, label)) {
            Some(literal) if self.solver.is_true(literal) => true,
            Some(literal) if self.solver.is_true(!literal) && !is_chosen(literal) => false,
            Some(_) | None => {
                let rules = self.index.rules_of(label);
                let mut upwards = rules.universals.iter().filter(|(link, _)| uplinks.contains(link));
                self.as_mark(label).is_none()
                    && upwards.all(|&(_, sup)| self.true_label(parent, sup).is_some())
                    && !rules.counted_along.iter().any(|link| uplinks.contains(&link.inverse()))
            }
        };
        exemplars.iter().copied().find(|&exemplar| {
            exemplar != id
                && forced.iter().all(|&label| self.true_label(exemplar, label).is_some())
                && self.graph[exemplar].print.signature() == Some(self.signature_under(exemplar, id, parent))
                && self.true_labels(exemplar).all(|(label, _)| is_harmless(label))
        })
    }

    pub(super) fn true_labels(&self, node: NodeId) -> impl Iterator<Item = (Label, Literal)> {
        self.graph[node].labels.iter().copied().filter(|&(_, literal)| self.solver.is_true(literal))
    }
}
