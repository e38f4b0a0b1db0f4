//! Eliminates hidden variables by resolution (Davis and Putnam 1960), with the guards as the nodes of a circuit.
//!
//! ```text
//! v ∨ C where g    ¬v ∨ D where h          C where g    C where h
//! -------------------------------          ----------------------
//!       C ∨ D where g and h                    C where g or h
//! ```
//!
//! Whatever the guards are, the result has a model exactly where the given clauses have one.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use indexmap::{IndexMap, IndexSet};
use itertools::Itertools;
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::circuit::{Circuit, Node};
use crate::circuit::{Constraint, Literals};
use crate::sat::{Literal, Variable};

/// Longer lists of occurrences are not searched for subsumed clauses.
const MOST_COMPARED: usize = 64;

#[derive(Default)]
pub(super) struct Elimination {
    /// Each clause with the nodes of which one must hold for it to apply; none once it is gone.
    clauses: IndexMap<Literals, Vec<Node>, FxBuildHasher>,
    occurrences: FxHashMap<Literal, IndexSet<usize, FxBuildHasher>>,
    pub resolvents: usize,
}

impl Elimination {
    pub fn add(&mut self, literals: Literals, guard: Node) {
        let is_within =
            |some: &Literals, all: &Literals| some.len() < all.len() && some.iter().all(|own| all.contains(own));
        let lists = literals.iter().filter_map(|literal| self.occurrences.get(literal));
        let mut subsumed = Vec::new();
        for &id in lists.filter(|list| list.len() <= MOST_COMPARED).flatten() {
            let (other, guards) = self.clauses.get_index(id).expect("clauses keep their place");
            if is_within(other, &literals) && guards.iter().any(|own| [guard, Node::TRUE].contains(own)) {
                return;
            }
            if is_within(&literals, other) && (guard == Node::TRUE || guards[..] == [guard]) {
                subsumed.push(id);
            }
        }
        for id in subsumed {
            self.remove(id);
        }
        let entry = self.clauses.entry(literals);
        for &literal in entry.key() {
            self.occurrences.entry(literal).or_default().insert(entry.index());
        }
        let guards = entry.or_default();
        if guard == Node::TRUE {
            guards.clear();
        }
        if guards.first() != Some(&Node::TRUE) && guards.last() != Some(&guard) {
            guards.push(guard);
        }
    }

    /// Eliminates variables, the cheapest first, each if `is_worthwhile` of the numbers of clauses that go and that come.
    /// Tells whether all are gone, and gives up once `most` resolvents have been made.
    pub fn run(
        &mut self,
        variables: impl IntoIterator<Item = Variable>,
        is_worthwhile: impl Fn(usize, usize) -> bool,
        most: usize,
        circuit: &mut Circuit,
    ) -> bool {
        let mut left: IndexSet<_, FxBuildHasher> = variables.into_iter().collect();
        let mut queue: BinaryHeap<_> = left.iter().map(|&variable| Reverse((self.cost(variable), variable))).collect();
        while let Some(Reverse((cost, variable))) = queue.pop() {
            if !left.contains(&variable) {
                continue;
            }
            if cost < self.cost(variable) {
                queue.push(Reverse((self.cost(variable), variable)));
                continue;
            }
            let [positive, negative] =
                self.sides(variable).map(|side| side.into_iter().flatten().copied().collect_vec());
            self.resolvents += positive.len() * negative.len();
            if self.resolvents > most {
                return false;
            }
            let pairs = positive.iter().enumerate().cartesian_product(negative.iter().enumerate());
            let resolved = |((one, &own), (other, &theirs))| Some((one, other, self.resolvent(own, theirs, variable)?));
            let resolvents = pairs.filter_map(resolved).collect_vec();
            if !is_worthwhile(positive.len() + negative.len(), resolvents.len()) {
                continue;
            }
            left.swap_remove(&variable);
            let neighbours = positive.iter().chain(&negative).flat_map(|&id| self.literals(id));
            let neighbours = neighbours.map(|literal| literal.variable()).sorted().dedup().collect_vec();
            let guards =
                [positive, negative].map(|side| side.into_iter().map(|id| circuit.any(self.remove(id))).collect_vec());
            for (one, other, literals) in resolvents {
                let guard = circuit.all([guards[0][one], guards[1][other]].into_iter().dedup());
                self.add(literals, guard);
            }
            let neighbours = neighbours.into_iter().filter(|neighbour| left.contains(neighbour));
            queue.extend(neighbours.map(|neighbour| Reverse((self.cost(neighbour), neighbour))));
        }
        left.iter().all(|&variable| self.sides(variable).into_iter().flatten().all(IndexSet::is_empty))
    }

    /// The clauses that are left.
    pub fn finish(self, circuit: &mut Circuit) -> Vec<Constraint> {
        let left = self.clauses.into_iter().filter(|(_, guards)| !guards.is_empty());
        left.map(|(literals, guards)| Constraint::clause(literals).guarded(circuit.any(guards))).collect()
    }

    fn literals(&self, id: usize) -> &Literals {
        self.clauses.get_index(id).expect("clauses keep their place").0
    }

    fn sides(&self, variable: Variable) -> [Option<&IndexSet<usize, FxBuildHasher>>; 2] {
        [Literal::from(variable), !Literal::from(variable)].map(|literal| self.occurrences.get(&literal))
    }

    /// By how much the number of clauses may grow.
    fn cost(&self, variable: Variable) -> i64 {
        let [positive, negative] = self.sides(variable).map(|side| side.map_or(0, IndexSet::len) as i64);
        positive * negative - positive - negative
    }

    fn resolvent(&self, one: usize, other: usize, variable: Variable) -> Option<Literals> {
        let literals = self.literals(one).iter().merge(self.literals(other)).dedup().copied();
        let literals: Literals = literals.filter(|literal| literal.variable() != variable).collect();
        (!literals.windows(2).any(|pair| pair[0] == !pair[1])).then_some(literals)
    }

    fn remove(&mut self, id: usize) -> Vec<Node> {
        let (literals, guards) = self.clauses.get_index_mut(id).expect("clauses keep their place");
        for literal in literals {
            self.occurrences.entry(*literal).or_default().swap_remove(&id);
        }
        std::mem::take(guards)
    }
}
