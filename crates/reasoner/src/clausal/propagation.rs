//! Unit propagation as a circuit: a node for each literal that says that it is derived.
//!
//! ```text
//! guard    ¬l₁ is derived  …  ¬lₙ is derived
//! ------------------------------------------   l ∨ l₁ ∨ … ∨ lₙ where guard
//!                l is derived
//! ```

use std::cell::OnceCell;

use fixedbitset::FixedBitSet;
use smallvec::SmallVec;

use super::clauses::Clauses;
use crate::circuit::Constraint;
use crate::circuit::{Circuit, Node};
use crate::sat::Literal;

pub(super) struct Propagation<'a> {
    clauses: &'a Clauses,
    /// The variables that can be derived to be true.
    supported: OnceCell<FixedBitSet>,
    /// By literal; only those that were asked for, and those that they depend on, have a node.
    nodes: Vec<Option<Node>>,
    unwired: Vec<Literal>,
}

impl<'a> Propagation<'a> {
    pub fn new(clauses: &'a Clauses) -> Self {
        Self { clauses, supported: OnceCell::new(), nodes: vec![None; 2 * clauses.variables()], unwired: Vec::new() }
    }

    pub fn derived(&mut self, literal: Literal, circuit: &mut Circuit) -> Node {
        let node = self.node(literal, circuit);
        self.wire(circuit);
        node
    }

    /// The node that says that all literals of a constraint that could satisfy it are refuted.
    pub fn violated(&mut self, constraint: &Constraint, circuit: &mut Circuit) -> Node {
        let body = self.refutation(constraint, None, circuit);
        self.wire(circuit);
        circuit.all(body)
    }

    fn wire(&mut self, circuit: &mut Circuit) {
        let clauses = self.clauses;
        while let Some(literal) = self.unwired.pop() {
            let head = self.node(literal, circuit);
            if clauses.given(literal) != Node::FALSE {
                circuit.add_rule(head, [clauses.given(literal)]);
            }
            for id in clauses.containing(literal) {
                let body = self.refutation(&clauses.constraints[id], Some(literal), circuit);
                if !body.contains(&Node::FALSE) {
                    circuit.add_rule(head, body);
                }
            }
        }
    }

    fn can_be_derived(&self, literal: Literal) -> bool {
        !literal.is_positive()
            || self.supported.get_or_init(|| self.clauses.forced(true, &[], |_| true).0)[literal.variable().index()]
    }

    fn node(&mut self, literal: Literal, circuit: &mut Circuit) -> Node {
        let given = self.clauses.given(literal);
        if !self.can_be_derived(literal) {
            return Node::FALSE;
        }
        if given == Node::TRUE || self.clauses.containing(literal).len() == 0 {
            return given;
        }
        *self.nodes[literal.index()].get_or_insert_with(|| {
            self.unwired.push(literal);
            circuit.node()
        })
    }

    fn refutation(
        &mut self,
        constraint: &Constraint,
        spared: Option<Literal>,
        circuit: &mut Circuit,
    ) -> SmallVec<[Node; 4]> {
        let mut others = constraint.plain.iter().filter(|&&literal| Some(literal) != spared);
        if !others.all(|&literal| self.can_be_derived(!literal)) {
            return SmallVec::from_slice(&[Node::FALSE]);
        }
        constraint.refutation(spared, circuit, |literal, circuit| self.node(!literal, circuit))
    }
}
