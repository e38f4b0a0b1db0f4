//! The library's errors as Python's exceptions.

use owlingo::{Diagnostic, Error, Place};
use pyo3::exceptions::{PyOverflowError, PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::PyTuple;

const MODULE: &str = "owlingo._errors";

/// The file, the line and the column.
pub type PlaceRecord = (String, Option<usize>, Option<usize>);

pub fn place(place: &Place) -> PlaceRecord {
    (place.file().to_owned(), place.line(), place.column())
}

fn instance<'py>(
    py: Python<'py>,
    class: &str,
    arguments: impl IntoPyObject<'py, Target = PyTuple, Output = Bound<'py, PyTuple>, Error = PyErr>,
) -> PyResult<Bound<'py, PyAny>> {
    py.import(MODULE)?.getattr(class)?.call1(arguments.into_pyobject(py)?)
}

fn raised(exception: PyResult<Bound<'_, PyAny>>) -> PyErr {
    exception.map_or_else(|failure| failure, PyErr::from_value)
}

fn describing<'py>(py: Python<'py>, class: &str, diagnostic: &Diagnostic) -> PyResult<Bound<'py, PyAny>> {
    let (file, line, column) = match diagnostic.place().map(place) {
        Some((file, line, column)) => (Some(file), line, column),
        None => (None, None, None),
    };
    instance(py, class, (diagnostic.to_string(), diagnostic.message(), file, line, column, diagnostic.notes()))
}

pub fn exception(py: Python<'_>, error: &Error) -> PyErr {
    raised(match error {
        Error::Input(diagnostic) => describing(py, "Error", diagnostic),
        _ => instance(py, "Timeout", ("stopped at a limit, before the search was done",)),
    })
}

pub fn refusal(py: Python<'_>, message: impl AsRef<str>) -> PyErr {
    raised(instance(py, "Error", (message.as_ref(),)))
}

/// Makes Python's complaint about an argument an `owlingo.Error` that says where it stands. Other errors stay.
pub fn in_argument(py: Python<'_>, argument: &str, error: PyErr) -> PyErr {
    let is_about_value = error.is_instance_of::<PyTypeError>(py)
        || error.is_instance_of::<PyValueError>(py)
        || error.is_instance_of::<PyOverflowError>(py);
    if is_about_value { refusal(py, format!("{argument}: {}", error.value(py))) } else { error }
}

/// Fails where the user has turned warnings into errors.
pub fn warn(py: Python<'_>, warning: &Diagnostic) -> PyResult<()> {
    describing(py, "InputWarning", warning)?.call_method0("_issue").map(drop)
}
