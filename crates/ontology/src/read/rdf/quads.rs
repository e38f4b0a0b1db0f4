//! TriG and N-Quads, by `oxttl`. Their graphs are merged.
//!
//! The parsers do not say where a quad stands, so they are fed a line at a time.

use oxrdf::Quad;
use oxttl::nquads::LowLevelNQuadsParser;
use oxttl::trig::LowLevelTriGParser;
use oxttl::{NQuadsParser, TriGParser, TurtleSyntaxError};

use super::collector::Collector;
use crate::iri::{Prefixes, STANDARD};
use crate::manchester::SyntaxError;
use crate::read::document::{Body, Header, Input};
use owlingo_base::error::{Cancel, Result};

/// The formats that begin like Turtle.
#[derive(Clone, Copy)]
pub(super) enum Dataset {
    TriG,
    NQuads,
}

enum Parser {
    TriG(Box<LowLevelTriGParser>),
    NQuads(Box<LowLevelNQuadsParser>),
}

pub(super) fn parse(format: Dataset, input: &Input, cancel: &Cancel) -> Result<(Header, Body)> {
    let mut parser = Parser::new(format, &input.base).map_err(|error| input.fault_on_line(error.to_string(), 0))?;
    let mut collector = Collector::new(input);
    let mut line = 0;
    for text in input.text.split_inclusive('\n').map(Some).chain([None]) {
        cancel.poll()?;
        line += u32::from(text.is_some());
        parser.feed(text);
        while let Some(quad) = parser.next() {
            let quad = quad.map_err(|error| input.fault(syntax_error(format, &error)))?;
            collector.add(quad.as_ref().into(), line);
        }
    }
    let mut prefixes = Prefixes::default();
    if let Parser::TriG(parser) = parser {
        prefixes.declare_all(parser.prefixes());
    }
    Ok(collector.finish(prefixes))
}

fn syntax_error(format: Dataset, error: &TurtleSyntaxError) -> SyntaxError {
    let name = match format {
        Dataset::TriG => "TriG",
        Dataset::NQuads => "N-Quads",
    };
    let place = error.location();
    SyntaxError::new(format!("bad {name}: {}", error.message()), place.start.offset as usize..place.end.offset as usize)
}

impl Parser {
    fn new(format: Dataset, base: &str) -> Result<Self, oxrdf::IriParseError> {
        if let Dataset::NQuads = format {
            return Ok(Self::NQuads(Box::new(NQuadsParser::new().lenient().low_level())));
        }
        let mut parser = TriGParser::new().lenient().with_base_iri(base)?;
        for (prefix, namespace) in STANDARD {
            parser = parser.with_prefix(prefix, namespace)?;
        }
        Ok(Self::TriG(Box::new(parser.low_level())))
    }

    /// `None` is the end of the file.
    fn feed(&mut self, text: Option<&str>) {
        match (self, text) {
            (Self::TriG(parser), Some(text)) => parser.extend_from_slice(text.as_bytes()),
            (Self::NQuads(parser), Some(text)) => parser.extend_from_slice(text.as_bytes()),
            (Self::TriG(parser), None) => parser.end(),
            (Self::NQuads(parser), None) => parser.end(),
        }
    }

    fn next(&mut self) -> Option<Result<Quad, TurtleSyntaxError>> {
        match self {
            Self::TriG(parser) => parser.parse_next(),
            Self::NQuads(parser) => parser.parse_next(),
        }
    }
}
