//! Expressions as first-order formulas in negation normal form (the paper's figures 1, 2 and 4).
//!
//! The well-founded semantics reads a name differently where it stands positively and where negatively,
//! so the caller chooses what each occurrence becomes.

use std::collections::BTreeSet;
use std::fmt;

use itertools::Itertools;

use super::theory::{Expression, NameId, Shape};
use owlingo_base::id;

id!(pub(super) Variable);

impl Variable {
    /// The round of an alternating fixpoint. All others range over the domain.
    pub const ROUND: Self = Self::new(0);
    /// The arguments of a head.
    pub const FREE: [Self; 2] = [Self::new(1), Self::new(2)];

    fn next(self) -> Self {
        Self::new(self.index() + 1)
    }
}

impl fmt::Display for Variable {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match ["K", "X", "Y", "Z"].get(self.index()) {
            Some(letter) => out.write_str(letter),
            None => write!(out, "Z{}", self.index() - 2),
        }
    }
}

#[derive(Clone, Debug)]
pub(super) struct Atom {
    pub predicate: String,
    pub variables: Vec<Variable>,
    /// Its round is `K-1`.
    pub is_earlier: bool,
    pub is_negated: bool,
    /// It belongs to the least fixpoint that the rule is part of. Such an atom is never negated.
    pub is_recursive: bool,
}

impl Atom {
    pub fn new(predicate: impl Into<String>, variables: impl IntoIterator<Item = Variable>) -> Self {
        let (predicate, variables) = (predicate.into(), variables.into_iter().collect());
        Self { predicate, variables, is_earlier: false, is_negated: false, is_recursive: false }
    }
}

impl fmt::Display for Atom {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let term = |&variable: &Variable| match self.is_earlier && variable == Variable::ROUND {
            true => format!("{variable}-1"),
            false => variable.to_string(),
        };
        let sign = if self.is_negated { "not " } else { "" };
        write!(out, "{sign}{}({})", self.predicate, self.variables.iter().map(term).format(","))
    }
}

#[derive(Clone, Debug)]
pub(super) enum Formula {
    Atom(Atom),
    /// No part is a conjunction. Without parts it is true.
    And(Vec<Formula>),
    /// No part is a disjunction. Without parts it is false.
    Or(Vec<Formula>),
    Exists(Variable, Box<Formula>),
    ForAll(Variable, Box<Formula>),
}

/// Gives the formula for a name with these arguments, or for its negation if the flag is false.
pub(super) type Reading<'a> = dyn Fn(NameId, bool, &[Variable]) -> Formula + 'a;

impl Formula {
    pub const TRUE: Self = Self::And(Vec::new());

    /// The formula for an expression or its negation, over the first `arity` of [`Variable::FREE`].
    pub fn new(expression: &Expression, is_positive: bool, arity: usize, reading: &Reading<'_>) -> Self {
        translate(expression, is_positive, &Variable::FREE[..arity], Variable::FREE[1].next(), reading)
    }

    /// The conjunction, or else the disjunction.
    pub fn connect(is_conjunction: bool, parts: impl IntoIterator<Item = Self>) -> Self {
        let flatten = if is_conjunction { Self::conjuncts } else { Self::disjuncts };
        match parts.into_iter().flat_map(flatten).exactly_one() {
            Ok(only) => only,
            Err(parts) if is_conjunction => Self::And(parts.collect()),
            Err(parts) => Self::Or(parts.collect()),
        }
    }

    pub fn conjuncts(self) -> Vec<Self> {
        if let Self::And(parts) = self { parts } else { vec![self] }
    }

    pub fn disjuncts(self) -> Vec<Self> {
        if let Self::Or(parts) = self { parts } else { vec![self] }
    }

    /// Only for a formula that is not recursive, and so has two truth values.
    pub fn negated(self) -> Self {
        match self {
            Self::Atom(atom) => Self::Atom(Atom { is_negated: !atom.is_negated, ..atom }),
            Self::And(parts) => Self::Or(parts.into_iter().map(Self::negated).collect()),
            Self::Or(parts) => Self::And(parts.into_iter().map(Self::negated).collect()),
            Self::Exists(variable, inner) => Self::ForAll(variable, inner.negated().into()),
            Self::ForAll(variable, inner) => Self::Exists(variable, inner.negated().into()),
        }
    }

    pub fn is_recursive(&self) -> bool {
        match self {
            Self::Atom(atom) => atom.is_recursive,
            Self::And(parts) | Self::Or(parts) => parts.iter().any(Self::is_recursive),
            Self::Exists(_, inner) | Self::ForAll(_, inner) => inner.is_recursive(),
        }
    }

    pub fn free(&self) -> BTreeSet<Variable> {
        match self {
            Self::Atom(atom) => atom.variables.iter().copied().collect(),
            Self::And(parts) | Self::Or(parts) => parts.iter().flat_map(Self::free).collect(),
            Self::Exists(bound, inner) | Self::ForAll(bound, inner) => {
                inner.free().into_iter().filter(|variable| variable != bound).collect()
            }
        }
    }
}

/// `fresh` is greater than all variables in use.
fn translate(
    expression: &Expression,
    is_positive: bool,
    at: &[Variable],
    fresh: Variable,
    reading: &Reading<'_>,
) -> Formula {
    let part = |part: &Expression, is_positive, at: &[Variable]| translate(part, is_positive, at, fresh, reading);
    // Says that both parts hold for some value of `fresh`, or else that one of them does for each.
    let quantify = |is_existential, parts: [(&Expression, bool, &[Variable]); 2]| {
        let parts = parts.map(|(part, is_positive, at)| translate(part, is_positive, at, fresh.next(), reading));
        let inner = Formula::connect(is_existential, parts).into();
        if is_existential { Formula::Exists(fresh, inner) } else { Formula::ForAll(fresh, inner) }
    };
    match &expression.shape {
        Shape::Name(name) => reading(*name, is_positive, at),
        Shape::Constant(truth) => Formula::connect(*truth == is_positive, []),
        Shape::Not(inner) => part(inner, !is_positive, at),
        Shape::And(parts) => Formula::connect(is_positive, parts.iter().map(|each| part(each, is_positive, at))),
        Shape::Or(parts) => Formula::connect(!is_positive, parts.iter().map(|each| part(each, is_positive, at))),
        Shape::Inverse(inner) => part(inner, is_positive, &[at[1], at[0]]),
        Shape::Some(pair) => {
            quantify(is_positive, [(&pair[0], is_positive, &[at[0], fresh]), (&pair[1], is_positive, &[fresh])])
        }
        Shape::Only(pair) => {
            quantify(!is_positive, [(&pair[0], !is_positive, &[at[0], fresh]), (&pair[1], is_positive, &[fresh])])
        }
        Shape::Join(pair) => {
            quantify(is_positive, [(&pair[0], is_positive, &[at[0], fresh]), (&pair[1], is_positive, &[fresh, at[1]])])
        }
        Shape::Product(pair) => Formula::connect(
            is_positive,
            [part(&pair[0], is_positive, &at[..1]), part(&pair[1], is_positive, &at[1..])],
        ),
    }
}
