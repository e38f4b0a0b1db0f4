//! At-most restrictions. Only when a node has too many neighbours is a clause grounded, for just enough of them.

use itertools::Itertools;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::Engine;
use super::graph::{Fact, GroupId, Kind, NodeId, Tag};
use crate::sat::Literal;
use crate::tableau::index::{Index, Label, LimitId, Link};
use owlingo_base::error::Result;

/// From how many cliques a larger one is grown.
const SEEDS: usize = 8;

/// A neighbour in the filler of a restriction.
#[derive(Clone, Copy)]
pub(super) struct Counted {
    pub node: NodeId,
    pub edge: Literal,
    pub filler: Literal,
    /// What sets it apart from the others of its clique.
    pub tag: Literal,
}

pub(super) type Counteds = SmallVec<[Counted; 4]>;

impl Engine {
    pub(super) fn schedule_limits(&mut self, node: NodeId) {
        if !self.graph[node].limits.is_empty() {
            self.agendas.functional.push(node);
            self.agendas.counting.push(node);
        }
    }

    /// Schedules the limits of the neighbours along a link.
    pub(super) fn schedule_counters(&mut self, node: NodeId, link: Link) {
        for &(neighbour, edge) in self.graph[node].neighbours(link) {
            if self.solver.is_true(edge) && !self.graph[neighbour].limits.is_empty() {
                self.agendas.functional.push(neighbour);
                self.agendas.counting.push(neighbour);
            }
        }
    }

    /// Grounds a violated limit, functional or not as asked, if there is one.
    pub(super) fn enforce_limits(&mut self, index: &Index, functional: bool) -> Result<bool> {
        loop {
            let agenda = if functional { &mut self.agendas.functional } else { &mut self.agendas.counting };
            let Some(node) = agenda.pop() else { return Ok(false) };
            for position in 0..self.graph[node].limits.len() {
                let (id, literal) = self.graph[node].limits[position];
                let limit = index.limits[id.index()];
                let applies = limit.is_functional() == functional
                    && !self.graph[node].is_idle()
                    && self.solver.is_true(literal)
                    && self.true_label(node, limit.unless).is_none();
                if applies && self.enforce(node, id, literal)? {
                    self.schedule_limits(node);
                    return Ok(true);
                }
            }
        }
    }

    pub(super) fn counted(&self, node: NodeId, link: Link, filler: Label) -> impl Iterator<Item = Counted> {
        let present = self.graph[node].neighbours(link).iter();
        present.filter(|&&(neighbour, edge)| self.solver.is_true(edge) && self.graph[neighbour].is_active).filter_map(
            move |&(node, edge)| {
                Some(Counted { node, edge, filler: self.true_label(node, filler)?, tag: Literal::TRUE })
            },
        )
    }

    fn enforce(&mut self, node: NodeId, id: LimitId, literal: Literal) -> Result<bool> {
        let limit = self.index.limits[id.index()];
        let allowed = limit.count as usize;
        let mut counted: Counteds = self.counted(node, limit.link, limit.filler).collect();
        let is_root = self.graph[node].kind.parent().is_none();
        let is_stranger = |this: &Self, counted: &Counted| {
            is_root && this.graph[counted.node].kind.parent().is_some_and(|parent| parent != node)
        };
        counted.retain(|counted| !is_stranger(self, counted) || !self.graph[counted.node].is_idle());
        let stranger = counted.iter().copied().find(|counted| is_stranger(self, counted));
        if stranger.is_none() && counted.len() <= allowed {
            return Ok(false);
        }
        let premises = [!literal, self.label(node, limit.unless)];
        if let Some(stranger) = stranger {
            counted.retain(|counted| self.graph[counted.node].kind.parent().is_none());
            if counted.len() < allowed {
                self.introduce(node, id, premises, stranger)?;
                return Ok(true);
            }
            counted.truncate(allowed);
            counted.push(stranger);
        }
        if limit.is_functional() {
            let first =
                counted.iter().copied().min_by_key(|counted| (self.graph[counted.node].kind.rank(), counted.node));
            for (first, other) in first.into_iter().cartesian_product(counted) {
                let same = self.same(first.node, other.node);
                self.add([!literal, !first.edge, !first.filler, !other.edge, !other.filler, same]);
            }
            return Ok(true);
        }
        counted.sort_by_key(|counted| self.solver.level(counted.edge).max(self.solver.level(counted.filler)));
        let (mut clause, mut chosen) = (premises.to_vec(), Vec::<NodeId>::new());
        for clique in self.choose(counted, allowed + 1)? {
            for member in &clique {
                self.cancel.poll()?;
                clause.extend([!member.edge, !member.filler, !member.tag]);
                for &other in &chosen {
                    match self.apart(member.node, other) {
                        Some(facts) => clause.extend(facts.map(|fact| !fact)),
                        None => clause.push(self.same(member.node, other)),
                    }
                }
            }
            chosen.extend(clique.iter().map(|member| member.node));
        }
        self.add_owned(node, clause);
        Ok(true)
    }

    /// Picks `wanted` neighbours, as cliques. If they can all be told apart, no merge need be tried; trying
    /// merges in vain is the pigeonhole problem, which takes exponential time.
    fn choose(&self, mut counted: Counteds, wanted: usize) -> Result<Vec<Counteds>> {
        let mut cliques = Vec::new();
        while !counted.is_empty() && cliques.len() < wanted + SEEDS {
            cliques.push(self.take_clique(&mut counted, wanted));
        }
        for seed in 0..cliques.len().min(SEEDS) {
            let (mut chosen, mut size) = (vec![cliques[seed].clone()], cliques[seed].len());
            for clique in cliques[seed + 1..].iter().chain(&cliques[..seed]) {
                self.cancel.poll()?;
                let is_apart = |member: &&Counted| {
                    chosen.iter().flatten().all(|other| self.apart(member.node, other.node).is_some())
                };
                let added: Counteds = clique.iter().filter(is_apart).take(wanted - size).copied().collect();
                size += added.len();
                chosen.push(added);
            }
            if size == wanted {
                return Ok(chosen);
            }
        }
        let mut missing = wanted;
        for clique in &mut cliques {
            clique.truncate(missing);
            missing -= clique.len();
        }
        Ok(cliques)
    }

    /// Nominal introduction. Unravelling would repeat a blockable neighbour that is not a child, so it
    /// becomes one of the roots that stand for the allowed neighbours.
    fn introduce(&mut self, root: NodeId, id: LimitId, premises: [Literal; 2], stranger: Counted) -> Result<()> {
        let count = self.index.limits[id.index()].count;
        let first = match self.introduced.get(&(root, id)) {
            Some(&first) => first,
            None => {
                let first = NodeId::new(self.graph.nodes.len());
                let kind = Kind::Introduced(self.graph[root].kind.rank().max(1));
                super::expansion::check_size(count)?;
                for _ in 0..count {
                    self.add_node(kind);
                }
                self.introduced.insert((root, id), first);
                first
            }
        };
        let mut clause = premises.into_iter().chain([!stranger.edge, !stranger.filler]).collect_vec();
        clause.extend((0..count as usize).map(|offset| self.same(stranger.node, NodeId::new(first.index() + offset))));
        self.add_owned(stranger.node, clause);
        Ok(())
    }

    /// Removes and returns up to `most` of the largest set that is known to be pairwise different.
    pub(super) fn take_clique(&self, counted: &mut Counteds, most: usize) -> Counteds {
        let mut groups = FxHashMap::<GroupId, Vec<(usize, Tag)>>::default();
        for (position, member) in counted.iter().enumerate() {
            self.true_tags(member.node).for_each(|tag| groups.entry(tag.group).or_default().push((position, tag)));
        }
        let rigid = counted.iter().positions(|member| self.is_rigid(member.node));
        let mut best = rigid.map(|position| (position, Literal::TRUE)).take(most).collect_vec();
        for members in groups.into_values() {
            if members.len().min(most) > best.len().max(1) {
                let different = members.into_iter().unique_by(|(_, tag)| tag.member);
                let clique = different.map(|(position, tag)| (position, tag.literal)).take(most).collect_vec();
                best = std::cmp::max_by_key(clique, best, Vec::len);
            }
        }
        if best.is_empty() && !counted.is_empty() {
            best.push((0, Literal::TRUE));
        }
        best.into_iter().rev().map(|(position, tag)| Counted { tag, ..counted.remove(position) }).collect()
    }

    pub(super) fn true_tags(&self, node: NodeId) -> impl Iterator<Item = Tag> + Clone {
        self.graph[node].tags.iter().copied().filter(|tag| self.solver.is_true(tag.literal))
    }

    /// True literals that make two nodes different, if there are such.
    pub(super) fn apart(&self, one: NodeId, other: NodeId) -> Option<[Literal; 2]> {
        let mut tags = self.true_tags(one).cartesian_product(self.true_tags(other));
        if let Some((one, other)) = tags.find(|(one, other)| one.group == other.group && one.member != other.member) {
            return Some([one.literal, other.literal]);
        }
        [(one, other), (other, one)].into_iter().find_map(|(having, lacking)| {
            self.true_labels(having).find_map(|(label, literal)| {
                let denied = !self.graph.find(Fact::Label(lacking, label))?;
                self.solver.is_true(denied).then_some([literal, denied])
            })
        })
    }
}
