//! The terms over which false shared atoms are negated: the universe, and any other term, such as a number,
//! that a shared atom holds or a dl-atom is asked about.

use itertools::Itertools;

use super::{Share, dl_literal};
use crate::analysis::constants::{Constants, is_name};
use crate::analysis::safety::{Scope, Step, domain};
use crate::program::Program;
use crate::program::source::Span;
use crate::program::tree::{Atom, BodyPart, Literal, Name, Rule, Term, TermKind};

/// Rules, each with its cause.
pub(super) type Rules = Vec<(Span, Rule)>;

/// The predicate of these terms.
pub(super) struct Domain(pub String);

impl Domain {
    fn atom(&self, term: &Term) -> Atom {
        Atom::new(term.span.generated(), &self.0, vec![vec![term.clone()]])
    }

    /// Defines the domain by the universe and the shared atoms, and the complement of each shared predicate.
    pub fn complements(&self, shares: &[Share], has_further_terms: bool) -> Rules {
        let span = shares[0].target.span.generated();
        let variable = Term::variable(span, "X");
        let everything = dl_literal(span, 0, Vec::new(), Name::new(span, "Thing"), vec![vec![variable.clone()]]);
        let mut rules = vec![(span, Rule::normal(self.atom(&variable), vec![everything.into()]))];
        for share in shares {
            let span = share.target.span.generated();
            let (atom, mut body) = (Atom::pattern(span, &share.predicate), Vec::new());
            for (index, term) in atom.arguments[0].iter().enumerate() {
                let is_value = share.is_data && index == 1;
                let member = match is_value {
                    true => Atom::new(span, &format!("{}_value", share.complement.name), vec![vec![term.clone()]]),
                    false => self.atom(term),
                };
                if is_value || has_further_terms {
                    rules.push((span, Rule::normal(member.clone(), vec![atom.clone().into()])));
                }
                body.push(member.into());
            }
            body.push(Literal { negations: 1, ..atom.into() }.into());
            rules.push((span, Rule::normal(Atom::pattern(span, &share.complement), body)));
        }
        rules
    }

    /// Adds the terms that the rule's ordinary literals offer to its dl-atoms.
    pub fn add_asked(&self, rule: &Rule, constants: &Constants, rules: &mut Rules) {
        let body = Scope::of_body(rule, constants);
        let mut add = |literal: &Literal, scope: &Scope<'_>| {
            // The second term of a property may be a data value.
            for term in literal.dl_atom().iter().flat_map(|atom| &atom.arguments).filter_map(|terms| terms.first()) {
                let variables = term.variables();
                if !is_name(term, constants) && !term.has_anonymous() && variables.iter().all(|it| scope.is_bound(it)) {
                    let binders = domain(&scope.steps, &variables).into_iter().filter_map(Step::part).collect();
                    rules.push((term.span, Rule::normal(self.atom(term), binders)));
                }
            }
        };
        for literal in rule.plain_literals() {
            add(literal, &body);
        }
        let counted = rule.body.iter().filter_map(BodyPart::aggregate).flat_map(|it| &it.elements).collect_vec();
        for element in rule.elements() {
            let first = element.literal.iter().filter(|_| counted.iter().any(|it| std::ptr::eq(*it, element)));
            let scope = body.of_condition(&first.chain(element.conditions()).collect_vec(), constants, &[]);
            for literal in element.literals() {
                add(literal, &scope);
            }
        }
    }
}

/// Whether the program can make a term that is no name.
pub(super) fn has_further_terms(program: &Program, constants: &Constants) -> bool {
    let is_further =
        |term: &Term| !is_name(term, constants) && !matches!(term.kind, TermKind::Variable(_) | TermKind::Anonymous);
    let has_one = |atom: &Atom| atom.arguments.iter().flatten().any(is_further);
    let mut found = program.rules().any(|(_, rule)| {
        rule.atoms().any(has_one)
            || rule.tested_literals().flat_map(Literal::terms).any(is_further)
            || rule.guards().any(|term| !term.is_ground())
    });
    program.for_each_fact(|fact| found |= has_one(fact));
    found
}
