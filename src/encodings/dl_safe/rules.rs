//! Resolves the names in the rules, checks that they are DL-safe, and tells individuals from data values.

use indexmap::IndexMap;
use itertools::Itertools;

use rustc_hash::{FxBuildHasher, FxHashSet};

use super::file::{Item, Written};
use crate::analysis::binding::Sort;
use crate::analysis::ontologies::BaseId;
use crate::analysis::sorts::{Holder, Links, Variable};
use crate::encodings::encoder::Encoder;
use crate::encodings::literal::{Literal, is_variable};
use crate::encodings::purpose::Purpose;
use crate::encodings::scanner::Atom;
use crate::program::lexer::{is_constant, unquote};
use crate::program::source::{Sources, Span};
use crate::program::tree::{Term, TermKind};
use owlingo_base::error::Result;
use owlingo_clingo::Signature;
use owlingo_ontology::manchester::Expression;

/// A predicate that the ontology lacks.
pub(super) struct Ordinary {
    /// In the generated program.
    pub name: String,
    pub sorts: Vec<Sort>,
    /// The name where it is first written.
    pub span: Span,
    pub is_derived: bool,
}

pub(super) enum Part<'a> {
    Told(Literal<'a>),
    /// With its index in [`Rules::ordinary`].
    Ordinary(usize, &'a Atom),
    /// Of data values.
    Comparison(Span, &'a [Term; 2], Option<bool>),
}

pub(super) struct Rule<'a> {
    pub span: Span,
    pub head: Vec<Part<'a>>,
    pub body: Vec<Part<'a>>,
}

pub(super) struct Rules<'a> {
    pub rules: Vec<Rule<'a>>,
    /// By name as written, and arity.
    pub ordinary: IndexMap<(&'a str, usize), Ordinary, FxBuildHasher>,
}

impl<'a> Part<'a> {
    fn terms(&self) -> Vec<&'a Term> {
        match self {
            Self::Told(literal) => literal.terms.clone(),
            Self::Ordinary(_, atom) => atom.terms.iter().collect(),
            Self::Comparison(_, sides, _) => sides.iter().collect(),
        }
    }
}

impl<'a> Rules<'a> {
    pub fn read(encoder: &mut Encoder<'a>, written: impl Iterator<Item = &'a Written>) -> Result<Self> {
        let mut rules = Self { rules: Vec::new(), ordinary: IndexMap::default() };
        for Written { span, head, body } in written {
            encoder.job.options.cancel.poll()?;
            let head = head.iter().map(|item| rules.part(encoder, item, true)).try_collect()?;
            let body = body.iter().map(|item| rules.part(encoder, item, false)).try_collect()?;
            let rule = Rule { span: *span, head, body };
            check_safety(encoder.sources, &rule)?;
            rules.rules.push(rule);
        }
        rules.settle_sorts(encoder)?;
        Ok(rules)
    }

    fn part(&mut self, encoder: &mut Encoder<'a>, item: &'a Item, is_head: bool) -> Result<Part<'a>> {
        let atom = match item {
            Item::Atom(atom) => atom,
            Item::Comparison { span, sides, is_equal } => return Ok(Part::Comparison(*span, sides, *is_equal)),
        };
        let (sources, text) = (encoder.sources, encoder.sources.text(atom.name));
        let key = (text, atom.terms.len());
        if !self.ordinary.contains_key(&key) {
            let name = if text.starts_with('"') && text.len() > 1 { unquote(text) } else { text.to_owned() };
            let is_known = !matches!(encoder.lexicon.names.find_among(&name, &|_| true), Ok(None));
            if is_known || text == "SameAs" || text.starts_with('(') {
                return Literal::read(encoder, atom).map(Part::Told);
            }
            let letters: String = text.chars().filter(char::is_ascii_alphanumeric).collect();
            let name = match is_constant(text) && text != "holds" {
                true => text.to_owned(),
                false => encoder.out.helper(Purpose::Renamed(self.ordinary.len() + 1), letters),
            };
            let sorts = vec![Sort::Individual; key.1];
            self.ordinary.insert(key, Ordinary { name, sorts, span: atom.name, is_derived: false });
        }
        if atom.is_negated {
            let error = sources.error(atom.span, format!("`{text}` is not in the ontology, so it cannot be negated"));
            return Err(error.note("write the atom without `-`, on the other side of `:-`").into());
        }
        if let Some(term) = atom.terms.iter().find(|term| !is_variable(term) && !term.is_ground()) {
            return Err(sources.error(term.span, "expected a variable, or a term without variables").into());
        }
        self.ordinary[&key].is_derived |= is_head;
        Ok(Part::Ordinary(self.ordinary.get_index_of(&key).unwrap_or_default(), atom))
    }

    /// An argument holds values if one that it is linked to takes a value or is compared by size, and none takes an
    /// individual. An equation between individuals then becomes an atom of the ontology.
    fn settle_sorts(&mut self, encoder: &mut Encoder<'a>) -> Result<()> {
        let (sources, sorts) = (encoder.sources, self.links().into_sorts());
        for ordinary in self.ordinary.values_mut() {
            let predicate = Signature::new(&ordinary.name, ordinary.sorts.len());
            for (index, sort) in ordinary.sorts.iter_mut().enumerate() {
                *sort = sorts.usage(&predicate, index).and_then(|usage| usage.sort()).unwrap_or(Sort::Individual);
            }
        }
        for (number, Rule { head, body, .. }) in self.rules.iter_mut().enumerate() {
            for part in head.iter_mut().chain(body) {
                let is_individual = |term: &Term| match term.as_variable() {
                    Some(name) => sorts.of_variable(&variable(number, name)) != Some(Sort::Value),
                    None => term.as_name().is_some(),
                };
                if let Part::Comparison(span, sides, Some(is_true)) = *part
                    && sides.iter().all(is_individual)
                {
                    let subject = encoder.lexicon.subject(Expression::Same { negated: false });
                    *part = Part::Told(Literal { span, subject, is_true, terms: sides.iter().collect() });
                } else if let Part::Told(literal) = part
                    && let Some((term, Sort::Value)) = literal.arguments().last()
                    && is_variable(term)
                    && is_individual(term)
                {
                    let message =
                        format!("`{}` stands both for an individual and for a data value", sources.text(term.span));
                    return Err(sources.error(term.span, message).into());
                }
            }
        }
        Ok(())
    }

    fn links(&self) -> Links {
        let mut links = Links::default();
        for (number, Rule { head, body, .. }) in self.rules.iter().enumerate() {
            let holders = |term: &Term| {
                term.variables().into_iter().map(|it| Holder::Variable(variable(number, it))).collect_vec()
            };
            for part in head.iter().chain(body) {
                // Holders that are alike, and the sort that they are known to have.
                let groups = match part {
                    Part::Told(literal) => {
                        literal.arguments().map(|(term, sort)| (holders(term), Some(sort))).collect()
                    }
                    Part::Ordinary(ordinary, atom) => {
                        let predicate = Signature::new(&self.ordinary[*ordinary].name, atom.terms.len());
                        let group = |(index, term)| {
                            let argument = Holder::Argument((predicate.clone(), index));
                            ([vec![argument], holders(term)].concat(), looks_like_value(term).then_some(Sort::Value))
                        };
                        atom.terms.iter().enumerate().map(group).collect()
                    }
                    Part::Comparison(_, sides, is_equal) => {
                        let is_of_values = is_equal.is_none() || sides.iter().any(looks_like_value);
                        vec![(sides.iter().flat_map(holders).collect_vec(), is_of_values.then_some(Sort::Value))]
                    }
                };
                for (alike, sort) in groups {
                    for (one, other) in alike.iter().cloned().tuple_windows() {
                        links.link(one, other);
                    }
                    if let Some((first, sort)) = alike.into_iter().next().zip(sort) {
                        links.seed(first, BaseId::MAIN, sort);
                    }
                }
            }
        }
        links
    }
}

fn variable(rule: usize, name: &str) -> Variable {
    Variable { name: name.into(), rule, element: None }
}

fn looks_like_value(term: &Term) -> bool {
    match &term.kind {
        TermKind::Number(_) | TermKind::Infimum | TermKind::Supremum | TermKind::Unary(..) | TermKind::Binary(_) => {
            true
        }
        TermKind::Numeral(_) | TermKind::Application { .. } => true,
        TermKind::Function { name, .. } => name == "literal",
        _ => false,
    }
}

/// Definition 6.12: each variable stands in an atom of the body that is not the ontology's.
fn check_safety(sources: &Sources, rule: &Rule<'_>) -> Result<()> {
    let is_ordinary = |part: &&Part<'_>| matches!(part, Part::Ordinary(..));
    let binders = rule.body.iter().filter(is_ordinary).flat_map(Part::terms);
    let bound: FxHashSet<_> = binders.flat_map(Term::variables).collect();
    let mut loose = Vec::new();
    for term in rule.head.iter().chain(rule.body.iter().filter(|part| !is_ordinary(part))).flat_map(Part::terms) {
        term.visit(&mut |part| {
            loose.extend((is_variable(part) && !bound.contains(sources.text(part.span))).then_some(part.span))
        });
    }
    let Some(&span) = loose.first() else { return Ok(()) };
    let name = sources.text(span);
    let error = sources.error(span, format!("this rule is not DL-safe: no ordinary atom of its body has `{name}`"));
    Err(error
        .note("an ordinary atom is one whose name the ontology lacks: add one such as `known(X)`, with facts for it")
        .into())
}
