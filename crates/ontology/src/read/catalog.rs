//! Which local file stands for an IRI: by an XML catalog (OASIS, version 1.1, section 7.2), or by a `file:` IRI.

use std::cmp::Reverse;
use std::path::{Path, PathBuf};

use itertools::Itertools;
use quick_xml::Reader;
use quick_xml::events::{BytesStart, Event};
use rustc_hash::FxHashSet;

use super::document::Input;
use crate::vocabulary::FileId;
use owlingo_base::diagnostic::{Diagnostic, Place};
use owlingo_base::files::{Files, path_in_uri, percent_decoded};

pub(super) const CATALOG: &str = "catalog-v001.xml";

#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind {
    Uri,
    Rewrite,
    Suffix,
    Delegate,
    Next,
}

/// Each element, with the attribute that an IRI must match and the one that says where to go.
const ELEMENTS: [(Kind, &str, Option<&str>, &str); 5] = [
    (Kind::Uri, "uri", Some("name"), "uri"),
    (Kind::Rewrite, "rewriteURI", Some("uriStartString"), "rewritePrefix"),
    (Kind::Suffix, "uriSuffix", Some("uriSuffix"), "uri"),
    (Kind::Delegate, "delegateURI", Some("uriStartString"), "catalog"),
    (Kind::Next, "nextCatalog", None, "catalog"),
];

struct Entry {
    kind: Kind,
    pattern: String,
    /// A path with its escapes, or the IRI of something remote.
    target: String,
    place: Place,
}

/// What a catalog says of an IRI.
pub(super) struct Listed {
    target: String,
    place: Place,
}

impl Listed {
    /// Protégé leaves entries that only lead to another address.
    pub fn is_remote(&self) -> bool {
        self.target.contains("://")
    }

    pub fn existing(&self, files: &Files, wanted: &str) -> Result<PathBuf, Diagnostic> {
        let spellings = [percent_decoded(&self.target), self.target.clone()].map(PathBuf::from);
        spellings.into_iter().find(|path| files.exists(path)).ok_or_else(|| {
            Diagnostic::new(format!("cannot find {wanted}: the catalog's file for it, {}, is missing", self.target))
                .note(format!("restore that file, or correct the entry at {}", self.place))
        })
    }
}

/// Asks the catalog in this folder, if there is one.
pub(super) fn look_up(iri: &str, folder: &Path, files: &Files) -> Result<Option<Listed>, Diagnostic> {
    let (mut pending, mut seen) = (vec![folder.join(CATALOG)], FxHashSet::default());
    while let Some(path) = pending.pop() {
        if !files.exists(&path) || !seen.insert(files.identity(&path)) {
            continue;
        }
        let entries = read(&path, files)?;
        if let Some(listed) = resolve(&entries, iri).or_else(|| resolve(&entries, iri.trim_end_matches(['#', '/']))) {
            return Ok(Some(listed));
        }
        let mut further = longest_first(&entries, Kind::Delegate, |start| iri.starts_with(start));
        if further.is_empty() {
            further.extend(entries.iter().filter(|entry| entry.kind == Kind::Next));
        } else {
            // Delegation does not come back.
            pending.clear();
        }
        pending.extend(further.iter().rev().map(|entry| PathBuf::from(percent_decoded(&entry.target))));
    }
    Ok(None)
}

/// The file that a `file:` IRI names, if it exists.
pub(super) fn file_named_by(iri: &str, files: &Files) -> Option<PathBuf> {
    let path = path_in_uri(iri)?;
    // The IRI of a file that is held in memory has its relative path.
    let relative = Some(PathBuf::from(path.trim_start_matches('/'))).filter(|path| files.identity(path) == *path);
    [PathBuf::from(path)].into_iter().chain(relative).find(|path| files.exists(path))
}

fn resolve(entries: &[Entry], iri: &str) -> Option<Listed> {
    let best = |kind, matches: &dyn Fn(&str) -> bool| longest_first(entries, kind, matches).first().copied();
    let entry = best(Kind::Uri, &|name| name == iri || percent_decoded(name) == percent_decoded(iri))
        .or_else(|| best(Kind::Rewrite, &|start| iri.starts_with(start)))
        .or_else(|| best(Kind::Suffix, &|suffix| iri.ends_with(suffix)))?;
    let mut target = entry.target.clone();
    if entry.kind == Kind::Rewrite {
        let rest = &iri[entry.pattern.len()..];
        // A folder is often written without its slash.
        if entry.pattern.ends_with('/') && !target.is_empty() && !target.ends_with('/') {
            target.push('/');
        }
        target.push_str(if target.is_empty() { rest.trim_start_matches('/') } else { rest });
    }
    Some(Listed { target, place: entry.place.clone() })
}

fn longest_first(entries: &[Entry], kind: Kind, matches: impl Fn(&str) -> bool) -> Vec<&Entry> {
    let matching = entries.iter().filter(|entry| entry.kind == kind && matches(&entry.pattern));
    matching.sorted_by_key(|entry| Reverse(entry.pattern.len())).collect()
}

fn read(path: &Path, files: &Files) -> Result<Vec<Entry>, Diagnostic> {
    let mut input = Input::read(path, FileId::new(0), files)?;
    input.normalise_xml()?;
    let mut reader = Reader::from_str(&input.text);
    reader.config_mut().expand_empty_elements = true;
    let (mut entries, mut lines) = (Vec::new(), input.lines());
    // The base of each open element.
    let mut bases = vec![input.name.replace('%', "%25")];
    loop {
        let event = reader.read_event();
        let place = Place::on_line(&input.name, lines.source(reader.buffer_position() as usize).line as usize);
        let fault = |cause: String| Diagnostic::new(format!("cannot read the catalog: {cause}")).at(place.clone());
        match event.map_err(|error| fault(error.to_string()))? {
            Event::Start(element) => {
                let own = attribute(&element, "xml:base").map_err(fault)?;
                let base = join(bases.last().map_or("", String::as_str), &own.unwrap_or_default());
                entries.extend(entry(&element, &base, &place).map_err(fault)?);
                bases.push(base);
            }
            Event::End(_) => _ = bases.pop(),
            Event::Eof => return Ok(entries),
            _ => {}
        }
    }
}

fn entry(element: &BytesStart<'_>, base: &str, place: &Place) -> Result<Option<Entry>, String> {
    let known = ELEMENTS.into_iter().find(|(_, name, ..)| element.local_name().as_ref() == name.as_bytes());
    let Some((kind, _, pattern, target)) = known else { return Ok(None) };
    let pattern = pattern.map_or(Ok(Some(String::new())), |name| attribute(element, name))?;
    let parts = pattern.zip(attribute(element, target)?);
    Ok(parts.map(|(pattern, target)| Entry { kind, pattern, target: join(base, &target), place: place.clone() }))
}

fn attribute(element: &BytesStart<'_>, name: &str) -> Result<Option<String>, String> {
    let Some(found) = element.try_get_attribute(name).map_err(|error| error.to_string())? else { return Ok(None) };
    found.unescape_value().map(|value| Some(value.into_owned())).map_err(|error| error.to_string())
}

/// Resolves a reference against a path. The result stays relative, so that messages show what the user would write.
fn join(base: &str, reference: &str) -> String {
    match path_in_uri(reference) {
        Some(path) => path.replace('%', "%25"),
        None if reference.is_empty() => base.to_owned(),
        None if reference.starts_with('/') || reference.contains("://") => reference.to_owned(),
        None => format!("{}{reference}", &base[..base.rfind('/').map_or(0, |slash| slash + 1)]),
    }
}
