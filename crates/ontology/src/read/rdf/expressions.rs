//! Names, class expressions and data ranges in RDF.

use super::keyword::Keyword as K;
use super::kinds::{DATA, DATATYPE, OBJECT, RESERVED};
use super::nodes::Fields;
use super::{Fault, Mapped, Mapper, Term};
use crate::axiom::{Cardinality, Concept, Role};
use crate::datatype::{DataRange, Value};
use crate::definitions::WrittenRange;
use crate::read::lookalike;
use crate::vocabulary::{ClassId, DataPropertyId, IndividualId};
use crate::{MAX_NESTING, TOO_DEEP};

impl Mapper<'_, '_> {
    /// The fault of a term that stands where it cannot.
    pub(super) fn misused(&self, term: Term, wanted: &str) -> Fault {
        let actual = match term {
            _ if self.graph.is_literal(term) => "a data value",
            _ if self.kinds.is(term, RESERVED) => "reserved vocabulary",
            _ if self.kinds.is_annotation_property(term) => "an annotation property",
            _ if self.kinds.is(term, DATATYPE) => "a datatype",
            _ if self.kinds.is(term, OBJECT) => "an object property",
            _ if self.kinds.is(term, DATA) => "a data property",
            _ if self.nodes.peek(term, K::First).is_some() => "a list",
            _ if self.nodes.contains(term) => "an expression",
            _ if self.graph.is_blank(term) => "a blank node without a definition",
            _ => "not one",
        };
        match lookalike::advice(self.graph.text(term)) {
            Some(advice) => format!("{} is not a term of OWL 2: {advice}", self.graph.show(term)).into(),
            None => format!("OWL 2 DL needs {wanted} here, but {} is {actual}", self.graph.show(term)).into(),
        }
    }

    pub(super) fn class(&mut self, term: Term) -> Mapped<ClassId> {
        match term.keyword() {
            Some(K::Resource) => Ok(ClassId::THING),
            _ if !self.graph.is_iri(term) || self.kinds.is(term, RESERVED | DATATYPE) => {
                Err(self.misused(term, "a class"))
            }
            _ => Ok(self.builder.ontology.vocabulary.class(self.graph.text(term))),
        }
    }

    pub(super) fn role(&mut self, term: Term) -> Mapped<Role> {
        if self.nodes.peek(term, K::InverseOf).is_some() {
            return self.nested(term, |mapper, fields| {
                Ok(mapper.role(fields.require(mapper.graph, K::InverseOf)?)?.inverse())
            });
        }
        if !self.graph.is_iri(term) || self.kinds.of(term) & (OBJECT | RESERVED) != OBJECT {
            return Err(self.misused(term, "an object property"));
        }
        Ok(self.builder.ontology.vocabulary.object_property(self.graph.text(term)).into())
    }

    pub(super) fn data_property(&mut self, term: Term) -> Mapped<DataPropertyId> {
        if !self.graph.is_iri(term) || self.kinds.of(term) & (DATA | RESERVED) != DATA {
            return Err(self.misused(term, "a data property"));
        }
        Ok(self.builder.ontology.vocabulary.data_property(self.graph.text(term)))
    }

    /// Whether a property is a data property. `by_use` settles one that is of both kinds.
    pub(super) fn is_data(&self, property: Term, by_use: Option<bool>) -> Mapped<bool> {
        if self.kinds.of(property) & (OBJECT | DATA) != OBJECT | DATA {
            return Ok(self.kinds.is(property, DATA));
        }
        by_use.ok_or_else(|| format!("{} is both an object and a data property", self.graph.show(property)).into())
    }

    pub(super) fn individual(&mut self, term: Term) -> Mapped<IndividualId> {
        if let Some(individual) = self.individuals[term.index()] {
            return Ok(individual);
        }
        if self.graph.is_literal(term) || (self.graph.is_blank(term) && self.nodes.contains(term)) {
            return Err(self.misused(term, "an individual"));
        }
        Ok(*self.individuals[term.index()].insert(self.builder.ontology.vocabulary.individual(self.graph.text(term))))
    }

    pub(super) fn value(&mut self, term: Term) -> Mapped<Value> {
        Ok(self.builder.ontology.definitions.value(&self.graph.literal(term)?)?)
    }

    pub(super) fn each<T>(&mut self, list: Term, mut item: impl FnMut(&mut Self, Term) -> Mapped<T>) -> Mapped<Vec<T>> {
        self.nodes.list(self.graph, list)?.into_iter().map(|member| item(self, member)).collect()
    }

    /// Reads a node, all of whose fields `build` must use.
    pub(super) fn nested<T>(
        &mut self,
        node: Term,
        build: impl FnOnce(&mut Self, &mut Fields) -> Mapped<T>,
    ) -> Mapped<T> {
        if self.path.len() == MAX_NESTING {
            let cyclic = self.path.contains(&node);
            return Err(Fault::Limit(if cyclic { "an expression contains itself" } else { TOO_DEEP }.to_owned()));
        }
        let mut fields = self.nodes.read(node)?;
        self.path.push(node);
        let built = build(self, &mut fields);
        self.path.pop();
        built.and_then(|built| Ok(fields.finish(self.graph).map(|()| built)?))
    }

    pub(super) fn concept(&mut self, term: Term) -> Mapped<Concept> {
        if !self.graph.is_blank(term) || self.kinds.is(term, DATATYPE) {
            return self.class(term).map(Concept::Class);
        }
        self.nested(term, |mapper, fields| match fields.take_any(K::is_boolean_constructor) {
            Some((constructor, operand)) => mapper.boolean(constructor, operand),
            None if fields.0.is_empty() => Err(mapper.misused(term, "a class")),
            None => mapper.restriction(fields),
        })
    }

    pub(super) fn boolean(&mut self, constructor: K, operand: Term) -> Mapped<Concept> {
        Ok(match constructor {
            K::IntersectionOf => Concept::all(self.each(operand, Self::concept)?),
            K::UnionOf => Concept::any(self.each(operand, Self::concept)?),
            K::ComplementOf => Concept::Not(Box::new(self.concept(operand)?)),
            _ if operand == K::Nil.into() => Concept::NOTHING,
            _ => Concept::OneOf(self.each(operand, Self::individual)?.into()),
        })
    }

    pub(super) fn restriction(&mut self, fields: &mut Fields) -> Mapped<Concept> {
        let property = fields.require(self.graph, K::OnProperty)?;
        let is_main =
            |field: K| field.is_restriction_field() && ![K::OnProperty, K::OnClass, K::OnDataRange].contains(&field);
        let (kind, operand) = fields.take_any(is_main).ok_or_else(|| {
            format!("a restriction on {} does not say what it restricts it to", self.graph.show(property))
        })?;
        let bound = match kind {
            K::MinCardinality | K::MinQualifiedCardinality => Cardinality::Min,
            K::MaxCardinality | K::MaxQualifiedCardinality => Cardinality::Max,
            K::Cardinality | K::QualifiedCardinality => Cardinality::Exactly,
            _ => return self.quantification(property, kind, operand),
        };
        let number = self.graph.literal(operand)?.text().trim().parse();
        let bound =
            bound(number.map_err(|_| format!("{} is not a count that fits 32 bits", self.graph.show(operand)))?);
        let qualifier = fields.take_any(|field| matches!(field, K::OnClass | K::OnDataRange));
        let filler = qualifier.map(|(_, filler)| filler);
        Ok(if self.is_data(property, qualifier.map(|(field, _)| field == K::OnDataRange))? {
            let range = filler.map_or_else(|| Ok(Box::new(DataRange::literal())), |range| self.data_range(range))?;
            Concept::DataCount(bound, self.data_property(property)?, range)
        } else {
            let filler = filler.map_or(Ok(Concept::THING), |class| self.concept(class))?;
            Concept::Count(bound, self.role(property)?, Box::new(filler))
        })
    }

    fn quantification(&mut self, property: Term, kind: K, operand: Term) -> Mapped<Concept> {
        let by_use = self.graph.is_literal(operand) || self.is_range(operand);
        Ok(match (kind, self.is_data(property, Some(by_use))?) {
            (K::HasSelf, _) if ["true", "1"].contains(&self.graph.literal(operand)?.text().trim()) => {
                Concept::HasSelf(self.role(property)?)
            }
            (K::HasSelf, _) => return Err("owl:hasSelf must be true".to_owned().into()),
            (K::HasValue, false) => Concept::HasValue(self.role(property)?, self.individual(operand)?),
            (K::HasValue, true) => Concept::DataHasValue(self.data_property(property)?, self.value(operand)?),
            (K::SomeValuesFrom, false) => Concept::Some(self.role(property)?, Box::new(self.concept(operand)?)),
            (K::SomeValuesFrom, true) => Concept::DataSome(self.data_property(property)?, self.data_range(operand)?),
            (_, false) => Concept::Only(self.role(property)?, Box::new(self.concept(operand)?)),
            (_, true) => Concept::DataOnly(self.data_property(property)?, self.data_range(operand)?),
        })
    }

    pub(super) fn is_range(&self, term: Term) -> bool {
        self.kinds.is_range(self.graph, self.nodes, term)
    }

    pub(super) fn data_range(&mut self, term: Term) -> Mapped<Box<DataRange>> {
        if term == K::Resource.into() {
            return Ok(Box::new(DataRange::literal()));
        }
        let written = self.written_range(term)?;
        Ok(Box::new(self.builder.ontology.definitions.expand(&written)?))
    }

    pub(super) fn written_range(&mut self, term: Term) -> Mapped<WrittenRange> {
        if self.graph.is_iri(term) {
            return Ok(WrittenRange::Named(self.graph.text(term).to_owned(), Vec::new()));
        }
        self.described_range(term)
    }

    /// The range that the fields of a node describe, even if the node has a name.
    pub(super) fn described_range(&mut self, node: Term) -> Mapped<WrittenRange> {
        self.nested(node, |mapper, fields| {
            let is_main =
                |field: K| field.is_boolean_constructor() || matches!(field, K::OnDatatype | K::DatatypeComplementOf);
            let (constructor, operand) =
                fields.take_any(is_main).ok_or_else(|| mapper.misused(node, "a data range"))?;
            Ok(match constructor {
                K::IntersectionOf => WrittenRange::And(mapper.each(operand, Self::written_range)?),
                K::UnionOf => WrittenRange::Or(mapper.each(operand, Self::written_range)?),
                K::OneOf => {
                    WrittenRange::OneOf(mapper.each(operand, |mapper, value| Ok(mapper.graph.literal(value)?))?)
                }
                K::OnDatatype if mapper.graph.is_iri(operand) => {
                    let mut facets = Vec::new();
                    for member in mapper.nodes.list(mapper.graph, fields.require(mapper.graph, K::WithRestrictions)?)? {
                        let Fields(pairs) = mapper.nodes.read(member)?;
                        if pairs.is_empty() {
                            return Err(mapper.misused(member, "a facet"));
                        }
                        for (facet, value) in pairs {
                            facets.push((mapper.graph.text(facet).to_owned(), mapper.graph.literal(value)?));
                        }
                    }
                    WrittenRange::Named(mapper.graph.text(operand).to_owned(), facets)
                }
                K::OnDatatype => return Err(mapper.misused(operand, "a named datatype")),
                _ => WrittenRange::Not(Box::new(mapper.written_range(operand)?)),
            })
        })
    }
}
