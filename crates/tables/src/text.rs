//! CSV and TSV.

use std::borrow::Cow;

use csv::{Reader, ReaderBuilder, StringRecord};
use itertools::Itertools;

use crate::headings::{self, Row, SEARCHED_ROWS};
use crate::layout::Layout;
use crate::numbers::Mark;
use crate::sheet::{Saved, Sheet, trimmed};
use crate::{Request, encoding};
use owlingo_base::diagnostic::{Diagnostic, Place};

const SEPARATORS: [u8; 4] = *b",;\t|";
/// For a file of one column, whose cells may hold any of the others.
const NO_SEPARATOR: u8 = 0;
/// The headings are looked for in so many bytes.
const HEAD: usize = 1 << 20;

pub(crate) fn read<'a>(file: &'a str, bytes: Vec<u8>, request: &Request) -> Result<Sheet<'a>, Diagnostic> {
    let (mut text, warning) = encoding::decode(file, bytes, request)?;
    if text.contains('\r') {
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n");
    }
    let text = text.trim_end_matches('\u{1a}');
    let (separator, header) = find_headings(file, text, request)?;
    let (text, fault) = with_strict_quotes(text, separator);
    if let Some((row, message)) = fault {
        let fault = Diagnostic::new(message).at(Place::on_line(file, row));
        return Err(fault.note("put the whole cell in quotes, and double each quote inside it"));
    }
    let mut sheet = Sheet::new(file, &header.positions(file, request)?);
    sheet.warnings.extend(warning);
    sheet.customary_mark =
        [(b',', Mark::Point), (b';', Mark::Comma)].iter().find(|it| it.0 == separator).map(|it| it.1);
    let (mut rows, mut layout) = (Rows::new(&text, separator), Layout::new(&header));
    let (mut shortest, mut suspect) = (usize::MAX, None);
    while let Some((row, record)) = rows.next() {
        let cells = || record.iter().map(trimmed);
        if row <= header.number || !layout.admits(row, cells()) {
            continue;
        }
        if cells().skip(header.cells.len()).any(|cell| !cell.is_empty()) {
            return Err(too_long(&sheet, row, record.len(), &header));
        }
        if record.len() > header.cells.len() && may_be_split(record) {
            suspect.get_or_insert((row, record.len()));
        }
        shortest = shortest.min(record.len());
        sheet.sample(cells());
        sheet.push(row, |position| unguarded(trimmed(record.get(position).unwrap_or_default())))?;
    }
    layout.warn(&mut sheet);
    match suspect.filter(|&(_, length)| separator == b',' && length > shortest) {
        Some((row, length)) => Err(too_long(&sheet, row, length, &header)),
        None => Ok(sheet),
    }
}

fn too_long(sheet: &Sheet<'_>, row: u32, length: usize, header: &Row) -> Diagnostic {
    let message = format!("row {row} has {length} cells, but there are {} headings", header.cells.len());
    sheet.on_row(row, message).note("a cell that holds the separator, as `19,99` may, must stand in quotes")
}

/// Whether a comma in a number may have made two cells of it.
fn may_be_split(record: &StringRecord) -> bool {
    let is_digit = |letter: char| letter.is_ascii_digit();
    record.iter().tuple_windows().any(|(one, other)| one.ends_with(is_digit) && other.starts_with(is_digit))
}

/// Undoes what keeps a spreadsheet from taking a text for a number or a formula.
fn unguarded(cell: &str) -> (&str, Saved) {
    let formula = cell.strip_prefix("=\"").and_then(|rest| rest.strip_suffix('"')).filter(|text| !text.contains('"'));
    let marked = cell.strip_prefix('\'').filter(|rest| rest.trim_start_matches('\'').starts_with(['=', '+', '-', '@']));
    formula.or(marked).map_or((cell, Saved::Text), |text| (text, Saved::Verbatim))
}

/// The separator is the one under which the headings make the widest row.
fn find_headings(file: &str, text: &str, request: &Request) -> Result<(u8, Row), Diagnostic> {
    let head = &text[..(0..=HEAD.min(text.len())).rfind(|&at| text.is_char_boundary(at)).unwrap_or(0)];
    let announced = head.trim_start_matches('"').strip_prefix("sep=").and_then(|rest| rest.bytes().next());
    let stated = request.separator.or(announced.filter(|byte| byte.is_ascii() && !b"\n\"".contains(byte)));
    let candidates = stated.map_or(SEPARATORS.to_vec(), |separator| vec![separator]);
    let mut all = candidates.into_iter().map(|separator| (separator, first_rows(head, separator))).collect_vec();
    let found = all.iter().filter_map(|(separator, rows)| Some((*separator, headings::find(rows, request)?)));
    match found.min_by_key(|(_, row)| std::cmp::Reverse((row.filled(), row.cells.len()))) {
        Some((_, row)) if row.cells.len() == 1 && stated.is_none() => Ok((NO_SEPARATOR, row)),
        Some(found) => Ok(found),
        None => {
            all.sort_by_key(|(_, rows)| std::cmp::Reverse(rows.first().map_or(0, Row::filled)));
            Err(headings::not_found(file, all.iter().flat_map(|(_, rows)| rows), request))
        }
    }
}

fn first_rows(text: &str, separator: u8) -> Vec<Row> {
    let text = with_strict_quotes(text, separator).0;
    let mut rows = Rows::new(&text, separator);
    let all = std::iter::from_fn(|| {
        rows.next().map(|(number, record)| Row { number, cells: record.iter().map(str::to_owned).collect() })
    });
    all.filter(|row| row.filled() > 0).take(SEARCHED_ROWS).collect()
}

/// The records of a text whose lines end with `\n`, each with the number that a spreadsheet gives it.
struct Rows<'t> {
    text: &'t [u8],
    reader: Reader<&'t [u8]>,
    record: StringRecord,
    row: u32,
}

impl<'t> Rows<'t> {
    fn new(text: &'t str, separator: u8) -> Self {
        let mut builder = ReaderBuilder::new();
        builder.has_headers(false).flexible(true).delimiter(separator).terminator(csv::Terminator::Any(b'\n'));
        Self {
            text: text.as_bytes(),
            reader: builder.from_reader(text.as_bytes()),
            record: StringRecord::new(),
            row: 0,
        }
    }

    fn next(&mut self) -> Option<(u32, &StringRecord)> {
        let rest = &self.text[self.reader.position().byte() as usize..];
        self.row += 1 + rest.iter().take_while(|&&byte| byte == b'\n').count() as u32;
        let is_read = self.reader.read_record(&mut self.record).expect("the text is in memory, and is cut at ASCII");
        is_read.then_some((self.row, &self.record))
    }
}

/// The `csv` crate accepts any quotes, so that a stray one swallows rows. This finds the first such, with its row.
/// It also drops the spaces around a cell in quotes, and quotes a cell that only starts with a quotation.
fn with_strict_quotes(text: &str, separator: u8) -> (Cow<'_, str>, Option<(usize, &'static str)>) {
    if !text.contains('"') {
        return (text.into(), None);
    }
    let ends_cell = |letter: char| letter == '\n' || letter == char::from(separator);
    let is_blank = |letter: char| letter == ' ' && !ends_cell(letter);
    let (mut strict, mut rest, mut row, mut fault) = (String::with_capacity(text.len()), text, 1, None);
    while !rest.is_empty() {
        let mut cell = &rest[..rest.find(ends_cell).unwrap_or(rest.len())];
        let start = rest.trim_start_matches(is_blank);
        let closed = start.strip_prefix('"').map(|inside| {
            let length = 1 + closing_quote(inside)? + 1;
            let after = start[length..].trim_start_matches(is_blank);
            Some((length, after))
        });
        match closed {
            None => strict += cell,
            Some(Some((length, after))) if after.is_empty() || after.starts_with(ends_cell) => {
                strict += &start[..length];
                cell = &rest[..rest.len() - after.len()];
            }
            Some(closed) => {
                let ends_within = closed.is_some_and(|(_, after)| rest.len() - after.len() < cell.len());
                if !ends_within || cell.contains("\\\"") {
                    fault.get_or_insert((row, "a cell in this row starts with a quote that does not end it"));
                }
                strict += &format!("\"{}\"", cell.replace('"', "\"\""));
            }
        }
        let (end, after) = rest[cell.len()..].split_at(usize::from(rest.len() > cell.len()));
        row += usize::from(end == "\n");
        strict += end;
        rest = after;
    }
    (strict.into(), fault)
}

/// The place of the first quote that is not doubled.
fn closing_quote(text: &str) -> Option<usize> {
    let mut quotes = memchr::memchr_iter(b'"', text.as_bytes());
    loop {
        let at = quotes.next()?;
        if !text[at + 1..].starts_with('"') {
            return Some(at);
        }
        quotes.next();
    }
}
