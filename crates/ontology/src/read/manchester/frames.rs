//! The frames of a Manchester file. Each item of a section is one axiom.

use itertools::{Either, Itertools};

use super::scope::FileScope;
use super::{annotations, skip_annotations};
use crate::axiom::{Characteristic, Concept, Key, Role, Statement};
use crate::manchester::{Evidence, Kind, Parsed, Parser, Property, SyntaxError, Token};
use crate::read::document::{Input, Lines};
use crate::vocabulary::{DataPropertyId, IndividualId};
use owlingo_base::error::Result;

pub(super) type FileParser<'a, 'b> = Parser<'a, FileScope<'a, 'b>>;

enum Subject {
    Class(Concept),
    Role(Role),
    DataProperty(DataPropertyId),
    Individual(IndividualId),
    Datatype,
    AnnotationProperty,
    /// The header, or an axiom that stands alone.
    None,
}

pub(super) fn read(mut parser: FileParser<'_, '_>, input: &Input, mut lines: Lines<'_>) -> Result<()> {
    let malformed = |error| input.fault(error);
    let mut subject = Subject::None;
    // What is wrong with a frame's subject is wrong with all its axioms.
    let mut faulty_subject: Option<SyntaxError> = None;
    loop {
        let keyword = parser.cursor.advance();
        loop {
            parser.scope.builder.cancel.poll()?;
            parser.scope.source = lines.source(parser.cursor.peek().start);
            let statement = match keyword.kind {
                Kind::End => return Ok(()),
                Kind::Frame => {
                    let statement;
                    (subject, statement) = parser.frame(keyword).map_err(malformed)?;
                    faulty_subject = if statement.is_none() { parser.unsupported.take() } else { None };
                    statement
                }
                Kind::Section => parser.item(&subject, keyword).map_err(malformed)?,
                _ => return Err(malformed(keyword.unexpected("`,` or a keyword, such as `Class:` or `Types:`")).into()),
            };
            let fault = parser.unsupported.take().or_else(|| faulty_subject.clone());
            let FileScope { builder, source, .. } = &mut parser.scope;
            if let Some(statement) = statement {
                if let Some(fault) = fault {
                    builder.flaws.stand_in(fault.message);
                }
                builder.add(statement, *source);
                builder.end_axiom(*source, || None)?;
            }
            if keyword.kind == Kind::Frame || !parser.cursor.eat(",") {
                break;
            }
        }
    }
}

impl FileParser<'_, '_> {
    fn frame(&mut self, keyword: Token<'_>) -> Parsed<(Subject, Option<Statement>)> {
        let subject = match keyword.text {
            "Prefix" | "Namespace" | "Ontology" | "Import" => {
                let parts = if keyword.text == "Import" { 1 } else { 2 };
                for _ in 0..parts {
                    self.cursor.position += usize::from(self.cursor.peek().is_name());
                }
                Subject::None
            }
            "Class" => Subject::Class(self.annotated(Self::concept)?),
            "ObjectProperty" => Subject::Role(self.annotated(Self::role)?),
            "DataProperty" => Subject::DataProperty(self.annotated(Self::data_property)?),
            "Individual" => Subject::Individual(self.annotated(Self::individual)?),
            "Datatype" => self.cursor.name("a datatype").map(|_| Subject::Datatype)?,
            "AnnotationProperty" => self.cursor.name("a property").map(|_| Subject::AnnotationProperty)?,
            _ => return Ok((Subject::None, Some(self.annotated(|parser| parser.lone_axiom(keyword))?))),
        };
        Ok((subject, None))
    }

    fn annotated<T>(&mut self, item: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        skip_annotations(&mut self.cursor, &self.scope)?;
        item(self)
    }

    fn list<T>(&mut self, item: impl FnMut(&mut Self) -> Parsed<T>) -> Parsed<Box<[T]>> {
        self.separated(&[","], item).map(Vec::into_boxed_slice)
    }

    fn lone_axiom(&mut self, keyword: Token<'_>) -> Parsed<Statement> {
        Ok(match keyword.text {
            "EquivalentClasses" => Statement::EquivalentClasses(self.list(Self::concept)?),
            "DisjointClasses" => Statement::DisjointClasses(self.list(Self::concept)?),
            "SameIndividual" => Statement::SameIndividuals(self.list(Self::individual)?),
            "DifferentIndividuals" => Statement::DifferentIndividuals(self.list(Self::individual)?),
            "Rule" => self.rule()?,
            _ => match (keyword.text == "EquivalentProperties", self.properties()?) {
                (true, (roles, data)) if data.is_empty() => Statement::EquivalentRoles(roles.into()),
                (true, (roles, data)) if roles.is_empty() => Statement::EquivalentDataProperties(data.into()),
                (false, (roles, data)) if data.is_empty() => Statement::DisjointRoles(roles.into()),
                (false, (roles, data)) if roles.is_empty() => Statement::DisjointDataProperties(data.into()),
                _ => return Err(keyword.fault("object and data properties cannot be mixed here")),
            },
        })
    }

    /// With or without commas between them.
    fn properties(&mut self) -> Parsed<(Vec<Role>, Vec<DataPropertyId>)> {
        let mut all = vec![self.property(Evidence::None)?];
        while self.cursor.eat(",") || self.property_length().is_some() {
            all.push(self.property(Evidence::None)?);
        }
        Ok(all.into_iter().partition_map(|property| match property {
            Property::Object(role) => Either::Left(role),
            Property::Data(property) => Either::Right(property),
        }))
    }

    fn data_property(&mut self) -> Parsed<DataPropertyId> {
        let first = self.cursor.peek();
        match self.property(Evidence::Data)? {
            Property::Data(property) => Ok(property),
            Property::Object(_) => Err(first.unexpected("a data property, not an object property")),
        }
    }

    /// `None` for an item that has no logical meaning, or that was read with the declarations.
    fn item(&mut self, subject: &Subject, section: Token<'_>) -> Parsed<Option<Statement>> {
        if section.text == "Annotations" {
            return annotations(&mut self.cursor, &self.scope, 0).map(|_| None);
        }
        skip_annotations(&mut self.cursor, &self.scope)?;
        let statement = match (subject, section.text) {
            (Subject::Class(class), name) => self.about_class(class.clone(), name)?,
            (Subject::Role(role), name) => self.about_role(*role, name)?,
            (Subject::DataProperty(property), name) => self.about_data_property(*property, name)?,
            (Subject::Individual(individual), name) => self.about_individual(*individual, name)?,
            (Subject::Datatype, "EquivalentTo") => return self.cursor.data_range(&self.scope, 0).map(|_| None),
            (Subject::AnnotationProperty, "Domain" | "Range" | "SubPropertyOf") => {
                return self.cursor.name("a name").map(|_| None);
            }
            (Subject::Datatype | Subject::AnnotationProperty | Subject::None, _) => None,
        };
        statement.map(Some).ok_or_else(|| section.fault(format!("`{}:` does not belong in this frame", section.text)))
    }

    fn about_class(&mut self, class: Concept, section: &str) -> Parsed<Option<Statement>> {
        Ok(Some(match (section, class) {
            ("SubClassOf", class) => Statement::SubClassOf(Box::new([class, self.concept()?])),
            ("SuperClassOf", class) => Statement::SubClassOf(Box::new([self.concept()?, class])),
            ("EquivalentTo", class) => Statement::EquivalentClasses([class, self.concept()?].into()),
            ("DisjointWith", class) => Statement::DisjointClasses([class, self.concept()?].into()),
            ("DisjointUnionOf", Concept::Class(class)) => Statement::DisjointUnion(class, self.list(Self::concept)?),
            ("Individuals", class) => Statement::Member(class, self.individual()?),
            ("HasKey", class) => {
                let (roles, data_properties) = self.properties()?;
                Statement::HasKey(Box::new(Key { class, roles, data_properties }))
            }
            _ => return Ok(None),
        }))
    }

    fn about_role(&mut self, role: Role, section: &str) -> Parsed<Option<Statement>> {
        Ok(Some(match section {
            "Domain" => Statement::Domain(role, self.concept()?),
            "Range" => Statement::Range(role, self.concept()?),
            "SubPropertyOf" => Statement::SubRoleOf([role].into(), self.role()?),
            "SuperPropertyOf" | "SubPropertyChain" => {
                Statement::SubRoleOf(self.separated(&["o"], Self::role)?.into(), role)
            }
            "EquivalentTo" => Statement::EquivalentRoles([role, self.role()?].into()),
            "DisjointWith" => Statement::DisjointRoles([role, self.role()?].into()),
            "InverseOf" => Statement::InverseRoles(role, self.role()?),
            "Characteristics" => {
                let word = self.cursor.advance();
                let found = Characteristic::ALL.into_iter().find(|kind| word.is(kind.name()));
                let unknown = || word.unexpected("a characteristic, such as `Transitive`");
                Statement::Characteristic(found.ok_or_else(unknown)?, role)
            }
            _ => return Ok(None),
        }))
    }

    fn about_data_property(&mut self, property: DataPropertyId, section: &str) -> Parsed<Option<Statement>> {
        Ok(Some(match section {
            "Domain" => Statement::DataDomain(property, self.concept()?),
            "Range" => Statement::DataRange(property, Box::new(self.data_range()?)),
            "SubPropertyOf" => Statement::SubDataPropertyOf(property, self.data_property()?),
            "SuperPropertyOf" => Statement::SubDataPropertyOf(self.data_property()?, property),
            "EquivalentTo" => Statement::EquivalentDataProperties([property, self.data_property()?].into()),
            "DisjointWith" => Statement::DisjointDataProperties([property, self.data_property()?].into()),
            "Characteristics" => {
                self.cursor.expect("Functional").map(|()| Statement::FunctionalDataProperty(property))?
            }
            _ => return Ok(None),
        }))
    }

    fn about_individual(&mut self, individual: IndividualId, section: &str) -> Parsed<Option<Statement>> {
        Ok(Some(match section {
            "Types" => Statement::Member(self.concept()?, individual),
            "SameAs" => Statement::SameIndividuals([individual, self.individual()?].into()),
            "DifferentFrom" => Statement::DifferentIndividuals([individual, self.individual()?].into()),
            "Facts" => {
                let negated = self.cursor.eat("not");
                let evidence = self.value_evidence(self.property_length().unwrap_or(1));
                match (self.property(evidence)?, negated) {
                    (Property::Object(role), false) => Statement::Related(role, individual, self.individual()?),
                    (Property::Object(role), true) => Statement::NotRelated(role, individual, self.individual()?),
                    (Property::Data(property), false) => Statement::Valued(property, individual, self.value()?),
                    (Property::Data(property), true) => Statement::NotValued(property, individual, self.value()?),
                }
            }
            _ => return Ok(None),
        }))
    }
}
