//! The logical content of OWL 2, over interned names.

use super::datatype::{BuiltIn, DataRange, Value};
use super::vocabulary::{ClassId, DataPropertyId, FileId, IndividualId, ObjectPropertyId};
use owlingo_base::id;

/// An object property or its inverse.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Role {
    pub property: ObjectPropertyId,
    pub inverted: bool,
}

impl Role {
    pub fn inverse(self) -> Self {
        Self { property: self.property, inverted: !self.inverted }
    }
}

impl From<ObjectPropertyId> for Role {
    fn from(property: ObjectPropertyId) -> Self {
        Self { property, inverted: false }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Cardinality {
    Min(u32),
    Max(u32),
    Exactly(u32),
}

/// A class expression. `Thing` and `Nothing` are the classes [`ClassId::THING`] and [`ClassId::NOTHING`].
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Concept {
    Class(ClassId),
    Not(Box<Concept>),
    And(Box<[Concept]>),
    Or(Box<[Concept]>),
    OneOf(Box<[IndividualId]>),
    Some(Role, Box<Concept>),
    Only(Role, Box<Concept>),
    HasValue(Role, IndividualId),
    HasSelf(Role),
    Count(Cardinality, Role, Box<Concept>),
    DataSome(DataPropertyId, Box<DataRange>),
    DataOnly(DataPropertyId, Box<DataRange>),
    DataHasValue(DataPropertyId, Value),
    DataCount(Cardinality, DataPropertyId, Box<DataRange>),
}

impl Concept {
    pub const THING: Self = Self::Class(ClassId::THING);
    pub const NOTHING: Self = Self::Class(ClassId::NOTHING);

    /// The intersection, without a wrapper where there are fewer than two parts.
    pub fn all(mut parts: Vec<Self>) -> Self {
        if parts.len() > 1 { Self::And(parts.into()) } else { parts.pop().unwrap_or(Self::THING) }
    }

    /// The union, without a wrapper where there are fewer than two parts.
    pub fn any(mut parts: Vec<Self>) -> Self {
        if parts.len() > 1 { Self::Or(parts.into()) } else { parts.pop().unwrap_or(Self::NOTHING) }
    }

    pub fn complement(self) -> Self {
        match self {
            Self::Not(inner) => *inner,
            other => Self::Not(Box::new(other)),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Characteristic {
    Functional,
    InverseFunctional,
    Reflexive,
    Irreflexive,
    Symmetric,
    Asymmetric,
    Transitive,
}

/// What an axiom says. Datatype definitions are expanded where they are used.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Statement {
    SubClassOf(Box<[Concept; 2]>),
    EquivalentClasses(Box<[Concept]>),
    DisjointClasses(Box<[Concept]>),
    DisjointUnion(ClassId, Box<[Concept]>),
    /// A chain of one or more roles, and the role that it implies.
    SubRoleOf(Box<[Role]>, Role),
    EquivalentRoles(Box<[Role]>),
    DisjointRoles(Box<[Role]>),
    InverseRoles(Role, Role),
    Domain(Role, Concept),
    Range(Role, Concept),
    Characteristic(Characteristic, Role),
    SubDataPropertyOf(DataPropertyId, DataPropertyId),
    EquivalentDataProperties(Box<[DataPropertyId]>),
    DisjointDataProperties(Box<[DataPropertyId]>),
    DataDomain(DataPropertyId, Concept),
    DataRange(DataPropertyId, Box<DataRange>),
    FunctionalDataProperty(DataPropertyId),
    HasKey(Box<Key>),
    SameIndividuals(Box<[IndividualId]>),
    DifferentIndividuals(Box<[IndividualId]>),
    Member(Concept, IndividualId),
    Related(Role, IndividualId, IndividualId),
    NotRelated(Role, IndividualId, IndividualId),
    Valued(DataPropertyId, IndividualId, Value),
    NotValued(DataPropertyId, IndividualId, Value),
    Rule(Box<Rule>),
}

impl Statement {
    /// Whether it speaks of particular individuals, and is no part of the terminology.
    pub fn is_assertion(&self) -> bool {
        matches!(
            self,
            Self::Member(..)
                | Self::Related(..)
                | Self::NotRelated(..)
                | Self::Valued(..)
                | Self::NotValued(..)
                | Self::SameIndividuals(_)
                | Self::DifferentIndividuals(_)
        )
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Key {
    pub class: Concept,
    pub roles: Vec<Role>,
    pub data_properties: Vec<DataPropertyId>,
}

id! {
    /// An index into [`Rule::variables`].
    pub VariableId
}

/// A SWRL rule, read as DL-safe: its variables range over named individuals and known values.
/// The head is a conjunction; an empty head is false.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Rule {
    pub variables: Vec<String>,
    pub body: Vec<RuleAtom>,
    pub head: Vec<RuleAtom>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Argument<Constant> {
    Variable(VariableId),
    Constant(Constant),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum RuleAtom {
    Member(Concept, Argument<IndividualId>),
    Related(Role, Argument<IndividualId>, Argument<IndividualId>),
    Valued(DataPropertyId, Argument<IndividualId>, Argument<Value>),
    Same(Argument<IndividualId>, Argument<IndividualId>),
    Different(Argument<IndividualId>, Argument<IndividualId>),
    InRange(DataRange, Argument<Value>),
    Compare(Comparison, Argument<Value>, Argument<Value>),
    BuiltIn(BuiltIn, Vec<Argument<Value>>),
}

/// The comparison built-ins of SWRL.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Comparison {
    Equal,
    NotEqual,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
}

impl Comparison {
    pub fn holds(self, left: &Value, right: &Value) -> bool {
        let order = left.compare(right);
        match self {
            Self::Equal => order.is_some_and(|order| order.is_eq()),
            Self::NotEqual => order.is_none_or(|order| order.is_ne()),
            Self::Less => order.is_some_and(|order| order.is_lt()),
            Self::LessOrEqual => order.is_some_and(|order| order.is_le()),
            Self::Greater => order.is_some_and(|order| order.is_gt()),
            Self::GreaterOrEqual => order.is_some_and(|order| order.is_ge()),
        }
    }
}

/// Where an axiom was read; line 0 where the format does not tell.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Source {
    pub file: FileId,
    pub line: u32,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Axiom {
    pub statement: Statement,
    pub source: Source,
}
