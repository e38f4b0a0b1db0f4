//! Fills in the sections of a template: see `encodings/common.lp`.
//!
//! A value is copied and never read again, so nothing in it can be taken for a placeholder.

use std::cell::RefCell;
use std::fmt::{self, Display};

use indexmap::IndexSet;
use itertools::Itertools;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::purpose::Purpose;
use crate::program::roles::Role;
use crate::program::source::{Rewrite, Sources, Span};

const COMMON: &str = include_str!("../../encodings/common.lp");

#[derive(Clone)]
struct Section {
    /// Emptied once they are written.
    comments: Vec<&'static str>,
    rules: Vec<&'static str>,
}

/// The rules of an encoding, and the roles of its helper predicates.
pub(super) struct Encoded {
    pub text: Rewrite,
    pub roles: FxHashMap<String, Role>,
}

#[derive(Clone)]
pub(super) struct Writer<'a> {
    roles: RefCell<FxHashMap<String, Role>>,
    text: Rewrite,
    sections: FxHashMap<&'static str, Section>,
    /// The words of the user's that a helper predicate could be mistaken for. Each of those has an underscore.
    taken: FxHashSet<&'a str>,
}

fn is_word_letter(letter: char) -> bool {
    letter.is_ascii_alphanumeric() || letter == '_'
}

impl<'a> Writer<'a> {
    /// Begins with the template's opening comment.
    pub fn new(template: &'static str, sources: &'a Sources, cause: Span) -> Self {
        let parts = |template: &'static str| template.split("\n%% ");
        let section = |part: &'static str| {
            let mut lines = part.lines().filter(|line| !line.is_empty());
            let name = lines.next().unwrap_or_default();
            let (comments, rules) = lines.partition(|line| line.starts_with('%'));
            (name, Section { comments, rules })
        };
        let words = sources.iter().flat_map(|source| source.text().split(|letter| !is_word_letter(letter)));
        let mut text = Rewrite::default();
        text.write(cause, parts(template).next().unwrap_or_default());
        Self {
            text,
            roles: RefCell::default(),
            sections: parts(COMMON).skip(1).chain(parts(template).skip(1)).map(section).collect(),
            taken: words.filter(|word| word.contains('_')).collect(),
        }
    }

    pub fn finish(self) -> Encoded {
        Encoded { text: self.text, roles: self.roles.into_inner() }
    }

    /// The name of a helper predicate, such as `concluded_Flier`.
    pub fn helper(&self, purpose: Purpose, of: impl Display) -> String {
        let mut name = format!("{}{of}", purpose.stem());
        while self.taken.contains(name.as_str()) {
            name.insert(0, '_');
        }
        self.roles.borrow_mut().entry(name.clone()).or_insert_with(|| purpose.role(of.to_string()));
        name
    }

    /// Quotes the user's text in a comment of one line.
    pub fn heading(&mut self, cause: Span, label: impl Display, quoted: &str) {
        self.text.write(cause, format_args!("\n% {label}: {}\n", quoted.split_whitespace().format(" ")));
    }

    /// Writes a section, on account of `cause`.
    pub fn emit(&mut self, cause: Span, section: &str, values: &[(&str, &dyn Display)]) {
        let Section { comments, rules } = self.sections.get_mut(section).expect("the template has the section");
        if !comments.is_empty() {
            self.text.write(cause, format_args!("\n{}\n", comments.drain(..).format("\n")));
        }
        for rule in rules {
            let mut pieces = rule.split('$');
            self.text.write(cause, pieces.next().unwrap_or_default());
            for piece in pieces {
                let (key, rest) = piece.split_at(piece.find(|letter| !is_word_letter(letter)).unwrap_or(piece.len()));
                let (_, value) = values.iter().find(|(name, _)| *name == key).expect("each placeholder has a value");
                self.text.push(format_args!("{value}{rest}"));
            }
            self.text.push('\n');
        }
    }

    /// Keeps clingo from warning that nothing derives a predicate.
    pub fn declare(&mut self, cause: Span, name: &str, arity: usize) {
        self.emit(cause, "declaration", &[("predicate", &format_args!("{name}/{arity}"))]);
    }
}

pub(super) fn atom(name: &str, terms: impl IntoIterator<Item = impl Display>) -> String {
    let terms = terms.into_iter().join(",");
    if terms.is_empty() { name.to_owned() } else { format!("{name}({terms})") }
}

pub(super) fn body(literals: &[String]) -> String {
    if literals.is_empty() { "#true".to_owned() } else { literals.join(", ") }
}

/// The input list of a dl-atom.
#[derive(Clone, Default)]
pub(super) struct Assumed(IndexSet<String, FxBuildHasher>);

impl Assumed {
    pub fn tell(&mut self, name: &str, is_true: bool, predicate: &str) {
        self.0.insert(format!("{name} {} {predicate}", if is_true { "+=" } else { "-=" }));
    }

    pub fn len(&self) -> usize {
        self.0.len()
    }
}

impl Display for Assumed {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.iter().format(", ").fmt(out)
    }
}
