//! The order of terms that may hold values. Among all other terms it is clingo's.

use std::cmp::Ordering;

use super::{Outcome, Reader, written};
use crate::program::tree::Relation;
use owlingo_base::error::Result;
use owlingo_clingo::{Shape, Symbol};
use owlingo_ontology::datatype::{Field, Value};

/// An empty cell of a table. It has no order with any value, since either answer would be a guess.
pub(crate) fn is_null(term: Symbol) -> bool {
    matches!(term.shape(), Shape::Function { name: "null", arguments: [], negated: false })
}

/// `#inf` or `#sup`.
pub(crate) fn is_extreme(term: Symbol) -> bool {
    matches!(term.shape(), Shape::Infimum | Shape::Supremum)
}

/// Fails for two values without an order.
pub(crate) fn order(left: Symbol, right: Symbol, reader: &mut Reader) -> Outcome<Ordering> {
    if let (Some(left), Some(right)) = (left.as_number(), right.as_number()) {
        return Ok(left.cmp(&right));
    }
    match (reader.value(left)?, reader.value(right)?) {
        (Some(one), Some(other)) => one
            .order(&other)
            .ok_or_else(|| format!("{} and {} have no order{}", written(left), written(right), advice([&one, &other]))),
        (Some(_), None) | (None, Some(_)) if is_null(left) || is_null(right) => {
            Err(format!("{} and {} have no order; rule out empty cells with `!= null`", written(left), written(right)))
        }
        (None, None) if !left.arguments().is_empty() && left.signature() == right.signature() => {
            for (&left, &right) in left.arguments().iter().zip(right.arguments()) {
                let order = order(left, right, reader)?;
                if order.is_ne() {
                    return Ok(order);
                }
            }
            Ok(Ordering::Equal)
        }
        _ => Ok(key(left, reader)?.cmp(&key(right, reader)?)),
    }
}

/// What to add for two values without an order.
fn advice(values: [&Value; 2]) -> &'static str {
    let dates = values.iter().filter(|value| value.field(Field::Day).is_ok() && value.field(Field::Year).is_ok());
    match dates.count() {
        2 => ", since only one has a time zone",
        1 if values.iter().any(|value| value.as_string().is_some() || value.as_i32().is_some()) => {
            r#"; a date is written literal("2025-01-31","xsd:date")"#
        }
        _ => "",
    }
}

/// A comparison in a program that has been ground, in which two values without an order can only have been filtered out.
pub(crate) fn relates(left: Symbol, relation: Relation, right: Symbol) -> bool {
    match relation {
        Relation::Equal | Relation::NotEqual => relation.holds(left.cmp(&right)),
        _ => relation.holds(order(left, right, &mut Reader::default()).unwrap_or_else(|_| left.cmp(&right))),
    }
}

/// A term that clingo orders as [`order`] does `term`. Among equal values, `tie` decides.
pub(crate) fn extreme_key(term: Symbol, tie: Symbol, reader: &mut Reader) -> Outcome<Symbol> {
    if is_extreme(term) {
        return Ok(term);
    }
    Symbol::function("", &[key(term, reader)?, tie]).map_err(|error| error.to_string())
}

/// As in clingo, numbers come first, then constants and texts, and then functions. Other values lie before those.
fn key(term: Symbol, reader: &mut Reader) -> Outcome<Symbol> {
    let ranked = |rank, content: Result<Symbol>| tuple([Ok(Symbol::number(rank)), content]);
    let text = |text: Result<Symbol>, language: &str| tuple([text, Symbol::string(language)]);
    let key = match (reader.value(term)?, term.shape()) {
        (_, Shape::Infimum | Shape::Supremum) => Ok(term),
        (Some(value), _) if value.is_number() => ranked(0, Symbol::string(&value.sort_key())),
        _ if term.arguments().is_empty() => ranked(1, text(Ok(term), "")),
        (Some(value), _) => match value.text() {
            Ok(own) => ranked(1, text(Symbol::string(own), value.language())),
            Err(_) => ranked(2, Symbol::string(&value.sort_key())),
        },
        (None, _) => {
            let keys = term.arguments().iter().map(|&part| key(part, reader)).collect::<Outcome<Vec<_>>>()?;
            ranked(3, Ok(term.with_arguments(&keys)))
        }
    };
    key.map_err(|error| error.to_string())
}

fn tuple([first, second]: [Result<Symbol>; 2]) -> Result<Symbol> {
    Symbol::function("", &[first?, second?])
}

/// For people to read: numbers by their values and before all else, and other terms as in clingo.
pub(crate) fn sort_rows(rows: &mut [Vec<Symbol>]) {
    let mut reader = Reader::default();
    let mut compare = |left: Symbol, right: Symbol| {
        if left == right || (left.as_number().is_some() && right.as_number().is_some()) {
            return left.cmp(&right);
        }
        let mut number = |term: Symbol| {
            let may_be = term.as_number().is_some() || term.arguments().len() == 2;
            may_be.then(|| reader.value(term).ok()??.exact().ok()).flatten()
        };
        let order = match (number(left), number(right)) {
            (Some(one), Some(other)) => one.order(&other).unwrap_or(Ordering::Equal),
            (one, other) => other.is_some().cmp(&one.is_some()),
        };
        order.then_with(|| left.cmp(&right))
    };
    rows.sort_by(|left, right| {
        let mut orders = left.iter().zip(right).map(|(&left, &right)| compare(left, right));
        orders.find(|order| order.is_ne()).unwrap_or(left.len().cmp(&right.len()))
    });
}
