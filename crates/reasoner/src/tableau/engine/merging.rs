//! Equality. A merged node hands its facts to a node of lower rank, and becomes inactive with its subtree.
//!
//! Between individuals facts are copied both ways, so each has all that its equals have. Inequality is a
//! tag: no node is two members of one group.

use super::Engine;
use super::graph::{Fact, Kind, NodeId, Tag};
use crate::sat::Literal;
use crate::tableau::index::{Label, Link};

impl Engine {
    pub(super) fn ground_merge(&mut self, source: NodeId, target: NodeId, same: Literal) {
        // A node that is merged into two others makes them equal.
        for (other, also) in self.graph[source].copies.clone() {
            if self.precedes(other, source) {
                let joined = self.same(target, other);
                self.add([!same, !also, joined]);
            }
        }
        for tag in self.graph[source].tags.clone() {
            self.copy_tag(tag, target, same);
        }
        self.copy_all(source, target, same);
        if self.graph[source].kind.is_individual() {
            self.copy_all(target, source, same);
        }
    }

    pub(super) fn ground_tag(&mut self, node: NodeId, tag: Tag) {
        for position in 0..self.graph[node].tags.len() {
            let other = self.graph[node].tags[position];
            if other.group == tag.group {
                self.add([!tag.literal, !other.literal]);
            }
        }
        self.graph[node].tags.push(tag);
        for (copy, same) in self.graph[node].copies.clone() {
            if self.precedes(copy, node) {
                self.copy_tag(tag, copy, same);
            }
        }
    }

    fn copy_all(&mut self, node: NodeId, copy: NodeId, same: Literal) {
        self.graph[node].copies.push((copy, same));
        for (label, literal) in self.graph[node].labels.clone() {
            self.copy_label(label, literal, copy, same);
        }
        for (link, neighbours) in self.graph[node].edges.clone() {
            neighbours.into_iter().for_each(|(to, edge)| self.copy_edge(link, [node, to], edge, copy, same));
        }
    }

    pub(super) fn copy_label(&mut self, label: Label, literal: Literal, copy: NodeId, same: Literal) {
        let copied = self.label(copy, label);
        self.add([!same, !literal, copied]);
    }

    fn copy_tag(&mut self, tag: Tag, copy: NodeId, same: Literal) {
        let copied = self.literal(Fact::Tag(copy, tag.group, tag.member));
        self.add([!same, !tag.literal, copied]);
    }

    /// Edges to children are not copied: the copy makes successors of its own, which keeps the forest.
    pub(super) fn copy_edge(
        &mut self,
        link: Link,
        [from, to]: [NodeId; 2],
        edge: Literal,
        copy: NodeId,
        same: Literal,
    ) {
        let end = self.graph[to].kind;
        if end.parent() == Some(from) || self.precedes(from, copy) && !end.is_permanent() {
            return;
        }
        let to = if to == from && !end.is_individual() { copy } else { to };
        let copied = self.edge(link, copy, to);
        self.add([!same, !edge, copied]);
    }

    pub(super) fn notice_merge(&mut self, source: NodeId, target: NodeId, is_true: bool) {
        step(&mut self.graph[source].merges, is_true);
        self.agendas.activity.push(source);
        if matches!(self.graph[target].kind, Kind::Introduced(_)) {
            self.support(target, is_true);
        }
    }

    pub(super) fn support(&mut self, node: NodeId, is_added: bool) {
        step(&mut self.graph[node].support, is_added);
        self.agendas.activity.push(node);
    }

    pub(super) fn update_activity(&mut self) {
        while let Some(id) = self.agendas.activity.pop() {
            let node = &self.graph[id];
            let is_active = node.merges == 0
                && (node.support > 0 || node.kind.is_permanent())
                && node.kind.parent().is_none_or(|parent| self.graph[parent].is_active);
            if is_active == node.is_active {
                continue;
            }
            node.children.iter().for_each(|&child| self.agendas.activity.push(child));
            self.graph[id].is_active = is_active;
            self.agendas.blocking.push(id);
            self.schedule_data(id);
            if is_active {
                self.graph[id].print.unhide();
                self.resume(id);
            }
        }
    }

    /// The active node that stands for an individual.
    pub(super) fn representative(&self, mut node: NodeId) -> NodeId {
        while self.graph[node].merges > 0
            && let Some(&(target, _)) = self.graph[node]
                .copies
                .iter()
                .find(|&&(copy, same)| self.solver.is_true(same) && self.precedes(copy, node))
        {
            node = target;
        }
        node
    }
}

fn step(counter: &mut u32, is_up: bool) {
    *counter = if is_up { *counter + 1 } else { *counter - 1 };
}
