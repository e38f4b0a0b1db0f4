//! What all engines of one input list share, and how each is started.

use std::sync::Arc;

use indexmap::IndexMap;
use itertools::Itertools;
use rustc_hash::FxBuildHasher;

use super::clausal::{Budget, Clausal, Closure};
use super::horn::Patience;
use super::normal::{Atom, Clause, Feed, Module, Test, Theory};
use super::question::{InputId, QueryId, Tuple};
use super::{Bound, Inputs, Tableau};
use owlingo_base::error::{Cancel, Result};
use owlingo_ontology::vocabulary::IndividualId;

/// Thresholds between ways of working. No answer depends on them, and tests set them to reach both sides.
#[derive(Clone, Copy, Debug)]
pub(super) struct Tuning {
    pub tries_horn: bool,
    pub horn: Patience,
    /// Whether plain clauses under certain inputs are searched for models before they are compiled.
    pub searches_first: bool,
    pub budget: Budget,
    /// From this many individuals on, or a bound or an enumeration this large, certain inputs go to the clausal engine.
    pub many_individuals: usize,
    pub large_count: usize,
    /// With fewer goals, the search finds their clauses at no cost. With many, each late clause undoes many decisions.
    pub many_goals: usize,
    /// From this many guessed inputs on, an island that can clash is checked on total assignments only.
    pub large_scope: usize,
}

impl Default for Tuning {
    fn default() -> Self {
        Self {
            tries_horn: true,
            horn: Patience::BRIEF,
            searches_first: true,
            budget: Budget::default(),
            many_individuals: 500,
            large_count: 5,
            many_goals: 64,
            large_scope: 64,
        }
    }
}

pub(super) struct Setting {
    pub theory: Arc<Theory>,
    /// The index of the list in the theory.
    pub index: usize,
    pub inputs: Inputs,
    pub assumptions: Vec<(InputId, Tuple)>,
    /// The inputs that deny a simple role for all pairs of the world's named individuals, each with its exceptions.
    pub closures: IndexMap<InputId, Vec<(IndividualId, IndividualId)>, FxBuildHasher>,
    pub tuning: Tuning,
    pub cancel: Cancel,
}

impl Setting {
    pub fn test(&self, query: QueryId) -> Test {
        let query = self.theory.contexts[self.index].queries[query.index()];
        query.reading.unwrap_or(Test::Refute(query.denial))
    }

    pub fn tests(&self, queries: &[QueryId]) -> Vec<Test> {
        queries.iter().map(|&query| self.test(query)).collect()
    }

    pub fn feed(&self, input: InputId) -> Feed {
        self.theory.contexts[self.index].feeds[input.index()]
    }

    pub fn module(&self, queries: &[QueryId]) -> Module {
        Module::extract(&self.theory, self.index, &self.tests(queries))
    }

    pub fn forbids_clash(&self) -> bool {
        self.inputs == Inputs::Possible(Bound::ConsistentlyEntailed)
    }

    /// Whether nothing in the module for these queries looks as if it could halt the Horn engine.
    pub fn is_plainly_horn(&self, queries: &[QueryId]) -> bool {
        let is_unique = self.theory.world.unique_names;
        self.module(queries).clauses(&self.theory).all(|clause| match clause {
            Clause::Implies { head, .. } => head.len() < 2,
            Clause::OneOf { members, .. } => is_unique || members.len() < 2,
            Clause::AtMost { count, .. } => is_unique || *count < 2,
            other => !matches!(other, Clause::Rule(_) | Clause::Everywhere { .. } | Clause::DataAtLeast { .. }),
        })
    }

    /// Whether the Horn engine answers the query by supposing a fact.
    pub fn is_supposing(&self, query: QueryId) -> bool {
        let is_inconsistency = self.test(query) == Test::Refute(Feed::Member(Atom::TOP));
        !is_inconsistency && matches!(self.test(query), Test::Refute(_) | Test::Path(_) | Test::Subsumption { .. })
    }

    /// Whether shapes will repeat, or counting would make the tableau try many merges.
    pub fn repays_clauses(&self, queries: &[QueryId]) -> bool {
        let size = |clause: &Clause| match clause {
            Clause::AtMost { count, .. } | Clause::DataAtMost { count, .. } => *count as usize,
            Clause::AtLeast { count, .. } | Clause::DataAtLeast { count, .. } => *count as usize,
            Clause::OneOf { members, .. } => members.len() / 2,
            _ => 0,
        };
        self.theory.world.individuals >= self.tuning.many_individuals
            || !self.closures.is_empty()
            || self.module(queries).clauses(&self.theory).any(|clause| size(clause) >= self.tuning.large_count)
    }

    /// Without the assumptions.
    pub fn clausal(&self, queries: &[QueryId]) -> Result<Clausal> {
        self.clausal_within(queries, self.tuning.budget)
    }

    pub fn clausal_within(&self, queries: &[QueryId], budget: Budget) -> Result<Clausal> {
        let (module, tests) = (self.module(queries), self.tests(queries));
        Clausal::new(self.theory.clone(), module, self.index, &tests, self.closed(), budget, &self.cancel)
    }

    /// Without the assumptions.
    pub fn tableau(&self, queries: &[QueryId]) -> Result<Tableau> {
        Tableau::with_closures(self.theory.clone(), self.index, queries, self.closed(), self.cancel.clone())
    }

    /// Starts the tableau in `slot` if need be, and makes all assumptions active. The slot also counts those that it has.
    pub fn current_tableau<'a>(
        &self,
        slot: &'a mut Option<(Tableau, usize)>,
        queries: &[QueryId],
    ) -> Result<&'a mut Tableau> {
        let (tableau, told) = match slot {
            Some(started) => started,
            None => slot.insert((self.tableau(queries)?, 0)),
        };
        self.tell(tableau, told);
        Ok(tableau)
    }

    /// Makes the assumptions from `told` on active in a tableau.
    pub fn tell(&self, tableau: &mut Tableau, told: &mut usize) {
        for (input, tuple) in &self.assumptions[std::mem::replace(told, self.assumptions.len())..] {
            let assumption = tableau.register(*input, tuple.clone());
            tableau.assume(assumption);
        }
    }

    fn closed(&self) -> Vec<Closure> {
        let closure = |(&input, listed): (&InputId, &Vec<_>)| match self.feed(input) {
            Feed::NoEdge(role) => Closure::new(role, listed.clone()),
            _ => unreachable!("only a simple role is closed"),
        };
        self.closures.iter().map(closure).collect_vec()
    }
}
