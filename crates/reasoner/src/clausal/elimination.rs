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

use fixedbitset::FixedBitSet;
use itertools::Itertools;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::circuit::{Circuit, Constraint, Literals, Node};
use crate::sat::{Literal, Variable};

/// Longer lists of occurrences are not searched for subsumed clauses.
const MOST_COMPARED: usize = 64;

/// Thinning gives up after this many resolvents for each clause.
const THINNING_WORK: usize = 16;

type Guards = SmallVec<[Node; 2]>;
type Ids = SmallVec<[u32; 4]>;

/// Eliminates the variables that are neither counted nor `kept`, and whose going leaves no more clauses.
pub(super) fn thinned(
    constraints: Vec<Constraint>,
    mut kept: FixedBitSet,
    variables: usize,
    circuit: &mut Circuit,
) -> Vec<Constraint> {
    let (clauses, mut counting): (Vec<_>, Vec<_>) = constraints.into_iter().partition(Constraint::is_clause);
    kept.grow(variables);
    kept.extend(counting.iter().flat_map(Constraint::literals).map(|literal| literal.variable().index()));
    let most = THINNING_WORK * clauses.len();
    let mut elimination = Elimination::default();
    for clause in clauses {
        elimination.add(clause.plain, clause.guard);
    }
    elimination.run(kept.zeroes().map(Variable::new), |gone| gone, most, circuit);
    counting.extend(elimination.finish(circuit));
    counting
}

/// The clauses with a literal.
#[derive(Clone, Default)]
struct Occurrences {
    /// Some of these may be gone.
    ids: Ids,
    count: u32,
}

#[derive(Default)]
pub(super) struct Elimination {
    /// Each clause with the nodes of which one must hold for it to apply; none once it is gone.
    clauses: Vec<(Literals, Guards)>,
    ids: FxHashMap<Literals, u32>,
    /// By literal.
    occurrences: Vec<Occurrences>,
    pub resolvents: usize,
}

impl Elimination {
    pub fn add(&mut self, literals: Literals, guard: Node) {
        if let Some(highest) = literals.last().filter(|own| own.index() >= self.occurrences.len()) {
            self.occurrences.resize(2 * highest.variable().index() + 2, Occurrences::default());
        }
        let is_within =
            |some: &Literals, all: &Literals| some.len() < all.len() && some.iter().all(|own| all.contains(own));
        let mut subsumed = Ids::new();
        for &literal in literals.iter().filter(|own| self.count(**own) <= MOST_COMPARED).collect::<SmallVec<[_; 8]>>() {
            self.tidy(literal);
            for &id in &self.occurrences[literal.index()].ids {
                let (other, guards) = &self.clauses[id as usize];
                if is_within(other, &literals) && guards.iter().any(|own| [guard, Node::TRUE].contains(own)) {
                    return;
                }
                if is_within(&literals, other) && (guard == Node::TRUE || guards[..] == [guard]) {
                    subsumed.push(id);
                }
            }
        }
        for id in subsumed {
            self.remove(id);
        }
        let id = *self.ids.entry(literals).or_insert_with_key(|literals| {
            let id = self.clauses.len() as u32;
            for literal in literals {
                self.occurrences[literal.index()].ids.push(id);
                self.occurrences[literal.index()].count += 1;
            }
            self.clauses.push((literals.clone(), Guards::new()));
            id
        });
        let guards = &mut self.clauses[id as usize].1;
        if guard == Node::TRUE {
            guards.clear();
        }
        if guards.first() != Some(&Node::TRUE) && guards.last() != Some(&guard) {
            guards.push(guard);
        }
    }

    /// Eliminates variables, the cheapest first, each if no more clauses come than are `allowed` for those that go.
    /// Tells whether all are gone, and gives up once `most` resolvents have been tried.
    pub fn run(
        &mut self,
        variables: impl IntoIterator<Item = Variable>,
        allowed: impl Fn(usize) -> usize,
        most: usize,
        circuit: &mut Circuit,
    ) -> bool {
        // By variable: the cost under which it waits in the queue, if it does.
        let mut waiting = vec![None; self.occurrences.len() / 2];
        let mut left = FixedBitSet::with_capacity(waiting.len());
        left.extend(variables.into_iter().filter(|&own| self.occurs(own)).map(Variable::index));
        let mut queue = BinaryHeap::new();
        let mut changed = left.ones().map(Variable::new).collect_vec();
        loop {
            for variable in changed.drain(..).filter(|own| left[own.index()]) {
                let cost = self.cost(variable);
                if waiting[variable.index()].replace(cost) != Some(cost) {
                    queue.push(Reverse((cost, variable)));
                }
            }
            let Some(Reverse((cost, variable))) = queue.pop() else { break };
            if waiting[variable.index()].take_if(|own| *own == cost).is_none() {
                continue;
            }
            let sides = [Literal::from(variable), !Literal::from(variable)].map(|literal| {
                self.tidy(literal);
                self.occurrences[literal.index()].ids.clone()
            });
            let room = allowed(sides[0].len() + sides[1].len());
            let mut resolvents = Vec::new();
            for (one, other) in (0..sides[0].len()).cartesian_product(0..sides[1].len()) {
                self.resolvents += 1;
                if self.resolvents > most {
                    return false;
                }
                let resolvent = self.resolvent(sides[0][one], sides[1][other], variable);
                resolvents.extend(resolvent.map(|literals| (one, other, literals)));
                if resolvents.len() > room {
                    break;
                }
            }
            if resolvents.len() > room {
                continue;
            }
            left.remove(variable.index());
            changed
                .extend(sides.iter().flatten().flat_map(|&id| &self.clauses[id as usize].0).map(|own| own.variable()));
            let guards = sides.map(|side| side.into_iter().map(|id| circuit.any(self.remove(id))).collect::<Guards>());
            for (one, other, literals) in resolvents {
                let guard = circuit.all([guards[0][one], guards[1][other]].into_iter().dedup());
                self.add(literals, guard);
            }
        }
        !left.ones().any(|variable| self.occurs(Variable::new(variable)))
    }

    /// The clauses that are left.
    pub fn finish(self, circuit: &mut Circuit) -> Vec<Constraint> {
        let left = self.clauses.into_iter().filter(|(_, guards)| !guards.is_empty());
        left.map(|(literals, guards)| Constraint::clause(literals).guarded(circuit.any(guards))).collect()
    }

    fn count(&self, literal: Literal) -> usize {
        self.occurrences.get(literal.index()).map_or(0, |own| own.count as usize)
    }

    fn occurs(&self, variable: Variable) -> bool {
        self.count(variable.into()) + self.count(!Literal::from(variable)) > 0
    }

    /// By how much the number of clauses may grow.
    fn cost(&self, variable: Variable) -> i64 {
        let [positive, negative] = [variable.into(), !Literal::from(variable)].map(|own| self.count(own) as i64);
        positive * negative - positive - negative
    }

    /// Forgets the occurrences that are gone.
    fn tidy(&mut self, literal: Literal) {
        let Occurrences { ids, count } = &mut self.occurrences[literal.index()];
        if ids.len() > *count as usize {
            ids.retain(|id| !self.clauses[*id as usize].1.is_empty());
        }
    }

    fn resolvent(&self, one: u32, other: u32, variable: Variable) -> Option<Literals> {
        let mut literals = Literals::new();
        for &literal in self.clauses[one as usize].0.iter().merge(&self.clauses[other as usize].0) {
            match literals.last() {
                _ if literal.variable() == variable => {}
                Some(&last) if last == literal => {}
                Some(&last) if last == !literal => return None,
                _ => literals.push(literal),
            }
        }
        Some(literals)
    }

    fn remove(&mut self, id: u32) -> Guards {
        let (literals, guards) = &mut self.clauses[id as usize];
        if !guards.is_empty() {
            self.ids.remove(literals);
            for literal in literals {
                self.occurrences[literal.index()].count -= 1;
            }
        }
        std::mem::take(guards)
    }
}
