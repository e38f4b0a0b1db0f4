//! All the answers to a query, indexed on demand.

use rustc_hash::{FxHashMap, FxHashSet};

use super::question::{Pattern, Tuple};
use owlingo_ontology::datatype::Value;
use owlingo_ontology::vocabulary::IndividualId;

#[derive(PartialEq, Eq, Hash)]
enum Key {
    Subject(IndividualId),
    Object(IndividualId),
    Value(Value),
}

pub(super) struct Extension {
    tuples: Vec<Tuple>,
    members: FxHashSet<Tuple>,
    index: FxHashMap<Key, Vec<u32>>,
}

impl Extension {
    pub fn new(tuples: Vec<Tuple>) -> Self {
        Self { members: tuples.iter().cloned().collect(), tuples, index: FxHashMap::default() }
    }

    pub fn contains(&self, tuple: &Tuple) -> bool {
        self.members.contains(tuple)
    }

    pub fn matching(&mut self, pattern: &Pattern) -> Vec<Tuple> {
        let Some(key) = pattern.subject.map(Key::Subject).or(pattern.object.map(Key::Object)) else {
            return self.tuples.clone();
        };
        self.find(&key)
            .filter(|tuple| pattern.object.is_none_or(|object| tuple.individuals().last() == Some(object)))
            .collect()
    }

    pub fn with_value(&mut self, value: &Value) -> Vec<Tuple> {
        self.find(&Key::Value(value.clone())).collect()
    }

    fn find(&mut self, key: &Key) -> impl Iterator<Item = Tuple> {
        if self.index.is_empty() {
            for (tuple, number) in self.tuples.iter().zip(0..) {
                let second = match tuple {
                    Tuple::Pair(_, object) => Some(Key::Object(*object)),
                    Tuple::Valued(_, value) => Some(Key::Value(value.clone())),
                    Tuple::Empty | Tuple::One(_) => None,
                };
                let keys = tuple.individuals().next().map(Key::Subject).into_iter().chain(second);
                keys.for_each(|key| self.index.entry(key).or_default().push(number));
            }
        }
        self.index.get(key).into_iter().flatten().map(|&number| self.tuples[number as usize].clone())
    }
}
