//! The clauses of a module, by the atom or the link that sets them off.

use std::sync::Arc;

use indexmap::IndexSet;
use itertools::Itertools;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::links::{Link, Links};
use super::patterns::RulePattern;
use crate::normal::{Atom, Atoms, Clause, ClauseId, Feed, Module, Path, Test, Theory};
use owlingo_base::diagnostic::Diagnostic;
use owlingo_base::error::Result;
use owlingo_base::id;
use owlingo_ontology::datatype::{DataRange, Value, ValueSet};
use owlingo_ontology::vocabulary::IndividualId;

id!(pub(super) NeedId);
id!(pub(super) LimitId);
id!(pub(super) OnlyId);
id!(pub(super) RangeId);

/// What a restriction says of a neighbour.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Filler {
    Atom(Atom),
    Range(RangeId),
    Nominal(IndividualId),
}

/// `sub ⊑ ≥count link.filler`
pub(super) struct Need {
    pub sub: Atom,
    pub count: u32,
    pub link: Link,
    pub filler: Filler,
    /// A path could lead through its anonymous witness and back to an individual.
    pub diverts_paths: bool,
    pub clause: ClauseId,
}

/// `sub ⊑ unless ⊔ ≤count link.filler`
pub(super) struct Limit {
    pub sub: Atom,
    pub unless: Atom,
    pub count: u32,
    pub link: Link,
    pub filler: Filler,
    pub clause: ClauseId,
}

/// `sub ⊑ ∀link.filler`
pub(super) struct Only {
    pub sub: Atom,
    pub link: Link,
    pub filler: Filler,
}

pub(super) struct Implication {
    pub body: Atoms,
    pub head: Atoms,
    pub clause: ClauseId,
}

pub(super) enum Trigger {
    Implication(u32),
    Only(OnlyId),
    Need(NeedId),
    Limit(LimitId),
    /// An individual gets the edge at once; for an anonymous element it is this need.
    HasValue(NeedId, IndividualId),
    DataHasValue(NeedId, Value),
    HasSelf(Link),
    OneOf(Box<[IndividualId]>, ClauseId),
    Everywhere(ClauseId),
    /// A path that a rule reads starts at each individual.
    Start(Path),
    /// A path ends here.
    Arrive(Link),
    Rule {
        rule: u32,
        premise: u32,
    },
}

#[derive(Default)]
pub(super) struct AtomRules {
    pub triggers: Vec<Trigger>,
    /// The links along which some limit counts the neighbours that have the atom.
    pub counted_along: Vec<Link>,
    /// It has a need, a limit or a universal restriction.
    pub shapes_star: bool,
}

#[derive(Default)]
pub(super) struct LinkRules {
    /// Sorted by their atom.
    pub onlys: Vec<OnlyId>,
    pub disjoint: Vec<Link>,
    pub if_self: Vec<Atom>,
    pub if_data: Vec<(RangeId, Atom)>,
    /// Rules and their premises.
    pub rules: Vec<(u32, u32)>,
    pub is_counted: bool,
    pub is_needed: bool,
    pub has_states: bool,
    /// It matters which two individuals it relates, beyond their labels.
    pub is_read: bool,
    pub is_read_by_key: bool,
    pub is_read_by_rule: bool,
}

pub(super) struct Index {
    pub theory: Arc<Theory>,
    /// The index of the input list in the theory.
    pub context: usize,
    pub module: Module,
    pub links: Links,
    pub implications: Vec<Implication>,
    pub needs: Vec<Need>,
    pub limits: Vec<Limit>,
    pub onlys: Vec<Only>,
    pub rules: Vec<RulePattern>,
    pub keys: Vec<RulePattern>,
    atoms: Vec<AtomRules>,
    by_link: Vec<LinkRules>,
    ranges: Vec<ValueSet>,
    range_ids: FxHashMap<DataRange, RangeId>,
}

impl Index {
    /// `feeds` are all that may be told or supposed, and `tests` all that may be asked.
    pub fn new(theory: Arc<Theory>, module: Module, context: usize, tests: &[Test]) -> Result<Self> {
        let feeds = theory.contexts[context].feeds.iter();
        let uses = feeds.map(|&feed| Test::Refute(feed)).chain(tests.iter().copied()).collect_vec();
        let mut paths = IndexSet::<_, FxBuildHasher>::default();
        for test in &uses {
            if let Test::Path(path) | Test::Refute(Feed::NoPath(path)) = *test {
                paths.insert(path);
            }
        }
        for clause in module.clauses(&theory) {
            if let Clause::Rule(rule) = clause {
                paths.extend(rule.paths());
            }
        }
        let links = Links::new(&theory, &module, paths);
        let mut index = Self {
            atoms: (0..theory.atoms()).map(|_| AtomRules::default()).collect(),
            by_link: (0..links.count()).map(|_| LinkRules::default()).collect(),
            theory: theory.clone(),
            context,
            module: module.clone(),
            links,
            implications: Vec::new(),
            needs: Vec::new(),
            limits: Vec::new(),
            onlys: Vec::new(),
            rules: Vec::new(),
            keys: Vec::new(),
            ranges: Vec::new(),
            range_ids: FxHashMap::default(),
        };
        for id in module.clause_ids() {
            index.add(&theory.clauses[id.index()], id)?;
        }
        for rules in &mut index.by_link {
            rules.onlys.sort_by_key(|only| index.onlys[only.index()].sub);
        }
        index.let_counted_neighbours_serve();
        for path in index.links.paths().collect_vec() {
            index.add_path(path);
        }
        index.mark_read_links(&uses);
        Ok(index)
    }

    pub fn atom(&self, atom: Atom) -> &AtomRules {
        &self.atoms[atom.index()]
    }

    pub fn link(&self, link: Link) -> &LinkRules {
        &self.by_link[link.index()]
    }

    pub fn range(&self, range: RangeId) -> &ValueSet {
        &self.ranges[range.index()]
    }

    /// Whether the rules of an edge with this link, or of one that it implies, have a property.
    pub fn any_super(&self, link: Link, has: impl Fn(&LinkRules) -> bool) -> bool {
        self.links.supers(link).iter().any(|&sup| has(self.link(sup)) || has(self.link(self.links.inverse(sup))))
    }

    /// Whether each neighbour that the limit counts is a witness of the need.
    pub fn counted_serves(&self, limit: LimitId, need: NeedId) -> bool {
        let (limit, need) = (&self.limits[limit.index()], &self.needs[need.index()]);
        let is_filler = need.filler == Filler::Atom(Atom::TOP) || self.are_synonyms(need.filler, limit.filler);
        is_filler && self.links.implies(limit.link, need.link)
    }

    /// Whether the limit counts just the witnesses of the need, and allows as many as it asks for.
    pub fn leaves_room(&self, limit: LimitId, need: NeedId) -> bool {
        let (limit, need) = (&self.limits[limit.index()], &self.needs[need.index()]);
        limit.link == need.link && need.count <= limit.count && self.are_synonyms(need.filler, limit.filler)
    }

    fn are_synonyms(&self, below: Filler, above: Filler) -> bool {
        match (below, above) {
            _ if below == above => true,
            (Filler::Atom(below), Filler::Atom(above)) => self.theory.synonyms.get(&below) == Some(&above),
            _ => false,
        }
    }

    fn add(&mut self, clause: &Clause, id: ClauseId) -> Result<()> {
        match *clause {
            Clause::Implies { ref body, ref head } => self.add_implication(body.clone(), head.clone(), id),
            Clause::Only { sub, role, sup } => self.add_only(sub, self.links.role(role), Filler::Atom(sup)),
            Clause::DataOnly { sub, property, ref range } => {
                let range = self.intern(range)?;
                self.add_only(sub, self.links.data(property), Filler::Range(range));
            }
            Clause::AtLeast { sub, count, role, filler } => {
                let need = self.add_need(sub, count, self.links.role(role), Filler::Atom(filler), id);
                self.trigger(sub, Trigger::Need(need));
            }
            Clause::DataAtLeast { sub, count, property, ref range } => {
                let range = self.intern(range)?;
                let need = self.add_need(sub, count, self.links.data(property), Filler::Range(range), id);
                self.trigger(sub, Trigger::Need(need));
            }
            Clause::HasValue { sub, role, target } => {
                let need = self.add_need(sub, 1, self.links.role(role), Filler::Nominal(target), id);
                self.trigger(sub, Trigger::HasValue(need, target));
            }
            Clause::DataHasValue { sub, property, ref value } => {
                let range = self.intern(&DataRange::OneOf([value.clone()].into()))?;
                let need = self.add_need(sub, 1, self.links.data(property), Filler::Range(range), id);
                self.trigger(sub, Trigger::DataHasValue(need, value.clone()));
            }
            Clause::AtMost { sub, unless, count, role, filler } => {
                let link = self.links.role(role);
                self.atoms[filler.index()].counted_along.push(link);
                self.add_limit(Limit { sub, unless, count, link, filler: Filler::Atom(filler), clause: id });
            }
            Clause::DataAtMost { sub, unless, count, property, ref range } => {
                let filler = Filler::Range(self.intern(range)?);
                self.add_limit(Limit { sub, unless, count, link: self.links.data(property), filler, clause: id });
            }
            Clause::Everywhere { sub, .. } => self.trigger(sub, Trigger::Everywhere(id)),
            Clause::OneOf { sub, ref members } => self.trigger(sub, Trigger::OneOf(members.clone(), id)),
            Clause::HasSelf { sub, property } => {
                self.trigger(sub, Trigger::HasSelf(self.links.role(property.into())));
            }
            Clause::IfSelf { property, sup } => self.link_mut(self.links.role(property.into())).if_self.push(sup),
            Clause::IfData { property, ref range, sup } => {
                let range = self.intern(range)?;
                self.link_mut(self.links.data(property)).if_data.push((range, sup));
            }
            Clause::DisjointRoles(one, other) => self.add_disjoint(self.links.role(one), self.links.role(other)),
            Clause::DisjointData(one, other) => self.add_disjoint(self.links.data(one), self.links.data(other)),
            Clause::Rule(ref rule) => self.add_rule(RulePattern::new(rule, &self.links, id), rule.paths()),
            // The links have read these.
            Clause::SubRole { .. } | Clause::SubData { .. } => {}
        }
        Ok(())
    }

    fn link_mut(&mut self, link: Link) -> &mut LinkRules {
        &mut self.by_link[link.index()]
    }

    fn trigger(&mut self, atom: Atom, trigger: Trigger) {
        let rules = &mut self.atoms[atom.index()];
        rules.shapes_star |= matches!(
            trigger,
            Trigger::Need(_) | Trigger::Limit(_) | Trigger::Only(_) | Trigger::HasValue(..) | Trigger::DataHasValue(..)
        );
        rules.triggers.push(trigger);
    }

    fn intern(&mut self, range: &DataRange) -> Result<RangeId> {
        if let Some(&id) = self.range_ids.get(range) {
            return Ok(id);
        }
        let id = RangeId::new(self.ranges.len());
        self.ranges.push(ValueSet::of(range).map_err(Diagnostic::new)?);
        self.range_ids.insert(range.clone(), id);
        Ok(id)
    }

    fn add_implication(&mut self, mut body: Atoms, head: Atoms, clause: ClauseId) {
        if body.is_empty() {
            body.push(Atom::TOP);
        }
        for &atom in &body {
            self.trigger(atom, Trigger::Implication(self.implications.len() as u32));
        }
        self.implications.push(Implication { body, head, clause });
    }

    fn add_only(&mut self, sub: Atom, link: Link, filler: Filler) {
        let id = OnlyId::new(self.onlys.len());
        self.onlys.push(Only { sub, link, filler });
        self.link_mut(link).onlys.push(id);
        self.trigger(sub, Trigger::Only(id));
    }

    fn add_need(&mut self, sub: Atom, count: u32, link: Link, filler: Filler, clause: ClauseId) -> NeedId {
        self.link_mut(link).is_needed = true;
        self.needs.push(Need { sub, count, link, filler, diverts_paths: false, clause });
        NeedId::new(self.needs.len() - 1)
    }

    fn add_limit(&mut self, limit: Limit) {
        self.link_mut(limit.link).is_counted = true;
        self.trigger(limit.sub, Trigger::Limit(LimitId::new(self.limits.len())));
        self.limits.push(limit);
    }

    fn add_disjoint(&mut self, one: Link, other: Link) {
        for (one, other) in [(one, other), (other, one)] {
            let inverses = (self.links.inverse(one), self.links.inverse(other));
            self.link_mut(one).disjoint.push(other);
            self.link_mut(inverses.0).disjoint.push(inverses.1);
        }
    }

    fn add_rule(&mut self, pattern: RulePattern, paths: impl Iterator<Item = Path>) {
        for path in paths {
            self.trigger(Atom::TOP, Trigger::Start(path));
        }
        for (premise, position) in pattern.premises.iter().zip(0..) {
            let rule = self.rules.len() as u32;
            match (premise.link(), premise.atom()) {
                (Some(link), _) if pattern.is_key => self.link_mut(link).is_read_by_key = true,
                (Some(link), _) => {
                    self.link_mut(link).is_read_by_rule = true;
                    self.link_mut(link).rules.push((rule, position));
                }
                (_, Some(atom)) if !pattern.is_key => self.trigger(atom, Trigger::Rule { rule, premise: position }),
                _ => {}
            }
        }
        if pattern.is_key { self.keys.push(pattern) } else { self.rules.push(pattern) }
    }

    /// The two names of one expression are told to be the same, where `exactly n` has them side by side.
    fn let_counted_neighbours_serve(&mut self) {
        let counted: FxHashSet<_> = self.limits.iter().map(|limit| limit.filler).collect();
        let fillers = self.needs.iter().map(|need| (need.filler, need.clause)).unique_by(|need| need.0).collect_vec();
        for (filler, clause) in fillers {
            if let Filler::Atom(below) = filler
                && let Some(&above) = self.theory.synonyms.get(&below)
                && counted.contains(&Filler::Atom(above))
            {
                self.add_implication([above].into_iter().collect(), [below].into_iter().collect(), clause);
            }
        }
    }

    fn add_path(&mut self, path: Path) {
        self.trigger(path.end, Trigger::Arrive(self.links.path(path)));
        let moves = self.moves_from(path.start);
        for &only in &moves {
            self.link_mut(self.onlys[only.index()].link).has_states = true;
        }
        let returning = self.returning_links();
        let takes = |only: &OnlyId, link: Link| self.links.implies(link, self.onlys[only.index()].link);
        let comes_back = |only: &OnlyId| match self.onlys[only.index()].filler {
            Filler::Atom(state) => {
                self.moves_from(state).iter().any(|later| returning.iter().any(|&link| takes(later, link)))
            }
            Filler::Range(_) | Filler::Nominal(_) => false,
        };
        let detours = moves.iter().copied().filter(comes_back).collect_vec();
        let is_taken = |link: Link| detours.iter().any(|only| takes(only, link));
        // A witness may get further links from its parent, through needs of its own.
        let are_all_diverted = self
            .links_to_parents()
            .iter()
            .any(|&link| self.needs.iter().any(|need| need.link == link) && is_taken(self.links.inverse(link)));
        let diverted = self.needs.iter().map(|need| are_all_diverted || is_taken(need.link)).collect_vec();
        for (need, is_diverted) in self.needs.iter_mut().zip(diverted) {
            need.diverts_paths |= is_diverted && !self.links.is_data(need.link);
        }
    }

    /// The steps along edges that a path can take from a state on.
    fn moves_from(&self, start: Atom) -> Vec<OnlyId> {
        let mut states = IndexSet::<_, FxBuildHasher>::from_iter([start]);
        let mut moves = Vec::new();
        let mut next = 0;
        while let Some(&state) = states.get_index(next) {
            next += 1;
            for trigger in &self.atom(state).triggers {
                match *trigger {
                    Trigger::Implication(id) => states.extend(&self.implications[id as usize].head),
                    Trigger::Only(id) => {
                        moves.push(id);
                        if let Filler::Atom(state) = self.onlys[id.index()].filler {
                            states.insert(state);
                        }
                    }
                    _ => {}
                }
            }
        }
        moves
    }

    /// The links from an anonymous element to its parent: the way back, and those of needs that a limit turns there.
    fn links_to_parents(&self) -> IndexSet<Link, FxBuildHasher> {
        let needed: IndexSet<_, FxBuildHasher> = self.needs.iter().map(|need| need.link).collect();
        let mut links: IndexSet<_, _> = needed.iter().map(|&link| self.links.inverse(link)).collect();
        let mut next = 0;
        while let Some(&link) = links.get_index(next) {
            next += 1;
            for &counted in self.links.supers(link).iter().filter(|&&sup| self.link(sup).is_counted) {
                links.extend(needed.iter().filter(|&&need| self.links.implies(need, counted)));
            }
        }
        links
    }

    /// The links from an anonymous element that may lead to an individual.
    fn returning_links(&self) -> IndexSet<Link, FxBuildHasher> {
        let mut triggers = self.atoms.iter().flat_map(|rules| &rules.triggers);
        let has_enumerations = triggers.any(|trigger| matches!(trigger, Trigger::OneOf(..)));
        let to_nominals =
            self.needs.iter().filter(|need| has_enumerations || matches!(need.filler, Filler::Nominal(_)));
        let mut links = self.links_to_parents();
        links.extend(to_nominals.map(|need| need.link));
        links
    }

    fn mark_read_links(&mut self, uses: &[Test]) {
        let denied = self.theory.facts.absent_edges.iter().positions(|pairs| !pairs.is_empty());
        let mut read = denied.map(|property| self.links.role(super::role_of(property))).collect_vec();
        for test in uses {
            match *test {
                Test::Edge(role) | Test::Refute(Feed::NoEdge(role)) => read.push(self.links.role(role)),
                Test::Value(property) | Test::Refute(Feed::NoValue(property)) => read.push(self.links.data(property)),
                _ => {}
            }
        }
        for link in read {
            self.link_mut(link).is_read = true;
        }
        for rules in &mut self.by_link {
            rules.is_read |= rules.is_read_by_key || rules.is_read_by_rule || rules.has_states;
            rules.is_read |= !rules.if_self.is_empty() || !rules.disjoint.is_empty();
        }
    }
}
