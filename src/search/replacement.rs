//! Defines the replacement atoms of the upper layer.
//!
//! For each input list the reasoner gives a monotone circuit from the inputs to the queries. Its gates
//! become rules, so clingo propagates them, and finds unfounded loops through them, as its own. What only
//! the tableau can decide is a leaf of the circuit: a guessed atom, which [`super::verifier`] verifies.
//!
//! One node of each circuit says "inconsistent", and implies all its replacement atoms. With that factored
//! out, every other reason is local.

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::wiring::{Link, Wiring};
use crate::analysis::binding::{ListId, sorts};
use crate::ground::calls::{Element, FedList, Grounding, Key, Reduction, key, reduce, tuple};
use crate::ground::lowering::{Lowered, OccurrenceId};
use owlingo_base::error::Result;
use owlingo_clingo::{Atom, Backend, Control, GroundAtom, Signature, Symbol};
use owlingo_reasoner::circuit::{Circuit, Node};
use owlingo_reasoner::question::{AssumptionId, Predicate, Tuple};

/// When an assumption holds.
#[derive(Clone, Debug)]
pub(crate) enum Condition {
    Always,
    Atom(Atom),
    /// Of `?=`: a helper atom, which holds where none of the others does.
    Absent(Atom, Vec<Atom>),
}

impl Condition {
    pub fn atom(&self) -> Option<Atom> {
        match self {
            Self::Always => None,
            Self::Atom(atom) | Self::Absent(atom, _) => Some(*atom),
        }
    }

    /// The program's own atoms that decide it.
    pub fn deciders(&self) -> &[Atom] {
        match self {
            Self::Always => &[],
            Self::Atom(atom) => std::slice::from_ref(atom),
            Self::Absent(_, atoms) => atoms,
        }
    }
}

/// The dl-atoms of one input list in the upper layer.
pub(crate) struct Replacements {
    pub circuit: Circuit,
    /// By `AssumptionId`.
    pub conditions: Vec<Condition>,
    /// Each replacement atom, with the node that it equals.
    pub answers: Vec<(Atom, Node)>,
    /// The clash, if the program forbids it. The answers then leave it aside.
    forbidden: Node,
    pub is_monotonic: bool,
}

fn atoms_by_key(control: &Control, predicate: &Signature) -> Result<FxHashMap<Key, GroundAtom>> {
    Ok(control.atoms(predicate)?.into_iter().map(|atom| (key(atom.symbol.arguments()), atom)).collect())
}

impl Replacements {
    pub fn new(id: ListId, grounding: &mut Grounding<'_, '_>, lowered: &Lowered, control: &Control) -> Result<Self> {
        let conditions = conditions(id, grounding, lowered, control)?;
        let mut candidates = Vec::new();
        for (index, occurrence) in
            lowered.occurrences.iter().enumerate().filter(|(_, occurrence)| occurrence.question.list == id)
        {
            let atoms = atoms_by_key(control, &lowered.helpers.replacement(OccurrenceId::new(index), occurrence))?;
            let found = std::mem::take(&mut grounding.retrievals[index].candidates).into_iter();
            candidates.extend(found.filter_map(|candidate| {
                Some((atoms.get(&candidate.terms)?.atom, occurrence.question.query, candidate))
            }));
        }
        let (list, mut settled) = (&grounding.binding.lists[id.index()], FxHashSet::default());
        for (atom, query, candidate) in &mut candidates {
            if let Predicate::Schema(schema) = list.queries[query.index()] {
                match reduce(schema, candidate.terms, list, &mut grounding.binding.bases[list.base.index()])? {
                    Reduction::Settled(holds) => settled.extend(holds.then_some(*atom)),
                    Reduction::Asked(asked, tuple) => (*query, candidate.tuple) = (asked, Some(tuple)),
                }
            }
        }
        let FedList { context, extras, .. } = &mut grounding.lists[id.index()];
        let goals = candidates
            .iter()
            .filter_map(|(_, query, candidate)| Some((*query, candidate.tuple.clone()?)))
            .collect_vec();
        let (mut circuit, clash, entailed) =
            context.compile(&goals, &|assumption| conditions[assumption.index()].atom().is_none())?;
        let (clash, mut forbidden) =
            if context.must_stay_consistent() { (Node::FALSE, clash) } else { (clash, Node::FALSE) };
        let (mut entailed, mut fed_nodes, mut nodes) = (entailed.into_iter(), FxHashMap::default(), Vec::new());
        for (atom, query, candidate) in &candidates {
            let otherwise = if settled.contains(atom) { Node::TRUE } else { Node::FALSE };
            let mut if_entailed = vec![candidate.tuple.as_ref().and_then(|_| entailed.next()).unwrap_or(otherwise)];
            let mut if_inconsistent = vec![clash];
            for element in &candidate.extras {
                let fed = *fed_nodes.entry(element.clone()).or_insert_with(|| {
                    circuit.any(extras.get(element).into_iter().flatten().map(|&assumption| Node::input(assumption)))
                });
                match element {
                    Element::Value(value) if grounding.known_values[list.base.index()].get().contains(value) => {}
                    // An entailed value is its own reason to be in range; one that is entailed not to hold is none.
                    Element::Value(_) if matches!(list.queries[query.index()], Predicate::Data(_)) => {
                        if_inconsistent.push(fed)
                    }
                    _ => [&mut if_entailed, &mut if_inconsistent].into_iter().for_each(|body| body.push(fed)),
                }
            }
            let cases = [circuit.all(if_entailed), circuit.all(if_inconsistent)];
            nodes.push(circuit.any(cases));
        }
        let is_certain = |assumption: AssumptionId| conditions[assumption.index()].atom().is_none();
        let circuit = circuit.simplified_under(&mut forbidden, &is_certain, &mut nodes);
        let answers = candidates.iter().map(|(atom, ..)| *atom).zip(nodes).collect();
        Ok(Self { circuit, conditions, answers, forbidden, is_monotonic: list.is_monotonic() })
    }

    /// Adds the rules that define the replacement atoms. Unless `is_founded`, they are read under double
    /// negation: their truth counts, but not how it came about.
    pub fn define(&self, backend: &mut Backend<'_>, is_founded: bool) -> Result<Vec<Link>> {
        let inputs = self.conditions.iter().map(|condition| condition.atom().map(Atom::positive)).collect_vec();
        let mut wiring = Wiring::new(&self.circuit, &inputs);
        for &(atom, node) in &self.answers {
            if node == Node::TRUE {
                backend.rule(&[atom], &[])?;
            } else if node == Node::FALSE {
                backend.release(atom)?;
            } else if !is_founded {
                let (source, denial) = (wiring.literal(node, backend)?, backend.atom()?);
                backend.rule(&[denial], &[!source])?;
                backend.rule(&[atom], &[denial.negative()])?;
            } else if let Some(source) = wiring.claim(node, atom) {
                backend.rule(&[atom], &[source])?;
            }
        }
        if self.forbidden != Node::FALSE {
            wiring.forbid(self.forbidden, backend)?;
        }
        wiring.connect(backend, is_founded)
    }
}

fn conditions(
    id: ListId,
    grounding: &mut Grounding<'_, '_>,
    lowered: &Lowered,
    control: &Control,
) -> Result<Vec<Condition>> {
    let fed_predicates = &lowered.fed_predicates[id.index()];
    let atoms: Vec<_> = fed_predicates.iter().map(|predicate| atoms_by_key(control, predicate)).try_collect()?;
    let inputs = grounding.binding.list(id).inputs.clone();
    let tuple_of =
        |grounding: &mut Grounding<'_, '_>, input: usize, terms: &[Symbol]| -> Result<(usize, Option<Tuple>)> {
            let (declared, span) = &inputs[input];
            let terms = sorts(&declared.told).iter().zip(terms);
            let elements: Vec<_> =
                terms.map(|(&sort, &term)| grounding.element(id, sort, term, *span)).try_collect()?;
            Ok((input, tuple(&elements)))
        };
    let mut present = FxHashMap::<_, Vec<Atom>>::default();
    for (index, (input, _)) in inputs.iter().enumerate().filter(|(_, (input, _))| input.of_absent) {
        for atom in control.atoms(&input.predicate)? {
            present.entry(tuple_of(grounding, index, atom.symbol.arguments())?).or_default().push(atom.atom);
        }
    }
    let fed = std::mem::take(&mut grounding.lists[id.index()].fed);
    fed.into_iter()
        .map(|(input, terms)| {
            Ok(match atoms[input.index()][&terms] {
                GroundAtom { is_fact: true, .. } => Condition::Always,
                GroundAtom { atom, .. } if inputs[input.index()].0.of_absent => Condition::Absent(
                    atom,
                    present.get(&tuple_of(grounding, input.index(), &terms)?).cloned().unwrap_or_default(),
                ),
                GroundAtom { atom, .. } => Condition::Atom(atom),
            })
        })
        .collect()
}
