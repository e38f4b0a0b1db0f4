//! Shrinks a circuit to what its roots need, so that clingo gets rules much like those that a person would write.

use std::sync::Arc;

use rustc_hash::FxHashSet;
use smallvec::{SmallVec, smallvec};

use super::{Circuit, Node};
use crate::question::AssumptionId;

/// A node is unfolded into its reader only while that gives no more gates than this.
const UNFOLDING_LIMIT: usize = 64;

type Body = SmallVec<[Node; 4]>;

impl Circuit {
    /// An equivalent circuit without constants, aliases and dead gates. `roots` are moved along.
    pub fn simplified(self, is_certain: &dyn Fn(AssumptionId) -> bool, roots: &mut [Node]) -> Self {
        let mut forbidden = Node::FALSE;
        self.simplified_under(&mut forbidden, is_certain, roots)
    }

    /// As [`Self::simplified`], with one more root, which a constraint will keep false.
    pub fn simplified_under(
        mut self,
        forbidden: &mut Node,
        is_certain: &dyn Fn(AssumptionId) -> bool,
        roots: &mut [Node],
    ) -> Self {
        let mut all = roots.to_vec();
        all.extend(self.anchors().map(|anchor| *anchor));
        all.push(*forbidden);
        let lean = self.without_constants(is_certain, &mut all).without_aliases(&mut all).pruned(&all);
        *forbidden = all[all.len() - 1];
        let mut circuit = lean.unfolded(&all, *forbidden).pruned(&all);
        for (node, moved) in roots.iter_mut().chain(circuit.anchors()).zip(all) {
            *node = moved;
        }
        let mut is_read = vec![false; circuit.nodes];
        circuit.bodies.iter().chain(&*roots).chain([&*forbidden]).for_each(|node| is_read[node.index()] = true);
        circuit
            .oracles
            .iter_mut()
            .for_each(|oracle| Arc::make_mut(oracle).goals.retain(|goal| is_read[goal.node.index()]));
        circuit.oracles.retain(|oracle| !oracle.goals.is_empty());
        circuit.requirements.retain(|requirement| requirement.guard != Node::FALSE);
        circuit
    }

    /// The nodes that something other than a gate reads.
    fn anchors(&mut self) -> impl Iterator<Item = &mut Node> {
        let shortcuts = self.oracles.iter_mut().flat_map(|oracle| Arc::make_mut(oracle).anchors());
        let negated = self.negations.iter_mut().map(|(_, negated)| negated);
        shortcuts.chain(negated).chain(self.requirements.iter_mut().map(|requirement| &mut requirement.guard))
    }

    fn emptied(&mut self) -> Self {
        Self {
            nodes: self.nodes,
            oracles: std::mem::take(&mut self.oracles),
            negations: std::mem::take(&mut self.negations),
            requirements: std::mem::take(&mut self.requirements),
            ..Self::new(self.assumptions)
        }
    }

    fn without_constants(mut self, is_certain: &dyn Fn(AssumptionId) -> bool, roots: &mut [Node]) -> Self {
        let [certain, possible] = self.bounds(is_certain);
        let is_open = |node: &Node| possible[node.index()] && !certain[node.index()];
        let mut result = self.emptied();
        for gate in self.gates().filter(|gate| is_open(&gate.head)) {
            let bound = gate.bound - gate.body.iter().filter(|node| certain[node.index()]).count();
            // A node cannot help to derive itself.
            let body: Body = gate.body.iter().copied().filter(|node| is_open(node) && *node != gate.head).collect();
            if bound == 1 {
                body.iter().for_each(|&node| result.add_gate(gate.head, 1, &[node]));
            } else if bound <= body.len() {
                result.add_gate(gate.head, bound, &body);
            }
        }
        for root in roots.iter_mut().filter(|root| !is_open(root)) {
            *root = if certain[root.index()] { Node::TRUE } else { Node::FALSE };
        }
        result
    }

    /// Replaces each node that has just one source by it. Every node left is derivable, so aliases form no cycle.
    fn without_aliases(mut self, roots: &mut [Node]) -> Self {
        let mut targets: Vec<Option<Node>> = vec![None; self.nodes];
        for gate in self.gates() {
            let source = if gate.body.len() == 1 { gate.body[0] } else { gate.head };
            let target = &mut targets[gate.head.index()];
            *target = Some(if target.is_none_or(|earlier| earlier == source) { source } else { gate.head });
        }
        let mut resolve = |node: Node| {
            let path = std::iter::successors(Some(node), |&node| targets[node.index()].filter(|&next| next != node));
            let path: Body = path.collect();
            let last = path[path.len() - 1];
            path.iter().for_each(|node| targets[node.index()] = Some(last));
            last
        };
        let mut result = self.emptied();
        for gate in self.gates() {
            if resolve(gate.head) == gate.head {
                result.add_gate(gate.head, gate.bound, &gate.body.iter().map(|&node| resolve(node)).collect::<Body>());
            }
        }
        roots.iter_mut().for_each(|root| *root = resolve(*root));
        result
    }

    /// Keeps each gate that a root can depend on, once.
    fn pruned(mut self, roots: &[Node]) -> Self {
        let (writers, mut is_needed, mut stack) = (self.gates_by_head(), vec![false; self.nodes], roots.to_vec());
        while let Some(node) = stack.pop() {
            if !std::mem::replace(&mut is_needed[node.index()], true) {
                stack.extend(writers[node.index()].iter().flat_map(|&gate| self.gate(gate as usize).body));
            }
        }
        let (mut result, mut seen) = (self.emptied(), FxHashSet::default());
        for gate in self.gates().filter(|gate| is_needed[gate.head.index()]) {
            let (mut body, is_conjunction) = (Body::from_slice(gate.body), gate.bound == gate.body.len());
            body.sort_unstable();
            if is_conjunction {
                body.dedup();
            }
            let bound = gate.bound.min(body.len());
            let is_alone = writers[gate.head.index()].len() == 1;
            if !(is_conjunction && body.contains(&gate.head))
                && (is_alone || seen.insert((gate.head, bound, body.clone())))
            {
                result.add_gate(gate.head, bound, &body);
            }
        }
        result
    }

    /// Puts the bodies of a node that is read in one place only into that place. A clash through several
    /// steps then becomes one short constraint, where clingo would keep a variable for each step.
    fn unfolded(mut self, roots: &[Node], forbidden: Node) -> Self {
        let writers = self.gates_by_head();
        let is_denied = self.implying(forbidden);
        let mut reads = vec![0_usize; self.nodes];
        self.bodies.iter().chain(roots).chain(roots).for_each(|node| reads[node.index()] += 1);
        let mut result = self.emptied();
        let definition = |node: Node| writers[node.index()].iter().map(|&gate| self.gate(gate as usize));
        let is_foldable = |node: Node| {
            reads[node.index()] == 1
                && definition(node).len() > 0
                && definition(node).all(|gate| gate.bound == gate.body.len())
        };
        for gate in self.gates() {
            let mut bodies: SmallVec<[Body; 2]> = smallvec![Body::new()];
            for &node in gate.body {
                let count = bodies.len() * definition(node).len();
                // Where a conjunction must be true, clingo sees each part's need only if the parts stay whole.
                let may_branch = bodies.len() == 1 && (gate.body.len() == 1 || is_denied[gate.head.index()]);
                let is_worthwhile = count <= UNFOLDING_LIMIT && (may_branch || count == bodies.len());
                if gate.bound == gate.body.len() && is_worthwhile && is_foldable(node) && !is_foldable(gate.head) {
                    bodies = bodies
                        .iter()
                        .flat_map(|body| definition(node).map(|inner| body.iter().chain(inner.body).copied().collect()))
                        .collect();
                } else {
                    bodies.iter_mut().for_each(|body| body.push(node));
                }
            }
            bodies
                .iter()
                .for_each(|body| result.add_gate(gate.head, body.len() - (gate.body.len() - gate.bound), body));
        }
        result
    }
}
