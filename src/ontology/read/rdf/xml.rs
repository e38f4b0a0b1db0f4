//! RDF/XML, by `oxrdfxml`.

use std::fmt::Write;

use oxrdf::{NamedOrBlankNode, Term as RdfTerm};
use oxrdfxml::RdfXmlParser;

use super::{Graph, Term, Triple};
use crate::diagnostic::Diagnostic;
use crate::error::{Cancel, Result};
use crate::ontology::axiom::Source;
use crate::ontology::iri::{self, Prefixes};
use crate::ontology::manchester::SyntaxError;
use crate::ontology::read::document::{Body, Header, Input};
use crate::ontology::vocabulary::Interner;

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

pub(crate) fn parse_xml(input: &Input, cancel: &Cancel) -> Result<(Header, Body)> {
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
            parser.prefixes().for_each(|(prefix, namespace)| prefixes.declare(prefix, &iri::resolve(base, namespace)));
        }
        collector.add(&triple, source);
    }
    Ok((collector.graph.header(prefixes), Body::Rdf(collector.graph)))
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
