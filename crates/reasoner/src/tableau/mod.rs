//! The general reasoner: sound, complete and terminating for SROIQ(D) with keys and DL-safe rules.
//!
//! It keeps one model and repairs it as assumptions come and go, so a question costs as much as the change
//! since the last one. `docs/reasoner.md` describes how.
//!
//! An island that clashes under its assumptions does not affect the others. But once the ontology is found
//! to be inconsistent under no assumption at all, every goal is entailed.

mod assertions;
mod denials;
mod engine;
mod index;
mod obstacles;
mod patterns;
mod registry;
mod retrieval;
mod session;
mod subsumers;
#[cfg(test)]
pub mod tests;

use std::sync::Arc;

use itertools::Itertools;

use crate::sat::Literal;
use assertions::PartId;
use denials::Unlisted;
use engine::{Claim, Reading};
use index::Index;
use registry::{Focus, Registry};
use session::Session;

use super::clausal::Closure;
use super::normal::{Atom, Feed, Query, Test, Theory};
use super::question::{AssumptionId, Goal, InputId, IslandId, QueryId, Tuple};
use owlingo_base::error::{Cancel, Result};
use owlingo_ontology::vocabulary::IndividualId;

/// Why a tuple is entailed.
enum Proof {
    /// The model has this fact without a decision.
    Fact(Literal),
    From(Vec<AssumptionId>),
}

#[derive(Clone, Debug)]
pub struct Tableau {
    index: Arc<Index>,
    context: usize,
    cancel: Cancel,
    registry: Registry,
    /// Under the active assumptions.
    session: Session,
    /// Under all registered assumptions, once obstacles have been asked for.
    utmost: Option<Session>,
    unlisted: Option<Arc<Unlisted>>,
}

impl Tableau {
    /// A reasoner for some queries of one context. No other query may be asked.
    pub fn new(theory: Arc<Theory>, context: usize, queries: &[QueryId], cancel: Cancel) -> Result<Self> {
        Self::with_closures(theory, context, queries, Vec::new(), cancel)
    }

    pub(crate) fn with_closures(
        theory: Arc<Theory>,
        context: usize,
        queries: &[QueryId],
        closures: Vec<Closure>,
        cancel: Cancel,
    ) -> Result<Self> {
        let test = |query: &QueryId| match theory.contexts[context].queries[query.index()] {
            Query { reading: Some(test), is_closed: false, .. } => test,
            Query { denial, .. } => Test::Refute(denial),
        };
        let tests: Vec<Test> = queries.iter().map(test).collect();
        let index = Arc::new(Index::new(theory, context, &tests, !closures.is_empty(), &cancel)?);
        let (registry, session) = (Registry::new(&index), Session::new(&index, &cancel));
        Ok(Self { index, context, cancel, registry, session, utmost: None, unlisted: Unlisted::new(closures, tests) })
    }

    /// The new assumption is inactive. It may join two islands; the numbers of both stay valid.
    pub fn register(&mut self, input: InputId, tuple: Tuple) -> AssumptionId {
        let feed = self.index.theory.contexts[self.context].feeds[input.index()];
        let (assumption, joined) = self.registry.add(&self.index, feed, tuple);
        if let Some(islands) = joined {
            self.utmost.iter_mut().chain([&mut self.session]).for_each(|session| session.join(islands));
        }
        if let Some(utmost) = &mut self.utmost {
            utmost.want(assumption, true);
        }
        assumption
    }

    pub fn assume(&mut self, assumption: AssumptionId) {
        self.session.want(assumption, true);
    }

    pub fn retract(&mut self, assumption: AssumptionId) {
        self.session.want(assumption, false);
    }

    /// Active assumptions that are inconsistent with the ontology, if any are.
    pub fn clash(&mut self) -> Result<Option<Vec<AssumptionId>>> {
        self.list_denials()?;
        self.session.tidy();
        self.session.clash(&self.registry, Focus::All)
    }

    /// Active assumptions that entail the goal, if any do.
    pub fn entails(&mut self, goal: &Goal) -> Result<Option<Vec<AssumptionId>>> {
        self.list_denials()?;
        match goal {
            Goal::Clash(_) => self.session.clash(&self.registry, self.focus(goal)),
            Goal::Holds(query, tuple) => Ok(self.prove(*query, tuple)?.map(|proof| match proof {
                Proof::Fact(fact) => self.session.behind(fact),
                Proof::From(assumptions) => assumptions,
            })),
        }
    }

    /// All islands, also those whose [`Self::scope`] is empty.
    pub fn islands(&self) -> impl Iterator<Item = IslandId> {
        self.registry.islands()
    }

    /// The island of an individual, or of an element without a name.
    pub fn island_of(&self, individual: Option<IndividualId>) -> IslandId {
        self.registry.island(individual.map_or(PartId::COMMON, |individual| self.index.assertions.part(individual)))
    }

    /// The islands of a goal's tuple; none for the question whether there is a clash anywhere.
    pub fn islands_of(&self, goal: &Goal) -> impl Iterator<Item = IslandId> + use<> {
        let islands = if let Focus::Islands(islands) = self.focus(goal) { Some(islands) } else { None };
        islands.into_iter().flatten().dedup()
    }

    /// Leaves only these assumptions active.
    pub fn keep_only(&mut self, is_kept: &dyn Fn(AssumptionId) -> bool) {
        for assumption in (0..self.registry.assumptions.len()).map(AssumptionId::new).filter(|&id| !is_kept(id)) {
            self.retract(assumption);
        }
    }

    /// The registered assumptions that can matter to the goal, in order.
    pub fn scope(&self, goal: &Goal) -> Vec<AssumptionId> {
        self.registry.within(self.focus(goal))
    }

    fn query(&self, query: QueryId) -> Query {
        self.index.theory.contexts[self.context].queries[query.index()]
    }

    fn denial(&self, query: QueryId) -> Claim {
        match self.query(query) {
            Query { reading: Some(Test::Member(atom)), .. } => Claim::NotMember(atom),
            Query { denial, .. } => Claim::Feed(denial),
        }
    }

    /// Goals with the same focus have the same [`Self::scope`].
    pub(super) fn focus(&self, goal: &Goal) -> Focus {
        match goal {
            Goal::Clash(island) => Focus::Islands([self.registry.island(PartId::new(island.index())); 2]),
            Goal::Holds(query, tuple) => self.focus_of(*query, tuple),
        }
    }

    fn focus_of(&self, query: QueryId, tuple: &Tuple) -> Focus {
        match self.query(query) {
            Query { is_closed: true, denial: Feed::Member(Atom::TOP), .. } => Focus::All,
            _ => Focus::Islands(registry::parts(&self.index, tuple).map(|part| self.registry.island(part))),
        }
    }

    fn prove(&mut self, id: QueryId, tuple: &Tuple) -> Result<Option<Proof>> {
        let (query, denial, focus) = (self.query(id), self.denial(id), self.focus_of(id, tuple));
        let Self { session, registry, index, .. } = self;
        session.tidy();
        for (position, individual) in registry::individuals(tuple).enumerate() {
            session.engine.prepare(query.reading.filter(|_| position == 0), individual);
        }
        if let Some(clash) = session.clash(registry, focus)? {
            return Ok(Some(Proof::From(clash)));
        }
        let is_old = registry::individuals(tuple).all(|individual| individual.index() < index.theory.world.individuals);
        let fact = match query.reading.map_or(Reading::Unclear, |test| session.engine.read(test, tuple)) {
            Reading::Absent => return Ok(None),
            Reading::Present(fact) if session.engine.solver.is_certain(fact) => return Ok(Some(Proof::Fact(fact))),
            Reading::Present(fact) => (is_old && !matches!(tuple, Tuple::Valued(..))).then_some(fact),
            Reading::Unclear => None,
        };
        let conflicts = session.engine.solver.conflicts();
        let refutation = session.suppose(denial, tuple, |session| session.solve(registry, focus))?;
        let Some(assumptions) = refutation.unwrap_or(Some(Vec::new())) else { return Ok(None) };
        if assumptions.is_empty() || session.engine.solver.conflicts() != conflicts {
            let lemma = fact.unwrap_or_else(|| !Literal::from(session.hypothesis(denial, tuple)));
            session.learn(&assumptions, lemma);
        }
        Ok(Some(Proof::From(assumptions)))
    }
}
