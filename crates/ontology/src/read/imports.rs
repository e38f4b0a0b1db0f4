//! The import closure, found offline: among the loaded files, by catalog, and beside the importer.

use std::path::{Path, PathBuf};

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::builder::Builder;
use super::catalog::{self, CATALOG};
use super::document::{Document, Input};
use crate::iri::{RDF, RDFS, SWRL, SWRLB, XSD};
use crate::vocabulary::{FileId, OWL};
use owlingo_base::diagnostic::{Diagnostic, Place};
use owlingo_base::error::{Cancel, Error, Result};
use owlingo_base::files::{Files, percent_decoded};
use owlingo_base::parallel::in_parallel;

/// Those of ontology files. They only say what is worth trying, since the content decides.
pub const EXTENSIONS: [&str; 16] =
    ["owl", "rdf", "rdfs", "xml", "owx", "ttl", "n3", "nt", "ofn", "omn", "obo", "trig", "nq", "jsonld", "json", "gz"];

/// The given files in their order, then what they import, breadth first. Each file is read once.
pub(super) fn closure(paths: &[PathBuf], files: &Files, builder: &mut Builder<'_>) -> Result<Vec<Document>> {
    let mut search = Search { files, given: paths, cancel: builder.cancel, declared: FxHashMap::default() };
    let (mut documents, mut wave) = (Vec::new(), paths.to_vec());
    let (mut seen, mut open, mut faults) = (FxHashSet::default(), Vec::new(), Vec::new());
    let mut supplied: FxHashSet<_> = [OWL, RDF, RDFS, XSD, SWRL, SWRLB].map(key).into_iter().collect();
    supplied.extend(files.forgone_imports().iter().map(|iri| key(iri)));
    while !wave.is_empty() {
        wave.retain(|path| seen.insert(files.identity(path)));
        for document in read_all(&std::mem::take(&mut wave), documents.len(), files, builder.cancel)? {
            supplied.extend(document.header.iris.iter().map(|iri| key(iri)));
            open.extend(document.header.imports.iter().cloned());
            documents.push(document);
        }
        faults.clear();
        for (iri, source) in std::mem::take(&mut open) {
            if supplied.contains(&key(&iri)) {
                continue;
            }
            let importer = &documents[source.file.index()].input;
            match search.find(&iri, importer, &mut builder.ontology.warnings)? {
                Ok(path) => {
                    supplied.insert(key(&iri));
                    wave.push(path);
                }
                // A file of the next wave may turn out to be it.
                Err(fault) => {
                    faults.push(fault.at(Place::on_line(&importer.name, source.line as usize)));
                    open.push((iri, source));
                }
            }
        }
    }
    faults.into_iter().try_for_each(|fault| builder.refuse(fault))?;
    Ok(documents)
}

fn read_all(paths: &[PathBuf], first: usize, files: &Files, cancel: &Cancel) -> Result<Vec<Document>> {
    let numbered: Vec<_> = paths.iter().zip((first..).map(FileId::new)).collect();
    in_parallel(&numbered, |&(path, file)| Document::read(path, file, files, cancel))
}

/// IRIs that name one ontology, however their ends and schemes are written.
fn key(iri: &str) -> String {
    iri.trim_end_matches(['#', '/']).replacen("https://", "http://", 1)
}

struct Search<'a> {
    files: &'a Files,
    given: &'a [PathBuf],
    cancel: &'a Cancel,
    /// The keys of the IRIs that each opened neighbour declares, or why it cannot be read.
    declared: FxHashMap<PathBuf, Result<Vec<String>, Diagnostic>>,
}

/// A file, or why there is none.
type Found = Result<PathBuf, Diagnostic>;

impl Search<'_> {
    fn find(&mut self, iri: &str, importer: &Input, warnings: &mut Vec<Diagnostic>) -> Result<Found> {
        let folder = importer.path.parent().unwrap_or(Path::new(""));
        let mut stale = None;
        for folder in std::iter::once(folder).chain(self.given.iter().filter_map(|path| path.parent())) {
            let listed = catalog::look_up(iri, folder, self.files)?.filter(|listed| !listed.is_remote());
            match listed.map(|listed| listed.existing(self.files, &format!("the import <{iri}>"))) {
                Some(Ok(path)) => return Ok(Ok(path)),
                Some(Err(fault)) => stale = stale.or(Some(fault)),
                None => {}
            }
        }
        let found = self.find_unlisted(iri, importer, warnings)?;
        let Some(fault) = stale else { return Ok(found) };
        if let Ok(path) = &found {
            let warning = fault.clone().note(format!("{} is taken in its place", path.display()));
            warnings.push(importer.place_whole(warning));
        }
        Ok(found.or(Err(fault)))
    }

    fn find_unlisted(&mut self, iri: &str, importer: &Input, warnings: &mut Vec<Diagnostic>) -> Result<Found> {
        let folder = importer.path.parent().unwrap_or(Path::new(""));
        let wanted = key(iri);
        if let Some(path) = catalog::file_named_by(&wanted, self.files) {
            return Ok(Ok(path));
        }
        let last = wanted.rsplit(['/', ':']).next().unwrap_or_default();
        let name = percent_decoded(last);
        let mut neighbours = self.files.list(folder);
        neighbours.retain(|path| self.files.identity(path) != self.files.identity(&importer.path));
        let (mut alike, mut others): (Vec<_>, Vec<_>) = neighbours.into_iter().partition(|path| is_named(path, &name));
        alike.sort_by_key(|path| !path.ends_with(&name));
        others.retain(|path| has_known_extension(path) && !path.ends_with(CATALOG));
        for group in [&alike, &others] {
            let mut declaring = Vec::new();
            for path in group {
                if self.declares(path, &wanted, stem(last))? {
                    if path.ends_with(&name) {
                        return Ok(Ok(path.clone()));
                    }
                    declaring.push(path);
                }
            }
            if let [first, rest @ ..] = &declaring[..] {
                let first_name = first.file_name().unwrap_or_default().to_string_lossy();
                let is_twin =
                    |path: &&PathBuf| is_named(path, &first_name) && self.declared[*path] == self.declared[*first];
                return Ok(if rest.iter().all(is_twin) {
                    Ok((*first).clone())
                } else {
                    Err(ambiguous(iri, &declaring))
                });
            }
        }
        let Some(path) = alike.into_iter().next() else { return Ok(Err(self.missing(iri, importer, &others))) };
        let message = format!("{} is taken for the import <{iri}> because of its name alone", path.display());
        warnings.push(importer.fault_on_line(message, 0));
        Ok(Ok(path))
    }

    fn missing(&self, iri: &str, importer: &Input, neighbours: &[PathBuf]) -> Diagnostic {
        let wanted = key(iri);
        let broken = neighbours.iter().filter_map(|path| {
            let fault = self.declared.get(path)?.as_ref().err()?;
            let input = Input::read(path, FileId::new(0), self.files).ok()?;
            let place = fault.place().map_or(input.name, Place::to_string);
            let note = format!("a file that mentions it cannot be read: {place}: {}", fault.message());
            input.text.contains(wanted.trim_start_matches("http")).then_some(note)
        });
        let remedy =
            format!("load it with -o or #ontology, put it beside {}, or list it in {CATALOG} there", importer.name);
        let fault = broken.fold(Diagnostic::new(format!("cannot find the import <{iri}>")), Diagnostic::note);
        fault
            .note("nothing is fetched from the network")
            .note(remedy)
            .note(format!("--without-import {iri} goes on without it"))
    }

    /// A neighbour that cannot be read is not the one. Only those that mention `hint` are parsed.
    fn declares(&mut self, path: &Path, wanted: &String, hint: &str) -> Result<bool> {
        if !self.declared.contains_key(path) {
            let input = Input::read(path, FileId::new(0), self.files).ok().filter(|input| input.text.contains(hint));
            let Some(input) = input else { return Ok(false) };
            let keys = match Document::survey(input, self.files, self.cancel) {
                Ok(document) => Ok(document.header.iris.iter().map(|iri| key(iri)).collect()),
                Err(Error::Input(fault)) => Err(fault),
                Err(cancelled) => return Err(cancelled),
            };
            self.declared.insert(path.to_owned(), keys);
        }
        Ok(self.declared[path].as_ref().is_ok_and(|keys| keys.contains(wanted)))
    }
}

fn ambiguous(iri: &str, paths: &[&PathBuf]) -> Diagnostic {
    let names = paths.iter().map(|path| path.display()).join(", ");
    Diagnostic::new(format!("several files declare the import <{iri}>: {names}"))
        .note(format!("load the right one with -o or #ontology, or list it in {CATALOG}"))
}

fn has_known_extension(path: &Path) -> bool {
    path.extension().is_some_and(|extension| EXTENSIONS.iter().any(|known| extension.eq_ignore_ascii_case(known)))
}

/// A file name without the extensions of ontology files.
fn stem(name: &str) -> &str {
    name.rsplit_once('.').filter(|_| has_known_extension(Path::new(name))).map_or(name, |(start, _)| stem(start))
}

fn is_named(path: &Path, name: &str) -> bool {
    path.file_name().is_some_and(|own| stem(&own.to_string_lossy()) == stem(name))
}
