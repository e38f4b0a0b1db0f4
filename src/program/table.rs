//! The facts of a `#table`.
//!
//! They become a text with one fact on the line of each row, so that whatever reads facts reads these too, and its
//! messages name the row. Grounding takes their atoms instead, which spares clingo the parsing.

use std::fmt::Write;
use std::path::PathBuf;
use std::sync::Arc;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::Program;
use super::source::{Source, Span};
use super::tree::{Statement, StatementKind, TableDeclaration};
use owlingo_base::diagnostic::{Diagnostic, Place};
use owlingo_base::error::{Error, Result};
use owlingo_base::files::Files;
use owlingo_clingo::{Signature, Symbol};
use owlingo_ontology::datatype::Value;
use owlingo_tables::{Column, Kind};

#[derive(Debug)]
pub(crate) struct Table {
    /// Of the directive.
    pub span: Span,
    pub declaration: TableDeclaration,
    pub predicate: Signature,
    pub atoms: Vec<Symbol>,
    /// By argument: the most digits that a number has after its point. `None` if it holds no numbers.
    pub places: Vec<Option<usize>>,
}

impl Program {
    pub(super) fn add_table(
        &mut self,
        files: &Files,
        span: Span,
        declaration: TableDeclaration,
    ) -> Result<(), Diagnostic> {
        let (file, name) = (&declaration.file, declaration.file.path.display().to_string());
        let bytes = files
            .read(&file.path)
            .map_err(|it| self.sources.error(file.span, format!("cannot read `{name}`: {it}")))?;
        let table = owlingo_tables::read(&name, bytes, &declaration.request)?;
        let predicate = Signature::new(&*declaration.predicate, table.columns.len() + declaration.row_positions.len());
        let (atoms, text) = facts(&table, &declaration).map_err(|error| match error {
            Error::Input(fault) if fault.place().is_some() => fault,
            other => Diagnostic::new(other.to_string()).at(Place::on_line(&name, 0)),
        })?;
        let mut places = table.columns.iter().map(places).collect_vec();
        if declaration.row_positions.is_empty() && places.iter().any(Option::is_some) {
            self.warnings.extend(repetition(&name, &table.rows, &atoms));
        }
        for &position in &declaration.row_positions {
            places.insert(position, Some(0));
        }
        self.warnings.extend(table.warnings);
        self.fact_predicates.insert(predicate.clone());
        let mut source = Source::written(name, PathBuf::new(), text);
        source.table = Some(Arc::new(Table { span, declaration, predicate, atoms, places }));
        let span = self.sources.add(source)?;
        self.statements.push(Statement { span, kind: StatementKind::Facts });
        Ok(())
    }

    /// The table of which a statement has all facts.
    pub fn whole_table(&self, statement: Span) -> Option<&Table> {
        let source = self.sources.get(statement.source);
        source.table.as_deref().filter(|_| statement.bytes() == (0..source.text().len()))
    }
}

fn facts(table: &owlingo_tables::Table, declaration: &TableDeclaration) -> Result<(Vec<Symbol>, String)> {
    let (name, mut terms) = (Symbol::constant(&declaration.predicate)?, Terms::new()?);
    let (mut atoms, mut text, mut line, mut arguments) =
        (Vec::with_capacity(table.rows.len()), String::new(), 1, Vec::new());
    for (index, &row) in table.rows.iter().enumerate() {
        arguments.clear();
        for column in &table.columns {
            arguments.push(terms.of(column.kind, column.cells.get(index))?);
        }
        for &position in &declaration.row_positions {
            arguments.insert(position, Symbol::number(row as i32));
        }
        atoms.push(name.with_arguments(&arguments));
        text.extend(std::iter::repeat_n('\n', (row - std::mem::replace(&mut line, row)) as usize));
        _ = write!(text, "{}.", atoms[index]);
    }
    Ok((atoms, text))
}

struct Terms {
    null: Symbol,
    literal: Symbol,
    /// The names of the datatypes.
    tags: FxHashMap<&'static str, Symbol>,
}

impl Terms {
    fn new() -> Result<Self> {
        let tags = ["xsd:decimal", "xsd:integer", "xsd:date", "xsd:dateTime", "xsd:time"];
        let tags = tags.into_iter().map(|tag| Ok((tag, Symbol::string(tag)?))).collect::<Result<_>>()?;
        Ok(Self { null: Symbol::constant("null")?, literal: Symbol::constant("literal")?, tags })
    }

    /// Numbers and dates come in their canonical forms.
    fn of(&mut self, kind: Kind, cell: &str) -> Result<Symbol> {
        let literal = |text: &str, tag| Ok(self.literal.with_arguments(&[Symbol::string(text)?, self.tags[tag]]));
        let canonical = |tag| literal(&Value::from_literal(cell, tag).map_err(Diagnostic::new)?.literal().0, tag);
        match kind {
            _ if cell.is_empty() => Ok(self.null),
            Kind::String => Symbol::string(cell),
            Kind::Boolean => Symbol::constant(cell),
            Kind::Number(_) | Kind::Integer(_) => match cell.parse() {
                Ok(number) => Ok(Symbol::number(number)),
                Err(_) => literal(cell, if cell.contains('.') { "xsd:decimal" } else { "xsd:integer" }),
            },
            Kind::Date(_) => literal(cell, "xsd:date"),
            Kind::DateTime(_) => canonical("xsd:dateTime"),
            Kind::Time => canonical("xsd:time"),
        }
    }
}

fn places(column: &Column) -> Option<usize> {
    let places = column.cells.iter().filter_map(|cell| Some(cell.split_once('.')?.1.len()));
    matches!(column.kind, Kind::Number(_) | Kind::Integer(_)).then(|| places.max().unwrap_or(0))
}

/// Equal rows are one fact, which a sum would count once.
fn repetition(file: &str, rows: &[u32], atoms: &[Symbol]) -> Option<Diagnostic> {
    let mut first_rows = FxHashMap::with_capacity_and_hasher(atoms.len(), Default::default());
    let (first, second) = atoms.iter().zip(rows).find_map(|(atom, &row)| Some((first_rows.insert(atom, row)?, row)))?;
    let warning = Diagnostic::new(format!("rows {first} and {second} give the same fact, which counts only once"));
    Some(
        warning
            .at(Place::on_line(file, second as usize))
            .note("to keep rows apart, add `#row` to the columns of `#table`"),
    )
}
