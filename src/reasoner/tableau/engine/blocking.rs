//! Anywhere blocking, kept up to date as labels come and go.
//!
//! Of the reachable nodes with one signature, one is open and the others are blocked. The signature of a
//! node is its labels; if it has ever been able to count its parent, it also has the parent's labels and the
//! edges between them (pairwise blocking). Sets are compared by 128-bit fingerprints, which add up.

use rustc_hash::FxHashMap;

use super::Engine;
use super::graph::{Kind, NodeId};
use crate::reasoner::tableau::index::{Label, Link};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Standing {
    /// Inactive, or below a node that is not open.
    Hidden,
    /// Open, and takes no part in blocking.
    Exempt,
    Open(u128),
    Blocked(u128),
}

#[derive(Clone, Debug)]
pub(super) struct Print {
    /// Of the true labels and loops.
    pub labels: u128,
    /// What the children last saw of `labels`.
    announced: u128,
    /// Of the true edges to the parent.
    edges: u128,
    standing: Standing,
    pub is_pairwise: bool,
}

impl Print {
    pub fn new(kind: Kind) -> Self {
        let standing = if kind.is_permanent() { Standing::Exempt } else { Standing::Hidden };
        Self { labels: 0, announced: 0, edges: 0, standing, is_pairwise: false }
    }

    pub fn is_hidden(&self) -> bool {
        self.standing == Standing::Hidden
    }

    /// Whether the node is in the model, and must meet its own demands.
    pub fn is_open(&self) -> bool {
        matches!(self.standing, Standing::Exempt | Standing::Open(_))
    }
}

/// For each signature that has an open node, the nodes that it blocks, among some that it no longer does.
#[derive(Clone, Debug, Default)]
pub(super) struct Blockers(FxHashMap<u128, Vec<NodeId>>);

impl Engine {
    pub(super) fn fingerprint_label(&mut self, node: NodeId, label: Label, is_true: bool) {
        toggle(&mut self.graph[node].print.labels, 2 * label.index(), is_true);
        self.agendas.blocking.push(node);
    }

    pub(super) fn fingerprint_edge(&mut self, link: Link, from: NodeId, to: NodeId, is_true: bool, is_counted: bool) {
        let node = &mut self.graph[from];
        if from == to {
            toggle(&mut node.print.labels, 2 * link.index() + 1, is_true);
        } else if node.kind == Kind::Child(to) {
            toggle(&mut node.print.edges, 2 * link.index() + 1, is_true);
            node.print.is_pairwise |= is_counted;
        } else {
            return;
        }
        self.agendas.blocking.push(from);
    }

    pub(super) fn update_blocking(&mut self) {
        while let Some(id) = self.agendas.blocking.pop() {
            let old = self.graph[id].print.standing;
            let new = match (self.signature(id), old) {
                (Standing::Open(new), Standing::Open(kept) | Standing::Blocked(kept)) if new == kept => old,
                (Standing::Open(new), _) => self.enter(id, new),
                (new, _) => new,
            };
            self.set_standing(id, new);
            if matches!(new, Standing::Open(_)) {
                self.set_precedent(id);
            }
            if let Standing::Open(signature) = old
                && new != old
            {
                self.hand_over(signature);
            }
            let print = &mut self.graph[id].print;
            if std::mem::replace(&mut print.announced, print.labels) != print.labels {
                let pairwise = self.graph[id].children.iter().filter(|&&child| self.graph[child].print.is_pairwise);
                pairwise.for_each(|&child| self.agendas.blocking.push(child));
            }
        }
    }

    /// The standing that a node would have if it were alone with its signature.
    fn signature(&self, id: NodeId) -> Standing {
        let node = &self.graph[id];
        let parent = match node.kind {
            _ if !node.is_active => return Standing::Hidden,
            Kind::Child(parent) => &self.graph[parent],
            _ => return Standing::Exempt,
        };
        if !parent.print.is_open() {
            Standing::Hidden
        } else if self.index.has_nominals && parent.kind.parent().is_none() {
            // A copy could reach the root both as its parent and by a nominal.
            Standing::Exempt
        } else if node.print.is_pairwise {
            let context = parent.print.labels.rotate_left(43) ^ node.print.edges.rotate_left(86);
            Standing::Open(node.print.labels ^ context)
        } else {
            Standing::Open(node.print.labels)
        }
    }

    fn enter(&mut self, id: NodeId, signature: u128) -> Standing {
        let Some(blocked) = self.blockers.0.get_mut(&signature) else {
            self.blockers.0.insert(signature, Vec::new());
            return Standing::Open(signature);
        };
        if blocked.len() >= 8 && blocked.len() == blocked.capacity() {
            blocked.retain(|&node| self.graph[node].print.standing == Standing::Blocked(signature));
            blocked.sort_unstable();
            blocked.dedup();
            blocked.reserve(blocked.len());
        }
        blocked.push(id);
        Standing::Blocked(signature)
    }

    /// Opens one blocked node in place of the open one, so that the others need not be visited.
    fn hand_over(&mut self, signature: u128) {
        while let Some(heir) = self.blockers.0.get_mut(&signature).and_then(Vec::pop) {
            if self.graph[heir].print.standing == Standing::Blocked(signature) {
                return self.set_standing(heir, Standing::Open(signature));
            }
        }
        self.blockers.0.remove(&signature);
    }

    fn set_standing(&mut self, id: NodeId, standing: Standing) {
        let node = &mut self.graph[id];
        let was_open = node.print.is_open();
        node.print.standing = standing;
        if node.print.is_open() != was_open {
            node.children.iter().for_each(|&child| self.agendas.blocking.push(child));
            self.agendas.expansion.push(id);
        }
    }
}

fn toggle(fingerprint: &mut u128, item: usize, is_added: bool) {
    let [high, low] = [0, 1].map(|half| u128::from(mix(2 * item as u64 + half)));
    let code = high << 64 | low;
    *fingerprint = if is_added { fingerprint.wrapping_add(code) } else { fingerprint.wrapping_sub(code) };
}

/// The output function of SplitMix64.
fn mix(seed: u64) -> u64 {
    let mut bits = seed.wrapping_add(1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    bits = (bits ^ (bits >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    bits = (bits ^ (bits >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    bits ^ (bits >> 31)
}
