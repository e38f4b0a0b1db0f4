//! Reading, adding and editing the statements of a program that is being lowered.

use std::collections::BTreeMap;
use std::path::PathBuf;

use itertools::Itertools;

use crate::program::source::{Edits, Rewrite, Source, SourceId, Sources, Span};
use crate::program::tree::{Atom, Element, Literal, Rule, Statement, StatementKind};
use crate::program::{Parser, Program};
use owlingo_base::error::Result;
use owlingo_base::files::Files;
use owlingo_clingo::Signature;

/// The name of a text of ours. Messages point at what it was made from instead.
pub(super) const GENERATED: &str = "the lowered program";

pub(super) fn add(program: &mut Program, text: Rewrite) -> Result<()> {
    Ok(program.add(&Files::sealed(), Source::derived(GENERATED, PathBuf::new(), text))?)
}

/// Visits a rule, or each fact of a run as a rule.
pub(super) fn for_each_rule(
    sources: &Sources,
    statement: &Statement,
    visit: &mut dyn FnMut(Span, &Rule) -> Result<()>,
) -> Result<()> {
    if let StatementKind::Rule(rule) = &statement.kind {
        visit(statement.span, rule)?;
    } else if matches!(statement.kind, StatementKind::Facts) {
        let mut parser = Parser::new(sources, statement.span);
        while let Some(fact) = parser.statement()? {
            for_each_rule(sources, &fact, visit)?;
        }
    }
    Ok(())
}

/// Replaces each of the program's statements for which `is_touched` holds by its rules as `edit` changes them.
pub(super) fn edit(
    program: &mut Program,
    is_touched: impl Fn(&Sources, &Statement) -> bool,
    mut edit: impl FnMut(&Sources, &Rule, &mut Edits),
) -> Result<()> {
    // By source, since a dl-atom may name a file relative to it.
    let mut texts: BTreeMap<SourceId, Rewrite> = BTreeMap::new();
    for statement in std::mem::take(&mut program.statements) {
        let sources = &program.sources;
        if !matches!(statement.kind, StatementKind::Rule(_) | StatementKind::Facts) || !is_touched(sources, &statement)
        {
            program.statements.push(statement);
            continue;
        }
        let text = texts.entry(statement.span.source).or_default();
        for_each_rule(sources, &statement, &mut |span, rule| {
            let mut edits = Edits::default();
            edit(sources, rule, &mut edits);
            edits.apply(sources, span, text);
            text.push('\n');
            Ok(())
        })?;
    }
    for (source, text) in texts {
        let folder = program.sources.get(source).folder.clone();
        program.add(&Files::sealed(), Source::derived(GENERATED, folder, text))?;
    }
    Ok(())
}

/// The ordinary atoms of head and body.
pub(super) fn atoms(rule: &Rule) -> impl Iterator<Item = &Atom> {
    let literals = rule.plain_literals().chain(rule.elements().flat_map(Element::literals));
    rule.head.atom().into_iter().chain(literals.filter_map(Literal::atom))
}

pub(super) fn predicates<'a>(sources: &'a Sources, atom: &'a Atom) -> impl Iterator<Item = Signature> {
    atom.alternatives(sources).map(|(predicate, _)| predicate)
}

pub(super) fn heads<'a>(sources: &'a Sources, rule: &'a Rule) -> impl Iterator<Item = Signature> {
    rule.head.derived_atoms().flat_map(|atom| predicates(sources, atom))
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
