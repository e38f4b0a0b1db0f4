//! The ground instances of rules, found top-down against a known interpretation.
//!
//! Clingo grounds bottom-up and all at once. An explanation needs the few instances that have one given head,
//! and also those that fail, which no grounder keeps. So [`rules`] reads the program into [`term`]s and steps,
//! and [`search`] joins the steps with the atoms of the [`interpretation`] and the answers of [`reasoning`].

pub(super) mod aggregate;
mod compiler;
pub(super) mod interpretation;

pub(super) mod reasoning;
pub(super) mod rules;

pub(super) mod search;
pub(super) mod step;
pub(super) mod term;
