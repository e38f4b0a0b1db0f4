//! Which predicates depend on which, and how.

use std::collections::VecDeque;

use indexmap::IndexSet;
use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, EdgeIndex, NodeIndex};
use petgraph::visit::{Dfs, EdgeRef};
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::binding::{Binding, ListId};
use crate::program::source::Span;
use crate::program::tree::{Aggregate, BodyPart, Element, Function, Literal, LiteralKind, Operator, Relation, Rule};
use owlingo_clingo::Signature;

/// Where a literal stands.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Setting {
    /// In the body, outside all elements.
    Plain,
    /// In an element, of which the body only gains from more.
    Growing,
    /// In an aggregate behind `not`.
    Negated,
    /// In any other element.
    Other,
}

#[derive(Clone, Copy)]
pub(crate) struct Dependency {
    pub setting: Setting,
    /// Default negation stands before the literal.
    pub is_negated: bool,
    /// The predicate is an input by `?=`.
    pub of_absent: bool,
    /// The list that the predicate is an input of.
    pub through: Option<ListId>,
    pub literal: Option<Span>,
}

impl Dependency {
    /// On a plain atom that no text of the user's has.
    pub fn on_atom(is_negated: bool) -> Self {
        Self { setting: Setting::Plain, is_negated, of_absent: false, through: None, literal: None }
    }

    /// More atoms of the body's predicate may give fewer of the head's.
    pub fn is_negative(&self) -> bool {
        self.is_negated || self.of_absent || matches!(self.setting, Setting::Negated | Setting::Other)
    }

    /// An atom of the body's predicate may have to be derived before one of the head's.
    pub fn supports(&self) -> bool {
        !self.is_negated && !self.of_absent && self.setting != Setting::Negated
    }
}

/// A dependency between two predicates, by their numbers.
pub(crate) struct Edge<'a> {
    pub head: usize,
    pub body: usize,
    pub dependency: &'a Dependency,
}

#[derive(Default)]
pub(crate) struct Dependencies {
    pub predicates: IndexSet<Signature, FxBuildHasher>,
    /// Edges lead from head to body.
    graph: DiGraph<(), Dependency>,
}

impl Dependencies {
    /// Without a binding, an input predicate counts with each arity that it might have.
    pub fn new<'r>(rules: impl Iterator<Item = &'r Rule>, binding: Option<&Binding<'_>>) -> Self {
        let mut dependencies = Self::default();
        for rule in rules {
            let heads: Vec<_> = rule.derived_predicates().map(|head| dependencies.node(head)).collect();
            for (literal, setting) in settings(rule).into_iter().filter(|_| !heads.is_empty()) {
                for (body, dependency) in of_literal(literal, setting, binding) {
                    let body = dependencies.node(body);
                    for &head in &heads {
                        dependencies.graph.add_edge(head, body, dependency);
                    }
                }
            }
        }
        dependencies
    }

    pub fn add(&mut self, head: Signature, body: Signature, dependency: Dependency) {
        let [head, body] = [head, body].map(|predicate| self.node(predicate));
        self.graph.add_edge(head, body, dependency);
    }

    pub fn edges(&self) -> impl Iterator<Item = Edge<'_>> {
        let edges = self.graph.edge_references();
        edges.map(|edge| Edge { head: edge.source().index(), body: edge.target().index(), dependency: edge.weight() })
    }

    /// By predicate: its component under the dependencies that count. Each comes after those that it depends on.
    pub fn components(&self, counts: impl Fn(&Dependency) -> bool) -> Vec<usize> {
        let graph = self.graph.filter_map(|_, _| Some(()), |_, dependency| counts(dependency).then_some(()));
        let mut components = vec![0; graph.node_count()];
        for (number, members) in kosaraju_scc(&graph).into_iter().enumerate() {
            for member in members {
                components[member.index()] = number;
            }
        }
        components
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
        edges.any(|edge| edge.weight().is_negative() && below.contains(&self.predicates[edge.source().index()]))
    }

    /// A shortest cycle through the first negative dependency that lies on one: each head, and how it needs the next.
    pub fn negative_cycle(&self) -> Option<Vec<(&Signature, Dependency)>> {
        let components = self.components(|_| true);
        let first = self.graph.edge_references().find(|edge| {
            edge.weight().is_negative() && components[edge.source().index()] == components[edge.target().index()]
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

    fn node(&mut self, predicate: Signature) -> NodeIndex {
        match self.predicates.insert_full(predicate) {
            (_, true) => self.graph.add_node(()),
            (index, false) => NodeIndex::new(index),
        }
    }
}

/// The predicates on which the truth of a literal depends.
pub(crate) fn tested(binding: &Binding<'_>, literal: &Literal) -> impl Iterator<Item = Signature> + use<> {
    of_literal(literal, Setting::Plain, Some(binding)).into_iter().map(|(predicate, _)| predicate)
}

fn of_literal(literal: &Literal, setting: Setting, binding: Option<&Binding<'_>>) -> Vec<(Signature, Dependency)> {
    let plain = Dependency { setting, literal: Some(literal.span), ..Dependency::on_atom(literal.negations > 0) };
    match (&literal.kind, binding) {
        (LiteralKind::Atom(atom), _) => atom.predicates().map(|predicate| (predicate, plain)).collect(),
        (LiteralKind::Dl(atom), Some(binding)) => {
            let list = binding.question(atom).list;
            let fed = Dependency { through: Some(list), ..plain };
            let inputs = binding.list(list).inputs.iter();
            inputs
                .map(|(input, _)| (input.predicate.clone(), Dependency { of_absent: input.of_absent, ..fed }))
                .collect()
        }
        (LiteralKind::Dl(atom), None) => {
            let mut all = Vec::new();
            for input in &atom.inputs {
                let dependency = Dependency { of_absent: input.operator == Operator::Constrain, ..plain };
                all.extend(input.possible_predicates().map(|predicate| (predicate, dependency)));
            }
            all
        }
        (LiteralKind::Boolean(_) | LiteralKind::Comparison(..) | LiteralKind::External(_), _) => Vec::new(),
    }
}

/// The literals that a rule tests.
fn settings(rule: &Rule) -> Vec<(&Literal, Setting)> {
    let conditions = rule.head.elements().iter().flat_map(Element::conditions);
    let mut tested: Vec<_> = conditions.map(|literal| (literal, Setting::Other)).collect();
    for part in &rule.body {
        match part {
            BodyPart::Literal(literal) => tested.push((literal, Setting::Plain)),
            BodyPart::Conditional(element) => {
                tested.extend(element.literal.iter().map(|literal| (literal, Setting::Growing)));
                tested.extend(element.conditions().iter().map(|literal| (literal, Setting::Other)));
            }
            BodyPart::Aggregate(aggregate) => {
                let literals = aggregate.elements.iter().flat_map(Element::literals);
                tested.extend(literals.map(|literal| (literal, setting_in(aggregate))));
            }
            BodyPart::Theory(_) => {}
        }
    }
    tested
}

fn setting_in(aggregate: &Aggregate) -> Setting {
    let counts = matches!(aggregate.function, None | Some(Function::Count));
    match &aggregate.guards[..] {
        _ if aggregate.negations > 0 => Setting::Negated,
        [only] if counts && matches!(only.relation, Relation::Greater | Relation::AtLeast) => Setting::Growing,
        _ => Setting::Other,
    }
}
