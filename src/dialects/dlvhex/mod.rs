//! Programs written for dlvhex and its plug-ins for description logics.
//!
//! An external atom takes class and property names as data. Each name that can reach it becomes an input:
//!
//! ```text
//! a("Part",X) :- p(X).                      a("Part",X) :- p(X).   helper0(X) :- a("Part",X).
//! q(X) :- &dlC["f",a,b,c,d,"Shop"](X).      q(X) :- DL("f")["Part" += helper0; "Shop"](X).
//! ```
//!
//! A rule with a variable for the file or the query is copied for each of its values.

mod conjunctive;
mod external;
mod flow;
mod integers;
mod queries;
mod rolling;
mod translation;

pub(crate) use queries::lower_queries;

use std::path::{Path, PathBuf};

use crate::options::Options;
use crate::program::Program;
use crate::program::source::Source;
use crate::program::tree::{ExternalAtom, LiteralKind, Rule, StatementKind};
use crate::report::Listener;
use owlingo_base::error::Result;
use owlingo_base::files::{Files, path_in_uri};
use translation::Translation;

/// dlvhex names ontologies by URI.
pub(crate) fn accept_uris(paths: &mut [PathBuf], files: &Files) {
    for path in paths.iter_mut().filter(|path| !files.exists(path)) {
        if let Some(named) = path.to_str().and_then(path_in_uri) {
            *path = named.into();
        }
    }
}

pub(crate) fn lower(
    program: &mut Program,
    files: &Files,
    options: &mut Options,
    listener: &mut dyn Listener,
) -> Result<()> {
    integers::bound(program)?;
    if !is_written_for_dlvhex(program) {
        return Ok(());
    }
    options.lenient_names = true;
    let mut translation = Translation::new(program, files, options);
    let mut statements = Vec::new();
    for statement in &program.statements {
        match &statement.kind {
            StatementKind::Rule(rule) if needs_translation(rule) => {
                translation.rule(statement.span, rule, &mut statements)?
            }
            _ => statements.push(statement.clone()),
        }
    }
    let Translation { prefix, warnings, .. } = translation;
    for warning in warnings {
        listener.warning(warning);
    }
    if program.rules().any(|(_, rule)| needs_translation(rule)) {
        program.hidden_prefixes.push(prefix);
    }
    program.statements = statements;
    Ok(())
}

/// Whether a file's name, or a notation that only dlvhex has, marks the program as one of its own.
fn is_written_for_dlvhex(program: &Program) -> bool {
    let has_extension =
        |source: &Source| Path::new(&source.name).extension().is_some_and(|end| end == "hex" || end == "dlp");
    program.has_dlvhex_notation || program.sources.iter().any(has_extension)
}

fn needs_translation(rule: &Rule) -> bool {
    let mut names = rule.dl_atoms().flat_map(|atom| atom.inputs.iter().map(|input| &input.target).chain([&atom.query]));
    external_atoms(rule).next().is_some() || names.any(|name| name.starts_with(translation::QUOTED_NEGATION))
}

fn external_atoms(rule: &Rule) -> impl Iterator<Item = &ExternalAtom> {
    rule.tested_literals().filter_map(|literal| match &literal.kind {
        LiteralKind::External(atom) => Some(&**atom),
        _ => None,
    })
}
