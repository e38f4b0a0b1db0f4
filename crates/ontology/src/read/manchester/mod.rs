//! Files in Manchester syntax. A name may be used before its frame, so the frames' heads are gathered first.

mod frames;
mod rules;
mod scope;

use rustc_hash::{FxHashMap, FxHashSet};
use scope::{FileScope, Spellings};

use super::builder::Builder;
use super::document::{Document, Header, Input};
use crate::annotations::Object;
use crate::definitions::{Definition, Literal};
use crate::iri;
use crate::manchester::{Cursor, DatatypeNames, Dialect, Kind, Parsed, Parser, Token};
use crate::vocabulary::local_name;
use crate::{MAX_NESTING, TOO_DEEP};
use owlingo_base::error::Result;

/// Reads the prefixes, the ontology's IRIs and the imports.
pub(super) fn survey(input: &Input) -> Result<Header> {
    let run = || -> Parsed<Header> {
        let (mut cursor, mut lines) = (Cursor::new(&input.text, Dialect::File)?, input.lines());
        let (mut header, mut is_empty) = (Header::default(), true);
        while cursor.peek().kind != Kind::End {
            let keyword = cursor.advance();
            let iri = |token: Token<'_>, header: &Header| {
                let expanded = header.prefixes.expansions(token.text).next();
                expanded
                    .map(|iri| iri::resolve(&input.base, &iri))
                    .ok_or_else(|| token.unexpected("an IRI in `<` and `>`"))
            };
            is_empty &= keyword.kind != Kind::Frame || ["Prefix", "Namespace"].contains(&keyword.text);
            match (keyword.kind, keyword.text) {
                (Kind::Frame, "Prefix" | "Namespace") => {
                    let prefix = if cursor.peek().kind == Kind::Iri { "" } else { cursor.advance().text };
                    let namespace = iri(cursor.advance(), &header)?;
                    header.prefixes.declare(prefix.trim_end_matches(':'), &namespace);
                }
                (Kind::Frame, "Ontology") => {
                    while cursor.peek().is_name() && header.iris.len() < 2 {
                        header.iris.push(iri(cursor.advance(), &header)?);
                    }
                }
                (Kind::Frame, "Import") => {
                    header.imports.push((iri(cursor.advance(), &header)?, lines.source(keyword.start)));
                }
                _ => {}
            }
        }
        header.warnings.extend(is_empty.then(|| input.emptiness()));
        Ok(header)
    };
    Ok(run().map_err(|error| input.fault(error))?)
}

pub(super) struct File<'a> {
    input: &'a Input,
    spellings: Spellings<'a>,
}

impl<'a> File<'a> {
    /// Declares what has a frame, and reads annotations and datatype definitions.
    /// `fallback` is the namespace of bare names if the file has none.
    pub fn declare(document: &'a Document, fallback: &str, builder: &mut Builder<'_>) -> Result<Self> {
        let Document { input, header, .. } = document;
        let namespace = header.namespace().unwrap_or_else(|| fallback.to_owned());
        let spellings = Spellings { input, prefixes: &header.prefixes, namespace, framed: FxHashSet::default() };
        let mut file = Self { input, spellings };
        let definitions = file.gather(builder).map_err(|error| input.fault(error))?;
        definitions.iter().try_for_each(|definition| builder.define(definition))?;
        Ok(file)
    }

    fn gather(&mut self, builder: &mut Builder<'_>) -> Parsed<Vec<Definition>> {
        let (mut cursor, mut lines) = (Cursor::new(&self.input.text, Dialect::File)?, self.input.lines());
        let (mut definitions, mut subject) = (Vec::new(), None);
        let mut before_item = false;
        while cursor.peek().kind != Kind::End {
            let token = cursor.advance();
            // Annotations before an item of a section are about an axiom, and not about the frame's subject.
            let about_subject = !std::mem::replace(&mut before_item, token.kind == Kind::Section || token.is(","));
            match (token.kind, token.text, &subject) {
                (Kind::Frame, frame, _) => subject = self.declare_head(frame, &mut cursor, builder)?.zip(Some(frame)),
                (Kind::Section, "Annotations", Some((iri, _))) if about_subject => {
                    for (property, value) in annotations(&mut cursor, &self.spellings, 0)? {
                        let object = match value {
                            Annotated::Literal(literal) => Ok(Object::Literal(literal)),
                            Annotated::Name(name) => self.spellings.iri(name.text).map(Object::Iri),
                        };
                        if let (Ok(name), Ok(object)) = (self.spellings.iri(property.text), object) {
                            let id = builder.ontology.annotations.declare(&name);
                            builder.annotate(id, iri, &object, lines.source(property.start));
                        }
                    }
                    before_item = false;
                }
                (Kind::Section, "EquivalentTo", Some((iri, "Datatype"))) => loop {
                    skip_annotations(&mut cursor, &self.spellings)?;
                    let range = cursor.data_range(&self.spellings, 0)?;
                    definitions.push(Definition { datatype: iri.clone(), range, source: lines.source(token.start) });
                    before_item = false;
                    if !cursor.eat(",") {
                        break;
                    }
                },
                _ => {}
            }
        }
        Ok(definitions)
    }

    /// The IRI of the frame's subject, if that is a name. One that is given by its label is declared elsewhere.
    fn declare_head(
        &mut self,
        frame: &str,
        cursor: &mut Cursor<'a>,
        builder: &mut Builder<'_>,
    ) -> Parsed<Option<String>> {
        let (name, ends) = (cursor.peek(), [Kind::Frame, Kind::Section, Kind::End].contains(&cursor.ahead(1).kind));
        let declare: fn(&mut Builder<'_>, &str) = match frame {
            _ if !ends || !matches!(name.kind, Kind::Word | Kind::Iri) => return Ok(None),
            "Class" => |builder, iri| _ = builder.ontology.vocabulary.class(iri),
            "ObjectProperty" => |builder, iri| _ = builder.ontology.vocabulary.object_property(iri),
            "DataProperty" => |builder, iri| _ = builder.ontology.vocabulary.data_property(iri),
            "Individual" => |builder, iri| _ = builder.ontology.vocabulary.individual(iri),
            "AnnotationProperty" => |builder, iri| _ = builder.ontology.annotations.declare(iri),
            "Datatype" => |builder, iri| builder.ontology.definitions.declare(iri),
            _ => return Ok(None),
        };
        // Without a default prefix of the file's own, `Class: Thing` speaks of the built-in class.
        if self.spellings.prefixes.get("").is_some() || !["Thing", "Nothing"].contains(&name.text) {
            self.spellings.framed.insert(name.text);
        }
        let iri = self.spellings.iri(name.text).map_err(|message| name.fault(message))?;
        declare(builder, &iri);
        Ok(Some(iri))
    }

    pub fn read(&self, builder: &mut Builder<'_>) -> Result<()> {
        let cursor = Cursor::new(&self.input.text, Dialect::File).map_err(|error| self.input.fault(error))?;
        let mut labelled: FxHashMap<_, Vec<_>> = FxHashMap::default();
        if cursor.rest().iter().any(|token| token.kind == Kind::Label) {
            for label in &builder.ontology.labels {
                labelled.entry(label.text.to_string()).or_default().push(label.iri.to_string());
            }
        }
        let mut elsewhere: FxHashMap<_, Vec<_>> = FxHashMap::default();
        if self.spellings.prefixes.get("").is_none() {
            let vocabulary = &builder.ontology.vocabulary;
            let properties = vocabulary.object_properties.iter().chain(vocabulary.data_properties.iter());
            let named = vocabulary.individuals.iter().filter(|iri| !iri.starts_with("_:"));
            for iri in vocabulary.classes.iter().chain(properties).chain(named) {
                elsewhere.entry(local_name(iri).to_owned()).or_default().push(iri.to_owned());
            }
        }
        let (mut lines, spellings) = (self.input.lines(), &self.spellings);
        let scope = FileScope { spellings, labelled, elsewhere, source: lines.source(0), builder };
        frames::read(Parser::new(cursor, scope), self.input, lines)
    }
}

/// The value of an annotation.
enum Annotated<'t> {
    Literal(Literal),
    Name(Token<'t>),
}

/// Reads what follows `Annotations:`, and gives the properties with their values.
fn annotations<'t>(
    cursor: &mut Cursor<'t>,
    names: &dyn DatatypeNames,
    depth: usize,
) -> Parsed<Vec<(Token<'t>, Annotated<'t>)>> {
    if depth > MAX_NESTING {
        return Err(cursor.peek().fault(TOO_DEEP));
    }
    let mut found = Vec::new();
    loop {
        if eat_annotations_keyword(cursor) {
            annotations(cursor, names, depth + 1)?;
        }
        let property = cursor.name("an annotation property")?;
        if cursor.peek().is_literal() {
            found.push((property, Annotated::Literal(cursor.literal(names)?)));
        } else {
            found.push((property, Annotated::Name(cursor.name("an annotation's value")?)));
        }
        if !cursor.eat(",") {
            return Ok(found);
        }
    }
}

fn eat_annotations_keyword(cursor: &mut Cursor<'_>) -> bool {
    let found = cursor.peek().kind == Kind::Section && cursor.peek().text == "Annotations";
    cursor.position += usize::from(found);
    found
}

/// Skips the annotations of an axiom, if it has any.
fn skip_annotations(cursor: &mut Cursor<'_>, names: &dyn DatatypeNames) -> Parsed<()> {
    while eat_annotations_keyword(cursor) {
        annotations(cursor, names, 0)?;
    }
    Ok(())
}
