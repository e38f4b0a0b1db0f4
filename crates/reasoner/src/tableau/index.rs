//! A module's clauses, arranged by the fact that sets each off.
//!
//! Data is treated like objects here: a data property is a [`Link`] to data nodes, and a data range is a
//! [`Label`] on them. So are paths: the pairs that one finds are edges of a link of its own.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::assertions::Assertions;
use super::patterns::RulePattern;
use crate::normal::{Atom, Clause, Feed, Module, Path, Test, Theory};
use owlingo_base::diagnostic::Diagnostic;
use owlingo_base::error::{Cancel, Error, Result};
use owlingo_base::id;
use owlingo_ontology::axiom::Role;
use owlingo_ontology::datatype::{DataRange, Value, ValueSet};
use owlingo_ontology::vocabulary::{DataPropertyId, IndividualId};

id! {
    /// What a node can have: the atoms, then [`Index::known`], the data ranges, and an engine's own labels.
    pub(super) Label
}

impl Label {
    pub const TOP: Self = Self::new(Atom::TOP.index());
    pub const BOTTOM: Self = Self::new(Atom::BOTTOM.index());
}

impl From<Atom> for Label {
    fn from(atom: Atom) -> Self {
        Self::new(atom.index())
    }
}

id! {
    /// A kind of edge in one direction; the lowest bit inverts.
    pub(super) Link
}

impl Link {
    pub fn inverse(self) -> Self {
        Self::new(self.index() ^ 1)
    }

    pub fn is_inverted(self) -> bool {
        self.index() % 2 == 1
    }
}

impl From<Role> for Link {
    fn from(role: Role) -> Self {
        Self::new(2 * role.property.index() + usize::from(role.inverted))
    }
}

id!(pub(super) DemandId);
id!(pub(super) LimitId);

/// `≥count link.filler`
#[derive(Clone, Copy, Debug)]
pub(super) struct Demand {
    pub count: u32,
    pub link: Link,
    pub filler: Label,
    /// How many successors meet it. Where nothing can count them, one stands for all.
    pub successors: u32,
}

/// `unless ⊔ ≤count link.filler`
#[derive(Clone, Copy, Debug)]
pub(super) struct Limit {
    pub count: u32,
    pub link: Link,
    pub filler: Label,
    pub unless: Label,
}

impl Limit {
    /// Whether exceeding it leaves no choice.
    pub fn is_functional(self) -> bool {
        self.count == 1 && self.unless == Label::BOTTOM
    }
}

/// What to do when a node first has a label.
#[derive(Clone, Debug)]
pub(super) enum Trigger {
    /// The label is the rarest of the body.
    Implies {
        others: Box<[Atom]>,
        head: Box<[Atom]>,
    },
    Everywhere(Atom),
    Demand(DemandId),
    Limit(LimitId),
    OneOf(Box<[IndividualId]>),
    HasValue(Link, IndividualId),
    DataHasValue(Link, Box<Value>),
    HasSelf(Link),
    /// A rule needs the path from every named individual.
    Start(Atom),
    /// The label ends a path, whose pairs are the edges of this link.
    Arrive(Link),
    Rule {
        rule: u32,
        premise: u32,
    },
}

#[derive(Clone, Debug, Default)]
pub(super) struct LabelRules {
    pub triggers: Vec<Trigger>,
    /// Sorted.
    pub universals: Vec<(Link, Label)>,
    /// The links along which a limit counts this label.
    pub counted_along: Vec<Link>,
    /// Whether some limit or demand counts it.
    pub is_filler: bool,
    /// Whether it sets some limit.
    pub is_limiting: bool,
    /// Whether it lifts some limit.
    pub is_exception: bool,
    /// Whether it leads to new nodes for sure.
    pub is_generating: bool,
}

/// Only the two flags are filled in for an inverted link.
#[derive(Clone, Debug, Default)]
pub(super) struct LinkRules {
    pub supers: Vec<Link>,
    pub disjoint: Vec<Link>,
    pub if_self: Vec<Label>,
    /// The owner has the first label, or the value has the second.
    pub if_data: Vec<(Label, Label)>,
    /// The value has one of the two ranges.
    pub cases: Vec<(Label, Label)>,
    /// Rules, with the premise that the edge may match.
    pub rules: Vec<(u32, u32)>,
    pub is_counted: bool,
    /// Whether some label may push another along it.
    pub is_restricted: bool,
}

#[derive(Debug)]
pub(super) struct Index {
    pub theory: Arc<Theory>,
    pub module: Module,
    pub assertions: Assertions,
    /// By label; the first entry is empty, and serves all labels without rules.
    slots: Vec<u32>,
    label_rules: Vec<LabelRules>,
    pub links: Vec<LinkRules>,
    pub demands: Vec<Demand>,
    pub limits: Vec<Limit>,
    pub rules: Vec<RulePattern>,
    pub closures: FxHashMap<Path, Link>,
    ranges: Vec<ValueSet>,
    range_labels: FxHashMap<DataRange, Label>,
    /// The values that the ontology mentions, if a rule ranges over them.
    pub known_values: Option<FxHashSet<Value>>,
    /// Whether an edge can lead from an anonymous element to an individual that is not its parent.
    pub has_nominals: bool,
    pub has_unknown_values: bool,
}

impl Index {
    /// With `is_one_island`, something outside the theory connects all individuals.
    pub fn new(
        theory: Arc<Theory>,
        context: usize,
        tests: &[Test],
        is_one_island: bool,
        cancel: &Cancel,
    ) -> Result<Self> {
        let module = Module::extract(&theory, context, tests);
        let mut index = Self {
            theory: Arc::clone(&theory),
            module: module.clone(),
            assertions: Assertions::default(),
            slots: vec![0; theory.atoms()],
            label_rules: vec![LabelRules::default()],
            links: vec![LinkRules::default(); 2 * (theory.object_properties() + theory.data_properties())],
            demands: Vec::new(),
            limits: Vec::new(),
            rules: Vec::new(),
            closures: FxHashMap::default(),
            ranges: Vec::new(),
            range_labels: FxHashMap::default(),
            known_values: None,
            has_nominals: theory.world.closed_domain,
            has_unknown_values: false,
        };
        let mut uses = vec![0_u32; theory.atoms()];
        for clause in module.clauses(&theory) {
            if let Clause::Implies { body, .. } = clause {
                body.iter().for_each(|atom| uses[atom.index()] += 1);
            }
        }
        for clause in module.clauses(&theory) {
            cancel.poll()?;
            index.add(clause, &uses)?;
        }
        if theory.world.closed_domain {
            index.on(Atom::TOP, Trigger::OneOf(theory.domain().collect()));
        }
        let inputs = theory.contexts[context].feeds.iter().map(|&feed| Test::Refute(feed));
        for test in inputs.chain(tests.iter().copied()) {
            if let Test::Path(path) | Test::Refute(Feed::NoPath(path)) = test {
                index.closure(path);
            } else if let Test::Value(property) | Test::Refute(Feed::NoValue(property)) = test {
                index.link_mut(index.data_link(property)).is_restricted = true;
            }
        }
        for rules in &mut index.label_rules {
            rules.universals.sort_unstable();
            rules.universals.iter().for_each(|(link, _)| index.links[link.index()].is_restricted = true);
            rules.counted_along.sort_unstable();
            rules.counted_along.dedup();
        }
        index.mark_generating();
        index.shrink_demands();
        if index.rules.iter().any(|rule| !rule.known.is_empty()) {
            index.known_values = Some(theory.values_known_to(context).cloned().collect());
        }
        let is_connected = is_one_island
            || index.has_nominals
            || module.clauses(&theory).any(|clause| matches!(clause, Clause::Everywhere { .. }))
            || index.rules.iter().any(|rule| !rule.is_local())
            || index.known_values.is_some() && index.has_unknown_values;
        index.assertions = Assertions::new(&theory, &module, is_connected);
        Ok(index)
    }

    /// The label of a value that the ontology or an assumption mentions.
    pub fn known(&self) -> Label {
        Label::new(self.theory.atoms())
    }

    /// How many labels there are before an engine's own.
    pub fn labels(&self) -> usize {
        self.theory.atoms() + 1 + self.ranges.len()
    }

    pub fn range(&self, label: Label) -> Option<&ValueSet> {
        self.ranges.get(label.index().checked_sub(self.theory.atoms() + 1)?)
    }

    pub fn rules_of(&self, label: Label) -> &LabelRules {
        &self.label_rules[self.slots.get(label.index()).map_or(0, |&slot| slot as usize)]
    }

    pub fn data_link(&self, property: DataPropertyId) -> Link {
        Link::new(2 * (self.theory.object_properties() + property.index()))
    }

    pub fn is_data(&self, link: Link) -> bool {
        (link.index() / 2)
            .checked_sub(self.theory.object_properties())
            .is_some_and(|at| at < self.theory.data_properties())
    }

    pub fn on(&mut self, atom: Atom, trigger: Trigger) {
        self.rules_mut(atom).triggers.push(trigger);
    }

    pub fn closure(&mut self, path: Path) -> Link {
        if let Some(&link) = self.closures.get(&path) {
            return link;
        }
        let link = Link::new(self.links.len());
        self.links.extend([LinkRules::default(), LinkRules::default()]);
        self.closures.insert(path, link);
        self.on(path.end, Trigger::Arrive(link));
        link
    }

    fn rules_mut(&mut self, atom: Atom) -> &mut LabelRules {
        let slot = &mut self.slots[atom.index()];
        if *slot == 0 {
            *slot = self.label_rules.len() as u32;
            self.label_rules.push(LabelRules::default());
        }
        &mut self.label_rules[*slot as usize]
    }

    fn add(&mut self, clause: &Clause, uses: &[u32]) -> Result<()> {
        match *clause {
            Clause::Implies { ref body, ref head } => {
                let rarest = body.iter().copied().min_by_key(|atom| uses[atom.index()]).unwrap_or(Atom::TOP);
                let others = body.iter().copied().filter(|&atom| atom != rarest).collect();
                self.on(rarest, Trigger::Implies { others, head: head[..].into() });
            }
            Clause::Only { sub, role, sup } => self.rules_mut(sub).universals.push((role.into(), sup.into())),
            Clause::Everywhere { sub, sup } => self.on(sub, Trigger::Everywhere(sup)),
            Clause::AtLeast { sub, count, role, filler } => {
                let filler = if self.module.needs_atom(filler) { filler.into() } else { Label::TOP };
                self.rules_mut(Atom::new(filler.index())).is_filler = true;
                self.demand(sub, count, role.into(), filler);
            }
            Clause::AtMost { sub, unless, count, role, filler } => {
                self.rules_mut(filler).is_filler = true;
                self.rules_mut(filler).counted_along.push(role.into());
                self.limit(sub, unless, count, role.into(), filler.into());
            }
            Clause::OneOf { sub, ref members } => {
                self.has_nominals = true;
                self.on(sub, Trigger::OneOf(members.clone()));
            }
            Clause::HasValue { sub, role, target } => {
                self.has_nominals = true;
                self.on(sub, Trigger::HasValue(role.into(), target));
            }
            Clause::HasSelf { sub, property } => self.on(sub, Trigger::HasSelf(Role::from(property).into())),
            Clause::IfSelf { property, sup } => self.link_mut(Role::from(property)).if_self.push(sup.into()),
            Clause::SubRole { sub, sup } => self.link_mut(Role::from(sub)).supers.push(sup.into()),
            Clause::DisjointRoles(one, other) => {
                let other = if one.inverted { other.inverse() } else { other };
                self.link_mut(Role::from(one.property)).disjoint.push(other.into());
            }
            Clause::DataOnly { sub, property, ref range } => {
                let universal = (self.data_link(property), self.range_label(range)?);
                self.rules_mut(sub).universals.push(universal);
            }
            Clause::IfData { property, ref range, sup } => {
                let outside = self.range_label(&DataRange::Not(Box::new((**range).clone())))?;
                self.link_mut(self.data_link(property)).if_data.push((sup.into(), outside));
            }
            Clause::DataAtLeast { sub, count, property, ref range } => {
                self.has_unknown_values = true;
                let filler = self.range_label(range)?;
                self.demand(sub, count, self.data_link(property), filler);
            }
            Clause::DataAtMost { sub, unless, count, property, ref range } => {
                let (link, inside) = (self.data_link(property), self.range_label(range)?);
                let cases = (self.range_label(&DataRange::Not(Box::new((**range).clone())))?, inside);
                if inside != Label::TOP && !self.links[link.index()].cases.contains(&cases) {
                    self.link_mut(link).cases.push(cases);
                }
                self.limit(sub, unless, count, link, inside);
            }
            Clause::DataHasValue { sub, property, ref value } => {
                self.on(sub, Trigger::DataHasValue(self.data_link(property), Box::new(value.clone())));
            }
            Clause::SubData { sub, sup } => {
                let sup = self.data_link(sup);
                self.link_mut(self.data_link(sub)).supers.push(sup);
            }
            Clause::DisjointData(one, other) => {
                let other = self.data_link(other);
                self.link_mut(self.data_link(one)).disjoint.push(other);
            }
            Clause::Rule(ref rule) => self.add_rule(rule),
        }
        Ok(())
    }

    pub fn link_mut(&mut self, link: impl Into<Link>) -> &mut LinkRules {
        &mut self.links[link.into().index()]
    }

    fn demand(&mut self, sub: Atom, count: u32, link: Link, filler: Label) {
        self.on(sub, Trigger::Demand(DemandId::new(self.demands.len())));
        self.rules_mut(sub).is_generating = true;
        self.demands.push(Demand { count, link, filler, successors: count });
    }

    fn limit(&mut self, sub: Atom, unless: Atom, count: u32, link: Link, filler: Label) {
        self.on(sub, Trigger::Limit(LimitId::new(self.limits.len())));
        self.rules_mut(sub).is_limiting = true;
        self.rules_mut(unless).is_exception = true;
        self.link_mut(link).is_counted = true;
        self.limits.push(Limit { count, link, filler, unless: unless.into() });
    }

    fn range_label(&mut self, range: &DataRange) -> Result<Label> {
        if let Some(&label) = self.range_labels.get(range) {
            return Ok(label);
        }
        let values = ValueSet::of(range).map_err(too_complex)?;
        let label = if values.is_empty() {
            Label::BOTTOM
        } else if values.complement().is_empty() {
            Label::TOP
        } else {
            self.ranges.push(values);
            Label::new(self.labels() - 1)
        };
        self.range_labels.insert(range.clone(), label);
        Ok(label)
    }

    fn mark_generating(&mut self) {
        let mut subs_by_sup = FxHashMap::<u32, Vec<u32>>::default();
        for (slot, rules) in (0..).zip(&self.label_rules) {
            for trigger in &rules.triggers {
                if let Trigger::Implies { others, head } = trigger
                    && let ([], [sup]) = (&others[..], &head[..])
                {
                    subs_by_sup.entry(self.slots[sup.index()]).or_default().push(slot);
                }
            }
        }
        let slots = 0..self.label_rules.len() as u32;
        let mut stack: Vec<u32> = slots.filter(|&slot| self.label_rules[slot as usize].is_generating).collect();
        while let Some(slot) = stack.pop() {
            self.label_rules[slot as usize].is_generating = true;
            stack.extend(subs_by_sup.remove(&slot).unwrap_or_default());
        }
    }

    /// A successor that can never be counted, nor become an individual, can be copied at will.
    fn shrink_demands(&mut self) {
        let mut triggers = self.label_rules.iter().flat_map(|rules| &rules.triggers);
        if self.has_nominals
            && (!self.limits.is_empty() || triggers.any(|trigger| matches!(trigger, Trigger::OneOf(_))))
        {
            return;
        }
        let mut reaches_limit = FxHashMap::default();
        for position in 0..self.demands.len() {
            let Demand { link, count, .. } = self.demands[position];
            let property = link.index() / 2;
            if count > 1
                && !self.is_data(link)
                && !*reaches_limit.entry(property).or_insert_with(|| self.reaches_limit(property))
            {
                self.demands[position].successors = 1;
            }
        }
    }

    fn reaches_limit(&self, property: usize) -> bool {
        let (mut seen, mut stack) = (FxHashSet::default(), vec![property]);
        while let Some(property) = stack.pop() {
            let [forward, backward] = [0, 1].map(|direction| &self.links[2 * property + direction]);
            if forward.is_counted || backward.is_counted {
                return true;
            }
            stack.extend(forward.supers.iter().map(|link| link.index() / 2).filter(|&sup| seen.insert(sup)));
        }
        false
    }
}

pub(super) fn too_complex(cause: String) -> Error {
    Diagnostic::new(cause).note("the data ranges that meet on one value are too complex together").into()
}
