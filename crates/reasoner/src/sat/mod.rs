//! A conflict-driven clause learner that repairs its assignment in place.
//!
//! There is no trail. Each assigned variable lists those that it helped to force, so taking back an
//! assumption or a decision undoes its consequences and nothing else, in any order. The level of a variable
//! is the latest decision that it depends on, as in chronological backtracking (Nadel and Ryvchin 2018).
//! Every conflict moves a literal to a lower level and leaves the levels below alone, so the search ends.
//!
//! A variable without a value counts as false. Only a clause that this reading violates is *open*, and only
//! open clauses are decided, so Horn clauses never branch.

mod clauses;
mod learning;

use std::cmp::Reverse;
use std::collections::{BinaryHeap, VecDeque};
use std::ops::Not;

pub(super) use clauses::ClauseId;
use clauses::{Clauses, Origin};
use learning::Schedule;

use owlingo_base::id;

id!(pub Variable);

impl Variable {
    /// Always true. The level of what holds whatever is assumed.
    const FIXED: Self = Self::new(0);
    /// Never assigned. The level of what follows from the assumptions.
    const ASSUMED: Self = Self::new(1);
    /// How many variables the solver keeps for itself.
    pub const RESERVED: usize = 2;
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Literal(u32);

impl Literal {
    pub const TRUE: Self = Self(0);
    pub const FALSE: Self = Self(1);

    pub fn variable(self) -> Variable {
        Variable::new(self.index() / 2)
    }

    pub fn is_positive(self) -> bool {
        self.0 & 1 == 0
    }

    pub fn index(self) -> usize {
        self.0 as usize
    }
}

impl From<Variable> for Literal {
    fn from(variable: Variable) -> Self {
        Self(variable.index() as u32 * 2)
    }
}

impl Not for Literal {
    type Output = Self;

    fn not(self) -> Self {
        Self(self.0 ^ 1)
    }
}

/// A mark on clauses. Whatever is derived has the least scope of the clauses behind it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Scope(u8);

impl Scope {
    pub const LEAST: Self = Self(0);
    const FULL: Self = Self(u8::MAX);

    /// Stays below the scope of ordinary clauses.
    pub fn deeper(self) -> Self {
        Self((self.0 + 1).min(Self::FULL.0 - 1))
    }
}

const END: u32 = u32::MAX;

#[derive(Clone, Debug)]
struct State {
    /// When it was assigned; later than everything in its reason.
    stamp: u64,
    /// The latest decision that it depends on.
    level: Variable,
    reason: Option<ClauseId>,
    /// The first of its entries in [`Solver::dependents`].
    dependents: u32,
    /// The last conflict that it took part in.
    activity: u32,
    /// Decisions prefer cheap variables.
    cost: u8,
    /// Of its proof, if it is fixed.
    scope: Scope,
    last_value: Option<bool>,
    is_marked: bool,
}

/// Stale once the variable has another stamp.
#[derive(Clone, Copy, Debug)]
struct Dependent {
    stamp: u64,
    variable: Variable,
    next: u32,
}

/// How a round of propagation ended.
pub(super) enum Progress {
    Stable,
    /// This clause is false: see [`Solver::resolve`].
    Conflict(ClauseId),
    /// The clauses have no model.
    Contradiction,
}

#[derive(Clone, Debug)]
pub(super) struct Solver {
    /// By literal.
    values: Vec<Option<bool>>,
    states: Vec<State>,
    clauses: Clauses,
    dependents: Vec<Dependent>,
    /// The length at which stale dependents are swept.
    sweep_at: usize,
    clock: u64,
    /// Literals that became false or stopped being true, and whose watchers have not been visited since.
    disturbed: VecDeque<Literal>,
    /// Includes every open clause that the caller has not set aside.
    open: BinaryHeap<(u32, Reverse<ClauseId>)>,
    /// Variables that became true or stopped being true, for the caller.
    changes: VecDeque<Variable>,
    is_contradictory: bool,
    schedule: Schedule,
    scratch: Vec<Literal>,
}

impl Solver {
    pub fn new() -> Self {
        let mut solver = Self {
            values: Vec::new(),
            states: Vec::new(),
            clauses: Clauses::default(),
            dependents: Vec::new(),
            sweep_at: 0,
            clock: 1,
            disturbed: VecDeque::new(),
            open: BinaryHeap::new(),
            changes: VecDeque::new(),
            is_contradictory: false,
            schedule: Schedule::default(),
            scratch: Vec::new(),
        };
        for stamp in 0..Variable::RESERVED as u64 {
            let variable = solver.variable(0);
            solver.states[variable.index()].stamp = stamp;
        }
        solver.values[..2].copy_from_slice(&[Some(true), Some(false)]);
        solver
    }

    pub fn variable(&mut self, cost: u8) -> Variable {
        let level = Variable::FIXED;
        self.values.extend([None, None]);
        self.clauses.add_variable();
        self.states.push(State {
            stamp: 0,
            level,
            reason: None,
            dependents: END,
            activity: 0,
            cost,
            scope: Scope::FULL,
            last_value: None,
            is_marked: false,
        });
        Variable::new(self.states.len() - 1)
    }

    pub fn is_true(&self, literal: Literal) -> bool {
        self.value(literal) == Some(true)
    }

    /// True whatever is assumed or decided.
    pub fn is_fixed(&self, literal: Literal) -> bool {
        self.is_true(literal) && self.state(literal).level == Variable::FIXED
    }

    /// True, and not by a decision.
    pub fn is_certain(&self, literal: Literal) -> bool {
        self.is_true(literal) && self.level(literal) <= 1
    }

    /// Of an assigned literal: the lower, the less it depends on.
    pub fn level(&self, literal: Literal) -> u64 {
        self.states[self.state(literal).level.index()].stamp
    }

    /// The latest decision that an assigned literal depends on.
    pub fn decision_behind(&self, literal: Literal) -> Option<Variable> {
        Some(self.state(literal).level).filter(|level| level.index() >= Variable::RESERVED)
    }

    pub fn next_change(&mut self) -> Option<Variable> {
        self.changes.pop_front()
    }

    /// Adds a clause for good. If it is ever open, [`Self::next_open`] returns it with `owner`.
    pub fn add(&mut self, literals: impl IntoIterator<Item = Literal>, owner: Option<u32>) {
        self.insert(literals, Origin::Given { owner, is_queued: false }, Scope::FULL);
    }

    /// Adds a Horn clause for good.
    pub fn add_scoped(&mut self, literals: impl IntoIterator<Item = Literal>, scope: Scope) {
        self.insert(literals, Origin::Given { owner: None, is_queued: false }, scope);
    }

    pub fn literals(&self, clause: ClauseId) -> &[Literal] {
        self.clauses.literals(clause)
    }

    /// Adds a consequence of the other clauses, which may be forgotten.
    pub fn add_lemma(&mut self, literals: impl IntoIterator<Item = Literal>, scope: Scope) {
        self.insert(literals, Origin::Learnt { activity: self.conflicts() }, scope);
    }

    /// Returns false, and does nothing, if the clauses alone are known to rule the assumption out.
    pub fn assume(&mut self, variable: Variable) -> bool {
        let literal = Literal::from(variable);
        if self.is_fixed(!literal) {
            return false;
        }
        self.unassign(variable);
        self.assign(literal, Variable::ASSUMED, None);
        true
    }

    /// Takes an assumption back, unless it has been refuted since.
    pub fn withdraw(&mut self, assumption: Variable) {
        if self.is_true(assumption.into()) {
            self.unassign(assumption);
        }
    }

    /// Takes away the value of a variable, and of all that it forced.
    pub fn unassign(&mut self, variable: Variable) {
        let mut stack: smallvec::SmallVec<[Variable; 16]> = smallvec::smallvec![variable];
        while let Some(variable) = stack.pop() {
            let positive = Literal::from(variable);
            let Some(value) = self.value(positive) else { continue };
            self.values[positive.index()..][..2].fill(None);
            self.disturb(if value { positive } else { !positive });
            if value {
                self.changes.push_back(variable);
            }
            let state = &mut self.states[variable.index()];
            (state.last_value, state.stamp, state.reason) = (Some(value), 0, None);
            let mut next = std::mem::replace(&mut state.dependents, END);
            while let Some(dependent) = self.dependents.get(next as usize) {
                if self.states[dependent.variable.index()].stamp == dependent.stamp {
                    stack.push(dependent.variable);
                }
                next = dependent.next;
            }
        }
    }

    pub fn propagate(&mut self) -> Progress {
        if self.is_contradictory {
            return Progress::Contradiction;
        }
        while let Some(&literal) = self.disturbed.front() {
            let mut next = self.clauses.first_watch(literal);
            while let Some(watch) = next.filter(|_| !self.is_true(literal)) {
                next = self.clauses.next_watch(watch);
                // The literal stays in the queue, so the clause is seen again after any repair.
                if !self.examine(watch.clause()) {
                    return Progress::Conflict(watch.clause());
                }
            }
            self.disturbed.pop_front();
        }
        Progress::Stable
    }

    /// As [`Self::propagate`], for a caller that follows no changes.
    pub fn settle(&mut self) -> Progress {
        self.changes.clear();
        self.propagate()
    }

    /// Whether the clauses have a model under the assumptions. `on_conflict` may give up.
    pub fn satisfy<E>(&mut self, on_conflict: impl FnMut() -> Result<(), E>) -> Result<bool, E> {
        Ok(self.refute(on_conflict)?.is_none())
    }

    /// As [`Self::satisfy`], with the assumptions that are to blame if there is no model.
    pub fn refute<E>(&mut self, mut on_conflict: impl FnMut() -> Result<(), E>) -> Result<Option<Vec<Variable>>, E> {
        self.begin();
        loop {
            match self.settle() {
                Progress::Contradiction => return Ok(Some(Vec::new())),
                Progress::Conflict(clause) => {
                    on_conflict()?;
                    if let Some(assumptions) = self.resolve(clause) {
                        return Ok(Some(assumptions));
                    }
                }
                Progress::Stable => match self.next_open() {
                    Some((clause, _)) => self.decide(clause),
                    None => return Ok(None),
                },
            }
        }
    }

    /// An open clause and its owner, once propagation is stable. Decide it, or [`Self::reopen`] it later.
    pub fn next_open(&mut self) -> Option<(ClauseId, Option<u32>)> {
        while let Some((_, Reverse(clause))) = self.open.pop() {
            let Origin::Given { owner, is_queued } = self.clauses.origin_mut(clause) else { continue };
            let owner = *owner;
            *is_queued = false;
            match self.clauses.literals(clause).iter().position(|&literal| self.holds_by_default(literal)) {
                Some(position @ 2..) => self.clauses.watch(clause, 0, position),
                Some(_) => {}
                None => return Some((clause, owner)),
            }
        }
        None
    }

    pub fn reopen(&mut self, clause: ClauseId) {
        let Origin::Given { is_queued: is_queued @ false, .. } = self.clauses.origin_mut(clause) else { return };
        *is_queued = true;
        let free = self.clauses.literals(clause).iter().filter(|&&literal| self.value(literal).is_none());
        let activity = free.map(|&literal| self.state(literal).activity).max().unwrap_or(0);
        self.open.push((activity, Reverse(clause)));
    }

    /// Satisfies an open clause: as before if possible, else cheaply.
    pub fn decide(&mut self, clause: ClauseId) {
        let literals = self.clauses.literals(clause).iter().copied().enumerate();
        let choice = literals.filter(|&(_, literal)| self.value(literal).is_none()).min_by_key(|&(_, literal)| {
            let State { last_value, cost, .. } = *self.state(literal);
            (last_value != Some(true), cost, last_value.is_some(), literal)
        });
        let (position, literal) = choice.expect("an open clause has free literals");
        if position >= 2 {
            self.clauses.watch(clause, 0, position);
        }
        self.assign(literal, literal.variable(), None);
    }

    /// Makes a free literal true by a decision that no clause asks for. Returns whether it was free.
    pub fn guess(&mut self, literal: Literal) -> bool {
        let is_free = self.value(literal).is_none();
        if is_free {
            self.assign(literal, literal.variable(), None);
        }
        is_free
    }

    /// Takes a literal back if it is a decision, and returns whether it was.
    pub fn undecide(&mut self, literal: Literal) -> bool {
        let is_decision = self.is_true(literal) && self.state(literal).level == literal.variable();
        if is_decision {
            self.unassign(literal.variable());
            self.states[literal.variable().index()].last_value = Some(false);
        }
        is_decision
    }

    pub fn value(&self, literal: Literal) -> Option<bool> {
        self.values[literal.index()]
    }

    pub fn holds_by_default(&self, literal: Literal) -> bool {
        self.value(literal).unwrap_or(!literal.is_positive())
    }

    fn state(&self, literal: Literal) -> &State {
        &self.states[literal.variable().index()]
    }

    fn disturb(&mut self, literal: Literal) {
        if self.clauses.first_watch(literal).is_some() {
            self.disturbed.push_back(literal);
        }
    }

    fn insert(&mut self, given: impl IntoIterator<Item = Literal>, origin: Origin, mut scope: Scope) {
        let mut literals = std::mem::take(&mut self.scratch);
        literals.clear();
        for literal in given {
            if self.is_fixed(!literal) {
                scope = scope.min(self.state(literal).scope);
            } else {
                literals.push(literal);
            }
        }
        literals.sort_unstable();
        literals.dedup();
        let is_satisfied = literals.iter().any(|&literal| self.is_fixed(literal))
            || literals.windows(2).any(|pair| pair[0] == !pair[1]);
        match literals[..] {
            _ if is_satisfied => {}
            [] => self.is_contradictory = true,
            [unit] if self.value(unit) != Some(false) => {
                self.unassign(unit.variable());
                self.assign(unit, Variable::FIXED, None);
                self.states[unit.variable().index()].scope = scope;
            }
            _ => {
                // A unit that is false for now is a conflict like any other.
                literals.resize(literals.len().max(2), Literal::FALSE);
                let clause = self.clauses.add(&literals, origin, scope);
                if !self.examine(clause) {
                    self.disturb(literals[0]);
                }
            }
        }
        self.scratch = literals;
    }

    /// Restores the invariant that a clause watches a true literal, or two that are not false.
    /// Returns false, with the watches as they were, if all its literals are false.
    fn examine(&mut self, clause: ClauseId) -> bool {
        let watched = |this: &Self| [0, 1].map(|slot| this.clauses.literals(clause)[slot]);
        if watched(self).into_iter().any(|literal| self.is_true(literal)) {
            return true;
        }
        for slot in 0..2 {
            let literals = self.clauses.literals(clause);
            if self.value(literals[slot]) == Some(false)
                && let Some(position) = (2..literals.len()).find(|&at| self.value(literals[at]) != Some(false))
            {
                let is_true = self.is_true(literals[position]);
                self.clauses.watch(clause, slot, position);
                if is_true {
                    return true;
                }
            }
        }
        let [first, second] = watched(self);
        match (self.value(first), self.value(second)) {
            (Some(_), Some(_)) => return false,
            (None, Some(_)) => self.force(first, clause),
            (Some(_), None) => self.force(second, clause),
            (None, None) if first.is_positive() && second.is_positive() => self.reopen(clause),
            (None, None) => {}
        }
        true
    }

    fn force(&mut self, literal: Literal, reason: ClauseId) {
        if self.dependents.len() >= self.sweep_at {
            self.sweep();
        }
        let (mut level, mut scope) = (Variable::FIXED, self.clauses.scope(reason));
        for cause in self.clauses.literals(reason).iter().filter(|&&cause| cause != literal) {
            let state = &mut self.states[cause.variable().index()];
            let own = state.level;
            scope = scope.min(state.scope);
            if own != Variable::FIXED {
                let next = std::mem::replace(&mut state.dependents, self.dependents.len() as u32);
                self.dependents.push(Dependent { stamp: self.clock + 1, variable: literal.variable(), next });
                level = std::cmp::max_by_key(level, own, |level| self.states[level.index()].stamp);
            }
        }
        if level == Variable::FIXED {
            self.states[literal.variable().index()].scope = scope;
        }
        self.assign(literal, level, (level != Variable::FIXED).then_some(reason));
    }

    fn assign(&mut self, literal: Literal, level: Variable, reason: Option<ClauseId>) {
        self.values[literal.index()] = Some(true);
        self.values[(!literal).index()] = Some(false);
        self.clock += 1;
        let state = &mut self.states[literal.variable().index()];
        (state.stamp, state.level, state.reason) = (self.clock, level, reason);
        self.disturb(!literal);
        if literal.is_positive() {
            self.changes.push_back(literal.variable());
        }
    }

    fn sweep(&mut self) {
        let old = std::mem::take(&mut self.dependents);
        for index in 0..self.states.len() {
            let (mut next, mut first) = (self.states[index].dependents, END);
            while let Some(dependent) = old.get(next as usize) {
                if self.states[dependent.variable.index()].stamp == dependent.stamp {
                    let next = std::mem::replace(&mut first, self.dependents.len() as u32);
                    self.dependents.push(Dependent { next, ..*dependent });
                }
                next = dependent.next;
            }
            self.states[index].dependents = first;
        }
        self.sweep_at = 2 * (self.dependents.len() + self.states.len()) + 4096;
    }
}
