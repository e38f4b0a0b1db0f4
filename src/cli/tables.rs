//! Answers as aligned tables, and as CSV.

use std::io::{Result, Write};

use itertools::Itertools;
use unicode_width::UnicodeWidthStr;

use super::cells::{Cell, csv_row, printable};
use super::record::Witness;
use crate::{Answer, Diagnostic, Table};

/// A longer cell does not widen its column, and only pushes the rest of its own row.
const WIDEST: usize = 120;

pub(super) fn witness(out: &mut impl Write, witness: &Witness) -> Result<()> {
    writeln!(out, "Answer: {}\n", witness.number)?;
    witness.answer.tables().iter().try_for_each(|table| aligned(out, table))?;
    if let Some(undefined) = witness.undefined() {
        writeln!(out, "Undefined: {}\n", printable(&undefined.iter().join(" ")))?;
    }
    let costs = witness.answer.exact_costs();
    if costs.is_empty() { Ok(()) } else { writeln!(out, "Optimization: {}", costs.iter().format(" ")) }
}

fn aligned(out: &mut impl Write, Table { name, headings, rows, .. }: &Table) -> Result<()> {
    if headings.is_empty() {
        return if rows.is_empty() { Ok(()) } else { writeln!(out, "{name}\n") };
    }
    let shown = |Cell { text, is_number }| Cell { text: printable(&text), is_number };
    let cells = rows.iter().map(|row| row.iter().map(|&term| shown(Cell::plain(term))).collect_vec()).collect_vec();
    let headings = headings.iter().map(|heading| shown(Cell::text(heading))).collect_vec();
    let column = |index: usize| {
        let all = || cells.iter().map(move |row| &row[index]);
        let width = all().map(|cell| cell.text.width()).filter(|&width| width <= WIDEST).max().unwrap_or(0);
        (width.max(headings[index].text.width()), all().all(|cell| cell.is_number || cell.text.is_empty()))
    };
    let columns = (0..headings.len()).map(column).collect_vec();
    let rule = columns.iter().map(|&(width, _)| Cell::text("-".repeat(width))).collect_vec();
    writeln!(out, "{name}/{}", headings.len())?;
    for row in [&headings, &rule].into_iter().chain(&cells) {
        let mut padded = row.iter().zip(&columns).map(|(Cell { text, .. }, &(width, is_numeric))| {
            let padding = " ".repeat(width.saturating_sub(text.width()));
            if is_numeric { padding + text } else { format!("{text}{padding}") }
        });
        writeln!(out, "{}", padded.join("  ").trim_end())?;
    }
    writeln!(out)
}

/// The one table of an answer.
pub(super) fn only(answer: &Answer) -> std::result::Result<Table, Diagnostic> {
    answer.tables().into_iter().exactly_one().map_err(|all| {
        let names = all.map(|table| format!("{}/{}", table.name, table.headings.len())).join(", ");
        let message =
            format!("CSV holds one table, but the answer shows {}", if names.is_empty() { "nothing" } else { &names });
        Diagnostic::new(message).note("pick one with `--query`, or leave only one `#show`; `--format table` prints all")
    })
}

/// An atom without arguments is a table that says whether it holds.
pub(super) fn csv(out: &mut impl Write, Table { name, headings, rows, .. }: &Table) -> Result<()> {
    if headings.is_empty() {
        csv_row(out, [Cell::text(name)])?;
        return writeln!(out, "{}", !rows.is_empty());
    }
    csv_row(out, headings.iter().map(Cell::text))?;
    rows.iter().try_for_each(|row| csv_row(out, row.iter().map(|&term| Cell::plain(term))))
}
