//! All the answers to a query: the candidates come from one model, and each countermodel rules out more.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::Tableau;
use super::engine::{Claim, Engine, Reading};
use super::registry::{Focus, individuals};
use super::session::Session;
use crate::normal::{Atom, Feed, Test};
use crate::question::{AssumptionId, Pattern, QueryId, Tuple};
use owlingo_base::error::Result;
use owlingo_base::parallel::shared_if_long;
use owlingo_ontology::datatype::Value;
use owlingo_ontology::vocabulary::IndividualId;

/// How many candidates are held at once, and how many of them a core takes at a time.
const BATCH: usize = 1 << 20;
const SHARE: usize = 32;

impl Tableau {
    /// The entailed tuples over the named individuals that exist. There must be no [`Self::clash`].
    pub fn retrieve(&mut self, id: QueryId, pattern: &Pattern) -> Result<Vec<Tuple>> {
        self.list_denials()?;
        let query = self.query(id);
        let mut answers = Vec::new();
        if query.is_closed {
            self.confirm(id, [Tuple::Empty], &mut answers)?;
            return Ok(answers);
        }
        let subjects = |this: &Self| this.range(pattern.subject).into_iter();
        match (query.denial, query.reading) {
            (Feed::Member(_), Some(test)) if pattern.subject.is_none() => {
                let candidates = self.candidate_members(test)?;
                self.confirm(id, candidates, &mut answers)?;
            }
            (Feed::Member(_), _) => self.confirm(id, subjects(self).map(Tuple::One), &mut answers)?,
            (Feed::Value(_), _) => {
                let pairs = subjects(self).cartesian_product(self.mentioned_values());
                self.confirm(id, pairs.map(|(subject, value)| Tuple::Valued(subject, value)), &mut answers)?;
            }
            (Feed::NoValue(property), _) => {
                for subject in subjects(self) {
                    let values = self.inspect(None, subject, |engine| engine.possible_values(property, subject, 0))?;
                    self.confirm(id, values.into_iter().map(|value| Tuple::Valued(subject, value)), &mut answers)?;
                }
            }
            (_, Some(test)) if pattern.subject.is_none() || pattern.object.is_none() => {
                self.retrieve_related(id, test, pattern, &mut answers)?;
            }
            (Feed::Edge(_) | Feed::NoEdge(_) | Feed::NoPath(_) | Feed::Same | Feed::Different, _) => {
                let pairs = subjects(self).cartesian_product(self.range(pattern.object));
                self.confirm(id, pairs.map(|(subject, object)| Tuple::Pair(subject, object)), &mut answers)?;
            }
        }
        Ok(answers)
    }

    /// For each query, a property or equality, the tuples over the named individuals that one model has. A value
    /// that the model leaves open is listed unless it can be a new one. There must be no [`Self::clash`].
    pub fn pairs_in_model(&mut self, queries: &[QueryId]) -> Result<Vec<Vec<Tuple>>> {
        self.list_denials()?;
        let tests = queries.iter().map(|&id| self.query(id).reading).collect_vec();
        let (everyone, known) = (self.range(None), self.index.theory.known_values().count());
        let Self { session, registry, cancel, .. } = self;
        session.tidy();
        for (&test, &subject) in tests.iter().cartesian_product(&everyone) {
            session.engine.prepare(test, subject);
        }
        session.solve(registry, Focus::All)?;
        let mut found = vec![Vec::new(); tests.len()];
        for ((index, &test), &subject) in tests.iter().enumerate().cartesian_product(&everyone) {
            cancel.poll()?;
            if let Some(Test::Value(property)) = test {
                let values = session.engine.possible_values(property, subject, known)?;
                found[index].extend(values.into_iter().map(|value| Tuple::Valued(subject, value)));
            } else if let Some(test) = test {
                let objects = session.engine.related(test, subject, true);
                found[index].extend(objects.into_iter().map(|object| Tuple::Pair(subject, object)));
            }
        }
        Ok(found)
    }

    fn candidate_members(&mut self, test: Test) -> Result<Vec<Tuple>> {
        let everyone = self.range(None);
        self.include_in_model(&everyone)?;
        let tuples = everyone.into_iter().map(Tuple::One);
        Ok(tuples.filter(|tuple| !matches!(self.session.engine.read(test, tuple), Reading::Absent)).collect())
    }

    fn retrieve_related(&mut self, id: QueryId, test: Test, pattern: &Pattern, answers: &mut Vec<Tuple>) -> Result<()> {
        let is_allowed = |this: &Self, wanted: Option<IndividualId>, later: &[IndividualId], found: IndividualId| {
            let exists = || found.index() < this.index.theory.world.individuals || later.binary_search(&found).is_ok();
            wanted.map_or_else(exists, |wanted| wanted == found)
        };
        let later = self.later_individuals();
        // A path can only be followed forwards.
        let is_forward = pattern.object.is_none() || matches!(test, Test::Path(_));
        let (known, sought) = if is_forward { (pattern.subject, pattern.object) } else { (pattern.object, None) };
        let starts = self.range(known);
        let mut walked = FxHashMap::default();
        if let Test::Path(path) = test {
            let old = starts.iter().copied().filter(|start| start.index() < self.index.theory.world.individuals);
            let old = old.collect_vec();
            self.include_in_model(&old)?;
            walked = self.session.engine.walk(path, &old)?;
        }
        for start in starts {
            let newcomer = sought.filter(|sought| sought.index() >= self.index.theory.world.individuals);
            let (certain, possible) = match (newcomer, walked.remove(&start)) {
                (Some(newcomer), _) => (Vec::new(), vec![newcomer]),
                (None, Some(ends)) => (ends, Vec::new()),
                (None, None) => {
                    (Vec::new(), self.inspect(Some(test), start, |engine| Ok(engine.related(test, start, is_forward)))?)
                }
            };
            let [certain, possible] = [certain, possible].map(|mut ends| {
                ends.retain(|&end| is_allowed(self, sought, &later, end));
                ends.into_iter()
                    .map(move |end| if is_forward { Tuple::Pair(start, end) } else { Tuple::Pair(end, start) })
            });
            answers.extend(certain);
            self.confirm(id, possible, answers)?;
        }
        Ok(())
    }

    fn include_in_model(&mut self, individuals: &[IndividualId]) -> Result<()> {
        self.session.tidy();
        individuals.iter().for_each(|&individual| self.session.engine.prepare(None, individual));
        self.session.clash(&self.registry, Focus::All).map(drop)
    }

    /// Looks at a model in which an individual exists, and from which a test can be read for it.
    fn inspect<Item>(
        &mut self,
        test: Option<Test>,
        individual: IndividualId,
        look: impl FnOnce(&mut Engine) -> Result<Vec<Item>>,
    ) -> Result<Vec<Item>> {
        let Self { session, registry, index, .. } = self;
        session.tidy();
        session.engine.prepare(None, individual);
        session.clash(registry, Focus::All)?;
        let work = |session: &mut Session| {
            session.engine.prepare(test, individual);
            session.solve(registry, Focus::All)?;
            look(&mut session.engine)
        };
        if individual.index() >= index.theory.world.individuals {
            let exists = Claim::Feed(Feed::Member(Atom::TOP));
            return Ok(session.suppose(exists, &Tuple::One(individual), work)?.unwrap_or_default());
        }
        let size = session.engine.size();
        let found = work(session);
        session.waste += session.engine.size() - size;
        found
    }

    fn confirm(
        &mut self,
        id: QueryId,
        tuples: impl IntoIterator<Item = Tuple>,
        answers: &mut Vec<Tuple>,
    ) -> Result<()> {
        for batch in &tuples.into_iter().chunks(BATCH) {
            // An island mostly stays with one core, whose model and lemmas then serve all its tuples.
            let batch = batch.sorted_by_cached_key(|tuple| self.focus_of(id, tuple)).collect_vec();
            let entailed = shared_if_long(self, &batch.chunks(SHARE).collect_vec(), |tableau, share| {
                let proved = share.iter().map(|tuple| Ok(tableau.prove(id, tuple)?.map(|_| tuple.clone())));
                proved.flatten_ok().collect::<Result<Vec<_>>>()
            })?;
            answers.extend(entailed.into_iter().flatten());
        }
        Ok(())
    }

    fn range(&self, given: Option<IndividualId>) -> Vec<IndividualId> {
        let theory = &self.index.theory;
        let first = (0..theory.world.individuals).map(IndividualId::new).filter(|&id| theory.is_named(id));
        given.map_or_else(|| first.chain(self.later_individuals()).collect(), |given| vec![given])
    }

    /// Those that exist through an active assumption, in order.
    fn later_individuals(&self) -> Vec<IndividualId> {
        let active = self.registry.creative.iter().filter(|&&id| self.session.wants(id));
        let mentioned = active.flat_map(|id| individuals(&self.registry.assumptions[id.index()].tuple));
        mentioned.filter(|id| id.index() >= self.index.theory.world.individuals).sorted_unstable().dedup().collect()
    }

    fn mentioned_values(&self) -> Vec<Value> {
        let assumptions = self.registry.assumptions.iter().enumerate();
        let assumed = assumptions.filter_map(|(id, assumption)| match &assumption.tuple {
            Tuple::Valued(_, value) if self.session.wants(AssumptionId::new(id)) => Some(value),
            _ => None,
        });
        self.index.theory.known_values().chain(assumed).sorted_unstable().dedup().cloned().collect()
    }
}
