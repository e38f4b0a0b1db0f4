//! What `#const` puts in place of constants, which may decide what is an individual.

use rustc_hash::FxHashMap;

use crate::program::Program;
use crate::program::tree::StatementKind;
use owlingo_base::error::{Cancel, Result};
use owlingo_clingo::{Control, Symbol};

pub(crate) type Constants = FxHashMap<String, Symbol>;

/// Faults in the definitions are left for the real run to report.
pub(crate) fn evaluate(program: &Program, cancel: &Cancel) -> Result<Constants> {
    let (mut names, mut text) = (Vec::new(), String::new());
    for statement in &program.statements {
        if let StatementKind::Constant(name) = statement.kind {
            names.push(program.sources.text(name));
            text.extend([program.sources.text(statement.span), "\n"]);
        }
    }
    if names.is_empty() {
        return Ok(Constants::default());
    }
    let mut control = Control::new(&[], cancel)?;
    if control.add(&text).is_err() {
        names.clear();
    }
    names.into_iter().map(|name| Ok((name.to_owned(), control.constant(name)?))).collect()
}
