//! Arithmetic and functions, evaluated exactly. Only the result becomes a term, which clingo keeps for good.

use std::fmt;

use itertools::Itertools;
use smol_str::SmolStr;

use super::functions::{Function, OtherTerms};
use super::{Functions, Outcome, Reader, is_extreme, is_null, numeral, order, to_symbol, written};
use crate::program::tree::{BinaryOperator, Relation, Term, TermKind, UnaryOperator};
use owlingo_base::diagnostic::Diagnostic;
use owlingo_clingo::{Shape, Symbol};
use owlingo_ontology::datatype::{self, Value};

/// A computation over operands, which are the terms inside it that are none themselves.
#[derive(Clone)]
pub(crate) struct Expression(Node);

#[derive(Clone)]
enum Node {
    Operand(usize),
    Constant(Value),
    Unary(UnaryOperator, Box<Node>),
    Binary(BinaryOperator, Box<[Node; 2]>),
    Application(SmolStr, Function, Vec<Node>),
}

#[derive(Clone)]
enum Item {
    Term(Symbol),
    Value(Value),
}

/// Whether a term is an operation or a function call, which has one result.
pub(crate) fn is_computation(term: &Term) -> bool {
    match &term.bare().kind {
        TermKind::Binary(operation) => operation.operator != BinaryOperator::Interval,
        TermKind::Unary(UnaryOperator::Minus, operand) => {
            !matches!(&operand.bare().kind, TermKind::Function { .. }) || super::is_literal(operand.bare())
        }
        TermKind::Unary(..) | TermKind::Application { .. } => true,
        _ => false,
    }
}

impl Expression {
    /// Appends its operands to the list. Evaluation takes a term for each of the list.
    pub fn new<'t>(term: &'t Term, functions: &Functions, operands: &mut Vec<&'t Term>) -> Result<Self, Diagnostic> {
        Node::new(term, functions, operands).map(Self)
    }

    pub fn evaluate(&self, operands: &[Symbol], reader: &mut Reader) -> Outcome<Symbol> {
        self.0.evaluate(operands, reader)?.into_term()
    }

    /// Whether a chain of comparisons holds. A link that is false makes up for one that fails, as it would in a body.
    pub fn test(sides: &[Self], relations: &[Relation], operands: &[Symbol], reader: &mut Reader) -> Outcome<bool> {
        let mut outcome = Ok(true);
        let mut left = sides[0].0.evaluate(operands, reader);
        for (side, &relation) in sides[1..].iter().zip(relations) {
            let right = side.0.evaluate(operands, reader);
            let holds = left.and_then(|left| left.relates(relation, right.clone()?, reader));
            if holds == Ok(false) {
                return holds;
            }
            outcome = outcome.and(holds);
            left = right;
        }
        outcome
    }

    /// The term for the operand at `unknown` that gives `result`. The expression must be linear in it.
    /// As in clingo, only an integer solves an equation between integers.
    pub fn solve(&self, operands: &[Symbol], unknown: usize, result: Symbol, reader: &mut Reader) -> Option<Symbol> {
        let Ok(wanted) = reader.number(result) else {
            return result.negated().filter(|_| self.is_negation() && matches!(reader.value(result), Ok(None)));
        };
        let mut operands = operands.to_vec();
        let mut at = |point| {
            operands[unknown] = Symbol::number(point);
            self.0.evaluate(&operands, reader).ok()?.into_value(reader).ok()
        };
        let (start, next) = (at(0)?, at(1)?);
        let solution = wanted.subtract(&start).ok()?.divide(&next.subtract(&start).ok()?).ok()?;
        let is_fraction_of_integers = [wanted, start, next].iter().all(Value::is_integer) && !solution.is_integer();
        to_symbol(&solution).ok().filter(|_| !is_fraction_of_integers)
    }

    /// Whether an operation or a function in it is given `#inf` or `#sup`.
    pub fn computes_with_extreme(&self, operands: &[Symbol]) -> bool {
        !matches!(self.0, Node::Operand(_)) && self.0.has_extreme(operands)
    }

    /// Whether it is `m * X + n` for the operand `X` with this index.
    pub fn is_linear_in(&self, unknown: usize) -> bool {
        self.0.is_linear_in(unknown)
    }

    fn is_negation(&self) -> bool {
        matches!(&self.0, Node::Unary(UnaryOperator::Minus, operand) if matches!(**operand, Node::Operand(_)))
    }
}

impl fmt::Debug for Expression {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Expression").finish_non_exhaustive()
    }
}

impl Node {
    fn new<'t>(term: &'t Term, functions: &Functions, operands: &mut Vec<&'t Term>) -> Result<Self, Diagnostic> {
        let term = term.bare();
        let mut part = |part| Self::new(part, functions, operands);
        Ok(match &term.kind {
            TermKind::Numeral(text) => Self::Constant(numeral(text).map_err(Diagnostic::new)?),
            TermKind::Application { name, arguments } => {
                let function = functions.find(name, arguments.len())?;
                Self::Application(name.clone(), function, arguments.iter().map(part).try_collect()?)
            }
            TermKind::Unary(operator, operand) if is_computation(term) => Self::Unary(*operator, part(operand)?.into()),
            TermKind::Binary(operation) if is_computation(term) => {
                let [left, right] = &operation.operands;
                // `7.0` is the integer 7, but whoever writes it does not mean to drop a remainder.
                let has_point =
                    |side: &Term| matches!(&side.bare().kind, TermKind::Numeral(text) if text.contains('.'));
                if is_division(operation.operator) && (has_point(left) || has_point(right)) {
                    return Err(Diagnostic::new(only_for_integers(operation.operator)));
                }
                Self::Binary(operation.operator, [part(left)?, part(right)?].into())
            }
            _ => {
                operands.push(term);
                Self::Operand(operands.len() - 1)
            }
        })
    }

    fn has_extreme(&self, operands: &[Symbol]) -> bool {
        match self {
            Self::Operand(index) => is_extreme(operands[*index]),
            Self::Constant(_) => false,
            Self::Unary(_, operand) => operand.has_extreme(operands),
            Self::Binary(_, parts) => parts.iter().any(|part| part.has_extreme(operands)),
            Self::Application(_, _, parts) => parts.iter().any(|part| part.has_extreme(operands)),
        }
    }

    fn is_linear_in(&self, unknown: usize) -> bool {
        match self {
            Self::Operand(index) => *index == unknown,
            Self::Unary(UnaryOperator::Minus, operand) => operand.is_linear_in(unknown),
            Self::Binary(BinaryOperator::Add | BinaryOperator::Subtract | BinaryOperator::Multiply, parts) => {
                parts.iter().any(|part| part.is_linear_in(unknown))
            }
            _ => false,
        }
    }

    fn evaluate(&self, operands: &[Symbol], reader: &mut Reader) -> Outcome<Item> {
        match self {
            Self::Operand(index) => Ok(Item::Term(operands[*index])),
            Self::Constant(value) => Ok(Item::Value(value.clone())),
            Self::Unary(operator, operand) => {
                let operand = operand.evaluate(operands, reader)?;
                if let (UnaryOperator::Minus, Item::Term(term)) = (operator, &operand)
                    && reader.value(*term)?.is_none()
                    && let Some(negated) = term.negated()
                {
                    return Ok(Item::Term(negated));
                }
                unary(*operator, &operand.into_value(reader)?).map(Item::Value)
            }
            Self::Binary(operator, parts) => {
                let left = parts[0].evaluate(operands, reader)?.into_value(reader)?;
                let right = parts[1].evaluate(operands, reader)?.into_value(reader)?;
                let explained = |reason| format!("{reason}, in {} {} {}", shown(&left), operator.sign(), shown(&right));
                binary(*operator, &left, &right).map(Item::Value).map_err(explained)
            }
            Self::Application(name, function, parts) => {
                let arguments: Vec<_> = parts.iter().map(|part| part.evaluate(operands, reader)).try_collect()?;
                apply(name, function, arguments, reader)
            }
        }
    }
}

impl Item {
    fn relates(self, relation: Relation, other: Self, reader: &mut Reader) -> Outcome<bool> {
        if matches!(relation, Relation::Equal | Relation::NotEqual) {
            return Ok(relation.holds(self.into_term()?.cmp(&other.into_term()?)));
        }
        let mut value = |item: &Self| match item {
            Self::Term(term) => reader.value(*term),
            Self::Value(value) => Ok(Some(value.clone())),
        };
        let of_values = value(&self)?.zip(value(&other)?).and_then(|(left, right)| left.order(&right));
        let of_terms = || order(self.into_term()?, other.into_term()?, reader);
        Ok(relation.holds(of_values.map_or_else(of_terms, Ok)?))
    }

    fn into_term(self) -> Outcome<Symbol> {
        match self {
            Self::Term(term) => Ok(term),
            Self::Value(value) => to_symbol(&value).map_err(|error| error.to_string()),
        }
    }

    fn into_value(self, reader: &mut Reader) -> Outcome<Value> {
        match self {
            Self::Term(term) => reader.value(term)?.ok_or_else(|| format!("{} is not a data value", written(term))),
            Self::Value(value) => Ok(value),
        }
    }
}

fn shown(value: &Value) -> String {
    to_symbol(value).map(written).ok().filter(|text| text.len() < 100).unwrap_or_else(|| value.brief())
}

fn reason(outcome: datatype::Outcome) -> Outcome<Value> {
    outcome.map_err(|fault| fault.to_string())
}

fn bits(value: &Value) -> Outcome<i32> {
    value.as_i32().ok_or_else(|| format!("{} is not an integer of 32 bits", shown(value)))
}

fn unary(operator: UnaryOperator, operand: &Value) -> Outcome<Value> {
    match operator {
        UnaryOperator::Minus => reason(operand.negated()),
        UnaryOperator::Absolute => reason(operand.abs()),
        UnaryOperator::Complement => Ok(Value::integer((!bits(operand)?).into())),
    }
}

fn is_division(operator: BinaryOperator) -> bool {
    matches!(operator, BinaryOperator::Divide | BinaryOperator::Remainder)
}

fn only_for_integers(operator: BinaryOperator) -> String {
    format!("`{}` is for integers; use @divide(A,B) for other numbers", operator.sign())
}

fn binary(operator: BinaryOperator, left: &Value, right: &Value) -> Outcome<Value> {
    let is_other_number = |value: &Value| value.is_float() || (value.is_number() && !value.is_integer());
    match operator {
        BinaryOperator::Add => reason(left.add(right)),
        BinaryOperator::Subtract => reason(left.subtract(right)),
        BinaryOperator::Multiply => reason(left.multiply(right)),
        BinaryOperator::Power => reason(left.power(right)),
        _ if is_division(operator) && (is_other_number(left) || is_other_number(right)) => {
            Err(only_for_integers(operator))
        }
        BinaryOperator::Divide => reason(left.quotient(right)),
        BinaryOperator::Remainder => reason(left.remainder(right)),
        BinaryOperator::And | BinaryOperator::Or | BinaryOperator::Xor | BinaryOperator::Interval => {
            let result = operator.apply(bits(left)?, bits(right)?).expect("an interval is no computation");
            Ok(Value::integer(result.into()))
        }
    }
}

fn takes(other_terms: OtherTerms, term: Symbol) -> bool {
    match other_terms {
        OtherTerms::Refused => false,
        OtherTerms::Name => {
            matches!(term.shape(), Shape::Function { arguments: [], negated: false, .. }) && !is_null(term)
        }
        OtherTerms::Text | OtherTerms::False => true,
    }
}

fn apply(name: &str, function: &Function, arguments: Vec<Item>, reader: &mut Reader) -> Outcome<Item> {
    match function {
        Function::BuiltIn(built_in) => {
            let mut values = Vec::new();
            for argument in arguments {
                values.push(match argument {
                    Item::Term(term) if takes(built_in.other_terms, term) && reader.value(term)?.is_none() => {
                        if built_in.other_terms == OtherTerms::False && values.is_empty() {
                            return Ok(Item::Value(Value::boolean(false)));
                        }
                        Value::string(&written(term))
                    }
                    other => other.into_value(reader).map_err(|reason| format!("{reason}, in @{name}"))?,
                });
            }
            let explained = |fault| format!("{fault}, in @{name}({})", values.iter().map(shown).format(","));
            (built_in.apply)(&values).map(Item::Value).map_err(explained)
        }
        Function::Added(call) => {
            let terms: Vec<_> = arguments.into_iter().map(Item::into_term).try_collect()?;
            let explained =
                |reason| format!("{reason}, in @{name}({})", terms.iter().copied().map(written).format(","));
            let result = call(&terms).map_err(explained)?;
            // Only canonical terms join.
            Ok(reader.value(result).map_err(explained)?.map_or(Item::Term(result), Item::Value))
        }
    }
}
