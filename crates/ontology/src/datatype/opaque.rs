//! Datatypes of which only the name is known.
//!
//! The sets of this module read each as infinite and apart from all others, with one value for each lexical form.
//! That is a guess. [`DataRange::surely`] and [`DataRange::possibly`] say what holds whatever the datatypes are,
//! so that the reasoner can refuse where the guess would decide something.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::DataRange;
use super::map::{Datatype, NAMESPACES};
use super::value::{Value, View};

impl Value {
    pub fn opaque(lexical: &str, datatype: &str) -> Self {
        View::Opaque { lexical, datatype }.into()
    }

    /// The IRI of its datatype, if it is opaque.
    pub fn opaque_datatype(&self) -> Option<&str> {
        if let View::Opaque { datatype, .. } = self.view() { Some(datatype) } else { None }
    }

    pub fn is_opaque(&self) -> bool {
        self.opaque_datatype().is_some()
    }

    /// As [`Self::parse`], but a datatype outside the map is opaque.
    pub fn parse_any(lexical: &str, datatype: &str) -> Result<Self, String> {
        match Datatype::from_iri(datatype) {
            Some(_) => Self::parse(lexical, datatype),
            None => Ok(Self::opaque(lexical, datatype)),
        }
    }
}

/// The opaque datatypes that a term may name without angle brackets. Any other short name is likelier a slip.
pub(super) const SHORT_TAGS: [&str; 2] = ["rdf:HTML", "rdf:JSON"];

/// How a term names an opaque datatype.
pub(super) fn tag(datatype: &str) -> String {
    let short = SHORT_TAGS.into_iter().find(|name| super::map::abbreviates(name, datatype));
    short.map_or_else(|| format!("<{datatype}>"), str::to_owned)
}

impl Datatype {
    fn iri(self) -> String {
        let name = self.to_string();
        let expand = |(prefix, namespace)| Some(format!("{namespace}{}", name.strip_prefix(prefix)?));
        NAMESPACES.into_iter().find_map(expand).unwrap_or_default()
    }
}

impl DataRange {
    /// All values of the datatypes in the map, and no opaque one.
    pub fn known() -> Self {
        Self::Not(Box::new(Self::Opaque(None)))
    }

    /// The IRI of an opaque datatype that the range names, or has a value of.
    pub fn opaque_datatype(&self) -> Option<&str> {
        match self {
            Self::Datatype(..) => None,
            Self::Opaque(datatype) => datatype.as_deref(),
            Self::Not(inner) => inner.opaque_datatype(),
            Self::And(parts) | Self::Or(parts) => parts.iter().find_map(Self::opaque_datatype),
            Self::OneOf(values) => values.iter().find_map(Value::opaque_datatype),
        }
    }

    /// The values that are in the range whatever the opaque datatypes are.
    pub fn surely(&self) -> Self {
        match self {
            // An ill-typed value stands for an unknown one of its datatype.
            Self::Datatype(datatype, facets) if facets.is_empty() && *datatype != Datatype::Literal => {
                Self::Or([self.clone(), Self::Opaque(Some(datatype.iri().into()))].into())
            }
            Self::Datatype(..) | Self::Opaque(_) | Self::OneOf(_) => self.clone(),
            Self::Not(inner) => Self::Not(Box::new(inner.possibly())),
            Self::And(parts) => Self::And(parts.iter().map(Self::surely).collect()),
            Self::Or(parts) => Self::Or(parts.iter().map(Self::surely).collect()),
        }
    }

    /// The values that are in the range for some meaning of the opaque datatypes.
    pub fn possibly(&self) -> Self {
        match self {
            Self::Opaque(_) => Self::literal(),
            Self::OneOf(values) if values.iter().any(Value::is_opaque) => Self::literal(),
            Self::Datatype(..) | Self::OneOf(_) => Self::Or([self.clone(), Self::Opaque(None)].into()),
            Self::Not(inner) => Self::Not(Box::new(inner.surely())),
            Self::And(parts) => Self::And(parts.iter().map(Self::possibly).collect()),
            Self::Or(parts) => Self::Or(parts.iter().map(Self::possibly).collect()),
        }
    }
}

/// The values of some opaque datatypes, or all values outside the map but those.
#[derive(Clone, Debug)]
pub(super) struct Types {
    names: BTreeSet<Arc<str>>,
    is_complement: bool,
}

impl Types {
    /// `None` stands for all of them.
    pub fn of(datatype: Option<&Arc<str>>) -> Self {
        Self { names: datatype.into_iter().cloned().collect(), is_complement: datatype.is_none() }
    }

    pub fn complement(&self) -> Self {
        Self { names: self.names.clone(), is_complement: !self.is_complement }
    }

    pub fn intersect(&self, other: &Self) -> Self {
        let names = match (self.is_complement, other.is_complement) {
            (false, false) => &self.names & &other.names,
            (false, true) => &self.names - &other.names,
            (true, false) => &other.names - &self.names,
            (true, true) => &self.names | &other.names,
        };
        Self { names, is_complement: self.is_complement && other.is_complement }
    }

    pub fn contains(&self, value: View<'_>) -> bool {
        matches!(value, View::Opaque { datatype, .. } if self.names.contains(datatype) != self.is_complement)
    }

    pub fn is_empty(&self) -> bool {
        self.names.is_empty() && !self.is_complement
    }
}
