//! Gives each column the type that all its cells have.

use itertools::Itertools;

use crate::dates::{self, Date, Order};
use crate::numbers::{self, Mark, Number};
use crate::sheet::{Cells, Saved, Sheet, Texts, quoted};
use crate::{Column, Kind, Request, Wanted};
use owlingo_base::diagnostic::Diagnostic;

/// True and false, as spreadsheets in several languages save them.
const TRUTHS: [[&str; 2]; 14] = [
    ["WAHR", "FALSCH"],
    ["VRAI", "FAUX"],
    ["VERDADERO", "FALSO"],
    ["VERO", "FALSO"],
    ["VERDADEIRO", "FALSO"],
    ["WAAR", "ONWAAR"],
    ["SANT", "FALSKT"],
    ["SAND", "FALSK"],
    ["SANN", "USANN"],
    ["TOSI", "EPÄTOSI"],
    ["PRAWDA", "FAŁSZ"],
    ["PRAVDA", "NEPRAVDA"],
    ["DOĞRU", "YANLIŞ"],
    ["ИСТИНА", "ЛОЖЬ"],
];
const ERRORS: [&str; 14] = [
    "#N/A", "#DIV/0!", "#REF!", "#VALUE!", "#NAME?", "#NUM!", "#NULL!", "#SPILL!", "#CALC!", "#ERROR!", "#NV",
    "#WERT!", "#BEZUG!", "#ZAHL!",
];
/// Whether a column of strings was meant to have another type is judged by so many cells.
const SAMPLE: usize = 1000;

pub(crate) fn typed(sheet: &mut Sheet<'_>, request: &Request) -> Result<Vec<Column>, Diagnostic> {
    let mut columns = Vec::new();
    for (index, wanted) in request.columns.iter().enumerate() {
        let mut typing = Typing { sheet, index, cells: &sheet.columns[index], wanted, warnings: Vec::new() };
        let (found, warnings) = (typing.column()?, typing.warnings);
        let own = std::mem::take(&mut sheet.columns[index].texts);
        columns.push(found.unwrap_or(Column { kind: Kind::String, cells: own }));
        sheet.warnings.extend(warnings);
    }
    Ok(columns)
}

struct Typing<'a> {
    sheet: &'a Sheet<'a>,
    index: usize,
    cells: &'a Cells,
    wanted: &'a Wanted,
    warnings: Vec<Diagnostic>,
}

/// How two ways of reading fare on all cells.
enum Verdict {
    /// This one reads all, and the other does not.
    Only(usize),
    /// Both give the same.
    Either,
    /// Both read all, but differ at this cell.
    Ambiguous(usize),
    /// The first way fails at the first of these cells, and the second at the second. Each cell is read by one.
    Mixed([usize; 2]),
    /// Neither reads this cell.
    Neither(usize),
}

impl Typing<'_> {
    /// `None` for strings.
    fn column(&mut self) -> Result<Option<Column>, Diagnostic> {
        if self.wanted.kind == Some(Kind::String) {
            return Ok(None);
        }
        let is_error = |text: &str| text.starts_with('#') && (ERRORS.contains(&text) || text.starts_with("####"));
        if let Some((cell, _)) = self.cells.filled().find(|(_, text)| is_error(text)) {
            let fault = self.sheet.about(self.index, cell, "is a spreadsheet's error, and no value");
            return Err(fault.note(format!("correct or empty the cell, or {}", self.remedy("string"))));
        }
        if let Some(kind) = self.wanted.kind {
            return self
                .attempt(kind)?
                .map(Some)
                .map_err(|cell| self.sheet.about(self.index, cell, &format!("is no {}", name(kind))));
        }
        for kind in [Kind::Number(None), Kind::Date(None), Kind::Boolean]
            .into_iter()
            .filter(|_| self.cells.filled().next().is_some())
        {
            match self.attempt(kind)? {
                Ok(column) => return Ok(Some(column)),
                Err(cell) if self.cells.saved[cell] != Saved::Verbatim && self.is_meant_as(kind) => {
                    let cause = format!("is no {}, so the whole column is read as strings", name(kind));
                    self.warn(cell, &cause, format!("correct or empty the cell, or {}", self.remedy("string")));
                    break;
                }
                Err(_) => {}
            }
        }
        Ok(None)
    }

    /// The inner error is a cell of another type.
    fn attempt(&mut self, kind: Kind) -> Result<Result<Column, usize>, Diagnostic> {
        if let Some(cell) = self.cells.saved.iter().position(|&saved| saved == Saved::Verbatim && !self.is_stated()) {
            return Ok(Err(cell));
        }
        let column = |cells| Column { kind, cells };
        Ok(match kind {
            Kind::Number(mark) | Kind::Integer(mark) => self.numbers(mark)?.and_then(|cells| {
                let fraction = cells.iter().position(|it| matches!(kind, Kind::Integer(_)) && it.contains('.'));
                fraction.map_or(Ok(column(cells)), Err)
            }),
            Kind::Date(order) | Kind::DateTime(order) => self.dates(order)?,
            Kind::Time => self.converted(|_, text| dates::time_of_day(text)).map(column),
            Kind::Boolean => {
                self.converted(|_, text| truth(text, self.is_stated()).map(|it| it.to_string())).map(column)
            }
            Kind::String => self.converted(|_, text| Some(text.to_owned())).map(column),
        })
    }

    fn is_stated(&self) -> bool {
        self.wanted.kind.is_some()
    }

    /// Whether a good part of the cells have the type, and the others are no codes such as `007`.
    fn is_meant_as(&self, kind: Kind) -> bool {
        let fits = |text: &str| match kind {
            Kind::Date(_) => {
                [Order::DayFirst, Order::MonthFirst].iter().any(|&it| dates::parse(text, it, false).is_some())
            }
            Kind::Boolean => truth(text, false).is_some(),
            _ => [Mark::Point, Mark::Comma].iter().any(|&mark| numbers::parse(text, mark, false).is_some()),
        };
        let (fitting, others): (Vec<_>, Vec<_>) =
            self.cells.filled().map(|it| it.1).take(SAMPLE).partition(|it| fits(it));
        let is_code = |text: &&str| text.bytes().all(|byte| byte.is_ascii_digit());
        let are_codes =
            if others.is_empty() { fitting.iter().all(|it| is_spaced(it)) } else { others.iter().all(is_code) };
        !fitting.is_empty() && 4 * fitting.len() >= others.len() && !(are_codes && matches!(kind, Kind::Number(_)))
    }

    fn number(&self, cell: usize, mark: Mark) -> Option<Number> {
        let mark = if self.cells.saved[cell] == Saved::Value { Mark::Point } else { mark };
        numbers::parse(self.cells.texts.get(cell), mark, self.is_stated())
    }

    fn numbers(&mut self, stated: Option<Mark>) -> Result<Result<Texts, usize>, Diagnostic> {
        const MARKS: [Mark; 2] = [Mark::Point, Mark::Comma];
        let doubtful = self.cells.filled().filter(|(_, text)| stated.is_none() && !numbers::is_plain_integer(text));
        let remedy =
            || format!("{} or `number(\",\")`, with the mark before the fraction", self.remedy("number(\".\")"));
        let mark = match verdict(doubtful.map(|(cell, _)| (cell, MARKS.map(|mark| self.number(cell, mark))))) {
            Verdict::Only(way) => MARKS[way],
            Verdict::Either => stated.unwrap_or(Mark::Point),
            Verdict::Neither(cell) => return Ok(Err(cell)),
            Verdict::Mixed([comma, point]) => {
                let cause = format!("has a decimal comma, but {} has a point", quoted(self.cells.texts.get(point)));
                let fault = self.sheet.about(self.index, comma, &cause);
                return Err(fault.note(format!("write all in one way, or {}", self.remedy("string"))));
            }
            Verdict::Ambiguous(cell) => self.likely_mark(self.cells.texts.get(cell)).ok_or_else(|| {
                let readings =
                    MARKS.iter().filter_map(|&mark| self.number(cell, mark)).map(|it| it.numeral).join(" or ");
                self.sheet.about(self.index, cell, &format!("is ambiguous: it may be {readings}")).note(remedy())
            })?,
        };
        if let Some((first, _)) =
            self.cells.filled().next().filter(|_| !self.is_stated() && self.cells.filled().all(|it| is_spaced(it.1)))
        {
            return Ok(Err(first));
        }
        let (mut unit, mut abridged) = (None::<(usize, &str)>, None);
        let cells = self.converted(|cell, text| {
            if numbers::is_plain_integer(text) {
                return Some(text.to_owned());
            }
            let number = self.number(cell, mark)?;
            abridged = abridged.or(number.is_abridged.then_some(cell));
            let is_alike = number.unit.is_empty() || unit.get_or_insert((cell, number.unit)).1 == number.unit;
            is_alike.then_some(number.numeral)
        });
        let Ok(cells) = cells else { return Ok(cells) };
        let as_text = self
            .cells
            .filled()
            .next()
            .filter(|_| self.sheet.name.is_some() && !self.cells.saved.contains(&Saved::Value));
        let surprises = [
            (unit.map(|it| it.0), ""),
            (abridged, ", and may have lost digits when it was saved"),
            (as_text.map(|it| it.0), ", though the workbook has it as a text"),
        ];
        if let Some((cell, remark)) =
            surprises.into_iter().find_map(|(cell, remark)| Some((cell?, remark))).filter(|_| !self.is_stated())
        {
            let cause = format!("is read as the number {}{remark}", cells.get(cell));
            self.warn(cell, &cause, format!("{} or `string`", self.remedy("number")));
        }
        Ok(Ok(cells))
    }

    /// For a number such as `1,250`, by the file's separator and by its other cells.
    fn likely_mark(&self, text: &str) -> Option<Mark> {
        let own = if text.contains(',') { Mark::Comma } else { Mark::Point };
        match (&self.sheet.seen_marks[..], self.sheet.customary_mark) {
            (&[seen], customary) => (seen == own || customary.is_none_or(|it| it == seen)).then_some(seen),
            (_, customary) => (own == customary.unwrap_or(Mark::Point)).then_some(own),
        }
    }

    fn dates(&mut self, stated: Option<Order>) -> Result<Result<Column, usize>, Diagnostic> {
        const ORDERS: [Order; 2] = [Order::DayFirst, Order::MonthFirst];
        let parse = |text: &str, order| dates::parse(text, order, stated.is_some());
        let doubtful =
            self.cells.filled().filter(|(_, text)| stated.is_none() && text.as_bytes().get(4) != Some(&b'-'));
        let other = self
            .cells
            .filled()
            .take(1)
            .find(|(_, text)| stated.is_none() && ORDERS.iter().all(|&it| parse(text, it).is_none()));
        let order = match other.map_or_else(
            || verdict(doubtful.map(|(cell, text)| (cell, ORDERS.map(|it| parse(text, it))))),
            |it| Verdict::Neither(it.0),
        ) {
            Verdict::Only(way) => ORDERS[way],
            Verdict::Either => stated.unwrap_or(Order::DayFirst),
            Verdict::Neither(cell) => return Ok(Err(cell)),
            Verdict::Mixed([month, day]) => {
                let cause = format!("has the month first, but {} has the day first", quoted(self.cells.texts.get(day)));
                return Err(self.sheet.about(self.index, month, &cause).note("write all dates as 2025-01-31"));
            }
            Verdict::Ambiguous(cell) => {
                let readings = ORDERS.iter().filter_map(|&it| parse(self.cells.texts.get(cell), it));
                let cause = format!("is ambiguous: it may be {}", readings.map(|it| it.lexical(false)).join(" or "));
                let remedy =
                    format!("write dates as 2025-01-31, or {} or `date(\"MDY\")`", self.remedy("date(\"DMY\")"));
                return Err(self.sheet.about(self.index, cell, &cause).note(remedy));
            }
        };
        let with_time = match self.wanted.kind {
            Some(kind) => matches!(kind, Kind::DateTime(_)),
            None => self.cells.filled().any(|(_, text)| text.contains(':')),
        };
        let mut short = None;
        let cells = self.converted(|cell, text| {
            let date: Date = parse(text, order)?;
            short = short.or(date.has_short_year.then_some(cell));
            (with_time || date.time.as_deref().is_none_or(|time| time == "00:00:00")).then(|| date.lexical(with_time))
        });
        if let (Some(cell), Ok(cells), None) = (short, &cells, stated) {
            let remedy =
                format!("write years in full, or {}, `date(\"MDY\")` or `date(\"YMD\")`", self.remedy("date(\"DMY\")"));
            self.warn(cell, &format!("is read as {}", cells.get(cell)), remedy);
        }
        Ok(cells
            .map(|cells| Column { kind: if with_time { Kind::DateTime(stated) } else { Kind::Date(stated) }, cells }))
    }

    /// The error is the first cell that gives nothing.
    fn converted(&self, mut convert: impl FnMut(usize, &str) -> Option<String>) -> Result<Texts, usize> {
        let mut converted = Texts::default();
        for (cell, text) in self.cells.texts.iter().enumerate() {
            converted.push(&if text.is_empty() { String::new() } else { convert(cell, text).ok_or(cell)? });
        }
        Ok(converted)
    }

    fn remedy(&self, kind: &str) -> String {
        format!("state the column's type in `#table`: `{:?}: {kind}`", self.wanted.heading)
    }

    fn warn(&mut self, cell: usize, cause: &str, remedy: String) {
        self.warnings.push(self.sheet.about(self.index, cell, cause).note(remedy));
    }
}

fn verdict<T: PartialEq>(readings: impl Iterator<Item = (usize, [Option<T>; 2])>) -> Verdict {
    let (mut failures, mut difference) = ([None; 2], None);
    for (cell, readings) in readings {
        match readings {
            [None, None] => return Verdict::Neither(cell),
            [None, Some(_)] => _ = failures[0].get_or_insert(cell),
            [Some(_), None] => _ = failures[1].get_or_insert(cell),
            [one, other] => difference = difference.or((one != other).then_some(cell)),
        }
    }
    match failures {
        [Some(one), Some(other)] => Verdict::Mixed([one, other]),
        [None, Some(_)] => Verdict::Only(0),
        [Some(_), None] => Verdict::Only(1),
        [None, None] => difference.map_or(Verdict::Either, Verdict::Ambiguous),
    }
}

/// Telephone numbers are grouped in this way too.
fn is_spaced(text: &str) -> bool {
    text.len() > 7 && text.contains(' ') && text.bytes().all(|byte| byte == b' ' || byte.is_ascii_digit())
}

fn truth(text: &str, is_stated: bool) -> Option<bool> {
    let pairs = [["true", "false"], ["yes", "no"], ["1", "0"]].into_iter().take(if is_stated { 3 } else { 1 });
    let mut english = pairs.filter_map(|pair| pair.iter().position(|word| word.eq_ignore_ascii_case(text)));
    english
        .next()
        .or_else(|| TRUTHS.iter().find_map(|pair| pair.iter().position(|word| *word == text)))
        .map(|it| it == 0)
}

fn name(kind: Kind) -> &'static str {
    match kind {
        Kind::String => "string",
        Kind::Number(_) => "number",
        Kind::Integer(_) => "integer",
        Kind::Date(_) => "date",
        Kind::DateTime(_) => "date with a time",
        Kind::Time => "time of day",
        Kind::Boolean => "truth value",
    }
}
