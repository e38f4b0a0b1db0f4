//! `--show`, `-c` and `--query`, as additions to the program.

use std::path::PathBuf;

use itertools::Itertools;

use crate::program::source::{Rewrite, Source};
use crate::program::tree::{Head, Statement, StatementKind};
use crate::program::{Parser, Program};
use owlingo_base::error::Result;
use owlingo_base::files::Files;

/// Adds `#show predicate.`
pub(crate) fn show(program: &mut Program, predicate: &str) -> Result<()> {
    let span = program.sources.add(Source::written("--show", PathBuf::new(), predicate.to_owned()))?;
    Parser::new(&program.sources, span).whole_signature()?;
    let mut text = Rewrite::default();
    text.write(span, format_args!("#show {predicate}\n."));
    Ok(program.add(&Files::sealed(), Source::derived("--show", PathBuf::new(), text))?)
}

/// Adds `#const name=value.`, in place of the program's own.
pub(crate) fn define(program: &mut Program, definition: &str) -> Result<()> {
    let span = program.sources.add(Source::written("--const", PathBuf::new(), definition.to_owned()))?;
    Parser::new(&program.sources, span).whole_definition()?;
    let mut text = Rewrite::default();
    text.write(span, format_args!("#const {definition}\n. [override]"));
    Ok(program.add(&Files::sealed(), Source::derived("--const", PathBuf::new(), text))?)
}

/// Removes `#project`. With it, clingo would find the consequences of the projected atoms, not of the shown ones.
pub(crate) fn drop_projection(program: &mut Program) {
    let Program { sources, statements, .. } = program;
    statements.retain(|statement| !sources.text(statement.span).starts_with("#project"));
}

/// Shows nothing but `answer(V1,...)` for each way in which the body holds.
pub(crate) fn query(program: &mut Program, body: &str) -> Result<()> {
    let whole = program.sources.add(Source::written("--query", PathBuf::new(), body.to_owned()))?;
    let (rule, span) = Parser::new(&program.sources, whole).query()?;
    let variables = rule.global_terms().into_iter().flat_map(|term| term.variables()).sorted();
    let mut text = Rewrite::default();
    text.write(
        span,
        format_args!(
            "#show. #show answer({}) : ",
            variables.map(|name| program.sources.text(name)).unique().format(",")
        ),
    );
    text.copy(&program.sources, span);
    text.write(span, ".");
    program.statements.retain(|Statement { kind, .. }| match kind {
        StatementKind::Rule(rule) => !matches!(rule.head, Head::Show(_)),
        other => !matches!(other, StatementKind::ShowPredicate(_)),
    });
    Ok(program.add(&Files::sealed(), Source::derived("--query", PathBuf::new(), text))?)
}
