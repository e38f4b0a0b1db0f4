//! The ground constraints, with all that needs no choice moved into the circuit.
//!
//! A variable that no disjunction and no denial leads to is *determined*: a model can always give it the value that
//! forward chaining from the inputs does. It becomes a node, and guards the constraints on the *hidden* variables.

use fixedbitset::FixedBitSet;
use itertools::Itertools;
use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};

use super::clauses::Clauses;
use crate::circuit::Constraint;
use crate::circuit::{Circuit, Node};
use crate::sat::{Literal, Variable};
use owlingo_base::error::{Cancel, Result};

/// What has become of a literal.
#[derive(Clone, Copy)]
pub(super) enum Meaning {
    Constant(bool),
    /// Its variable is true just where the node is.
    Determined(Node),
    Hidden(Literal),
}

impl Meaning {
    pub fn hidden(self) -> Option<Literal> {
        if let Self::Hidden(literal) = self { Some(literal) } else { None }
    }
}

pub(super) struct Formula {
    pub clauses: Clauses,
    /// Each of these implies a clash.
    pub clashes: Vec<Node>,
    /// By variable: itself, an equivalent literal, or a constant.
    replacements: Vec<Literal>,
    nodes: Vec<Option<Node>>,
}

impl Formula {
    /// `switches` are the variables of the denials.
    pub fn new(ground: Clauses, switches: &[Literal], circuit: &mut Circuit, cancel: &Cancel) -> Result<Self> {
        let variables = ground.variables();
        let mut replacements = (0..variables).map(|index| Variable::new(index).into()).collect_vec();
        let constraints = propagate_units(ground, &mut replacements);
        cancel.poll()?;
        let clauses = Clauses::plain(constraints, variables);
        let (supported, firing) = clauses.forced(true, switches, |_| true);
        for (index, replacement) in replacements.iter_mut().enumerate() {
            if !supported[index] && replacement.variable().index() != 0 {
                *replacement = Literal::FALSE;
            }
        }
        let hidden = hidden_variables(&clauses, &firing, switches);
        let determined = |index: usize| (supported[index] && !hidden[index]).then(|| circuit.node());
        let nodes = (0..variables).map(determined).collect_vec();
        let mut formula = Self { clauses: Clauses::default(), clashes: Vec::new(), replacements, nodes };
        let mut open = Vec::new();
        let mut is_copied = FixedBitSet::with_capacity(variables);
        for id in firing.ones() {
            let Some(constraint) = formula.separate(&clauses.constraints[id], circuit) else { continue };
            // A determined variable that is counted beside hidden ones gets a hidden copy.
            for variable in constraint.counted.iter().map(|literal| literal.variable()) {
                if let Some(node) = formula.nodes[variable.index()].filter(|_| !is_copied.put(variable.index())) {
                    open.push(Constraint::clause([variable.into()]).guarded(node));
                }
            }
            open.push(constraint);
        }
        drop(clauses);
        cancel.poll()?;
        merge_equivalent_literals(&open, &mut formula.replacements);
        let open =
            open.iter().filter_map(|constraint| constraint.mapped(|literal| replaced(&formula.replacements, literal)));
        formula.clauses = Clauses::new(open, variables, circuit);
        Ok(formula)
    }

    pub fn meaning(&self, literal: Literal) -> Meaning {
        match (self.nodes[literal.variable().index()], replaced(&self.replacements, literal)) {
            (Some(node), _) => Meaning::Determined(node),
            (_, Literal::TRUE) => Meaning::Constant(true),
            (_, Literal::FALSE) => Meaning::Constant(false),
            (_, literal) => Meaning::Hidden(literal),
        }
    }

    /// Moves the determined variables of a constraint into its guard. If that leaves nothing hidden, it becomes a gate.
    fn separate(&mut self, constraint: &Constraint, circuit: &mut Circuit) -> Option<Constraint> {
        let node = |literal: &Literal| self.nodes[literal.variable().index()];
        let mut constraint = constraint.mapped(|literal| replaced(&self.replacements, literal))?;
        let mut body = vec![constraint.guard];
        let mut head = None;
        constraint.plain.retain(|literal| {
            match node(literal) {
                Some(node) if literal.is_positive() => head = Some(node),
                Some(node) => body.push(node),
                None => return true,
            }
            false
        });
        if !constraint.is_clause()
            && let Some(counted) = constraint.counted.iter().map(node).collect::<Option<Vec<_>>>()
        {
            let is_broken = if body == [Node::TRUE] { head.unwrap_or_else(|| circuit.node()) } else { circuit.node() };
            circuit.add_gate(is_broken, constraint.breaking_count(), &counted);
            if head == Some(is_broken) {
                return None;
            }
            body.push(is_broken);
            constraint = Constraint::clause(constraint.plain);
        }
        if let Some(head) = head {
            circuit.add_rule(head, body);
        } else if constraint.literals().next().is_none() {
            self.clashes.push(circuit.all(body));
        } else {
            return Some(constraint.guarded(circuit.all(body)));
        }
        None
    }
}

fn replaced(replacements: &[Literal], literal: Literal) -> Literal {
    let replacement = replacements[literal.variable().index()];
    if literal.is_positive() { replacement } else { !replacement }
}

/// Fixes what the constraints without a guard force, and gives what is left of all.
pub(super) fn propagate_units(clauses: Clauses, replacements: &mut [Literal]) -> Vec<Constraint> {
    let is_unguarded = |id: &usize| clauses.constraints[*id].guard == Node::TRUE;
    let is_short = |id: &usize| clauses.constraints[*id].plain.len() < 2;
    let mut queue: std::collections::VecDeque<_> =
        (0..clauses.constraints.len()).filter(is_unguarded).filter(is_short).collect();
    let mut is_queued: FixedBitSet = queue.iter().copied().collect();
    is_queued.grow(clauses.constraints.len());
    while let Some(id) = queue.pop_front() {
        is_queued.remove(id);
        let Some(rest) = clauses.constraints[id].mapped(|literal| replaced(replacements, literal)) else { continue };
        let forced = match (&rest.plain[..], &rest.counted[..]) {
            (unit @ [_], []) => unit,
            ([], all) if all.len() == rest.needed => all,
            _ => &[],
        };
        for &literal in forced {
            if replaced(replacements, literal) == literal {
                replacements[literal.variable().index()] =
                    if literal.is_positive() { Literal::TRUE } else { Literal::FALSE };
                queue.extend(clauses.containing(!literal).filter(is_unguarded).filter(|&id| !is_queued.put(id)));
            }
        }
    }
    let rest =
        clauses.constraints.into_iter().map(|constraint| constraint.mapped(|literal| replaced(replacements, literal)));
    rest.flatten().collect()
}

fn hidden_variables(clauses: &Clauses, firing: &FixedBitSet, switches: &[Literal]) -> FixedBitSet {
    let heads = |id: usize| clauses.constraints[id].literals().filter(|literal| literal.is_positive());
    let has_choice = |id: &usize| {
        heads(*id).count() > 1 || clauses.constraints[*id].counted.iter().any(|literal| literal.is_positive())
    };
    let mut stack = firing.ones().filter(has_choice).flat_map(heads).chain(switches.iter().copied()).collect_vec();
    let mut hidden = FixedBitSet::with_capacity(clauses.variables());
    while let Some(literal) = stack.pop() {
        if !hidden.put(literal.variable().index()) {
            stack.extend(clauses.containing(!literal).filter(|&id| firing[id]).flat_map(heads));
        }
    }
    hidden
}

/// A class and the complement of its only sibling are one variable, so no derivation goes back and forth between them.
fn merge_equivalent_literals(constraints: &[Constraint], replacements: &mut [Literal]) {
    let mut literals = indexmap::IndexSet::<Literal, rustc_hash::FxBuildHasher>::default();
    let mut edges = Vec::new();
    for constraint in constraints.iter().filter(|constraint| constraint.guard == Node::TRUE && constraint.is_clause()) {
        if let [one, other] = constraint.plain[..] {
            let [one, other, not_one, not_other] =
                [one, other, !one, !other].map(|own| literals.insert_full(own).0 as u32);
            edges.extend([(not_one, other), (not_other, one)]);
        }
    }
    for component in kosaraju_scc(&DiGraph::<(), ()>::from_edges(edges)).iter().filter(|members| members.len() > 1) {
        let members = component.iter().map(|node: &NodeIndex| literals[node.index()]).sorted().collect_vec();
        if members[0].is_positive() && members[1] != !members[0] {
            for &member in &members[1..] {
                replacements[member.variable().index()] = if member.is_positive() { members[0] } else { !members[0] };
            }
        }
    }
}
