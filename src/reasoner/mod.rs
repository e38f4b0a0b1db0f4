//! From axioms and assumptions to entailments with reasons. Knows nothing of rules.

pub(crate) mod normal;
pub(crate) mod question;
pub(crate) mod tableau;
