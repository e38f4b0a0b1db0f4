//! A theory as it is written. Concepts and roles share one tree, since a name's kind may be known only later.

use indexmap::IndexMap;
use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};
use rustc_hash::FxBuildHasher;

use crate::program::source::Span;
use owlingo_base::id;

id!(pub(super) NameId);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Concept,
    Role,
}

impl Kind {
    pub fn arity(self) -> usize {
        match self {
            Self::Concept => 1,
            Self::Role => 2,
        }
    }

    pub fn noun(self) -> &'static str {
        match self {
            Self::Concept => "a concept",
            Self::Role => "a role",
        }
    }
}

#[derive(Debug)]
pub(super) struct Expression {
    pub span: Span,
    pub shape: Shape,
}

#[derive(Debug)]
pub(super) enum Shape {
    Name(NameId),
    /// `Thing` or `Nothing`, which beside a role are all pairs or none.
    Constant(bool),
    Not(Box<Expression>),
    And(Vec<Expression>),
    Or(Vec<Expression>),
    Inverse(Box<Expression>),
    /// A role and a concept.
    Some(Box<[Expression; 2]>),
    Only(Box<[Expression; 2]>),
    Join(Box<[Expression; 2]>),
    Product(Box<[Expression; 2]>),
}

impl Expression {
    /// Visits this expression and all inside it, each with whether it stands positively.
    pub fn visit<'a>(&'a self, is_positive: bool, see: &mut dyn FnMut(&'a Self, bool)) {
        see(self, is_positive);
        match &self.shape {
            Shape::Name(_) | Shape::Constant(_) => {}
            Shape::Not(inner) => inner.visit(!is_positive, see),
            Shape::Inverse(inner) => inner.visit(is_positive, see),
            Shape::And(parts) | Shape::Or(parts) => parts.iter().for_each(|part| part.visit(is_positive, see)),
            Shape::Only(pair) => {
                pair[0].visit(!is_positive, see);
                pair[1].visit(is_positive, see);
            }
            Shape::Some(pair) | Shape::Join(pair) | Shape::Product(pair) => {
                pair.iter().for_each(|part| part.visit(is_positive, see));
            }
        }
    }

    pub fn occurrences(&self) -> Vec<Occurrence> {
        let mut occurrences = Vec::new();
        self.visit(true, &mut |part, is_positive| {
            if let Shape::Name(name) = part.shape {
                occurrences.push(Occurrence { name, is_positive, span: part.span });
            }
        });
        occurrences
    }
}

#[derive(Clone, Copy)]
pub(super) struct Occurrence {
    pub name: NameId,
    pub is_positive: bool,
    pub span: Span,
}

/// `head <- body`.
#[derive(Debug)]
pub(super) struct Rule {
    pub span: Span,
    pub head: NameId,
    pub body: Expression,
}

#[derive(Debug)]
pub(super) struct Definition {
    pub rules: Vec<Rule>,
}

/// Defined names that depend on each other.
pub(super) struct Component<'a> {
    pub names: Vec<NameId>,
    pub rules: Vec<&'a Rule>,
    /// Where its rules use its names, each with the head.
    pub recursion: Vec<(NameId, Occurrence)>,
}

impl Definition {
    /// Each comes after those that it depends on.
    pub fn components(&self) -> Vec<Component<'_>> {
        let mut rules: IndexMap<NameId, Vec<&Rule>, FxBuildHasher> = IndexMap::default();
        self.rules.iter().for_each(|rule| rules.entry(rule.head).or_default().push(rule));
        let uses = |rule: &Rule| {
            let (head, rules) = (rule.head, &rules);
            rule.body
                .occurrences()
                .into_iter()
                .filter_map(move |used| Some((head, used, rules.get_index_of(&used.name)?)))
        };
        let edges = rules
            .values()
            .enumerate()
            .flat_map(|(head, own)| own.iter().flat_map(|rule| uses(rule)).map(move |(_, _, used)| (head, used)));
        let component = |members: Vec<usize>| {
            let own: Vec<_> = members.iter().flat_map(|&member| &rules[member]).copied().collect();
            let inner =
                own.iter().flat_map(|rule| uses(rule)).filter(|(_, _, used)| members.binary_search(used).is_ok());
            let recursion = inner.map(|(head, used, _)| (head, used)).collect();
            Component { names: members.iter().map(|&member| rules[member][0].head).collect(), rules: own, recursion }
        };
        strongly_connected(rules.len(), edges).into_iter().map(component).collect()
    }
}

/// The sorted members of each component. Each comes after those that its edges lead to.
pub(super) fn strongly_connected(nodes: usize, edges: impl IntoIterator<Item = (usize, usize)>) -> Vec<Vec<usize>> {
    let mut graph = DiGraph::<(), ()>::new();
    (0..nodes).for_each(|_| _ = graph.add_node(()));
    edges.into_iter().for_each(|(from, to)| _ = graph.add_edge(NodeIndex::new(from), NodeIndex::new(to), ()));
    let sorted = |members: Vec<NodeIndex>| itertools::sorted(members.into_iter().map(NodeIndex::index)).collect();
    kosaraju_scc(&graph).into_iter().map(sorted).collect()
}

#[derive(Debug)]
pub(super) struct Inclusion {
    pub span: Span,
    pub sub: Expression,
    pub sup: Expression,
    pub is_equivalence: bool,
}

impl Inclusion {
    /// Each included side, with the side that includes it.
    pub fn directions(&self) -> impl Iterator<Item = (&Expression, &Expression)> {
        [(&self.sub, &self.sup), (&self.sup, &self.sub)].into_iter().take(1 + usize::from(self.is_equivalence))
    }
}

#[derive(Debug, Default)]
pub(super) struct Theory {
    /// By [`NameId`], each with its first place.
    pub names: IndexMap<String, Span, FxBuildHasher>,
    pub definitions: Vec<Definition>,
    pub inclusions: Vec<Inclusion>,
    /// From `#class` and `#role`.
    pub declarations: Vec<(NameId, Kind, Span)>,
    pub given: Vec<NameId>,
}

impl Theory {
    pub fn name(&self, name: NameId) -> &str {
        self.names.get_index(name.index()).map_or("", |(text, _)| text)
    }

    pub fn rules(&self) -> impl Iterator<Item = &Rule> {
        self.definitions.iter().flat_map(|definition| &definition.rules)
    }

    /// By name, the definitions that define it.
    pub fn definers(&self) -> Vec<Vec<usize>> {
        let mut definers = vec![Vec::new(); self.names.len()];
        for (index, definition) in self.definitions.iter().enumerate() {
            for rule in &definition.rules {
                let known = &mut definers[rule.head.index()];
                known.extend((known.last() != Some(&index)).then_some(index));
            }
        }
        definers
    }
}
