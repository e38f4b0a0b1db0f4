//! Compiled patterns: Thompson's construction, then the subset construction.
//!
//! A pattern whose deterministic automaton is too large can still test strings.

use std::collections::BTreeSet;
use std::fmt;
use std::ops::Range;
use std::sync::Arc;

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::automaton::{Automaton, Budget, Symbol};
use super::excerpt;
use super::regex::{self, Regex};

const MAX_NODES: usize = 500_000;
/// The index of the one accepting node.
const ACCEPT: usize = 0;

pub(super) struct Pattern {
    /// For messages.
    excerpt: String,
    nodes: Vec<Node>,
    start: usize,
    automaton: Result<Arc<Automaton>, String>,
}

enum Node {
    Read(Arc<[Range<Symbol>]>, usize),
    Fork(Vec<usize>),
}

impl Pattern {
    pub fn new(source: &str) -> Result<Self, String> {
        let excerpt = excerpt(source);
        let mut nodes = vec![Node::Fork(Vec::new())];
        let start = regex::parse(source)
            .and_then(|regex| compile(&regex, ACCEPT, &mut nodes))
            .map_err(|reason| format!("the pattern {excerpt} cannot be used: {reason}"))?;
        let automaton = determinize(&nodes, start).map(Arc::new);
        Ok(Self { excerpt, nodes, start, automaton })
    }

    /// The lower-case language tags that match a range by extended filtering (RFC 4647, section 3.3.2).
    pub fn language_range(range: &str) -> Result<Self, String> {
        let mut source = String::new();
        for (index, subtag) in range.to_ascii_lowercase().split('-').enumerate() {
            let is_valid = (1..=8).contains(&subtag.len())
                && subtag.bytes().all(|byte| byte.is_ascii_lowercase() || (index > 0 && byte.is_ascii_digit()));
            match (index, subtag) {
                (0, "*") => source += "[a-z]{1,8}",
                (_, "*") => {}
                _ if !is_valid => return Err(format!("{} is not a language range", excerpt(range))),
                (0, _) => source += subtag,
                _ => source += &format!("(-[a-z0-9]{{2,8}})*-{subtag}"),
            }
        }
        Self::new(&(source + "(-[a-z0-9]{1,8})*"))
    }

    pub fn matches(&self, text: &str) -> bool {
        let word = text.chars().map(Symbol::from);
        if let Ok(automaton) = &self.automaton {
            return automaton.accepts(word);
        }
        let step = |active: FxHashSet<usize>, symbol: Symbol| {
            let targets = active.into_iter().filter_map(|node| match &self.nodes[node] {
                Node::Read(class, next) => {
                    class.get(class.partition_point(|range| range.end <= symbol))?.contains(&symbol).then_some(*next)
                }
                Node::Fork(_) => None,
            });
            closure(&self.nodes, targets.collect())
        };
        word.fold(closure(&self.nodes, vec![self.start]), step).contains(&ACCEPT)
    }

    pub fn automaton(&self) -> Result<Arc<Automaton>, String> {
        self.automaton
            .clone()
            .map_err(|reason| format!("the pattern {} cannot be reasoned with: {reason}", self.excerpt))
    }
}

impl fmt::Debug for Pattern {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.excerpt)
    }
}

/// Adds nodes that match the expression and then go on to `next`, and returns the first.
fn compile(regex: &Regex, next: usize, nodes: &mut Vec<Node>) -> Result<usize, String> {
    let node = match regex {
        Regex::Class(class) => Node::Read(class.clone(), next),
        Regex::Sequence(pieces) if pieces.is_empty() => Node::Fork(vec![next]),
        Regex::Sequence(pieces) => return pieces.iter().try_rfold(next, |next, piece| compile(piece, next, nodes)),
        Regex::Choice(branches) => {
            Node::Fork(branches.iter().map(|branch| compile(branch, next, nodes)).collect::<Result<_, _>>()?)
        }
        Regex::Repeat(body, least, most) => {
            let mut first = add(Node::Fork(vec![next]), nodes)?;
            if let Some(most) = most {
                for _ in *least..*most {
                    first = add(Node::Fork(vec![compile(body, first, nodes)?, next]), nodes)?;
                }
            } else {
                nodes[first] = Node::Fork(vec![compile(body, first, nodes)?, next]);
            }
            return (0..*least).try_fold(first, |next, _| compile(body, next, nodes));
        }
    };
    add(node, nodes)
}

fn add(node: Node, nodes: &mut Vec<Node>) -> Result<usize, String> {
    if nodes.len() == MAX_NODES {
        return Err(format!("it unfolds to more than {MAX_NODES} steps"));
    }
    nodes.push(node);
    Ok(nodes.len() - 1)
}

/// The nodes that these reach without reading.
fn closure(nodes: &[Node], mut pending: Vec<usize>) -> FxHashSet<usize> {
    let mut reached = FxHashSet::default();
    while let Some(node) = pending.pop() {
        if let (true, Node::Fork(targets)) = (reached.insert(node), &nodes[node]) {
            pending.extend(targets);
        }
    }
    reached
}

fn determinize(nodes: &[Node], start: usize) -> Result<Automaton, String> {
    let mut budget = Budget::default();
    Automaton::explore(vec![start], |entered: &Vec<usize>| {
        let active = closure(nodes, entered.clone());
        budget.spend(active.len())?;
        // Sweep over the symbols; each end of a range switches its node on or off.
        let mut switches = Vec::new();
        for &node in &active {
            if let Node::Read(class, next) = &nodes[node] {
                budget.spend(class.len())?;
                switches.extend(class.iter().flat_map(|range| [(range.start, *next, node), (range.end, *next, node)]));
            }
        }
        switches.sort_unstable();
        let (mut reading, mut edges) = (BTreeSet::new(), Vec::new());
        for (&(symbol, next, node), &(end, ..)) in switches.iter().tuple_windows() {
            if !reading.insert((next, node)) {
                reading.remove(&(next, node));
            }
            if symbol < end && !reading.is_empty() {
                budget.spend(reading.len())?;
                edges.push((symbol..end, reading.iter().map(|(next, _)| *next).dedup().collect()));
            }
        }
        Ok((active.contains(&ACCEPT), edges))
    })
}
