//! The user's program with a demand on its answer sets.

use itertools::Itertools;

use crate::program::Program;
use crate::program::source::{Rewrite, Source, Span};
use crate::program::tree::{Head, StatementKind};
use owlingo_base::error::Result;
use owlingo_base::files::Files;
use owlingo_clingo::{Signature, Symbol};

/// Its answer sets are those that show exactly these terms.
pub(super) fn showing(program: &Program, given: &[Symbol], cause: Span) -> Result<Program> {
    let prefix = program.unused_prefix("given_");
    let (mut variant, mut text) = (with_shown_terms(program, &prefix)?, Rewrite::default());
    let listed = program.statements.iter().filter_map(|statement| match &statement.kind {
        StatementKind::ShowPredicate(signature) => Some(signature.clone()),
        _ => None,
    });
    let mut listed = listed.peekable();
    let shown = if listed.peek().is_some() { listed.flatten().collect() } else { program.derived_predicates() };
    variant.hidden_prefixes.push(prefix.clone());
    for Signature { name, arity, negated } in shown.into_iter().filter(|predicate| !program.is_hidden(predicate)) {
        let atom =
            format!("{}{name}({})", if negated { "-" } else { "" }, (0..arity).map(|n| format!("X{n}")).join(","));
        text.write(cause, format_args!("{prefix}shown(({atom},)) :- {atom}.\n"));
    }
    given.iter().for_each(|term| text.write(cause, format_args!("{prefix}wanted(({term},)).\n")));
    text.write(cause, format_args!(":- {0}shown(T), not {0}wanted(T). :- {0}wanted(T), not {0}shown(T).\n", prefix));
    text.write(cause, format_args!("#defined {prefix}wanted/1. #defined {prefix}shown/1."));
    add(&mut variant, cause, text).map(|()| variant)
}

/// Its answer sets are those in which an atom, or else a shown term, has this truth.
pub(super) fn demanding(program: &Program, atom: Symbol, is_term: bool, is_true: bool, cause: Span) -> Result<Program> {
    let prefix = program.unused_prefix("demand_");
    let mut variant = if is_term { with_shown_terms(program, &prefix)? } else { program.clone() };
    let mut text = Rewrite::default();
    let subject = if is_term { format!("{prefix}shown(({atom},))") } else { atom.to_string() };
    text.write(cause, format_args!(":- {}{subject}.", if is_true { "not " } else { "" }));
    add(&mut variant, cause, text).map(|()| variant)
}

/// With a constraint, as its last statement, that has this text for its body.
pub(super) fn forbidding(program: &Program, body: Span) -> Result<Program> {
    let (mut variant, mut text) = (program.clone(), Rewrite::default());
    text.write(body, ":- ");
    text.copy(&program.sources, body);
    text.write(body, ".");
    add(&mut variant, body, text).map(|()| variant)
}

/// With a rule for each `#show term : body.` The term is wrapped, lest its position count as one of individuals.
fn with_shown_terms(program: &Program, prefix: &str) -> Result<Program> {
    let mut variant = program.clone();
    for (span, rule) in program.rules() {
        let Head::Show(term) = &rule.head else { continue };
        let mut text = Rewrite::default();
        text.write(span, format_args!("{prefix}shown((("));
        text.copy(&program.sources, term.span);
        text.write(span, "),)) :- ");
        let body = rule.body.first().zip(rule.body.last()).map(|(first, last)| first.span().to(last.span()));
        body.into_iter().for_each(|body| text.copy(&program.sources, body));
        text.write(span, ".");
        add(&mut variant, span, text)?;
    }
    Ok(variant)
}

/// Adds text as if it stood in the file of `cause`.
pub(super) fn add(program: &mut Program, cause: Span, text: Rewrite) -> Result<()> {
    let Source { name, folder, .. } = program.sources.get(cause.source);
    let source = Source::derived(name.clone(), folder.clone(), text);
    Ok(program.add(&Files::sealed(), source)?)
}
