//! One solve, and its options.

use std::fmt;
use std::ops::ControlFlow;

use super::answers::Collector;
use super::{Answer, Answers, Ontology, Outcome, Program, Term};
use crate::job::Job;
use crate::options::{Consequences, Semantics};
use crate::report::{Listener, Summary};
use owlingo_base::error::{Cancel, Error, Result};
use owlingo_base::parallel::with_large_stack;
use owlingo_reasoner::Engine;

const MOST_THREADS: usize = 64;

/// A program with all that decides how it is solved. The defaults are those of `owlingo solve`.
///
/// ```
/// use std::ops::ControlFlow;
/// use owlingo::{Program, Solver};
///
/// let program = Program::new().text("pick.lp", "1 { pick(3..5) } 1. #minimize { X : pick(X) }.")?;
/// let mut best = None;
/// let outcome = Solver::new(program).solve(|answer| {
///     best = Some(answer);
///     ControlFlow::Continue(())
/// })?;
/// assert!(outcome.is_optimal());
/// assert_eq!(best.unwrap().costs(), [3]);
/// # Ok::<(), owlingo::Error>(())
/// ```
#[derive(Clone)]
#[must_use]
pub struct Solver {
    program: Program,
    ontology: Option<Ontology>,
    /// Has no program of its own until the solve starts.
    job: Job,
}

impl Solver {
    /// A solver for the program, and the ontology files that it names.
    pub fn new(program: Program) -> Self {
        Self { program, ontology: None, job: Job::default() }
    }

    /// The ontology that dl-atoms ask. If the program's `#ontology` names further files, all are loaded anew.
    pub fn ontology(mut self, ontology: &Ontology) -> Self {
        self.ontology = Some(ontology.clone());
        self
    }

    /// Which interpretations count as answers.
    pub fn semantics(mut self, semantics: Semantics) -> Self {
        self.job.options.semantics = semantics;
        self
    }

    /// The reasoner.
    pub fn engine(mut self, engine: Engine) -> Self {
        self.job.options.engine = engine;
        self
    }

    /// How many answer sets to find; 0 is all. The default is one, or all on the way to an optimum.
    pub fn models(mut self, count: u64) -> Self {
        self.job.options.models = Some(count);
        self
    }

    /// Gives one answer, with the shown atoms of some or of every answer set.
    pub fn consequences(mut self, consequences: Consequences) -> Self {
        self.job.options.consequences = Some(consequences);
        self
    }

    /// Shows only `answer(V1,...)` for the variables of a rule body. Cautious, unless [`Self::consequences`] differs.
    pub fn query(mut self, body: &str) -> Self {
        self.job.query = Some(body.to_owned());
        self.job.options.consequences.get_or_insert(Consequences::Cautious);
        self
    }

    /// Shows a predicate such as `flies/1`, as `#show` does.
    pub fn show(mut self, predicate: &str) -> Self {
        self.job.shown.push(predicate.to_owned());
        self
    }

    /// Replaces a constant, overriding the program's `#const`.
    pub fn constant(mut self, name: &str, value: Term) -> Self {
        let (constants, start) = (&mut self.job.options.constants, format!("{name}="));
        constants.retain(|earlier| !earlier.starts_with(&start));
        constants.push(format!("{start}{value}"));
        self
    }

    /// Whether different names are different things.
    pub fn unique_names(mut self, unique: bool) -> Self {
        self.job.options.unique_names = unique;
        self
    }

    /// Whether nothing exists but the ontology's individuals.
    pub fn closed_domain(mut self, closed: bool) -> Self {
        self.job.options.closed_domain = closed;
        self
    }

    /// Whether what cannot be handled in the files that the program names is skipped. Answers may then be wrong.
    pub fn ignore_unsupported(mut self, ignore: bool) -> Self {
        self.job.ignore_unsupported = ignore;
        self
    }

    /// Whether individuals come back as strings of the form `<iri>`.
    pub fn iris(mut self, iris: bool) -> Self {
        self.job.options.iris = iris;
        self
    }

    /// Searches with this many threads, from 1 to 64.
    pub fn threads(mut self, count: usize) -> Self {
        self.job.options.threads = Some(count.clamp(1, MOST_THREADS));
        self
    }

    /// Passes an argument such as `--opt-mode=optN` to clingo.
    pub fn clingo_argument(mut self, argument: &str) -> Self {
        self.job.options.clingo_arguments.push(argument.to_owned());
        self
    }

    /// Lets this flag stop the solve, which then ends with [`Error::Cancelled`].
    pub fn cancel(mut self, cancel: &Cancel) -> Self {
        self.job.options.cancel = cancel.clone();
        self
    }

    /// Solves, and gives each answer to `on_answer` until that breaks. It is called on another thread.
    pub fn solve(self, on_answer: impl FnMut(Answer) -> ControlFlow<()> + Send) -> Result<Outcome, Error> {
        let (cancel, mut collector) = (self.job.options.cancel.clone(), Collector::new(on_answer));
        let summary = self.run(&mut collector)?;
        if summary.interrupted {
            cancel.poll()?;
        }
        Ok(collector.into_outcome(summary))
    }

    /// Starts solving on another thread, which keeps a few answers ahead of the iterator.
    pub fn answers(mut self) -> Answers {
        let cancel = self.job.options.cancel.nested();
        self.job.options.cancel = cancel.clone();
        Answers::start(self, cancel)
    }

    /// Solves for a listener, which also hears of warnings and progress as they come.
    pub(crate) fn run(self, listener: &mut dyn Listener) -> Result<Summary> {
        with_large_stack(|| self.into_job()?.solve(listener))
    }

    /// Needs a large stack.
    pub(crate) fn into_job(self) -> Result<Job> {
        let mut job = Job { program: self.program.into_parsed()?, ..self.job };
        self.ontology.iter().for_each(|ontology| ontology.give_to(&mut job));
        Ok(job)
    }

    pub(crate) fn from_job(mut job: Job) -> Self {
        Self { program: Program::from_parsed(std::mem::take(&mut job.program)), ontology: None, job }
    }
}

impl fmt::Debug for Solver {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Solver")
            .field("program", &self.program)
            .field("ontology", &self.ontology)
            .finish_non_exhaustive()
    }
}
