//! Terms as Python's values, and back. The common kinds are done here, and the rest in `_values.py`.

use owlingo::{Error, Term};
use pyo3::IntoPyObjectExt;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::{PyInt, PyString, PyTuple};
use rustc_hash::FxHashMap;

use crate::errors;

/// Printing, comparing and converting a term all recurse, on a stack that is Python's and may be small.
const MOST_LEVELS: usize = 200;

fn helpers(py: Python<'_>) -> PyResult<&Bound<'_, PyModule>> {
    static MODULE: PyOnceLock<Py<PyModule>> = PyOnceLock::new();
    MODULE.get_or_try_init(py, || py.import("owlingo._values").map(Bound::unbind)).map(|module| module.bind(py))
}

fn too_deep() -> String {
    format!("a term nested deeper than {MOST_LEVELS} levels cannot pass to or from Python")
}

/// Must come before a term is printed or compared.
pub fn check_depth(py: Python<'_>, terms: impl IntoIterator<Item = Term>) -> PyResult<()> {
    fn fits(term: Term, levels: usize) -> bool {
        levels > 0 && term.arguments().all(|argument| fits(argument, levels - 1))
    }
    let all_fit = terms.into_iter().all(|term| fits(term, MOST_LEVELS));
    if all_fit { Ok(()) } else { Err(errors::refusal(py, too_deep())) }
}

/// Makes each distinct term's value once.
pub struct Reader<'py> {
    helpers: Bound<'py, PyModule>,
    known: FxHashMap<Term, Bound<'py, PyAny>>,
}

impl<'py> Reader<'py> {
    pub fn new(py: Python<'py>) -> PyResult<Self> {
        Ok(Self { helpers: helpers(py)?.clone(), known: FxHashMap::default() })
    }

    pub fn row(&mut self, terms: impl Iterator<Item = Term>) -> PyResult<Bound<'py, PyTuple>> {
        self.tuple(terms, MOST_LEVELS)
    }

    fn tuple(&mut self, terms: impl Iterator<Item = Term>, levels: usize) -> PyResult<Bound<'py, PyTuple>> {
        // Unless it is inlined, `collect` takes a dozen frames for each level.
        let mut values = Vec::new();
        for term in terms {
            values.push(self.value(term, levels)?);
        }
        PyTuple::new(self.helpers.py(), values)
    }

    fn value(&mut self, term: Term, levels: usize) -> PyResult<Bound<'py, PyAny>> {
        if let Some(number) = term.as_number() {
            return number.into_bound_py_any(self.helpers.py());
        }
        if let Some(known) = self.known.get(&term) {
            return Ok(known.clone());
        }
        let value = self.make(term, levels)?;
        self.known.insert(term, value.clone());
        Ok(value)
    }

    fn make(&mut self, term: Term, levels: usize) -> PyResult<Bound<'py, PyAny>> {
        let py = self.helpers.py();
        let Some(name) = term.name() else {
            return match term.as_string() {
                Some(text) => text.into_bound_py_any(py),
                None => term.to_string().into_bound_py_any(py),
            };
        };
        if levels == 0 {
            return Err(errors::refusal(py, too_deep()));
        }
        if name.is_empty() {
            return self.tuple(term.arguments(), levels - 1).map(Bound::into_any);
        }
        if term.arguments().len() == 0 && !term.is_negated() {
            return match name {
                "true" | "false" => (name == "true").into_bound_py_any(py),
                "null" => Ok(py.None().into_bound(py)),
                _ => name.into_bound_py_any(py),
            };
        }
        if term.arguments().all(|argument| argument.as_string().is_some())
            && let Some(literal) = term.as_literal()
        {
            return self.helpers.call_method1("from_literal", literal);
        }
        let arguments = self.tuple(term.arguments(), levels - 1)?;
        self.helpers.call_method1("from_function", (signed_name(term), arguments))
    }
}

/// With the `-` of classical negation. It is empty for a term that is no atom.
pub fn signed_name(term: Term) -> String {
    [if term.is_negated() { "-" } else { "" }, term.name().unwrap_or_default()].concat()
}

/// Fails with a `TypeError` or a `ValueError`.
pub fn term(value: &Bound<'_, PyAny>) -> PyResult<Term> {
    nested_term(value, MOST_LEVELS)
}

pub fn function(name: &str, arguments: &Bound<'_, PyAny>) -> PyResult<Term> {
    nested_function(name, arguments, MOST_LEVELS)
}

fn nested_term(value: &Bound<'_, PyAny>, levels: usize) -> PyResult<Term> {
    if let Ok(text) = value.cast_exact::<PyString>() {
        return made(Term::string(text.to_str()?));
    }
    if let Some(number) = value.cast_exact::<PyInt>().ok().and_then(|number| number.extract().ok()) {
        return Ok(Term::number(number));
    }
    let (text, rest): (String, Bound<'_, PyAny>) =
        helpers(value.py())?.call_method1("to_parts", (value,))?.extract()?;
    match rest.cast::<PyString>() {
        Ok(tag) => made(Term::literal(&text, tag.to_str()?)),
        Err(_) => nested_function(&text, &rest, levels),
    }
}

fn nested_function(name: &str, arguments: &Bound<'_, PyAny>, levels: usize) -> PyResult<Term> {
    let levels = levels.checked_sub(1).ok_or_else(|| PyValueError::new_err(too_deep()))?;
    let mut terms = Vec::new();
    for argument in arguments.try_iter()? {
        terms.push(nested_term(&argument?, levels)?);
    }
    made(Term::function(name, terms))
}

fn made(term: Result<Term, Error>) -> PyResult<Term> {
    term.map_err(|error| PyValueError::new_err(error.to_string()))
}
