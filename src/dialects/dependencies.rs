//! Which predicates depend on which, and whether through negation. It is read off the text, without an ontology.

use std::collections::VecDeque;

use indexmap::IndexSet;
use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, EdgeIndex, NodeIndex};
use petgraph::visit::{Dfs, EdgeRef};
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::statements::{heads, predicates};
use crate::program::source::{Sources, Span};
use crate::program::tree::{Aggregate, BodyPart, Element, Literal, Operator, Rule, Statement, StatementKind};
use owlingo_clingo::Signature;

#[derive(Clone, Copy)]
pub(super) struct Dependency {
    /// More atoms of the body's predicate may give fewer of the head's.
    pub is_negative: bool,
    pub literal: Option<Span>,
}

#[derive(Default)]
pub(super) struct Dependencies {
    predicates: IndexSet<Signature, FxBuildHasher>,
    /// Edges lead from head to body.
    graph: DiGraph<(), Dependency>,
}

impl Dependencies {
    pub fn new(sources: &Sources, statements: &[Statement]) -> Self {
        let mut dependencies = Self::default();
        for statement in statements {
            if let StatementKind::Rule(rule) = &statement.kind {
                for head in heads(sources, rule) {
                    for (literal, is_monotonic) in tested(sources, rule) {
                        dependencies.add_literal(sources, &head, literal, is_monotonic);
                    }
                }
            }
        }
        dependencies
    }

    pub fn add(&mut self, head: Signature, body: Signature, dependency: Dependency) {
        let [head, body] = [head, body].map(|predicate| match self.predicates.insert_full(predicate) {
            (_, true) => self.graph.add_node(()),
            (index, false) => NodeIndex::new(index),
        });
        self.graph.add_edge(head, body, dependency);
    }

    /// The roots, and all that they depend on.
    pub fn below(&self, roots: impl IntoIterator<Item = Signature>) -> FxHashSet<Signature> {
        let mut below: FxHashSet<_> = roots.into_iter().collect();
        let mut search = Dfs::empty(&self.graph);
        search.stack.extend(below.iter().filter_map(|root| self.predicates.get_index_of(root)).map(NodeIndex::new));
        while let Some(node) = search.next(&self.graph) {
            below.insert(self.predicates[node.index()].clone());
        }
        below
    }

    pub fn has_negation_below(&self, root: Signature) -> bool {
        let below = self.below([root]);
        let mut edges = self.graph.edge_references();
        edges.any(|edge| edge.weight().is_negative && below.contains(&self.predicates[edge.source().index()]))
    }

    /// A shortest cycle through the first negative dependency that lies on one: each head, and how it needs the next.
    pub fn negative_cycle(&self) -> Option<Vec<(&Signature, Dependency)>> {
        let mut components = vec![0; self.graph.node_count()];
        for (number, members) in kosaraju_scc(&self.graph).into_iter().enumerate() {
            members.into_iter().for_each(|member| components[member.index()] = number);
        }
        let first = self.graph.edge_references().find(|edge| {
            edge.weight().is_negative && components[edge.source().index()] == components[edge.target().index()]
        })?;
        let mut arrivals: Vec<Option<EdgeIndex>> = vec![None; components.len()];
        let mut queue = VecDeque::from([first]);
        while let Some(edge) = queue.pop_front() {
            if arrivals[edge.target().index()].is_none() {
                arrivals[edge.target().index()] = Some(edge.id());
                queue.extend(self.graph.edges(edge.target()));
            }
        }
        let (mut cycle, mut node) = (Vec::new(), first.source());
        while cycle.is_empty() || node != first.source() {
            let edge = arrivals[node.index()]?;
            (node, _) = self.graph.edge_endpoints(edge)?;
            cycle.push((&self.predicates[node.index()], self.graph[edge]));
        }
        cycle.reverse();
        Some(cycle)
    }

    fn add_literal(&mut self, sources: &Sources, head: &Signature, literal: &Literal, is_monotonic: bool) {
        let mut add = |body, is_monotonic: bool| {
            let is_negative = !is_monotonic || literal.negations > 0;
            self.add(head.clone(), body, Dependency { is_negative, literal: Some(literal.span) });
        };
        literal.atom().into_iter().flat_map(|atom| predicates(sources, atom)).for_each(|body| add(body, is_monotonic));
        for input in literal.dl_atom().iter().flat_map(|atom| &atom.inputs) {
            // Only the ontology could tell the arity.
            for arity in [1, 2] {
                let body = Signature { name: sources.text(input.predicate).to_owned(), arity, negated: input.negated };
                add(body, is_monotonic && input.operator != Operator::Constrain);
            }
        }
    }
}

/// The literals that a rule tests, each with whether the body only gains from its truth.
fn tested<'r>(sources: &Sources, rule: &'r Rule) -> Vec<(&'r Literal, bool)> {
    let conditions = rule.head.elements().iter().flat_map(Element::conditions);
    let mut tested: Vec<_> = conditions.map(|literal| (literal, false)).collect();
    for part in &rule.body {
        match part {
            BodyPart::Literal(literal) => tested.push((literal, true)),
            BodyPart::Conditional(element) => {
                tested.extend(element.literal.iter().map(|literal| (literal, true)));
                tested.extend(element.conditions().iter().map(|literal| (literal, false)));
            }
            BodyPart::Aggregate(aggregate) => {
                let literals = aggregate.elements.iter().flat_map(Element::literals);
                tested.extend(literals.map(|literal| (literal, counts_upwards(sources, aggregate))));
            }
            BodyPart::Theory(_) => {}
        }
    }
    tested
}

/// Whether it is a count with a lower bound and no upper one.
fn counts_upwards(sources: &Sources, aggregate: &Aggregate) -> bool {
    let [(bound, _)] = &aggregate.guards[..] else { return false };
    let before = sources.text(Span { end: bound.span.start, ..aggregate.span }).trim();
    let behind = sources.text(Span { start: bound.span.end, ..aggregate.span }).trim();
    let counts = |text: &str| text.starts_with("#count") || text.starts_with('{');
    aggregate.negations == 0
        && (counts(behind.trim_start_matches("<=").trim_start_matches('<').trim_start())
            || (counts(before) && (before.ends_with(">=") || (before.ends_with('>') && !before.ends_with("<>")))))
}
