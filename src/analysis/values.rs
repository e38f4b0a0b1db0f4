//! Data values as terms, in both directions.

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
