//! How dl-atoms bind the variables that clingo leaves unbound.
//!
//! Such a variable ranges over the universe, and over the terms that any positive dl-atom with it feeds. One dl-atom
//! retrieves the answers within its own range, and the others test them. Where another may feed terms that this range
//! lacks, the variable goes through the whole [`Range`] first. So the choice of the one changes no answer.

use itertools::Itertools;
use rustc_hash::FxHashMap;
use smol_str::SmolStr;

use super::matching::matched;
use super::{Binder, Scope, Step, Variables, variables};
use crate::analysis::Analysis;
use crate::analysis::binding::{ListId, Question, Sort, sorts};
use crate::analysis::flow::valued;
use crate::analysis::ontologies::BaseId;
use crate::program::tree::{BodyPart, Element, Literal, Rule, Term, TermKind};
use owlingo_ontology::axiom::Concept;
use owlingo_reasoner::question::{Predicate, Schema};

/// The individuals or values of some ontologies, and those that some dl-atoms feed.
#[derive(Clone, Debug)]
pub(crate) struct Range {
    pub sort: Sort,
    pub bases: Vec<BaseId>,
    pub feeders: Vec<Question>,
}

/// The scopes of an element: its condition, and then the literal before the colon.
pub(crate) struct ElementScopes<'r> {
    pub condition: Scope<'r>,
    pub conclusion: Scope<'r>,
}

/// A dl-atom of the scope that is being planned.
struct Asker<'r> {
    literal: &'r Literal,
    question: Question,
    /// Of all alternatives.
    arguments: Vec<(&'r Term, Sort)>,
    variables: Variables<'r>,
    /// Those that retrieving would bind; none if it cannot retrieve.
    matched: Variables<'r>,
    /// It stands in a condition, so it only shares the global variables.
    is_inner: bool,
}

/// The smaller, the sooner a dl-atom retrieves. The order of the body decides only where it cannot change a range.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Rank {
    /// It would give a class or a property to a variable that another dl-atom keeps within the universe.
    leaves_universe: bool,
    /// An equation would compute one of its variables from others.
    is_computed: bool,
    /// A variable stands inside a larger term.
    has_pattern: bool,
    /// It holds of most terms.
    is_broad: bool,
    is_upper: bool,
    has_inputs: bool,
    is_unjoined: bool,
    text: Option<String>,
}

impl Analysis<'_> {
    pub fn body_scope<'r>(&self, rule: &'r Rule) -> Scope<'r> {
        let mut askers = self.askers(rule.plain_literals(), false);
        let valued = valued(&self.flow.variables(rule, &self.binding));
        let retrievable = self.retrievable(&askers, &valued);
        let mut scope = Scope::of_valued_body(rule, &self.binding.constants, valued, &retrievable);
        askers.extend(self.askers(rule.elements().flat_map(Element::literals), true));
        self.complete(&mut scope, &askers, &variables(rule.global_terms()));
        scope
    }

    /// In an aggregate of the body, the literal before the colon `is_counted`, and binds just as the condition does.
    pub fn element_scopes<'r>(&self, body: &Scope<'r>, element: &'r Element, is_counted: bool) -> ElementScopes<'r> {
        let nested = |outer: &Scope<'r>, literals: Vec<&'r Literal>| {
            let askers = self.askers(literals.iter().copied(), false);
            let retrievable = self.retrievable(&askers, &outer.valued);
            let mut scope = outer.of_condition(&literals, &self.binding.constants, &retrievable);
            self.complete(&mut scope, &askers, &[]);
            scope
        };
        let condition =
            nested(body, element.literal.iter().filter(|_| is_counted).chain(element.conditions()).collect());
        let concluded = element.literal.iter().filter(|literal| !is_counted && literal.dl_atom().is_some());
        ElementScopes { conclusion: nested(&condition, concluded.collect()), condition }
    }

    /// The lists whose individuals some variable of the rule goes through.
    pub(in crate::analysis) fn ranged_lists(&self, rule: &Rule) -> Vec<ListId> {
        let body = self.body_scope(rule);
        let in_head = rule.head.elements().iter().map(|element| (element, false));
        let is_counted = |part: &BodyPart| part.aggregate().is_some();
        let in_body = rule.body.iter().flat_map(|part| part.elements().iter().map(|it| (it, is_counted(part))));
        let nested =
            in_head.chain(in_body).map(|(element, is_counted)| self.element_scopes(&body, element, is_counted));
        let mut lists = Vec::new();
        for step in nested.flat_map(|scopes| scopes.conclusion.steps).chain(body.steps.clone()) {
            if let Binder::Range { range: Range { sort: Sort::Individual, feeders, .. }, .. } = step.by {
                lists.extend(feeders.iter().map(|feeder| feeder.list));
            }
        }
        lists
    }

    fn askers<'r>(&self, literals: impl Iterator<Item = &'r Literal>, is_inner: bool) -> Vec<Asker<'r>> {
        let asker = |literal: &'r Literal| {
            let atom = literal.dl_atom()?;
            let question = self.binding.question(atom);
            let sorts = sorts(self.binding.query(question)).iter().copied();
            let can_retrieve = literal.negations == 0 && atom.arguments.len() == 1 && !is_inner;
            let patterns = literal.terms().filter(|_| can_retrieve);
            Some(Asker {
                literal,
                question,
                arguments: literal.terms().zip(sorts.cycle()).collect(),
                variables: variables(literal.terms()),
                matched: patterns.flat_map(|term| matched(term, &self.binding.constants, &[])).collect(),
                is_inner,
            })
        };
        literals.filter_map(asker).collect()
    }

    /// What dl-atoms can bind. Of the `valued` variables, only those for which a property lists all that holds.
    fn retrievable<'r>(&self, askers: &[Asker<'r>], valued: &[SmolStr]) -> Variables<'r> {
        let mut retrievable = Vec::new();
        for asker in askers {
            let is_denial = matches!(self.binding.query(asker.question), Predicate::NotData(_));
            let is_listed = |name| !is_denial && variable_of(Sort::Value, asker, name).is_some();
            let matched = asker.matched.iter().copied();
            retrievable.extend(matched.filter(|&name| is_listed(name) || !valued.iter().any(|it| it == name)));
        }
        retrievable
    }

    fn complete<'r>(&self, scope: &mut Scope<'r>, askers: &[Asker<'r>], globals: &[&str]) {
        let mut by_variable = FxHashMap::<&str, Vec<&Asker<'r>>>::default();
        for asker in askers {
            for &name in asker.variables.iter().filter(|name| !asker.is_inner || globals.contains(name)) {
                by_variable.entry(name).or_default().push(asker);
            }
        }
        loop {
            let can_retrieve = |asker: &&Asker<'r>| {
                let mut unbound = asker.variables.iter().filter(|name| !scope.is_bound(name)).peekable();
                unbound.peek().is_some() && unbound.all(|name| asker.matched.contains(name))
            };
            let has_equations =
                scope.offered.iter().flat_map(|step| &step.binds).any(|it| by_variable.contains_key(it));
            let best =
                askers.iter().filter(can_retrieve).min_by_key(|asker| self.rank(asker, askers, scope, has_equations));
            if let Some(asker) = best {
                self.retrieve(asker, scope, &by_variable);
            } else if let Some(step) = self.enumeration(scope, &by_variable) {
                scope.take(step);
            } else {
                return;
            }
            scope.close();
        }
    }

    fn retrieve<'r>(&self, asker: &Asker<'r>, scope: &mut Scope<'r>, by_variable: &FxHashMap<&str, Vec<&Asker<'r>>>) {
        let mut ranged = Vec::new();
        for &(term, sort) in asker.arguments.iter().filter(|(term, _)| !term.has_anonymous()) {
            let (needs, binds): (Vec<_>, Vec<_>) = variables([term]).into_iter().partition(|it| scope.is_bound(it));
            let Some(first) = binds.first() else { continue };
            let has_term = |other: &&&Asker<'r>| {
                let is_same = |it: &Term| it.as_variable().is_some() || it.to_string() == term.bare().to_string();
                let mut terms =
                    other.arguments.iter().filter(|(it, its)| *its == sort && it.variables().contains(first));
                other.literal.negations == 0 && terms.any(|(it, _)| is_same(it.bare()))
            };
            let range = self.range(sort, by_variable[first].iter().filter(has_term).copied());
            let is_wider = range.feeders.iter().any(|feeder| feeder.list != asker.question.list)
                || (range.bases.len() > 1 && !self.binding.closed_domain);
            // No range lists all that has an annotation, or is one.
            let is_wider = is_wider && sorts(self.binding.query(asker.question)).first() != Some(&Sort::Annotated);
            if is_wider && binds.iter().all(|name| matched(term, &self.binding.constants, &[]).contains(name)) {
                ranged.extend(binds.iter().copied());
                scope.take(Step::new(Binder::Range { term, cause: asker.literal, range }, needs, binds));
            }
        }
        let (needs, binds): (Vec<_>, _) = asker.variables.iter().partition(|name| scope.is_bound(name));
        let narrows = !ranged.is_empty() && needs.iter().all(|name| ranged.contains(name));
        scope.take(Step { by: Binder::Dl(asker.literal), needs, binds, narrows });
    }

    /// Lets a variable for anything but a value, which no dl-atom can retrieve, go through its range.
    fn enumeration<'r>(&self, scope: &Scope<'r>, by_variable: &FxHashMap<&str, Vec<&Asker<'r>>>) -> Option<Step<'r>> {
        let unbound = by_variable.iter().filter(|(name, _)| !scope.is_bound(name));
        unbound.sorted_by_key(|(name, _)| (is_computed(name, scope), **name)).find_map(|(name, askers)| {
            [Sort::Individual, Sort::Class, Sort::Property, Sort::Annotated].into_iter().find_map(|sort| {
                let holding = askers.iter().filter_map(|&it| Some((it, variable_of(sort, it, name)?))).collect_vec();
                let &(first, term) = holding.first()?;
                let sort = if sort == Sort::Annotated { Sort::Individual } else { sort };
                let range = self.range(sort, holding.iter().map(|(asker, _)| *asker));
                Some(Step::new(Binder::Range { term, cause: first.literal, range }, Vec::new(), term.variables()))
            })
        })
    }

    fn range<'a, 'r: 'a>(&self, sort: Sort, askers: impl Iterator<Item = &'a Asker<'r>>) -> Range {
        let mut range = Range { sort, bases: Vec::new(), feeders: Vec::new() };
        for Asker { literal, question, .. } in askers {
            let base = self.binding.list(question.list).base;
            if !range.bases.contains(&base) {
                range.bases.push(base);
            }
            if literal.negations == 0 && self.may_feed(question.list, sort) && !range.feeders.contains(question) {
                range.feeders.push(*question);
            }
        }
        range
    }

    /// Whether the list may feed a term of this sort that its ontology's own range lacks.
    fn may_feed(&self, list: ListId, sort: Sort) -> bool {
        let mut inputs = self.binding.list(list).inputs.iter().map(|(input, _)| input);
        match sort {
            Sort::Individual => self.outsiders.may_be_fed_to(list),
            Sort::Value => inputs.any(|input| !input.of_absent && sorts(&input.told).contains(&sort)),
            Sort::Class | Sort::Property | Sort::Annotated => false,
        }
    }

    fn is_broad(&self, question: Question) -> bool {
        match self.binding.query(question) {
            Predicate::Concept(concept) => *concept == Concept::THING,
            Predicate::Schema(schema) => matches!(schema, Schema::NotType | Schema::Annotation(_)),
            query => !matches!(query, Predicate::Role(_) | Predicate::Data(_)),
        }
    }

    /// `has_equations`: variables of dl-atoms are tied to others, so that the choice may decide a range.
    fn rank(&self, asker: &Asker<'_>, all: &[Asker<'_>], scope: &Scope<'_>, has_equations: bool) -> Rank {
        let list = self.binding.list(asker.question.list);
        let is_open =
            |term: &Term| term.contains(&|kind| matches!(kind, TermKind::Variable(it) if !scope.is_bound(it)));
        let has_pattern = asker.arguments.iter().any(|(term, _)| term.bare().as_variable().is_none() && is_open(term));
        let decides_range = has_equations || has_pattern;
        let is_individual = |name: &&str| {
            all.iter().any(|other| !other.matched.is_empty() && variable_of(Sort::Individual, other, name).is_some())
        };
        let others = asker.arguments.iter().filter(|(term, sort)| *sort != Sort::Individual && is_open(term));
        Rank {
            leaves_universe: matches!(self.binding.query(asker.question), Predicate::Schema(_))
                && variables(others.map(|(term, _)| *term)).iter().any(is_individual),
            is_computed: asker.variables.iter().any(|name| is_computed(name, scope)),
            has_pattern,
            is_broad: self.is_broad(asker.question),
            is_upper: !decides_range && !self.layers.is_lower_list(list),
            has_inputs: !list.inputs.is_empty(),
            is_unjoined: asker.arguments.iter().all(|(term, _)| is_open(term)),
            text: decides_range.then(|| asker.literal.to_string()),
        }
    }
}

/// Whether `variable = f(...)` or an aggregate waits to bind it.
fn is_computed(variable: &str, scope: &Scope<'_>) -> bool {
    scope.offered.iter().filter(|step| step.binds.contains(&variable)).any(|step| match step.by {
        Binder::Equation { value, .. } => value.bare().as_variable().is_none(),
        _ => true,
    })
}

/// The variable's place in an argument of this sort.
fn variable_of<'r>(wanted: Sort, asker: &Asker<'r>, name: &str) -> Option<&'r Term> {
    let mut found = None;
    for (term, _) in asker.arguments.iter().filter(|(_, sort)| *sort == wanted) {
        term.visit(&mut |part| found = found.or((part.as_variable() == Some(name)).then_some(part)));
    }
    found
}
