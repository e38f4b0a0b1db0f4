//! Tells the engine of assertions, which hold for good, and of claims, which hold while their switch is on.

use std::sync::Arc;

use super::Engine;
use super::graph::{Fact, GroupId, Kind, Mark, NodeId};
use crate::normal::{Atom, Feed};
use crate::question::{AssumptionId, Tuple};
use crate::sat::{Literal, Variable};
use crate::tableau::assertions::{Assertion, PartId};
use crate::tableau::index::Label;
use owlingo_ontology::axiom::Role;
use owlingo_ontology::vocabulary::IndividualId;

/// What a switch says of its tuple.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Claim {
    Feed(Feed),
    NotMember(Atom),
}

impl Engine {
    /// Adds the assertions of a part, unless that has been done.
    pub fn load(&mut self, part: PartId) {
        if part.index() >= self.index.assertions.parts() || self.loaded_parts.contains(part.index()) {
            return;
        }
        self.loaded_parts.grow(self.index.assertions.parts());
        self.loaded_parts.insert(part.index());
        let index = Arc::clone(&self.index);
        for &(subject, assertion) in index.assertions.of(part) {
            let node = self.individual(subject);
            let fact = match assertion {
                Assertion::Exists => continue,
                Assertion::Member(atom) => self.label(node, atom.into()),
                Assertion::Edge(property, object) | Assertion::NoEdge(property, object) => {
                    let object = self.individual(object);
                    let edge = self.edge(Role::from(property).into(), node, object);
                    if matches!(assertion, Assertion::Edge(..)) { edge } else { !edge }
                }
                Assertion::Value(property, position) => {
                    let value = self.constant(&index.theory.facts.values[property.index()][position as usize].1);
                    self.edge(index.data_link(property), node, value)
                }
                Assertion::Same(other) => {
                    let other = self.individual(other);
                    self.same(node, other)
                }
                Assertion::Different(list, member) => {
                    self.literal(Fact::Tag(node, GroupId::new(list as usize), member))
                }
            };
            self.add([fact]);
        }
    }

    /// The node of an individual, with everything that is asserted around it.
    pub(super) fn individual(&mut self, individual: IndividualId) -> NodeId {
        if let Some(node) = self.existing(individual) {
            return node;
        }
        let kind = if self.index.theory.is_named(individual) { Kind::Named(individual) } else { Kind::Anonymous };
        let node = self.add_node(kind);
        let nodes = &mut self.graph.node_by_individual;
        nodes.resize(nodes.len().max(individual.index() + 1), NodeId::WORLD);
        nodes[individual.index()] = node;
        self.load(self.index.assertions.part(individual));
        node
    }

    pub(super) fn existing(&self, individual: IndividualId) -> Option<NodeId> {
        self.graph.node_by_individual.get(individual.index()).copied().filter(|&node| node != NodeId::WORLD)
    }

    /// The two nodes of a tuple, which are one if it is not a pair.
    pub(super) fn nodes(&mut self, tuple: &Tuple) -> [NodeId; 2] {
        match tuple {
            Tuple::Empty => [NodeId::PROBE; 2],
            Tuple::One(individual) => [self.individual(*individual); 2],
            Tuple::Pair(subject, object) => [self.individual(*subject), self.individual(*object)],
            Tuple::Valued(subject, value) => [self.individual(*subject), self.constant(value)],
        }
    }

    /// A new variable that makes the tuple's terms exist, and the claim hold of them.
    pub fn switch(&mut self, claim: Claim, tuple: &Tuple, assumption: Option<AssumptionId>) -> Variable {
        let [subject, object] = self.nodes(tuple);
        let switch = self.record(Fact::Switch(assumption));
        let off = !Literal::from(switch);
        for node in [subject, object] {
            let is_read = self.graph.value(node).is_some() && self.index.known_values.is_some();
            let exists = self.label(node, if is_read { self.index.known() } else { Label::TOP });
            self.add([off, exists]);
        }
        let fact = match claim {
            Claim::NotMember(atom) => !self.label(subject, atom.into()),
            Claim::Feed(feed) if !self.index.module.needs_feed(feed) => Literal::TRUE,
            Claim::Feed(Feed::Member(atom)) => self.label(subject, atom.into()),
            Claim::Feed(Feed::Edge(role)) => self.edge(role.into(), subject, object),
            Claim::Feed(Feed::NoEdge(role)) => !self.edge(role.into(), subject, object),
            Claim::Feed(Feed::NoPath(path)) => {
                self.start_path(path.start, subject);
                !self.edge(self.index.closures[&path], subject, object)
            }
            Claim::Feed(Feed::Value(property)) => self.edge(self.index.data_link(property), subject, object),
            Claim::Feed(Feed::NoValue(property)) => {
                let lacks = self.mark(Mark::Lacks(self.index.data_link(property), object));
                self.label(subject, lacks)
            }
            Claim::Feed(Feed::Same) => self.same(subject, object),
            Claim::Feed(Feed::Different) => {
                let group = self.graph.new_group();
                let first = self.literal(Fact::Tag(subject, group, 0));
                self.add([off, first]);
                self.literal(Fact::Tag(object, group, 1))
            }
        };
        self.add([off, fact]);
        switch
    }

    /// The assumption that a switch stands for; a hypothesis has none.
    pub fn assumption(&self, switch: Variable) -> Option<AssumptionId> {
        if let Fact::Switch(assumption) = self.graph.facts[switch.index()].fact { assumption } else { None }
    }
}
