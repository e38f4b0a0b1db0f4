//! From the triples that a parser hands out to a graph, and RDF/XML.

use std::fmt::Write;

use oxrdf::{NamedOrBlankNode, Term as RdfTerm};
use oxrdfxml::RdfXmlParser;
use rustc_hash::FxHashSet;

use super::{Graph, Keyword, Term, Triple};
use crate::error::{Cancel, Result};
use crate::ontology::axiom::Source;
use crate::ontology::iri::{self, Prefixes};
use crate::ontology::read::document::{Body, Header, Input};
use crate::ontology::vocabulary::Interner;

pub(super) struct Collector<'a> {
    pub graph: Graph,
    input: &'a Input,
    /// The parsers label blank nodes at random; they are numbered in order of appearance.
    labels: Interner,
    buffer: String,
}

impl<'a> Collector<'a> {
    pub fn new(input: &'a Input) -> Self {
        Self { graph: Graph::default(), input, labels: Interner::default(), buffer: String::new() }
    }

    pub fn add(&mut self, triple: &oxrdf::Triple, source: Source) {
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

    pub fn finish(self, prefixes: Prefixes) -> (Header, Body) {
        let Self { graph, .. } = self;
        let mut header = Header { prefixes, ..Header::default() };
        let (mut ontologies, mut versions) = (Vec::new(), Vec::new());
        for triple in &graph.triples {
            match triple.predicate.keyword() {
                Some(Keyword::Imports) => {
                    let written = graph.literal(triple.object).map(|literal| literal.text().to_owned());
                    header
                        .imports
                        .push((written.unwrap_or_else(|_| graph.text(triple.object).to_owned()), triple.source));
                }
                Some(Keyword::VersionIri) => versions.push(triple.object),
                _ if triple.built_in_type() == Some(Keyword::Ontology) => ontologies.push(triple.subject),
                _ => {}
            }
        }
        // An ontology that another one points to, as an import or a prior version, is not this one.
        let all: FxHashSet<_> = ontologies.iter().copied().collect();
        let links = graph.triples.iter().filter(|triple| all.len() > 1 && triple.subject != triple.object);
        let others: FxHashSet<_> =
            links.filter(|triple| all.contains(&triple.subject)).map(|triple| triple.object).collect();
        ontologies.retain(|ontology| !others.contains(ontology));
        let iris = ontologies.into_iter().chain(versions).filter(|&term| graph.is_iri(term));
        header.iris = iris.map(|term| graph.text(term).to_owned()).collect();
        (header, Body::Rdf(graph))
    }
}

pub(crate) fn parse_xml(input: &Input, cancel: &Cancel) -> Result<(Header, Body)> {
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
    Ok(collector.finish(prefixes))
}
