//! Makes clingo exact on values. Each place at which it would go wrong becomes a *site*, which it calls by number.
//!
//! ```text
//! dear(X,P*N) :- item(X,P,N), P > 9.5.       dear(X,@value(0,P,N)) :- item(X,P,N), @value(1,P) = 1.
//! ```
//!
//! Two things are known only after grounding: the unit in which a sum's weights are integers, and whether a call that
//! failed was of an instance that the rest of its body allows. So a [`Plan`] holds guesses, the [`Evaluator`] reviews
//! them, and where one was wrong the program is ground again. Most programs are ground once.

mod aggregates;
mod checks;
mod evaluator;
mod objective;
mod rewriting;
mod scale;

use std::collections::BTreeSet;

use rustc_hash::{FxHashMap, FxHashSet};

pub(crate) use evaluator::Evaluator;
pub(crate) use objective::define_costs;
pub(crate) use rewriting::{Origin, Rewriting};
use scale::Scale;

use crate::program::source::{Sources, Span};
use crate::program::tree::Relation;
use crate::values::Expression;
use owlingo_base::diagnostic::Diagnostic;
use owlingo_clingo::Signature;

/// The name of the `@` function.
pub(crate) const CALL: &str = "value";
/// How the names of our variables start.
pub(crate) const VARIABLE_PREFIX: &str = "_Owl_";

/// What earlier groundings have taught.
#[derive(Clone, Default)]
pub(crate) struct Plan {
    /// By aggregate.
    scales: FxHashMap<usize, Scale>,
    /// The places of the sites that have failed. They get [`checks`].
    suspects: FxHashSet<Span>,
    groundings: usize,
}

/// The places at which `#inf` or `#sup`, the extreme of nothing, was an operand or a weight. Neither is a value, and
/// an extreme over guesses can hardly avoid them, so those instances are left out as in clingo.
#[derive(Default)]
pub(crate) struct Undefined(BTreeSet<Span>);

impl Undefined {
    pub fn warnings(self, sources: &Sources) -> impl Iterator<Item = Diagnostic> {
        self.0.into_iter().map(|span| {
            let warning = sources.error(span, "this is undefined for #inf or #sup, and left out there");
            warning.note("those are the #max and the #min of nothing")
        })
    }
}

struct Site {
    span: Span,
    operation: Operation,
    /// It computes in a rule that may read its results.
    may_go_on: bool,
}

/// The arguments of a call follow the number of its site.
enum Operation {
    /// Takes its operands.
    Compute(Expression),
    /// Takes the operands of a chain of comparisons, and gives 1 or 0.
    Test(Vec<Expression>, Vec<Relation>),
    /// Takes a result and the operands, and gives the one with this index.
    Solve(Expression, usize),
    /// Passes on an integer of 32 bits, as an interval or a directive needs it.
    Integer,
    /// A part of the aggregate with this number.
    Aggregate(usize, Part),
}

/// A *group* is a tuple of the global variables in an aggregate's elements.
#[derive(Clone, Copy)]
enum Part {
    /// Takes the number of a limb, the group and a tuple, and gives that limb of its weight.
    Weight,
    /// Takes the sum of each limb, and gives the exact sum.
    Total,
    /// Takes a guard of a sum or a count, and gives one that the same multiples of the unit pass.
    Bound(Relation),
    /// Takes the group and a term of `#min` or `#max`, and gives a key. With a relation, the term is a guard.
    Key(Option<Relation>),
    /// Takes a key, and gives its term.
    Extreme,
}

struct Aggregate {
    span: Span,
    /// For a sum or a count.
    scale: Option<Scale>,
    /// It is a `#sum+`.
    is_positive: bool,
    /// Grounding decides which elements count.
    is_settled: bool,
    is_in_helper: bool,
}

/// A statement of the objective.
struct Weighing {
    span: Span,
    is_maximised: bool,
    /// Otherwise a tuple that is not made of integers is ignored, as in clingo.
    has_values: bool,
}

/// All that the rewritten rules refer to.
#[derive(Default)]
pub(crate) struct Sites {
    /// Of the helper predicates.
    prefix: String,
    sites: Vec<Site>,
    aggregates: Vec<Aggregate>,
    /// Empty unless some weight may be a value.
    weighings: Vec<Weighing>,
    /// The suspects for which there is no check, so that every failure counts.
    unchecked: FxHashSet<Span>,
}

impl Sites {
    pub fn new(prefix: &str) -> Self {
        Self { prefix: prefix.to_owned(), ..Self::default() }
    }

    /// Holds a tuple of the arguments of a call, its site first, that the rest of its rule allows.
    fn reached(&self) -> Signature {
        Signature::new(format!("{}reached", self.prefix), 1)
    }

    /// Holds the number of a weighing, a weight, a priority and a tuple of the further terms.
    fn cost(&self) -> Signature {
        Signature::new(format!("{}cost", self.prefix), 4)
    }
}
