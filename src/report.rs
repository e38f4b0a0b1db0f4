//! What a solve tells its caller.

use std::ops::ControlFlow;
use std::sync::Arc;
use std::time::{Duration, Instant};

use rustc_hash::FxHashSet;

use crate::output::Layout;
use crate::values::Costs;
use owlingo_base::diagnostic::Diagnostic;
use owlingo_base::error::Result;
use owlingo_clingo::Symbol;
use owlingo_reasoner::Effort;

/// A step of a solve.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Phase {
    /// Lowers the dialects, and loads the ontologies.
    Reading,
    /// Analyses the program, and prepares the reasoners.
    Normalising,
    /// Includes the fixpoint of the lower layer.
    Grounding,
    /// Turns the upper layer's dl-atoms into rules and propagators.
    Compiling,
    /// Looks for answer sets.
    Searching,
}

impl Phase {
    /// In one lower-case word.
    pub fn name(self) -> &'static str {
        match self {
            Self::Reading => "reading",
            Self::Normalising => "normalising",
            Self::Grounding => "grounding",
            Self::Compiling => "compiling",
            Self::Searching => "searching",
        }
    }
}

/// An answer set, a set of consequences or the well-founded model.
pub(crate) struct Answer<'a> {
    /// Gives the shown atoms. It is a call since that takes longer than finding the answer set often does.
    pub atoms: &'a dyn Fn() -> Vec<Symbol>,
    /// Only in the well-founded model.
    pub undefined: Option<Vec<Symbol>>,
    pub costs: Costs,
}

pub(crate) trait Listener: Send {
    fn warning(&mut self, warning: Diagnostic);

    fn answer(&mut self, answer: Answer<'_>) -> ControlFlow<()>;

    /// Comes before each answer set and the well-founded model. `atoms` gives all atoms that are true, shown or
    /// not, and those that are undefined.
    fn interpretation(&mut self, _atoms: &dyn Fn() -> Result<[Vec<Symbol>; 2]>) {}

    /// Comes before the first answer.
    fn layout(&mut self, _layout: Arc<Layout>) {}

    /// A phase begins. `size` says, in a few words, what it works on.
    fn phase(&mut self, _phase: Phase, _size: &str) {}

    /// All is done but freeing the memory, which a process that is about to exit need not wait for.
    fn finish(&mut self, _summary: &Summary) {}
}

/// Passes on each warning once, for work that may be done again.
pub(crate) struct Unrepeated<'a> {
    listener: &'a mut dyn Listener,
    heard: FxHashSet<Diagnostic>,
}

impl<'a> Unrepeated<'a> {
    pub fn new(listener: &'a mut dyn Listener) -> Self {
        Self { listener, heard: FxHashSet::default() }
    }
}

impl Listener for Unrepeated<'_> {
    fn warning(&mut self, warning: Diagnostic) {
        if self.heard.insert(warning.clone()) {
            self.listener.warning(warning);
        }
    }

    fn answer(&mut self, answer: Answer<'_>) -> ControlFlow<()> {
        self.listener.answer(answer)
    }

    fn phase(&mut self, phase: Phase, size: &str) {
        self.listener.phase(phase, size);
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Summary {
    /// Answers given to the listener.
    pub answers: u64,
    /// There is no further answer.
    pub exhausted: bool,
    /// The search was cancelled, or hit one of clingo's limits.
    pub interrupted: bool,
    /// Of the last answer; empty without optimisation.
    pub costs: Costs,
    /// No answer set costs less than the last one.
    pub optimal: bool,
    /// How many of the last answers are known to be optimal.
    pub optimal_answers: u64,
    pub statistics: Statistics,
}

/// Where the time of a solve went.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Statistics {
    /// In the order in which they ran.
    pub phases: Vec<PhaseStatistics>,
    /// The engines that answered, without repeats.
    pub engines: Vec<&'static str>,
    /// Rules that stand for inferences of the ontology.
    pub compiled_rules: usize,
    /// The axioms that may make the search call the tableau, which is slow.
    pub slow_paths: Vec<Diagnostic>,
    /// What the propagator taught clingo.
    pub learnt: Learnt,
    /// The decisions of clingo's search.
    pub choices: u64,
    /// The conflicts of clingo's search.
    pub conflicts: u64,
    current: Option<(Phase, Instant)>,
}

/// The cost of one phase.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct PhaseStatistics {
    /// Which one.
    pub phase: Phase,
    /// By the wall clock.
    pub time: Duration,
    /// The questions that a reasoner worked on.
    pub reasoner_calls: u64,
    /// The questions whose answers were at hand.
    pub cache_hits: u64,
}

/// The clauses that the propagator gave to clingo.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Learnt {
    /// How many.
    pub clauses: u64,
    /// The sum of their lengths.
    pub literals: u64,
}

impl Learnt {
    /// Literals per clause.
    pub fn mean_length(self) -> f64 {
        self.literals as f64 / self.clauses.max(1) as f64
    }
}

impl Statistics {
    pub(crate) fn begin(&mut self, phase: Phase, size: &str, listener: &mut dyn Listener) {
        self.current = Some((phase, Instant::now()));
        listener.phase(phase, size);
    }

    /// Ends the phase. The reasoners so far are dropped, and with them their counts.
    pub(crate) fn start_over(&mut self) {
        for phase in &mut self.phases {
            (phase.reasoner_calls, phase.cache_hits) = (0, 0);
        }
        self.end(Effort::default());
    }

    /// Ends the phase. `total` counts from the start of the solve.
    pub(crate) fn end(&mut self, total: Effort) {
        if let Some((phase, start)) = self.current.take() {
            let reasoner_calls = total.calls - self.phases.iter().map(|it| it.reasoner_calls).sum::<u64>();
            let cache_hits = total.cache_hits - self.phases.iter().map(|it| it.cache_hits).sum::<u64>();
            self.phases.push(PhaseStatistics { phase, time: start.elapsed(), reasoner_calls, cache_hits });
        }
    }
}
