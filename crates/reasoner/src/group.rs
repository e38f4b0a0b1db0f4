//! Some queries of one input list, with the engine that answers them.

use itertools::Itertools;

use super::circuit::{Circuit, Node};
use super::decider::Decider;
use super::horn::{Halt, Horn};
use super::hybrid::{Fallback, Hybrid};
use super::question::{AssumptionId, Goal, Pattern, QueryId, Tuple};
use super::setting::Setting;
use super::whelk::Whelk;
use super::{Inputs, Tableau, oracle};
use owlingo_base::error::Result;
use owlingo_base::parallel::shared_if_long;
use owlingo_ontology::vocabulary::IndividualId;

enum Reasoner {
    Horn(Box<Horn>),
    Hybrid(Box<Hybrid>),
    Decider(Box<Decider>),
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
            setting.tuning.horn,
            &setting.cancel,
        )?;
        Ok(Self { queries, reasoner: Reasoner::Horn(Box::new(horn)), told: 0 })
    }

    pub fn tableau(setting: &Setting, queries: Vec<QueryId>) -> Result<Self> {
        Ok(Self { reasoner: Reasoner::Tableau(Box::new(setting.tableau(&queries)?)), queries, told: 0 })
    }

    /// For queries beyond the Horn engine.
    pub fn general(setting: &Setting, queries: Vec<QueryId>) -> Result<Self> {
        let reasoner = if matches!(setting.inputs, Inputs::Possible(_)) {
            Reasoner::Hybrid(Box::new(Hybrid::new(queries.clone())))
        } else if setting.repays_clauses(&queries) {
            Reasoner::Decider(Box::new(Decider::new(queries.clone())))
        } else {
            return Self::tableau(setting, queries);
        };
        Ok(Self { queries, reasoner, told: 0 })
    }

    pub fn whelk(whelk: Whelk, queries: Vec<QueryId>) -> Self {
        Self { queries, reasoner: Reasoner::Whelk(whelk), told: 0 }
    }

    pub fn is_horn(&self) -> bool {
        matches!(self.reasoner, Reasoner::Horn(_))
    }

    /// Whether it reads answers off the facts that it derives, and so also bounds what consistent inputs entail.
    pub fn reads_off(&self) -> bool {
        matches!(self.reasoner, Reasoner::Horn(_) | Reasoner::Hybrid(_))
    }

    pub fn names(&self) -> &'static [&'static str] {
        let clausal = |uses_tableau| if uses_tableau { &["clausal", "tableau"][..] } else { &["clausal"] };
        match &self.reasoner {
            Reasoner::Horn(_) => &["horn"],
            Reasoner::Hybrid(hybrid) => clausal(hybrid.uses_tableau()),
            Reasoner::Decider(decider) => clausal(decider.uses_tableau()),
            Reasoner::Tableau(_) => &["tableau"],
            Reasoner::Whelk(_) => &["whelk"],
        }
    }

    pub fn fallbacks(&self) -> impl Iterator<Item = Fallback> {
        let hybrid = if let Reasoner::Hybrid(hybrid) = &self.reasoner { Some(hybrid) } else { None };
        hybrid.into_iter().flat_map(|hybrid| hybrid.fallbacks.iter().copied())
    }

    pub fn warm_up(&mut self, setting: &Setting) -> Result<()> {
        if let Reasoner::Hybrid(hybrid) = &mut self.reasoner { hybrid.warm_up(setting) } else { Ok(()) }
    }

    /// Tells the reasoner the assumptions that it lacks. Each question must come after this.
    pub fn catch_up(&mut self, setting: &Setting) -> Result<&mut Self, Halt> {
        let news = &setting.assumptions[self.told..];
        match &mut self.reasoner {
            Reasoner::Horn(horn) => news.iter().try_for_each(|(input, tuple)| horn.add(setting.feed(*input), tuple))?,
            Reasoner::Whelk(whelk) => news.iter().for_each(|(input, tuple)| whelk.add(*input, tuple.clone())),
            Reasoner::Tableau(tableau) => setting.tell(tableau, &mut self.told),
            Reasoner::Decider(decider) if decider.has_given_up() => {
                let decider = std::mem::replace(&mut **decider, Decider::new(Vec::new()));
                self.reasoner = Reasoner::Tableau(Box::new(decider.into_tableau(setting)?));
            }
            // These tell their engines when they need them.
            Reasoner::Hybrid(_) | Reasoner::Decider(_) => {}
        }
        self.told = setting.assumptions.len();
        Ok(self)
    }

    pub fn clashes(&mut self, setting: &Setting) -> Result<bool, Halt> {
        match &mut self.reasoner {
            Reasoner::Hybrid(hybrid) => Ok(hybrid.may_clash(setting)?),
            Reasoner::Decider(decider) => Ok(decider.clashes(setting)?),
            Reasoner::Horn(horn) => horn.clashes(),
            Reasoner::Whelk(whelk) => Ok(whelk.clashes()?),
            Reasoner::Tableau(tableau) => Ok(tableau.clash()?.is_some()),
        }
    }

    pub fn holds(&mut self, setting: &Setting, query: QueryId, tuple: &Tuple) -> Result<bool, Halt> {
        match &mut self.reasoner {
            Reasoner::Horn(horn) => horn.holds(setting.test(query), tuple),
            // The circuit will tell.
            Reasoner::Hybrid(_) => Ok(true),
            Reasoner::Decider(decider) => Ok(decider.holds(setting, query, tuple)?),
            Reasoner::Whelk(whelk) => Ok(whelk.holds(query, tuple.clone())?),
            Reasoner::Tableau(tableau) => Ok(tableau.entails(&Goal::Holds(query, tuple.clone()))?.is_some()),
        }
    }

    /// `None` if every tuple counts as an answer.
    pub fn retrieve(
        &mut self,
        setting: &Setting,
        query: QueryId,
        pattern: &Pattern,
    ) -> Result<Option<Vec<Tuple>>, Halt> {
        if !self.reads_off() && self.clashes(setting)? {
            return Ok(None);
        }
        Ok(Some(match &mut self.reasoner {
            Reasoner::Horn(horn) => horn.retrieve(setting.test(query), pattern)?,
            Reasoner::Hybrid(hybrid) => return Ok(hybrid.possible(setting, query, pattern)?),
            Reasoner::Decider(decider) => decider.retrieve(setting, query, pattern)?,
            Reasoner::Whelk(whelk) => {
                let mut tuples = whelk.retrieve(query, pattern.clone())?;
                tuples.retain(|tuple| tuple.individuals().all(|individual| setting.theory.is_named(individual)));
                tuples
            }
            Reasoner::Tableau(tableau) => tableau.retrieve(query, pattern)?,
        }))
    }

    /// The whole extensions of several queries, side by side if they take the tableau long. There must be no clash.
    pub fn retrieve_each(&mut self, setting: &Setting, queries: &[QueryId]) -> Result<Vec<Vec<Tuple>>, Halt> {
        let all = Pattern::default();
        match &mut self.reasoner {
            Reasoner::Tableau(tableau) => {
                Ok(shared_if_long(tableau, queries, |tableau, &query| tableau.retrieve(query, &all))?)
            }
            _ => queries.iter().map(|&query| Ok(self.retrieve(setting, query, &all)?.unwrap_or_default())).collect(),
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
            Reasoner::Hybrid(hybrid) => Ok(hybrid.revised(setting, since)?),
            Reasoner::Decider(_) | Reasoner::Tableau(_) | Reasoner::Whelk(_) => Ok(None),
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
            Reasoner::Hybrid(hybrid) => Ok(hybrid.compile(setting, circuit, goals, is_certain)?),
            Reasoner::Decider(_) => unreachable!("certain inputs need no circuit"),
            Reasoner::Tableau(tableau) => {
                let clashes = tableau.islands().filter(|_| wants_clash).map(Goal::Clash).collect_vec();
                let all = clashes
                    .iter()
                    .cloned()
                    .chain(goals.iter().map(|(query, tuple)| Goal::Holds(*query, tuple.clone())));
                let all = all.map(|goal| (goal, None)).collect();
                let mut nodes = oracle::attach(circuit, tableau, all, None, is_certain, &setting.tuning)?;
                Ok((circuit.any(nodes.drain(..clashes.len())), nodes))
            }
        }
    }
}
