//! Undecided disjunctions among certain facts.
//!
//! Invariant: once they are analysed, the store has the clash if it is entailed, and else every entailed fact that a test reads.

use itertools::Itertools;
use petgraph::unionfind::UnionFind;

use super::relations::Relation;
use super::rules::Trigger;
use super::store::Fact;
use super::{Beyond, Halt, Horn, cases};
use crate::circuit::Circuit;
use crate::normal::Test;

/// A recursion that takes more rounds is left to the tableau, which is incremental.
const MAX_ANALYSES: usize = 16;

impl Horn {
    /// With certain inputs, adds what the tests read and only the undecided disjunctions entail.
    pub(super) fn analyse_cases(&mut self) -> Result<(), Halt> {
        if self.certain_cases.is_empty() || self.is_certain(Fact::Clash) {
            return Ok(());
        }
        self.analyses += 1;
        if self.analyses > MAX_ANALYSES {
            return Err(Beyond::Cases.into());
        }
        if self.has_harmless_choice()? {
            return Ok(());
        }
        let (start, mut circuit) = (self.store.len(), Circuit::new(0));
        self.certain = start;
        self.take_all_cases()?;
        let builder = self.derivations(&mut circuit)?;
        let read = self
            .store
            .since(start)
            .filter(|&fact| self.is_read(fact))
            .map(|fact| (fact, builder.find(self, fact)))
            .collect_vec();
        let clash = builder.find(self, Fact::Clash);
        cases::complete(
            builder.circuit,
            &builder.disjunctions,
            clash,
            &read.iter().map(|&(_, node)| node).collect_vec(),
            self.patience.case_steps,
            &self.cancel,
        )?;
        let entailed = circuit.closure(&circuit.gates_by_body(), []);
        self.store.truncate(start);
        (self.saturated, self.certain) = (start, usize::MAX);
        for (fact, _) in read.into_iter().chain([(Fact::Clash, clash)]).filter(|(_, node)| entailed[node.index()]) {
            self.store.insert(fact);
        }
        let cases = self.derive()?;
        self.keep_undecided(cases);
        Ok(())
    }

    /// Takes every disjunct of the undecided cases as possible, unless their analysis is bound to be too large.
    pub(super) fn take_all_cases(&mut self) -> Result<(), Halt> {
        if self.certain_cases.len() > self.patience.cases && self.most_linked_cases() > self.patience.cases {
            return Err(Beyond::Cases.into());
        }
        self.settle(self.certain_cases.clone())
    }

    /// The most undecided cases that edges connect, along which their disjuncts tell the neighbours something.
    fn most_linked_cases(&self) -> usize {
        let mut classes = UnionFind::<usize>::new(self.store.individual_count());
        for &conclusion in self.certain_cases.iter().flat_map(|case| &case.conclusions) {
            let Fact::Member(individual, atom) = conclusion else { continue };
            for trigger in &self.rules.triggers[atom.index()] {
                if let Trigger::Push(relation, _) = *trigger {
                    for (neighbour, _) in self.neighbours(individual, relation) {
                        classes.union(individual.index(), neighbour.index());
                    }
                }
            }
        }
        let owners = self.certain_cases.iter().filter_map(|case| case.conclusions.first()?.individuals().next());
        owners.map(|owner| classes.find_mut(owner.index())).counts().into_values().max().unwrap_or(0)
    }

    /// Whether taking the first disjunct of each case gives a model in which no test reads anything new.
    fn has_harmless_choice(&mut self) -> Result<bool, Halt> {
        let (start, mut cases) = (self.store.len(), self.certain_cases.clone());
        let mut outcome = Ok(());
        while !cases.is_empty() {
            for case in std::mem::take(&mut cases) {
                if !self.is_decided(&case) {
                    self.store.insert(case.conclusions[0]);
                }
            }
            outcome = self.derive().map(|more| cases = more);
        }
        let is_harmless = self.store.since(start).all(|fact| fact != Fact::Clash && !self.is_read(fact));
        self.store.truncate(start);
        self.saturated = start;
        outcome.map(|()| is_harmless)
    }

    fn is_read(&self, fact: Fact) -> bool {
        let relations = &self.rules.relations;
        self.tests.iter().any(|&test| match (test, fact) {
            (Test::Member(wanted), Fact::Member(_, atom)) => atom == wanted,
            (Test::Same, Fact::Edge(relation, ..)) => relation == Relation::SAME,
            (Test::Edge(role), Fact::Edge(relation, ..)) => {
                [role, role.inverse()].iter().any(|&role| relations.includes(role.into(), relation))
            }
            (Test::Value(property), Fact::Valued(relation, ..)) => {
                relations.includes(relations.data(property), relation)
            }
            _ => false,
        })
    }
}
