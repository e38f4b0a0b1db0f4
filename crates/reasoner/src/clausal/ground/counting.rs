//! Limits and keys among the elements that have a name, as constraints that count.

use indexmap::IndexMap;
use itertools::Itertools;
use rustc_hash::FxBuildHasher;
use smallvec::{SmallVec, smallvec};

use super::{Element, Fact, Gap, Ground, Output};
use crate::circuit::{Constraint, Literals};
use crate::clausal::index::{Limit, LimitId, Trigger};
use crate::clausal::patterns::{Pattern, RulePattern};
use crate::clausal::{Cause, Reason};
use crate::normal::{Atom, ClauseId};
use crate::sat::Literal;
use owlingo_base::error::Result;

/// Up to this many elements that are not all known to differ are constrained pair by pair.
const MOST_PAIRS: usize = 16;

/// An element that counts where all its conditions hold.
pub(super) struct Counted {
    pub element: Element,
    pub conditions: Literals,
}

impl Counted {
    pub fn is_certain(&self) -> bool {
        self.conditions.iter().all(|&condition| condition == Literal::TRUE)
    }
}

/// Where `sub` holds and `unless` does not, at most `count` of some elements count.
struct Bound {
    owner: Element,
    sub: Literal,
    unless: Literal,
    count: usize,
    clause: ClauseId,
}

impl Ground {
    /// The limits that an element may have, each with the literal that it has it.
    pub(super) fn limits_of(&self, element: Element) -> SmallVec<[(LimitId, Literal); 4]> {
        let mut limits = SmallVec::new();
        for &(atom, variable) in
            self.store[element].labels.iter().filter(|(atom, _)| self.index.atom(*atom).shapes_star)
        {
            for trigger in &self.index.atom(atom).triggers {
                if let Trigger::Limit(limit) = *trigger {
                    limits.push((limit, self.store.literal(variable)));
                }
            }
        }
        limits
    }

    pub(super) fn counted(&self, element: Element, limit: &Limit) -> Vec<Counted> {
        let neighbours = self.store.neighbours(element, limit.link).iter().map(|&(element, edge)| Counted {
            element,
            conditions: smallvec![self.store.literal(edge), self.filler(element, limit.filler)],
        });
        neighbours.filter(|counted| !counted.conditions.contains(&Literal::FALSE)).collect()
    }

    pub(super) fn ground_limits(&mut self, owner: Element, output: &mut Output) {
        let index = self.index.clone();
        for (limit, sub) in self.limits_of(owner) {
            let limit = &index.limits[limit.index()];
            let count = limit.count as usize;
            if self.store.neighbours(owner, limit.link).len() <= count
                || self.label(owner, limit.unless) == Literal::TRUE
            {
                continue;
            }
            let counted = self.counted(owner, limit);
            if counted.len() > count {
                let unless = self.admit(Fact::Label(owner, limit.unless));
                self.bound(&Bound { owner, sub, unless, count, clause: limit.clause }, &counted, output);
            }
        }
    }

    /// A key allows one owner for each tuple of values.
    pub(super) fn ground_keys(&mut self) -> Result<Output> {
        let index = self.index.clone();
        let mut output = Output::default();
        for key in &index.keys {
            for owners in self.owners_by_values(key)?.into_values().filter(|owners| owners.len() > 1) {
                let (owner, clause) = (owners[0].element, key.clause);
                let bound = Bound { owner, sub: Literal::TRUE, unless: Literal::FALSE, count: 1, clause };
                self.bound(&bound, &owners, &mut output);
            }
        }
        Ok(output)
    }

    fn owners_by_values(&self, key: &RulePattern) -> Result<IndexMap<Vec<Element>, Vec<Counted>, FxBuildHasher>> {
        let premises = &key.premises[..key.premises.len() / 2];
        let class = premises.iter().find_map(Pattern::atom).unwrap_or(Atom::TOP);
        let mut owners = IndexMap::<_, Vec<_>, _>::default();
        for element in self.store.elements().filter(|&element| self.store[element].is_named) {
            let membership = self.store.find(Fact::Label(element, class));
            if membership == Literal::FALSE {
                continue;
            }
            let values_along =
                |link| self.store.neighbours(element, link).iter().filter(|(value, _)| self.can_bind(*value));
            for edges in premises.iter().filter_map(Pattern::link).map(values_along).multi_cartesian_product() {
                self.cancel.poll()?;
                let conditions = edges.iter().map(|(_, edge)| self.store.literal(*edge)).chain([membership]).collect();
                let values = edges.iter().map(|(value, _)| *value).collect();
                owners.entry(values).or_default().push(Counted { element, conditions });
            }
        }
        Ok(owners)
    }

    fn bound(&mut self, bound: &Bound, counted: &[Counted], output: &mut Output) {
        let &Bound { owner, sub, unless, count, clause } = bound;
        let elements = counted.iter().map(|counted| counted.element).collect_vec();
        let members = counted.iter().map(|counted| self.implied_by(owner, &counted.conditions, output)).collect_vec();
        if self.all_differ(&elements) {
            return output.push(&Constraint::at_most([!sub, unless], count, &members));
        }
        let cause = Cause { reason: Reason::Equality, clause: Some(clause) };
        let gap = |when: Literals| Gap { when, unless: smallvec![unless], owner, cause };
        if count == 1 && elements.len() <= MOST_PAIRS {
            let mut is_crowded = Vec::new();
            for [one, other] in (0..elements.len()).array_combinations() {
                if self.differ(elements[one], elements[other]) {
                    output.push(&Constraint::clause([!sub, unless, !members[one], !members[other]]));
                } else {
                    is_crowded.push([members[one], members[other]]);
                }
            }
            if is_crowded.len() < elements.len() * (elements.len() - 1) / 2 {
                for [one, other] in is_crowded {
                    output.leave_gap(gap(smallvec![sub, one, other]));
                }
                return;
            }
        } else {
            for clique in self.cliques(&elements) {
                let members = clique.into_iter().map(|position| members[position]).collect_vec();
                output.push(&Constraint::at_most([!sub, unless], count, &members));
            }
        }
        let is_crowded = self.implied_by_count(owner, count + 1, &members, output);
        output.leave_gap(gap(smallvec![sub, is_crowded]));
    }
}
