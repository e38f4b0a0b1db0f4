//! At-least restrictions. A demand that the present neighbours do not meet gets successors, once and for all.

use smallvec::SmallVec;

use super::Engine;
use super::counting::Counteds;
use super::graph::{Fact, Kind, NodeId};
use crate::sat::Literal;
use crate::tableau::index::{Demand, DemandId, Index};
use owlingo_base::diagnostic::Diagnostic;
use owlingo_base::error::Result;

/// The most nodes that one restriction may ask for.
const MOST_SUCCESSORS: u32 = 1_000_000;

type Witnesses = SmallVec<[Literal; 4]>;

/// A demand on a node.
#[derive(Clone, Debug)]
pub(super) struct Need {
    pub demand: DemandId,
    pub literal: Literal,
    /// Whether it has successors, or witnesses that hold for good.
    is_settled: bool,
}

impl Need {
    pub fn new(demand: DemandId, literal: Literal) -> Self {
        Self { demand, literal, is_settled: false }
    }
}

impl Engine {
    /// Gives successors to one node that needs them, or changes its labels, if there is such a node.
    pub(super) fn expand(&mut self, index: &Index) -> Result<bool> {
        while let Some(node) = self.agendas.expansion.pop() {
            let unmet = if self.graph[node].print.is_open() { self.unmet_needs(index, node) } else { Vec::new() };
            if unmet.is_empty() {
                continue;
            }
            self.agendas.expansion.push(node);
            if !self.apply_lemma(node) && !self.imitate(node) {
                for position in unmet {
                    let Need { demand, literal, .. } = self.graph[node].needs[position];
                    self.add_successors(node, demand, literal)?;
                    self.graph[node].needs[position].is_settled = true;
                }
                self.set_precedent(node);
            }
            return Ok(true);
        }
        Ok(false)
    }

    fn unmet_needs(&mut self, index: &Index, node: NodeId) -> Vec<usize> {
        let mut unmet = Vec::new();
        for position in 0..self.graph[node].needs.len() {
            let Need { demand, literal, is_settled } = self.graph[node].needs[position];
            if is_settled || !self.solver.is_true(literal) {
                continue;
            }
            let Some(mut witnesses) = self.witnesses(node, index.demands[demand.index()]) else {
                unmet.push(position);
                continue;
            };
            witnesses.retain(|fact| !self.solver.is_fixed(*fact));
            self.graph[node].needs[position].is_settled = witnesses.is_empty();
            self.rely_on(&witnesses, node);
        }
        unmet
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
        let parent = self.graph[node].kind.parent();
        let mut safe = self.counted(node, demand.link, demand.filler).filter(|counted| {
            let kind = self.graph[counted.node].kind;
            kind.is_permanent() || kind.parent() == Some(node) || [Some(node), parent].contains(&Some(counted.node))
        });
        let found: Counteds = match demand.count {
            1 => safe.next().into_iter().collect(),
            count => self.take_clique(&mut safe.collect(), count as usize),
        };
        (found.len() == demand.count as usize)
            .then(|| found.into_iter().flat_map(|counted| [counted.edge, counted.filler, counted.tag]).collect())
    }

    fn add_successors(&mut self, node: NodeId, id: DemandId, literal: Literal) -> Result<()> {
        let demand = self.index.demands[id.index()];
        check_size(demand.successors)?;
        let kind = if self.index.is_data(demand.link) { Kind::Datum(node) } else { Kind::Child(node) };
        let group = (demand.successors > 1).then(|| self.graph.new_group());
        for member in 0..demand.successors {
            let child = self.add_node(kind);
            self.graph[child].origin = Some(id);
            let tag = group.map_or(Literal::TRUE, |group| self.literal(Fact::Tag(child, group, member)));
            for fact in [self.edge(demand.link, node, child), self.label(child, demand.filler), tag] {
                self.solver.add_scoped([!literal, fact], self.graph[child].depth);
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
