//! Takes the triples of the Oxigraph parsers into a [`Graph`].

use std::fmt::Write;

use oxrdf::{NamedOrBlankNodeRef, TermRef, TripleRef};

use super::{Graph, Term, Triple};
use crate::axiom::Source;
use crate::iri::Prefixes;
use crate::read::document::{Body, Header, Input};
use crate::vocabulary::Interner;

pub(super) struct Collector<'a> {
    graph: Graph,
    input: &'a Input,
    /// The parsers label blank nodes at random; they are numbered in order of appearance.
    labels: Interner,
    buffer: String,
}

impl<'a> Collector<'a> {
    pub fn new(input: &'a Input) -> Self {
        Self { graph: Graph::default(), input, labels: Interner::default(), buffer: String::new() }
    }

    pub fn is_empty(&self) -> bool {
        self.graph.is_empty()
    }

    pub fn add(&mut self, triple: TripleRef<'_>, line: u32) {
        let subject = match triple.subject {
            NamedOrBlankNodeRef::NamedNode(node) => self.iri(node.as_str()),
            NamedOrBlankNodeRef::BlankNode(node) => self.blank(node.as_str()),
        };
        let predicate = self.iri(triple.predicate.as_str());
        let object = match triple.object {
            TermRef::NamedNode(node) => self.iri(node.as_str()),
            TermRef::BlankNode(node) => self.blank(node.as_str()),
            TermRef::Literal(literal) => {
                let (sign, tag) =
                    literal.language().map_or(("", literal.datatype().as_str()), |language| ("@", language));
                self.buffer.clear();
                self.buffer.extend(["\"", literal.value(), "\0", sign, tag]);
                self.graph.intern(&self.buffer)
            }
        };
        let source = Source { file: self.input.file, line };
        self.graph.triples.push(Triple { subject, predicate, object, source });
    }

    pub fn finish(self, prefixes: Prefixes) -> (Header, Body) {
        (self.graph.header(prefixes), Body::Rdf(self.graph))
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
