//! The clause store. Each clause watches its first two literals, and is in the doubly linked list of each.

use std::num::NonZeroU32;

use super::{END, Literal, Scope};

/// Counts from one, so that an absent reason takes no room.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct ClauseId(NonZeroU32);

impl ClauseId {
    fn new(index: usize) -> Self {
        Self(NonZeroU32::MIN.saturating_add(index as u32))
    }

    fn index(self) -> usize {
        self.0.get() as usize - 1
    }
}

/// One of the two watches of a clause.
#[derive(Clone, Copy)]
pub(super) struct Watch(u32);

impl Watch {
    pub fn clause(self) -> ClauseId {
        ClauseId::new(self.0 as usize / 2)
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Origin {
    Given { owner: Option<u32>, is_queued: bool },
    Learnt { activity: u32 },
}

#[derive(Clone, Debug)]
struct Header {
    start: usize,
    length: u32,
    origin: Origin,
    scope: Scope,
    previous: [u32; 2],
    next: [u32; 2],
}

#[derive(Clone, Debug, Default)]
pub(super) struct Clauses {
    headers: Vec<Header>,
    literals: Vec<Literal>,
    /// By literal.
    first_watches: Vec<u32>,
    learnt: Vec<ClauseId>,
    unused: Vec<ClauseId>,
    /// How many of `literals` belong to no clause.
    garbage: usize,
}

impl Clauses {
    pub fn add_variable(&mut self) {
        self.first_watches.extend([END, END]);
    }

    pub fn add(&mut self, literals: &[Literal], origin: Origin, scope: Scope) -> ClauseId {
        let (start, length) = (self.literals.len(), literals.len() as u32);
        let header = Header { start, length, origin, scope, previous: [END; 2], next: [END; 2] };
        self.literals.extend_from_slice(literals);
        let clause = self.unused.pop().unwrap_or(ClauseId::new(self.headers.len()));
        match self.headers.get_mut(clause.index()) {
            Some(unused) => *unused = header,
            None => self.headers.push(header),
        }
        if matches!(origin, Origin::Learnt { .. }) {
            self.learnt.push(clause);
        }
        (0..2).for_each(|slot| self.link(clause, slot));
        clause
    }

    pub fn literals(&self, clause: ClauseId) -> &[Literal] {
        let header = &self.headers[clause.index()];
        &self.literals[header.start..][..header.length as usize]
    }

    pub fn scope(&self, clause: ClauseId) -> Scope {
        self.headers[clause.index()].scope
    }

    pub fn origin_mut(&mut self, clause: ClauseId) -> &mut Origin {
        &mut self.headers[clause.index()].origin
    }

    pub fn first_watch(&self, literal: Literal) -> Option<Watch> {
        let first = self.first_watches[literal.index()];
        (first != END).then_some(Watch(first))
    }

    pub fn next_watch(&self, Watch(watch): Watch) -> Option<Watch> {
        let next = self.headers[watch as usize / 2].next[watch as usize % 2];
        (next != END).then_some(Watch(next))
    }

    /// Watches the literal at `position` instead of that in `slot`.
    pub fn watch(&mut self, clause: ClauseId, slot: usize, position: usize) {
        self.unlink(clause, slot);
        let start = self.headers[clause.index()].start;
        self.literals.swap(start + slot, start + position);
        self.link(clause, slot);
    }

    pub fn learnt(&self) -> usize {
        self.learnt.len()
    }

    /// Deletes the half of the learnt clauses that has been idle longest, but for the short and the needed.
    pub fn forget(&mut self, is_needed: impl Fn(ClauseId, &[Literal]) -> bool) {
        let mut learnt = std::mem::take(&mut self.learnt);
        learnt.sort_by_key(|clause| match self.headers[clause.index()] {
            Header { origin: Origin::Learnt { activity }, length, .. } => (length <= 3, activity),
            Header { origin: Origin::Given { .. }, .. } => unreachable!("only learnt clauses are listed"),
        });
        self.learnt = learnt.split_off(learnt.len() / 2);
        for clause in learnt {
            if is_needed(clause, self.literals(clause)) {
                self.learnt.push(clause);
            } else {
                (0..2).for_each(|slot| self.unlink(clause, slot));
                self.garbage += std::mem::take(&mut self.headers[clause.index()].length) as usize;
                self.unused.push(clause);
            }
        }
        if 2 * self.garbage > self.literals.len() {
            let old = std::mem::take(&mut self.literals);
            for header in &mut self.headers {
                let start = std::mem::replace(&mut header.start, self.literals.len());
                self.literals.extend_from_slice(&old[start..][..header.length as usize]);
            }
            self.garbage = 0;
        }
    }

    fn link(&mut self, clause: ClauseId, slot: usize) {
        let (literal, watch) = (self.literals(clause)[slot], (2 * clause.index() + slot) as u32);
        let next = std::mem::replace(&mut self.first_watches[literal.index()], watch);
        let header = &mut self.headers[clause.index()];
        (header.previous[slot], header.next[slot]) = (END, next);
        if next != END {
            self.headers[next as usize / 2].previous[next as usize % 2] = watch;
        }
    }

    fn unlink(&mut self, clause: ClauseId, slot: usize) {
        let header = &self.headers[clause.index()];
        let (previous, next) = (header.previous[slot], header.next[slot]);
        if previous == END {
            let literal = self.literals(clause)[slot];
            self.first_watches[literal.index()] = next;
        } else {
            self.headers[previous as usize / 2].next[previous as usize % 2] = next;
        }
        if next != END {
            self.headers[next as usize / 2].previous[next as usize % 2] = previous;
        }
    }
}
