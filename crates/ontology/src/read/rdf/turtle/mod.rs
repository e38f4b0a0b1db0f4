//! Turtle and N-Triples (RDF 1.1), straight into a graph.
//!
//! Big data comes in this format, and `oxttl`, which allocates every term, took three times as long as all the rest
//! of loading. It serves as the oracle in the tests.

#[cfg(test)]
mod tests;
mod tokens;

use super::quads::{self, Dataset};
use super::{Graph, Keyword, Term, Triple};
use crate::axiom::Source;
use crate::iri::{self, Prefixes, XSD};
use crate::manchester::Parsed;
use crate::read::document::{Body, Header, Input};
use crate::{MAX_NESTING, TOO_DEEP};
use owlingo_base::error::{Cancel, Result};
use tokens::Tokens;

/// TriG and N-Quads are Turtle up to their first graph, where another parser takes over.
pub fn parse_turtle(input: &Input, cancel: &Cancel) -> Result<(Header, Body)> {
    let mut parser = Parser {
        input,
        tokens: Tokens::new(&input.text),
        graph: Graph::default(),
        prefixes: Prefixes::default(),
        base: input.base.clone(),
        term: String::new(),
        unlabelled: 0,
        depths: [0; 2],
    };
    while parser.tokens.peek().is_some() {
        cancel.poll()?;
        let is_first = parser.graph.triples.is_empty() && parser.term.is_empty();
        let start = parser.tokens;
        let Err(mut error) = parser.statement() else { continue };
        if let Some(format) = dataset(start) {
            drop(parser);
            return quads::parse(format, input, cancel);
        }
        error.notes.extend(is_first.then(|| "read as Turtle, as it starts like no other ontology format".to_owned()));
        return Err(input.fault(error).into());
    }
    Ok((parser.graph.header(parser.prefixes), Body::Rdf(parser.graph)))
}

/// The format in which a graph, or a quad, starts like this.
fn dataset(mut tokens: Tokens<'_>) -> Option<Dataset> {
    let line = tokens.line();
    let is_node = |tokens: &mut Tokens<'_>| tokens.iri().is_ok() || tokens.label().is_some();
    if tokens.eat_keyword("graph") || tokens.peek() == Some(b'{') {
        return Some(Dataset::TriG);
    }
    let is_full = is_node(&mut tokens);
    let is_named = is_full || tokens.prefixed_name().is_some() || (tokens.eat(b'[') && tokens.eat(b']'));
    if is_named && tokens.peek() == Some(b'{') {
        return Some(Dataset::TriG);
    }
    tokens.iri().ok().filter(|_| is_full)?;
    if tokens.peek() != Some(b'"') {
        is_node(&mut tokens).then_some(())?;
    } else if tokens.string().is_ok() && tokens.peek() == Some(b'@') {
        tokens.language().ok()?;
    } else if tokens.eat(b'^') && tokens.eat(b'^') {
        tokens.iri().ok()?;
    }
    (tokens.line() == line && is_node(&mut tokens)).then_some(Dataset::NQuads)
}

struct Parser<'t> {
    input: &'t Input,
    tokens: Tokens<'t>,
    graph: Graph,
    prefixes: Prefixes,
    base: String,
    /// The text of the term being read.
    term: String,
    unlabelled: usize,
    /// How many `[` and how many `(` are open. One level of an expression may take one of each.
    depths: [usize; 2],
}

impl Parser<'_> {
    fn statement(&mut self) -> Parsed<()> {
        if matches!(self.tokens.peek(), Some(b'@' | b'p' | b'P' | b'b' | b'B')) && self.directive()? {
            return Ok(());
        }
        let (bracketed, before) = (self.tokens.peek() == Some(b'['), self.graph.triples.len());
        let subject = self.resource("a subject")?;
        if !(bracketed && self.graph.triples.len() > before && self.tokens.peek() == Some(b'.')) {
            self.predicates(subject)?;
        }
        self.tokens.expect(b'.', "`.`, `;` or `,`")
    }

    fn directive(&mut self) -> Parsed<bool> {
        let dotted = if self.tokens.peek() == Some(b'@') { Some(self.tokens.language()?) } else { None };
        let mut is = |keyword| dotted.map_or_else(|| self.tokens.eat_keyword(keyword), |word| word[1..] == *keyword);
        if is("prefix") {
            let (prefix, _) = self
                .tokens
                .prefixed_name()
                .filter(|(_, name)| name.is_empty())
                .ok_or_else(|| self.tokens.unexpected("a prefix"))?;
            self.term.clear();
            self.full_iri()?;
            self.prefixes.declare(prefix, &self.term);
        } else if is("base") {
            self.term.clear();
            self.full_iri()?;
            self.base.clone_from(&self.term);
        } else {
            return dotted.map_or(Ok(false), |word| Err(self.tokens.fault(format!("unknown directive `{word}`"))));
        }
        if dotted.is_some() { self.tokens.expect(b'.', "`.`").map(|()| true) } else { Ok(true) }
    }

    fn predicates(&mut self, subject: Term) -> Parsed<()> {
        loop {
            let is_type = self.tokens.peek() == Some(b'a') && self.tokens.eat_keyword("a");
            let predicate = if is_type { Keyword::Type.into() } else { self.named("a predicate")? };
            loop {
                self.add_object(subject, predicate)?;
                if !self.tokens.eat(b',') {
                    break;
                }
            }
            let semicolons = std::iter::from_fn(|| self.tokens.eat(b';').then_some(())).count();
            if semicolons == 0 || matches!(self.tokens.peek(), Some(b'.' | b']')) {
                return Ok(());
            }
        }
    }

    fn source(&mut self) -> Source {
        Source { file: self.input.file, line: self.tokens.line() }
    }

    fn add_object(&mut self, subject: Term, predicate: Term) -> Parsed<()> {
        let source = self.source();
        let object = if self.literal()? { self.graph.intern(&self.term) } else { self.resource("an object")? };
        self.graph.triples.push(Triple { subject, predicate, object, source });
        Ok(())
    }

    fn resource(&mut self, wanted: &str) -> Parsed<Term> {
        match self.tokens.peek() {
            Some(b'[') => self.nested(b'[', Self::described_node),
            Some(b'(') => self.nested(b'(', Self::list),
            Some(b'_') => {
                let label = self.tokens.label().ok_or_else(|| self.tokens.unexpected(wanted))?;
                Ok(self.graph.intern(&self.input.anonymous(label)))
            }
            _ => self.named(wanted),
        }
    }

    fn nested(&mut self, bracket: u8, content: fn(&mut Self) -> Parsed<Term>) -> Parsed<Term> {
        let kind = usize::from(bracket == b'(');
        if self.depths[kind] == MAX_NESTING {
            return Err(self.tokens.fault(TOO_DEEP));
        }
        self.tokens.eat(bracket);
        self.depths[kind] += 1;
        let term = content(self)?;
        self.depths[kind] -= 1;
        Ok(term)
    }

    fn described_node(&mut self) -> Parsed<Term> {
        let node = self.new_node();
        if self.tokens.peek() != Some(b']') {
            self.predicates(node)?;
        }
        self.tokens.expect(b']', "`]`, `;` or `,`").map(|()| node)
    }

    fn list(&mut self) -> Parsed<Term> {
        let next_cell =
            |parser: &mut Self| if parser.tokens.eat(b')') { Keyword::Nil.into() } else { parser.new_node() };
        let head: Term = next_cell(self);
        let mut cell = head;
        while cell != Keyword::Nil.into() {
            self.add_object(cell, Keyword::First.into())?;
            let (source, rest) = (self.source(), next_cell(self));
            self.graph.triples.push(Triple { subject: cell, predicate: Keyword::Rest.into(), object: rest, source });
            cell = rest;
        }
        Ok(head)
    }

    /// No label that a file may write starts with a hyphen.
    fn new_node(&mut self) -> Term {
        self.unlabelled += 1;
        self.graph.intern(&self.input.anonymous(&format!("-{}", self.unlabelled)))
    }

    fn named(&mut self, wanted: &str) -> Parsed<Term> {
        self.term.clear();
        self.iri(wanted)?;
        Ok(self.graph.intern(&self.term))
    }

    /// Appends an IRI to the term.
    fn iri(&mut self, wanted: &str) -> Parsed<()> {
        if self.tokens.peek() == Some(b'<') {
            return self.full_iri();
        }
        let start = self.tokens;
        let (prefix, name) = self.tokens.prefixed_name().ok_or_else(|| self.tokens.unexpected(wanted))?;
        self.prefixes.expand_into(prefix, name, &mut self.term).map_err(|message| start.fault(message))
    }

    fn full_iri(&mut self) -> Parsed<()> {
        let written = self.tokens.iri()?;
        if iri::is_absolute(&written) {
            self.term.push_str(&written);
        } else {
            self.term.push_str(&iri::resolve(&self.base, &written));
        }
        Ok(())
    }

    /// Reads a literal into the term, if one starts here.
    fn literal(&mut self) -> Parsed<bool> {
        self.term.clear();
        let (lexical, datatype) = match self.tokens.peek() {
            Some(b'"' | b'\'') => (self.tokens.string()?, "string"),
            Some(b't') if self.tokens.eat_keyword("true") => ("true".into(), "boolean"),
            Some(b'f') if self.tokens.eat_keyword("false") => ("false".into(), "boolean"),
            Some(b'0'..=b'9' | b'+' | b'-' | b'.') => self.tokens.number()?,
            _ => return Ok(false),
        };
        self.term.extend(["\"", &lexical, "\0"]);
        match self.tokens.peek().filter(|_| datatype == "string") {
            Some(b'@') => self.term.push_str(self.tokens.language()?),
            Some(b'^') => {
                (0..2).try_for_each(|_| self.tokens.expect(b'^', "`^^`"))?;
                self.iri("a datatype")?;
            }
            _ => self.term.extend([XSD, datatype]),
        }
        Ok(true)
    }
}
