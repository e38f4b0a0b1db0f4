//! For `--iris`: whether an argument came from an individual or from a data value, where its position holds both.
//!
//! The string `"Ann"` may be either. External atoms, which no search sees, carry the sort along the rules.

use itertools::Itertools;

use super::Lowering;
use crate::analysis::binding::sorts;
use crate::ground::exact::Origin;
use crate::program::source::Span;
use crate::program::tree::{Atom, BodyPart, Element, Head, Literal, LiteralKind, Rule, Term, TermKind, UnaryOperator};
use owlingo_base::error::Result;

impl Lowering<'_, '_> {
    /// `lowered` is the rule without its dl-atoms.
    pub(super) fn trace_origins(&mut self, span: Span, rule: &Rule, lowered: &Rule) -> Result<()> {
        if !self.options.iris || rule.body.iter().any(|part| matches!(part, BodyPart::Theory(_))) {
            return Ok(());
        }
        let shown = match &rule.head {
            Head::Show(Term { kind: TermKind::Function { name, arguments }, .. }) => {
                Some(Atom::new(span, name, arguments.clone()))
            }
            _ => None,
        };
        if let Some(head) = rule.head.atom().or(shown.as_ref()) {
            self.trace(rule, head, &rule.plain_literals().collect_vec(), &lowered.body)?;
        }
        for (element, Element { condition, .. }) in rule.head.elements().iter().zip(lowered.head.elements()) {
            if let Some(head) = element.literal.as_ref().and_then(Literal::atom) {
                let body = lowered.body.iter().cloned().chain(condition.iter().flatten().cloned().map(BodyPart::from));
                self.trace(
                    rule,
                    head,
                    &rule.plain_literals().chain(element.conditions()).collect_vec(),
                    &body.collect_vec(),
                )?;
            }
        }
        Ok(())
    }

    fn trace(&mut self, rule: &Rule, head: &Atom, literals: &[&Literal], body: &[BodyPart]) -> Result<()> {
        let (span, origin) = (head.span, self.out.helpers.origin());
        let number = |number: usize| Term::number(span, number as i32);
        let any_sort = Term::variable(span, &format!("Sort{}", origin.name));
        for (predicate, terms) in head.alternatives() {
            for (index, variable) in terms.iter().enumerate().filter_map(|(index, it)| Some((index, it.as_variable()?)))
            {
                let usage = self.analysis.sorts.usage(&predicate, index);
                if !usage.is_some_and(|usage| usage.holds_values && !usage.bases.is_empty()) {
                    continue;
                }
                let derived = |sort| Atom::of(span, &origin, vec![as_term(head, terms), number(index), sort]);
                for literal in literals.iter().filter(|literal| literal.negations == 0) {
                    for position in literal.terms().positions(|term| term.as_variable() == Some(variable)) {
                        let mut body = body.to_vec();
                        let sort = match &literal.kind {
                            LiteralKind::Dl(atom) => {
                                let sorts = sorts(self.binding.query(self.binding.question(atom)));
                                number(sorts[position % sorts.len()] as usize)
                            }
                            LiteralKind::Atom(atom) if atom.arguments.len() == 1 => {
                                let source =
                                    vec![as_term(atom, &atom.arguments[0]), number(position), any_sort.clone()];
                                body.push(Atom::of(span, &origin, source).into());
                                any_sort.clone()
                            }
                            _ => continue,
                        };
                        let helper = Rule { head: Head::External(derived(sort), None), body };
                        self.emit(span, &helper, Origin { rule, is_helper: true })?;
                        self.out.text.push(format_args!("#defined {origin}.\n"));
                    }
                }
            }
        }
        Ok(())
    }
}

fn as_term(atom: &Atom, terms: &[Term]) -> Term {
    let function = Term::function(atom.span, &atom.name, vec![terms.to_vec()]);
    match atom.negated {
        true => Term { span: atom.span, kind: TermKind::Unary(UnaryOperator::Minus, Box::new(function)) },
        false => function,
    }
}
