//! Lists all that keeps a program from having an answer set, and all that is wrong with its ontologies.
//!
//! An inconsistent ontology would entail everything. So its [`flaws`] are found first, and it loses enough assertions
//! to be consistent. The [`constraints`] are then tested on what is left.

mod constraints;
mod flaws;

use crate::explain::Node;
use crate::job::Job;
use crate::report::Listener;
use owlingo_base::diagnostic::Place;
use owlingo_base::error::Result;
use owlingo_clingo::Symbol;

/// What a violation is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ViolationKind {
    /// An instance of a constraint, or of the bounds of a choice.
    Constraint,
    /// Axioms and assertions that are inconsistent together.
    Clash,
    /// A class that can have no member.
    EmptyClass,
    /// The rules have no answer set even without their constraints.
    NoAnswerSet,
}

impl ViolationKind {
    /// As the JSON of `owlingo validate` has it.
    pub fn name(self) -> &'static str {
        match self {
            Self::Constraint => "constraint",
            Self::Clash => "clash",
            Self::EmptyClass => "empty-class",
            Self::NoAnswerSet => "no-answer-set",
        }
    }
}

pub(crate) struct Entry {
    pub kind: ViolationKind,
    pub message: String,
    pub place: Option<Place>,
    pub bindings: Vec<(String, Symbol)>,
    pub axioms: Vec<Node>,
}

/// The listener hears warnings and phases. Needs a large stack.
pub(crate) fn validate(mut job: Job, listener: &mut dyn Listener) -> Result<Vec<Entry>> {
    (job.options.consequences, job.options.models, job.query) = (None, None, None);
    let mut core = job.prepare(listener)?;
    let mut entries = flaws::take(&mut core)?;
    entries.extend(constraints::violated(core, listener)?);
    Ok(entries)
}
