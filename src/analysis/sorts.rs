//! Which argument positions hold individuals, and which hold data values.
//!
//! Those of dl-atoms and input predicates do; and so does each that shares a variable with one.

use indexmap::IndexSet;
use petgraph::unionfind::UnionFind;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::binding::{Binding, Sort, sorts};
use super::ontologies::BaseId;
use crate::program::Program;
use crate::program::source::{Sources, Span};
use crate::program::tree::{Atom, Head, Literal, LiteralKind, Rule, Term, TermKind};
use owlingo_clingo::Signature;

/// What is known of one position.
#[derive(Clone, Debug, Default)]
pub(crate) struct Usage {
    /// The ontologies whose individuals it holds.
    pub bases: SmallVec<[BaseId; 1]>,
    pub holds_values: bool,
}

#[derive(Debug, Default)]
pub(crate) struct Positions(FxHashMap<Signature, Vec<Usage>>);

#[derive(Clone, PartialEq, Eq, Hash)]
enum Slot<'p> {
    Argument(Signature, usize),
    /// With the span of its rule or, if it is local, of its element.
    Variable(&'p str, Span),
}

#[derive(Default)]
struct Links<'p> {
    slots: IndexSet<Slot<'p>, FxBuildHasher>,
    pairs: Vec<(usize, usize)>,
    seeds: Vec<(usize, BaseId, Sort)>,
}

impl<'p> Links<'p> {
    fn slot(&mut self, slot: Slot<'p>) -> usize {
        self.slots.insert_full(slot).0
    }
}

impl Positions {
    pub fn new(program: &Program, binding: &Binding<'_>) -> Self {
        let mut links = Links::default();
        for list in &binding.lists {
            for (input, _) in &list.inputs {
                for (index, &sort) in sorts(&input.told).iter().enumerate() {
                    let slot = links.slot(Slot::Argument(input.predicate.clone(), index));
                    links.seeds.push((slot, list.base, sort));
                }
            }
        }
        for (span, rule) in program.rules() {
            let sources = &program.sources;
            let globals: FxHashSet<_> =
                rule.global_terms().iter().flat_map(|term| term.variables()).map(|name| sources.text(name)).collect();
            for_each_argument(sources, rule, binding, &mut |holder, term, scope| {
                if matches!(term.kind, TermKind::Variable) {
                    let name = sources.text(term.span);
                    let variable =
                        links.slot(Slot::Variable(name, scope.filter(|_| !globals.contains(name)).unwrap_or(span)));
                    match holder {
                        Holder::Predicate(signature, index) => {
                            let argument = links.slot(Slot::Argument(signature.clone(), index));
                            links.pairs.push((variable, argument));
                        }
                        Holder::Dl(base, sort) => links.seeds.push((variable, base, sort)),
                    }
                }
            });
        }
        let mut classes = UnionFind::new(links.slots.len());
        links.pairs.iter().for_each(|&(one, other)| _ = classes.union(one, other));
        let mut usages = vec![Usage::default(); links.slots.len()];
        for (slot, base, sort) in links.seeds {
            let usage = &mut usages[classes.find_mut(slot)];
            match sort {
                Sort::Individual if !usage.bases.contains(&base) => usage.bases.push(base),
                Sort::Individual => {}
                Sort::Value => usage.holds_values = true,
            }
        }
        let mut positions = Self::default();
        for (slot, kind) in links.slots.into_iter().enumerate() {
            if let Slot::Argument(signature, index) = kind {
                let arity = signature.arity;
                positions.0.entry(signature).or_insert_with(|| vec![Usage::default(); arity])[index] =
                    usages[classes.find_mut(slot)].clone();
            }
        }
        positions
    }

    pub fn usage(&self, predicate: &Signature, index: usize) -> Option<&Usage> {
        self.0.get(predicate).map(|usages| &usages[index])
    }
}

/// What a term is an argument of.
#[derive(Clone, Copy)]
pub(super) enum Holder<'a> {
    Predicate(&'a Signature, usize),
    Dl(BaseId, Sort),
}

/// Receives an argument, and the element that it stands in.
type Visitor<'v, 'p> = dyn FnMut(Holder<'_>, &'p Term, Option<Span>) + 'v;

/// Visits the arguments of a rule's atoms and dl-atoms, pool by pool. A shown function counts as an atom.
pub(super) fn for_each_argument<'p>(
    sources: &'p Sources,
    rule: &'p Rule,
    binding: &Binding<'_>,
    visit: &mut Visitor<'_, 'p>,
) {
    if let Some(atom) = rule.head.atom() {
        for_each_argument_of(sources, atom, &mut |holder, term| visit(holder, term, None));
    }
    if let Head::Show(Term { kind: TermKind::Function { name, arguments }, .. }) = &rule.head {
        for terms in arguments {
            let signature = Signature::new(sources.text(*name), terms.len());
            terms.iter().enumerate().for_each(|(index, term)| visit(Holder::Predicate(&signature, index), term, None));
        }
    }
    let nested = rule.elements().flat_map(|element| element.literals().map(|literal| (literal, Some(element.span))));
    for (Literal { kind, .. }, scope) in rule.plain_literals().map(|literal| (literal, None)).chain(nested) {
        match kind {
            LiteralKind::Atom(atom) => {
                for_each_argument_of(sources, atom, &mut |holder, term| visit(holder, term, scope))
            }
            LiteralKind::Dl(atom) => {
                let question = binding.question(atom);
                let (base, sorts) = (binding.list(question.list).base, sorts(binding.query(question)));
                for (term, &sort) in atom.arguments.iter().flat_map(|terms| terms.iter().zip(sorts)) {
                    term.unpooled().into_iter().for_each(|term| visit(Holder::Dl(base, sort), term, scope));
                }
            }
            LiteralKind::Boolean | LiteralKind::Comparison(..) | LiteralKind::External(_) => {}
        }
    }
}

pub(super) fn for_each_argument_of<'p>(
    sources: &'p Sources,
    atom: &'p Atom,
    visit: &mut dyn FnMut(Holder<'_>, &'p Term),
) {
    for (signature, terms) in atom.alternatives(sources) {
        for (index, term) in terms.iter().enumerate() {
            term.unpooled().into_iter().for_each(|term| visit(Holder::Predicate(&signature, index), term));
        }
    }
}
