//! Where the constraints may be incomplete: a node for each gap, true under all inputs that could open it.

use fixedbitset::FixedBitSet;
use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::clauses::Clauses;
use super::ground::Gap;
use crate::circuit::{Circuit, Node};
use crate::sat::Literal;

/// What the premises of the gaps depend on.
#[derive(Default)]
pub(super) struct Premises {
    /// By gap: the node that says that all its premises may hold.
    pub nodes: Vec<Node>,
    /// By gap: whether it takes a denial.
    pub takes_denial: FixedBitSet,
    /// By variable: whether a denial with this switch can lead to a gap.
    pub leads_to_gap: FixedBitSet,
}

impl Premises {
    /// A variable *may* hold where forward chaining derives it, with every disjunct and every switch taken as true.
    pub fn new(gaps: &[Gap], clauses: &Clauses, switches: &[Literal], circuit: &mut Circuit) -> Self {
        if gaps.is_empty() {
            return Self::default();
        }
        let supported = clauses.forced(true, &[], |_| true).0;
        let is_supposed = |literal: &Literal| *literal != Literal::TRUE && !supported[literal.variable().index()];
        let takes_denial = gaps.iter().positions(|gap| gap.when.iter().any(is_supposed)).collect();

        let mut leads_to_gap = FixedBitSet::with_capacity(clauses.variables());
        let mut stack = gaps.iter().flat_map(|gap| &gap.when).copied().filter(is_supposed).collect_vec();
        while let Some(literal) = stack.pop() {
            if !leads_to_gap.put(literal.variable().index()) {
                let others = clauses.containing(literal).flat_map(|id| clauses.constraints[id].literals());
                stack.extend(others.filter(|other| !other.is_positive()).map(|other| !other).filter(is_supposed));
            }
        }

        let settled = switches.iter().chain([&Literal::TRUE]).map(|&literal| (literal, Node::TRUE));
        let mut upper = UpperBound { nodes: settled.collect(), unwired: Vec::new() };
        let mut nodes = Vec::new();
        for gap in gaps {
            let premises = gap.when.iter().map(|&literal| upper.node(literal, circuit)).collect_vec();
            nodes.push(circuit.all(premises));
        }
        upper.wire(clauses, circuit);
        Self { nodes, takes_denial, leads_to_gap }
    }
}

struct UpperBound {
    nodes: FxHashMap<Literal, Node>,
    unwired: Vec<Literal>,
}

impl UpperBound {
    fn node(&mut self, literal: Literal, circuit: &mut Circuit) -> Node {
        *self.nodes.entry(literal).or_insert_with(|| {
            self.unwired.push(literal);
            circuit.node()
        })
    }

    fn wire(&mut self, clauses: &Clauses, circuit: &mut Circuit) {
        while let Some(literal) = self.unwired.pop() {
            for constraint in clauses.containing(literal).map(|id| &clauses.constraints[id]) {
                let [mut body, counted] = [&constraint.plain[..], &constraint.counted].map(|literals| {
                    let negative = literals.iter().filter(|own| !own.is_positive());
                    negative.map(|&own| self.node(!own, circuit)).collect_vec()
                });
                let bound = (counted.len() + 1).saturating_sub(constraint.needed);
                body.extend([circuit.at_least(bound, counted), constraint.guard]);
                circuit.add_rule(self.nodes[&literal], body);
            }
        }
    }
}
