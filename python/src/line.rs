//! The line between work on another thread and the Python thread that waits for it.
//!
//! While it waits, that thread runs the program's `@` calls, issues warnings, and looks for Ctrl-C and the time limit.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

use crossbeam::channel::{self, Receiver, Sender, select_biased};
use owlingo::{Cancel, Diagnostic, Error, Solver, Term};
use pyo3::exceptions::PyException;
use pyo3::prelude::*;

use crate::{errors, values};

const TICK: Duration = Duration::from_millis(30);
/// How long work has, after its time limit, to give what it has found.
const GRACE: Duration = Duration::from_millis(500);
/// A rule's body may rule out any number of calls that fail, and each exception holds its frames.
const MOST_FAILURES: usize = 100;

enum Notice {
    Warning(Diagnostic),
    Call { function: Arc<Py<PyAny>>, arguments: Vec<Term>, reply: Sender<Result<Term, String>> },
}

enum Arrival<T> {
    Notice(Notice),
    Result(Option<T>),
    Nothing,
}

pub struct Line {
    sender: Sender<Notice>,
    notices: Receiver<Notice>,
    /// The exceptions of `@` calls, by the words that the solver was given for them.
    failures: Mutex<HashMap<String, PyErr>>,
    time_limit: Option<Duration>,
}

/// Work that has begun. Dropping this cancels it, and does not wait: clingo has steps that cannot be left.
pub struct Task {
    cancel: Cancel,
    start: Instant,
}

impl Task {
    pub fn start(work: impl FnOnce(Cancel) + Send + 'static) -> PyResult<Self> {
        let cancel = Cancel::default();
        let for_work = cancel.clone();
        std::thread::Builder::new().stack_size(owlingo::STACK_BYTES).spawn(move || work(for_work))?;
        Ok(Self { cancel, start: Instant::now() })
    }

    pub fn cancel(&self) {
        self.cancel.cancel();
    }
}

impl Drop for Task {
    fn drop(&mut self) {
        self.cancel();
    }
}

impl Line {
    pub fn new(time_limit: Option<Duration>) -> Self {
        let (sender, notices) = channel::unbounded();
        Self { sender, notices, failures: Mutex::default(), time_limit }
    }

    /// Passes on warnings, from any thread.
    pub fn warner(&self) -> impl Fn(&Diagnostic) + Send + Sync + use<> {
        let sender = self.sender.clone();
        move |warning| _ = sender.send(Notice::Warning(warning.clone()))
    }

    /// Lets the program call a Python function, for as long as somebody may wait on this line.
    pub fn offer(&self, solver: Solver, name: &str, function: Py<PyAny>) -> Solver {
        let (sender, function) = (self.sender.clone(), Arc::new(function));
        solver.function(name, move |arguments| {
            let (reply, replied) = channel::bounded(1);
            _ = sender.send(Notice::Call { function: function.clone(), arguments: arguments.to_vec(), reply });
            Ok(replied.recv().map_err(|_| "the caller has gone")??)
        })
    }

    /// Runs `work` on a thread of its own, and waits for it.
    pub fn run<T: Send + 'static>(
        &self,
        py: Python<'_>,
        work: impl FnOnce(&Cancel) -> Result<T, Error> + Send + 'static,
    ) -> PyResult<T> {
        let (sender, results) = channel::bounded(1);
        let task = Task::start(move |cancel| _ = sender.send(work(&cancel)))?;
        self.wait(py, &task, &results)
    }

    /// The task's next result.
    pub fn wait<T: Send>(&self, py: Python<'_>, task: &Task, results: &Receiver<Result<T, Error>>) -> PyResult<T> {
        let mut late_since = None;
        loop {
            py.check_signals()?;
            if self.time_limit.is_some_and(|limit| task.start.elapsed() >= limit) {
                task.cancel();
                if late_since.get_or_insert_with(Instant::now).elapsed() >= GRACE {
                    return Err(errors::exception(py, &Error::Cancelled));
                }
            }
            let arrival = py.detach(|| {
                select_biased! {
                    recv(self.notices) -> notice => notice.map_or(Arrival::Nothing, Arrival::Notice),
                    recv(results) -> result => Arrival::Result(result.ok()),
                    default(TICK) => Arrival::Nothing,
                }
            });
            match arrival {
                Arrival::Notice(notice) => self.attend(py, notice)?,
                Arrival::Result(Some(result)) => {
                    // What was sent just before the result may have been overtaken by it.
                    self.notices.try_iter().try_for_each(|notice| self.attend(py, notice))?;
                    return result.map_err(|error| self.exception(py, &error));
                }
                Arrival::Result(None) => {
                    return Err(errors::refusal(py, "internal error; please report it with the input"));
                }
                Arrival::Nothing => {}
            }
        }
    }

    fn attend(&self, py: Python<'_>, notice: Notice) -> PyResult<()> {
        match notice {
            Notice::Warning(warning) => errors::warn(py, &warning),
            Notice::Call { function, arguments, reply } => {
                let arguments = values::Reader::new(py).and_then(|mut reader| reader.row(arguments.into_iter()));
                let result = arguments.and_then(|arguments| values::term(&function.bind(py).call1(arguments)?));
                match result {
                    // Such as `KeyboardInterrupt` and `SystemExit`.
                    Err(exit) if !exit.is_instance_of::<PyException>(py) => return Err(exit),
                    result => _ = reply.send(result.map_err(|failure| self.remember(failure))),
                }
                Ok(())
            }
        }
    }

    fn remember(&self, failure: PyErr) -> String {
        let words = failure.to_string();
        let mut failures = self.failures.lock().unwrap_or_else(PoisonError::into_inner);
        if failures.len() < MOST_FAILURES && !failures.contains_key(&words) {
            failures.insert(words.clone(), failure);
        }
        words
    }

    /// Its cause is the exception of the `@` call that it tells of.
    fn exception(&self, py: Python<'_>, error: &Error) -> PyErr {
        let (exception, text) = (errors::exception(py, error), error.to_string());
        let failures = std::mem::take(&mut *self.failures.lock().unwrap_or_else(PoisonError::into_inner));
        let told = failures.into_iter().filter(|(words, _)| text.contains(words));
        exception.set_cause(py, told.max_by_key(|(words, _)| words.len()).map(|(_, failure)| failure));
        exception
    }
}
