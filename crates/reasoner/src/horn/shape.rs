//! A small propositional theory without names, and the sets of its leaves that entail its goal.

use smallvec::SmallVec;

use super::supports::{Set, minimal_sets};
use super::{Beyond, Halt};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Place {
    Leaf(u32),
    Inner(u32),
}

const CLASH: Place = Place::Inner(0);

type Places = SmallVec<[Place; 2]>;

/// The depths of the decisions that a node rests on, one bit each.
type Decisions = u128;

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Shape {
    /// One of the heads holds if enough of the body do: that number, the body, and the heads.
    pub clauses: Vec<(usize, Places, Places)>,
    pub inner: usize,
    pub goal: Place,
}

/// One question to a shape.
struct Proof<'a> {
    shape: &'a Shape,
    leaves: Set,
    goal: Place,
    /// How many more clauses all shapes together may look at.
    steps: &'a mut usize,
}

impl Shape {
    /// The minimal sets of leaves that entail the goal, but for those that need no cases, or that clash anyway.
    pub fn supports_by_cases(&self, leaves: usize, steps: &mut usize) -> Result<Vec<Set>, Halt> {
        let nothing = || vec![None; self.inner];
        let minimal = minimal_sets(leaves, &mut |leaves| {
            Ok(Proof { shape: self, leaves, goal: self.goal, steps }.by_cases(nothing(), 0)?.is_some())
        })?;
        let mut kept = Vec::new();
        for leaves in minimal {
            let (mut proof, mut derived) = (Proof { shape: self, leaves, goal: self.goal, steps }, nothing());
            proof.propagate(&mut derived);
            if proof.closed(&derived).is_none()
                && (self.goal == CLASH || (Proof { goal: CLASH, ..proof }).by_cases(nothing(), 0)?.is_none())
            {
                kept.push(leaves);
            }
        }
        Ok(kept)
    }
}

impl<'a> Proof<'a> {
    fn value(&self, derived: &[Option<Decisions>], place: Place) -> Option<Decisions> {
        match place {
            Place::Leaf(leaf) => (self.leaves >> leaf & 1 == 1).then_some(0),
            Place::Inner(node) => derived[node as usize],
        }
    }

    fn closed(&self, derived: &[Option<Decisions>]) -> Option<Decisions> {
        self.value(derived, CLASH).or(self.value(derived, self.goal))
    }

    /// Applies the Horn clauses. Gives a disjunction that is then open, with what its body rests on.
    fn propagate(&mut self, derived: &mut [Option<Decisions>]) -> Option<(&'a Places, Decisions)> {
        let (mut open, mut has_changed) = (None, true);
        while std::mem::take(&mut has_changed) && self.closed(derived).is_none() {
            *self.steps = self.steps.saturating_sub(self.shape.clauses.len());
            open = None;
            // Premises come after their conclusions, so one pass from the back derives most.
            for (bound, body, heads) in self.shape.clauses.iter().rev() {
                let premises = body.iter().filter_map(|&place| self.value(derived, place)).take(*bound);
                let (count, reason) = premises.fold((0, 0), |(count, reason), more| (count + 1, reason | more));
                match heads[..] {
                    _ if count < *bound || heads.iter().any(|&head| self.value(derived, head).is_some()) => {}
                    [Place::Inner(head)] => (derived[head as usize], has_changed) = (Some(reason), true),
                    _ => open = Some((heads, reason)),
                }
            }
        }
        open
    }

    /// Case analysis with backjumping. If each case ends in the goal or the clash, gives the decisions that this rests on.
    fn by_cases(&mut self, mut derived: Vec<Option<Decisions>>, depth: u32) -> Result<Option<Decisions>, Halt> {
        let open = self.propagate(&mut derived).filter(|_| self.closed(&derived).is_none());
        let Some((heads, mut reason)) = open else { return Ok(self.closed(&derived)) };
        let decision = Decisions::checked_shl(1, depth).filter(|_| *self.steps > 0).ok_or(Beyond::Size)?;
        for head in heads {
            let mut case = derived.clone();
            if let Place::Inner(head) = head {
                case[*head as usize] = Some(decision);
            }
            match self.by_cases(case, depth + 1)? {
                Some(used) if used & decision != 0 => reason |= used & !decision,
                independent => return Ok(independent),
            }
        }
        Ok(Some(reason))
    }
}
