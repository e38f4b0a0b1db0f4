//! Clauses that may count, and that hold only where a node of the circuit is true.

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::SmallVec;

use super::{Circuit, Node};
use crate::sat::{Literal, Solver, Variable};
use owlingo_base::error::{Cancel, Result};

pub type Literals = SmallVec<[Literal; 4]>;

/// Where `guard` is true, so is one of `plain`, or else `needed` of `counted` are.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Constraint {
    pub guard: Node,
    pub plain: Literals,
    /// Empty in a clause, which needs one of them.
    pub counted: Box<[Literal]>,
    pub needed: usize,
}

impl Constraint {
    pub fn clause(literals: impl IntoIterator<Item = Literal>) -> Self {
        Self { guard: Node::TRUE, plain: literals.into_iter().collect(), counted: Box::default(), needed: 1 }
    }

    /// One of `plain` holds, or `needed` of `counted` do.
    pub fn at_least(plain: impl IntoIterator<Item = Literal>, needed: usize, counted: &[Literal]) -> Self {
        Self { counted: counted.into(), needed, ..Self::clause(plain) }
    }

    /// One of `plain` holds, or no more than `allowed` of `counted` do.
    pub fn at_most(plain: impl IntoIterator<Item = Literal>, allowed: usize, counted: &[Literal]) -> Self {
        let needed = counted.len().saturating_sub(allowed);
        Self { counted: counted.iter().map(|&literal| !literal).collect(), needed, ..Self::clause(plain) }
    }

    pub fn guarded(self, guard: Node) -> Self {
        Self { guard, ..self }
    }

    pub fn literals(&self) -> impl Iterator<Item = Literal> + Clone {
        self.plain.iter().chain(&self.counted).copied()
    }

    pub fn is_clause(&self) -> bool {
        self.counted.is_empty()
    }

    /// How many of the counted literals must be false for the count to fail.
    pub fn breaking_count(&self) -> usize {
        (self.counted.len() + 1).saturating_sub(self.needed)
    }

    /// The nodes that together say that it cannot hold without one of its literals, or at all. `refuted` gives the node
    /// that says that a literal is false.
    pub(crate) fn refutation(
        &self,
        spared: Option<Literal>,
        circuit: &mut Circuit,
        mut refuted: impl FnMut(Literal, &mut Circuit) -> Node,
    ) -> SmallVec<[Node; 4]> {
        let is_other = |literal: &&Literal| Some(**literal) != spared;
        let mut body: SmallVec<_> = self.plain.iter().filter(is_other).map(|&own| refuted(own, circuit)).collect();
        body.push(self.guard);
        if !self.is_clause() && !body.contains(&Node::FALSE) {
            let others: Vec<_> = self.counted.iter().filter(is_other).map(|&own| refuted(own, circuit)).collect();
            let bound = self.breaking_count().saturating_sub(self.counted.len() - others.len());
            body.push(circuit.at_least(bound, others));
        }
        body
    }

    /// The same with its literals replaced, and without constants and repeats. `None` if it always holds.
    pub fn mapped(&self, mut replace: impl FnMut(Literal) -> Literal) -> Option<Self> {
        let mut plain = Literals::from_slice(&self.plain);
        for literal in &mut plain {
            *literal = replace(*literal);
        }
        let mut counted: Vec<_> = self.counted.iter().map(|&literal| replace(literal)).collect();
        let mut needed = self.needed.saturating_sub(counted.iter().filter(|&&one| one == Literal::TRUE).count());
        if needed == 0 || self.guard == Node::FALSE {
            return None;
        }
        counted.retain(|literal| ![Literal::TRUE, Literal::FALSE].contains(literal));
        if needed == 1 {
            plain.extend(counted.drain(..));
        } else if needed > counted.len() {
            counted.clear();
            needed = 1;
        }
        plain.retain(|literal| *literal != Literal::FALSE);
        plain.sort_unstable();
        plain.dedup();
        let is_trivial = plain.first() == Some(&Literal::TRUE) || plain.windows(2).any(|pair| pair[0] == !pair[1]);
        (!is_trivial).then(|| Self { guard: self.guard, plain, counted: counted.into(), needed })
    }

    /// The same as clauses, with new variables from `next` on for what it counts.
    pub fn clauses(&self, next: &mut usize) -> impl Iterator<Item = Self> + use<> {
        let mut suffixes = Suffixes { counted: &self.counted, names: IndexMap::default(), first: *next };
        let whole = suffixes.name(0, self.needed);
        let mut clauses = vec![Self::clause(self.plain.iter().copied().chain([whole])).guarded(self.guard)];
        let mut done = 0;
        while let Some((&(start, needed), &name)) = suffixes.names.get_index(done) {
            done += 1;
            clauses.push(Self::clause([!name, suffixes.name(start + 1, needed - 1)]));
            clauses.push(Self::clause([!name, self.counted[start], suffixes.name(start + 1, needed)]));
        }
        *next += done;
        clauses.into_iter().filter_map(|clause| clause.mapped(|literal| literal))
    }

    /// Whether some constraints have a model, with all guards taken as true.
    pub fn are_satisfiable<'a>(constraints: impl Iterator<Item = &'a Self> + Clone, cancel: &Cancel) -> Result<bool> {
        let highest = constraints.clone().flat_map(Self::literals).map(|literal| literal.variable().index()).max();
        let mut next = highest.unwrap_or(0) + 1;
        let mut solver = Solver::new();
        let mut variables = FxHashMap::<Variable, Literal>::default();
        for clause in constraints.flat_map(|constraint| constraint.clauses(&mut next)) {
            let renamed = |literal: &Literal| {
                let own = *variables.entry(literal.variable()).or_insert_with(|| solver.variable(0).into());
                if literal.is_positive() { own } else { !own }
            };
            let literals: Literals = clause.plain.iter().map(renamed).collect();
            solver.add(literals, None);
        }
        solver.satisfy(|| cancel.poll())
    }
}

/// Variables that say that so many of the counted literals from some position on are true.
struct Suffixes<'a> {
    counted: &'a [Literal],
    names: IndexMap<(usize, usize), Literal, FxBuildHasher>,
    first: usize,
}

impl Suffixes<'_> {
    fn name(&mut self, start: usize, needed: usize) -> Literal {
        let next = Variable::new(self.first + self.names.len());
        match needed {
            0 => Literal::TRUE,
            _ if needed > self.counted.len() - start => Literal::FALSE,
            _ => *self.names.entry((start, needed)).or_insert(next.into()),
        }
    }
}
