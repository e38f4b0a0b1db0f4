//! Small sets of constraints, solved once for each shape.
//!
//! Numbered in order of appearance, the constraints around a thousand like orders are the same. The circuit that says
//! where they have no model is found once, over numbered guards, and then copied for each.

use std::sync::Arc;

use indexmap::IndexSet;
use itertools::Itertools;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::Budget;
use super::elimination::Elimination;
use super::pigeons::is_overcrowded;
use crate::circuit::Constraint;
use crate::circuit::{Circuit, Node};
use crate::question::AssumptionId;
use crate::sat::{Literal, Variable};

/// With more minimal sets of guards than this, a node keeps the gates that elimination gave it.
const MOST_SUPPORTS: usize = 64;

#[derive(PartialEq, Eq, Hash)]
struct Shape {
    constraints: Vec<Constraint>,
    seed: Option<Literal>,
    variables: usize,
    guards: usize,
}

/// A circuit whose inputs are the guards of a shape.
struct Template {
    circuit: Circuit,
    root: Node,
}

pub(super) struct Shapes {
    budget: Budget,
    solved: FxHashMap<Shape, Option<Arc<Template>>>,
    work: usize,
}

impl Shapes {
    pub fn new(budget: Budget) -> Self {
        Self { budget, solved: FxHashMap::default(), work: 0 }
    }

    /// The node that says that the constraints have no model or, if they have one, none with `seed`.
    /// `None` if that is too hard.
    pub fn refutation(
        &mut self,
        constraints: &[Constraint],
        seed: Option<Literal>,
        circuit: &mut Circuit,
    ) -> Option<Node> {
        if constraints.len() > self.budget.shape_size {
            return None;
        }
        let mut variables = IndexSet::<_, FxBuildHasher>::from_iter([Literal::TRUE.variable()]);
        let mut guards = IndexSet::<_, FxBuildHasher>::default();
        let mut number = |literal: Literal| {
            let numbered = Literal::from(Variable::new(variables.insert_full(literal.variable()).0));
            if literal.is_positive() { numbered } else { !numbered }
        };
        let seed = seed.map(&mut number);
        let mut numbered = Vec::new();
        for constraint in constraints {
            let guard = match constraint.guard {
                Node::TRUE | Node::FALSE => constraint.guard,
                guard => Node::input(AssumptionId::new(guards.insert_full(guard).0)),
            };
            numbered.extend(constraint.mapped(&mut number).map(|own| own.guarded(guard)));
        }
        let shape = Shape { constraints: numbered, seed, variables: variables.len(), guards: guards.len() };
        let template = match self.solved.get(&shape) {
            Some(template) => template.clone(),
            None => {
                let template = self.solve(&shape).map(Arc::new);
                self.solved.entry(shape).or_insert(template).clone()
            }
        };
        template.map(|template| template.copy(&guards, circuit))
    }

    fn solve(&mut self, shape: &Shape) -> Option<Template> {
        let mut circuit = Circuit::new(shape.guards);
        if is_overcrowded(&shape.constraints, shape.seed, shape.variables) {
            return Some(Template { circuit, root: Node::TRUE });
        }
        let most = self.budget.resolvents.min(self.budget.shape_work.saturating_sub(self.work));
        let counting =
            |constraint: &Constraint| constraint.counted.len() * constraint.needed.min(constraint.breaking_count());
        if shape.constraints.iter().map(counting).sum::<usize>() > most {
            return None;
        }
        let mut elimination = Elimination::default();
        let mut variables = shape.variables;
        for clause in shape.constraints.iter().flat_map(|constraint| constraint.clauses(&mut variables)) {
            elimination.add(clause.plain, clause.guard);
        }
        let hidden =
            (1..variables).map(Variable::new).filter(|&own| shape.seed.is_none_or(|seed| seed.variable() != own));
        let is_done = elimination.run(hidden, |_, _| true, most, &mut circuit);
        self.work += elimination.resolvents.min(most);
        if !is_done {
            return None;
        }
        let wanted = shape.seed.map(|seed| !seed);
        let left = elimination.finish(&mut circuit);
        let root =
            left.iter().find(|clause| clause.plain.first() == wanted.as_ref()).map_or(Node::FALSE, |own| own.guard);
        let direct = Template { circuit, root };
        let minimal = direct.by_supports(shape.guards);
        let candidates = minimal.into_iter().chain([direct]).map(Template::simplified);
        candidates.min_by_key(|template| template.circuit.gates().map(|gate| gate.body.len()).sum::<usize>())
    }
}

impl Template {
    fn simplified(self) -> Self {
        let mut roots = [self.root];
        Self { circuit: self.circuit.simplified(&|_| false, &mut roots), root: roots[0] }
    }

    /// The same function with one gate for each minimal set of guards, if those are few. The gates must be in order.
    fn by_supports(&self, guards: usize) -> Option<Self> {
        let input = |guard: usize| Node::input(AssumptionId::new(guard));
        let mut supports: Vec<Option<Vec<u128>>> = vec![Some(Vec::new()); self.circuit.node_count()];
        supports[Node::TRUE.index()] = Some(vec![0]);
        for guard in 0..guards {
            supports[input(guard).index()] = 1_u128.checked_shl(guard as u32).map(|set| vec![set]);
        }
        for gate in self.circuit.gates() {
            let all = gate.body.iter().try_fold(vec![0], |sets, node| {
                let pairs = sets.iter().cartesian_product(supports[node.index()].as_ref()?);
                minimal(pairs.map(|(one, other)| one | other))
            });
            let earlier = supports[gate.head.index()].take();
            supports[gate.head.index()] =
                earlier.zip(all).and_then(|(earlier, all)| minimal(earlier.into_iter().chain(all)));
        }
        let mut circuit = Circuit::new(guards);
        let root = circuit.node();
        for set in supports[self.root.index()].as_ref()? {
            circuit.add_rule(root, (0..guards.min(128)).filter(|guard| set >> guard & 1 == 1).map(input));
        }
        Some(Self { circuit, root })
    }

    fn copy(&self, guards: &IndexSet<Node, FxBuildHasher>, target: &mut Circuit) -> Node {
        let inputs = guards.iter().enumerate().map(|(guard, &node)| (Node::input(AssumptionId::new(guard)), node));
        let mut nodes: FxHashMap<_, _> = inputs.chain([Node::TRUE, Node::FALSE].map(|own| (own, own))).collect();
        let mut copy = |node: Node, target: &mut Circuit| *nodes.entry(node).or_insert_with(|| target.node());
        for gate in self.circuit.gates() {
            let (head, body) =
                (copy(gate.head, target), gate.body.iter().map(|&node| copy(node, target)).collect_vec());
            target.add_gate(head, gate.bound, &body);
        }
        copy(self.root, target)
    }
}

fn minimal(sets: impl Iterator<Item = u128>) -> Option<Vec<u128>> {
    let mut kept: Vec<u128> = Vec::new();
    for set in sets.sorted_by_key(|set| set.count_ones()) {
        if kept.iter().all(|smaller| smaller & !set != 0) {
            kept.push(set);
        }
        if kept.len() > MOST_SUPPORTS {
            return None;
        }
    }
    Some(kept)
}
