//! `--show`, `-c` and `--query`, as additions to the program.

use std::path::PathBuf;

use crate::analysis::safety::variables;
use crate::program::source::{Source, Span};
use crate::program::tree::{
    Definition, Head, Literal, LiteralKind, Name, Objective, Rule, Statement, StatementKind, Steering, Term,
};
use crate::program::{Parser, Program};
use owlingo_base::error::Result;

/// Adds the `definitions` of `-c`, the predicates that are `shown`, and a query in their place.
pub(crate) fn add(program: &mut Program, definitions: &[String], shown: &[String], body: Option<&str>) -> Result<()> {
    for definition in definitions {
        define(program, definition)?;
    }
    for predicate in shown {
        show(program, predicate)?;
    }
    body.map_or(Ok(()), |body| query(program, body))
}

/// Adds `#show predicate.`
fn show(program: &mut Program, predicate: &str) -> Result<()> {
    let span = program.sources.add(Source::written("--show", PathBuf::new(), predicate.to_owned()))?;
    let predicate = Parser::new(&program.sources, span).whole_signature()?;
    program.push(span, StatementKind::ShowPredicate(Some(predicate)));
    Ok(())
}

/// Adds `#const name=value.`, in place of the program's own.
pub(crate) fn define(program: &mut Program, definition: &str) -> Result<()> {
    let span = program.sources.add(Source::written("--const", PathBuf::new(), definition.to_owned()))?;
    let definition = Parser::new(&program.sources, span).whole_definition()?;
    let precedence = Some(Name::new(span.generated(), "override"));
    program.push(span, StatementKind::Constant(Box::new(Definition { precedence, ..definition })));
    Ok(())
}

/// Undoes `#project`. With it, clingo would find the consequences of the projected atoms, not of the shown ones.
pub(crate) fn drop_projection(program: &mut Program) -> Result<()> {
    program.statements.retain(|statement| !matches!(statement.kind, StatementKind::ProjectPredicate(_)));
    mute(program, |head| matches!(head, Head::Steer(Steering::Project(_))))
}

/// Shows nothing but `answer(V1,...)` for each way in which the body holds.
pub(crate) fn query(program: &mut Program, body: &str) -> Result<()> {
    let whole = program.sources.add(Source::question("--query", body.to_owned()))?;
    let mut parser = Parser::new(&program.sources, whole);
    let (rule, span) = parser.query()?;
    program.has_dlvhex_notation |= parser.has_seen_dlvhex;
    show_nothing(program)?;
    program.push_rule(span, Rule { head: Head::Show(answer(span.generated(), &rule)), ..rule });
    Ok(())
}

/// Undoes all `#show`. Gives a cause for new ones.
pub(crate) fn show_nothing(program: &mut Program) -> Result<Span> {
    program.statements.retain(|statement| !matches!(statement.kind, StatementKind::ShowPredicate(_)));
    mute(program, |head| matches!(head, Head::Show(_)))?;
    let span = program.sources.add(Source::question("#show", String::new()))?;
    program.push(span, StatementKind::ShowPredicate(None));
    Ok(span)
}

/// Undoes all optimisation.
pub(crate) fn mute_objective(program: &mut Program) {
    for Statement { span, kind } in &mut program.statements {
        let StatementKind::Rule(rule) = kind else { continue };
        let never = Literal { span: span.generated(), negations: 0, kind: LiteralKind::Boolean(false) };
        match &mut rule.head {
            Head::Optimise(Objective::Weak(_)) => rule.body.push(never.into()),
            Head::Optimise(Objective::Minimize(elements) | Objective::Maximize(elements)) => {
                for element in elements {
                    element.condition.get_or_insert_default().push(never.clone());
                }
            }
            _ => continue,
        }
        *span = span.generated();
    }
}

fn answer(span: Span, query: &Rule) -> Term {
    let terms: Vec<_> = variables(query.global_terms()).into_iter().map(|name| Term::variable(span, name)).collect();
    Term::function(span, "answer", vec![terms])
}

/// Gives some rules a body that never holds. They stay, since they have a part in making the universe.
fn mute(program: &mut Program, applies: impl Fn(&Head) -> bool) -> Result<()> {
    program.edit_rules(|rule| {
        let place = rule.global_terms().first().map(|term| term.span).or(rule.head.atom().map(|atom| atom.span));
        let Some(span) = place.filter(|_| applies(&rule.head)) else { return Ok(false) };
        rule.body.push(Literal { span: span.generated(), negations: 0, kind: LiteralKind::Boolean(false) }.into());
        Ok(true)
    })
}
