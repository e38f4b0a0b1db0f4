//! Data ranges as they are written. Testing one value needs none of the machinery of sets.

use std::fmt;
use std::sync::Arc;

use itertools::Itertools;

use super::{Datatype, Facet, Value};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum DataRange {
    /// A datatype, restricted by no facet or by some.
    Datatype(Datatype, Box<[Facet]>),
    Not(Box<DataRange>),
    And(Box<[DataRange]>),
    Or(Box<[DataRange]>),
    OneOf(Box<[Value]>),
    /// The datatype with this IRI, which is not in the map; or all such datatypes.
    Opaque(Option<Arc<str>>),
}

impl DataRange {
    /// `rdfs:Literal`.
    pub fn literal() -> Self {
        Self::Datatype(Datatype::Literal, Box::default())
    }

    pub fn contains(&self, value: &Value) -> bool {
        match self {
            Self::Datatype(datatype, facets) => {
                datatype.contains(value) && facets.iter().all(|facet| facet.admits(value))
            }
            Self::Not(range) => !range.contains(value),
            Self::And(ranges) => ranges.iter().all(|range| range.contains(value)),
            Self::Or(ranges) => ranges.iter().any(|range| range.contains(value)),
            Self::OneOf(values) => values.contains(value),
            Self::Opaque(None) => value.is_opaque(),
            Self::Opaque(datatype) => value.opaque_datatype() == datatype.as_deref(),
        }
    }

    fn write_operand(&self, out: &mut fmt::Formatter<'_>, negated: bool) -> fmt::Result {
        match self {
            Self::And(_) | Self::Or(_) => write!(out, "({self})"),
            Self::Not(_) if negated => write!(out, "({self})"),
            Self::Datatype(..) | Self::Not(_) | Self::OneOf(_) | Self::Opaque(_) => write!(out, "{self}"),
        }
    }
}

/// Manchester syntax.
impl fmt::Display for DataRange {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Datatype(datatype, facets) if facets.is_empty() => write!(out, "{datatype}"),
            Self::Datatype(datatype, facets) => write!(out, "{datatype}[{}]", facets.iter().format(", ")),
            Self::Not(range) => {
                out.write_str("not ")?;
                range.write_operand(out, true)
            }
            Self::And(ranges) if ranges.is_empty() => write!(out, "{}", Datatype::Literal),
            Self::Or(ranges) if ranges.is_empty() => write!(out, "not {}", Datatype::Literal),
            Self::And(ranges) | Self::Or(ranges) => {
                let connective = if matches!(self, Self::And(_)) { " and " } else { " or " };
                for (index, range) in ranges.iter().enumerate() {
                    out.write_str(if index == 0 { "" } else { connective })?;
                    range.write_operand(out, false)?;
                }
                Ok(())
            }
            Self::Opaque(datatype) => out.write_str(&super::opaque::tag(datatype.as_deref().unwrap_or_default())),
            Self::OneOf(values) => write!(out, "{{{}}}", values.iter().format(", ")),
        }
    }
}
