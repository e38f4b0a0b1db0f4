//! What happens at a conflict: first-UIP learning, restarts and forgetting, or a trace to the assumptions.

use std::collections::BinaryHeap;

use super::clauses::Origin;
use super::{ClauseId, Literal, Scope, Solver, Variable};

const RESTART_UNIT: u64 = 64;
/// How many facts [`Solver::cut`] looks at.
const LONGEST_CUT: usize = 200;
const LEAST_LEMMAS: usize = 4000;

#[derive(Clone, Debug, Default)]
pub(super) struct Schedule {
    conflicts: u32,
    restarts: u64,
    since_restart: u64,
    /// The decisions behind the conflicts since the last restart. A restart takes back only these.
    suspects: Vec<Variable>,
    /// How many lemmas may be kept beyond the least.
    allowance: usize,
}

impl Solver {
    pub fn conflicts(&self) -> u32 {
        self.schedule.conflicts
    }

    /// Counts conflicts towards a restart from now, so that many easy questions cause none.
    pub fn begin(&mut self) {
        (self.schedule.restarts, self.schedule.since_restart) = (0, 0);
        self.schedule.suspects.clear();
        self.forget_if_crowded();
    }

    /// The assumptions behind literals that are certainly true or certainly false, the nearest first.
    pub fn assumptions_behind(&mut self, literals: &[Literal]) -> Vec<Variable> {
        let mut reached = Vec::new();
        let visit = |states: &mut [super::State], literals: &[Literal], reached: &mut Vec<Variable>| {
            for variable in literals.iter().map(|literal| literal.variable()) {
                let state = &mut states[variable.index()];
                if state.level != Variable::FIXED && !std::mem::replace(&mut state.is_marked, true) {
                    reached.push(variable);
                }
            }
        };
        visit(&mut self.states, literals, &mut reached);
        let mut done = 0;
        while let Some(variable) = reached.get(done) {
            if let Some(reason) = self.states[variable.index()].reason {
                visit(&mut self.states, self.clauses.literals(reason), &mut reached);
            }
            done += 1;
        }
        reached.retain(|variable| {
            let state = &mut self.states[variable.index()];
            state.is_marked = false;
            state.reason.is_none()
        });
        reached
    }

    /// Resolves a conflict down to a clause of wanted literals, by clauses whose scope is above `floor`.
    /// None if that fails, or if ordinary clauses are enough for it.
    pub fn cut(
        &mut self,
        conflict: ClauseId,
        floor: Scope,
        is_wanted: impl Fn(Literal) -> bool,
    ) -> Option<Vec<Literal>> {
        let (mut reached, mut scope) = (Vec::new(), Scope::FULL);
        let (mut next, mut done) = (Some(conflict), 0);
        while let Some(clause) = next.filter(|_| scope > floor && reached.len() < LONGEST_CUT) {
            scope = scope.min(self.clauses.scope(clause));
            for &literal in self.clauses.literals(clause) {
                let state = &mut self.states[literal.variable().index()];
                if state.level == Variable::FIXED && !is_wanted(literal) {
                    scope = scope.min(state.scope);
                } else if !std::mem::replace(&mut state.is_marked, true) {
                    reached.push(literal);
                }
            }
            done += reached[done..].iter().take_while(|&&literal| is_wanted(literal)).count();
            next = reached.get(done).and_then(|&literal| self.state(literal).reason);
            done += 1;
        }
        reached.iter().for_each(|literal| self.states[literal.variable().index()].is_marked = false);
        let is_complete = done > reached.len() && floor < scope && scope < Scope::FULL;
        is_complete.then(|| reached.into_iter().filter(|&literal| is_wanted(literal)).collect())
    }

    /// Learns from a conflict and takes back a decision, or else returns the assumptions that are to blame.
    pub fn resolve(&mut self, conflict: ClauseId) -> Option<Vec<Variable>> {
        let literals = self.clauses.literals(conflict).to_vec();
        let latest = literals.iter().copied().max_by_key(|&literal| self.level(literal));
        let level = latest.map_or(Variable::FIXED, |literal| self.state(literal).level);
        if level == Variable::FIXED || level == Variable::ASSUMED {
            self.is_contradictory = level == Variable::FIXED;
            return Some(self.assumptions_behind(&literals));
        }
        self.schedule.conflicts = self.schedule.conflicts.wrapping_add(1);
        let is_asserting = literals.iter().filter(|&&literal| self.state(literal).level == level).count() == 1;
        let (lemma, scope) = self.analyse(conflict, level);
        let levels = lemma.iter().map(|literal| self.states[literal.variable().index()].level);
        self.schedule.suspects.extend(levels.filter(|level| level.index() >= Variable::RESERVED));
        self.unassign(level);
        if is_asserting && lemma.len() > 1 {
            self.examine(conflict);
        } else {
            self.add_lemma(lemma, scope);
        }
        self.restart_if_due();
        self.forget_if_crowded();
        None
    }

    /// Resolves away the literals of `level`, the latest first, until one is left.
    fn analyse(&mut self, conflict: ClauseId, level: Variable) -> (Vec<Literal>, Scope) {
        let (mut lemma, mut marked) = (Vec::new(), Vec::new());
        let mut pending = BinaryHeap::new();
        let (mut clause, mut scope) = (conflict, Scope::FULL);
        let asserted = loop {
            if let Origin::Learnt { activity } = self.clauses.origin_mut(clause) {
                *activity = self.schedule.conflicts;
            }
            scope = scope.min(self.scope_with_facts(clause));
            for &literal in self.clauses.literals(clause) {
                let state = &mut self.states[literal.variable().index()];
                if state.level == Variable::FIXED || std::mem::replace(&mut state.is_marked, true) {
                    continue;
                }
                state.activity = self.schedule.conflicts;
                marked.push(literal.variable());
                if state.level == level {
                    pending.push((state.stamp, literal));
                } else {
                    lemma.push(literal);
                }
            }
            let (_, latest) = pending.pop().expect("the conflict has a literal of its own level");
            match self.state(latest).reason {
                Some(reason) if !pending.is_empty() => clause = reason,
                _ => break latest,
            }
        };
        let is_covered = |literal: &Literal| self.state(*literal).is_marked || self.is_fixed(!*literal);
        lemma.retain(|&literal| {
            let reason =
                self.state(literal).reason.filter(|&reason| self.clauses.literals(reason).iter().all(is_covered));
            reason.inspect(|&reason| scope = scope.min(self.scope_with_facts(reason))).is_none()
        });
        lemma.push(asserted);
        marked.into_iter().for_each(|variable| self.states[variable.index()].is_marked = false);
        (lemma, scope)
    }

    fn scope_with_facts(&self, clause: ClauseId) -> Scope {
        let facts = self.clauses.literals(clause).iter().map(|&literal| self.state(literal).scope);
        facts.fold(self.clauses.scope(clause), Scope::min)
    }

    fn restart_if_due(&mut self) {
        let schedule = &mut self.schedule;
        schedule.since_restart += 1;
        if schedule.since_restart < RESTART_UNIT * luby(schedule.restarts + 1) {
            return;
        }
        (schedule.restarts, schedule.since_restart) = (schedule.restarts + 1, 0);
        for suspect in std::mem::take(&mut schedule.suspects) {
            if self.states[suspect.index()].level == suspect {
                self.unassign(suspect);
            }
        }
    }

    fn forget_if_crowded(&mut self) {
        if self.clauses.learnt() > LEAST_LEMMAS + self.schedule.allowance {
            let states = &self.states;
            self.clauses.forget(|clause, literals| {
                literals[..2].iter().any(|literal| states[literal.variable().index()].reason == Some(clause))
            });
            self.schedule.allowance = (self.schedule.allowance + LEAST_LEMMAS / 10).max(self.clauses.learnt());
        }
    }
}

/// 1, 1, 2, 1, 1, 2, 4, … for `position` from 1.
fn luby(position: u64) -> u64 {
    let half = 1 << position.ilog2();
    if position == 2 * half - 1 { half } else { luby(position - half + 1) }
}
