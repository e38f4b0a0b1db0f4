//! The predicates that a lowering adds. Their names start as no text of the program does, and they never show.

use std::fmt::Display;

use super::layers::Predicates;
use crate::program::Program;
use crate::program::source::Rewrite;
use crate::program::tree::Directive;
use owlingo_clingo::Signature;

pub(super) struct Helpers {
    prefix: String,
}

impl Helpers {
    /// All texts of the user's must have been read.
    pub fn new(program: &mut Program, stem: &str) -> Self {
        let prefix = program.unused_prefix(stem);
        program.hidden_prefixes.push(prefix.clone());
        Self { prefix }
    }

    pub fn name(&self, stem: impl Display) -> String {
        format!("{}{stem}", self.prefix)
    }

    pub fn has(&self, predicate: &Signature) -> bool {
        predicate.name.starts_with(&self.prefix)
    }
}

pub(super) fn shown_by_default(program: &Program) -> Predicates {
    let shared = program.directives().filter_map(|(_, directive)| match directive {
        Directive::Share { predicate, .. } => Some(predicate.clone()),
        _ => None,
    });
    program.derived_predicates().into_iter().filter(|predicate| !program.is_hidden(predicate)).chain(shared).collect()
}

/// The statements that show these predicates and no others.
pub(super) fn show(predicates: &Predicates) -> Rewrite {
    let mut text = Rewrite::default();
    text.push("#show.\n");
    predicates.iter().for_each(|predicate| text.push(format_args!("#show {predicate}. #defined {predicate}.\n")));
    text
}
