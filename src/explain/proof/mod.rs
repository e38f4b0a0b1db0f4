//! Why an atom has its truth value in an interpretation.
//!
//! Each [`Claim`] is unfolded once, into a [`Draft`] with further claims under it. The walk keeps its own stack,
//! so a proof may be of any depth. A claim that is met again on its own path becomes a leaf.

mod atoms;
mod dl_atoms;
mod foundation;
mod premises;

use std::rc::Rc;

use foundation::{Foundation, Rank};
use rustc_hash::{FxHashMap, FxHashSet};

use super::Extent;
use super::graph::{Graph, Kind, Node, NodeId};
use super::instances::interpretation::{Goal, Truth};
use super::instances::reasoning::DlGoal;
use super::instances::rules::ComponentId;
use super::instances::search::World;
use super::justification::{Inputs, Library};
use super::wording::Wording;
use crate::analysis::binding::{ListId, Question};
use crate::analysis::ontologies::BaseId;
use crate::options::Semantics;
use crate::program::source::Span;
use crate::program::tree::DlAtom;
use owlingo_base::error::Result;
use owlingo_clingo::Symbol;

/// Following a false helper atom counts this much less towards the depth than following one of the user's.
const HELPER_DISCOUNT: usize = 4;

/// Of a recursive component, only what has a lower rank may be used.
type Limit = Option<(ComponentId, Rank)>;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
enum Claim {
    /// It is true or undefined.
    Atom(Symbol),
    /// All atoms that it covers are false.
    Absent(Goal),
    Dl(DlGoal, Truth, Limit),
    Clash(ListId, Truth, Limit),
}

enum Task {
    Claim(Claim),
    Draft(Draft),
}

struct Draft {
    node: Node,
    tasks: Vec<Task>,
    /// What is under it does not serve to derive what is above it.
    is_detour: bool,
}

impl Draft {
    fn new(node: Node, tasks: Vec<Task>) -> Self {
        Self { node, tasks, is_detour: false }
    }

    fn detour(node: Node, tasks: Vec<Task>) -> Self {
        Self { node, tasks, is_detour: true }
    }
}

impl From<Node> for Task {
    fn from(node: Node) -> Self {
        Self::Draft(Draft::new(node, Vec::new()))
    }
}

/// A node on the current path.
struct Frame {
    id: NodeId,
    claim: Option<Claim>,
    tasks: std::vec::IntoIter<Task>,
    /// Both count from the root, this node included.
    detours: usize,
    depth: usize,
}

pub(super) struct Prover<'r> {
    pub world: World<'r>,
    pub graph: Graph,
    /// Where the facts in the graph start.
    pub used_facts: FxHashSet<Span>,
    pub used_axioms: FxHashSet<(BaseId, usize)>,
    wording: Wording<'r>,
    extent: Extent,
    facts: FxHashMap<Symbol, Span>,
    /// The first dl-atom that asks each question.
    dl_atoms: FxHashMap<Question, &'r DlAtom>,
    foundations: FxHashMap<ComponentId, Foundation<'r>>,
    libraries: FxHashMap<BaseId, Rc<Library<'r>>>,
    inputs: FxHashMap<(ListId, Truth), Rc<Inputs>>,
    /// Each claim that has been begun. One on the current path has the number of detours above it.
    claims: FxHashMap<Claim, (NodeId, Option<usize>)>,
}

impl<'r> Prover<'r> {
    pub fn new(world: World<'r>, extent: Extent) -> Result<Self> {
        let program = world.rules.program;
        let mut dl_atoms = FxHashMap::default();
        for atom in program.rules().flat_map(|(_, rule)| rule.dl_atoms()) {
            dl_atoms.entry(world.reasoning.binding().question(atom)).or_insert(atom);
        }
        Ok(Self {
            facts: world.rules.facts(&world.reasoning.options.cancel)?,
            world,
            graph: Graph::default(),
            used_facts: FxHashSet::default(),
            used_axioms: FxHashSet::default(),
            wording: Wording::new(program),
            extent,
            dl_atoms,
            foundations: FxHashMap::default(),
            libraries: FxHashMap::default(),
            inputs: FxHashMap::default(),
            claims: FxHashMap::default(),
        })
    }

    pub fn explain_atom(&mut self, atom: Symbol) -> Result<NodeId> {
        self.unfold(Task::Claim(self.claim(atom)))
    }

    fn claim(&self, atom: Symbol) -> Claim {
        if self.world.atoms.truth(atom) == Truth::False { Claim::Absent(Goal::of(atom)) } else { Claim::Atom(atom) }
    }

    fn unfold(&mut self, task: Task) -> Result<NodeId> {
        let mut path = Vec::new();
        let root = self.begin(task, &mut path)?;
        while let Some(frame) = path.last_mut() {
            self.world.reasoning.options.cancel.poll()?;
            let parent = frame.id;
            if let Some(task) = frame.tasks.next() {
                let child = self.begin(task, &mut path)?;
                self.graph.nodes[parent].children.push(child);
            } else {
                self.claims.extend(path.pop().and_then(|frame| frame.claim).map(|claim| (claim, (parent, None))));
            }
        }
        Ok(root)
    }

    /// The node for a task. If it is new and has tasks of its own, it joins the path.
    fn begin(&mut self, task: Task, path: &mut Vec<Frame>) -> Result<NodeId> {
        let (detours, mut depth) = path.last().map_or((0, 0), |frame| (frame.detours, frame.depth));
        let is_deep = depth >= self.extent.depth.saturating_mul(HELPER_DISCOUNT);
        let (claim, draft) = match task {
            Task::Draft(draft) if draft.tasks.is_empty() => return Ok(self.graph.leaf(draft.node)),
            Task::Draft(draft) => (None, draft),
            Task::Claim(claim) => {
                match self.claims.get(&claim) {
                    Some(&(id, None)) => return Ok(id),
                    Some(&(id, Some(above))) => return Ok(self.again(id, above == detours)),
                    None => {}
                }
                let draft = match &claim {
                    Claim::Absent(goal) if is_deep => {
                        let mut node = self.wording.atom(goal, Truth::False);
                        node.text += " (not followed further)";
                        return Ok(self.graph.leaf(node));
                    }
                    Claim::Dl(goal, Truth::False, _) if is_deep => {
                        return Ok(self.graph.leaf(self.dl_node(goal, Truth::False)));
                    }
                    Claim::Absent(goal) => {
                        depth += if self.wording.is_helper(goal.predicate.name) { 1 } else { HELPER_DISCOUNT };
                        self.absent(goal)?
                    }
                    Claim::Atom(atom) => self.atom(*atom)?,
                    Claim::Dl(goal, Truth::False, _) => self.unentailed(goal)?,
                    Claim::Dl(goal, truth, limit) => self.entailed(goal, *truth, *limit)?,
                    Claim::Clash(list, truth, limit) => self.clash(*list, *truth, *limit)?,
                };
                (Some(claim), draft)
            }
        };
        let id = self.graph.add(draft.node);
        self.claims.extend(claim.clone().map(|claim| (claim, (id, Some(detours)))));
        let detours = detours + usize::from(draft.is_detour);
        path.push(Frame { id, claim, tasks: draft.tasks.into_iter(), detours, depth });
        Ok(id)
    }

    /// The leaf that stands for a node on the path to it.
    fn again(&mut self, id: NodeId, is_circular: bool) -> NodeId {
        let Node { text, atom, is_hidden, .. } = self.graph.nodes[id].clone();
        let node = if is_circular {
            let licence = match self.world.reasoning.options.semantics {
                Semantics::Weak => "which the weak semantics allows",
                Semantics::Flp => "and stands since no smaller set of atoms is a model",
                _ => "through `?=` or an aggregate that is not monotonic, which the semantics allows",
            };
            let text = format!("{} supports itself, {licence}", atom.as_deref().unwrap_or("this"));
            Node { atom, ..Node::new(Kind::SelfSupport, text) }
        } else {
            Node { atom, is_hidden, ..Node::new(Kind::Loop, format!("{text} (being explained above)")) }
        };
        self.graph.leaf(node)
    }

    /// Cuts a list down to the width, and says so.
    fn cut(&self, mut groups: impl Iterator<Item = Vec<Task>>, what: &str) -> Vec<Task> {
        let mut tasks: Vec<_> = groups.by_ref().take(self.extent.width).flatten().collect();
        tasks.extend(groups.next().map(|_| Node::new(Kind::Omitted, format!("further {what} are not listed")).into()));
        tasks
    }
}
