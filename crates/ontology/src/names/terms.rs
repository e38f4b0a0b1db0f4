//! Classes, properties and annotated IRIs as the terms of a program, which spell them as they do individuals.

use itertools::Itertools;
use smallvec::SmallVec;

use super::{Entity, Names};
use crate::annotations::AnnotationId;
use crate::iri::{UNNAMED, is_absolute, is_standard_annotation};
use crate::vocabulary::local_name;
use owlingo_base::diagnostic::Diagnostic;

impl Names<'_> {
    /// The annotation property with this local name, `prefix:name` or `<iri>`. A class or a logical property goes
    /// first, unless it has the IRI of a standard annotation.
    pub fn find_annotation_property(&self, name: &str) -> Result<Option<AnnotationId>, Diagnostic> {
        let properties = &self.ontology.annotations.properties;
        if let Some(entity) = self.find_among(name, &|_| true)? {
            let iri = Some(self.entity_iri(entity)).filter(|iri| is_standard_annotation(iri));
            return Ok(iri.and_then(|iri| properties.find(iri)).map(AnnotationId::new));
        }
        let mut found = self.meanings(name).iter().filter_map(|iri| properties.find(iri)).take(1).collect_vec();
        if found.is_empty() {
            found.extend(properties.iter().positions(|iri| local_name(iri) == name));
        }
        let at_home = found.iter().copied().find(|&index| self.in_default_namespace(properties.get(index), name));
        if at_home.is_none() && found.len() > 1 {
            let iris = found.iter().map(|&index| properties.get(index));
            return Err(Diagnostic::new(self.ambiguous(name, iris)).note("write it as prefix:name or <iri>"));
        }
        Ok(at_home.or(found.first().copied()).map(AnnotationId::new))
    }

    /// The shortest name that means this entity among those of its kind.
    pub fn entity_name(&self, entity: Entity) -> String {
        let is_alike = |other: Entity| matches!(other, Entity::Class(_)) == matches!(entity, Entity::Class(_));
        let iri = self.entity_iri(entity);
        let means_it = |name: &String| {
            self.find_among(name, &is_alike).ok().flatten().is_some_and(|found| self.entity_iri(found) == iri)
        };
        self.possible_names(iri).find(means_it).unwrap_or_else(|| format!("<{iri}>"))
    }

    /// The names that could stand for an IRI, the plainest first.
    pub fn possible_names(&self, iri: &str) -> impl Iterator<Item = String> {
        let longer = std::iter::once_with(move || {
            self.prefixes.abbreviations(iri).into_iter().chain([format!("<{iri}>"), iri.to_owned()])
        });
        [local_name(iri).to_owned()].into_iter().filter(|name| !name.is_empty()).chain(longer.flatten())
    }

    /// The class, or else the property, with this IRI.
    pub fn entity_with_iri(&self, iri: &str) -> Option<Entity> {
        self.with_iri(iri).next()
    }

    /// All that a name may stand for, whatever its kind. The error says why it is ambiguous.
    pub fn iris(&self, name: &str) -> Result<SmallVec<[String; 1]>, String> {
        let individuals = &self.ontology.vocabulary.individuals;
        let mut iris = Vec::from_iter(self.find_individual(name)?.map(|it| individuals.get(it.index()).to_owned()));
        for is_class in [true, false] {
            let found = self.find_among(name, &|entity| matches!(entity, Entity::Class(_)) == is_class);
            iris.extend(found.map_err(|fault| fault.message().to_owned())?.map(|it| self.entity_iri(it).to_owned()));
        }
        if iris.is_empty() {
            iris.push(self.unknown_iri(name));
        }
        Ok(iris.into_iter().unique().collect())
    }

    /// The shortest name for an IRI that is no individual, class or logical property.
    pub fn other_name(&self, iri: &str) -> String {
        let means_it = |name: &String| self.iris(name).is_ok_and(|iris| iris[..] == [iri]);
        self.possible_names(iri).find(means_it).unwrap_or_else(|| format!("<{iri}>"))
    }

    /// What a name that the ontology lacks stands for.
    pub fn unknown_iri(&self, name: &str) -> String {
        self.expand(name).unwrap_or_else(|| match self.ontology.default_namespace.as_deref() {
            _ if is_absolute(name) => name.to_owned(),
            namespace => [namespace.unwrap_or(UNNAMED), name].concat(),
        })
    }
}
