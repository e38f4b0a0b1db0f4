//! The wanted cells of a file, before their columns have types.

use crate::SIZE_LIMIT;
use crate::numbers::{self, Mark};
use owlingo_base::diagnostic::{Diagnostic, Place};

/// The cells of all columns are looked at in so many rows, to learn how the file writes numbers.
const SAMPLE_ROWS: usize = 1000;

/// Many short texts, end to end.
#[derive(Default)]
pub struct Texts {
    text: String,
    ends: Vec<usize>,
}

impl Texts {
    pub(crate) fn push(&mut self, text: &str) {
        self.text.push_str(text);
        self.ends.push(self.text.len());
    }

    pub fn get(&self, index: usize) -> &str {
        &self.text[index.checked_sub(1).map_or(0, |before| self.ends[before])..self.ends[index]]
    }

    pub fn iter(&self) -> impl Iterator<Item = &str> {
        (0..self.ends.len()).map(|index| self.get(index))
    }
}

/// What the file says of a cell's type.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Saved {
    #[default]
    Text,
    /// A number, a date or a truth value of a workbook, in the form of XML Schema.
    Value,
    /// It was marked as a text, in spite of its looks.
    Verbatim,
}

#[derive(Default)]
pub(crate) struct Cells {
    /// Among the columns of the file.
    pub position: usize,
    pub texts: Texts,
    pub saved: Vec<Saved>,
}

impl Cells {
    /// Those that are not empty, each with its index.
    pub fn filled(&self) -> impl Iterator<Item = (usize, &str)> {
        self.texts.iter().enumerate().filter(|(_, text)| !text.is_empty())
    }
}

pub(crate) struct Sheet<'a> {
    pub file: &'a str,
    /// In a workbook.
    pub name: Option<String>,
    pub rows: Vec<u32>,
    pub columns: Vec<Cells>,
    /// The decimal mark that goes with the separator.
    pub customary_mark: Option<Mark>,
    /// The decimal marks that some cell leaves no doubt of.
    pub seen_marks: Vec<Mark>,
    pub warnings: Vec<Diagnostic>,
    size: usize,
}

impl<'a> Sheet<'a> {
    pub fn new(file: &'a str, positions: &[usize]) -> Self {
        Self {
            file,
            name: None,
            rows: Vec::new(),
            columns: positions.iter().map(|&position| Cells { position, ..Cells::default() }).collect(),
            customary_mark: None,
            seen_marks: Vec::new(),
            warnings: Vec::new(),
            size: 0,
        }
    }

    /// `cell` gives the content of a column of the file.
    pub fn push<'t>(&mut self, row: u32, cell: impl Fn(usize) -> (&'t str, Saved)) -> Result<(), Diagnostic> {
        self.rows.push(row);
        for column in &mut self.columns {
            let (text, saved) = cell(column.position);
            column.texts.push(text);
            column.saved.push(saved);
            self.size += text.len() + 1;
        }
        if self.size > SIZE_LIMIT {
            Err(self.on_row(row, "the cells of a table may have 1 GB at most"))
        } else {
            Ok(())
        }
    }

    /// Learns from all cells of a row.
    pub fn sample<'t>(&mut self, cells: impl Iterator<Item = &'t str>) {
        for mark in cells.take_while(|_| self.rows.len() < SAMPLE_ROWS).filter_map(numbers::certain_mark) {
            if !self.seen_marks.contains(&mark) {
                self.seen_marks.push(mark);
            }
        }
    }

    pub fn on_row(&self, row: u32, message: impl Into<String>) -> Diagnostic {
        Diagnostic::new(message).at(Place::on_line(self.file, row as usize))
    }

    /// As a spreadsheet calls it.
    pub fn address(&self, position: usize, row: u32) -> String {
        let (mut letters, mut rest) = (String::new(), position + 1);
        while rest > 0 {
            letters.insert(0, char::from(b'A' + ((rest - 1) % 26) as u8));
            rest = (rest - 1) / 26;
        }
        let sheet = self.name.as_ref().map_or(String::new(), |name| format!(" of the sheet {}", quoted(name)));
        format!("cell {letters}{row}{sheet}")
    }

    /// A message that names a cell and its content, and goes on with `cause`.
    pub fn about(&self, column: usize, index: usize, cause: &str) -> Diagnostic {
        let (Cells { position, texts, .. }, row) = (&self.columns[column], self.rows[index]);
        self.on_row(
            row,
            format!("{} in {} (row {row}) {cause}", quoted(texts.get(index)), self.address(*position, row)),
        )
    }
}

/// For a message, which a long text must not flood.
pub(crate) fn quoted(text: &str) -> String {
    let shown: String = text.chars().take(60).map(|letter| if letter.is_control() { ' ' } else { letter }).collect();
    format!("`{shown}{}`", if text.chars().nth(60).is_some() { "..." } else { "" })
}

/// Without the spaces and the invisible marks around it.
pub(crate) fn trimmed(text: &str) -> &str {
    text.trim_matches(|letter: char| letter.is_whitespace() || matches!(letter, '\u{feff}' | '\u{200b}'))
}
