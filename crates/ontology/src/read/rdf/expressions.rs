//! Names, class expressions and data ranges in RDF.

use super::keyword::Keyword as K;
use super::kinds::{CLASS, DATA, DATATYPE, Kind, OBJECT, RESERVED};
use super::nodes::Fields;
use super::{Fault, Mapped, Mapper, Term};
use crate::axiom::{Concept, Role};
use crate::datatype::{DataRange, Value};
use crate::definitions::WrittenRange;
use crate::vocabulary::{ClassId, DataPropertyId, IndividualId};
use crate::{MAX_NESTING, TOO_DEEP};

impl Mapper<'_, '_> {
    /// The fault of a term that stands where it cannot.
    pub(super) fn misuse(&self, term: Term, wanted: &str) -> String {
        let actual = match term {
            _ if self.graph.is_literal(term) => "a data value",
            _ if self.nodes.peek(term, K::First).is_some() => "a list",
            _ if self.graph.is_blank(term) && self.is_range(term) => "a data range",
            _ if self.graph.is_blank(term) && self.nodes.contains(term) => "an expression",
            _ if self.graph.is_blank(term) => "a blank node without a definition",
            _ if self.kinds.is(term, RESERVED) => "reserved vocabulary",
            _ if self.kinds.is(term, DATATYPE) => "a datatype",
            _ if self.kinds.is_annotation_property(term) => "an annotation property",
            _ if self.kinds.is(term, OBJECT) => "an object property",
            _ if self.kinds.is(term, DATA) => "a data property",
            _ => "not one",
        };
        format!("OWL 2 DL needs {wanted} here, but {} is {actual}", self.graph.show(term))
    }

    /// Metaclasses and datatypes are ordinary classes where they stand as classes.
    pub(super) fn class(&mut self, term: Term) -> Mapped<ClassId> {
        if term == K::Resource.into() {
            return Ok(ClassId::THING);
        }
        if !self.graph.is_iri(term) {
            return Err(self.misuse(term, "a class").into());
        }
        if self.kinds.is(term, DATATYPE) {
            self.builder
                .flaws
                .note(format!("{} is a datatype, and is read as an ordinary class here", self.graph.show(term)));
        }
        Ok(self.builder.ontology.vocabulary.class(self.graph.text(term)))
    }

    pub(super) fn role(&mut self, term: Term) -> Mapped<Role> {
        if self.nodes.peek(term, K::InverseOf).is_some() {
            return self.nested(term, |mapper, fields| {
                Ok(mapper.role(fields.require(mapper.graph, K::InverseOf)?)?.inverse())
            });
        }
        self.require_kind(term, OBJECT, "an object property")?;
        Ok(self.builder.ontology.vocabulary.object_property(self.graph.text(term)).into())
    }

    pub(super) fn data_property(&mut self, term: Term) -> Mapped<DataPropertyId> {
        self.require_kind(term, DATA, "a data property")?;
        Ok(self.builder.ontology.vocabulary.data_property(self.graph.text(term)))
    }

    fn require_kind(&mut self, term: Term, kind: Kind, wanted: &str) -> Mapped<()> {
        let is_fitting = match self.kinds.is_annotation_property(term) {
            true => self.doubt(term, Some(kind == DATA)) == (kind == DATA),
            false => self.kinds.of(term) & (kind | RESERVED) == kind,
        };
        if is_fitting && self.graph.is_iri(term) { Ok(()) } else { Err(self.misuse(term, wanted).into()) }
    }

    /// A list or an expression is an anonymous individual where it stands as one.
    pub(super) fn individual(&mut self, term: Term) -> Mapped<IndividualId> {
        if let Some(individual) = self.individuals[term.index()] {
            return Ok(individual);
        }
        if self.graph.is_literal(term) {
            return Err(self.misuse(term, "an individual").into());
        }
        Ok(*self.individuals[term.index()].insert(self.builder.ontology.vocabulary.individual(self.graph.text(term))))
    }

    pub(super) fn value(&mut self, term: Term) -> Value {
        match self.graph.literal(term) {
            Ok(literal) => self.builder.value(&literal),
            Err(message) => {
                self.builder.flaws.stand_in(message);
                Value::opaque("", self.graph.text(term))
            }
        }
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
        if self.path.contains(&node) {
            return Err("an expression contains itself".to_owned().into());
        }
        if self.path.len() == MAX_NESTING {
            return Err(Fault::Limit(TOO_DEEP.to_owned()));
        }
        let mut fields = self.nodes.read(node)?;
        self.path.push(node);
        let built = build(self, &mut fields);
        self.path.pop();
        built.and_then(|built| Ok(fields.finish(self.graph).map(|()| built)?))
    }

    /// Fails only at a limit: what is no class expression becomes a gap.
    pub(super) fn concept(&mut self, term: Term) -> Mapped<Concept> {
        if self.graph.is_iri(term) {
            return self.class(term).map(Concept::Class);
        }
        // A guess inside the expression leaves the rest of the axiom certain.
        let was_guess = std::mem::take(&mut self.builder.flaws.is_guess);
        if let Some(message) = self.slips.in_node(term) {
            self.builder.flaws.guess(message);
        }
        let concept = self.unnamed_class(term);
        let is_guess = std::mem::replace(&mut self.builder.flaws.is_guess, was_guess);
        match concept {
            Ok(concept) if is_guess => Ok(self.builder.flaws.guessed("", vec![concept])),
            Err(Fault::Unsupported(message)) => Ok(self.builder.flaws.unknown(message)),
            other => other,
        }
    }

    fn unnamed_class(&mut self, term: Term) -> Mapped<Concept> {
        let readings = if self.nodes.peek(term, K::First).is_some() {
            self.nested(term, |mapper, fields| {
                fields.0.clear();
                mapper.each(term, Self::concept)
            })?
        } else if let Ok(literal) = self.graph.literal(term) {
            let named = self.graph.find(literal.text().trim()).filter(|&named| self.kinds.is(named, CLASS));
            named.map(|named| self.class(named).map(Concept::Class)).into_iter().collect::<Mapped<_>>()?
        } else if self.is_range(term) || !self.nodes.contains(term) {
            // It is a class of its own, which says something only where it links two places.
            let is_shared = self.shared_blanks.get_or_insert_with(|| self.graph.shared_blanks()).contains(&term);
            let class = is_shared.then(|| self.builder.ontology.vocabulary.class(self.graph.text(term)));
            class.map(Concept::Class).into_iter().collect()
        } else {
            return self.nested(term, Self::described_class);
        };
        Ok(self.builder.flaws.guessed(self.misuse(term, "a class"), readings))
    }

    pub(super) fn boolean(&mut self, constructor: K, operand: Term) -> Mapped<Concept> {
        Ok(match constructor {
            K::IntersectionOf => Concept::all(self.operands(operand, Self::concept)?),
            K::UnionOf => Concept::any(self.operands(operand, Self::concept)?),
            K::ComplementOf => Concept::Not(Box::new(self.concept(operand)?)),
            _ if operand == K::Nil.into() => Concept::NOTHING,
            _ => Concept::OneOf(self.operands(operand, Self::individual)?.into()),
        })
    }

    /// RDF/XML without its `rdf:parseType="Collection"` has a member in place of the list.
    fn operands<T>(&mut self, list: Term, mut item: impl FnMut(&mut Self, Term) -> Mapped<T>) -> Mapped<Vec<T>> {
        let is_cell = [K::First, K::Rest].into_iter().any(|field| self.nodes.peek(list, field).is_some());
        if is_cell || list == K::Nil.into() || !(self.graph.is_iri(list) || self.nodes.contains(list)) {
            return self.each(list, item);
        }
        self.builder.flaws.guess(self.misuse(list, "a list"));
        Ok(vec![item(self, list)?])
    }

    pub(super) fn is_range(&self, term: Term) -> bool {
        self.kinds.is_range(self.graph, self.nodes, term)
    }

    pub(super) fn data_range(&mut self, term: Term) -> Mapped<Box<DataRange>> {
        if matches!(term.keyword(), Some(K::Resource | K::Thing)) {
            return Ok(Box::new(DataRange::literal()));
        }
        if self.graph.is_literal(term) {
            self.builder.flaws.note(self.misuse(term, "a data range"));
            return Ok(Box::new(DataRange::literal()));
        }
        Ok(Box::new(match self.written_range(term) {
            Ok(written) => self.builder.data_range(&written),
            Err(Fault::Unsupported(message)) => {
                self.builder.flaws.stand_in(message);
                DataRange::Opaque(Some(self.graph.text(term).into()))
            }
            Err(limit) => return Err(limit),
        }))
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
            let (constructor, operand) = fields.take_any(is_main).ok_or_else(|| mapper.misuse(node, "a data range"))?;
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
                            return Err(mapper.misuse(member, "a facet").into());
                        }
                        for (facet, value) in pairs {
                            facets.push((mapper.graph.text(facet).to_owned(), mapper.graph.literal(value)?));
                        }
                    }
                    WrittenRange::Named(mapper.graph.text(operand).to_owned(), facets)
                }
                K::OnDatatype => return Err(mapper.misuse(operand, "a named datatype").into()),
                _ => WrittenRange::Not(Box::new(mapper.written_range(operand)?)),
            })
        })
    }
}
