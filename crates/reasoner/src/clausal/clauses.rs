//! A set of constraints, indexed by literal.

use fixedbitset::FixedBitSet;
use itertools::Itertools;
use petgraph::unionfind::UnionFind;

use crate::circuit::Constraint;
use crate::circuit::{Circuit, Node};
use crate::grouped::Grouped;
use crate::sat::{Literal, Variable};

#[derive(Debug, Default)]
pub(super) struct Clauses {
    pub constraints: Vec<Constraint>,
    /// By literal: the node where a clause of that literal alone makes it true.
    given: Vec<Node>,
    occurrences: Grouped<u32>,
}

impl Clauses {
    /// With the constraints as they are.
    pub fn plain(constraints: Vec<Constraint>, variables: usize) -> Self {
        let occurrences = constraints
            .iter()
            .zip(0..)
            .flat_map(|(constraint, id)| constraint.literals().map(move |literal| (literal.index(), id)));
        Self { occurrences: Grouped::new(occurrences), constraints, given: vec![Node::FALSE; 2 * variables] }
    }

    /// With the clauses of one literal set apart.
    pub fn new(constraints: impl IntoIterator<Item = Constraint>, variables: usize, circuit: &mut Circuit) -> Self {
        let is_unit = |constraint: &Constraint| constraint.is_clause() && constraint.plain.len() == 1;
        let (mut units, longer): (Vec<_>, Vec<_>) = constraints.into_iter().partition(is_unit);
        let mut clauses = Self::plain(longer, variables);
        units.sort_by_key(|unit| unit.plain[0]);
        for units in units.chunk_by(|one, other| one.plain == other.plain) {
            clauses.given[units[0].plain[0].index()] = circuit.any(units.iter().map(|unit| unit.guard));
        }
        clauses
    }

    pub fn variables(&self) -> usize {
        self.given.len() / 2
    }

    pub fn given(&self, literal: Literal) -> Node {
        self.given[literal.index()]
    }

    /// The clauses of one literal on some variables.
    pub fn units(&self, variables: impl IntoIterator<Item = Variable>) -> impl Iterator<Item = Constraint> {
        let literals = variables.into_iter().flat_map(|variable| [Literal::from(variable), !Literal::from(variable)]);
        let given = literals.filter(|&literal| self.given(literal) != Node::FALSE);
        given.map(|literal| Constraint::clause([literal]).guarded(self.given(literal)))
    }

    /// The constraints that have a literal, once for each place.
    pub fn containing(&self, literal: Literal) -> impl ExactSizeIterator<Item = usize> + Clone {
        self.occurrences[literal.index()].iter().map(|&id| id as usize)
    }

    /// The variables that the included constraints and the `seeds` could force to a value, and the constraints that could
    /// force something. Giving all other variables the opposite value satisfies all other constraints.
    pub fn forced(
        &self,
        value: bool,
        seeds: &[Literal],
        is_included: impl Fn(usize) -> bool,
    ) -> (FixedBitSet, FixedBitSet) {
        let is_default = |literal: &&Literal| literal.is_positive() != value;
        // By constraint: how many plain and counted literals keep it satisfied.
        let count = |literals: &[Literal]| literals.iter().filter(is_default).count() as u32;
        let defaults = |constraint: &Constraint| [count(&constraint.plain), count(&constraint.counted)];
        let mut left = self.constraints.iter().map(defaults).collect_vec();
        let mut forced = FixedBitSet::with_capacity(self.variables());
        let mut firing = FixedBitSet::with_capacity(self.constraints.len());
        let literals = (0..self.variables()).map(|index| Literal::from(Variable::new(index)));
        let given = literals
            .map(|literal| if value { literal } else { !literal })
            .filter(|&own| self.given(own) != Node::FALSE);
        let mut stack = given.chain(seeds.iter().copied()).collect_vec();
        let mut check = |id: usize, [plain, counted]: [u32; 2], stack: &mut Vec<Literal>| {
            if plain == 0 && (counted as usize) < self.constraints[id].needed && is_included(id) && !firing.put(id) {
                stack.extend(self.constraints[id].literals().filter(|literal| literal.is_positive() == value));
            }
        };
        for (id, &left) in left.iter().enumerate() {
            check(id, left, &mut stack);
        }
        while let Some(literal) = stack.pop() {
            if forced.put(literal.variable().index()) {
                continue;
            }
            let mut previous = None;
            for id in self.containing(!literal) {
                let is_first = previous.replace(id) != Some(id);
                // Without a counted literal left, the constraint need not be looked at.
                let is_plain =
                    left[id][1] == 0 || (is_first && self.constraints[id].plain.binary_search(&!literal).is_ok());
                left[id][usize::from(!is_plain)] -= 1;
                check(id, left[id], &mut stack);
            }
        }
        (forced, firing)
    }

    /// All that is said of the variables that the constraints connect with some literals.
    pub fn around(&self, literals: &[Literal]) -> Vec<Constraint> {
        let mut variables = FixedBitSet::with_capacity(self.variables());
        let mut reached = FixedBitSet::with_capacity(self.constraints.len());
        let mut stack = literals.to_vec();
        while let Some(literal) = stack.pop() {
            if !variables.put(literal.variable().index()) {
                let ids = self.containing(literal).chain(self.containing(!literal)).filter(|&id| !reached.put(id));
                stack.extend(ids.flat_map(|id| self.constraints[id].literals()));
            }
        }
        let units = self.units(variables.ones().map(Variable::new));
        reached.ones().map(|id| self.constraints[id].clone()).chain(units).collect()
    }

    /// Some constraints, in groups that share no variable.
    pub fn components(&self, ids: impl Iterator<Item = usize> + Clone) -> Vec<Vec<usize>> {
        let variables = |id: usize| self.constraints[id].literals().map(|literal| literal.variable().index() as u32);
        let mut classes = UnionFind::<u32>::new(self.variables());
        for (one, other) in ids.clone().flat_map(|id| variables(id).tuple_windows()) {
            classes.union(one, other);
        }
        let mut components = indexmap::IndexMap::<_, Vec<_>, rustc_hash::FxBuildHasher>::default();
        for id in ids {
            components.entry(variables(id).next().map(|first| classes.find_mut(first))).or_default().push(id);
        }
        components.into_values().collect()
    }
}
