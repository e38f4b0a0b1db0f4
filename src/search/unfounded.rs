//! Unfounded sets through guesses, on partial assignments.
//!
//! An atom is founded if a rule that is not blocked derives it from founded atoms; a guess, if founded
//! inputs entail it. Any other atom must be false. Its loop clause names what blocks each way into the set.
//! Two disjuncts in one component do not block each other here: that takes [`super::minimality`].

use std::ops::ControlFlow;

use fixedbitset::FixedBitSet;
use indexmap::IndexSet;
use itertools::Itertools;
use rustc_hash::FxBuildHasher;

use super::derivation::{Askers, Fragment, Guess};
use super::{Clauses, Loops};
use owlingo_base::error::Result;
use owlingo_clingo::{Atom, GroundRule, Literal};

pub(super) struct Founder<'a> {
    loops: &'a Loops<'a>,
    pub askers: Askers<'a>,
    /// By component: literals such that, while none is false, no atom is both true and unfounded.
    certificates: Vec<Option<Vec<Literal>>>,
    dormant: FixedBitSet,
}

/// The literals that are false where a rule is blocked: its body, and that no disjunct outside the fragment holds.
fn requirements<'r>(rule: GroundRule<'r>, fragment: &'r Fragment) -> impl Iterator<Item = Literal> + 'r {
    rule.body.iter().map(|&(literal, _)| literal).chain(rivals(rule, fragment))
}

fn rivals<'r>(rule: GroundRule<'r>, fragment: &'r Fragment) -> impl Iterator<Item = Literal> + 'r {
    rule.head
        .iter()
        .filter(move |atom| !rule.choice && !fragment.tracked.contains(&atom.positive()))
        .map(|atom| atom.negative())
}

impl<'a> Founder<'a> {
    pub fn new(loops: &'a Loops<'a>) -> Self {
        let links = loops.definitions.links;
        let has_doubt = |(_, guess): &(usize, Guess)| links[guess.link].doubts.is_some();
        let dormant = loops.components.iter().positions(|own| own.fragment.guesses.iter().all(has_doubt)).collect();
        Self { loops, askers: Askers::new(links), certificates: vec![None; loops.components.len()], dormant }
    }

    /// Whether a component waits for total assignments. Guesses with doubts are mostly false in those, so it does until
    /// it has had an unfounded set.
    pub fn is_dormant(&self, component: usize) -> bool {
        self.dormant.contains(component)
    }

    /// Breaks where the solver must backtrack.
    pub fn propagate(&mut self, component: usize, clauses: &mut Clauses<'_, '_>) -> Result<ControlFlow<()>> {
        let (definitions, fragment) = (&self.loops.definitions, &self.loops.components[component].fragment);
        let possible = |literal: Literal| clauses.value(literal) != Some(false);
        if fragment.guesses.is_empty()
            || self.certificates[component].as_ref().is_some_and(|used| used.iter().copied().all(possible))
        {
            return Ok(ControlFlow::Continue(()));
        }
        let (mut by_rules, mut by_proofs) = (Vec::new(), Vec::new());
        let founded = fragment.derive(
            definitions,
            &possible,
            &mut |rule, head| {
                let fires = possible(head.positive()) && rivals(rule, fragment).all(possible);
                by_rules.extend(requirements(rule, fragment).filter(|&literal| fires && possible(literal)));
                fires
            },
            &mut |founded| {
                let (guesses, proofs): (_, Vec<_>) =
                    self.askers.entailed(fragment, founded, &possible, &possible)?.into_iter().unzip();
                by_proofs.extend(proofs.into_iter().flatten());
                Ok(guesses)
            },
        )?;
        let mut sets = Vec::new();
        let mut done = founded.clone();
        for start in founded.zeroes().filter(|&index| possible(fragment.tracked[index])) {
            if !done[start] {
                let (members, blockers) = self.unfounded_set(fragment, &founded, start, &possible)?;
                sets.push((members.into_iter().filter(|&member| !done.put(member)).collect::<Vec<_>>(), blockers));
            }
        }
        if !sets.is_empty() && self.is_dormant(component) {
            self.dormant.remove(component);
        }
        for (members, blockers) in sets {
            for member in members.into_iter().map(|member| fragment.tracked[member]) {
                let clause =
                    || blockers.iter().copied().chain([!member]).map(|literal| clauses.literal(literal)).collect();
                if clauses.value(member) != Some(false) && clauses.learn(clause())?.is_break() {
                    return Ok(ControlFlow::Break(()));
                }
            }
        }
        by_rules.extend(by_proofs.into_iter().chain(founded.zeroes().map(|index| !fragment.tracked[index])));
        self.certificates[component] = Some(by_rules);
        Ok(ControlFlow::Continue(()))
    }

    /// Grows a small unfounded set from one atom. Gives its members, and the false literals that keep it unfounded.
    fn unfounded_set(
        &mut self,
        fragment: &Fragment,
        founded: &FixedBitSet,
        start: usize,
        possible: &dyn Fn(Literal) -> bool,
    ) -> Result<(Vec<usize>, Vec<Literal>)> {
        let definitions = &self.loops.definitions;
        let (mut members, mut blockers) =
            (IndexSet::<_, FxBuildHasher>::from_iter([start]), IndexSet::<_, FxBuildHasher>::default());
        let is_missing = |literal: &Literal| !possible(*literal) || !fragment.counts(*literal, founded, possible);
        let mut next = 0;
        while let Some(&member) = members.get_index(next) {
            next += 1;
            let atom: Atom = fragment.tracked[member].atom();
            let mut missing = match definitions.guess(atom) {
                Some(guess) => self.askers.obstacles(guess)?,
                None => Vec::new(),
            };
            for rule in definitions.rules_for(atom) {
                let is_member = |literal: &Literal| {
                    fragment.tracked.get_index_of(literal).is_some_and(|index| members.contains(&index))
                };
                let body = rule.body.iter().map(|&(literal, _)| literal);
                if rule.is_conjunction() {
                    let costs =
                        |literal: &Literal| (!is_member(literal) && !blockers.contains(literal), possible(*literal));
                    missing.extend(requirements(rule, fragment).filter(is_missing).min_by_key(costs));
                } else {
                    missing.extend(body.chain(rivals(rule, fragment)).filter(is_missing));
                }
            }
            for literal in missing {
                match fragment.tracked.get_index_of(&literal).filter(|_| possible(literal)) {
                    Some(index) => members.insert(index),
                    None => blockers.insert(literal),
                };
            }
        }
        Ok((members.into_iter().collect(), blockers.into_iter().collect()))
    }
}
