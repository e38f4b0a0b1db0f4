//! Deterministic automata over ranges of symbols, whose words can be counted by length.
//!
//! Every state lies on a path from state 0 to acceptance, so the empty language has no states.

use std::hash::Hash;
use std::ops::Range;

use indexmap::IndexSet;
use itertools::Itertools;
use petgraph::algo::toposort;
use petgraph::graph::DiGraph;
use rustc_hash::FxBuildHasher;

use super::MANY;

/// A character, a byte or the [`SEPARATOR`].
pub(super) type Symbol = u32;

/// XML Schema leaves the choice of characters open. Ours are Unicode's scalar values.
pub(super) const CHARACTERS: [Range<Symbol>; 2] = [0..0xD800, 0xE000..0x11_0000];
/// Stands between a text and its language tag.
pub(super) const SEPARATOR: Symbol = 0x11_0000;

const MAX_STATES: usize = 100_000;
const MAX_WORK: usize = 4_000_000;

/// Bounds the time and memory of one construction.
#[derive(Default)]
pub(super) struct Budget(usize);

impl Budget {
    pub fn spend(&mut self, work: usize) -> Result<(), String> {
        self.0 += work;
        if self.0 > MAX_WORK { Err(format!("its automaton takes more than {MAX_WORK} steps")) } else { Ok(()) }
    }
}

/// Sorted and disjoint ranges, with where each leads.
type Edges<Target> = Vec<(Range<Symbol>, Target)>;

#[derive(Debug, Default)]
pub(super) struct Automaton {
    states: Vec<State>,
}

#[derive(Debug)]
struct State {
    accepting: bool,
    edges: Edges<usize>,
}

impl Automaton {
    /// All words over these symbols.
    pub fn any(symbols: &[Range<Symbol>]) -> Self {
        Self {
            states: vec![State { accepting: true, edges: symbols.iter().map(|range| (range.clone(), 0)).collect() }],
        }
    }

    /// Builds the states that `start` reaches. `expand` tells whether one accepts, and its edges.
    pub fn explore<Key: Hash + Eq>(
        start: Key,
        mut expand: impl FnMut(&Key) -> Result<(bool, Edges<Key>), String>,
    ) -> Result<Self, String> {
        let mut keys = IndexSet::<Key, FxBuildHasher>::from_iter([start]);
        let mut states = Vec::new();
        while let Some(key) = keys.get_index(states.len()) {
            let (accepting, edges) = expand(key)?;
            let edges = edges.into_iter().map(|(range, key)| (range, keys.insert_full(key).0)).collect();
            states.push(State { accepting, edges });
            if keys.len() > MAX_STATES {
                return Err(format!("its automaton has more than {MAX_STATES} states"));
            }
        }
        Ok(Self { states }.trimmed())
    }

    /// Drops the states that never lead to acceptance.
    fn trimmed(mut self) -> Self {
        let incoming = self.incoming();
        let mut live = vec![false; self.states.len()];
        let mut pending = self.states.iter().positions(|state| state.accepting).collect_vec();
        while let Some(state) = pending.pop() {
            if !std::mem::replace(&mut live[state], true) {
                pending.extend(incoming[state].iter().map(|(_, source)| source));
            }
        }
        let kept = live.iter().positions(|live| *live).collect_vec();
        let mut live = live.into_iter();
        self.states.retain(|_| live.next() == Some(true));
        for state in &mut self.states {
            state.edges.retain_mut(|(_, target)| kept.binary_search(target).map(|new| *target = new).is_ok());
        }
        self
    }

    fn incoming(&self) -> Vec<Vec<(Range<Symbol>, usize)>> {
        let mut incoming = vec![Vec::new(); self.states.len()];
        for (source, state) in self.states.iter().enumerate() {
            for (range, target) in &state.edges {
                incoming[*target].push((range.clone(), source));
            }
        }
        incoming
    }

    pub fn is_empty(&self) -> bool {
        self.states.is_empty()
    }

    fn start(&self) -> Option<usize> {
        (!self.is_empty()).then_some(0)
    }

    /// The first edge that ends after the symbol.
    fn edge_from(&self, state: usize, symbol: Symbol) -> Option<&(Range<Symbol>, usize)> {
        let edges = &self.states[state].edges;
        edges.get(edges.partition_point(|(range, _)| range.end <= symbol))
    }

    pub fn accepts(&self, mut word: impl Iterator<Item = Symbol>) -> bool {
        let step = |state, symbol| Some(self.edge_from(state, symbol).filter(|(range, _)| range.start <= symbol)?.1);
        self.start().and_then(|start| word.try_fold(start, step)).is_some_and(|state| self.states[state].accepting)
    }

    /// The words of this automaton that the other accepts (if `wanted`) or rejects (if not).
    pub fn filter(&self, other: &Self, wanted: bool) -> Result<Self, String> {
        if self.is_empty() {
            return Ok(Self::default());
        }
        let mut budget = Budget::default();
        Self::explore((0, other.start()), |&(ours, theirs)| {
            let mut edges = Vec::new();
            for (range, target) in &self.states[ours].edges {
                let mut symbol = range.start;
                while symbol < range.end {
                    budget.spend(1)?;
                    let (end, their_target) = match theirs.and_then(|state| other.edge_from(state, symbol)) {
                        Some((theirs, target)) if theirs.start <= symbol => (theirs.end, Some(*target)),
                        Some((theirs, _)) => (theirs.start, None),
                        None => (range.end, None),
                    };
                    if their_target.is_some() || !wanted {
                        edges.push((symbol..end.min(range.end), (*target, their_target)));
                    }
                    symbol = end;
                }
            }
            let they_accept = theirs.is_some_and(|state| other.states[state].accepting);
            Ok((self.states[ours].accepting && they_accept == wanted, edges))
        })
    }

    /// A word of this automaton, the separator, and a word of the other.
    pub fn tagged_with(&self, tags: &Self) -> Self {
        if self.is_empty() || tags.is_empty() {
            return Self::default();
        }
        let offset = self.states.len();
        let texts = self.states.iter().map(|state| {
            let separator = state.accepting.then_some((SEPARATOR..SEPARATOR + 1, offset));
            State { accepting: false, edges: state.edges.iter().cloned().chain(separator).collect() }
        });
        let tags = tags.states.iter().map(|state| State {
            accepting: state.accepting,
            edges: state.edges.iter().map(|(range, target)| (range.clone(), target + offset)).collect(),
        });
        Self { states: texts.chain(tags).collect() }
    }

    /// The texts that are accepted with some tag.
    pub fn untagged(&self) -> Result<Self, String> {
        if self.is_empty() {
            return Ok(Self::default());
        }
        Self::explore(0, |&state| {
            let mut edges = self.states[state].edges.clone();
            Ok((edges.pop_if(|(range, _)| range.start == SEPARATOR).is_some(), edges))
        })
    }

    /// The number of words with a length from `start` up to, but without, `end`.
    pub fn count(&self, start: u64, end: Option<u64>) -> Result<u64, String> {
        let widths = self.widths();
        if end.is_none() && has_cycle(&widths) {
            return Ok(MANY);
        }
        let (mut total, mut budget) = (0u64, Budget::default());
        let mut layer = self.start().map(|state| (state, 1)).into_iter().collect_vec();
        for length in 0..end.unwrap_or(MANY) {
            if layer.is_empty() || total == MANY {
                break;
            }
            let accepted = layer.iter().filter(|(state, _)| self.states[*state].accepting);
            let accepted = accepted.fold(0u64, |sum, (_, words)| sum.saturating_add(*words));
            let next = advance(&layer, &widths);
            if next == layer {
                // All further lengths are alike. A few huge words must still be refused: they may be listed.
                let rest = accepted.saturating_mul(end.unwrap_or(MANY) - length.max(start));
                if rest > MAX_WORK as u64 {
                    return Ok(total.saturating_add(rest));
                }
            }
            if length >= start {
                total = total.saturating_add(accepted);
            }
            budget.spend(layer.iter().map(|(state, _)| 1 + widths[*state].len()).sum())?;
            layer = next;
        }
        Ok(total)
    }

    /// Visits the words that [`Self::count`] counts, which must be few.
    pub fn each_word(&self, start: u64, end: Option<u64>, mut visit: impl FnMut(&[Symbol])) {
        let (widths, incoming) = (self.widths(), self.incoming());
        let first = self.start().map(|state| vec![(state, 1)]);
        let layers =
            std::iter::successors(first, |layer| Some(advance(layer, &widths)).filter(|next| !next.is_empty()));
        let layers = layers.take(end.map_or(usize::MAX, |end| end as usize)).collect_vec();
        // Walking backwards through the layers never meets a dead end.
        for (length, layer) in layers.iter().enumerate().skip(start as usize) {
            let accepting = layer.iter().filter(|(state, _)| self.states[*state].accepting);
            let mut pending = accepting.map(|(state, _)| (length, *state, 0)).collect_vec();
            let mut word = vec![0; if pending.is_empty() { 0 } else { length + 1 }];
            while let Some((position, state, symbol)) = pending.pop() {
                word[position] = symbol;
                if position == 0 {
                    visit(&word[..length]);
                    continue;
                }
                for (range, source) in &incoming[state] {
                    if layers[position - 1].binary_search_by_key(source, |(state, _)| *state).is_ok() {
                        pending.extend(range.clone().map(|symbol| (position - 1, *source, symbol)));
                    }
                }
            }
        }
    }

    /// For each state, how many symbols lead to each of its successors.
    fn widths(&self) -> Vec<Tally> {
        let width = |(range, target): &(Range<Symbol>, usize)| (*target, u64::from(range.end - range.start));
        self.states.iter().map(|state| tally(state.edges.iter().map(width))).collect()
    }
}

/// Saturating counts, sorted by state.
type Tally = Vec<(usize, u64)>;

fn tally(counts: impl Iterator<Item = (usize, u64)>) -> Tally {
    let merge = |left: (usize, u64), right: (usize, u64)| {
        if left.0 == right.0 { Ok((left.0, left.1.saturating_add(right.1))) } else { Err((left, right)) }
    };
    counts.sorted_unstable().coalesce(merge).collect()
}

/// From how many words of one length reach each state, the same for the next length.
fn advance(layer: &Tally, widths: &[Tally]) -> Tally {
    tally(layer.iter().flat_map(|&(state, words)| {
        widths[state].iter().map(move |&(target, width)| (target, words.saturating_mul(width)))
    }))
}

fn has_cycle(widths: &[Tally]) -> bool {
    let edges = (0u32..).zip(widths).flat_map(|(source, targets)| targets.iter().map(move |to| (source, to.0 as u32)));
    toposort(&DiGraph::<(), ()>::from_edges(edges), None).is_err()
}
