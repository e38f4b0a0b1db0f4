//! Entailment as a monotone function of the assumptions.
//!
//! A node is true if one of its gates has enough true nodes in its body. Cycles are read as least
//! fixpoints. A node without gates is false, unless it is an assumption or the goal of an oracle.
//! A *negation* is a leaf too, which only ever says when an oracle need not be asked.

mod constraint;
mod oracle;
mod simplify;

use std::sync::{Arc, OnceLock};

use fixedbitset::FixedBitSet;
use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;
use smallvec::SmallVec;

pub use constraint::{Constraint, Literals};
pub use oracle::{Locality, Oracle, OracleGoal, Shortcut};

pub use super::clausal::{Cases, Judgement, Patcher};
use super::grouped::Grouped;
use super::question::AssumptionId;
pub use super::sat::Literal as HiddenLiteral;
use owlingo_base::id;

id!(pub Node);

impl Node {
    pub const FALSE: Self = Self::new(0);
    pub const TRUE: Self = Self::new(1);

    pub fn input(assumption: AssumptionId) -> Self {
        Self::new(assumption.index() + 2)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Gate<'a> {
    pub head: Node,
    /// How many places of the body must be true. A node may fill several.
    pub bound: usize,
    pub body: &'a [Node],
}

#[derive(Debug)]
pub struct Circuit {
    assumptions: usize,
    nodes: usize,
    /// Head, bound, and the end of the body in `bodies`.
    gates: Vec<(Node, u32, u32)>,
    bodies: Vec<Node>,
    oracles: Vec<Arc<Oracle>>,
    /// Nodes, each with the one that it negates.
    negations: Vec<(Node, Node)>,
    requirements: Vec<Constraint>,
    /// What each node reads, once [`Self::cone`] has needed it.
    sources: OnceLock<Grouped<Node>>,
}

impl Circuit {
    pub fn new(assumptions: usize) -> Self {
        Self {
            assumptions,
            nodes: assumptions + 2,
            gates: Vec::new(),
            bodies: Vec::new(),
            oracles: Vec::new(),
            negations: Vec::new(),
            requirements: Vec::new(),
            sources: OnceLock::new(),
        }
    }

    pub fn node_count(&self) -> usize {
        self.nodes
    }

    pub fn node(&mut self) -> Node {
        self.nodes += 1;
        Node::new(self.nodes - 1)
    }

    pub fn add_gate(&mut self, head: Node, bound: usize, body: &[Node]) {
        self.bodies.extend(body);
        self.gates.push((head, bound as u32, self.bodies.len() as u32));
    }

    /// `head` is true if all of `body` are.
    pub fn add_rule(&mut self, head: Node, body: impl IntoIterator<Item = Node>) {
        let body: SmallVec<[Node; 4]> = body.into_iter().filter(|&node| node != Node::TRUE).collect();
        self.add_gate(head, body.len(), &body);
    }

    pub fn add_oracle(&mut self, oracle: Oracle) {
        self.oracles.push(Arc::new(oracle));
    }

    pub fn all(&mut self, nodes: impl IntoIterator<Item = Node>) -> Node {
        self.combine(nodes, Node::TRUE, Node::FALSE, |circuit, head, nodes| circuit.add_gate(head, nodes.len(), nodes))
    }

    pub fn any(&mut self, nodes: impl IntoIterator<Item = Node>) -> Node {
        self.combine(nodes, Node::FALSE, Node::TRUE, |circuit, head, nodes| {
            nodes.iter().for_each(|&node| circuit.add_gate(head, 1, &[node]))
        })
    }

    /// A node that is true where `bound` of `nodes` are.
    pub fn at_least(&mut self, bound: usize, mut nodes: Vec<Node>) -> Node {
        let bound = bound.saturating_sub(nodes.iter().filter(|&&node| node == Node::TRUE).count());
        nodes.retain(|node| ![Node::TRUE, Node::FALSE].contains(node));
        match bound {
            0 => Node::TRUE,
            1 => self.any(nodes),
            _ if bound > nodes.len() => Node::FALSE,
            _ => {
                let head = self.node();
                self.add_gate(head, bound, &nodes);
                head
            }
        }
    }

    /// The node must depend on no negation.
    pub fn not(&mut self, node: Node) -> Node {
        match node {
            Node::TRUE => Node::FALSE,
            Node::FALSE => Node::TRUE,
            _ => {
                let negation = self.node();
                self.negations.push((negation, node));
                negation
            }
        }
    }

    pub fn negations(&self) -> &[(Node, Node)] {
        &self.negations
    }

    /// Allows only inputs under which some values of the hidden variables satisfy these.
    pub fn require(&mut self, constraints: impl IntoIterator<Item = Constraint>) {
        self.requirements.extend(constraints);
    }

    pub fn requirements(&self) -> &[Constraint] {
        &self.requirements
    }

    /// The nodes that are true whichever uncertain assumptions hold, and those that are under some.
    pub fn bounds(&self, is_certain: &dyn Fn(AssumptionId) -> bool) -> [FixedBitSet; 2] {
        let readers = self.gates_by_body();
        let assumptions = || (0..self.assumptions).map(AssumptionId::new);
        let goals = self.oracles.iter().flat_map(|oracle| &oracle.goals).map(|goal| goal.node);
        let certain = || assumptions().filter(|&assumption| is_certain(assumption)).map(Node::input);
        let possible = || assumptions().map(Node::input).chain(goals.clone());
        let [lower, upper] = [self.closure(&readers, certain()), self.closure(&readers, possible())];
        if self.negations.is_empty() {
            return [lower, upper];
        }
        [
            self.closure(&readers, certain().chain(self.negations_outside(&upper))),
            self.closure(&readers, possible().chain(self.negations_outside(&lower))),
        ]
    }

    /// The nodes that are true under some assumptions and true guesses of oracles.
    pub fn evaluate(&self, holds: &dyn Fn(AssumptionId) -> bool, guesses: &[Node]) -> FixedBitSet {
        let readers = self.gates_by_body();
        let inputs = || {
            (0..self.assumptions)
                .map(AssumptionId::new)
                .filter(|&own| holds(own))
                .map(Node::input)
                .chain(guesses.iter().copied())
        };
        let monotone = self.closure(&readers, inputs());
        if self.negations.is_empty() {
            return monotone;
        }
        self.closure(&readers, inputs().chain(self.negations_outside(&monotone)))
    }

    fn negations_outside(&self, nodes: &FixedBitSet) -> impl Iterator<Item = Node> {
        self.negations.iter().filter(|(_, negated)| !nodes[negated.index()]).map(|&(negation, _)| negation)
    }

    pub fn gate(&self, index: usize) -> Gate<'_> {
        let start = index.checked_sub(1).map_or(0, |before| self.gates[before].2);
        let (head, bound, end) = self.gates[index];
        Gate { head, bound: bound as usize, body: &self.bodies[start as usize..end as usize] }
    }

    pub fn gates(&self) -> impl ExactSizeIterator<Item = Gate<'_>> {
        (0..self.gates.len()).map(|index| self.gate(index))
    }

    pub fn oracles(&self) -> &[Arc<Oracle>] {
        &self.oracles
    }

    /// The gates, by index, that each node is the head of.
    pub fn gates_by_head(&self) -> Grouped<u32> {
        Grouped::new(self.gates().zip(0..).map(|(gate, index)| (gate.head.index(), index)))
    }

    /// The gates, by index, that have each node in the body, once for each place.
    pub fn gates_by_body(&self) -> Grouped<u32> {
        Grouped::new(
            self.gates().zip(0..).flat_map(|(gate, index)| gate.body.iter().map(move |node| (node.index(), index))),
        )
    }

    /// A node, and each that implies it on its own.
    pub fn implying(&self, node: Node) -> FixedBitSet {
        let (writers, mut stack) = (self.gates_by_head(), vec![node]);
        let mut implying = FixedBitSet::with_capacity(self.nodes);
        while let Some(node) = stack.pop() {
            if !implying.put(node.index()) {
                let gates = writers[node.index()].iter().map(|&gate| self.gate(gate as usize));
                stack.extend(gates.filter(|gate| gate.bound == 1).flat_map(|gate| gate.body));
            }
        }
        implying
    }

    /// The nodes that are true once `given` are. `readers` is [`Self::gates_by_body`].
    pub fn closure(&self, readers: &Grouped<u32>, given: impl IntoIterator<Item = Node>) -> FixedBitSet {
        let mut missing: Vec<_> = self.gates.iter().map(|&(_, bound, _)| bound).collect();
        let unconditional = self.gates().filter(|gate| gate.bound == 0).map(|gate| gate.head);
        let mut stack: Vec<_> = given.into_iter().chain(unconditional).chain([Node::TRUE]).collect();
        let mut reached = FixedBitSet::with_capacity(self.nodes);
        while let Some(node) = stack.pop() {
            for &gate in if reached.put(node.index()) { &[] } else { &readers[node.index()] } {
                let missing = &mut missing[gate as usize];
                stack.extend((*missing == 1).then_some(self.gates[gate as usize].0));
                *missing = missing.saturating_sub(1);
            }
        }
        reached
    }

    /// The assumptions on which a node can depend.
    pub fn cone(&self, node: Node) -> Vec<AssumptionId> {
        let sources = self.sources.get_or_init(|| {
            let wires = self.gates().flat_map(|gate| gate.body.iter().map(move |&node| (gate.head.index(), node)));
            Grouped::new(wires)
        });
        let (mut reached, mut next) = (IndexSet::<_, FxBuildHasher>::from_iter([node]), 0);
        while let Some(&node) = reached.get_index(next) {
            reached.extend(&sources[node.index()]);
            next += 1;
        }
        let mut cone: Vec<_> = reached.iter().filter_map(|&node| self.assumption(node)).collect();
        for oracle in &self.oracles {
            let goals = oracle.goals.iter().filter(|goal| reached.contains(&goal.node));
            let scopes: IndexSet<_, FxBuildHasher> = goals.map(|goal| goal.scope).collect();
            cone.extend(scopes.into_iter().flat_map(|scope| &oracle.scopes[scope]));
        }
        cone
    }

    fn assumption(&self, node: Node) -> Option<AssumptionId> {
        node.index().checked_sub(2).filter(|&index| index < self.assumptions).map(AssumptionId::new)
    }

    fn combine(
        &mut self,
        nodes: impl IntoIterator<Item = Node>,
        neutral: Node,
        decisive: Node,
        wire: impl Fn(&mut Self, Node, &[Node]),
    ) -> Node {
        let nodes: SmallVec<[Node; 4]> = nodes.into_iter().filter(|&node| node != neutral).collect();
        match nodes[..] {
            [] => neutral,
            [only] => only,
            _ if nodes.contains(&decisive) => decisive,
            _ => {
                let head = self.node();
                wire(self, head, &nodes);
                head
            }
        }
    }
}
