//! An order in which the true atoms of one recursive component can be derived.
//!
//! It explores backwards from the atom asked for, in batches that double, and derives forwards from what it has
//! found, until that atom is reached. Invariant: the instance that gives an atom its rank needs only atoms and
//! dl-atoms of lower rank, and a dl-atom only inputs of lower rank. Where the semantics accepts an atom that has
//! no such derivation, the demands are eased step by step.

use std::collections::VecDeque;

use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use crate::analysis::binding::ListId;
use crate::explain::instances::interpretation::{Predicate, Truth};
use crate::explain::instances::reasoning::{DlGoal, Told};
use crate::explain::instances::rules::ComponentId;
use crate::explain::instances::search::{Instance, Premise, Subject, World};
use crate::ground::calls::Reduction;
use crate::program::source::Span;
use owlingo_base::error::Result;
use owlingo_base::id;
use owlingo_clingo::Symbol;
use owlingo_ontology::vocabulary::IndividualId;
use owlingo_reasoner::question::QueryId;
use owlingo_reasoner::{Context, Cursor};

id!(pub(super) Rank);

/// What need not be derived first. Each includes those before it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Leniency {
    None,
    /// A disjunction may give several atoms, as it does in a head cycle.
    Disjunctions,
    DlAtoms,
    Aggregates,
}

#[derive(Clone, PartialEq, Eq, Hash)]
enum Need {
    Atom(Symbol),
    Dl(DlGoal),
}

type Goals = Vec<(DlGoal, Reduction)>;

/// An input list that is told its inputs as they are derived.
struct Growing {
    context: Context,
    untold: FxHashMap<Symbol, Vec<Told>>,
    has_grown: bool,
    untested: Goals,
    /// The dl-atoms that were not entailed when last tested, by query and subject.
    waiting: FxHashMap<QueryId, (Cursor, FxHashMap<Option<IndividualId>, Goals>)>,
}

pub(super) struct Foundation<'r> {
    component: ComponentId,
    ranks: FxHashMap<Need, Rank>,
    /// The dl-atoms that got their rank from a clash.
    exploded: FxHashSet<DlGoal>,
    /// The position of the instance that gave an atom its rank.
    chosen: FxHashMap<Symbol, usize>,
    instances: Vec<(Symbol, Instance<'r>)>,
    /// Also tells what has been met.
    watchers: FxHashMap<Need, Vec<usize>>,
    unexplored: VecDeque<Symbol>,
    woken: IndexSet<usize, FxBuildHasher>,
    lists: IndexMap<ListId, Growing, FxBuildHasher>,
}

impl<'r> Foundation<'r> {
    pub fn new(component: ComponentId) -> Self {
        Self {
            component,
            ranks: FxHashMap::default(),
            exploded: FxHashSet::default(),
            chosen: FxHashMap::default(),
            instances: Vec::new(),
            watchers: FxHashMap::default(),
            unexplored: VecDeque::new(),
            woken: IndexSet::default(),
            lists: IndexMap::default(),
        }
    }

    /// The instance that derives a true atom which is no fact, and the rank of that atom.
    pub fn support(
        &mut self,
        atom: Symbol,
        world: &mut World<'r>,
        facts: &FxHashMap<Symbol, Span>,
    ) -> Result<(Instance<'r>, Rank)> {
        self.meet(atom);
        let (mut batch, mut leniencies) =
            (1, [Leniency::Disjunctions, Leniency::DlAtoms, Leniency::Aggregates].into_iter());
        let mut leniency = Leniency::None;
        while !self.chosen.contains_key(&atom) {
            if self.unexplored.is_empty() {
                leniency = leniencies.next().ok_or_else(|| world.disagreement(format_args!("{atom} is true")))?;
                self.woken.extend(0..self.instances.len());
            }
            for _ in 0..batch {
                let Some(next) = self.unexplored.pop_front() else { break };
                if facts.contains_key(&next) { self.derive(Need::Atom(next)) } else { self.explore(next, world)? }
            }
            batch *= 2;
            self.propagate(leniency, world)?;
        }
        Ok((self.instances[self.chosen[&atom]].1.clone(), self.ranks[&Need::Atom(atom)]))
    }

    /// The rank of a dl-atom that has one, and whether its inputs clashed by then.
    pub fn entailment(&self, goal: &DlGoal) -> Option<(Rank, bool)> {
        Some((*self.ranks.get(&Need::Dl(goal.clone()))?, self.exploded.contains(goal)))
    }

    pub fn precedes(&self, atom: Symbol, limit: Rank, world: &World<'_>) -> bool {
        !self.is_inner(atom, world) || self.ranks.get(&Need::Atom(atom)).is_some_and(|&rank| rank < limit)
    }

    /// Whether what has a rank below `limit` makes the premises true.
    pub fn bears(&self, premises: &[Premise<'_>], limit: Rank, world: &World<'_>) -> bool {
        self.bears_with(premises, limit, Leniency::None, world)
    }

    fn bears_with(&self, premises: &[Premise<'_>], limit: Rank, leniency: Leniency, world: &World<'_>) -> bool {
        let bears = |premises: &[Premise<'_>]| self.bears_with(premises, limit, leniency, world);
        premises.iter().filter(|premise| premise.step.negations == 0).all(|premise| match &premise.subject {
            Subject::Atom(atom) => self.precedes(*atom, limit, world),
            Subject::Dl(goal) if leniency < Leniency::DlAtoms && self.lists.contains_key(&goal.question.list) => {
                self.entailment(goal).is_some_and(|(rank, _)| rank < limit)
            }
            Subject::Aggregate(tally) if leniency < Leniency::Aggregates => {
                let derived = tally.tuples.iter().filter(|(_, conditions)| conditions.iter().any(|one| bears(one)));
                tally.accepts(tally.function.apply(derived.map(|(tuple, _)| tuple)))
            }
            Subject::Conditional(cases) if leniency < Leniency::Aggregates => {
                cases.iter().all(|case| bears(std::slice::from_ref(&case.literal)))
            }
            Subject::Dl(_) | Subject::Aggregate(_) | Subject::Conditional(_) => true,
            Subject::NoAtom(_) | Subject::NoDl | Subject::Plain => true,
        })
    }

    fn is_inner(&self, atom: Symbol, world: &World<'_>) -> bool {
        world.rules.component(Predicate::of(atom)) == Some(self.component)
    }

    fn meet(&mut self, atom: Symbol) -> &mut Vec<usize> {
        self.watchers.entry(Need::Atom(atom)).or_insert_with(|| {
            self.unexplored.push_back(atom);
            Vec::new()
        })
    }

    fn explore(&mut self, atom: Symbol, world: &mut World<'r>) -> Result<()> {
        for instance in world.supports(atom, |_| false)? {
            let index = self.instances.len();
            instance.premises.iter().try_for_each(|premise| self.watch(premise, index, world))?;
            self.instances.push((atom, instance));
            self.woken.insert(index);
        }
        Ok(())
    }

    fn watch(&mut self, premise: &Premise<'r>, instance: usize, world: &mut World<'r>) -> Result<()> {
        match &premise.subject {
            _ if premise.step.negations > 0 => {}
            Subject::Atom(atom) if self.is_inner(*atom, world) => self.meet(*atom).push(instance),
            Subject::Dl(goal) if self.open(goal.question.list, world)? => {
                let watchers = self.watchers.entry(Need::Dl(goal.clone())).or_default();
                if watchers.is_empty() {
                    self.lists[&goal.question.list].untested.push((goal.clone(), world.reasoning.reduction(goal)?));
                }
                watchers.push(instance);
            }
            Subject::Aggregate(tally) => {
                tally.tuples.values().flatten().flatten().try_for_each(|inner| self.watch(inner, instance, world))?;
            }
            Subject::Conditional(cases) => {
                cases.iter().try_for_each(|case| self.watch(&case.literal, instance, world))?
            }
            Subject::Atom(_) | Subject::Dl(_) | Subject::NoAtom(_) | Subject::NoDl | Subject::Plain => {}
        }
        Ok(())
    }

    /// Starts a list, if this component feeds it; tells whether it does.
    fn open(&mut self, id: ListId, world: &mut World<'r>) -> Result<bool> {
        if self.lists.contains_key(&id) {
            return Ok(true);
        }
        let mut is_fed = false;
        for (input, _) in world.reasoning.binding().list(id).inputs.iter().filter(|(input, _)| !input.of_absent) {
            is_fed |= world.rules.component(Predicate::with_signature(&input.predicate)?) == Some(self.component);
        }
        if is_fed {
            let (mut context, mut untold) = (world.reasoning.context(id)?, FxHashMap::<_, Vec<_>>::default());
            for told in world.reasoning.told(id, Truth::True, &world.atoms)?.iter() {
                if told.is_absent || self.precedes(told.atom, self.next_rank(), world) {
                    context.add(told.input, told.tuple.clone());
                } else {
                    self.meet(told.atom);
                    untold.entry(told.atom).or_default().push(told.clone());
                }
            }
            let waiting = FxHashMap::default();
            self.lists.insert(id, Growing { context, untold, has_grown: false, untested: Vec::new(), waiting });
        }
        Ok(is_fed)
    }

    fn next_rank(&self) -> Rank {
        Rank::new(self.ranks.len())
    }

    fn derive(&mut self, need: Need) {
        self.woken.extend(self.watchers.get(&need).into_iter().flatten());
        if let Need::Atom(atom) = &need {
            for list in self.lists.values_mut() {
                for told in list.untold.remove(atom).into_iter().flatten() {
                    list.context.add(told.input, told.tuple);
                    list.has_grown = true;
                }
            }
        }
        self.ranks.insert(need, self.next_rank());
    }

    fn propagate(&mut self, leniency: Leniency, world: &World<'r>) -> Result<()> {
        loop {
            world.reasoning.options.cancel.poll()?;
            for index in 0..self.lists.len() {
                for goal in self.lists[index].entailed()? {
                    self.exploded.extend(self.lists[index].context.is_inconsistent()?.then(|| goal.clone()));
                    self.derive(Need::Dl(goal));
                }
            }
            if self.woken.is_empty() {
                return Ok(());
            }
            // One round rests on the earlier ones only, which keeps proofs shallow.
            let limit = self.next_rank();
            for index in std::mem::take(&mut self.woken) {
                let (atom, Instance { premises, rivals, .. }) = &self.instances[index];
                if !self.chosen.contains_key(atom)
                    && (rivals.is_empty() || leniency >= Leniency::Disjunctions)
                    && self.bears_with(premises, limit, leniency, world)
                {
                    self.chosen.insert(*atom, index);
                    self.derive(Need::Atom(*atom));
                }
            }
        }
    }
}

impl Growing {
    /// The dl-atoms that have become entailed.
    fn entailed(&mut self) -> Result<Vec<DlGoal>> {
        let (mut candidates, mut entailed) = (std::mem::take(&mut self.untested), Vec::new());
        if std::mem::take(&mut self.has_grown) {
            for (&query, (cursor, goals)) in &mut self.waiting {
                match self.context.revised(query, cursor)? {
                    Some(subjects) => {
                        let keys = subjects.into_iter().map(Some).chain([None]);
                        candidates.extend(keys.filter_map(|subject| goals.remove(&subject)).flatten());
                    }
                    None => candidates.extend(goals.drain().flat_map(|(_, goals)| goals)),
                }
            }
        }
        for (goal, reduction) in candidates {
            let (query, tuple) = match &reduction {
                Reduction::Asked(query, tuple) => (*query, Some(tuple)),
                Reduction::Settled(_) => (goal.question.query, None),
            };
            if matches!(reduction, Reduction::Settled(true)) || self.context.holds(query, tuple)? {
                entailed.push(goal);
            } else {
                let subject = tuple.and_then(|tuple| tuple.individuals().next());
                self.waiting.entry(query).or_default().1.entry(subject).or_default().push((goal, reduction));
            }
        }
        Ok(entailed)
    }
}
