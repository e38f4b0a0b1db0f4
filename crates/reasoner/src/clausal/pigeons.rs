//! The pigeonhole principle, for which resolution takes exponential time, by matching.

use itertools::Itertools;
use petgraph::algo::ford_fulkerson;
use petgraph::graph::DiGraph;
use rustc_hash::FxHashMap;

use super::clauses::Clauses;
use super::formula::propagate_units;
use crate::circuit::Constraint;
use crate::circuit::Node;
use crate::sat::{Literal, Variable};

/// Whether the constraints without a guard, and the seed, ask for more true variables than they allow.
pub(super) fn is_overcrowded(constraints: &[Constraint], seed: Option<Literal>, variables: usize) -> bool {
    let unguarded = constraints.iter().filter(|constraint| constraint.guard == Node::TRUE).cloned();
    let all = unguarded.chain(seed.map(|seed| Constraint::clause([seed]))).collect();
    let mut replacements = (0..variables).map(|index| Variable::new(index).into()).collect_vec();
    let rest = propagate_units(Clauses::plain(all, variables), &mut replacements);

    // Each variable carries one unit, from the one demand to the one capacity that it, or what it implies, is taken to belong to.
    let mut network = DiGraph::<(), usize>::new();
    let (source, sink) = (network.add_node(()), network.add_node(()));
    let mut ends = [FxHashMap::default(), FxHashMap::default()];
    let mut demand = 0;
    let pure = rest.iter().filter(|constraint| constraint.is_clause() || constraint.plain.is_empty());
    for constraint in pure.sorted_by_key(|constraint| constraint.is_clause()) {
        let Ok(is_demand) = constraint.literals().map(Literal::is_positive).all_equal_value() else { continue };
        let taken = &mut ends[usize::from(is_demand)];
        if !constraint.literals().all_unique() || constraint.literals().any(|own| taken.contains_key(&own.variable())) {
            continue;
        }
        let node = network.add_node(());
        taken.extend(constraint.literals().map(|literal| (literal.variable(), node)));
        if is_demand {
            demand += constraint.needed;
            network.add_edge(source, node, constraint.needed);
        } else {
            network.add_edge(node, sink, constraint.literals().count() - constraint.needed);
        }
    }
    let [mut capacities, demands] = ends;
    let implications =
        rest.iter().filter_map(|clause| clause.plain.iter().copied().collect_tuple().filter(|_| clause.is_clause()));
    let implied = implications.flat_map(|(one, other)| [(!one, other), (!other, one)]).into_group_map();
    for (variable, from) in demands {
        let own = Literal::from(variable);
        let mut taken =
            [own].into_iter().chain(implied.get(&own).into_iter().flatten().copied()).filter(|own| own.is_positive());
        network.add_edge(from, taken.find_map(|own| capacities.remove(&own.variable())).unwrap_or(sink), 1);
    }
    rest.iter().any(|constraint| constraint.literals().next().is_none())
        || ford_fulkerson(&network, source, sink).0 < demand
}
