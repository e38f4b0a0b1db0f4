//! Which elements differ in every model, whatever the inputs.

use indexmap::IndexSet;
use itertools::Itertools;
use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::SmallVec;

use super::{Element, Ground, Store};
use crate::clausal::index::{Index, LimitId, Trigger};
use crate::normal::{Atom, Theory};
use crate::sat::Literal;

/// More elements than this are not compared pair by pair.
const MOST_PAIRED: usize = 256;

#[derive(Default)]
pub(super) struct Identity {
    /// Whether all elements are simply taken to differ.
    is_supposed: bool,
    /// The lists of different individuals that each element is in, by number and in order.
    lists: FxHashMap<Element, SmallVec<[u32; 2]>>,
    /// The one neighbour that a limit allows an element.
    values: FxHashMap<Element, SmallVec<[(LimitId, Element); 2]>>,
    /// Sets of certain labels.
    kinds: IndexSet<Vec<Atom>, FxBuildHasher>,
    kind_by_element: FxHashMap<Element, usize>,
    are_disjoint: FxHashMap<[usize; 2], bool>,
}

impl Identity {
    pub fn new(is_supposed: bool) -> Self {
        Self { is_supposed, ..Self::default() }
    }

    /// Whether distinct elements differ by their names alone.
    pub fn tells_apart(&self, elements: &[Element], store: &Store, theory: &Theory) -> bool {
        let lists = |element: &Element| self.lists.get(element).map_or(&[][..], SmallVec::as_slice);
        let is_common = |list: &u32| elements.iter().all(|element| lists(element).binary_search(list).is_ok());
        let is_unique =
            |&own: &Element| store.value(own).is_some() || (theory.world.unique_names && store[own].is_named);
        self.is_supposed
            || elements.len() < 2
            || elements.iter().all(is_unique)
            || lists(&elements[0]).iter().any(is_common)
    }
}

impl Ground {
    /// Reads the assertions of difference and the values of functional properties, once the certain facts are known.
    pub(super) fn tell_apart(&mut self) {
        let index = self.index.clone();
        let theory = &index.theory;
        let mut is_consistent = true;
        for (members, list) in theory.facts.different.iter().zip(0..) {
            for &member in members {
                let element = self.element(member);
                let lists = self.identity.lists.entry(element).or_default();
                is_consistent &= lists.last() != Some(&list);
                lists.push(list);
            }
        }
        for element in self.store.elements() {
            let names = self.store[element].names.iter().filter(|&&name| theory.is_named(name));
            is_consistent &= !theory.world.unique_names || names.count() < 2;
            for (id, _) in self.limits_of(element).into_iter().filter(|&(_, sub)| sub == Literal::TRUE) {
                let limit = &index.limits[id.index()];
                if limit.count == 1 && limit.unless == Atom::BOTTOM {
                    let certain = self.counted(element, limit).into_iter().find(|counted| counted.is_certain());
                    let values = certain.map(|counted| (id, counted.element));
                    self.identity.values.entry(element).or_default().extend(values);
                }
            }
        }
        if !is_consistent {
            self.conclude(&[], &[]);
        }
    }

    pub(super) fn differ(&mut self, one: Element, other: Element) -> bool {
        if one == other {
            return false;
        }
        let values = |element| self.identity.values.get(&element).into_iter().flatten();
        let has_other_value = |&(limit, value): &(LimitId, Element)| {
            values(other).any(|&(own, theirs)| own == limit && value != theirs && self.are_told_apart(&[value, theirs]))
        };
        self.are_told_apart(&[one, other]) || values(one).any(has_other_value) || self.have_disjoint_labels(one, other)
    }

    /// The elements must be distinct.
    pub(super) fn all_differ(&mut self, elements: &[Element]) -> bool {
        self.are_told_apart(elements)
            || self.have_different_values(elements)
            || (elements.len() <= MOST_PAIRED
                && elements.iter().array_combinations().all(|[&one, &other]| self.differ(one, other)))
    }

    /// Groups of distinct elements, by position, in each of which all differ. A group is not grown past a bound.
    pub(super) fn cliques(&mut self, elements: &[Element]) -> Vec<Vec<usize>> {
        let mut cliques: Vec<Vec<usize>> = Vec::new();
        for (position, &element) in elements.iter().enumerate().take(MOST_PAIRED) {
            let mut fits = |clique: &Vec<usize>| clique.iter().all(|&member| self.differ(elements[member], element));
            match cliques.iter().position(&mut fits) {
                Some(clique) => cliques[clique].push(position),
                None => cliques.push(vec![position]),
            }
        }
        cliques
    }

    fn are_told_apart(&self, elements: &[Element]) -> bool {
        self.identity.tells_apart(elements, &self.store, &self.index.theory)
    }

    fn have_different_values(&self, elements: &[Element]) -> bool {
        let values = |element: &Element| self.identity.values.get(element).into_iter().flatten();
        values(&elements[0]).any(|&(limit, _)| {
            let value = |element| values(element).find(|(own, _)| *own == limit).map(|&(_, value)| value);
            let all: Option<Vec<_>> = elements.iter().map(value).collect();
            all.is_some_and(|all| all.iter().all_unique() && self.are_told_apart(&all))
        })
    }

    fn have_disjoint_labels(&mut self, one: Element, other: Element) -> bool {
        let Self { identity, store, index, .. } = self;
        let kinds = [one, other].map(|element| {
            let kind = || identity.kinds.insert_full(store.certain_labels(element).into_iter().collect()).0;
            *identity.kind_by_element.entry(element).or_insert_with(kind)
        });
        let labels = kinds.iter().flat_map(|&kind| &identity.kinds[kind]).copied();
        *identity.are_disjoint.entry(kinds).or_insert_with(|| clash(index, labels.collect()))
    }
}

/// Whether the implications without a disjunction rule out an element with all these atoms.
fn clash(index: &Index, mut atoms: IndexSet<Atom, FxBuildHasher>) -> bool {
    let mut next = 0;
    while let Some(&atom) = atoms.get_index(next) {
        next += 1;
        for trigger in &index.atom(atom).triggers {
            let &Trigger::Implication(id) = trigger else { continue };
            let implication = &index.implications[id as usize];
            if implication.body.iter().all(|atom| atoms.contains(atom)) {
                match implication.head[..] {
                    [] => return true,
                    [head] => _ = atoms.insert(head),
                    _ => {}
                }
            }
        }
    }
    false
}
