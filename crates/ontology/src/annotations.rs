//! What the files note about their names, such as labels and comments. It has no logical meaning.
//!
//! Few programs ask for it, so it is only appended to one text here, and neither parsed nor indexed.

use std::ops::Range;

use crate::axiom::Source;
use crate::definitions::Literal;
use crate::iri::standard_annotations;
use crate::vocabulary::Interner;
use owlingo_base::id;

id! {
    /// An index into [`Annotations::properties`].
    pub AnnotationId
}

#[derive(Clone, Debug)]
pub struct Annotations {
    /// The standard ones, and all that are declared or used.
    pub properties: Interner,
    /// Datatypes, and languages behind an `@`.
    tags: Interner,
    text: String,
    entries: Vec<Entry>,
}

#[derive(Clone, Debug)]
struct Entry {
    property: AnnotationId,
    /// `None` if the object is an IRI.
    tag: Option<u32>,
    subject: Range<usize>,
    object: Range<usize>,
    source: Source,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Object {
    Iri(String),
    Literal(Literal),
}

pub struct Annotation<'a> {
    pub subject: &'a str,
    pub object: Object,
    pub source: Source,
}

impl Default for Annotations {
    fn default() -> Self {
        let mut properties = Interner::default();
        for iri in standard_annotations() {
            properties.intern(&iri);
        }
        Self { properties, tags: Interner::default(), text: String::new(), entries: Vec::new() }
    }
}

impl Annotations {
    pub(crate) fn declare(&mut self, property: &str) -> AnnotationId {
        AnnotationId::new(self.properties.intern(property))
    }

    /// One that has a blank node is left out, since no term could stand for that.
    pub(crate) fn add(&mut self, property: AnnotationId, subject: &str, object: &Object, source: Source) {
        let (text, tag) = match object {
            Object::Iri(iri) => (iri, None),
            Object::Literal(Literal::Typed { lexical, datatype }) => (lexical, Some(self.tags.intern(datatype))),
            Object::Literal(Literal::Tagged { text, language }) => {
                (text, Some(self.tags.intern(&format!("@{language}"))))
            }
        };
        if subject.starts_with("_:") || (tag.is_none() && text.starts_with("_:")) {
            return;
        }
        let previous = self.entries.last().map(|entry| entry.subject.clone());
        let subject = match previous.filter(|range| self.text[range.clone()] == *subject) {
            Some(range) => range,
            None => self.append(subject),
        };
        let object = self.append(text);
        self.entries.push(Entry { property, tag: tag.map(|tag| tag as u32), subject, object, source });
    }

    pub fn of(&self, property: AnnotationId) -> impl Iterator<Item = Annotation<'_>> {
        self.entries.iter().filter(move |entry| entry.property == property).map(|entry| {
            let text = self.text[entry.object.clone()].to_owned();
            let object = match entry.tag.map(|tag| self.tags.get(tag as usize)) {
                None => Object::Iri(text),
                Some(tag) => Object::Literal(match tag.strip_prefix('@') {
                    Some(language) => Literal::Tagged { text, language: language.to_owned() },
                    None => Literal::Typed { lexical: text, datatype: tag.to_owned() },
                }),
            };
            Annotation { subject: &self.text[entry.subject.clone()], object, source: entry.source }
        })
    }

    fn append(&mut self, text: &str) -> Range<usize> {
        let start = self.text.len();
        self.text.push_str(text);
        start..self.text.len()
    }
}
