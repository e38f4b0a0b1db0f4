//! A loaded ontology.

use std::path::PathBuf;

use pyo3::prelude::*;

use crate::errors;
use crate::line::Line;

/// A path, or a name with the text that stands in for that file.
#[derive(FromPyObject)]
pub enum Source {
    Text(String, String),
    File(PathBuf),
}

#[pyclass(frozen, module = "owlingo._native")]
pub struct Ontology(pub owlingo::Ontology);

#[pymethods]
impl Ontology {
    #[new]
    fn new(
        py: Python<'_>,
        sources: Vec<Source>,
        without_imports: Vec<String>,
        ignore_unsupported: bool,
    ) -> PyResult<Self> {
        let mut builder = owlingo::Ontology::builder().ignore_unsupported(ignore_unsupported);
        for source in sources {
            builder = match source {
                Source::Text(name, text) => builder.text(&name, text),
                Source::File(path) => builder.file(path),
            };
        }
        for iri in without_imports {
            builder = builder.without_import(&iri);
        }
        let ontology = Line::new(None).run(py, |cancel| builder.cancel(cancel).load())?;
        for warning in ontology.warnings() {
            errors::warn(py, warning)?;
        }
        Ok(Self(ontology))
    }

    fn set_aside(&self) -> Vec<String> {
        self.0.set_aside().map(ToString::to_string).collect()
    }
}
