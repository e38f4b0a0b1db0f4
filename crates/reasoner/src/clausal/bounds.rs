//! What some choice of consistent inputs may entail, read off the possible facts.

use itertools::Itertools;

use super::Clausal;
use super::ground::{Element, Fact};
use super::links::Link;
use crate::normal::Test;
use crate::question::{Pattern, Tuple};
use crate::sat::{Literal, Variable};
use owlingo_base::error::Result;
use owlingo_ontology::vocabulary::IndividualId;

impl Clausal {
    /// False only if all inputs together are consistent.
    pub fn may_clash(&mut self) -> Result<bool> {
        self.ground.saturate()?;
        Ok(self.ground.may_clash())
    }

    /// Whether a fact that is not possible might yet be entailed.
    pub fn has_gaps(&mut self) -> Result<bool> {
        self.ground.saturate()?;
        Ok(self.ground.has_gaps())
    }

    /// The tuples of named individuals that are entailed at most, gaps aside. `None` if the test reads no fact.
    pub fn possible(&mut self, test: Test, pattern: &Pattern) -> Result<Option<Vec<Tuple>>> {
        self.ground.saturate()?;
        let index = self.index.clone();
        let elements = |ground: &super::Ground, given: Option<IndividualId>| match given {
            Some(individual) => ground.store.individual(individual).into_iter().collect_vec(),
            None => ground.store.elements().filter(|&element| ground.store[element].is_named).collect(),
        };
        let link = match test {
            Test::Member(atom) => {
                let is_member =
                    |element: &Element| self.ground.store.find(Fact::Label(*element, atom)) != Literal::FALSE;
                let members = elements(&self.ground, pattern.subject).into_iter().filter(is_member);
                return Ok(Some(
                    members.flat_map(|member| self.names(member, pattern.subject)).map(Tuple::One).collect(),
                ));
            }
            Test::Edge(role) => index.links.role(role),
            Test::Value(property) => index.links.data(property),
            Test::Path(path) => {
                for source in elements(&self.ground, pattern.subject) {
                    self.ground.follow(path, source, source);
                }
                self.ground.saturate()?;
                index.links.path(path)
            }
            Test::Same | Test::Subsumption { .. } | Test::Refute(_) => return Ok(None),
        };
        let subjects = match pattern {
            Pattern { subject: None, object: Some(_) } => {
                let objects = elements(&self.ground, pattern.object).into_iter();
                let edges = objects.flat_map(|object| self.ground.store.neighbours(object, index.links.inverse(link)));
                edges.map(|&(subject, _)| subject).collect()
            }
            _ => elements(&self.ground, pattern.subject),
        };
        Ok(Some(subjects.into_iter().flat_map(|subject| self.pairs(subject, link, pattern)).collect()))
    }

    /// The individuals of the facts that have become possible since the position, which is moved on.
    pub fn revised(&mut self, since: &mut usize) -> Result<Vec<IndividualId>> {
        self.ground.saturate()?;
        let store = &self.ground.store;
        let mut elements = Vec::new();
        for index in std::mem::replace(since, store.fact_count()).max(1)..store.fact_count() {
            match store.fact(Variable::new(index)) {
                Fact::Label(element, _) => elements.push(element),
                Fact::Edge(_, from, to) => elements.extend([from, to]),
                Fact::Trace { .. } | Fact::Auxiliary(_) => {}
            }
        }
        Ok(elements.into_iter().unique().flat_map(|element| self.names(element, None)).collect())
    }

    fn names(&self, element: Element, wanted: Option<IndividualId>) -> impl Iterator<Item = IndividualId> + Clone {
        let names = self.ground.store[element].names.iter().copied();
        names.filter(move |&name| self.index.theory.is_named(name) && wanted.is_none_or(|wanted| wanted == name))
    }

    fn pairs(&self, subject: Element, link: Link, pattern: &Pattern) -> Vec<Tuple> {
        let store = &self.ground.store;
        let mut tuples = Vec::new();
        for (name, &(neighbour, _)) in
            self.names(subject, pattern.subject).cartesian_product(store.neighbours(subject, link))
        {
            tuples.extend(store.value(neighbour).map(|value| Tuple::Valued(name, value.clone())));
            tuples.extend(self.names(neighbour, pattern.object).map(|object| Tuple::Pair(name, object)));
        }
        tuples
    }
}
