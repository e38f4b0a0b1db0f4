//! The terms over which false shared atoms are negated: the universe, and any other term, such as a number,
//! that a shared atom holds or a dl-atom is asked about.

use itertools::Itertools;

use super::Share;
use crate::dialects::helpers::Helpers;
use crate::dialects::statements::{atoms, pattern};
use crate::program::Program;
use crate::program::source::{Rewrite, Sources};
use crate::program::tree::{Atom, Literal, LiteralKind, Relation, Rule, Term, TermKind};

/// Defines the complement of each shared predicate, and tells whether the domain may be more than the universe.
pub(super) fn define(program: &Program, shares: &[Share], helpers: &Helpers, text: &mut Rewrite) -> bool {
    let (domain, has_further_terms) = (helpers.name("domain"), has_further_terms(program));
    text.write(shares[0].target, format_args!("{domain}(X) :- DL[Thing](X).\n"));
    for share in shares {
        let (atom, complement) = (pattern(&share.predicate, None), pattern(&share.complement, None));
        let individuals = if share.is_data { 1 } else { share.predicate.arity };
        let mut ranges = (1..=individuals).map(|index| format!("{domain}(X{index})")).collect_vec();
        if has_further_terms {
            ranges.iter().for_each(|member| text.write(share.target, format_args!("{member} :- {atom}.\n")));
        }
        if share.is_data {
            let value = format!("{}_value(X2)", share.complement.name);
            text.write(share.target, format_args!("{value} :- {atom}.\n"));
            ranges.push(value);
        }
        text.write(share.target, format_args!("{complement} :- {}, not {atom}.\n", ranges.join(", ")));
    }
    if has_further_terms {
        program.rules().for_each(|(_, rule)| add_asked(&program.sources, rule, &domain, text));
    }
    has_further_terms
}

/// Whether the program can make a term that is no name.
fn has_further_terms(program: &Program) -> bool {
    let is_further = |term: &Term| {
        !matches!(term.kind, TermKind::Constant | TermKind::String | TermKind::Variable | TermKind::Anonymous)
    };
    let has_one = |atom: &Atom| atom.arguments.iter().flatten().any(is_further);
    let mut found = program
        .rules()
        .any(|(_, rule)| atoms(rule).any(has_one) || rule.tested_literals().flat_map(Literal::terms).any(is_further));
    program.for_each_fact(|fact| found |= has_one(fact));
    found
}

/// Adds the terms that the rule's ordinary literals offer to its class queries.
fn add_asked(sources: &Sources, rule: &Rule, domain: &str, text: &mut Rewrite) {
    let body = rule.plain_literals().collect_vec();
    let elements = rule.elements().map(|element| {
        (element.literals().collect_vec(), body.iter().copied().chain(element.conditions()).collect_vec())
    });
    for (literals, scope) in elements.chain([(body.clone(), body.clone())]) {
        let (binders, bound) = binders(sources, &scope);
        let asked = literals.into_iter().filter_map(Literal::dl_atom).flat_map(|atom| &atom.arguments);
        // The second term of a property may be a data value.
        for term in asked.filter_map(|terms| terms.first()) {
            let is_name = matches!(term.kind, TermKind::Constant | TermKind::String);
            if !is_name
                && !is_anonymous(term)
                && term.variables().iter().all(|&name| bound.contains(&sources.text(name)))
            {
                let needed = if term.variables().is_empty() { &[][..] } else { &binders };
                let body = needed.iter().map(|literal| sources.text(literal.span)).join(", ");
                let neck = if body.is_empty() { "" } else { " :- " };
                text.write(term.span, format_args!("{domain}({}){neck}{body}.\n", sources.text(term.span)));
            }
        }
    }
}

fn is_anonymous(term: &Term) -> bool {
    term.contains(&|kind| matches!(kind, TermKind::Anonymous))
}

/// Some of the positive literals, which are safe together, and the variables that they bind.
fn binders<'s, 'r>(sources: &'s Sources, literals: &[&'r Literal]) -> (Vec<&'r Literal>, Vec<&'s str>) {
    let names = |term: &Term| term.variables().into_iter().map(|name| sources.text(name)).collect_vec();
    let is_pattern =
        |term: &Term| !term.contains(&|kind| matches!(kind, TermKind::Operation { .. } | TermKind::Pool(_)));
    let (mut binders, mut bound) = (Vec::new(), Vec::new());
    let atoms_first = literals.iter().sorted_by_key(|literal| literal.atom().is_none());
    for &literal in atoms_first.filter(|literal| literal.negations == 0) {
        let is_known = |term: &Term| !is_anonymous(term) && names(term).iter().all(|name| bound.contains(name));
        let is_safe = match &literal.kind {
            LiteralKind::Atom(atom) => {
                atom.arguments.len() == 1 && literal.terms().all(|term| is_pattern(term) || is_known(term))
            }
            LiteralKind::Comparison(terms, relations) if relations[..] == [Relation::Equal] => {
                terms.iter().any(is_known) && terms.iter().all(|term| is_pattern(term) || is_known(term))
            }
            LiteralKind::Comparison(..) | LiteralKind::Boolean | LiteralKind::Dl(_) | LiteralKind::External(_) => false,
        };
        if is_safe {
            bound.extend(literal.terms().flat_map(names));
            binders.push(literal);
        }
    }
    (binders, bound)
}
