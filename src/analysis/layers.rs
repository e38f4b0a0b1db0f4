//! The split of a program at its stratification splitting set (Eiter, Ianni, Lukasiewicz, Schindlauer and
//! Tompits 2008, section 8.1).
//!
//! A predicate is in the lower layer if only normal rules derive it, from the lower layer, and any recursion
//! is positive and monotonic. It then has the same extension in all answer sets, which grounding computes.

use indexmap::IndexSet;
use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};
use petgraph::visit::EdgeRef;
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::binding::{Binding, InputList, ListId};
use crate::options::Semantics;
use crate::program::Program;
use crate::program::source::Sources;
use crate::program::tree::{BodyPart, Head, Literal, LiteralKind, Rule};
use owlingo_clingo::Signature;

/// A predicate that no rule mentions is in the lower layer.
pub(crate) struct Layers {
    predicates: IndexSet<Signature, FxBuildHasher>,
    components: Vec<usize>,
    /// By component.
    upper: Vec<bool>,
    positive_loops: FxHashSet<ListId>,
}

/// An edge from a head to a body.
#[derive(Clone, Copy)]
struct Dependency {
    /// No default negation stands before the literal.
    is_positive: bool,
    /// A least fixpoint can run through it.
    is_monotonic: bool,
    through: Option<ListId>,
}

/// The component of each node, and the members of each component. Each comes after those that it depends on.
fn components(graph: &DiGraph<(), Dependency>) -> (Vec<usize>, Vec<Vec<NodeIndex>>) {
    let (mut numbers, members) = (vec![0; graph.node_count()], kosaraju_scc(graph));
    for (component, members) in members.iter().enumerate() {
        members.iter().for_each(|member| numbers[member.index()] = component);
    }
    (numbers, members)
}

impl Layers {
    pub fn new(program: &Program, binding: &Binding<'_>, semantics: Semantics) -> Self {
        let sources = &program.sources;
        let (mut predicates, mut graph, mut guessed) = (IndexSet::default(), DiGraph::new(), Vec::new());
        let mut node =
            |graph: &mut DiGraph<(), Dependency>, predicate: Signature| match predicates.insert_full(predicate) {
                (_, true) => graph.add_node(()),
                (index, false) => NodeIndex::new(index),
            };
        for (_, rule) in program.rules() {
            let heads: Vec<_> = derived(sources, rule).map(|head| node(&mut graph, head)).collect();
            if !matches!(rule.head, Head::Literal(_))
                || rule.body.iter().any(|part| matches!(part, BodyPart::Theory(_)))
            {
                guessed.extend(&heads);
            }
            let plain = rule.plain_literals().count();
            for (index, literal) in rule.tested_literals().enumerate() {
                let (is_positive, through) =
                    (literal.negations == 0, literal.dl_atom().map(|atom| binding.question(atom).list));
                let passes =
                    through.is_none_or(|list| binding.list(list).is_monotonic() && semantics != Semantics::Weak);
                let dependency =
                    Dependency { is_positive, is_monotonic: index < plain && is_positive && passes, through };
                for body in tested(sources, binding, literal) {
                    let body = node(&mut graph, body);
                    heads.iter().for_each(|&head| _ = graph.add_edge(head, body, dependency));
                }
            }
        }
        let (numbers, members) = components(&graph);
        let mut upper = vec![false; members.len()];
        guessed.iter().for_each(|head: &NodeIndex| upper[numbers[head.index()]] = true);
        let mut layers = Self { predicates, components: numbers.clone(), upper, positive_loops: FxHashSet::default() };
        // Clingo leaves a negated aggregate undecided in a recursive rule.
        let is_negated = |part: &BodyPart| matches!(part, BodyPart::Aggregate(aggregate) if aggregate.negations > 0);
        for (_, rule) in program.rules().filter(|(_, rule)| rule.body.iter().any(is_negated)) {
            if layers.depends_on_itself(sources, binding, rule) {
                derived(sources, rule)
                    .filter_map(|head| layers.component(&head))
                    .collect::<Vec<_>>()
                    .into_iter()
                    .for_each(|head| layers.upper[head] = true);
            }
        }
        let upper = &mut layers.upper;
        for (component, members) in members.iter().enumerate() {
            upper[component] |= members.iter().flat_map(|&member| graph.edges(member)).any(|edge| {
                let target = numbers[edge.target().index()];
                if target == component { !edge.weight().is_monotonic } else { upper[target] }
            });
        }
        graph.retain_edges(|graph, edge| graph[edge].is_positive);
        let (positive, _) = components(&graph);
        let inner =
            graph.edge_references().filter(|edge| positive[edge.source().index()] == positive[edge.target().index()]);
        Self { positive_loops: inner.filter_map(|edge| edge.weight().through).collect(), ..layers }
    }

    /// Whether a dl-atom with this list may help to derive its own inputs.
    pub fn has_positive_loop(&self, list: ListId) -> bool {
        self.positive_loops.contains(&list)
    }

    pub fn is_lower(&self, predicate: &Signature) -> bool {
        self.component(predicate).is_none_or(|component| !self.upper[component])
    }

    /// Whether the inputs are known once grounding is done.
    pub fn is_lower_list(&self, list: &InputList) -> bool {
        list.inputs.iter().all(|(input, _)| self.is_lower(&input.predicate))
    }

    pub fn depends_on_itself(&self, sources: &Sources, binding: &Binding<'_>, rule: &Rule) -> bool {
        let heads: Vec<_> = derived(sources, rule).filter_map(|head| self.component(&head)).collect();
        let mut bodies = rule.tested_literals().flat_map(|literal| tested(sources, binding, literal));
        bodies.any(|body| self.component(&body).is_some_and(|component| heads.contains(&component)))
    }

    /// Whether what the rule derives may come back to it through these inputs.
    pub fn is_recursive(&self, sources: &Sources, rule: &Rule, list: &InputList) -> bool {
        let mut heads = derived(sources, rule).filter_map(|head| self.component(&head));
        heads.any(|head| list.inputs.iter().any(|(input, _)| self.component(&input.predicate) == Some(head)))
    }

    /// Whether a rule on a cycle through negation waits for nothing but positive dl-atoms, as the exceptions to
    /// a default do. What it derives without their inputs is then a fact, which spares much grounding and search.
    pub fn has_certain_part(&self, program: &Program, binding: &Binding<'_>, rule: &Rule) -> bool {
        let sources = &program.sources;
        let is_upper = |literal: &&Literal| !tested(sources, binding, literal).iter().all(|body| self.is_lower(body));
        let is_awaited = |literal: &Literal| {
            let list = literal.dl_atom().filter(|_| literal.negations == 0).map(|atom| binding.question(atom).list);
            list.is_some_and(|list| {
                !self.has_positive_loop(list) && self.is_recursive(sources, rule, binding.list(list))
            })
        };
        let mut upper = rule.plain_literals().filter(is_upper).peekable();
        let is_normal = matches!(rule.head, Head::Literal(_)) && rule.plain_literals().count() == rule.body.len();
        is_normal && upper.peek().is_some() && upper.all(is_awaited)
    }

    fn component(&self, predicate: &Signature) -> Option<usize> {
        self.predicates.get_index_of(predicate).map(|index| self.components[index])
    }
}

fn derived<'a>(sources: &'a Sources, rule: &'a Rule) -> impl Iterator<Item = Signature> {
    rule.head.derived_atoms().flat_map(|atom| atom.alternatives(sources)).map(|(signature, _)| signature)
}

/// The predicates on which the truth of a literal depends.
pub(crate) fn tested(sources: &Sources, binding: &Binding<'_>, literal: &Literal) -> Vec<Signature> {
    match &literal.kind {
        LiteralKind::Atom(atom) => atom.alternatives(sources).map(|(signature, _)| signature).collect(),
        LiteralKind::Dl(atom) => {
            binding.list(binding.question(atom).list).inputs.iter().map(|(input, _)| input.predicate.clone()).collect()
        }
        LiteralKind::Boolean | LiteralKind::Comparison(..) | LiteralKind::External(_) => Vec::new(),
    }
}
