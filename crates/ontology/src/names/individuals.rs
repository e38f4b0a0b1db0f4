//! Spellings of named individuals, in both directions.

use std::borrow::Cow;
use std::hash::BuildHasher;

use hashbrown::HashTable;
use hashbrown::hash_table::Entry;
use itertools::Itertools;
use rustc_hash::FxBuildHasher;

use super::{Names, nearest};
use crate::vocabulary::{IndividualId, local_name};
use crate::write::escaped;

/// One entry for each local name. The names themselves stay in the vocabulary.
#[derive(Clone, Debug)]
pub(super) struct LocalNames {
    owners: HashTable<Owner>,
    /// For each individual, whether its local name means it.
    owns: Vec<bool>,
}

#[derive(Clone, Copy, Debug)]
struct Owner {
    individual: IndividualId,
    ambiguous: bool,
}

impl<'o> Names<'o> {
    /// The ontology's individual with this local name, `prefix:name` or `<iri>`. The error says why it is ambiguous.
    pub fn find_individual(&self, spelling: &str) -> Result<Option<IndividualId>, String> {
        if let Some(individual) = self.individual_by_iri(spelling) {
            return Ok(Some(individual));
        }
        // No IRI can hold `Big wheel` as it is, so an export has `Big%20wheel`.
        self.individual_by_local_name(spelling)?
            .map_or_else(|| self.individual_by_local_name(&escaped(spelling, "")), |it| Ok(Some(it)))
    }

    fn individual_by_local_name(&self, spelling: &str) -> Result<Option<IndividualId>, String> {
        let same_name = |owner: &Owner| local_name(self.individual_iri(owner.individual)) == spelling;
        match self.local_names().owners.find(FxBuildHasher.hash_one(spelling), same_name) {
            Some(Owner { ambiguous: true, .. }) => {
                let iris = self.named_individuals().map(|(_, iri)| iri).filter(|iri| local_name(iri) == spelling);
                Err(self.ambiguous(spelling, iris))
            }
            owner => Ok(owner.map(|owner| owner.individual)),
        }
    }

    /// The IRI of the individual that has this label, in angle brackets.
    pub fn find_labelled_individual(&self, label: &str) -> Result<Option<String>, String> {
        let iris = self.labelled(label).iter().copied().filter(|iri| self.named(iri).is_some()).unique().collect_vec();
        match iris[..] {
            [] | [_] => Ok(iris.first().map(|iri| format!("<{iri}>"))),
            _ => Err(self.ambiguous(label, iris.into_iter())),
        }
    }

    /// The shortest text that [`Self::find_individual`] maps back to one of the ontology's named individuals.
    pub fn shortest_spelling(&self, individual: IndividualId) -> Cow<'o, str> {
        let iri = self.individual_iri(individual);
        if iri.starts_with("_:") {
            return iri.into();
        }
        let name = local_name(iri);
        if self.local_names().owns[individual.index()] && self.individual_by_iri(name).is_none() {
            return name.into();
        }
        let mut prefixed = self.prefixes.abbreviations(iri).into_iter();
        let found = prefixed.find(|spelling| self.individual_by_iri(spelling) == Some(individual));
        found.unwrap_or_else(|| format!("<{iri}>")).into()
    }

    /// The spelling of an individual whose name differs from this one by a slip.
    pub fn nearest_individual(&self, spelling: &str) -> Option<String> {
        let names = self.named_individuals().map(|(_, iri)| local_name(iri));
        let name = nearest(local_name(spelling.trim_end_matches('>')), names)?;
        let (individual, _) = self.named_individuals().find(|(_, iri)| local_name(iri) == name)?;
        Some(self.shortest_spelling(individual).into_owned())
    }

    fn individual_by_iri(&self, spelling: &str) -> Option<IndividualId> {
        if !spelling.contains([':', '<']) {
            return None;
        }
        self.prefixes.expansions(spelling).find_map(|iri| self.named(&iri)).or_else(|| self.named(spelling))
    }

    fn named(&self, iri: &str) -> Option<IndividualId> {
        self.ontology.vocabulary.individuals.find(iri).filter(|_| !iri.starts_with("_:")).map(IndividualId::new)
    }

    fn individual_iri(&self, individual: IndividualId) -> &'o str {
        self.ontology.vocabulary.individuals.get(individual.index())
    }

    fn named_individuals(&self) -> impl Iterator<Item = (IndividualId, &'o str)> {
        let all = self.ontology.vocabulary.individuals.iter().enumerate();
        all.filter(|(_, iri)| !iri.starts_with("_:")).map(|(index, iri)| (IndividualId::new(index), iri))
    }

    fn local_names(&self) -> &LocalNames {
        self.individuals_by_local_name.get_or_init(|| {
            let count = self.ontology.vocabulary.individuals.len();
            let mut owners = HashTable::with_capacity(count);
            let name_of = |owner: &Owner| local_name(self.individual_iri(owner.individual));
            for (individual, iri) in self.named_individuals() {
                let (name, owner) = (local_name(iri), Owner { individual, ambiguous: false });
                if name.is_empty() {
                    continue;
                }
                let rehash = |owner: &Owner| FxBuildHasher.hash_one(name_of(owner));
                match owners.entry(FxBuildHasher.hash_one(name), |other| name_of(other) == name, rehash) {
                    Entry::Vacant(entry) => drop(entry.insert(owner)),
                    Entry::Occupied(entry) if self.in_default_namespace(iri, name) => *entry.into_mut() = owner,
                    Entry::Occupied(entry) => {
                        let first = entry.into_mut();
                        first.ambiguous = !self.in_default_namespace(self.individual_iri(first.individual), name);
                    }
                }
            }
            let mut owns = vec![false; count];
            owners.iter().for_each(|owner| owns[owner.individual.index()] = !owner.ambiguous);
            LocalNames { owners, owns }
        })
    }
}
