//! Program texts, places in them, and texts that are derived from others.

use std::fmt::Display;
use std::ops::Range;
use std::path::PathBuf;
use std::sync::Arc;

use super::table::Table;
use owlingo_base::diagnostic::{Diagnostic, Place};
use owlingo_base::id;

id!(pub(crate) SourceId);

/// A range of bytes in one text.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Span {
    pub source: SourceId,
    pub start: u32,
    pub end: u32,
    /// What has this span was made on account of these bytes, and is not what they say.
    pub is_generated: bool,
}

impl Span {
    pub fn new(source: SourceId, bytes: Range<usize>) -> Self {
        Self { source, start: bytes.start as u32, end: bytes.end as u32, is_generated: false }
    }

    pub fn generated(self) -> Self {
        Self { is_generated: true, ..self }
    }

    pub fn bytes(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }

    /// From the start of this span to the end of `last`.
    pub fn to(self, last: Self) -> Self {
        Self { end: last.end, ..self }
    }

    /// A part of this span, by offsets from its start.
    pub fn part(self, bytes: Range<usize>) -> Self {
        Self { start: self.start + bytes.start as u32, end: self.start + bytes.end as u32, ..self }
    }

    /// The empty span just behind this one.
    pub fn after(self) -> Self {
        Self { start: self.end, ..self }
    }
}

/// What a stretch of derived text stands for.
#[derive(Clone, Debug)]
enum Origin {
    /// The same bytes as these.
    Copy(Span),
    /// Written on account of these bytes.
    Span(Span),
    /// Written on account of a place outside all program texts, such as an axiom.
    Place(Box<Place>),
}

/// Text under construction that remembers where each part came from, so that no message shows it.
#[derive(Clone, Debug, Default)]
pub(crate) struct Rewrite {
    text: String,
    /// By the offset at which each begins.
    origins: Vec<(usize, Origin)>,
}

impl Rewrite {
    pub fn text(&self) -> &str {
        &self.text
    }

    pub fn copy(&mut self, sources: &Sources, span: Span) {
        self.origins.push((self.text.len(), Origin::Copy(span)));
        self.text.push_str(sources.text(span));
    }

    /// Adds text of our own. Messages about it point at `cause`.
    pub fn write(&mut self, cause: Span, text: impl Display) {
        self.origins.push((self.text.len(), Origin::Span(cause)));
        self.push(text);
    }

    /// Adds text of our own. Messages about it point at `cause`.
    pub fn write_for(&mut self, cause: Place, text: impl Display) {
        self.origins.push((self.text.len(), Origin::Place(Box::new(cause))));
        self.push(text);
    }

    /// Adds text that is charged to whatever came before it.
    pub fn push(&mut self, text: impl Display) {
        use std::fmt::Write;
        write!(self.text, "{text}").expect("a string takes any text");
    }

    /// The place in the user's text that some bytes of this text stand for.
    pub fn place(&self, sources: &Sources, bytes: Range<usize>) -> Option<Place> {
        match self.origin_of(bytes.start)? {
            (_, Origin::Place(place)) => Some(Place::clone(place)),
            _ => self.span(bytes).map(|span| sources.place(span)),
        }
    }

    fn origin_of(&self, at: usize) -> Option<&(usize, Origin)> {
        self.origins[..self.origins.partition_point(|(start, _)| *start <= at)].last()
    }

    /// The bytes of another text that some bytes of this one stand for.
    fn span(&self, bytes: Range<usize>) -> Option<Span> {
        let span_of = |at: usize| match self.origin_of(at)? {
            (start, Origin::Copy(span)) => {
                let length = span.bytes().len();
                Some(span.part((at - start).min(length)..(at + 1 - start).min(length)))
            }
            (_, Origin::Span(span)) => Some(*span),
            (_, Origin::Place(_)) => None,
        };
        let first = span_of(bytes.start)?;
        let last = span_of(bytes.end.max(bytes.start + 1) - 1);
        Some(first.to(last.filter(|last| last.source == first.source && last.end > first.end).unwrap_or(first)))
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Source {
    pub name: String,
    /// Where the files that the text names are looked for.
    pub folder: PathBuf,
    /// Bytes that were not Unicode have been replaced, which only a comment may suffer.
    pub lossy: bool,
    /// It only asks about the program, as `--query` does, so it adds nothing to the universe.
    pub is_question: bool,
    /// It has the facts of this table, each on the line of its row.
    pub table: Option<Arc<Table>>,
    content: Rewrite,
}

impl Source {
    /// A text of the user's.
    pub fn written(name: impl Into<String>, folder: PathBuf, text: String) -> Self {
        Self::derived(name, folder, Rewrite { text, origins: Vec::new() })
    }

    /// A text of ours.
    pub fn derived(name: impl Into<String>, folder: PathBuf, content: Rewrite) -> Self {
        Self { name: name.into(), folder, lossy: false, is_question: false, table: None, content }
    }

    pub fn text(&self) -> &str {
        &self.content.text
    }

    pub fn question(name: &str, text: String) -> Self {
        Self { is_question: true, ..Self::written(name, PathBuf::new(), text) }
    }

    pub fn is_derived(&self) -> bool {
        !self.content.origins.is_empty()
    }
}

/// All texts of a program.
#[derive(Clone, Debug, Default)]
pub(crate) struct Sources(Vec<Source>);

impl Sources {
    /// Adds a text, and gives the span of all of it.
    pub fn add(&mut self, source: Source) -> Result<Span, Diagnostic> {
        if source.text().len() >= u32::MAX as usize {
            return Err(Diagnostic::new("a program file may have 4 GB at most").at(Place::on_line(&source.name, 0)));
        }
        let span = Span::new(SourceId::new(self.0.len()), 0..source.text().len());
        self.0.push(source);
        Ok(span)
    }

    pub fn get(&self, id: SourceId) -> &Source {
        &self.0[id.index()]
    }

    pub fn iter(&self) -> impl Iterator<Item = &Source> {
        self.0.iter()
    }

    /// The user's own text that a span stands for, if that is part of a program.
    pub fn origin(&self, span: Span) -> Option<Span> {
        let source = self.get(span.source);
        if source.is_derived() { self.origin(source.content.span(span.bytes())?) } else { Some(span) }
    }

    pub fn text(&self, span: Span) -> &str {
        &self.get(span.source).text()[span.bytes()]
    }

    /// The place in the user's text, through any number of derived texts.
    pub fn place(&self, span: Span) -> Place {
        let source = self.get(span.source);
        let derived = source.content.place(self, span.bytes());
        let place = derived.unwrap_or_else(|| Place::in_text(&source.name, source.text(), span.bytes()));
        // The file does not have this text.
        if source.table.is_some() { Place::on_line(&source.name, place.line().unwrap_or(0)) } else { place }
    }

    /// Whether the user wrote the start of this span, here or in a text of which it is a copy.
    pub fn is_written(&self, span: Span) -> bool {
        let (origins, at) = (&self.get(span.source).content.origins, span.start as usize);
        match origins[..origins.partition_point(|(start, _)| *start <= at)].last() {
            _ if span.is_generated => false,
            Some((start, Origin::Copy(copied))) if at - start < copied.bytes().len() => {
                self.is_written(copied.part(at - start..at - start))
            }
            _ => origins.is_empty(),
        }
    }

    pub fn error(&self, span: Span, message: impl Into<String>) -> Diagnostic {
        Diagnostic::new(message).at(self.place(span))
    }
}
