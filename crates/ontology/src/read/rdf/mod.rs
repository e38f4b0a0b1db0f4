//! From RDF graphs to axioms, by the W3C's "Mapping to RDF Graphs" with its rules for OWL 1, and SWRL's mapping.
//!
//! All RDF files form one graph. Every triple makes an axiom, is part of an expression, is known to have no logical
//! meaning, or is refused. Names that are not declared get their kind from their use.

mod axioms;
mod expressions;
mod graph;
mod keyword;
mod kinds;
mod nodes;
mod reified;
mod rules;
mod turtle;
mod xml;

pub(super) use graph::Graph;
use graph::{Term, Triple};
use keyword::Keyword;
use kinds::Kinds;
use nodes::Nodes;
pub(super) use turtle::parse_turtle;
pub(super) use xml::{parse_xml, qualify_attributes};

use super::builder::Builder;
use crate::definitions::Definition;
use crate::vocabulary::IndividualId;
use owlingo_base::diagnostic::Diagnostic;
use owlingo_base::error::Result;

enum Fault {
    /// The axiom may be skipped.
    Unsupported(String),
    Limit(String),
}

impl From<String> for Fault {
    fn from(message: String) -> Self {
        Self::Unsupported(message)
    }
}

type Mapped<T> = Result<T, Fault>;

pub(super) struct Mapping {
    graph: Graph,
    nodes: Nodes,
    kinds: Kinds,
}

/// Builds axioms from a [`Mapping`].
struct Mapper<'a, 'b> {
    graph: &'a Graph,
    nodes: &'a Nodes,
    kinds: &'a Kinds,
    builder: &'a mut Builder<'b>,
    /// By term, to spare a look-up for each assertion.
    individuals: Vec<Option<IndividualId>>,
    /// The blank nodes of the expression being built, outermost first.
    path: Vec<Term>,
}

impl Mapping {
    /// Reads the datatype definitions, which the other files may need.
    pub fn declare(mut graph: Graph, builder: &mut Builder<'_>) -> Result<Self> {
        reified::assert(&mut graph);
        for triple in graph.mend_lists() {
            let message = format!("a list ends with {}, which is taken for rdf:nil", graph.show(triple.object));
            builder
                .ontology
                .warnings
                .push(Diagnostic::new(message).at(builder.ontology.vocabulary.place(triple.source)));
        }
        let nodes = Nodes::new(&graph);
        let kinds = Kinds::declared(&graph, &nodes);
        let mapping = Self { graph, nodes, kinds };
        let mut mapper = mapping.mapper(builder);
        for triple in &mapping.graph.triples {
            if let Some((datatype, range)) = mapper.datatype_definition(triple) {
                let (datatype, source) = (mapping.graph.text(datatype).to_owned(), triple.source);
                match range {
                    Ok(range) => mapper.builder.define(&Definition { datatype, range, source })?,
                    Err(fault) => mapper.refuse(fault, triple)?,
                }
            }
        }
        Ok(mapping)
    }

    /// Learns the kinds of names from the other files, and teaches them what follows from the graph.
    pub fn infer_kinds(&mut self, builder: &mut Builder<'_>) {
        self.kinds.infer(&self.graph, &self.nodes, builder);
    }

    pub fn read(mut self, builder: &mut Builder<'_>) -> Result<()> {
        self.kinds.settle(&self.graph, builder);
        builder.ontology.axioms.reserve(self.graph.triples.len());
        let mut mapper = self.mapper(builder);
        mapper.individuals.resize(self.graph.term_count(), None);
        for step in [Mapper::triple, Mapper::leftover] {
            for triple in &self.graph.triples {
                mapper.builder.cancel.poll()?;
                step(&mut mapper, triple).or_else(|fault| mapper.refuse(fault, triple))?;
            }
        }
        self.kinds.declare_unused(&self.graph, builder);
        Ok(())
    }

    fn mapper<'a, 'b>(&'a self, builder: &'a mut Builder<'b>) -> Mapper<'a, 'b> {
        let Self { graph, nodes, kinds } = self;
        Mapper { graph, nodes, kinds, builder, individuals: Vec::new(), path: Vec::new() }
    }
}

impl Mapper<'_, '_> {
    fn refuse(&mut self, fault: Fault, triple: &Triple) -> Result<()> {
        let [subject, predicate, object] =
            [triple.subject, triple.predicate, triple.object].map(|term| self.graph.show(term));
        let place = self.builder.ontology.vocabulary.place(triple.source);
        let report =
            |message| Diagnostic::new(message).at(place).note(format!("in the triple {subject} {predicate} {object}"));
        match fault {
            Fault::Unsupported(message) => self.builder.unsupported.refuse(report(message)),
            Fault::Limit(message) => Err(report(message).into()),
        }
    }
}
