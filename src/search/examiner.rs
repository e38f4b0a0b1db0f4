//! Checks the guesses of goals that the circuit decides unless they are in doubt.
//!
//! Clingo may try a doubt that no answer set can have, so only total assignments are examined. Each wrong guess then gets
//! a clause, all of them at once. A verdict is kept with the literals that it rests on, and stands while those are true.
//!
//! | In doubt through | Decided by | "No" rests on |
//! |---|---|---|
//! | cases too hard to compile | the ground constraints | a patch |
//! | a gap in those | the tableau | the border of what the true inputs connect, or else obstacles |

use std::ops::ControlFlow;

use fixedbitset::FixedBitSet;
use itertools::Itertools;

use super::wiring::{Doubt, Doubts, Link};
use super::{Clauses, Watches};
use owlingo_base::error::{Cancel, Result};
use owlingo_clingo::{Literal, SolverLiteral};
use owlingo_reasoner::Tableau;
use owlingo_reasoner::circuit::{HiddenLiteral, Patcher};
use owlingo_reasoner::question::{AssumptionId, Goal};

/// Steering ends for good once it has taken this many decisions for one answer set: there may be none without doubts.
const MOST_STEERED: usize = 48;

#[derive(Clone)]
struct Verdict {
    is_entailed: bool,
    grounds: Vec<Literal>,
}

pub(super) struct Examiner<'a> {
    link: &'a Link,
    doubts: &'a Doubts,
    cancel: &'a Cancel,
    /// With the uncertain assumptions that it has on. Both engines are started when they are first needed.
    tableau: Option<(Tableau, FixedBitSet)>,
    patcher: Option<Patcher>,
    /// Whether each has the present assignment.
    is_tableau_current: bool,
    is_patcher_current: bool,
    /// By goal.
    verdicts: Vec<Option<Verdict>>,
    /// Clingo takes no clause after one that makes it backtrack.
    unsent: Vec<Vec<SolverLiteral>>,
    preferred: [SolverLiteral; 2],
    steered: usize,
    pub calls: u64,
}

impl<'a> Examiner<'a> {
    pub fn new(link: &'a Link, doubts: &'a Doubts, watches: &Watches, cancel: &'a Cancel) -> Self {
        Self {
            link,
            doubts,
            cancel,
            tableau: None,
            patcher: None,
            is_tableau_current: false,
            is_patcher_current: false,
            verdicts: vec![None; link.guesses.len()],
            unsent: Vec::new(),
            preferred: [doubts.any_gap, doubts.any_unproven].map(|own| watches.literal(!own)),
            steered: 0,
            calls: 0,
        }
    }

    /// A decision that keeps the search where the circuit is enough, if one is still to be made.
    pub fn steer(&mut self, is_free: &dyn Fn(SolverLiteral) -> bool) -> Option<SolverLiteral> {
        let preferred = self.preferred.into_iter().filter(|_| self.steered < MOST_STEERED).find(|&own| is_free(own))?;
        self.steered += 1;
        Some(preferred)
    }

    /// Breaks where the solver must backtrack.
    pub fn propagate(&mut self, is_total: bool, clauses: &mut Clauses<'_, '_>) -> Result<ControlFlow<()>> {
        if self.send(clauses)?.is_break() {
            return Ok(ControlFlow::Break(()));
        }
        if is_total && clauses.holds(self.doubts.any) {
            (self.is_tableau_current, self.is_patcher_current) = (false, false);
            self.examine_clashes(clauses)?;
            // Inconsistent inputs entail everything, which says nothing of others.
            if self.unsent.is_empty() {
                self.examine_queries(clauses)?;
            }
        }
        if is_total && self.unsent.is_empty() && self.steered < MOST_STEERED {
            self.steered = 0;
        }
        self.send(clauses)
    }

    fn send(&mut self, clauses: &mut Clauses<'_, '_>) -> Result<ControlFlow<()>> {
        while let Some(clause) = self.unsent.pop() {
            if clauses.learn(clause)?.is_break() {
                return Ok(ControlFlow::Break(()));
            }
        }
        Ok(ControlFlow::Continue(()))
    }

    /// The goals in doubt that the gates do not prove, and that are clashes or are none.
    fn open_goals(&self, are_clashes: bool, clauses: &Clauses<'_, '_>) -> Vec<usize> {
        let is_open = |(goal, Doubt { doubt, lower, .. }): (&Goal, &Doubt)| {
            matches!(goal, Goal::Clash(_)) == are_clashes && clauses.holds(*doubt) && !clauses.holds(*lower)
        };
        self.link.oracle.goals.iter().map(|goal| &goal.goal).zip(&self.doubts.goals).positions(is_open).collect()
    }

    fn examine_clashes(&mut self, clauses: &Clauses<'_, '_>) -> Result<()> {
        for index in self.open_goals(true, clauses) {
            if self.is_guessed(index, clauses) {
                self.examine(index, clauses)?;
                continue;
            }
            // Each clash is broken up, to find the next.
            while let Some(proof) = self.proof(index, clauses)? {
                self.correct(index, &self.proven_by(&proof), clauses);
                let Some(input) = proof.into_iter().find(|own| self.link.inputs[own.index()].is_some()) else { break };
                let (tableau, active) = self.tableau(clauses);
                tableau.retract(input);
                active.remove(input.index());
            }
        }
        Ok(())
    }

    fn examine_queries(&mut self, clauses: &Clauses<'_, '_>) -> Result<()> {
        self.open_goals(false, clauses).into_iter().try_for_each(|index| self.examine(index, clauses))
    }

    fn examine(&mut self, index: usize, clauses: &Clauses<'_, '_>) -> Result<()> {
        let stands = |verdict: &Verdict| verdict.grounds.iter().all(|&literal| clauses.holds(literal));
        let verdict = match (self.verdicts[index].take().filter(stands), self.denial(index, clauses)) {
            (Some(verdict), _) => Some(verdict),
            (None, Some(denial)) => Some(self.ask_patcher(index, denial, clauses)?),
            (None, None) => self.ask_tableau(index, clauses)?,
        };
        if let Some(verdict) = verdict.as_ref().filter(|own| own.is_entailed != self.is_guessed(index, clauses)) {
            self.correct(index, verdict, clauses);
        }
        self.verdicts[index] = verdict;
        Ok(())
    }

    fn correct(&mut self, index: usize, verdict: &Verdict, clauses: &Clauses<'_, '_>) {
        debug_assert!(self.is_confirmed(index, verdict, clauses), "a fresh tableau does not confirm a verdict");
        let guess = self.link.guesses[index].positive();
        // A true guess is always entailed, but an entailed goal need be guessed only where it is in doubt.
        let conclusion = if verdict.is_entailed { vec![guess, !self.doubts.goals[index].doubt] } else { vec![!guess] };
        let literals = verdict.grounds.iter().map(|&literal| !literal).chain(conclusion);
        self.unsent.push(literals.map(|literal| clauses.literal(literal)).collect());
    }

    fn is_guessed(&self, index: usize, clauses: &Clauses<'_, '_>) -> bool {
        clauses.holds(self.link.guesses[index].positive())
    }

    /// The goal's denial, if the ground constraints can decide it now.
    fn denial(&self, index: usize, clauses: &Clauses<'_, '_>) -> Option<HiddenLiteral> {
        let is_complete = !clauses.holds(self.doubts.goals[index].gap) && !clauses.holds(self.doubts.clash);
        self.link.oracle.goals[index].shortcut?.denial.filter(|_| is_complete)
    }

    fn ask_patcher(&mut self, index: usize, denial: HiddenLiteral, clauses: &Clauses<'_, '_>) -> Result<Verdict> {
        let Doubts { guards, cases, clash, goals, .. } = self.doubts;
        let patcher = self.patcher.get_or_insert_with(|| Patcher::new(cases.clone(), self.cancel));
        if !std::mem::replace(&mut self.is_patcher_current, true) {
            patcher.set_guards(|guard| clauses.holds(guards[guard]));
        }
        self.calls += 1;
        let judgement = patcher.judge(denial)?;
        let mut grounds = judgement.true_guards.iter().map(|&guard| guards[guard]).collect_vec();
        grounds.extend(judgement.false_guards.iter().map(|&guard| !guards[guard]));
        if !judgement.is_entailed {
            grounds.extend([!*clash, !goals[index].gap]);
        }
        Ok(Verdict { is_entailed: judgement.is_entailed, grounds })
    }

    /// `None` where the guess is rightly false, and grounds for that would cost more than asking again.
    fn ask_tableau(&mut self, index: usize, clauses: &Clauses<'_, '_>) -> Result<Option<Verdict>> {
        if let Some(proof) = self.proof(index, clauses)? {
            return Ok(Some(self.proven_by(&proof)));
        }
        let (link, clash, is_guessed) = (self.link, self.doubts.clash, self.is_guessed(index, clauses));
        let (goal, (tableau, _)) = (&link.oracle.goals[index].goal, self.tableau(clauses));
        let border = match goal {
            Goal::Holds(_, tuple) if !clauses.holds(clash) => tableau.border(tuple),
            _ => None,
        };
        let is_consistent = border.is_some().then_some(!clash);
        let missing = match border {
            Some(border) => border,
            None if is_guessed => tableau.obstacles(goal)?,
            None => return Ok(None),
        };
        let grounds = link.literals(&missing).map(|input| !input).chain(is_consistent).collect();
        Ok(Some(Verdict { is_entailed: false, grounds }))
    }

    fn proof(&mut self, index: usize, clauses: &Clauses<'_, '_>) -> Result<Option<Vec<AssumptionId>>> {
        self.calls += 1;
        let goal = &self.link.oracle.goals[index].goal;
        self.tableau(clauses).0.entails(goal)
    }

    fn proven_by(&self, proof: &[AssumptionId]) -> Verdict {
        Verdict { is_entailed: true, grounds: self.link.literals(proof).collect() }
    }

    fn tableau(&mut self, clauses: &Clauses<'_, '_>) -> (&mut Tableau, &mut FixedBitSet) {
        let Link { oracle, inputs, .. } = self.link;
        let fresh = || (oracle.tableau.clone(), FixedBitSet::with_capacity(inputs.len()));
        let (tableau, active) = self.tableau.get_or_insert_with(fresh);
        if !std::mem::replace(&mut self.is_tableau_current, true) {
            for (index, input) in inputs.iter().enumerate() {
                let holds = input.is_some_and(|input| clauses.holds(input));
                match (holds, active[index]) {
                    (true, false) => tableau.assume(AssumptionId::new(index)),
                    (false, true) => tableau.retract(AssumptionId::new(index)),
                    _ => {}
                }
                active.set(index, holds);
            }
        }
        (tableau, active)
    }

    /// Whether a fresh tableau gives the same verdict under the present inputs.
    fn is_confirmed(&self, index: usize, verdict: &Verdict, clauses: &Clauses<'_, '_>) -> bool {
        self.link
            .audit(index, |_, input| clauses.holds(input))
            .is_none_or(|is_entailed| is_entailed == verdict.is_entailed)
    }
}
