//! Reasoning by cases among individuals, done before the search.
//!
//! A node is *doubtful* if a disjunction leads to it. For a doubtful goal, only the inferences that lead to it
//! matter, with those that lead to a clash from the same nodes: all other doubtful nodes can be made true at no
//! cost. That neighbourhood is a small propositional theory over some Horn nodes, its *leaves*. The goal becomes
//! one gate for each minimal set of leaves that entails it. Like neighbourhoods are solved once.

use fixedbitset::FixedBitSet;
use indexmap::IndexSet;
use itertools::Itertools;
use petgraph::unionfind::UnionFind;
use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::SmallVec;

use super::supports::{MAX_ELEMENTS, Set, members, minimal_sets};
use super::{Beyond, Halt};
use crate::error::Cancel;
use crate::reasoner::circuit::{Circuit, Node};
use crate::reasoner::grouped::Grouped;

/// A larger neighbourhood, or one that takes more steps, is left to the tableau and the propagator.
const MAX_CLAUSES: usize = 1000;
const MAX_STEPS: usize = 50_000_000;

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
    clash: Node,
    /// The clauses that lead to the clash, in groups that share no doubtful node.
    clash_groups: Vec<Vec<u32>>,
    group_by_node: FxHashMap<Node, usize>,
}

/// Replaces the doubtful `goals` by Horn nodes, and gives one for the clash.
pub(super) fn eliminate(
    circuit: &mut Circuit,
    disjunctions: &[Disjunction],
    clash: Node,
    goals: &mut [Node],
    cancel: &Cancel,
) -> Result<Node, Halt> {
    if disjunctions.is_empty() {
        return Ok(clash);
    }
    let theory = Theory::new(circuit, disjunctions, clash);
    let (mut solved, mut steps) = (FxHashMap::<Shape, Vec<Set>>::default(), 0);
    let mut define = |circuit: &mut Circuit, head: Node, clauses: Vec<u32>, goal: Node| -> Result<(), Halt> {
        cancel.poll()?;
        let (shape, leaves) = theory.shape(&clauses, goal)?;
        if !solved.contains_key(&shape) {
            let sets = minimal_sets(leaves.len(), &mut |set| shape.is_entailed(set, &mut steps))?;
            solved.insert(shape.clone(), sets);
        }
        solved[&shape].iter().for_each(|&set| circuit.add_rule(head, members(set).map(|leaf| leaves[leaf])));
        Ok(())
    };
    let mut replacements = FxHashMap::default();
    for goal in goals.iter_mut().filter(|goal| theory.is_doubtful(**goal)) {
        if !replacements.contains_key(goal) {
            let head = circuit.node();
            define(circuit, head, theory.neighbourhood(*goal), *goal)?;
            replacements.insert(*goal, head);
        }
        *goal = replacements[goal];
    }
    let head = circuit.node();
    theory.clash_groups.iter().try_for_each(|group| define(circuit, head, group.clone(), clash))?;
    Ok(if theory.is_doubtful(clash) { head } else { clash })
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
        let mut theory =
            Self { clauses, by_head, doubtful, clash, clash_groups: Vec::new(), group_by_node: FxHashMap::default() };
        theory.group_clashes();
        theory
    }

    fn is_doubtful(&self, node: Node) -> bool {
        self.doubtful.contains(node.index())
    }

    fn doubtful_nodes(&self, clause: u32) -> impl Iterator<Item = Node> {
        let Clause { body, heads, .. } = &self.clauses[clause as usize];
        body.iter().chain(heads).copied().filter(|&node| self.is_doubtful(node) && node != self.clash)
    }

    /// The clauses that lead to a node, up to a little over `limit` of them.
    fn cone(&self, node: Node, limit: usize) -> IndexSet<u32, FxBuildHasher> {
        let (mut cone, mut next): (IndexSet<_, _>, _) = (self.by_head[node.index()].iter().copied().collect(), 0);
        let mut opened = IndexSet::<_, FxBuildHasher>::default();
        while let Some(&clause) = cone.get_index(next).filter(|_| cone.len() <= limit) {
            let fresh = self.clauses[clause as usize].body.iter().filter(|&&node| opened.insert(node));
            cone.extend(fresh.flat_map(|node| &self.by_head[node.index()]));
            next += 1;
        }
        cone
    }

    fn group_clashes(&mut self) {
        let cone = self.cone(self.clash, usize::MAX);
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
        let mut clauses = self.cone(goal, MAX_CLAUSES);
        let nodes = clauses.iter().flat_map(|&clause| self.doubtful_nodes(clause));
        for group in nodes.filter_map(|node| self.group_by_node.get(&node)).unique().collect_vec() {
            clauses.extend(self.clash_groups[*group].iter().take(MAX_CLAUSES + 1));
        }
        clauses.into_iter().collect()
    }

    /// The clauses with their nodes numbered in order of appearance, and the leaves by their numbers.
    fn shape(&self, clauses: &[u32], goal: Node) -> Result<(Shape, Vec<Node>), Halt> {
        let (mut leaves, mut inner) =
            (IndexSet::<_, FxBuildHasher>::default(), IndexSet::<_, FxBuildHasher>::from_iter([goal]));
        let mut number = |&node: &Node| match self.is_doubtful(node) {
            true => Place::Inner(if node == self.clash { 0 } else { inner.insert_full(node).0 as u32 }),
            false => Place::Leaf(leaves.insert_full(node).0 as u32),
        };
        let numbered = clauses.iter().map(|&clause| {
            let Clause { bound, body, heads } = &self.clauses[clause as usize];
            (*bound, body.iter().map(&mut number).collect(), heads.iter().map(&mut number).collect())
        });
        let shape = Shape { clauses: numbered.collect(), inner: inner.len() };
        let disjunctions = shape.clauses.iter().filter(|(_, _, heads)| heads.len() > 1).count();
        let is_small =
            clauses.len() <= MAX_CLAUSES && leaves.len() <= MAX_ELEMENTS && disjunctions < Decisions::BITS as usize;
        if is_small { Ok((shape, leaves.into_iter().collect())) } else { Err(Beyond::Size.into()) }
    }
}

/// Inner node 0 is both the goal and the clash.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Place {
    Leaf(u32),
    Inner(u32),
}

type Places = SmallVec<[Place; 2]>;

/// The depths of the decisions that a node rests on, one bit each.
type Decisions = u128;

/// A neighbourhood without its names: bound, body and heads of each clause.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Shape {
    clauses: Vec<(usize, Places, Places)>,
    inner: usize,
}

impl Shape {
    fn is_entailed(&self, leaves: Set, steps: &mut usize) -> Result<bool, Halt> {
        Ok(self.refute(leaves, vec![None; self.inner], 0, steps)?.is_some())
    }

    /// Case analysis with backjumping. If every case derives node 0, gives the decisions that this rests on.
    fn refute(
        &self,
        leaves: Set,
        mut derived: Vec<Option<Decisions>>,
        depth: u32,
        steps: &mut usize,
    ) -> Result<Option<Decisions>, Halt> {
        let value = |derived: &[Option<Decisions>], place: &Place| match *place {
            Place::Leaf(leaf) => (leaves >> leaf & 1 == 1).then_some(0),
            Place::Inner(node) => derived[node as usize],
        };
        let (mut open, mut has_changed) = (None, true);
        while std::mem::take(&mut has_changed) && derived[0].is_none() {
            *steps += self.clauses.len();
            open = None;
            // Premises come after their conclusions, so one pass from the back derives most.
            for (bound, body, heads) in self.clauses.iter().rev() {
                let premises = body.iter().filter_map(|place| value(&derived, place)).take(*bound);
                let (count, reason) = premises.fold((0, 0), |(count, reason), more| (count + 1, reason | more));
                match heads[..] {
                    _ if count < *bound || heads.iter().any(|head| value(&derived, head).is_some()) => {}
                    [Place::Inner(head)] => (derived[head as usize], has_changed) = (Some(reason), true),
                    _ => open = Some((heads, reason)),
                }
            }
        }
        if *steps > MAX_STEPS {
            return Err(Beyond::Size.into());
        }
        let Some((heads, mut reason)) = open.filter(|_| derived[0].is_none()) else { return Ok(derived[0]) };
        for head in heads {
            let (mut case, decision) = (derived.clone(), 1 << depth);
            if let Place::Inner(head) = head {
                case[*head as usize] = Some(decision);
            }
            match self.refute(leaves, case, depth + 1, steps)? {
                Some(used) if used & decision != 0 => reason |= used & !decision,
                independent => return Ok(independent),
            }
        }
        Ok(Some(reason))
    }
}
