//! From axioms and assumptions to entailments with reasons. Knows nothing of rules.

pub(crate) mod question;
