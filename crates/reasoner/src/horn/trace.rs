//! The derivation graph: all ground inferences that have a part in what some uncertain facts lead to.

use indexmap::IndexSet;
use itertools::Itertools;
use rustc_hash::FxBuildHasher;

use super::inference::{Case, Count, Found, Inference, Premises};
use super::store::{Fact, FactId};
use super::supports::{MAX_ELEMENTS, members, minimal_sets};
use super::types::Core;
use super::{Beyond, Halt, Horn};
use crate::normal::Atom;
use owlingo_ontology::vocabulary::IndividualId;

/// A smaller store may be traced as often as one of this size.
const SMALL_STORE: usize = 2000;

/// Each inference in it has a traced premise, and no certain conclusion.
pub(super) struct Trace {
    pub inferences: Vec<Inference>,
    pub cases: Vec<Case>,
    pub counts: Vec<Count>,
    /// All facts from this one on are traced.
    pub start: usize,
    /// The earlier facts that are.
    pub earlier: IndexSet<FactId, FxBuildHasher>,
}

impl Trace {
    pub fn reaches(&self, fact: FactId) -> bool {
        fact.index() >= self.start || self.earlier.contains(&fact)
    }

    fn reaches_any<'a>(&self, facts: impl IntoIterator<Item = &'a FactId>) -> bool {
        facts.into_iter().any(|&fact| self.reaches(fact))
    }
}

impl Horn {
    /// Traces `seed` and all facts from `start` on, through the saturated store.
    pub(super) fn trace(&mut self, seed: Option<FactId>, start: usize) -> Result<Trace, Halt> {
        let earlier = seed.into_iter().filter(|seed| seed.index() < start).collect();
        let mut trace = Trace { inferences: Vec::new(), cases: Vec::new(), counts: Vec::new(), start, earlier };
        let (mut found, mut later, mut next_earlier) =
            (Found::default(), (start..self.store.len()).map(FactId::new), 0);
        loop {
            self.cancel.poll()?;
            if let Some(fact) = later.next() {
                self.infer_from(fact, &mut found)?;
                // Each inference is kept when its last premise comes up.
                found.inferences.retain(|inference| inference.premises.iter().all(|&premise| premise <= fact));
                found.cases.retain(|case| case.premises.iter().all(|&premise| premise <= fact));
            } else if let Some(&fact) = trace.earlier.get_index(next_earlier) {
                next_earlier += 1;
                self.infer_from(fact, &mut found)?;
            } else if let Some(individual) = found.unexpanded.pop() {
                self.explain_returned(individual, &mut found)?;
            } else if let Some((individual, limit)) = found.limits.pop() {
                self.apply_limit(individual, limit, &mut found)?;
            } else {
                self.traced += trace.earlier.len();
                return Ok(trace);
            }
            self.keep(&mut found, &mut trace);
        }
    }

    /// Where each supposition runs through much of the store, the clausal engine refutes them all in one pass.
    pub(super) fn check_suppositions(&self) -> Result<(), Halt> {
        let allowed = self.patience.traces.saturating_mul(self.store.len().max(SMALL_STORE));
        if self.traced > allowed { Err(Beyond::Size.into()) } else { Ok(()) }
    }

    fn keep(&self, found: &mut Found, trace: &mut Trace) {
        let reach = |trace: &mut Trace, conclusion: Fact| {
            let id = self.store.find(conclusion).filter(|id| id.index() >= self.certain);
            trace.earlier.extend(id.filter(|id| id.index() < trace.start));
            id.is_some()
        };
        for inference in found.inferences.drain(..) {
            if trace.reaches_any(&inference.premises) && reach(trace, inference.conclusion) {
                trace.inferences.push(inference);
            }
        }
        for count in found.counts.drain(..) {
            let premises =
                count.neighbours.iter().flat_map(|neighbour| neighbour.edges.iter().chain([&neighbour.membership]));
            if trace.reaches_any(premises.chain([&count.guard])) && reach(trace, count.conclusion) {
                trace.counts.push(count);
            }
        }
        for case in found.cases.drain(..).filter(|case| !self.is_decided(case)) {
            case.conclusions.iter().for_each(|&conclusion| _ = reach(trace, conclusion));
            trace.cases.push(case);
        }
    }

    /// Finds, for each fact that its successors return to an individual, the least sets of uncertain labels that do.
    fn explain_returned(&mut self, individual: IndividualId, found: &mut Found) -> Result<(), Halt> {
        let (certain, uncertain): (Vec<_>, Vec<_>) =
            self.shaping_labels(individual).partition(|(_, id)| id.index() < self.certain);
        // What mere existence returns is as uncertain as that is, for an individual that came with an input.
        let existence = self.store.find(Fact::Member(individual, Atom::TOP)).unwrap_or(FactId::TRUTH);
        let mut returned = |labels: &[(Atom, FactId)]| {
            self.returned(individual, certain.iter().chain(labels).map(|&(atom, _)| atom).collect::<Core>())
        };
        let always = returned(&[])?;
        let singly: Vec<_> = uncertain.iter().map(|&label| returned(&[label])).try_collect()?;
        for fact in returned(&uncertain)? {
            if always.contains(&fact) {
                found.infer(&[existence], fact);
                continue;
            }
            let (alone, rest): (Vec<_>, Vec<_>) =
                uncertain.iter().zip(&singly).partition(|(_, facts)| facts.contains(&fact));
            alone.iter().for_each(|((_, label), _)| found.infer(&[*label], fact));
            let rest = rest.into_iter().map(|(&label, _)| label).collect_vec();
            if !returned(&rest)?.contains(&fact) {
                continue;
            }
            if rest.len() > MAX_ELEMENTS {
                return Err(Beyond::Size.into());
            }
            let chosen = |set| members(set).map(|index| rest[index]).collect_vec();
            for set in minimal_sets(rest.len(), &mut |set| Ok(returned(&chosen(set))?.contains(&fact)))? {
                found.infer(&chosen(set).into_iter().map(|(_, label)| label).collect::<Premises>(), fact);
            }
        }
        Ok(())
    }
}
