//! Assertions in the order of their distance from some individuals.
//!
//! A step costs more the more assertions it opens, and more against the direction of a property. So the
//! members of a large department come late, and the department's own few assertions early.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashSet;

use super::{Member, Pool};
use owlingo_ontology::axiom::Statement;
use owlingo_ontology::visit::Part;
use owlingo_ontology::vocabulary::IndividualId;

pub(crate) fn individuals(statement: &Statement) -> Vec<IndividualId> {
    let mut found = Vec::new();
    statement.visit(&mut |part| {
        if let Part::Individual(individual) = part {
            found.push(individual);
        }
    });
    found
}

/// An individual, and whether it stands as an object.
type Side = (IndividualId, bool);

/// The positions of the assertions among some statements, sorted by the individuals that they mention.
#[derive(Default)]
pub(super) struct Assertions(Vec<(Side, u32)>);

impl Assertions {
    pub fn new<'s>(statements: impl Iterator<Item = &'s Statement>, is_kept: &dyn Fn(&Statement) -> bool) -> Self {
        let mut mentions = Vec::new();
        for (statement, index) in
            statements.zip(0..).filter(|(statement, _)| statement.is_assertion() && is_kept(statement))
        {
            statement.visit(&mut |part| {
                if let Part::Individual(individual) = part {
                    let is_object = matches!(statement, Statement::Related(_, subject, _) if *subject != individual);
                    mentions.push(((individual, is_object), index));
                }
            });
        }
        mentions.sort_unstable();
        Self(mentions)
    }

    pub fn all(&self) -> impl Iterator<Item = u32> {
        self.0.iter().map(|&(_, index)| index)
    }

    fn at(&self, side: Side) -> &[(Side, u32)] {
        &self.0[self.0.partition_point(|(other, _)| *other < side)..self.0.partition_point(|(other, _)| *other <= side)]
    }
}

#[derive(Default)]
pub(super) struct Neighbourhood {
    /// Nearest first.
    pub members: Vec<Member>,
    included: FxHashSet<Member>,
    reached: FxHashSet<IndividualId>,
    /// Each side with its cost, and how many of its assertions have been looked at.
    frontier: BinaryHeap<Reverse<(u32, Side, usize)>>,
}

impl Neighbourhood {
    pub fn reach(&mut self, individual: IndividualId, cost: u32, pool: &Pool<'_>) {
        if self.reached.insert(individual) {
            for side in [(individual, false), (individual, true)] {
                let count = pool.library.assertions.at(side).len() + pool.inputs.assertions.at(side).len();
                let step = count.checked_ilog2().map(|bits| 1 + bits * (1 + u32::from(side.1)) + u32::from(side.1));
                self.frontier.extend(step.map(|step| Reverse((cost + step, side, 0))));
            }
        }
    }

    /// Adds assertions until there are `size`. False if no more are connected.
    pub fn grow(&mut self, size: usize, pool: &Pool<'_>) -> bool {
        let before = self.members.len();
        while self.members.len() < size
            && let Some(Reverse((cost, side, position))) = self.frontier.pop()
        {
            let (inputs, axioms) = (pool.inputs.assertions.at(side), pool.library.assertions.at(side));
            let member = match inputs.get(position) {
                Some(&(_, index)) => Member::Input(index),
                None => Member::Axiom(axioms[position - inputs.len()].1),
            };
            if position + 1 < inputs.len() + axioms.len() {
                self.frontier.push(Reverse((cost, side, position + 1)));
            }
            if self.include(member, pool) {
                let mentioned = individuals(pool.statement(member));
                mentioned.iter().for_each(|&individual| {
                    self.reach(individual, cost + mentioned.len().ilog2() - u32::from(mentioned.len() > 1), pool)
                });
            }
        }
        self.members.len() > before
    }

    /// Whether the member is new and may be used.
    pub fn include(&mut self, member: Member, pool: &Pool<'_>) -> bool {
        let is_new = pool.allows(member) && self.included.insert(member);
        self.members.extend(is_new.then_some(member));
        is_new
    }
}
