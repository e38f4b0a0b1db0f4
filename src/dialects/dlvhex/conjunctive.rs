//! Reads a conjunctive query, `Shop(X), sells(X,Y)`, or a union of such between `v`.

use crate::program::source::Sources;
use crate::program::tree::Name;
use owlingo_base::diagnostic::Diagnostic;

/// With a parenthesis behind them, these start a class expression.
const KEYWORDS: [&str; 2] = ["not", "inverse"];

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Argument {
    Variable(String),
    /// An individual or a value, without its quotes.
    Name(String),
    Number(String),
}

impl Argument {
    /// Not one that stands for a `_`.
    pub fn named_variable(&self) -> Option<&str> {
        if let Self::Variable(name) = self { Some(name.as_str()).filter(|name| !name.starts_with('_')) } else { None }
    }
}

#[derive(Debug)]
pub(super) struct QueryAtom {
    /// Without its quotes. Equality is `SameAs`.
    pub name: String,
    pub is_negated: bool,
    /// One or two.
    pub arguments: Vec<Argument>,
}

pub(super) type Conjunction = Vec<QueryAtom>;

/// Whether the text starts with an atom, as no class expression does.
pub(super) fn is_conjunctive(text: &str) -> bool {
    let mut reader = Reader { rest: text, anonymous: 0 };
    reader.eat("-");
    let is_name = reader.word().is_some_and(|word| !KEYWORDS.iter().any(|it| word.eq_ignore_ascii_case(it)));
    is_name && (reader.eat("(") || reader.eat("=") || reader.eat("!="))
}

pub(super) fn parse(sources: &Sources, query: &Name) -> Result<Vec<Conjunction>, Diagnostic> {
    let mut reader = Reader { rest: query, anonymous: 0 };
    reader.union().ok_or_else(|| {
        let found = if reader.rest.trim().is_empty() { "its end" } else { reader.rest.trim() };
        let fault = sources.error(query.span, format!("syntax error in this conjunctive query, at `{found}`"));
        fault.note("it is written `Shop(X), sells(X,Y)`, with `v` between the parts of a union")
    })
}

struct Reader<'t> {
    rest: &'t str,
    /// How many `_` there have been.
    anonymous: usize,
}

impl<'t> Reader<'t> {
    fn eat(&mut self, sign: &str) -> bool {
        self.rest.trim_start().strip_prefix(sign).map(|rest| self.rest = rest).is_some()
    }

    fn word(&mut self) -> Option<&'t str> {
        let text = self.rest.trim_start();
        let length = match text.chars().next()? {
            quote @ ('"' | '\'') => text[1..].find(quote)? + 2,
            '<' => text.find('>')? + 1,
            _ => text.find(|letter: char| letter.is_whitespace() || "(),=!<".contains(letter)).unwrap_or(text.len()),
        };
        self.rest = &text[length..];
        Some(&text[..length]).filter(|word| !word.is_empty())
    }

    fn union(&mut self) -> Option<Vec<Conjunction>> {
        let mut union = vec![vec![self.atom()?]];
        while !self.rest.trim().is_empty() {
            if !self.eat(",") {
                self.eat("v").then(|| union.push(Vec::new()))?;
            }
            union.last_mut()?.push(self.atom()?);
        }
        Some(union)
    }

    fn atom(&mut self) -> Option<QueryAtom> {
        let (is_negated, first) = (self.eat("-"), self.word()?);
        if !self.eat("(") {
            let is_negated = self.eat("!=") || self.eat("<>");
            (is_negated || self.eat("==") || self.eat("=")).then_some(())?;
            let second = self.word()?;
            let arguments = vec![self.argument(first), self.argument(second)];
            return Some(QueryAtom { name: "SameAs".to_owned(), is_negated, arguments });
        }
        let mut arguments = Vec::new();
        while arguments.is_empty() || (arguments.len() < 2 && self.eat(",")) {
            let word = self.word()?;
            arguments.push(self.argument(word));
        }
        self.eat(")").then(|| QueryAtom { name: first.trim_matches('"').to_owned(), is_negated, arguments })
    }

    fn argument(&mut self, word: &str) -> Argument {
        if word == "_" {
            self.anonymous += 1;
            Argument::Variable(format!("_{}", self.anonymous))
        } else if word.starts_with(|letter: char| letter.is_ascii_uppercase()) && !word.contains(':') {
            Argument::Variable(word.to_owned())
        } else if word.parse::<f64>().is_ok() && word.ends_with(|letter: char| letter.is_ascii_digit()) {
            Argument::Number(word.to_owned())
        } else {
            Argument::Name(word.trim_matches('"').to_owned())
        }
    }
}
