//! Triples whose predicate is no keyword: assertions, remarks and annotations.

use super::keyword::Keyword as K;
use super::kinds::{CLASS, DATA, OBJECT, RESERVED};
use super::nodes::is_facet;
use super::{Mapped, Mapper, Term, Triple};
use crate::annotations::Object;
use crate::aside::{Effect, Property};
use crate::axiom::{Concept, Role, Statement};
use crate::vocabulary::IndividualId;

impl Mapper<'_, '_> {
    pub(super) fn assertion(&mut self, triple: &Triple) -> Mapped<Option<Statement>> {
        let &Triple { subject, predicate, object, .. } = triple;
        let is_literal = self.graph.is_literal(object);
        if self.kinds.is(predicate, RESERVED) && !self.kinds.is_annotation_property(predicate) {
            return Err(format!("{} is not a property that OWL 2 knows", self.graph.show(predicate)).into());
        }
        if self.kinds.is_made_up(predicate) {
            let message = format!("{} is not a property that OWL 2 knows", self.graph.show(predicate));
            let is_schema = |term| self.kinds.is(term, CLASS | OBJECT | DATA) || self.nodes.contains(term);
            if is_schema(subject) && is_schema(object) {
                return Err(message.into());
            }
            self.builder.flaws.note(message);
        }
        if is_literal && is_facet(self.graph.text(predicate)) {
            return Ok(None);
        }
        if self.kinds.is_annotation(triple) {
            if self.kinds.is_remark(triple) {
                self.remark(triple);
            }
            return Ok(None);
        }
        self.fact(triple).map(Some)
    }

    fn fact(&mut self, &Triple { subject, predicate, object, .. }: &Triple) -> Mapped<Statement> {
        let is_literal = self.graph.is_literal(object);
        let property = self.property(predicate, Some(is_literal))?;
        let subject = self.individual(subject)?;
        Ok(match property {
            Property::Data(property) if is_literal => Statement::Valued(property, subject, self.value(object)),
            Property::Data(_) => {
                let message = format!("a data value is needed, but {} is not one", self.graph.show(object));
                self.hiding(property, Statement::Member(property.holders(), subject), message)
            }
            Property::Object(role) if is_literal => {
                let cause = Statement::Related(role, subject, self.stand_in(object));
                self.hiding(property, cause, self.misuse(object, "an individual"))
            }
            Property::Object(role) => Statement::Related(role, subject, self.individual(object)?),
        })
    }

    /// Notes that the cause gives the property a value that no query can return.
    pub(super) fn hiding(&mut self, property: Property, cause: Statement, message: String) -> Statement {
        self.builder.flaws.effect(message, Effect::Hidden { property, cause: cause.clone(), stand_in: None });
        cause
    }

    pub(super) fn has_literal(&mut self, role: Role, literal: Term) -> Concept {
        let (property, concept) = (Property::Object(role), Concept::HasValue(role, self.stand_in(literal)));
        let cause = Statement::inclusion(property.holders(), concept.clone());
        self.hiding(property, cause, self.misuse(literal, "an individual"));
        concept
    }

    /// An anonymous individual, for a literal that stands in the place of one.
    fn stand_in(&mut self, literal: Term) -> IndividualId {
        self.builder.ontology.vocabulary.individual(&format!("_:literal.{}", literal.index()))
    }

    pub(super) fn annotation(&mut self, triple: &Triple) -> Mapped<()> {
        if self.graph.is_iri(triple.subject) && self.kinds.is_about_name(triple) {
            let object = match self.graph.is_literal(triple.object) {
                true => Object::Literal(self.graph.literal(triple.object)?),
                false => Object::Iri(self.graph.text(triple.object).to_owned()),
            };
            let property = self.builder.ontology.annotations.declare(self.graph.text(triple.predicate));
            self.builder.annotate(property, self.graph.text(triple.subject), &object, triple.source);
        }
        Ok(())
    }

    pub(super) fn remark(&mut self, triple: &Triple) {
        let texts = [triple.subject, triple.predicate, triple.object].map(|term| self.graph.text(term));
        self.builder.ontology.remarks.add(texts, triple.source);
    }

    /// A cell of a list that is data, and no part of an axiom.
    pub(super) fn list_cell(&mut self, triple: &Triple) -> Mapped<()> {
        if self.kinds.is(triple.predicate, OBJECT | DATA) {
            let statement = self.fact(triple)?;
            self.builder.add(statement, triple.source);
        } else {
            self.remark(triple);
        }
        Ok(())
    }

    /// Where an axiom takes an annotation property for a logical one, its values may be meant as assertions.
    pub(super) fn doubted_annotation(&mut self, triple: &Triple) -> Mapped<()> {
        if self.doubted.contains_key(&triple.predicate) && self.kinds.is_about_individual(triple) {
            let statement = self.fact(triple)?;
            self.builder.add(statement, triple.source);
        }
        Ok(())
    }

    /// Declarations are remarks, where their metaclass serves as an ordinary class.
    pub(super) fn declaration(&mut self, triple: &Triple, metaclass: K) {
        let is_asserted = matches!(metaclass, K::Thing | K::Nothing | K::List);
        let is_used = self.builder.ontology.vocabulary.classes.find(self.graph.text(triple.object)).is_some();
        if is_used && !is_asserted && self.graph.is_iri(triple.subject) {
            self.remark(triple);
        }
    }
}
