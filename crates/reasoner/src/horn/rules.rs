//! The clauses of a module, indexed by what triggers them.

use std::collections::hash_map::Entry;
use std::sync::Arc;

use fixedbitset::FixedBitSet;
use itertools::Itertools;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::relations::{Relation, Relations};
use super::{Beyond, Halt};
use crate::grouped::Grouped;
use crate::normal::{Atom, Clause, Module, Theory};
use owlingo_base::id;
use owlingo_ontology::datatype::{DataRange, Value};
use owlingo_ontology::vocabulary::IndividualId;

id!(pub(super) ConjunctionId);
id!(pub(super) ExistentialId);
id!(pub(super) LimitId);

/// An atom in this many conjunctions is looked up from its partners.
const CROWDED: usize = 32;

/// A witness in a larger enumeration is left to the tableau.
const MAX_CHOICES: usize = 64;

/// `⊓ body ⊑ ⊔ head`
#[derive(Debug)]
pub(super) struct Conjunction {
    pub body: SmallVec<[Atom; 4]>,
    pub head: SmallVec<[Atom; 4]>,
}

/// `≥count relation.filler`
#[derive(Clone, Copy, Debug)]
pub(super) struct Existential {
    pub relation: Relation,
    pub filler: Atom,
    pub count: u32,
}

#[derive(Debug)]
pub(super) enum Counted {
    Atom(Atom),
    Values(Arc<DataRange>),
}

/// `guard ⊑ unless ⊔ ≤count relation.counted`
#[derive(Debug)]
pub(super) struct Limit {
    pub guard: Atom,
    pub unless: Atom,
    pub count: usize,
    pub relation: Relation,
    pub counted: Counted,
}

impl Limit {
    /// Whether it makes two neighbours equal, with no case to distinguish.
    pub fn is_functional(&self) -> bool {
        self.count == 1 && self.unless == Atom::BOTTOM
    }
}

/// What an element must do once it has an atom, apart from conjunctions.
#[derive(Clone, Copy, Debug)]
pub(super) enum Trigger {
    /// Give an atom to each neighbour.
    Push(Relation, Atom),
    Exist(ExistentialId),
    Guard(LimitId),
    /// Be counted by its neighbours.
    Count(LimitId),
    Link(Relation, IndividualId),
    /// Give an atom to an individual, wherever that is.
    Tell(IndividualId, Atom),
    Loop(Relation),
    /// By index into [`Rules::values`].
    Value(Relation, u32),
    /// By index into [`Rules::enumerations`].
    OneOf(u32),
    Beyond(Beyond),
}

/// What an edge does at its source, with the role hierarchy folded in.
#[derive(Clone, Debug, Default)]
pub(super) struct EdgeRules {
    /// The atoms that its target gets whatever the source is.
    pub ranges: Vec<Atom>,
    pub carries_pushes: bool,
    pub limits: Vec<LimitId>,
    /// The relations that the same pair must not have.
    pub excluded: Vec<Relation>,
    /// The atoms that the source gets if it is the target too.
    pub loops: Vec<Atom>,
    /// The atom that the source gets if the value is in a range, or if it is not.
    pub tests: Vec<(Arc<DataRange>, bool, Atom)>,
}

#[derive(Debug)]
pub(super) struct Rules {
    pub relations: Relations,
    /// The atoms from here on are free for other uses.
    pub atoms: usize,
    pub triggers: Grouped<Trigger>,
    pub conjunctions: Vec<Conjunction>,
    pub existentials: Vec<Existential>,
    pub limits: Vec<Limit>,
    pub values: Vec<Value>,
    pub enumerations: Vec<Box<[IndividualId]>>,
    /// By relation.
    pub edges: Vec<EdgeRules>,
    conjunctions_by_atom: Grouped<ConjunctionId>,
    /// Each conjunction under the atom of its body that is in the fewest.
    conjunctions_by_pivot: Grouped<ConjunctionId>,
    /// The atoms that can change what an element's anonymous successors are like.
    shapes_successors: FixedBitSet,
}

impl Rules {
    pub fn new(theory: &Theory, module: &Module) -> Result<Self, Halt> {
        let relations = Relations::new(theory, module);
        let mut rules = Self {
            edges: vec![EdgeRules::default(); relations.len()],
            relations,
            atoms: theory.atoms(),
            triggers: Grouped::default(),
            conjunctions: Vec::new(),
            existentials: Vec::new(),
            limits: Vec::new(),
            values: Vec::new(),
            enumerations: Vec::new(),
            conjunctions_by_atom: Grouped::default(),
            conjunctions_by_pivot: Grouped::default(),
            shapes_successors: FixedBitSet::new(),
        };
        let mut triggers = Vec::new();
        module.clauses(theory).try_for_each(|clause| rules.add(clause, &mut triggers))?;
        rules.name_witnesses(&mut triggers);
        rules
            .relations
            .denials()
            .collect_vec()
            .into_iter()
            .for_each(|(relation, denial)| rules.separate(relation, denial));
        rules.find_shaping_atoms(&triggers);
        rules.triggers = Grouped::new(triggers.into_iter().map(|(atom, trigger)| (atom.index(), trigger)));
        let numbered = || rules.conjunctions.iter().zip((0..).map(ConjunctionId::new));
        let by_atom = Grouped::new(
            numbered().flat_map(|(conjunction, id)| conjunction.body.iter().map(move |atom| (atom.index(), id))),
        );
        let pivot = |conjunction: &Conjunction| {
            conjunction.body.iter().map(|atom| atom.index()).min_by_key(|&atom| by_atom[atom].len())
        };
        rules.conjunctions_by_pivot =
            Grouped::new(numbered().filter_map(|(conjunction, id)| Some((pivot(conjunction)?, id))));
        rules.conjunctions_by_atom = by_atom;
        Ok(rules)
    }

    /// Visits at least those conjunctions with `atom` whose other atoms are among `labels`.
    pub fn conjunctions_with<'a>(
        &'a self,
        atom: Atom,
        labels: impl Iterator<Item = Atom>,
        visit: &mut dyn FnMut(ConjunctionId, &'a Conjunction),
    ) {
        let all = &self.conjunctions_by_atom[atom.index()];
        let mut visit = |&id: &ConjunctionId| visit(id, &self.conjunctions[id.index()]);
        if all.len() <= CROWDED {
            return all.iter().for_each(&mut visit);
        }
        let near = labels.flat_map(|label| &self.conjunctions_by_pivot[label.index()]);
        near.filter(|id| self.conjunctions[id.index()].body.contains(&atom)).for_each(visit);
    }

    /// Whether merely existing has consequences for an element without edges.
    pub fn constrains_everything(&self) -> bool {
        let is_local =
            |trigger: &Trigger| !matches!(trigger, Trigger::Push(..) | Trigger::Guard(_) | Trigger::Count(_));
        !self.conjunctions_by_atom[Atom::TOP.index()].is_empty()
            || self.triggers[Atom::TOP.index()].iter().any(is_local)
    }

    pub fn shapes_successors(&self, atom: Atom) -> bool {
        self.shapes_successors.contains(atom.index())
    }

    fn add(&mut self, clause: &Clause, triggers: &mut Vec<(Atom, Trigger)>) -> Result<(), Halt> {
        let data = |property| self.relations.data(property);
        match *clause {
            Clause::Implies { ref body, ref head } => {
                let body = if body.is_empty() { SmallVec::from_slice(&[Atom::TOP]) } else { body.clone() };
                self.conjunctions.push(Conjunction { body, head: head.clone() });
            }
            Clause::Only { sub, role, sup } => {
                self.on_edges(role.into(), |edge| {
                    if sub == Atom::TOP { edge.ranges.push(sup) } else { edge.carries_pushes = true }
                });
                triggers.push((sub, Trigger::Push(role.into(), sup)));
            }
            Clause::AtLeast { sub, count, role, filler } => {
                triggers.push((sub, Trigger::Exist(ExistentialId::new(self.existentials.len()))));
                self.existentials.push(Existential { relation: role.into(), filler, count });
            }
            Clause::AtMost { sub, unless, count, role, filler } => {
                triggers.push((filler, Trigger::Count(LimitId::new(self.limits.len()))));
                self.add_limit(
                    Limit {
                        guard: sub,
                        unless,
                        count: count as usize,
                        relation: role.into(),
                        counted: Counted::Atom(filler),
                    },
                    triggers,
                );
            }
            Clause::DataAtMost { sub, unless, count, property, ref range } => {
                let counted = Counted::Values(range.clone());
                self.add_limit(
                    Limit { guard: sub, unless, count: count as usize, relation: data(property), counted },
                    triggers,
                );
            }
            Clause::OneOf { sub, ref members } => {
                triggers.push((sub, Trigger::OneOf(self.enumerations.len() as u32)));
                self.enumerations.push(members.clone());
            }
            Clause::HasValue { sub, role, target } => triggers.push((sub, Trigger::Link(role.into(), target))),
            Clause::HasSelf { sub, property } => triggers.push((sub, Trigger::Loop(Relation::object(property)))),
            Clause::IfSelf { property, sup } => self.on_edges(Relation::object(property), |edge| edge.loops.push(sup)),
            Clause::DisjointRoles(one, other) => self.separate(one.into(), other.into()),
            Clause::DisjointData(one, other) => self.separate(data(one), data(other)),
            Clause::IfData { property, ref range, sup } => {
                self.on_edges(data(property), |edge| edge.tests.push((range.clone(), true, sup)))
            }
            Clause::DataOnly { sub, property, ref range } => {
                let has_stray_value = Atom::new(self.atoms);
                self.on_edges(data(property), |edge| edge.tests.push((range.clone(), false, has_stray_value)));
                self.conjunctions
                    .push(Conjunction { body: SmallVec::from_slice(&[sub, has_stray_value]), head: SmallVec::new() });
                self.atoms += 1;
            }
            Clause::DataHasValue { sub, property, ref value } => {
                triggers.push((sub, Trigger::Value(data(property), self.values.len() as u32)));
                self.values.push(value.clone());
            }
            Clause::DataAtLeast { sub, .. } => triggers.push((sub, Trigger::Beyond(Beyond::UnknownValue))),
            Clause::Everywhere { sub, .. } => triggers.push((sub, Trigger::Beyond(Beyond::Everywhere))),
            Clause::Rule(_) => return Err(Beyond::Rule.into()),
            // `Relations` has taken these in.
            Clause::SubRole { .. } | Clause::SubData { .. } => {}
        }
        Ok(())
    }

    /// Makes an existential whose witness must be in an enumeration a choice among its members.
    ///
    /// ```text
    /// A ⊑ r some B    B ⊑ {a₁, …, aₙ}
    /// --------------------------------------------------
    /// A ⊑ P₁ ⊔ … ⊔ Pₙ    Pᵢ ⊑ r value aᵢ    aᵢ : B if any Pᵢ
    /// ```
    fn name_witnesses(&mut self, triggers: &mut Vec<(Atom, Trigger)>) {
        let enumerated =
            triggers.iter().filter_map(
                |&(atom, trigger)| if let Trigger::OneOf(index) = trigger { Some((atom, index)) } else { None },
            );
        let mut stack =
            enumerated.filter(|&(_, index)| self.enumerations[index as usize].len() <= MAX_CHOICES).collect_vec();
        if stack.is_empty() {
            return;
        }
        let unary =
            self.conjunctions.iter().filter(|conjunction| conjunction.body.len() == 1 && conjunction.head.len() == 1);
        let below = Grouped::new(unary.map(|conjunction| (conjunction.head[0].index(), conjunction.body[0])));
        let mut enumeration_of = FxHashMap::default();
        while let Some((atom, index)) = stack.pop() {
            if let Entry::Vacant(entry) = enumeration_of.entry(atom) {
                entry.insert(index as usize);
                stack.extend(below[atom.index()].iter().map(|&sub| (sub, index)));
            }
        }
        for (sub, trigger) in std::mem::take(triggers) {
            let existential = if let Trigger::Exist(id) = trigger { Some(self.existentials[id.index()]) } else { None };
            let choice = existential.filter(|existential| existential.count == 1).and_then(
                |Existential { relation, filler, .. }| {
                    let mut atoms =
                        [filler, Atom::TOP].into_iter().chain(self.edges[relation.index()].ranges.iter().copied());
                    Some((relation, filler, *atoms.find_map(|atom| enumeration_of.get(&atom))?))
                },
            );
            let Some((relation, filler, index)) = choice else {
                triggers.push((sub, trigger));
                continue;
            };
            let picks = (self.atoms..).map(Atom::new).zip(&self.enumerations[index]);
            triggers.extend(picks.clone().flat_map(|(pick, &member)| {
                [(pick, Trigger::Link(relation, member)), (pick, Trigger::Tell(member, filler))]
            }));
            self.conjunctions
                .push(Conjunction { body: SmallVec::from_slice(&[sub]), head: picks.map(|(pick, _)| pick).collect() });
            self.atoms += self.enumerations[index].len();
        }
    }

    fn add_limit(&mut self, limit: Limit, triggers: &mut Vec<(Atom, Trigger)>) {
        let id = LimitId::new(self.limits.len());
        triggers.push((limit.guard, Trigger::Guard(id)));
        self.on_edges(limit.relation, |edge| edge.limits.push(id));
        self.limits.push(limit);
    }

    fn separate(&mut self, one: Relation, other: Relation) {
        for (one, other) in
            [(one, other), (other, one), (one.inverse(), other.inverse()), (other.inverse(), one.inverse())]
        {
            let excluded = self.relations.below(other).to_vec();
            self.on_edges(one, |edge| edge.excluded.extend(&excluded));
        }
    }

    fn on_edges(&mut self, relation: Relation, change: impl Fn(&mut EdgeRules)) {
        self.relations.below(relation).iter().for_each(|below| change(&mut self.edges[below.index()]));
    }

    fn find_shaping_atoms(&mut self, triggers: &[(Atom, Trigger)]) {
        // Merging with its own successor may give an edge the inverse of any existential's relation.
        let may_merge = self.limits.iter().any(Limit::is_functional);
        let told = self
            .existentials
            .iter()
            .flat_map(|existential| [Some(existential.relation), may_merge.then(|| existential.relation.inverse())]);
        let leads_out: FixedBitSet = told
            .flatten()
            .unique()
            .flat_map(|relation| self.relations.above(relation))
            .map(|relation| relation.index())
            .collect();
        let shaping = triggers.iter().filter(|(_, trigger)| match *trigger {
            Trigger::Exist(_) => true,
            Trigger::Push(relation, _) => leads_out.contains(relation.index()),
            Trigger::Guard(limit) | Trigger::Count(limit) => {
                leads_out.contains(self.limits[limit.index()].relation.index())
            }
            Trigger::Link(..)
            | Trigger::Tell(..)
            | Trigger::Loop(_)
            | Trigger::Value(..)
            | Trigger::OneOf(_)
            | Trigger::Beyond(_) => false,
        });
        self.shapes_successors = shaping.map(|(atom, _)| atom.index()).collect();
    }
}
