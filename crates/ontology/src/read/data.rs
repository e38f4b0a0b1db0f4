//! What is settled about data properties once all axioms are read: inverse functional ones, and opaque ranges.

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::builder::Builder;
use crate::axiom::{Axiom, Concept, RuleAtom, Statement};
use crate::datatype::{DataRange, Datatype, Value};
use crate::definitions::not_in_map;
use crate::iri;
use crate::visit::Part;
use crate::vocabulary::{DataPropertyId, IndividualId};
use owlingo_base::error::Result;

/// XML Schema's types above all others, which vocabularies give as the range of what may have any value.
const UNIVERSAL: [&str; 3] = ["anyType", "anySimpleType", "anyAtomicType"];

/// The assertions of values, by property, and which property implies which.
struct Assertions<'a> {
    values: FxHashMap<DataPropertyId, Vec<(&'a Value, Option<IndividualId>)>>,
    below: FxHashMap<DataPropertyId, Vec<DataPropertyId>>,
}

impl<'a> Assertions<'a> {
    fn new(axioms: &'a [Axiom]) -> Self {
        let mut all = Self { values: FxHashMap::default(), below: FxHashMap::default() };
        for axiom in axioms {
            match &axiom.statement {
                Statement::Valued(property, owner, value) => {
                    all.values.entry(*property).or_default().push((value, Some(*owner)))
                }
                Statement::SubDataPropertyOf(sub, sup) => all.below.entry(*sup).or_default().push(*sub),
                Statement::EquivalentDataProperties(properties) => {
                    for (one, other) in properties.iter().circular_tuple_windows() {
                        all.below.entry(*one).or_default().push(*other);
                    }
                }
                _ => {}
            }
        }
        all
    }

    /// Those that class expressions name, which have no holder yet.
    fn add_fixed_values(&mut self, axioms: &'a [Axiom]) {
        for axiom in axioms {
            axiom.statement.visit(&mut |part| {
                if let Part::Concept(Concept::DataHasValue(property, value)) = part {
                    self.values.entry(*property).or_default().push((value, None));
                }
            });
        }
    }

    /// Also those of its sub-properties.
    fn of(&self, property: DataPropertyId) -> Vec<(&'a Value, Option<IndividualId>)> {
        let (mut pending, mut seen, mut found) = (vec![property], FxHashSet::default(), Vec::new());
        while let Some(next) = pending.pop() {
            if seen.insert(next) {
                pending.extend(self.below.get(&next).into_iter().flatten());
                found.extend(self.values.get(&next).into_iter().flatten());
            }
        }
        found
    }
}

impl Builder<'_> {
    /// An inverse functional data property is read as a key, and that passes over anonymous individuals.
    pub(super) fn merge_anonymous_holders(&mut self) {
        let ontology = &mut self.ontology;
        if ontology.inverse_functional.is_empty() {
            return;
        }
        let (assertions, mut merges) = (Assertions::new(&ontology.axioms), Vec::new());
        for &(property, source) in &ontology.inverse_functional {
            let mut pairs = assertions.of(property);
            pairs.retain(|(value, _)| !value.is_opaque());
            pairs.sort_unstable();
            pairs.dedup();
            for group in pairs.chunk_by(|one, other| one.0 == other.0).filter(|group| group.len() > 1) {
                let holders: Box<[_]> = group.iter().filter_map(|(_, holder)| *holder).collect();
                if holders.iter().any(|&holder| ontology.vocabulary.is_anonymous(holder)) {
                    merges.push(Axiom { statement: Statement::SameIndividuals(holders), source });
                }
            }
        }
        ontology.axioms.extend(merges);
    }

    /// Values under an opaque range are often written as plain strings, or the range is a class. The file is then
    /// believed that they lie in it. The reasoner would take them for a clash, so it is not shown the range.
    pub(super) fn trust_opaque_ranges(&mut self) -> Result<()> {
        let ontology = &self.ontology;
        let mut ranges = ontology.axioms.iter().enumerate().filter_map(|(index, axiom)| match &axiom.statement {
            Statement::DataRange(property, range) => Some((index, *property, range, range.opaque_datatype()?)),
            _ => None,
        });
        let Some(first) = ranges.next() else { return Ok(()) };
        let (mut assertions, text) =
            (Assertions::new(&ontology.axioms), DataRange::Datatype(Datatype::PlainLiteral, [].into()));
        assertions.add_fixed_values(&ontology.axioms);
        let mut trusted = FxHashMap::default();
        for (index, property, range, datatype) in [first].into_iter().chain(ranges) {
            let is_class = ontology.vocabulary.classes.find(datatype).is_some();
            let is_foreign = |value: &Value| !range.contains(value) && (is_class || text.contains(value));
            let is_universal = datatype.strip_prefix(iri::XSD).is_some_and(|name| UNIVERSAL.contains(&name));
            let name = iri::brief(datatype);
            if is_universal || (is_class && !ontology.definitions.is_datatype(datatype)) {
                trusted.insert(index, format!("{name} is no known datatype, so as a range it allows any value"));
            } else if let Some((value, _)) = assertions.of(property).into_iter().find(|(value, _)| is_foreign(value)) {
                trusted
                    .insert(index, format!("{name} is no known datatype, so it is taken on trust that it has {value}"));
            }
        }
        self.revise(|index, _, flaws| {
            let message = trusted.remove(&index)?;
            flaws.note(message);
            Some(Vec::new())
        })
    }

    /// A rule that names an opaque value or datatype compares with it.
    pub(super) fn set_aside_opaque_rules(&mut self) -> Result<()> {
        self.revise(|_, statement, flaws| {
            let Statement::Rule(rule) = statement else { return None };
            let datatype = rule.body.iter().chain(&rule.head).find_map(RuleAtom::opaque_datatype)?;
            flaws.stand_in(format!("{}, so a rule cannot use it", not_in_map(datatype)));
            Some(vec![statement.clone()])
        })
    }

    /// For a run that does not ask whether they matter.
    pub(super) fn leave_out_opaque(&mut self) -> Result<()> {
        self.revise(|_, statement, flaws| {
            flaws.stand_in(not_in_map(statement.opaque_datatype()?));
            Some(vec![statement.clone()])
        })
    }
}
