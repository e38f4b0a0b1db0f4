//! Data ranges as they are written, and the datatype definitions that give them a meaning.
//!
//! A definition may stand after its use, or in another file, so all are gathered before any is expanded.

use indexmap::IndexMap;

use super::axiom::Source;
use super::datatype::{DataRange, Datatype, Facet, Value};
use super::iri::{self, RDF, XSD};
use super::{MAX_NESTING, TOO_DEEP};

/// Definitions that each use the one before twice would otherwise fill the memory.
const MAX_EXPANSION: usize = 100_000;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Literal {
    Typed { lexical: String, datatype: String },
    Tagged { text: String, language: String },
}

impl Literal {
    pub fn xsd(lexical: &str, datatype: &str) -> Self {
        Self::Typed { lexical: lexical.to_owned(), datatype: [XSD, datatype].concat() }
    }

    /// An opaque value, for a literal that has none.
    pub fn stand_in(&self) -> Value {
        match self {
            Self::Typed { lexical, datatype } => Value::opaque(lexical, datatype),
            Self::Tagged { text, language } => {
                Value::opaque(&format!("{text}@{language}"), &[RDF, "langString"].concat())
            }
        }
    }

    /// The text, as a label shows it.
    pub fn text(&self) -> &str {
        match self {
            Self::Typed { lexical, datatype } if datatype.strip_prefix(RDF) == Some("PlainLiteral") => {
                lexical.rsplit_once('@').map_or(lexical, |(text, _)| text)
            }
            Self::Typed { lexical: text, .. } | Self::Tagged { text, .. } => text,
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum WrittenRange {
    /// A datatype's IRI, and facets by their IRIs.
    Named(String, Vec<(String, Literal)>),
    Not(Box<WrittenRange>),
    And(Vec<WrittenRange>),
    Or(Vec<WrittenRange>),
    OneOf(Vec<Literal>),
}

impl WrittenRange {
    /// An opaque datatype, for a range that cannot be expanded.
    pub fn stand_in(&self) -> DataRange {
        DataRange::Opaque(Some(format!("{self:?}").into()))
    }
}

#[derive(Clone, Debug)]
pub struct Definition {
    pub datatype: String,
    pub range: WrittenRange,
    pub source: Source,
}

#[derive(Clone, Debug, Default)]
pub struct Definitions {
    /// `None` for a datatype that is only declared.
    ranges: IndexMap<String, Option<WrittenRange>>,
    /// Some file had bytes that could not be decoded, so U+FFFD in a value is not to be trusted.
    pub lossy: bool,
}

impl Definitions {
    pub fn declare(&mut self, datatype: &str) {
        self.ranges.entry(datatype.to_owned()).or_default();
    }

    pub fn define(&mut self, Definition { datatype, range, .. }: &Definition) -> Result<(), String> {
        if Datatype::from_iri(datatype).is_some() {
            return Err(format!("the built-in datatype {} cannot be redefined", iri::brief(datatype)));
        }
        let known = self.ranges.entry(datatype.clone()).or_default().get_or_insert_with(|| range.clone());
        if known == range { Ok(()) } else { Err(format!("the datatype {} has two definitions", iri::brief(datatype))) }
    }

    pub fn is_datatype(&self, iri: &str) -> bool {
        iri::is_standard_datatype(iri) || self.ranges.contains_key(iri)
    }

    pub fn datatypes(&self) -> impl Iterator<Item = &str> {
        self.ranges.keys().map(String::as_str)
    }

    /// Whether the range is what some defined datatype stands for.
    pub fn has_name_for(&self, range: &DataRange) -> bool {
        self.ranges.values().flatten().any(|written| self.expand(written).is_ok_and(|defined| defined == *range))
    }

    pub fn value(&self, literal: &Literal) -> Result<Value, String> {
        if self.lossy && literal.text().contains(char::REPLACEMENT_CHARACTER) {
            return Err(format!(
                "the value \"{}\" has a byte that is not valid in the file's encoding",
                literal.text()
            ));
        }
        match literal {
            Literal::Typed { lexical, datatype } => Value::parse_any(lexical, datatype),
            Literal::Tagged { text, language } => Value::tagged(text, language),
        }
    }

    pub fn expand(&self, range: &WrittenRange) -> Result<DataRange, String> {
        Expansion { definitions: self, open: Vec::new(), size: 0 }.range(range, 0)
    }
}

pub fn not_in_map(datatype: &str) -> String {
    format!("the datatype {} is not in the OWL 2 datatype map", iri::brief(datatype))
}

struct Expansion<'a> {
    definitions: &'a Definitions,
    /// The definitions that are being expanded.
    open: Vec<&'a str>,
    size: usize,
}

impl<'a> Expansion<'a> {
    fn range(&mut self, range: &'a WrittenRange, depth: usize) -> Result<DataRange, String> {
        if let Some(outer) = self.open.first() {
            self.size += if let WrittenRange::OneOf(values) = range { values.len() } else { 1 };
            if self.size > MAX_EXPANSION {
                return Err(format!("the definition of {} expands to more than 100,000 parts", iri::brief(outer)));
            }
            if depth > MAX_NESTING {
                return Err(format!("{TOO_DEEP} in the definition of {}", iri::brief(outer)));
            }
        }
        let mut each = |parts: &'a [WrittenRange]| -> Result<_, String> {
            parts.iter().map(|part| self.range(part, depth + 1)).collect()
        };
        let expanded = match range {
            WrittenRange::And(parts) => DataRange::And(each(parts)?),
            WrittenRange::Or(parts) => DataRange::Or(each(parts)?),
            WrittenRange::Not(inner) => DataRange::Not(Box::new(self.range(inner, depth + 1)?)),
            WrittenRange::OneOf(all) => {
                DataRange::OneOf(all.iter().map(|one| self.definitions.value(one)).collect::<Result<_, _>>()?)
            }
            WrittenRange::Named(name, facets) => self.named(name, facets, depth)?,
        };
        // The reasoner would see an empty range, or a full one, and no longer that this is a guess.
        let is_union = !matches!(expanded, DataRange::And(_) | DataRange::Not(_));
        match (!is_union).then(|| expanded.opaque_datatype()).flatten() {
            Some(name) => Err(format!("{}, so it has no known complement or intersection", not_in_map(name))),
            None => Ok(expanded),
        }
    }

    fn named(&mut self, name: &'a str, facets: &[(String, Literal)], depth: usize) -> Result<DataRange, String> {
        let base = match (Datatype::from_iri(name), self.definitions.ranges.get(name)) {
            (Some(datatype), _) => DataRange::Datatype(datatype, Box::default()),
            (None, Some(Some(_))) if self.open.contains(&name) => {
                return Err(format!("the datatype {} is defined in terms of itself", iri::brief(name)));
            }
            (None, Some(Some(definition))) => {
                self.open.push(name);
                let expanded = self.range(definition, depth + 1)?;
                self.open.pop();
                expanded
            }
            (None, _) if facets.is_empty() => DataRange::Opaque(Some(name.into())),
            (None, _) => return Err(format!("{}, so it takes no facets", not_in_map(name))),
        };
        match base {
            _ if facets.is_empty() => Ok(base),
            DataRange::Datatype(datatype, inherited) => {
                let own =
                    facets.iter().map(|(facet, value)| Facet::new(datatype, facet, self.definitions.value(value)?));
                Ok(DataRange::Datatype(datatype, inherited.into_iter().map(Ok).chain(own).collect::<Result<_, _>>()?))
            }
            _ => Err(format!("the defined datatype {} takes no facets", iri::brief(name))),
        }
    }
}
