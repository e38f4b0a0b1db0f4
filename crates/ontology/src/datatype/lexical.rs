//! From lexical forms to values, and back to canonical ones.

use std::borrow::Cow;
use std::fmt;

use data_encoding::{BASE64, HEXUPPER, HEXUPPER_PERMISSIVE};
use itertools::Itertools;

use super::duration::Duration;
use super::float::Precision;
use super::map::{Datatype, Family, NAMESPACES};
use super::number::Number;
use super::value::{Value, View};
use super::{date_time, excerpt, opaque, xml};

const SPACES: [char; 4] = [' ', '\t', '\n', '\r'];

impl Value {
    /// The value of the literal `"lexical"^^<datatype_iri>`.
    pub fn parse(lexical: &str, datatype_iri: &str) -> Result<Self, String> {
        let datatype = Datatype::from_iri(datatype_iri).ok_or_else(|| {
            let short = |(prefix, namespace)| Some(format!("{prefix}{}", datatype_iri.strip_prefix(namespace)?));
            let name = NAMESPACES.into_iter().find_map(short).unwrap_or_else(|| format!("<{datatype_iri}>"));
            format!("the datatype {name} of {} is not in the OWL 2 datatype map", excerpt(lexical))
        })?;
        read(&normalize(lexical, datatype), datatype)
            .and_then(|value| if datatype.contains(&value) { Ok(value) } else { Err(outside(datatype)) })
            .map_err(|reason| format!("{} is not a valid {datatype}: {reason}", excerpt(lexical)))
    }

    /// The inverse of [`Self::literal`]. The tag is `@language`, a name such as `xsd:int`, or an `<iri>`.
    pub fn from_literal(lexical: &str, tag: &str) -> Result<Self, String> {
        if let Some(language) = tag.strip_prefix('@') {
            return Self::tagged(lexical, language);
        }
        if let Some(iri) = tag.strip_prefix('<').and_then(|rest| rest.strip_suffix('>')) {
            return Self::parse_any(lexical, iri);
        }
        let expand = |(prefix, namespace)| Some(format!("{namespace}{}", tag.strip_prefix(prefix)?));
        match NAMESPACES.into_iter().find_map(expand) {
            Some(iri) if opaque::SHORT_TAGS.contains(&tag) => Ok(Self::opaque(lexical, &iri)),
            Some(iri) => Self::parse(lexical, &iri),
            None => Err(format!("{} is no datatype: expected xsd:name, <iri> or @language", excerpt(tag))),
        }
    }

    /// The canonical lexical form, and a tag such as `xsd:decimal` or `@fr`.
    pub fn literal(&self) -> (String, String) {
        let (lexical, datatype) = match self.view() {
            View::Number(number) => match number.decimal() {
                Some(numeral) => (numeral, if number.is_integer() { Datatype::Integer } else { Datatype::Decimal }),
                None => (number.ratio().to_string(), Datatype::Rational),
            },
            View::Float(precision @ Precision::Single, rank) => (precision.canonical(rank), Datatype::Float),
            View::Float(precision @ Precision::Double, rank) => (precision.canonical(rank), Datatype::Double),
            View::Boolean(boolean) => (boolean.to_string(), Datatype::Boolean),
            View::String(text) => (text.into(), Datatype::String),
            View::Tagged(text, language) => return (text.into(), format!("@{language}")),
            View::Uri(text) => (text.into(), Datatype::AnyUri),
            View::Hex(bytes) => (HEXUPPER.encode(bytes), Datatype::HexBinary),
            View::Base64(bytes) => (BASE64.encode(bytes), Datatype::Base64Binary),
            View::DateTime(time) => (time.to_string(), time.form.datatype()),
            View::Duration(duration) => (duration.to_string(), Datatype::Duration),
            View::Xml(text) => (text.into(), Datatype::XmlLiteral),
            View::Opaque { lexical, datatype } => return (lexical.into(), opaque::tag(datatype)),
        };
        (lexical, datatype.to_string())
    }

    /// For a message, which a long value must not flood.
    pub fn brief(&self) -> String {
        let text = self.to_string();
        text.char_indices().nth(100).map_or_else(|| text.clone(), |(end, _)| format!("{}...", &text[..end]))
    }
}

/// Manchester syntax.
impl fmt::Display for Value {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (lexical, tag) = self.literal();
        let quoted = lexical.replace('\\', "\\\\").replace('"', "\\\"");
        match tag.as_str() {
            "xsd:integer" | "xsd:decimal" | "xsd:boolean" => out.write_str(&lexical),
            "xsd:string" => write!(out, "\"{quoted}\""),
            _ if tag.starts_with('@') => write!(out, "\"{quoted}\"{tag}"),
            _ => write!(out, "\"{quoted}\"^^{tag}"),
        }
    }
}

/// Applies the datatype's `whiteSpace` facet.
fn normalize(lexical: &str, datatype: Datatype) -> Cow<'_, str> {
    match datatype {
        Datatype::String | Datatype::PlainLiteral | Datatype::XmlLiteral => lexical.into(),
        _ if !lexical.contains(SPACES) => lexical.into(),
        Datatype::NormalizedString => lexical.replace(SPACES, " ").into(),
        _ => lexical.split(SPACES).filter(|word| !word.is_empty()).join(" ").into(),
    }
}

fn read(text: &str, datatype: Datatype) -> Result<Value, String> {
    Ok(match datatype.family() {
        Family::Literal | Family::Real => return Err("this datatype has no lexical forms".into()),
        Family::Rational => View::Number(&Number::parse_rational(text)?).into(),
        Family::Decimal => View::Number(&Number::parse_decimal(text)?).into(),
        Family::Integer(..) => View::Number(&Number::parse_integer(text)?).into(),
        Family::Float(precision) => View::Float(precision, precision.parse(text)?).into(),
        Family::Boolean => match text {
            "true" | "1" => Value::boolean(true),
            "false" | "0" => Value::boolean(false),
            _ => return Err("expected true, false, 1 or 0".into()),
        },
        Family::String => Value::string(text),
        Family::Plain => {
            let (text, language) = text.rsplit_once('@').ok_or("expected text@ or text@language")?;
            Value::tagged(text, language)?
        }
        Family::Tagged => return Err("it has no language tag".into()),
        Family::Uri => View::Uri(text).into(),
        Family::Hex => View::Hex(&HEXUPPER_PERMISSIVE.decode(text.as_bytes()).map_err(|why| why.to_string())?).into(),
        Family::Base64 => {
            let text = text.replace(' ', "");
            if text.trim_end_matches('=').contains('=') {
                return Err("the padding is not at the end".into());
            }
            View::Base64(&BASE64.decode(text.as_bytes()).map_err(|why| why.to_string())?).into()
        }
        Family::DateTime { form, .. } => date_time::parse(text, form)?,
        Family::Duration | Family::Months | Family::Seconds => View::Duration(&Duration::parse(text, datatype)?).into(),
        Family::Xml => View::Xml(&xml::canonicalize(text).map_err(|why| why.to_string())?).into(),
    })
}

/// Why a derived datatype lacks a value of its base.
fn outside(datatype: Datatype) -> String {
    match datatype.family() {
        Family::Integer(..) => "it is out of range",
        Family::DateTime { .. } => "it has no time zone",
        _ => "it does not have the required form",
    }
    .into()
}
