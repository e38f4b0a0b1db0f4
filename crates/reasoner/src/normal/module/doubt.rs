//! The queries whose answers may depend on a case distinction.
//!
//! Follow any model while applying the clauses forwards, and take its side at each disjunction. A predicate that
//! no disjunction leads to comes out the same whichever model is followed. So every model can be thinned out to
//! one in which all such predicates hold of named individuals only where that is entailed.

use smallvec::smallvec;

use super::{Flow, Module, Numbering, Predicates, spread};
use crate::normal::{Atom, Clause, Conclusion, Feed, Test, Theory};

pub struct Doubts {
    /// By `QueryId`.
    pub queries: Vec<bool>,
    /// Whether two names may have to be one individual.
    pub has_equalities: bool,
}

/// Beside the predicates of the [`Numbering`]: each property among named individuals alone, and the merging of
/// two elements, which may change anything.
struct Graph<'a> {
    theory: &'a Theory,
    numbering: Numbering,
    size: u32,
}

impl Doubts {
    /// For the first context. Its inputs before `certain` are settled; each of the others may or may not be fed.
    pub fn new(theory: &Theory, certain: usize) -> Self {
        let context = &theory.contexts[0];
        let tests: Vec<_> = context.queries.iter().filter_map(|query| query.reading).collect();
        let module = Module::extract(theory, 0, &tests);
        let graph = Graph { theory, numbering: module.numbering, size: module.needed.len() as u32 };
        let mut flows: Vec<_> = module.clauses(theory).flat_map(|clause| graph.flows(clause)).collect();
        let has_anonymous = theory.domain().count() < theory.anonymous.len();
        let must_name = has_anonymous && theory.world.closed_domain;
        let can_merge = !theory.world.unique_names
            || has_anonymous
            || (!theory.world.closed_domain
                && module.clauses(theory).any(|clause| matches!(clause, Clause::AtLeast { .. })));
        let has_merges = must_name
            || !theory.facts.same.is_empty()
            || context.feeds.contains(&Feed::Same)
            || flows.iter().any(|flow| flow.head.contains(&graph.merge()));
        let seeds = context.feeds[certain..].iter().flat_map(|&feed| graph.written(feed));
        let head = seeds.chain(must_name.then(|| graph.merge())).collect();
        flows.push(Flow { body: smallvec![], head, threshold: 0 });
        let doubtful = spread(graph.merge() as usize + 1, &[], &mut (0..flows.len() as u32).collect(), |index| {
            let Flow { body, head, threshold } = &flows[index as usize];
            (body, *threshold, head)
        });
        let is_all_doubtful = can_merge && doubtful[graph.merge() as usize];
        let is_doubtful = |test: Test| match (test, graph.numbering.test(test).1) {
            (Test::Edge(_), Some(property)) => doubtful[graph.among_named(property) as usize],
            (_, read) => read.is_some_and(|read| doubtful[read as usize]),
        };
        Self {
            queries: context
                .queries
                .iter()
                .map(|query| is_all_doubtful || query.reading.is_none_or(is_doubtful))
                .collect(),
            has_equalities: has_merges && !theory.world.unique_names,
        }
    }
}

impl Graph<'_> {
    fn among_named(&self, property: u32) -> u32 {
        self.size + property
    }

    fn merge(&self) -> u32 {
        2 * self.size
    }

    fn written(&self, feed: Feed) -> Predicates {
        match feed {
            Feed::Member(atom) if atom != Atom::TOP => smallvec![self.numbering.atom(atom)],
            Feed::Edge(role) => smallvec![self.numbering.role(role), self.among_named(self.numbering.role(role))],
            Feed::Value(property) => smallvec![self.numbering.data(property)],
            Feed::Same => smallvec![self.merge()],
            Feed::Member(_) | Feed::NoEdge(_) | Feed::NoPath(_) | Feed::NoValue(_) | Feed::Different => smallvec![],
        }
    }

    /// The head is doubtful if anything in the body is, and in any case if the clause leaves a choice.
    fn flows(&self, clause: &Clause) -> Vec<Flow> {
        let is_closed = self.theory.world.closed_domain;
        let (chooses, merges, links_named) = match clause {
            Clause::Implies { head, .. } => (head.len() > 1, false, false),
            Clause::AtLeast { .. } => (is_closed, false, is_closed),
            Clause::AtMost { count, unless, .. } => (*count > 1 || *unless != Atom::BOTTOM, true, false),
            Clause::OneOf { members, .. } => (members.len() > 1, true, false),
            Clause::HasValue { .. } | Clause::HasSelf { .. } => (false, false, true),
            Clause::DataAtLeast { .. } => (true, false, false),
            Clause::Rule(rule) => {
                let merges = rule.conclusions.iter().any(|conclusion| matches!(conclusion, Conclusion::Same(..)));
                (rule.conclusions.len() > 1, merges, true)
            }
            Clause::Only { .. }
            | Clause::Everywhere { .. }
            | Clause::IfSelf { .. }
            | Clause::SubRole { .. }
            | Clause::DisjointRoles(..)
            | Clause::DataOnly { .. }
            | Clause::IfData { .. }
            | Clause::DataAtMost { .. }
            | Clause::DataHasValue { .. }
            | Clause::SubData { .. }
            | Clause::DisjointData(..) => (false, false, false),
        };
        let Flow { body, mut head, .. } = self.numbering.flow(clause);
        let named = |predicates: &Predicates| predicates.iter().map(|&one| self.among_named(one)).collect();
        let mut flows = Vec::new();
        if matches!(clause, Clause::SubRole { .. }) {
            flows.push(Flow { body: named(&body), head: named(&head), threshold: 1 });
        }
        let pairs: Predicates = if links_named { named(&head) } else { smallvec![] };
        head.extend(pairs.into_iter().chain(merges.then(|| self.merge())));
        flows.push(Flow { body, head, threshold: usize::from(!chooses) });
        flows
    }
}
