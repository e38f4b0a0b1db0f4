//! Manchester syntax. One expression parser serves ontology files and dl-atoms; a [`Scope`] says what names mean.

mod data;
mod expression;
mod lexer;
mod query;

use std::ops::Range;

pub(super) use crate::aside::Property;
pub(super) use data::{DatatypeNames, is_bare_literal};
pub(super) use expression::{Evidence, Parser, Scope};
pub(super) use lexer::{Cursor, Dialect, Kind, Token, is_word, quote_label, quoted_length, starts_frame, unquote};
pub use query::{Expression, Hint, parse_expression};

use owlingo_base::diagnostic::Diagnostic;

/// What is wrong with a text, and at which bytes of it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SyntaxError {
    pub message: String,
    pub range: Range<usize>,
    pub notes: Vec<String>,
}

impl SyntaxError {
    pub(super) fn new(message: impl Into<String>, range: Range<usize>) -> Self {
        Self { message: message.into(), range, notes: Vec::new() }
    }

    /// `found` is empty at the end of the text.
    pub(super) fn expected(wanted: &str, found: &str, range: Range<usize>) -> Self {
        let shown: String = found.chars().take_while(|&letter| letter != '\n').take(60).collect();
        let found = if found.is_empty() { "the end".to_owned() } else { format!("`{shown}`") };
        Self::new(format!("expected {wanted}, found {found}"), range)
    }

    fn from_diagnostic(fault: &Diagnostic, range: Range<usize>) -> Self {
        Self { message: fault.message().to_owned(), range, notes: fault.notes().to_vec() }
    }
}

pub(super) type Parsed<T> = Result<T, SyntaxError>;
