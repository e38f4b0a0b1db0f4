//! The propagator: what has to be checked beside clingo's own search.
//!
//! Checked guesses ([`verifier`], [`examiner`]) give the weak answer sets. Only a component of the ground program
//! with a loop through a guess or through `?=` needs more: [`unfounded`] on partial assignments, and
//! [`minimality`] or [`support`] on total ones.

mod derivation;
mod examiner;
mod loops;
mod minimality;
pub(crate) mod replacement;
pub(crate) mod slow_paths;
mod support;
mod trial;
mod unfounded;
mod verifier;
pub(crate) mod well_founded;
pub(crate) mod wiring;

use std::ops::ControlFlow;
use std::sync::Arc;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::SmallVec;

use examiner::Examiner;
pub(crate) use loops::Loops;
use loops::TotalCheck;
use unfounded::Founder;
use verifier::Verifier;

use crate::report::Learnt;
use owlingo_base::error::{Cancel, Result};
use owlingo_clingo::{Atom, Control, Literal, Propagator, Setup, Solver, SolverLiteral};
use owlingo_reasoner::question::AssumptionId;
use wiring::Link;

#[derive(Clone, Copy)]
enum Event {
    Input { link: usize, assumption: AssumptionId, value: bool },
    Guess { link: usize, goal: usize },
    Component(usize),
}

/// What all solver threads share.
#[derive(Default)]
struct Watches {
    literals: FxHashMap<Atom, SolverLiteral>,
    events: FxHashMap<SolverLiteral, SmallVec<[Event; 2]>>,
}

impl Watches {
    fn new(setup: &mut Setup<'_>, links: &[Link], loops: &Loops<'_>) -> Result<Self> {
        let mut watches = Self::default();
        for Link { inputs, guesses, doubts, .. } in links {
            let Some(doubts) = doubts else { continue };
            let guesses = guesses.iter().map(|guess| guess.positive());
            for literal in inputs.iter().flatten().copied().chain(guesses).chain(doubts.literals()) {
                watches.look_up(setup, literal.atom())?;
            }
        }
        for (link, Link { inputs, guesses, .. }) in verified(links).enumerate() {
            for (index, input) in inputs.iter().enumerate() {
                let assumption = AssumptionId::new(index);
                input
                    .map(|input| watches.add(setup, input, |value| Event::Input { link, assumption, value }))
                    .transpose()?;
            }
            for (goal, guess) in guesses.iter().enumerate() {
                watches.add(setup, guess.positive(), |_| Event::Guess { link, goal })?;
            }
        }
        for (index, component) in loops.components.iter().enumerate() {
            for atom in &component.involved {
                watches.add(setup, atom.positive(), |_| Event::Component(index))?;
            }
        }
        Ok(watches)
    }

    fn look_up(&mut self, setup: &mut Setup<'_>, atom: Atom) -> Result<SolverLiteral> {
        let positive = setup.literal(atom.positive())?;
        self.literals.insert(atom, positive);
        Ok(positive)
    }

    fn literal(&self, literal: Literal) -> SolverLiteral {
        let positive = self.literals[&literal.atom()];
        if literal.is_positive() { positive } else { !positive }
    }

    /// Watches both values of a literal.
    fn add(&mut self, setup: &mut Setup<'_>, literal: Literal, event: impl Fn(bool) -> Event) -> Result<()> {
        let positive = self.look_up(setup, literal.atom())?;
        for (watched, value) in [(positive, literal.is_positive()), (!positive, !literal.is_positive())] {
            setup.watch(watched)?;
            self.events.entry(watched).or_default().push(event(value));
        }
        Ok(())
    }
}

/// The links that are followed through the search, in the order of their verifiers.
fn verified(links: &[Link]) -> impl Iterator<Item = &Link> {
    links.iter().filter(|link| link.doubts.is_none())
}

/// The solver, in terms of the ground program.
struct Clauses<'c, 's> {
    solver: &'c mut Solver<'s>,
    watches: &'c Watches,
    learnt: &'c mut Learnt,
}

impl Clauses<'_, '_> {
    fn literal(&self, literal: Literal) -> SolverLiteral {
        self.watches.literal(literal)
    }

    fn value(&self, literal: Literal) -> Option<bool> {
        self.solver.value(self.literal(literal))
    }

    fn holds(&self, literal: Literal) -> bool {
        self.value(literal) == Some(true)
    }

    fn is_unit(&self, clause: &[SolverLiteral]) -> bool {
        let mut open = clause.iter().map(|&literal| self.solver.value(literal)).filter(|&value| value != Some(false));
        open.next().is_none_or(|value| value.is_none() && open.next().is_none())
    }

    /// Breaks where the solver must backtrack.
    fn learn(&mut self, clause: Vec<SolverLiteral>) -> Result<ControlFlow<()>> {
        self.learnt.clauses += 1;
        self.learnt.literals += clause.len() as u64;
        Ok(if self.solver.learn(&clause)? { ControlFlow::Continue(()) } else { ControlFlow::Break(()) })
    }
}

/// The state of one solver thread.
struct Checker<'a> {
    watches: Arc<Watches>,
    loops: &'a Loops<'a>,
    cancel: &'a Cancel,
    verifiers: Vec<Verifier<'a>>,
    examiners: Vec<Examiner<'a>>,
    founder: Founder<'a>,
    /// The components that have changed since they were last found in order, on any and on a total assignment.
    changed: IndexSet<usize, FxBuildHasher>,
    changed_since_total: IndexSet<usize, FxBuildHasher>,
    has_started: bool,
    learnt: Learnt,
}

impl Propagator for Checker<'_> {
    fn assign(&mut self, literals: &[SolverLiteral]) {
        for event in literals.iter().filter_map(|literal| self.watches.events.get(literal)).flatten() {
            match *event {
                Event::Input { link, assumption, value } => self.verifiers[link].assign_input(assumption, value),
                Event::Guess { link, goal } => self.verifiers[link].wake(goal),
                Event::Component(index) => {
                    self.changed.insert(index);
                    self.changed_since_total.insert(index);
                }
            }
        }
    }

    fn unassign(&mut self, literals: &[SolverLiteral]) {
        for event in literals.iter().filter_map(|literal| self.watches.events.get(literal)).flatten() {
            if let Event::Input { link, assumption, .. } = *event {
                self.verifiers[link].unassign_input(assumption);
            }
        }
    }

    fn decide(&mut self, is_free: &dyn Fn(SolverLiteral) -> bool) -> Option<SolverLiteral> {
        self.examiners.iter_mut().find_map(|examiner| examiner.steer(is_free))
    }

    fn check(&mut self, solver: &mut Solver<'_>) -> Result<()> {
        self.cancel.poll()?;
        if !std::mem::replace(&mut self.has_started, true) {
            let mut settled: Vec<_> =
                self.watches.events.keys().copied().filter(|&literal| solver.value(literal) == Some(true)).collect();
            settled.sort_unstable();
            self.assign(&settled);
        }
        let (before, is_total) = (self.learnt.clauses, solver.is_total());
        let mut clauses = Clauses { solver, watches: &self.watches, learnt: &mut self.learnt };
        for verifier in &mut self.verifiers {
            if verifier.propagate(&mut clauses)?.is_break() {
                return Ok(());
            }
        }
        for examiner in &mut self.examiners {
            if examiner.propagate(is_total, &mut clauses)?.is_break() {
                return Ok(());
            }
        }
        // The costlier checks wait until the new clauses have had their effect.
        if clauses.learnt.clauses > before && !is_total {
            return Ok(());
        }
        if is_total {
            self.changed.extend(self.changed_since_total.iter().filter(|&&index| self.founder.is_dormant(index)));
        }
        while let Some(&index) = self.changed.last() {
            if (is_total || !self.founder.is_dormant(index)) && self.founder.propagate(index, &mut clauses)?.is_break()
            {
                return Ok(());
            }
            self.changed.pop();
        }
        while let Some(&index) = self.changed_since_total.last().filter(|_| is_total) {
            let component = &self.loops.components[index];
            let holds = |literal: Literal| clauses.holds(literal);
            let unfounded = match component.total_check {
                None => Vec::new(),
                Some(TotalCheck::Minimality) => minimality::droppable(self.loops, component, &holds, self.cancel)?,
                Some(TotalCheck::Support) => {
                    support::unsupported(self.loops, component, &mut self.founder.askers, &holds, self.cancel)?
                }
            };
            if !unfounded.is_empty() {
                let differs = |atom: Atom| {
                    clauses.literal(if holds(atom.positive()) { atom.negative() } else { atom.positive() })
                };
                let clause = self.loops.surroundings(&unfounded).into_iter().map(differs).collect();
                return clauses.learn(clause).map(|_| ());
            }
            self.changed_since_total.pop();
        }
        Ok(())
    }
}

/// What the propagator did, over all threads.
#[derive(Default)]
pub(crate) struct Work {
    pub learnt: Learnt,
    pub reasoner_calls: u64,
}

/// Runs `search` with the guesses of `links` verified, and the `loops` checked.
pub(crate) fn checked<'a, T>(
    control: &mut Control,
    links: &'a [Link],
    loops: &'a Loops<'a>,
    cancel: &'a Cancel,
    search: impl FnOnce(&mut Control) -> Result<T>,
) -> Result<(T, Work)> {
    if links.is_empty() && loops.components.is_empty() {
        return Ok((search(control)?, Work::default()));
    }
    let checkers = |setup: &mut Setup<'_>| {
        let watches = Arc::new(Watches::new(setup, links, loops)?);
        let examiner = |link: &'a Link| Some(Examiner::new(link, link.doubts.as_ref()?, &watches, cancel));
        let checker = |_| Checker {
            watches: watches.clone(),
            loops,
            cancel,
            verifiers: verified(links).map(Verifier::new).collect(),
            examiners: links.iter().filter_map(examiner).collect(),
            founder: Founder::new(loops),
            changed: (0..loops.components.len()).collect(),
            changed_since_total: (0..loops.components.len()).collect(),
            has_started: false,
            learnt: Learnt::default(),
        };
        Ok((0..setup.threads()).map(checker).collect())
    };
    let (result, checkers) =
        control.with_propagator(checkers, links.iter().any(|link| link.doubts.is_some()), search)?;
    let mut work = Work::default();
    for Checker { learnt, verifiers, examiners, founder, .. } in checkers {
        work.learnt.clauses += learnt.clauses;
        work.learnt.literals += learnt.literals;
        work.reasoner_calls += verifiers.iter().map(|verifier| verifier.calls).sum::<u64>() + founder.askers.calls;
        work.reasoner_calls += examiners.iter().map(|examiner| examiner.calls).sum::<u64>();
    }
    Ok((result, work))
}
