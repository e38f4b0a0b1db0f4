//! The Horn engine: forward chaining over the individuals, with the terminology compiled on demand.
//!
//! It covers Horn-SHIQ with chains, data values, nominals on individuals, and counting among individuals
//! that are known to differ. It is optimistic: a clause beyond that does no harm until it fires. Then the
//! engine halts with [`Beyond`], and never gives an answer that may be incomplete.
//!
//! With inputs that are only possible, the store is an upper bound: it has all that some choice of inputs, and
//! of disjuncts, could derive. [`trace`] then turns the inferences above the certain facts into a circuit.

mod cases;
mod certain_cases;
mod compile;
mod inference;
mod queries;
mod relations;
mod rules;
mod shape;
mod store;
mod supports;
mod terminology;
mod trace;
mod types;

use std::sync::Arc;

use indexmap::IndexSet;
use itertools::Itertools;
use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::SmallVec;

use inference::{Case, Found};
use queries::Memory;
use relations::Relation;
use rules::{ExistentialId, LimitId, Rules};
use store::{Fact, FactId, Target, ValueId};
use terminology::Terminology;
use types::{Core, Label};

use super::Inputs;
use super::normal::{Atom, Feed, Module, Test, Theory};
use super::question::Tuple;
use owlingo_base::error::{Cancel, Error};
use owlingo_ontology::datatype::Value;
use owlingo_ontology::vocabulary::{DataPropertyId, IndividualId, ObjectPropertyId};

/// Why the engine cannot be complete.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, thiserror::Error)]
pub(super) enum Beyond {
    #[error("a disjunction calls for reasoning by cases")]
    Cases,
    #[error("a cardinality restriction counts elements that may be the same")]
    Counting,
    #[error("an enumeration, a `value` restriction or the closed domain applies to an element without a name")]
    Nominal,
    #[error("`Self` or a data value is required of an element without a name")]
    AnonymousDetail,
    #[error("a data value is required that is not given")]
    UnknownValue,
    #[error("the top property, or a negated inclusion, speaks of all elements")]
    Everywhere,
    #[error("a key or a SWRL rule applies")]
    Rule,
    #[error("a property with chains is denied by an input")]
    DeniedPath,
    #[error("too many equalities or combinations of inputs would have to be listed")]
    Size,
}

#[derive(Debug, thiserror::Error)]
pub(super) enum Halt {
    #[error(transparent)]
    Beyond(#[from] Beyond),
    #[error(transparent)]
    Error(#[from] Error),
}

/// How far the engine goes before it halts.
#[derive(Clone, Copy, Debug)]
pub(super) struct Patience {
    /// How many undecided disjunctions the certain facts may link.
    pub cases: usize,
    /// How many clauses one analysis of cases may look at.
    pub case_steps: usize,
    /// How many individuals some inputs may make equal to one. Each is given all facts of the others.
    pub possible_equals: usize,
    /// How often suppositions may run through each fact, on average.
    pub traces: usize,
}

impl Patience {
    /// Where another engine can take over.
    pub const BRIEF: Self = Self { cases: 1000, case_steps: 1_000_000, possible_equals: 6, traces: 32 };
    pub const LONG: Self = Self {
        cases: usize::MAX,
        case_steps: 100_000_000,
        possible_equals: inference::EQUALS_LIMIT,
        traces: usize::MAX,
    };
}

#[derive(Debug)]
pub(super) struct Horn {
    theory: Arc<Theory>,
    module: Module,
    rules: Arc<Rules>,
    terminology: Terminology,
    store: store::Store,
    cancel: Cancel,
    /// The facts before this one have had their inferences drawn.
    saturated: usize,
    /// The facts before this one hold under any inputs; with certain inputs, all do.
    certain: usize,
    /// The undecided disjunctions whose premises are certain.
    certain_cases: Vec<Case>,
    /// How often those have been analysed, which happens anew after each batch of certain inputs.
    analyses: usize,
    patience: Patience,
    /// How many possible facts suppositions have run through.
    traced: usize,
    tests: Vec<Test>,
    /// By assumption.
    fed: Vec<FactId>,
    fed_values: Vec<Value>,
    has_inputs: bool,
    /// The values of [`Rules::values`].
    constants: Vec<ValueId>,
    /// The meaning of each atom from [`Rules::atoms`] on: see [`Label::Witness`].
    witnesses: IndexSet<(LimitId, ExistentialId), FxBuildHasher>,
    /// The lists of different individuals, by number, that each individual is in.
    distinctions: FxHashMap<IndividualId, SmallVec<[u32; 2]>>,
    /// Whether one more individual changes nothing for the others.
    admits_newcomers: bool,
    memory: Memory,
}

impl Horn {
    /// Saturates the assertions of a module.
    pub fn new(
        theory: Arc<Theory>,
        module: Module,
        tests: Vec<Test>,
        inputs: Inputs,
        patience: Patience,
        cancel: &Cancel,
    ) -> Result<Self, Halt> {
        let rules = Arc::new(Rules::new(&theory, &module)?);
        let mut store = store::Store::new();
        let mut horn = Self {
            terminology: Terminology::new(&rules, theory.world.closed_domain, cancel),
            constants: rules.values.iter().map(|value| store.intern(value)).collect(),
            theory,
            module,
            rules,
            store,
            cancel: cancel.clone(),
            saturated: 0,
            certain: usize::MAX,
            certain_cases: Vec::new(),
            analyses: 0,
            patience,
            traced: 0,
            tests,
            fed: Vec::new(),
            fed_values: Vec::new(),
            has_inputs: inputs != Inputs::None,
            witnesses: IndexSet::default(),
            distinctions: FxHashMap::default(),
            admits_newcomers: true,
            memory: Memory::default(),
        };
        horn.assert_facts()?;
        let cases = horn.derive()?;
        horn.keep_undecided(cases);
        if matches!(inputs, Inputs::Possible(_)) {
            horn.certain = horn.store.len();
        }
        horn.admits_newcomers = horn.try_newcomer()?;
        if horn.has_certain_inputs() {
            horn.analyse_cases()?
        } else {
            horn.take_all_cases()?
        }
        Ok(horn)
    }

    pub fn add(&mut self, feed: Feed, tuple: &Tuple) -> Result<(), Halt> {
        self.introduce(tuple)?;
        let fact = if self.module.needs_feed(feed) { self.fact(feed, tuple)? } else { Fact::Truth };
        self.fed.push(self.store.insert(fact));
        if let Tuple::Valued(_, value) = tuple {
            self.fed_values.push(value.clone());
        }
        Ok(())
    }

    /// Whether the inputs are inconsistent or, if they are only possible, may be so.
    pub fn clashes(&mut self) -> Result<bool, Halt> {
        self.saturate()?;
        Ok(self.store.find(Fact::Clash).is_some())
    }

    fn assert_facts(&mut self) -> Result<(), Halt> {
        let theory = self.theory.clone();
        let (facts, count) = (&theory.facts, theory.world.individuals);
        if theory.world.closed_domain && theory.domain().count() < count.max(1) {
            return Err(Beyond::Nominal.into());
        }
        self.grow(count);
        for (atom, members) in
            (0..).map(Atom::new).zip(&facts.members).filter(|&(atom, _)| self.module.needs_atom(atom))
        {
            members.iter().for_each(|&member| _ = self.store.insert(Fact::member(member, atom)));
        }
        for (property, (edges, absent)) in
            (0..).map(ObjectPropertyId::new).zip(facts.edges.iter().zip(&facts.absent_edges))
        {
            let relation = Relation::object(property);
            for (relation, pairs) in [(relation, edges), (relation.denial(), absent)]
                .into_iter()
                .filter(|_| self.module.needs_object_property(property))
            {
                pairs
                    .iter()
                    .for_each(|&(subject, object)| _ = self.store.insert(Fact::Edge(relation, subject, object)));
            }
        }
        for (property, pairs) in (0..).map(DataPropertyId::new).zip(&facts.values) {
            for (subject, value) in pairs.iter().filter(|_| self.module.needs_data_property(property)) {
                let value = self.store.intern(value);
                self.store.insert(Fact::Valued(self.rules.relations.data(property), *subject, value));
            }
        }
        facts.same.iter().for_each(|&(one, other)| _ = self.store.insert(Fact::same(one, other)));
        for (number, &member) in
            facts.different.iter().zip(0..).flat_map(|(list, number)| list.iter().map(move |member| (number, member)))
        {
            let lists = self.distinctions.entry(member).or_default();
            if lists.last() == Some(&number) {
                self.store.insert(Fact::Clash);
            }
            lists.push(number);
        }
        // No domain is empty.
        if count == 0 && self.terminology.implies(Atom::TOP, Atom::BOTTOM)? {
            self.store.insert(Fact::Clash);
        }
        Ok(())
    }

    fn grow(&mut self, count: usize) {
        let old = self.store.individual_count();
        self.store.set_individual_count(count);
        if self.rules.constrains_everything() {
            (old..count).for_each(|index| _ = self.store.insert(Fact::Member(IndividualId::new(index), Atom::TOP)));
        }
    }

    fn try_newcomer(&mut self) -> Result<bool, Halt> {
        let (count, start) = (self.store.individual_count(), self.store.len());
        self.grow(count + 1);
        let outcome = self.derive();
        let is_local = |fact: Fact| matches!(fact, Fact::Member(individual, _) if individual.index() == count);
        let is_harmless = self.store.since(start).all(is_local);
        self.saturated = start;
        self.store.truncate(start);
        self.store.set_individual_count(count);
        match outcome {
            Err(Halt::Error(error)) => Err(error.into()),
            outcome => Ok(is_harmless && outcome.is_ok_and(|cases| cases.is_empty())),
        }
    }

    /// Makes the individuals of a tuple exist, and all with smaller ids.
    fn introduce(&mut self, tuple: &Tuple) -> Result<(), Halt> {
        let needed = tuple.individuals().map(|individual| individual.index() + 1).max().unwrap_or(0);
        if needed > self.store.individual_count() {
            self.admits_newcomers.then(|| self.grow(needed)).ok_or(Beyond::Nominal)?;
        }
        Ok(())
    }

    fn fact(&mut self, feed: Feed, tuple: &Tuple) -> Result<Fact, Halt> {
        let relation = match feed {
            Feed::Member(atom) => {
                return Ok(tuple.individuals().next().map_or(Fact::Truth, |individual| Fact::member(individual, atom)));
            }
            Feed::Edge(role) => role.into(),
            Feed::NoEdge(role) => Relation::from(role).denial(),
            Feed::NoPath(_) => return Err(Beyond::DeniedPath.into()),
            Feed::Value(property) => self.rules.relations.data(property),
            Feed::NoValue(property) => self.rules.relations.data(property).denial(),
            Feed::Same => Relation::SAME,
            Feed::Different => Relation::DIFFERENT,
        };
        Ok(match *tuple {
            Tuple::Pair(one, other) if relation == Relation::SAME => Fact::same(one, other),
            Tuple::Pair(subject, object) => Fact::edge(relation, subject, Target::Individual(object)),
            Tuple::Valued(subject, ref value) => Fact::Valued(relation, subject, self.store.intern(value)),
            Tuple::Empty | Tuple::One(_) => Fact::Truth,
        })
    }

    fn saturate(&mut self) -> Result<(), Halt> {
        if self.saturated == self.store.len() {
            return Ok(());
        }
        let cases = self.derive()?;
        if self.has_certain_inputs() {
            self.keep_undecided(cases);
            return self.analyse_cases();
        }
        self.settle(cases)
    }

    fn has_certain_inputs(&self) -> bool {
        self.certain == usize::MAX
    }

    fn keep_undecided(&mut self, cases: Vec<Case>) {
        let earlier = std::mem::take(&mut self.certain_cases);
        self.certain_cases = earlier.into_iter().chain(cases).filter(|case| !self.is_decided(case)).collect();
    }

    /// Takes every disjunct of the undecided cases as possible, and derives on. A supposition among certain facts
    /// allows no such thing.
    fn settle(&mut self, mut cases: Vec<Case>) -> Result<(), Halt> {
        loop {
            cases.retain(|case| !self.is_decided(case));
            if cases.is_empty() || self.is_certain(Fact::Clash) {
                return Ok(());
            }
            if self.has_certain_inputs() {
                return Err(Beyond::Cases.into());
            }
            cases.iter().flat_map(|case| &case.conclusions).for_each(|&conclusion| _ = self.store.insert(conclusion));
            cases = self.derive()?;
        }
    }

    /// Draws all Horn inferences, and gives the disjunctive ones. A certain clash makes the rest needless.
    fn derive(&mut self) -> Result<Vec<Case>, Halt> {
        let (mut found, mut has_clashed) = (Found::default(), self.is_certain(Fact::Clash));
        while !has_clashed {
            self.cancel.poll()?;
            if self.saturated < self.store.len() {
                self.saturated += 1;
                self.infer_from(FactId::new(self.saturated - 1), &mut found)?;
            } else if let Some(individual) = found.unexpanded.pop() {
                let shaping = self.shaping_labels(individual).map(|(atom, _)| atom).collect();
                self.returned(individual, shaping)?.into_iter().for_each(|fact| found.infer(&[], fact));
            } else if let Some((individual, limit)) = found.limits.pop() {
                self.apply_limit(individual, limit, &mut found)?;
            } else {
                break;
            }
            let counted = found.counts.drain(..).map(|count| count.conclusion);
            for conclusion in found.inferences.drain(..).map(|inference| inference.conclusion).chain(counted) {
                has_clashed |= self.store.insert(conclusion).index() < self.certain && conclusion == Fact::Clash;
            }
        }
        self.saturated = self.store.len();
        Ok(found.cases)
    }

    fn shaping_labels(&self, individual: IndividualId) -> impl Iterator<Item = (Atom, FactId)> {
        self.store.labels(individual).filter(|&(atom, _)| atom != Atom::TOP && self.rules.shapes_successors(atom))
    }

    /// What its anonymous successors imply for an individual with these shaping atoms.
    fn returned(&mut self, individual: IndividualId, shaping: Core) -> Result<SmallVec<[Fact; 4]>, Halt> {
        let as_fact = |label: Label| match label {
            Label::Atom(atom) => Ok(Fact::member(individual, atom)),
            Label::Witness(limit, existential) => Ok(Fact::Member(
                individual,
                Atom::new(self.rules.atoms + self.witnesses.insert_full((limit, existential)).0),
            )),
            Label::Beyond(beyond) => Err(beyond.into()),
        };
        self.terminology.returned(shaping)?.map(as_fact).collect()
    }

    fn is_certain(&self, fact: Fact) -> bool {
        self.store.find(fact).is_some_and(|id| id.index() < self.certain)
    }

    fn is_decided(&self, case: &Case) -> bool {
        case.conclusions.iter().any(|&conclusion| self.is_certain(conclusion))
    }

    fn are_different(&self, one: IndividualId, other: IndividualId) -> bool {
        one != other && self.share_distinction(&[one, other])
    }

    /// The individuals must have different ids.
    fn are_all_different(&self, individuals: &[IndividualId]) -> bool {
        let pairwise = || individuals.iter().array_combinations().all(|[&one, &other]| self.are_different(one, other));
        individuals.len() < 2 || self.share_distinction(individuals) || pairwise()
    }

    fn share_distinction(&self, individuals: &[IndividualId]) -> bool {
        let lists = |individual: &IndividualId| self.distinctions.get(individual).map_or(&[][..], SmallVec::as_slice);
        let is_common = |list: &u32| individuals.iter().all(|individual| lists(individual).binary_search(list).is_ok());
        (self.theory.world.unique_names && individuals.iter().all(|&individual| self.theory.is_named(individual)))
            || individuals.first().is_some_and(|first| lists(first).iter().any(is_common))
    }
}
