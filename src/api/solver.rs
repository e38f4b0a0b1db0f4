//! One solve, and its options.

use std::fmt;
use std::ops::ControlFlow;
use std::path::Path;
use std::sync::Arc;

use itertools::Itertools;

use super::Violation;
use super::answers::{Collector, Observer};
use super::{Answer, Answers, Event, Ontology, Outcome, Program, Question, Session, Term, Theory};
use crate::dialects::listing::listing;
use crate::dialects::{alci, dlvhex};
use crate::encodings::{self, Encoding};
use crate::explain::{self, Explanation};
use crate::job::{Core, Job};
use crate::lint::report::Report;
use crate::options::{Consequences, Semantics};
use crate::validate;
use owlingo_base::diagnostic::Diagnostic;
use owlingo_base::files::Files;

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
    encoding: Option<Encoding>,
    asks: Vec<String>,
    theory: Option<Theory>,
    observer: Option<Observer>,
    lists_atoms: bool,
}

impl Solver {
    /// A solver for the program, and the ontology files that it names.
    pub fn new(program: Program) -> Self {
        Self {
            program,
            ontology: None,
            job: Job::default(),
            encoding: None,
            asks: Vec::new(),
            theory: None,
            observer: None,
            lists_atoms: true,
        }
    }

    /// The ontology that dl-atoms ask. If the program's `#ontology` names further files, all are loaded anew.
    pub fn ontology(mut self, ontology: &Ontology) -> Self {
        self.ontology = Some(ontology.clone());
        self
    }

    /// Adds a file to the ontology, as `#ontology` does. It is loaded when the work starts.
    pub fn ontology_file(mut self, path: impl AsRef<Path>) -> Self {
        self.job.ontology_paths.push(path.as_ref().to_owned());
        self
    }

    /// Reasons by an encoding, whose answers show `holds("EXPRESSION",x)` for each [`Self::ask`]. The program may be
    /// empty, or build on those atoms.
    pub fn encoding(mut self, encoding: Encoding) -> Self {
        self.encoding = Some(encoding);
        self
    }

    /// Asks the [`Self::encoding`] about a class expression or a property, in Manchester syntax.
    pub fn ask(mut self, expression: &str) -> Self {
        self.asks.push(expression.to_owned());
        self
    }

    /// Takes the program's facts for a finite structure, and gives the models of the theory over it.
    pub fn expand(mut self, theory: Theory) -> Self {
        self.theory = Some(theory);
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

    /// Lets the program call `@name(...)`. The function must give equal results for equal arguments, and may be called
    /// more than once for them. Its error ends the solve, unless the rest of the rule's body rules the call out.
    ///
    /// ```
    /// use owlingo::{Program, Solver, Term};
    ///
    /// let program = Program::new().text("p.lp", "initial(@first(\"Ada\")).")?;
    /// let solver = Solver::new(program).function("first", |arguments| {
    ///     let letter = arguments[0].as_string().and_then(|text| text.chars().next()).ok_or("expected a word")?;
    ///     Ok(Term::string(&letter.to_string())?)
    /// });
    /// assert_eq!(solver.answers().next().unwrap()?.to_string(), "initial(\"A\")");
    /// # Ok::<(), owlingo::Error>(())
    /// ```
    pub fn function(
        mut self,
        name: &str,
        function: impl Fn(&[Term]) -> Result<Term, Box<dyn std::error::Error>> + Send + Sync + 'static,
    ) -> Self {
        self.job.options.functions.add(name, move |arguments| {
            let arguments: Vec<_> = arguments.iter().copied().map(Term).collect();
            function(&arguments).map(|result| result.0).map_err(|error| error.to_string())
        });
        self
    }

    /// Replaces a constant, overriding the program's `#const`.
    pub fn constant(mut self, name: &str, value: Term) -> Self {
        let (constants, start) = (&mut self.job.options.constants, format!("{name}="));
        constants.retain(|earlier| !earlier.starts_with(&start));
        constants.push(format!("{start}{value}"));
        self
    }

    /// As [`Self::constant`], from a text such as `n=2*k`.
    pub fn define(mut self, definition: &str) -> Self {
        self.job.options.constants.push(definition.to_owned());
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

    /// Whether to go on even where what an ontology has set aside could matter. Answers may then be wrong.
    pub fn ignore_unsupported(mut self, ignore: bool) -> Self {
        self.job.ignore_unsupported = ignore;
        self
    }

    /// Whether individuals come back as strings of the form `<iri>`.
    pub fn iris(mut self, iris: bool) -> Self {
        self.job.options.iris = iris;
        self
    }

    /// Whether answers show what `#export` names and what an encoding is asked, for [`Answer::turtle`].
    pub fn export(mut self, export: bool) -> Self {
        self.job.is_exported = export;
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

    /// Whether answers come with their atoms, as they do by default. Listing them often takes longer than the search.
    pub fn list_atoms(mut self, list: bool) -> Self {
        self.lists_atoms = list;
        self
    }

    /// Tells `observer` of warnings and progress as they come. It is called on another thread.
    pub fn on_event(mut self, observer: impl Fn(Event<'_>) + Send + Sync + 'static) -> Self {
        self.observer = Some(Arc::new(observer));
        self
    }

    /// Solves, and gives each answer to `on_answer` until that breaks. It is called on another thread.
    pub fn solve(self, on_answer: impl FnMut(Answer) -> ControlFlow<()> + Send) -> Result<Outcome, Error> {
        let (cancel, mut collector) = (self.job.options.cancel.clone(), self.collector(on_answer));
        let summary = with_large_stack(|| self.into_job()?.solve(&mut collector))?;
        if summary.interrupted {
            cancel.poll()?;
        }
        Ok(collector.outcome(summary))
    }

    /// Starts solving on another thread, which keeps a few answers ahead of the iterator.
    pub fn answers(mut self) -> Answers {
        let cancel = self.job.options.cancel.nested();
        self.job.options.cancel = cancel.clone();
        Answers::start(self, cancel)
    }

    /// Says why an atom is true or false, why there is no answer set, or why an ontology is inconsistent.
    ///
    /// ```
    /// use owlingo::{Program, Question, Solver};
    ///
    /// let program = Program::new().text("rain.lp", "rain. wet :- rain.")?;
    /// let explanation = Solver::new(program).explain(Question::default().atom("wet"))?;
    /// assert_eq!(explanation.verdict, "true");
    /// assert_eq!(explanation.nodes[1].text, "wet :- rain.");
    /// # Ok::<(), owlingo::Error>(())
    /// ```
    pub fn explain(self, question: Question) -> Result<Explanation, Error> {
        let mut collector = self.collector(|_| ControlFlow::Continue(()));
        with_large_stack(|| explain::explain(self.into_job()?, question.0, &mut collector))
    }

    /// Grounds the program, for a [`Session`] of choices and questions.
    pub fn session(mut self) -> Result<Session, Error> {
        let cancel = self.job.options.cancel.nested();
        self.job.options.cancel = cancel.clone();
        let collector = self.collector(|_| ControlFlow::Continue(()));
        Session::start(move || self.into_job(), collector, cancel)
    }

    /// Describes the program and its ontologies, and looks for mistakes, without solving. The warnings are in the report.
    pub fn check(self) -> Result<Report, Error> {
        let mut collector = Collector { observer: None, ..self.collector(|_| ControlFlow::Continue(())) };
        with_large_stack(|| {
            let Core { program, ontologies, options } = self.into_job()?.prepare(&mut collector)?;
            let mut report = Report::new(&program, &ontologies, &options)?;
            report.warnings = collector.warnings.into_iter().chain(report.warnings).unique().collect();
            Ok(report)
        })
    }

    /// Lists every violated instance of a constraint, every clash within an ontology, and every class that can have no
    /// member. With guesses, the instances are those of an answer set that has the fewest.
    ///
    /// ```
    /// use owlingo::{Program, Solver};
    ///
    /// let program = Program::new().text("ages.lp", "age(ann,-3).\n% No age is negative.\n:- age(X,N), N < 0.")?;
    /// let violations = Solver::new(program).validate()?;
    /// assert_eq!(violations[0].message, "No age is negative.");
    /// assert_eq!(violations[0].bindings[0].1.to_string(), "ann");
    /// # Ok::<(), owlingo::Error>(())
    /// ```
    pub fn validate(self) -> Result<Vec<Violation>, Error> {
        let mut collector = self.collector(|_| ControlFlow::Continue(()));
        let entries = with_large_stack(|| validate::validate(self.into_job()?, &mut collector))?;
        Ok(entries.into_iter().map(Violation::new).collect())
    }

    /// The program with all dialects and encodings lowered, as a text that has the same answers.
    pub fn core_program(self) -> Result<String, Error> {
        if matches!(self.encoding, Some(Encoding::Repair)) {
            return Err(
                Diagnostic::new("a repair takes assertions out of the ontology, which no program can say").into()
            );
        }
        let mut collector = self.collector(|_| ControlFlow::Continue(()));
        with_large_stack(|| {
            let job = self.into_job()?;
            let (paths, files) = (job.ontology_paths.clone(), job.files.clone());
            let Core { program, options, .. } = job.prepare(&mut collector)?;
            listing(&program, &paths, &files, &options)
        })
    }

    fn collector<Callback: FnMut(Answer) -> ControlFlow<()>>(&self, on_answer: Callback) -> Collector<Callback> {
        Collector {
            on_answer,
            observer: self.observer.clone(),
            lists_atoms: self.lists_atoms,
            layout: Default::default(),
            warnings: Vec::new(),
        }
    }

    /// Needs a large stack.
    fn into_job(self) -> Result<Job> {
        let files = Files::clone(&self.program.files);
        let mut job = Job { program: self.program.into_parsed()?, files, ..self.job };
        dlvhex::accept_uris(&mut job.ontology_paths, &job.files);
        if let Some(ontology) = &self.ontology {
            ontology.give_to(&mut job);
        }
        if let Some(Theory(source)) = self.theory {
            alci::expand(&mut job.program, source, job.shown.is_empty(), &job.options)?;
        }
        match &self.encoding {
            Some(encoding) => encodings::lower(job, encoding, &self.asks),
            None if self.asks.is_empty() => Ok(job),
            None => Err(Diagnostic::new("only an encoding can be asked; a program asks by its dl-atoms").into()),
        }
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
