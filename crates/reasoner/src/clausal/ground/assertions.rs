//! What is told of individuals: the assertions, the inputs, and the opposite of each goal.

use petgraph::unionfind::UnionFind;
use smallvec::{SmallVec, smallvec};

use super::{Element, Fact, Gap, Ground};
use crate::circuit::Constraint;
use crate::circuit::Node;
use crate::clausal::{Cause, Reason, role_of};
use crate::normal::{Atom, Feed, Path, Test};
use crate::question::Tuple;
use crate::sat::Literal;
use owlingo_ontology::vocabulary::{DataPropertyId, IndividualId};

/// A goal is entailed where this cannot be true.
#[derive(Clone, Copy)]
pub(in crate::clausal) enum Denial {
    /// The fact does not hold. Whether it is possible is known only in the end.
    Absent(Fact),
    /// A variable that sets off what the goal denies, and that nothing else makes true.
    Switch(Literal),
    /// Nothing but a clash entails the goal.
    Harmless,
}

impl Ground {
    pub(super) fn assert_facts(&mut self) {
        let index = self.index.clone();
        let (theory, module, links) = (&index.theory, &index.module, &index.links);
        self.add_individuals();
        if index.rules.iter().chain(&index.keys).any(|rule| rule.reads_values(links)) {
            theory.values_known_to(index.context).for_each(|value| _ = self.store.intern(value));
        }
        for (atom, members) in (0..).map(Atom::new).zip(&theory.facts.members) {
            for &member in members.iter().filter(|_| module.needs_atom(atom)) {
                let member = self.element(member);
                self.conclude(&[], &[Fact::Label(member, atom)]);
            }
        }
        for (property, (edges, absent)) in theory.facts.edges.iter().zip(&theory.facts.absent_edges).enumerate() {
            let role = role_of(property);
            if !module.needs_object_property(role.property) {
                continue;
            }
            for (pairs, holds) in [(edges, true), (absent, false)] {
                for &(subject, object) in pairs {
                    let edge = Fact::edge(links, links.role(role), self.element(subject), self.element(object));
                    if holds {
                        self.conclude(&[], &[edge])
                    } else {
                        self.denials.push((edge, Node::TRUE, Literal::TRUE))
                    }
                }
            }
        }
        for (property, pairs) in (0..).map(DataPropertyId::new).zip(&theory.facts.values) {
            for (subject, value) in pairs.iter().filter(|_| module.needs_data_property(property)) {
                let edge = Fact::edge(links, links.data(property), self.element(*subject), self.store.intern(value));
                self.conclude(&[], &[edge]);
            }
        }
    }

    fn add_individuals(&mut self) {
        let theory = self.index.theory.clone();
        let count = theory.world.individuals;
        let mut classes = UnionFind::<usize>::new(count);
        for &(one, other) in &theory.facts.same {
            classes.union(one.index(), other.index());
        }
        let mut names = vec![SmallVec::new(); count];
        for (individual, root) in classes.into_labeling().into_iter().enumerate() {
            names[root].push(IndividualId::new(individual));
        }
        names.retain(|names| !names.is_empty());
        // No domain is empty.
        names.resize(names.len().max(1), SmallVec::new());
        for names in names {
            let is_named = names.iter().any(|&name| theory.is_named(name));
            let element = self.store.add_individual(names, is_named);
            self.store.insert(Fact::Label(element, Atom::TOP));
        }
        if theory.domain().count() < count.max(1) {
            self.leave_closed_domain(Element::new(0), Literal::TRUE);
        }
    }

    pub(in crate::clausal) fn element(&mut self, individual: IndividualId) -> Element {
        self.store.individual(individual).unwrap_or_else(|| self.store.add_individual(smallvec![individual], true))
    }

    /// Adds an input that holds where `guard` does.
    pub(in crate::clausal) fn feed(&mut self, feed: Feed, tuple: &Tuple, guard: Node) {
        let ends = self.introduce(tuple, guard, Literal::TRUE);
        if let Feed::Edge(role) = feed
            && guard != Node::TRUE
        {
            self.witnesses.note_guess(&self.index.links, role, ends);
        }
        if self.index.module.needs_feed(feed) {
            self.tell(feed, ends, guard, Literal::TRUE);
        }
    }

    pub(in crate::clausal) fn deny(&mut self, test: Test, tuple: &Tuple) -> Denial {
        let index = self.index.clone();
        let links = &index.links;
        if *tuple == Tuple::Empty && test == Test::Refute(Feed::Member(Atom::TOP)) {
            return Denial::Harmless;
        }
        let is_old = tuple.individuals().all(|individual| individual.index() < index.theory.world.individuals);
        let is_plain = is_old && !matches!(test, Test::Refute(_) | Test::Subsumption { .. } | Test::Same);
        let [subject, _] = self.ends(tuple);
        let switch = if is_plain { Literal::TRUE } else { self.store.auxiliary(subject) };
        let ends @ [subject, object] = match tuple {
            Tuple::Empty => self.introduce_ends([subject; 2], Node::TRUE, switch),
            _ => self.introduce(tuple, Node::TRUE, switch),
        };
        let absent = match test {
            Test::Member(atom) => Fact::Label(subject, atom),
            Test::Edge(role) => Fact::edge(links, links.role(role), subject, object),
            Test::Value(property) => Fact::edge(links, links.data(property), subject, object),
            Test::Path(path) => self.follow(path, subject, object),
            Test::Subsumption { sub, sup } => {
                self.conclude(&[switch], &[Fact::Label(subject, sub)]);
                Fact::Label(subject, sup)
            }
            Test::Same => {
                self.tell(Feed::Different, ends, Node::TRUE, switch);
                return Denial::Switch(switch);
            }
            Test::Refute(feed) => {
                self.tell(feed, ends, Node::TRUE, switch);
                return Denial::Switch(switch);
            }
        };
        if is_plain {
            return Denial::Absent(absent);
        }
        self.denials.push((absent, Node::TRUE, switch));
        Denial::Switch(switch)
    }

    /// Sets a path off, and gives the fact that it arrives.
    pub(in crate::clausal) fn follow(&mut self, path: Path, source: Element, target: Element) -> Fact {
        let start = Fact::Trace { element: source, state: path.start, source };
        let exists = self.store.find(Fact::Label(source, Atom::TOP));
        if self.store.find(start) == Literal::FALSE && exists != Literal::FALSE {
            self.conclude(&[exists], &[start]);
        }
        Fact::edge(&self.index.links, self.index.links.path(path), source, target)
    }

    /// The first and the last element of a tuple; for the empty one, a new element without a name.
    fn ends(&mut self, tuple: &Tuple) -> [Element; 2] {
        match *tuple {
            Tuple::Empty => [self.store.add_individual(SmallVec::new(), false); 2],
            Tuple::One(individual) => [self.element(individual); 2],
            Tuple::Pair(subject, object) => [self.element(subject), self.element(object)],
            Tuple::Valued(subject, ref value) => [self.element(subject), self.store.intern(value)],
        }
    }

    fn introduce(&mut self, tuple: &Tuple, guard: Node, condition: Literal) -> [Element; 2] {
        let ends = self.ends(tuple);
        self.introduce_ends(ends, guard, condition)
    }

    fn introduce_ends(&mut self, ends: [Element; 2], guard: Node, condition: Literal) -> [Element; 2] {
        for end in ends {
            let exists = Fact::Label(end, Atom::TOP);
            if self.store.value(end).is_none() && self.store.find(exists) != Literal::TRUE {
                self.conclude_if(guard, &[condition], &[exists]);
                self.leave_closed_domain(end, self.store.find(exists));
            }
        }
        ends
    }

    /// In a closed domain, an element beside the vocabulary's individuals must be one of them.
    fn leave_closed_domain(&mut self, owner: Element, exists: Literal) {
        if self.index.theory.world.closed_domain {
            let cause = Cause { reason: Reason::ClosedDomain, clause: None };
            self.instances.leave_gap(Gap { when: smallvec![exists], unless: smallvec![], owner, cause });
        }
    }

    fn tell(&mut self, feed: Feed, [subject, object]: [Element; 2], guard: Node, condition: Literal) {
        let index = self.index.clone();
        let links = &index.links;
        let edge = |link| Fact::edge(links, link, subject, object);
        match feed {
            Feed::Member(atom) => self.conclude_if(guard, &[condition], &[Fact::Label(subject, atom)]),
            Feed::Edge(role) => self.conclude_if(guard, &[condition], &[edge(links.role(role))]),
            Feed::Value(property) => self.conclude_if(guard, &[condition], &[edge(links.data(property))]),
            Feed::NoEdge(role) => self.denials.push((edge(links.role(role)), guard, condition)),
            Feed::NoValue(property) => self.denials.push((edge(links.data(property)), guard, condition)),
            Feed::NoPath(path) => {
                let arrival = self.follow(path, subject, object);
                self.denials.push((arrival, guard, condition));
            }
            Feed::Different if subject == object => self.conclude_if(guard, &[condition], &[]),
            Feed::Different => {}
            Feed::Same => {
                let holds = self.store.auxiliary(subject);
                self.instances.push(&Constraint::clause([!condition, holds]).guarded(guard));
                let cause = Cause { reason: Reason::Equality, clause: None };
                self.conclude_or_merge(&[holds], &[], &[[subject, object]], cause);
            }
        }
    }
}
