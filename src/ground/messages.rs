//! Clingo's messages, moved back to the user's text and rid of our helpers.

use std::ops::Range;

use itertools::Itertools;

use crate::program::source::{Rewrite, Sources};
use owlingo_base::diagnostic::Diagnostic;
use owlingo_base::error::{Error, Result};
use owlingo_clingo::Message;

/// One `place: kind: text` line of a message, with the indented lines under it.
struct Remark<'m> {
    bytes: Option<Range<usize>>,
    text: &'m str,
    detail: Vec<&'m str>,
}

pub(crate) struct Translator<'a> {
    sources: &'a Sources,
    given: &'a Rewrite,
    line_starts: Vec<usize>,
}

impl<'a> Translator<'a> {
    /// `given` is the text that clingo has read.
    pub fn new(sources: &'a Sources, given: &'a Rewrite) -> Self {
        let ends = memchr::memchr_iter(b'\n', given.text().as_bytes()).map(|at| at + 1);
        Self { sources, given, line_starts: [0].into_iter().chain(ends).collect() }
    }

    /// The warnings; or, if clingo failed, the first error that it logged in place of its bare "failed".
    pub fn translate(&self, result: Result<()>, messages: &[Message]) -> Result<Vec<Diagnostic>> {
        let of_kind = |is_error| {
            messages
                .iter()
                .filter(move |message| message.is_error == is_error)
                .filter_map(|message| self.diagnostic(message))
        };
        match result {
            Ok(()) => Ok(of_kind(false).unique().collect()),
            Err(Error::Input(fault)) if fault.place().is_none() => Err(of_kind(true).next().unwrap_or(fault).into()),
            Err(other) => Err(other),
        }
    }

    fn diagnostic(&self, message: &Message) -> Option<Diagnostic> {
        let remarks = self.remarks(&message.text);
        let (first, notes) = remarks.split_first()?;
        let (diagnostic, bytes) = if first.text.starts_with("unsafe variables") {
            let unsafe_variables = notes.iter().filter_map(|note| {
                let name = note.text.split('\'').nth(1)?;
                Some((if name.starts_with("#Anon") { "_" } else { name }, &note.bytes))
                    .filter(|(name, _)| !name.starts_with('#') && !name.starts_with(super::exact::VARIABLE_PREFIX))
            });
            let (names, places): (Vec<_>, Vec<_>) = unsafe_variables.unique_by(|(name, _)| *name).unzip();
            let message =
                format!("unsafe variable{} `{}`", if names.len() == 1 { "" } else { "s" }, names.join("`, `"));
            let diagnostic = Diagnostic::new(message)
                .note("a variable needs a positive atom, a dl-atom or an assignment that binds it");
            let word = names.iter().find(|name| name.len() > 2 && name.contains(char::is_lowercase));
            let advice =
                word.map(|name| format!("a name with a capital is a variable; as a constant, write `\"{name}\"`"));
            (advice.into_iter().fold(diagnostic, Diagnostic::note), places.first().map_or(&first.bytes, |bytes| bytes))
        } else {
            // Clingo quotes its own rewriting, which is of use only while it looks like the user's.
            let detail = first.detail.join(" ");
            let is_plain = !detail.is_empty() && !detail.contains(['#', '@']) && !detail.contains("__owl_");
            let text = first.text.trim_end_matches(':');
            let diagnostic = Diagnostic::new(if is_plain { format!("{text}: {detail}") } else { text.to_owned() });
            (notes.iter().fold(diagnostic, |diagnostic, note| diagnostic.note(self.note(note))), &first.bytes)
        };
        Some(match bytes.clone().and_then(|bytes| self.given.place(self.sources, bytes)) {
            Some(place) => diagnostic.at(place),
            None => diagnostic,
        })
    }

    fn note(&self, note: &Remark<'_>) -> String {
        let text = note.text.trim_end_matches(':');
        let place = note.bytes.clone().and_then(|bytes| self.given.place(self.sources, bytes));
        place.map_or_else(|| text.to_owned(), |place| format!("{text}: {place}"))
    }

    fn remarks<'m>(&self, message: &'m str) -> Vec<Remark<'m>> {
        let mut remarks: Vec<Remark<'_>> = Vec::new();
        for line in message.lines().filter(|line| !line.trim().is_empty()) {
            match remarks.last_mut() {
                Some(remark) if line.starts_with(' ') => remark.detail.push(line.trim()),
                _ => {
                    let split = [": error: ", ": warning: ", ": info: ", ": note: "]
                        .iter()
                        .find_map(|kind| line.split_once(kind));
                    let (place, text) = split.unwrap_or(("", line));
                    remarks.push(Remark { bytes: self.bytes(place), text, detail: Vec::new() });
                }
            }
        }
        remarks
    }

    /// Reads `<block>:line:column`, with `-column` or `-line:column` behind it.
    fn bytes(&self, place: &str) -> Option<Range<usize>> {
        let place = place.strip_prefix("<block>:")?;
        let (start, end) = place.split_once('-').unwrap_or((place, place));
        let (line, column) = start.split_once(':')?;
        let (end_line, end_column) = end.split_once(':').unwrap_or((line, end));
        let offset = |line: &str, column: &str| {
            Some(
                self.line_starts.get(line.parse::<usize>().ok()?.checked_sub(1)?)?
                    + column.parse::<usize>().ok()?.saturating_sub(1),
            )
        };
        Some(offset(line, column)?..offset(end_line, end_column)?)
    }
}
