//! A running search, and its answers. These stay terms until Python asks for a part of them.

use std::collections::BTreeSet;
use std::ops::ControlFlow;
use std::sync::{Arc, OnceLock};

use crossbeam::channel::{self, Receiver};
use owlingo::{Error, Event, Outcome, Solver, Term};
use pyo3::prelude::*;
use pyo3::types::PyTuple;

use crate::line::{Line, Task};
use crate::values::{Reader, check_depth, signed_name};

/// How many answers the search may be ahead of the iterator.
const AHEAD: usize = 64;

enum Step {
    Answer(owlingo::Answer),
    End { is_exhausted: bool, is_optimal: bool },
}

impl Step {
    fn end(outcome: &Outcome) -> Self {
        Self::End { is_exhausted: outcome.is_exhausted(), is_optimal: outcome.is_optimal() }
    }
}

/// Dropping this stops the search.
#[pyclass(frozen, module = "owlingo._native")]
pub struct Search {
    steps: Receiver<Result<Step, Error>>,
    task: Task,
    line: Arc<Line>,
    /// Whether the search was exhausted, and whether its last answer is optimal.
    outcome: OnceLock<(bool, bool)>,
}

impl Search {
    pub fn start(solver: Solver, line: Arc<Line>) -> PyResult<Self> {
        let (sender, steps) = channel::bounded(AHEAD);
        let (warn, early) = (line.warner(), sender.clone());
        let solver = solver.on_event(move |event| match event {
            Event::Warning(warning) => warn(warning),
            // Python need not wait for the memory to be freed.
            Event::Finished(outcome) if !outcome.is_interrupted() => _ = early.send(Ok(Step::end(outcome))),
            _ => {}
        });
        let task = Task::start(move |cancel| {
            let send =
                |answer| sender.send(Ok(Step::Answer(answer))).map_or(ControlFlow::Break(()), ControlFlow::Continue);
            let outcome = solver.cancel(&cancel).solve(send);
            // One of clingo's own limits must not look like the end of the answers.
            let end = |outcome: Outcome| {
                if outcome.is_interrupted() { Err(Error::Cancelled) } else { Ok(Step::end(&outcome)) }
            };
            _ = sender.send(outcome.and_then(end));
        })?;
        Ok(Self { steps, task, line, outcome: OnceLock::new() })
    }
}

#[pymethods]
impl Search {
    /// `None` is the end, after which this must not be called; nor after an error.
    fn next(&self, py: Python<'_>) -> PyResult<Option<Answer>> {
        let step = self.line.wait(py, &self.task, &self.steps).inspect_err(|_| self.task.cancel())?;
        Ok(match step {
            Step::Answer(answer) => Some(Answer(Arc::new(answer))),
            Step::End { is_exhausted, is_optimal } => {
                _ = self.outcome.set((is_exhausted, is_optimal));
                None
            }
        })
    }

    fn stop(&self) {
        self.task.cancel();
        // A search that waits to hand over an answer could not see the flag.
        self.steps.try_iter().for_each(drop);
    }

    fn outcome(&self) -> (bool, bool) {
        self.outcome.get().copied().unwrap_or_default()
    }
}

#[pyclass(frozen, module = "owlingo._native")]
pub struct Answer(pub Arc<owlingo::Answer>);

#[pymethods]
impl Answer {
    /// The arguments of the true atoms of a predicate, in clingo's order.
    fn rows<'py>(&self, py: Python<'py>, name: &str, arity: Option<usize>) -> PyResult<Vec<Bound<'py, PyTuple>>> {
        let (is_negated, name) = name.strip_prefix('-').map_or((false, name), |bare| (true, bare));
        let belongs = |atom: &Term| {
            atom.name().unwrap_or_default() == name
                && atom.is_negated() == is_negated
                && arity.is_none_or(|arity| atom.arguments().len() == arity)
        };
        let atoms = sorted(py, self.0.atoms().iter().copied().filter(belongs).collect())?;
        let mut reader = Reader::new(py)?;
        let row = |atom: Term| {
            py.check_signals()?;
            if atom.name().is_some() { reader.row(atom.arguments()) } else { reader.row([atom].into_iter()) }
        };
        atoms.into_iter().map(row).collect()
    }

    /// Sorted.
    fn predicates(&self) -> Vec<String> {
        // The atoms of a predicate mostly come in a row.
        let runs =
            self.0.atoms().chunk_by(|one, next| (one.name(), one.is_negated()) == (next.name(), next.is_negated()));
        Vec::from_iter(runs.map(|run| signed_name(run[0])).collect::<BTreeSet<_>>())
    }

    fn atoms(&self, py: Python<'_>) -> PyResult<Vec<String>> {
        texts(py, self.0.atoms())
    }

    fn undefined(&self, py: Python<'_>) -> PyResult<Vec<String>> {
        texts(py, self.0.undefined())
    }

    fn costs(&self) -> Vec<String> {
        self.0.exact_costs().iter().map(ToString::to_string).collect()
    }

    /// The names of a predicate's arguments, if it has a table.
    fn headings(&self, py: Python<'_>, name: String, arity: Option<usize>) -> PyResult<Option<Vec<String>>> {
        let answer = self.0.clone();
        let tables = Line::new(None).run(py, move |_| Ok(answer.tables()))?;
        let mut named = tables.into_iter().filter(|table| table.name == name).map(|table| table.headings);
        Ok(named.find(|headings| arity.is_none_or(|arity| headings.len() == arity)))
    }

    fn turtle(&self, py: Python<'_>) -> PyResult<String> {
        let answer = self.0.clone();
        Line::new(None).run(py, move |_| answer.turtle())
    }
}

fn sorted(py: Python<'_>, mut terms: Vec<Term>) -> PyResult<Vec<Term>> {
    check_depth(py, terms.iter().copied())?;
    py.detach(|| terms.sort());
    Ok(terms)
}

fn texts(py: Python<'_>, terms: &[Term]) -> PyResult<Vec<String>> {
    Ok(sorted(py, terms.to_vec())?.iter().map(Term::to_string).collect())
}
