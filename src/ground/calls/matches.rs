//! Finds the terms of which a query holds, given some of them.

use std::ops::Deref;

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;
use smallvec::{SmallVec, smallvec};

use super::element::{Element, elements, tuple};
use super::{FedList, KnownValues, everything};
use crate::analysis::binding::{Base, InputList, Sort, sorts};
use crate::analysis::entities::{Entities, Spellings};
use crate::analysis::individuals::Individuals;

use owlingo_base::error::{Cancel, Result};
use owlingo_clingo::Symbol;
use owlingo_ontology::vocabulary::IndividualId;
use owlingo_reasoner::question::{Pattern, Predicate, QueryId};

/// The terms that a rule offers for one position.
#[derive(Default)]
pub(crate) struct Listed {
    spellings: IndexMap<Element, Spellings, FxBuildHasher>,
    /// Those that no retrieval returns, since they are outside the universe and not fed; and some that were so.
    pub strangers: Vec<Element>,
}

impl Listed {
    /// Tells whether the term is new.
    pub fn add(&mut self, term: Symbol, element: &Element) -> bool {
        let spellings = self.spellings.entry(element.clone()).or_default();
        self.strangers.extend(spellings.is_empty().then(|| element.clone()));
        !spellings.contains(&term) && {
            spellings.push(term);
            true
        }
    }
}

/// One argument of a query.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Slot {
    Given(Symbol, Element),
    Free,
    /// Free, but only this individual is of interest now.
    Only(IndividualId),
    Listed,
}

/// Receives the terms of an answer, and what they stand for.
pub(super) type Emit<'e> = dyn FnMut(&[Symbol], &[Element]) + 'e;

pub(crate) struct Matcher<'a, 'o> {
    pub list: &'a mut FedList,
    pub query: QueryId,
    pub predicate: &'a Predicate,
    pub declared: &'a InputList,
    pub individuals: &'a mut Individuals<'o>,
    pub entities: &'a mut Entities<'o>,
    pub known_values: &'a mut KnownValues,
    /// By position, where a slot is [`Slot::Listed`].
    pub listed: &'a [Listed],
    pub cancel: &'a Cancel,
}

impl<'a, 'o> Matcher<'a, 'o> {
    pub fn new(
        list: &'a mut FedList,
        (declared, query): (&'a InputList, QueryId),
        Base { individuals, entities, .. }: &'a mut Base<'o>,
        known_values: &'a mut KnownValues,
        cancel: &'a Cancel,
    ) -> Self {
        let predicate = &declared.queries[query.index()];
        Self { list, query, predicate, declared, individuals, entities, known_values, listed: &[], cancel }
    }

    pub fn each(&mut self, slots: &[Slot], emit: &mut Emit<'_>) -> Result<()> {
        if let Predicate::Schema(schema) = *self.predicate {
            return self.each_of_schema(schema, slots, emit);
        }
        let fixed = |slot: &Slot| match slot {
            Slot::Given(_, element) => Some(element.clone()),
            Slot::Only(individual) => Some(Element::Individual(*individual)),
            Slot::Free | Slot::Listed => None,
        };
        let fixed: SmallVec<[Option<Element>; 2]> = slots.iter().map(fixed).collect();
        let individual = |position: usize| fixed.get(position)?.as_ref()?.individual();
        // The reasoner retrieves over the individuals that exist and the values that it knows.
        let is_unknown = |(position, element): (usize, &Option<Element>)| match element {
            Some(element @ Element::Individual(_)) => position > 0 && !self.is_in_range(element),
            Some(Element::Value(_)) => matches!(self.predicate, Predicate::NotData(_)),
            other => other.is_some(),
        };
        if fixed.iter().all(Option::is_some) || fixed.iter().enumerate().any(is_unknown) {
            return self.try_all(slots, false, emit);
        }
        let pattern = Pattern { subject: individual(0), object: individual(1) };
        let tuples = match fixed.last() {
            Some(Some(Element::Value(value))) => self.list.context.retrieve_by_value(self.query, value)?,
            _ => self.list.context.retrieve(self.query, &pattern)?,
        };
        let tuples = match tuples {
            Some(tuples) => tuples,
            None if matches!((self.predicate, slots), (Predicate::Data(_), [_, Slot::Free])) => {
                self.list.gives_every_value = true;
                self.try_all(slots, false, emit)?;
                self.list.context.derivable(self.query, &pattern)?
            }
            None => return self.try_all(slots, false, emit),
        };
        for found in tuples {
            let found: SmallVec<[Element; 2]> = elements(found).collect();
            if fixed.iter().zip(&found).all(|(fixed, found)| fixed.as_ref().is_none_or(|fixed| fixed == found)) {
                self.spell(slots, &found, emit)?;
            }
        }
        if slots.contains(&Slot::Listed) { self.try_all(slots, true, emit) } else { Ok(()) }
    }

    /// Whether a free variable may take the element.
    pub fn is_in_range(&self, element: &Element) -> bool {
        element.individual().is_none_or(|individual| {
            self.individuals.is_in_universe(individual) || self.list.extras.contains_key(element)
        })
    }

    /// Tests the tuples one by one.
    fn try_all(&mut self, slots: &[Slot], only_strangers: bool, emit: &mut Emit<'_>) -> Result<()> {
        let sorts = sorts(self.predicate);
        let range = |(position, (slot, &sort)): (usize, (&Slot, &Sort))| match slot {
            Slot::Listed if only_strangers => self.listed[position].strangers.iter().cloned().collect(),
            _ => self.range(slot, position, sort),
        };
        let ranges: SmallVec<[_; 2]> = slots.iter().zip(sorts).enumerate().map(range).collect();
        for row in combinations(&ranges) {
            self.cancel.poll()?;
            if self.list.context.holds(self.query, tuple(&row).as_ref())? {
                self.spell(slots, &row, emit)?;
            }
        }
        Ok(())
    }

    pub(super) fn range(&mut self, slot: &Slot, position: usize, sort: Sort) -> SmallVec<[Element; 1]> {
        match slot {
            Slot::Given(_, element) => smallvec![element.clone()],
            Slot::Only(individual) => smallvec![Element::Individual(*individual)],
            Slot::Listed => self.listed[position].spellings.keys().cloned().collect(),
            Slot::Free => {
                let extras = self.list.extras.keys().filter(|element| element.sort() == Some(sort)).cloned();
                everything(sort, self.individuals, self.known_values).into_iter().chain(extras).collect()
            }
        }
    }

    /// Emits a row in each spelling that the slots allow.
    fn spell(&mut self, slots: &[Slot], row: &[Element], emit: &mut Emit<'_>) -> Result<()> {
        let mut spellings = SmallVec::<[Spellings; 2]>::new();
        for (position, (slot, element)) in slots.iter().zip(row).enumerate() {
            spellings.push(match (slot, element) {
                (Slot::Given(symbol, _), _) => smallvec![*symbol],
                (Slot::Listed, _) => self.listed[position].spellings.get(element).cloned().unwrap_or_default(),
                _ if self.is_in_range(element) => element.spellings(self.individuals)?,
                _ => return Ok(()),
            });
        }
        for terms in combinations(&spellings) {
            emit(&terms, row);
        }
        Ok(())
    }
}

/// Each way to take one item from every list, with the last list changing fastest.
fn combinations<T: Clone>(lists: &[impl Deref<Target = [T]>]) -> impl Iterator<Item = SmallVec<[T; 2]>> {
    let count: usize = lists.iter().map(|list| list.len()).product();
    (0..count).map(move |number| {
        let mut stride = count;
        let item = |list: &[T]| {
            stride /= list.len();
            list[number / stride % list.len()].clone()
        };
        lists.iter().map(Deref::deref).map(item).collect()
    })
}
