//! Anywhere blocking, kept up to date as labels come and go.
//!
//! Of the reachable nodes with one signature, one is open and the others are blocked: in the model, each
//! of those is replaced by a copy of the open one's subtree. The signature of a node is its labels, and which
//! of its number restrictions count its parent. That is all that pairwise blocking needs of the parent.
//! Sets are compared by 128-bit fingerprints, which add up.

use rustc_hash::FxHashMap;

use super::Engine;
use super::graph::{Kind, NodeId};
use crate::sat::Literal;
use crate::tableau::index::{Demand, Label, Limit, Link};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Standing {
    /// Not looked at yet.
    New,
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
    standing: Standing,
    /// Whether a label that some child may count has changed since the children were looked at.
    has_news: bool,
}

impl Print {
    pub fn new(kind: Kind) -> Self {
        let standing = if kind.is_permanent() { Standing::Exempt } else { Standing::New };
        Self { labels: 0, standing, has_news: false }
    }

    /// Of a node that blocks others.
    pub fn signature(&self) -> Option<u128> {
        if let Standing::Open(signature) = self.standing { Some(signature) } else { None }
    }

    /// For a node that has become active, and may no longer be hidden.
    pub fn unhide(&mut self) {
        if self.is_hidden() {
            self.standing = Standing::New;
        }
    }

    pub fn is_hidden(&self) -> bool {
        self.standing == Standing::Hidden
    }

    /// Whether the node is in the model, and must meet its own demands.
    pub fn is_open(&self) -> bool {
        matches!(self.standing, Standing::Exempt | Standing::Open(_))
    }
}

/// By signature: the open node, and those that it blocks, among some that it no longer does.
#[derive(Clone, Debug, Default)]
pub(super) struct Blockers(FxHashMap<u128, (NodeId, Vec<NodeId>)>);

impl Engine {
    pub(super) fn fingerprint_label(&mut self, node: NodeId, label: Label, is_true: bool, is_filler: bool) {
        let print = &mut self.graph[node].print;
        toggle(&mut print.labels, 4 * label.index(), is_true);
        print.has_news |= is_filler;
        self.agendas.blocking.push(node);
    }

    pub(super) fn fingerprint_edge(&mut self, link: Link, from: NodeId, to: NodeId, is_true: bool) {
        let node = &mut self.graph[from];
        if from == to {
            toggle(&mut node.print.labels, 4 * link.index() + 1, is_true);
        } else if node.kind != Kind::Child(to) {
            return;
        }
        self.agendas.blocking.push(from);
    }

    /// Returns whether there was anything to look at.
    pub(super) fn update_blocking(&mut self) -> bool {
        let is_due = !self.agendas.blocking.queue.is_empty();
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
            if std::mem::take(&mut self.graph[id].print.has_news) {
                self.graph[id].children.iter().for_each(|&child| self.agendas.blocking.push(child));
            }
        }
        is_due
    }

    /// The standing that a node would have if it were alone with its signature.
    fn signature(&self, id: NodeId) -> Standing {
        let node = &self.graph[id];
        let parent = match node.kind {
            _ if !node.is_active => return Standing::Hidden,
            Kind::Child(parent) => parent,
            _ => return Standing::Exempt,
        };
        if !self.graph[parent].print.is_open() {
            Standing::Hidden
        } else if self.index.has_nominals && self.graph[parent].kind.parent().is_none() {
            // A copy could reach the root both as its parent and by a nominal.
            Standing::Exempt
        } else {
            Standing::Open(self.signature_under(id, id, parent))
        }
    }

    /// The signature that a node would have in the place of a child of `parent`.
    pub(super) fn signature_under(&self, id: NodeId, place: NodeId, parent: NodeId) -> u128 {
        let node = &self.graph[id];
        let limits = node.limits.iter().map(|&(id, literal)| {
            let Limit { link, filler, unless, .. } = self.index.limits[id.index()];
            (4 * id.index() + 2, literal, link, filler, unless)
        });
        let demands = node.needs.iter().map(|need| {
            let Demand { link, filler, .. } = self.index.demands[need.demand.index()];
            (4 * need.demand.index() + 3, need.literal, link, filler, Label::BOTTOM)
        });
        let mut signature = node.print.labels;
        for (code, literal, link, filler, unless) in limits.chain(demands) {
            let is_up = |&(to, edge): &(NodeId, Literal)| to == parent && self.solver.is_true(edge);
            if self.solver.is_true(literal)
                && self.graph[place].neighbours(link).iter().any(is_up)
                && self.true_label(parent, filler).is_some()
                && self.true_label(id, unless).is_none()
            {
                toggle(&mut signature, code, true);
            }
        }
        signature
    }

    /// The node whose subtree the model has in this one's place.
    pub(super) fn blocker(&self, id: NodeId) -> NodeId {
        if let Standing::Blocked(signature) = self.graph[id].print.standing {
            self.blockers.0[&signature].0
        } else {
            id
        }
    }

    fn enter(&mut self, id: NodeId, signature: u128) -> Standing {
        let Some((_, blocked)) = self.blockers.0.get_mut(&signature) else {
            self.blockers.0.insert(signature, (id, Vec::new()));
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
        while let Some((open, blocked)) = self.blockers.0.get_mut(&signature)
            && let Some(heir) = blocked.pop()
        {
            if self.graph[heir].print.standing == Standing::Blocked(signature) {
                *open = heir;
                return self.set_standing(heir, Standing::Open(signature));
            }
        }
        self.blockers.0.remove(&signature);
    }

    fn set_standing(&mut self, id: NodeId, standing: Standing) {
        let node = &mut self.graph[id];
        let (was_open, was_hidden) = (node.print.is_open(), node.print.is_hidden());
        node.print.standing = standing;
        if node.print.is_open() != was_open {
            node.children.iter().for_each(|&child| self.agendas.blocking.push(child));
            self.agendas.expansion.push(id);
        }
        if was_hidden && standing != Standing::Hidden {
            self.resume(id);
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
