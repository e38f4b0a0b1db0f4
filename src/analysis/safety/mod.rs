//! Which part of a body gives each variable its values.
//!
//! A [`Scope`] first takes the steps that clingo's rules of safety allow: atoms, equations, assignments and integer
//! [`bounds`]. [`ranges`] then lets dl-atoms bind what is left. Solving, explaining and `#share` all follow these steps.
//!
//! Bounds, and solving `2*X = 3`, only ever give integers. So neither binds a value that anything else can bind.
//!
//! Invariant: a step needs only variables that earlier steps bind.

mod bounds;
mod matching;
pub(crate) mod outsiders;
pub(crate) mod ranges;
#[cfg(test)]
mod tests;

use std::ops::RangeInclusive;

use indexmap::IndexSet;
use itertools::Itertools;
use rustc_hash::FxHashSet;
use smol_str::SmolStr;

use super::constants::Constants;
use crate::program::tree::{
    Aggregate, BinaryOperator, BodyPart, Element, Guard, Literal, LiteralKind, Relation, Rule, Term,
};
use bounds::Bounds;
use matching::{loosen, matched, matched_by_all};
use ranges::Range;

/// So many steps may join a [`domain`] only to narrow it. With all of them, a long body would cost its square.
const NARROWING_STEPS: usize = 16;

pub(crate) type Variables<'r> = Vec<&'r str>;

pub(crate) fn variables<'r>(terms: impl IntoIterator<Item = &'r Term>) -> Variables<'r> {
    terms.into_iter().flat_map(Term::variables).unique().collect()
}

#[derive(Clone, Debug)]
pub(crate) enum Binder<'r> {
    /// A positive atom.
    Atom(&'r Literal),
    /// The pattern is matched against the values of the other term.
    Equation { pattern: &'r Term, value: &'r Term },
    /// The pattern is matched against the value of the aggregate.
    Assignment { pattern: &'r Term, aggregate: &'r Aggregate },
    /// Inequalities keep a variable between two integers.
    Bounds { variable: &'r Term, values: RangeInclusive<i32> },
    /// A positive dl-atom retrieves its answers.
    Dl(&'r Literal),
    /// A term of this dl-atom's literal goes through its whole range.
    Range { term: &'r Term, cause: &'r Literal, range: Range },
}

/// Binds some variables once others are bound.
#[derive(Clone, Debug)]
pub(crate) struct Step<'r, By = Binder<'r>> {
    pub by: By,
    pub needs: Variables<'r>,
    pub binds: Variables<'r>,
    /// It is a cheap filter on all its variables, so a [`domain`] may have it unasked.
    pub narrows: bool,
}

impl<'r, By> Step<'r, By> {
    pub fn new(by: By, needs: Variables<'r>, binds: Variables<'r>) -> Self {
        Self { by, needs, binds, narrows: false }
    }

    pub fn variables(&self) -> impl Iterator<Item = &'r str> {
        self.needs.iter().chain(&self.binds).copied()
    }
}

impl Step<'_> {
    /// The step alone, as a part of another body. `None` for the steps of dl-atoms.
    pub fn part(&self) -> Option<BodyPart> {
        let equation = |left: &Term, right: Term| Literal::equation(left.span, left.clone(), right).into();
        Some(match &self.by {
            Binder::Atom(literal) => {
                let mut literal = Literal::clone(literal);
                for term in literal.terms_mut() {
                    loosen(term, &self.binds);
                }
                literal.into()
            }
            Binder::Equation { pattern, value } => equation(pattern, Term::clone(value)),
            Binder::Assignment { pattern, aggregate } => assignment(pattern, Aggregate::clone(aggregate), &self.needs),
            Binder::Bounds { variable, values } => {
                let ends = [values.start(), values.end()].map(|&end| Term::number(variable.span, end));
                equation(variable, Term::binary(variable.span, BinaryOperator::Interval, ends))
            }
            Binder::Dl(_) | Binder::Range { .. } => return None,
        })
    }
}

/// `pattern = aggregate`, with local variables that no other part of a body can capture.
pub(crate) fn assignment(pattern: &Term, aggregate: Aggregate, globals: &[&str]) -> BodyPart {
    let mut aggregate =
        Aggregate { guards: vec![Guard { relation: Relation::Equal, term: pattern.clone() }], ..aggregate };
    let mut rename = |term: &mut Term| {
        if let Some(name) = term.as_variable().filter(|name| !globals.contains(name)) {
            *term = Term::variable(term.span, &format!("{name}'local'"));
        }
    };
    for Element { terms, literal, condition, .. } in &mut aggregate.elements {
        let literals = literal.iter_mut().chain(condition.iter_mut().flatten());
        for term in terms.iter_mut().chain(literals.flat_map(Literal::terms_mut)) {
            term.visit_mut(&mut rename);
        }
    }
    BodyPart::Aggregate(aggregate)
}

/// The variables with values that are not to be taken for integers.
#[derive(Clone, Copy)]
struct Spared<'s> {
    from_solving: &'s [&'s str],
    from_bounds: &'s [&'s str],
}

/// A body, or the condition of an element inside it.
#[derive(Clone, Default)]
pub(crate) struct Scope<'r> {
    /// Those of the scopes around this one come first.
    pub steps: Vec<Step<'r>>,
    bound: FxHashSet<&'r str>,
    /// Steps that wait for a variable.
    offered: Vec<Step<'r>>,
    bounds: Bounds<'r>,
    /// The variables of the rule that may hold values.
    valued: Vec<SmolStr>,
}

impl<'r> Scope<'r> {
    /// What clingo binds in a body, were its dl-atoms not there.
    pub fn of_body(rule: &'r Rule, constants: &Constants) -> Self {
        Self::of_valued_body(rule, constants, Vec::new(), &[])
    }

    /// The same where some variables are `valued`. Dl-atoms can bind the `retrievable` ones afterwards.
    pub fn of_valued_body(
        rule: &'r Rule,
        constants: &Constants,
        valued: Vec<SmolStr>,
        retrievable: &[&'r str],
    ) -> Self {
        let (globals, literals) = (variables(rule.global_terms()), rule.plain_literals().collect_vec());
        Self { valued, ..Self::default() }.extended(retrievable, &|scope, spared| {
            for aggregate in rule.body.iter().filter_map(BodyPart::aggregate) {
                scope.offered.extend(assignments(aggregate, &globals, constants, spared));
            }
            scope.add(&literals, constants, spared);
        })
    }

    /// The same for a condition inside this scope.
    pub fn of_condition(&self, literals: &[&'r Literal], constants: &Constants, retrievable: &[&'r str]) -> Self {
        self.extended(retrievable, &|scope, spared| scope.add(literals, constants, spared))
    }

    /// Adds steps to a copy. Trials tell which values can do without solving, and then which without bounds.
    fn extended(&self, retrievable: &[&'r str], add: &dyn Fn(&mut Self, Spared<'_>)) -> Self {
        let attempt = |spared: Spared<'_>| {
            let mut scope = Self { offered: Vec::new(), ..self.clone() };
            add(&mut scope, spared);
            scope
        };
        let valued = self.valued.iter().map(SmolStr::as_str).collect_vec();
        if valued.is_empty() {
            return attempt(Spared { from_solving: &[], from_bounds: &[] });
        }
        let bound_anyway = |from_solving: &[&str]| {
            let mut trial = attempt(Spared { from_solving, from_bounds: &valued });
            trial.bound.extend(retrievable);
            trial.close();
            valued.iter().copied().filter(|name| trial.is_bound(name)).collect_vec()
        };
        let from_solving = bound_anyway(&valued);
        let from_bounds = bound_anyway(&from_solving);
        attempt(Spared { from_solving: &from_solving, from_bounds: &from_bounds })
    }

    pub fn is_bound(&self, variable: &str) -> bool {
        self.bound.contains(variable)
    }

    /// Whether a step binds the variable, or would once others are bound.
    fn may_bind(&self, variable: &str) -> bool {
        self.is_bound(variable) || self.offered.iter().any(|step| step.binds.contains(&variable))
    }

    fn add(&mut self, literals: &[&'r Literal], constants: &Constants, spared: Spared<'_>) {
        for &literal in literals {
            if let (LiteralKind::Atom(atom), 0) = (&literal.kind, literal.negations) {
                let binds = matched_by_all(&atom.arguments, constants, spared.from_solving);
                self.take(Step { narrows: true, ..Step::new(Binder::Atom(literal), Vec::new(), binds) });
            }
            for (left, _, right) in literal.links().filter(|(_, relation, _)| *relation == Relation::Equal) {
                for (pattern, value) in [(left, right), (right, left)].into_iter().filter(|(_, it)| !it.has_anonymous())
                {
                    let binder = Binder::Equation { pattern, value };
                    self.offered.push(matching(binder, pattern, value.variables(), constants, spared));
                }
            }
        }
        self.close();
        // The narrowest first, since an equation may then give the others.
        let bounded = self.bounds.add(literals, constants, spared.from_bounds);
        for (variable, values) in bounded.into_iter().sorted_by_key(|(_, values)| values.size_hint().0) {
            let binds = variable.variables();
            if !self.is_bound(binds[0]) {
                self.take(Step::new(Binder::Bounds { variable, values }, Vec::new(), binds));
                self.close();
            }
        }
    }

    fn take(&mut self, step: Step<'r>) {
        self.bound.extend(&step.binds);
        self.steps.push(step);
    }

    /// Takes each offered step that is possible and of use.
    fn close(&mut self) {
        loop {
            self.offered.retain(|step| step.binds.iter().any(|name| !self.bound.contains(name)));
            let is_possible = |step: &Step<'_>| step.needs.iter().all(|name| self.is_bound(name));
            let Some(index) = self.offered.iter().position(is_possible) else { return };
            let step = self.offered.remove(index);
            self.take(step);
        }
    }
}

/// The step that matches a pattern against what the `given` variables yield.
fn matching<'r>(
    binder: Binder<'r>,
    pattern: &'r Term,
    given: Variables<'r>,
    constants: &Constants,
    spared: Spared<'_>,
) -> Step<'r> {
    let binds = matched(pattern, constants, spared.from_solving);
    let unmatched = pattern.variables().into_iter().filter(|name| !binds.contains(name));
    Step::new(binder, given.into_iter().chain(unmatched).unique().collect(), binds)
}

fn assignments<'r>(
    aggregate: &'r Aggregate,
    globals: &[&str],
    constants: &Constants,
    spared: Spared<'_>,
) -> Vec<Step<'r>> {
    let mut shared = variables(aggregate.elements.iter().flat_map(Element::all_terms));
    shared.retain(|name| globals.contains(name));
    let equations =
        aggregate.guards.iter().filter(|guard| guard.relation == Relation::Equal && aggregate.negations == 0);
    let step =
        |pattern| matching(Binder::Assignment { pattern, aggregate }, pattern, shared.clone(), constants, spared);
    equations.map(|guard| step(&guard.term)).collect()
}

/// A safe body that gives the variables at least the values that the rule gives them: the steps that bind them, and
/// the nearest of those that narrow them.
pub(crate) fn domain<'s, 'r, By>(steps: &'s [Step<'r, By>], wanted: &[&'r str]) -> Vec<&'s Step<'r, By>> {
    let mut included = IndexSet::new();
    let require = |included: &mut IndexSet<usize>, mut open: Variables<'r>| {
        while let Some(variable) = open.pop() {
            if let Some(first) = steps.iter().position(|step| step.binds.contains(&variable))
                && included.insert(first)
            {
                open.extend(&steps[first].needs);
            }
        }
    };
    require(&mut included, wanted.to_vec());
    let (limit, mut next) = (included.len() + NARROWING_STEPS, 0);
    while let Some(&near) = included.get_index(next).filter(|_| included.len() < limit) {
        let is_joined = |step: &Step<'r, By>| step.variables().any(|name| steps[near].variables().contains(&name));
        for index in steps.iter().positions(|step| step.narrows && is_joined(step)) {
            if included.len() < limit && included.insert(index) {
                require(&mut included, steps[index].needs.clone());
            }
        }
        next += 1;
    }
    included.into_iter().sorted().map(|index| &steps[index]).collect()
}
