//! Verifies the guesses of one oracle on partial assignments, with small clauses both ways.
//!
//! Two tableaux follow the search: one has the true inputs, the other those not yet false.
//!
//! ```text
//! the true inputs entail the goal          the inputs not yet false do not
//! -------------------------------          -------------------------------
//!   the inputs of the proof → goal           goal → one of the obstacles
//! ```
//!
//! As with watched literals, a goal rests while it has a *support*, inputs that entail it and of which
//! none is false, and *obstacles*, without which it cannot be entailed and of which none is true.
//! Both stay valid under backtracking, so the reasoner is called only when one of them breaks.

use std::collections::VecDeque;
use std::ops::ControlFlow;

use fixedbitset::FixedBitSet;
use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::Clauses;
use super::wiring::Link;
use owlingo_base::error::Result;
use owlingo_clingo::SolverLiteral;
use owlingo_reasoner::Tableau;
use owlingo_reasoner::question::{AssumptionId, Goal};

/// A support or a set of obstacles up to this size is worth a clause even before it propagates.
const EAGER_SIZE: usize = 6;

/// One of the two bounds, with the certificates that it has given.
struct Bound {
    tableau: Tableau,
    /// By goal: the latest certificate, and how many came before it.
    certificates: Vec<(Option<Vec<AssumptionId>>, u32)>,
    /// By assumption: the goals whose certificate of that number has it.
    watchers: Vec<Vec<(u32, u32)>>,
}

impl Bound {
    fn new(tableau: Tableau, link: &Link) -> Self {
        Self {
            tableau,
            certificates: vec![(None, 0); link.guesses.len()],
            watchers: vec![Vec::new(); link.inputs.len()],
        }
    }

    fn certify(&mut self, goal: usize, certificate: Vec<AssumptionId>) {
        let (slot, number) = &mut self.certificates[goal];
        *number += 1;
        certificate.iter().for_each(|assumption| self.watchers[assumption.index()].push((goal as u32, *number)));
        *slot = Some(certificate);
    }
}

pub(super) struct Verifier<'a> {
    link: &'a Link,
    /// By assumption.
    values: Vec<Option<bool>>,
    lower: Bound,
    upper: Bound,
    queue: VecDeque<usize>,
    queued: FixedBitSet,
    offered: FxHashSet<Vec<SolverLiteral>>,
    pub calls: u64,
}

impl<'a> Verifier<'a> {
    pub fn new(link: &'a Link) -> Self {
        let oracle = &link.oracle;
        let (mut lower, mut upper) =
            (Bound::new(oracle.tableau.clone(), link), Bound::new(oracle.tableau.clone(), link));
        link.inputs.iter().positions(Option::is_some).for_each(|index| upper.tableau.assume(AssumptionId::new(index)));
        for (index, goal) in oracle.goals.iter().enumerate().filter(|(_, goal)| matches!(goal.goal, Goal::Clash(_))) {
            // An island is mostly consistent, and asking again is cheaper than finding out why.
            oracle.scopes[goal.scope]
                .iter()
                .for_each(|assumption| lower.watchers[assumption.index()].push((index as u32, 0)));
        }
        let mut queued = FixedBitSet::with_capacity(oracle.goals.len());
        queued.insert_range(..);
        let (values, queue) = (vec![None; link.inputs.len()], queued.ones().collect());
        Self { link, values, lower, upper, queue, queued, offered: FxHashSet::default(), calls: 0 }
    }

    pub fn assign_input(&mut self, assumption: AssumptionId, value: bool) {
        self.values[assumption.index()] = Some(value);
        let bound = if value { &mut self.lower } else { &mut self.upper };
        if value {
            bound.tableau.assume(assumption)
        } else {
            bound.tableau.retract(assumption)
        }
        let watchers = &mut bound.watchers[assumption.index()];
        watchers.retain(|&(goal, number)| bound.certificates[goal as usize].1 == number);
        self.queue.extend(watchers.iter().map(|&(goal, _)| goal as usize).filter(|&goal| !self.queued.put(goal)));
    }

    pub fn unassign_input(&mut self, assumption: AssumptionId) {
        match self.values[assumption.index()].take() {
            Some(true) => self.lower.tableau.retract(assumption),
            Some(false) => self.upper.tableau.assume(assumption),
            None => {}
        }
    }

    pub fn wake(&mut self, goal: usize) {
        if !self.queued.put(goal) {
            self.queue.push_back(goal);
        }
    }

    /// Breaks where the solver must backtrack.
    pub fn propagate(&mut self, clauses: &mut Clauses<'_, '_>) -> Result<ControlFlow<()>> {
        while let Some(&goal) = self.queue.front() {
            if self.check_lower(goal, clauses)?.is_break() || self.check_upper(goal, clauses)?.is_break() {
                return Ok(ControlFlow::Break(()));
            }
            self.queue.pop_front();
            self.queued.remove(goal);
        }
        Ok(ControlFlow::Continue(()))
    }

    fn check_lower(&mut self, index: usize, clauses: &mut Clauses<'_, '_>) -> Result<ControlFlow<()>> {
        let (goal, guess) = (&self.link.oracle.goals[index].goal, self.link.guesses[index].positive());
        // Obstacles are of use for a true goal too: their clause makes the last of them true before any conflict.
        let is_true = clauses.value(guess) == Some(true);
        if (is_true && matches!(goal, Goal::Clash(_))) || self.stands(&self.lower.certificates[index].0, true) {
            return Ok(ControlFlow::Continue(()));
        }
        self.calls += 1;
        if let Some(proof) = self.lower.tableau.entails(goal)? {
            return if is_true {
                Ok(ControlFlow::Continue(()))
            } else {
                clauses.learn(self.clause(index, &proof, true, clauses))
            };
        }
        if matches!(goal, Goal::Clash(_)) {
            return Ok(ControlFlow::Continue(()));
        }
        let obstacles = self.lower.tableau.obstacles(goal)?;
        let clause = self.clause(index, &obstacles, false, clauses);
        self.lower.certify(index, obstacles);
        self.offer(clause, clauses)
    }

    fn check_upper(&mut self, index: usize, clauses: &mut Clauses<'_, '_>) -> Result<ControlFlow<()>> {
        let (goal, guess) = (&self.link.oracle.goals[index].goal, self.link.guesses[index].positive());
        if clauses.value(guess) == Some(false) || self.stands(&self.upper.certificates[index].0, false) {
            return Ok(ControlFlow::Continue(()));
        }
        self.calls += 1;
        let Some(support) = self.upper.tableau.entails(goal)? else {
            let obstacles = self.upper.tableau.obstacles(goal)?;
            return clauses.learn(self.clause(index, &obstacles, false, clauses));
        };
        let clause = self.clause(index, &support, true, clauses);
        self.upper.certify(index, support);
        self.offer(clause, clauses)
    }

    /// Whether no input of a certificate has the value that breaks it.
    fn stands(&self, certificate: &Option<Vec<AssumptionId>>, breaking: bool) -> bool {
        certificate
            .as_ref()
            .is_some_and(|inputs| inputs.iter().all(|input| self.values[input.index()] != Some(breaking)))
    }

    /// The clause that gives the goal `value` once all these inputs have it.
    fn clause(
        &self,
        goal: usize,
        inputs: &[AssumptionId],
        value: bool,
        clauses: &Clauses<'_, '_>,
    ) -> Vec<SolverLiteral> {
        debug_assert!(self.is_valid(goal, inputs, value), "a fresh tableau does not confirm a learnt clause");
        let if_true = self.link.literals(inputs).map(|input| !input).chain([self.link.guesses[goal].positive()]);
        if_true.map(|literal| clauses.literal(if value { literal } else { !literal })).collect()
    }

    /// Whether a fresh tableau agrees that these inputs entail the goal or, for false, that all others do not.
    fn is_valid(&self, goal: usize, inputs: &[AssumptionId], value: bool) -> bool {
        self.link.audit(goal, |own, _| inputs.contains(&own) == value).is_none_or(|is_entailed| is_entailed == value)
    }

    fn offer(&mut self, clause: Vec<SolverLiteral>, clauses: &mut Clauses<'_, '_>) -> Result<ControlFlow<()>> {
        let is_worthwhile =
            clauses.is_unit(&clause) || (clause.len() <= EAGER_SIZE + 1 && self.offered.insert(clause.clone()));
        if is_worthwhile { clauses.learn(clause) } else { Ok(ControlFlow::Continue(())) }
    }
}
