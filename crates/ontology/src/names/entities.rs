//! Spellings of classes and properties, in both directions.

use std::borrow::Cow;

use itertools::Itertools;

use super::{Entity, Names, group, nearest};
use crate::iri::UNNAMED;
use crate::manchester::{is_word, quote_label, unquote};
use crate::vocabulary::{ClassId, DataPropertyId, Interner, ObjectPropertyId, local_name};
use owlingo_base::diagnostic::Diagnostic;

impl<'o> Names<'o> {
    pub fn class_count(&self) -> usize {
        self.ontology.vocabulary.classes.len() + self.classes.len()
    }

    pub fn object_property_count(&self) -> usize {
        self.ontology.vocabulary.object_properties.len() + self.roles.len()
    }

    pub fn data_property_count(&self) -> usize {
        self.ontology.vocabulary.data_properties.len()
    }

    /// The class of this name, new if there is none. An ambiguous name stays so, and is refused where it is used.
    pub fn declare_class(&mut self, name: &str) -> ClassId {
        let known = self.candidates(name, &|entity| matches!(entity, Entity::Class(_)));
        if let Some(&Entity::Class(class)) = known.first() {
            return class;
        }
        ClassId::new(self.ontology.vocabulary.classes.len() + self.classes.intern(&self.new_iri(name)))
    }

    /// The IRIs that a class's or property's name may stand for, whether the ontology has them or not.
    pub(crate) fn meanings(&self, name: &str) -> Vec<String> {
        let known = self.candidates(name, &|_| true).into_iter().map(|entity| self.entity_iri(entity).to_owned());
        let mut iris = known.collect_vec();
        if iris.is_empty() && name.starts_with('\'') {
            iris.extend(self.labelled(&unquote(name)).iter().map(|iri| (*iri).to_owned()));
        } else if iris.is_empty() && name.contains(':') {
            iris.extend(self.prefixes.expansions(name).chain([name.to_owned()]));
        }
        iris
    }

    /// The object property of this name, as [`Self::declare_class`] gives a class.
    pub fn declare_role(&mut self, name: &str) -> ObjectPropertyId {
        let known = self.candidates(name, &|entity| matches!(entity, Entity::ObjectProperty(_)));
        if let Some(&Entity::ObjectProperty(property)) = known.first() {
            return property;
        }
        ObjectPropertyId::new(self.ontology.vocabulary.object_properties.len() + self.roles.intern(&self.new_iri(name)))
    }

    /// For `#role`, which must not hide a data property behind an empty object property.
    pub fn declare_property(&mut self, name: &str) {
        if self.candidates(name, &|entity| matches!(entity, Entity::DataProperty(_))).is_empty() {
            self.declare_role(name);
        }
    }

    /// The wanted entity with this local name, `prefix:name`, `<iri>` or `'label'`. Of a punned IRI, the class comes
    /// first. The error says why the name is ambiguous.
    pub fn find_among(&self, name: &str, wanted: &dyn Fn(Entity) -> bool) -> Result<Option<Entity>, Diagnostic> {
        let candidates = self.candidates(name, wanted);
        let iris = candidates.iter().map(|&entity| self.entity_iri(entity));
        if iris.clone().all_equal() {
            return Ok(candidates.first().copied());
        }
        Err(Diagnostic::new(self.ambiguous(name, iris.unique())).note("write it as prefix:name or <iri>"))
    }

    /// The error for a name that is not there. `kind` says what was wanted.
    pub fn unknown(&self, name: &str, kind: &str) -> Diagnostic {
        let fault = Diagnostic::new(format!("unknown {kind} `{name}`"));
        let bare = if name.starts_with('\'') { unquote(name) } else { local_name(name.trim_end_matches('>')).into() };
        let entities = self.entities().map(|entity| (local_name(self.entity_iri(entity)), entity));
        let labels = self.ontology.labels.iter();
        let labels = labels.filter_map(|label| Some((&*label.text, self.with_iri(&label.iri).next()?)));
        let all = entities.chain(labels).collect_vec();
        let closest = nearest(&bare, all.iter().map(|(text, _)| *text));
        match (all.iter().find(|(text, _)| Some(*text) == closest), name.split_once(':')) {
            (Some((_, entity)), _) => fault.note(format!("did you mean `{}`?", self.entity_spelling(*entity))),
            (None, Some((prefix, _))) if is_word(name) && self.expand(name).is_none() => {
                fault.note(format!("declare its prefix with `#prefix {prefix}: <iri>.`"))
            }
            (None, _) => fault.note("a name that the ontology lacks is declared with `#class` or `#role`"),
        }
    }

    pub fn entity_iri(&self, entity: Entity) -> &str {
        fn layered<'a>(below: &'a Interner, above: &'a Interner, index: usize) -> &'a str {
            index.checked_sub(below.len()).map_or_else(|| below.get(index), |index| above.get(index))
        }
        let vocabulary = &self.ontology.vocabulary;
        match entity {
            Entity::Class(class) => layered(&vocabulary.classes, &self.classes, class.index()),
            Entity::ObjectProperty(property) => layered(&vocabulary.object_properties, &self.roles, property.index()),
            Entity::DataProperty(property) => vocabulary.data_properties.get(property.index()),
        }
    }

    /// The shortest text that a class expression reads back as this entity; but a label, if the name is only a code.
    pub fn entity_spelling(&self, entity: Entity) -> Cow<'_, str> {
        let iri = self.entity_iri(entity);
        let name = local_name(iri);
        let labels = (name.bytes().rev().take_while(u8::is_ascii_digit).count() >= 5).then(|| {
            let pairs = || self.ontology.labels.iter().map(|label| (&*label.iri, &*label.text));
            self.labels_by_iri.get_or_init(|| group(pairs())).get(iri)
        });
        let labels = labels.flatten().into_iter().flatten().map(|label| Cow::from(quote_label(label)));
        let prefixed = std::iter::once_with(|| self.prefixes.abbreviations(iri)).flatten().map(Cow::from);
        let words = std::iter::once(Cow::from(name)).chain(prefixed).filter(|word| is_word(word));
        let means_it = |spelling: &Cow<'_, str>| {
            let found = self.find_among(spelling, &|_| true);
            found.ok().flatten().is_some_and(|found| self.entity_iri(found) == iri)
        };
        labels.chain(words).find(means_it).unwrap_or_else(|| format!("<{iri}>").into())
    }

    fn new_iri(&self, name: &str) -> String {
        if name.starts_with('\'') { format!("{UNNAMED}{}", unquote(name)) } else { self.unknown_iri(name) }
    }

    fn candidates(&self, name: &str, wanted: &dyn Fn(Entity) -> bool) -> Vec<Entity> {
        let with_iri = |iri: &str| self.with_iri(iri).filter(|&entity| wanted(entity)).collect_vec();
        let is_label = name.starts_with('\'');
        let name = if is_label { unquote(name) } else { name.into() };
        let mut found: Vec<Entity> = match &*name {
            label if is_label => self.labelled(label).iter().flat_map(|iri| with_iri(iri)).collect(),
            "Thing" => [Entity::Class(ClassId::THING)].into_iter().filter(|&entity| wanted(entity)).collect(),
            "Nothing" => [Entity::Class(ClassId::NOTHING)].into_iter().filter(|&entity| wanted(entity)).collect(),
            _ => {
                let iris = self.prefixes.expansions(&name).chain([name.to_string()]);
                iris.map(|iri| with_iri(&iri)).find(|found| !found.is_empty()).unwrap_or_default()
            }
        };
        if found.is_empty() {
            found.extend(self.with_local_name(&name).filter(|&entity| wanted(entity)));
            let aliases = self.ontology.aliases.iter().filter(|alias| *alias.text == *name);
            found.extend(aliases.flat_map(|alias| with_iri(&alias.iri)));
        }
        let at_home = |entity: &Entity| {
            let iri = self.entity_iri(*entity);
            self.in_default_namespace(iri, local_name(iri))
        };
        if found.iter().any(at_home) {
            found.retain(at_home);
        }
        found.sort();
        found
    }

    pub(super) fn with_iri(&self, iri: &str) -> impl Iterator<Item = Entity> + use<> {
        let layered =
            |below: &Interner, above: &Interner| below.find(iri).or_else(|| Some(below.len() + above.find(iri)?));
        let vocabulary = &self.ontology.vocabulary;
        let class = layered(&vocabulary.classes, &self.classes).map(ClassId::new).map(Entity::Class);
        let role = layered(&vocabulary.object_properties, &self.roles).map(ObjectPropertyId::new);
        let data = vocabulary.data_properties.find(iri).map(DataPropertyId::new).map(Entity::DataProperty);
        [class, role.map(Entity::ObjectProperty), data].into_iter().flatten()
    }

    fn with_local_name(&self, name: &str) -> impl Iterator<Item = Entity> {
        let shared = self.entities_by_local_name.get_or_init(|| {
            let vocabulary = &self.ontology.vocabulary;
            let iris = vocabulary.classes.iter().chain(vocabulary.object_properties.iter());
            let iris = iris.chain(vocabulary.data_properties.iter());
            group(iris.flat_map(|iri| self.with_iri(iri).map(move |entity| (local_name(iri), entity))))
        });
        let own = self.classes.iter().chain(self.roles.iter()).filter(move |iri| local_name(iri) == name);
        shared.get(name).into_iter().flatten().copied().chain(own.flat_map(|iri| self.with_iri(iri)))
    }

    fn entities(&self) -> impl Iterator<Item = Entity> {
        let classes = (0..self.class_count()).map(ClassId::new).map(Entity::Class);
        let roles = (0..self.object_property_count()).map(ObjectPropertyId::new).map(Entity::ObjectProperty);
        classes.chain(roles).chain((0..self.data_property_count()).map(DataPropertyId::new).map(Entity::DataProperty))
    }
}
