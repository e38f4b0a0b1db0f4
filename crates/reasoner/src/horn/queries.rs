//! Answers to tests: read off the store, or found by supposing a fact, deriving on, and going back.

use indexmap::IndexSet;
use itertools::Itertools;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::relations::Relation;
use super::store::{Fact, FactId, Target};
use super::{Beyond, Halt, Horn};
use crate::grouped::Grouped;
use crate::normal::{Atom, Feed, Path, Test};
use crate::question::{Pattern, Tuple};
use owlingo_ontology::datatype::Value;
use owlingo_ontology::vocabulary::IndividualId;

type Individuals = IndexSet<IndividualId, FxBuildHasher>;

/// After this many passes over one store for the members of an atom, they are indexed.
const SCANS: usize = 8;

/// As of a store of this length.
#[derive(Debug, Default)]
struct Members {
    length: usize,
    scans: usize,
    by_atom: Option<Grouped<IndividualId>>,
}

/// What earlier questions have shown.
#[derive(Debug, Default)]
pub(super) struct Memory {
    members: Members,
    /// The ends of paths by their start, as of a store of this length.
    paths: (usize, FxHashMap<(Path, IndividualId), Individuals>),
    /// By supposed atom and individual reached: the subjects whose supposition reached it.
    watchers: FxHashMap<(Atom, IndividualId), Individuals>,
}

impl Horn {
    /// Whether the test holds apart from any inconsistency; with possible inputs, whether it may.
    pub fn holds(&mut self, test: Test, tuple: &Tuple) -> Result<bool, Halt> {
        self.introduce(tuple)?;
        self.saturate()?;
        match (test, tuple) {
            (Test::Path(path), &Tuple::Pair(subject, object)) => Ok(self.path_ends(path, subject)?.contains(&object)),
            (Test::Refute(_) | Test::Subsumption { .. }, Tuple::Empty) => self.holds_of_nothing(test),
            (Test::Refute(feed), _) => {
                self.check_suppositions()?;
                let fact = self.fact(feed, tuple)?;
                self.suppose(fact, |horn, seed, start| {
                    let clash = horn.store.find(Fact::Clash);
                    Ok(match clash.filter(|clash| clash.index() < start) {
                        // It was possible before: what counts is whether the supposition has a part in it.
                        Some(clash) => seed.index() >= horn.certain && horn.trace(Some(seed), start)?.reaches(clash),
                        None => clash.is_some(),
                    })
                })
            }
            _ => Ok(!self.readings(test, tuple).is_empty()),
        }
    }

    /// The tuples over named individuals of which the test holds, as [`Self::holds`] has it.
    pub fn retrieve(&mut self, test: Test, pattern: &Pattern) -> Result<Vec<Tuple>, Halt> {
        pattern
            .subject
            .iter()
            .chain(&pattern.object)
            .try_for_each(|&individual| self.introduce(&Tuple::One(individual)))?;
        self.saturate()?;
        let count = self.store.individual_count();
        let range = |fixed: Option<IndividualId>| {
            fixed.map_or(0..count, |individual| individual.index()..individual.index() + 1).map(IndividualId::new)
        };
        let mut tuples = Vec::new();
        match (test, pattern.subject, pattern.object) {
            (Test::Member(atom), None, _) if atom != Atom::TOP => {
                tuples.extend(self.members(atom).into_iter().sorted_unstable().map(Tuple::One));
            }
            (Test::Edge(_) | Test::Same, None, Some(object)) => {
                let mirrored = if let Test::Edge(role) = test { Test::Edge(role.inverse()) } else { test };
                tuples.extend(
                    self.partners(mirrored, object)
                        .into_iter()
                        .filter_map(|tuple| Some(Tuple::Pair(tuple.individuals().last()?, object))),
                );
            }
            (Test::Edge(_) | Test::Same | Test::Value(_), subject, _) => {
                tuples.extend(range(subject).flat_map(|subject| self.partners(test, subject)))
            }
            (Test::Path(path), subject, _) => {
                for subject in range(subject) {
                    tuples.extend(self.find_path_ends(path, subject)?.into_iter().map(|end| Tuple::Pair(subject, end)));
                }
            }
            (_, subject, object) => {
                let values =
                    if matches!(test, Test::Refute(Feed::Value(_))) { self.known_values() } else { Vec::new() };
                for subject in range(subject) {
                    let candidates = match test {
                        Test::Member(_) | Test::Refute(Feed::Member(_)) => vec![Tuple::One(subject)],
                        Test::Refute(Feed::Value(_)) => {
                            values.iter().map(|value| Tuple::Valued(subject, value.clone())).collect()
                        }
                        _ => range(object).map(|object| Tuple::Pair(subject, object)).collect(),
                    };
                    for candidate in candidates {
                        tuples.extend(self.holds(test, &candidate)?.then_some(candidate));
                    }
                }
            }
        }
        let fits = |tuple: &Tuple| !matches!((tuple, pattern.object), (Tuple::Pair(_, found), Some(wanted)) if *found != wanted);
        tuples.retain(|tuple| fits(tuple) && tuple.individuals().all(|individual| self.theory.is_named(individual)));
        Ok(tuples)
    }

    /// The subjects for which the test may have gained tuples since the store had the length `since`, which is
    /// moved on. `None` if that may be any.
    pub fn revised(&mut self, test: Test, since: &mut usize) -> Result<Option<Vec<IndividualId>>, Halt> {
        self.saturate()?;
        let start = std::mem::replace(since, self.store.len());
        let news = self.store.since(start);
        let watchers =
            |atom: Atom, individual| self.memory.watchers.get(&(atom, individual)).into_iter().flatten().copied();
        Ok(match test {
            _ if start == 0 => None,
            Test::Member(atom) => Some(
                news.filter(|fact| matches!(fact, Fact::Member(_, other) if *other == atom))
                    .flat_map(Fact::individuals)
                    .collect(),
            ),
            Test::Edge(_) | Test::Value(_) | Test::Same => {
                Some(news.filter(|fact| !matches!(fact, Fact::Member(..))).flat_map(Fact::individuals).collect())
            }
            // A limit lets a fact have its effect two edges away, and a supposition that passes through
            // possible facts on its way to a possible clash leaves no watcher there.
            Test::Refute(_) if !self.rules.limits.is_empty() || self.store.find(Fact::Clash).is_some() => None,
            Test::Path(Path { start: atom, .. }) | Test::Refute(Feed::Member(atom)) => Some(
                news.flat_map(Fact::individuals).unique().flat_map(|individual| watchers(atom, individual)).collect(),
            ),
            _ => None,
        })
    }

    /// The atoms among those that are read which every element with `sub` has; `None` if there is no such element.
    pub fn subsumers(&mut self, sub: Atom, is_read: &dyn Fn(Atom) -> bool) -> Result<Option<Vec<Atom>>, Halt> {
        if self.clashes()? { Ok(None) } else { self.terminology.subsumers(sub, is_read) }
    }

    fn members(&mut self, atom: Atom) -> Vec<IndividualId> {
        let Members { length, scans, by_atom } = &mut self.memory.members;
        if std::mem::replace(length, self.store.len()) != self.store.len() {
            (*scans, *by_atom) = (0, None);
        }
        *scans += 1;
        let all = self.store.since(0).filter_map(|fact| match fact {
            Fact::Member(member, atom) => Some((atom.index(), member)),
            _ => None,
        });
        if *scans > SCANS {
            return by_atom.get_or_insert_with(|| Grouped::new(all))[atom.index()].to_vec();
        }
        all.filter(|(other, _)| *other == atom.index()).map(|(_, member)| member).collect()
    }

    pub(super) fn holds_of_nothing(&mut self, test: Test) -> Result<bool, Halt> {
        match test {
            Test::Subsumption { sub, sup } => self.terminology.implies(sub, sup),
            Test::Refute(Feed::Member(atom)) if atom != Atom::TOP => self.terminology.implies(atom, Atom::BOTTOM),
            _ => Ok(false),
        }
    }

    /// The facts of which each shows that a test, one that supposes nothing, holds of the tuple.
    pub(super) fn readings(&mut self, test: Test, tuple: &Tuple) -> Vec<FactId> {
        let (relation, subject, target) = match (test, tuple) {
            (Test::Member(Atom::BOTTOM), _) => return Vec::new(),
            (Test::Member(atom), &Tuple::One(individual)) => {
                return Vec::from_iter(self.store.find(Fact::member(individual, atom)));
            }
            (Test::Same, &Tuple::Pair(one, other)) => return Vec::from_iter(self.store.find(Fact::same(one, other))),
            (Test::Edge(role), &Tuple::Pair(subject, object)) => (role.into(), subject, Target::Individual(object)),
            (Test::Value(property), &Tuple::Valued(subject, ref value)) => {
                (self.rules.relations.data(property), subject, Target::Value(self.store.intern(value)))
            }
            _ => return Vec::new(),
        };
        self.rules
            .relations
            .below(relation)
            .iter()
            .filter_map(|&below| self.store.find(Fact::edge(below, subject, target)))
            .collect()
    }

    /// Adds a fact to the saturated store, derives on, lets `read` look, and goes back.
    /// `read` is given the fact, and the length that the store had.
    pub(super) fn suppose<T>(
        &mut self,
        fact: Fact,
        read: impl FnOnce(&mut Self, FactId, usize) -> Result<T, Halt>,
    ) -> Result<T, Halt> {
        let start = self.store.len();
        let seed = self.store.insert(fact);
        let result = self.derive().and_then(|cases| {
            // Only the facts that tests read have been completed by cases, and nothing that a supposition may meet.
            if self.has_certain_inputs() && !self.certain_cases.is_empty() && !self.is_certain(Fact::Clash) {
                return Err(Beyond::Cases.into());
            }
            self.settle(cases)?;
            read(self, seed, start)
        });
        if let Fact::Member(subject, atom) = fact
            && self.has_inputs
        {
            for reached in self.store.since(start).flat_map(Fact::individuals).chain([subject]) {
                self.memory.watchers.entry((atom, reached)).or_default().insert(subject);
            }
        }
        self.store.truncate(start);
        self.saturated = start;
        result
    }

    fn partners(&self, test: Test, subject: IndividualId) -> Vec<Tuple> {
        let relation = match test {
            Test::Edge(role) => Relation::from(role),
            Test::Value(property) => self.rules.relations.data(property),
            _ => {
                let mut equals = vec![Tuple::Pair(subject, subject)];
                self.for_equals(subject, &mut |equal, _| equals.push(Tuple::Pair(subject, equal)));
                return equals;
            }
        };
        let targets = self
            .store
            .edges(subject, |other| self.rules.relations.includes(relation, other))
            .map(|(_, target, _)| target);
        let tuple = |target| match target {
            Target::Individual(object) => Tuple::Pair(subject, object),
            Target::Value(value) => Tuple::Valued(subject, self.store.value(value).clone()),
        };
        targets.sorted_unstable().dedup().map(tuple).collect()
    }

    fn known_values(&self) -> Vec<Value> {
        self.theory.known_values().chain(&self.fed_values).unique().cloned().collect()
    }

    fn path_ends(&mut self, path: Path, subject: IndividualId) -> Result<&Individuals, Halt> {
        if std::mem::replace(&mut self.memory.paths.0, self.store.len()) != self.store.len() {
            self.memory.paths.1.clear();
        }
        if !self.memory.paths.1.contains_key(&(path, subject)) {
            let ends = self.find_path_ends(path, subject)?.into_iter().collect();
            self.memory.paths.1.insert((path, subject), ends);
        }
        Ok(&self.memory.paths.1[&(path, subject)])
    }

    fn find_path_ends(&mut self, path: Path, subject: IndividualId) -> Result<Vec<IndividualId>, Halt> {
        self.suppose(Fact::Member(subject, path.start), |horn, _, start| {
            let ends =
                horn.store.since(start).filter(|fact| matches!(fact, Fact::Member(_, atom) if *atom == path.end));
            Ok(ends.flat_map(Fact::individuals).sorted_unstable().collect())
        })
    }
}
