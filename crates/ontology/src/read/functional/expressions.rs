//! Names and class expressions in the functional-style syntax.

use super::lexer::Kind;
use super::{Read, Reader};
use crate::axiom::{Cardinality, Concept, Role};
use crate::datatype::{DataRange, Value};
use crate::vocabulary::{ClassId, DataPropertyId, IndividualId};

impl Reader<'_, '_> {
    pub(super) fn class(&mut self) -> Read<ClassId> {
        Ok(self.builder.ontology.vocabulary.class(self.lexer.iri()?))
    }

    pub(super) fn role(&mut self) -> Read<Role> {
        if !self.lexer.eat("ObjectInverseOf")? {
            return Ok(self.builder.ontology.vocabulary.object_property(self.lexer.iri()?).into());
        }
        let role = self.role()?;
        self.closed(role.inverse())
    }

    pub(super) fn data_property(&mut self) -> Read<DataPropertyId> {
        Ok(self.builder.ontology.vocabulary.data_property(self.lexer.iri()?))
    }

    pub(super) fn individual(&mut self) -> Read<IndividualId> {
        Ok(self.builder.ontology.vocabulary.individual(self.lexer.iri_or_node()?))
    }

    pub(super) fn value(&mut self) -> Read<Value> {
        Ok(self.builder.value(&self.lexer.literal()?))
    }

    pub(super) fn data_range(&mut self) -> Read<Box<DataRange>> {
        Ok(Box::new(self.builder.data_range(&self.lexer.data_range()?)))
    }

    pub(super) fn concept(&mut self) -> Read<Concept> {
        if self.lexer.next.kind != Kind::Constructor {
            return Ok(Concept::Class(self.class()?));
        }
        let constructor = self.lexer.advance()?;
        let concept = match constructor.text {
            "ObjectIntersectionOf" => Concept::all(self.several(Self::concept)?),
            "ObjectUnionOf" => Concept::any(self.several(Self::concept)?),
            "ObjectComplementOf" => Concept::Not(Box::new(self.concept()?)),
            "ObjectOneOf" => Concept::OneOf(self.several(Self::individual)?.into()),
            "ObjectSomeValuesFrom" => Concept::Some(self.role()?, Box::new(self.concept()?)),
            "ObjectAllValuesFrom" => Concept::Only(self.role()?, Box::new(self.concept()?)),
            "ObjectHasValue" => Concept::HasValue(self.role()?, self.individual()?),
            "ObjectHasSelf" => Concept::HasSelf(self.role()?),
            "ObjectMinCardinality" => self.count(Cardinality::Min)?,
            "ObjectMaxCardinality" => self.count(Cardinality::Max)?,
            "ObjectExactCardinality" => self.count(Cardinality::Exactly)?,
            "DataSomeValuesFrom" => Concept::DataSome(self.data_property()?, self.data_range()?),
            "DataAllValuesFrom" => Concept::DataOnly(self.data_property()?, self.data_range()?),
            "DataHasValue" => Concept::DataHasValue(self.data_property()?, self.value()?),
            "DataMinCardinality" => self.data_count(Cardinality::Min)?,
            "DataMaxCardinality" => self.data_count(Cardinality::Max)?,
            "DataExactCardinality" => self.data_count(Cardinality::Exactly)?,
            _ => return Err(constructor.unexpected("a class expression").into()),
        };
        self.closed(concept)
    }

    fn count(&mut self, bound: fn(u32) -> Cardinality) -> Read<Concept> {
        let (bound, role) = (bound(self.number()?), self.role()?);
        let filler = if self.lexer.at_close() { Concept::THING } else { self.concept()? };
        Ok(Concept::Count(bound, role, Box::new(filler)))
    }

    fn data_count(&mut self, bound: fn(u32) -> Cardinality) -> Read<Concept> {
        let (bound, property) = (bound(self.number()?), self.data_property()?);
        let range = if self.lexer.at_close() { Box::new(DataRange::literal()) } else { self.data_range()? };
        Ok(Concept::DataCount(bound, property, range))
    }

    fn number(&mut self) -> Read<u32> {
        let token = self.lexer.advance()?;
        Ok(token.text.parse().map_err(|_| token.unexpected("a count that fits 32 bits"))?)
    }

    /// One item or more, up to a closing parenthesis.
    pub(super) fn several<T>(&mut self, mut item: impl FnMut(&mut Self) -> Read<T>) -> Read<Vec<T>> {
        let mut items = vec![item(self)?];
        while !self.lexer.at_close() {
            items.push(item(self)?);
        }
        Ok(items)
    }

    /// `constructor(` and any number of items and `)`.
    pub(super) fn group<T>(&mut self, constructor: &str, item: impl FnMut(&mut Self) -> Read<T>) -> Read<Vec<T>> {
        self.lexer.expect(constructor)?;
        let items = if self.lexer.at_close() { Vec::new() } else { self.several(item)? };
        self.closed(items)
    }

    pub(super) fn closed<T>(&mut self, content: T) -> Read<T> {
        self.lexer.close()?;
        Ok(content)
    }
}
