//! A session. Each call runs on a thread of its own, so one that is given up holds nobody up but the next call.

use std::sync::{Arc, Mutex, PoisonError};

use owlingo::{Cancel, Choice, Error, Solver, Term};
use pyo3::prelude::*;

use crate::answers::Answer;
use crate::line::{Line, Task};
use crate::records::{self, ExplanationRecord};

/// The forced, the open and the excluded atoms.
type Sorted = [Vec<String>; 3];

/// Dropping a session waits for its thread, which may be in a step that cannot be left. So another thread drops it.
struct Held(Option<Arc<Mutex<owlingo::Session>>>);

impl Drop for Held {
    fn drop(&mut self) {
        let session = self.0.take();
        _ = Task::start(move |_| drop(session));
    }
}

#[pyclass(frozen, module = "owlingo._native")]
pub struct Session {
    session: Held,
    line: Arc<Line>,
}

fn texts<T: ToString>(items: Vec<T>) -> Vec<String> {
    items.iter().map(T::to_string).collect()
}

impl Session {
    pub fn start(py: Python<'_>, solver: Solver, line: Arc<Line>) -> PyResult<Self> {
        // The flag that a session starts with can end it for good, so it is set only if the start is given up.
        let grounding = Cancel::default();
        let solver = solver.cancel(&grounding);
        let session = line.run(py, |_| solver.session()).inspect_err(|_| grounding.cancel())?;
        Ok(Self { session: Held(Some(Arc::new(Mutex::new(session)))), line })
    }

    fn call<T: Send + 'static>(
        &self,
        py: Python<'_>,
        call: impl FnOnce(&mut owlingo::Session) -> Result<T, Error> + Send + 'static,
    ) -> PyResult<T> {
        let session = self.session.0.clone();
        self.line.run(py, move |cancel| {
            let session = session.ok_or(Error::Cancelled)?;
            let mut session = session.lock().unwrap_or_else(PoisonError::into_inner);
            session.cancel(cancel);
            call(&mut session)
        })
    }
}

#[pymethods]
impl Session {
    fn choose(&self, py: Python<'_>, atom: String) -> PyResult<()> {
        self.call(py, move |session| session.choose(&atom))
    }

    fn reject(&self, py: Python<'_>, atom: String) -> PyResult<()> {
        self.call(py, move |session| session.reject(&atom))
    }

    fn undo(&self, py: Python<'_>, atom: String) -> PyResult<()> {
        self.call(py, move |session| session.undo(&atom))
    }

    fn reset(&self, py: Python<'_>) -> PyResult<()> {
        self.call(py, |session| session.reset(&[], &[]))
    }

    fn set(&self, py: Python<'_>, atom: String, is_true: bool) -> PyResult<()> {
        self.call(py, move |session| session.set(&atom, is_true))
    }

    fn choices(&self, py: Python<'_>) -> PyResult<Vec<String>> {
        self.call(py, |session| Ok(texts(session.choices())))
    }

    fn sort(&self, py: Python<'_>) -> PyResult<Option<Sorted>> {
        self.call(py, |session| Ok(session.state()?.map(|it| [it.forced, it.open, it.excluded].map(texts::<Term>))))
    }

    /// With whether it is proven best.
    fn best(&self, py: Python<'_>) -> PyResult<Option<(Answer, bool)>> {
        self.call(py, |session| Ok(session.best()?.map(|best| (Answer(Arc::new(best.answer)), best.is_optimal))))
    }

    fn conflict(&self, py: Python<'_>) -> PyResult<Option<Vec<String>>> {
        self.call(py, |session| Ok(session.conflict()?.map(texts)))
    }

    fn repairs(&self, py: Python<'_>, most: usize) -> PyResult<Vec<Vec<String>>> {
        self.call(py, move |session| Ok(session.repairs(most)?.into_iter().map(texts::<Choice>).collect()))
    }

    fn why(&self, py: Python<'_>, atom: Option<String>) -> PyResult<ExplanationRecord> {
        self.call(py, move |session| {
            records::explanation(match atom {
                Some(atom) => session.why(&atom)?,
                None => session.why_conflict()?,
            })
        })
    }
}

/// An atom as a program writes it.
#[pyfunction]
pub fn atom_text(value: &Bound<'_, PyAny>) -> PyResult<String> {
    Ok(crate::values::term(value)?.to_string())
}
