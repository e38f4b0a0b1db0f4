//! Follows a path through a complete model without adding to it, which is far cheaper than tracing it.
//!
//! A walk over certain edges finds pairs that are entailed. A walk over all edges of the unravelled model finds
//! those that may be. What a walk can do below a child depends only on the child's blocker and the state, so
//! it is tabulated once, like a procedure summary (Reps, Horwitz and Sagiv 1995).

use std::rc::Rc;

use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::Engine;
use super::graph::{Kind, NodeId, edge_fact};
use crate::normal::Path;
use crate::sat::Literal;
use crate::tableau::index::{Label, Trigger};
use owlingo_base::error::Result;
use owlingo_ontology::vocabulary::IndividualId;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Grade {
    Certain,
    Possible,
}

/// The states in which a walk that enters a child can be at that child, without going above it.
#[derive(Default)]
struct Summary {
    states: IndexSet<Label, FxBuildHasher>,
    /// The summaries that step down into this one, each with the child that it steps to.
    callers: Vec<(usize, NodeId)>,
}

/// A root in a state.
#[derive(Default)]
struct Vertex {
    /// Found when it is first visited.
    successors: Option<Rc<[(u32, Grade)]>>,
    /// The last walk that reached it.
    visit: usize,
}

struct Walker<'a> {
    engine: &'a Engine,
    vertices: IndexMap<(NodeId, Label), Vertex, FxBuildHasher>,
    summaries: IndexMap<(NodeId, Label, Grade), Summary, FxBuildHasher>,
    pending: Vec<(usize, Label)>,
    /// Whether a step has left the forest, by a nominal or the top property. Summaries cannot tell where to.
    is_lost: bool,
}

impl Engine {
    /// The named individuals at which the path ends, for those sources whose possible ends are all certain.
    pub fn walk(&self, path: Path, sources: &[IndividualId]) -> Result<FxHashMap<IndividualId, Vec<IndividualId>>> {
        let (vertices, summaries) = (IndexMap::default(), IndexMap::default());
        let mut walker = Walker { engine: self, vertices, summaries, pending: Vec::new(), is_lost: false };
        let mut ends = FxHashMap::default();
        for (visit, &source) in (1..).zip(sources) {
            self.cancel.poll()?;
            let found = self.existing(source).and_then(|node| walker.ends(path, node, visit));
            if walker.is_lost {
                break;
            }
            ends.extend(found.map(|found| (source, found)));
        }
        Ok(ends)
    }
}

impl Walker<'_> {
    fn ends(&mut self, path: Path, source: NodeId, visit: usize) -> Option<Vec<IndividualId>> {
        let (mut ends, mut deferred) = (Vec::new(), Vec::new());
        let (mut stack, mut grade) = (vec![self.vertex(source, path.start.into())], Grade::Certain);
        loop {
            let Some(index) = stack.pop() else {
                if deferred.is_empty() {
                    return Some(ends);
                }
                (stack, grade) = (std::mem::take(&mut deferred), Grade::Possible);
                continue;
            };
            let (&(node, state), vertex) = self.vertices.get_index_mut(index as usize).expect("it was numbered");
            if std::mem::replace(&mut vertex.visit, visit) == visit {
                continue;
            }
            if let (Kind::Named(name), true) = (self.engine.graph[node].kind, state == path.end.into()) {
                ends.push((grade == Grade::Certain).then_some(name)?);
            }
            let successors = vertex.successors.clone().unwrap_or_else(|| {
                let successors = self.successors(node, state);
                Rc::clone(self.vertices[index as usize].successors.insert(successors))
            });
            for &(next, own) in successors.iter() {
                if own == Grade::Certain { &mut stack } else { &mut deferred }.push(next);
            }
        }
    }

    fn vertex(&mut self, node: NodeId, state: Label) -> u32 {
        let entry = self.vertices.entry((node, state));
        let index = entry.index();
        entry.or_default();
        index as u32
    }

    fn successors(&mut self, root: NodeId, state: Label) -> Rc<[(u32, Grade)]> {
        let engine = self.engine;
        let mut found = FxHashMap::default();
        for grade in [Grade::Certain, Grade::Possible] {
            let mut next: Vec<_> = self.silent_moves(state).into_iter().map(|state| (root, state)).collect();
            let equals = engine.graph[root].copies.iter().filter(|&&(_, same)| self.holds(same, grade));
            next.extend(equals.map(|&(equal, _)| (equal, state)));
            for (to, state) in self.moves(root, state, grade) {
                match engine.graph[to].kind.parent() {
                    None => next.push((to, state)),
                    Some(parent) if parent == root => {
                        let summary = self.summary(to, state, grade);
                        self.tabulate();
                        let returns =
                            self.summaries[summary].states.iter().flat_map(|&end| self.returns(to, end, grade));
                        next.extend(returns.map(|state| (root, state)));
                    }
                    Some(_) => self.is_lost |= grade == Grade::Possible,
                }
            }
            for (node, state) in next {
                found.entry(self.vertex(node, state)).or_insert(grade);
            }
        }
        found.into_iter().collect()
    }

    fn summary(&mut self, child: NodeId, state: Label, grade: Grade) -> usize {
        let node = if grade == Grade::Possible { self.engine.blocker(child) } else { child };
        let entry = self.summaries.entry((node, state, grade));
        let index = entry.index();
        entry.or_default();
        self.reach(index, state);
        index
    }

    fn reach(&mut self, summary: usize, state: Label) {
        if self.summaries[summary].states.insert(state) {
            self.pending.push((summary, state));
        }
    }

    fn tabulate(&mut self) {
        while let Some((index, state)) = self.pending.pop() {
            let (&(node, _, grade), summary) = self.summaries.get_index(index).expect("it was numbered");
            for (caller, child) in summary.callers.clone() {
                self.returns(child, state, grade).into_iter().for_each(|state| self.reach(caller, state));
            }
            self.silent_moves(state).into_iter().for_each(|state| self.reach(index, state));
            for (to, state) in self.moves(node, state, grade) {
                if to == node {
                    self.reach(index, state);
                } else if self.engine.graph[to].kind.parent() == Some(node) {
                    let callee = self.summary(to, state, grade);
                    self.summaries[callee].callers.push((index, to));
                    for end in self.summaries[callee].states.clone() {
                        self.returns(to, end, grade).into_iter().for_each(|state| self.reach(index, state));
                    }
                } else if self.engine.graph[node].kind.parent() != Some(to) {
                    self.is_lost |= grade == Grade::Possible;
                }
            }
        }
    }

    fn holds(&self, fact: Literal, grade: Grade) -> bool {
        if grade == Grade::Certain { self.engine.solver.is_certain(fact) } else { self.engine.solver.is_true(fact) }
    }

    fn silent_moves(&mut self, state: Label) -> Vec<Label> {
        let mut next = Vec::new();
        for trigger in &self.engine.index.rules_of(state).triggers {
            if let Trigger::Implies { head, .. } = trigger {
                next.extend(head.iter().map(|&atom| Label::from(atom)));
            }
            self.is_lost |= matches!(trigger, Trigger::Everywhere(_));
        }
        next
    }

    /// What is certain of a node holds even if the model does without it.
    fn moves(&self, node: NodeId, state: Label, grade: Grade) -> Vec<(NodeId, Label)> {
        let graph = &self.engine.graph;
        let mut moves = Vec::new();
        for &(link, next) in &self.engine.index.rules_of(state).universals {
            for &(to, edge) in graph[node].neighbours(link) {
                let is_there = grade == Grade::Certain || graph[to].kind.is_permanent() || !graph[to].is_idle();
                moves.extend((is_there && self.holds(edge, grade)).then_some((to, next)));
            }
        }
        moves
    }

    /// The states in which a walk can step up from a child.
    fn returns(&self, child: NodeId, state: Label, grade: Grade) -> Vec<Label> {
        let graph = &self.engine.graph;
        let is_up = |link| {
            let edge = graph[child].kind.parent().and_then(|parent| graph.find(edge_fact(link, child, parent)));
            edge.is_some_and(|edge| self.holds(edge, grade))
        };
        let universals = self.engine.index.rules_of(state).universals.iter();
        universals.filter(|(link, _)| is_up(*link)).map(|&(_, next)| next).collect()
    }
}
