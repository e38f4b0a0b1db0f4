//! At-least restrictions. A demand that the present neighbours do not meet gets successors, once and for all.

use smallvec::SmallVec;

use super::Engine;
use super::counting::Counteds;
use super::graph::{Fact, Kind, NodeId};
use crate::diagnostic::Diagnostic;
use crate::error::Result;
use crate::reasoner::tableau::index::{Demand, DemandId, Index};
use crate::reasoner::tableau::sat::Literal;

/// The most nodes that one restriction may ask for.
const MOST_SUCCESSORS: u32 = 1_000_000;

type Witnesses = SmallVec<[Literal; 4]>;

/// A demand on a node.
#[derive(Clone, Debug)]
pub(super) struct Need {
    demand: DemandId,
    literal: Literal,
    /// Facts that met it when it was last checked, or none.
    witnesses: Witnesses,
}

impl Need {
    pub fn new(demand: DemandId, literal: Literal) -> Self {
        Self { demand, literal, witnesses: Witnesses::new() }
    }
}

impl Engine {
    /// Gives successors to one node that needs them, if there is one.
    pub(super) fn expand(&mut self, index: &Index) -> Result<bool> {
        while let Some(node) = self.agendas.expansion.pop() {
            if !self.graph[node].print.is_open() {
                continue;
            }
            let (nodes, mut kept) = (self.graph.nodes.len(), Vec::new());
            let (mut result, mut has_imitated) = (Ok(()), false);
            for mut need in std::mem::take(&mut self.graph[node].needs) {
                let demand = index.demands[need.demand.index()];
                let is_met = !need.witnesses.is_empty() && need.witnesses.iter().all(|&fact| self.solver.is_true(fact));
                if !self.solver.is_true(need.literal) {
                    kept.push(need);
                } else if is_met {
                    // A witness may have been false since, which ended the reliance on it.
                    self.rely_on(&need.witnesses, node);
                    kept.push(need);
                } else if let Some(witnesses) = self.witnesses(node, demand) {
                    need.witnesses = witnesses.into_iter().filter(|&fact| !self.solver.is_fixed(fact)).collect();
                    self.rely_on(&need.witnesses, node);
                    kept.extend((!need.witnesses.is_empty()).then_some(need));
                } else if has_imitated || self.graph.nodes.len() == nodes && self.imitate(node) {
                    has_imitated = true;
                    self.agendas.expansion.push(node);
                    kept.push(need);
                } else if let Err(error) = self.add_successors(node, demand, need.literal) {
                    self.agendas.expansion.push(node);
                    kept.push(need);
                    result = Err(error);
                }
            }
            self.graph[node].needs = kept;
            if result.is_err() || has_imitated || self.graph.nodes.len() > nodes {
                self.set_precedent(node);
                return result.map(|()| true);
            }
        }
        Ok(false)
    }

    fn rely_on(&mut self, facts: &[Literal], node: NodeId) {
        for fact in facts {
            let reliant = self.reliant.entry(fact.variable()).or_default();
            if reliant.len() >= 8 && reliant.len() == reliant.capacity() {
                reliant.sort_unstable();
                reliant.dedup();
                reliant.reserve(reliant.len());
            }
            reliant.push(node);
        }
    }

    /// Facts that meet a demand by neighbours that every copy of the node has in the unravelling.
    /// They go on doing so if the neighbours are merged, for merging copies them.
    fn witnesses(&self, node: NodeId, demand: Demand) -> Option<Witnesses> {
        let own = &self.graph[node];
        let mut safe = self.counted(node, demand.link, demand.filler).filter(|counted| {
            let kind = self.graph[counted.node].kind;
            if own.kind.parent() == Some(counted.node) {
                own.print.is_pairwise
            } else {
                counted.node == node || kind.is_permanent() || kind.parent() == Some(node)
            }
        });
        let found: Counteds = match demand.count {
            1 => safe.next().into_iter().collect(),
            count => self.take_clique(&mut safe.collect(), count as usize),
        };
        (found.len() == demand.count as usize)
            .then(|| found.into_iter().flat_map(|counted| [counted.edge, counted.filler, counted.tag]).collect())
    }

    fn add_successors(&mut self, node: NodeId, demand: Demand, literal: Literal) -> Result<()> {
        check_size(demand.successors)?;
        let kind = if self.index.is_data(demand.link) { Kind::Datum(node) } else { Kind::Child(node) };
        let group = (demand.successors > 1).then(|| self.graph.new_group());
        for member in 0..demand.successors {
            let child = self.add_node(kind);
            let tag = group.map_or(Literal::TRUE, |group| self.literal(Fact::Tag(child, group, member)));
            for fact in [self.edge(demand.link, node, child), self.label(child, demand.filler), tag] {
                self.add([!literal, fact]);
            }
        }
        Ok(())
    }
}

pub(super) fn check_size(count: u32) -> Result<()> {
    if count <= MOST_SUCCESSORS {
        return Ok(());
    }
    let note = format!("a restriction whose neighbours must be told apart can count up to {MOST_SUCCESSORS}");
    Err(Diagnostic::new(format!("the cardinality {count} is too large")).note(note).into())
}
