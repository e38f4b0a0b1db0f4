//! Errors and warnings for the user: a cause, a place and a remedy.

use std::fmt;
use std::ops::Range;

/// How many characters of a long line are quoted on each side of the place.
const CONTEXT: usize = 70;

/// A place in an input file.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Place {
    file: String,
    line: usize,
    column: usize,
    excerpt: Option<Excerpt>,
}

/// The quoted part of a line, and the characters of it that get a caret.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
struct Excerpt {
    text: String,
    marked: Range<usize>,
}

impl Place {
    /// A line of a file whose text is not at hand; line 0 stands for the whole file.
    #[doc(hidden)]
    pub fn on_line(file: &str, line: usize) -> Self {
        Self { file: file.to_owned(), line, column: 0, excerpt: None }
    }

    /// The place of a range of bytes in `text`, the content of `file`.
    #[doc(hidden)]
    pub fn in_text(file: &str, text: &str, bytes: Range<usize>) -> Self {
        let boundary = |at: usize| (0..=at.min(text.len())).rev().find(|&at| text.is_char_boundary(at)).unwrap_or(0);
        let start = boundary(bytes.start);
        let line_start = text[..start].rfind('\n').map_or(0, |at| at + 1);
        let line_end = text[start..].find(['\n', '\r']).map_or(text.len(), |at| start + at);
        let column = text[line_start..start].chars().count();
        let length = text[start..boundary(bytes.end).clamp(start, line_end)].chars().count().clamp(1, CONTEXT);
        let skipped = column.saturating_sub(CONTEXT);
        let quoted = text[line_start..line_end].chars().skip(skipped).take(column - skipped + length + CONTEXT);
        Self {
            file: file.to_owned(),
            line: memchr::memchr_iter(b'\n', &text.as_bytes()[..start]).count() + 1,
            column: column + 1,
            excerpt: Some(Excerpt {
                text: quoted.map(|letter| if letter.is_control() { ' ' } else { letter }).collect(),
                marked: column - skipped..column - skipped + length,
            }),
        }
    }

    /// The file's name, as it was given.
    pub fn file(&self) -> &str {
        &self.file
    }

    /// The line, counted from 1, if known.
    pub fn line(&self) -> Option<usize> {
        (self.line > 0).then_some(self.line)
    }

    /// The column in characters, counted from 1, if known.
    pub fn column(&self) -> Option<usize> {
        (self.column > 0).then_some(self.column)
    }
}

impl fmt::Display for Place {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.file)?;
        self.line().into_iter().chain(self.column()).try_for_each(|number| write!(out, ":{number}"))
    }
}

/// What is wrong with the input, or suspicious about it. Displays with the quoted line and a caret.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Diagnostic {
    message: String,
    place: Option<Box<Place>>,
    notes: Vec<String>,
}

impl Diagnostic {
    #[doc(hidden)]
    pub fn new(message: impl Into<String>) -> Self {
        Self { message: message.into(), place: None, notes: Vec::new() }
    }

    #[doc(hidden)]
    pub fn at(mut self, place: Place) -> Self {
        self.place = Some(Box::new(place));
        self
    }

    #[doc(hidden)]
    pub fn note(mut self, note: impl Into<String>) -> Self {
        self.notes.push(note.into());
        self
    }

    /// The cause, in one line.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// Where the cause lies, if it lies in a file.
    pub fn place(&self) -> Option<&Place> {
        self.place.as_deref()
    }

    /// Further facts and remedies.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.message)?;
        let number = self.place().and_then(Place::line).map_or(String::new(), |line| line.to_string());
        let margin = " ".repeat(number.len());
        if let Some(place) = self.place() {
            write!(out, "\n{margin}--> {place}")?;
            if let Some(Excerpt { text, marked }) = &place.excerpt {
                let (indent, carets) = (" ".repeat(marked.start), "^".repeat(marked.len()));
                write!(out, "\n{margin} |\n{number} | {text}\n{margin} | {indent}{carets}")?;
            }
        }
        self.notes.iter().try_for_each(|note| write!(out, "\n{margin} = {note}"))
    }
}

impl std::error::Error for Diagnostic {}
