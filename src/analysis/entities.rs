//! Classes, properties and annotated IRIs as terms: what a term names, how each comes back, and how they are ordered.
//!
//! Like an individual, each comes back as the program spells it. Unlike one, it never joins the universe.

use std::sync::Arc;

use itertools::Itertools;
use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};
use smol_str::SmolStr;

use super::individuals::{name_in, spell};
use crate::program::tree::Sort;
use owlingo_base::diagnostic::Diagnostic;
use owlingo_base::error::{Cancel, Result};
use owlingo_clingo::Symbol;
use owlingo_ontology::aside::Property;
use owlingo_ontology::names::Names;
use owlingo_ontology::vocabulary::{ClassId, DataPropertyId, Entity, ObjectPropertyId};
use owlingo_reasoner::Engine;
use owlingo_reasoner::question::World;
use owlingo_reasoner::taxonomy::{Classifier, Taxonomy};

pub(crate) type Spellings = SmallVec<[Symbol; 2]>;

/// A term of the program's that may spell something.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Written {
    term: Symbol,
    /// It stands where a class, a property or the subject of an annotation does.
    is_placed: bool,
}

pub(crate) struct Entities<'o> {
    pub names: Names<'o>,
    world: World,
    engine: Engine,
    cancel: Cancel,
    written: FxHashMap<SmolStr, SmallVec<[Written; 1]>>,
    spellings: FxHashMap<Entity, Spellings>,
    meanings: FxHashMap<(Symbol, bool), Option<Entity>>,
    /// Of the classes and of the properties, by [`Self::position`].
    taxonomies: [Option<Arc<Taxonomy>>; 2],
}

/// `Thing`, `Nothing`, and their likes among the properties.
pub(crate) fn is_built_in(entity: Entity) -> bool {
    match entity {
        Entity::Class(class) => class <= ClassId::NOTHING,
        Entity::ObjectProperty(property) => property <= ObjectPropertyId::BOTTOM,
        Entity::DataProperty(property) => property <= DataPropertyId::BOTTOM,
    }
}

pub(crate) fn as_property(entity: Entity) -> Option<Property> {
    match entity {
        Entity::Class(_) => None,
        Entity::ObjectProperty(property) => Some(Property::Object(property.into())),
        Entity::DataProperty(property) => Some(Property::Data(property)),
    }
}

impl<'o> Entities<'o> {
    pub fn new(names: Names<'o>, engine: Engine, cancel: &Cancel) -> Self {
        Self {
            names,
            world: World::default(),
            engine,
            cancel: cancel.clone(),
            written: FxHashMap::default(),
            spellings: FxHashMap::default(),
            meanings: FxHashMap::default(),
            taxonomies: [None, None],
        }
    }

    /// Once all dl-atoms are read, which may declare names.
    pub(super) fn settle(&mut self, names: Names<'o>, world: World) {
        self.names = names;
        self.world = world;
        self.meanings.clear();
    }

    pub(super) fn note_written(&mut self, term: Symbol, is_placed: bool) {
        if let Some(name) = name_in(term) {
            self.written.entry(name.into()).or_default().push(Written { term, is_placed });
        }
    }

    /// The class or the property that a term names. The error says why the name is ambiguous.
    pub fn find(&mut self, sort: Sort, term: Symbol) -> Result<Option<Entity>, Diagnostic> {
        let is_class = sort == Sort::Class;
        if let Some(&known) = self.meanings.get(&(term, is_class)) {
            return Ok(known);
        }
        let is_wanted = |entity| matches!(entity, Entity::Class(_)) == is_class;
        let found = name_in(term).map_or(Ok(None), |name| self.names.find_among(name, &is_wanted))?;
        self.meanings.insert((term, is_class), found);
        Ok(found)
    }

    /// All of a sort, with the built-in ones, in the order of their positions.
    pub fn all(&self, sort: Sort) -> impl Iterator<Item = Entity> + use<> {
        let (roles, data) = (self.names.object_property_count(), self.names.data_property_count());
        let count = if sort == Sort::Class { self.names.class_count() } else { roles + data };
        (0..count).map(move |position| entity_at(sort, position, roles))
    }

    /// What a free variable of this sort takes.
    pub fn listed(&self, sort: Sort) -> impl Iterator<Item = Entity> + use<> {
        self.all(sort).filter(|&entity| !is_built_in(entity))
    }

    /// In the taxonomy of its sort.
    pub fn position(&self, entity: Entity) -> usize {
        match entity {
            Entity::Class(class) => class.index(),
            Entity::ObjectProperty(property) => property.index(),
            Entity::DataProperty(property) => self.names.object_property_count() + property.index(),
        }
    }

    pub fn at(&self, sort: Sort, position: usize) -> Entity {
        entity_at(sort, position, self.names.object_property_count())
    }

    /// The universal properties have the place of the empty ones in it, and must not be looked up.
    pub fn taxonomy(&mut self, sort: Sort) -> Result<Arc<Taxonomy>> {
        let slot = usize::from(sort != Sort::Class);
        if let Some(known) = &self.taxonomies[slot] {
            return Ok(known.clone());
        }
        let Self { names, world, engine, cancel, .. } = &*self;
        let classifier = Classifier { ontology: names.ontology(), world: *world, engine: *engine, cancel };
        let taxonomy = if sort == Sort::Class {
            classifier.classes(names.class_count())?
        } else {
            let properties = self.all(sort).map(without_universal).filter_map(as_property).collect_vec();
            classifier.properties(&properties, ClassId::new(names.class_count()))?
        };
        Ok(self.taxonomies[slot].insert(Arc::new(taxonomy)).clone())
    }

    /// The terms as which it comes back.
    pub fn spellings(&mut self, entity: Entity) -> Result<Spellings> {
        if let Some(known) = self.spellings.get(&entity) {
            return Ok(known.clone());
        }
        let is_alike = |other| matches!(other, Entity::Class(_)) == matches!(entity, Entity::Class(_));
        let means_it = |name: &str| self.names.find_among(name, &is_alike).is_ok_and(|found| found == Some(entity));
        let mut spellings = self.as_written(self.names.entity_iri(entity), &means_it);
        if spellings.is_empty() {
            spellings.push(spell(&self.names.entity_name(entity))?);
        }
        self.spellings.insert(entity, spellings.clone());
        Ok(spellings)
    }

    /// For an IRI that is no individual, class or logical property.
    pub fn other_spellings(&self, iri: &str) -> Result<Spellings> {
        let written = self.as_written(iri, &|name| self.names.iris(name).is_ok_and(|iris| iris[..] == [iri]));
        Ok(if written.is_empty() { smallvec![spell(&self.names.other_name(iri))?] } else { written })
    }

    /// The program's terms for an IRI. Those that stand anywhere else count only if none is placed.
    fn as_written(&self, iri: &str, means_it: &dyn Fn(&str) -> bool) -> Spellings {
        if self.written.is_empty() {
            return Spellings::new();
        }
        let names = self.names.possible_names(iri).filter(|name| self.written.contains_key(&**name) && means_it(name));
        let found = names.flat_map(|name| self.written[&*name].clone()).collect_vec();
        let has_placed = found.iter().any(|written| written.is_placed);
        found.iter().filter(|written| written.is_placed == has_placed).map(|written| written.term).unique().collect()
    }
}

fn entity_at(sort: Sort, position: usize, object_properties: usize) -> Entity {
    match position.checked_sub(object_properties) {
        _ if sort == Sort::Class => Entity::Class(ClassId::new(position)),
        None => Entity::ObjectProperty(ObjectPropertyId::new(position)),
        Some(index) => Entity::DataProperty(DataPropertyId::new(index)),
    }
}

pub(crate) fn without_universal(entity: Entity) -> Entity {
    match entity {
        Entity::ObjectProperty(ObjectPropertyId::TOP) => Entity::ObjectProperty(ObjectPropertyId::BOTTOM),
        Entity::DataProperty(DataPropertyId::TOP) => Entity::DataProperty(DataPropertyId::BOTTOM),
        other => other,
    }
}
