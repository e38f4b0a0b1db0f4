//! Puts a circuit into a ground program: a rule for each gate, and a guess for each goal of an oracle.

use std::collections::hash_map::Entry;
use std::sync::Arc;

use fixedbitset::FixedBitSet;
use itertools::Itertools;
use rustc_hash::FxHashMap;

use owlingo_base::error::Result;
use owlingo_clingo::{Atom, Backend, Literal};
use owlingo_reasoner::circuit::{
    Cases, Circuit, Constraint, HiddenLiteral, Locality, Node, Oracle, OracleGoal, Shortcut,
};
use owlingo_reasoner::question::{AssumptionId, Goal};

/// Debug builds check each clause where there are no more inputs than this.
const MOST_AUDITED: usize = 32;

/// Guessed atoms, and the oracle that knows their truth.
#[derive(Clone)]
pub(crate) struct Link {
    pub oracle: Arc<Oracle>,
    /// By `AssumptionId`; `None` for those that the oracle has settled, or that do not matter.
    pub inputs: Vec<Option<Literal>>,
    /// One for each of the oracle's goals.
    pub guesses: Vec<Atom>,
    /// Where there are these, a guess needs checking only while it is in doubt.
    pub doubts: Option<Doubts>,
    /// A guess needs inputs that do not rest on it.
    pub must_be_founded: bool,
}

/// The literals of an oracle's [`Locality`] and shortcuts.
#[derive(Clone)]
pub(crate) struct Doubts {
    pub goals: Vec<Doubt>,
    pub clash: Literal,
    pub cases: Arc<Cases>,
    pub guards: Vec<Literal>,
    /// Some goal is in doubt.
    pub any: Literal,
    /// Some island has a gap, for which the tableau must check its consistency.
    pub any_gap: Literal,
    /// Some goal is guessed that the gates do not prove.
    pub any_unproven: Literal,
}

/// As in a [`Shortcut`].
#[derive(Clone, Copy)]
pub(crate) struct Doubt {
    pub lower: Literal,
    pub doubt: Literal,
    pub gap: Literal,
}

impl Doubts {
    pub fn literals(&self) -> impl Iterator<Item = Literal> {
        let of_goals = self.goals.iter().flat_map(|own| [own.lower, own.doubt, own.gap]);
        of_goals.chain(self.guards.iter().copied()).chain([self.clash, self.any, self.any_gap, self.any_unproven])
    }
}

impl Link {
    /// The literals of the assumptions that are not certain.
    pub fn literals(&self, assumptions: &[AssumptionId]) -> impl Iterator<Item = Literal> {
        assumptions.iter().filter_map(|assumption| self.inputs[assumption.index()])
    }

    /// For debug builds: whether a fresh tableau finds a goal entailed by some inputs. `None` if that would take long.
    pub fn audit(&self, goal: usize, holds: impl Fn(AssumptionId, Literal) -> bool) -> Option<bool> {
        let OracleGoal { goal, scope, .. } =
            self.oracle.goals.get(goal).filter(|_| self.inputs.len() <= MOST_AUDITED)?;
        let mut tableau = self.oracle.tableau.clone();
        for (assumption, _) in self.scope_inputs(*scope).filter(|&(assumption, input)| holds(assumption, input)) {
            tableau.assume(assumption);
        }
        Some(tableau.entails(goal).ok()?.is_some())
    }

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
            let guess = |goal: &OracleGoal| self.literal(goal.node, backend).map(Literal::atom);
            let guesses: Vec<_> = oracle.goals.iter().map(guess).try_collect()?;
            backend.choice(&guesses)?;
            let doubts = oracle.locality.as_ref().map(|own| self.doubts(oracle, own, backend)).transpose()?;
            links.push(Link { oracle: oracle.clone(), inputs: self.inputs.to_vec(), guesses, doubts, must_be_founded });
        }
        Ok(links)
    }

    fn doubts(&mut self, oracle: &Oracle, locality: &Locality, backend: &mut Backend<'_>) -> Result<Doubts> {
        let [any, any_gap, any_unproven] = [backend.atom()?, backend.atom()?, backend.atom()?];
        let mut goals = Vec::new();
        for goal in &oracle.goals {
            let guess = self.literal(goal.node, backend)?;
            let own = self.bypass(guess, goal.shortcut.expect("with a locality, each goal has one"), backend)?;
            backend.rule(&[any_unproven], &[guess, !own.lower])?;
            if matches!(goal.goal, Goal::Clash(_)) {
                backend.rule(&[any_gap], &[own.gap])?;
            }
            goals.push(own);
        }
        for doubt in goals.iter().map(|own| own.doubt).unique() {
            backend.rule(&[any], &[doubt])?;
        }
        Ok(Doubts {
            goals,
            clash: self.literal(locality.clash, backend)?,
            cases: locality.cases.clone(),
            guards: locality.guards.iter().map(|&guard| self.literal(guard, backend)).try_collect()?,
            any: any.positive(),
            any_gap: any_gap.positive(),
            any_unproven: any_unproven.positive(),
        })
    }

    /// Gives a guess its value wherever the gates know it.
    fn bypass(&mut self, guess: Literal, shortcut: Shortcut, backend: &mut Backend<'_>) -> Result<Doubt> {
        let Shortcut { lower, doubt, otherwise, gap, .. } = shortcut;
        let [lower, doubt, otherwise, gap] = [lower, doubt, otherwise, gap].map(|node| self.literal(node, backend));
        let (own, otherwise) = (Doubt { lower: lower?, doubt: doubt?, gap: gap? }, otherwise?);
        backend.rule(&[], &[!own.doubt, guess, !otherwise])?;
        backend.rule(&[], &[!own.doubt, !guess, otherwise])?;
        backend.rule(&[], &[own.doubt, !guess, own.lower])?;
        Ok(own)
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
