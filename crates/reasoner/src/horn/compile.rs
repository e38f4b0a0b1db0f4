//! From the derivation graph to a circuit.

use indexmap::IndexMap;
use itertools::Itertools;
use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::SmallVec;

use super::cases::{self, Disjunction};
use super::store::{Fact, FactId};
use super::trace::Trace;
use super::{Halt, Horn};
use crate::circuit::{Circuit, Node};
use crate::normal::{Atom, Path, Test};
use crate::question::{AssumptionId, Tuple};
use owlingo_ontology::vocabulary::IndividualId;

/// Gives each uncertain fact its node.
pub(super) struct Builder<'a> {
    pub circuit: &'a mut Circuit,
    pub disjunctions: Vec<Disjunction>,
    certain: usize,
    /// The node of the first uncertain fact; the others follow it.
    first: usize,
    /// The facts that are traced from the present supposition have nodes of their own.
    supposed: FxHashMap<FactId, Node>,
}

impl Builder<'_> {
    fn node(&self, fact: FactId) -> Node {
        self.supposed.get(&fact).copied().unwrap_or_else(|| self.plain_node(fact))
    }

    fn plain_node(&self, fact: FactId) -> Node {
        fact.index().checked_sub(self.certain).map_or(Node::TRUE, |offset| Node::new(self.first + offset))
    }

    pub fn find(&self, horn: &Horn, fact: Fact) -> Node {
        horn.store.find(fact).map_or(Node::FALSE, |id| self.node(id))
    }

    fn add(&mut self, horn: &Horn, trace: &Trace) {
        for inference in &trace.inferences {
            let body: SmallVec<[Node; 4]> = inference.premises.iter().map(|&premise| self.node(premise)).collect();
            self.circuit.add_rule(self.find(horn, inference.conclusion), body);
        }
        for case in &trace.cases {
            let body = case.premises.iter().map(|&premise| self.node(premise)).collect();
            self.disjunctions.push(Disjunction {
                body,
                heads: case.conclusions.iter().map(|&fact| self.find(horn, fact)).collect(),
            });
        }
        for count in &trace.counts {
            let mut neighbours = Vec::new();
            for neighbour in &count.neighbours {
                let edges = neighbour.edges.iter().map(|&edge| self.node(edge)).collect_vec();
                let is_linked = self.circuit.any(edges);
                neighbours.push(self.circuit.all([is_linked, self.node(neighbour.membership)]));
            }
            let has_enough = self.circuit.node();
            self.circuit.add_gate(has_enough, count.needed, &neighbours);
            self.circuit.add_rule(self.find(horn, count.conclusion), [self.node(count.guard), has_enough]);
        }
    }

    /// The nodes that say that each of `targets` follows once `fact` is supposed.
    fn suppose(&mut self, horn: &mut Horn, fact: Fact, targets: &[Fact]) -> Result<Vec<Node>, Halt> {
        horn.suppose(fact, |horn, seed, start| {
            let trace = horn.trace(Some(seed).filter(|seed| seed.index() >= horn.certain), start)?;
            if !targets.iter().filter_map(|&target| horn.store.find(target)).any(|target| trace.reaches(target)) {
                return Ok(vec![Node::FALSE; targets.len()]);
            }
            self.supposed = (start..horn.store.len())
                .map(FactId::new)
                .chain(trace.earlier.iter().copied())
                .map(|id| (id, self.circuit.node()))
                .collect();
            // What holds anyway holds under the supposition too. For the clash, that has a node of its own.
            for &id in trace.earlier.iter().filter(|&&id| horn.store.fact(id) != Fact::Clash) {
                self.circuit.add_rule(self.node(id), [self.plain_node(id)]);
            }
            self.circuit.add_rule(self.node(seed), []);
            self.add(horn, &trace);
            let node =
                |&target| horn.store.find(target).and_then(|id| self.supposed.get(&id).copied()).unwrap_or(Node::FALSE);
            let nodes = targets.iter().map(node).collect();
            self.supposed.clear();
            Ok(nodes)
        })
    }
}

impl Horn {
    /// Adds gates for the clash and for each goal, and gives their nodes. Goals leave the clash aside.
    pub fn compile(
        &mut self,
        circuit: &mut Circuit,
        goals: &[(Test, &Tuple)],
        is_certain: &dyn Fn(AssumptionId) -> bool,
    ) -> Result<(Node, Vec<Node>), Halt> {
        goals.iter().try_for_each(|(_, tuple)| self.introduce(tuple))?;
        if self.clashes()? && self.is_certain(Fact::Clash) {
            return Ok((Node::TRUE, vec![Node::FALSE; goals.len()]));
        }
        let mut builder = self.derivations(circuit)?;
        for (assumption, &fact) in
            (0..).map(AssumptionId::new).zip(&self.fed).filter(|(_, fact)| fact.index() >= self.certain)
        {
            builder.circuit.add_rule(
                builder.node(fact),
                [if is_certain(assumption) { Node::TRUE } else { Node::input(assumption) }],
            );
        }
        let mut nodes = vec![Node::FALSE; goals.len()];
        let mut paths = IndexMap::<(Path, IndividualId), Vec<(usize, Fact)>, FxBuildHasher>::default();
        for (index, &(test, tuple)) in goals.iter().enumerate() {
            match (test, tuple) {
                (Test::Path(path), &Tuple::Pair(subject, object)) => {
                    paths.entry((path, subject)).or_default().push((index, Fact::Member(object, path.end)))
                }
                (_, Tuple::Empty) => nodes[index] = if self.holds_of_nothing(test)? { Node::TRUE } else { Node::FALSE },
                (Test::Refute(feed), _) => {
                    self.check_suppositions()?;
                    let fact = self.fact(feed, tuple)?;
                    nodes[index] = builder.suppose(self, fact, &[Fact::Clash])?[0];
                }
                _ => {
                    let readings = self.readings(test, tuple).into_iter().map(|fact| builder.node(fact)).collect_vec();
                    nodes[index] = builder.circuit.any(readings);
                }
            }
        }
        for ((path, subject), ends) in paths {
            let (indexes, targets): (Vec<_>, Vec<_>) = ends.into_iter().unzip();
            let reached = builder.suppose(self, Fact::Member(subject, path.start), &targets)?;
            indexes.into_iter().zip(reached).for_each(|(index, node)| nodes[index] = node);
        }
        let clash = builder.find(self, Fact::Clash);
        cases::complete(builder.circuit, &builder.disjunctions, clash, &nodes, self.patience.case_steps, &self.cancel)?;
        Ok((clash, nodes))
    }

    /// Adds a node for each uncertain fact, and the inferences among them.
    pub(super) fn derivations<'c>(&mut self, circuit: &'c mut Circuit) -> Result<Builder<'c>, Halt> {
        let first = circuit.node_count();
        for fact in self.store.since(self.certain) {
            let node = circuit.node();
            if matches!(fact, Fact::Member(_, Atom::TOP)) {
                circuit.add_rule(node, []);
            }
        }
        let mut builder =
            Builder { first, circuit, disjunctions: Vec::new(), certain: self.certain, supposed: FxHashMap::default() };
        let mut trace = self.trace(None, self.certain)?;
        trace.cases.extend(self.certain_cases.iter().cloned());
        builder.add(self, &trace);
        Ok(builder)
    }
}
