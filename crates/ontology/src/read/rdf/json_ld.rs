//! JSON-LD, by `oxjsonld`. Its graphs are merged, and a remote context is looked for among the local files.
//!
//! The parser holds an object, and all its triples, until the object ends. So the usual document, a context with one
//! long `@graph`, is handed over in batches.

use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};

use itertools::Itertools;
use oxjsonld::{JsonLdParser, JsonLdRemoteDocument};
use serde::Deserialize;
use serde_json::value::RawValue;

use super::collector::Collector;
use crate::iri::Prefixes;
use crate::read::catalog::{self, CATALOG};
use crate::read::document::{Body, Header, Input};
use crate::vocabulary::FileId;
use owlingo_base::diagnostic::Diagnostic;
use owlingo_base::error::{Cancel, Result};
use owlingo_base::files::{Files, percent_decoded};

/// The context is read again for each batch, which this many bytes make up for.
const BATCH: usize = 2 << 20;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Envelope<'t> {
    #[serde(rename = "@context", borrow)]
    context: &'t RawValue,
    #[serde(rename = "@graph", borrow)]
    nodes: Vec<&'t RawValue>,
}

pub fn parse_json_ld(input: &Input, files: &Files, cancel: &Cancel) -> Result<(Header, Body)> {
    let folder = input.path.parent().unwrap_or(Path::new("")).to_owned();
    let contexts = Arc::new(Contexts { files: files.clone(), folder, fault: Mutex::default() });
    let mut reader =
        Reader { input, contexts, cancel, collector: Collector::new(input), prefixes: Prefixes::default() };
    match serde_json::from_str::<Envelope<'_>>(&input.text) {
        Ok(Envelope { context, nodes }) if input.text.len() > BATCH && !nodes.is_empty() => {
            let batches = input.text.len() / BATCH.max(context.get().len());
            for batch in nodes.chunks(nodes.len().div_ceil(batches)) {
                reader.read(&format!(r#"{{"@context":{context},"@graph":[{}]}}"#, batch.iter().format(",")))?;
            }
        }
        _ => reader.read(&input.text)?,
    }
    Ok(reader.collector.finish(reader.prefixes))
}

struct Reader<'a> {
    input: &'a Input,
    contexts: Arc<Contexts>,
    cancel: &'a Cancel,
    collector: Collector<'a>,
    prefixes: Prefixes,
}

impl Reader<'_> {
    fn read(&mut self, text: &str) -> Result<()> {
        let malformed = |cause: String| self.input.fault_on_line(format!("bad JSON-LD: {cause}"), 0);
        // A strict parser drops a triple with a slightly wrong IRI without a word.
        let parser = JsonLdParser::new().lenient().with_base_iri(&self.input.base);
        let contexts = Arc::clone(&self.contexts);
        let mut parser = parser
            .map_err(|error| malformed(error.to_string()))?
            .for_slice(text)
            .with_load_document_callback(move |iri, _| contexts.load(iri).ok_or_else(|| "not found".into()));
        for quad in &mut parser {
            self.cancel.poll()?;
            match quad {
                Ok(quad) => self.collector.add(quad.as_ref().into(), 0),
                Err(error) => {
                    let fault = self.contexts.take_fault().map(|fault| self.input.place_whole(fault));
                    return Err(fault.unwrap_or_else(|| malformed(error.to_string())).into());
                }
            }
        }
        self.prefixes.declare_all(parser.prefixes());
        Ok(())
    }
}

struct Contexts {
    files: Files,
    /// That of the document.
    folder: PathBuf,
    /// Why a context could not be loaded. The parser would pass on its message alone.
    fault: Mutex<Option<Diagnostic>>,
}

impl Contexts {
    fn load(&self, iri: &str) -> Option<JsonLdRemoteDocument> {
        match self.find(iri).and_then(|path| Input::read(&path, FileId::new(0), &self.files)) {
            Ok(input) => Some(JsonLdRemoteDocument { document: input.text.into_bytes(), document_url: iri.to_owned() }),
            Err(fault) => {
                self.fault.lock().ok()?.get_or_insert(fault);
                None
            }
        }
    }

    fn take_fault(&self) -> Option<Diagnostic> {
        self.fault.lock().ok()?.take()
    }

    fn find(&self, iri: &str) -> Result<PathBuf, Diagnostic> {
        if let Some(listed) = catalog::look_up(iri, &self.folder, &self.files)? {
            return listed.existing(&self.files, &format!("the JSON-LD context <{iri}>"));
        }
        let last = percent_decoded(iri.trim_end_matches(['#', '/']).rsplit(['/', ':']).next().unwrap_or_default());
        let name = last.replace(['/', '\\'], "_");
        let beside =
            [name.clone(), format!("{name}.jsonld"), format!("{name}.json")].map(|name| self.folder.join(name));
        let missing = || {
            let name = if name.ends_with(".jsonld") || name.ends_with(".json") { &beside[0] } else { &beside[1] };
            Diagnostic::new(format!("cannot find the JSON-LD context <{iri}>"))
                .note("nothing is fetched from the network")
                .note(format!("save it as {}, list it in {CATALOG} there, or write it inline", name.display()))
        };
        let found = catalog::file_named_by(iri, &self.files);
        found.or_else(|| beside.iter().find(|path| self.files.exists(path)).cloned()).ok_or_else(missing)
    }
}
