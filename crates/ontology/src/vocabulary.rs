//! The names of an ontology, interned by kind. One IRI may be of several kinds (punning).

use std::hash::BuildHasher;
use std::ops::Range;

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

use super::axiom::Source;
use owlingo_base::diagnostic::Place;
use owlingo_base::id;

id!(pub ClassId);
id!(pub ObjectPropertyId);
id!(pub DataPropertyId);
id!(pub IndividualId);
id!(pub FileId);

impl ClassId {
    pub const THING: Self = Self::new(0);
    pub const NOTHING: Self = Self::new(1);
}

impl ObjectPropertyId {
    pub const TOP: Self = Self::new(0);
    pub const BOTTOM: Self = Self::new(1);
}

impl DataPropertyId {
    pub const TOP: Self = Self::new(0);
    pub const BOTTOM: Self = Self::new(1);
}

/// A class or a property.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Entity {
    Class(ClassId),
    ObjectProperty(ObjectPropertyId),
    DataProperty(DataPropertyId),
}

pub const OWL: &str = "http://www.w3.org/2002/07/owl#";

/// Distinct strings, numbered in order of arrival and stored end to end.
#[derive(Clone, Debug, Default)]
pub struct Interner {
    text: String,
    ends: Vec<usize>,
    table: HashTable<Slot>,
}

/// With the hash at hand, the table grows without touching the strings.
#[derive(Clone, Copy, Debug)]
struct Slot {
    hash: u32,
    index: u32,
}

impl Interner {
    pub fn len(&self) -> usize {
        self.ends.len()
    }

    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    pub fn get(&self, index: usize) -> &str {
        &self.text[self.range(index)]
    }

    pub fn find(&self, name: &str) -> Option<usize> {
        self.find_hashed(name, FxBuildHasher.hash_one(name) as u32)
    }

    pub fn intern(&mut self, name: &str) -> usize {
        let hash = FxBuildHasher.hash_one(name) as u32;
        self.find_hashed(name, hash).unwrap_or_else(|| {
            let index = self.len();
            self.text.push_str(name);
            self.ends.push(self.text.len());
            self.table.insert_unique(widen(hash), Slot { hash, index: index as u32 }, |slot| widen(slot.hash));
            index
        })
    }

    fn find_hashed(&self, name: &str, hash: u32) -> Option<usize> {
        let bytes = |slot: &Slot| &self.text.as_bytes()[self.range(slot.index as usize)];
        let found = self.table.find(widen(hash), |slot| slot.hash == hash && bytes(slot) == name.as_bytes());
        found.map(|slot| slot.index as usize)
    }

    fn range(&self, index: usize) -> Range<usize> {
        index.checked_sub(1).map_or(0, |before| self.ends[before])..self.ends[index]
    }

    pub fn iter(&self) -> impl ExactSizeIterator<Item = &str> {
        (0..self.len()).map(|index| self.get(index))
    }
}

/// The table uses both ends of a hash.
fn widen(hash: u32) -> u64 {
    u64::from(hash) << 32 | u64::from(hash)
}

/// IRIs by kind. The name of an anonymous individual starts with `_:` and is unique across files.
#[derive(Clone, Debug)]
pub struct Vocabulary {
    pub classes: Interner,
    pub object_properties: Interner,
    pub data_properties: Interner,
    pub individuals: Interner,
    /// File names as the user would write them, by [`FileId`].
    pub files: Vec<String>,
}

impl Default for Vocabulary {
    fn default() -> Self {
        let built_in = |names: [&str; 2]| {
            let mut interner = Interner::default();
            for name in names {
                interner.intern(&format!("{OWL}{name}"));
            }
            interner
        };
        Self {
            classes: built_in(["Thing", "Nothing"]),
            object_properties: built_in(["topObjectProperty", "bottomObjectProperty"]),
            data_properties: built_in(["topDataProperty", "bottomDataProperty"]),
            individuals: Interner::default(),
            files: Vec::new(),
        }
    }
}

impl Vocabulary {
    pub fn class(&mut self, iri: &str) -> ClassId {
        ClassId::new(self.classes.intern(iri))
    }

    pub fn object_property(&mut self, iri: &str) -> ObjectPropertyId {
        ObjectPropertyId::new(self.object_properties.intern(iri))
    }

    pub fn data_property(&mut self, iri: &str) -> DataPropertyId {
        DataPropertyId::new(self.data_properties.intern(iri))
    }

    pub fn individual(&mut self, iri: &str) -> IndividualId {
        IndividualId::new(self.individuals.intern(iri))
    }

    pub fn place(&self, source: Source) -> Place {
        Place::on_line(self.files.get(source.file.index()).map_or("the program", String::as_str), source.line as usize)
    }

    /// Individuals past the vocabulary's own are those that a program names.
    pub fn is_anonymous(&self, individual: IndividualId) -> bool {
        individual.index() < self.individuals.len() && self.individuals.get(individual.index()).starts_with("_:")
    }
}

/// What follows the last `#`, or else the last `/` or `:`, of an IRI.
pub fn local_name(iri: &str) -> &str {
    let start = iri.rfind('#').or_else(|| iri.rfind('/')).or_else(|| iri.rfind(':'));
    start.map_or(iri, |at| &iri[at + 1..])
}
