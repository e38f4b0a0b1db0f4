//! What the terms of a dl-atom stand for.

use smallvec::smallvec;

use crate::analysis::binding::Sort;
use crate::analysis::entities::Spellings;
use crate::analysis::individuals::Individuals;
use crate::values;
use owlingo_base::error::Result;
use owlingo_clingo::Symbol;
use owlingo_ontology::datatype::Value;
use owlingo_ontology::vocabulary::IndividualId;
use owlingo_reasoner::question::Tuple;

/// Tells the atoms of one predicate apart, more cheaply than the atom, which clingo interns. Up to two arguments stand
/// for themselves. Of more, all but the first are one tuple.
pub(crate) type Key = [Symbol; 2];

pub(crate) fn key(terms: &[Symbol]) -> Key {
    match *terms {
        [] => [Symbol::number(0); 2],
        [first] => [first, Symbol::number(0)],
        [first, second] => [first, second],
        [first, ref rest @ ..] => [first, Symbol::function("", rest).expect("the empty name has no NUL")],
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Element {
    Individual(IndividualId),
    Value(Value),
    /// What stands for a class, a property or the subject of an annotation.
    Term(Symbol),
    /// A term that is no value where one is needed, or that a closed domain lacks.
    Nothing,
}

impl Element {
    /// The error says why a name is ambiguous, or a value malformed.
    pub fn new(sort: Sort, term: Symbol, individuals: &mut Individuals<'_>) -> Result<Self, String> {
        let element = match sort {
            Sort::Individual => individuals.resolve(term)?.map(Self::Individual),
            Sort::Value => values::from_symbol(term)?.map(Self::Value),
            Sort::Class | Sort::Property | Sort::Annotated => Some(Self::Term(term)),
        };
        Ok(element.unwrap_or(Self::Nothing))
    }

    /// The terms as which it comes back.
    pub fn spellings(&self, individuals: &mut Individuals<'_>) -> Result<Spellings> {
        match self {
            Self::Individual(individual) => individuals.spellings(*individual),
            Self::Value(value) => Ok(smallvec![values::to_symbol(value)?]),
            Self::Term(term) => Ok(smallvec![*term]),
            Self::Nothing => Ok(Spellings::new()),
        }
    }

    pub fn sort(&self) -> Option<Sort> {
        match self {
            Self::Individual(_) => Some(Sort::Individual),
            Self::Value(_) => Some(Sort::Value),
            Self::Term(_) | Self::Nothing => None,
        }
    }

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
