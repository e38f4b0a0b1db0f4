//! Workbooks in the format `.xlsx`.

use std::fmt::Display;
use std::io::{self, Cursor, Read};

use calamine::{DataRef, Dimensions, ExcelDateTime, Reader, SheetType, SheetVisible, Xlsx};
use itertools::Itertools;

use crate::headings::{self, Row, SEARCHED_ROWS};
use crate::layout::Layout;
use crate::sheet::{Saved, Sheet, quoted, trimmed};
use crate::{Request, SIZE_LIMIT};
use owlingo_base::diagnostic::{Diagnostic, Place};

/// The size of a sheet in Excel.
const ROWS: u32 = 1 << 20;
const COLUMNS: u32 = 1 << 14;
/// A spreadsheet shows so many digits of a number; the rest is the noise of its arithmetic.
const DIGITS: usize = 15;

type Content = (String, Saved);

struct Workbook<'a, 'b> {
    file: &'a str,
    xlsx: Xlsx<Cursor<&'b [u8]>>,
}

pub(crate) fn read<'a>(file: &'a str, bytes: &[u8], request: &Request) -> Result<Sheet<'a>, Diagnostic> {
    check_size(file, bytes)?;
    let mut workbook = Workbook { file, xlsx: Xlsx::new(Cursor::new(bytes)).map_err(|it| unreadable(file, it))? };
    let (name, header) = workbook.choose_sheet(request)?;
    let mut sheet = Sheet::new(file, &header.positions(file, request)?);
    sheet.name = Some(name.clone());
    let mut merged = workbook.xlsx.merge_cells_by_sheet_name(&name).map_err(|it| unreadable(file, it))?;
    let positions = sheet.columns.iter().map(|column| column.position).collect_vec();
    let is_wanted = |column: u32| positions.contains(&(column as usize));
    merged.retain(|area| area.start.0 >= header.number && area.end.0 > area.start.0 && is_wanted(area.start.1));
    let mut merged = merged.into_iter().sorted_by_key(|area| area.start).peekable();
    // By column: the content of cells that are merged downwards, and their last row.
    let mut spanning = Vec::<(u32, Content)>::new();
    let (mut layout, has_placeholders) = (Layout::new(&header), awaits_calculation(bytes));
    let is_blank = |text: &str| text.is_empty() || (has_placeholders && is_zero(text));
    let mut has_blanks = false;
    workbook.each_row(&name, |row, cells| {
        has_blanks |= row > header.number && cells.iter().any(|(column, it)| is_wanted(*column) && is_blank(&it.0));
        if row <= header.number || !layout.admits(row, cells.iter().map(|(_, content)| content.0.as_str())) {
            return Ok(true);
        }
        let at = |position: usize| cells.iter().find(|(column, _)| *column as usize == position).map(|(_, it)| it);
        while let Some(Dimensions { start, end }) = merged.next_if(|area| area.start.0 < row) {
            spanning.resize(spanning.len().max(start.1 as usize + 1), Default::default());
            let content = at(start.1 as usize).filter(|_| start.0 + 1 == row).cloned().unwrap_or_default();
            spanning[start.1 as usize] = (end.0.saturating_add(1), content);
        }
        sheet.sample(cells.iter().filter(|(_, it)| it.1 == Saved::Text).map(|(_, it)| it.0.as_str()));
        sheet.push(row, |position| {
            let above = spanning.get(position).filter(|(last, _)| row <= *last).map(|(_, content)| content);
            above.or(at(position)).map_or(("", Saved::Text), |(text, saved)| (text, *saved))
        })?;
        Ok(true)
    })?;
    if has_blanks {
        workbook.check_formulas(&name, &sheet, header.number, has_placeholders)?;
    }
    layout.warn(&mut sheet);
    Ok(sheet)
}

/// Whether the workbook asks to be computed when it is opened. Its formulas may then have 0 in place of a result.
fn awaits_calculation(bytes: &[u8]) -> bool {
    let settings = || {
        let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).ok()?;
        let part = archive.by_name("xl/workbook.xml").ok()?;
        io::read_to_string(part).ok()
    };
    settings()
        .is_some_and(|xml| [r#"fullCalcOnLoad="1""#, r#"fullCalcOnLoad="true""#].iter().any(|it| xml.contains(it)))
}

fn unreadable(file: &str, error: impl Display) -> Diagnostic {
    let fault = Diagnostic::new(format!("this cannot be read as an `.xlsx` workbook: {error}"));
    fault.at(Place::on_line(file, 0)).note("save it again as `.xlsx`, or as CSV")
}

/// Unpacks each part, since the sizes that an archive states need not be true.
fn check_size(file: &str, bytes: &[u8]) -> Result<(), Diagnostic> {
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).map_err(|it| unreadable(file, it))?;
    let (mut left, stated) = (SIZE_LIMIT as u64, archive.decompressed_size().unwrap_or(0));
    for index in 0..archive.len() {
        let part = archive.by_index(index).map_err(|it| unreadable(file, it))?;
        let size = match stated > SIZE_LIMIT as u128 {
            true => u64::MAX,
            false => io::copy(&mut part.take(left + 1), &mut io::sink()).map_err(|it| unreadable(file, it))?,
        };
        let too_large =
            || Diagnostic::new("a workbook may have 1 GB at most when unpacked").at(Place::on_line(file, 0));
        left = left.checked_sub(size).ok_or_else(too_large)?;
    }
    Ok(())
}

impl Workbook<'_, '_> {
    /// The one that is named, or else the only one with the headings. A hidden one comes second.
    fn choose_sheet(&mut self, request: &Request) -> Result<(String, Row), Diagnostic> {
        let whole = |message: String| Diagnostic::new(message).at(Place::on_line(self.file, 0));
        let all = self.xlsx.sheets_metadata().iter().filter(|it| it.typ == SheetType::WorkSheet).cloned().collect_vec();
        let is_named =
            |name: &str| request.sheet.as_ref().is_none_or(|it| headings::normal(it) == headings::normal(name));
        let named = all.iter().filter(|sheet| is_named(&sheet.name)).collect_vec();
        if let Some(wanted) = request.sheet.as_ref().filter(|_| named.is_empty()) {
            let names = all.iter().map(|sheet| quoted(&sheet.name)).join(", ");
            return Err(
                whole(format!("there is no sheet {}", quoted(wanted))).note(format!("the workbook has {names}"))
            );
        }
        let (mut seen, mut found) = (Vec::new(), Vec::new());
        for sheet in named.into_iter().sorted_by_key(|sheet| sheet.visible != SheetVisible::Visible) {
            if sheet.visible != SheetVisible::Visible && found.iter().any(|(_, _, is_visible)| *is_visible) {
                break;
            }
            let rows = self.first_rows(&sheet.name)?;
            let header = headings::find(&rows, request);
            found.extend(header.map(|header| (sheet.name.clone(), header, sheet.visible == SheetVisible::Visible)));
            seen.extend(rows);
        }
        match &found[..] {
            [] => Err(headings::not_found(self.file, seen.iter(), request)),
            [(name, header, _)] => Ok((name.clone(), header.clone())),
            [(first, ..), (second, ..), ..] => {
                let message = format!("the sheets {} and {} both have these headings", quoted(first), quoted(second));
                let fault = Diagnostic::new(message).at(Place::on_line(self.file, 0));
                Err(fault.note(format!("name one behind the file: `sheet \"{first}\"`")))
            }
        }
    }

    fn first_rows(&mut self, name: &str) -> Result<Vec<Row>, Diagnostic> {
        let mut rows = Vec::new();
        self.each_row(name, |number, cells| {
            let mut row = Row { number, cells: Vec::new() };
            for (column, (text, _)) in cells.iter().filter(|(_, content)| !content.0.is_empty()) {
                row.cells.resize(row.cells.len().max(*column as usize + 1), String::new());
                row.cells[*column as usize].clone_from(text);
            }
            rows.extend((row.filled() > 0).then_some(row));
            Ok(rows.len() < SEARCHED_ROWS)
        })?;
        Ok(rows)
    }

    /// Gives `visit` the number and the cells of each row, for as long as it asks for more.
    fn each_row(
        &mut self,
        name: &str,
        mut visit: impl FnMut(u32, &[(u32, Content)]) -> Result<bool, Diagnostic>,
    ) -> Result<(), Diagnostic> {
        let file = self.file;
        let mut reader = self.xlsx.worksheet_cells_reader(name).map_err(|it| unreadable(file, it))?;
        let codes = reader.styles().iter().map(|style| style.number_format.as_ref().map_or("", |it| &it.format_code));
        let paddings = codes.map(padding).collect_vec();
        let (mut current, mut cells) = (0, Vec::new());
        while let Some((cell, style)) = reader.next_cell_with_style_id().map_err(|it| unreadable(file, it))? {
            let (row, column) = cell.get_position();
            if row >= ROWS || column >= COLUMNS || row < current || cells.len() > COLUMNS as usize {
                return Err(unreadable(file, "its cells are out of order, or outside the sheet"));
            }
            if row > current && !visit(current + 1, &std::mem::take(&mut cells))? {
                return Ok(());
            }
            current = row;
            let content = content(cell.get_value(), paddings.get(style).copied().unwrap_or(0));
            if content.0.contains('\0') {
                return Err(Diagnostic::new("a cell holds a NUL character").at(Place::on_line(file, row as usize + 1)));
            }
            cells.push((column, content));
        }
        visit(current + 1, &cells).map(|_| ())
    }

    /// A program that writes a workbook may leave its formulas for a spreadsheet to compute.
    fn check_formulas(
        &mut self,
        name: &str,
        sheet: &Sheet<'_>,
        header: u32,
        has_placeholders: bool,
    ) -> Result<(), Diagnostic> {
        let uncomputed = |(row, position): (u32, usize)| {
            let message = format!("{} has a formula that was never computed", sheet.address(position, row));
            Err(sheet.on_row(row, message).note("open the workbook in a spreadsheet, and save it"))
        };
        let file = self.file;
        let mut reader = self.xlsx.worksheet_cells_reader(name).map_err(|it| unreadable(file, it))?;
        let (mut first, mut all_are_zero) = (None, true);
        while let Some(cell) = reader.next_cell_with_formula_metadata().map_err(|it| unreadable(file, it))? {
            let (row, position) = (cell.pos.0 + 1, cell.pos.1 as usize);
            let is_wanted = row > header && sheet.columns.iter().any(|column| column.position == position);
            if !is_wanted || cell.formula.is_none() {
                continue;
            }
            if cell.value == DataRef::Empty {
                return uncomputed((row, position));
            }
            first.get_or_insert((row, position));
            all_are_zero &= is_zero(&content(&cell.value, 0).0);
        }
        first.filter(|_| has_placeholders && all_are_zero).map_or(Ok(()), uncomputed)
    }
}

/// Also under the format of a date or of a code.
fn is_zero(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte == b'0' || byte == b':')
}

/// How many digits a format such as `00000` shows at least.
fn padding(code: &str) -> usize {
    if code.bytes().all(|byte| byte == b'0') { code.len() } else { 0 }
}

fn content(value: &DataRef<'_>, padding: usize) -> Content {
    let text = |text: &str| (trimmed(text).replace("\r\n", "\n"), Saved::Text);
    match value {
        DataRef::Empty => Content::default(),
        DataRef::String(own) | DataRef::DurationIso(own) => text(own),
        DataRef::SharedString(shared) => text(shared),
        DataRef::Error(error) => (error.to_string(), Saved::Text),
        DataRef::Bool(truth) => (truth.to_string(), Saved::Value),
        DataRef::Int(integer) => (integer.to_string(), Saved::Value),
        DataRef::Float(number) => match numeral(*number) {
            digits if digits.len() < padding && digits.bytes().all(|byte| byte.is_ascii_digit()) => {
                (format!("{digits:0>padding$}"), Saved::Verbatim)
            }
            numeral => (numeral, Saved::Value),
        },
        DataRef::DateTime(moment) => (moment_text(moment), Saved::Value),
        DataRef::DateTimeIso(text) => (text.trim_end_matches("T00:00:00").to_owned(), Saved::Value),
    }
}

fn numeral(number: f64) -> String {
    let shown = format!("{number:.*e}", DIGITS - 1).parse().ok().filter(|_| number.fract() != 0.0);
    (shown.unwrap_or(number) + 0.0).to_string()
}

fn moment_text(moment: &ExcelDateTime) -> String {
    const LAST_DAY: f64 = 2_958_465.0;
    let days = moment.as_f64();
    if !(0.0..LAST_DAY + 1.0).contains(&days) {
        // This is what a spreadsheet shows.
        return "#####".to_owned();
    }
    let (year, month, day, hour, minute, second, milli) = moment.to_ymd_hms_milli();
    let fraction = if milli == 0 { String::new() } else { format!(".{milli:03}") };
    if moment.is_duration() || days < 1.0 {
        let seconds = (days * 86_400_000.0).round() as u64 / 1000;
        return format!("{:02}:{:02}:{:02}{fraction}", seconds / 3600, seconds / 60 % 60, seconds % 60);
    }
    let date = format!("{year:04}-{month:02}-{day:02}");
    if (hour, minute, second, milli) == (0, 0, 0, 0) {
        date
    } else {
        format!("{date}T{hour:02}:{minute:02}:{second:02}{fraction}")
    }
}
