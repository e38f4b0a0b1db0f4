//! Ground terms and atoms.

use std::fmt;

use crate::program::lexer::is_constant;
use crate::values;
use owlingo_base::diagnostic::Diagnostic;
use owlingo_base::error::Error;
use owlingo_clingo::{Shape, Symbol};
use owlingo_ontology::datatype::Value;

/// A ground term, or an atom: `7`, `"Tweety"`, `tweety`, `flies(tweety)`, `-flies(tux)` or `(1,2)`.
///
/// It is a handle to a value that clingo keeps for the life of the process. It displays and sorts as in clingo.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Term(pub(super) Symbol);

impl Term {
    /// An integer.
    pub fn number(number: i32) -> Self {
        Self(Symbol::number(number))
    }

    /// A string. Fails if it holds a NUL character.
    pub fn string(content: &str) -> Result<Self, Error> {
        Symbol::string(content).map(Self)
    }

    /// The canonical term of a data value, such as `19.99` of `xsd:decimal` or `chat` in `@fr`.
    /// Fails if the text is no value of that datatype.
    pub fn literal(text: &str, datatype_or_language: &str) -> Result<Self, Error> {
        values::to_symbol(&Value::from_literal(text, datatype_or_language).map_err(Diagnostic::new)?).map(Self)
    }

    /// A constant. Fails unless the name is one that a program could write, such as `tweety`.
    pub fn constant(name: &str) -> Result<Self, Error> {
        Self::function(name, [])
    }

    /// A function or an atom. A `-` before the name negates it classically, and an empty name makes a tuple.
    /// Fails on any other name that a program could not write.
    pub fn function(name: &str, arguments: impl IntoIterator<Item = Self>) -> Result<Self, Error> {
        let bare = name.strip_prefix('-').unwrap_or(name);
        if !name.is_empty() && !is_constant(bare) {
            let error = Diagnostic::new(format!("`{name}` cannot be the name of a constant or a predicate"));
            return Err(error.note("a name starts with a small letter; any other text is a string").into());
        }
        let arguments: Vec<_> = arguments.into_iter().map(|argument| argument.0).collect();
        Symbol::signed_function(bare, &arguments, bare != name).map(Self)
    }

    /// The value, if this is an integer.
    pub fn as_number(self) -> Option<i32> {
        self.0.as_number()
    }

    /// The content, if this is a string.
    pub fn as_string(&self) -> Option<&str> {
        if let Shape::String(content) = self.0.shape() { Some(content) } else { None }
    }

    /// The canonical text and the datatype or language, if this is a data value: the inverse of [`Self::literal`].
    pub fn as_literal(self) -> Option<(String, String)> {
        Some(values::from_symbol(self.0).ok()??.literal())
    }

    /// The name of a constant, a function or an atom, without any `-`. That of a tuple is empty.
    pub fn name(&self) -> Option<&str> {
        if let Shape::Function { name, .. } = self.0.shape() { Some(name) } else { None }
    }

    /// The arguments of a function, an atom or a tuple. Other terms have none.
    pub fn arguments(self) -> impl ExactSizeIterator<Item = Self> {
        self.0.arguments().iter().copied().map(Self)
    }

    /// Whether this is classically negated, as `-flies(tux)` is.
    pub fn is_negated(self) -> bool {
        matches!(self.0.shape(), Shape::Function { negated: true, .. })
    }
}

impl fmt::Display for Term {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(&self.0, out)
    }
}

impl fmt::Debug for Term {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, out)
    }
}
