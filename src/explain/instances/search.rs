//! Joins the steps of a body, cheapest first.
//!
//! Invariant: the outcomes of a search cover all instances. Each holds, or shares its values with a failure.

use std::rc::Rc;

use itertools::Itertools;

use super::aggregate::{Case, Tally};
use crate::program::tree::Relation;

use super::interpretation::{Goal, Interpretation, Truth};
use super::reasoning::{DlGoal, Reasoning};
use super::rules::{Head, HeadKind, Rule, Rules};
use super::step::{Pattern, Step, Test};
use super::term::{Bindings, Symbols, Term, rows};
use crate::analysis::binding::Question;
use crate::values;
use owlingo_base::diagnostic::Diagnostic;
use owlingo_base::error::Result;
use owlingo_clingo::Symbol;

/// The presumed number of answers of a dl-atom, with no, one and more open arguments.
const DL_ANSWERS: [usize; 3] = [1, 1 << 10, 1 << 20];

/// What a step turned out to speak of.
#[derive(Clone, Debug)]
pub(crate) enum Subject<'r> {
    Atom(Symbol),
    /// No atom matches. The goal is given if none matches that either.
    NoAtom(Option<Goal>),
    Dl(DlGoal),
    NoDl,
    Aggregate(Rc<Tally<'r>>),
    /// All cases, or one that fails.
    Conditional(Rc<[Case<'r>]>),
    /// Comparisons and the like, which speak for themselves.
    Plain,
}

/// One instance of a step.
#[derive(Clone, Debug)]
pub(crate) struct Premise<'r> {
    pub step: &'r Step,
    pub bindings: Bindings<'r>,
    /// Of the subject, before any `not`.
    pub truth: Truth,
    pub subject: Subject<'r>,
}

impl Premise<'_> {
    pub fn literal_truth(&self) -> Truth {
        self.truth.under(self.step.negations)
    }
}

pub(crate) enum Outcome<'r> {
    Holds(Bindings<'r>, Vec<Premise<'r>>),
    /// A step with all its readings, of which pools give several. There are none if its arithmetic is undefined.
    Fails(&'r Step, Bindings<'r>, Vec<Premise<'r>>),
}

/// An instance of a rule whose body holds.
#[derive(Clone, Debug)]
pub(crate) struct Instance<'r> {
    pub rule: &'r Rule<'r>,
    pub bindings: Bindings<'r>,
    pub premises: Vec<Premise<'r>>,
    /// The other true literals of a disjunctive head.
    pub rivals: Vec<Premise<'r>>,
}

struct Partial<'r> {
    bindings: Bindings<'r>,
    remaining: Vec<&'r Step>,
    premises: Vec<Premise<'r>>,
}

pub(crate) struct Search<'r> {
    open: Vec<Partial<'r>>,
    /// The truth that a literal needs in order to hold.
    least: Truth,
}

pub(crate) struct World<'r> {
    pub rules: &'r Rules<'r>,
    pub atoms: Interpretation,
    pub reasoning: Reasoning<'r>,
}

impl<'r> Search<'r> {
    pub fn new(steps: impl IntoIterator<Item = &'r Step>, starts: Vec<Bindings<'r>>, least: Truth) -> Self {
        let steps = Vec::from_iter(steps);
        let start = |bindings| Partial { bindings, remaining: steps.clone(), premises: Vec::new() };
        Self { open: starts.into_iter().rev().map(start).collect(), least }
    }

    /// For the instances in which a head covers the goal.
    pub fn from_head(goal: &Goal, (rule, head, pattern): (&'r Rule<'r>, &'r Head, &'r Pattern), least: Truth) -> Self {
        let given = pattern.arguments.iter().zip(&goal.arguments).filter_map(|(term, value)| Some((term, (*value)?)));
        Self::new(head.condition.iter().chain(&rule.body), Bindings::default().matching(given), least)
    }

    pub fn next(&mut self, world: &mut World<'r>) -> Result<Option<Outcome<'r>>> {
        while let Some(Partial { bindings, mut remaining, mut premises }) = self.open.pop() {
            world.reasoning.options.cancel.poll()?;
            if remaining.is_empty() {
                premises.sort_by_key(|premise| premise.step.span);
                return Ok(Some(Outcome::Holds(bindings, premises)));
            }
            let costs =
                remaining.iter().enumerate().filter_map(|(index, step)| Some((world.cost(step, &bindings)?, index)));
            let Some((_, index)) = costs.min() else {
                return Err(world
                    .rules
                    .program
                    .sources
                    .error(remaining[0].span, "cannot bind the variables here")
                    .into());
            };
            let step = remaining.remove(index);
            let mut readings = world.read(step, &bindings)?;
            if readings.iter().all(|reading| reading.literal_truth() < self.least) {
                return Ok(Some(Outcome::Fails(step, bindings, readings)));
            }
            readings.retain(|reading| reading.literal_truth() >= self.least);
            for reading in readings.into_iter().rev() {
                let (bindings, premises) = (reading.bindings.clone(), [&premises[..], &[reading]].concat());
                self.open.push(Partial { bindings, remaining: remaining.clone(), premises });
            }
        }
        Ok(None)
    }

    /// Skips the failures.
    pub fn next_holding(&mut self, world: &mut World<'r>) -> Result<Option<(Bindings<'r>, Vec<Premise<'r>>)>> {
        while let Some(outcome) = self.next(world)? {
            if let Outcome::Holds(bindings, premises) = outcome {
                return Ok(Some((bindings, premises)));
            }
        }
        Ok(None)
    }
}

impl<'r> World<'r> {
    /// The instances with this atom in the head whose bodies have at least its truth, until one is enough.
    pub fn supports(&mut self, atom: Symbol, is_enough: impl Fn(&[Instance<'r>]) -> bool) -> Result<Vec<Instance<'r>>> {
        let (goal, mut instances) = (Goal::of(atom), Vec::new());
        for place @ (rule, ..) in self.rules.deriving(goal.predicate) {
            let mut search = Search::from_head(&goal, place, self.atoms.truth(atom));
            while let Some((bindings, premises)) = search.next_holding(self)? {
                let is_disjunctive = rule.kind == HeadKind::Disjunction;
                let mut rivals = if is_disjunctive { self.taken(rule, &bindings, 2)? } else { Vec::new() };
                rivals.retain(|rival| !matches!(rival.subject, Subject::Atom(other) if other == atom));
                instances.push(Instance { rule, bindings, premises, rivals });
                if is_enough(&instances) {
                    return Ok(instances);
                }
            }
        }
        Ok(instances)
    }

    /// True literals in the head of an instance, `limit` at most for each of its elements.
    pub fn taken(&mut self, rule: &'r Rule<'r>, bindings: &Bindings<'r>, limit: usize) -> Result<Vec<Premise<'r>>> {
        let mut taken = Vec::new();
        for Head { literal, condition } in &rule.heads {
            let start = vec![bindings.truncated(rule.globals)];
            let (mut search, end) = (Search::new(condition.iter().chain([literal]), start, Truth::True), taken.len());
            while taken.len() - end < limit
                && let Some((_, premises)) = search.next_holding(self)?
            {
                taken.extend(premises.into_iter().filter(|premise| std::ptr::eq(premise.step, literal)));
            }
        }
        Ok(taken)
    }

    /// The error for a verdict of the solver that the rules do not bear out.
    pub fn disagreement(&self, subject: impl std::fmt::Display) -> Diagnostic {
        Diagnostic::new(format!("cannot explain why {subject}"))
            .note("this is a fault of owlingo, or of an option passed to clingo")
    }

    /// `None` if the step has to wait.
    fn cost(&mut self, step: &Step, bindings: &Bindings<'_>) -> Option<usize> {
        if step.needs.iter().any(|&variable| bindings.get(variable).is_none()) {
            return None;
        }
        let is_test = step.binds.iter().all(|&variable| bindings.get(variable).is_some());
        Some(match &step.test {
            Test::Aggregate(_) | Test::Conditional(..) => 2,
            _ if is_test => 0,
            Test::Atom(patterns) => {
                1 + patterns.iter().map(|pattern| self.atoms.candidates(&pattern.goal(bindings)).len()).sum::<usize>()
            }
            Test::Comparison(terms, _) => terms.iter().find(|term| term.is_ground(bindings))?.size(bindings),
            Test::Dl(_, alternatives) => {
                DL_ANSWERS[alternatives[0].iter().filter(|term| !term.is_ground(bindings)).count().min(2)]
            }
            Test::Bounded(_, values) => values.size_hint().0.saturating_add(1),
            Test::Boolean(_) | Test::InRange(..) | Test::Theory => usize::MAX,
        })
    }

    /// The instances of a step: all where it is ground, and else those that are not false, or one that says so.
    pub fn read(&mut self, step: &'r Step, bindings: &Bindings<'r>) -> Result<Vec<Premise<'r>>> {
        let plain = |bindings, holds| Premise { step, bindings, truth: Truth::of(holds), subject: Subject::Plain };
        Ok(match &step.test {
            Test::Boolean(holds) => vec![plain(bindings.clone(), *holds)],
            // Without its theory, such an atom is a free choice.
            Test::Theory => vec![plain(bindings.clone(), true)],
            Test::Atom(patterns) => patterns.iter().flat_map(|pattern| self.atom(step, pattern, bindings)).collect(),
            Test::Dl(question, alternatives) => alternatives
                .iter()
                .map(|terms| self.dl_atom(step, *question, terms, bindings))
                .flatten_ok()
                .try_collect()?,
            Test::Comparison(terms, relations) if relations[..] == [Relation::Equal] => {
                let size = |term: &Term| if term.is_ground(bindings) { term.size(bindings) } else { usize::MAX };
                let known = usize::from(size(&terms[1]) < size(&terms[0]));
                let values = terms[known].values(bindings).into_iter();
                let found = values.flat_map(|value| bindings.matching([(&terms[1 - known], value)])).collect_vec();
                let failure = found.is_empty().then(|| plain(bindings.clone(), false));
                found.into_iter().map(|bindings| plain(bindings, true)).chain(failure).collect()
            }
            Test::Comparison(terms, relations) => {
                let holds = |row: &Symbols| {
                    row.windows(2).zip(relations).all(|(pair, link)| values::relates(pair[0], *link, pair[1]))
                };
                rows(terms, bindings).iter().map(holds).unique().map(|holds| plain(bindings.clone(), holds)).collect()
            }
            Test::InRange(term, range) => {
                let found = match term.value(bindings) {
                    Some(value) => {
                        Vec::from_iter(self.reasoning.is_in_range(value, range, &self.atoms)?.then(|| bindings.clone()))
                    }
                    None => {
                        let members = self.reasoning.members(range, &self.atoms)?.into_iter();
                        members.flat_map(|member| bindings.matching([(term, member)])).collect()
                    }
                };
                let failure = found.is_empty().then(|| plain(bindings.clone(), false));
                found.into_iter().map(|bindings| plain(bindings, true)).chain(failure).collect()
            }
            Test::Bounded(variable, _) if bindings.get(*variable).is_some() => vec![plain(bindings.clone(), true)],
            Test::Bounded(variable, values) => {
                // An empty range still needs a comparison that fails.
                let values = *values.start()..=*values.end().max(values.start());
                let each =
                    values.flat_map(|value| bindings.clone().with(*variable, Symbol::number(value)).matching([]));
                let found = each.map(|bindings| plain(bindings, true)).collect_vec();
                if found.is_empty() { vec![plain(bindings.clone(), false)] } else { found }
            }
            Test::Aggregate(aggregate) => self.aggregate(step, aggregate, bindings)?,
            Test::Conditional(literal, condition) => vec![self.conditional(step, literal, condition, bindings)?],
        })
    }

    fn atom(&mut self, step: &'r Step, pattern: &'r Pattern, bindings: &Bindings<'r>) -> Vec<Premise<'r>> {
        let premise = |atoms: &Interpretation, atom, bindings| Premise {
            step,
            bindings,
            truth: atoms.truth(atom),
            subject: Subject::Atom(atom),
        };
        if pattern.arguments.iter().all(|term| term.is_ground(bindings)) {
            let atoms =
                rows(&pattern.arguments, bindings).into_iter().map(|row| pattern.predicate.name.with_arguments(&row));
            return atoms.map(|atom| premise(&self.atoms, atom, bindings.clone())).collect();
        }
        let goal = pattern.goal(bindings);
        let covered = self.atoms.candidates(&goal).iter().copied().filter(|&atom| goal.covers(atom)).collect_vec();
        let found =
            covered.iter().flat_map(|&atom| pattern.matching(atom, bindings).into_iter().map(move |b| (atom, b)));
        let found = found.map(|(atom, bindings)| premise(&self.atoms, atom, bindings)).collect();
        project(step, bindings, found, Subject::NoAtom(covered.is_empty().then_some(goal)))
    }

    fn dl_atom(
        &mut self,
        step: &'r Step,
        question: Question,
        terms: &'r [Term],
        bindings: &Bindings<'r>,
    ) -> Result<Vec<Premise<'r>>> {
        let choices = |term: &Term| match term.is_ground(bindings) {
            true => term.values(bindings).into_iter().map(Some).collect(),
            false => vec![None],
        };
        let mut premises = Vec::new();
        for given in terms.iter().map(choices).multi_cartesian_product() {
            let mut found = Vec::new();
            for (answer, truth) in self.reasoning.answers(question, &given, &self.atoms)? {
                for bindings in bindings.matching(terms.iter().zip(answer.iter().copied())) {
                    found.push(Premise {
                        step,
                        bindings,
                        truth,
                        subject: Subject::Dl(DlGoal { question, terms: answer.clone() }),
                    });
                }
            }
            let ground: Option<Symbols> = given.into_iter().collect();
            let otherwise = ground.map_or(Subject::NoDl, |terms| Subject::Dl(DlGoal { question, terms }));
            premises.extend(project(step, bindings, found, otherwise));
        }
        Ok(premises)
    }
}

/// The matches of an open literal. Under `not`, the truest one stands for all.
fn project<'r>(
    step: &'r Step,
    bindings: &Bindings<'r>,
    mut found: Vec<Premise<'r>>,
    otherwise: Subject<'r>,
) -> Vec<Premise<'r>> {
    if found.is_empty() {
        found.push(Premise { step, bindings: bindings.clone(), truth: Truth::False, subject: otherwise });
    } else if step.negations > 0 {
        found.sort_by_key(|premise| std::cmp::Reverse(premise.truth));
        found.truncate(1);
    }
    found
}
