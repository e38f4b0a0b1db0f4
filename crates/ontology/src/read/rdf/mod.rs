//! From RDF graphs to axioms, by the W3C's "Mapping to RDF Graphs" with its rules for OWL 1, and SWRL's mapping.
//!
//! All RDF files form one graph. Every triple makes an axiom, is part of an expression, is known to have no logical
//! meaning, or is set aside. Names that are not declared get their kind from their use.

mod assertions;
mod axioms;
mod built_in;
mod collector;
mod expressions;
mod graph;
mod json_ld;
mod keyword;
mod kinds;
mod nodes;
mod properties;
mod quads;
mod reified;
mod restrictions;
mod rules;
mod slips;
mod turtle;
mod xml;

pub(super) use graph::{Graph, literal_in};
use graph::{Term, Triple};
pub(super) use json_ld::parse_json_ld;
use keyword::Keyword;
use kinds::Kinds;
use nodes::Nodes;
use rustc_hash::{FxHashMap, FxHashSet};
use slips::Slips;
pub(super) use turtle::parse_turtle;
pub(super) use xml::{parse_xml, qualify_attributes};

use super::builder::Builder;
use crate::definitions::Definition;
use crate::vocabulary::IndividualId;
use owlingo_base::diagnostic::Diagnostic;
use owlingo_base::error::Result;

enum Fault {
    /// The axiom is set aside.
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
    slips: Slips,
}

/// Builds axioms from a [`Mapping`].
struct Mapper<'a, 'b> {
    graph: &'a Graph,
    nodes: &'a Nodes,
    kinds: &'a Kinds,
    slips: &'a Slips,
    builder: &'a mut Builder<'b>,
    /// By term, to spare a look-up for each assertion.
    individuals: Vec<Option<IndividualId>>,
    /// The blank nodes of the expression being built, outermost first.
    path: Vec<Term>,
    /// The annotation properties that axioms use, each with whether it is taken for a data property.
    doubted: FxHashMap<Term, bool>,
    data_cells: FxHashSet<Term>,
    /// Made when the first blank node without a definition stands as a class.
    shared_blanks: Option<FxHashSet<Term>>,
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
        let slips = Slips::mend(&mut graph);
        graph.inherit_characteristics();
        let nodes = Nodes::new(&graph);
        let kinds = Kinds::declared(&graph, &nodes);
        let mapping = Self { graph, nodes, kinds, slips };
        let mut mapper = mapping.mapper(builder);
        for triple in &mapping.graph.triples {
            if let Some((datatype, range)) = mapper.datatype_definition(triple) {
                let (datatype, source) = (mapping.graph.text(datatype).to_owned(), triple.source);
                match range {
                    Ok(range) => mapper.builder.define(&Definition { datatype, range, source })?,
                    // The datatype stays opaque.
                    Err(Fault::Unsupported(message)) => {
                        mapper.builder.flaws.note(message);
                        mapper.end_triple(Ok(()), triple)?;
                    }
                    Err(limit) => mapper.end_triple(Err(limit), triple)?,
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
        mapper.data_cells = self.nodes.data_cells(&self.graph);
        for step in [Mapper::triple, Mapper::leftover, Mapper::link_to_built_in, Mapper::doubted_annotation] {
            for triple in &self.graph.triples {
                mapper.builder.cancel.poll()?;
                let outcome = step(&mut mapper, triple);
                mapper.end_triple(outcome, triple)?;
            }
        }
        self.kinds.declare_unused(&self.graph, builder);
        Ok(())
    }

    fn mapper<'a, 'b>(&'a self, builder: &'a mut Builder<'b>) -> Mapper<'a, 'b> {
        let Self { graph, nodes, kinds, slips } = self;
        let (individuals, path, doubted, data_cells, shared_blanks) = Default::default();
        Mapper { graph, nodes, kinds, slips, builder, individuals, path, doubted, data_cells, shared_blanks }
    }
}

impl Mapper<'_, '_> {
    fn end_triple(&mut self, outcome: Mapped<()>, triple: &Triple) -> Result<()> {
        let graph = self.graph;
        let context = || {
            let [subject, predicate, object] =
                [triple.subject, triple.predicate, triple.object].map(|term| graph.show(term));
            format!("in the triple {subject} {predicate} {object}")
        };
        let outcome = match outcome {
            Err(Fault::Unsupported(message)) => self.unreadable(triple, message),
            other => other,
        };
        if let Err(Fault::Limit(message) | Fault::Unsupported(message)) = outcome {
            let place = self.builder.ontology.vocabulary.place(triple.source);
            return Err(Diagnostic::new(message).at(place).note(context()).into());
        }
        let is_mended = || self.slips.in_triple(triple).is_some();
        let is_shown = self.builder.flaws.message.is_some() && !is_mended();
        self.builder.end_axiom(triple.source, || is_shown.then(context))
    }
}
