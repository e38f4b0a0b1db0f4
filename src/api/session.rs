//! Configuring step by step.

use std::fmt;
use std::ops::ControlFlow;

use itertools::Itertools;

use super::answers::Collector;
use super::worker::{Bench, Worker};
use super::{Answer, Term};
use crate::explain::{Explanation, Situation};
use crate::job::Job;
use crate::session::{self, Completion, Sorted};
use crate::values::written;
use owlingo_base::diagnostic::Diagnostic;
use owlingo_base::error::{Cancel, Error, Result};
use owlingo_clingo::Symbol;

/// A wish for or against an atom. Displays as `part(rim)` or `not part(rim)`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Choice(session::Choice);

impl Choice {
    /// What it is about.
    pub fn atom(self) -> Term {
        Term(self.0.atom)
    }

    /// Whether the atom was chosen, and not rejected.
    pub fn is_chosen(self) -> bool {
        self.0.holds
    }
}

impl fmt::Display for Choice {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(out)
    }
}

/// The shown atoms, by what the choices leave of them. Each list is sorted. Costs play no part.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct State {
    /// In every answer set that meets the choices, as the chosen atoms are.
    pub forced: Vec<Term>,
    /// In some of them, but not in all.
    pub open: Vec<Term>,
    /// In none of them, but in some answer set without the choices.
    pub excluded: Vec<Term>,
}

/// The best answer set that meets the choices.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Best {
    /// Any one, if the program has no costs.
    pub answer: Answer,
    /// False only if the search for a better one was cancelled.
    pub is_optimal: bool,
}

/// A program that is ground once, and then asked what a changing list of choices leaves. Made by
/// [`Solver::session`](super::Solver::session).
///
/// Atoms are given as text, and need not be shown. One that no rule can give is an error, which changes nothing.
/// A [`Choice`] can be given as it displays: to choose `not part(rim)` is to reject `part(rim)`.
///
/// ```
/// use owlingo::{Program, Solver};
///
/// let program = Program::new().text("bike.lp", "{ motor; rim; disc }. :- motor, rim. :- not rim, not disc.")?;
/// let mut session = Solver::new(program).session()?;
/// session.choose("motor")?;
/// assert_eq!(format!("{:?}", session.state()?.unwrap().forced), "[disc, motor]");
/// session.reject("disc")?;
/// assert_eq!(session.conflict()?.unwrap().len(), 2);
/// assert_eq!(session.repairs(10)?[1][0].to_string(), "not disc");
/// # Ok::<(), owlingo::Error>(())
/// ```
pub struct Session {
    worker: Worker,
    choices: Vec<session::Choice>,
    externals: Vec<session::Choice>,
    interruption: Cancel,
    warnings: Vec<Diagnostic>,
}

fn terms(symbols: Vec<Symbol>) -> Vec<Term> {
    symbols.into_iter().map(Term).collect()
}

fn public(choices: Vec<session::Choice>) -> Vec<Choice> {
    choices.into_iter().map(Choice).collect()
}

impl Session {
    /// `cancel` stops this session and no other.
    pub(super) fn start<Callback: FnMut(Answer) -> ControlFlow<()> + Send + 'static>(
        job: impl FnOnce() -> Result<Job> + Send + 'static,
        collector: Collector<Callback>,
        cancel: Cancel,
    ) -> Result<Self> {
        let (worker, warnings) = Worker::start(job, collector, cancel)?;
        Ok(Self { worker, choices: Vec::new(), externals: Vec::new(), interruption: Cancel::default(), warnings })
    }

    /// Likely mistakes in the input.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.warnings
    }

    /// Lets this flag stop the calls from now on, with [`Error::Cancelled`]. With a fresh flag, the session goes on.
    pub fn cancel(&mut self, cancel: &Cancel) {
        self.interruption = cancel.clone();
    }

    /// The choices, the oldest first.
    pub fn choices(&self) -> Vec<Choice> {
        public(self.choices.clone())
    }

    /// Keeps to the answer sets with this atom. That replaces a rejection of it.
    pub fn choose(&mut self, atom: &str) -> Result<(), Error> {
        let choice = self.read("choose", atom, true)?;
        replace(&mut self.choices, choice);
        Ok(())
    }

    /// Keeps to the answer sets without this atom. That replaces a choice of it.
    pub fn reject(&mut self, atom: &str) -> Result<(), Error> {
        let choice = self.read("reject", atom, false)?;
        replace(&mut self.choices, choice);
        Ok(())
    }

    /// Takes back the choice or rejection of this atom. Fails if there is none.
    pub fn undo(&mut self, atom: &str) -> Result<(), Error> {
        let atom = self.read("undo", atom, true)?.atom;
        if self.choices.iter().all(|choice| choice.atom != atom) {
            return Err(Diagnostic::new(format!("`{}` is neither chosen nor rejected", written(atom))).into());
        }
        self.choices.retain(|choice| choice.atom != atom);
        Ok(())
    }

    /// Puts these in place of all choices so far. An atom that is in both lists is a conflict.
    pub fn reset(&mut self, chosen: &[&str], rejected: &[&str]) -> Result<(), Error> {
        let mut choices = Vec::new();
        for (origin, atoms, holds) in [("choose", chosen, true), ("reject", rejected, false)] {
            for atom in atoms {
                choices.push(self.read(origin, atom, holds)?);
            }
        }
        self.choices = choices.into_iter().unique().collect();
        Ok(())
    }

    /// Gives an `#external` atom its truth. That changes the problem and is no choice, so no repair takes it back.
    pub fn set(&mut self, atom: &str, is_true: bool) -> Result<(), Error> {
        let setting = self.read("set", atom, is_true)?;
        // Once begun, this must not be left half done.
        self.worker.run(&Cancel::default(), move |bench| bench.configurator.set_external(setting))?;
        replace(&mut self.externals, setting);
        Ok(())
    }

    /// What is forced, open and excluded; `None` if no answer set meets the choices.
    pub fn state(&mut self) -> Result<Option<State>, Error> {
        let sorted = self.ask(|bench, choices| bench.configurator.sort(choices))?;
        Ok(sorted.map(|Sorted { forced, open, excluded }| State {
            forced: terms(forced),
            open: terms(open),
            excluded: terms(excluded),
        }))
    }

    /// The best way to complete the choices, if there is any.
    pub fn best(&mut self) -> Result<Option<Best>, Error> {
        let best = self.ask(|bench, choices| bench.configurator.best(choices))?;
        Ok(best.map(|Completion { shown, costs, is_optimal }| Best { answer: Answer::new(shown, costs), is_optimal }))
    }

    /// Choices that clash, of which none can be dropped; `None` if there is an answer set.
    /// It is empty if the program has no answer set at all.
    pub fn conflict(&mut self) -> Result<Option<Vec<Choice>>, Error> {
        Ok(self.ask(|bench, choices| bench.configurator.conflict(choices, None))?.map(public))
    }

    /// Up to `most` minimal sets of choices without which there is an answer set, the smallest first.
    /// There is none if nothing clashes.
    pub fn repairs(&mut self, most: usize) -> Result<Vec<Vec<Choice>>, Error> {
        let repairs = self.ask(move |bench, choices| bench.configurator.repairs(choices, most))?;
        Ok(repairs.into_iter().map(public).collect())
    }

    /// Which choices, rules, facts and axioms force or exclude the atom. The verdict is `forced`, `excluded`, `open` or
    /// `impossible`, which is excluded without any choice. If the choices clash, this is [`Self::why_conflict`].
    pub fn why(&mut self, atom: &str) -> Result<Explanation, Error> {
        let atom = self.read("why", atom, true)?.atom;
        self.explain(Some(atom))
    }

    /// Which choices, rules, facts and axioms clash. Fails if there is an answer set.
    pub fn why_conflict(&mut self) -> Result<Explanation, Error> {
        self.explain(None)
    }

    /// The constants and strings within the shown atoms, each with every `skos:prefLabel` and `rdfs:label` that the
    /// ontology gives it. A label is a string, or a [literal](Term::as_literal) with a language.
    pub fn labels(&mut self) -> Result<Vec<(Term, Term)>, Error> {
        let labels = self.ask(|Bench { configurator, core, .. }, _| {
            session::labels(configurator.terms(), &core.program, &core.ontologies.main)
        })?;
        Ok(labels.into_iter().map(|(name, label)| (Term(name), Term(label))).collect())
    }

    fn explain(&mut self, atom: Option<Symbol>) -> Result<Explanation> {
        let externals = self.externals.clone();
        self.ask(move |Bench { configurator, core, grounding_time, cancel, .. }, choices| {
            Situation { configurator, core, choices, externals: &externals, grounding_time, cancel }.explain(atom)
        })
    }

    fn read(&mut self, origin: &'static str, text: &str, holds: bool) -> Result<session::Choice> {
        let text = text.to_owned();
        self.worker.run(&self.interruption, move |bench| bench.configurator.read(origin, &text, holds, bench.constants))
    }

    fn ask<T: Send + 'static>(
        &mut self,
        question: impl FnOnce(Bench<'_, '_, '_>, &[session::Choice]) -> Result<T> + Send + 'static,
    ) -> Result<T> {
        let choices = self.choices.clone();
        self.worker.run(&self.interruption, move |bench| question(bench, &choices))
    }
}

fn replace(choices: &mut Vec<session::Choice>, new: session::Choice) {
    choices.retain(|choice| choice.atom != new.atom);
    choices.push(new);
}

impl fmt::Debug for Session {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Session").field("choices", &self.choices).finish_non_exhaustive()
    }
}
