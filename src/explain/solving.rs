//! The runs of the solver that an explanation rests on.

use std::ops::ControlFlow;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use crossbeam::channel::{self, RecvTimeoutError};

use crate::analysis::ontologies::Ontologies;
use crate::options::Options;
use crate::program::Program;
use crate::report::{Answer, Listener, Phase, Statistics, Summary};
use crate::session::{self, Assumption, Grounded, Session};
use crate::values::Costs;
use owlingo_base::diagnostic::Diagnostic;
use owlingo_base::error::{Error, Result};
use owlingo_clingo::Symbol;

/// An answer set, or the well-founded model.
pub(super) struct Found {
    pub shown: Vec<Symbol>,
    pub shown_undefined: Vec<Symbol>,
    /// All true atoms, and all undefined ones.
    pub atoms: [Vec<Symbol>; 2],
    pub costs: Costs,
}

pub(super) struct Solved {
    pub last: Option<Found>,
    pub summary: Summary,
    /// Until the search began.
    pub grounding_time: Duration,
}

/// When a run is given up.
#[derive(Clone, Copy)]
pub(super) enum Patience {
    /// For a part of a program, which may have infinitely many atoms where the whole has not.
    Grounding(Duration),
    Whole(Duration),
}

struct Collector<'a> {
    outer: Option<&'a mut dyn Listener>,
    wanted: Option<u64>,
    count: u64,
    atoms: Option<Result<[Vec<Symbol>; 2]>>,
    last: Option<Found>,
    is_searching: &'a AtomicBool,
    search_start: Option<Instant>,
}

impl<'a> Collector<'a> {
    fn new(outer: Option<&'a mut dyn Listener>, wanted: Option<u64>, is_searching: &'a AtomicBool) -> Self {
        Self { outer, wanted, count: 0, atoms: None, last: None, is_searching, search_start: None }
    }
}

impl Listener for Collector<'_> {
    fn warning(&mut self, warning: Diagnostic) {
        self.outer.iter_mut().for_each(|outer| outer.warning(warning.clone()));
    }

    fn interpretation(&mut self, atoms: &dyn Fn() -> Result<[Vec<Symbol>; 2]>) {
        self.count += 1;
        if self.wanted.is_none_or(|wanted| wanted == self.count) {
            self.atoms = Some(atoms());
        }
    }

    fn answer(&mut self, Answer { atoms, undefined, costs }: Answer<'_>) -> ControlFlow<()> {
        if self.wanted.is_some_and(|wanted| self.count < wanted) {
            return ControlFlow::Continue(());
        }
        let shown_undefined = undefined.unwrap_or_default();
        self.last = Some(Found { shown: atoms(), shown_undefined, atoms: Default::default(), costs });
        if self.wanted.is_some() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }

    fn phase(&mut self, phase: Phase, size: &str) {
        if phase == Phase::Searching {
            self.is_searching.store(true, Ordering::Relaxed);
            self.search_start = Some(Instant::now());
        }
        self.outer.iter_mut().for_each(|outer| outer.phase(phase, size));
    }
}

pub(super) struct Run<'a> {
    pub program: &'a Program,
    pub ontologies: &'a Ontologies,
    pub options: &'a Options,
    /// The number of the answer to stop at. Without one, the options decide, and the last answer counts.
    pub wanted: Option<u64>,
    pub assumptions: &'a [Assumption],
}

impl Run<'_> {
    /// `outer` hears the warnings.
    pub fn solve(&self, outer: Option<&mut dyn Listener>) -> Result<Solved> {
        self.solve_with(self.options, outer, &AtomicBool::new(false))
    }

    /// `None` if it takes too long, or if this variant of the user's program is refused.
    pub fn attempt(&self, patience: Patience) -> Result<Option<Solved>> {
        self.patiently(patience, |options, is_searching| self.solve_with(options, None, is_searching))
    }

    /// As [`Self::attempt`], for any searches. Of the assumptions, only the settings last.
    pub fn attempt_session<T>(
        &self,
        patience: Patience,
        work: impl FnOnce(&mut Session<'_>) -> Result<T>,
    ) -> Result<Option<T>> {
        self.patiently(patience, |options, is_searching| {
            let mut collector = Collector::new(None, None, is_searching);
            let mut grounded =
                Grounded::new(self.program, self.ontologies, options, Statistics::default(), &mut collector)?;
            is_searching.store(true, Ordering::Relaxed);
            grounded.session(|session| session.literals(self.assumptions).and_then(|_| work(session)))
        })
    }

    /// `work` says when its search begins.
    fn patiently<T>(
        &self,
        patience: Patience,
        work: impl FnOnce(&Options, &AtomicBool) -> Result<T>,
    ) -> Result<Option<T>> {
        let options = Options { cancel: self.options.cancel.nested(), lints: false, ..self.options.clone() };
        let (is_searching, (_running, ended)) = (Arc::new(AtomicBool::new(false)), channel::bounded::<()>(0));
        let (cancel, has_grounded) = (options.cancel.clone(), is_searching.clone());
        // Nothing waits for this thread, which on a busy machine would take longer than most runs.
        std::thread::spawn(move || {
            let (Patience::Grounding(time) | Patience::Whole(time)) = patience;
            let is_late = ended.recv_timeout(time) == Err(RecvTimeoutError::Timeout);
            if is_late && (matches!(patience, Patience::Whole(_)) || !has_grounded.load(Ordering::Relaxed)) {
                cancel.cancel();
            }
        });
        let solved = work(&options, &is_searching);
        self.options.cancel.poll().map(|()| solved.ok())
    }

    fn solve_with(
        &self,
        options: &Options,
        outer: Option<&mut dyn Listener>,
        is_searching: &AtomicBool,
    ) -> Result<Solved> {
        let (start, outer) = (Instant::now(), outer.map(|outer| outer as &mut dyn Listener));
        let mut collector = Collector::new(outer, self.wanted, is_searching);
        let summary = session::solve(
            self.program,
            self.ontologies,
            options,
            self.assumptions,
            Statistics::default(),
            &mut collector,
        )?;
        if summary.interrupted {
            return Err(Error::Cancelled);
        }
        let last = collector.last.zip(collector.atoms.transpose()?).map(|(found, atoms)| Found { atoms, ..found });
        Ok(Solved { last, summary, grounding_time: collector.search_start.unwrap_or(start) - start })
    }
}
