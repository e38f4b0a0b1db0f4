//! The parts of a body, in the form in which they are joined.

use std::cmp::Ordering;

use super::interpretation::{Goal, Predicate};
use super::term::{Bindings, Term, VariableId};
use crate::analysis::binding::{ListId, Question};
use crate::analysis::ontologies::BaseId;
use crate::program::source::Span;
use owlingo_clingo::Symbol;

/// The orderings under which a comparison holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Relation {
    pub less: bool,
    pub equal: bool,
    pub greater: bool,
}

impl Relation {
    pub const EQUAL: Self = Self { less: false, equal: true, greater: false };
    pub const AT_MOST: Self = Self { less: true, equal: true, greater: false };

    pub fn read(text: &str) -> Option<Self> {
        let (less, equal, greater) = match text {
            "=" | "==" => (false, true, false),
            "!=" | "<>" => (true, false, true),
            "<" => (true, false, false),
            "<=" => (true, true, false),
            ">" => (false, false, true),
            ">=" => (false, true, true),
            _ => return None,
        };
        Some(Self { less, equal, greater })
    }

    pub fn holds(self, ordering: Ordering) -> bool {
        match ordering {
            Ordering::Less => self.less,
            Ordering::Equal => self.equal,
            Ordering::Greater => self.greater,
        }
    }

    pub fn mirrored(self) -> Self {
        Self { less: self.greater, greater: self.less, ..self }
    }

    pub fn complement(self) -> Self {
        Self { less: !self.less, equal: !self.equal, greater: !self.greater }
    }
}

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

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Function {
    Count,
    Sum,
    PositiveSum,
    Min,
    Max,
}

#[derive(Debug)]
pub(crate) struct Aggregate {
    pub function: Function,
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
    /// A variable that only dl-atoms bind is in the universe, or is fed to one of these lists.
    InUniverse(VariableId, BaseId, Vec<ListId>),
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
