//! `#table name(heading, heading: type, ...) from "file" option "value".` and `#export S += p, ...`

use super::{Parsed, Parser};
use crate::program::lexer::{Kind, unquote};
use crate::program::tree::{DlInput, TableDeclaration};
use owlingo_tables::{self as tables, Mark, Order, Request, Wanted};

impl Parser<'_> {
    pub(super) fn table(&mut self) -> Parsed<TableDeclaration> {
        let (predicate, mut request, mut row_positions) =
            (self.name("the name of a predicate")?, Request::default(), Vec::new());
        self.expect("(")?;
        for (position, column) in self.list(",", &[], Self::column)?.into_iter().enumerate() {
            match column {
                Some(column) => request.columns.push(column),
                None => row_positions.push(position),
            }
        }
        if request.columns.is_empty() || !self.eat(")")? {
            return self.unexpected("`,` and a heading, or `)`; a heading with spaces stands in double quotes");
        }
        self.expect("from")?;
        let file = self.file_name()?;
        while !self.sees(&["."])? {
            if !self.sees(&["sheet", "separator", "encoding"])? {
                return self.unexpected("`.`, `sheet`, `separator` or `encoding`");
            }
            let (option, token) = (self.take()?.text, self.expect_kind(Kind::String, "a text in double quotes")?);
            match (option, unquote(token.text)) {
                ("sheet", name) => request.sheet = Some(name),
                ("encoding", label) => request.encoding = Some(label),
                (_, word) if word == "tab" => request.separator = Some(b'\t'),
                (_, sign) if sign.len() == 1 && !sign.contains(['"', '\n', '\r']) => {
                    request.separator = sign.bytes().next()
                }
                _ => return Err(self.sources.error(token.span, "a separator is one ASCII character, or \"tab\"")),
            }
        }
        Ok(TableDeclaration { predicate, row_positions, file, request })
    }

    /// `None` for the number of the row.
    fn column(&mut self) -> Parsed<Option<Wanted>> {
        let token = self.peek()?;
        let heading = match token.kind {
            Kind::Keyword if token.text == "#row" => return self.take().map(|_| None),
            Kind::String if !unquote(token.text).trim().is_empty() => unquote(token.text),
            Kind::Identifier | Kind::Variable | Kind::Number => token.text.to_owned(),
            _ => return self.unexpected("the heading of a column"),
        };
        self.take()?;
        Ok(Some(Wanted { heading, kind: self.eat(":")?.then(|| self.column_kind()).transpose()? }))
    }

    fn column_kind(&mut self) -> Parsed<tables::Kind> {
        let (name, mut format) = (self.name("the type of a column")?, None);
        if self.eat("(")? {
            format = Some(unquote(self.expect_kind(Kind::String, "a format in double quotes")?.text).to_uppercase());
            self.expect(")")?;
        }
        let mark =
            [(".", Mark::Point), (",", Mark::Comma)].into_iter().find(|(text, _)| format.as_deref() == Some(text));
        let orders = [("DMY", Order::DayFirst), ("MDY", Order::MonthFirst), ("YMD", Order::YearFirst)];
        let order = orders.into_iter().find(|(text, _)| format.as_deref() == Some(text));
        let (mark, order) = (mark.map(|(_, mark)| mark), order.map(|(_, order)| order));
        Ok(match (&*name, format.is_none()) {
            ("string", true) => tables::Kind::String,
            ("boolean", true) => tables::Kind::Boolean,
            ("time", true) => tables::Kind::Time,
            ("number" | "decimal", is_bare) if is_bare || mark.is_some() => tables::Kind::Number(mark),
            ("integer", is_bare) if is_bare || mark.is_some() => tables::Kind::Integer(mark),
            ("date", is_bare) if is_bare || order.is_some() => tables::Kind::Date(order),
            ("datetime" | "dateTime", is_bare) if is_bare || order.is_some() => tables::Kind::DateTime(order),
            _ => {
                let fault = self.sources.error(self.since(name.span), "unknown type of a column");
                let types = "there are string, number, integer, date, datetime, time and boolean";
                return Err(fault
                    .note(types)
                    .note(r#"a number may have (".") or (","), a date ("DMY"), ("MDY") or ("YMD")"#));
            }
        })
    }

    pub(super) fn exports(&mut self) -> Parsed<Vec<DlInput>> {
        let mut exports = Vec::new();
        while exports.is_empty() || self.eat(",")? {
            let target = self.expression(&["+=", "-=", "?=", "."])?;
            let operator = if self.lexer.rest().starts_with('?') { None } else { self.input_operator() };
            let Some(operator) = operator else { return self.unexpected("`+=` or `-=`") };
            let target = self.not_empty(target, "a class or a property before the operator")?;
            exports.push(DlInput {
                target,
                operator,
                negated: self.eat("-")?,
                predicate: self.name("the name of a predicate")?,
            });
        }
        Ok(exports)
    }
}
