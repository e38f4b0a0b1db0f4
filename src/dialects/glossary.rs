//! What the helper predicates of the encodings and the layers mean, so that an explanation can do without them.

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::encodings::GENERATED;
use crate::program::Program;

/// How a rule for a helper predicate is best shown.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Quotation {
    /// As the statement of the user's that it comes from.
    Original,
    /// As it is, with phrases for its helpers.
    Generated,
    /// Not at all.
    Silent,
}

/// By the start of an encoding's predicate: what its atoms say if true and if false. In a phrase, `$name` is the rest
/// of the predicate, `$atom` that with the terms, and `$for` the terms alone.
const ROLES: [(&str, [&str; 2], Quotation); 12] = [
    (
        "ready_default",
        ["the prerequisite of default $name holds$for", "the prerequisite of default $name fails$for"],
        Quotation::Silent,
    ),
    ("blocked_default", ["default $name is blocked$for", "default $name is not blocked$for"], Quotation::Silent),
    ("applied_default", ["default $name is applied$for", "default $name is not applied$for"], Quotation::Silent),
    ("concluded_", ["a default concludes $atom", "no default concludes $atom"], Quotation::Original),
    ("denied_", ["a default concludes not $atom", "no default concludes not $atom"], Quotation::Original),
    ("absent_", ["$atom is assumed false", "$atom is not assumed false"], Quotation::Generated),
    (
        "forced_",
        ["the other assumptions force $atom", "the other assumptions do not force $atom"],
        Quotation::Generated,
    ),
    ("true_", ["$atom is taken as true", "$atom is not taken as true"], Quotation::Generated),
    ("false_", ["$atom is taken as false", "$atom is not taken as false"], Quotation::Generated),
    ("lacking_", ["$atom is taken as false", "$atom is not taken as false"], Quotation::Generated),
    ("member_", ["this model has $atom", "this model lacks $atom"], Quotation::Generated),
    ("relevant_", ["$atom must be decided", "$atom need not be decided"], Quotation::Silent),
];

pub(crate) struct Glossary<'p> {
    program: &'p Program,
    /// The words with an underscore that an encoding has written, and the user has not.
    coined: FxHashSet<&'p str>,
}

pub(crate) struct Helper<'n> {
    name: &'n str,
    /// `None` where its atoms say nothing of their own.
    phrases: Option<[&'static str; 2]>,
    pub quotation: Quotation,
}

impl<'p> Glossary<'p> {
    pub fn new(program: &'p Program) -> Self {
        let words = |text: &'p str| text.split(|letter: char| !letter.is_ascii_alphanumeric() && letter != '_');
        let generated = program.sources.iter().filter(|source| source.is_derived() && source.name == GENERATED);
        let mut coined: FxHashSet<_> =
            generated.flat_map(|source| words(source.text())).filter(|word| word.contains('_')).collect();
        if !coined.is_empty() {
            let written = program.sources.iter().filter(|source| !source.is_derived());
            written.flat_map(|source| words(source.text())).for_each(|word| _ = coined.remove(word));
        }
        Self { program, coined }
    }

    /// `None` for a predicate of the user's.
    pub fn helper<'n>(&self, name: &'n str) -> Option<Helper<'n>> {
        let mute = Helper { name, phrases: None, quotation: Quotation::Silent };
        let numbered = |name: &'n str, start| Some(name.strip_prefix(start)?.split_once('_')?.1);
        if let Some(rest) = self.program.hidden_prefixes.iter().find_map(|prefix| name.strip_prefix(prefix)) {
            let phrases = Some(["$atom is true in a lower layer", "$atom is false in a lower layer"]);
            return Some(numbered(rest, "layer").map_or(mute, |name| Helper {
                name,
                phrases,
                quotation: Quotation::Original,
            }));
        }
        let name = self.coined.contains(name).then(|| name.trim_start_matches('_'))?;
        let described = ROLES.iter().find_map(|&(start, phrases, quotation)| {
            Some(Helper { name: name.strip_prefix(start)?, phrases: Some(phrases), quotation })
        });
        let phrases = Some(["$atom is true", "$atom is false"]);
        let renamed =
            || numbered(name, "predicate").map(|name| Helper { name, phrases, quotation: Quotation::Original });
        Some(described.or_else(renamed).unwrap_or(mute))
    }
}

impl Helper<'_> {
    /// What an atom says. `terms` are between commas.
    pub fn phrase(&self, is_negated: bool, terms: &str, is_true: bool) -> Option<String> {
        let name = format!("{}{}", if is_negated { "-" } else { "" }, self.name);
        let (atom, instance) = match terms {
            "" => (name.clone(), String::new()),
            _ => (format!("{name}({terms})"), format!(" for {terms}")),
        };
        let mut pieces = self.phrases?[usize::from(!is_true)].split('$');
        let start = pieces.next().unwrap_or_default();
        let filled = pieces.filter_map(|piece| {
            let mut values = [("name", &name), ("atom", &atom), ("for", &instance)].into_iter();
            values.find_map(|(key, value)| Some(format!("{value}{}", piece.strip_prefix(key)?)))
        });
        Some(format!("{start}{}", filled.format("")))
    }
}
