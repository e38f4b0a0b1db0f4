//! The mathematical built-ins. As in XPath, a result is a float if an operand is, and else a decimal.
//! So it fits the range that an ontology gives its property.

use super::{ANY, Definition, function};
use crate::datatype::arithmetic::{Fault, Outcome};
use crate::datatype::float::Precision;
use crate::datatype::number::Number;
use crate::datatype::value::{Value, View};

/// How many digits, at least, a quotient keeps if its decimals never end.
const QUOTIENT_DIGITS: i64 = 20;

pub(super) static ALL: &[Definition] = &[
    function("add", 2..=ANY, |terms| fold(terms, Value::add, |left, right| left + right)),
    function("subtract", 3..=3, |terms| fold(terms, Value::subtract, |left, right| left - right)),
    function("multiply", 2..=ANY, |terms| fold(terms, Value::multiply, |left, right| left * right)),
    function("divide", 3..=3, |terms| fold(terms, divide, |left, right| left / right)),
    function("integerDivide", 3..=3, |terms| terms[0].quotient(&terms[1])),
    function("mod", 3..=3, |terms| fold(terms, Value::remainder, |left, right| left % right)),
    function("pow", 3..=3, power),
    function("unaryPlus", 2..=2, |terms| map(&terms[0], Value::exact, |float| float)),
    function("unaryMinus", 2..=2, |terms| map(&terms[0], Value::negated, |float| -float)),
    function("abs", 2..=2, |terms| map(&terms[0], Value::abs, f64::abs)),
    function("ceiling", 2..=2, |terms| map(&terms[0], Value::ceiling, f64::ceil)),
    function("floor", 2..=2, |terms| map(&terms[0], Value::floor, f64::floor)),
    function("round", 2..=3, |terms| round(terms, half_up)),
    function("roundHalfToEven", 2..=3, |terms| round(terms, half_to_even)),
    function("sin", 2..=2, |terms| Ok(double(float(&terms[0], Precision::Double)?.sin()))),
    function("cos", 2..=2, |terms| Ok(double(float(&terms[0], Precision::Double)?.cos()))),
    function("tan", 2..=2, |terms| Ok(double(float(&terms[0], Precision::Double)?.tan()))),
    function("booleanNot", 2..=2, |terms| {
        let truth = terms[0].as_boolean().ok_or_else(|| Fault::expected("a truth value", &terms[0]))?;
        Ok(Value::boolean(!truth))
    }),
];

/// `None` for a number that is no float.
fn precision(value: &Value) -> Outcome<Option<Precision>> {
    match value.view() {
        View::Float(precision, _) => Ok(Some(precision)),
        _ => value.number().map(|_| None),
    }
}

fn float(value: &Value, promoted_to: Precision) -> Outcome<f64> {
    match value.view() {
        View::Float(precision, rank) => Ok(precision.float(rank)),
        _ => promoted_to.nearest(&value.number()?).ok_or_else(|| Fault::expected("within the floats", value)),
    }
}

fn of_float(float: f64, precision: Precision) -> Value {
    View::Float(precision, precision.rank(float)).into()
}

fn double(float: f64) -> Value {
    of_float(float, Precision::Double)
}

fn map(value: &Value, exact: fn(&Value) -> Outcome, floating: fn(f64) -> f64) -> Outcome {
    match precision(value)? {
        Some(precision) => Ok(of_float(floating(float(value, precision)?), precision)),
        None => exact(value),
    }
}

fn fold(terms: &[Value], exact: fn(&Value, &Value) -> Outcome, floating: fn(f64, f64) -> f64) -> Outcome {
    let mut result = map(&terms[0], Value::exact, |float| float)?;
    for term in &terms[1..] {
        result = match precision(&result)?.max(precision(term)?) {
            Some(precision) => of_float(floating(float(&result, precision)?, float(term, precision)?), precision),
            None => exact(&result, term)?,
        };
    }
    Ok(result)
}

pub(super) fn divide(dividend: &Value, divisor: &Value) -> Outcome {
    let quotient = dividend.divide(divisor)?;
    let number = quotient.number()?;
    if number.is_decimal() {
        return Ok(quotient);
    }
    let inverse = Number::Small(1).quotient(&number.abs());
    quotient.round(&Value::integer(QUOTIENT_DIGITS + inverse.digits().len() as i64 - 1))
}

fn power(terms: &[Value]) -> Outcome {
    if terms[1].is_integer() || terms.iter().any(Value::is_float) {
        return fold(terms, |base, exponent| divide(&base.power(exponent)?, &Value::integer(1)), f64::powf);
    }
    Ok(double(float(&terms[0], Precision::Double)?.powf(float(&terms[1], Precision::Double)?)))
}

fn round(terms: &[Value], to_integer: fn(&Number) -> Number) -> Outcome {
    let rounded = terms[0].round_with(terms.get(1).unwrap_or(&Value::integer(0)), to_integer);
    match (precision(&terms[0])?, rounded) {
        (Some(_), _) if terms[0].number().is_err() => Ok(terms[0].clone()),
        (Some(precision), rounded) => Ok(of_float(float(&rounded?, precision)?, precision)),
        (None, rounded) => rounded,
    }
}

pub(super) fn half_up(number: &Number) -> Number {
    number.add(number).plus(1).divide(&Number::Small(2)).floor()
}

fn half_to_even(number: &Number) -> Number {
    let is_half = !number.is_integer() && number.add(number).is_integer();
    let nearest = half_up(number);
    if is_half && !nearest.divide(&Number::Small(2)).is_integer() { nearest.plus(-1) } else { nearest }
}
