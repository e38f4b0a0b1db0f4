//! Reads answers off a complete model. What it lacks is not entailed; what it has without a decision is.

use super::Engine;
use super::graph::{Fact, Kind, NodeId, edge_fact};
use crate::normal::{Atom, Test};
use crate::question::Tuple;
use crate::sat::Literal;
use crate::tableau::index::{Label, Link};
use owlingo_base::error::Result;
use owlingo_ontology::datatype::Value;
use owlingo_ontology::vocabulary::{DataPropertyId, IndividualId};

pub enum Reading {
    /// The model is a countermodel.
    Absent,
    /// The model has this fact, which is the answer.
    Present(Literal),
    Unclear,
}

impl Engine {
    /// Makes the next model one from which the test can be read for this subject.
    pub fn prepare(&mut self, test: Option<Test>, subject: IndividualId) {
        let node = self.individual(subject);
        if let Some(Test::Path(path)) = test {
            self.start_path(path.start, node);
        }
    }

    pub fn read(&self, test: Test, tuple: &Tuple) -> Reading {
        let exists = |individual: &IndividualId| {
            let is_there = |node: &NodeId| self.holds(Fact::Label(*node, Label::TOP)).is_some();
            self.existing(*individual).filter(is_there)
        };
        let nodes = match tuple {
            Tuple::Empty => None,
            Tuple::One(subject) | Tuple::Valued(subject, _) => exists(subject).map(|node| (node, node)),
            Tuple::Pair(subject, object) => exists(subject).zip(exists(object)),
        };
        let Some((subject, object)) = nodes else { return Reading::Unclear };
        let fact = match (test, tuple) {
            (Test::Member(atom), _) => self.holds(Fact::Label(subject, atom.into())),
            (Test::Edge(role), _) => self.holds(edge_fact(role.into(), subject, object)),
            (Test::Path(path), _) => self.holds(Fact::Edge(self.index.closures[&path], subject, object)),
            (Test::Value(property), Tuple::Valued(_, value)) => {
                let link = self.index.data_link(property);
                let edge = self.graph.constants.get(value).and_then(|&to| self.holds(Fact::Edge(link, subject, to)));
                if edge.is_none() && self.index.has_unknown_values {
                    return Reading::Unclear;
                }
                edge
            }
            (Test::Same, _) if self.representative(subject) != self.representative(object) => None,
            (Test::Same | Test::Value(_) | Test::Subsumption { .. } | Test::Refute(_), _) => return Reading::Unclear,
        };
        fact.map_or(Reading::Absent, Reading::Present)
    }

    /// The atoms of the element that the empty tuple stands for: those that it has without a decision, and the others.
    pub fn atoms_of_probe(&self) -> [Vec<Atom>; 2] {
        let mut atoms = [Vec::new(), Vec::new()];
        for &(label, literal) in &self.graph[NodeId::PROBE].labels {
            if label.index() < self.index.theory.atoms() && self.solver.is_true(literal) {
                atoms[usize::from(!self.solver.is_certain(literal))].push(Atom::new(label.index()));
            }
        }
        atoms
    }

    /// The named individuals that the model relates an individual to by a role or by equality.
    pub fn related(&mut self, test: Test, individual: IndividualId, is_subject: bool) -> Vec<IndividualId> {
        let node = self.individual(individual);
        let link = match test {
            Test::Edge(role) => Link::from(role),
            Test::Path(path) => self.index.closures[&path],
            Test::Same => return self.equals(node),
            Test::Member(_) | Test::Value(_) | Test::Subsumption { .. } | Test::Refute(_) => {
                unreachable!("not a test of two individuals")
            }
        };
        let edges = self.graph[node].neighbours(if is_subject { link } else { link.inverse() });
        self.names(edges.iter().filter(|(_, edge)| self.solver.is_true(*edge)).map(|&(node, _)| node))
    }

    /// Includes every value of the property that the individual has in all models, even if `barred` values
    /// are ruled out.
    pub fn possible_values(
        &mut self,
        property: DataPropertyId,
        individual: IndividualId,
        barred: usize,
    ) -> Result<Vec<Value>> {
        let node = self.individual(individual);
        let node = self.representative(node);
        let mut values = self.forced_candidates(node, barred)?;
        let known = self.counted(node, self.index.data_link(property), Label::TOP);
        values.extend(known.filter_map(|counted| self.graph.value(counted.node)).cloned());
        values.sort_unstable();
        values.dedup();
        Ok(values)
    }

    fn holds(&self, fact: Fact) -> Option<Literal> {
        self.graph.find(fact).filter(|&literal| self.solver.is_true(literal))
    }

    fn equals(&self, node: NodeId) -> Vec<IndividualId> {
        let mut class = indexmap::IndexSet::<NodeId, rustc_hash::FxBuildHasher>::from_iter([node]);
        let mut done = 0;
        while let Some(&member) = class.get_index(done) {
            let copies = self.graph[member].copies.iter().filter(|(_, same)| self.solver.is_true(*same));
            class.extend(copies.map(|&(copy, _)| copy));
            done += 1;
        }
        self.names(class.into_iter())
    }

    fn names(&self, nodes: impl Iterator<Item = NodeId>) -> Vec<IndividualId> {
        nodes.filter_map(|node| if let Kind::Named(name) = self.graph[node].kind { Some(name) } else { None }).collect()
    }
}
