//! Where the constraints have no model: as gates if possible, and else as constraints for clingo to satisfy.

use fixedbitset::FixedBitSet;
use itertools::Itertools;

use super::clauses::Clauses;
use super::elimination::thinned;
use super::propagation::Propagation;
use super::shapes::Shapes;
use crate::circuit::Constraint;
use crate::circuit::{Circuit, Node};
use crate::sat::{Literal, Variable};
use owlingo_base::error::{Cancel, Result};

/// Each round is sound on its own, and later ones seldom find much.
const ROUNDS: usize = 6;

/// Values that a model can always have, whatever the guards are, and the constraints that they leave.
pub(super) struct Autarky {
    /// By literal.
    holds: FixedBitSet,
    open: FixedBitSet,
}

impl Autarky {
    pub fn new(clauses: &Clauses) -> Self {
        let mut holds = FixedBitSet::with_capacity(2 * clauses.variables());
        let mut open = FixedBitSet::with_capacity(clauses.constraints.len());
        open.insert_range(..);
        for (round, value) in [true, false].into_iter().cycle().take(ROUNDS).enumerate() {
            let (forced, firing) = clauses.forced(value, &[], |id| open[id]);
            for positive in forced.zeroes().map(|index| Literal::from(Variable::new(index))) {
                let default = if value { !positive } else { positive };
                holds.set(default.index(), !holds[(!default).index()]);
            }
            let is_stable = round > 0 && firing == open;
            open = firing;
            if is_stable {
                break;
            }
        }
        Self { holds, open }
    }

    pub fn holds(&self, literal: Literal) -> bool {
        self.holds[literal.index()]
    }

    /// The open constraints without the literals that it decides, and all clauses of one literal.
    fn rest(&self, clauses: &Clauses) -> Vec<Constraint> {
        let value = |literal: Literal| match (self.holds(literal), self.holds(!literal)) {
            (true, _) => Literal::TRUE,
            (_, true) => Literal::FALSE,
            _ => literal,
        };
        let undecided = (0..clauses.variables()).map(Variable::new).filter(|&own| value(own.into()) == own.into());
        let open = self.open.ones().filter_map(|id| clauses.constraints[id].mapped(value));
        open.chain(clauses.units(undecided)).collect()
    }
}

/// The constraints have a model exactly where no node of `clashes` is true and `residue` has one.
#[derive(Default)]
pub(super) struct Consistency {
    pub clashes: Vec<Node>,
    pub residue: Vec<Constraint>,
}

impl Consistency {
    pub fn new(
        clauses: &Clauses,
        autarky: &Autarky,
        shapes: &mut Shapes,
        circuit: &mut Circuit,
        cancel: &Cancel,
    ) -> Result<Self> {
        let variables = clauses.variables();
        let mut consistency = Self::default();
        let hard =
            consistency.compile(&Clauses::new(autarky.rest(clauses), variables, circuit), shapes, circuit, cancel)?;
        if hard.iter().all(|constraint| constraint.guard == Node::TRUE) {
            // One search settles these.
            if !Constraint::are_satisfiable(hard.iter(), cancel)? {
                consistency.clashes.push(Node::TRUE);
            }
        } else {
            let thin = Clauses::new(thinned(hard, FixedBitSet::new(), variables, circuit), variables, circuit);
            let rest = Clauses::new(Autarky::new(&thin).rest(&thin), variables, circuit);
            consistency.residue = consistency.compile(&rest, shapes, circuit, cancel)?;
        }
        Ok(consistency)
    }

    /// Gives the constraints of the components that are neither Horn nor small.
    fn compile(
        &mut self,
        clauses: &Clauses,
        shapes: &mut Shapes,
        circuit: &mut Circuit,
        cancel: &Cancel,
    ) -> Result<Vec<Constraint>> {
        shapes.allow(clauses.constraints.len());
        let mut propagation = Propagation::new(clauses);
        let mut renaming = Renaming { clauses, heads: FixedBitSet::with_capacity(2 * clauses.variables()) };
        let mut is_settled = FixedBitSet::with_capacity(clauses.variables());
        let mut hard = Vec::new();
        for component in clauses.components(0..clauses.constraints.len()) {
            cancel.poll()?;
            let constraints = component.iter().map(|&id| &clauses.constraints[id]);
            let variables = constraints.clone().flat_map(Constraint::literals).map(Literal::variable);
            let variables = variables.filter(|variable| !is_settled.put(variable.index())).collect_vec();
            if renaming.extend(&variables) {
                let units = clauses.units(variables).collect_vec();
                for constraint in constraints.chain(&units).filter(|constraint| renaming.is_denial(constraint)) {
                    self.clashes.push(propagation.violated(constraint, circuit));
                }
                continue;
            }
            let constraints = constraints.cloned().chain(clauses.units(variables)).collect_vec();
            match shapes.refutation(&constraints, None, circuit) {
                Some(clash) => self.clashes.push(clash),
                None => hard.extend(constraints),
            }
        }
        for literal in is_settled.zeroes().map(|index| Literal::from(Variable::new(index))) {
            self.clashes.push(circuit.all([clauses.given(literal), clauses.given(!literal)]));
        }
        self.clashes.retain(|&clash| clash != Node::FALSE);
        Ok(hard)
    }
}

/// A choice of one literal of each variable, such that no constraint has two of them or counts one (Lewis 1978).
/// The constraints are then Horn clauses with those as heads, and unit propagation finds every clash.
struct Renaming<'a> {
    clauses: &'a Clauses,
    /// By literal.
    heads: FixedBitSet,
}

impl Renaming<'_> {
    /// Chooses for the variables of a component, if that can be done.
    fn extend(&mut self, variables: &[Variable]) -> bool {
        // A choice that fails is undone, so only a bound on the work keeps this linear.
        let mut steps = 1024 + 64 * variables.len();
        variables.iter().map(|&variable| Literal::from(variable)).all(|literal| {
            self.heads[literal.index()]
                || self.heads[(!literal).index()]
                || self.choose(literal, &mut steps)
                || self.choose(!literal, &mut steps)
        })
    }

    fn choose(&mut self, literal: Literal, steps: &mut usize) -> bool {
        let mut chosen = vec![literal];
        self.heads.insert(literal.index());
        let mut next = 0;
        while let Some(&head) = chosen.get(next) {
            next += 1;
            for constraint in self.clauses.containing(head).map(|id| &self.clauses.constraints[id]) {
                let others = || constraint.literals().filter(|&other| other != head);
                if *steps == 0 || constraint.counted.contains(&head) || others().any(|other| self.heads[other.index()])
                {
                    *steps = steps.saturating_sub(chosen.len());
                    chosen.iter().for_each(|literal| self.heads.remove(literal.index()));
                    return false;
                }
                chosen.extend(others().map(|other| !other).filter(|other| !self.heads.put(other.index())));
            }
        }
        true
    }

    fn is_denial(&self, constraint: &Constraint) -> bool {
        !constraint.plain.iter().any(|literal| self.heads[literal.index()])
    }
}
