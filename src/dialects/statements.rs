//! For the dialects that write statements of their own.

use std::path::PathBuf;

use itertools::Itertools;

use crate::program::Program;
use crate::program::source::{Rewrite, Source};
use owlingo_base::error::Result;
use owlingo_base::files::Files;
use owlingo_clingo::Signature;

/// The name of a text of ours. Messages point at what it was made from instead.
pub(super) const GENERATED: &str = "the lowered program";

pub(super) fn add(program: &mut Program, text: Rewrite) -> Result<()> {
    Ok(program.add(&Files::sealed(), Source::derived(GENERATED, PathBuf::new(), text))?)
}

/// An atom of the predicate with the variables `X1`, `X2`, ..., of which the one at `changed` is `Y`.
pub(super) fn pattern(predicate: &Signature, changed: Option<usize>) -> String {
    let variable = |index| if Some(index) == changed { "Y".to_owned() } else { format!("X{}", index + 1) };
    let sign = if predicate.negated { "-" } else { "" };
    match predicate.arity {
        0 => format!("{sign}{}", predicate.name),
        arity => format!("{sign}{}({})", predicate.name, (0..arity).map(variable).format(",")),
    }
}
