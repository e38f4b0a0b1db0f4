//! What each triple says.

use super::keyword::Keyword as K;
use super::kinds::{CLASS, DATA, DATATYPE, META, OBJECT, RESERVED};
use super::nodes::is_facet;
use super::{Mapped, Mapper, Term, Triple};
use crate::axiom::{Concept, Key, Statement};
use crate::definitions::WrittenRange;
use crate::iri::is_standard_datatype;
use crate::read::lookalike;

impl Mapper<'_, '_> {
    /// The datatype that this triple defines, if any, and its definition.
    pub(super) fn datatype_definition(&mut self, triple: &Triple) -> Option<(Term, Mapped<WrittenRange>)> {
        let &Triple { subject, object, .. } = triple;
        let is_datatype = |term| self.graph.is_iri(term) && self.kinds.is(term, DATATYPE);
        let is_standard = |term| is_standard_datatype(self.graph.text(term));
        match triple.predicate.keyword()? {
            K::EquivalentClass if is_datatype(subject) && !is_standard(subject) => {
                Some((subject, self.written_range(object)))
            }
            K::EquivalentClass if is_datatype(object) => Some((object, self.written_range(subject))),
            K::EquivalentClass if is_datatype(subject) => Some((subject, self.written_range(object))),
            K::OnDatatype | K::DatatypeComplementOf | K::OneOf | K::UnionOf | K::IntersectionOf | K::ComplementOf => {
                is_datatype(subject).then(|| (subject, self.described_range(subject)))
            }
            _ => None,
        }
    }

    /// Adds the axiom whose main triple this is, if there is one.
    pub(super) fn triple(&mut self, triple: &Triple) -> Mapped<()> {
        let &Triple { subject, predicate, object, source } = triple;
        if predicate == K::Label.into() && self.graph.is_iri(subject) && self.graph.is_literal(object) {
            self.builder.label(self.graph.text(subject), self.graph.literal(object)?.text());
        }
        let statement = match predicate.keyword() {
            None | Some(K::Label) => self.assertion(triple)?,
            Some(K::Type) => self.typing(subject, object)?,
            Some(K::Imports | K::VersionIri | K::AnnotatedSource | K::AnnotatedProperty | K::AnnotatedTarget) => None,
            Some(
                keyword @ (K::Domain | K::Range | K::SubPropertyOf | K::EquivalentProperty | K::PropertyDisjointWith),
            ) => {
                let statements = self.about_property(subject, keyword, object)?;
                statements.into_iter().for_each(|statement| self.builder.add(statement, source));
                None
            }
            Some(keyword) if keyword.is_field() => self.class_definition(subject, keyword, object)?,
            Some(keyword) => self.relation(subject, keyword, object)?,
        };
        statement.into_iter().for_each(|statement| self.builder.add(statement, source));
        Ok(())
    }

    fn assertion(&mut self, triple: &Triple) -> Mapped<Option<Statement>> {
        let &Triple { subject, predicate, object, .. } = triple;
        let is_literal = self.graph.is_literal(object);
        if self.kinds.is(predicate, RESERVED) && !self.kinds.is_annotation_property(predicate) {
            let advice =
                lookalike::advice(self.graph.text(predicate)).map_or(String::new(), |advice| format!(": {advice}"));
            return Err(format!("{} is not a property that OWL 2 knows{advice}", self.graph.show(predicate)).into());
        }
        if self.kinds.is_annotation(triple) || (is_literal && is_facet(self.graph.text(predicate))) {
            return Ok(None);
        }
        Ok(Some(if self.is_data(predicate, Some(is_literal))? {
            let value = self.value(object)?;
            Statement::Valued(self.data_property(predicate)?, self.individual(subject)?, value)
        } else {
            Statement::Related(self.role(predicate)?, self.individual(subject)?, self.individual(object)?)
        }))
    }

    fn typing(&mut self, subject: Term, class: Term) -> Mapped<Option<Statement>> {
        let keyword = class.keyword().filter(|keyword| !matches!(keyword, K::Thing | K::Nothing));
        let Some(keyword) = keyword else {
            return Ok(Some(Statement::Member(self.concept(class)?, self.individual(subject)?)));
        };
        if keyword == K::InverseFunctionalProperty && self.is_data(subject, Some(false))? {
            let name = self.graph.show(subject);
            let remedy = "owl:hasKey says the same of named individuals only";
            return Err(format!(
                "{name} is a data property, which OWL 2 DL does not let be inverse functional; {remedy}"
            )
            .into());
        }
        if let Some(characteristic) = keyword.characteristic() {
            return Ok(Some(if keyword == K::FunctionalProperty && self.is_data(subject, None)? {
                Statement::FunctionalDataProperty(self.data_property(subject)?)
            } else {
                Statement::Characteristic(characteristic, self.role(subject)?)
            }));
        }
        match keyword {
            K::AllDifferent | K::AllDisjointClasses | K::AllDisjointProperties => {
                self.group(subject, keyword).map(Some)
            }
            K::NegativePropertyAssertion => self.negative_assertion(subject).map(Some),
            K::Imp => self.rule(subject).map(Some),
            K::NamedIndividual => self.individual(subject).map(|_| None),
            K::List if self.kinds.is(class, CLASS) && self.graph.is_iri(subject) => {
                Ok(Some(Statement::Member(self.list_class(), self.individual(subject)?)))
            }
            // Declarations, which the kinds have taken in, and the types of structures.
            K::Class | K::RdfsClass | K::Restriction | K::DeprecatedClass | K::Datatype | K::DataRange => Ok(None),
            K::ObjectProperty | K::DatatypeProperty | K::AnnotationProperty | K::OntologyProperty => Ok(None),
            K::Property | K::DeprecatedProperty | K::Resource | K::Ontology | K::Axiom | K::Annotation => Ok(None),
            K::List | K::AtomList | K::Variable | K::Builtin => Ok(None),
            _ if keyword.is_atom_type() => Ok(None),
            _ => Err(self.misused(class, "a class")),
        }
    }

    /// SKOS, among others, has `rdf:List` as a range. There it is a class like any other.
    fn list_class(&mut self) -> Concept {
        Concept::Class(self.builder.ontology.vocabulary.class(self.graph.text(K::List.into())))
    }

    fn group(&mut self, node: Term, kind: K) -> Mapped<Statement> {
        self.nested(node, |mapper, fields| {
            let list = fields.take(K::DistinctMembers).map_or_else(|| fields.require(mapper.graph, K::Members), Ok)?;
            let first = mapper.nodes.peek(list, K::First);
            Ok(match kind {
                K::AllDifferent => Statement::DifferentIndividuals(mapper.each(list, Self::individual)?.into()),
                K::AllDisjointClasses => Statement::DisjointClasses(mapper.each(list, Self::concept)?.into()),
                _ if first.map_or(Ok(false), |property| mapper.is_data(property, None))? => {
                    Statement::DisjointDataProperties(mapper.each(list, Self::data_property)?.into())
                }
                _ => Statement::DisjointRoles(mapper.each(list, Self::role)?.into()),
            })
        })
    }

    fn negative_assertion(&mut self, node: Term) -> Mapped<Statement> {
        self.nested(node, |mapper, fields| {
            let property = fields.require(mapper.graph, K::AssertionProperty)?;
            let subject = mapper.individual(fields.require(mapper.graph, K::SourceIndividual)?)?;
            if let Some(value) = fields.take(K::TargetValue) {
                return Ok(Statement::NotValued(mapper.data_property(property)?, subject, mapper.value(value)?));
            }
            let object = mapper.individual(fields.require(mapper.graph, K::TargetIndividual)?)?;
            Ok(Statement::NotRelated(mapper.role(property)?, subject, object))
        })
    }

    /// In OWL 1, a named class may have the fields of an expression, and is then equivalent to it.
    fn class_definition(&mut self, class: Term, field: K, operand: Term) -> Mapped<Option<Statement>> {
        let definition = match field {
            _ if self.graph.is_blank(class) || self.kinds.is(class, DATATYPE) => return Ok(None),
            _ if field.is_boolean_constructor() => self.boolean(field, operand)?,
            K::OnProperty => self.nested(class, |mapper, fields| {
                while fields.take_any(K::is_boolean_constructor).is_some() {}
                mapper.restriction(fields)
            })?,
            _ => return Ok(None),
        };
        Ok(Some(Statement::EquivalentClasses([Concept::Class(self.class(class)?), definition].into())))
    }

    fn relation(&mut self, subject: Term, keyword: K, object: Term) -> Mapped<Option<Statement>> {
        let is_datatype = |term| self.graph.is_iri(term) && self.kinds.is(term, DATATYPE);
        Ok(Some(match keyword {
            K::EquivalentClass if is_datatype(subject) || is_datatype(object) => return Ok(None),
            K::InverseOf if self.graph.is_blank(subject) => return Ok(None),
            K::SubClassOf if object == K::Resource.into() && self.graph.is_iri(subject) => return Ok(None),
            K::SubClassOf => Statement::SubClassOf(Box::new([self.concept(subject)?, self.concept(object)?])),
            K::EquivalentClass => Statement::EquivalentClasses([self.concept(subject)?, self.concept(object)?].into()),
            K::DisjointWith => Statement::DisjointClasses([self.concept(subject)?, self.concept(object)?].into()),
            K::DisjointUnionOf => {
                Statement::DisjointUnion(self.class(subject)?, self.each(object, Self::concept)?.into())
            }
            K::InverseOf => Statement::InverseRoles(self.role(subject)?, self.role(object)?),
            K::PropertyChainAxiom if object == K::Nil.into() => {
                return Err("a property chain is empty".to_owned().into());
            }
            K::PropertyChainAxiom => Statement::SubRoleOf(self.each(object, Self::role)?.into(), self.role(subject)?),
            K::SameAs => Statement::SameIndividuals([self.individual(subject)?, self.individual(object)?].into()),
            K::DifferentFrom => {
                Statement::DifferentIndividuals([self.individual(subject)?, self.individual(object)?].into())
            }
            K::HasKey => {
                let mut key = Key { class: self.concept(subject)?, roles: Vec::new(), data_properties: Vec::new() };
                for property in self.nodes.list(self.graph, object)? {
                    if self.is_data(property, None)? {
                        key.data_properties.push(self.data_property(property)?);
                    } else {
                        key.roles.push(self.role(property)?);
                    }
                }
                Statement::HasKey(Box::new(key))
            }
            _ => return Err(self.misused(keyword.into(), "a property")),
        }))
    }

    /// A property that is used both with values and with individuals gets the axiom once for each.
    fn about_property(&mut self, property: Term, keyword: K, object: Term) -> Mapped<Vec<Statement>> {
        let is_logical = |term| self.kinds.is(term, OBJECT | DATA);
        let harmless = match keyword {
            K::Domain | K::Range => self.kinds.is_annotation_property(property) || object == K::Resource.into(),
            K::SubPropertyOf => !is_logical(object) && !self.kinds.is(object, RESERVED) && self.graph.is_iri(object),
            _ => {
                !is_logical(property)
                    && !is_logical(object)
                    && !self.kinds.is(property, RESERVED)
                    && !self.kinds.is(object, RESERVED)
            }
        };
        if harmless {
            return Ok(Vec::new());
        }
        let both = self.kinds.of(property) & (OBJECT | DATA) == OBJECT | DATA;
        let mut statements = Vec::new();
        if !self.kinds.is(property, DATA) || both {
            let role = self.role(property)?;
            statements.push(match keyword {
                K::Domain => Statement::Domain(role, self.concept(object)?),
                K::Range if object == K::List.into() => Statement::Range(role, self.list_class()),
                K::Range => Statement::Range(role, self.concept(object)?),
                K::SubPropertyOf => Statement::SubRoleOf([role].into(), self.role(object)?),
                K::EquivalentProperty => Statement::EquivalentRoles([role, self.role(object)?].into()),
                _ => Statement::DisjointRoles([role, self.role(object)?].into()),
            });
        }
        if self.kinds.is(property, DATA) {
            let data = self.data_property(property)?;
            statements.push(match keyword {
                K::Domain => Statement::DataDomain(data, self.concept(object)?),
                K::Range => Statement::DataRange(data, self.data_range(object)?),
                K::SubPropertyOf => Statement::SubDataPropertyOf(data, self.data_property(object)?),
                K::EquivalentProperty => {
                    Statement::EquivalentDataProperties([data, self.data_property(object)?].into())
                }
                _ => Statement::DisjointDataProperties([data, self.data_property(object)?].into()),
            });
        }
        Ok(statements)
    }

    /// Refuses a field that no axiom has used, unless it is part of a well-formed expression or of a list:
    /// those say nothing by being there.
    pub(super) fn leftover(&mut self, triple: &Triple) -> Mapped<()> {
        let &Triple { subject, predicate, object, .. } = triple;
        let field = match predicate.keyword() {
            Some(keyword) if keyword.is_field() => Some(keyword),
            Some(K::InverseOf) if self.graph.is_blank(subject) && !self.nodes.was_read(subject) => {
                return self.role(subject).map(drop);
            }
            None if self.graph.is_literal(object) && is_facet(self.graph.text(predicate)) => None,
            _ => return Ok(()),
        };
        let is_blank = self.graph.is_blank(subject);
        match field {
            _ if self.nodes.was_read(subject) => Ok(()),
            None | Some(K::First | K::Rest) if is_blank || self.kinds.is(subject, META) => Ok(()),
            Some(K::Body | K::Head | K::Members | K::DistinctMembers) => self.stray(subject, predicate),
            Some(keyword) if keyword.is_boolean_constructor() && !is_blank => Ok(()),
            // The atoms of a rule that was refused, or that is gone.
            _ if self.nodes.peek(subject, K::Type).is_some() => Ok(()),
            _ if is_blank && self.is_range(subject) => self.described_range(subject).map(drop),
            Some(keyword) if is_blank && (keyword.is_boolean_constructor() || keyword.is_restriction_field()) => {
                self.concept(subject).map(drop)
            }
            _ => self.stray(subject, predicate),
        }
    }

    fn stray(&self, node: Term, field: Term) -> Mapped<()> {
        self.nodes.read(node)?;
        Err(format!("{} stands on a node that is no expression or axiom of OWL 2", self.graph.show(field)).into())
    }
}
