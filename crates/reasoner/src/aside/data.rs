//! What a module says about each data property.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::normal::{Clause, Conclusion, Feed, Module, Premise, SafeRule, Test, Theory};
use owlingo_ontology::axiom::Argument;
use owlingo_ontology::datatype::{DataRange, ValueSet};
use owlingo_ontology::vocabulary::DataPropertyId;

/// A range with this many values is taken never to run out.
const AMPLE: u64 = 1 << 31;

pub(super) type Properties = FxHashSet<DataPropertyId>;

#[derive(Default)]
pub(super) struct DataClauses {
    clauses: FxHashMap<DataPropertyId, Vec<Clause>>,
    supers: FxHashMap<DataPropertyId, Vec<DataPropertyId>>,
    subs: FxHashMap<DataPropertyId, Vec<DataPropertyId>>,
    /// Those whose values are told apart from others, by disjointness or by a negated input or query.
    pub contrasted: Properties,
    /// Those whose values a rule or a key looks at.
    pub in_rules: Properties,
    /// Those that a rule gives values.
    pub concluded: Properties,
    pub fed: Properties,
    /// Whether two names may turn out to be one individual.
    pub has_merges: bool,
}

impl DataClauses {
    pub fn new(theory: &Theory, list: usize, module: &Module) -> Self {
        let mut data =
            Self { has_merges: theory.world.closed_domain || !theory.facts.same.is_empty(), ..Self::default() };
        for clause in module.clauses(theory) {
            match clause {
                Clause::SubData { sub, sup } => {
                    data.supers.entry(*sub).or_default().push(*sup);
                    data.subs.entry(*sup).or_default().push(*sub);
                }
                Clause::DisjointData(one, other) => data.contrasted.extend([*one, *other]),
                Clause::Rule(rule) => data.add_rule(rule),
                Clause::AtMost { .. } | Clause::OneOf { .. } => data.has_merges = true,
                _ => {}
            }
            if let Some(property) = property_of(clause) {
                data.clauses.entry(property).or_default().push(clause.clone());
            }
        }
        let context = &theory.contexts[list];
        for feed in &context.feeds {
            match *feed {
                Feed::Value(property) => _ = data.fed.insert(property),
                Feed::NoValue(property) => _ = data.contrasted.insert(property),
                Feed::Same => data.has_merges = true,
                _ => {}
            }
        }
        for test in context.queries.iter().filter_map(|query| query.tests().next()) {
            match test {
                Test::Refute(Feed::Value(property)) => {
                    data.concluded.insert(property);
                    data.fed.insert(property);
                }
                Test::Refute(Feed::Same) => data.has_merges = true,
                _ => {}
            }
        }
        data
    }

    fn add_rule(&mut self, rule: &SafeRule) {
        let values = rule.premises.iter().filter_map(|premise| match premise {
            Premise::Value(property, _, value) => Some((*property, value)),
            _ => None,
        });
        let mut looks = !rule.conditions.is_empty();
        for conclusion in &rule.conclusions {
            if let Conclusion::Value(property, ..) = conclusion {
                self.concluded.insert(*property);
                looks = true;
            }
            self.has_merges |= matches!(conclusion, Conclusion::Same(..));
        }
        for (property, value) in values.clone() {
            let is_joined = values.clone().filter(|(_, other)| *other == value).count() > 1;
            if looks || is_joined || matches!(value, Argument::Constant(_)) {
                self.in_rules.insert(property);
            }
        }
    }

    /// The properties that a value of this one is a value of.
    pub fn above(&self, property: DataPropertyId) -> Properties {
        closure([property], |next| self.supers.get(&next).into_iter().flatten().copied().collect())
    }

    pub fn connected(&self, properties: impl IntoIterator<Item = DataPropertyId>) -> Properties {
        let neighbours = |next| [&self.supers, &self.subs].into_iter().filter_map(move |edges| edges.get(&next));
        closure(properties, |next| neighbours(next).flatten().copied().collect())
    }

    pub fn on(&self, properties: &Properties) -> Vec<&Clause> {
        properties.iter().filter_map(|property| self.clauses.get(property)).flatten().collect()
    }
}

pub(super) fn closure<Node: Copy + Eq + std::hash::Hash>(
    starts: impl IntoIterator<Item = Node>,
    successors: impl Fn(Node) -> Vec<Node>,
) -> FxHashSet<Node> {
    let (mut pending, mut reached) = (Vec::from_iter(starts), FxHashSet::default());
    while let Some(next) = pending.pop() {
        if reached.insert(next) {
            pending.extend(successors(next));
        }
    }
    reached
}

/// That of a restriction on a data property.
pub(super) fn property_of(clause: &Clause) -> Option<DataPropertyId> {
    match clause {
        Clause::DataOnly { property, .. }
        | Clause::IfData { property, .. }
        | Clause::DataAtLeast { property, .. }
        | Clause::DataAtMost { property, .. }
        | Clause::DataHasValue { property, .. } => Some(*property),
        _ => None,
    }
}

pub(super) fn range_of(clause: &Clause) -> Option<&DataRange> {
    match clause {
        Clause::DataOnly { range, .. }
        | Clause::IfData { range, .. }
        | Clause::DataAtLeast { range, .. }
        | Clause::DataAtMost { range, .. } => Some(range),
        _ => None,
    }
}

/// Whether each combination of these restrictions leaves no value or very many, so that a fresh one can be chosen.
pub(super) fn are_ample(clauses: &[&Clause]) -> bool {
    /// More cases than this are not worth looking at.
    const MAX_CELLS: usize = 256;
    let mut cells = vec![ValueSet::all()];
    for range in clauses.iter().filter_map(|clause| range_of(clause)).collect::<FxHashSet<_>>() {
        let Ok(set) = ValueSet::of(range) else { return false };
        let halves = cells.iter().flat_map(|cell| [cell.intersect(&set), cell.intersect(&set.complement())]);
        let Ok(halves) = halves.collect::<Result<Vec<_>, _>>() else { return false };
        cells = halves.into_iter().filter(|cell| !cell.is_empty()).collect();
        if cells.len() > MAX_CELLS || cells.iter().any(|cell| cell.size() < AMPLE) {
            return false;
        }
    }
    !clauses.iter().any(|clause| matches!(clause, Clause::DataHasValue { .. }))
}
