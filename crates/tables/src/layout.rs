//! The rows below the headings that may be no data: the headings once more, totals and notes.

use crate::headings::Row;
use crate::numbers::{self, Mark};
use crate::sheet::{Sheet, quoted, trimmed};

/// The last word of the label that spreadsheets in several languages give a row of totals.
const TOTALS: [&str; 16] = [
    "total",
    "totals",
    "subtotal",
    "sum",
    "summe",
    "gesamt",
    "ergebnis",
    "gesamtergebnis",
    "totale",
    "totaal",
    "summa",
    "razem",
    "Итог",
    "Итого",
    "合计",
    "合計",
];
/// So many words are a sentence, and no name.
const SENTENCE: usize = 5;

/// Has the first row of each kind, since one warning of a kind is enough.
pub(crate) struct Layout {
    /// Those that are not empty.
    headings: Vec<String>,
    previous: u32,
    repetition: Option<u32>,
    total: Option<(u32, String)>,
    note: Option<(u32, String)>,
}

impl Layout {
    pub fn new(header: &Row) -> Self {
        let headings = header.cells.iter().map(|cell| trimmed(cell).to_owned()).filter(|cell| !cell.is_empty());
        Self { headings: headings.collect(), previous: header.number, repetition: None, total: None, note: None }
    }

    /// Whether a row gives a fact. A total or a note does, since it may be data after all.
    pub fn admits<'t>(&mut self, row: u32, cells: impl Iterator<Item = &'t str> + Clone) -> bool {
        let filled = cells.filter(|cell| !cell.is_empty());
        let mut others = filled.clone();
        let Some(first) = others.next() else { return false };
        let is_apart = row > std::mem::replace(&mut self.previous, row) + 1;
        if self.headings.len() == 1 {
            return true;
        }
        if filled.eq(self.headings.iter().map(String::as_str)) {
            self.repetition.get_or_insert(row);
            return false;
        }
        let is_alone = others.clone().next().is_none();
        if is_alone && (is_apart || is_remark(first)) {
            self.note.get_or_insert_with(|| (row, quoted(first)));
        } else if !is_alone && is_total(first) && others.all(is_number) {
            self.total.get_or_insert_with(|| (row, quoted(first)));
        }
        true
    }

    pub fn warn(self, sheet: &mut Sheet<'_>) {
        if let Some(row) = self.repetition {
            sheet.warnings.push(sheet.on_row(row, format!("row {row} repeats the headings, and gives no fact")));
        }
        for (found, kind) in [(self.total, "a total"), (self.note, "a note")] {
            let Some((row, label)) = found else { continue };
            let message = format!("row {row} looks like {kind}, but gives a fact like any other: {label}");
            sheet.warnings.push(sheet.on_row(row, message).note("if it is no data, delete the row"));
        }
    }
}

fn is_total(label: &str) -> bool {
    let word = label.trim_end_matches([':', ' ']).rsplit(' ').next().unwrap_or_default();
    TOTALS.iter().any(|total| total.eq_ignore_ascii_case(word))
}

fn is_number(text: &str) -> bool {
    [Mark::Point, Mark::Comma].into_iter().any(|mark| numbers::parse(text, mark, true).is_some())
}

fn is_remark(text: &str) -> bool {
    text.starts_with(['#', '*', '`']) || text.contains(": ") || text.split(' ').count() >= SENTENCE
}
