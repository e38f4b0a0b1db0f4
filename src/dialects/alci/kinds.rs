//! Tells concepts from roles: by declarations, then by usage, then by the arity of the structure's facts.

use petgraph::unionfind::UnionFind;
use rustc_hash::FxHashMap;

use super::theory::{Expression, Kind, NameId, Shape, Theory};
use crate::program::Program;
use crate::program::source::{Sources, Span};
use owlingo_base::diagnostic::Diagnostic;
use owlingo_clingo::Signature;

/// What a name of the theory is in the program.
pub(super) struct Symbol {
    pub predicate: Signature,
    /// The structure interprets it.
    pub is_fixed: bool,
    pub span: Span,
}

pub(super) struct Symbols {
    /// By [`NameId`].
    pub names: Vec<Symbol>,
    /// By inclusion: the arity of its sides.
    pub inclusions: Vec<usize>,
}

/// What an expression's kind is known to be.
#[derive(Clone, Copy)]
enum Evidence {
    Known(Kind),
    Like(NameId),
    /// It is made of `Thing` and `Nothing`, which are concepts unless a role is needed.
    Either,
}

pub(super) struct Kinds<'a> {
    sources: &'a Sources,
    alike: UnionFind<usize>,
    /// These two are by the representative in `alike`.
    known: Vec<Option<Kind>>,
    meets_constant: Vec<bool>,
    inclusions: Vec<Evidence>,
}

impl<'a> Kinds<'a> {
    /// Refuses a theory that uses something as both kinds.
    pub fn from_usage(theory: &Theory, sources: &'a Sources) -> Result<Self, Diagnostic> {
        let count = theory.names.len();
        let (known, meets_constant) = (vec![None; count], vec![false; count]);
        let mut kinds = Self { sources, alike: UnionFind::new(count), known, meets_constant, inclusions: Vec::new() };
        for &(name, kind, span) in &theory.declarations {
            kinds.unify(Evidence::Known(kind), Evidence::Like(name), span)?;
        }
        for rule in theory.rules() {
            kinds.expect(Evidence::Like(rule.head), &rule.body)?;
        }
        for inclusion in &theory.inclusions {
            let sub = kinds.infer(&inclusion.sub)?;
            let both = kinds.expect(sub, &inclusion.sup)?;
            kinds.inclusions.push(both);
        }
        Ok(kinds)
    }

    fn infer(&mut self, expression: &Expression) -> Result<Evidence, Diagnostic> {
        let (operands, wanted, result) = match &expression.shape {
            Shape::Name(name) => return Ok(Evidence::Like(*name)),
            Shape::Constant(_) => return Ok(Evidence::Either),
            Shape::Not(inner) => return self.infer(inner),
            Shape::And(parts) | Shape::Or(parts) => {
                let first = self.infer(&parts[0])?;
                return parts[1..].iter().try_fold(first, |so_far, part| self.expect(so_far, part));
            }
            Shape::Inverse(inner) => return self.expect(Evidence::Known(Kind::Role), inner),
            Shape::Some(pair) | Shape::Only(pair) => (pair, [Kind::Role, Kind::Concept], Kind::Concept),
            Shape::Join(pair) => (pair, [Kind::Role; 2], Kind::Role),
            Shape::Product(pair) => (pair, [Kind::Concept; 2], Kind::Role),
        };
        operands
            .iter()
            .zip(wanted)
            .try_for_each(|(operand, kind)| self.expect(Evidence::Known(kind), operand).map(drop))?;
        Ok(Evidence::Known(result))
    }

    fn expect(&mut self, wanted: Evidence, expression: &Expression) -> Result<Evidence, Diagnostic> {
        let found = self.infer(expression)?;
        self.unify(wanted, found, expression.span)
    }

    fn unify(&mut self, wanted: Evidence, found: Evidence, span: Span) -> Result<Evidence, Diagnostic> {
        match (self.resolve(wanted), self.resolve(found)) {
            (Evidence::Known(wanted), Evidence::Known(found)) if wanted != found => {
                let (text, found, wanted) = (self.sources.text(span), found.noun(), wanted.noun());
                Err(self.sources.error(span, format!("`{text:.60}` is {found}, but {wanted} is needed here")))
            }
            (Evidence::Like(name), Evidence::Known(kind)) | (Evidence::Known(kind), Evidence::Like(name)) => {
                self.known[name.index()] = Some(kind);
                Ok(Evidence::Known(kind))
            }
            (Evidence::Like(one), Evidence::Like(other)) => {
                self.alike.union(one.index(), other.index());
                self.meets_constant[self.alike.find(one.index())] =
                    self.meets_constant[one.index()] || self.meets_constant[other.index()];
                Ok(Evidence::Like(one))
            }
            (Evidence::Like(name), Evidence::Either) | (Evidence::Either, Evidence::Like(name)) => {
                self.meets_constant[name.index()] = true;
                Ok(Evidence::Like(name))
            }
            (Evidence::Known(kind), _) | (_, Evidence::Known(kind)) => Ok(Evidence::Known(kind)),
            (Evidence::Either, Evidence::Either) => Ok(Evidence::Either),
        }
    }

    /// Puts the kind, or else the representative, in place of a name.
    fn resolve(&self, evidence: Evidence) -> Evidence {
        let Evidence::Like(name) = evidence else { return evidence };
        let representative = self.alike.find(name.index());
        self.known[representative].map_or(Evidence::Like(NameId::new(representative)), Evidence::Known)
    }

    fn settle(&self, evidence: Evidence) -> Option<Kind> {
        match self.resolve(evidence) {
            Evidence::Known(kind) => Some(kind),
            Evidence::Like(name) => self.meets_constant[name.index()].then_some(Kind::Concept),
            Evidence::Either => Some(Kind::Concept),
        }
    }
}

fn predicate_name(name: &str) -> String {
    name[..1].to_ascii_lowercase() + &name[1..]
}

/// `structure` holds the theory's text as well.
pub(super) fn symbols(theory: &Theory, structure: &Program) -> Result<Symbols, Diagnostic> {
    let (sources, facts) = (&structure.sources, &structure.fact_predicates);
    let mut kinds = Kinds::from_usage(theory, sources)?;
    let names = || theory.names.iter().enumerate().map(|(index, (text, &span))| (NameId::new(index), text, span));
    let has_facts = |text: &str, kind: Kind| facts.contains(&Signature::new(predicate_name(text), kind.arity()));
    for (name, text, span) in names() {
        let kind = [Kind::Concept, Kind::Role].into_iter().filter(|&kind| has_facts(text, kind)).collect::<Vec<_>>();
        if let (&[kind], Evidence::Like(_)) = (&kind[..], kinds.resolve(Evidence::Like(name))) {
            kinds.unify(Evidence::Known(kind), Evidence::Like(name), span)?;
        }
    }
    let (mut symbols, mut owners) = (Vec::new(), FxHashMap::default());
    for (name, text, span) in names() {
        let is_given = theory.given.contains(&name);
        // A given name without facts is empty, whatever its kind.
        let is_empty = is_given && !has_facts(text, Kind::Role);
        let has_unknown_kin = || {
            names().any(|(other, ..)| kinds.alike.equiv(name.index(), other.index()) && !theory.given.contains(&other))
        };
        let kind =
            kinds.settle(Evidence::Like(name)).or_else(|| (is_empty && !has_unknown_kin()).then_some(Kind::Concept));
        let kind = kind.ok_or_else(|| {
            let error = sources.error(span, format!("nothing tells whether `{text}` is a concept or a role"));
            error.note(format!("declare it with `#class {text}.` or `#role {text}.`"))
        })?;
        let predicate = Signature::new(predicate_name(text), kind.arity());
        if let Some(other) = owners.insert(predicate.clone(), text) {
            return Err(
                sources.error(span, format!("`{other}` and `{text}` would both be the predicate `{predicate}`"))
            );
        }
        symbols.push(Symbol { is_fixed: is_given || has_facts(text, kind), predicate, span });
    }
    for stray in facts.iter().filter(|&predicate| !owners.contains_key(predicate)) {
        let is_meant = |symbol: &&Symbol| symbol.predicate.name == stray.name && !facts.contains(&symbol.predicate);
        if let Some(Symbol { predicate, span, .. }) = symbols.iter().find(is_meant) {
            let message =
                format!("wrong arity: `{}` is `{predicate}`, but the structure has `{stray}`", owners[predicate]);
            return Err(sources.error(*span, message));
        }
    }
    let arity = |&evidence: &Evidence| kinds.settle(evidence).map_or(1, Kind::arity);
    Ok(Symbols { names: symbols, inclusions: kinds.inclusions.iter().map(arity).collect() })
}
