//! How the variables of a rule get their values, step by step, as clingo's safety rules have it.

use itertools::Itertools;
use rustc_hash::FxHashSet;

use crate::program::source::{Sources, Span};
use crate::program::tree::{Aggregate, Literal, LiteralKind, Relation, Term, TermKind};

pub(super) type Variables<'p> = Vec<&'p str>;

#[derive(Clone, Debug)]
pub(super) enum Text {
    /// A part of the rule, with its dl-atoms replaced.
    Written(Span),
    /// A literal that was added to the rule, and why.
    Added(Span, String),
}

/// A part of a body that binds some variables once others are bound.
#[derive(Clone, Debug)]
pub(super) struct Step<'p> {
    pub text: Text,
    pub needs: Variables<'p>,
    pub binds: Variables<'p>,
    /// A positive atom only ever narrows the values, so a helper body may have it unasked.
    pub is_atom: bool,
    /// It is one atom whose arguments are variables or names.
    pub is_single: bool,
    /// Grounding decides it.
    pub is_lower: bool,
    /// The variables that are local to it, if it is an aggregate.
    pub locals: Variables<'p>,
}

impl<'p> Step<'p> {
    pub fn new(text: Text, needs: Variables<'p>, binds: Variables<'p>) -> Self {
        Self { text, needs, binds, is_atom: false, is_single: false, is_lower: true, locals: Vec::new() }
    }

    /// Whether it is one literal, which is checked in full when it binds its variables.
    pub fn is_plain(&self) -> bool {
        self.is_single && self.needs.is_empty()
    }

    fn variables(&self) -> impl Iterator<Item = &'p str> {
        self.needs.iter().chain(&self.binds).copied()
    }
}

pub(super) fn variables<'p, 't>(sources: &'p Sources, terms: impl IntoIterator<Item = &'t Term>) -> Variables<'p> {
    terms.into_iter().flat_map(Term::variables).map(|span| sources.text(span)).unique().collect()
}

/// The variables that matching the term against a value binds.
pub(super) fn bindable<'p>(sources: &'p Sources, term: &Term) -> Variables<'p> {
    match &term.kind {
        TermKind::Variable => vec![sources.text(term.span)],
        TermKind::Function { arguments, .. } => common(arguments.iter().map(|terms| bindable_in(sources, terms))),
        TermKind::Pool(terms) => common(terms.iter().map(|term| bindable(sources, term))),
        TermKind::Operation { solvable, .. } if !solvable || term.variables().len() > 1 => Vec::new(),
        _ => term.parts().flat_map(|part| bindable(sources, part)).collect(),
    }
}

fn bindable_in<'p>(sources: &'p Sources, terms: &[Term]) -> Variables<'p> {
    terms.iter().flat_map(|term| bindable(sources, term)).collect()
}

fn common<'p>(alternatives: impl Iterator<Item = Variables<'p>>) -> Variables<'p> {
    alternatives.reduce(|both, next| both.into_iter().filter(|name| next.contains(name)).collect()).unwrap_or_default()
}

fn matching<'p>(span: Span, all: Variables<'p>, binds: Variables<'p>) -> Step<'p> {
    Step::new(Text::Written(span), all.into_iter().filter(|name| !binds.contains(name)).collect(), binds)
}

/// The steps that ordinary literals offer. `is_lower` tells the layer of an atom.
pub(super) fn of_literals<'p>(
    sources: &'p Sources,
    literals: &[&Literal],
    is_lower: impl Fn(&Literal) -> bool,
) -> Vec<Step<'p>> {
    let mut steps = Vec::new();
    for literal in literals {
        let all = variables(sources, literal.terms());
        match (&literal.kind, literal.negations) {
            (LiteralKind::Atom(atom), 0) => {
                let binds = common(atom.arguments.iter().map(|terms| bindable_in(sources, terms)));
                steps.push(Step {
                    is_atom: true,
                    is_single: is_flat(literal),
                    is_lower: is_lower(literal),
                    ..matching(literal.span, all, binds)
                });
            }
            (LiteralKind::Comparison(terms, relations), negations) => {
                for ((left, right), &relation) in terms.iter().tuple_windows().zip(relations) {
                    for (one, other) in [(left, right), (right, left)] {
                        let mut step = matching(literal.span, all.clone(), bindable(sources, one));
                        step.needs.extend(variables(sources, [other]));
                        match (relation, negations) {
                            _ if other.contains(&|kind| matches!(kind, TermKind::Anonymous)) => {}
                            (Relation::Equal, 0 | 2) => steps.push(step),
                            (Relation::NotEqual, 1) if relations.len() == 1 => steps.push(step),
                            _ => {}
                        }
                    }
                }
            }
            _ => {}
        }
    }
    steps
}

pub(super) fn is_flat(literal: &Literal) -> bool {
    literal.terms().all(|term| term.parts().next().is_none())
}

/// The step of `N = #count { ... }`.
pub(super) fn of_aggregate<'p>(
    sources: &'p Sources,
    aggregate: &Aggregate,
    globals: &Variables<'p>,
) -> Option<Step<'p>> {
    let (assigned, _) = aggregate.guards.iter().find(|(_, equal)| *equal && aggregate.negations == 0)?;
    let inside = variables(sources, aggregate.elements.iter().flat_map(|element| element.all_terms()));
    let (shared, locals): (Vec<_>, _) = inside.into_iter().partition(|name| globals.contains(name));
    let mut step = matching(
        aggregate.span,
        variables(sources, aggregate.guards.iter().map(|(term, _)| term)),
        bindable(sources, assigned),
    );
    step.needs.extend(shared);
    Some(Step { is_lower: false, locals, ..step })
}

/// The steps taken so far in one scope of a rule.
#[derive(Clone, Debug, Default)]
pub(super) struct Steps<'p> {
    taken: Vec<Step<'p>>,
    bound: FxHashSet<&'p str>,
}

impl<'p> Steps<'p> {
    pub fn is_bound(&self, variable: &str) -> bool {
        self.bound.contains(variable)
    }

    pub fn take(&mut self, step: Step<'p>) {
        self.bound.extend(&step.binds);
        self.taken.push(step);
    }

    /// Takes each offered step that is possible and of use, atoms first.
    pub fn take_all(&mut self, offered: &mut Vec<Step<'p>>) {
        loop {
            let possible = |step: &Step<'_>| step.needs.iter().all(|name| self.is_bound(name));
            let useful = |step: &Step<'_>| step.binds.iter().any(|name| !self.is_bound(name));
            let atom = offered.iter().position(|step| step.is_atom && possible(step));
            let Some(index) = atom.or_else(|| offered.iter().position(|step| possible(step) && useful(step))) else {
                return;
            };
            self.take(offered.remove(index));
        }
    }

    pub fn bound_by_atoms(&self) -> Variables<'p> {
        self.taken.iter().filter(|step| step.is_atom).flat_map(|step| step.binds.clone()).collect()
    }

    /// A safe body that gives the variables at least the values that the rule gives them:
    /// the steps that bind them, and the atoms that are joined with those.
    pub fn domain(&self, wanted: &[&'p str]) -> Vec<Step<'p>> {
        let mut reached: Vec<&str> = wanted.to_vec();
        let mut included = vec![false; self.taken.len()];
        let mut next = 0;
        while let Some(&variable) = reached.get(next) {
            next += 1;
            let first = self.taken.iter().position(|step| step.binds.contains(&variable));
            for (index, step) in self.taken.iter().enumerate() {
                let belongs = Some(index) == first || (step.is_atom && step.binds.contains(&variable));
                if belongs && !std::mem::replace(&mut included[index], true) {
                    reached.extend(step.variables().filter(|name| !reached.contains(name)).collect_vec());
                }
            }
        }
        self.taken.iter().zip(included).filter(|(_, included)| *included).map(|(step, _)| step.clone()).collect()
    }
}

pub(super) fn are_joined(one: &[Step<'_>], other: &[Step<'_>]) -> bool {
    one.iter().flat_map(Step::variables).any(|name| other.iter().flat_map(Step::variables).contains(&name))
}

/// A variable that is local to an aggregate of this body, and would be captured by the rest of it.
pub(super) fn captured<'p>(body: &[Step<'p>]) -> Option<&'p str> {
    body.iter().flat_map(Step::variables).find(|name| body.iter().any(|step| step.locals.contains(name)))
}
