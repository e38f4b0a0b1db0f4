//! The terminology, saturated on demand: what the anonymous successors of an element imply for it.
//!
//! An anonymous element is determined by its *core*, the atoms that its parent gives it. So one *type* per
//! core stands for all such elements, as a context does in consequence-based reasoning (Kazakov 2009; Eiter,
//! Ortiz, Šimkus, Tran and Xiao 2012). A type never depends on its parents, so its labels are final once the
//! agenda is empty. An individual asks through a *root*, a type that only collects what comes back.

use std::sync::Arc;

use indexmap::IndexSet;
use itertools::Itertools;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::Beyond;
use super::relations::Relation;
use super::rules::{ConjunctionId, Counted, ExistentialId, LimitId, Rules, Trigger};
use crate::normal::Atom;
use owlingo_base::error::{Cancel, Result};
use owlingo_base::id;

id!(TypeId);
id!(RolesId);

pub(super) type Core = SmallVec<[Atom; 4]>;
type Roles = SmallVec<[Relation; 4]>;

/// What an element learns from its successors.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Label {
    Atom(Atom),
    /// The witness of the existential is the one neighbour that the functional limit allows.
    Witness(LimitId, ExistentialId),
    Beyond(Beyond),
}

#[derive(Debug, Default)]
struct Type {
    labels: IndexSet<Label, FxBuildHasher>,
    /// The labels that can concern a parent.
    outward: Vec<Label>,
    /// The atoms that shape its successors. Those of a root are its core, and are not among its labels.
    shaping: Vec<Atom>,
    parents: Vec<(TypeId, RolesId)>,
    is_root: bool,
}

impl Type {
    fn atoms(&self) -> impl Iterator<Item = Atom> {
        self.labels.iter().filter_map(|label| if let Label::Atom(atom) = label { Some(*atom) } else { None })
    }
}

/// Existentials that share one witness.
struct Successor {
    existentials: SmallVec<[ExistentialId; 2]>,
    /// Sorted, and closed under the role hierarchy.
    roles: Roles,
}

#[derive(Debug)]
pub(super) struct Types {
    rules: Arc<Rules>,
    is_domain_closed: bool,
    /// It picks a disjunct where it would else leave a case open, and so describes one model of many.
    chooses: bool,
    types: Vec<Type>,
    by_core: FxHashMap<(Core, bool), TypeId>,
    role_sets: IndexSet<Roles, FxBuildHasher>,
    links: FxHashSet<(TypeId, RolesId, TypeId)>,
    agenda: Vec<(TypeId, Label)>,
    unexpanded: IndexSet<TypeId, FxBuildHasher>,
    /// Disjunctions whose bodies hold. Each is harmless if a disjunct is derived anyway.
    cases: Vec<(TypeId, ConjunctionId)>,
}

impl Types {
    pub fn new(rules: Arc<Rules>, is_domain_closed: bool, chooses: bool) -> Self {
        let (by_core, role_sets, links, unexpanded) = Default::default();
        Self {
            rules,
            is_domain_closed,
            chooses,
            types: Vec::new(),
            by_core,
            role_sets,
            links,
            agenda: Vec::new(),
            unexpanded,
            cases: Vec::new(),
        }
    }

    /// What the successors of an individual with these shaping atoms imply for it.
    pub fn returned(&mut self, shaping: Core, cancel: &Cancel) -> Result<&IndexSet<Label, FxBuildHasher>> {
        self.labels(shaping, true, cancel)
    }

    /// All that holds of an anonymous element with this atom.
    pub fn implied(&mut self, atom: Atom, cancel: &Cancel) -> Result<&IndexSet<Label, FxBuildHasher>> {
        self.labels(Core::from_slice(&[atom]), false, cancel)
    }

    fn labels(&mut self, core: Core, is_root: bool, cancel: &Cancel) -> Result<&IndexSet<Label, FxBuildHasher>> {
        let (id, rules) = (self.type_of(core, is_root), self.rules.clone());
        loop {
            cancel.poll()?;
            if let Some((id, label)) = self.agenda.pop() {
                self.add(&rules, id, label);
            } else if let Some(id) = self.unexpanded.pop() {
                self.expand(&rules, id);
            } else if let Some((id, case)) = self.cases.pop() {
                let disjuncts = &rules.conjunctions[case.index()].head;
                if !disjuncts.iter().any(|&atom| self.has(id, atom)) {
                    let chosen = self
                        .chooses
                        .then(|| disjuncts.iter().min_by_key(|&&atom| self.risk(&rules, id, atom)))
                        .flatten();
                    self.agenda.push((id, chosen.map_or(Label::Beyond(Beyond::Cases), |&atom| Label::Atom(atom))));
                }
            } else {
                return Ok(&self.types[id.index()].labels);
            }
        }
    }

    /// How likely a disjunct is to have an effect: whether it clashes at once, and how much it sets off.
    fn risk(&self, rules: &Rules, id: TypeId, atom: Atom) -> (bool, usize) {
        let (mut clashes, mut effects) = (false, rules.triggers[atom.index()].len());
        rules.conjunctions_with(atom, self.types[id.index()].atoms().chain([atom]), &mut |_, conjunction| {
            let fires = conjunction.body.iter().all(|&other| other == atom || self.has(id, other));
            clashes |= fires && conjunction.head.is_empty();
            effects += usize::from(fires);
        });
        (clashes, effects)
    }

    fn type_of(&mut self, mut core: Core, is_root: bool) -> TypeId {
        core.push(Atom::TOP);
        core.sort_unstable();
        core.dedup();
        *self.by_core.entry((core, is_root)).or_insert_with_key(|(core, _)| {
            let id = TypeId::new(self.types.len());
            self.types.push(Type {
                is_root,
                shaping: if is_root { core.to_vec() } else { Vec::new() },
                ..Type::default()
            });
            if is_root {
                self.unexpanded.insert(id);
            } else {
                self.agenda.extend(core.iter().map(|&atom| (id, Label::Atom(atom))));
                self.agenda.extend(self.is_domain_closed.then_some((id, Label::Beyond(Beyond::Nominal))));
            }
            id
        })
    }

    fn has(&self, id: TypeId, atom: Atom) -> bool {
        let Type { labels, shaping, is_root, .. } = &self.types[id.index()];
        if *is_root { shaping.binary_search(&atom).is_ok() } else { labels.contains(&Label::Atom(atom)) }
    }

    fn add(&mut self, rules: &Rules, id: TypeId, label: Label) {
        let this = &mut self.types[id.index()];
        if !this.labels.insert(label) || this.is_root {
            return;
        }
        let mut is_outward = label == Label::Atom(Atom::BOTTOM) || !matches!(label, Label::Atom(_));
        if let Label::Atom(atom) = label {
            rules.conjunctions_with(atom, this.atoms(), &mut |number, conjunction| {
                if conjunction.body.iter().all(|&other| other == atom || this.labels.contains(&Label::Atom(other))) {
                    match conjunction.head[..] {
                        [] => self.agenda.push((id, Label::Atom(Atom::BOTTOM))),
                        [head] => self.agenda.push((id, Label::Atom(head))),
                        _ => self.cases.push((id, number)),
                    }
                }
            });
            for trigger in &rules.triggers[atom.index()] {
                match *trigger {
                    Trigger::Push(..) | Trigger::Count(_) => is_outward = true,
                    Trigger::Exist(_) | Trigger::Guard(_) => {}
                    Trigger::Link(..) | Trigger::Tell(..) | Trigger::OneOf(_) => {
                        self.agenda.push((id, Label::Beyond(Beyond::Nominal)))
                    }
                    Trigger::Loop(_) | Trigger::Value(..) => {
                        self.agenda.push((id, Label::Beyond(Beyond::AnonymousDetail)))
                    }
                    Trigger::Beyond(beyond) => self.agenda.push((id, Label::Beyond(beyond))),
                }
            }
            if rules.shapes_successors(atom) {
                this.shaping.push(atom);
                self.unexpanded.insert(id);
            }
        }
        if is_outward {
            this.outward.push(label);
            for index in 0..this.parents.len() {
                self.tell_parent(rules, self.types[id.index()].parents[index], label, true);
            }
        }
    }

    /// ```text
    /// parent —r→ child    child : r⁻ only A          child : ⊥
    /// --------------------------------------         ----------
    ///              parent : A                        parent : ⊥
    /// ```
    fn tell_parent(&mut self, rules: &Rules, (parent, roles): (TypeId, RolesId), label: Label, is_news: bool) {
        let roles = &self.role_sets[roles.index()];
        let mut may_merge = matches!(label, Label::Witness(..));
        match label {
            Label::Atom(Atom::BOTTOM) | Label::Beyond(_) => self.agenda.push((parent, label)),
            Label::Witness(..) => {}
            Label::Atom(atom) => {
                for trigger in &rules.triggers[atom.index()] {
                    match *trigger {
                        Trigger::Push(relation, atom) if roles.contains(&relation.inverse()) => {
                            self.agenda.push((parent, Label::Atom(atom)))
                        }
                        Trigger::Count(limit) => may_merge |= roles.contains(&rules.limits[limit.index()].relation),
                        _ => {}
                    }
                }
            }
        }
        if may_merge && is_news {
            self.unexpanded.insert(parent);
        }
    }

    /// Links a type to the types of its successors, as far as its present labels tell them.
    fn expand(&mut self, rules: &Rules, id: TypeId) {
        let (mut successors, mut pushes, mut limits) = (Vec::new(), Vec::new(), Vec::new());
        for trigger in self.types[id.index()].shaping.iter().flat_map(|atom| &rules.triggers[atom.index()]) {
            match *trigger {
                Trigger::Exist(existential) => {
                    let roles = rules.relations.above(rules.existentials[existential.index()].relation).into();
                    successors.push(Successor { existentials: SmallVec::from_slice(&[existential]), roles });
                }
                Trigger::Push(relation, atom) => pushes.push((relation.index(), atom)),
                Trigger::Guard(limit) => limits.push(limit),
                _ => {}
            }
        }
        pushes.sort_unstable();
        loop {
            let children = successors.iter().map(|successor| self.link(rules, id, successor, &pushes)).collect_vec();
            let has_grown = successors
                .iter_mut()
                .zip(&children)
                .fold(false, |grown, (successor, &child)| self.merge_with_parent(rules, id, successor, child) || grown);
            if !has_grown
                && !limits.iter().any(|&limit| self.merge_siblings(rules, id, limit, &mut successors, &children))
            {
                return;
            }
        }
    }

    /// ```text
    /// parent : r some A    parent : r only B
    /// --------------------------------------
    ///      parent —r→ the type of {A, B}
    /// ```
    fn link(&mut self, rules: &Rules, parent: TypeId, successor: &Successor, pushes: &[(usize, Atom)]) -> TypeId {
        let along = |relation: &Relation| {
            let first = pushes.partition_point(|&(other, _)| other < relation.index());
            let index = relation.index();
            pushes[first..].iter().take_while(move |&&(other, _)| other == index).map(|&(_, atom)| atom)
        };
        let fillers = successor.existentials.iter().map(|existential| rules.existentials[existential.index()].filler);
        let child = self.type_of(fillers.chain(successor.roles.iter().flat_map(along)).collect(), false);
        let roles = RolesId::new(self.role_sets.insert_full(successor.roles.clone()).0);
        if self.links.insert((parent, roles, child)) {
            self.types[child.index()].parents.push((parent, roles));
            for index in 0..self.types[child.index()].outward.len() {
                self.tell_parent(rules, (parent, roles), self.types[child.index()].outward[index], false);
            }
            let mut excluded = successor.roles.iter().flat_map(|relation| &rules.edges[relation.index()].excluded);
            self.agenda.extend(
                excluded.any(|other| successor.roles.contains(other)).then_some((parent, Label::Atom(Atom::BOTTOM))),
            );
        }
        child
    }

    /// ```text
    /// parent —r⁻→ child    parent : C    child : r max 1 C    child : s some A, with a witness in r and C
    /// ----------------------------------------------------------------------------------------------------
    ///                                parent : A        parent —s⁻→ child
    /// ```
    fn merge_with_parent(&mut self, rules: &Rules, parent: TypeId, successor: &mut Successor, child: TypeId) -> bool {
        let before = successor.roles.len();
        for &label in &self.types[child.index()].outward {
            if let Label::Witness(limit, existential) = label
                && let (limit, existential) = (&rules.limits[limit.index()], rules.existentials[existential.index()])
                && matches!(limit.counted, Counted::Atom(counted) if self.has(parent, counted))
                && successor.roles.contains(&limit.relation.inverse())
            {
                self.agenda.push((parent, Label::Atom(existential.filler)));
                successor.roles = union(&successor.roles, rules.relations.above(existential.relation.inverse()));
            }
        }
        successor.roles.len() > before
    }

    /// ```text
    /// parent : r max 1 C    parent —r→ one : C    parent —r→ other : C
    /// ----------------------------------------------------------------
    ///                   one and other are one element
    /// ```
    fn merge_siblings(
        &mut self,
        rules: &Rules,
        parent: TypeId,
        id: LimitId,
        successors: &mut Vec<Successor>,
        children: &[TypeId],
    ) -> bool {
        let limit = &rules.limits[id.index()];
        let Counted::Atom(counted) = limit.counted else { return false };
        let is_counted = |(successor, &child): (&Successor, &TypeId)| {
            successor.roles.contains(&limit.relation) && (counted == Atom::TOP || self.has(child, counted))
        };
        let group = successors.iter().zip(children).positions(is_counted).collect_vec();
        for &existential in group.iter().flat_map(|&index| &successors[index].existentials) {
            let label = match rules.existentials[existential.index()].count {
                _ if !limit.is_functional() => Label::Beyond(Beyond::Counting),
                1 => Label::Witness(id, existential),
                _ => Label::Atom(Atom::BOTTOM),
            };
            self.agenda.push((parent, label));
        }
        let [first, ref others @ ..] = group[..] else { return false };
        for &index in others.iter().rev().filter(|_| limit.is_functional()) {
            let Successor { existentials, roles } = successors.remove(index);
            successors[first].existentials.extend(existentials);
            successors[first].roles = union(&successors[first].roles, &roles);
        }
        successors.len() < children.len()
    }
}

fn union(one: &[Relation], other: &[Relation]) -> Roles {
    one.iter().merge(other).dedup().copied().collect()
}
