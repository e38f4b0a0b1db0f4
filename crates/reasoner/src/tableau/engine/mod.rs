//! The hypertableau calculus (Motik, Shearer and Horrocks 2009), as lazy grounding for a clause learner.
//!
//! Every node is a ground term: an individual, a value, or a Skolem function applied to a node. Every fact
//! about nodes is a propositional variable. When a fact is true for the first time, the rule instances that
//! it completes become ground clauses. These follow from the Skolemised theory, so they and all that is
//! learnt from them stay valid for good: nodes and clauses are never taken back, only truth values are.
//!
//! A node is *active* while it hangs in the graph and is not merged into another. When [`Engine::solve`]
//! finds nothing left to do, the true facts on the active nodes unravel to a model.

mod blocking;
mod counting;
mod data;
mod expansion;
mod feeding;
mod graph;
mod grounding;
mod imitation;
mod joins;
mod lifting;
mod merging;
mod reading;
mod walking;

use std::collections::VecDeque;
use std::sync::Arc;

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

pub(super) use feeding::Claim;
use graph::{Fact, Graph, Kind, NodeId};
pub(super) use reading::Reading;

use super::index::{Index, Label, LimitId, Link};
use crate::sat::{ClauseId, Literal, Progress, Solver, Variable};
use owlingo_base::error::{Cancel, Result};

/// Nodes that wait for one kind of check, each at most once.
#[derive(Clone, Debug, Default)]
struct Agenda {
    queue: VecDeque<NodeId>,
    members: FixedBitSet,
}

impl Agenda {
    fn push(&mut self, node: NodeId) {
        if node.index() >= self.members.len() {
            self.members.grow(2 * node.index() + 64);
        }
        if !self.members.put(node.index()) {
            self.queue.push_back(node);
        }
    }

    fn pop(&mut self) -> Option<NodeId> {
        self.queue.pop_front().inspect(|node| self.members.remove(node.index()))
    }
}

#[derive(Clone, Debug, Default)]
struct Agendas {
    activity: Agenda,
    functional: Agenda,
    counting: Agenda,
    data: Agenda,
    blocking: Agenda,
    expansion: Agenda,
}

#[derive(Clone, Debug)]
pub(super) struct Engine {
    index: Arc<Index>,
    cancel: Cancel,
    pub solver: Solver,
    graph: Graph,
    agendas: Agendas,
    blockers: blocking::Blockers,
    precedents: imitation::Precedents,
    lemmas: lifting::Lemmas,
    data: data::Memory,
    loaded_parts: FixedBitSet,
    /// Open clauses that wait for their node to stop being idle.
    parked: FxHashMap<NodeId, Vec<ClauseId>>,
    /// The nodes that rely on a fact to meet a demand without a successor.
    reliant: FxHashMap<Variable, SmallVec<[NodeId; 2]>>,
    /// The first of the roots that stand for the neighbours which a limit allows a root.
    introduced: FxHashMap<(NodeId, LimitId), NodeId>,
}

impl Engine {
    pub fn new(index: Arc<Index>, cancel: Cancel) -> Self {
        let mut engine = Self {
            graph: Graph::new(&index),
            index,
            cancel,
            solver: Solver::new(),
            agendas: Agendas::default(),
            blockers: blocking::Blockers::default(),
            precedents: imitation::Precedents::default(),
            lemmas: lifting::Lemmas::default(),
            data: data::Memory::default(),
            loaded_parts: FixedBitSet::new(),
            parked: FxHashMap::default(),
            reliant: FxHashMap::default(),
            introduced: FxHashMap::default(),
        };
        engine.add_node(Kind::World);
        engine.add_node(Kind::Anonymous);
        engine
    }

    /// How many facts have been thought of.
    pub fn size(&self) -> usize {
        self.graph.facts.len()
    }

    /// Completes the model, or returns switches that rule out every model.
    pub fn solve(&mut self) -> Result<Option<Vec<Variable>>> {
        let index = Arc::clone(&self.index);
        self.solver.begin();
        loop {
            self.cancel.poll()?;
            match self.solver.propagate() {
                Progress::Stable => {}
                Progress::Contradiction => return Ok(Some(Vec::new())),
                Progress::Conflict(clause) => {
                    self.lift(clause);
                    match self.solver.resolve(clause) {
                        None => continue,
                        blamed => return Ok(blamed),
                    }
                }
            }
            if let Some(variable) = self.solver.next_change() {
                self.notice(&index, variable)?;
                continue;
            }
            self.update_activity();
            // Limits with a choice are checked when no clause is open, so that none is grounded twice.
            if self.enforce_limits(&index, true)?
                || self.decide()
                || self.enforce_limits(&index, false)?
                || self.check_data(&index)?
            {
                continue;
            }
            if !self.update_blocking() && !self.expand(&index)? {
                return Ok(None);
            }
        }
    }

    fn decide(&mut self) -> bool {
        while let Some((clause, owner)) = self.solver.next_open() {
            match owner.map(|owner| NodeId::new(owner as usize)) {
                Some(owner) if self.graph[owner].is_idle() => {
                    let parked = self.parked.entry(owner).or_default();
                    if !parked.contains(&clause) {
                        parked.push(clause);
                    }
                }
                _ => {
                    self.solver.decide(clause);
                    return true;
                }
            }
        }
        false
    }

    /// Takes up the work that was left while a node was idle.
    fn resume(&mut self, node: NodeId) {
        self.parked.remove(&node).into_iter().flatten().for_each(|clause| self.solver.reopen(clause));
        self.schedule_limits(node);
        for position in 0..self.graph[node].edges.len() {
            let link = self.graph[node].edges[position].0;
            if self.index.links[link.inverse().index()].is_counted {
                self.schedule_counters(node, link);
            }
        }
    }

    /// Adds a clause that needs no decision while its owner is idle.
    fn add_owned(&mut self, owner: NodeId, literals: impl IntoIterator<Item = Literal>) {
        self.solver.add(literals, Some(owner.index() as u32));
    }

    fn add<const LENGTH: usize>(&mut self, literals: [Literal; LENGTH]) {
        self.solver.add(literals, None);
    }

    /// Brings the graph up to date with the truth of a fact, and schedules the checks that it may upset.
    fn notice(&mut self, index: &Index, variable: Variable) -> Result<()> {
        let is_true = self.solver.is_true(variable.into());
        let record = &mut self.graph.facts[variable.index()];
        if std::mem::replace(&mut record.is_true, is_true) == is_true {
            return Ok(());
        }
        let fact = record.fact;
        if !std::mem::replace(&mut record.is_grounded, true) {
            self.ground(index, fact, variable.into())?;
        }
        if !is_true && !self.reliant.is_empty() {
            self.reliant.remove(&variable).into_iter().flatten().for_each(|node| self.agendas.expansion.push(node));
        }
        match fact {
            Fact::Label(node, label) => self.notice_label(index, node, label, is_true),
            Fact::Edge(link, from, to) => {
                self.notice_edge(index, link, from, to, is_true);
                self.notice_edge(index, link.inverse(), to, from, is_true);
            }
            Fact::Same(source, target) => self.notice_merge(source, target, is_true),
            Fact::Tag(node, ..) => self.schedule_data(node),
            Fact::Switch(_) => {}
        }
        Ok(())
    }

    fn notice_label(&mut self, index: &Index, node: NodeId, label: Label, is_true: bool) {
        match self.graph[node].kind {
            Kind::World | Kind::Constant(_) => return,
            Kind::Datum(owner) => {
                self.agendas.data.push(owner);
                self.schedule_limits(owner);
                return;
            }
            Kind::Named(_) | Kind::Anonymous | Kind::Introduced(_) | Kind::Child(_) => {}
        }
        let rules = index.rules_of(label);
        self.fingerprint_label(node, label, is_true, rules.is_filler);
        if is_true {
            if rules.is_generating {
                self.agendas.expansion.push(node);
            }
            for &link in &rules.counted_along {
                self.schedule_counters(node, link.inverse());
            }
        }
        if is_true && rules.is_limiting || !is_true && rules.is_exception {
            self.schedule_limits(node);
        }
    }

    fn notice_edge(&mut self, index: &Index, link: Link, from: NodeId, to: NodeId, is_true: bool) {
        let is_counted = index.links[link.index()].is_counted;
        if self.graph[from].kind.parent() == Some(to) {
            self.support(from, is_true);
        }
        self.fingerprint_edge(link, from, to, is_true);
        if is_true && is_counted {
            self.schedule_limits(from);
        }
        if is_true && index.has_unknown_values && !link.is_inverted() && index.is_data(link) {
            self.agendas.data.push(from);
        }
    }
}
