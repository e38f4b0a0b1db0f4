//! Decides the goals that were too hard to compile, under the guards that hold, and gives a reason near each.
//!
//! A refutation of a goal's denial names the guards that it used. A model of it is cut down to a [patch](super::patches):
//! starting from the denial, each constraint that a changed literal touches is mended by a false guard, by a literal that
//! the true guards force anyway, or by one more literal of the model. The patch fits over any other model, so the goal is not
//! entailed under any consistent guards that agree on those few.

use std::sync::Arc;

use fixedbitset::FixedBitSet;
use indexmap::IndexSet;
use itertools::Itertools;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::clauses::Clauses;
use crate::circuit::{Constraint, Node};
use crate::question::AssumptionId;
use crate::sat::{Literal, Solver, Variable};
use owlingo_base::error::{Cancel, Error, Result};

type Set<T> = IndexSet<T, FxBuildHasher>;

/// Ground constraints whose guards are numbered, as the inputs of a circuit are.
#[derive(Debug, Default)]
pub struct Cases {
    clauses: Clauses,
    guards: usize,
}

/// A verdict, which stands under all guards that agree on these. One of "no" also needs the constraints to have a model.
#[derive(Clone, Debug, Default)]
pub struct Judgement {
    pub is_entailed: bool,
    pub true_guards: Vec<usize>,
    pub false_guards: Vec<usize>,
}

impl Cases {
    /// Also gives the node that each guard stands for.
    pub(super) fn new(constraints: impl Iterator<Item = Constraint>, variables: usize) -> (Self, Vec<Node>) {
        let mut guards = Set::default();
        let numbered = constraints.map(|constraint| match constraint.guard {
            Node::TRUE => constraint,
            guard => constraint.guarded(Node::input(AssumptionId::new(guards.insert_full(guard).0))),
        });
        let clauses = Clauses::plain(numbered.collect(), variables);
        (Self { clauses, guards: guards.len() }, guards.into_iter().collect())
    }

    /// The solvers number the guards first, and then the variables.
    fn in_solver(&self, literal: Literal) -> Literal {
        let positive = match literal.variable().index() {
            0 => Literal::TRUE,
            index => switch(self.guards + index - 1).into(),
        };
        if literal.is_positive() { positive } else { !positive }
    }
}

fn switch(guard: usize) -> Variable {
    Variable::new(Variable::RESERVED + guard)
}

fn guard_of(constraint: &Constraint) -> Option<usize> {
    constraint.guard.index().checked_sub(Node::input(AssumptionId::new(0)).index())
}

pub struct Patcher {
    cases: Arc<Cases>,
    holds: FixedBitSet,
    /// Keeps a model, and repairs it for each question.
    search: Solver,
    /// Never decides, so it has just what the guards force. It is made for the first patch.
    forced: Option<Solver>,
    denials: FxHashMap<Literal, Variable>,
    /// That of the last question, which stays so that its model can be read.
    supposition: Option<Variable>,
    has_model: bool,
    cancel: Cancel,
}

impl Patcher {
    /// With all guards false.
    pub fn new(cases: Arc<Cases>, cancel: &Cancel) -> Self {
        Self {
            holds: FixedBitSet::with_capacity(cases.guards),
            search: solver(&cases),
            forced: None,
            denials: FxHashMap::default(),
            supposition: None,
            has_model: false,
            cancel: cancel.clone(),
            cases,
        }
    }

    /// The constraints must have a model under these guards.
    pub fn set_guards(&mut self, holds: impl Fn(usize) -> bool) {
        for guard in 0..self.cases.guards {
            if holds(guard) == self.holds[guard] {
                continue;
            }
            self.holds.toggle(guard);
            self.has_model = false;
            for solver in self.forced.iter_mut().chain([&mut self.search]) {
                if self.holds[guard] {
                    let is_possible = solver.assume(switch(guard));
                    debug_assert!(is_possible, "the guards clash");
                } else {
                    solver.withdraw(switch(guard));
                }
            }
        }
    }

    pub fn judge(&mut self, denial: Literal) -> Result<Judgement> {
        Ok(match self.refutation(denial)? {
            Some(true_guards) => Judgement { is_entailed: true, true_guards, false_guards: Vec::new() },
            None => self.patch(denial),
        })
    }

    pub(crate) fn is_refuted(&mut self, denial: Literal) -> Result<bool> {
        Ok(self.refutation(denial)?.is_some())
    }

    /// Whether a model is found within so many conflicts.
    pub(super) fn finds_model(&mut self, mut conflicts: usize) -> Result<bool> {
        let outcome = self.search.satisfy::<Option<Error>>(|| {
            self.cancel.poll().map_err(Some)?;
            conflicts = conflicts.checked_sub(1).ok_or(None)?;
            Ok(())
        });
        self.has_model = outcome.or_else(|error| error.map_or(Ok(false), Err))?;
        Ok(self.has_model)
    }

    /// True guards under which no model has the literal. If there are none, [`Self::search`] is left with such a model.
    fn refutation(&mut self, denial: Literal) -> Result<Option<Vec<usize>>> {
        self.cancel.poll()?;
        if self.search.is_fixed(self.cases.in_solver(!denial)) {
            return Ok(Some(Vec::new()));
        }
        if self.has_model && self.search.holds_by_default(self.cases.in_solver(denial)) {
            return Ok(None);
        }
        self.has_model = false;
        let supposition = *self.denials.entry(denial).or_insert_with(|| {
            let supposition = self.search.variable(0);
            self.search.add([!Literal::from(supposition), self.cases.in_solver(denial)], None);
            supposition
        });
        if let Some(last) = self.supposition.replace(supposition) {
            self.search.withdraw(last);
        }
        if !self.search.assume(supposition) {
            return Ok(Some(Vec::new()));
        }
        let used = self.search.refute(|| self.cancel.poll())?;
        self.has_model = used.is_none();
        Ok(used.map(|used| self.guards_among(used)))
    }

    fn guards_among(&self, variables: Vec<Variable>) -> Vec<usize> {
        let numbers = variables.into_iter().map(|variable| variable.index() - Variable::RESERVED);
        numbers.filter(|&number| number < self.cases.guards).collect()
    }

    fn patch(&mut self, denial: Literal) -> Judgement {
        let Self { cases, holds, search, .. } = self;
        let forced = self.forced.get_or_insert_with(|| {
            let mut forced = solver(cases);
            holds.ones().for_each(|guard| _ = forced.assume(switch(guard)));
            forced
        });
        forced.settle();
        let mut patch = Patch { cases, model: search, forced, changed: Set::default(), relied_on: Set::default() };
        let mut false_guards = Set::default();
        let mut mended = FxHashSet::default();
        patch.take(denial);
        let mut next = 0;
        while let Some(&literal) = patch.changed.get_index(next) {
            next += 1;
            for id in cases.clauses.containing(!literal).filter(|&id| mended.insert(id)) {
                let constraint = &cases.clauses.constraints[id];
                if constraint.plain.iter().any(|&own| patch.is_taken(own)) {
                    continue;
                }
                let cheapest = patch.cheapest(&constraint.plain).next();
                match (cheapest, guard_of(constraint).filter(|&guard| !holds[guard])) {
                    (Some((FREE, own)), _) | (Some((_, own)), None) => patch.take(own),
                    (_, Some(guard)) => _ = false_guards.insert(guard),
                    (None, None) => {
                        for (_, own) in patch.cheapest(&constraint.counted).take(constraint.needed) {
                            patch.take(own);
                        }
                    }
                }
            }
        }
        let relied_on = patch.relied_on.iter().map(|&literal| cases.in_solver(literal)).collect_vec();
        let used = forced.assumptions_behind(&relied_on);
        Judgement {
            is_entailed: false,
            true_guards: self.guards_among(used),
            false_guards: false_guards.into_iter().collect(),
        }
    }
}

/// The cost of a literal that adds nothing to a reason.
const FREE: usize = 0;

/// All its literals are true in the model.
struct Patch<'a> {
    cases: &'a Cases,
    model: &'a Solver,
    forced: &'a Solver,
    changed: Set<Literal>,
    /// True in every model under the present guards, so the patch ends there.
    relied_on: Set<Literal>,
}

impl Patch<'_> {
    fn is_taken(&self, literal: Literal) -> bool {
        self.changed.contains(&literal) || self.relied_on.contains(&literal)
    }

    fn touched_by(&self, literal: Literal) -> usize {
        self.cases.clauses.containing(!literal).len()
    }

    fn take(&mut self, literal: Literal) {
        if self.touched_by(literal) > 0 && self.forced.is_true(self.cases.in_solver(literal)) {
            self.relied_on.insert(literal);
        } else {
            self.changed.insert(literal);
        }
    }

    /// Those that the model has, each after its cost.
    fn cheapest(&self, literals: &[Literal]) -> impl Iterator<Item = (usize, Literal)> + use<> {
        let cost = |literal: Literal| match self.cases.in_solver(literal) {
            own if self.is_taken(literal) || self.touched_by(literal) == 0 || self.forced.is_fixed(own) => FREE,
            own if self.forced.is_true(own) => 1,
            _ => 1 + self.touched_by(literal),
        };
        let held = literals.iter().filter(|&&literal| self.model.holds_by_default(self.cases.in_solver(literal)));
        held.map(|&literal| (cost(literal), literal)).sorted()
    }
}

fn solver(cases: &Cases) -> Solver {
    let mut variables = cases.clauses.variables();
    let clauses = cases.clauses.constraints.iter().flat_map(|own| own.clauses(&mut variables)).collect_vec();
    let mut solver = Solver::new();
    for _ in 0..cases.guards + variables {
        solver.variable(0);
    }
    for clause in clauses {
        let guard = guard_of(&clause).map(|guard| !Literal::from(switch(guard)));
        solver.add(clause.plain.iter().map(|&literal| cases.in_solver(literal)).chain(guard), None);
    }
    solver
}
