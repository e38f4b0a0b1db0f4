//! The external atoms that ask an ontology, and the meaning of their inputs.

use crate::program::source::Sources;
use crate::program::tree::{ExternalAtom, Operator, Term};
use owlingo_base::diagnostic::Diagnostic;

/// For each of the four input predicates: its arity, and the operator that it stands for.
pub(super) const FEEDS: [(usize, Operator); 4] =
    [(2, Operator::Add), (2, Operator::Deny), (3, Operator::Add), (3, Operator::Deny)];

/// `&name[file,a,b,c,d,query](outputs)`
pub(super) struct Call<'p> {
    pub file: &'p Term,
    pub predicates: &'p [Term],
    /// The test of consistency has none.
    pub query: Option<&'p Term>,
    pub is_conjunctive: bool,
}

impl<'p> Call<'p> {
    pub fn new(sources: &Sources, atom: &'p ExternalAtom) -> Result<Self, Diagnostic> {
        let name = &*atom.name;
        // dlvhex itself adds the number of outputs to these.
        let is_conjunctive = matches!(name.trim_end_matches(|it: char| it.is_ascii_digit()), "dlCQ" | "dlUCQ");
        let (outputs, usage) = match name {
            "dlC" | "cDL" => (1, ",Class](X)"),
            "dlR" | "dlDR" | "rDL" => (2, ",property](X,Y)"),
            "dlConsistent" | "consDL" => (0, "]"),
            _ if is_conjunctive => (atom.outputs.len(), ",\"Shop(X), sells(X,Y)\"](X)"),
            _ => {
                let remedy =
                    "owlingo knows &dlC, &dlR, &dlDR, &dlCQ, &dlUCQ and &dlConsistent, and &cDL, &rDL and &consDL";
                return Err(sources.error(atom.span, format!("unknown external atom `&{name}`")).note(remedy));
            }
        };
        let queries = outputs.min(1).max(is_conjunctive.into());
        if atom.inputs.len() != 1 + FEEDS.len() + queries || atom.outputs.len() != outputs {
            let error = sources.error(atom.span, format!("`&{name}` has the wrong number of inputs or outputs"));
            return Err(error.note(format!("it is written &{name}[\"file\",a,b,c,d{usage}")));
        }
        Ok(Self {
            is_conjunctive,
            file: &atom.inputs[0],
            predicates: &atom.inputs[1..=FEEDS.len()],
            query: atom.inputs.get(1 + FEEDS.len()),
        })
    }
}
