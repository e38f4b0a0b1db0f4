//! Finds the calls of a suspect site that the rest of its rule allows.
//!
//! Clingo evaluates a body in an order of its own, so a call may fail for an instance that a later literal rules out.
//! That must be no error, or else the order of a body would matter. A check lists the arguments under all the literals
//! that do not need the call's result. Another suspect is left out unless it can be evaluated earlier, since two
//! failing calls would hide each other.

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::CALL;
use super::rewriting::{Rewriting, plain_variables, tuple};
use crate::analysis::safety::{Scope, variables};
use crate::program::source::Span;
use crate::program::tree::{Aggregate, Atom, BodyPart, Element, Head, Literal, Relation, Rule, Term, TermKind};

/// Of a part that is evaluated after all others.
const LAST: usize = usize::MAX;

/// The error is the place of a site whose arguments no check can bind.
type Check = Result<Rule, Span>;

impl Rewriting<'_, '_> {
    pub(super) fn checks(&self, rule: &Rule) -> Vec<Check> {
        if self.origin.is_helper || self.plan.suspects.is_empty() {
            return Vec::new();
        }
        let globals = variables(rule.global_terms());
        let mut checks = Vec::new();
        let head = Rule { head: rule.head.clone(), body: Vec::new() };
        for call in self.suspects(head.global_terms()) {
            checks.push(self.check(call, &rule.body, None, &globals));
        }
        for element in rule.head.elements() {
            checks.extend(self.element_checks(element, &rule.body, false, &globals));
        }
        for (index, part) in rule.body.iter().enumerate() {
            let outer = part.literal().into_iter().flat_map(Literal::terms);
            for call in self.suspects(outer.chain(part.aggregate().into_iter().flat_map(Aggregate::guard_terms))) {
                checks.push(self.check(call, &rule.body, Some(index), &globals));
            }
            if !part.elements().is_empty() {
                let around = self.context(&rule.body, Some(index), &globals);
                let around = self.without_results(&around, &rule.body[index], &self.needs(part, &globals));
                for element in part.elements() {
                    checks.extend(self.element_checks(element, &around, part.aggregate().is_some(), &globals));
                }
            }
        }
        checks
    }

    fn element_checks(&self, element: &Element, around: &[BodyPart], is_counted: bool, globals: &[&str]) -> Vec<Check> {
        // Its variables become global, and must not capture those of another element.
        let mut element = element.clone();
        let literals = element.literal.iter_mut().chain(element.condition.iter_mut().flatten());
        for term in element.terms.iter_mut().chain(literals.flat_map(Literal::terms_mut)) {
            term.visit_mut(&mut |term| {
                if let Some(name) = term.as_variable().filter(|name| !globals.contains(name)) {
                    *term = Term::variable(term.span, &format!("{name}'checked'"));
                }
            });
        }
        let globals = [globals, &variables(element.all_terms())].concat();
        let (counted, concluded): (Vec<_>, Vec<_>) = element.literal.iter().partition(|_| is_counted);
        let own = counted.into_iter().chain(element.conditions()).cloned().map(BodyPart::from);
        let body = around.iter().cloned().chain(own).collect_vec();
        let mut checks = Vec::new();
        for call in self.suspects(element.terms.iter().chain(concluded.into_iter().flat_map(Literal::terms))) {
            checks.push(self.check(call, &body, None, &globals));
        }
        for (index, part) in body.iter().enumerate().skip(around.len()) {
            for call in self.suspects(terms(part)) {
                checks.push(self.check(call, &body, Some(index), &globals));
            }
        }
        checks
    }

    /// `own` is the position of the part that has the call.
    fn check(&self, call: &Term, body: &[BodyPart], own: Option<usize>, globals: &[&str]) -> Check {
        let arguments = tuple(call.span, call.parts().cloned().collect());
        let head = Head::External(Atom::of(call.span, &self.out.reached(), vec![arguments]), None);
        let context = self.context(body, own, globals);
        let Some(own) = own.map(|own| &body[own]) else { return self.safe(head, context, globals).ok_or(call.span) };
        let independent = self.without_results(&context, own, &call.variables());
        // The atom itself may have to bind the arguments.
        let loosened = own.literal().filter(|it| it.negations == 0 && it.atom().is_some()).map(|literal| {
            let mut literal = literal.clone();
            for term in literal.terms_mut() {
                term.visit_mut(&mut |term| {
                    term.kind = if is_call(term) { TermKind::Anonymous } else { term.kind.clone() }
                });
            }
            BodyPart::from(literal)
        });
        let widest = || context.iter().cloned().chain(loosened).collect();
        self.safe(head.clone(), independent, globals).or_else(|| self.safe(head, widest(), globals)).ok_or(call.span)
    }

    /// The other parts, without the suspects that may be evaluated as late as the own one.
    fn context(&self, body: &[BodyPart], own: Option<usize>, globals: &[&str]) -> Vec<BodyPart> {
        let whole = self.as_rule(body.to_vec(), globals);
        let scope = Scope::of_body(&whole, &self.analysis.binding.constants);
        let step_of = |name| scope.steps.iter().position(|step| step.binds.contains(&name)).map_or(LAST, |at| at + 1);
        let rank = |part| self.needs(part, globals).into_iter().map(step_of).max().unwrap_or(0);
        let own_rank = own.map_or(LAST, |own| rank(&body[own]));
        let others = body.iter().enumerate().filter(|(index, _)| Some(*index) != own).map(|(_, part)| part);
        let is_usable = |part: &&BodyPart| !matches!(part, BodyPart::Theory(_));
        others
            .filter(is_usable)
            .filter(|part| self.suspects(terms(part)).is_empty() || rank(part) < own_rank)
            .cloned()
            .collect()
    }

    /// The global variables that must be bound before the calls in a part are made.
    fn needs<'p>(&self, part: &'p BodyPart, globals: &[&str]) -> Vec<&'p str> {
        let calls = terms(part).into_iter().flat_map(calls);
        let mut needs = variables(calls.chain(part.elements().iter().flat_map(Element::all_terms)));
        needs.retain(|name| globals.contains(name));
        needs
    }

    /// Leaves out what mentions a variable that the own part assigns, or that follows from one. A replacement atom
    /// for a dl-atom could bind it too, but has no instance for a call that failed.
    fn without_results(&self, parts: &[BodyPart], own: &BodyPart, needed: &[&str]) -> Vec<BodyPart> {
        let assigned = |part| assigned_variables(part).into_iter().filter(|name| !needed.contains(name));
        let mut results: FxHashSet<&str> = assigned(own).collect();
        let mut kept = parts.iter().collect_vec();
        while let Some(index) =
            kept.iter().position(|part| variables(terms(part)).iter().any(|it| results.contains(it)))
        {
            results.extend(assigned(kept.remove(index)));
        }
        // An atom of the user's may bind what is needed along with a result.
        let is_user_atom = |part: &&BodyPart| {
            let atom = part.literal().filter(|literal| literal.negations == 0).and_then(Literal::atom);
            atom.is_some_and(|atom| !atom.name.starts_with(&self.out.prefix))
        };
        let is_kept = |part: &&BodyPart| kept.iter().any(|other| std::ptr::eq(*other, *part));
        let binds_needed = |part: &&BodyPart| {
            let mentions = |part: &BodyPart, name: &str| variables(terms(part)).contains(&name);
            needed.iter().any(|name| {
                mentions(part, name)
                    && !kept.iter().any(|it| it.literal().and_then(Literal::atom).is_some() && mentions(it, name))
            })
        };
        parts.iter().filter(|part| is_kept(part) || (is_user_atom(part) && binds_needed(part))).cloned().collect()
    }

    /// Drops the parts that cannot be evaluated. `None` if the head cannot.
    fn safe(&self, head: Head, mut body: Vec<BodyPart>, globals: &[&str]) -> Option<Rule> {
        loop {
            let whole = self.as_rule(body.clone(), globals);
            let scope = Scope::of_body(&whole, &self.analysis.binding.constants);
            let are_bound = |names: Vec<&str>| names.iter().all(|name| scope.is_bound(name) || !globals.contains(name));
            let count = body.len();
            body.retain(|part| are_bound(variables(terms(part))));
            if body.len() == count {
                let is_safe = are_bound(variables(head.atom()?.arguments.iter().flatten()));
                return is_safe.then_some(Rule { head, body });
            }
        }
    }

    /// A rule with this body, in which these variables are global.
    fn as_rule(&self, body: Vec<BodyPart>, globals: &[&str]) -> Rule {
        let Some(span) = body.first().map(BodyPart::span) else { return Rule { head: Head::Empty, body } };
        Rule { head: Head::Show(tuple(span, globals.iter().map(|name| Term::variable(span, name)).collect())), body }
    }

    fn suspects<'t>(&self, terms: impl IntoIterator<Item = &'t Term>) -> Vec<&'t Term> {
        terms.into_iter().flat_map(calls).filter(|call| self.plan.suspects.contains(&call.span)).collect()
    }
}

fn is_call(term: &Term) -> bool {
    matches!(&term.kind, TermKind::Call { name, .. } if name == CALL)
}

fn calls(term: &Term) -> Vec<&Term> {
    let mut calls = Vec::new();
    term.visit(&mut |part| calls.extend(is_call(part).then_some(part)));
    calls
}

fn terms(part: &BodyPart) -> Vec<&Term> {
    let guards = part.aggregate().into_iter().flat_map(Aggregate::guard_terms);
    let nested = part.elements().iter().flat_map(Element::all_terms);
    part.literal().into_iter().flat_map(Literal::terms).chain(guards).chain(nested).collect()
}

/// The variables that an equation or an aggregate may bind.
fn assigned_variables(part: &BodyPart) -> Vec<&str> {
    let links = part.literal().into_iter().flat_map(Literal::links);
    let sides =
        links.filter(|(_, relation, _)| *relation == Relation::Equal).flat_map(|(left, _, right)| [left, right]);
    let guards = part.aggregate().into_iter().flat_map(|aggregate| &aggregate.guards);
    sides
        .chain(guards.filter(|it| it.relation == Relation::Equal).map(|it| &it.term))
        .flat_map(plain_variables)
        .collect()
}
