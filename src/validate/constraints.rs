//! The violated instances of a program's constraints.
//!
//! Each constraint becomes a rule for a helper atom, and an answer set with the fewest of those is searched:
//!
//! ```text
//! :- p(X), not q(X).        violated(0,(X,)) :- p(X), not q(X).    :~ violated(K,T). [1,K,T]
//! ```

use std::ops::ControlFlow;
use std::path::PathBuf;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::{Entry, ViolationKind};
use crate::analysis::safety::variables;
use crate::dialects::selection;
use crate::explain::one_line;
use crate::job::Core;
use crate::options::{Options, Semantics};
use crate::program::Program;
use crate::program::source::{Source, Sources, Span};
use crate::program::tree::{
    Aggregate, Atom, BodyPart, Element, Head, Literal, LiteralKind, Rule, StatementKind, Term, TermKind,
};
use crate::report::{Answer, Listener, Phase, Statistics, Unrepeated};
use crate::session;
use crate::values;
use owlingo_base::diagnostic::{Diagnostic, Place};
use owlingo_base::error::{Error, Result};
use owlingo_base::files::Files;
use owlingo_clingo::Symbol;

/// What may be violated. Each is tried only if the one before leaves no answer set.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Leniency {
    /// A search is fastest under its constraints.
    Nothing,
    Constraints,
    /// Also the bounds of a choice.
    Bounds,
}

struct Constraint {
    message: String,
    place: Place,
    variables: Vec<String>,
}

pub(super) fn violated(mut core: Core, listener: &mut dyn Listener) -> Result<Vec<Entry>> {
    if core.program.statements.is_empty() {
        return Ok(Vec::new());
    }
    selection::show_nothing(&mut core.program)?;
    selection::mute_objective(&mut core.program);
    let heads = || core.program.rules().map(|(_, rule)| &rule.head);
    let has_guesses = heads().any(|head| matches!(head, Head::Aggregate(_) | Head::Disjunction(_)));
    let has_bounds = heads().any(|head| matches!(head, Head::Aggregate(choice) if !choice.guards.is_empty()));
    let attempts = [(Leniency::Nothing, has_guesses), (Leniency::Constraints, true), (Leniency::Bounds, has_bounds)];
    let mut listener = Unrepeated::new(listener);
    for (leniency, _) in attempts.into_iter().filter(|(_, is_of_use)| *is_of_use) {
        if let Some(entries) = attempt(&core, leniency, &mut listener)? {
            return Ok(entries);
        }
    }
    let message = "The rules have no answer set even without their constraints; `owlingo explain` says why.".to_owned();
    Ok(vec![Entry { kind: ViolationKind::NoAnswerSet, message, place: None, bindings: Vec::new(), axioms: Vec::new() }])
}

fn attempt(core: &Core, leniency: Leniency, listener: &mut dyn Listener) -> Result<Option<Vec<Entry>>> {
    let (mut program, mut options) =
        (core.program.clone(), Options { lints: true, iris: false, ..core.options.clone() });
    let constraints =
        if leniency == Leniency::Nothing { Vec::new() } else { soften(&mut program, leniency, &options)? };
    // Few violations are expected, and reasoning from cores proves that soonest.
    if !options.clingo_arguments.iter().any(|argument| argument.starts_with("--opt-s")) {
        options.clingo_arguments.push("--opt-strategy=usc".to_owned());
    }
    let mut last = Last { outer: listener, atoms: None };
    if session::solve(&program, &core.ontologies, &options, &[], Statistics::default(), &mut last)?.interrupted {
        return Err(Error::Cancelled);
    }
    let Some(atoms) = last.atoms else { return Ok(None) };
    let rows = atoms.iter().filter_map(|atom| match atom.arguments() {
        [number, terms] => Some([*number].into_iter().chain(terms.arguments().iter().copied()).collect_vec()),
        _ => None,
    });
    let mut rows = rows.collect_vec();
    values::sort_rows(&mut rows);
    let entry = |row: Vec<Symbol>| {
        let Constraint { message, place, variables } = &constraints[row[0].as_number().unwrap_or_default() as usize];
        Entry {
            kind: ViolationKind::Constraint,
            message: message.clone(),
            place: Some(place.clone()),
            bindings: variables.iter().cloned().zip(row[1..].iter().copied()).collect(),
            axioms: Vec::new(),
        }
    };
    Ok(Some(rows.into_iter().map(entry).collect()))
}

fn soften(program: &mut Program, leniency: Leniency, options: &Options) -> Result<Vec<Constraint>> {
    let name = program.unused_prefix("violated");
    let (mut constraints, mut numbers, mut added) = (Vec::new(), FxHashMap::default(), Vec::new());
    for statement in &mut program.statements {
        let StatementKind::Rule(rule) = &mut statement.kind else { continue };
        let (span, names) = (statement.span.generated(), variables(rule.global_terms()));
        let names = names.into_iter().map(str::to_owned).collect_vec();
        let Some(failure) = failure(rule, leniency) else { continue };
        let place = program.sources.place(span);
        // A dialect may have made several rules of one constraint.
        let number = *numbers.entry((place.clone(), names.clone())).or_insert(constraints.len());
        let terms = Term { span, kind: TermKind::Tuple(names.iter().map(|name| Term::variable(span, name)).collect()) };
        let head = Atom::new(span, &name, vec![vec![Term::number(span, number as i32), terms]]);
        let soft = Rule::normal(head, rule.body.iter().cloned().chain(failure).collect());
        if number == constraints.len() {
            constraints.push(Constraint { message: message(&program.sources, span), place, variables: names });
        }
        match &mut rule.head {
            Head::Aggregate(choice) => {
                choice.guards.clear();
                added.push((span, soft));
            }
            _ => **rule = soft,
        }
        statement.span = span;
    }
    for (cause, rule) in added {
        program.push_rule(cause, rule);
    }
    let mut text = format!("#show {name}/2. #defined {name}/2.\n");
    if options.semantics != Semantics::WellFounded {
        text += &format!(":~ {name}(K,T). [1,K,T]\n");
    }
    program.add(&Files::sealed(), Source::written("validate", PathBuf::new(), text))?;
    program.hidden_prefixes.push(name);
    Ok(constraints)
}

/// What must be added to the body of a rule for the rule to be violated. `None` if it derives something instead.
fn failure(rule: &Rule, leniency: Leniency) -> Option<Vec<BodyPart>> {
    match &rule.head {
        Head::Empty => Some(Vec::new()),
        Head::Literal(literal) if literal.negations > 0 || !matches!(literal.kind, LiteralKind::Atom(_)) => {
            Some(vec![Literal { negations: literal.negations % 2 + 1, ..literal.clone() }.into()])
        }
        Head::Aggregate(choice) if leniency == Leniency::Bounds && !choice.guards.is_empty() => {
            // In a body, an element with a tuple has no literal of its own.
            let tested = |element: &Element| match choice.function {
                None => element.clone(),
                Some(_) => {
                    Element { literal: None, condition: Some(element.literals().cloned().collect()), ..element.clone() }
                }
            };
            let elements = choice.elements.iter().map(tested).collect();
            Some(vec![BodyPart::Aggregate(Aggregate { negations: 1, elements, ..choice.clone() })])
        }
        _ => None,
    }
}

/// The comment above a statement, or else the statement.
fn message(sources: &Sources, span: Span) -> String {
    let Some(origin) = sources.origin(span) else { return "This axiom is violated.".to_owned() };
    let before = &sources.get(origin.source).text()[..origin.bytes().start];
    Some(comment_at_end(before)).filter(|text| !text.is_empty()).unwrap_or_else(|| one_line(sources.text(origin)))
}

/// The comment that ends on the last line but one of a text, or on the last, with nothing else on its lines.
fn comment_at_end(text: &str) -> String {
    let text = text.trim_end_matches([' ', '\t']);
    let above = text.strip_suffix('\n').map(|rest| rest.trim_end_matches([' ', '\t', '\r']));
    let block = above.unwrap_or(text).strip_suffix("*%").and_then(|rest| rest.rsplit_once("%*"));
    let lines = match block {
        Some((before, block)) if before.rsplit('\n').next().unwrap_or_default().trim().is_empty() => {
            block.lines().map(|line| line.trim().trim_start_matches('*')).collect_vec()
        }
        _ => {
            let lines = above.into_iter().flat_map(|text| text.rsplit('\n'));
            let comments = lines.map_while(|line| line.trim().strip_prefix('%')).collect_vec();
            comments.into_iter().rev().map(|line| line.trim_start_matches(['%', '!'])).collect()
        }
    };
    // A ruler of dashes says nothing.
    lines.into_iter().filter(|line| line.contains(char::is_alphanumeric)).flat_map(str::split_whitespace).join(" ")
}

/// Keeps the shown atoms of the last answer.
struct Last<'a> {
    outer: &'a mut dyn Listener,
    atoms: Option<Vec<Symbol>>,
}

impl Listener for Last<'_> {
    fn warning(&mut self, warning: Diagnostic) {
        self.outer.warning(warning);
    }

    fn answer(&mut self, answer: Answer<'_>) -> ControlFlow<()> {
        // No answer set has fewer violations than none.
        if self.atoms.insert((answer.atoms)()).is_empty() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }

    fn phase(&mut self, phase: Phase, size: &str) {
        self.outer.phase(phase, size);
    }
}
