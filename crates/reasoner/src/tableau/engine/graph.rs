//! Nodes and facts. A node lists the facts about it that have ever been true; the solver knows which are now.
//!
//! Edges keep the shape of a forest: each joins a node to itself, its parent, a root or a constant.

use std::ops::{Index as IndexBy, IndexMut};

use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::SmallVec;

use super::Engine;
use super::blocking::Print;
use super::expansion::Need;
use crate::normal::Atom;
use crate::question::AssumptionId;
use crate::sat::{Literal, Scope, Variable};
use crate::tableau::index::{DemandId, Index, Label, LimitId, Link};
use owlingo_base::id;
use owlingo_ontology::datatype::Value;
use owlingo_ontology::vocabulary::IndividualId;

id!(pub(super) NodeId);

impl NodeId {
    /// Its labels hold of every element.
    pub const WORLD: Self = Self::new(0);
    /// Any element at all.
    pub const PROBE: Self = Self::new(1);
}

id! {
    /// Some terms that are pairwise different.
    pub(super) GroupId
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    World,
    Named(IndividualId),
    Anonymous,
    /// A root made by nominal introduction, this many steps from an individual.
    Introduced(u32),
    Child(NodeId),
    /// A value of its parent that is not known.
    Datum(NodeId),
    /// A position in [`Graph::constants`].
    Constant(u32),
}

impl Kind {
    pub fn parent(self) -> Option<NodeId> {
        if let Self::Child(parent) | Self::Datum(parent) = self { Some(parent) } else { None }
    }

    pub fn is_individual(self) -> bool {
        matches!(self, Self::Named(_) | Self::Anonymous)
    }

    pub fn is_element(self) -> bool {
        !matches!(self, Self::World | Self::Datum(_) | Self::Constant(_))
    }

    /// Whether it is there whatever holds.
    pub fn is_permanent(self) -> bool {
        !matches!(self, Self::Introduced(_) | Self::Child(_) | Self::Datum(_))
    }

    /// Of two equal nodes, that of higher rank is merged into the other.
    pub fn rank(self) -> u32 {
        match self {
            Self::World | Self::Named(_) | Self::Constant(_) => 0,
            Self::Anonymous => 1,
            Self::Introduced(depth) => 1 + depth,
            Self::Child(_) | Self::Datum(_) => u32::MAX,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Fact {
    Label(NodeId, Label),
    /// The link is not inverted.
    Edge(Link, NodeId, NodeId),
    /// The first node is merged into the second.
    Same(NodeId, NodeId),
    /// The node is this member of the group.
    Tag(NodeId, GroupId, u32),
    /// An assumption or a hypothesis is on.
    Switch(Option<AssumptionId>),
}

/// The labels that mention a node.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Mark {
    /// A state of the path that starts from the node.
    Traced(Atom, NodeId),
    /// No edge of this link leads to the constant.
    Lacks(Link, NodeId),
    /// The value is not the constant.
    Avoids(NodeId),
}

#[derive(Clone, Debug)]
pub(super) struct Record {
    pub fact: Fact,
    /// What the graph has been told of its truth.
    pub is_true: bool,
    /// Whether it has ever been true.
    pub is_grounded: bool,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Tag {
    pub group: GroupId,
    pub member: u32,
    pub literal: Literal,
}

pub(super) type Neighbours = SmallVec<[(NodeId, Literal); 2]>;

#[derive(Clone, Debug)]
pub(super) struct Node {
    pub kind: Kind,
    /// Also for labels that have never been true. A table per node keeps look-ups in the cache.
    literals: FxHashMap<Label, Literal>,
    pub labels: Vec<(Label, Literal)>,
    pub edges: Vec<(Link, Neighbours)>,
    pub tags: Vec<Tag>,
    /// The nodes that get its facts: those it is merged into and, for an individual, those merged into it.
    pub copies: Vec<(NodeId, Literal)>,
    pub children: Vec<NodeId>,
    pub limits: Vec<(LimitId, Literal)>,
    pub needs: Vec<Need>,
    /// How many true facts merge it into another node.
    pub merges: u32,
    /// How many true facts hold it in the graph: edges to its parent, or merges into an introduced root.
    pub support: u32,
    pub is_active: bool,
    /// The demand that a child was made for.
    pub origin: Option<DemandId>,
    /// How far below a root it is.
    pub depth: Scope,
    pub imitations: u8,
    pub print: Print,
}

impl Node {
    /// Whether it is known to be outside the model, so that its own clauses and limits can wait.
    pub fn is_idle(&self) -> bool {
        !self.is_active || self.print.is_hidden()
    }

    pub fn neighbours(&self, link: Link) -> &[(NodeId, Literal)] {
        self.edges.iter().find(|(own, _)| *own == link).map_or(&[], |(_, neighbours)| neighbours)
    }

    pub fn connect(&mut self, link: Link, to: NodeId, literal: Literal) {
        match self.edges.iter_mut().find(|(own, _)| *own == link) {
            Some((_, neighbours)) => neighbours.push((to, literal)),
            None => {
                self.edges.reserve_exact(1);
                self.edges.push((link, SmallVec::from_slice(&[(to, literal)])));
            }
        }
    }
}

#[derive(Clone, Debug)]
pub(super) struct Graph {
    pub nodes: Vec<Node>,
    /// By variable.
    pub facts: Vec<Record>,
    /// For the facts other than labels.
    literals: FxHashMap<Fact, Literal>,
    /// [`NodeId::WORLD`] stands for an individual that has no node yet.
    pub node_by_individual: Vec<NodeId>,
    pub constants: IndexMap<Value, NodeId, FxBuildHasher>,
    marks: IndexSet<Mark, FxBuildHasher>,
    groups: usize,
}

impl Graph {
    pub fn new(index: &Index) -> Self {
        let reserved = Record { fact: Fact::Switch(None), is_true: false, is_grounded: true };
        Self {
            nodes: Vec::new(),
            facts: vec![reserved; Variable::RESERVED],
            literals: FxHashMap::default(),
            node_by_individual: Vec::new(),
            constants: IndexMap::default(),
            marks: IndexSet::default(),
            groups: index.theory.facts.different.len(),
        }
    }

    pub fn new_group(&mut self) -> GroupId {
        self.groups += 1;
        GroupId::new(self.groups - 1)
    }

    pub fn value(&self, node: NodeId) -> Option<&Value> {
        let Kind::Constant(position) = self[node].kind else { return None };
        self.constants.get_index(position as usize).map(|(value, _)| value)
    }

    pub fn find(&self, fact: Fact) -> Option<Literal> {
        if let Fact::Label(node, label) = fact { self[node].literals.get(&label) } else { self.literals.get(&fact) }
            .copied()
    }
}

impl IndexBy<NodeId> for Graph {
    type Output = Node;

    fn index(&self, node: NodeId) -> &Node {
        &self.nodes[node.index()]
    }
}

impl IndexMut<NodeId> for Graph {
    fn index_mut(&mut self, node: NodeId) -> &mut Node {
        &mut self.nodes[node.index()]
    }
}

pub(super) fn edge_fact(link: Link, from: NodeId, to: NodeId) -> Fact {
    if link.is_inverted() { Fact::Edge(link.inverse(), to, from) } else { Fact::Edge(link, from, to) }
}

impl Engine {
    pub(super) fn add_node(&mut self, kind: Kind) -> NodeId {
        let node = NodeId::new(self.graph.nodes.len());
        let depth = kind.parent().map_or(Scope::LEAST, |parent| self.graph[parent].depth.deeper());
        self.graph.nodes.push(Node {
            kind,
            literals: FxHashMap::default(),
            labels: Vec::new(),
            edges: Vec::new(),
            tags: Vec::new(),
            copies: Vec::new(),
            children: Vec::new(),
            limits: Vec::new(),
            needs: Vec::new(),
            merges: 0,
            support: 0,
            is_active: kind.is_permanent(),
            origin: None,
            depth,
            imitations: 0,
            print: Print::new(kind),
        });
        if let Some(parent) = kind.parent() {
            self.graph[parent].children.push(node);
        }
        if kind.is_element() {
            // An individual that comes later exists only while a switch says so.
            if !matches!(kind, Kind::Named(individual) if individual.index() >= self.index.theory.world.individuals) {
                let exists = self.label(node, Label::TOP);
                self.add([exists]);
            }
            for (label, everywhere) in self.graph[NodeId::WORLD].labels.clone() {
                self.spread(label, everywhere, node);
            }
        }
        node
    }

    pub(super) fn constant(&mut self, value: &Value) -> NodeId {
        if let Some(&node) = self.graph.constants.get(value) {
            return node;
        }
        let node = self.add_node(Kind::Constant(self.graph.constants.len() as u32));
        self.graph.constants.insert(value.clone(), node);
        if self.index.known_values.as_ref().is_some_and(|known| known.contains(value)) {
            let known = self.label(node, self.index.known());
            self.add([known]);
        }
        node
    }

    pub(super) fn mark(&mut self, mark: Mark) -> Label {
        Label::new(self.index.labels() + self.graph.marks.insert_full(mark).0)
    }

    pub(super) fn as_mark(&self, label: Label) -> Option<Mark> {
        self.graph.marks.get_index(label.index().checked_sub(self.index.labels())?).copied()
    }

    pub(super) fn label(&mut self, node: NodeId, label: Label) -> Literal {
        self.evaluate(node, label).unwrap_or_else(|| self.literal(Fact::Label(node, label)))
    }

    /// The literal that says that the node has the label, if it is true. ⊤ is taken for granted.
    pub(super) fn true_label(&self, node: NodeId, label: Label) -> Option<Literal> {
        if label == Label::TOP {
            return Some(Literal::TRUE);
        }
        let literal = self.evaluate(node, label).or_else(|| self.graph.find(Fact::Label(node, label)));
        literal.filter(|&literal| self.solver.is_true(literal))
    }

    pub(super) fn edge(&mut self, link: Link, from: NodeId, to: NodeId) -> Literal {
        self.literal(edge_fact(link, from, to))
    }

    pub(super) fn same(&mut self, one: NodeId, other: NodeId) -> Literal {
        if one == other {
            Literal::TRUE
        } else if self.is_rigid(one) && self.is_rigid(other) {
            Literal::FALSE
        } else if self.precedes(one, other) {
            self.literal(Fact::Same(other, one))
        } else {
            self.literal(Fact::Same(one, other))
        }
    }

    pub(super) fn precedes(&self, one: NodeId, other: NodeId) -> bool {
        (self.graph[one].kind.rank(), one) < (self.graph[other].kind.rank(), other)
    }

    /// Rigid nodes are pairwise different.
    pub(super) fn is_rigid(&self, node: NodeId) -> bool {
        let kind = self.graph[node].kind;
        matches!(kind, Kind::Constant(_)) || matches!(kind, Kind::Named(_)) && self.index.theory.world.unique_names
    }

    pub(super) fn literal(&mut self, fact: Fact) -> Literal {
        self.graph.find(fact).unwrap_or_else(|| {
            let literal = self.record(fact).into();
            match fact {
                Fact::Label(node, label) => self.graph[node].literals.insert(label, literal),
                _ => self.graph.literals.insert(fact, literal),
            };
            literal
        })
    }

    pub(super) fn record(&mut self, fact: Fact) -> Variable {
        let cost = match fact {
            Fact::Label(_, label) if self.index.range(label).is_some() => 0,
            Fact::Label(_, label) if self.index.rules_of(label).is_generating => 3,
            Fact::Label(..) => 1,
            Fact::Edge(..) | Fact::Same(..) | Fact::Tag(..) | Fact::Switch(_) => 2,
        };
        self.graph.facts.push(Record { fact, is_true: false, is_grounded: false });
        self.solver.variable(cost)
    }

    /// The truth of a label that needs no variable.
    fn evaluate(&self, node: NodeId, label: Label) -> Option<Literal> {
        let holds = match self.graph[node].kind {
            _ if label == Label::BOTTOM => false,
            Kind::Datum(_) | Kind::Constant(_) if label == Label::TOP => true,
            Kind::Constant(_) => match self.as_mark(label) {
                Some(mark) => mark != Mark::Avoids(node),
                None => self.index.range(label)?.contains(self.graph.value(node)?),
            },
            _ => return None,
        };
        Some(if holds { Literal::TRUE } else { Literal::FALSE })
    }
}
