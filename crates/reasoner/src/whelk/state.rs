//! Whelk's saturated state for one input list. It is persistent, so a supposition costs no undoing.

use std::rc::Rc;

use itertools::Itertools;
use whelk_el::model::{Axiom, Concept};
use whelk_el::{BOTTOM, ClassExpr, ElAxiom, Progress, ReasonerState, Saturation, translate};

use super::fragment::{Claim, Query, WORLD, below, individual, neighbour_of, nominal};
use crate::question::{InputId, Pattern, QueryId, Tuple};
use owlingo_base::error::{Cancel, Result};
use owlingo_ontology::vocabulary::IndividualId;

/// So many of Whelk's steps are taken between two looks at the flag.
const STEPS: u64 = 1000;

#[derive(Clone, Debug)]
pub(super) struct List {
    pub inputs: Vec<Claim>,
    pub queries: Vec<Query>,
}

#[derive(Clone)]
pub(super) struct State {
    saturated: ReasonerState,
    list: Rc<List>,
    /// The individuals with smaller ids exist.
    individuals: usize,
    cancel: Cancel,
}

pub(super) fn finish(mut saturation: Saturation, cancel: &Cancel) -> Result<ReasonerState> {
    loop {
        while saturation.run(STEPS) == Progress::Pending {
            cancel.poll()?;
        }
        match saturation.into_state() {
            Ok(state) => return cancel.poll().map(|()| state),
            Err(rest) => saturation = *rest,
        }
    }
}

impl State {
    pub fn new(base: &ReasonerState, list: List, individuals: usize, cancel: &Cancel) -> Result<Self> {
        let empty = Self { saturated: base.clone(), list: Rc::new(list), individuals: 0, cancel: cancel.clone() };
        empty.extended(individuals, Vec::new())
    }

    pub fn assuming<'a>(&self, assumptions: impl IntoIterator<Item = &'a (InputId, Tuple)>) -> Result<Self> {
        let (tuples, axioms): (Vec<_>, Vec<_>) =
            assumptions.into_iter().map(|(input, tuple)| (tuple, self.list.inputs[input.index()].of(tuple))).unzip();
        self.extended(end_of(tuples.into_iter().flat_map(Tuple::individuals)), axioms.into_iter().flatten().collect())
    }

    pub fn introducing(&self, individuals: impl IntoIterator<Item = IndividualId>) -> Result<Self> {
        self.extended(end_of(individuals), Vec::new())
    }

    pub fn clashes(&self) -> bool {
        self.is_below(WORLD, BOTTOM)
    }

    /// Exact unless the state clashes. The individuals must exist.
    pub fn holds(&self, query: QueryId, tuple: &Tuple) -> Result<bool> {
        Ok(match (&self.list.queries[query.index()], tuple) {
            (Query::Member(class), &Tuple::One(member)) => self.is_below(&individual(member), class),
            (Query::Edge { property, is_inverted }, &Tuple::Pair(one, other)) => {
                let (subject, object) = if *is_inverted { (other, one) } else { (one, other) };
                self.is_below(&individual(subject), &neighbour_of(property, object))
            }
            (Query::Inclusion(sub, sup), _) => self.is_below(sub, sup) || self.is_below(sub, BOTTOM),
            (Query::Refute(claim), _) => self.extended(0, claim.of(tuple).into_iter().collect())?.clashes(),
            (Query::Member(_) | Query::Edge { .. } | Query::Inconsistent, _) => self.clashes(),
        })
    }

    pub fn retrieve(&self, query: QueryId, pattern: &Pattern) -> Result<Vec<Tuple>> {
        let range = |fixed: Option<IndividualId>| {
            fixed.map_or(0..self.individuals, |one| one.index()..one.index() + 1).map(IndividualId::new)
        };
        let is_binary =
            matches!(self.list.queries[query.index()], Query::Edge { .. } | Query::Refute(Claim::Edge { .. }));
        let mut found = Vec::new();
        for subject in range(pattern.subject) {
            self.cancel.poll()?;
            let pairs = range(pattern.object).map(|object| Tuple::Pair(subject, object));
            for tuple in if is_binary { pairs.collect() } else { vec![Tuple::One(subject)] } {
                found.extend(self.holds(query, &tuple)?.then_some(tuple));
            }
        }
        Ok(found)
    }

    fn is_below(&self, sub: &str, sup: &str) -> bool {
        self.saturated.subsumers(&Concept::atomic(sub)).is_some_and(|above| above.contains(&Concept::atomic(sup)))
    }

    fn extended(&self, individuals: usize, mut axioms: Vec<ElAxiom>) -> Result<Self> {
        let properties = self.list.queries.iter().filter_map(|query| match query {
            Query::Edge { property, .. } => Some(property),
            _ => None,
        });
        let properties = properties.unique().collect_vec();
        for new in (self.individuals..individuals).map(IndividualId::new) {
            axioms.push(below(ClassExpr::named(WORLD), ClassExpr::some("has", nominal(new))));
            let neighbours = |property: &&String| {
                below(ClassExpr::some(*property, nominal(new)), ClassExpr::Named(neighbour_of(property, new)))
            };
            axioms.extend(properties.iter().map(neighbours));
        }
        if axioms.is_empty() {
            return Ok(self.clone());
        }
        let inclusions = translate(&axioms).into_iter().filter_map(|axiom| match &*axiom {
            Axiom::ConceptInclusion(inclusion) => Some(inclusion.clone()),
            Axiom::RoleInclusion(_) | Axiom::RoleComposition(_) => None,
        });
        let saturated = finish(Saturation::append(&inclusions.collect(), &self.saturated), &self.cancel)?;
        Ok(Self { saturated, individuals: self.individuals.max(individuals), ..self.clone() })
    }
}

fn end_of(individuals: impl IntoIterator<Item = IndividualId>) -> usize {
    individuals.into_iter().map(|individual| individual.index() + 1).max().unwrap_or(0)
}
