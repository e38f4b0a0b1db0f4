//! RDF/XML, by `oxrdfxml`.

use std::fmt::Write;

use oxrdf::{NamedOrBlankNode, Term as RdfTerm};
use oxrdfxml::RdfXmlParser;
use quick_xml::Reader;
use quick_xml::events::Event;

use super::{Graph, Term, Triple};
use crate::axiom::Source;
use crate::iri::{self, Prefixes, RDF};
use crate::manchester::SyntaxError;
use crate::read::document::{Body, Header, Input};
use crate::vocabulary::Interner;
use owlingo_base::diagnostic::Diagnostic;
use owlingo_base::error::{Cancel, Result};

/// The attributes that may lack their namespace (RDF/XML, section 6.1.4).
const UNQUALIFIED: [&str; 5] = ["about", "ID", "resource", "parseType", "type"];
/// The prefix that they are given.
const SUPPLIED: &str = "rdf.supplied";

struct Collector<'a> {
    graph: Graph,
    input: &'a Input,
    /// The parser labels blank nodes at random; they are numbered in order of appearance.
    labels: Interner,
    buffer: String,
}

impl<'a> Collector<'a> {
    fn new(input: &'a Input) -> Self {
        Self { graph: Graph::default(), input, labels: Interner::default(), buffer: String::new() }
    }

    fn add(&mut self, triple: &oxrdf::Triple, source: Source) {
        let subject = match &triple.subject {
            NamedOrBlankNode::NamedNode(node) => self.iri(node.as_str()),
            NamedOrBlankNode::BlankNode(node) => self.blank(node.as_str()),
        };
        let predicate = self.iri(triple.predicate.as_str());
        let object = match &triple.object {
            RdfTerm::NamedNode(node) => self.iri(node.as_str()),
            RdfTerm::BlankNode(node) => self.blank(node.as_str()),
            RdfTerm::Literal(literal) => {
                let (sign, tag) =
                    literal.language().map_or(("", literal.datatype().as_str()), |language| ("@", language));
                self.buffer.clear();
                self.buffer.extend(["\"", literal.value(), "\0", sign, tag]);
                self.graph.intern(&self.buffer)
            }
        };
        self.graph.triples.push(Triple { subject, predicate, object, source });
    }

    fn iri(&mut self, iri: &str) -> Term {
        if iri.starts_with(|first: char| first.is_ascii_alphabetic()) {
            return self.graph.intern(iri);
        }
        // What is no IRI at all must not pass for a blank node or a literal.
        self.graph.intern(&format!("{}/{iri}", self.input.base))
    }

    fn blank(&mut self, label: &str) -> Term {
        self.buffer.clear();
        _ = write!(self.buffer, "_:{}.{}", self.input.file.index(), self.labels.intern(label));
        self.graph.intern(&self.buffer)
    }
}

pub fn parse_xml(input: &Input, cancel: &Cancel) -> Result<(Header, Body)> {
    check_parse_types(input)?;
    let parser = RdfXmlParser::new().lenient().with_base_iri(&input.base);
    let mut parser = parser.map_err(|error| input.fault_on_line(error.to_string(), 0))?.for_slice(&input.text);
    let (mut collector, mut lines, mut prefixes) = (Collector::new(input), input.lines(), Prefixes::default());
    while let Some(triple) = parser.next() {
        cancel.poll()?;
        let source = lines.source(parser.buffer_position() as usize);
        let triple =
            triple.map_err(|error| input.fault_on_line(format!("bad RDF/XML: {error}"), source.line as usize))?;
        if collector.graph.triples.is_empty() {
            let base = parser.base_iri().unwrap_or(&input.base);
            parser
                .prefixes()
                .filter(|(prefix, _)| *prefix != SUPPLIED)
                .for_each(|(prefix, namespace)| prefixes.declare(prefix, &iri::resolve(base, namespace)));
        }
        collector.add(&triple, source);
    }
    Ok((collector.graph.header(prefixes), Body::Rdf(collector.graph)))
}

/// The text with RDF's namespace on the attributes that lack it, if any do. Faults are left for the parser to find.
pub fn qualify_attributes(text: &str) -> Option<String> {
    let occurs = |name: &&str| {
        memchr::memmem::find_iter(text.as_bytes(), name).any(|at| {
            text[..at].ends_with(char::is_whitespace) && text[at + name.len()..].trim_start().starts_with('=')
        })
    };
    if !UNQUALIFIED.iter().any(occurs) {
        return None;
    }
    let (mut reader, mut out, mut copied) = (Reader::from_str(text), String::new(), 0);
    while let Some(event) = reader.read_event().ok().filter(|event| *event != Event::Eof) {
        let (Event::Start(element) | Event::Empty(element)) = &event else { continue };
        let (mut declaration, mut holds_literal) = (Some(format!("xmlns:{SUPPLIED}='{RDF}' ")), false);
        for attribute in element.attributes().map_while(Result::ok) {
            let key = attribute.key.into_inner();
            holds_literal |= key.ends_with(b"parseType") && *attribute.value == *b"Literal";
            if UNQUALIFIED.iter().any(|name| name.as_bytes() == key) {
                // The reader lends out slices of the text.
                let at = key.as_ptr().addr() - text.as_ptr().addr();
                out.extend([&text[copied..at], &declaration.take().unwrap_or_default(), SUPPLIED, ":"]);
                copied = at;
            }
        }
        if holds_literal && matches!(event, Event::Start(_)) && reader.read_to_end(element.name()).is_err() {
            break;
        }
    }
    Some(out + &text[copied..])
}

/// The parser drops a property with an unknown `rdf:parseType`, such as `daml:collection`, without a word.
fn check_parse_types(input: &Input) -> Result<(), Diagnostic> {
    for (at, attribute) in input.text.match_indices(":parseType") {
        let Some(value) = input.text[at + attribute.len()..].trim_start().strip_prefix('=') else { continue };
        let value = value.split(['"', '\'']).nth(1).unwrap_or_default();
        let in_tag = input.text[..at].rfind(['<', '>']).is_some_and(|sign| input.text[sign..].starts_with('<'));
        if in_tag && !["Collection", "Literal", "Resource"].contains(&value) {
            return Err(input.fault(SyntaxError::new(format!("bad RDF/XML: unknown rdf:parseType `{value}`"), at..at)));
        }
    }
    Ok(())
}
