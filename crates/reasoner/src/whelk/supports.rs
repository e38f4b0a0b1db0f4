//! Whelk gives no reasons, so the sets of guessed inputs that entail a goal are found by asking it again and again.
//!
//! Only inputs on the goal's island of individuals are tried. Once a support `{a, b, c}` is found, any other lacks `a`,
//! or has `a` and lacks `b`, or has both and lacks `c` (Lawler's partition).

use itertools::Itertools;
use petgraph::unionfind::UnionFind;

use super::state::State;
use crate::question::{AssumptionId, InputId, QueryId, Tuple};
use owlingo_base::diagnostic::Diagnostic;
use owlingo_base::error::Result;
use owlingo_ontology::vocabulary::IndividualId;

/// So many supports of one goal are listed at most.
const LIMIT: usize = 2000;

pub(super) type Supports = Vec<Vec<AssumptionId>>;

pub(super) struct Problem {
    /// By id, each with whether it is certain.
    pub assumptions: Vec<((InputId, Tuple), bool)>,
    pub goals: Vec<(QueryId, Tuple)>,
    /// The asserted edges; `None` if any two individuals may be linked.
    pub edges: Option<Vec<(IndividualId, IndividualId)>>,
}

type Test<'a> = &'a dyn Fn(&State) -> Result<bool>;

impl Problem {
    /// The supports of a clash, and those of each goal.
    pub fn solve(&self, start: &State) -> Result<(Supports, Vec<Supports>)> {
        let certain = self.assumptions.iter().filter(|(_, is_certain)| *is_certain).map(|(assumption, _)| assumption);
        let tuples = || self.assumptions.iter().map(|((_, tuple), _)| tuple);
        let all = || tuples().chain(self.goals.iter().map(|(_, tuple)| tuple)).flat_map(Tuple::individuals);
        let state = start.introducing(all())?.assuming(certain)?;
        let fed = tuples().filter_map(|tuple| tuple.individuals().collect_tuple());
        let edges = self.edges.iter().flatten().copied().chain(fed).collect_vec();
        let size =
            all().chain(edges.iter().flat_map(|&(one, other)| [one, other])).max().map_or(0, |last| last.index() + 1);
        let mut islands = UnionFind::new(size);
        edges.iter().for_each(|(one, other)| _ = islands.union(one.index(), other.index()));
        let islands = islands.into_labeling();
        let islands_of = |tuple: &Tuple| {
            tuple.individuals().map(|member| self.edges.as_ref().map(|_| islands[member.index()])).dedup()
        };

        let open = (0..).map(AssumptionId::new).zip(&self.assumptions).filter(|(_, (_, is_certain))| !is_certain);
        let open =
            open.flat_map(|(id, ((_, tuple), _))| islands_of(tuple).map(move |island| (island, id))).into_group_map();
        let scopes = open.iter().sorted().map(|(_, scope)| &scope[..]).chain([&[][..]]).collect_vec();
        let mut clashes = Supports::new();
        for scope in &scopes {
            clashes.extend(self.supports(&state, scope, &|state| Ok(state.clashes()))?);
        }
        let of_goal = |(query, tuple): &(QueryId, Tuple)| {
            let test = |state: &State| state.holds(*query, tuple);
            if *tuple == Tuple::Empty {
                // An inclusion speaks of every island, and each decides alone.
                return scopes.iter().map(|scope| self.supports(&state, scope, &test)).flatten_ok().collect();
            }
            self.supports(
                &state,
                &islands_of(tuple).filter_map(|island| open.get(&island)).flatten().copied().collect_vec(),
                &test,
            )
        };
        Ok((clashes, self.goals.iter().map(of_goal).try_collect()?))
    }

    /// Sets that pass the test, of which every subset of `scope` that passes it includes one.
    fn supports(&self, state: &State, scope: &[AssumptionId], test: Test<'_>) -> Result<Supports> {
        let (mut found, mut parts) = (Supports::new(), vec![(Vec::new(), scope.to_vec())]);
        while let Some((mut forced, mut allowed)) = parts.pop() {
            let Some(support) = self.least(self.with(state, &forced)?, &allowed, test)? else { continue };
            for assumption in support {
                allowed.retain(|&other| other != assumption);
                parts.push((forced.clone(), allowed.clone()));
                forced.push(assumption);
            }
            found.push(forced);
            if found.len() > LIMIT {
                let error = Diagnostic::new(
                    "Whelk gives no reasons, and a dl-atom holds under too many sets of guessed inputs to list them",
                );
                return Err(error.note("leave `--engine` out").into());
            }
        }
        Ok(found)
    }

    /// A minimal subset of `allowed` that passes the test.
    fn least(
        &self,
        mut state: State,
        mut allowed: &[AssumptionId],
        test: Test<'_>,
    ) -> Result<Option<Vec<AssumptionId>>> {
        let mut support = Vec::new();
        while !test(&state)? {
            let (mut trial, mut decisive) = (state.clone(), None);
            for (index, &assumption) in allowed.iter().enumerate() {
                trial = self.with(&trial, &[assumption])?;
                if test(&trial)? {
                    decisive = Some(index);
                    break;
                }
            }
            let Some(index) = decisive else { return Ok(None) };
            support.push(allowed[index]);
            (state, allowed) = (self.with(&state, &allowed[index..=index])?, &allowed[..index]);
        }
        Ok(Some(support))
    }

    fn with(&self, state: &State, assumptions: &[AssumptionId]) -> Result<State> {
        state.assuming(assumptions.iter().map(|id| &self.assumptions[id.index()].0))
    }
}
