//! Which input lists may be fed individuals from outside the universe, such as `7` or `rack(3)`.
//!
//! It errs towards yes, which only costs time: see [`super::ranges`].

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::Scope;
use crate::analysis::binding::{Binding, ListId, Sort, sorts};
use crate::analysis::constants::is_name;
use crate::analysis::ontologies::BaseId;
use crate::analysis::sorts::{Position, Sorts};
use crate::program::Program;
use crate::program::tree::{Atom, Element, Literal, Rule, Term};

#[derive(Default)]
pub(crate) struct Outsiders(FxHashSet<ListId>);

/// When an argument of a head may be an outsider.
enum Cause {
    Always,
    /// Each of these positions of the body may hold one.
    Atoms(Vec<Position>),
    /// One of these lists may be fed one, or asks another ontology.
    Lists(Vec<ListId>),
}

impl Outsiders {
    /// `holding` has the positions at which a fact has an outsider.
    pub fn new(program: &Program, binding: &Binding<'_>, known: &Sorts, holding: FxHashSet<Position>) -> Self {
        let mut waiting = Vec::new();
        for (_, rule) in program.rules() {
            for atom in rule.head.derived_atoms() {
                for (predicate, terms) in atom.alternatives() {
                    for (index, term) in terms.iter().enumerate() {
                        if known.usage(&predicate, index).is_some_and(|usage| !usage.bases.is_empty()) {
                            let causes =
                                term.unpooled().into_iter().filter_map(|term| cause(rule, atom, term, binding));
                            waiting.extend(causes.map(|cause| ((predicate.clone(), index), cause)));
                        }
                    }
                }
            }
        }
        let bases = (0..binding.bases.len()).map(BaseId::new);
        Self(bases.flat_map(|base| fed_lists(base, binding, &waiting, holding.clone())).collect())
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn may_be_fed_to(&self, list: ListId) -> bool {
        self.0.contains(&list)
    }
}

/// The lists of one ontology that may be fed an outsider.
fn fed_lists(
    base: BaseId,
    binding: &Binding<'_>,
    causes: &[(Position, Cause)],
    mut holding: FxHashSet<Position>,
) -> FxHashSet<ListId> {
    let is_own = |id: &ListId| binding.list(*id).base == base;
    // Nothing was placed for a list that only a question has.
    let is_unforeseen = |id: &ListId| id.index() >= binding.lists_of_program;
    let ids = (0..binding.lists.len()).map(ListId::new).filter(is_own).collect_vec();
    let fed = |id: ListId| {
        let inputs = binding.list(id).inputs.iter().map(|(input, _)| input).filter(|input| !input.of_absent);
        inputs.flat_map(|input| {
            let individuals = sorts(&input.told).iter().positions(|&sort| sort == Sort::Individual);
            individuals.map(|index| (input.predicate.clone(), index))
        })
    };
    let mut waiting = causes.iter().collect_vec();
    loop {
        let lists = ids.iter().copied().filter(|id| fed(*id).any(|it| is_unforeseen(id) || holding.contains(&it)));
        let (lists, before) = (lists.collect::<FxHashSet<_>>(), holding.len());
        waiting.retain(|(position, cause)| {
            let applies = match cause {
                Cause::Always => true,
                Cause::Atoms(positions) => positions.iter().all(|position| holding.contains(position)),
                Cause::Lists(feeders) => feeders.iter().any(|list| lists.contains(list) || !is_own(list)),
            };
            holding.extend(applies.then(|| position.clone()));
            !applies
        });
        if holding.len() == before {
            return lists;
        }
    }
}

/// `None` for a name, which its position puts into the universe.
fn cause(rule: &Rule, head: &Atom, term: &Term, binding: &Binding<'_>) -> Option<Cause> {
    let Some(variable) = term.as_variable() else {
        return (!is_name(term, &binding.constants)).then_some(Cause::Always);
    };
    let has_head =
        |element: &&Element| element.literal.as_ref().and_then(Literal::atom).is_some_and(|it| std::ptr::eq(it, head));
    let condition = rule.head.elements().iter().filter(has_head).flat_map(Element::conditions).collect_vec();
    let is_it = |term: &Term| term.as_variable() == Some(variable);
    let mut positions = Vec::new();
    let positive = rule.plain_literals().chain(condition.iter().copied()).filter(|literal| literal.negations == 0);
    for atom in positive.filter_map(Literal::atom).filter(|atom| atom.arguments.len() == 1) {
        for (predicate, terms) in atom.alternatives() {
            positions.extend(terms.iter().positions(is_it).map(|index| (predicate.clone(), index)));
        }
    }
    if !positions.is_empty() {
        return Some(Cause::Atoms(positions));
    }
    let body = Scope::of_body(rule, &binding.constants);
    if body.may_bind(variable) || body.of_condition(&condition, &binding.constants, &[]).may_bind(variable) {
        return Some(Cause::Always);
    }
    let mut lists = Vec::new();
    for atom in rule.dl_atoms() {
        let question = binding.question(atom);
        for (term, &sort) in atom.arguments.iter().flatten().zip(sorts(binding.query(question)).iter().cycle()) {
            if is_it(term) && sort == Sort::Individual {
                lists.push(question.list);
            } else if term.variables().contains(&variable) {
                return Some(Cause::Always);
            }
        }
    }
    Some(Cause::Lists(lists))
}
