//! Where the meaning of an opaque datatype would decide something.
//!
//! The engines take such a datatype to be infinite and apart from all others, and its literals to differ. Here it is
//! only taken to be neither empty nor everything. A *doubt* is a value that meets a clause which would need more.

use std::sync::Arc;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::data::{DataClauses, Properties, property_of, range_of};
use crate::normal::{Atom, Clause, Feed, Module, Theory};
use crate::question::{InputId, Tuple};
use owlingo_base::diagnostic::Diagnostic;
use owlingo_base::error::Result;
use owlingo_ontology::aside::not_in_map;
use owlingo_ontology::datatype::{DataRange, Value, ValueSet};
use owlingo_ontology::vocabulary::{DataPropertyId, IndividualId};

const MEMBERS: &str = "which values it has";
const IDENTITY: &str = "which values are the same";

pub(super) struct Doubt {
    pub property: DataPropertyId,
    pub datatype: String,
    unknown: &'static str,
    pub is_in_rule: bool,
}

impl Doubt {
    pub fn diagnostic(&self) -> Diagnostic {
        Diagnostic::new(format!("{}, so it is not known {}", not_in_map(&self.datatype), self.unknown))
    }
}

/// All that looks at the values of one property.
struct Observers {
    ranges: Vec<Range>,
    /// The properties above it that have an upper bound.
    counted: Vec<DataPropertyId>,
    is_contrasted: bool,
    is_in_rule: bool,
    /// A count may meet values that no assertion gives, or those of several individuals.
    is_crowded: bool,
}

struct Range {
    written: DataRange,
    surely: DataRange,
    possibly: DataRange,
}

pub(super) struct Opacity {
    pub data: DataClauses,
    observers: FxHashMap<DataPropertyId, Observers>,
    /// The first value of each individual under each count. Without an individual, that of any.
    first_values: FxHashMap<(DataPropertyId, Option<IndividualId>), Value>,
}

impl Observers {
    fn new(data: &DataClauses, property: DataPropertyId) -> Self {
        let above = data.above(property);
        let mut clauses = data.on(&above);
        let is_count = |clause: &&&Clause| matches!(clause, Clause::DataAtMost { .. });
        let counted = clauses.iter().filter(is_count).filter_map(|clause| property_of(clause)).unique().collect_vec();
        let mut is_crowded = false;
        if counted.is_empty() {
            clauses.retain(|clause| !matches!(clause, Clause::DataAtLeast { .. }));
        } else {
            // A count can make a value that of any related property.
            let family = data.connected([property]);
            clauses = data.on(&family);
            let adds_values = |clause: &&Clause| {
                matches!(clause, Clause::DataHasValue { .. } | Clause::DataAtLeast { count: 2.., .. })
            };
            is_crowded = clauses.iter().any(adds_values)
                || !data.concluded.is_disjoint(&family)
                || !data.contrasted.is_disjoint(&family);
        }
        let ranges = clauses.into_iter().filter_map(range_of).filter(|range| **range != DataRange::literal()).unique();
        let range =
            |range: &DataRange| Range { written: range.clone(), surely: range.surely(), possibly: range.possibly() };
        Self {
            ranges: ranges.map(range).collect(),
            counted,
            is_contrasted: !data.contrasted.is_disjoint(&above),
            is_in_rule: !data.in_rules.is_disjoint(&above),
            is_crowded,
        }
    }

    fn opaque_datatype(&self) -> Option<&str> {
        self.ranges.iter().find_map(|range| range.written.opaque_datatype())
    }

    fn doubt(&self, property: DataPropertyId, datatype: &str, unknown: &'static str) -> Doubt {
        Doubt { property, datatype: datatype.to_owned(), unknown, is_in_rule: self.is_in_rule }
    }
}

impl Opacity {
    pub fn new(data: DataClauses) -> Self {
        Self { data, observers: FxHashMap::default(), first_values: FxHashMap::default() }
    }

    /// Those that need no input; at most one for each property and clause.
    pub fn doubts(&mut self, theory: &Theory, module: &Module) -> Vec<Doubt> {
        let mut doubts = Vec::new();
        for (index, facts) in theory.facts.values.iter().enumerate() {
            let property = DataPropertyId::new(index);
            let own = facts.iter().filter_map(|(owner, value)| self.see(property, Some(*owner), value));
            // Every value is seen, for the sake of the counts.
            doubts.extend(own.reduce(|first, _| first));
        }
        for clause in module.clauses(theory) {
            doubts.extend(match clause {
                Clause::DataHasValue { property, value, .. } => self.see(*property, None, value),
                Clause::DataAtLeast { property, count, range, .. } => self.see_some(*property, *count, range),
                _ => None,
            });
        }
        for property in self.data.concluded.clone() {
            doubts.extend(self.see_some(property, u32::MAX, &DataRange::literal()));
        }
        doubts
    }

    fn see(&mut self, property: DataPropertyId, owner: Option<IndividualId>, value: &Value) -> Option<Doubt> {
        let observers = self.observers.entry(property).or_insert_with(|| Observers::new(&self.data, property));
        let own = value.opaque_datatype();
        let mut doubt = None;
        for &counted in &observers.counted {
            let first = self.first_values.entry((counted, owner.filter(|_| !self.data.has_merges)));
            let first = first.or_insert_with(|| value.clone());
            let datatype = own.or(first.opaque_datatype()).filter(|_| first != value);
            doubt = doubt.or(datatype.map(|datatype| observers.doubt(property, datatype, IDENTITY)));
        }
        if let Some(datatype) = own.filter(|_| observers.is_contrasted || observers.is_in_rule || observers.is_crowded)
        {
            return Some(observers.doubt(property, datatype, IDENTITY));
        }
        for range in &observers.ranges {
            if let Some(datatype) = own.or(range.written.opaque_datatype())
                && !range.surely.contains(value)
                && range.possibly.contains(value)
            {
                return Some(observers.doubt(property, datatype, MEMBERS));
            }
        }
        doubt
    }

    /// Unknown values of a range. One of an opaque datatype does no harm where all speak of that datatype alone.
    fn see_some(&mut self, property: DataPropertyId, count: u32, range: &DataRange) -> Option<Doubt> {
        let observers = self.observers.entry(property).or_insert_with(|| Observers::new(&self.data, property));
        let datatype = range.opaque_datatype().or(observers.opaque_datatype())?;
        let plain = DataRange::Opaque(Some(datatype.into()));
        let is_uniform = (*range == plain || *range == DataRange::literal())
            && observers.ranges.iter().all(|other| other.written == plain);
        let is_compared = count > 1 || observers.is_contrasted || observers.is_in_rule || observers.is_crowded;
        (!is_uniform || is_compared).then(|| observers.doubt(property, datatype, MEMBERS))
    }
}

/// Follows the values that are fed to one context.
#[derive(Default)]
pub(crate) struct Watch {
    /// Made when the first value comes that may be in doubt.
    opacity: Option<Opacity>,
    is_theory_opaque: Option<bool>,
    seen: usize,
}

impl Watch {
    /// Fails if the meaning of an opaque datatype would decide what follows from these assumptions, which only grow.
    pub fn check(&mut self, theory: &Theory, list: usize, assumptions: &[(InputId, Tuple)]) -> Result<()> {
        if self.opacity.is_none() {
            let mut is_doubtful = |(_, tuple): &(InputId, Tuple)| match tuple {
                Tuple::Valued(_, value) => {
                    value.is_opaque() || *self.is_theory_opaque.get_or_insert_with(|| is_opaque(theory))
                }
                _ => false,
            };
            if !assumptions[self.seen..].iter().any(&mut is_doubtful) {
                self.seen = assumptions.len();
                return Ok(());
            }
            self.seen = 0;
        }
        let opacity = self.opacity.get_or_insert_with(|| {
            let module = super::module(theory, list);
            let mut opacity = Opacity::new(DataClauses::new(theory, list, &module));
            opacity.doubts(theory, &module);
            opacity
        });
        for (input, tuple) in &assumptions[self.seen..] {
            let doubt =
                match (theory.contexts[list].feeds[input.index()], tuple) {
                    (Feed::Value(property), Tuple::Valued(owner, value)) => opacity.see(property, Some(*owner), value),
                    (Feed::NoValue(property), Tuple::Valued(_, value)) => value.opaque_datatype().map(|datatype| {
                        Doubt { property, datatype: datatype.to_owned(), unknown: IDENTITY, is_in_rule: false }
                    }),
                    _ => None,
                };
            if let (Some(doubt), Tuple::Valued(_, value)) = (doubt, tuple) {
                return Err(doubt
                    .diagnostic()
                    .note(format!("that could decide what follows from the input {value}"))
                    .into());
            }
        }
        self.seen = assumptions.len();
        Ok(())
    }
}

fn is_opaque(theory: &Theory) -> bool {
    theory.known_values().any(Value::is_opaque)
        || theory.clauses.iter().filter_map(range_of).any(|range| range.opaque_datatype().is_some())
}

/// Leaves of the restrictions on these properties what holds whatever the opaque datatypes are.
pub(super) fn weaken(theory: &mut Theory, properties: &Properties) {
    theory.clauses.retain_mut(|clause| match clause {
        Clause::DisjointData(one, _) if properties.contains(one) => false,
        Clause::DisjointData(_, other) => !properties.contains(other),
        _ if property_of(clause).is_none_or(|property| !properties.contains(&property)) => true,
        Clause::IfData { range, .. } => **range == DataRange::literal(),
        Clause::DataAtLeast { count, range, .. } => {
            (*count, *range) = (1, Arc::new(DataRange::literal()));
            true
        }
        other => matches!(other, Clause::DataHasValue { .. }),
    });
}

/// Makes the restrictions on these properties so strong that, whatever the opaque datatypes are, a model stays one
/// when each opaque value is replaced by the value that it really is.
pub(super) fn strengthen(theory: &mut Theory, properties: &Properties) {
    let mut further = Vec::new();
    for clause in &mut theory.clauses {
        match clause {
            Clause::DisjointData(one, other) if properties.contains(one) || properties.contains(other) => {
                let known =
                    |property| Clause::DataOnly { sub: Atom::TOP, property, range: Arc::new(DataRange::known()) };
                further.extend([*one, *other].map(known));
            }
            _ if property_of(clause).is_none_or(|property| !properties.contains(&property)) => {}
            Clause::DataOnly { range, .. } => *range = Arc::new(range.surely()),
            Clause::IfData { range, .. } | Clause::DataAtMost { range, .. } if **range != DataRange::literal() => {
                *range = Arc::new(range.possibly());
            }
            Clause::DataAtLeast { sub, count, range, .. } => {
                let distinct = (*count > 1).then(DataRange::known);
                *range = Arc::new(DataRange::And([range.surely()].into_iter().chain(distinct).collect()));
                if !ValueSet::of(range).is_ok_and(|values| values.size() >= u64::from(*count)) {
                    let body = [*sub].into_iter().filter(|&atom| atom != Atom::TOP).collect();
                    *clause = Clause::Implies { body, head: Default::default() };
                }
            }
            _ => {}
        }
    }
    theory.clauses.extend(further);
}
