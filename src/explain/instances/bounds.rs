//! Variables that only inequalities bind, as in `1 <= X <= N`: their ranges, by propagation of bounds.

use rustc_hash::FxHashMap;

use super::step::{Step, Test};
use super::term::{Binary, Bindings, Term, Unary, VariableId};

/// A sum of multiples of variables and a constant.
#[derive(Default)]
struct Sum {
    factors: Vec<(VariableId, i64)>,
    constant: i64,
}

impl Sum {
    /// `None` if the term is not linear.
    fn add(&mut self, term: &Term, factor: i64, bindings: &Bindings<'_>) -> Option<()> {
        let number = |term: &Term| term.value(bindings)?.as_number().map(i64::from);
        match term {
            _ if term.is_ground(bindings) => {
                self.constant = self.constant.checked_add(factor.checked_mul(number(term)?)?)?
            }
            Term::Variable(variable) => match self.factors.iter_mut().find(|(other, _)| other == variable) {
                Some((_, sum)) => *sum = sum.checked_add(factor)?,
                None => self.factors.push((*variable, factor)),
            },
            Term::Unary(Unary::Minus, operand) => self.add(operand, -factor, bindings)?,
            Term::Binary(operator @ (Binary::Add | Binary::Subtract), operands) => {
                self.add(&operands[0], factor, bindings)?;
                self.add(&operands[1], if *operator == Binary::Add { factor } else { -factor }, bindings)?;
            }
            Term::Binary(Binary::Multiply, operands) => {
                let known = usize::from(!operands[0].is_ground(bindings));
                self.add(&operands[1 - known], factor.checked_mul(number(&operands[known])?)?, bindings)?;
            }
            _ => return None,
        }
        Some(())
    }
}

/// A variable without a value that the comparisons bound on both sides, and its bounds.
pub(super) fn bounded(steps: &[&Step], bindings: &Bindings<'_>) -> Option<(VariableId, i32, i32)> {
    // Each of these sums is at most zero.
    let mut sums = Vec::new();
    for step in steps.iter().filter(|step| step.negations == 0) {
        let Test::Comparison(terms, relations) = &step.test else { continue };
        for (sign, relation) in [(1, relations[0]), (-1, relations[0].mirrored())] {
            let mut sum = Sum { constant: i64::from(!relation.equal), ..Sum::default() };
            let is_linear = sum.add(&terms[0], sign, bindings).and_then(|()| sum.add(&terms[1], -sign, bindings));
            sum.factors.retain(|(_, factor)| *factor != 0);
            sums.extend((is_linear.is_some() && !relation.greater).then_some(sum));
        }
    }
    // By variable and whether it is the upper one.
    let mut limits = FxHashMap::<(VariableId, bool), i64>::default();
    for sum in sums.iter().cycle().take(sums.len() * sums.len()) {
        for &(variable, factor) in &sum.factors {
            let mut others = sum.factors.iter().filter(|(other, _)| *other != variable);
            let least = others.try_fold(sum.constant, |total, &(other, factor)| {
                total.checked_add(limits.get(&(other, factor < 0))?.checked_mul(factor)?)
            });
            if let Some(least) = least {
                let limit = (-least).div_euclid(factor.abs()) * factor.signum();
                let known = limits.entry((variable, factor > 0)).or_insert(limit);
                *known = if factor > 0 { limit.min(*known) } else { limit.max(*known) };
            }
        }
    }
    let limit = |variable, is_upper| i32::try_from(*limits.get(&(variable, is_upper))?).ok();
    let mut variables = sums.iter().flat_map(|sum| &sum.factors);
    variables.find_map(|&(variable, _)| Some((variable, limit(variable, false)?, limit(variable, true)?)))
}
