//! Whether a theory is loosely guarded (Def. 7), so that deduction is decidable without a fixed domain.
//!
//! A restriction here runs the other way than the paper's, so the inverse of a role guards wherever the role does.
//! An inclusion between roles is held to the condition for concepts.

use super::kinds::Kinds;
use super::theory::{Expression, Shape, Theory, strongly_connected};
use crate::program::source::{Source, Sources, Span};
use owlingo_base::diagnostic::Diagnostic;
use owlingo_base::error::Result;

/// Each place at which the theory breaks a condition, in the order of the text. It is loosely guarded if there is none.
pub(crate) fn unguarded(theory: Source) -> Result<Vec<Diagnostic>> {
    let mut sources = Sources::default();
    let theory = super::parse(&mut sources, theory)?;
    Kinds::from_usage(&theory, &sources)?;
    let mut check = Check { theory: &theory, definers: theory.definers(), faults: Vec::new() };
    let sides = theory.inclusions.iter().flat_map(|inclusion| [&inclusion.sub, &inclusion.sup]);
    for expression in theory.rules().map(|rule| &rule.body).chain(sides) {
        expression.visit(true, &mut |part, _| check.quantifier(part));
    }
    check.inclusions();
    check.negation();
    check.cycles();
    check.faults.sort();
    Ok(check.faults.into_iter().map(|(span, message)| sources.error(span, message)).collect())
}

struct Check<'a> {
    theory: &'a Theory,
    definers: Vec<Vec<usize>>,
    faults: Vec<(Span, String)>,
}

impl Check<'_> {
    fn fail(&mut self, condition: usize, span: Span, message: &str) {
        self.faults.push((span, format!("condition {condition} fails: {message}")));
    }

    fn is_guard(&self, expression: &Expression) -> bool {
        match &expression.shape {
            Shape::Name(name) => self.definers[name.index()].is_empty(),
            Shape::Inverse(inner) => self.is_guard(inner),
            _ => false,
        }
    }

    fn quantifier(&mut self, expression: &Expression) {
        match &expression.shape {
            Shape::Some(pair) if !conjuncts(&pair[0]).into_iter().any(|role| self.is_guard(role)) => {
                self.fail(1, pair[0].span, "`some` needs a role name that is not defined, or a conjunction with one");
            }
            Shape::Only(pair) if !self.is_guard(&pair[0]) => {
                self.fail(2, pair[0].span, "`only` needs a role name that is not defined");
            }
            Shape::Join(pair) => {
                if let Some(role) = pair.iter().find(|role| !self.is_guard(role)) {
                    self.fail(3, role.span, "a join `o` needs two role names that are not defined, or their inverses");
                }
            }
            _ => {}
        }
    }

    fn inclusions(&mut self) {
        for (sub, _) in self.theory.inclusions.iter().flat_map(|inclusion| inclusion.directions()) {
            if !conjuncts(sub).into_iter().all(|part| self.is_guard(part)) {
                self.fail(
                    4,
                    sub.span,
                    "the left of an inclusion must be a name that is not defined, or a conjunction of such",
                );
            }
        }
    }

    fn negation(&mut self) {
        let theory = self.theory;
        for component in theory.definitions.iter().flat_map(|definition| definition.components()) {
            if let Some(&(head, used)) = component.recursion.iter().find(|(_, used)| !used.is_positive) {
                let message = match head == used.name {
                    true => format!("`{}` depends negatively on itself", theory.name(head)),
                    false => format!(
                        "`{}` and `{}` depend negatively on each other",
                        theory.name(head),
                        theory.name(used.name)
                    ),
                };
                self.fail(5, used.span, &message);
            }
        }
    }

    /// Def. 4: no name of one definition may appear in an earlier one.
    fn cycles(&mut self) {
        let (theory, mut uses) = (self.theory, Vec::new());
        for (user, definition) in theory.definitions.iter().enumerate() {
            for rule in &definition.rules {
                let used = rule.body.occurrences().into_iter().map(|used| (used.name, used.span));
                for (name, span) in [(rule.head, rule.span)].into_iter().chain(used) {
                    let others = self.definers[name.index()].iter().filter(|&&definer| definer != user);
                    uses.extend(others.map(|&definer| (user, definer, name, span)));
                }
            }
        }
        let edges = uses.iter().map(|&(user, definer, ..)| (user, definer));
        for cycle in strongly_connected(theory.definitions.len(), edges).into_iter().filter(|cycle| cycle.len() > 1) {
            if let Some(&(_, _, name, span)) =
                uses.iter().find(|(user, definer, ..)| cycle.contains(user) && cycle.contains(definer))
            {
                let cause = if self.definers[name.index()].len() > 1 {
                    "has several definitions"
                } else {
                    "lies on a cycle between definitions"
                };
                self.fail(6, span, &format!("the theory is not acyclic, since `{}` {cause}", theory.name(name)));
            }
        }
    }
}

fn conjuncts(expression: &Expression) -> Vec<&Expression> {
    match &expression.shape {
        Shape::And(parts) => parts.iter().flat_map(conjuncts).collect(),
        _ => vec![expression],
    }
}
