//! An explanation: a directed graph without cycles, in which each node is a line of text for a person.

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use owlingo_base::diagnostic::Place;
use owlingo_base::id;

id!(pub(crate) NodeId);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Kind {
    Atom,
    Absent,
    Undefined,
    Rule,
    Fact,
    Choice,
    Blocked,
    Aggregate,
    Condition,
    Comparison,
    DlAtom,
    Input,
    Axiom,
    /// Unique names or the closed domain.
    Premise,
    Clash,
    /// What keeps the rest of the program from preventing a clash.
    Context,
    /// Stands for a node above it, which is reached again through negation.
    Loop,
    /// Stands for a node above it, which rests on itself.
    SelfSupport,
    Omitted,
    Summary,
}

impl Kind {
    pub fn name(self) -> &'static str {
        match self {
            Self::Atom => "atom",
            Self::Absent => "absent",
            Self::Undefined => "undefined",
            Self::Rule => "rule",
            Self::Fact => "fact",
            Self::Choice => "choice",
            Self::Blocked => "blocked",
            Self::Aggregate => "aggregate",
            Self::Condition => "condition",
            Self::Comparison => "comparison",
            Self::DlAtom => "dl-atom",
            Self::Input => "input",
            Self::Axiom => "axiom",
            Self::Premise => "premise",
            Self::Clash => "clash",
            Self::Context => "context",
            Self::Loop => "loop",
            Self::SelfSupport => "self-support",
            Self::Omitted => "omitted",
            Self::Summary => "summary",
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Node {
    pub kind: Kind,
    pub text: String,
    /// The atom or dl-atom that it is about.
    pub atom: Option<String>,
    pub place: Option<Place>,
    pub children: Vec<NodeId>,
    /// It speaks of a helper predicate, so its children take its place.
    pub(super) is_hidden: bool,
}

impl Node {
    pub(super) fn new(kind: Kind, text: impl Into<String>) -> Self {
        Self { kind, text: text.into(), atom: None, place: None, children: Vec::new(), is_hidden: false }
    }

    pub(super) fn about(kind: Kind, atom: String, verdict: &str) -> Self {
        Self { text: format!("{atom} {verdict}"), atom: Some(atom), ..Self::new(kind, "") }
    }

    pub(super) fn at(self, place: Place) -> Self {
        Self { place: Some(place), ..self }
    }
}

pub(crate) struct Explanation {
    pub question: String,
    pub verdict: &'static str,
    pub notes: Vec<String>,
    /// The root comes first.
    pub nodes: Vec<Node>,
}

impl Explanation {
    /// The verdict where the work was cancelled, even if there is something to show.
    pub const STOPPED: &str = "stopped";

    /// What is left to say when the work is cancelled.
    pub fn stopped() -> Self {
        let nodes = vec![Node::new(Kind::Summary, "stopped before an explanation was found")];
        Self { question: "Why?".to_owned(), verdict: Self::STOPPED, notes: Vec::new(), nodes }
    }
}

#[derive(Default)]
pub(super) struct Graph {
    pub nodes: Vec<Node>,
    leaves: FxHashMap<Node, NodeId>,
}

impl Graph {
    pub fn add(&mut self, node: Node) -> NodeId {
        self.nodes.push(node);
        NodeId::new(self.nodes.len() - 1)
    }

    /// Equal leaves are one node.
    pub fn leaf(&mut self, node: Node) -> NodeId {
        let next = NodeId::new(self.nodes.len());
        let id = *self.leaves.entry(node.clone()).or_insert(next);
        self.nodes.extend((id == next).then_some(node));
        id
    }

    /// The visible nodes under `root`, numbered in the order in which a reader meets them.
    pub fn finish(self, root: NodeId) -> Vec<Node> {
        let (mut numbers, mut nodes, mut open) = (FxHashMap::default(), Vec::new(), vec![root]);
        while let Some(id) = open.pop() {
            if *numbers.entry(id).or_insert(nodes.len()) == nodes.len() {
                let children = self.visible_children(id);
                open.extend(children.iter().rev());
                nodes.push(Node { children, ..self.nodes[id.index()].clone() });
            }
        }
        nodes.iter_mut().flat_map(|node| &mut node.children).for_each(|child| *child = NodeId::new(numbers[child]));
        nodes
    }

    fn visible_children(&self, id: NodeId) -> Vec<NodeId> {
        let parent = &self.nodes[id.index()];
        let (mut children, mut seen) = (Vec::new(), FxHashSet::default());
        let mut open = parent.children.iter().rev().copied().collect_vec();
        while let Some(id) = open.pop() {
            let child = &self.nodes[id.index()];
            match seen.insert(id) {
                true if child.is_hidden => open.extend(child.children.iter().rev()),
                true => children.push(id),
                false => {}
            }
        }
        children
    }
}
