//! What can matter to the queries of an input list, as far as the shapes of the clauses tell.

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::normal::{Atom, Clause, Feed, Module, Test, Theory};
use super::question::{InputId, QueryId};
use owlingo_ontology::axiom::Role;
use owlingo_ontology::vocabulary::IndividualId;

/// A restriction that concludes something, or a clash, from more than `limit` different neighbours.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Count {
    pub role: Role,
    pub limit: usize,
    /// The query follows from it, and not just from the clash that it may cause.
    pub concludes: bool,
}

pub struct Relevance<'t> {
    theory: &'t Theory,
    tests: Vec<Test>,
    module: Module,
}

impl Theory {
    /// For the input list with this index.
    pub fn relevance(&self, list: usize) -> Relevance<'_> {
        let tests = self.tests_of(list);
        Relevance { theory: self, module: Module::extract(self, list, &tests), tests }
    }

    fn tests_of(&self, list: usize) -> Vec<Test> {
        self.contexts[list].queries.iter().filter_map(|query| query.tests().next()).collect()
    }

    /// The inputs that change the answer to none of the list's queries, not even with other assertions.
    pub fn idle_inputs(&self, list: usize) -> impl Iterator<Item = InputId> {
        let tests = self.tests_of(list);
        // `Thing` is told, and asked, for the sake of the terms that come with it.
        let lists_terms = tests.contains(&Test::Member(Atom::TOP));
        let module = Module::extract_for_any_data(self, list, &tests);
        let is_idle = move |&feed: &Feed| !lists_terms && feed != Feed::Member(Atom::TOP) && !module.needs_feed(feed);
        self.contexts[list].feeds.iter().positions(is_idle).map(InputId::new)
    }

    /// False only if no inputs of this list can make a consistent ontology inconsistent.
    pub fn inputs_may_clash(&self, list: usize) -> bool {
        let module = Module::extract(self, list, &[]);
        self.contexts[list].feeds.iter().any(|&feed| module.needs_feed(feed))
    }

    pub fn has_counts(&self) -> bool {
        self.clauses.iter().any(|clause| matches!(clause, Clause::AtMost { .. }))
    }

    /// The role and all that imply it.
    pub fn roles_below(&self, role: Role) -> Vec<Role> {
        let inclusions = self.clauses.iter().filter_map(|clause| match *clause {
            Clause::SubRole { sub, sup } => Some((sup.property, (Role::from(sub), sup.inverted))),
            _ => None,
        });
        let (inclusions, mut below, mut next) = (inclusions.into_group_map(), vec![role], 0);
        while let Some(&role) = below.get(next) {
            next += 1;
            for &(sub, is_inverted) in inclusions.get(&role.property).into_iter().flatten() {
                let sub = if is_inverted == role.inverted { sub } else { sub.inverse() };
                below.extend((!below.contains(&sub)).then_some(sub));
            }
        }
        below
    }

    /// Pairs of asserted neighbours that a count would tell apart, though no axiom lists both as different.
    pub fn crowded_pairs(&self, count: Count, wanted: usize) -> Vec<(IndividualId, IndividualId)> {
        let edges = self.roles_below(count.role).into_iter().flat_map(|role| {
            let edges = self.facts.edges[role.property.index()].iter();
            edges.map(move |&(from, to)| if role.inverted { (to, from) } else { (from, to) })
        });
        let edges = edges.sorted_unstable().dedup().collect_vec();
        let listed: FxHashSet<_> = self.facts.different.iter().flatten().collect();
        let crowds = edges.chunk_by(|one, other| one.0 == other.0).filter(|crowd| crowd.len() > count.limit);
        let pairs = crowds.flat_map(|crowd| crowd.iter().map(|&(_, neighbour)| neighbour).tuple_windows());
        pairs.filter(|(one, other)| !listed.contains(one) || !listed.contains(other)).take(wanted).collect()
    }
}

impl Relevance<'_> {
    /// The restrictions on which the answer to a query about individuals may turn.
    pub fn counts(&self, query: QueryId) -> Vec<Count> {
        let count = |clause: &Clause, concludes| match *clause {
            Clause::AtMost { count, role, .. } => Some(Count { role, limit: count as usize, concludes }),
            _ => None,
        };
        match self.tests[query.index()] {
            Test::Refute(_) | Test::Member(Atom::BOTTOM) => {
                let concluding =
                    |clause: &Clause| matches!(clause, Clause::AtMost { unless, .. } if *unless != Atom::BOTTOM);
                self.module
                    .clauses(self.theory)
                    .filter_map(|clause| count(clause, concluding(clause)))
                    .unique()
                    .collect()
            }
            Test::Same | Test::Subsumption { .. } => Vec::new(),
            test => {
                self.module.leading_to(self.theory, test).filter_map(|clause| count(clause, true)).unique().collect()
            }
        }
    }
}
