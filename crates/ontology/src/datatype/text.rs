//! Operations on texts.

use std::cell::RefCell;
use std::rc::Rc;

use regex_automata::meta::Regex;
use regex_automata::util::syntax;
use rustc_hash::FxHashMap;

use super::arithmetic::{Fault, Outcome};
use super::excerpt;
use super::value::{Value, View};

/// The most bytes of a computed text.
const MAX_LENGTH: usize = 10_000_000;
const MAX_KEPT_PATTERNS: usize = 256;

impl Value {
    /// Of a string, with or without a language, or of an IRI.
    pub fn text(&self) -> Outcome<&str> {
        self.view().text().ok_or_else(|| Fault::expected("a string", self))
    }

    /// Empty where there is none.
    pub fn language(&self) -> &str {
        if let View::Tagged(_, language) = self.view() { language } else { "" }
    }

    /// The canonical lexical form, without datatype or language.
    pub fn lexical_form(&self) -> Self {
        Self::string(&self.literal().0)
    }

    /// Joins the lexical forms.
    pub fn concatenate(parts: &[Self]) -> Outcome {
        let mut text = String::new();
        for part in parts {
            push_limited(&mut text, &part.literal().0)?;
        }
        Ok(Self::string(&text))
    }

    /// In characters.
    pub fn length(&self) -> Outcome {
        Ok(Self::integer(self.text()?.chars().count() as i64))
    }

    /// Keeps the language.
    pub fn map_text(&self, change: fn(&str) -> String) -> Outcome {
        Self::tagged(&change(self.text()?), self.language()).map_err(Fault::Undefined)
    }

    /// Whether a regular expression matches anywhere.
    pub fn matches(&self, pattern: &Self) -> Outcome<bool> {
        Ok(compiled(pattern.text()?, "")?.is_match(self.text()?))
    }
}

pub(super) fn push_limited(text: &mut String, more: &str) -> Outcome<()> {
    if text.len() + more.len() > MAX_LENGTH {
        return Err(Fault::Unsupported(format!("computed texts of more than {MAX_LENGTH} bytes are not supported")));
    }
    text.push_str(more);
    Ok(())
}

/// With XPath's flags. Matching takes linear time, so there are no back-references.
pub(super) fn compiled(pattern: &str, flags: &str) -> Outcome<Rc<Regex>> {
    thread_local! {
        static KEPT: RefCell<FxHashMap<(String, String), Rc<Regex>>> = RefCell::default();
    }
    let key = (pattern.to_owned(), flags.to_owned());
    if let Some(regex) = KEPT.with_borrow(|kept| kept.get(&key).cloned()) {
        return Ok(regex);
    }
    let unusable =
        |reason: &str| Fault::Unsupported(format!("the pattern {} cannot be used: {reason}", excerpt(pattern)));
    if flags.contains(|flag| !"imsx".contains(flag)) {
        return Err(unusable("the flags are i, m, s and x"));
    }
    let syntax = syntax::Config::new()
        .case_insensitive(flags.contains('i'))
        .multi_line(flags.contains('m'))
        .dot_matches_new_line(flags.contains('s'))
        .ignore_whitespace(flags.contains('x'));
    let regex = Regex::builder().syntax(syntax).build(&with_subtraction(pattern)).map_err(|error| {
        let reason = error.syntax_error().map_or_else(|| "it is too large".into(), ToString::to_string);
        unusable(reason.lines().last().unwrap_or_default().trim_start_matches("error: "))
    })?;
    let regex = Rc::new(regex);
    KEPT.with_borrow_mut(|kept| {
        if kept.len() == MAX_KEPT_PATTERNS {
            kept.clear();
        }
        kept.insert(key, regex.clone());
    });
    Ok(regex)
}

/// XPath subtracts classes as `[a-z-[aeiou]]`, where our matcher wants two hyphens.
fn with_subtraction(pattern: &str) -> String {
    let mut result = String::new();
    let mut characters = pattern.chars().peekable();
    let mut depth = 0usize;
    while let Some(character) = characters.next() {
        result.push(character);
        match character {
            '\\' => result.extend(characters.next()),
            '[' => depth += 1,
            ']' => depth = depth.saturating_sub(1),
            '-' if depth > 0 && characters.peek() == Some(&'[') && !result.ends_with("--") => result.push('-'),
            _ => {}
        }
    }
    result
}
