//! From axioms and assumptions to entailments with reasons. Knows nothing of rules.
//!
//! A [`Theory`] is the ontology in normal form. A [`Context`] answers the queries of one input list, by the
//! [`horn`] engine where that is complete, else by the [`clausal`] engine, and by the [`tableau`] what that leaves.

pub mod aside;
mod audit;
pub mod circuit;
pub mod clashes;
mod clausal;
mod computable;
mod context;
mod decider;
mod extension;
mod group;
mod grouped;
mod horn;
mod hybrid;
mod normal;
mod oracle;
pub mod question;
pub mod relevance;
mod sat;
mod setting;
#[cfg(test)]
mod shorthand;
mod tableau;
pub mod taxonomy;
pub mod whelk;

use std::iter::Sum;
use std::ops::{Add, Sub};

pub use context::{Context, Cursor, SlowPath};
pub use normal::{Doubts, Theory};
pub use tableau::Tableau;

/// The reasoner that answers dl-atoms. The choice never changes an answer: one that cannot be complete refuses.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Engine {
    /// The Horn engine where it is complete, then the clausal engine, then the tableau
    #[default]
    Auto,
    /// The general reasoner, for all of OWL 2 DL
    Tableau,
    /// Forward chaining, for EL, Horn-SHIQ and a little more
    Horn,
    /// The Whelk reasoner, as a second opinion on EL
    Whelk,
}

/// What the inputs of a context are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Inputs {
    None,
    /// They hold.
    Certain,
    /// Any of them may hold, so answers are upper bounds.
    Possible(Bound),
}

/// Which tuples an upper bound must have.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Bound {
    /// Those that some choice of inputs entails.
    Entailed,
    /// Those that some consistent choice entails.
    ConsistentlyEntailed,
    /// All, since inputs may come from the very answers that they lead to.
    Everything,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Effort {
    /// Questions that an engine worked on.
    pub calls: u64,
    /// Questions that an earlier answer settled.
    pub cache_hits: u64,
}

impl Add for Effort {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self { calls: self.calls + other.calls, cache_hits: self.cache_hits + other.cache_hits }
    }
}

impl Sub for Effort {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        Self {
            calls: self.calls.saturating_sub(other.calls),
            cache_hits: self.cache_hits.saturating_sub(other.cache_hits),
        }
    }
}

impl Sum for Effort {
    fn sum<I: Iterator<Item = Self>>(efforts: I) -> Self {
        efforts.fold(Self::default(), Add::add)
    }
}
