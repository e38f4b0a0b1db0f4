//! Turtle and N-Triples. The parser is fed a line at a time, which tells each triple's line.

use itertools::Itertools;
use oxttl::TurtleParser;

use super::parse::Collector;
use crate::error::{Cancel, Result};
use crate::ontology::iri::Prefixes;
use crate::ontology::manchester::{Parsed, SyntaxError};
use crate::ontology::read::document::{Body, Header, Input};
use crate::ontology::{MAX_NESTING, TOO_DEEP};

/// A longer line is fed in pieces, so that it can be cancelled and is not copied whole.
const PIECE_BYTES: usize = 1 << 16;

pub(crate) fn parse_turtle(input: &Input, cancel: &Cancel) -> Result<(Header, Body)> {
    let parser = TurtleParser::new().lenient().with_base_iri(&input.base);
    let mut parser = parser.map_err(|error| input.fault_on_line(error.to_string(), 0))?.low_level();
    let (mut collector, mut lines) = (Collector::new(input), input.lines());
    let mut scanner = Scanner { text: input.text.as_bytes(), at: 0, nodes: 0, lists: 0 };
    loop {
        cancel.poll()?;
        let source = lines.source(scanner.at);
        let piece = scanner.piece().map_err(|error| input.fault(error))?;
        if piece.is_empty() {
            parser.end()
        } else {
            parser.extend_from_slice(piece)
        }
        while let Some(triple) = parser.parse_next() {
            let triple = triple.map_err(|error| {
                let range = error.location().start.offset as usize..error.location().end.offset as usize;
                let fault = input.fault(SyntaxError::new(format!("bad Turtle: {}", error.message()), range));
                let unknown = collector.graph.triples.is_empty() && parser.prefixes().next().is_none();
                if unknown { fault.note("the file starts like none of the other ontology formats") } else { fault }
            })?;
            collector.add(&triple, source);
        }
        if piece.is_empty() {
            let mut prefixes = Prefixes::default();
            parser.prefixes().sorted().for_each(|(prefix, namespace)| prefixes.declare(prefix, namespace));
            return Ok(collector.finish(prefixes));
        }
    }
}

/// Cuts the text between tokens. It checks nesting, and that no IRI or string runs on past its line,
/// which the parser in its lenient mode would allow.
struct Scanner<'t> {
    text: &'t [u8],
    at: usize,
    nodes: usize,
    lists: usize,
}

impl<'t> Scanner<'t> {
    fn piece(&mut self) -> Parsed<&'t [u8]> {
        let start = self.at;
        while let Some(&byte) = self.text.get(self.at) {
            let (here, rest) = (self.at, &self.text[self.at + 1..]);
            let fault = |message| SyntaxError::new(message, here..here + 1);
            self.at += 1;
            match byte {
                b'\n' => break,
                b' ' if here - start > PIECE_BYTES => break,
                b'#' => self.at += memchr::memchr(b'\n', rest).unwrap_or(rest.len()),
                b'\\' => self.at += rest.len().min(1),
                b'<' => {
                    let end = memchr::memchr3(b'>', b'<', b'\n', rest).filter(|&end| rest[end] == b'>');
                    self.at += end.ok_or_else(|| fault("bad Turtle: this IRI has no closing `>`"))? + 1;
                }
                b'"' | b'\'' => {
                    self.at +=
                        string_length(rest, byte).ok_or_else(|| fault("bad Turtle: this string is not closed"))?;
                }
                b'[' | b'(' => {
                    let depth = if byte == b'[' { &mut self.nodes } else { &mut self.lists };
                    *depth += 1;
                    if *depth > MAX_NESTING {
                        return Err(fault(TOO_DEEP));
                    }
                }
                b']' => self.nodes = self.nodes.saturating_sub(1),
                b')' => self.lists = self.lists.saturating_sub(1),
                _ => {}
            }
        }
        Ok(&self.text[start..self.at])
    }
}

/// The length of a string after its first quote.
fn string_length(rest: &[u8], quote: u8) -> Option<usize> {
    let long = rest.starts_with(&[quote; 2]);
    let mut at = if long { 2 } else { 0 };
    loop {
        at += memchr::memchr3(quote, b'\\', b'\n', rest.get(at..)?)?;
        match rest[at] {
            b'\\' => at += 2,
            b'\n' if !long => return None,
            _ if !long => return Some(at + 1),
            _ if rest[at..].starts_with(&[quote; 3]) => return Some(at + 3),
            _ => at += 1,
        }
    }
}
