//! The clauses that a fact completes when it is true for the first time.

use smallvec::SmallVec;

use super::Engine;
use super::expansion::Need;
use super::graph::{Fact, Kind, Mark, NodeId, Tag};
use crate::normal::Atom;
use crate::sat::Literal;
use crate::tableau::index::{Index, Label, Link, Trigger};
use owlingo_base::error::Result;
use owlingo_ontology::vocabulary::IndividualId;

impl Engine {
    pub(super) fn ground(&mut self, index: &Index, fact: Fact, literal: Literal) -> Result<()> {
        match fact {
            Fact::Label(node, label) => self.ground_label(index, node, label, literal)?,
            Fact::Edge(link, from, to) => self.ground_edge(index, link, from, to, literal)?,
            Fact::Same(source, target) => self.ground_merge(source, target, literal),
            Fact::Tag(node, group, member) => self.ground_tag(node, Tag { group, member, literal }),
            Fact::Switch(_) => {}
        }
        Ok(())
    }

    /// `everywhere → label(node)`, if the node exists.
    pub(super) fn spread(&mut self, label: Label, everywhere: Literal, node: NodeId) {
        let (exists, holds) = (self.label(node, Label::TOP), self.label(node, label));
        self.add([!everywhere, !exists, holds]);
    }

    /// Sets a path off from an individual. That defines new labels only, so it needs no switch.
    pub(super) fn start_path(&mut self, start: Atom, source: NodeId) {
        let label = self.mark(Mark::Traced(start, source));
        if !self.graph.find(Fact::Label(source, label)).is_some_and(|literal| self.is_grounded(literal)) {
            let (exists, started) = (self.label(source, Label::TOP), self.label(source, label));
            self.add([!exists, started]);
        }
    }

    pub(super) fn is_grounded(&self, literal: Literal) -> bool {
        self.graph.facts[literal.variable().index()].is_grounded
    }

    /// The label whose rules apply, and the source of the path that it traces, if any.
    fn template(&self, label: Label) -> (Label, Option<NodeId>) {
        match self.as_mark(label) {
            Some(Mark::Traced(atom, source)) => (atom.into(), Some(source)),
            Some(Mark::Lacks(..) | Mark::Avoids(_)) | None => (label, None),
        }
    }

    fn instance(&mut self, label: Label, source: Option<NodeId>) -> Label {
        source.map_or(label, |source| self.mark(Mark::Traced(Atom::new(label.index()), source)))
    }

    fn ground_label(&mut self, index: &Index, node: NodeId, label: Label, literal: Literal) -> Result<()> {
        self.graph[node].labels.push((label, literal));
        if node == NodeId::WORLD {
            for element in (0..self.graph.nodes.len()).map(NodeId::new) {
                if self.graph[element].kind.is_element() {
                    self.spread(label, literal, element);
                }
            }
            return Ok(());
        }
        for position in 0..self.graph[node].copies.len() {
            let (copy, same) = self.graph[node].copies[position];
            self.copy_label(label, literal, copy, same);
        }
        if let Some(Mark::Lacks(link, constant)) = self.as_mark(label) {
            let avoids = self.mark(Mark::Avoids(constant));
            self.push_along(node, literal, link, avoids);
        }
        let (template, source) = self.template(label);
        let rules = index.rules_of(template);
        for &(link, sup) in &rules.universals {
            if !self.graph[node].neighbours(link).is_empty() {
                let sup = self.instance(sup, source);
                self.push_along(node, literal, link, sup);
            }
        }
        rules.triggers.iter().try_for_each(|trigger| self.fire(index, trigger, node, literal, source))
    }

    /// Pushes a universal restriction along the edges that a node has had.
    ///
    /// ```text
    /// x : ∀link.sup    link(x, y)
    /// ---------------------------
    ///           y : sup
    /// ```
    fn push_along(&mut self, node: NodeId, restriction: Literal, link: Link, sup: Label) {
        let Some(slot) = self.graph[node].edges.iter().position(|(own, _)| *own == link) else { return };
        for position in 0..self.graph[node].edges[slot].1.len() {
            let (neighbour, edge) = self.graph[node].edges[slot].1[position];
            let holds = self.label(neighbour, sup);
            self.add([!restriction, !edge, holds]);
        }
    }

    fn fire(
        &mut self,
        index: &Index,
        trigger: &Trigger,
        node: NodeId,
        literal: Literal,
        source: Option<NodeId>,
    ) -> Result<()> {
        let kind = self.graph[node].kind;
        let consequence = match trigger {
            Trigger::Implies { others, head } => {
                let mut clause: SmallVec<[Literal; 8]> = SmallVec::from_slice(&[!literal]);
                clause.extend(others.iter().map(|&atom| !self.label(node, atom.into())));
                for &atom in head {
                    let label = self.instance(atom.into(), source);
                    clause.push(self.label(node, label));
                }
                self.add_owned(node, clause);
                None
            }
            &Trigger::Everywhere(atom) => {
                let label = self.instance(atom.into(), source);
                Some(self.label(NodeId::WORLD, label))
            }
            &Trigger::Demand(demand) => {
                self.graph[node].needs.push(Need::new(demand, literal));
                None
            }
            &Trigger::Limit(limit) => {
                self.graph[node].limits.push((limit, literal));
                None
            }
            Trigger::OneOf(members) => {
                self.choose_among(members, node, literal);
                self.forbid_crowding(members.len(), node, literal);
                None
            }
            &Trigger::HasValue(link, target) => {
                let target = self.individual(target);
                Some(self.edge(link, node, target))
            }
            Trigger::DataHasValue(link, value) => {
                let target = self.constant(value);
                Some(self.edge(*link, node, target))
            }
            &Trigger::HasSelf(link) => Some(self.edge(link, node, node)),
            &Trigger::Start(start) => {
                if kind.is_individual() {
                    self.start_path(start, node);
                }
                None
            }
            &Trigger::Arrive(link) => {
                source.filter(|_| kind.is_individual()).map(|source| self.edge(link, source, node))
            }
            &Trigger::Rule { rule, premise } => {
                self.match_rule(&index.rules[rule as usize], premise as usize, &[node], literal)?;
                None
            }
        };
        if let Some(consequence) = consequence {
            self.add([!literal, consequence]);
        }
        Ok(())
    }

    fn choose_among(&mut self, members: &[IndividualId], node: NodeId, literal: Literal) {
        if !matches!(self.graph[node].kind, Kind::Named(own) if members.binary_search(&own).is_ok()) {
            let mut clause = vec![!literal];
            for &member in members {
                let member = self.individual(member);
                clause.push(self.same(node, member));
            }
            self.add_owned(node, clause);
        }
    }

    /// Successors that must differ cannot all be among fewer individuals. Search would try every way.
    fn forbid_crowding(&mut self, room: usize, node: NodeId, literal: Literal) {
        let (Kind::Child(parent), Some(demand)) = (self.graph[node].kind, self.graph[node].origin) else { return };
        let Fact::Label(_, label) = self.graph.facts[literal.variable().index()].fact else { return };
        if self.index.demands[demand.index()].successors as usize <= room {
            return;
        }
        let siblings = self.graph[parent].children.iter().filter(|&&child| self.graph[child].origin == Some(demand));
        let crowd: Vec<NodeId> = siblings.take(room + 1).copied().collect();
        if crowd[0] == node {
            let needs = self.graph[parent].needs.iter().filter(|need| need.demand == demand);
            let mut clause: Vec<Literal> = needs.map(|need| !need.literal).collect();
            clause.extend(crowd.into_iter().map(|sibling| !self.label(sibling, label)));
            self.solver.add_scoped(clause, self.graph[node].depth);
        }
    }

    fn ground_edge(&mut self, index: &Index, link: Link, from: NodeId, to: NodeId, edge: Literal) -> Result<()> {
        for (link, from, to) in [(link, from, to), (link.inverse(), to, from)] {
            self.graph[from].connect(link, to, edge);
            self.pull_along(index, link, from, to, edge);
            for position in 0..self.graph[from].copies.len() {
                let (copy, same) = self.graph[from].copies[position];
                self.copy_edge(link, [from, to], edge, copy, same);
            }
        }
        let rules = &index.links[link.index()];
        for &sup in &rules.supers {
            let implied = self.edge(sup, from, to);
            self.add([!edge, implied]);
        }
        for &other in &rules.disjoint {
            let excluded = self.edge(other, from, to);
            self.add([!edge, !excluded]);
        }
        for &sup in rules.if_self.iter().filter(|_| from == to) {
            let holds = self.label(from, sup);
            self.add([!edge, holds]);
        }
        let observed = rules.if_data.iter().map(|&(sup, outside)| (from, sup, outside));
        for (node, label, alternative) in observed.chain(rules.cases.iter().map(|&(one, other)| (to, one, other))) {
            let alternative = self.label(to, alternative);
            if alternative != Literal::TRUE {
                let holds = self.label(node, label);
                self.add_owned(to, [!edge, holds, alternative]);
            }
        }
        for &(rule, premise) in &rules.rules {
            self.match_rule(&index.rules[rule as usize], premise as usize, &[from, to], edge)?;
        }
        Ok(())
    }

    /// The counterpart of [`Self::push_along`] for a new edge.
    fn pull_along(&mut self, index: &Index, link: Link, from: NodeId, to: NodeId, edge: Literal) {
        if !index.links[link.index()].is_restricted {
            return;
        }
        for position in 0..self.graph[from].labels.len() {
            let (label, restriction) = self.graph[from].labels[position];
            if let Some(Mark::Lacks(own, constant)) = self.as_mark(label)
                && own == link
            {
                let avoids = self.mark(Mark::Avoids(constant));
                let holds = self.label(to, avoids);
                self.add([!restriction, !edge, holds]);
            }
            let (template, source) = self.template(label);
            let universals = &index.rules_of(template).universals;
            let first = universals.partition_point(|(own, _)| *own < link);
            for &(_, sup) in universals[first..].iter().take_while(|(own, _)| *own == link) {
                let sup = self.instance(sup, source);
                let holds = self.label(to, sup);
                self.add([!restriction, !edge, holds]);
            }
        }
    }
}
