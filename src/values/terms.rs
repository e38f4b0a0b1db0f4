//! Data values as terms, in both directions.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::Outcome;
use crate::program::tree::{Term, TermKind};
use owlingo_base::error::Result;
use owlingo_clingo::{Shape, Symbol};
use owlingo_ontology::datatype::Value;

pub(crate) fn to_symbol(value: &Value) -> Result<Symbol> {
    if let Some(number) = value.as_i32() {
        Ok(Symbol::number(number))
    } else if let Some(text) = value.as_string() {
        Symbol::string(text)
    } else if let Some(truth) = value.as_boolean() {
        Symbol::constant(if truth { "true" } else { "false" })
    } else {
        let (lexical, tag) = value.literal();
        Symbol::function("literal", &[Symbol::string(&lexical)?, Symbol::string(&tag)?])
    }
}

/// `Ok(None)` for a term that is not meant as a value; an error for a malformed `literal`.
pub(crate) fn from_symbol(symbol: Symbol) -> Result<Option<Value>, String> {
    Ok(match symbol.shape() {
        Shape::Number(number) => Some(Value::integer(number.into())),
        Shape::String(text) => Some(Value::string(text)),
        Shape::Function { name: name @ ("true" | "false"), arguments: [], negated: false } => {
            Some(Value::boolean(name == "true"))
        }
        Shape::Function { name: "literal", arguments: [lexical, tag], negated: false } => {
            match (lexical.shape(), tag.shape()) {
                (Shape::String(lexical), Shape::String(tag)) => Some(Value::from_literal(lexical, tag)?),
                _ => return Err(format!(r#"`{symbol}` needs two strings, as in literal("1.5","xsd:decimal")"#)),
            }
        }
        _ => None,
    })
}

/// The value of a [`TermKind::Numeral`].
pub(crate) fn numeral(text: &str) -> Outcome<Value> {
    Value::from_literal(text, "xsd:decimal")
}

/// Whether a term is `literal(...)` with a datatype or a language, and no function of the user's with that name.
pub(crate) fn is_literal(term: &Term) -> bool {
    let TermKind::Function { name, arguments } = &term.kind else { return false };
    let has_tag = |tag: &Term| matches!(&tag.kind, TermKind::String(tag) if is_tag(tag));
    name == "literal" && arguments.iter().any(|terms| terms.len() == 2 && terms[1].unpooled().into_iter().any(has_tag))
}

fn is_tag(text: &str) -> bool {
    text.starts_with('@') || text.contains(':')
}

/// Reads terms as values, and remembers those that take parsing.
#[derive(Default)]
pub(crate) struct Reader(FxHashMap<Symbol, Value>);

impl Reader {
    /// `None` for a term that is no value.
    pub fn value(&mut self, term: Symbol) -> Outcome<Option<Value>> {
        if let Some(value) = self.0.get(&term) {
            return Ok(Some(value.clone()));
        }
        let [lexical, tag] = term.arguments() else { return from_symbol(term) };
        let (Shape::String(_), Shape::String(tag)) = (lexical.shape(), tag.shape()) else { return Ok(None) };
        let value = if is_tag(tag) { from_symbol(term)? } else { None };
        self.0.extend(value.clone().map(|value| (term, value)));
        Ok(value)
    }

    pub fn number(&mut self, term: Symbol) -> Outcome<Value> {
        let number = self.value(term)?.filter(Value::is_number);
        number.ok_or_else(|| format!("{} is not a number", written(term)))?.exact().map_err(|fault| fault.to_string())
    }
}

/// A term as people write it: `19.99`, `2024-02-29` or `"chat"@fr` in place of each `literal(...)`.
pub(crate) fn written(term: Symbol) -> String {
    let Shape::Function { name, arguments: arguments @ [_, ..], negated } = term.shape() else {
        return term.to_string();
    };
    if let Ok(Some(value)) = Reader::default().value(term) {
        let (lexical, tag) = value.literal();
        let speaks_for_itself =
            value.is_number() || ["xsd:date", "xsd:dateTime", "xsd:time", "xsd:duration"].contains(&&*tag);
        return if speaks_for_itself { lexical } else { value.to_string() };
    }
    let end = if name.is_empty() && arguments.len() == 1 { ",)" } else { ")" };
    format!("{}{name}({}{end}", if negated { "-" } else { "" }, arguments.iter().copied().map(written).format(","))
}
