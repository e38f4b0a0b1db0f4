//! From CSV, TSV and workbooks, as spreadsheets save them, to typed columns.
//!
//! A reader finds the headings and copies the wanted cells to a [`Sheet`]. Each column then gets its type from all its
//! cells. What has two readings is an error, and a reading that may surprise gets a warning.

mod columns;
mod dates;
mod encoding;
mod headings;
mod layout;
mod numbers;
mod sheet;
#[cfg(test)]
mod tests;
mod text;
mod workbook;

pub use dates::Order;
pub use numbers::Mark;
pub use sheet::Texts;

use owlingo_base::diagnostic::{Diagnostic, Place};
use sheet::Sheet;

/// The most bytes that a file, the unpacked parts of a workbook, or the wanted cells may have.
const SIZE_LIMIT: usize = 1 << 30;

/// The type of a column, with what its cells may leave open.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    String,
    Number(Option<Mark>),
    Integer(Option<Mark>),
    Date(Option<Order>),
    DateTime(Option<Order>),
    Time,
    Boolean,
}

#[derive(Clone, Debug)]
pub struct Wanted {
    pub heading: String,
    pub kind: Option<Kind>,
}

#[derive(Clone, Debug, Default)]
pub struct Request {
    pub columns: Vec<Wanted>,
    pub sheet: Option<String>,
    pub separator: Option<u8>,
    pub encoding: Option<String>,
}

pub struct Column {
    pub kind: Kind,
    /// In the lexical forms of XML Schema; empty for an empty cell.
    pub cells: Texts,
}

pub struct Table {
    /// The number of each row, as a spreadsheet shows it. They rise.
    pub rows: Vec<u32>,
    pub columns: Vec<Column>,
    pub warnings: Vec<Diagnostic>,
}

/// Messages call the file by `name`.
pub fn read(name: &str, bytes: Vec<u8>, request: &Request) -> Result<Table, Diagnostic> {
    let whole = |message: &str| Diagnostic::new(message).at(Place::on_line(name, 0));
    let is_workbook = bytes.starts_with(b"PK\x03\x04");
    let mut sheet: Sheet<'_> = match &bytes[..] {
        _ if bytes.len() > SIZE_LIMIT => return Err(whole("a table may have 1 GB at most")),
        [0xd0, 0xcf, 0x11, 0xe0, ..] => {
            return Err(
                whole("this is an old `.xls` file, or has a password").note("save it as a plain `.xlsx` or as CSV")
            );
        }
        _ if is_workbook && (request.separator.is_some() || request.encoding.is_some()) => {
            return Err(whole("a workbook has no `separator` and no `encoding`"));
        }
        _ if is_workbook => workbook::read(name, &bytes, request)?,
        _ if request.sheet.is_some() => return Err(whole("only a workbook has a `sheet`")),
        _ => text::read(name, bytes, request)?,
    };
    let columns = columns::typed(&mut sheet, request)?;
    Ok(Table { rows: sheet.rows, columns, warnings: sheet.warnings })
}
