//! The variables that clingo binds by linear inequalities alone, as in `0 < X < Y <= 9`, by propagation of bounds.

use std::ops::RangeInclusive;

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use crate::analysis::constants::{Constants, integer};
use crate::program::tree::{BinaryOperator, Literal, Relation, Term, TermKind, UnaryOperator};

/// Bounds that still move after so many further rounds may never rest. Those reached by then are merely wider.
const SPARE_ROUNDS: usize = 64;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Unknown<'r> {
    Variable(&'r str),
    /// One value of an interval or a pool, by the order in which they were met.
    Member(usize),
}

#[derive(Clone, Default)]
struct Limits<'r> {
    /// Where the variable is first met.
    term: Option<&'r Term>,
    /// It may lie between two integers, so its limits only serve to find those of others.
    is_fractional: bool,
    low: Option<i128>,
    high: Option<i128>,
}

/// A sum of multiples of unknowns, by their positions, and a constant.
#[derive(Clone, Default)]
struct Sum {
    factors: Vec<(usize, i128)>,
    constant: i128,
}

impl Sum {
    fn add(mut self, other: &Self, scale: i128) -> Option<Self> {
        self.constant = self.constant.checked_add(other.constant.checked_mul(scale)?)?;
        for &(unknown, factor) in &other.factors {
            let factor = factor.checked_mul(scale)?;
            match self.factors.iter_mut().find(|(known, _)| *known == unknown) {
                Some((_, total)) => *total = total.checked_add(factor)?,
                None => self.factors.push((unknown, factor)),
            }
        }
        Some(self)
    }

    fn of_constant(constant: i32) -> Self {
        Self { factors: Vec::new(), constant: constant.into() }
    }

    fn of_unknown(position: usize) -> Self {
        Self { factors: vec![(position, 1)], constant: 0 }
    }
}

/// What is known of the unknowns of a scope. A condition starts from the limits of the body around it.
#[derive(Clone, Default)]
pub(super) struct Bounds<'r> {
    limits: IndexMap<Unknown<'r>, Limits<'r>, FxBuildHasher>,
    /// Each is at most zero.
    sums: Vec<Sum>,
}

impl<'r> Bounds<'r> {
    /// Takes in the comparisons. Gives each variable that has both bounds, but for the `fractional` ones.
    pub fn add(
        &mut self,
        literals: &[&'r Literal],
        constants: &Constants,
        fractional: &[&str],
    ) -> Vec<(&'r Term, RangeInclusive<i32>)> {
        for (left, relation, right) in literals.iter().flat_map(|literal| literal.links()) {
            for name in super::variables([left, right]).into_iter().filter(|name| fractional.contains(name)) {
                self.limits.entry(Unknown::Variable(name)).or_default().is_fractional = true;
            }
            if let Some(left) = self.linear(left, constants)
                && let Some(right) = self.linear(right, constants)
            {
                self.compare(&left, relation, &right);
            }
        }
        let sums = std::mem::take(&mut self.sums);
        for _ in 0..2 * self.limits.len() + SPARE_ROUNDS {
            let mut has_moved = false;
            for sum in &sums {
                has_moved |= self.tighten(sum);
            }
            if sums.iter().any(|sum| self.least(sum, None).is_some_and(|least| least > 0)) {
                for &(unknown, _) in sums.iter().flat_map(|sum| &sum.factors) {
                    self.limits[unknown] = Limits { low: Some(0), high: Some(-1), ..self.limits[unknown] };
                }
                break;
            }
            if !has_moved {
                break;
            }
        }
        let clamp = |limit: i128| limit.clamp(i32::MIN.into(), i32::MAX.into()) as i32;
        let integers = self.limits.values().filter(|limits| !limits.is_fractional);
        integers.filter_map(|it| Some((it.term?, clamp(it.low?)..=clamp(it.high?)))).collect()
    }

    fn compare(&mut self, left: &Sum, relation: Relation, right: &Sum) {
        match relation {
            Relation::NotEqual => {}
            Relation::Greater | Relation::AtLeast => self.compare(right, relation.mirrored(), left),
            Relation::Equal => {
                self.compare(left, Relation::AtMost, right);
                self.compare(right, Relation::AtMost, left);
            }
            Relation::Less | Relation::AtMost => {
                let mut unknowns = left.factors.iter().chain(&right.factors);
                let are_integers = unknowns.all(|&(unknown, _)| !self.limits[unknown].is_fractional);
                let margin = Sum::of_constant((relation == Relation::Less && are_integers).into());
                if let Some(mut sum) = margin.add(left, 1).and_then(|sum| sum.add(right, -1)) {
                    sum.factors.retain(|(_, factor)| *factor != 0);
                    self.sums.push(sum);
                }
            }
        }
    }

    /// `None` if the term is not linear.
    fn linear(&mut self, term: &'r Term, constants: &Constants) -> Option<Sum> {
        let term = term.bare();
        match &term.kind {
            TermKind::Variable(name) => {
                let entry = self.limits.entry(Unknown::Variable(name));
                let position = entry.index();
                entry.or_default().term.get_or_insert(term);
                Some(Sum::of_unknown(position))
            }
            TermKind::Unary(UnaryOperator::Minus, operand) => Sum::default().add(&self.linear(operand, constants)?, -1),
            TermKind::Pool(terms) => {
                let values: Vec<_> = terms.iter().map(|term| integer(term, constants)).collect::<Option<_>>()?;
                Some(self.member([*values.iter().min()?, *values.iter().max()?].map(|end| Some(Sum::of_constant(end)))))
            }
            TermKind::Binary(operation) => {
                let [left, right] = operation.operands.each_ref().map(|operand| self.linear(operand, constants));
                if operation.operator == BinaryOperator::Interval {
                    return Some(self.member([left, right]));
                }
                let (left, right) = (left?, right?);
                let number = |sum: &Sum| i32::try_from(sum.constant).ok().filter(|_| sum.factors.is_empty());
                match (operation.operator, number(&left), number(&right)) {
                    (operator, Some(left), Some(right)) => operator.apply(left, right).map(Sum::of_constant),
                    (BinaryOperator::Add, ..) => left.add(&right, 1),
                    (BinaryOperator::Subtract, ..) => left.add(&right, -1),
                    (BinaryOperator::Multiply, Some(factor), _) => Sum::default().add(&right, factor.into()),
                    (BinaryOperator::Multiply, _, Some(factor)) => Sum::default().add(&left, factor.into()),
                    _ => None,
                }
            }
            _ => integer(term, constants).map(Sum::of_constant),
        }
    }

    /// A new unknown between two ends.
    fn member(&mut self, ends: [Option<Sum>; 2]) -> Sum {
        let member = Sum::of_unknown(self.limits.len());
        self.limits.insert(Unknown::Member(self.limits.len()), Limits::default());
        for (end, relation) in ends.iter().zip([Relation::AtLeast, Relation::AtMost]) {
            if let Some(end) = end {
                self.compare(&member, relation, end);
            }
        }
        member
    }

    /// The least value of a sum without one of its unknowns.
    fn least(&self, sum: &Sum, without: Option<usize>) -> Option<i128> {
        let mut others = sum.factors.iter().filter(|(unknown, _)| Some(*unknown) != without);
        others.try_fold(sum.constant, |total, &(unknown, factor)| {
            let Limits { low, high, .. } = self.limits[unknown];
            total.checked_add(if factor > 0 { low? } else { high? }.checked_mul(factor)?)
        })
    }

    /// Tells whether a limit has moved.
    fn tighten(&mut self, sum: &Sum) -> bool {
        let mut has_moved = false;
        for &(unknown, factor) in &sum.factors {
            let Some(room) = self.least(sum, Some(unknown)).and_then(i128::checked_neg) else { continue };
            let Limits { low, high, is_fractional, .. } = &mut self.limits[unknown];
            let size = factor.saturating_abs();
            let rounds_outwards = *is_fractional && room % size != 0;
            let limit = (room.div_euclid(size) + i128::from(rounds_outwards)) * factor.signum();
            let known = if factor > 0 { high } else { low };
            if known.is_none_or(|known| if factor > 0 { limit < known } else { limit > known }) {
                *known = Some(limit);
                has_moved = true;
            }
        }
        has_moved
    }
}
