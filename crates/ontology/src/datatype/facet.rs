//! Constraining facets. Only those in the facet space of their datatype can be made.

use std::cmp::Ordering;
use std::fmt;
use std::hash::{Hash, Hasher};
use std::sync::Arc;

use super::map::{Datatype, Family, abbreviates};
use super::pattern::Pattern;
use super::value::{Value, View};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum FacetKind {
    MinInclusive,
    MinExclusive,
    MaxInclusive,
    MaxExclusive,
    Length,
    MinLength,
    MaxLength,
    Pattern,
    LangRange,
}

/// Names, and their spelling in Manchester syntax, in the order of the variants.
const KINDS: [(FacetKind, &str, &str); 9] = [
    (FacetKind::MinInclusive, "xsd:minInclusive", ">="),
    (FacetKind::MinExclusive, "xsd:minExclusive", ">"),
    (FacetKind::MaxInclusive, "xsd:maxInclusive", "<="),
    (FacetKind::MaxExclusive, "xsd:maxExclusive", "<"),
    (FacetKind::Length, "xsd:length", "length"),
    (FacetKind::MinLength, "xsd:minLength", "minLength"),
    (FacetKind::MaxLength, "xsd:maxLength", "maxLength"),
    (FacetKind::Pattern, "xsd:pattern", "pattern"),
    (FacetKind::LangRange, "rdf:langRange", "langRange"),
];

/// A constraining facet with its value, checked against the datatype that it restricts.
#[derive(Clone, Debug)]
pub struct Facet {
    kind: FacetKind,
    value: Value,
    test: Test,
}

/// What a facet asks of a value.
#[derive(Clone, Debug)]
pub(super) enum Test {
    /// To lie on this side of the facet's value.
    Bound {
        side: Ordering,
        inclusive: bool,
    },
    /// To have a length from `start` up to, but without, `end`.
    Length {
        start: u64,
        end: Option<u64>,
    },
    Text(Arc<Pattern>),
    Language(Arc<Pattern>),
}

impl Facet {
    pub fn new(datatype: Datatype, facet_iri: &str, value: Value) -> Result<Self, String> {
        let (kind, name, _) = KINDS
            .into_iter()
            .find(|(_, name, _)| abbreviates(name, facet_iri))
            .ok_or_else(|| format!("the facet <{facet_iri}> is not in the OWL 2 datatype map"))?;
        Self::check(datatype.family(), kind, value)
            .map_err(|reason| format!("the facet {name} cannot restrict {datatype}: {reason}"))
    }

    fn check(family: Family, kind: FacetKind, value: Value) -> Result<Self, String> {
        let is_tagged = matches!(family, Family::Plain | Family::Tagged);
        let is_text = is_tagged || matches!(family, Family::String | Family::Uri);
        let has_length = is_text || matches!(family, Family::Hex | Family::Base64);
        let text = || value.as_string().ok_or_else(|| format!("{value} is not a string"));
        let bound = |side, inclusive| {
            Ok(Self { kind, value: check_bound(family, &value)?, test: Test::Bound { side, inclusive } })
        };
        let test = match kind {
            FacetKind::MinInclusive => return bound(Ordering::Greater, true),
            FacetKind::MinExclusive => return bound(Ordering::Greater, false),
            FacetKind::MaxInclusive => return bound(Ordering::Less, true),
            FacetKind::MaxExclusive => return bound(Ordering::Less, false),
            FacetKind::Length | FacetKind::MinLength | FacetKind::MaxLength if has_length => {
                let length = check_length(&value)?;
                let start = if kind == FacetKind::MaxLength { 0 } else { length };
                Test::Length { start, end: (kind != FacetKind::MinLength).then_some(length + 1) }
            }
            FacetKind::Pattern if is_text => Test::Text(Pattern::new(text()?)?.into()),
            FacetKind::LangRange if is_tagged => Test::Language(Pattern::language_range(text()?)?.into()),
            _ => return Err(INAPPLICABLE.into()),
        };
        Ok(Self { kind, value, test })
    }

    pub fn kind(&self) -> FacetKind {
        self.kind
    }

    /// Such as `xsd:minInclusive`.
    pub fn name(&self) -> &'static str {
        KINDS[self.kind() as usize].1
    }

    pub fn value(&self) -> &Value {
        &self.value
    }

    pub(super) fn test(&self) -> &Test {
        &self.test
    }

    /// Whether a value of the restricted datatype passes.
    pub(super) fn admits(&self, value: &Value) -> bool {
        match &self.test {
            Test::Bound { side, inclusive } => {
                value.compare(&self.value).is_some_and(|order| order == *side || (*inclusive && order.is_eq()))
            }
            Test::Length { start, end } => {
                value.view().length().is_some_and(|length| (*start..end.unwrap_or(u64::MAX)).contains(&(length as u64)))
            }
            Test::Text(pattern) => value.view().text().is_some_and(|text| pattern.matches(text)),
            Test::Language(range) => matches!(value.view(), View::Tagged(_, language) if range.matches(language)),
        }
    }
}

const INAPPLICABLE: &str = "OWL 2 does not define it for this datatype";

/// The bound as a value of the family. `xsd:double[< 400]` is let through because it needs no rounding.
fn check_bound(family: Family, bound: &Value) -> Result<Value, String> {
    let is_real = matches!(family, Family::Real | Family::Rational | Family::Decimal | Family::Integer(..));
    match (family, bound.view()) {
        (_, View::Number(_)) if is_real => Ok(bound.clone()),
        _ if is_real => Err(format!("{bound} is not an integer, a decimal or a rational")),
        (Family::Float(wanted), View::Float(precision, _)) if wanted == precision => Ok(bound.clone()),
        (Family::Float(precision), View::Number(number)) => match precision.exactly(number) {
            Some(rank) => Ok(View::Float(precision, rank).into()),
            None => Err(format!("{bound} would have to be rounded; write it as a literal of this datatype")),
        },
        (Family::DateTime { form, .. }, View::DateTime(time)) if time.form == form => Ok(bound.clone()),
        (Family::Duration | Family::Months | Family::Seconds, View::Duration(_)) => Ok(bound.clone()),
        (Family::Float(_) | Family::DateTime { .. } | Family::Duration | Family::Months | Family::Seconds, _) => {
            Err(format!("{bound} is not a value of this datatype"))
        }
        _ => Err(INAPPLICABLE.into()),
    }
}

fn check_length(length: &Value) -> Result<u64, String> {
    let small = if let View::Number(number) = length.view() { number.as_i64() } else { None };
    small.and_then(|small| small.try_into().ok()).ok_or_else(|| format!("{length} is no length from 0 to {}", i64::MAX))
}

impl PartialEq for Facet {
    fn eq(&self, other: &Self) -> bool {
        (self.kind, &self.value) == (other.kind, &other.value)
    }
}

impl Eq for Facet {}

impl Hash for Facet {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (self.kind, &self.value).hash(state);
    }
}

/// Manchester syntax.
impl fmt::Display for Facet {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{} {}", KINDS[self.kind() as usize].2, self.value())
    }
}
