//! Which assertions make an ontology inconsistent.
//!
//! The assertions become inputs that may or may not hold. The Horn engine then derives on past each clash, and its
//! circuit has one gate for each, so that all are found in one pass. Otherwise the tableau finds one after the other,
//! and the circuit of the clausal engine tells which assertions can have no part in any.

use std::sync::Arc;

use indexmap::IndexSet;
use itertools::Itertools;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use crate::circuit::{Circuit, Node};
use crate::grouped::Grouped;
use crate::normal::{Module, Theory};
use crate::question::{AssumptionId, Goal, InputId, Predicate, Questions, Tuple, World};
use crate::{Bound, Context, Engine, Inputs, Tableau};
use owlingo_base::error::{Cancel, Error, Result};
use owlingo_ontology::Ontology;
use owlingo_ontology::axiom::Statement;

/// A longer list of equal or different individuals counts as an axiom, and not as an assertion.
const LONG_LIST: usize = 32;

/// Assertions are known by their positions among the axioms.
#[derive(Debug, Default)]
pub struct Clashes {
    /// Each is inconsistent with the other axioms, and need not be minimal. An empty one: those are on their own.
    pub conflicts: Vec<Vec<usize>>,
    /// Without these, the ontology is consistent, unless a conflict is empty.
    pub dropped: Vec<usize>,
}

/// An assertion as an input with its tuples.
pub fn as_input(statement: &Statement) -> Option<(Predicate, Vec<Tuple>)> {
    let (predicate, tuple) = match statement {
        Statement::Member(concept, member) => (Predicate::Concept(concept.clone()), Tuple::One(*member)),
        Statement::Related(role, from, to) if role.inverted => {
            (Predicate::Role(role.inverse()), Tuple::Pair(*to, *from))
        }
        Statement::NotRelated(role, from, to) if role.inverted => {
            (Predicate::NotRole(role.inverse()), Tuple::Pair(*to, *from))
        }
        Statement::Related(role, from, to) => (Predicate::Role(*role), Tuple::Pair(*from, *to)),
        Statement::NotRelated(role, from, to) => (Predicate::NotRole(*role), Tuple::Pair(*from, *to)),
        Statement::Valued(property, owner, value) => (Predicate::Data(*property), Tuple::Valued(*owner, value.clone())),
        Statement::NotValued(property, owner, value) => {
            (Predicate::NotData(*property), Tuple::Valued(*owner, value.clone()))
        }
        Statement::SameIndividuals(all) if all.len() <= LONG_LIST => {
            return Some((Predicate::Same, all.windows(2).map(|pair| Tuple::Pair(pair[0], pair[1])).collect()));
        }
        Statement::DifferentIndividuals(all) if all.len() <= LONG_LIST => {
            let pairs = all.iter().array_combinations().map(|[&one, &other]| Tuple::Pair(one, other));
            return Some((Predicate::Different, pairs.collect()));
        }
        _ => return None,
    };
    Some((predicate, vec![tuple]))
}

/// The assertions that can have a part in a clash, as inputs to the other axioms.
struct Problem<'a> {
    theory: Arc<Theory>,
    /// By `AssumptionId`, each with the position of its assertion.
    assumptions: Vec<(InputId, Tuple, u32)>,
    ontology: &'a Ontology,
    cancel: &'a Cancel,
}

impl Clashes {
    /// `None` if the ontology is consistent. Needs a large stack.
    pub fn find(ontology: &Ontology, world: World, engine: Engine, cancel: &Cancel) -> Result<Option<Self>> {
        if is_consistent(ontology, world, engine, cancel)? {
            return Ok(None);
        }
        let problem = Problem::new(ontology, world, cancel)?;
        Ok(Some(match problem.horn_circuit(engine)? {
            Some((circuit, clash)) => problem.read_off(&circuit, clash)?,
            None => problem.one_by_one()?,
        }))
    }
}

/// The positions of some assertions that include every member of every minimal conflict. Needs a large stack.
pub fn suspects(ontology: &Ontology, world: World, engine: Engine, cancel: &Cancel) -> Result<Vec<usize>> {
    if is_consistent(ontology, world, engine, cancel)? {
        return Ok(Vec::new());
    }
    let problem = Problem::new(ontology, world, cancel)?;
    if let Some((circuit, clash)) = problem.horn_circuit(engine)? {
        return Ok(problem.positions(circuit.cone(clash)));
    }
    let mut suspects = problem.linked_to_a_clash()?;
    if engine != Engine::Tableau && !suspects.is_empty() {
        let (circuit, clash) = problem.circuit(Engine::Auto)?;
        let sources = live_sources(&circuit, clash);
        suspects.retain(|&suspect| sources.contains(&Node::input(suspect)));
    }
    Ok(problem.positions(suspects))
}

fn is_consistent(ontology: &Ontology, world: World, engine: Engine, cancel: &Cancel) -> Result<bool> {
    let theory = Theory::new(&ontology.vocabulary, &ontology.axioms, world, &[Questions::default()], cancel)?;
    let engine = if engine == Engine::Whelk { Engine::Auto } else { engine };
    Ok(!Context::new(Arc::new(theory), 0, Inputs::None, engine, cancel)?.is_inconsistent()?)
}

/// The nodes that can help to make one true, by gates that can fire and by oracles that can be asked.
fn live_sources(circuit: &Circuit, node: Node) -> FxHashSet<Node> {
    let [_, possible] = circuit.bounds(&|_| false);
    let by_head = circuit.gates_by_head();
    let goals = circuit
        .oracles()
        .iter()
        .flat_map(|oracle| oracle.goals.iter().map(|goal| (goal.node, (goal.shortcut, &oracle.scopes[goal.scope]))));
    let goals = goals.into_group_map();
    let (mut open, mut reached) = (vec![node], FxHashSet::default());
    while let Some(node) = open.pop() {
        if !reached.insert(node) {
            continue;
        }
        for gate in by_head[node.index()].iter().map(|&gate| circuit.gate(gate as usize)) {
            let body = gate.body.iter().filter(|source| possible[source.index()]);
            if body.clone().count() >= gate.bound {
                open.extend(body);
            }
        }
        for &(shortcut, scope) in goals.get(&node).into_iter().flatten() {
            match shortcut.filter(|shortcut| !possible[shortcut.doubt.index()]) {
                Some(shortcut) => open.push(shortcut.lower),
                None => open.extend(scope.iter().copied().map(Node::input)),
            }
        }
    }
    reached
}

impl<'a> Problem<'a> {
    fn new(ontology: &'a Ontology, world: World, cancel: &'a Cancel) -> Result<Self> {
        let (mut inputs, mut assumptions, mut rest) = (IndexSet::<_, FxBuildHasher>::default(), Vec::new(), Vec::new());
        for (axiom, position) in ontology.axioms.iter().zip(0..) {
            match as_input(&axiom.statement) {
                Some((predicate, tuples)) => {
                    let input = InputId::new(inputs.insert_full(predicate).0);
                    assumptions.extend(tuples.into_iter().map(|tuple| (input, tuple, position)));
                }
                None => rest.push(axiom.clone()),
            }
        }
        let questions = [Questions { inputs: inputs.into_iter().collect(), queries: Vec::new() }];
        let theory = Theory::new(&ontology.vocabulary, &rest, world, &questions, cancel)?;
        let module = Module::extract(&theory, 0, &[]);
        // A value matters to rules even where its property does not, since it is then a known one.
        let has_rules = rest.iter().any(|axiom| matches!(axiom.statement, Statement::Rule(_)));
        assumptions.retain(|(input, ..)| has_rules || module.needs_feed(theory.contexts[0].feeds[input.index()]));
        assumptions.shrink_to_fit();
        Ok(Self { theory: Arc::new(theory), assumptions, ontology, cancel })
    }

    /// `None` if the axioms are beyond the Horn engine, or the tableau is to be used.
    fn horn_circuit(&self, engine: Engine) -> Result<Option<(Circuit, Node)>> {
        match (engine != Engine::Tableau).then(|| self.circuit(Engine::Horn)) {
            Some(Err(Error::Input(_))) => Ok(None),
            outcome => outcome.transpose(),
        }
    }

    fn circuit(&self, engine: Engine) -> Result<(Circuit, Node)> {
        let inputs = Inputs::Possible(Bound::Entailed);
        let mut context = Context::new(self.theory.clone(), 0, inputs, engine, self.cancel)?;
        for (input, tuple, _) in &self.assumptions {
            context.add(*input, tuple.clone());
        }
        let (circuit, clash, _) = context.compile(&[], &|_| false)?;
        Ok((circuit, clash))
    }

    fn read_off(&self, circuit: &Circuit, clash: Node) -> Result<Clashes> {
        let mut propagation = Propagation::new(circuit, clash, self.assumptions.len());
        if propagation.has_clashed() {
            return Ok(Clashes { conflicts: vec![Vec::new()], ..Clashes::default() });
        }
        let (suspects, start) = (self.most_trusted_first(circuit.cone(clash)), propagation.trail.len());
        for &suspect in &suspects {
            propagation.assume(Node::input(suspect));
        }
        let gates = std::mem::take(&mut propagation.clashes);
        let mut conflicts = Vec::new();
        for gate in gates {
            self.cancel.poll()?;
            conflicts.push(self.positions(propagation.support(gate)));
        }
        propagation.undo(start);
        let (mut dropped, listed) = (Vec::new(), conflicts.iter().flatten().copied().collect::<FxHashSet<_>>());
        for &suspect in &suspects {
            self.cancel.poll()?;
            let before = propagation.trail.len();
            propagation.assume(Node::input(suspect));
            if let Some(&gate) = propagation.clashes.first() {
                // A gate that counts has one conflict so far, though more inputs may exceed its bound.
                if !listed.contains(&self.position(suspect)) {
                    conflicts.push(self.positions(propagation.support(gate)));
                }
                propagation.undo(before);
                dropped.push(suspect);
            }
        }
        Ok(Clashes { conflicts, dropped: self.positions(dropped) })
    }

    /// With all assertions assumed.
    fn tableau(&self) -> Result<Tableau> {
        let mut tableau = Tableau::new(self.theory.clone(), 0, &[], self.cancel.clone())?;
        for (input, tuple, _) in &self.assumptions {
            let assumption = tableau.register(*input, tuple.clone());
            tableau.assume(assumption);
        }
        Ok(tableau)
    }

    /// Retracts the last member of one conflict after the other, and gives those conflicts. `None` if one is empty.
    fn make_consistent(&self, tableau: &mut Tableau) -> Result<Option<Vec<Vec<AssumptionId>>>> {
        let mut reasons = Vec::new();
        while let Some(reason) = tableau.clash()? {
            let reason = self.most_trusted_first(reason);
            let Some(&last) = reason.last() else { return Ok(None) };
            tableau.retract(last);
            reasons.push(reason);
        }
        Ok(Some(reasons))
    }

    fn one_by_one(&self) -> Result<Clashes> {
        let mut tableau = self.tableau()?;
        let Some(mut reasons) = self.make_consistent(&mut tableau)? else {
            return Ok(Clashes { conflicts: vec![Vec::new()], ..Clashes::default() });
        };
        // A reason need not be minimal, so what it has cost may have been needless.
        let mut needed = Vec::new();
        for assumption in retracted(&reasons) {
            tableau.assume(assumption);
            if let Some(reason) = tableau.clash()? {
                tableau.retract(assumption);
                needed.push(assumption);
                reasons.push(reason);
            }
        }
        let conflicts = reasons.into_iter().map(|reason| self.positions(reason)).collect();
        Ok(Clashes { conflicts, dropped: self.positions(needed) })
    }

    /// The assertions of the islands that have a clash.
    fn linked_to_a_clash(&self) -> Result<Vec<AssumptionId>> {
        let mut tableau = self.tableau()?;
        let mut linked = retracted(&self.make_consistent(&mut tableau)?.unwrap_or_default());
        let island =
            |assumption: &AssumptionId| tableau.island_of(self.assumptions[assumption.index()].1.individuals().next());
        let islands = linked.iter().map(island).unique().collect_vec();
        linked.extend(islands.into_iter().flat_map(|island| tableau.scope(&Goal::Clash(island))));
        Ok(linked)
    }

    /// Of two assertions that clash, a type is dropped before a link, and a later one before an earlier one.
    fn most_trusted_first(&self, mut assumptions: Vec<AssumptionId>) -> Vec<AssumptionId> {
        assumptions.sort_by_key(|&assumption| {
            (matches!(self.ontology.axioms[self.position(assumption)].statement, Statement::Member(..)), assumption)
        });
        assumptions
    }

    fn positions(&self, assumptions: Vec<AssumptionId>) -> Vec<usize> {
        assumptions.into_iter().map(|assumption| self.position(assumption)).sorted_unstable().dedup().collect()
    }

    fn position(&self, assumption: AssumptionId) -> usize {
        self.assumptions[assumption.index()].2 as usize
    }
}

fn retracted(reasons: &[Vec<AssumptionId>]) -> Vec<AssumptionId> {
    reasons.iter().filter_map(|reason| reason.last().copied()).collect()
}

/// The nodes of a circuit that are true under a growing set of inputs. Nothing follows from the clash.
struct Propagation<'a> {
    circuit: &'a Circuit,
    clash: Node,
    inputs: usize,
    readers: Grouped<u32>,
    /// By gate, how many places of its body are true.
    counts: Vec<u32>,
    trail: Vec<Node>,
    /// Of each true node: its place on the trail, and the gate that made it true.
    reasons: FxHashMap<Node, (usize, Option<u32>)>,
    /// The gates of the clash that have fired.
    clashes: Vec<u32>,
}

impl<'a> Propagation<'a> {
    fn new(circuit: &'a Circuit, clash: Node, inputs: usize) -> Self {
        let mut propagation = Self {
            circuit,
            clash,
            inputs,
            readers: circuit.gates_by_body(),
            counts: vec![0; circuit.gates().len()],
            trail: Vec::new(),
            reasons: FxHashMap::default(),
            clashes: Vec::new(),
        };
        propagation.assume(Node::TRUE);
        let start = propagation.trail.len();
        for gate in circuit.gates().positions(|gate| gate.bound == 0) {
            propagation.fire(gate as u32);
        }
        propagation.propagate(start);
        propagation
    }

    fn has_clashed(&self) -> bool {
        self.clash == Node::TRUE || !self.clashes.is_empty()
    }

    fn assume(&mut self, node: Node) {
        let start = self.trail.len();
        self.set(node, None);
        self.propagate(start);
    }

    fn set(&mut self, node: Node, gate: Option<u32>) {
        if !self.reasons.contains_key(&node) {
            self.reasons.insert(node, (self.trail.len(), gate));
            self.trail.push(node);
        }
    }

    fn fire(&mut self, gate: u32) {
        match self.circuit.gate(gate as usize).head {
            head if head == self.clash => self.clashes.push(gate),
            head => self.set(head, Some(gate)),
        }
    }

    fn propagate(&mut self, mut next: usize) {
        while let Some(&node) = self.trail.get(next) {
            next += 1;
            for index in 0..self.readers[node.index()].len() {
                let gate = self.readers[node.index()][index];
                self.counts[gate as usize] += 1;
                if self.counts[gate as usize] as usize == self.circuit.gate(gate as usize).bound {
                    self.fire(gate);
                }
            }
        }
    }

    /// Goes back to where the trail had this length, and there was no clash.
    fn undo(&mut self, length: usize) {
        for node in self.trail.drain(length..) {
            self.reasons.remove(&node);
            for &gate in &self.readers[node.index()] {
                self.counts[gate as usize] -= 1;
            }
        }
        self.clashes.clear();
    }

    /// The inputs of one derivation of a gate that has fired.
    fn support(&self, gate: u32) -> Vec<AssumptionId> {
        let (mut open, mut seen, mut inputs) = (vec![gate], FxHashSet::default(), Vec::new());
        let first = Node::input(AssumptionId::new(0)).index();
        while let Some(gate) = open.pop() {
            let gate = self.circuit.gate(gate as usize);
            let holding = gate.body.iter().filter_map(|node| Some((*self.reasons.get(node)?, *node)));
            for ((_, reason), node) in holding.sorted().take(gate.bound).filter(|(_, node)| seen.insert(*node)) {
                open.extend(reason);
                inputs.extend(
                    node.index().checked_sub(first).filter(|&index| index < self.inputs).map(AssumptionId::new),
                );
            }
        }
        inputs
    }
}
