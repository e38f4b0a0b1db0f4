//! Other languages, each lowered to a core program by a step from tree to tree. None has a solver of its own.

pub(crate) mod alci;

pub(crate) mod dlvhex;

mod helpers;
mod layers;
pub(crate) mod listing;
pub(crate) mod selection;
pub(crate) mod shared;
mod statements;
pub(crate) mod worl;
