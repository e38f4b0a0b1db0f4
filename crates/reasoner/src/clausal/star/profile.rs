//! The kinds of neighbours that can serve some needs.

use itertools::Itertools;

use crate::clausal::index::{LimitId, NeedId};
use crate::normal::Atom;
use owlingo_ontology::datatype::Value;
use owlingo_ontology::vocabulary::IndividualId;

/// All that a centre notices of a neighbour.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Profile {
    pub serves: Vec<NeedId>,
    pub counted_by: Vec<LimitId>,
    /// The atoms that the centre must lack.
    pub forbids: Vec<Atom>,
    /// The atoms that the centre must have.
    pub requires: Vec<Atom>,
    /// How many such neighbours there can be, if that is limited.
    pub supply: Option<u64>,
}

impl Profile {
    fn replaces(&self, other: &Self) -> bool {
        self.supply.is_none()
            && is_subset(&other.serves, &self.serves)
            && is_subset(&self.counted_by, &other.counted_by)
            && is_subset(&self.forbids, &other.forbids)
            && is_subset(&self.requires, &other.requires)
    }
}

fn is_subset<T: PartialEq>(some: &[T], others: &[T]) -> bool {
    some.iter().all(|item| others.contains(item))
}

/// Adds a profile to some of which none is as good as another.
pub(super) fn keep_best(best: &mut Vec<Profile>, profile: Profile) {
    if !profile.serves.is_empty() && profile.supply != Some(0) && !best.iter().any(|other| other.replaces(&profile)) {
        best.retain(|other| !profile.replaces(other));
        best.push(profile);
    }
}

/// The elements with a name that a witness may be forced to be.
#[derive(Clone, Debug, PartialEq)]
pub(in crate::clausal) enum Candidates {
    Individuals(Vec<IndividualId>),
    Values(Vec<Value>),
    Domain,
}

impl Candidates {
    pub fn may_be_too_many(&self, few: usize) -> bool {
        match self {
            Self::Individuals(individuals) => individuals.len() > few,
            Self::Values(_) => false,
            Self::Domain => true,
        }
    }
}

/// The best profiles for some needs, bounded from both sides.
pub(super) struct Profiles {
    pub needs: Vec<NeedId>,
    /// Such neighbours can be added to a model.
    pub available: Vec<Profile>,
    /// No witness in any model is better than all of these, unless it is one of the candidates.
    pub unnamed: Vec<Profile>,
    /// No witness in any model is better than all of these.
    pub conceivable: Vec<Profile>,
    pub candidates: Candidates,
}

impl Profiles {
    /// The limits that the available witnesses use up.
    pub fn limits(&self) -> Vec<LimitId> {
        self.available.iter().flat_map(|profile| &profile.counted_by).copied().sorted().dedup().collect()
    }
}
