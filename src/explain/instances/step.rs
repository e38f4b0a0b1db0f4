//! The parts of a body, in the form in which they are joined.

use std::ops::RangeInclusive;

use super::interpretation::{Goal, Predicate};
use super::term::{Bindings, Term, VariableId};
use crate::analysis::binding::Question;
use crate::analysis::safety::ranges::Range;
use crate::program::source::Span;
use crate::program::tree::{Function, Relation};
use owlingo_clingo::Symbol;

/// One alternative of an atom with pools.
#[derive(Debug)]
pub(crate) struct Pattern {
    pub predicate: Predicate,
    pub arguments: Vec<Term>,
}

impl Pattern {
    pub fn goal(&self, bindings: &Bindings<'_>) -> Goal {
        Goal { predicate: self.predicate, arguments: self.arguments.iter().map(|term| term.value(bindings)).collect() }
    }

    pub fn matching<'r>(&'r self, atom: Symbol, bindings: &Bindings<'r>) -> Vec<Bindings<'r>> {
        bindings.matching(self.arguments.iter().zip(atom.arguments().iter().copied()))
    }
}

/// The function of an aggregate.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Folding {
    pub kind: Function,
    /// The weights are values, so a sum does not wrap.
    pub is_exact: bool,
}

#[derive(Debug)]
pub(crate) struct Aggregate {
    pub function: Folding,
    /// Each reads `value relation term`.
    pub guards: Vec<(Relation, Term)>,
    pub elements: Vec<Element>,
}

#[derive(Debug)]
pub(crate) struct Element {
    pub terms: Vec<Term>,
    /// In bare braces, the literal that is counted in place of terms. It is one of the steps.
    pub counted: Option<Span>,
    pub steps: Vec<Step>,
}

#[derive(Debug)]
pub(crate) enum Test {
    Boolean(bool),
    Atom(Vec<Pattern>),
    Dl(Question, Vec<Vec<Term>>),
    /// A chain, which has more than two terms only under negation.
    Comparison(Vec<Term>, Vec<Relation>),
    /// A term that only dl-atoms bind is in its range.
    InRange(Term, Range),
    /// Offers the integers that the comparisons leave a variable. Those then judge them.
    Bounded(VariableId, RangeInclusive<i32>),
    Aggregate(Aggregate),
    /// The literal, and its condition.
    Conditional(Box<Step>, Vec<Step>),
    Theory,
}

#[derive(Debug)]
pub(crate) struct Step {
    pub span: Span,
    pub negations: u8,
    pub test: Test,
    /// The variables without which the step cannot be taken.
    pub needs: Vec<VariableId>,
    /// The further ones, to which it may give values.
    pub binds: Vec<VariableId>,
}

impl Step {
    /// The steps directly inside an aggregate or a conditional literal.
    pub fn inner(&self) -> Vec<&Step> {
        match &self.test {
            Test::Aggregate(aggregate) => aggregate.elements.iter().flat_map(|element| &element.steps).collect(),
            Test::Conditional(literal, condition) => condition.iter().chain([&**literal]).collect(),
            _ => Vec::new(),
        }
    }

    pub fn patterns(&self) -> &[Pattern] {
        if let Test::Atom(patterns) = &self.test { patterns } else { &[] }
    }
}
