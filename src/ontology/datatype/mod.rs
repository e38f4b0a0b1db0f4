//! The OWL 2 datatype map: values, data ranges, and which values a range has.

use std::sync::Arc;

/// A data value. Equal exactly where OWL 2 holds two values identical; cheap to clone.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Value(Arc<str>);

/// A datatype of the OWL 2 datatype map, or `rdfs:Literal`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Datatype {
    Literal,
}

/// A constraining facet with its value, checked against the datatype that it restricts.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Facet;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum DataRange {
    /// A datatype, restricted by no facet or by some.
    Datatype(Datatype, Box<[Facet]>),
    Not(Box<DataRange>),
    And(Box<[DataRange]>),
    Or(Box<[DataRange]>),
    OneOf(Box<[Value]>),
}
