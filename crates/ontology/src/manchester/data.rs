//! Literals and data ranges in Manchester syntax.

use super::{Cursor, Kind, Parsed, Token, unquote};
use crate::definitions::{Literal, WrittenRange};
use crate::iri::{RDF, XSD};
use crate::vocabulary::local_name;
use crate::{MAX_NESTING, TOO_DEEP};

pub trait DatatypeNames {
    /// The IRI of a name that stands for a datatype.
    fn datatype_iri(&self, name: &str) -> Result<String, String>;
}

/// The datatype of a number or a truth value that is written without quotes.
fn bare_datatype(word: &str) -> Option<&'static str> {
    let digits = |text: &str| !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit());
    let number = word.strip_suffix(['f', 'F']).unwrap_or(word);
    let (mantissa, exponent) = number.split_once(['e', 'E']).map_or((number, None), |(at, power)| (at, Some(power)));
    let unsigned = |text: &str| text.strip_prefix(['+', '-']).unwrap_or(text).to_owned();
    match word {
        "true" | "false" => Some("boolean"),
        "INFf" | "-INFf" | "+INFf" | "NaNf" => Some("float"),
        _ if !digits(&unsigned(mantissa).replacen('.', "", 1)) => None,
        _ if exponent.is_some_and(|power| !digits(&unsigned(power))) => None,
        _ if number != word => Some("float"),
        _ if exponent.is_some() => Some("double"),
        _ => Some(if mantissa.contains('.') { "decimal" } else { "integer" }),
    }
}

pub fn is_bare_literal(word: &str) -> bool {
    bare_datatype(word).is_some()
}

impl Token<'_> {
    pub fn is_literal(self) -> bool {
        self.kind == Kind::String || (self.kind == Kind::Word && is_bare_literal(self.text))
    }
}

impl Cursor<'_> {
    pub fn literal(&mut self, names: &dyn DatatypeNames) -> Parsed<Literal> {
        let token = self.advance();
        if token.kind != Kind::String {
            let datatype = bare_datatype(token.text).ok_or_else(|| token.unexpected("a data value"))?;
            return Ok(Literal::xsd(token.text.strip_suffix(['f', 'F']).unwrap_or(token.text), datatype));
        }
        let text = unquote(token.text).into_owned();
        Ok(if self.eat("^^") {
            Literal::Typed { lexical: text, datatype: self.datatype(names)? }
        } else if self.eat("@") {
            Literal::Tagged { text, language: self.name("a language tag")?.text.to_owned() }
        } else {
            Literal::xsd(&text, "string")
        })
    }

    pub fn data_range(&mut self, names: &dyn DatatypeNames, depth: usize) -> Parsed<WrittenRange> {
        let join = |mut parts: Vec<_>, all: fn(_) -> _| if parts.len() == 1 { parts.remove(0) } else { all(parts) };
        let alternatives = self.separated("or", |cursor| {
            Ok(join(cursor.separated("and", |cursor| cursor.data_primary(names, depth))?, WrittenRange::And))
        })?;
        Ok(join(alternatives, WrittenRange::Or))
    }

    pub(super) fn data_primary(&mut self, names: &dyn DatatypeNames, depth: usize) -> Parsed<WrittenRange> {
        if depth > MAX_NESTING {
            return Err(self.peek().fault(TOO_DEEP));
        }
        let (range, closing) = if self.eat("not") {
            return Ok(WrittenRange::Not(Box::new(self.data_primary(names, depth + 1)?)));
        } else if self.eat("(") {
            (self.data_range(names, depth)?, ")")
        } else if self.eat("{") {
            (WrittenRange::OneOf(self.separated(",", |cursor| cursor.literal(names))?), "}")
        } else {
            let datatype = self.datatype(names)?;
            if !self.eat("[") {
                return Ok(WrittenRange::Named(datatype, Vec::new()));
            }
            let facets = self.separated(",", |cursor| Ok((cursor.facet()?, cursor.literal(names)?)))?;
            (WrittenRange::Named(datatype, facets), "]")
        };
        self.expect(closing)?;
        Ok(range)
    }

    fn datatype(&mut self, names: &dyn DatatypeNames) -> Parsed<String> {
        let name = self.name("a datatype")?;
        names.datatype_iri(name.text).map_err(|message| name.fault(message))
    }

    fn facet(&mut self) -> Parsed<String> {
        let token = self.advance();
        let name = match token.text {
            "<" => "maxExclusive",
            "<=" => "maxInclusive",
            ">" => "minExclusive",
            ">=" => "minInclusive",
            text if token.is_name() && !token.is_literal() => local_name(text.trim_end_matches('>')),
            _ => return Err(token.unexpected("a facet, such as `<`, `>=`, `length` or `pattern`")),
        };
        Ok([if name == "langRange" { RDF } else { XSD }, name].concat())
    }

    fn separated<T>(&mut self, separator: &str, mut item: impl FnMut(&mut Self) -> Parsed<T>) -> Parsed<Vec<T>> {
        let mut items = vec![item(self)?];
        while self.eat(separator) {
            items.push(item(self)?);
        }
        Ok(items)
    }
}
