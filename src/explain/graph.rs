//! An explanation: a directed graph without cycles, in which each node is a line of text for a person.

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use owlingo_base::diagnostic::Place;

/// A position among the nodes.
pub(super) type NodeId = usize;

/// What a node of an explanation is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Kind {
    /// An atom is true.
    Atom,
    /// An atom is false, or a dl-atom is not entailed.
    Absent,
    /// The well-founded model leaves an atom undefined.
    Undefined,
    /// An instance of a rule whose body holds.
    Rule,
    /// A fact of the program.
    Fact,
    /// An instance of a choice, a disjunction or an `#external`.
    Choice,
    /// An instance of a rule whose body fails, or an input that is missing.
    Blocked,
    /// An aggregate with its value.
    Aggregate,
    /// A conditional literal, or a doubly negated one.
    Condition,
    /// A comparison that fails.
    Comparison,
    /// A dl-atom is entailed, or undefined.
    DlAtom,
    /// What an input tells the ontology.
    Input,
    /// An axiom of the ontology.
    Axiom,
    /// Unique names, the closed domain, or the truth that an `#external` atom was given.
    Premise,
    /// What is under it cannot hold together.
    Clash,
    /// The proof that a constraint is violated.
    Context,
    /// Stands for a node above it, which is reached again through negation.
    Loop,
    /// Stands for a node above it, which rests on itself.
    SelfSupport,
    /// Stands for nodes that are left out.
    Omitted,
    /// Any other remark.
    Summary,
    /// The user has chosen the atom.
    Chosen,
    /// The user has rejected the atom.
    Rejected,
    /// A rule, fact or axiom in a clash that is not to blame, but gives what there is to choose from.
    Option,
}

impl Kind {
    /// As the JSON of `owlingo explain` has it.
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
            Self::Chosen => "chosen",
            Self::Rejected => "rejected",
            Self::Option => "option",
        }
    }
}

/// One line of an explanation.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Node {
    /// What it is about.
    pub kind: Kind,
    /// The line, for a person.
    pub text: String,
    /// The atom or dl-atom that it is about.
    pub atom: Option<String>,
    /// Where the rule, fact or axiom stands.
    pub place: Option<Place>,
    /// Its reasons, as positions in [`Explanation::nodes`].
    pub children: Vec<usize>,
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

/// Why an atom has its truth, or why there is no answer set: a directed graph without cycles.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Explanation {
    /// The question in words.
    pub question: String,
    /// The answer in a word or a few, such as `true` or `no answer set`.
    pub verdict: &'static str,
    /// Which answer set this is about, and how the atom fares in the others.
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
        self.nodes.len() - 1
    }

    /// Equal leaves are one node.
    pub fn leaf(&mut self, node: Node) -> NodeId {
        let next = self.nodes.len();
        let id = *self.leaves.entry(node.clone()).or_insert(next);
        self.nodes.extend((id == next).then_some(node));
        id
    }

    /// Adds the nodes of a finished graph, and gives its root.
    pub fn graft(&mut self, nodes: Vec<Node>) -> NodeId {
        let root = self.nodes.len();
        for node in nodes {
            self.add(Node { children: node.children.iter().map(|child| root + child).collect(), ..node });
        }
        root
    }

    /// The visible nodes under `root`, numbered in the order in which a reader meets them.
    pub fn finish(self, root: NodeId) -> Vec<Node> {
        let (mut numbers, mut nodes, mut open) = (FxHashMap::default(), Vec::new(), vec![root]);
        while let Some(id) = open.pop() {
            if *numbers.entry(id).or_insert(nodes.len()) == nodes.len() {
                let children = self.visible_children(id);
                open.extend(children.iter().rev());
                nodes.push(Node { children, ..self.nodes[id].clone() });
            }
        }
        nodes.iter_mut().flat_map(|node| &mut node.children).for_each(|child| *child = numbers[child]);
        nodes
    }

    fn visible_children(&self, id: NodeId) -> Vec<NodeId> {
        let parent = &self.nodes[id];
        let (mut children, mut seen) = (Vec::new(), FxHashSet::default());
        let mut open = parent.children.iter().rev().copied().collect_vec();
        while let Some(id) = open.pop() {
            let child = &self.nodes[id];
            match seen.insert(id) {
                true if child.is_hidden => open.extend(child.children.iter().rev()),
                true => children.push(id),
                false => {}
            }
        }
        children
    }
}
