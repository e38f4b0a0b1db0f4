//! The rules that axioms become, over the ontology's own ids: the paper's eDatalog with negation.

use owlingo_base::id;
use owlingo_ontology::axiom::{Role, VariableId};
use owlingo_ontology::datatype::{DataRange, Value};
use owlingo_ontology::vocabulary::{ClassId, DataPropertyId, Entity, IndividualId};

id! {
    /// A predicate that stands for a part of an axiom.
    pub(super) PartId
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Term {
    Variable(VariableId),
    Individual(IndividualId),
    Value(Value),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Predicate {
    Entity(Entity),
    Same,
    Part(PartId),
    /// The values that `only` or a range axiom puts in a datatype.
    Typed(DataRange),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Atom {
    pub predicate: Predicate,
    pub terms: Vec<Term>,
}

impl Atom {
    pub fn member(class: ClassId, term: &Term) -> Self {
        Self { predicate: Predicate::Entity(Entity::Class(class)), terms: vec![term.clone()] }
    }

    pub fn related(role: Role, from: &Term, to: &Term) -> Self {
        let terms = if role.inverted { vec![to.clone(), from.clone()] } else { vec![from.clone(), to.clone()] };
        Self { predicate: Predicate::Entity(Entity::ObjectProperty(role.property)), terms }
    }

    pub fn valued(property: DataPropertyId, subject: &Term, value: &Term) -> Self {
        Self {
            predicate: Predicate::Entity(Entity::DataProperty(property)),
            terms: vec![subject.clone(), value.clone()],
        }
    }

    pub fn same(one: &Term, other: &Term) -> Self {
        Self { predicate: Predicate::Same, terms: vec![one.clone(), other.clone()] }
    }

    pub fn part(part: PartId, terms: &[&Term]) -> Self {
        Self { predicate: Predicate::Part(part), terms: terms.iter().copied().cloned().collect() }
    }
}

#[derive(Clone, Debug)]
pub(super) enum Literal {
    Holds(Atom),
    /// Default negation.
    Fails(Atom),
    /// The term is this individual, under one of its names.
    Is(Term, IndividualId),
    /// In clingo's order of terms, which spares a rule its mirror image.
    Before(Term, Term),
}

#[derive(Clone, Debug)]
pub(super) enum Clause {
    Rule {
        head: Atom,
        body: Vec<Literal>,
    },
    /// `part(X)` holds if `members(X,Y)` does for `count` individuals, of which no two are known to be equal.
    AtLeast {
        part: PartId,
        members: PartId,
        count: u32,
    },
    /// `part(V)` holds for the values of the property that lie in the range.
    InRange {
        part: PartId,
        property: DataPropertyId,
        range: DataRange,
    },
}
