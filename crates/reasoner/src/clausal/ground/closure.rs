//! `r ?= p`: a property that has no pairs in the universe but some listed ones. The others are never written down.

use rustc_hash::FxHashMap;

use super::{Element, Ground};
use crate::clausal::links::Link;
use owlingo_ontology::axiom::Role;
use owlingo_ontology::vocabulary::IndividualId;

/// A simple role relates no two named individuals of the world, except perhaps the listed pairs.
#[derive(Clone, Debug)]
pub struct Closure {
    role: Role,
    /// The sorted partners of each subject, and of each object.
    partners: [FxHashMap<IndividualId, Vec<IndividualId>>; 2],
}

impl Closure {
    pub fn new(role: Role, mut listed: Vec<(IndividualId, IndividualId)>) -> Self {
        listed.sort_unstable();
        listed.dedup();
        let mut partners: [FxHashMap<_, Vec<_>>; 2] = Default::default();
        for (subject, object) in listed {
            partners[0].entry(subject).or_default().push(object);
            partners[1].entry(object).or_default().push(subject);
        }
        Self { role, partners }
    }

    pub fn role(&self) -> Role {
        self.role
    }

    pub fn lists(&self, subject: IndividualId, object: IndividualId) -> bool {
        self.partners(0, subject).binary_search(&object).is_ok()
    }

    fn partners(&self, side: usize, individual: IndividualId) -> &[IndividualId] {
        self.partners[side].get(&individual).map_or(&[], Vec::as_slice)
    }
}

impl Ground {
    pub(super) fn is_closed_out(&self, link: Link, from: Element, to: Element) -> bool {
        let links = &self.index.links;
        self.closures.iter().any(|closure| {
            let denies = |from: Element, to: Element| {
                self.world_names(from).any(|subject| self.world_names(to).any(|object| !closure.lists(subject, object)))
            };
            let closed = links.role(closure.role);
            (links.implies(link, closed) && denies(from, to))
                || (links.implies(links.inverse(link), closed) && denies(to, from))
        })
    }

    /// The only individuals of the world that an element can have as neighbours, if the link is closed.
    pub(super) fn listed_neighbours(&self, element: Element, link: Link) -> Option<Vec<Element>> {
        let links = &self.index.links;
        let name = self.world_names(element).next()?;
        self.closures.iter().find_map(|closure| {
            let is_closed = |link: &Link| links.implies(*link, links.role(closure.role));
            let side = [link, links.inverse(link)].iter().position(is_closed)?;
            Some(closure.partners(side, name).iter().filter_map(|&partner| self.store.individual(partner)).collect())
        })
    }

    fn world_names(&self, element: Element) -> impl Iterator<Item = IndividualId> {
        let theory = &self.index.theory;
        let names = self.store[element].names.iter().copied();
        names.filter(|&name| name.index() < theory.world.individuals && theory.is_named(name))
    }
}
