//! Reasoning by cases among individuals, done before the search.
//!
//! A node is *doubtful* if a disjunction leads to it. For a doubtful goal, only the inferences that lead to it
//! matter, with those that lead to a clash from the same nodes: all other doubtful nodes can be made true at no
//! cost. That neighbourhood is a small propositional theory over some Horn nodes, its *leaves*. The goal gets one
//! more gate for each minimal set of leaves that entails it by cases only. Like neighbourhoods are solved once.

use fixedbitset::FixedBitSet;
use indexmap::IndexSet;
use itertools::Itertools;
use petgraph::unionfind::UnionFind;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::shape::{Place, Shape};
use super::supports::{MAX_ELEMENTS, Set, members};
use super::{Beyond, Halt};
use crate::circuit::{Circuit, Node};
use crate::grouped::Grouped;
use owlingo_base::error::Cancel;

/// A larger neighbourhood is left to the other engines.
const MAX_CLAUSES: usize = 1000;

type Nodes = SmallVec<[Node; 4]>;

pub(super) struct Disjunction {
    pub body: Nodes,
    pub heads: Nodes,
}

/// One of `heads` holds if `bound` of `body` do.
struct Clause {
    bound: usize,
    body: Nodes,
    heads: Nodes,
}

/// The clauses with a doubtful head.
struct Theory {
    clauses: Vec<Clause>,
    by_head: Grouped<u32>,
    doubtful: FixedBitSet,
    /// The clash, and the doubtful nodes that lead to it on their own. They link no neighbourhoods.
    fatal: IndexSet<Node, FxBuildHasher>,
    /// The clauses that lead to the clash, in groups that share no doubtful node.
    clash_groups: Vec<Vec<u32>>,
    group_by_node: FxHashMap<Node, usize>,
}

/// Adds gates to `clash` and `goals`, after which a goal is entailed exactly where it or the clash is true.
pub(super) fn complete(
    circuit: &mut Circuit,
    disjunctions: &[Disjunction],
    clash: Node,
    goals: &[Node],
    mut steps: usize,
    cancel: &Cancel,
) -> Result<(), Halt> {
    if disjunctions.is_empty() {
        return Ok(());
    }
    let theory = Theory::new(circuit, disjunctions, clash);
    let mut solved = FxHashMap::<Shape, Vec<Set>>::default();
    let goals = goals.iter().copied().filter(|&goal| theory.is_doubtful(goal)).unique();
    let clashes = theory.clash_groups.iter().map(|group| (clash, group.clone()));
    for (goal, clauses) in goals.map(|goal| (goal, theory.neighbourhood(goal))).chain(clashes) {
        cancel.poll()?;
        let (shape, leaves) = theory.shape(&clauses, goal).ok_or(Beyond::Size)?;
        if !solved.contains_key(&shape) {
            solved.insert(shape.clone(), shape.supports_by_cases(leaves.len(), &mut steps)?);
        }
        solved[&shape].iter().for_each(|&set| circuit.add_rule(goal, members(set).map(|leaf| leaves[leaf])));
    }
    Ok(())
}

impl Theory {
    fn new(circuit: &Circuit, disjunctions: &[Disjunction], clash: Node) -> Self {
        let readers = circuit.gates_by_body();
        let certain = circuit.closure(&readers, []);
        let open =
            || disjunctions.iter().filter(|disjunction| disjunction.heads.iter().all(|head| !certain[head.index()]));
        let (mut doubtful, mut stack) = (
            FixedBitSet::with_capacity(circuit.node_count()),
            open().flat_map(|open| open.heads.clone()).collect_vec(),
        );
        while let Some(node) = stack.pop() {
            if !certain[node.index()] && !doubtful.put(node.index()) {
                stack.extend(readers[node.index()].iter().map(|&gate| circuit.gate(gate as usize).head));
            }
        }
        let clause = |bound: usize, body: &[Node], heads: &[Node]| {
            let uncertain: Nodes = body.iter().copied().filter(|node| !certain[node.index()]).collect();
            Clause { bound: bound.saturating_sub(body.len() - uncertain.len()), body: uncertain, heads: heads.into() }
        };
        let gates = circuit
            .gates()
            .filter(|gate| doubtful[gate.head.index()])
            .map(|gate| clause(gate.bound, gate.body, &[gate.head]));
        let clauses = gates.chain(open().map(|open| clause(open.body.len(), &open.body, &open.heads))).collect_vec();
        let by_head = Grouped::new(
            clauses
                .iter()
                .zip(0..)
                .flat_map(|(clause, index)| clause.heads.iter().map(move |head| (head.index(), index))),
        );
        let mut theory = Self {
            clauses,
            by_head,
            doubtful,
            fatal: IndexSet::from_iter([clash]),
            clash_groups: Vec::new(),
            group_by_node: FxHashMap::default(),
        };
        theory.find_fatal_nodes();
        theory.group_clashes();
        theory
    }

    fn find_fatal_nodes(&mut self) {
        let mut next = 0;
        while let Some(node) = self.fatal.get_index(next) {
            let clauses = self.by_head[node.index()].iter().map(|&clause| &self.clauses[clause as usize]);
            let alone =
                clauses.filter(|clause| clause.bound == 1 && clause.heads.len() == 1).flat_map(|clause| &clause.body);
            self.fatal.extend(alone.filter(|node| self.doubtful[node.index()]));
            next += 1;
        }
    }

    fn is_doubtful(&self, node: Node) -> bool {
        self.doubtful.contains(node.index())
    }

    fn doubtful_nodes(&self, clause: u32) -> impl Iterator<Item = Node> {
        let Clause { body, heads, .. } = &self.clauses[clause as usize];
        body.iter().chain(heads).copied().filter(|&node| self.is_doubtful(node) && !self.fatal.contains(&node))
    }

    /// The clauses that lead to some nodes other than through a fatal one, up to a little over `limit` of them.
    fn cone<'a>(&self, nodes: impl IntoIterator<Item = &'a Node>, limit: usize) -> IndexSet<u32, FxBuildHasher> {
        let (mut cone, mut next): (IndexSet<_, _>, _) =
            (nodes.into_iter().flat_map(|node| &self.by_head[node.index()]).copied().collect(), 0);
        let mut opened = FxHashSet::default();
        while let Some(&clause) = cone.get_index(next).filter(|_| cone.len() <= limit) {
            let fresh = self.clauses[clause as usize]
                .body
                .iter()
                .filter(|&node| !self.fatal.contains(node) && opened.insert(*node));
            cone.extend(fresh.flat_map(|node| &self.by_head[node.index()]));
            next += 1;
        }
        cone
    }

    fn group_clashes(&mut self) {
        let cone = self.cone(&self.fatal, usize::MAX);
        let (mut classes, mut first_by_node) = (UnionFind::new(cone.len()), FxHashMap::default());
        for (position, &clause) in cone.iter().enumerate() {
            self.doubtful_nodes(clause)
                .for_each(|node| _ = classes.union(position, *first_by_node.entry(node).or_insert(position)));
        }
        let mut representatives = IndexSet::<_, FxBuildHasher>::default();
        let mut group_of = |position| representatives.insert_full(classes.find_mut(position)).0;
        for (position, &clause) in cone.iter().enumerate() {
            let group = group_of(position);
            self.clash_groups.resize_with(self.clash_groups.len().max(group + 1), Vec::new);
            self.clash_groups[group].push(clause);
        }
        self.group_by_node = first_by_node.into_iter().map(|(node, position)| (node, group_of(position))).collect();
    }

    /// It is cut short only once it is too large anyway.
    fn neighbourhood(&self, goal: Node) -> Vec<u32> {
        let mut clauses = self.cone([&goal].into_iter().filter(|goal| !self.fatal.contains(*goal)), MAX_CLAUSES);
        let nodes = clauses.iter().flat_map(|&clause| self.doubtful_nodes(clause));
        for group in nodes.filter_map(|node| self.group_by_node.get(&node)).unique().collect_vec() {
            clauses.extend(self.clash_groups[*group].iter().take(MAX_CLAUSES + 1));
        }
        clauses.into_iter().collect()
    }

    /// The clauses with their nodes numbered in order of appearance, and the leaves by their numbers.
    /// `None` if they are too many.
    fn shape(&self, clauses: &[u32], goal: Node) -> Option<(Shape, Vec<Node>)> {
        let (mut leaves, mut inner) =
            (IndexSet::<_, FxBuildHasher>::default(), IndexSet::<_, FxBuildHasher>::from_iter([self.fatal[0]]));
        let mut number = |&node: &Node| match self.is_doubtful(node) {
            true => Place::Inner(if self.fatal.contains(&node) { 0 } else { inner.insert_full(node).0 as u32 }),
            false => Place::Leaf(leaves.insert_full(node).0 as u32),
        };
        let goal = number(&goal);
        let numbered = (clauses.len() <= MAX_CLAUSES).then_some(clauses)?.iter().map(|&clause| {
            let Clause { bound, body, heads } = &self.clauses[clause as usize];
            (*bound, body.iter().map(&mut number).collect(), heads.iter().map(&mut number).collect())
        });
        let shape = Shape { clauses: numbered.collect(), inner: inner.len(), goal };
        (leaves.len() <= MAX_ELEMENTS).then(|| (shape, leaves.into_iter().collect()))
    }
}
