//! Sets of strings, URIs or byte sequences: one automaton for each stretch of lengths.
//!
//! Lengths stay out of the automata, so `maxLength 1000000` costs no more than `maxLength 1`.
//! A set is counted together with its complement when it is made, so nothing fails later.

use std::ops::Range;
use std::sync::{Arc, LazyLock};

use itertools::Itertools;

use super::MANY;
use super::automaton::{Automaton, CHARACTERS, SEPARATOR, Symbol};
use super::pattern::Pattern;
use super::value::View;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Alphabet {
    Characters,
    Bytes,
    /// A text, the separator and a language tag. Only the text counts towards the length.
    Tagged,
}

impl Alphabet {
    fn universe(self) -> &'static Arc<Automaton> {
        const BYTES: Range<Symbol> = 0..256;
        static TEXT: LazyLock<Arc<Automaton>> = LazyLock::new(|| Automaton::any(&CHARACTERS).into());
        static BINARY: LazyLock<Arc<Automaton>> = LazyLock::new(|| Automaton::any(&[BYTES]).into());
        static TAGGED: LazyLock<Arc<Automaton>> = LazyLock::new(|| TEXT.tagged_with(&ALL_TAGS).into());
        match self {
            Self::Characters => &TEXT,
            Self::Bytes => &BINARY,
            Self::Tagged => &TAGGED,
        }
    }

    /// The words of `left` that `right` accepts (if `wanted`) or rejects (if not).
    fn filter(self, left: &Arc<Automaton>, right: &Arc<Automaton>, wanted: bool) -> Result<Arc<Automaton>, String> {
        let accepts_all = Arc::ptr_eq(right, self.universe()) || Arc::ptr_eq(right, left);
        Ok(if accepts_all || right.is_empty() {
            if accepts_all == wanted { left.clone() } else { Arc::default() }
        } else if wanted && Arc::ptr_eq(left, self.universe()) {
            right.clone()
        } else {
            left.filter(right, wanted)?.into()
        })
    }
}

static ALL_TAGS: LazyLock<Arc<Automaton>> =
    LazyLock::new(|| Pattern::language_range("*").and_then(|range| range.automaton()).expect("a built-in pattern"));

#[derive(Clone, Debug)]
pub(super) struct Words {
    alphabet: Alphabet,
    inside: Arc<Side>,
    outside: Arc<Side>,
}

/// Each automaton holds from its length up to that of the next. The first length is 0.
type Pieces = Vec<(u64, Arc<Automaton>)>;

#[derive(Debug)]
struct Side {
    pieces: Pieces,
    size: u64,
}

impl Side {
    fn new(alphabet: Alphabet, pieces: Pieces) -> Result<Arc<Self>, String> {
        let side = Self { pieces, size: 0 };
        // From the back, because the last stretch is the likeliest to be infinite.
        let size = side.stretches().rev().try_fold(0u64, |size, (automaton, start, end)| {
            Ok::<_, String>(match alphabet {
                _ if size == MANY => MANY,
                // No language range tells a tag from that tag with a fresh subtag appended.
                Alphabet::Tagged if automaton.untagged()?.count(start, end)? > 0 => MANY,
                Alphabet::Tagged => size,
                Alphabet::Characters | Alphabet::Bytes => size.saturating_add(automaton.count(start, end)?),
            })
        })?;
        Ok(Self { size, ..side }.into())
    }

    fn stretches(&self) -> impl DoubleEndedIterator<Item = (&Automaton, u64, Option<u64>)> {
        let end = |index: usize| self.pieces.get(index + 1).map(|(end, _)| *end);
        let stretches = self.pieces.iter().enumerate().map(move |(index, piece)| (&*piece.1, piece.0, end(index)));
        stretches.filter(|(automaton, ..)| !automaton.is_empty())
    }

    fn at(&self, length: u64) -> &Arc<Automaton> {
        &self.pieces[self.pieces.partition_point(|(start, _)| *start <= length) - 1].1
    }
}

impl Words {
    fn new(alphabet: Alphabet, inside: Pieces) -> Result<Self, String> {
        let outside = inside
            .iter()
            .map(|(start, automaton)| Ok((*start, alphabet.filter(alphabet.universe(), automaton, false)?)))
            .collect::<Result<_, String>>()?;
        Ok(Self { alphabet, inside: Side::new(alphabet, inside)?, outside: Side::new(alphabet, outside)? })
    }

    /// The words with a length from `start` up to, but without, `end`.
    pub fn of_length(alphabet: Alphabet, start: u64, end: Option<u64>) -> Result<Self, String> {
        let before = (start > 0).then(|| (0, Arc::default()));
        let after = end.map(|end| (end, Arc::default()));
        Self::new(alphabet, before.into_iter().chain([(start, alphabet.universe().clone())]).chain(after).collect())
    }

    pub fn matching(alphabet: Alphabet, pattern: &Pattern) -> Result<Self, String> {
        let texts = pattern.automaton()?;
        let words = if alphabet == Alphabet::Tagged { texts.tagged_with(&ALL_TAGS).into() } else { texts };
        Self::new(alphabet, vec![(0, words)])
    }

    pub fn in_language(range: &Pattern) -> Result<Self, String> {
        let words = Alphabet::Characters.universe().tagged_with(&*range.automaton()?);
        Self::new(Alphabet::Tagged, vec![(0, words.into())])
    }

    pub fn complement(&self) -> Self {
        Self { alphabet: self.alphabet, inside: self.outside.clone(), outside: self.inside.clone() }
    }

    pub fn intersect(&self, other: &Self) -> Result<Self, String> {
        if Arc::ptr_eq(&self.inside, &other.inside) {
            return Ok(self.clone());
        }
        let starts = [self, other].map(|words| words.inside.pieces.iter().map(|(start, _)| *start));
        let piece = |start| Ok((start, self.alphabet.filter(self.inside.at(start), other.inside.at(start), true)?));
        let pieces = starts.into_iter().kmerge().dedup().map(piece).collect::<Result<_, String>>();
        pieces
            .and_then(|pieces| Self::new(self.alphabet, pieces))
            .map_err(|reason| format!("a combination of pattern and length facets cannot be reasoned with: {reason}"))
    }

    pub fn contains(&self, value: View<'_>) -> bool {
        let Some(automaton) = value.length().map(|length| self.inside.at(length as u64)) else { return false };
        let text = value.text().unwrap_or_default().chars().map(Symbol::from);
        match value {
            View::Hex(bytes) | View::Base64(bytes) => automaton.accepts(bytes.iter().copied().map(Symbol::from)),
            View::Tagged(_, tag) => automaton.accepts(text.chain([SEPARATOR]).chain(tag.chars().map(Symbol::from))),
            _ => automaton.accepts(text),
        }
    }

    pub fn size(&self) -> u64 {
        self.inside.size
    }

    /// Visits the members, which must be few.
    pub fn each_word(&self, mut visit: impl FnMut(&[Symbol])) {
        if self.size() > 0 {
            self.inside.stretches().for_each(|(automaton, start, end)| automaton.each_word(start, end, &mut visit));
        }
    }
}
