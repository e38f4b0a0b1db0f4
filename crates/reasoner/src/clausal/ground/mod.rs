//! Grounds a module over the elements that have a name.
//!
//! A fact is *possible* once a clause with a possible body has it in the head. Each instance with a possible body
//! becomes a constraint; what the anonymous elements demand comes as the lemmas of [`super::star`]. The constraints
//! are sound. They are also complete, for a model in which all names denote different elements, unless a [`Gap`] is open.

mod assertions;
mod closure;
mod counting;
mod identity;
mod inference;
mod joins;
mod lemmas;
mod store;
mod witnesses;

use std::sync::Arc;

use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxBuildHasher, FxHashSet};
use smallvec::SmallVec;

pub(super) use assertions::Denial;
pub use closure::Closure;
use identity::Identity;
pub(super) use store::{Element, Fact, Store};
use witnesses::Witnesses;

use super::index::Index;
use super::star::Stars;
use super::{Budget, Cause};
use crate::circuit::Node;
use crate::circuit::{Constraint, Literals};
use crate::normal::{Atom, Calculator};
use crate::sat::{Literal, Variable};
use owlingo_base::error::{Cancel, Result};

/// A case that the constraints leave out. It is *open* where all of `when` may hold and none of `unless` must.
#[derive(Clone, Debug)]
pub(super) struct Gap {
    pub when: Literals,
    pub unless: Literals,
    pub owner: Element,
    pub cause: Cause,
}

#[derive(Default)]
pub(super) struct Output {
    pub constraints: Vec<Constraint>,
    pub gaps: Vec<Gap>,
}

impl Output {
    fn push(&mut self, constraint: &Constraint) {
        self.constraints.extend(constraint.mapped(|literal| literal));
    }

    fn leave_gap(&mut self, gap: Gap) {
        if !gap.when.contains(&Literal::FALSE) && !gap.unless.contains(&Literal::TRUE) {
            self.gaps.push(gap);
        }
    }
}

/// An instance with a certain body that waits until all certain facts are known.
struct Instance {
    facts: SmallVec<[Fact; 4]>,
    /// Further disjuncts: that two elements are the same.
    merges: Vec<[Element; 2]>,
    cause: Cause,
}

pub(super) struct Ground {
    index: Arc<Index>,
    pub store: Store,
    budget: Budget,
    cancel: Cancel,
    identity: Identity,
    witnesses: Witnesses,
    closures: Vec<Closure>,
    stars: Stars,
    calculator: Calculator,
    instances: Output,
    /// What counts the neighbours of an element is written anew whenever those change.
    counts: IndexMap<Element, Output, FxBuildHasher>,
    outdated: IndexSet<Element, FxBuildHasher>,
    /// Labels that a lemma has in its body, and that were not possible when it was grounded.
    awaited: FxHashSet<Fact>,
    keys: Output,
    /// How many facts there were when the keys were grounded.
    keyed: usize,
    deferred: Vec<Instance>,
    /// Facts that must not hold, each where a guard and a literal do.
    denials: Vec<(Fact, Node, Literal)>,
}

impl Ground {
    pub fn new(index: Arc<Index>, closures: Vec<Closure>, budget: Budget, cancel: &Cancel) -> Result<Self> {
        let mut ground = Self {
            stars: Stars::new(index.clone(), budget, cancel),
            index,
            store: Store::new(),
            budget,
            cancel: cancel.clone(),
            identity: Identity::new(budget.sample.is_some()),
            witnesses: Witnesses::default(),
            closures,
            calculator: Calculator::default(),
            instances: Output::default(),
            counts: IndexMap::default(),
            outdated: IndexSet::default(),
            awaited: FxHashSet::default(),
            keys: Output::default(),
            keyed: 0,
            deferred: Vec::new(),
            denials: Vec::new(),
        };
        ground.assert_facts();
        ground.apply_rules_without_premises()?;
        ground.draw_inferences()?;
        ground.store.certain = ground.store.fact_count();
        ground.tell_apart();
        for Instance { facts, merges, cause } in std::mem::take(&mut ground.deferred) {
            ground.conclude_or_merge(&[], &facts, &merges, cause);
        }
        Ok(ground)
    }

    /// Grounds all that the facts so far lead to.
    pub fn saturate(&mut self) -> Result<()> {
        loop {
            self.draw_inferences()?;
            if self.stars.forget_if_outdated(&self.store) {
                self.outdated.extend(self.counts.keys());
            }
            if self.outdated.is_empty() {
                break;
            }
            for element in std::mem::take(&mut self.outdated) {
                self.cancel.poll()?;
                let mut output = Output::default();
                self.ground_limits(element, &mut output);
                if self.ground_needs(element, &mut output)? || !output.constraints.is_empty() || !output.gaps.is_empty()
                {
                    self.counts.insert(element, output);
                }
            }
        }
        if self.keyed != self.store.fact_count() {
            self.keys = self.ground_keys()?;
            self.keyed = self.store.fact_count();
            self.store.processed = self.keyed;
        }
        Ok(())
    }

    pub fn has_gaps(&self) -> bool {
        self.outputs().any(|output| !output.gaps.is_empty())
    }

    pub fn has_counts(&self) -> bool {
        self.outputs().flat_map(|output| &output.constraints).any(|constraint| !constraint.is_clause())
    }

    /// False only if making all possible facts true violates nothing.
    pub fn may_clash(&self) -> bool {
        let is_denial = |constraint: &Constraint| {
            let positives = constraint.counted.iter().filter(|literal| literal.is_positive()).count();
            positives < constraint.needed && !constraint.plain.iter().any(|literal| literal.is_positive())
        };
        self.has_gaps()
            || self.denials.iter().any(|&(fact, ..)| self.store.find(fact) != Literal::FALSE)
            || self.outputs().flat_map(|output| &output.constraints).any(is_denial)
    }

    /// All constraints and gaps, once it is saturated.
    pub fn finish(mut self) -> (Output, Store) {
        let mut all = self.instances;
        for (fact, guard, condition) in self.denials {
            all.push(&Constraint::clause([!condition, !self.store.find(fact)]).guarded(guard));
        }
        for output in self.counts.values_mut().chain([&mut self.keys]) {
            all.constraints.append(&mut output.constraints);
            all.gaps.append(&mut output.gaps);
        }
        (all, self.store)
    }

    fn outputs(&self) -> impl Iterator<Item = &Output> {
        [&self.instances, &self.keys].into_iter().chain(self.counts.values())
    }

    fn draw_inferences(&mut self) -> Result<()> {
        let index = self.index.clone();
        while self.store.processed < self.store.fact_count() {
            self.cancel.poll()?;
            self.store.processed += 1;
            self.infer_from(&index, Variable::new(self.store.processed - 1))?;
        }
        Ok(())
    }

    fn is_deriving_certain_facts(&self) -> bool {
        self.store.certain == usize::MAX
    }

    /// Makes a fact possible, unless it cannot be.
    fn admit(&mut self, fact: Fact) -> Literal {
        match fact {
            Fact::Label(_, Atom::BOTTOM) | Fact::Trace { state: Atom::BOTTOM, .. } => Literal::FALSE,
            Fact::Edge(link, from, to) if self.is_closed_out(link, from, to) => Literal::FALSE,
            _ => self.store.insert(fact),
        }
    }

    /// The literal for a label of an element that exists wherever that is asked.
    fn label(&self, element: Element, atom: Atom) -> Literal {
        if atom == Atom::TOP { Literal::TRUE } else { self.store.find(Fact::Label(element, atom)) }
    }

    fn conclude(&mut self, body: &[Literal], facts: &[Fact]) {
        if self.is_deriving_certain_facts() && facts.len() > 1 {
            self.deferred.push(Instance { facts: facts.into(), merges: Vec::new(), cause: Cause::default() });
        } else {
            self.conclude_if(Node::TRUE, body, facts);
        }
    }

    fn conclude_if(&mut self, guard: Node, body: &[Literal], facts: &[Fact]) {
        if facts.len() > 1 && facts.iter().any(|&fact| self.store.find(fact) == Literal::TRUE) {
            return;
        }
        let mut clause = Constraint::clause(body.iter().map(|&literal| !literal));
        for &fact in facts {
            clause.plain.push(self.admit(fact));
        }
        self.instances.push(&clause.guarded(guard));
    }

    /// Where the body holds, so does one of the facts, or the two elements of a merge are the same.
    fn conclude_or_merge(&mut self, body: &[Literal], facts: &[Fact], merges: &[[Element; 2]], cause: Cause) {
        if merges.iter().any(|[one, other]| one == other) {
            return;
        }
        if self.is_deriving_certain_facts() && !merges.is_empty() {
            return self.deferred.push(Instance { facts: facts.into(), merges: merges.into(), cause });
        }
        match merges.iter().find(|&&[one, other]| !self.differ(one, other)) {
            None => self.conclude(body, facts),
            Some(&[owner, _]) => {
                let unless = facts.iter().map(|&fact| self.store.find(fact)).collect();
                self.instances.leave_gap(Gap { when: body.into(), unless, owner, cause });
            }
        }
    }

    /// A literal that the conjunction of some implies.
    fn implied_by(&mut self, owner: Element, literals: &[Literal], output: &mut Output) -> Literal {
        let open: Literals = literals.iter().copied().filter(|&literal| literal != Literal::TRUE).collect();
        match open[..] {
            [] => Literal::TRUE,
            [only] => only,
            _ if open.contains(&Literal::FALSE) => Literal::FALSE,
            _ => {
                let name = self.store.auxiliary(owner);
                output.push(&Constraint::clause(open.iter().map(|&literal| !literal).chain([name])));
                name
            }
        }
    }

    /// A literal that holds where at least `count` of `members` do.
    fn implied_by_count(&mut self, owner: Element, count: usize, members: &[Literal], output: &mut Output) -> Literal {
        let certain = members.iter().filter(|&&member| member == Literal::TRUE).count();
        let open: Vec<_> = members.iter().copied().filter(|member| member.variable().index() != 0).collect();
        match count.saturating_sub(certain) {
            0 => Literal::TRUE,
            missing if missing > open.len() => Literal::FALSE,
            missing if missing == open.len() => self.implied_by(owner, &open, output),
            missing => {
                let name = self.store.auxiliary(owner);
                if missing == 1 {
                    open.iter().for_each(|&member| output.push(&Constraint::clause([!member, name])));
                } else {
                    output.push(&Constraint::at_most([name], missing - 1, &open));
                }
                name
            }
        }
    }
}
