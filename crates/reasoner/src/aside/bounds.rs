//! Compares the answers of a theory that says too little with those of one that says too much.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::data::{self, DataClauses};
use super::hidden::literals_apart;
use super::likeness::{extended, with_names_of};
use super::opaque::{self, Opacity};
use super::{Item, module};
use crate::normal::{Clause, Test, Theory};
use crate::question::{Pattern, Predicate, QueryId, Questions, Tuple, World};
use crate::taxonomy::Taxonomy;
use crate::{Context, Engine, Inputs};
use owlingo_base::error::{Cancel, Error, Result};
use owlingo_ontology::Ontology;
use owlingo_ontology::aside::{Effect, without_offending_chains};
use owlingo_ontology::axiom::Statement;
use owlingo_ontology::vocabulary::IndividualId;

/// A negated property takes a test for each pair, so it is compared only among this many individuals.
const FEW_INDIVIDUALS: usize = 100;

/// What is made of the questions.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Answers {
    Tuples,
    Taxonomy,
}

pub(super) struct Comparison<'a> {
    pub ontology: &'a Ontology,
    pub world: World,
    pub questions: &'a Questions,
    pub answers: Answers,
    pub items: &'a [Item<'a>],
    pub cancel: &'a Cancel,
}

impl Comparison<'_> {
    /// Whether the answers are few enough to be listed.
    pub fn is_possible(&self) -> bool {
        let is_finite = |query: &Predicate| match query {
            Predicate::NotData(_) => false,
            Predicate::NotRole(_) | Predicate::Different => self.world.individuals <= FEW_INDIVIDUALS,
            _ => true,
        };
        self.questions.inputs.is_empty() && self.questions.queries.iter().all(is_finite)
    }

    /// True only if neither the suspects nor the meaning of opaque datatypes change an answer.
    pub fn agrees(&self, suspects: &[Item<'_>]) -> Result<bool> {
        match self.is_possible().then(|| self.compare(suspects)) {
            // The bounds are beyond the reasoner.
            None | Some(Err(Error::Input(_))) => Ok(false),
            Some(outcome) => outcome,
        }
    }

    fn compare(&self, suspects: &[Item<'_>]) -> Result<bool> {
        let (mut statements, mut ill_typed) = (Vec::new(), Vec::new());
        for item in self.items {
            if let Effect::Hidden { stand_in: Some(statement @ Statement::Valued(property, ..)), .. } = item.effect {
                statements.push(statement.clone());
                ill_typed.push(*property);
            }
        }
        for suspect in suspects {
            if let Effect::Bounded { bound, .. } = suspect.effect {
                statements.extend_from_slice(bound);
            }
        }
        let mut vocabulary = with_names_of(std::slice::from_ref(self.questions), self.ontology.vocabulary.clone());
        statements.extend(literals_apart(suspects, &mut vocabulary));
        let strengthened = without_offending_chains(vocabulary, extended(self.ontology, statements));
        let (mut weak, mut strong) = (self.theory(self.ontology)?, self.theory(&strengthened)?);
        let module = module(&strong, 0);
        let mut opacity = Opacity::new(DataClauses::new(&strong, 0, &module));
        let doubts = opacity.doubts(&strong, &module);
        if doubts.iter().any(|doubt| doubt.is_in_rule) || self.may_miss_values(&strong, &opacity.data) {
            return Ok(false);
        }
        let doubtful = opacity.data.connected(doubts.iter().map(|doubt| doubt.property));
        opaque::weaken(&mut weak, &doubtful);
        opaque::strengthen(&mut strong, &opacity.data.connected(doubtful.into_iter().chain(ill_typed)));
        if self.answers == Answers::Taxonomy {
            let taxonomy = |theory| Taxonomy::new(Arc::new(theory), Engine::Auto, self.cancel);
            return Ok(taxonomy(weak)? == taxonomy(strong)?);
        }
        let context = |theory| Context::new(Arc::new(theory), 0, Inputs::None, Engine::Auto, self.cancel);
        let (mut weak, mut strong) = (context(weak)?, context(strong)?);
        if strong.is_inconsistent()? {
            return weak.is_inconsistent();
        }
        for (index, query) in self.questions.queries.iter().enumerate() {
            if !self.has_same_answers(query, QueryId::new(index), &mut weak, &mut strong)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn theory(&self, ontology: &Ontology) -> Result<Theory> {
        Theory::new(
            &ontology.vocabulary,
            &ontology.axioms,
            self.world,
            std::slice::from_ref(self.questions),
            self.cancel,
        )
    }

    /// A retrieval lists known values only, while ranges can pin down another.
    fn may_miss_values(&self, theory: &Theory, data: &DataClauses) -> bool {
        let mut tests = theory.contexts[0].queries.iter().filter_map(|query| query.reading);
        tests.any(|test| {
            let Test::Value(property) = test else { return false };
            let clauses = data.on(&data.connected([property]));
            clauses.iter().any(|clause| matches!(clause, Clause::DataAtLeast { .. })) && !data::are_ample(&clauses)
        })
    }

    /// The weak theory entails no more than the strong one, so only the strong one's answers are listed.
    fn has_same_answers(
        &self,
        query: &Predicate,
        id: QueryId,
        weak: &mut Context,
        strong: &mut Context,
    ) -> Result<bool> {
        // These stand for all the terms that the ontology lacks.
        let strangers = [0, 1].map(|offset| IndividualId::new(self.world.individuals + offset));
        let strangers = if self.world.closed_domain { &[][..] } else { &strangers };
        let (mut patterns, mut tuples) = (vec![Pattern::default()], Vec::new());
        match (query, strangers) {
            (
                Predicate::Inclusion(..)
                | Predicate::NotInclusion(..)
                | Predicate::PropertyInclusion(..)
                | Predicate::Inconsistent,
                _,
            ) => {
                patterns.clear();
                tuples.push(Tuple::Empty);
            }
            (Predicate::Concept(_), &[stranger, _]) => tuples.push(Tuple::One(stranger)),
            (Predicate::Data(_), &[stranger, _]) => patterns.push(Pattern { subject: Some(stranger), object: None }),
            (_, &[one, other]) => {
                patterns.push(Pattern { subject: Some(one), object: None });
                patterns.push(Pattern { subject: None, object: Some(one) });
                tuples.extend([Tuple::Pair(one, one), Tuple::Pair(one, other)]);
            }
            _ => {}
        }
        for tuple in &tuples {
            if strong.holds(id, Some(tuple))? && !weak.holds(id, Some(tuple))? {
                return Ok(false);
            }
        }
        for pattern in &patterns {
            let Some(many) = strong.retrieve(id, pattern)? else { return Ok(false) };
            if many.is_empty() {
                continue;
            }
            let few: FxHashSet<Tuple> = weak.retrieve(id, pattern)?.into_iter().flatten().collect();
            if !many.iter().all(|tuple| few.contains(tuple)) {
                return Ok(false);
            }
        }
        Ok(true)
    }
}
