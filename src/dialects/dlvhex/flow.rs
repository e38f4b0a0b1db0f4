//! Which constants and strings can reach an argument, found without grounding.
//!
//! The result is a least fixpoint that ignores joins and negation, so it has every name that grounding can bring.

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::analysis::sorts::Position;
use crate::program::Program;
use crate::program::source::Span;
use crate::program::tree::{Atom, Element, Literal, LiteralKind, Relation, Rule, Term};
use owlingo_clingo::Signature;

/// Each name as it is written, with the term at its first place.
pub(super) type Names = IndexMap<String, Term, FxBuildHasher>;

/// The error is the place of a term whose values cannot be listed, or are no names.
pub(super) type Values = Result<Names, Span>;

/// The terms of a head atom, and the literals that bind its variables.
type Derivation<'p> = (&'p [Term], Vec<&'p Literal>);

pub(super) struct Flow<'p> {
    program: &'p Program,
    heads: FxHashMap<Signature, Vec<Derivation<'p>>>,
    /// The positions that were asked for, and those on which they depend.
    values: IndexMap<Position, Values, FxBuildHasher>,
}

impl<'p> Flow<'p> {
    pub fn new(program: &'p Program) -> Self {
        let mut heads = FxHashMap::<_, Vec<_>>::default();
        for (_, rule) in program.rules() {
            for atom in rule.head.derived_atoms() {
                let holds_it =
                    |element: &&Element| element.literal.as_ref().is_some_and(|literal| literal.span == atom.span);
                let conditions = rule.head.elements().iter().filter(holds_it).flat_map(Element::conditions);
                let scope: Vec<_> = rule.plain_literals().chain(conditions).collect();
                for (predicate, terms) in atom.alternatives() {
                    heads.entry(predicate).or_default().push((terms, scope.clone()));
                }
            }
        }
        Self { program, heads, values: IndexMap::default() }
    }

    pub fn of_first_argument(&mut self, predicate: &Signature) -> Values {
        self.settled(|flow| flow.at((predicate.clone(), 0)))
    }

    /// For a term whose variables are global in the rule.
    pub fn of_term(&mut self, term: &'p Term, rule: &'p Rule) -> Values {
        let scope: Vec<_> = rule.plain_literals().collect();
        self.settled(|flow| flow.term(term, &scope, &mut Vec::new()))
    }

    fn settled(&mut self, evaluate: impl Fn(&mut Self) -> Values) -> Values {
        let size =
            |flow: &Self| -> Vec<_> { flow.values.values().map(|names| names.as_ref().ok().map(Names::len)).collect() };
        loop {
            let (before, result) = (size(self), evaluate(self));
            for index in (0..self.values.len()).rev() {
                let (predicate, argument) = self.values.keys()[index].clone();
                for (terms, scope) in self.heads.get(&predicate).cloned().unwrap_or_default() {
                    let more = self.term(&terms[argument], &scope, &mut Vec::new());
                    unite(&mut self.values[index], more);
                }
            }
            if size(self) == before {
                return result;
            }
        }
    }

    /// What is known of a position so far.
    fn at(&mut self, position: Position) -> Values {
        let program = self.program;
        let from_facts = |(predicate, argument): &Position| {
            let mut values = Ok(Names::default());
            if program.fact_predicates.contains(predicate) {
                program.for_each_fact(|fact| {
                    for (_, terms) in fact.alternatives().filter(|(other, _)| other == predicate) {
                        terms[*argument].unpooled().into_iter().for_each(|term| unite(&mut values, name(term)));
                    }
                });
            }
            values
        };
        self.values.entry(position).or_insert_with_key(from_facts).clone()
    }

    /// `path` has the variables whose assignments are being followed.
    fn term(&mut self, term: &'p Term, scope: &[&'p Literal], path: &mut Vec<&'p str>) -> Values {
        let mut values = Ok(Names::default());
        for term in term.unpooled() {
            let more = match term.as_variable() {
                Some(variable) => self.variable(variable, term.span, scope, path),
                None => name(term),
            };
            unite(&mut values, more);
        }
        values
    }

    /// The names that all binders of a variable allow.
    fn variable(&mut self, name: &'p str, variable: Span, scope: &[&'p Literal], path: &mut Vec<&'p str>) -> Values {
        let mut bounds = Vec::new();
        if path.contains(&name) {
            return Err(variable);
        }
        let is_it = |term: &Term| term.as_variable() == Some(name);
        path.push(name);
        for literal in scope.iter().filter(|literal| literal.negations == 0) {
            match &literal.kind {
                LiteralKind::Atom(atom @ Atom { arguments, .. }) if arguments.len() == 1 => {
                    for (predicate, terms) in atom.alternatives() {
                        bounds.extend(terms.iter().position(is_it).map(|argument| self.at((predicate, argument))));
                    }
                }
                LiteralKind::Comparison(terms, relations) if relations[..] == [Relation::Equal] => {
                    bounds.extend(terms.iter().position(is_it).map(|side| self.term(&terms[1 - side], scope, path)));
                }
                _ => {}
            }
        }
        path.pop();
        let both = |one: Values, other: Values| match (one, other) {
            (Ok(one), Ok(other)) => Ok(one.into_iter().filter(|(name, _)| other.contains_key(name)).collect()),
            (one, other) => other.or(one),
        };
        bounds.into_iter().reduce(both).unwrap_or(Err(variable))
    }
}

fn name(term: &Term) -> Values {
    term.as_name().map(|_| Names::from_iter([(term.to_string(), term.clone())])).ok_or(term.span)
}

fn unite(values: &mut Values, more: Values) {
    match (&mut *values, more) {
        (Ok(names), Ok(more)) => more.into_iter().for_each(|(name, term)| _ = names.entry(name).or_insert(term)),
        (Ok(_), unlisted) => *values = unlisted,
        (Err(_), _) => {}
    }
}
