//! One file: its format, told by content, and what can be learnt from it alone.

use std::path::{Path, PathBuf};

use super::json::{self, Dialect};
use super::{encoding, functional, manchester, obo, owl_xml, rdf, xml};
use crate::Label;
use crate::axiom::Source;
use crate::definitions::Definition;
use crate::iri::{self, Prefixes, RDF};
use crate::manchester::{SyntaxError, starts_frame};
use crate::vocabulary::{FileId, OWL, Vocabulary, local_name};
use owlingo_base::diagnostic::{Diagnostic, Place};
use owlingo_base::error::{Cancel, Result};
use owlingo_base::files::Files;

const WEB_PAGE: &str = "a web page";
const FORMATS: &str = "the formats are RDF/XML, Turtle, N-Triples, TriG, N-Quads, JSON-LD, OWL/XML, functional, \
    Manchester, OBO and OBO Graphs JSON";

pub(super) struct Document {
    pub input: Input,
    pub header: Header,
    pub body: Body,
}

pub(super) struct Input {
    pub file: FileId,
    pub path: PathBuf,
    pub name: String,
    /// The file's own IRI, against which relative ones are resolved.
    pub base: String,
    pub text: String,
    /// The text has been rewritten, so only its line numbers mean something to the user.
    pub rewritten: bool,
    /// The lines, with their numbers, that had bytes which could not be decoded.
    pub damaged: Vec<(usize, String)>,
}

#[derive(Default)]
pub(super) struct Header {
    /// The ontology's IRI, then the others under which it may be imported.
    pub iris: Vec<String>,
    pub imports: Vec<(String, Source)>,
    pub prefixes: Prefixes,
    pub definitions: Vec<Definition>,
    pub aliases: Vec<Label>,
    pub warnings: Vec<Diagnostic>,
}

pub(super) enum Body {
    Functional,
    Manchester,
    Rdf(rdf::Graph),
}

/// Gives functional syntax, and the part of the header that it does not tell.
type Translation = fn(&Input, &Cancel) -> Result<(String, Header)>;

enum Format {
    Xml,
    Turtle,
    Functional,
    Manchester,
    Obo,
    Json,
    Other(&'static str),
}

impl Document {
    pub fn read(path: &Path, file: FileId, files: &Files, cancel: &Cancel) -> Result<Self> {
        Self::survey(Input::read(path, file, files)?, files, cancel)
    }

    pub fn survey(mut input: Input, files: &Files, cancel: &Cancel) -> Result<Self> {
        let (mut header, body) = match format(&input.text) {
            Format::Functional => (functional::survey(&input, cancel)?, Body::Functional),
            Format::Manchester => (manchester::survey(&input)?, Body::Manchester),
            Format::Turtle => rdf::parse_turtle(&input, cancel)?,
            Format::Obo => input.translate(obo::translate, cancel)?,
            Format::Json => match json::dialect(&input)? {
                Dialect::JsonLd => rdf::parse_json_ld(&input, files, cancel)?,
                Dialect::OboGraphs => input.translate(obo::translate_graphs, cancel)?,
                Dialect::Other => return Err(input.foreign("JSON without `@context`, `@id` or `graphs`").into()),
            },
            Format::Xml => {
                input.normalise_xml()?;
                if xml::root_name(&input.text).eq_ignore_ascii_case("html") {
                    return Err(input.foreign(WEB_PAGE).into());
                } else if owl_xml::is_owl_xml(&input.text) {
                    input.translate(owl_xml::translate, cancel)?
                } else if ["rdf-syntax", "rdf-schema", OWL].iter().any(|namespace| input.text.contains(namespace)) {
                    rdf::qualify_attributes(&input.text).into_iter().for_each(|text| input.rewrite(text));
                    rdf::parse_xml(&input, cancel)?
                } else {
                    return Err(input.foreign("XML without the namespace of RDF or OWL").into());
                }
            }
            Format::Other(name) => return Err(input.foreign(name).into()),
        };
        if let Body::Rdf(graph) = &body {
            header.warnings.extend(graph.is_empty().then(|| input.emptiness()));
            input.text = String::new();
        }
        Ok(Self { input, header, body })
    }
}

impl Header {
    pub fn namespace(&self) -> Option<String> {
        let declared = self.prefixes.get("").filter(|namespace| ![OWL, RDF].contains(namespace));
        declared.map(str::to_owned).or_else(|| Some(iri::namespace_of(self.iris.first()?)))
    }
}

impl Input {
    pub fn read(path: &Path, file: FileId, files: &Files) -> Result<Self, Diagnostic> {
        let name = path.display().to_string();
        let bytes = files.read(path).map_err(|error| Diagnostic::new(format!("cannot read {name}: {error}")))?;
        let decoded =
            encoding::decode(bytes).map_err(|message| Diagnostic::new(message).at(Place::on_line(&name, 0)))?;
        let lines = (1..).zip(if decoded.lossy { decoded.text.as_str() } else { "" }.lines());
        let damaged = lines.filter(|(_, line)| line.contains(char::REPLACEMENT_CHARACTER));
        let damaged = damaged.map(|(number, line)| (number, line.to_owned())).collect();
        let base = file_iri(&files.identity(path));
        Ok(Self { file, path: path.to_owned(), name, base, text: decoded.text, rewritten: false, damaged })
    }

    fn rewrite(&mut self, text: String) {
        (self.text, self.rewritten) = (text, true);
    }

    pub fn normalise_xml(&mut self) -> Result<(), Diagnostic> {
        let text = xml::normalise(&self.text).map_err(|fault| self.fault(fault))?;
        self.rewrite(text);
        Ok(())
    }

    /// Turns the text into functional syntax, and surveys that.
    fn translate(&mut self, translation: Translation, cancel: &Cancel) -> Result<(Header, Body)> {
        let (text, Header { iris, prefixes, aliases, warnings, .. }) = translation(self, cancel)?;
        self.rewrite(text);
        let mut header = Header { prefixes, aliases, warnings, ..functional::survey(self, cancel)? };
        header.iris.extend(iris);
        Ok((header, Body::Functional))
    }

    pub fn fault(&self, SyntaxError { message, range, notes }: SyntaxError) -> Diagnostic {
        let place = Place::in_text(&self.name, &self.text, range);
        let place = if self.rewritten { Place::on_line(&self.name, place.line().unwrap_or(0)) } else { place };
        notes.into_iter().fold(Diagnostic::new(message).at(place), Diagnostic::note)
    }

    pub fn fault_on_line(&self, message: impl Into<String>, line: usize) -> Diagnostic {
        Diagnostic::new(message).at(Place::on_line(&self.name, line))
    }

    pub fn place_whole(&self, fault: Diagnostic) -> Diagnostic {
        if fault.place().is_some() { fault } else { fault.at(Place::on_line(&self.name, 0)) }
    }

    fn foreign(&self, format: &str) -> Diagnostic {
        self.fault_on_line(format!("this is {format}, which is not read as an ontology"), 0).note(FORMATS)
    }

    /// The warning for a file that says nothing.
    pub fn emptiness(&self) -> Diagnostic {
        self.fault_on_line("this file has no axiom, declaration or ontology header", 0)
    }

    pub fn lines(&self) -> Lines<'_> {
        Lines { text: self.text.as_bytes(), at: 0, source: Source { file: self.file, line: 1 } }
    }

    /// The name of an anonymous individual, which no other file shares.
    pub fn anonymous(&self, label: &str) -> String {
        format!("_:{}.{label}", self.file.index())
    }

    /// Names that differ only in bytes that could not be decoded would be taken for one.
    pub fn check_names(&self, vocabulary: &Vocabulary) -> Result<(), Diagnostic> {
        if self.damaged.is_empty() {
            return Ok(());
        }
        let Vocabulary { classes, object_properties, data_properties, individuals, .. } = vocabulary;
        let names = [classes, object_properties, data_properties, individuals].into_iter().flat_map(|all| all.iter());
        for iri in names.filter(|iri| iri.contains(char::REPLACEMENT_CHARACTER)) {
            let is_damaged = |part: &&str| part.contains(char::REPLACEMENT_CHARACTER);
            let part = iri.rsplit(['#', '/', ':', '.']).find(is_damaged).unwrap_or_else(|| local_name(iri));
            if let Some((line, _)) = self.damaged.iter().find(|(_, text)| text.contains(part)) {
                let message = format!("the name <{iri}> has a byte that is not valid in the file's encoding");
                return Err(self.fault_on_line(message, *line).note("save the file as UTF-8"));
            }
        }
        Ok(())
    }
}

/// Turns offsets into lines, cheaply while they mostly ascend.
pub(super) struct Lines<'t> {
    text: &'t [u8],
    at: usize,
    source: Source,
}

impl Lines<'_> {
    pub fn source(&mut self, offset: usize) -> Source {
        let offset = offset.min(self.text.len());
        let between = memchr::memchr_iter(b'\n', &self.text[self.at.min(offset)..self.at.max(offset)]).count() as u32;
        self.source.line = if offset < self.at { self.source.line - between } else { self.source.line + between };
        self.at = offset;
        self.source
    }
}

fn file_iri(path: &Path) -> String {
    let mut iri = String::from("file:///");
    for byte in path.to_string_lossy().trim_start_matches('/').bytes() {
        if byte.is_ascii_alphanumeric() || b"/-._~".contains(&byte) {
            iri.push(char::from(byte));
        } else {
            iri.push_str(&format!("%{byte:02X}"));
        }
    }
    iri
}

fn format(text: &str) -> Format {
    let mut start = text.trim_start();
    while start.starts_with('#') {
        start = start.split_once('\n').map_or("", |(_, rest)| rest).trim_start();
    }
    let (word, rest) =
        start.split_at(start.find(|next: char| !next.is_alphabetic() && next != '-').unwrap_or(start.len()));
    let starts = |choices: &[&str]| choices.iter().any(|choice| start.starts_with(choice));
    let tag = start.strip_prefix('<').and_then(|tag| tag.split('>').next());
    let declares_namespace =
        |tag: &str| tag.contains('=') && tag.split_whitespace().skip(1).any(|word| word.starts_with("xmlns"));
    if starts(&["<html", "<!DOCTYPE html", "<!doctype html"]) {
        Format::Other(WEB_PAGE)
    } else if starts(&["<?", "<!", "<Ontology>"]) || tag.is_some_and(declares_namespace) {
        Format::Xml
    } else if ["Prefix", "Ontology"].contains(&word) && rest.trim_start().starts_with('(') {
        Format::Functional
    } else if starts_frame(word) && rest.starts_with(':') {
        Format::Manchester
    } else if starts(&["!", "[Term]", "[Typedef]", "[Instance]", "format-version:"])
        || (!word.is_empty()
            && !word.eq_ignore_ascii_case("prefix")
            && rest.starts_with(": ")
            && obo::is_obo(word, start))
    {
        Format::Obo
    } else if json::is_json(start) {
        Format::Json
    } else {
        Format::Turtle
    }
}
