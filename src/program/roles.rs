//! What the helper predicates of the dialects mean, so that an explanation can do without them.

use itertools::Itertools;

use super::Program;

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

#[derive(Clone, Debug)]
pub(crate) struct Role {
    /// The user's name for what the predicate is about.
    pub subject: String,
    /// What its atoms say if true and if false; `None` where they say nothing of their own. In a phrase, `$name` is
    /// the subject, `$atom` that with the terms, and `$for` the terms alone.
    pub phrases: Option<[&'static str; 2]>,
    pub quotation: Quotation,
}

static MUTE: Role = Role { subject: String::new(), phrases: None, quotation: Quotation::Silent };

impl Program {
    /// `None` for a predicate of the user's.
    pub fn role(&self, name: &str) -> Option<&Role> {
        let is_hidden = || self.hidden_prefixes.iter().any(|prefix| name.starts_with(prefix));
        self.roles.get(name).or_else(|| is_hidden().then_some(&MUTE))
    }
}

impl Role {
    /// What an atom says. `terms` are between commas.
    pub fn phrase(&self, is_negated: bool, terms: &str, is_true: bool) -> Option<String> {
        let name = format!("{}{}", if is_negated { "-" } else { "" }, self.subject);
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
