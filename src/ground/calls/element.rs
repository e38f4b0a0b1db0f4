//! What the terms of a dl-atom stand for.

use owlingo_clingo::Symbol;
use owlingo_ontology::datatype::Value;
use owlingo_ontology::vocabulary::IndividualId;
use owlingo_reasoner::question::Tuple;

/// Up to two arguments, which tell the atoms of one predicate apart. Cheaper than the atom, which clingo interns.
pub(crate) type Key = [Symbol; 2];

pub(crate) fn key(terms: &[Symbol]) -> Key {
    [0, 1].map(|position| terms.get(position).copied().unwrap_or_else(|| Symbol::number(0)))
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Element {
    Individual(IndividualId),
    Value(Value),
    /// A term that is no value where one is needed, or that a closed domain lacks.
    Nothing,
}

impl Element {
    pub fn individual(&self) -> Option<IndividualId> {
        if let Self::Individual(individual) = self { Some(*individual) } else { None }
    }
}

/// `None` if an element is [`Element::Nothing`]: only an inconsistent ontology entails anything of those.
pub(crate) fn tuple(elements: &[Element]) -> Option<Tuple> {
    match elements {
        [] => Some(Tuple::Empty),
        [Element::Individual(one)] => Some(Tuple::One(*one)),
        [Element::Individual(one), Element::Individual(other)] => Some(Tuple::Pair(*one, *other)),
        [Element::Individual(one), Element::Value(value)] => Some(Tuple::Valued(*one, value.clone())),
        _ => None,
    }
}

pub(super) fn elements(tuple: Tuple) -> impl Iterator<Item = Element> {
    let (first, second) = match tuple {
        Tuple::Empty => (None, None),
        Tuple::One(one) => (Some(one), None),
        Tuple::Pair(one, other) => (Some(one), Some(Element::Individual(other))),
        Tuple::Valued(one, value) => (Some(one), Some(Element::Value(value))),
    };
    first.map(Element::Individual).into_iter().chain(second)
}
