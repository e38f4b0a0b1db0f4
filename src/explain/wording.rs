//! Rules and atoms as a person reads them: on one line, with values for variables, and without helper predicates.

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::graph::{Kind, Node};
use super::instances::interpretation::{Goal, Predicate};
use super::instances::rules::Rule;
use super::instances::term::Bindings;
use crate::asp::Symbol;
use crate::ontology::axiom::{Axiom, Statement};
use crate::ontology::names::Names;
use crate::ontology::render::{self, Naming};
use crate::reasoner::question::World;
use crate::syntax::source::{Sources, Span};
use crate::syntax::tree::DlAtom;

/// A longer input list is left out: the inputs that matter are listed under the dl-atom anyway.
const LISTED_INPUTS: usize = 3;

pub(super) struct Wording<'p> {
    sources: &'p Sources,
    helpers: FxHashSet<&'p str>,
}

fn reserved_words(text: &str) -> impl Iterator<Item = &str> {
    let text = if text.contains("__") { text } else { "" };
    text.split(|letter: char| !letter.is_ascii_alphanumeric() && letter != '_').filter(|word| word.starts_with("__"))
}

impl<'p> Wording<'p> {
    pub fn new(sources: &'p Sources) -> Self {
        let words = |is_derived| -> FxHashSet<_> {
            let texts = sources.iter().filter(|source| source.is_derived() == is_derived);
            texts.flat_map(|source| reserved_words(source.text())).collect()
        };
        Self { sources, helpers: &words(true) - &words(false) }
    }

    pub fn has_helper(&self, text: &str) -> bool {
        !self.helpers.is_empty() && reserved_words(text).any(|word| self.helpers.contains(word))
    }

    /// A node about an atom, hidden if that is a helper.
    pub fn about(&self, kind: Kind, atom: String, verdict: &str) -> Node {
        let node = Node::new(kind, format!("{atom} {verdict}"));
        Node { is_hidden: self.has_helper(&atom), atom: Some(atom), ..node }
    }

    /// A whole statement, as the user wrote it.
    pub fn statement(&self, kind: Kind, span: Span) -> Node {
        let written = [Some(span), self.sources.origin(span)].into_iter().flatten();
        let text = written.map(|span| one_line(self.sources.text(span))).find(|text| !self.has_helper(text));
        Node::new(kind, text.unwrap_or_else(|| "what this line stands for".to_owned())).at(self.sources.place(span))
    }

    /// A rule with the values of its variables.
    pub fn instance(&self, kind: Kind, rule: &Rule<'_>, bindings: &Bindings<'_>) -> Node {
        let node = self.statement(kind, rule.span);
        Node { text: self.part(rule, rule.span, bindings).unwrap_or(node.text.clone()), ..node }
    }

    /// A part of a rule with the values of its variables; `None` if it cannot be told without helpers.
    pub fn part(&self, rule: &Rule<'_>, span: Span, bindings: &Bindings<'_>) -> Option<String> {
        let values = || rule.variables.iter().filter_map(|&(at, name)| Some((at, bindings.get(name)?.to_string())));
        let lists = rule.syntax.dl_atoms().filter_map(|atom| Some((self.long_list(atom)?, "...; ".to_owned())));
        let generated = self.edited(span, values().chain(lists));
        if !self.has_helper(&generated) {
            return Some(generated);
        }
        let copied = |(at, value)| {
            let origin = self.sources.origin(at).filter(|&origin| self.sources.text(origin) == self.sources.text(at));
            Some((origin?, value))
        };
        Some(self.edited(self.sources.origin(span)?, values().filter_map(copied))).filter(|text| !self.has_helper(text))
    }

    pub fn dl_atom(&self, atom: &DlAtom, terms: &[Symbol]) -> String {
        let list = self.long_list(atom).map(|list| (list, "...; ".to_owned()));
        let opening = self.edited(atom.span.to(atom.query), list.into_iter());
        if terms.is_empty() { format!("{opening}]") } else { format!("{opening}]({})", terms.iter().format(",")) }
    }

    /// From the first input to the query, if that is better left out.
    fn long_list(&self, atom: &DlAtom) -> Option<Span> {
        let list = Span { end: atom.query.start, ..atom.inputs.first()?.target };
        (atom.inputs.len() > LISTED_INPUTS || self.has_helper(self.sources.text(list))).then_some(list)
    }

    fn edited(&self, span: Span, edits: impl Iterator<Item = (Span, String)>) -> String {
        let (mut text, mut rest) = (String::new(), span);
        for (at, replacement) in edits.sorted() {
            if at.source == span.source && rest.start <= at.start && at.end <= span.end {
                text.extend([self.sources.text(Span { end: at.start, ..rest }), &replacement]);
                rest.start = at.end;
            }
        }
        one_line(&(text + self.sources.text(rest)))
    }
}

/// With `_` for what is open. A shown term stands for itself.
pub(super) fn goal(goal: &Goal) -> String {
    let arguments =
        goal.arguments.iter().map(|value| value.map_or("_".to_owned(), |value| value.to_string())).join(",");
    match goal.predicate {
        predicate if Predicate::shown().is_ok_and(|shown| shown == predicate) => arguments,
        Predicate { name, arity: 0 } => name.to_string(),
        Predicate { name, .. } => format!("{name}({arguments})"),
    }
}

/// For axioms, which have only the ontology's own individuals.
pub(super) fn naming<'a>(names: &'a Names<'_>) -> impl Naming + 'a {
    names.naming(|individual| format!("#{}", individual.index()))
}

/// `part` is as much of the axiom as matters.
pub(super) fn axiom(names: &Names<'_>, axiom: &Axiom, part: &Statement) -> Node {
    let text = format!(
        "{}{}",
        render::show(&naming(names), part),
        if *part == axiom.statement { "" } else { " (among others)" }
    );
    Node::new(Kind::Axiom, text).at(names.ontology().vocabulary.place(axiom.source))
}

pub(super) fn premises(world: World) -> impl Iterator<Item = Node> {
    let all = [
        (world.unique_names, "unique names: different names are different things"),
        (world.closed_domain, "closed domain: nothing exists but the ontology's individuals"),
    ];
    all.into_iter().filter(|(is_needed, _)| *is_needed).map(|(_, text)| Node::new(Kind::Premise, text))
}

/// Without comments, and with one space for each run of blanks outside strings.
fn one_line(text: &str) -> String {
    let (mut line, mut rest, mut brackets) = (String::new(), text, 0_usize);
    while let Some(letter) = rest.chars().next() {
        // Inside a dl-atom, `%` may be part of an IRI.
        let is_comment = letter == '%' && (brackets == 0 || line.ends_with(' '));
        let length = match letter {
            '%' if is_comment && rest.starts_with("%*") => rest.find("*%").map_or(rest.len(), |at| at + 2),
            '%' if is_comment => rest.find('\n').unwrap_or(rest.len()),
            '"' => string_length(rest),
            other => other.len_utf8(),
        };
        brackets = (brackets + usize::from(letter == '[')).saturating_sub(usize::from(letter == ']'));
        if !is_comment && !letter.is_whitespace() {
            line.push_str(&rest[..length]);
        } else if !line.ends_with(' ') {
            line.push(' ');
        }
        rest = &rest[length..];
    }
    line.trim().to_owned()
}

fn string_length(text: &str) -> usize {
    let mut is_escaped = true;
    let end = text.find(|letter| {
        !std::mem::replace(&mut is_escaped, false) && {
            is_escaped = letter == '\\';
            letter == '"'
        }
    });
    end.map_or(text.len(), |at| at + 1)
}
