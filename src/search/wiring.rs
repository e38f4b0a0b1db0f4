//! Puts a circuit into a ground program: a rule for each gate, and a guess for each goal of an oracle.

use std::collections::hash_map::Entry;
use std::sync::Arc;

use fixedbitset::FixedBitSet;
use itertools::Itertools;
use rustc_hash::FxHashMap;

use owlingo_base::error::Result;
use owlingo_clingo::{Atom, Backend, Literal};
use owlingo_reasoner::circuit::{Circuit, Constraint, HiddenLiteral, Node, Oracle, Shortcut};
use owlingo_reasoner::question::AssumptionId;

/// Guessed atoms, and the oracle that knows their truth.
#[derive(Clone)]
pub(crate) struct Link {
    pub oracle: Arc<Oracle>,
    /// By `AssumptionId`; `None` for those that the oracle has settled, or that do not matter.
    pub inputs: Vec<Option<Literal>>,
    /// One for each of the oracle's goals.
    pub guesses: Vec<Atom>,
    /// By goal: a literal without which its guess needs no verifying.
    pub doubts: Vec<Option<Literal>>,
    /// A guess needs inputs that do not rest on it.
    pub must_be_founded: bool,
}

impl Link {
    pub fn scope_inputs(&self, scope: usize) -> impl Iterator<Item = (AssumptionId, Literal)> {
        self.oracle.scopes[scope].iter().filter_map(|&assumption| Some((assumption, self.inputs[assumption.index()]?)))
    }
}

/// A circuit on its way into a ground program.
pub(crate) struct Wiring<'a> {
    circuit: &'a Circuit,
    inputs: &'a [Option<Literal>],
    /// By node.
    literals: Vec<Option<Literal>>,
    forbidden: FixedBitSet,
}

impl<'a> Wiring<'a> {
    /// `inputs` are by `AssumptionId`.
    pub fn new(circuit: &'a Circuit, inputs: &'a [Option<Literal>]) -> Self {
        let mut literals = vec![None; circuit.node_count()];
        for (index, input) in inputs.iter().enumerate() {
            literals[Node::input(AssumptionId::new(index)).index()] = *input;
        }
        Self { circuit, inputs, literals, forbidden: FixedBitSet::new() }
    }

    pub fn literal(&mut self, node: Node, backend: &mut Backend<'_>) -> Result<Literal> {
        if let Some(literal) = self.literals[node.index()] {
            return Ok(literal);
        }
        let atom = backend.atom()?;
        if node == Node::TRUE {
            backend.rule(&[atom], &[])?;
        }
        Ok(*self.literals[node.index()].insert(atom.positive()))
    }

    /// Lets an atom be the node, unless that has a literal already, which is then returned.
    pub fn claim(&mut self, node: Node, atom: Atom) -> Option<Literal> {
        let earlier = self.literals[node.index()];
        self.literals[node.index()].get_or_insert(atom.positive());
        earlier
    }

    /// Makes a node false, and each that implies it on its own. Their gates become constraints.
    pub fn forbid(&mut self, node: Node, backend: &mut Backend<'_>) -> Result<()> {
        self.forbidden = self.circuit.implying(node);
        let literal = self.literal(node, backend)?;
        backend.rule(&[], &[literal])
    }

    /// Adds a rule for each gate, and a guess for each goal of an oracle.
    pub fn connect(&mut self, backend: &mut Backend<'_>, must_be_founded: bool) -> Result<Vec<Link>> {
        let (circuit, mut body) = (self.circuit, Vec::new());
        for gate in circuit.gates() {
            body.clear();
            for &node in gate.body {
                body.push(self.literal(node, backend)?);
            }
            let head = self.literal(gate.head, backend)?.atom();
            if gate.bound == body.len() {
                backend.rule((!self.forbidden.contains(gate.head.index())).then_some(head).as_slice(), &body)?;
            } else {
                backend.weight_rule(head, gate.bound as i32, body.iter().map(|&literal| (literal, 1)))?;
            }
        }
        for &(negation, negated) in circuit.negations() {
            let (head, source) = (self.literal(negation, backend)?.atom(), self.literal(negated, backend)?);
            backend.rule(&[head], &[!source])?;
        }
        self.require(backend)?;
        let mut links = Vec::new();
        for oracle in circuit.oracles() {
            let (mut guesses, mut doubts) = (Vec::new(), Vec::new());
            for goal in &oracle.goals {
                let guess = self.literal(goal.node, backend)?;
                guesses.push(guess.atom());
                doubts.push(goal.shortcut.map(|shortcut| self.bypass(guess, shortcut, backend)).transpose()?);
            }
            backend.choice(&guesses)?;
            links.push(Link { oracle: oracle.clone(), inputs: self.inputs.to_vec(), guesses, doubts, must_be_founded });
        }
        Ok(links)
    }

    /// Gives a guess its value where it is not in doubt, and returns the doubt.
    fn bypass(&mut self, guess: Literal, shortcut: Shortcut, backend: &mut Backend<'_>) -> Result<Literal> {
        let (doubt, lower) = (self.literal(shortcut.doubt, backend)?, self.literal(shortcut.lower, backend)?);
        backend.rule(&[], &[!doubt, guess, !lower])?;
        backend.rule(&[], &[!doubt, !guess, lower])?;
        Ok(doubt)
    }

    /// Consistency asks only that some model exists, so clingo guesses one beside the answer set.
    fn require(&mut self, backend: &mut Backend<'_>) -> Result<()> {
        let mut hidden = FxHashMap::default();
        for literal in self.circuit.requirements().iter().flat_map(Constraint::literals) {
            if let Entry::Vacant(entry) = hidden.entry(literal.variable()) {
                let atom = *entry.insert(backend.atom()?);
                backend.choice(&[atom])?;
            }
        }
        let failure = |literal: &HiddenLiteral| match hidden[&literal.variable()] {
            atom if literal.is_positive() => atom.negative(),
            atom => atom.positive(),
        };
        for requirement in self.circuit.requirements() {
            let mut body = requirement.plain.iter().map(failure).collect_vec();
            if requirement.guard != Node::TRUE {
                body.push(self.literal(requirement.guard, backend)?);
            }
            if !requirement.is_clause() {
                let (is_broken, failures) = (backend.atom()?, requirement.counted.iter().map(|own| (failure(own), 1)));
                backend.weight_rule(is_broken, requirement.breaking_count() as i32, failures)?;
                body.push(is_broken.positive());
            }
            backend.rule(&[], &body)?;
        }
        Ok(())
    }
}
