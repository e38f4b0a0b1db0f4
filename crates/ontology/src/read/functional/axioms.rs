//! Axioms and rules in the functional-style syntax.

use super::{Fault, Read, Reader};
use crate::annotations::AnnotationId;
use crate::axiom::{Argument, Characteristic, Key, RuleAtom, Source, Statement};
use crate::read::rules::{self, Variables};

/// Inside the ontology, the rule, its body or head, and the atom.
const ATOM_DEPTH: usize = 4;

impl Reader<'_, '_> {
    /// `None` for an axiom that has no logical meaning, or that the survey has read.
    pub(super) fn axiom(&mut self, source: Source) -> Read<Option<Statement>> {
        let keyword = self.lexer.open("an axiom")?.text;
        self.lexer.skip_annotations()?;
        match keyword {
            "Declaration" => self.declaration()?,
            "Import" | "DatatypeDefinition" => self.lexer.skip_to_close(2)?,
            "Annotation" | "SubAnnotationPropertyOf" | "AnnotationPropertyDomain" | "AnnotationPropertyRange" => {
                self.annotation_property()?;
                self.lexer.annotation_value()?;
            }
            "AnnotationAssertion" => {
                let property = self.annotation_property()?;
                let subject = self.lexer.iri_or_node()?.to_owned();
                self.builder.annotate(property, &subject, &self.lexer.annotation_value()?, source);
            }
            _ => {
                let statement = self.statement(keyword)?;
                return self.closed(Some(statement));
            }
        }
        self.closed(None)
    }

    fn annotation_property(&mut self) -> Read<AnnotationId> {
        Ok(self.builder.ontology.annotations.declare(self.lexer.iri()?))
    }

    fn declaration(&mut self) -> Read<()> {
        let kind = self.lexer.open("an entity, such as `Class(...)`")?;
        let (iri, ontology) = (self.lexer.iri()?, &mut self.builder.ontology);
        match kind.text {
            "Class" => _ = ontology.vocabulary.class(iri),
            "ObjectProperty" => _ = ontology.vocabulary.object_property(iri),
            "DataProperty" => _ = ontology.vocabulary.data_property(iri),
            "NamedIndividual" => _ = ontology.vocabulary.individual(iri),
            "AnnotationProperty" => _ = ontology.annotations.declare(iri),
            "Datatype" => ontology.definitions.declare(iri),
            _ => return Err(kind.unexpected("a kind of entity").into()),
        }
        self.closed(())
    }

    fn statement(&mut self, keyword: &str) -> Read<Statement> {
        Ok(match keyword {
            "ClassAssertion" => Statement::Member(self.concept()?, self.individual()?),
            "ObjectPropertyAssertion" => Statement::Related(self.role()?, self.individual()?, self.individual()?),
            "DataPropertyAssertion" => Statement::Valued(self.data_property()?, self.individual()?, self.value()?),
            "NegativeObjectPropertyAssertion" => {
                Statement::NotRelated(self.role()?, self.individual()?, self.individual()?)
            }
            "NegativeDataPropertyAssertion" => {
                Statement::NotValued(self.data_property()?, self.individual()?, self.value()?)
            }
            "SameIndividual" => Statement::SameIndividuals(self.several(Self::individual)?.into()),
            "DifferentIndividuals" => Statement::DifferentIndividuals(self.several(Self::individual)?.into()),
            "SubClassOf" => Statement::SubClassOf(Box::new([self.concept()?, self.concept()?])),
            "EquivalentClasses" => Statement::EquivalentClasses(self.several(Self::concept)?.into()),
            "DisjointClasses" => Statement::DisjointClasses(self.several(Self::concept)?.into()),
            "DisjointUnion" => Statement::DisjointUnion(self.class()?, self.several(Self::concept)?.into()),
            "SubObjectPropertyOf" => {
                let chain = if self.lexer.eat("ObjectPropertyChain")? {
                    let links = self.several(Self::role)?;
                    self.closed(links)?
                } else {
                    vec![self.role()?]
                };
                Statement::SubRoleOf(chain.into(), self.role()?)
            }
            "EquivalentObjectProperties" => Statement::EquivalentRoles(self.several(Self::role)?.into()),
            "DisjointObjectProperties" => Statement::DisjointRoles(self.several(Self::role)?.into()),
            "InverseObjectProperties" => Statement::InverseRoles(self.role()?, self.role()?),
            "ObjectPropertyDomain" => Statement::Domain(self.role()?, self.concept()?),
            "ObjectPropertyRange" => Statement::Range(self.role()?, self.concept()?),
            "SubDataPropertyOf" => Statement::SubDataPropertyOf(self.data_property()?, self.data_property()?),
            "EquivalentDataProperties" => {
                Statement::EquivalentDataProperties(self.several(Self::data_property)?.into())
            }
            "DisjointDataProperties" => Statement::DisjointDataProperties(self.several(Self::data_property)?.into()),
            "DataPropertyDomain" => Statement::DataDomain(self.data_property()?, self.concept()?),
            "DataPropertyRange" => Statement::DataRange(self.data_property()?, self.data_range()?),
            "FunctionalDataProperty" => Statement::FunctionalDataProperty(self.data_property()?),
            "HasKey" => Statement::HasKey(Box::new(Key {
                class: self.concept()?,
                roles: self.group("", Self::role)?,
                data_properties: self.group("", Self::data_property)?,
            })),
            "DLSafeRule" => {
                let mut variables = Variables::default();
                let body = self.group("Body", |reader| reader.atom(&mut variables))?;
                let head = self.group("Head", |reader| reader.atom(&mut variables))?;
                variables.into_rule(body, head)
            }
            _ => {
                let name = keyword.strip_suffix("ObjectProperty");
                let found = Characteristic::ALL.into_iter().find(|kind| name == Some(kind.name()));
                let unknown = || Fault::Unsupported(format!("`{keyword}` is not an axiom of OWL 2"));
                Statement::Characteristic(found.ok_or_else(unknown)?, self.role()?)
            }
        })
    }

    fn atom(&mut self, variables: &mut Variables) -> Read<RuleAtom> {
        let keyword = self.lexer.open("an atom")?;
        let object = |reader: &mut Self, variables: &mut _| reader.argument(variables, Self::individual);
        let data = |reader: &mut Self, variables: &mut _| reader.argument(variables, Self::value);
        let atom = match keyword.text {
            "ClassAtom" => RuleAtom::Member(self.concept()?, object(self, variables)?),
            "ObjectPropertyAtom" => {
                let (role, from, to) = (self.role()?, object(self, variables)?, object(self, variables)?);
                rules::related(&self.builder.ontology.vocabulary, role, from, to)
            }
            "DataPropertyAtom" => {
                RuleAtom::Valued(self.data_property()?, object(self, variables)?, data(self, variables)?)
            }
            "SameIndividualAtom" => RuleAtom::Same(object(self, variables)?, object(self, variables)?),
            "DifferentIndividualsAtom" => RuleAtom::Different(object(self, variables)?, object(self, variables)?),
            "DataRangeAtom" => RuleAtom::InRange(*self.data_range()?, data(self, variables)?),
            "BuiltInAtom" => {
                let iri = self.lexer.iri()?.to_owned();
                let arguments = if rules::is_supported(&iri) {
                    self.several(|reader| data(reader, variables))?
                } else {
                    Vec::new()
                };
                self.lexer.skip_to_close(ATOM_DEPTH)?;
                rules::built_in_or_gap(&iri, arguments, variables, &mut self.builder.flaws)
            }
            _ => return Err(keyword.unexpected("an atom").into()),
        };
        self.closed(atom)
    }

    fn argument<T>(&mut self, variables: &mut Variables, constant: fn(&mut Self) -> Read<T>) -> Read<Argument<T>> {
        if !self.lexer.eat("Variable")? {
            return constant(self).map(Argument::Constant);
        }
        let variable = variables.get(self.lexer.iri()?);
        self.closed(variable)
    }
}
