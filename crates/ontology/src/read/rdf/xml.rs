//! RDF/XML, by `oxrdfxml`.

use oxrdf::{Literal, Term, vocab::rdf};
use oxrdfxml::RdfXmlParser;
use quick_xml::Reader;
use quick_xml::events::Event;

use super::collector::Collector;
use crate::iri::{self, Prefixes, RDF};
use crate::manchester::SyntaxError;
use crate::read::document::{Body, Header, Input};
use crate::read::xml::restore_comments;
use owlingo_base::diagnostic::Diagnostic;
use owlingo_base::error::{Cancel, Result};

/// The attributes that may lack their namespace (RDF/XML, section 6.1.4).
const UNQUALIFIED: [&str; 5] = ["about", "ID", "resource", "parseType", "type"];
/// The prefix that they are given.
const SUPPLIED: &str = "rdf.supplied";

pub fn parse_xml(input: &Input, cancel: &Cancel) -> Result<(Header, Body)> {
    check_parse_types(input)?;
    let parser = RdfXmlParser::new().lenient().with_base_iri(&input.base);
    let mut parser = parser.map_err(|error| input.fault_on_line(error.to_string(), 0))?.for_slice(&input.text);
    let (mut collector, mut lines, mut prefixes) = (Collector::new(input), input.lines(), root_prefixes(input));
    while let Some(triple) = parser.next() {
        cancel.poll()?;
        let line = lines.source(parser.buffer_position() as usize).line;
        let mut triple = triple.map_err(|error| input.fault_on_line(format!("bad RDF/XML: {error}"), line as usize))?;
        if collector.is_empty() {
            let base = parser.base_iri().unwrap_or(&input.base);
            for (prefix, namespace) in parser.prefixes().filter(|(prefix, _)| *prefix != SUPPLIED) {
                prefixes.declare(prefix, &iri::resolve(base, namespace));
            }
        }
        if let Term::Literal(literal) = &mut triple.object
            && literal.datatype() == rdf::XML_LITERAL
        {
            *literal = Literal::new_typed_literal(restore_comments(literal.value()), rdf::XML_LITERAL);
        }
        collector.add(triple.as_ref(), line);
    }
    Ok(collector.finish(prefixes))
}

/// Without `rdf:RDF`, the root may be closed before the parser gives a triple, and has then forgotten its prefixes.
fn root_prefixes(input: &Input) -> Prefixes {
    let mut prefixes = Prefixes::default();
    if let Ok(Event::Start(root) | Event::Empty(root)) = Reader::from_str(input.text.trim_start()).read_event() {
        for attribute in root.attributes().map_while(Result::ok) {
            let key = String::from_utf8_lossy(attribute.key.into_inner());
            let prefix = key.strip_prefix("xmlns:").or((key == "xmlns").then_some(""));
            if let (Some(prefix), Ok(namespace)) = (prefix.filter(|name| *name != SUPPLIED), attribute.unescape_value())
            {
                prefixes.declare(prefix, &iri::resolve(&input.base, &namespace));
            }
        }
    }
    prefixes
}

/// The text with RDF's namespace on the attributes that lack it, if any do. Faults are left for the parser to find.
pub fn qualify_attributes(text: &str) -> Option<String> {
    let occurs = |name: &&str| {
        memchr::memmem::find_iter(text.as_bytes(), name).any(|at| {
            text[..at].ends_with(char::is_whitespace) && text[at + name.len()..].trim_start().starts_with('=')
        })
    };
    if !UNQUALIFIED.iter().any(occurs) {
        return None;
    }
    let (mut reader, mut out, mut copied) = (Reader::from_str(text), String::new(), 0);
    while let Some(event) = reader.read_event().ok().filter(|event| *event != Event::Eof) {
        let (Event::Start(element) | Event::Empty(element)) = &event else { continue };
        let (mut declaration, mut holds_literal) = (Some(format!("xmlns:{SUPPLIED}='{RDF}' ")), false);
        for attribute in element.attributes().map_while(Result::ok) {
            let key = attribute.key.into_inner();
            holds_literal |= key.ends_with(b"parseType") && *attribute.value == *b"Literal";
            if UNQUALIFIED.iter().any(|name| name.as_bytes() == key) {
                // The reader lends out slices of the text.
                let at = key.as_ptr().addr() - text.as_ptr().addr();
                out.extend([&text[copied..at], &declaration.take().unwrap_or_default(), SUPPLIED, ":"]);
                copied = at;
            }
        }
        if holds_literal && matches!(event, Event::Start(_)) && reader.read_to_end(element.name()).is_err() {
            break;
        }
    }
    Some(out + &text[copied..])
}

/// The parser drops a property with an unknown `rdf:parseType`, such as `daml:collection`, without a word.
fn check_parse_types(input: &Input) -> Result<(), Diagnostic> {
    for (at, attribute) in input.text.match_indices(":parseType") {
        let Some(value) = input.text[at + attribute.len()..].trim_start().strip_prefix('=') else { continue };
        let value = value.split(['"', '\'']).nth(1).unwrap_or_default();
        let in_tag = input.text[..at].rfind(['<', '>']).is_some_and(|sign| input.text[sign..].starts_with('<'));
        if in_tag && !["Collection", "Literal", "Resource"].contains(&value) {
            return Err(input.fault(SyntaxError::new(format!("bad RDF/XML: unknown rdf:parseType `{value}`"), at..at)));
        }
    }
    Ok(())
}
