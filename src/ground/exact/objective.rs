//! An objective with values. Each of its tuples becomes an atom, which gets its weight once all weights are known.

use std::collections::BTreeMap;

use indexmap::IndexMap;
use num_rational::BigRational;
use num_traits::{One, ToPrimitive, Zero};
use rustc_hash::FxBuildHasher;

use super::evaluator::beyond_range;
use super::rewriting::{Rewriting, tuple};
use super::scale::Weights;
use super::{Sites, Undefined, Weighing};
use crate::program::source::{Sources, Span};
use crate::program::tree::{Atom, BodyPart, Objective, Rule, Term};
use crate::values::{self, Reader, common_unit};
use owlingo_base::diagnostic::Diagnostic;
use owlingo_base::error::Result;
use owlingo_clingo::{Backend, Control, Literal, Symbol};
use owlingo_ontology::datatype::Value;

impl Rewriting<'_, '_> {
    pub(super) fn cost_rules(&mut self, objective: &Objective, body: &[BodyPart]) -> Vec<Rule> {
        let mut rule = |terms: &[Term], body: Vec<BodyPart>| {
            let span = terms[0].span;
            let number = Term::number(span, self.out.weighings.len() as i32);
            let is_maximised = matches!(objective, Objective::Maximize(_));
            let has_values = terms[..2].iter().any(|term| self.is_value(term));
            self.out.weighings.push(Weighing { span, is_maximised, has_values });
            let arguments = vec![number, terms[0].clone(), terms[1].clone(), tuple(span, terms[2..].to_vec())];
            Rule::normal(Atom::of(span, &self.out.cost(), arguments), body)
        };
        match objective {
            Objective::Weak(terms) => vec![rule(terms, body.to_vec())],
            Objective::Minimize(elements) | Objective::Maximize(elements) => {
                let body = |conditions: &[_]| conditions.iter().cloned().map(BodyPart::Literal).collect();
                elements.iter().map(|element| rule(&element.terms, body(element.conditions()))).collect()
            }
        }
    }
}

/// The tuples of one priority.
struct Level {
    span: Span,
    weights: Weights,
    /// By weight and further terms, the atoms of which each makes the tuple count.
    tuples: IndexMap<(Symbol, Symbol), Vec<Literal>, FxBuildHasher>,
}

/// Gives the solver the objective. Returns the unit of each priority, the highest first.
pub(crate) fn define_costs(
    sites: &Sites,
    sources: &Sources,
    control: &mut Control,
    undefined: &mut Undefined,
) -> Result<Vec<BigRational>> {
    if sites.weighings.is_empty() {
        return Ok(Vec::new());
    }
    let levels = levels(sites, sources, control, undefined)?;
    let units: Vec<_> = control.extend(|backend| {
        levels.iter().rev().map(|(&priority, level)| level.define(priority, sources, backend)).collect()
    })?;
    if ["solve.opt_mode", "solve.opt_stop"]
        .iter()
        .any(|option| control.option(option).contains(|it: char| it.is_ascii_digit()))
        && !units.iter().all(BigRational::is_one)
    {
        let error = Diagnostic::new("clingo's options cannot bound costs whose weights are not integers of 32 bits");
        return Err(error.note("write the bound as a constraint with #sum").into());
    }
    Ok(units)
}

fn levels(
    sites: &Sites,
    sources: &Sources,
    control: &Control,
    undefined: &mut Undefined,
) -> Result<BTreeMap<i32, Level>> {
    let mut reader = Reader::default();
    let mut levels = BTreeMap::new();
    for ground in control.atoms(&sites.cost())? {
        let &[number, weight, priority, terms] = ground.symbol.arguments() else { continue };
        let Weighing { span, is_maximised, has_values } =
            sites.weighings[number.as_number().unwrap_or_default() as usize];
        if !has_values && (weight.as_number().is_none() || priority.as_number().is_none()) {
            continue;
        }
        if values::is_extreme(weight) {
            undefined.0.insert(span);
            continue;
        }
        let error = |reason| sources.error(span, format!("{reason}, in the tuple {}", values::written(terms)));
        let sign = Value::integer(if is_maximised { -1 } else { 1 });
        let signed = reader.number(weight).and_then(|it| it.multiply(&sign).map_err(|fault| fault.to_string()));
        let signed = signed.map_err(|reason| error(format!("the weight {reason}")))?;
        let Some(priority) = priority.as_number() else {
            return Err(
                error(format!("the priority {} is not an integer of 32 bits", values::written(priority))).into()
            );
        };
        let weight = if is_maximised { values::to_symbol(&signed)? } else { weight };
        let new_level = || Level { span, weights: Weights::default(), tuples: IndexMap::default() };
        let level = levels.entry(priority).or_insert_with(new_level);
        level.weights.numbers.insert(weight, signed.to_ratio().map_err(|fault| error(fault.to_string()))?);
        level.tuples.entry((weight, terms)).or_default().push(ground.atom.positive());
    }
    Ok(levels)
}

impl Level {
    fn define(&self, priority: i32, sources: &Sources, backend: &mut Backend<'_>) -> Result<BigRational> {
        let numbers = &self.weights.numbers;
        let multiple = |weight: &BigRational, unit: &BigRational| (weight / unit).to_i32().filter(|it| *it > i32::MIN);
        let greatest = numbers.values().fold(BigRational::zero(), |unit, weight| common_unit(&unit, weight));
        // Integers stay as they are, if they can.
        let plain = BigRational::new(1.into(), greatest.denom().clone());
        let fits = |unit: &BigRational| numbers.values().all(|weight| multiple(weight, unit).is_some());
        let unit = [plain, greatest].into_iter().find(fits);
        let unit = unit.ok_or_else(|| beyond_range(&self.weights).at(sources.place(self.span)))?;
        let mut weighted = Vec::new();
        for ((weight, _), causes) in &self.tuples {
            weighted.push((any(causes, backend)?, multiple(&numbers[weight], &unit).unwrap_or_default()));
        }
        backend.minimize(priority, &weighted)?;
        Ok(unit)
    }
}

fn any(literals: &[Literal], backend: &mut Backend<'_>) -> Result<Literal> {
    if let [only] = literals {
        return Ok(*only);
    }
    let any = backend.atom()?;
    for &literal in literals {
        backend.rule(&[any], &[literal])?;
    }
    Ok(any.positive())
}
