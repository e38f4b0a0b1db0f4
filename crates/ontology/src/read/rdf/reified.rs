//! Triples that are only there as the subject of an `owl:Axiom`. They are asserted, as the OWL API does.
//!
//! Writers copy the expressions in a reified triple, so those are compared by their structure.

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::nodes::Field;
use super::{Graph, Keyword, Nodes, Term, Triple};

pub(super) fn assert(graph: &mut Graph) {
    let mut missing = reified(graph);
    if missing.is_empty() {
        return;
    }
    let nodes = Nodes::new(graph);
    let mut copies = Copies { graph, nodes: &nodes, originals: FxHashMap::default(), by_fields: FxHashMap::default() };
    let mut key = |triple: &Triple| [triple.subject, triple.predicate, triple.object].map(|term| copies.original(term));
    let mut absent: FxHashSet<_> = missing.iter().map(&mut key).collect();
    graph.triples.iter().for_each(|triple| _ = absent.remove(&key(triple)));
    missing.retain(|triple| absent.remove(&key(triple)));
    graph.triples.extend(missing);
}

fn reified(graph: &Graph) -> Vec<Triple> {
    let mut parts: FxHashMap<Term, [Option<Term>; 3]> = FxHashMap::default();
    for triple in &graph.triples {
        let fields = [Keyword::AnnotatedSource, Keyword::AnnotatedProperty, Keyword::AnnotatedTarget];
        if let Some(position) = fields.into_iter().position(|field| triple.predicate == field.into()) {
            parts.entry(triple.subject).or_default()[position] = Some(triple.object);
        }
    }
    let axioms = graph.triples.iter().filter(|triple| triple.built_in_type() == Some(Keyword::Axiom));
    let whole = |triple: &Triple| {
        let [subject, predicate, object] = *parts.get(&triple.subject)?;
        Some(Triple { subject: subject?, predicate: predicate?, object: object?, source: triple.source })
    };
    axioms.filter_map(whole).collect()
}

struct Copies<'a> {
    graph: &'a Graph,
    nodes: &'a Nodes,
    originals: FxHashMap<Term, Term>,
    by_fields: FxHashMap<Vec<Field>, Term>,
}

impl Copies<'_> {
    /// The first blank node that was seen with the same structure; any other term is its own original.
    /// Lists are long, so this does not recurse.
    fn original(&mut self, term: Term) -> Term {
        if !self.graph.is_blank(term) {
            return term;
        }
        let mut pending = vec![(term, false)];
        while let Some((node, has_parts)) = pending.pop() {
            let fields = self.nodes.fields(node);
            if has_parts {
                let fields = fields.iter().map(|&(predicate, object)| (predicate, self.known(object)));
                let fields = fields.sorted().collect();
                self.originals.insert(node, *self.by_fields.entry(fields).or_insert(node));
            } else if self.graph.is_blank(node) && !fields.is_empty() && !self.originals.contains_key(&node) {
                self.originals.insert(node, node);
                pending.push((node, true));
                pending.extend(fields.iter().map(|&(_, object)| (object, false)));
            }
        }
        self.known(term)
    }

    fn known(&self, term: Term) -> Term {
        self.originals.get(&term).copied().unwrap_or(term)
    }
}
