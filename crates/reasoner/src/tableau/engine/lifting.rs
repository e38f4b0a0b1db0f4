//! Lemmas that hold of every element: unsatisfiability caching.
//!
//! A conflict below a node often comes down to some of its labels. If the proof uses none of the clauses that
//! make the node a successor of its parent, any term can take the node's place in it. Those clauses have the
//! node's depth as their scope, so the proof is general where its scope is greater.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::Engine;
use super::graph::{Fact, Kind, NodeId};
use crate::sat::{ClauseId, Literal};
use crate::tableau::index::Label;

/// How far above a conflict a lemma is sought.
const ANCESTORS: usize = 3;
/// How many lemmas one label may set off; the oldest gives way.
const PER_LABEL: usize = 64;

/// A sorted clause over the labels of one node: each label with its sign, a negative one first.
type Lemma = Arc<[(bool, Label)]>;

#[derive(Clone, Debug, Default)]
pub(super) struct Lemmas(FxHashMap<Label, Vec<Lemma>>);

impl Engine {
    pub(super) fn lift(&mut self, conflict: ClauseId) {
        let nodes = self.solver.literals(conflict).iter().flat_map(|literal| self.fact(*literal).nodes());
        let Some(mut node) = nodes.max_by_key(|&node| self.graph[node].depth) else { return };
        for _ in 0..=ANCESTORS {
            let Some(parent) = self.graph[node].kind.parent() else { return };
            if matches!(self.graph[node].kind, Kind::Child(_)) && self.lift_to(conflict, node) {
                return;
            }
            node = parent;
        }
    }

    fn lift_to(&mut self, conflict: ClauseId, node: NodeId) -> bool {
        let (facts, atoms) = (&self.graph.facts, self.index.theory.atoms());
        let own = |literal: Literal| match facts[literal.variable().index()].fact {
            Fact::Label(owner, label) if owner == node && label.index() < atoms => Some((literal.is_positive(), label)),
            _ => None,
        };
        let cut = self.solver.cut(conflict, self.graph[node].depth, |literal| own(literal).is_some());
        let mut lemma: Vec<_> = cut.into_iter().flatten().filter_map(own).collect();
        lemma.sort_unstable_by_key(|&(is_positive, label)| (is_positive, std::cmp::Reverse(label)));
        let Some(&(false, first)) = lemma.first() else { return false };
        let lemmas = self.lemmas.0.entry(first).or_default();
        if !lemmas.iter().any(|known| **known == *lemma) {
            if lemmas.len() == PER_LABEL {
                lemmas.remove(0);
            }
            lemmas.push(lemma.into());
        }
        true
    }

    /// Grounds a lemma that forces a change to the node's labels, if there is one.
    pub(super) fn apply_lemma(&mut self, node: NodeId) -> bool {
        let forces = |lemma: &&Lemma| {
            let mut free = 0;
            for &(is_positive, label) in lemma.iter() {
                match self.graph.find(Fact::Label(node, label)).and_then(|literal| self.solver.value(literal)) {
                    Some(value) if value != is_positive => {}
                    None if is_positive => free += 1,
                    Some(_) | None => return false,
                }
            }
            free <= 1
        };
        let candidates = self.true_labels(node).filter_map(|(label, _)| self.lemmas.0.get(&label));
        let Some(lemma) = candidates.flatten().find(forces).cloned() else { return false };
        let mut clause = Vec::new();
        for &(is_positive, label) in lemma.iter() {
            let literal = self.label(node, label);
            clause.push(if is_positive { literal } else { !literal });
        }
        self.solver.add_lemma(clause, self.graph[node].depth.deeper());
        true
    }

    fn fact(&self, literal: Literal) -> Fact {
        self.graph.facts[literal.variable().index()].fact
    }
}

impl Fact {
    fn nodes(self) -> impl Iterator<Item = NodeId> {
        match self {
            Self::Label(node, _) | Self::Tag(node, ..) => [Some(node), None],
            Self::Edge(_, one, other) | Self::Same(one, other) => [Some(one), Some(other)],
            Self::Switch(_) => [None, None],
        }
        .into_iter()
        .flatten()
    }
}
