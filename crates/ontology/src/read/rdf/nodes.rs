//! The structures of a graph: nodes with their fields, and lists.

use std::cell::Cell;

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::{Fault, Graph, Keyword, Mapped, Term};
use crate::iri::{RDF, XSD};

/// Shared nodes are read once for each use, so a small graph can describe a huge expression.
/// A graph may have this many nodes read, and [`READS_PER_TRIPLE`] more for each of its triples.
const READS: usize = 1_000_000;
const READS_PER_TRIPLE: usize = 10;

/// A predicate and an object.
pub(super) type Field = (Term, Term);

#[derive(Default)]
struct Node {
    fields: SmallVec<[Field; 3]>,
    read: Cell<bool>,
}

pub(super) struct Nodes {
    nodes: FxHashMap<Term, Node>,
    reads_left: Cell<usize>,
}

pub(super) fn is_facet(iri: &str) -> bool {
    iri.starts_with(XSD) || iri.strip_prefix(RDF) == Some("langRange")
}

impl Nodes {
    pub fn new(graph: &Graph) -> Self {
        let (mut nodes, mut seen) = (FxHashMap::<Term, Node>::default(), FxHashSet::default());
        for triple in &graph.triples {
            let is_field = match triple.predicate.keyword() {
                Some(Keyword::InverseOf) => graph.is_blank(triple.subject),
                Some(Keyword::Type) => triple.object.keyword().is_some_and(Keyword::is_atom_type),
                Some(keyword) => keyword.is_field(),
                None => graph.is_literal(triple.object) && is_facet(graph.text(triple.predicate)),
            };
            if is_field && seen.insert((triple.subject, triple.predicate, triple.object)) {
                nodes.entry(triple.subject).or_default().fields.push((triple.predicate, triple.object));
            }
        }
        Self { nodes, reads_left: Cell::new(READS + READS_PER_TRIPLE * graph.triples.len()) }
    }

    pub fn contains(&self, node: Term) -> bool {
        self.nodes.contains_key(&node)
    }

    /// Looks at all fields without reading the node.
    pub fn fields(&self, node: Term) -> &[Field] {
        self.nodes.get(&node).map_or(&[], |node| &node.fields)
    }

    pub fn was_read(&self, node: Term) -> bool {
        self.nodes.get(&node).is_some_and(|node| node.read.get())
    }

    /// Looks at a field without reading the node. A well-formed node has few.
    pub fn peek(&self, node: Term, field: Keyword) -> Option<Term> {
        let fields = self.nodes.get(&node)?.fields.iter().take(16);
        fields.copied().find(|(predicate, _)| *predicate == field.into()).map(|(_, object)| object)
    }

    pub fn read(&self, node: Term) -> Mapped<Fields> {
        let found = self.nodes.get(&node).inspect(|node| node.read.set(true));
        let fields = Fields(found.map(|node| node.fields.clone()).unwrap_or_default());
        self.spend(fields.0.len())?;
        Ok(fields)
    }

    fn spend(&self, reads: usize) -> Mapped<()> {
        let left = self.reads_left.get().checked_sub(reads);
        self.reads_left.set(left.unwrap_or(0));
        left.map(drop)
            .ok_or_else(|| Fault::Limit("shared blank nodes expand to far more than the file's size".to_owned()))
    }

    /// The cells of the lists that are the value of an ordinary property, or that have a name.
    pub fn data_cells(&self, graph: &Graph) -> FxHashSet<Term> {
        let mut pending = Vec::new();
        for triple in graph.triples.iter().filter(|_| !self.nodes.is_empty()) {
            match triple.predicate.keyword() {
                None if graph.is_blank(triple.object) => pending.push(triple.object),
                Some(Keyword::First) if graph.is_iri(triple.subject) => pending.push(triple.subject),
                _ => {}
            }
        }
        let mut cells = FxHashSet::default();
        while let Some(cell) = pending.pop() {
            if self.peek(cell, Keyword::First).is_some() && cells.insert(cell) {
                pending.extend(self.fields(cell).iter().map(|&(_, object)| object));
            }
        }
        cells
    }

    /// The names that these terms are, or lead to by the fields of blank nodes. Visits no node twice.
    pub fn names_under(&self, graph: &Graph, mut pending: Vec<Term>) -> Mapped<Vec<Term>> {
        let (mut names, mut seen) = (Vec::new(), FxHashSet::default());
        while let Some(term) = pending.pop() {
            if seen.insert(term) && !graph.is_literal(term) {
                names.extend(graph.is_iri(term).then_some(term));
                if graph.is_blank(term) {
                    pending.extend(self.read(term)?.0.into_iter().map(|(_, object)| object));
                }
            }
        }
        Ok(names)
    }

    /// The members of a list.
    pub fn list(&self, graph: &Graph, mut cell: Term) -> Mapped<Vec<Term>> {
        let (mut members, mut seen) = (Vec::new(), FxHashSet::default());
        while cell != Keyword::Nil.into() {
            if !seen.insert(cell) {
                return Err("an RDF list runs in a cycle".to_owned().into());
            }
            let mut fields = self.read(cell)?;
            members.push(fields.require(graph, Keyword::First)?);
            cell = fields.require(graph, Keyword::Rest)?;
            fields.finish(graph)?;
        }
        Ok(members)
    }
}

/// The fields of a node that have not been used yet.
pub(super) struct Fields(pub SmallVec<[Field; 3]>);

impl Fields {
    pub fn take(&mut self, field: Keyword) -> Option<Term> {
        self.take_any(|keyword| keyword == field).map(|(_, object)| object)
    }

    pub fn take_any(&mut self, wanted: impl Fn(Keyword) -> bool) -> Option<(Keyword, Term)> {
        let position = self.0.iter().position(|(predicate, _)| predicate.keyword().is_some_and(&wanted))?;
        let (predicate, object) = self.0.remove(position);
        Some((predicate.keyword()?, object))
    }

    pub fn take_all(&mut self, wanted: impl Fn(Keyword) -> bool) -> Vec<(Keyword, Term)> {
        let mut taken = Vec::new();
        self.0.retain(|(predicate, object)| {
            let field = predicate.keyword().filter(|&field| wanted(field));
            taken.extend(field.map(|field| (field, *object)));
            field.is_none()
        });
        taken
    }

    pub fn has(&self, field: Keyword) -> bool {
        self.0.iter().any(|(predicate, _)| *predicate == field.into())
    }

    pub fn require(&mut self, graph: &Graph, field: Keyword) -> Result<Term, String> {
        self.take(field).ok_or_else(|| format!("a node lacks its {}", graph.show(field.into())))
    }

    pub fn finish(self, graph: &Graph) -> Result<(), String> {
        let surplus = self.0.first().map(|&(predicate, object)| (graph.show(predicate), graph.show(object)));
        surplus
            .map_or(Ok(()), |(predicate, object)| Err(format!("a node has one field too many: {predicate} {object}")))
    }
}
