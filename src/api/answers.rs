//! What a solve gives.

use std::fmt;
use std::iter::FusedIterator;
use std::ops::ControlFlow;
use std::panic::resume_unwind;
use std::sync::Arc;
use std::sync::mpsc::{Receiver, sync_channel};
use std::thread::JoinHandle;

use itertools::Itertools;

use super::Table;
use super::{Solver, Term};
use crate::output::Layout;
use crate::report::{self, Listener, Phase, Statistics, Summary};
use crate::values::{Cost, Costs};
use owlingo_base::diagnostic::Diagnostic;
use owlingo_base::error::{Cancel, Error, Result};
use owlingo_base::parallel::with_large_stack;
use owlingo_clingo::Symbol;

/// How many answers the search may be ahead of the iterator.
const AHEAD: usize = 16;

/// An answer set, a set of consequences, or the well-founded model. Displays as its atoms between spaces.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Answer {
    atoms: Vec<Term>,
    undefined: Option<Vec<Term>>,
    costs: Costs,
    layout: SharedLayout,
}

/// No part of what an answer is.
#[derive(Clone, Default)]
pub(super) struct SharedLayout(Arc<Layout>);

impl PartialEq for SharedLayout {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl Eq for SharedLayout {}

impl fmt::Debug for SharedLayout {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str("..")
    }
}

impl Answer {
    /// The shown atoms that are true, in no particular order.
    pub fn atoms(&self) -> &[Term] {
        &self.atoms
    }

    /// The shown atoms that the well-founded model leaves undefined. Empty under the other semantics.
    pub fn undefined(&self) -> &[Term] {
        self.undefined.as_deref().unwrap_or_default()
    }

    /// Whether this is a well-founded model.
    pub fn is_well_founded(&self) -> bool {
        self.undefined.is_some()
    }

    /// The costs, the highest priority first. Empty without optimisation.
    /// Where weights have fractions, these count a unit of theirs, such as cents; see [`Self::exact_costs`].
    pub fn costs(&self) -> &[i64] {
        &self.costs.integers
    }

    /// The costs as the sums of their weights, whatever those are.
    pub fn exact_costs(&self) -> &[Cost] {
        &self.costs.exact
    }

    /// The shown atoms that are true, in a table for each predicate. If there are none, that of the first shown
    /// predicate is given, without rows.
    pub fn tables(&self) -> Vec<Table> {
        super::table::tables(&self.atoms, &self.layout.0.headings)
    }

    /// The true atoms as assertions in Turtle. Fails unless [`Solver::export`] was set, and for a term that does not
    /// fit its place.
    pub fn turtle(&self) -> Result<String, Error> {
        let exports =
            self.layout.0.exports.as_ref().ok_or_else(|| Diagnostic::new("the solver was not set to export"))?;
        with_large_stack(|| exports.turtle(self.atoms.iter().map(|atom| atom.0)))
    }
}

impl Answer {
    pub(super) fn new(atoms: Vec<Symbol>, costs: Costs) -> Self {
        Self { atoms: atoms.into_iter().map(Term).collect(), undefined: None, costs, layout: SharedLayout::default() }
    }
}

impl fmt::Display for Answer {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{}", self.atoms.iter().format(" "))
    }
}

/// How a solve ended. The program has no answer set if [`Self::is_exhausted`] holds and [`Self::answers`] is 0.
#[derive(Clone, Debug)]
pub struct Outcome {
    summary: Summary,
    warnings: Vec<Diagnostic>,
}

impl Outcome {
    /// How many answers were given.
    pub fn answers(&self) -> u64 {
        self.summary.answers
    }

    /// Whether the search came to its end, so that there is no further answer.
    pub fn is_exhausted(&self) -> bool {
        self.summary.exhausted
    }

    /// Whether the last answer has costs, and is proven to have the least.
    pub fn is_optimal(&self) -> bool {
        self.summary.optimal_answers > 0
    }

    /// How many of the last answers are proven optimal. There are several only under clingo's `--opt-mode=optN`.
    pub fn optimal_answers(&self) -> u64 {
        self.summary.optimal_answers
    }

    /// Whether the search was cancelled, or hit one of clingo's limits.
    pub fn is_interrupted(&self) -> bool {
        self.summary.interrupted
    }

    /// The best costs that were reached, as [`Answer::costs`] gives them.
    pub fn costs(&self) -> &[i64] {
        &self.summary.costs.integers
    }

    /// The best costs that were reached, as [`Answer::exact_costs`] gives them.
    pub fn exact_costs(&self) -> &[Cost] {
        &self.summary.costs.exact
    }

    /// Where the time went.
    pub fn statistics(&self) -> &Statistics {
        &self.summary.statistics
    }

    /// Likely mistakes in the input.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.warnings
    }
}

/// News of running work, for [`Solver::on_event`].
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Event<'a> {
    /// A likely mistake has been found.
    Warning(&'a Diagnostic),
    /// A phase begins. The text says, in a few words, what it works on.
    Phase(Phase, &'a str),
    /// A search has ended, even if it was cancelled. What remains is to free the memory.
    Finished(&'a Outcome),
}

pub(super) type Observer = Arc<dyn Fn(Event<'_>) + Send + Sync>;

pub(super) struct Collector<Callback> {
    pub on_answer: Callback,
    pub observer: Option<Observer>,
    pub lists_atoms: bool,
    pub layout: SharedLayout,
    pub warnings: Vec<Diagnostic>,
}

impl<Callback> Collector<Callback> {
    pub fn outcome(&self, summary: Summary) -> Outcome {
        Outcome { summary, warnings: self.warnings.clone() }
    }

    fn tell(&self, event: Event<'_>) {
        if let Some(observer) = &self.observer {
            observer(event);
        }
    }
}

impl<Callback: FnMut(Answer) -> ControlFlow<()> + Send> Listener for Collector<Callback> {
    fn warning(&mut self, warning: Diagnostic) {
        self.tell(Event::Warning(&warning));
        self.warnings.push(warning);
    }

    fn answer(&mut self, report::Answer { atoms, undefined, costs }: report::Answer<'_>) -> ControlFlow<()> {
        let terms = |symbols: Vec<Symbol>| symbols.into_iter().map(Term).collect();
        let atoms = if self.lists_atoms { terms(atoms()) } else { Vec::new() };
        (self.on_answer)(Answer { atoms, undefined: undefined.map(terms), costs, layout: self.layout.clone() })
    }

    fn layout(&mut self, layout: Arc<Layout>) {
        self.layout = SharedLayout(layout);
    }

    fn phase(&mut self, phase: Phase, size: &str) {
        self.tell(Event::Phase(phase, size));
    }

    fn finish(&mut self, summary: &Summary) {
        self.tell(Event::Finished(&self.outcome(summary.clone())));
    }
}

/// The answers of a running solve. An error is the last item. Dropping this stops the solve, and waits for that.
#[derive(Debug)]
#[must_use]
pub struct Answers {
    running: Option<(Receiver<Answer>, JoinHandle<Result<Outcome>>)>,
    cancel: Cancel,
    outcome: Option<Outcome>,
    failure: Option<Error>,
}

impl Answers {
    /// `cancel` stops this solver and no other.
    pub(super) fn start(solver: Solver, cancel: Cancel) -> Self {
        let (sender, receiver) = sync_channel(AHEAD);
        let send = move |answer| sender.send(answer).map_or(ControlFlow::Break(()), ControlFlow::Continue);
        let (running, failure) = match std::thread::Builder::new().spawn(move || solver.solve(send)) {
            Ok(thread) => (Some((receiver, thread)), None),
            Err(error) => (None, Some(Diagnostic::new(format!("cannot start a thread: {error}")).into())),
        };
        Self { running, cancel, outcome: None, failure }
    }

    /// How the solve ended, once the iterator has run out without an error.
    pub fn outcome(&self) -> Option<&Outcome> {
        self.outcome.as_ref()
    }
}

impl Iterator for Answers {
    type Item = Result<Answer, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        if let Some(answer) = self.running.as_ref().and_then(|(receiver, _)| receiver.recv().ok()) {
            return Some(Ok(answer));
        }
        match self.running.take().map(|(_, thread)| thread.join().unwrap_or_else(|panic| resume_unwind(panic))) {
            Some(Ok(outcome)) => self.outcome = Some(outcome),
            Some(Err(error)) => self.failure = Some(error),
            None => {}
        }
        self.failure.take().map(Err)
    }
}

impl FusedIterator for Answers {}

impl Drop for Answers {
    fn drop(&mut self) {
        self.cancel.cancel();
        if let Some((receiver, thread)) = self.running.take() {
            drop(receiver);
            _ = thread.join();
        }
    }
}
