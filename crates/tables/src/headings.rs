//! Finds the row with the headings, below whatever title there is.

use itertools::Itertools;
use unicode_normalization::UnicodeNormalization;

use crate::Request;
use crate::sheet::{quoted, trimmed};
use owlingo_base::diagnostic::{Diagnostic, Place};

/// The headings are looked for in so many rows that are not empty.
pub(crate) const SEARCHED_ROWS: usize = 100;
const LISTED: usize = 12;

/// One of the first rows of a file.
#[derive(Clone)]
pub(crate) struct Row {
    pub number: u32,
    pub cells: Vec<String>,
}

pub(crate) fn normal(heading: &str) -> String {
    trimmed(heading).split_whitespace().join(" ").to_lowercase().nfkc().collect()
}

impl Row {
    pub fn filled(&self) -> usize {
        self.cells.iter().filter(|cell| !trimmed(cell).is_empty()).count()
    }

    /// The wanted headings that it lacks.
    fn missing<'r>(&self, request: &'r Request) -> Vec<&'r str> {
        let own = self.cells.iter().map(|cell| normal(cell)).collect_vec();
        request.columns.iter().map(|it| it.heading.as_str()).filter(|wanted| !own.contains(&normal(wanted))).collect()
    }

    /// With the cells of the row above where its own are empty, as cells that are merged downwards leave them.
    fn under(&self, above: &Self) -> Self {
        let cell = |position: usize| {
            let mut both = [self, above].into_iter().filter_map(|row| row.cells.get(position));
            both.find(|cell| !trimmed(cell).is_empty()).cloned().unwrap_or_default()
        };
        Self { number: self.number, cells: (0..self.cells.len().max(above.cells.len())).map(cell).collect() }
    }

    /// Of the wanted columns, in a row that has them all.
    pub fn positions(&self, file: &str, request: &Request) -> Result<Vec<usize>, Diagnostic> {
        let position = |heading: &str| {
            let alike = self.cells.iter().positions(|cell| normal(cell) == normal(heading)).collect_vec();
            let exact = alike.iter().copied().filter(|&position| trimmed(&self.cells[position]) == heading);
            alike.iter().copied().exactly_one().or_else(|_| exact.exactly_one()).map_err(|_| {
                let fault = Diagnostic::new(format!("two columns have the heading {}", quoted(heading)));
                fault.at(Place::on_line(file, self.number as usize)).note("rename one of them")
            })
        };
        request.columns.iter().map(|wanted| position(&wanted.heading)).collect()
    }
}

/// The first row that has all wanted headings, or else the first two that have them together.
pub(crate) fn find(rows: &[Row], request: &Request) -> Option<Row> {
    let fits = |row: &Row| row.missing(request).is_empty();
    let fitting = rows.iter().filter(|row| fits(row)).collect_vec();
    // A title may equal the only heading.
    let single = fitting.iter().find(|row| row.filled() > 1).or(fitting.first());
    single.map(|&row| row.clone()).or_else(|| {
        let pairs = rows.iter().tuple_windows().filter(|(above, row)| above.number + 1 == row.number);
        pairs.map(|(above, row)| row.under(above)).find(fits)
    })
}

/// The error for rows of which none has all wanted headings.
pub(crate) fn not_found<'a>(file: &str, rows: impl Iterator<Item = &'a Row>, request: &Request) -> Diagnostic {
    let Some(best) = rows.min_by_key(|row| (row.missing(request).len(), std::cmp::Reverse(row.filled()))) else {
        return Diagnostic::new("this table is empty, and has not even headings").at(Place::on_line(file, 0));
    };
    let missing = best.missing(request).first().copied().unwrap_or_default();
    let own = best.cells.iter().map(|cell| trimmed(cell)).filter(|cell| !cell.is_empty()).collect_vec();
    let distance = |cell: &&&str| strsim::osa_distance(&normal(cell), &normal(missing));
    let nearest =
        own.iter().filter(|cell| cell.len() < 200).min_by_key(distance).filter(|it| 3 * distance(it) <= missing.len());
    let listed =
        own.iter().take(LISTED).map(|cell| quoted(cell)).chain(own.get(LISTED).map(|_| "...".to_owned())).join(", ");
    let notes = nearest.map(|nearest| format!("did you mean {}?", quoted(nearest))).into_iter();
    let fault = Diagnostic::new(format!("no column has the heading {}", quoted(missing)));
    notes
        .chain([format!("row {} has {listed}", best.number)])
        .fold(fault.at(Place::on_line(file, best.number as usize)), Diagnostic::note)
}
