//! The functional-style syntax (OWL 2 Structural Specification), read in one pass without a tree.

mod axioms;
mod expressions;
mod lexer;

use lexer::{Kind, Lexer};

use super::builder::Builder;
use super::document::{Header, Input};
use crate::aside::Effect;
use crate::definitions::Definition;
use crate::manchester::{Parsed, SyntaxError};
use owlingo_base::error::{Cancel, Result};

enum Fault {
    Malformed(SyntaxError),
    /// The axiom is none of OWL 2.
    Unsupported(String),
}

impl From<SyntaxError> for Fault {
    fn from(error: SyntaxError) -> Self {
        Self::Malformed(error)
    }
}

type Read<T> = Result<T, Fault>;

struct Reader<'a, 'b> {
    lexer: Lexer<'a>,
    builder: &'a mut Builder<'b>,
}

/// Reads the header, and as much of the body as has imports or datatype definitions.
pub(super) fn survey(input: &Input, cancel: &Cancel) -> Result<Header> {
    let run = || -> Parsed<Header> {
        let (mut lexer, mut header) = Lexer::past_header(input)?;
        let last = |word: &str| memchr::memmem::rfind(input.text.as_bytes(), word.as_bytes());
        let end = last("Import").max(last("DatatypeDefinition")).unwrap_or(0);
        let mut lines = input.lines();
        while lexer.next.kind == Kind::Constructor && lexer.next.start <= end && !cancel.is_cancelled() {
            let source = lines.source(lexer.next.start);
            match lexer.open("an axiom")?.text {
                "Import" => header.imports.push((lexer.location()?, source)),
                "DatatypeDefinition" => {
                    lexer.skip_annotations()?;
                    let (datatype, range) = (lexer.iri()?.to_owned(), lexer.data_range()?);
                    header.definitions.push(Definition { datatype, range, source });
                }
                _ => lexer.skip_to_close(2)?,
            }
            lexer.close()?;
        }
        Ok(header)
    };
    let header = run().map_err(|error| input.fault(error))?;
    cancel.poll().map(|()| header)
}

pub(super) fn read(input: &Input, builder: &mut Builder<'_>) -> Result<()> {
    let malformed = |error| input.fault(error);
    let mut reader = Reader { lexer: Lexer::past_header(input).map_err(malformed)?.0, builder };
    let mut lines = input.lines();
    while !reader.lexer.at_close() {
        reader.builder.cancel.poll()?;
        let source = lines.source(reader.lexer.next.start);
        match reader.axiom(source) {
            Ok(Some(statement)) => reader.builder.add(statement, source),
            Ok(None) => {}
            Err(Fault::Malformed(error)) => return Err(malformed(error).into()),
            Err(Fault::Unsupported(message)) => {
                reader.builder.flaws.effect(message, Effect::anything());
                reader.lexer.skip_to_close(2).and_then(|()| reader.lexer.close()).map_err(malformed)?;
            }
        }
        reader.builder.end_axiom(source, || None)?;
    }
    reader.lexer.close().map_err(malformed)?;
    match reader.lexer.next.kind {
        Kind::End => Ok(()),
        _ => Err(malformed(reader.lexer.next.unexpected("the end of the file, after the ontology")).into()),
    }
}
