//! Terms as the cells of a table.

use std::io::{Result, Write};

use crate::Term;

const NUMBERS: [&str; 5] = ["xsd:integer", "xsd:decimal", "xsd:float", "xsd:double", "owl:rational"];
/// A spreadsheet takes a cell that starts with one of these for a formula.
const FORMULA_STARTS: [char; 8] = ['=', '+', '-', '@', '＝', '＋', '－', '＠'];

pub(super) struct Cell {
    pub text: String,
    pub is_number: bool,
}

impl Cell {
    pub fn text(text: impl Into<String>) -> Self {
        Self { text: text.into(), is_number: false }
    }

    /// A value without its type, a name without its quotes, and nothing for `null`.
    pub fn plain(term: Term) -> Self {
        match term.as_literal() {
            Some((text, tag)) if tag == "xsd:float" || tag == "xsd:double" => {
                let number = text.parse::<f64>().ok().filter(|it| *it == 0.0 || (1e-9..1e21).contains(&it.abs()));
                Self { text: number.map_or(text, |number| number.to_string()), is_number: true }
            }
            Some((text, tag)) => Self { text, is_number: NUMBERS.contains(&&*tag) },
            None => Self::text(Some(written(term)).filter(|text| text != "null").unwrap_or_default()),
        }
    }
}

/// A term as a program would write it, but with `19.99` and `2025-01-31` for their literals.
pub(super) fn written(term: Term) -> String {
    let Some(name) = term.name().filter(|_| term.arguments().len() > 0) else { return term.to_string() };
    match term.as_literal() {
        Some((text, tag)) if NUMBERS.contains(&&*tag) || ["xsd:date", "xsd:dateTime", "xsd:time"].contains(&&*tag) => {
            text
        }
        Some(_) => term.to_string(),
        None => {
            let arguments: Vec<_> = term.arguments().map(written).collect();
            let end = if name.is_empty() && arguments.len() == 1 { ",)" } else { ")" };
            format!("{}{name}({}{end}", if term.is_negated() { "-" } else { "" }, arguments.join(","))
        }
    }
}

/// Shows the characters that would move a terminal's cursor, or turn its text round.
pub(super) fn printable(text: &str) -> String {
    let is_hidden = |it: char| it.is_control() || matches!(it, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
    text.chars().map(|it| if is_hidden(it) { it.escape_default().to_string() } else { it.to_string() }).collect()
}

/// One row of CSV. A text that could be taken for a formula gets an apostrophe before it.
pub(super) fn csv_row(out: &mut impl Write, cells: impl IntoIterator<Item = Cell>) -> Result<()> {
    let mut line = String::new();
    for (index, Cell { text, is_number }) in cells.into_iter().enumerate() {
        let is_numeral = is_number && text.parse::<f64>().is_ok() && !text.ends_with("INF");
        let start = text.trim_start_matches(|it: char| it == '\'' || it.is_whitespace() || it.is_control());
        let guard = if start.starts_with(FORMULA_STARTS) && !is_numeral { "'" } else { "" };
        line += if index == 0 { "" } else { "," };
        // Where a spreadsheet splits at semicolons or tabs, the rest of a cell would start a new one.
        if text.contains([',', '"', '\n', '\r', ';', '\t']) || text.trim() != text {
            line += &format!("\"{guard}{}\"", text.replace('"', "\"\""));
        } else {
            line.extend([guard, &text]);
        }
    }
    writeln!(out, "{}", if line.is_empty() { "\"\"" } else { &line })
}
