//! A program with its facts and options, and what can be done with it.

use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use owlingo::{Consequences, Encoding, Engine, Event, Files, Program, Question, Semantics, Solver, Term, Theory};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::answers::Search;
use crate::line::Line;
use crate::ontology::{Ontology, Source};
use crate::records::{self, ExplanationRecord};
use crate::session::Session;
use crate::{errors, values};

const SEMANTICS: [Semantics; 6] = [
    Semantics::Strong,
    Semantics::Weak,
    Semantics::WellFounded,
    Semantics::Flp,
    Semantics::WellSupported,
    Semantics::Standard,
];
const ENGINES: [(&str, Engine); 4] =
    [("auto", Engine::Auto), ("tableau", Engine::Tableau), ("horn", Engine::Horn), ("whelk", Engine::Whelk)];
const CONSEQUENCES: [(&str, Consequences); 2] = [("brave", Consequences::Brave), ("cautious", Consequences::Cautious)];

/// Each method uses it up.
#[pyclass(module = "owlingo._native")]
pub struct Problem {
    solver: Option<Solver>,
    line: Arc<Line>,
}

#[pymethods]
impl Problem {
    /// `held` has the texts that the options name as files.
    #[new]
    fn new(
        py: Python<'_>,
        sources: Vec<Source>,
        held: Vec<(String, String)>,
        facts: Vec<(String, Bound<'_, PyAny>)>,
        options: &Bound<'_, PyDict>,
        time_limit: Option<f64>,
    ) -> PyResult<Self> {
        let line = Line::new(time_limit.and_then(|seconds| Duration::try_from_secs_f64(seconds).ok()));
        let facts = atoms(py, facts)?;
        let mut files = Files::default();
        for (name, text) in held {
            files.hold(name, text);
        }
        let program = line.run(py, move |_| {
            let mut program = Program::with_files(files);
            for source in sources {
                program = match source {
                    Source::Text(name, text) => program.text(&name, text)?,
                    Source::File(path) => program.file(path)?,
                };
            }
            facts.into_iter().try_fold(program, Program::fact)
        })?;
        let warn = line.warner();
        let mut solver = Solver::new(program).on_event(move |event| {
            if let Event::Warning(warning) = event {
                warn(warning);
            }
        });
        for (name, value) in options {
            let name: String = name.extract()?;
            solver =
                with_option(solver, &name, &value, &line).map_err(|error| errors::in_argument(py, &name, error))?;
        }
        Ok(Self { solver: Some(solver), line: Arc::new(line) })
    }

    fn search(&mut self) -> PyResult<Search> {
        Search::start(self.take()?, self.line.clone())
    }

    fn session(&mut self, py: Python<'_>) -> PyResult<Session> {
        Session::start(py, self.take()?, self.line.clone())
    }

    fn explain(&mut self, py: Python<'_>, parts: &Bound<'_, PyDict>) -> PyResult<ExplanationRecord> {
        let (solver, mut question) = (self.take()?, Question::default());
        for (name, value) in parts {
            let name: String = name.extract()?;
            question = with_part(question, &name, &value).map_err(|error| errors::in_argument(py, &name, error))?;
        }
        self.line.run(py, |cancel| records::explanation(solver.cancel(cancel).explain(question)?))
    }

    fn validate<'py>(&mut self, py: Python<'py>) -> PyResult<Vec<records::ViolationRecord<'py>>> {
        let solver = self.take()?;
        let violations = self.line.run(py, |cancel| solver.cancel(cancel).validate())?;
        let mut reader = values::Reader::new(py)?;
        violations.into_iter().map(|violation| records::violation(violation, &mut reader)).collect()
    }
}

impl Problem {
    fn take(&mut self) -> PyResult<Solver> {
        self.solver.take().ok_or_else(|| PyValueError::new_err("this problem has been used"))
    }
}

fn atoms(py: Python<'_>, facts: Vec<(String, Bound<'_, PyAny>)>) -> PyResult<Vec<Term>> {
    let mut atoms = Vec::new();
    for (predicate, rows) in facts {
        for (index, row) in rows.try_iter()?.enumerate() {
            py.check_signals()?;
            let placed = |error| errors::in_argument(py, &format!("facts[{predicate:?}][{index}]"), error);
            atoms.push(values::function(&predicate, &row?).map_err(placed)?);
        }
    }
    Ok(atoms)
}

fn with_option(mut solver: Solver, name: &str, value: &Bound<'_, PyAny>, line: &Line) -> PyResult<Solver> {
    Ok(match name {
        "ontology" => solver.ontology(&value.cast::<Ontology>()?.get().0),
        "semantics" => solver.semantics(one_of(&SEMANTICS.map(|semantics| (semantics.name(), semantics)), value)?),
        "engine" => solver.engine(one_of(&ENGINES, value)?),
        "consequences" => solver.consequences(one_of(&CONSEQUENCES, value)?),
        "models" => solver.models(value.extract()?),
        "threads" => solver.threads(value.extract()?),
        "query" => solver.query(value.extract()?),
        "unique_names" => solver.unique_names(value.extract()?),
        "closed_domain" => solver.closed_domain(value.extract()?),
        "ignore_unsupported" => solver.ignore_unsupported(value.extract()?),
        "iris" => solver.iris(value.extract()?),
        "export" => solver.export(value.extract()?),
        "show" => with_each(solver, value, Solver::show)?,
        "ask" => with_each(solver, value, Solver::ask)?,
        "clingo_arguments" => with_each(solver, value, Solver::clingo_argument)?,
        "encoding" => solver.encoding(encoding(value)?),
        "theory" => {
            let (name, text): (String, Vec<u8>) = value.extract()?;
            solver.expand(Theory::new(&name, text))
        }
        "constants" => {
            for (name, value) in value.extract::<Vec<(String, Bound<'_, PyAny>)>>()? {
                solver = solver.constant(&name, values::term(&value)?);
            }
            solver
        }
        "functions" => {
            for (name, function) in value.extract::<Vec<(String, Py<PyAny>)>>()? {
                solver = line.offer(solver, &name, function);
            }
            solver
        }
        _ => return Err(PyValueError::new_err("there is no such option")),
    })
}

fn with_part(question: Question, name: &str, value: &Bound<'_, PyAny>) -> PyResult<Question> {
    Ok(match name {
        "atom" => question.atom(value.extract()?),
        "choose" => with_each(question, value, Question::choose)?,
        "reject" => with_each(question, value, Question::reject)?,
        "given" => question.given("<given>", value.extract::<String>()?),
        "depth" => question.depth(value.extract()?),
        "width" => question.width(value.extract()?),
        _ => return Err(PyValueError::new_err("there is no such option")),
    })
}

fn with_each<T>(start: T, texts: &Bound<'_, PyAny>, add: fn(T, &str) -> T) -> PyResult<T> {
    Ok(texts.extract::<Vec<String>>()?.iter().map(String::as_str).fold(start, add))
}

fn one_of<T: Copy>(choices: &[(&str, T)], value: &Bound<'_, PyAny>) -> PyResult<T> {
    let given: &str = value.extract()?;
    choices.iter().find(|(name, _)| *name == given).map(|(_, choice)| *choice).ok_or_else(|| {
        let names: Vec<_> = choices.iter().map(|(name, _)| *name).collect();
        PyValueError::new_err(format!("expected one of {}, not {given:?}", names.join(", ")))
    })
}

fn encoding(value: &Bound<'_, PyAny>) -> PyResult<Encoding> {
    let (name, names, vary, files): (String, Vec<String>, Vec<String>, Vec<PathBuf>) = value.extract()?;
    Ok(match name.as_str() {
        "cwa" => Encoding::Cwa { close: names },
        "ecwa" => Encoding::Ecwa { minimize: names, vary },
        "poole" => Encoding::Poole { defaults: files },
        "reiter" => Encoding::Reiter { defaults: files },
        "dl-safe" => Encoding::DlSafe { rules: files },
        "repair" => Encoding::Repair,
        _ => return Err(PyValueError::new_err("there is no such encoding")),
    })
}
