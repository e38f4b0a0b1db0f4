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

mod external;
mod flow;
mod translation;

use std::path::{Path, PathBuf};

use indexmap::IndexMap;
use rustc_hash::FxHashSet;

use crate::options::Options;
use crate::program::Program;
use crate::program::source::{Rewrite, Source, Sources, Span};
use crate::program::tree::{DlAtom, ExternalAtom, LiteralKind, Rule};
use crate::report::Listener;
use owlingo_base::error::Result;
use owlingo_base::files::{Files, path_in_uri};
use translation::Translation;

/// dlvhex names ontologies by URI.
pub(super) fn accept_uris(paths: &mut [PathBuf], files: &Files) {
    for path in paths.iter_mut().filter(|path| !files.exists(path)) {
        if let Some(named) = path.to_str().and_then(path_in_uri) {
            *path = named.into();
        }
    }
}

pub(super) fn lower(
    program: &mut Program,
    files: &Files,
    options: &mut Options,
    listener: &mut dyn Listener,
) -> Result<()> {
    if !is_written_for_dlvhex(program) {
        return Ok(());
    }
    options.lenient_names = true;
    let needs_translation = |rule: &Rule| {
        external_atoms(rule).next().is_some()
            || rule.dl_atoms().any(|atom| quoted_negations(&program.sources, atom).next().is_some())
    };
    let mut translation = Translation::new(program, files, options);
    let (mut texts, mut replaced) = (IndexMap::<_, Rewrite>::new(), FxHashSet::default());
    for (span, rule) in program.rules().filter(|(_, rule)| needs_translation(rule)) {
        translation.rule(span, rule, texts.entry(span.source).or_default())?;
        replaced.insert(span);
    }
    let Translation { prefix, warnings, .. } = translation;
    warnings.into_iter().for_each(|warning| listener.warning(warning));
    program.hidden_prefixes.extend((!replaced.is_empty()).then_some(prefix));
    program.statements.retain(|statement| !replaced.contains(&statement.span));
    for (original, text) in texts {
        let Source { name, folder, .. } = program.sources.get(original);
        let mut source = Source::derived(name, folder.clone(), text);
        source.is_translation = true;
        program.add(files, source)?;
    }
    Ok(())
}

/// Whether a file's name, or a notation that only dlvhex has, marks the program as one of its own.
fn is_written_for_dlvhex(program: &Program) -> bool {
    let sources = &program.sources;
    let has_extension =
        |source: &Source| Path::new(&source.name).extension().is_some_and(|end| end == "hex" || end == "dlp");
    let is_marked = |atom: &DlAtom| {
        let is_quoted = |name: Span| sources.text(name).trim_start_matches('-').starts_with('"');
        let opening = sources.text(Span { end: atom.query.start, ..atom.span });
        sources.is_written(atom.span)
            && (names(atom).any(is_quoted) || (atom.inputs.is_empty() && opening.trim_end().ends_with(';')))
    };
    sources.iter().any(has_extension)
        || program.directives().any(|(span, _)| sources.text(span).starts_with("#namespace"))
        || program.rules().any(|(_, rule)| {
            !rule.letter_disjunctions.is_empty()
                || external_atoms(rule).next().is_some()
                || rule.dl_atoms().any(is_marked)
        })
}

/// Each with the span of its literal, and how often `not` stands before it.
fn external_atoms(rule: &Rule) -> impl Iterator<Item = (Span, u8, &ExternalAtom)> {
    rule.tested_literals().filter_map(|literal| match &literal.kind {
        LiteralKind::External(atom) => Some((literal.span, literal.negations, &**atom)),
        _ => None,
    })
}

fn names(atom: &DlAtom) -> impl Iterator<Item = Span> {
    atom.inputs.iter().map(|input| input.target).chain([atom.query])
}

/// The first two characters of each name such as `"-Flier"`.
fn quoted_negations(sources: &Sources, atom: &DlAtom) -> impl Iterator<Item = Span> {
    names(atom).filter(|&name| sources.text(name).starts_with("\"-")).map(|name| name.part(0..2))
}
