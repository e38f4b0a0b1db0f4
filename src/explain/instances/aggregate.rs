//! Aggregates and conditional literals.

use std::rc::Rc;

use indexmap::IndexMap;
use itertools::Itertools;
use rustc_hash::FxBuildHasher;

use super::interpretation::Truth;
use super::search::{Outcome, Premise, Search, Subject, World};
use super::step::{Aggregate, Folding, Step, Test};
use super::term::{Bindings, Symbols, rows};
use crate::program::tree::{Function, Relation};
use crate::values::{self, Reader};
use owlingo_base::error::Result;
use owlingo_clingo::Symbol;
use owlingo_ontology::datatype::Value;

/// How many elements that do not count are kept, to show why an aggregate falls short.
const MISSES: usize = 100;

/// The tuples that an aggregate counts.
#[derive(Debug)]
pub(crate) struct Tally<'r> {
    pub function: Folding,
    /// Each reads `value relation bound`.
    pub guards: Vec<(Relation, Symbol)>,
    pub tuples: Rc<Tuples<'r>>,
    pub misses: Vec<Premise<'r>>,
}

/// Each tuple with the conditions that give it.
pub(crate) type Tuples<'r> = IndexMap<Symbols, Vec<Vec<Premise<'r>>>, FxBuildHasher>;

/// An instance of a conditional literal whose condition holds.
#[derive(Debug)]
pub(crate) struct Case<'r> {
    pub condition: Vec<Premise<'r>>,
    pub literal: Premise<'r>,
}

impl Folding {
    pub fn apply<'t>(self, tuples: impl Iterator<Item = &'t Symbols>) -> Symbol {
        let firsts = tuples.map(|tuple| tuple.first().copied());
        let is_positive = |weight: &Symbol| values::relates(*weight, Relation::Greater, Symbol::number(0));
        let key = |term: &Symbol| values::extreme_key(*term, *term, &mut Reader::default()).unwrap_or(*term);
        match self.kind {
            Function::Count => Symbol::number(firsts.count() as i32),
            Function::Sum => self.sum(firsts.flatten()),
            Function::PositiveSum => self.sum(firsts.flatten().filter(is_positive)),
            Function::Min => firsts.flatten().min_by_key(key).unwrap_or(Symbol::extreme(true)),
            Function::Max => firsts.flatten().max_by_key(key).unwrap_or(Symbol::extreme(false)),
        }
    }

    fn sum(self, weights: impl Iterator<Item = Symbol>) -> Symbol {
        if !self.is_exact {
            return Symbol::number(weights.filter_map(Symbol::as_number).fold(0, i32::wrapping_add));
        }
        let mut reader = Reader::default();
        let total =
            weights.filter_map(|weight| reader.number(weight).ok()).try_fold(Value::integer(0), |sum, it| sum.add(&it));
        total.ok().and_then(|total| values::to_symbol(&total).ok()).unwrap_or(Symbol::extreme(true))
    }
}

impl Tally<'_> {
    pub fn value(&self) -> Symbol {
        self.function.apply(self.tuples.keys())
    }

    pub fn accepts(&self, value: Symbol) -> bool {
        self.guards.iter().all(|(relation, bound)| values::relates(value, *relation, *bound))
    }

    /// Whether further tuples could not make it false.
    pub fn is_monotonic(&self) -> bool {
        let is_negative =
            |tuple: &Symbols| tuple.first().is_some_and(|&it| values::relates(it, Relation::Less, Symbol::number(0)));
        let survives = |relation: Relation| matches!(relation, Relation::Greater | Relation::AtLeast);
        let turned =
            |relation: Relation| if self.function.kind == Function::Min { relation.mirrored() } else { relation };
        self.guards.iter().all(|&(relation, _)| survives(turned(relation)))
            && !(self.function.kind == Function::Sum && self.tuples.keys().any(is_negative))
    }
}

impl<'r> World<'r> {
    pub(super) fn aggregate(
        &mut self,
        step: &'r Step,
        aggregate: &'r Aggregate,
        bindings: &Bindings<'r>,
    ) -> Result<Vec<Premise<'r>>> {
        let (mut tuples, mut misses) = (Tuples::default(), Vec::new());
        for element in &aggregate.elements {
            let mut search = Search::new(&element.steps, vec![bindings.clone()], Truth::True);
            while let Some(outcome) = search.next(self)? {
                match outcome {
                    Outcome::Holds(bindings, premises) => {
                        let is_counted = |premise: &&Premise<'_>| {
                            Some(premise.step.span) == element.counted
                                && !matches!(premise.step.test, Test::InRange(..) | Test::Bounded(..))
                        };
                        let counted = premises.iter().find(is_counted);
                        for tuple in counted.map_or_else(|| rows(&element.terms, &bindings), |one| vec![identity(one)])
                        {
                            tuples.entry(tuple).or_default().push(premises.clone());
                        }
                    }
                    Outcome::Fails(.., readings) => misses.extend(readings.into_iter().take(MISSES - misses.len())),
                }
            }
        }
        let (function, tuples) = (aggregate.function, Rc::new(tuples));
        let (value, terms) = (function.apply(tuples.keys()), aggregate.guards.iter().map(|(_, term)| term));
        let assigned = bindings.matching(terms.filter(|term| !term.is_ground(bindings)).map(|term| (term, value)));
        let mut premises = Vec::new();
        for bindings in assigned {
            let each = aggregate.guards.iter().map(|(relation, term)| {
                let bounds =
                    if term.is_ground(&bindings) { term.values(&bindings) } else { Symbols::from_elem(value, 1) };
                bounds.into_iter().map(|bound| (*relation, bound)).collect_vec()
            });
            for guards in each.multi_cartesian_product() {
                let tally = Tally { function, guards, tuples: tuples.clone(), misses: misses.clone() };
                let truth = Truth::of(tally.accepts(value));
                premises.push(Premise {
                    step,
                    bindings: bindings.clone(),
                    truth,
                    subject: Subject::Aggregate(tally.into()),
                });
            }
        }
        Ok(premises)
    }

    pub(super) fn conditional(
        &mut self,
        step: &'r Step,
        literal: &'r Step,
        condition: &'r [Step],
        bindings: &Bindings<'r>,
    ) -> Result<Premise<'r>> {
        let premise = |holds, cases: Vec<_>| Premise {
            step,
            bindings: bindings.clone(),
            truth: Truth::of(holds),
            subject: Subject::Conditional(cases.into()),
        };
        let (mut search, mut cases) = (Search::new(condition, vec![bindings.clone()], Truth::True), Vec::new());
        while let Some((bindings, condition)) = search.next_holding(self)? {
            // Clingo drops a case whose literal has undefined arithmetic.
            let Some(literal) = self.read(literal, &bindings)?.into_iter().rev().max_by_key(Premise::literal_truth)
            else {
                continue;
            };
            if literal.literal_truth() != Truth::True {
                return Ok(premise(false, vec![Case { condition, literal }]));
            }
            cases.push(Case { condition, literal });
        }
        Ok(premise(true, cases))
    }
}

/// What tells a literal in bare braces from the others.
fn identity(premise: &Premise<'_>) -> Symbols {
    let number = |number: usize| Symbol::number(number as i32);
    let mut tuple = Symbols::from_elem(number(premise.step.negations.into()), 1);
    match &premise.subject {
        Subject::Atom(atom) => tuple.push(*atom),
        Subject::Dl(goal) => {
            tuple.extend([goal.question.list.index(), goal.question.query.index()].map(number));
            tuple.extend(goal.terms.iter().copied());
        }
        _ => {
            tuple.extend([Symbol::extreme(false), number(premise.step.span.start as usize)]);
            let variables = premise.step.needs.iter().chain(&premise.step.binds);
            tuple.extend(variables.filter_map(|&variable| premise.bindings.get(variable)));
        }
    }
    tuple
}
