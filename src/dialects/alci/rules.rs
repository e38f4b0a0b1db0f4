//! Formulas as rule bodies, with a helper predicate for each part that is no literal.
//!
//! Recursive atoms stay positive, also under a universal quantifier, which becomes a conditional literal. So the
//! rules for a positive definition have its least fixpoint as their one answer set.

use std::collections::BTreeSet;

use itertools::Itertools;

use super::formula::{Atom, Formula, Variable};
use crate::dialects::helpers::Helpers;
use crate::program::source::{Rewrite, Span};
use owlingo_clingo::Signature;

pub(super) struct Rules<'a> {
    helpers: &'a Helpers,
    count: usize,
    pub text: Rewrite,
    /// The part of the theory that is being written.
    pub cause: Span,
    /// The predicate over which [`Variable::ROUND`] ranges.
    pub rounds: String,
    pub needs_domain: bool,
    /// Some have no rule, since their formula is false.
    pub derived: BTreeSet<Signature>,
}

/// A body under construction.
#[derive(Default)]
struct Body {
    atoms: Vec<Atom>,
    conditionals: Vec<String>,
    /// The variables that must be bound.
    variables: BTreeSet<Variable>,
}

impl Body {
    fn binds(&self, variable: Variable) -> bool {
        self.atoms.iter().any(|atom| !atom.is_negated && atom.variables.contains(&variable))
    }
}

impl<'a> Rules<'a> {
    pub fn new(helpers: &'a Helpers, cause: Span) -> Self {
        let (text, rounds, derived) = Default::default();
        Self { helpers, count: 0, text, cause, rounds, needs_domain: false, derived }
    }

    pub fn fresh(&mut self, stem: &str) -> String {
        self.count += 1;
        self.helpers.name(format_args!("{stem}{}", self.count))
    }

    pub fn domain(&self) -> String {
        self.helpers.name("domain")
    }

    pub fn write(&mut self, statement: impl std::fmt::Display) {
        self.text.write(self.cause, format_args!("{statement}\n"));
    }

    pub fn derive(&mut self, head: &Atom, body: Formula) {
        self.rules(&head.to_string(), &head.variables, body, &[]);
        self.derived.insert(Signature::new(&head.predicate, head.variables.len()));
    }

    pub fn choose(&mut self, head: &Atom, body: Formula) {
        self.rules(&format!("{{ {head} }}"), &head.variables, body, &[]);
    }

    /// Forbids that the formula holds for any values of these variables.
    pub fn forbid(&mut self, variables: &[Variable], body: Formula) {
        self.rules("", variables, body, &[]);
    }

    /// `guards` hold wherever the head matters, and bind variables more narrowly than the domain does.
    fn rules(&mut self, head: &str, variables: &[Variable], formula: Formula, guards: &[Atom]) {
        for alternative in formula.disjuncts() {
            let mut body = Body { variables: variables.iter().copied().collect(), ..Body::default() };
            self.conjunction(alternative, guards, &mut body);
            self.bind(&mut body, guards);
            let separator = if body.conditionals.is_empty() { ", " } else { "; " };
            let literals = body.atoms.iter().map(Atom::to_string).chain(body.conditionals).join(separator);
            self.write(format!("{head} :- {literals}.").trim_start());
        }
    }

    fn conjunction(&mut self, formula: Formula, guards: &[Atom], body: &mut Body) {
        let mut parts = formula.conjuncts();
        // Two quantifiers in one body would be tried in all combinations, and might share a variable.
        let is_compound = |part: &Formula| !matches!(part, Formula::Atom(_));
        if let Ok(index) = parts.iter().positions(is_compound).exactly_one()
            && matches!(parts[index], Formula::Exists(..))
            && let Formula::Exists(variable, inner) = parts.remove(index)
        {
            body.variables.insert(variable);
            parts.extend(inner.conjuncts());
        }
        self.literals(parts, guards, body);
    }

    fn literals(&mut self, parts: Vec<Formula>, guards: &[Atom], body: &mut Body) {
        let own = parts.iter().filter_map(|part| if let Formula::Atom(atom) = part { Some(atom) } else { None });
        let guards = own.filter(|atom| !atom.is_negated && !atom.is_recursive).chain(guards).cloned().collect_vec();
        for part in parts {
            body.variables.extend(part.free());
            match part {
                Formula::ForAll(variable, inner) if inner.is_recursive() => {
                    let conditional = self.conditional(variable, *inner, &guards);
                    body.conditionals.push(conditional);
                }
                other => body.atoms.push(self.literal(other, &guards)),
            }
        }
    }

    /// One literal that is equivalent to the formula where the guards hold.
    fn literal(&mut self, formula: Formula, guards: &[Atom]) -> Atom {
        let (free, is_recursive) = (formula.free(), formula.is_recursive());
        let (formula, is_negated) = match formula {
            Formula::Atom(atom) => return atom,
            Formula::ForAll(..) if !is_recursive => (formula.negated(), true),
            other => (other, false),
        };
        let guards = guards.iter().filter(|guard| guard.variables.iter().all(|variable| free.contains(variable)));
        let guards = guards.cloned().collect_vec();
        let head = Atom::new(self.fresh("part"), free);
        self.derived.insert(Signature::new(&head.predicate, head.variables.len()));
        self.rules(&head.to_string(), &head.variables, formula, &guards);
        Atom { is_negated, is_recursive, ..head }
    }

    /// The alternatives that are settled before this fixpoint form the condition, and the others the conclusion.
    fn conditional(&mut self, variable: Variable, formula: Formula, guards: &[Atom]) -> String {
        let (recursive, settled): (Vec<_>, Vec<_>) = formula.disjuncts().into_iter().partition(Formula::is_recursive);
        let mut condition = Body::default();
        self.literals(Formula::connect(false, settled).negated().conjuncts(), guards, &mut condition);
        let narrower = condition.atoms.iter().filter(|atom| !atom.is_negated).chain(guards).cloned().collect_vec();
        let conclusion = self.literal(Formula::connect(false, recursive), &narrower);
        condition.variables = [variable].into();
        self.bind(&mut condition, &[]);
        format!("{conclusion} : {}", condition.atoms.iter().format(", "))
    }

    fn bind(&mut self, body: &mut Body, guards: &[Atom]) {
        for variable in body.variables.clone() {
            if variable == Variable::ROUND {
                body.atoms.push(Atom::new(&self.rounds, [variable]));
            } else if !body.binds(variable) {
                let guard = guards.iter().find(|guard| guard.variables.contains(&variable)).cloned();
                self.needs_domain |= guard.is_none();
                body.atoms.push(guard.unwrap_or_else(|| Atom::new(self.domain(), [variable])));
            }
        }
    }
}
