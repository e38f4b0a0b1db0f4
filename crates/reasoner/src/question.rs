//! What a reasoner is told and asked, and what it answers.

use owlingo_base::id;
use owlingo_ontology::annotations::AnnotationId;
use owlingo_ontology::aside::Property;
use owlingo_ontology::axiom::{Concept, Role};
use owlingo_ontology::datatype::Value;
use owlingo_ontology::vocabulary::{DataPropertyId, IndividualId};

/// What is taken to hold of individuals beyond the axioms.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct World {
    /// Named individuals are pairwise different; anonymous ones may be any of them.
    pub unique_names: bool,
    /// Every element is one of the vocabulary's named individuals.
    pub closed_domain: bool,
    /// How many individuals exist from the start: the vocabulary's, then the program's.
    /// Each later id is a named individual that exists only where an assumption or a goal has it.
    pub individuals: usize,
}

/// Something that can be told or asked of a tuple. Negated concepts are concepts.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Predicate {
    Concept(Concept),
    Role(Role),
    NotRole(Role),
    Data(DataPropertyId),
    NotData(DataPropertyId),
    Same,
    Different,
    /// Only asked, of the empty tuple.
    Inclusion(Concept, Concept),
    /// Only asked, of the empty tuple: entailed where adding the inclusion is inconsistent.
    NotInclusion(Concept, Concept),
    /// Only asked, of the empty tuple. Both are object properties, or both data properties.
    PropertyInclusion(Property, Property),
    /// Only asked, of the empty tuple.
    Inconsistent,
    /// Never part of [`Questions`]: whoever asks it puts the predicates that it stands for in its place.
    Schema(Schema),
}

/// A predicate that has classes or properties among its terms.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Schema {
    Type,
    NotType,
    DirectType,
    Subclass,
    DirectSubclass,
    Subproperty,
    DirectSubproperty,
    Annotation(AnnotationId),
}

impl Schema {
    pub fn is_direct(self) -> bool {
        matches!(self, Self::DirectType | Self::DirectSubclass | Self::DirectSubproperty)
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Tuple {
    Empty,
    One(IndividualId),
    Pair(IndividualId, IndividualId),
    Valued(IndividualId, Value),
}

impl Tuple {
    pub fn individuals(&self) -> impl Iterator<Item = IndividualId> + use<> {
        let (first, second) = match *self {
            Self::Empty => (None, None),
            Self::One(subject) | Self::Valued(subject, _) => (Some(subject), None),
            Self::Pair(subject, object) => (Some(subject), Some(object)),
        };
        first.into_iter().chain(second)
    }
}

/// One input list and everything that is asked under it.
#[derive(Clone, Debug, Default)]
pub struct Questions {
    pub inputs: Vec<Predicate>,
    pub queries: Vec<Predicate>,
}

id! {
    /// An index into [`Questions::inputs`].
    pub InputId
}

id! {
    /// An index into [`Questions::queries`].
    pub QueryId
}

id! {
    /// An input applied to a tuple, numbered in order of registration.
    pub AssumptionId
}

id! {
    /// A part of the individuals that no inference links with the rest, whichever assumptions hold.
    pub IslandId
}

/// A statement whose entailment is monotonic in the assumptions.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Goal {
    /// The island is inconsistent.
    Clash(IslandId),
    /// The islands that the query and its tuple touch entail it (as they do when inconsistent).
    Holds(QueryId, Tuple),
}

/// The tuples wanted from a retrieval: `None` stands for every named individual that exists.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Pattern {
    pub subject: Option<IndividualId>,
    /// For a data property, always `None`: all values are retrieved.
    pub object: Option<IndividualId>,
}
