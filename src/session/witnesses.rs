//! What earlier steps have shown, within a fixed amount of memory.
//!
//! An answer set that fits the choices of a later step is a *witness* there too. What fewer choices ruled out stays
//! ruled out, and what more choices left possible stays possible.

use std::collections::VecDeque;
use std::sync::Arc;

use fixedbitset::FixedBitSet;

use owlingo_clingo::Literal;

const MOST_WITNESSES: usize = 512;
const MOST_WITNESS_BITS: usize = 32 << 20;
const MOST_FINDINGS: usize = 32;

/// The choices of one step.
#[derive(Clone, Default)]
pub(super) struct Demands {
    /// In order, so that a search finds one.
    pub literals: Arc<[Literal]>,
    /// Those about shown terms, by position and truth.
    pub shown: Vec<(usize, bool)>,
    pub hidden: Vec<Literal>,
}

/// By shown term: whether it can be true, and whether it can be false.
#[derive(Clone)]
pub(super) struct Possible {
    pub present: FixedBitSet,
    pub absent: FixedBitSet,
}

impl Possible {
    pub fn nothing(terms: usize) -> Self {
        Self { present: FixedBitSet::with_capacity(terms), absent: FixedBitSet::with_capacity(terms) }
    }

    pub fn merge(&mut self, other: &Self) {
        self.present.union_with(&other.present);
        self.absent.union_with(&other.absent);
    }

    pub fn add(&mut self, witness: &FixedBitSet) {
        self.present.union_with(witness);
        self.absent.union_with(&complement(witness));
    }
}

pub(super) fn complement(set: &FixedBitSet) -> FixedBitSet {
    let mut others = set.clone();
    others.toggle_range(..);
    others
}

/// Something that was found, with the literals that were assumed for it.
pub(super) struct Under<T> {
    pub assumed: Arc<[Literal]>,
    pub found: T,
}

impl<T> Under<T> {
    pub fn assumes_no_more_than(&self, demands: &Demands) -> bool {
        includes(&demands.literals, &self.assumed)
    }
}

fn includes(all: &[Literal], some: &[Literal]) -> bool {
    some.len() <= all.len() && some.iter().all(|literal| all.binary_search(literal).is_ok())
}

impl Demands {
    /// Whether an answer set that shows these terms, and was found under these assumptions, surely meets them.
    pub fn are_met(&self, shown: &FixedBitSet, assumed: &[Literal]) -> bool {
        self.shown.iter().all(|&(term, holds)| shown[term] == holds) && includes(assumed, &self.hidden)
    }
}

#[derive(Default)]
pub(super) struct Witnesses {
    /// The latest come first, in both.
    answer_sets: VecDeque<Under<FixedBitSet>>,
    findings: VecDeque<Under<Possible>>,
}

impl Witnesses {
    pub fn add(&mut self, demands: &Demands, shown: FixedBitSet) {
        self.answer_sets.truncate(MOST_WITNESSES.min(MOST_WITNESS_BITS / shown.len().max(1)));
        self.answer_sets.push_front(Under { assumed: demands.literals.clone(), found: shown });
    }

    /// Notes exactly what the demands leave possible. They have an answer set.
    pub fn conclude(&mut self, demands: &Demands, possible: Possible) {
        self.findings.retain(|earlier| earlier.assumed != demands.literals);
        self.findings.truncate(MOST_FINDINGS);
        self.findings.push_front(Under { assumed: demands.literals.clone(), found: possible });
    }

    pub fn fitting(&self, demands: &Demands) -> impl Iterator<Item = &FixedBitSet> {
        self.answer_sets.iter().filter(|it| demands.are_met(&it.found, &it.assumed)).map(|it| &it.found)
    }

    /// What is known to be possible; `None` if not even one answer set is known.
    pub fn seen(&self, demands: &Demands, terms: usize) -> Option<Possible> {
        let mut seen = None;
        for witness in self.fitting(demands) {
            seen.get_or_insert_with(|| Possible::nothing(terms)).add(witness);
        }
        for Under { found, .. } in self.findings.iter().filter(|it| includes(&it.assumed, &demands.literals)) {
            seen.get_or_insert_with(|| Possible::nothing(terms)).merge(found);
        }
        seen
    }

    /// What is neither `seen` nor known to be impossible.
    pub fn unsettled(&self, demands: &Demands, seen: &Possible) -> Possible {
        let mut unsettled = Possible { present: complement(&seen.present), absent: complement(&seen.absent) };
        for Under { found, .. } in self.findings.iter().filter(|it| it.assumes_no_more_than(demands)) {
            unsettled.present.intersect_with(&found.present);
            unsettled.absent.intersect_with(&found.absent);
        }
        unsettled
    }
}
