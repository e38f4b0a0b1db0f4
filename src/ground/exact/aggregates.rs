//! Aggregates over values.
//!
//! Clingo adds up the weights as multiples of a unit, and finds an extreme by a key. The guards are brought to that
//! form. But where the aggregate assigns, or grounding decides it, its value is turned back and then compared:
//!
//! ```text
//! T = #sum { P,X : item(X,P) }       S = #sum { @value(0,0,(),W,X),W,X : item(X,P), W = P }, T = @value(1,S)
//! ```

use itertools::Itertools;

use super::rewriting::{Rewriting, comparison, is_order, tuple};
use super::{Operation, Part, Scale};
use crate::analysis::safety::{Binder, Scope, variables};
use crate::program::tree::{
    Aggregate, BodyPart, Element, Function, Guard, Literal, LiteralKind, Relation, Term, TermKind,
};
use owlingo_base::error::Result;

impl Rewriting<'_, '_> {
    pub(super) fn body_aggregate(
        &mut self,
        aggregate: &Aggregate,
        scope: &Scope<'_>,
        globals: &[&str],
    ) -> Result<Vec<BodyPart>> {
        let assigned = scope.steps.iter().find_map(|step| match step.by {
            Binder::Assignment { aggregate: own, .. } if std::ptr::eq(own, aggregate) => Some(&step.binds[..]),
            _ => None,
        });
        let is_exact = self.has_valued_weights(aggregate);
        let is_turned_back = match assigned {
            Some(_) => {
                is_exact || aggregate.guard_terms().any(|term| self.is_value(term) && term.as_variable().is_none())
            }
            None => is_exact && !aggregate.guards.is_empty() && self.is_settled(aggregate),
        };
        if !is_turned_back {
            return Ok(vec![BodyPart::Aggregate(self.guarded(aggregate, scope, globals, true)?)]);
        }
        let value = self.fresh_variable(aggregate.span);
        let mut parts = self.assign(&value, aggregate, scope, globals)?;
        let mut tests = Vec::new();
        match &aggregate.guards[..] {
            [first, second] if aggregate.negations == 1 => {
                let terms = vec![first.term.clone(), value, second.term.clone()];
                let kind = LiteralKind::Comparison(terms, vec![first.relation.mirrored(), second.relation]);
                tests = self.conjunct(&Literal { span: aggregate.span, negations: 1, kind })?;
            }
            guards => {
                for Guard { relation, term } in guards {
                    tests.extend(match if aggregate.negations == 1 { relation.complement() } else { *relation } {
                        Relation::Equal => self.assignment(&value, term, assigned.unwrap_or_default())?,
                        relation => self.conjunct(&comparison(term.span, value.clone(), relation, term.clone()))?,
                    });
                }
            }
        }
        parts.extend(tests.into_iter().map(BodyPart::from));
        Ok(parts)
    }

    /// The parts that give a variable the value of the aggregate.
    fn assign(
        &mut self,
        value: &Term,
        aggregate: &Aggregate,
        scope: &Scope<'_>,
        globals: &[&str],
    ) -> Result<Vec<BodyPart>> {
        let span = aggregate.span;
        let assigning = |term: &Term, elements| {
            let guards = vec![Guard { relation: Relation::Equal, term: term.clone() }];
            BodyPart::Aggregate(Aggregate { span, negations: 0, function: aggregate.function, guards, elements })
        };
        if !self.has_valued_weights(aggregate) {
            let elements = aggregate.elements.iter().map(|it| self.element(it, scope, true)).try_collect()?;
            return Ok(vec![assigning(value, elements)]);
        }
        let number = self.add_aggregate(aggregate);
        let elements = self.weighted_elements(number, aggregate, scope, globals, true)?;
        let limbs = self.out.aggregates[number].scale.as_ref().map(|scale| scale.limbs);
        let results = (0..limbs.unwrap_or(1)).map(|_| self.fresh_variable(span)).collect_vec();
        let mut parts = Vec::new();
        for (limb, result) in results.iter().enumerate() {
            let mut elements = elements.clone();
            for weight in elements.iter_mut().filter_map(|element| element.terms.first_mut()).filter(|_| limb > 0) {
                if let TermKind::Call { arguments, .. } = &mut weight.kind {
                    arguments[0][1] = Term::number(span, limb as i32);
                }
            }
            parts.push(assigning(result, elements));
        }
        let part = if limbs.is_some() { Part::Total } else { Part::Extreme };
        let exact = self.call(span, Operation::Aggregate(number, part), results);
        parts.push(Literal::equation(span, value.clone(), exact).into());
        Ok(parts)
    }

    /// The aggregate with guards that clingo can test during the search.
    pub(super) fn guarded(
        &mut self,
        aggregate: &Aggregate,
        scope: &Scope<'_>,
        globals: &[&str],
        is_in_body: bool,
    ) -> Result<Aggregate> {
        let is_exact = self.has_valued_weights(aggregate);
        let is_bound = |guard: &Guard| is_exact || (is_order(guard.relation) && self.is_value(&guard.term));
        let are_bounds = aggregate.guards.iter().map(is_bound).collect_vec();
        let number = (is_exact || are_bounds.contains(&true)).then(|| self.add_aggregate(aggregate));
        let elements = match number.filter(|_| is_exact) {
            Some(number) => self.weighted_elements(number, aggregate, scope, globals, is_in_body)?,
            None => aggregate.elements.iter().map(|it| self.element(it, scope, is_in_body)).try_collect()?,
        };
        let mut guards = Vec::new();
        for (&Guard { relation, ref term }, is_bound) in aggregate.guards.iter().zip(are_bounds) {
            let exact = self.term(term)?;
            let term = match number.filter(|_| is_bound) {
                Some(number) if is_extreme(aggregate) => {
                    let operation = Operation::Aggregate(number, Part::Key(Some(relation)));
                    self.call(aggregate.span, operation, vec![group(aggregate, globals), exact])
                }
                Some(number) => self.call(term.span, Operation::Aggregate(number, Part::Bound(relation)), vec![exact]),
                None => exact,
            };
            guards.push(Guard { relation, term });
        }
        Ok(Aggregate { guards, elements, ..aggregate.clone() })
    }

    fn weighted_elements(
        &mut self,
        number: usize,
        aggregate: &Aggregate,
        scope: &Scope<'_>,
        globals: &[&str],
        is_in_body: bool,
    ) -> Result<Vec<Element>> {
        let span = aggregate.span;
        let mut elements = Vec::new();
        for element in &aggregate.elements {
            let mut element = self.element(element, scope, is_in_body)?;
            if let Some(first) = element.terms.first_mut() {
                // It may stand for several weights, and is needed twice.
                let weight = self.fresh_variable(first.span);
                let written = std::mem::replace(first, weight.clone());
                element.condition.get_or_insert_default().push(Literal::equation(span, weight.clone(), written));
                let (part, arguments) = if is_extreme(aggregate) {
                    (Part::Key(None), vec![group(aggregate, globals), weight])
                } else {
                    (Part::Weight, [&[Term::number(span, 0), group(aggregate, globals)], &element.terms[..]].concat())
                };
                element.terms.insert(0, self.call(span, Operation::Aggregate(number, part), arguments));
            }
            elements.push(element);
        }
        Ok(elements)
    }

    fn add_aggregate(&mut self, aggregate: &Aggregate) -> usize {
        let number = self.out.aggregates.len();
        let guess = || Scale::with_places(self.flow().of_aggregate(aggregate, &self.variables).places);
        let scale = (!is_extreme(aggregate)).then(|| self.plan.scales.get(&number).cloned().unwrap_or_else(guess));
        let is_settled = self.is_settled(aggregate) && !aggregate.guards.is_empty();
        self.out.aggregates.push(super::Aggregate {
            span: aggregate.span,
            scale,
            is_positive: aggregate.function == Some(Function::PositiveSum),
            is_settled,
            is_in_helper: self.origin.is_helper,
        });
        number
    }

    fn has_valued_weights(&self, aggregate: &Aggregate) -> bool {
        self.flow().has_valued_weights(aggregate, &self.variables)
    }

    /// Of an aggregate of the body, by its original, which still has its dl-atoms.
    fn is_settled(&self, aggregate: &Aggregate) -> bool {
        let Self { analysis, origin, .. } = self;
        let is_in_head =
            matches!(&origin.rule.head, crate::program::tree::Head::Aggregate(it) if it.span == aggregate.span);
        let originals = origin.rule.body.iter().filter_map(BodyPart::aggregate).filter(|it| it.span == aggregate.span);
        let mut literals = originals.flat_map(|original| &original.elements).flat_map(Element::literals);
        !is_in_head && literals.all(|literal| analysis.layers.is_settled(&analysis.binding, literal))
    }
}

fn is_extreme(aggregate: &Aggregate) -> bool {
    matches!(aggregate.function, Some(Function::Min | Function::Max))
}

fn group(aggregate: &Aggregate, globals: &[&str]) -> Term {
    let shared = variables(aggregate.elements.iter().flat_map(Element::all_terms));
    let shared = shared.into_iter().filter(|name| globals.contains(name));
    tuple(aggregate.span, shared.map(|name| Term::variable(aggregate.span, name)).collect())
}
