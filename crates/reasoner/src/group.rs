//! Some queries of one input list, with the engine that answers them.

use std::sync::Arc;

use itertools::Itertools;

use super::circuit::{Circuit, Node};
use super::horn::{Halt, Horn};
use super::normal::{Atom, Clause, Feed, Module, Test, Theory};
use super::question::{AssumptionId, Goal, InputId, Pattern, QueryId, Tuple};
use super::whelk::Whelk;
use super::{Inputs, Tableau, oracle};
use owlingo_base::error::{Cancel, Result};
use owlingo_base::parallel::shared_if_long;
use owlingo_ontology::vocabulary::IndividualId;

/// What all groups of an input list share.
pub(super) struct Setting {
    pub theory: Arc<Theory>,
    /// The index of the list in the theory.
    pub index: usize,
    pub inputs: Inputs,
    pub assumptions: Vec<(InputId, Tuple)>,
    pub cancel: Cancel,
}

impl Setting {
    pub fn test(&self, query: QueryId) -> Test {
        let query = self.theory.contexts[self.index].queries[query.index()];
        query.reading.unwrap_or(Test::Refute(query.denial))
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

    fn module(&self, queries: &[QueryId]) -> Module {
        Module::extract(&self.theory, self.index, &self.tests(queries))
    }

    fn tests(&self, queries: &[QueryId]) -> Vec<Test> {
        queries.iter().map(|&query| self.test(query)).collect()
    }

    /// Whether the Horn engine answers the query by supposing a fact.
    pub fn is_supposing(&self, query: QueryId) -> bool {
        let is_inconsistency = self.test(query) == Test::Refute(Feed::Member(Atom::TOP));
        !is_inconsistency && matches!(self.test(query), Test::Refute(_) | Test::Path(_) | Test::Subsumption { .. })
    }

    fn feed(&self, input: InputId) -> Feed {
        self.theory.contexts[self.index].feeds[input.index()]
    }
}

enum Reasoner {
    Horn(Box<Horn>),
    Tableau(Box<Tableau>),
    Whelk(Whelk),
}

pub(super) struct Group {
    pub queries: Vec<QueryId>,
    reasoner: Reasoner,
    /// How many of the assumptions the reasoner has.
    told: usize,
}

impl Group {
    pub fn horn(setting: &Setting, queries: Vec<QueryId>) -> Result<Self, Halt> {
        let horn = Horn::new(
            setting.theory.clone(),
            setting.module(&queries),
            setting.tests(&queries),
            setting.inputs,
            &setting.cancel,
        )?;
        Ok(Self { queries, reasoner: Reasoner::Horn(Box::new(horn)), told: 0 })
    }

    pub fn tableau(setting: &Setting, queries: Vec<QueryId>) -> Result<Self> {
        let tableau = Tableau::new(setting.theory.clone(), setting.index, &queries, setting.cancel.clone())?;
        Ok(Self { queries, reasoner: Reasoner::Tableau(Box::new(tableau)), told: 0 })
    }

    pub fn whelk(whelk: Whelk, queries: Vec<QueryId>) -> Self {
        Self { queries, reasoner: Reasoner::Whelk(whelk), told: 0 }
    }

    pub fn is_horn(&self) -> bool {
        matches!(self.reasoner, Reasoner::Horn(_))
    }

    pub fn name(&self) -> &'static str {
        match self.reasoner {
            Reasoner::Horn(_) => "horn",
            Reasoner::Tableau(_) => "tableau",
            Reasoner::Whelk(_) => "whelk",
        }
    }

    /// Tells the reasoner the assumptions that it lacks. Each question must come after this.
    pub fn catch_up(&mut self, setting: &Setting) -> Result<&mut Self, Halt> {
        for (input, tuple) in &setting.assumptions[std::mem::replace(&mut self.told, setting.assumptions.len())..] {
            match &mut self.reasoner {
                Reasoner::Horn(horn) => horn.add(setting.feed(*input), tuple)?,
                Reasoner::Whelk(whelk) => whelk.add(*input, tuple.clone()),
                Reasoner::Tableau(tableau) => {
                    let assumption = tableau.register(*input, tuple.clone());
                    tableau.assume(assumption);
                }
            }
        }
        Ok(self)
    }

    pub fn clashes(&mut self) -> Result<bool, Halt> {
        match &mut self.reasoner {
            Reasoner::Horn(horn) => horn.clashes(),
            Reasoner::Whelk(whelk) => Ok(whelk.clashes()?),
            Reasoner::Tableau(tableau) => Ok(tableau.clash()?.is_some()),
        }
    }

    pub fn holds(&mut self, setting: &Setting, query: QueryId, tuple: &Tuple) -> Result<bool, Halt> {
        match &mut self.reasoner {
            Reasoner::Horn(horn) => horn.holds(setting.test(query), tuple),
            Reasoner::Whelk(whelk) => Ok(whelk.holds(query, tuple.clone())?),
            Reasoner::Tableau(tableau) => Ok(tableau.entails(&Goal::Holds(query, tuple.clone()))?.is_some()),
        }
    }

    pub fn retrieve(&mut self, setting: &Setting, query: QueryId, pattern: &Pattern) -> Result<Vec<Tuple>, Halt> {
        match &mut self.reasoner {
            Reasoner::Horn(horn) => horn.retrieve(setting.test(query), pattern),
            Reasoner::Whelk(whelk) => {
                let mut tuples = whelk.retrieve(query, pattern.clone())?;
                tuples.retain(|tuple| tuple.individuals().all(|individual| setting.theory.is_named(individual)));
                Ok(tuples)
            }
            Reasoner::Tableau(tableau) => Ok(tableau.retrieve(query, pattern)?),
        }
    }

    /// The whole extensions of several queries, side by side if they take the tableau long. There must be no clash.
    pub fn retrieve_each(&mut self, setting: &Setting, queries: &[QueryId]) -> Result<Vec<Vec<Tuple>>, Halt> {
        let all = Pattern::default();
        match &mut self.reasoner {
            Reasoner::Tableau(tableau) => {
                Ok(shared_if_long(tableau, queries, |tableau, &query| tableau.retrieve(query, &all))?)
            }
            _ => queries.iter().map(|&query| self.retrieve(setting, query, &all)).collect(),
        }
    }

    pub fn revised(
        &mut self,
        setting: &Setting,
        query: QueryId,
        since: &mut usize,
    ) -> Result<Option<Vec<IndividualId>>, Halt> {
        match &mut self.reasoner {
            Reasoner::Horn(horn) => horn.revised(setting.test(query), since),
            Reasoner::Tableau(_) | Reasoner::Whelk(_) => Ok(None),
        }
    }

    /// The nodes of the clash, which the tableau leaves false unless it is wanted, and of the goals.
    pub fn compile(
        &mut self,
        setting: &Setting,
        circuit: &mut Circuit,
        (goals, wants_clash): (&[&(QueryId, Tuple)], bool),
        is_certain: &dyn Fn(AssumptionId) -> bool,
    ) -> Result<(Node, Vec<Node>), Halt> {
        match &mut self.reasoner {
            Reasoner::Horn(horn) => horn.compile(
                circuit,
                &goals.iter().map(|(query, tuple)| (setting.test(*query), tuple)).collect_vec(),
                is_certain,
            ),
            Reasoner::Whelk(whelk) => Ok(whelk.compile(circuit, goals, is_certain)?),
            Reasoner::Tableau(tableau) => {
                let uncertain = (0..self.told).map(AssumptionId::new).filter(|&assumption| !is_certain(assumption));
                uncertain.for_each(|assumption| tableau.retract(assumption));
                let clashes = tableau.islands().filter(|_| wants_clash).map(Goal::Clash).collect_vec();
                let all = clashes
                    .iter()
                    .cloned()
                    .chain(goals.iter().map(|(query, tuple)| Goal::Holds(*query, tuple.clone())));
                let mut nodes = oracle::attach(circuit, tableau, all, is_certain)?;
                Ok((circuit.any(nodes.drain(..clashes.len())), nodes))
            }
        }
    }
}
