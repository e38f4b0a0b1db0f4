//! Tests of reading ontologies and of resolving names. Their files are in `tests/files`.

mod aside;
mod datasets;
mod faults;
mod formats;
mod fuzz;
mod imports;
mod limits;
mod queries;
mod standards;
mod untidy;

use std::path::{Path, PathBuf};

use itertools::Itertools;

use super::{Ontology, render};
use owlingo_base::error::{Cancel, Result};
use owlingo_base::files::Files;

const TURTLE_PREFIXES: &str = "@prefix : <http://example.org/o#> . ";

fn fixture(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/files").join(name)
}

fn text(name: &str) -> String {
    std::fs::read_to_string(fixture(name)).unwrap()
}

fn functional(axioms: &str) -> String {
    format!("Prefix(:=<http://example.org/o#>) Ontology({axioms})")
}

fn turtle(triples: &str) -> String {
    format!("{TURTLE_PREFIXES}{triples}")
}

/// Holds all the files in memory, and loads the first `given` of them.
fn load_some(contents: &[(&str, impl AsRef<[u8]>)], given: usize, ignore_unsupported: bool) -> Result<Ontology> {
    let mut files = Files::sealed();
    contents.iter().for_each(|(name, content)| files.hold(name, content.as_ref()));
    let paths = contents[..given].iter().map(|(name, _)| PathBuf::from(name)).collect_vec();
    Ontology::load(&paths, &files, ignore_unsupported, &Cancel::default())
}

fn load(content: impl AsRef<[u8]>) -> Result<Ontology> {
    load_some(&[("file", content)], 1, false)
}

/// The error, or else why the first item is set aside.
fn error(result: Result<Ontology>) -> String {
    result.map_or_else(|error| error.to_string(), |ontology| ontology.set_aside[0].fault.to_string())
}

fn read(content: impl AsRef<[u8]>) -> Vec<String> {
    axioms(&load(content).unwrap())
}

/// The axioms in Manchester syntax, sorted, with all anonymous individuals alike.
fn axioms(ontology: &Ontology) -> Vec<String> {
    let shown = ontology.axioms.iter().map(|axiom| render::statement(&ontology.vocabulary, &axiom.statement));
    let alike = |line: String| line.split(' ').map(|word| if word.starts_with("_:") { "_" } else { word }).join(" ");
    shown.map(alike).sorted().collect()
}

fn on_large_stack(test: impl FnOnce() + Send + 'static) {
    std::thread::Builder::new().stack_size(256 << 20).spawn(test).unwrap().join().unwrap();
}
