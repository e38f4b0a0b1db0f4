//! From an analysed program to clingo's text, and the calls by which clingo's grounder reaches the reasoner.

pub(crate) mod calls;
pub(crate) mod exact;
pub(crate) mod inspection;
pub(crate) mod lowering;
pub(crate) mod messages;
