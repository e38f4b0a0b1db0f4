//! Whether the unknown values of a node can be chosen.
//!
//! A value with more candidates than constraints can be chosen last, so only small sets are ever listed.
//! Rules and keys see constants alone: a value that they read either has so many candidates that it can be
//! a new one, or is merged into each candidate in turn.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::Engine;
use super::graph::{Kind, Mark, NodeId, edge_fact};
use crate::normal::Calculator;
use crate::sat::Literal;
use crate::tableau::index::{Index, Label, Link, too_complex};
use owlingo_base::error::Result;
use owlingo_ontology::datatype::{Value, ValueSet, assignable};

#[derive(Clone, Debug, Default)]
pub(super) struct Memory {
    intersections: FxHashMap<Vec<Label>, ValueSet>,
    /// Owners of a value that a rule reads, by its number of candidates: too few once the graph has grown.
    roomy: BinaryHeap<Reverse<(u64, NodeId)>>,
    pub calculator: Calculator,
}

/// A value of a node, with its candidates and the facts that leave it those.
struct Slot {
    node: NodeId,
    candidates: ValueSet,
    because: Vec<Literal>,
}

impl Engine {
    pub(super) fn schedule_data(&mut self, node: NodeId) {
        if let Kind::Datum(owner) = self.graph[node].kind {
            self.agendas.data.push(owner);
        }
    }

    /// Grounds a clause against values that cannot be chosen as they stand, if there are any.
    pub(super) fn check_data(&mut self, index: &Index) -> Result<bool> {
        let taken = (self.graph.nodes.len() + index.known_values.as_ref().map_or(0, |known| known.len())) as u64;
        while let Some(&Reverse((_, owner))) = self.data.roomy.peek().filter(|Reverse((size, _))| *size <= taken) {
            self.data.roomy.pop();
            self.agendas.data.push(owner);
        }
        while let Some(owner) = self.agendas.data.pop() {
            let outcome = self.check_values(index, owner, taken);
            if !matches!(outcome, Ok(false)) {
                self.agendas.data.push(owner);
                return outcome;
            }
        }
        Ok(false)
    }

    /// The values that an unknown value of a node may be forced to take, once `barred` more are ruled out.
    pub(super) fn forced_candidates(&mut self, owner: NodeId, barred: usize) -> Result<Vec<Value>> {
        let constraints = self.values_of(owner).len() + barred;
        let slots = self.unknown_slots(owner)?;
        Ok(slots.into_iter().filter_map(|slot| slot.candidates.values(constraints)).flatten().collect())
    }

    fn check_values(&mut self, index: &Index, owner: NodeId, taken: u64) -> Result<bool> {
        let slots = self.unknown_slots(owner)?;
        if slots.is_empty() {
            return Ok(false);
        }
        let clash = match slots.iter().find(|slot| slot.candidates.is_empty()) {
            Some(slot) => Some(slot.because.clone()),
            None => self.crowding(owner, &slots)?,
        };
        if let Some(facts) = clash {
            self.add_owned(owner, facts.into_iter().map(|fact| !fact));
            return Ok(true);
        }
        for Slot { node, candidates, because } in slots {
            let is_read = self.graph[owner].kind.is_individual()
                && self.links_between(owner, node).iter().any(|(link, _)| !index.links[link.index()].rules.is_empty());
            if let Some(values) = is_read.then(|| candidates.values(taken as usize)).flatten() {
                let mut clause = because.into_iter().map(|fact| !fact).collect_vec();
                for value in values {
                    let constant = self.constant(&value);
                    clause.push(self.same(node, constant));
                }
                self.add_owned(node, clause);
                return Ok(true);
            } else if is_read && candidates.size() >> 33 == 0 {
                self.data.roomy.push(Reverse((candidates.size(), owner)));
            }
        }
        Ok(false)
    }

    /// The facts that demand more different values than there are, if some do.
    fn crowding(&self, owner: NodeId, slots: &[Slot]) -> Result<Option<Vec<Literal>>> {
        let values = self.values_of(owner);
        let tight = slots.iter().filter(|slot| slot.candidates.size() < values.len() as u64).collect_vec();
        if tight.is_empty() {
            return Ok(None);
        }
        let mut facts = tight.iter().flat_map(|slot| slot.because.iter().copied()).collect_vec();
        let (mut nodes, mut sets): (Vec<_>, Vec<_>) =
            tight.iter().map(|slot| (slot.node, slot.candidates.clone())).unzip();
        for (node, value) in values.into_iter().filter_map(|node| Some((node, self.graph.value(node)?))) {
            nodes.push(node);
            sets.push(ValueSet::single(value.clone()));
        }
        let links = nodes.iter().map(|&node| self.links_between(owner, node)).collect_vec();
        let mut different = Vec::new();
        for one in 0..tight.len() {
            self.cancel.poll()?;
            for other in one + 1..nodes.len() {
                if let Some(pair) =
                    self.apart(nodes[one], nodes[other]).or_else(|| self.disjoint(&links[one], &links[other]))
                {
                    different.push((one, other));
                    facts.extend(pair);
                }
            }
        }
        Ok((!assignable(&sets, &different, &self.cancel)?).then_some(facts))
    }

    /// Two edges that cannot lead to one value.
    fn disjoint(&self, one: &[(Link, Literal)], other: &[(Link, Literal)]) -> Option<[Literal; 2]> {
        let excludes = |one: Link, other: Link| self.index.links[one.index()].disjoint.contains(&other);
        let mut pairs = one.iter().cartesian_product(other);
        pairs
            .find(|(one, other)| excludes(one.0, other.0) || excludes(other.0, one.0))
            .map(|(one, other)| [one.1, other.1])
    }

    fn links_between(&self, owner: NodeId, value: NodeId) -> Vec<(Link, Literal)> {
        let links = self.graph[owner].edges.iter().map(|(link, _)| *link).filter(|&link| self.index.is_data(link));
        let edges = links.filter_map(|link| Some((link, self.graph.find(edge_fact(link, owner, value))?)));
        edges.filter(|&(_, edge)| self.solver.is_true(edge)).collect()
    }

    /// The active data nodes that a node has an edge to.
    fn values_of(&self, owner: NodeId) -> Vec<NodeId> {
        let links = self.graph[owner].edges.iter().map(|(link, _)| *link).filter(|&link| self.index.is_data(link));
        links.flat_map(|link| self.counted(owner, link, Label::TOP)).map(|counted| counted.node).unique().collect()
    }

    fn unknown_slots(&mut self, owner: NodeId) -> Result<Vec<Slot>> {
        let is_unknown = |node: &&NodeId| self.graph[**node].is_active && !self.graph[**node].kind.is_element();
        let unknown = self.graph[owner].children.iter().filter(is_unknown).copied().collect_vec();
        unknown.into_iter().map(|node| self.slot(node)).collect()
    }

    fn slot(&mut self, node: NodeId) -> Result<Slot> {
        let (labels, mut because): (Vec<Label>, Vec<Literal>) = self.true_labels(node).sorted_unstable().unzip();
        let candidates = self.intersection(&labels)?;
        if candidates.is_empty() {
            // The fewer ranges are blamed, the more the clause rules out.
            let mut labels = labels;
            for position in (0..labels.len()).rev() {
                let label = labels.remove(position);
                if self.intersection(&labels)?.is_empty() {
                    because.remove(position);
                } else {
                    labels.insert(position, label);
                }
            }
        }
        Ok(Slot { node, candidates, because })
    }

    fn intersection(&mut self, labels: &[Label]) -> Result<ValueSet> {
        if let Some(values) = self.data.intersections.get(labels) {
            return Ok(values.clone());
        }
        let mut values = ValueSet::all();
        for &label in labels {
            let range = match self.as_mark(label) {
                Some(Mark::Avoids(constant)) => {
                    self.graph.value(constant).map(|value| ValueSet::single(value.clone()).complement())
                }
                Some(Mark::Traced(..) | Mark::Lacks(..)) | None => self.index.range(label).cloned(),
            };
            values = values.intersect(&range.expect("a value has only ranges")).map_err(too_complex)?;
        }
        self.data.intersections.insert(labels.to_vec(), values.clone());
        Ok(values)
    }
}
