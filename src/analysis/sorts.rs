//! Which argument positions hold individuals, and which hold data values.
//!
//! Some are known, such as those of dl-atoms and input predicates. Each that shares a variable with one is like it.

use indexmap::IndexSet;
use petgraph::unionfind::UnionFind;
use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::SmallVec;
use smol_str::SmolStr;

use super::binding::{Binding, Sort, sorts};
use super::ontologies::BaseId;
use super::safety::variables;
use crate::program::tree::{Atom, Head, LiteralKind, Rule, Term, TermKind};
use owlingo_clingo::Signature;

/// A predicate, and the index of one of its arguments.
pub(crate) type Position = (Signature, usize);

/// What is known of one position or variable.
#[derive(Clone, Debug, Default)]
pub(crate) struct Usage {
    /// The ontologies whose individuals it holds.
    pub bases: SmallVec<[BaseId; 1]>,
    pub holds_values: bool,
    /// The other sorts that it holds, each with its ontology.
    pub names: SmallVec<[(BaseId, Sort); 1]>,
}

impl Usage {
    /// One that holds both counts as one of individuals.
    pub fn sort(&self) -> Option<Sort> {
        if self.bases.is_empty() { self.holds_values.then_some(Sort::Value) } else { Some(Sort::Individual) }
    }
}

/// A variable, with the number of its rule and, if it is local, of its element.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Variable {
    pub name: SmolStr,
    pub rule: usize,
    pub element: Option<usize>,
}

/// What has a sort.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) enum Holder {
    Argument(Position),
    Variable(Variable),
}

/// The holders so far, and which of them are alike.
#[derive(Default)]
pub(crate) struct Links {
    holders: IndexSet<Holder, FxBuildHasher>,
    pairs: Vec<[usize; 2]>,
    seeds: Vec<(usize, BaseId, Sort)>,
}

impl Links {
    pub fn link(&mut self, one: Holder, other: Holder) {
        let pair = [one, other].map(|holder| self.holders.insert_full(holder).0);
        self.pairs.push(pair);
    }

    pub fn seed(&mut self, holder: Holder, base: BaseId, sort: Sort) {
        self.seeds.push((self.holders.insert_full(holder).0, base, sort));
    }

    pub fn seed_predicate(&mut self, predicate: &Signature, base: BaseId, sorts: &[Sort]) {
        for (index, &sort) in sorts.iter().enumerate() {
            self.seed(Holder::Argument((predicate.clone(), index)), base, sort);
        }
    }

    /// Without a binding, dl-atoms tell nothing.
    pub fn add_rules<'r>(&mut self, rules: impl Iterator<Item = &'r Rule>, binding: Option<&Binding<'_>>) {
        for (number, rule) in rules.enumerate() {
            let globals = variables(rule.global_terms());
            for_each_argument(rule, binding, &mut |place, term, element| {
                let Some(name) = term.as_variable() else { return };
                let element = element.filter(|_| !globals.contains(&name));
                let variable = Holder::Variable(Variable { name: name.into(), rule: number, element });
                match place {
                    Place::Predicate(predicate, index) => {
                        self.link(variable, Holder::Argument((predicate.clone(), index)))
                    }
                    Place::Dl(base, sort) => self.seed(variable, base, sort),
                }
            });
        }
    }

    pub fn into_sorts(self) -> Sorts {
        let mut classes = UnionFind::new(self.holders.len());
        for [one, other] in self.pairs {
            classes.union(one, other);
        }
        let mut usages = vec![Usage::default(); self.holders.len()];
        for (holder, base, sort) in self.seeds {
            let usage = &mut usages[classes.find_mut(holder)];
            match sort {
                Sort::Individual if !usage.bases.contains(&base) => usage.bases.push(base),
                Sort::Individual => {}
                Sort::Value => usage.holds_values = true,
                _ if !usage.names.contains(&(base, sort)) => usage.names.push((base, sort)),
                Sort::Class | Sort::Property | Sort::Annotated => {}
            }
        }
        let mut sorts = Sorts::default();
        for (number, holder) in self.holders.into_iter().enumerate() {
            let usage = usages[classes.find_mut(number)].clone();
            match holder {
                Holder::Variable(variable) => _ = sorts.variables.insert(variable, usage),
                Holder::Argument((predicate, index)) => {
                    let arity = predicate.arity;
                    sorts.predicates.entry(predicate).or_insert_with(|| vec![Usage::default(); arity])[index] = usage;
                }
            }
        }
        sorts
    }
}

#[derive(Debug, Default)]
pub(crate) struct Sorts {
    /// Some dl-atom has classes or properties among its terms.
    pub has_entities: bool,
    predicates: FxHashMap<Signature, Vec<Usage>>,
    variables: FxHashMap<Variable, Usage>,
}

impl Sorts {
    /// By these rules, and by all input lists that have been read.
    pub fn new<'r>(rules: impl Iterator<Item = &'r Rule>, binding: &Binding<'_>) -> Self {
        let mut links = Links::default();
        for list in &binding.lists {
            for (input, _) in &list.inputs {
                links.seed_predicate(&input.predicate, list.base, sorts(&input.told));
            }
        }
        if !binding.lists.is_empty() {
            links.add_rules(rules, Some(binding));
        }
        Sorts { has_entities: binding.has_schema(), ..links.into_sorts() }
    }

    pub fn usage(&self, predicate: &Signature, index: usize) -> Option<&Usage> {
        self.predicates.get(predicate).map(|usages| &usages[index])
    }

    pub fn of_variable(&self, variable: &Variable) -> Option<Sort> {
        self.variables.get(variable)?.sort()
    }
}

/// What a term is an argument of.
#[derive(Clone, Copy)]
pub(crate) enum Place<'a> {
    Predicate(&'a Signature, usize),
    Dl(BaseId, Sort),
}

/// Receives an argument, and the number of the element that it stands in.
type Visitor<'v, 'r> = dyn FnMut(Place<'_>, &'r Term, Option<usize>) + 'v;

/// Visits the arguments of a rule's atoms and dl-atoms, pool by pool. A shown function counts as an atom.
pub(crate) fn for_each_argument<'r>(rule: &'r Rule, binding: Option<&Binding<'_>>, visit: &mut Visitor<'_, 'r>) {
    if let Some(atom) = rule.head.atom() {
        for_each_argument_of(atom, &mut |place, term| visit(place, term, None));
    }
    if let Head::Show(Term { kind: TermKind::Function { name, arguments }, .. }) = &rule.head {
        for terms in arguments {
            let predicate = Signature::new(name.as_str(), terms.len());
            for (index, term) in terms.iter().enumerate() {
                visit(Place::Predicate(&predicate, index), term, None);
            }
        }
    }
    let nested = rule.elements().enumerate().flat_map(|(number, it)| it.literals().map(move |it| (it, Some(number))));
    for (literal, element) in rule.plain_literals().map(|literal| (literal, None)).chain(nested) {
        match (&literal.kind, binding) {
            (LiteralKind::Atom(atom), _) => for_each_argument_of(atom, &mut |place, term| visit(place, term, element)),
            (LiteralKind::Dl(atom), Some(binding)) => {
                let question = binding.question(atom);
                let base = binding.list(question.list).base;
                for (term, &sort) in literal.terms().zip(sorts(binding.query(question)).iter().cycle()) {
                    for term in term.unpooled() {
                        visit(Place::Dl(base, sort), term, element);
                    }
                }
            }
            _ => {}
        }
    }
}

pub(crate) fn for_each_argument_of<'r>(atom: &'r Atom, visit: &mut dyn FnMut(Place<'_>, &'r Term)) {
    for (predicate, terms) in atom.alternatives() {
        for (index, term) in terms.iter().enumerate() {
            for term in term.unpooled() {
                visit(Place::Predicate(&predicate, index), term);
            }
        }
    }
}
