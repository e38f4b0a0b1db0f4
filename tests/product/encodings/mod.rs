//! `owlingo run`.

mod definitions;
mod models;
mod usage;
