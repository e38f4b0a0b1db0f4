//! OWL/XML. horned-owl reads each axiom and writes it in functional syntax, on the line where it stood.
//!
//! Left to itself, horned-owl ignores `xml:base`, unknown prefixes, foreign elements and surplus operands, and reads
//! past the end of `<Literal/>` and `<Head/>`. So it is handed checked elements with full IRIs and explicit end tags.

use std::fmt::Write;
use std::io::{self, BufReader, Read};
use std::panic::catch_unwind;

use horned_owl::io::ofn::writer::AsFunctional;
use horned_owl::io::owx::reader::read_to_stream;
use horned_owl::io::{ParserConfiguration, StreamComponent};
use horned_owl::model::{Build, RcStr};
use quick_xml::NsReader;
use quick_xml::escape::escape;
use quick_xml::events::{BytesStart, Event};
use quick_xml::name::{Namespace, ResolveResult};

use super::document::{Header, Input};
use super::xml::root_name;
use crate::iri::{self, Prefixes, RDF};
use crate::vocabulary::OWL;
use crate::{MAX_NESTING, TOO_DEEP};
use owlingo_base::error::{Cancel, Result};

/// The root of RDF/XML may be `owl:Ontology` too, but then it has a name in RDF's way, or RDF's properties inside.
pub(super) fn is_owl_xml(normalised: &str) -> bool {
    let mut tags = normalised.trim_start().split_inclusive('>');
    let (root, first) = (tags.next().unwrap_or_default(), tags.next().unwrap_or_default());
    let is_rdf_name = |word: &str| ["about", "ID", "nodeID"].contains(&word.rsplit(':').next().unwrap_or(word));
    let mut attributes = root.split('=').filter_map(|before| before.split_whitespace().next_back());
    root_name(root) == "Ontology" && !attributes.any(is_rdf_name) && !root_name(first).starts_with(char::is_lowercase)
}

/// The ontology in functional syntax, and its prefixes.
pub(super) fn translate(input: &Input, cancel: &Cancel) -> Result<(String, Header)> {
    let mut reader = NsReader::from_str(&input.text);
    reader.config_mut().expand_empty_elements = true;
    let mut translator = Translator { reader, prefixes: Prefixes::default(), out: String::new() };
    let (mut lines, mut written_lines, mut base) = (input.lines(), 1, None);
    loop {
        cancel.poll()?;
        let line = lines.source(translator.reader.buffer_position() as usize).line as usize;
        translator.out.extend((written_lines..line).map(|_| '\n'));
        let before = translator.out.len();
        match translator.step(&mut base, &input.base) {
            Ok(true) => written_lines = written_lines.max(line) + translator.out[before..].matches('\n').count(),
            Ok(false) => return Ok((translator.out, Header { prefixes: translator.prefixes, ..Header::default() })),
            Err(message) => return Err(input.fault_on_line(message, line).note("the file is read as OWL/XML").into()),
        }
    }
}

struct Translator<'t> {
    reader: NsReader<&'t [u8]>,
    prefixes: Prefixes,
    out: String,
}

impl<'t> Translator<'t> {
    /// Translates the next event, or the whole axiom that it starts. False at the end of the file.
    fn step(&mut self, base: &mut Option<String>, file: &str) -> Result<bool, String> {
        match (self.next()?, &base) {
            (Event::Eof, _) => return Ok(false),
            (Event::Start(root), None) => {
                let (ontology, version) = (attribute(&root, "ontologyIRI")?, attribute(&root, "versionIRI")?);
                let own = attribute(&root, "xml:base")?.or(ontology.clone());
                let base = base.insert(iri::resolve(file, &own.unwrap_or_default()));
                self.out.push_str("Ontology(");
                ontology
                    .iter()
                    .chain(&version)
                    .for_each(|name| _ = write!(self.out, "<{}> ", iri::resolve(base, name)));
            }
            (Event::Start(element), Some(base)) => self.child(&element, base)?,
            (Event::End(_), _) => self.out.push(')'),
            (other, _) => require_blank(&other)?,
        }
        Ok(true)
    }

    fn next(&mut self) -> Result<Event<'t>, String> {
        match self.reader.read_resolved_event().map_err(|error| error.to_string())? {
            (ResolveResult::Bound(Namespace(namespace)), event) if namespace == OWL.as_bytes() => {
                check_attributes(event)
            }
            (ResolveResult::Unbound, event) => check_attributes(event),
            (_, event) => Err(format!("<{}> is not in the namespace of OWL 2", String::from_utf8_lossy(&event))),
        }
    }

    fn child(&mut self, element: &BytesStart<'_>, base: &str) -> Result<(), String> {
        match name(element).as_str() {
            "Prefix" => {
                let parts = attribute(element, "name")?.zip(attribute(element, "IRI")?);
                let (prefix, namespace) = parts.ok_or("a prefix needs a name and an IRI")?;
                self.prefixes.declare(prefix.trim_end_matches(':'), &iri::resolve(base, &namespace));
                self.text().map(drop)
            }
            "Import" => self.text().map(|text| _ = write!(self.out, "Import(<{}>)", iri::resolve(base, text.trim()))),
            "Annotation" => self.copy(element, "Annotation", base, 0, &mut String::new()),
            keyword => {
                // horned-owl allows no inverse among the operands of this axiom, as it does in the other.
                let stand_in =
                    if keyword == "InverseObjectProperties" { "EquivalentObjectProperties" } else { keyword };
                let mut xml = String::new();
                self.copy(element, stand_in, base, 0, &mut xml)?;
                let axiom = catch_unwind(|| functional(&xml)).map_err(|_| format!("cannot read <{keyword}>"))??;
                self.out.extend([keyword, axiom.strip_prefix(stand_in).ok_or("an axiom was misread")?]);
                Ok(())
            }
        }
    }

    /// Copies an element under the name `tag`, without its annotations.
    fn copy(
        &mut self,
        element: &BytesStart<'_>,
        tag: &str,
        base: &str,
        depth: usize,
        xml: &mut String,
    ) -> Result<(), String> {
        if depth > MAX_NESTING + 1 {
            return Err(TOO_DEEP.to_owned());
        }
        let base = &attribute(element, "xml:base")?.map_or_else(|| base.to_owned(), |own| iri::resolve(base, &own));
        if let "IRI" | "AbbreviatedIRI" = tag {
            let text = self.text()?;
            let iri = if tag == "IRI" { resolve(base, text.trim()) } else { self.expand(text.trim())? };
            xml.extend(["<IRI>", &escape(&iri), "</IRI>"]);
            return Ok(());
        }
        xml.extend(["<", tag]);
        for (key, value) in self.attributes(element, base)? {
            xml.extend([" ", key, "=\"", &escape(&value), "\""]);
        }
        xml.push('>');
        if tag == "Literal" {
            xml.push_str(&escape(self.text()?));
        } else {
            let mut count = 0;
            loop {
                match self.next()? {
                    Event::Start(child) if name(&child) == "Annotation" => {
                        self.copy(&child, "Annotation", base, depth + 1, &mut String::new())?;
                    }
                    Event::Start(child) if name(&child) != "Literal" && needs_literal(tag, count) => {
                        return Err(format!("<{tag}> has <{}> where a <Literal> is needed", name(&child)));
                    }
                    Event::Start(child) => {
                        count += 1;
                        self.copy(&child, &name(&child), base, depth + 1, xml)?;
                    }
                    Event::End(_) => break,
                    other => require_blank(&other)?,
                }
            }
            if let Some(wanted) = operands(&name(element)).filter(|&wanted| wanted != count) {
                return Err(format!("<{}> has {count} operands instead of {wanted}", name(element)));
            }
        }
        xml.extend(["</", tag, ">"]);
        Ok(())
    }

    fn attributes(&self, element: &BytesStart<'_>, base: &str) -> Result<Vec<(&'static str, String)>, String> {
        let iri = |key| attribute(element, key).map(|value| Some(resolve(base, &value?)));
        let abbreviated = attribute(element, "abbreviatedIRI")?.map(|name| self.expand(&name)).transpose()?;
        let language = attribute(element, "xml:lang")?.filter(|language| !language.is_empty());
        // A plain literal has its language in an attribute, and not after an `@`.
        let is_plain = |datatype: &String| datatype.strip_prefix(RDF) == Some("PlainLiteral") || language.is_some();
        let datatype = iri("datatypeIRI")?.map(|name| self.expand(&name).unwrap_or(name));
        let all = [
            ("IRI", iri("IRI")?.or(abbreviated)),
            ("datatypeIRI", datatype.filter(|datatype| !is_plain(datatype))),
            ("xml:lang", language),
            ("facet", iri("facet")?),
            ("cardinality", attribute(element, "cardinality")?),
            ("nodeID", attribute(element, "nodeID")?.map(|label| format!("_:{}", label.trim_start_matches("_:")))),
        ];
        Ok(all.into_iter().filter_map(|(key, value)| Some((key, value?))).collect())
    }

    fn expand(&self, abbreviated: &str) -> Result<String, String> {
        let ((prefix, name), mut iri) = (abbreviated.split_once(':').unwrap_or(("", abbreviated)), String::new());
        self.prefixes.expand_into(prefix, name, &mut iri).map(|()| iri)
    }

    /// The rest of an element that has only text.
    fn text(&mut self) -> Result<String, String> {
        let mut text = String::new();
        loop {
            match self.next()? {
                Event::Text(part) => text.push_str(&part.unescape().map_err(|error| error.to_string())?),
                Event::End(_) => return Ok(text),
                _ => return Err("an element stands where only text may".to_owned()),
            }
        }
    }
}

/// The OWL API, which writes most such files, shortens an IRI by cutting the base off its front.
/// Where that cannot be what a relative IRI means, the two are joined again.
fn resolve(base: &str, name: &str) -> String {
    let cut = !iri::is_absolute(name) && (name.starts_with('/') || (base.ends_with('#') && !name.starts_with('#')));
    if cut { [base, name].concat() } else { iri::resolve(base, name) }
}

fn functional(xml: &str) -> Result<String, String> {
    let configuration = ParserConfiguration::new(Build::<RcStr>::new());
    match read_to_stream(xml.as_bytes().chain(BufReader::with_capacity(1, End)), configuration).next() {
        Some(Ok(StreamComponent::Component(axiom))) => Ok(axiom.component.as_functional().to_string()),
        // Its positions would be those of the copy.
        Some(Err(error)) => Err(error.to_string().split(" at ").next().unwrap_or_default().to_owned()),
        Some(Ok(StreamComponent::Prefix(..))) | None => Err("an axiom was expected".to_owned()),
    }
}

/// How many operands an element has, where that is fixed. horned-owl checks cardinality restrictions itself.
fn operands(element: &str) -> Option<usize> {
    let ends = |endings: &[&str]| endings.iter().any(|ending| element.ends_with(ending));
    match element {
        "Class" | "Datatype" | "ObjectProperty" | "DataProperty" | "AnnotationProperty" | "Variable" => Some(0),
        "NamedIndividual" | "AnonymousIndividual" => Some(0),
        "Declaration" | "ObjectInverseOf" | "ObjectHasSelf" | "FacetRestriction" => Some(1),
        "SubClassOf" | "InverseObjectProperties" | "DatatypeDefinition" | "ClassAssertion" | "DLSafeRule" => Some(2),
        "ClassAtom" | "DataRangeAtom" | "SameIndividualAtom" | "DifferentIndividualsAtom" => Some(2),
        _ if ends(&["ComplementOf", "Property"]) => Some(1),
        _ if ends(&["ValuesFrom", "HasValue", "PropertyOf", "Domain", "Range"]) => Some(2),
        _ if ends(&["Assertion", "PropertyAtom"]) => Some(3),
        _ => None,
    }
}

/// horned-owl would take any element there for the start of a literal, and look for its end for ever.
fn needs_literal(element: &str, position: usize) -> bool {
    matches!(
        (element, position),
        ("DataOneOf" | "FacetRestriction", _)
            | ("DataHasValue", 1)
            | ("DataPropertyAssertion" | "NegativeDataPropertyAssertion", 2)
    )
}

/// Makes reading past the end an error, so that no loop of the parser can miss it.
struct End;

impl Read for End {
    fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
        Err(io::Error::other("the axiom is not complete"))
    }
}

fn name(element: &BytesStart<'_>) -> String {
    String::from_utf8_lossy(element.local_name().as_ref()).into_owned()
}

fn attribute(element: &BytesStart<'_>, key: &str) -> Result<Option<String>, String> {
    let found = element.try_get_attribute(key).map_err(|error| error.to_string())?;
    found.map(|found| Ok(found.unescape_value().map_err(|error| error.to_string())?.into_owned())).transpose()
}

/// An attribute that is passed over, such as the `datatypeURI` of the drafts, would change what its element means.
fn check_attributes(event: Event<'_>) -> Result<Event<'_>, String> {
    let Event::Start(element) = &event else { return Ok(event) };
    let tag = element.local_name().into_inner();
    for attribute in element.attributes() {
        let key = attribute.map_err(|error| error.to_string())?.key.into_inner();
        let is_known = match key {
            b"IRI" | b"abbreviatedIRI" => tag != b"Literal" && tag != b"Ontology",
            b"ontologyIRI" | b"versionIRI" => tag == b"Ontology",
            b"name" => tag == b"Prefix",
            b"datatypeIRI" => tag == b"Literal",
            b"facet" => tag == b"FacetRestriction",
            b"nodeID" => tag == b"AnonymousIndividual",
            b"cardinality" => tag.ends_with(b"Cardinality"),
            _ => key.starts_with(b"xml") || (tag == b"Ontology" && key.contains(&b':')),
        };
        if !is_known {
            return Err(format!("<{}> takes no attribute `{}`", name(element), String::from_utf8_lossy(key)));
        }
    }
    Ok(event)
}

fn require_blank(event: &Event<'_>) -> Result<(), String> {
    match event {
        Event::Text(text) if text.trim_ascii().is_empty() => Ok(()),
        _ => Err("text stands where only elements may".to_owned()),
    }
}
