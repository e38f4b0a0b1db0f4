//! What each triple says.

use super::keyword::Keyword as K;
use super::kinds::{CLASS, DATA, DATATYPE, OBJECT, RESERVED, VARIABLE};
use super::nodes::is_facet;
use super::{Fault, Mapped, Mapper, Term, Triple};
use crate::aside::{Effect, Property};
use crate::axiom::{Concept, Key, Statement};
use crate::definitions::WrittenRange;
use crate::iri::{SWRLB, is_standard_datatype};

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
        if predicate == K::Label.into() || self.kinds.is_annotation_property(predicate) {
            self.annotation(triple)?;
        }
        if let Some(message) = self.slips.in_triple(triple) {
            // A field is answered for by the axiom that it is part of.
            if !(self.graph.is_blank(subject) && predicate.keyword().is_some_and(K::is_field)) {
                self.builder.flaws.guess(message);
            }
        }
        let characteristic = triple.built_in_type().and_then(K::characteristic);
        let statements = match (predicate.keyword(), characteristic) {
            (_, Some(kind)) => self.characteristic(subject, kind, source)?,
            (Some(keyword @ (K::Domain | K::Range)), _) => self.domain_or_range(triple, keyword)?,
            (Some(keyword @ (K::SubPropertyOf | K::EquivalentProperty | K::PropertyDisjointWith)), _) => {
                self.between_properties(subject, keyword, object)?
            }
            (Some(K::InverseOf), _) if !self.graph.is_blank(subject) => self.inverses(subject, object)?,
            (Some(K::PropertyChainAxiom), _) => self.chain(subject, object)?,
            (Some(K::Type), _) if object.keyword().is_some_and(K::is_group) => self.groups(subject, object)?,
            _ => {
                if let Some(statement) = self.single_axiom(triple)? {
                    self.builder.add(statement, source);
                }
                return Ok(());
            }
        };
        for statement in statements {
            self.builder.add(statement, source);
        }
        Ok(())
    }

    fn single_axiom(&mut self, triple: &Triple) -> Mapped<Option<Statement>> {
        let &Triple { subject, predicate, object, .. } = triple;
        match predicate.keyword() {
            None | Some(K::Label) => self.assertion(triple),
            Some(K::Type) if self.kinds.is_shape_class(object) => {
                self.remark(triple);
                Ok(None)
            }
            Some(K::Type) => self.typing(subject, object),
            Some(K::Imports) if self.builder.flaws.is_guess => Ok(Some(Statement::empty(Concept::THING))),
            Some(K::Imports | K::VersionIri | K::AnnotatedSource | K::AnnotatedProperty | K::AnnotatedTarget) => {
                Ok(None)
            }
            Some(keyword) if keyword.is_field() => self.class_definition(subject, keyword, object),
            Some(keyword) => self.relation(subject, keyword, object),
        }
    }

    fn typing(&mut self, subject: Term, class: Term) -> Mapped<Option<Statement>> {
        let keyword = class.keyword().filter(|keyword| !matches!(keyword, K::Thing | K::Nothing));
        let Some(keyword) = keyword else {
            return Ok(Some(Statement::Member(self.concept(class)?, self.individual(subject)?)));
        };
        match keyword {
            K::NegativePropertyAssertion => self.negative_assertion(subject).map(Some),
            K::Imp => self.rule(subject).map(Some),
            K::NamedIndividual => self.individual(subject).map(|_| None),
            K::List if self.kinds.is(class, CLASS) && self.graph.is_iri(subject) => {
                Ok(Some(Statement::Member(self.concept(class)?, self.individual(subject)?)))
            }
            // Declarations, which the kinds have taken in, and the types of structures.
            K::Class | K::RdfsClass | K::Restriction | K::DeprecatedClass | K::Datatype | K::DataRange => Ok(None),
            K::AnnotationProperty => {
                self.builder.ontology.annotations.declare(self.graph.text(subject));
                Ok(None)
            }
            K::ObjectProperty | K::DatatypeProperty | K::OntologyProperty => Ok(None),
            K::Property | K::DeprecatedProperty | K::Resource | K::Ontology | K::Axiom | K::Annotation => Ok(None),
            K::List | K::AtomList | K::Variable | K::Builtin => Ok(None),
            _ if keyword.is_atom_type() => Ok(None),
            _ => {
                self.builder.flaws.note(self.misuse(class, "a class"));
                Ok(None)
            }
        }
    }

    /// An axiom for each list of members that the node has.
    fn groups(&mut self, node: Term, kind: Term) -> Mapped<Vec<Statement>> {
        self.nested(node, |mapper, fields| {
            let first = fields.take(K::DistinctMembers).map_or_else(|| fields.require(mapper.graph, K::Members), Ok)?;
            let others = fields.take_all(|field| matches!(field, K::Members | K::DistinctMembers));
            let lists = [first].into_iter().chain(others.into_iter().map(|(_, list)| list));
            lists.map(|list| mapper.group(list, kind)).collect()
        })
    }

    fn group(&mut self, list: Term, kind: Term) -> Mapped<Statement> {
        let first = self.nodes.peek(list, K::First);
        Ok(match kind.keyword() {
            Some(K::AllDifferent) => Statement::DifferentIndividuals(self.each(list, Self::individual)?.into()),
            Some(K::AllDisjointClasses) => Statement::DisjointClasses(self.each(list, Self::concept)?.into()),
            _ if first.is_some_and(|property| self.kinds.of(property) & (OBJECT | DATA) == DATA) => {
                Statement::DisjointDataProperties(self.each(list, Self::data_property)?.into())
            }
            _ => Statement::DisjointRoles(self.each(list, Self::role)?.into()),
        })
    }

    /// The kind of group that these members suggest.
    fn likely_group(&self, list: Term) -> K {
        match self.nodes.peek(list, K::First) {
            Some(first) if self.kinds.is(first, CLASS) => K::AllDisjointClasses,
            Some(first) if self.kinds.is(first, OBJECT | DATA) => K::AllDisjointProperties,
            _ => K::AllDifferent,
        }
    }

    fn negative_assertion(&mut self, node: Term) -> Mapped<Statement> {
        self.nested(node, |mapper, fields| {
            let property = fields.require(mapper.graph, K::AssertionProperty)?;
            let subject = mapper.individual(fields.require(mapper.graph, K::SourceIndividual)?)?;
            if let Some(value) = fields.take(K::TargetValue) {
                return Ok(Statement::NotValued(mapper.data_property(property)?, subject, mapper.value(value)));
            }
            let object = mapper.individual(fields.require(mapper.graph, K::TargetIndividual)?)?;
            Ok(Statement::NotRelated(mapper.role(property)?, subject, object))
        })
    }

    /// In OWL 1, a named class may have the fields of an expression, and is then equivalent to it.
    fn class_definition(&mut self, class: Term, field: K, operand: Term) -> Mapped<Option<Statement>> {
        let definition = match field {
            _ if self.graph.is_blank(class) || self.kinds.is(class, DATATYPE) => return Ok(None),
            _ if field.is_boolean_constructor() => self.boolean(field, operand),
            K::OnProperty => self.nested(class, |mapper, fields| {
                fields.take_all(K::is_boolean_constructor);
                mapper.restriction(fields)
            }),
            _ => return Ok(None),
        };
        if let Some(message) = self.slips.in_node(class) {
            self.builder.flaws.guess(message);
        }
        let definition = match definition {
            Err(Fault::Unsupported(message)) if self.is_range(class) => self.builder.flaws.guessed(message, Vec::new()),
            Err(Fault::Unsupported(message)) => self.builder.flaws.unknown(message),
            other => other?,
        };
        Ok(Some(Statement::EquivalentClasses([Concept::Class(self.class(class)?), definition].into())))
    }

    fn relation(&mut self, subject: Term, keyword: K, object: Term) -> Mapped<Option<Statement>> {
        let is_datatype = |term| self.graph.is_iri(term) && self.kinds.is(term, DATATYPE);
        Ok(Some(match keyword {
            K::EquivalentClass if is_datatype(subject) || is_datatype(object) => return Ok(None),
            K::InverseOf => return Ok(None),
            K::SameAs | K::DifferentFrom if self.graph.is_literal(object) => {
                self.builder.flaws.note(self.misuse(object, "an individual"));
                return Ok(None);
            }
            K::SubClassOf if object == K::Resource.into() && self.graph.is_iri(subject) => return Ok(None),
            K::SubClassOf => Statement::SubClassOf(Box::new([self.concept(subject)?, self.concept(object)?])),
            K::EquivalentClass => Statement::EquivalentClasses([self.concept(subject)?, self.concept(object)?].into()),
            K::DisjointWith => Statement::DisjointClasses([self.concept(subject)?, self.concept(object)?].into()),
            K::DisjointUnionOf if self.graph.is_blank(subject) => {
                self.builder.flaws.guess("owl:disjointUnionOf needs a class with a name");
                let class = self.builder.ontology.vocabulary.class(self.graph.text(subject));
                Statement::DisjointUnion(class, self.each(object, Self::concept)?.into())
            }
            K::DisjointUnionOf => {
                Statement::DisjointUnion(self.class(subject)?, self.each(object, Self::concept)?.into())
            }
            K::SameAs => Statement::SameIndividuals([self.individual(subject)?, self.individual(object)?].into()),
            K::DifferentFrom => {
                Statement::DifferentIndividuals([self.individual(subject)?, self.individual(object)?].into())
            }
            K::HasKey => {
                let mut key = Key { class: self.concept(subject)?, roles: Vec::new(), data_properties: Vec::new() };
                for property in self.nodes.list(self.graph, object)? {
                    match self.property(property, None)? {
                        Property::Data(property) => key.data_properties.push(property),
                        Property::Object(role) => key.roles.push(role),
                    }
                }
                Statement::HasKey(Box::new(key))
            }
            _ => {
                self.builder.flaws.note(self.misuse(keyword.into(), "a property"));
                return Ok(None);
            }
        }))
    }

    /// Looks at a field that no axiom has used. A blank node that nothing uses says nothing by being there.
    pub(super) fn leftover(&mut self, triple: &Triple) -> Mapped<()> {
        let &Triple { subject, predicate, object, source } = triple;
        let is_blank = self.graph.is_blank(subject);
        let field = match (predicate.keyword(), triple.built_in_type()) {
            (_, Some(metaclass)) => {
                self.declaration(triple, metaclass);
                return Ok(());
            }
            (Some(keyword), _) if keyword.is_field() => Some(keyword),
            (None, _) if self.graph.is_literal(object) && is_facet(self.graph.text(predicate)) => None,
            _ => return Ok(()),
        };
        match field {
            Some(K::First | K::Rest) if self.data_cells.contains(&subject) && !self.nodes.was_read(subject) => {
                self.list_cell(triple)
            }
            _ if self.nodes.was_read(subject) => Ok(()),
            Some(K::DistinctMembers | K::Members) => {
                self.builder.flaws.guess(self.stray(predicate));
                let group = self.group(object, self.likely_group(object).into())?;
                self.builder.add(group, source);
                Ok(())
            }
            Some(K::Body | K::Head | K::SourceIndividual) => Err(self.stray(predicate).into()),
            _ if is_blank && self.is_range(subject) => Ok(()),
            Some(keyword) if is_blank && (keyword.is_boolean_constructor() || keyword.is_restriction_field()) => {
                // The names in it are known from now on.
                self.concept(subject)?;
                self.builder.forget_axiom();
                Ok(())
            }
            Some(keyword) if keyword.is_boolean_constructor() => Ok(()),
            _ if is_blank || self.nodes.peek(subject, K::Type).is_some() => Ok(()),
            _ => {
                self.builder.flaws.note(self.stray(predicate));
                Ok(())
            }
        }
    }

    fn stray(&self, field: Term) -> String {
        format!("{} stands on a node that is no expression or axiom of OWL 2", self.graph.show(field))
    }

    /// Whatever an axiom that cannot be read says, it holds where its classes and properties are empty.
    pub(super) fn unreadable(&mut self, triple: &Triple, message: String) -> Mapped<()> {
        self.builder.forget_axiom();
        let mut roots = vec![triple.subject, triple.object];
        if triple.built_in_type().is_some() {
            roots = self.nodes.fields(triple.subject).iter().map(|&(_, object)| object).collect();
        }
        let mut bound = Vec::new();
        for name in self.nodes.names_under(self.graph, roots)? {
            if self.kinds.is(name, RESERVED | DATATYPE | VARIABLE) || self.graph.text(name).starts_with(SWRLB) {
                continue;
            }
            if self.kinds.is(name, OBJECT | DATA) {
                bound.extend(self.sides(name, None)?.into_iter().map(|side| Statement::empty(side.holders())));
            } else {
                let class = if self.kinds.is(name, CLASS) { Concept::Class(self.class(name)?) } else { Concept::THING };
                bound.push(Statement::empty(class));
            }
        }
        self.builder.flaws.effect(message, Effect::at_most(bound));
        Ok(())
    }
}
