//! The inference rules for individuals. Each function finds the inferences that have one fact as a premise.

use indexmap::IndexSet;
use itertools::Itertools;
use rustc_hash::FxBuildHasher;
use smallvec::SmallVec;

use super::relations::Relation;
use super::rules::{Counted, ExistentialId, LimitId, Trigger};
use super::store::{Fact, FactId, Target};
use super::{Beyond, Halt, Horn};
use crate::normal::Atom;
use owlingo_ontology::vocabulary::IndividualId;

/// Equality is spelled out pair by pair, so larger classes are left to the tableau, which merges them.
pub(super) const EQUALS_LIMIT: usize = 100;

pub(super) type Premises = SmallVec<[FactId; 4]>;

#[derive(Clone, Debug)]
pub(super) struct Inference {
    pub premises: Premises,
    pub conclusion: Fact,
}

/// An inference with several conclusions, of which one holds.
#[derive(Clone, Debug)]
pub(super) struct Case {
    pub premises: Premises,
    pub conclusions: SmallVec<[Fact; 2]>,
}

/// A neighbour that a limit counts: by any of its edges, and the fact that puts it in the counted class.
#[derive(Clone, Debug)]
pub(super) struct Neighbour {
    pub target: Target,
    pub edges: SmallVec<[FactId; 2]>,
    pub membership: FactId,
}

/// An inference from `needed` of some neighbours, which are all different.
#[derive(Clone, Debug)]
pub(super) struct Count {
    pub guard: FactId,
    pub needed: usize,
    pub neighbours: Vec<Neighbour>,
    pub conclusion: Fact,
}

#[derive(Debug, Default)]
pub(super) struct Found {
    pub inferences: Vec<Inference>,
    pub cases: Vec<Case>,
    pub counts: Vec<Count>,
    /// These two look at all of an individual, so they wait until its other facts are in.
    pub limits: IndexSet<(IndividualId, LimitId), FxBuildHasher>,
    pub unexpanded: IndexSet<IndividualId, FxBuildHasher>,
}

impl Found {
    pub fn infer(&mut self, premises: &[FactId], conclusion: Fact) {
        self.inferences.push(Inference { premises: Premises::from_slice(premises), conclusion });
    }
}

impl Horn {
    pub(super) fn infer_from(&self, id: FactId, found: &mut Found) -> Result<(), Halt> {
        match self.store.fact(id) {
            Fact::Truth | Fact::Clash => {}
            Fact::Member(individual, atom) => {
                self.join_conjunctions(id, individual, atom, found);
                self.follow_triggers(id, individual, atom, found)?;
                self.for_equals(individual, &mut |equal, same| found.infer(&[id, same], Fact::member(equal, atom)));
            }
            Fact::Edge(Relation::SAME, one, other) => {
                if self.are_different(one, other) {
                    found.infer(&[id], Fact::Clash);
                } else {
                    self.copy_to_equal(id, one, other, found)?;
                    self.copy_to_equal(id, other, one, found)?;
                }
            }
            Fact::Edge(Relation::DIFFERENT, one, other) if one == other => found.infer(&[id], Fact::Clash),
            Fact::Edge(relation, subject, object) => {
                self.follow_edge(id, relation, subject, Target::Individual(object), found);
                self.follow_edge(id, relation.inverse(), object, Target::Individual(subject), found);
            }
            Fact::Valued(relation, subject, value) => {
                self.follow_edge(id, relation, subject, Target::Value(value), found)
            }
        }
        Ok(())
    }

    /// ```text
    /// x : A₁  …  x : Aₙ    A₁ ⊓ … ⊓ Aₙ ⊑ B₁ ⊔ … ⊔ Bₘ
    /// ----------------------------------------------
    ///            x : B₁  or  …  or  x : Bₘ
    /// ```
    fn join_conjunctions(&self, id: FactId, individual: IndividualId, atom: Atom, found: &mut Found) {
        let labels = self
            .store
            .labels(individual)
            .map(|(label, _)| label)
            .filter(|&label| label != Atom::TOP)
            .chain([Atom::TOP]);
        self.rules.conjunctions_with(atom, labels, &mut |_, conjunction| {
            let premise =
                |&other: &Atom| if other == atom { Some(id) } else { self.store.find(Fact::member(individual, other)) };
            let Some(premises) = conjunction.body.iter().map(premise).collect::<Option<Premises>>() else { return };
            match conjunction.head[..] {
                [] => found.infer(&premises, Fact::Clash),
                [head] => found.infer(&premises, Fact::member(individual, head)),
                ref heads => found.cases.push(Case {
                    premises,
                    conclusions: heads.iter().map(|&head| Fact::member(individual, head)).collect(),
                }),
            }
        });
    }

    fn follow_triggers(&self, id: FactId, individual: IndividualId, atom: Atom, found: &mut Found) -> Result<(), Halt> {
        if self.rules.shapes_successors(atom) {
            found.unexpanded.insert(individual);
        }
        let witness = atom.index().checked_sub(self.rules.atoms).map(|index| self.witnesses[index]);
        found.limits.extend(witness.map(|(limit, _)| (individual, limit)));
        for trigger in &self.rules.triggers[atom.index()] {
            match *trigger {
                // The edges see to what holds of every element.
                Trigger::Push(..) | Trigger::Guard(_) | Trigger::Count(_) if atom == Atom::TOP => {}
                Trigger::Exist(_) => {}
                Trigger::Push(relation, pushed) => {
                    self.neighbours(individual, relation)
                        .for_each(|(neighbour, edge)| found.infer(&[id, edge], Fact::member(neighbour, pushed)));
                }
                Trigger::Guard(limit) => _ = found.limits.insert((individual, limit)),
                Trigger::Count(limit) => {
                    let counters = self.neighbours(individual, self.rules.limits[limit.index()].relation.inverse());
                    found.limits.extend(counters.map(|(counter, _)| (counter, limit)));
                }
                Trigger::Link(relation, target) => {
                    found.infer(&[id], Fact::edge(relation, individual, Target::Individual(target)))
                }
                Trigger::Tell(target, told) => found.infer(&[id], Fact::member(target, told)),
                Trigger::Loop(relation) => found.infer(&[id], Fact::Edge(relation, individual, individual)),
                Trigger::Value(relation, index) => {
                    found.infer(&[id], Fact::Valued(relation, individual, self.constants[index as usize]))
                }
                Trigger::OneOf(index) => {
                    self.identify(id, individual, &self.rules.enumerations[index as usize], found)?
                }
                Trigger::Beyond(beyond) => return Err(beyond.into()),
            }
        }
        Ok(())
    }

    /// ```text
    /// x : {a₁, …, aₙ}    x differs from all but aᵢ
    /// --------------------------------------------
    ///                    x = aᵢ
    /// ```
    fn identify(
        &self,
        id: FactId,
        individual: IndividualId,
        members: &[IndividualId],
        found: &mut Found,
    ) -> Result<(), Halt> {
        if members.binary_search(&individual).is_err() {
            let candidates = members.iter().filter(|&&member| !self.are_different(individual, member));
            let equal = candidates.at_most_one().map_err(|_| Beyond::Cases)?;
            found.infer(&[id], equal.map_or(Fact::Clash, |&equal| Fact::same(individual, equal)));
        }
        Ok(())
    }

    /// ```text
    /// x : r only B    r(x, y)        r(x, y)    s(x, y)    r and s are disjoint
    /// -----------------------        ------------------------------------------
    ///          y : B                                     ⊥
    /// ```
    fn follow_edge(&self, id: FactId, relation: Relation, source: IndividualId, target: Target, found: &mut Found) {
        let rules = &self.rules.edges[relation.index()];
        found.limits.extend(rules.limits.iter().map(|&limit| (source, limit)));
        for other in rules.excluded.iter().filter_map(|&excluded| self.store.find(Fact::edge(excluded, source, target)))
        {
            found.infer(&[id, other], Fact::Clash);
        }
        self.for_equals(source, &mut |equal, same| found.infer(&[id, same], Fact::edge(relation, equal, target)));
        let neighbour = match target {
            Target::Individual(neighbour) => neighbour,
            Target::Value(value) => {
                let passed =
                    rules.tests.iter().filter(|(range, inside, _)| range.contains(self.store.value(value)) == *inside);
                return passed.for_each(|&(_, _, atom)| found.infer(&[id], Fact::member(source, atom)));
            }
        };
        let loops = rules.loops.iter().filter(|_| neighbour == source);
        rules.ranges.iter().chain(loops).for_each(|&atom| found.infer(&[id], Fact::member(neighbour, atom)));
        for (atom, label) in
            self.store.labels(source).take_while(|_| rules.carries_pushes).filter(|&(atom, _)| atom != Atom::TOP)
        {
            for trigger in &self.rules.triggers[atom.index()] {
                if let Trigger::Push(along, pushed) = *trigger
                    && self.rules.relations.includes(along, relation)
                {
                    found.infer(&[id, label], Fact::member(neighbour, pushed));
                }
            }
        }
    }

    /// ```text
    /// x = y    x : A        x = y    r(x, z)
    /// --------------        ----------------
    ///     y : A                 r(y, z)
    /// ```
    fn copy_to_equal(&self, same: FactId, from: IndividualId, to: IndividualId, found: &mut Found) -> Result<(), Halt> {
        self.store.labels(from).for_each(|(atom, label)| found.infer(&[same, label], Fact::member(to, atom)));
        let mut equals = 0;
        for (relation, target, edge) in self.store.edges(from, |_| true) {
            match target {
                Target::Individual(third) if is_equality(relation) => {
                    equals += 1;
                    found.infer(&[same, edge], Fact::same(to, third));
                }
                _ => found.infer(&[same, edge], Fact::edge(relation, to, target)),
            }
        }
        let most = if same.index() < self.certain { EQUALS_LIMIT } else { self.patience.possible_equals };
        if equals > most { Err(Beyond::Size.into()) } else { Ok(()) }
    }

    /// ```text
    /// x : B or r max n C    n + 1 different neighbours in r and C        x : r max 1 C    two neighbours y, z
    /// -----------------------------------------------------------        ------------------------------------
    ///                           x : B                                                   y = z
    /// ```
    pub(super) fn apply_limit(&self, individual: IndividualId, id: LimitId, found: &mut Found) -> Result<(), Halt> {
        let limit = &self.rules.limits[id.index()];
        let Some(guard) = self.store.find(Fact::member(individual, limit.guard)) else { return Ok(()) };
        let edges = self.store.edges(individual, |relation| self.rules.relations.includes(limit.relation, relation));
        let mut neighbours: Vec<Neighbour> = Vec::new();
        for (target, edge) in edges.map(|(_, target, edge)| (target, edge)).sorted_unstable() {
            match neighbours.last_mut().filter(|last| last.target == target) {
                Some(last) => last.edges.push(edge),
                None => neighbours.extend(self.membership(&limit.counted, target).map(|membership| Neighbour {
                    target,
                    edges: [edge][..].into(),
                    membership,
                })),
            }
        }
        for (atom, label) in self.store.labels(individual).take_while(|_| !self.witnesses.is_empty()) {
            if let Some(&(_, existential)) = atom
                .index()
                .checked_sub(self.rules.atoms)
                .map(|index| &self.witnesses[index])
                .filter(|(limit, _)| *limit == id)
            {
                self.adopt_witness(label, individual, existential, &neighbours, found);
            }
        }
        let individuals =
            || neighbours.iter().filter_map(|neighbour| Some((as_individual(neighbour.target)?, neighbour)));
        if neighbours.len() <= limit.count {
            return Ok(());
        }
        if self.are_all_different(&individuals().map(|(individual, _)| individual).collect_vec()) {
            found.counts.push(Count {
                guard,
                needed: limit.count + 1,
                neighbours,
                conclusion: Fact::member(individual, limit.unless),
            });
        } else if limit.is_functional() && neighbours.len() <= EQUALS_LIMIT {
            for [(one, first), (other, second)] in individuals().array_combinations() {
                for (&one_edge, &other_edge) in first.edges.iter().cartesian_product(&second.edges) {
                    found.infer(
                        &[guard, one_edge, other_edge, first.membership, second.membership],
                        Fact::same(one, other),
                    );
                }
            }
        } else if !self.is_certain(Fact::member(individual, limit.unless)) {
            return Err(Beyond::Counting.into());
        }
        Ok(())
    }

    /// ```text
    /// x : r max 1 C    x : s some A, with a witness in r and C    r(x, y)    y : C
    /// ----------------------------------------------------------------------------
    ///                              s(x, y)    y : A
    /// ```
    fn adopt_witness(
        &self,
        witness: FactId,
        individual: IndividualId,
        existential: ExistentialId,
        neighbours: &[Neighbour],
        found: &mut Found,
    ) {
        let existential = self.rules.existentials[existential.index()];
        for Neighbour { target, edges, membership } in neighbours {
            let filled = as_individual(*target).map(|neighbour| Fact::member(neighbour, existential.filler));
            for (&edge, conclusion) in edges.iter().cartesian_product(filled.into_iter().chain([Fact::edge(
                existential.relation,
                individual,
                *target,
            )])) {
                found.infer(&[witness, edge, *membership], conclusion);
            }
        }
    }

    fn membership(&self, counted: &Counted, target: Target) -> Option<FactId> {
        match (counted, target) {
            (Counted::Atom(atom), Target::Individual(individual)) => self.store.find(Fact::member(individual, *atom)),
            (Counted::Values(range), Target::Value(value)) => {
                range.contains(self.store.value(value)).then_some(FactId::TRUTH)
            }
            _ => None,
        }
    }

    pub(super) fn neighbours(
        &self,
        individual: IndividualId,
        relation: Relation,
    ) -> impl Iterator<Item = (IndividualId, FactId)> {
        let edges = self.store.edges(individual, move |other| self.rules.relations.includes(relation, other));
        edges.filter_map(|(_, target, edge)| Some((as_individual(target)?, edge)))
    }

    /// Two individuals that are known to differ clash at once, and share nothing.
    pub(super) fn for_equals(&self, individual: IndividualId, visit: &mut dyn FnMut(IndividualId, FactId)) {
        if !self.store.has_equalities {
            return;
        }
        for (_, target, same) in self.store.edges(individual, is_equality) {
            as_individual(target)
                .filter(|&equal| !self.are_different(individual, equal))
                .into_iter()
                .for_each(|equal| visit(equal, same));
        }
    }
}

fn is_equality(relation: Relation) -> bool {
    relation == Relation::SAME || relation == Relation::SAME.inverse()
}

fn as_individual(target: Target) -> Option<IndividualId> {
    if let Target::Individual(individual) = target { Some(individual) } else { None }
}
