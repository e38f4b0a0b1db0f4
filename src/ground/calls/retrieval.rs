//! The answers of one replacement atom, round by round.
//!
//! Invariant: after each round, every question asked so far has had all its answers under the inputs so far.

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};
use smallvec::{SmallVec, smallvec};

use super::element::{Element, Key, key, tuple};
use super::matches::{Listed, Matcher, Slot};
use crate::ground::lowering::Mode;
use owlingo_base::error::Result;
use owlingo_clingo::Symbol;
use owlingo_ontology::vocabulary::IndividualId;
use owlingo_reasoner::Cursor;
use owlingo_reasoner::question::{Predicate, Tuple};

type Slots = SmallVec<[Slot; 2]>;

/// A replacement atom of the upper layer that may be true.
pub(crate) struct Candidate {
    pub terms: Key,
    pub tuple: Option<Tuple>,
    /// What its free variables took from outside the universe: it needs those to be fed.
    pub extras: Box<[Element]>,
}

pub(crate) struct Retrieval {
    /// Stays empty in the lower layer.
    pub candidates: Vec<Candidate>,
    /// The last round that a question or a listed term announced.
    pub announced: i32,
    name: String,
    is_upper: bool,
    questions: IndexSet<Slots, FxBuildHasher>,
    /// How many of the questions have had their answers.
    answered: usize,
    /// The first `indexed` questions by their subject; `None` where that is free.
    by_subject: FxHashMap<Option<IndividualId>, SmallVec<[u32; 2]>>,
    indexed: usize,
    /// Where one position is listed or free and the other given, the terms of each.
    listed: [Listed; 2],
    /// Questions that pair one new term or revised subject with all the terms of the other position.
    crossings: Vec<Slots>,
    seen: FxHashSet<Key>,
    /// How far the list's assumptions and extras, and the reasoner's revisions, have been taken in.
    fed: usize,
    extras: usize,
    revisions: Cursor,
}

impl Retrieval {
    pub(super) fn new(name: String, modes: &[Mode], is_upper: bool) -> Self {
        let whole_extension = (!modes.contains(&Mode::Given)).then(|| modes.iter().map(|_| Slot::Free).collect());
        Self {
            candidates: Vec::new(),
            announced: 0,
            name,
            is_upper,
            questions: whole_extension.into_iter().collect(),
            answered: 0,
            by_subject: FxHashMap::default(),
            indexed: 0,
            listed: Default::default(),
            crossings: Vec::new(),
            seen: FxHashSet::default(),
            fed: 0,
            extras: 0,
            revisions: Cursor::default(),
        }
    }

    pub(super) fn ask(&mut self, slots: Slots) {
        match &slots[..] {
            [Slot::Given(term, element), Slot::Listed] => _ = self.listed[0].add(*term, element),
            [Slot::Free, Slot::Given(term, element)] => _ = self.listed[1].add(*term, element),
            _ => {}
        }
        self.questions.insert(slots);
    }

    pub(super) fn list(&mut self, term: Symbol, element: Element) {
        if self.listed[1].add(term, &element) && self.answered > 0 {
            self.crossings.push(smallvec![Slot::Listed, Slot::Given(term, element)]);
        }
    }

    /// Pushes the answers that are new in this round, and perhaps old ones: one term, or else the replacement atom.
    pub(super) fn answer(&mut self, mut matcher: Matcher<'_, '_>, out: &mut Vec<Symbol>) -> Result<()> {
        let mut again = self.questions_to_repeat(&mut matcher)?;
        again.append(&mut self.crossings);
        self.listed.iter_mut().for_each(|listed| {
            listed.strangers.retain(|element| *element == Element::Nothing || !matcher.is_in_range(element))
        });
        let mut matcher = Matcher { listed: &self.listed, ..matcher };
        let (template, universe_end) = (Symbol::constant(&self.name)?, matcher.individuals.universe_end());
        for slots in again.iter().chain(&self.questions[self.answered..]) {
            matcher.each(slots, &mut |terms, row| {
                out.push(if let [term] = terms { *term } else { template.with_arguments(terms) });
                if self.is_upper && self.seen.insert(key(terms)) {
                    let free = slots.iter().zip(row).filter(|(slot, _)| matches!(slot, Slot::Free | Slot::Only(_)));
                    let outside = |element: &&Element| {
                        !matches!(element, Element::Term(_))
                            && element.individual().is_none_or(|individual| individual.index() >= universe_end)
                    };
                    let extras = free.map(|(_, element)| element).filter(outside).cloned().collect();
                    self.candidates.push(Candidate { terms: key(terms), tuple: tuple(row), extras });
                }
            })?;
        }
        self.answered = self.questions.len();
        Ok(())
    }

    /// The old questions that new inputs may have given new answers. If it cannot tell, all start over.
    fn questions_to_repeat(&mut self, matcher: &mut Matcher<'_, '_>) -> Result<Vec<Slots>> {
        let list = &mut *matcher.list;
        if std::mem::replace(&mut self.fed, list.fed.len()) == list.fed.len() {
            return Ok(Vec::new());
        }
        let newcomers = list.extras[std::mem::replace(&mut self.extras, list.extras.len())..]
            .keys()
            .filter_map(Element::individual);
        let revised = match matcher.predicate {
            Predicate::Schema(_) => None,
            _ => list.context.revised(matcher.query, &mut self.revisions)?,
        };
        let Some(revised) = revised.filter(|_| self.answered > 0) else {
            self.answered = 0;
            return Ok(Vec::new());
        };
        for (index, slots) in self.questions[self.indexed..].iter().enumerate() {
            let subject = match slots.first() {
                Some(Slot::Given(_, Element::Individual(subject))) => Some(*subject),
                Some(Slot::Free) => None,
                // Only a clash changes these, and that makes all start over.
                _ => continue,
            };
            self.by_subject.entry(subject).or_default().push((self.indexed + index) as u32);
        }
        self.indexed = self.questions.len();
        let of = |subject| {
            self.by_subject.get(&subject).into_iter().flatten().map(|&index| self.questions[index as usize].clone())
        };
        let mut again = Vec::new();
        for subject in revised.into_iter().chain(newcomers).collect::<IndexSet<_, FxBuildHasher>>() {
            again.extend(of(Some(subject)));
            // Questions that are listed, or have no term, are repeated as one.
            let mut open = of(None).peekable();
            let count = if open.peek().is_some_and(|slots| slots.len() > 2) { usize::MAX } else { 1 };
            again.extend(open.take(count).map(|slots| {
                match &slots[..] {
                    [Slot::Free, Slot::Given(..)] => smallvec![Slot::Only(subject), Slot::Listed],
                    _ => slots
                        .iter()
                        .enumerate()
                        .map(|(position, slot)| if position == 0 { Slot::Only(subject) } else { slot.clone() })
                        .collect(),
                }
            }));
        }
        Ok(again)
    }
}
