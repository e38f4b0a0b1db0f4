//! Answers the calls of one grounding, and then tells whether that grounding stands.

use std::cmp::Ordering;
use std::collections::hash_map::Entry;

use indexmap::{IndexMap, IndexSet};
use itertools::Itertools;
use num_traits::{Signed, ToPrimitive};
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::rewriting::is_order;
use super::scale::{MOST, Scale, Weights};
use super::{Operation, Part, Plan, Site, Sites, Undefined};
use crate::program::source::{Sources, Span};
use crate::program::tree::Relation;
use crate::values::{self, Expression, Outcome, Reader, extreme_key, is_extreme, order};
use owlingo_base::diagnostic::Diagnostic;
use owlingo_base::error::{Cancel, Result};
use owlingo_clingo::{Control, Symbol};
use owlingo_ontology::datatype::Value;

/// A grounding that has left something out goes on for this many calls, and as many again as it has made. So it
/// learns much, but ends even if what it left out was to end it.
const SPARE_CALLS: u64 = 1_000_000;
const MOST_GROUNDINGS: usize = 200;
/// What one place in a rule that reads its own results may compute before it counts as endless.
const MOST_RESULTS: usize = 1_000_000;

/// What the calls have shown of one aggregate.
#[derive(Default)]
struct Tally {
    /// Each is a group and a tuple.
    rows: IndexSet<Box<[Symbol]>, FxBuildHasher>,
    /// By weight; `None` if it does not fit the scale.
    limbs: FxHashMap<Symbol, Option<Vec<i32>>>,
}

pub(crate) struct Evaluator<'a> {
    sites: &'a Sites,
    sources: &'a Sources,
    plan: &'a mut Plan,
    cancel: &'a Cancel,
    reader: Reader,
    /// By aggregate.
    tallies: Vec<Tally>,
    /// The places of the sites that have failed for the first time.
    failed: FxHashSet<Span>,
    pub undefined: Undefined,
    /// Of the sites that may go on.
    results: FxHashMap<Span, FxHashSet<Symbol>>,
    calls: u64,
    last_call: u64,
}

impl<'a> Evaluator<'a> {
    pub fn new(sites: &'a Sites, sources: &'a Sources, plan: &'a mut Plan, cancel: &'a Cancel) -> Self {
        let tallies = sites.aggregates.iter().map(|_| Tally::default()).collect();
        let (reader, failed, undefined, results) = Default::default();
        Self {
            sites,
            sources,
            plan,
            cancel,
            reader,
            tallies,
            failed,
            undefined,
            results,
            calls: 0,
            last_call: u64::MAX,
        }
    }

    /// A call that fails gives nothing, so its instance is left out.
    pub fn call(&mut self, arguments: &[Symbol], out: &mut Vec<Symbol>) -> Result<()> {
        self.cancel.poll()?;
        self.calls += 1;
        if self.calls > self.last_call {
            return Err(Diagnostic::new("the grounding of values was given up").into());
        }
        let site = &self.sites.sites[index(arguments[0])];
        match self.evaluate_site(site, &arguments[1..]) {
            Ok(Some(result)) if site.may_go_on => out.push(self.counted(site, result)?),
            Ok(Some(result)) => out.push(result),
            Ok(None) if !matches!(site.operation, Operation::Aggregate(..)) => {}
            Err(reason) if self.sites.unchecked.contains(&site.span) => {
                return Err(self.sources.error(site.span, reason).into());
            }
            _ if self.plan.suspects.contains(&site.span) => {}
            outcome => {
                self.failed.extend(outcome.is_err().then_some(site.span));
                self.last_call = self.last_call.min(2 * self.calls + SPARE_CALLS);
            }
        }
        Ok(())
    }

    fn counted(&mut self, site: &Site, result: Symbol) -> Result<Symbol, Diagnostic> {
        let results = self.results.entry(site.span).or_default();
        results.insert(result);
        if results.len() <= MOST_RESULTS {
            return Ok(result);
        }
        let error = self.sources.error(site.span, "this rule makes new values without end");
        Err(error
            .note(format!("it was stopped after {MOST_RESULTS} values, at {:.100}", values::written(result)))
            .note("the rule reads its own results; bound them with a comparison"))
    }

    /// Whether the grounding stands. If not, the plan has changed. `is_complete`: clingo has not failed.
    pub fn review(mut self, control: &Control, is_complete: bool) -> Result<bool> {
        self.cancel.poll()?;
        let mut errors = if is_complete { self.repeat_reached_calls(control)? } else { Vec::new() };
        let mut has_changed = false;
        for number in 0..self.tallies.len() {
            let span = self.sites.aggregates[number].span;
            match self.review_aggregate(number) {
                Ok(None) => {}
                Ok(Some(scale)) => {
                    self.plan.scales.insert(number, scale);
                    has_changed = true;
                }
                Err(error) if self.plan.suspects.contains(&span) => errors.push(error.at(self.sources.place(span))),
                Err(_) => {
                    self.plan.scales.entry(number).and_modify(Scale::forget_weights);
                    self.failed.insert(span);
                }
            }
        }
        // What was left out may have caused the errors.
        has_changed |= !self.failed.is_empty();
        self.plan.suspects.extend(self.failed);
        self.plan.groundings += 1;
        match errors.into_iter().next() {
            Some(error) if !has_changed => Err(error.into()),
            _ if self.plan.groundings == MOST_GROUNDINGS => {
                let error = Diagnostic::new("the weights of a sum get finer or larger without end");
                Err(error.note("@round(Weight,Digits) limits their digits").into())
            }
            _ => Ok(!has_changed),
        }
    }

    /// For the suspects, only the calls that the checks have found count. Gives their errors.
    fn repeat_reached_calls(&mut self, control: &Control) -> Result<Vec<Diagnostic>> {
        let reached = if self.plan.suspects.is_empty() { Vec::new() } else { control.atoms(&self.sites.reached())? };
        for (aggregate, tally) in self.sites.aggregates.iter().zip(&mut self.tallies) {
            let is_checked = !aggregate.is_in_helper && !self.sites.unchecked.contains(&aggregate.span);
            if is_checked && self.plan.suspects.contains(&aggregate.span) {
                tally.rows.clear();
            }
        }
        let mut errors = Vec::new();
        for arguments in reached.iter().map(|atom| atom.symbol.arguments()[0].arguments()) {
            let site = &self.sites.sites[index(arguments[0])];
            if let Err(reason) = self.evaluate_site(site, &arguments[1..])
                && errors.is_empty()
            {
                errors.push(self.sources.error(site.span, reason));
            }
        }
        Ok(errors)
    }

    /// Gives a better scale, if one is needed.
    fn review_aggregate(&mut self, number: usize) -> Result<Option<Scale>, Diagnostic> {
        let aggregate = &self.sites.aggregates[number];
        let mut groups = IndexMap::<Symbol, Vec<Symbol>, FxBuildHasher>::default();
        for row in &self.tallies[number].rows {
            groups.entry(row[0]).or_default().push(row[1]);
        }
        let Some(scale) = &aggregate.scale else {
            let ordered =
                groups.into_values().filter(|_| !aggregate.is_in_helper).try_for_each(|it| self.check_order(it));
            return ordered.map(|()| None).map_err(Diagnostic::new);
        };
        let mut weights = Weights::default();
        for &weight in groups.values().flatten().unique() {
            let number = self.reader.number(weight).ok().and_then(|number| number.to_ratio().ok());
            weights.numbers.extend(number.map(|number| (weight, number)));
        }
        weights.groups = groups.into_iter().collect();
        if scale.suits(&weights) {
            return Ok(None);
        }
        scale.fitted(&weights, aggregate.is_settled).map(Some).ok_or_else(|| beyond_range(&weights))
    }

    /// If neighbours have an order, all pairs do.
    fn check_order(&mut self, terms: Vec<Symbol>) -> Outcome<()> {
        let mut keyed = Vec::new();
        for term in terms {
            keyed.push((extreme_key(term, term, &mut self.reader)?, term));
        }
        keyed.sort_unstable();
        let (mut previous, mut previous_value) = (None, None);
        for (_, term) in keyed {
            // Constants may lie between two values.
            let is_value = self.reader.value(term)?.is_some() || values::is_null(term);
            if let Some(earlier) = if is_value { previous_value.replace(term) } else { previous } {
                order(earlier, term, &mut self.reader)?;
            }
            previous = Some(term);
        }
        Ok(())
    }

    /// As [`Self::evaluate`], but what is [`Undefined`] is no error.
    fn evaluate_site(&mut self, site: &Site, arguments: &[Symbol]) -> Outcome<Option<Symbol>> {
        self.evaluate(&site.operation, arguments).or_else(|reason| {
            let (is_undefined, result) = match &site.operation {
                Operation::Compute(expression) => (expression.computes_with_extreme(arguments), None),
                Operation::Test(sides, _) => (sides.iter().any(|side| side.computes_with_extreme(arguments)), None),
                Operation::Integer => (is_extreme(arguments[0]), None),
                Operation::Aggregate(_, Part::Weight) => (is_extreme(arguments[2]), Some(Symbol::number(0))),
                Operation::Aggregate(..) | Operation::Solve(..) => (false, None),
            };
            self.undefined.0.extend(is_undefined.then_some(site.span));
            if is_undefined { Ok(result) } else { Err(reason) }
        })
    }

    /// `None` where an equation has no solution, or a weight does not fit its scale.
    fn evaluate(&mut self, operation: &Operation, arguments: &[Symbol]) -> Outcome<Option<Symbol>> {
        Ok(Some(match operation {
            Operation::Compute(expression) => expression.evaluate(arguments, &mut self.reader)?,
            Operation::Test(sides, relations) => {
                Symbol::number(Expression::test(sides, relations, arguments, &mut self.reader)?.into())
            }
            Operation::Solve(expression, unknown) => {
                return Ok(expression.solve(&arguments[1..], *unknown, arguments[0], &mut self.reader));
            }
            Operation::Integer => {
                let integer = self.reader.number(arguments[0])?.as_i32();
                Symbol::number(
                    integer.ok_or_else(|| format!("{} is not an integer of 32 bits", values::written(arguments[0])))?,
                )
            }
            &Operation::Aggregate(number, part) => return self.aggregate(number, part, arguments),
        }))
    }

    fn aggregate(&mut self, aggregate: usize, part: Part, arguments: &[Symbol]) -> Outcome<Option<Symbol>> {
        let Self { reader, tallies, sites, .. } = self;
        let (tally, scale) = (&mut tallies[aggregate], sites.aggregates[aggregate].scale.as_ref());
        match (part, scale) {
            (Part::Weight, Some(scale)) => {
                let (limb, row, weight) = (index(arguments[0]), &arguments[1..], arguments[2]);
                let mut number = || reader.number(weight).map_err(|reason| format!("the weight {reason}"));
                if sites.aggregates[aggregate].is_positive
                    && number()?.order(&Value::integer(0)) == Some(Ordering::Less)
                {
                    return Ok(Some(Symbol::number(0)));
                }
                if let Entry::Vacant(entry) = tally.limbs.entry(weight) {
                    let number = number()?;
                    entry.insert(number.to_ratio().ok().and_then(|number| scale.split(&number)));
                }
                tally.rows.insert(row.into());
                Ok(tally.limbs[&weight].as_ref().map(|limbs| Symbol::number(limbs[limb])))
            }
            (Part::Total, Some(scale)) => {
                let total = Value::from_ratio(scale.join(arguments.iter().filter_map(|limb| limb.as_number())));
                values::to_symbol(&total.map_err(|it| it.to_string())?).map(Some).map_err(|it| it.to_string())
            }
            (Part::Bound(relation), Some(scale)) => bound(arguments[0], relation, scale, reader).map(Some),
            (Part::Key(guard), _) => {
                let term = arguments[1];
                let tie = match guard {
                    None | Some(Relation::Equal | Relation::NotEqual) => term,
                    Some(relation) => Symbol::extreme(matches!(relation, Relation::Greater | Relation::AtMost)),
                };
                let key = extreme_key(term, tie, reader)?;
                if guard.is_none_or(is_order) {
                    tally.rows.insert(arguments.into());
                }
                Ok(Some(key))
            }
            // The extreme of nothing is its own key.
            _ => Ok(Some(arguments[0].arguments().get(1).copied().unwrap_or(arguments[0]))),
        }
    }
}

fn index(number: Symbol) -> usize {
    number.as_number().unwrap_or_default() as usize
}

/// What is beyond all sums becomes `#inf` or `#sup`, and so does a bound that no sum can equal.
fn bound(term: Symbol, relation: Relation, scale: &Scale, reader: &mut Reader) -> Outcome<Symbol> {
    let exact = reader.value(term)?.filter(|value| is_order(relation) || !value.is_float());
    let Some(number) = exact.and_then(|value| value.to_ratio().ok()) else {
        return Ok(Symbol::extreme(!is_order(relation) || order(Symbol::number(0), term, reader)?.is_lt()));
    };
    let multiple = number / &scale.unit;
    let rounded = match relation {
        Relation::Greater | Relation::AtMost => Some(multiple.floor()),
        Relation::Less | Relation::AtLeast => Some(multiple.ceil()),
        Relation::Equal | Relation::NotEqual => multiple.is_integer().then(|| multiple.clone()),
    };
    let small = rounded.and_then(|rounded| rounded.to_i32()).filter(|small| (-MOST..=MOST).contains(small));
    Ok(small.map_or_else(|| Symbol::extreme(multiple.is_positive()), Symbol::number))
}

pub(super) fn beyond_range(weights: &Weights) -> Diagnostic {
    let examples = weights.extremes().into_iter().map(values::written).format(" and ");
    Diagnostic::new(format!("these weights are too fine or too large for clingo's solver, such as {examples}"))
        .note("it counts in 32 bits, in the greatest unit of which all weights are multiples")
        .note("@round(Weight,Digits) makes them coarser; Digits may be negative")
}
