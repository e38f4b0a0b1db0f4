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
use super::patches::Verdict;
use super::pigeons::is_overcrowded;
use crate::circuit::Constraint;
use crate::circuit::{Circuit, Node};
use crate::question::AssumptionId;
use crate::sat::{Literal, Variable};

/// With more minimal sets of guards than this, a node keeps the gates that elimination gave it.
const MOST_SUPPORTS: usize = 64;

/// Each shape may take this share of [`Budget::resolvents`], however much the others have taken.
const GUARANTEED_SHARE: usize = 20;

#[derive(PartialEq, Eq, Hash)]
struct Shape {
    constraints: Vec<Constraint>,
    seed: Option<Literal>,
    variables: usize,
    guards: usize,
    /// The guards from this one on are those of soft constraints.
    first_soft: usize,
}

/// A circuit whose inputs are the guards of a shape.
struct Template {
    circuit: Circuit,
    /// The hard constraints have no model.
    refuted: Node,
    /// True at least where only the soft ones take the last model away.
    doubt: Node,
    /// `doubt` is also true wherever `refuted` is.
    overlaps: bool,
}

pub(super) struct Shapes {
    budget: Budget,
    solved: FxHashMap<Shape, Option<Arc<Template>>>,
    work_left: usize,
}

impl Shapes {
    pub fn new(budget: Budget) -> Self {
        Self { budget, solved: FxHashMap::default(), work_left: 0 }
    }

    /// Renews the work that new shapes may take, for a problem with so many constraints.
    pub fn allow(&mut self, constraints: usize) {
        self.work_left = self.budget.shape_work.saturating_mul(constraints) + self.budget.resolvents;
    }

    /// The node that says that the constraints have no model or, if they have one, none with `seed`.
    /// `None` if that is too hard.
    pub fn refutation(
        &mut self,
        constraints: &[Constraint],
        seed: Option<Literal>,
        circuit: &mut Circuit,
    ) -> Option<Node> {
        let verdict = (self.work_left > 0 || seed.is_none()).then(|| self.bounds(constraints, &[], seed, circuit));
        Some(verdict??.refuted)
    }

    /// As [`Self::refutation`], with a doubt where the soft constraints would change it.
    pub fn bounds(
        &mut self,
        hard: &[Constraint],
        soft: &[Constraint],
        seed: Option<Literal>,
        circuit: &mut Circuit,
    ) -> Option<Verdict> {
        if hard.len() + soft.len() > self.budget.shape_size {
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
        for (constraint, is_soft) in hard.iter().map(|own| (own, false)).chain(soft.iter().map(|own| (own, true))) {
            let guard = match (constraint.guard, is_soft) {
                (Node::FALSE, _) => continue,
                (Node::TRUE, false) => Node::TRUE,
                key => input(guards.insert_full(key).0),
            };
            numbered.extend(constraint.mapped(&mut number).map(|own| own.guarded(guard)));
        }
        let first_soft = guards.iter().take_while(|(_, is_soft)| !is_soft).count();
        let shape = Shape { constraints: numbered, seed, variables: variables.len(), guards: guards.len(), first_soft };
        let template = match self.solved.get(&shape) {
            Some(template) => template.clone(),
            None => {
                let template = self.solve(&shape).map(Arc::new);
                self.solved.entry(shape).or_insert(template).clone()
            }
        }?;
        let roots = [template.refuted, template.doubt];
        let [refuted, mut doubt] = copy(&template.circuit, guards.iter().map(|&(node, _)| node), roots, circuit);
        // A doubt is best kept monotone. Where that is lost anyway, it need not hold beside a proof.
        if template.overlaps || (doubt != Node::FALSE && !circuit.negations().is_empty()) {
            let is_open = circuit.not(refuted);
            doubt = circuit.all([doubt, is_open]);
        }
        Some(Verdict { refuted, doubt })
    }

    fn solve(&mut self, shape: &Shape) -> Option<Template> {
        let mut circuit = Circuit::new(shape.guards);
        if is_overcrowded(&shape.constraints, shape.seed, shape.variables) {
            return Some(Template { circuit, refuted: Node::TRUE, doubt: Node::FALSE, overlaps: false });
        }
        let most = self.work_left.clamp(self.budget.resolvents / GUARANTEED_SHARE, self.budget.resolvents);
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
        let is_done = elimination.run(hidden, |_| usize::MAX, most, &mut circuit);
        self.work_left = self.work_left.saturating_sub(elimination.resolvents + shape.constraints.len());
        if !is_done {
            return None;
        }
        let wanted = shape.seed.map(|seed| !seed);
        let left = elimination.finish(&mut circuit);
        let root =
            left.iter().find(|clause| clause.plain.first() == wanted.as_ref()).map_or(Node::FALSE, |own| own.guard);
        let minimal = Template::by_supports(&circuit, root, shape);
        if shape.first_soft < shape.guards {
            return Some(minimal.unwrap_or_else(|| Template::twice(&circuit, root, shape)).simplified());
        }
        let direct = Template { circuit, refuted: root, doubt: Node::FALSE, overlaps: false };
        let candidates = minimal.into_iter().chain([direct]).map(Template::simplified);
        candidates.min_by_key(|template| template.circuit.gates().map(|gate| gate.body.len()).sum::<usize>())
    }
}

impl Template {
    fn simplified(self) -> Self {
        let mut roots = [self.refuted, self.doubt];
        let circuit = self.circuit.simplified(&|_| false, &mut roots);
        Self { circuit, refuted: roots[0], doubt: roots[1], overlaps: self.overlaps }
    }

    /// One gate for each minimal set of guards that makes `root` true, if those are few. The gates must be in order.
    fn by_supports(direct: &Circuit, root: Node, shape: &Shape) -> Option<Self> {
        let mut supports: Vec<Option<Vec<u128>>> = vec![Some(Vec::new()); direct.node_count()];
        supports[Node::TRUE.index()] = Some(vec![0]);
        for guard in 0..shape.guards {
            supports[input(guard).index()] = 1_u128.checked_shl(guard as u32).map(|set| vec![set]);
        }
        for gate in direct.gates() {
            let all = gate.body.iter().try_fold(vec![0], |sets, node| {
                let pairs = sets.iter().cartesian_product(supports[node.index()].as_ref()?);
                minimal(pairs.map(|(one, other)| one | other))
            });
            let earlier = supports[gate.head.index()].take();
            supports[gate.head.index()] =
                earlier.zip(all).and_then(|(earlier, all)| minimal(earlier.into_iter().chain(all)));
        }
        let mut circuit = Circuit::new(shape.guards);
        let (refuted, doubt) = (circuit.node(), circuit.node());
        for set in supports[root.index()].as_ref()? {
            let guards = (0..shape.guards.min(128)).filter(|guard| set >> guard & 1 == 1);
            let is_soft = guards.clone().any(|guard| guard >= shape.first_soft);
            circuit.add_rule(if is_soft { doubt } else { refuted }, guards.map(input));
        }
        Some(Self { circuit, refuted, doubt, overlaps: false })
    }

    /// The gates once without the soft guards, and once with them.
    fn twice(direct: &Circuit, root: Node, shape: &Shape) -> Self {
        let mut circuit = Circuit::new(shape.guards);
        let [refuted] = copy(direct, (0..shape.first_soft).map(input), [root], &mut circuit);
        let [doubt] = copy(direct, (0..shape.guards).map(input), [root], &mut circuit);
        Self { circuit, refuted, doubt, overlaps: true }
    }
}

fn input(guard: usize) -> Node {
    Node::input(AssumptionId::new(guard))
}

/// Copies the gates of a circuit whose first inputs are `guards`, and whose others are false. Gives the copies of `roots`.
fn copy<const N: usize>(
    source: &Circuit,
    guards: impl Iterator<Item = Node>,
    roots: [Node; N],
    target: &mut Circuit,
) -> [Node; N] {
    let mut nodes = [Node::FALSE, Node::TRUE].into_iter().chain(guards).map(Some).collect_vec();
    nodes.resize(source.node_count(), None);
    let mut copy = |node: Node, target: &mut Circuit| *nodes[node.index()].get_or_insert_with(|| target.node());
    let mut body = Vec::new();
    for gate in source.gates() {
        let head = copy(gate.head, target);
        body.clear();
        body.extend(gate.body.iter().map(|&node| copy(node, target)));
        target.add_gate(head, gate.bound, &body);
    }
    roots.map(|root| copy(root, target))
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
