//! The instances of rules and facts that clash, and those that offer ways out, from unsatisfiable cores.

use indexmap::IndexSet;
use itertools::Itertools;
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::parts::{Grain, Item, Narrowed, Parts, without};
use super::switches::{Board, Switch};
use crate::explain::shrink::{LARGE, tighten};
use crate::session::Verdict;
use owlingo_base::error::Result;
use owlingo_clingo::Literal;

/// Of more causes, only one of each statement is looked at for its options.
const MOST_PROBES: usize = 200;

/// The side of a conflict that has switches.
pub(super) struct Clash {
    pub grain: Grain,
    /// With the guards, they have no answer set, whichever other switches are on.
    pub causes: Vec<Switch>,
    pub guards: Vec<Item>,
    /// Without any one cause or guard, the others have an answer set with some of these.
    pub options: IndexSet<Switch, FxBuildHasher>,
    /// Rules that could give what a cause asks for but do not, and guards that bar only a sham way out.
    pub idle_rules: Vec<Item>,
    pub has_further_options: bool,
    /// How many options are listed that could each stand in for one.
    pub width: usize,
}

/// The part that a guard has in a clash.
enum Guard {
    Cause,
    /// It only keeps bystanders from being inconsistent, and so from entailing what a cause asks for.
    Idle,
    Needless,
}

impl Clash {
    /// `None` if the items have an answer set, or cannot be given switches.
    pub fn find(parts: &Parts<'_>, items: &[Item], grain: Grain, width: usize) -> Result<Option<Self>> {
        let whole = &Narrowed::default();
        let found = parts.with_board(items, grain, whole, |board| {
            let Some(causes) = causes(board)? else { return Ok(None) };
            let mut clash = Self {
                grain,
                causes,
                guards: Vec::new(),
                options: IndexSet::default(),
                idle_rules: Vec::new(),
                has_further_options: false,
                width,
            };
            for probe in clash.probes() {
                clash.add_options(board, &without(&clash.causes, probe), &[])?;
            }
            Ok(Some(clash))
        })?;
        let Some(mut clash) = found.flatten() else { return Ok(None) };
        let mut kept = items.to_vec();
        for &guard in items.iter().filter(|item| parts.guards.contains(item)) {
            let others = without(&kept, guard);
            match parts.with_board(&others, grain, whole, |board| clash.try_without(guard, parts, board))? {
                Some(Guard::Cause) => clash.guards.push(guard),
                Some(Guard::Idle) => clash.idle_rules.push(guard),
                Some(Guard::Needless) => kept = others,
                None => return Ok(None),
            }
        }
        let demands = parts.unmet_demands(&clash);
        if grain == Grain::Statements && !demands.is_empty() {
            parts.with_board(items, grain, whole, |board| {
                demands.iter().try_for_each(|demand| demand.add_supply(parts, board, &mut clash))
            })?;
        }
        Ok(Some(clash))
    }

    /// The causes whose absence is tried out.
    pub fn probes(&self) -> Vec<Switch> {
        let kind = |cause: &Switch| Some(cause.item).filter(|item| !matches!(item, Item::Fact(_)));
        let causes = self.causes.iter().copied();
        if self.causes.len() <= MOST_PROBES { causes.collect() } else { causes.unique_by(kind).collect() }
    }

    pub fn items(&self) -> Vec<Item> {
        let switched = self.causes.iter().chain(&self.options).map(|switch| switch.item);
        switched.chain(self.guards.iter().chain(&self.idle_rules).copied()).sorted().dedup().collect()
    }

    /// The board lacks the guard. Adds the options that it bars.
    fn try_without(&mut self, guard: Item, parts: &Parts<'_>, board: &mut Board<'_, '_>) -> Result<Guard> {
        let causes = self.causes.clone();
        let mut search = OptionSearch::new(board, &causes, causes.iter().chain(&self.options));
        if matches!(search.verdict(&[])?, Verdict::Satisfiable(_)) {
            return Ok(Guard::Cause);
        }
        let absent = parts.bystanders(self, guard, board)?.into_iter().map(|input| !input).collect_vec();
        if self.add_options(board, &causes, &absent)? {
            return Ok(Guard::Cause);
        }
        Ok(if absent.is_empty() || board.clashes(&causes)? { Guard::Needless } else { Guard::Idle })
    }

    /// Adds the options with which the literal can be true. False if it cannot.
    pub fn add_options_for(&mut self, board: &mut Board<'_, '_>, literal: Literal) -> Result<bool> {
        let mut search = OptionSearch::new(board, &[], self.causes.iter().chain(&self.options));
        search.assumed.push(literal);
        let Some(needed) = search.fewest()? else { return Ok(false) };
        self.options.extend(search.grant(&needed));
        Ok(true)
    }

    /// Adds the options with which the `assumed` switches and the `fixed` literals have an answer set, and what could
    /// stand in for each. False if they have none.
    fn add_options(&mut self, board: &mut Board<'_, '_>, assumed: &[Switch], fixed: &[Literal]) -> Result<bool> {
        let mut search = OptionSearch::new(board, assumed, self.causes.iter().chain(&self.options));
        search.assumed.extend(fixed);
        let Some(needed) = search.fewest()? else { return Ok(false) };
        self.options.extend(search.grant(&needed));
        for &first in &needed {
            let mut search = OptionSearch { barred: vec![first], closed: search.closed.clone(), ..search.reborrow() };
            let mut listed = 1;
            while let Some(others) = search.fewest()?.filter(|others| !others.is_empty()) {
                if listed >= self.width {
                    self.has_further_options = true;
                    break;
                }
                self.options.extend(search.grant(&others));
                search.barred.extend(others);
                listed += 1;
            }
        }
        Ok(true)
    }
}

/// As few choices as will do are taken first, and then as few of the statements' instances.
fn causes(board: &mut Board<'_, '_>) -> Result<Option<Vec<Switch>>> {
    let mut kept = board.switches.keys().copied().collect_vec();
    let is_choice = |switch: &Switch| matches!(switch.item, Item::Choice(_));
    let is_statement = |switch: &Switch| !matches!(switch.item, Item::Choice(_) | Item::Supposed(_));
    for is_candidate in [is_choice, is_statement] {
        let (candidates, fixed): (Vec<_>, Vec<_>) = kept.into_iter().partition(is_candidate);
        let (assumed, literals) = (board.literals(&fixed), board.literals(&candidates));
        let Some(members) = board.session.minimal_conflict(&assumed, &literals, LARGE)? else { return Ok(None) };
        kept = fixed.into_iter().chain(members.into_iter().map(|index| candidates[index])).collect();
    }
    Ok(Some(kept))
}

/// Options are positions among the switches of the board. One that is neither closed nor barred is free.
struct OptionSearch<'b, 's, 'a> {
    board: &'b mut Board<'s, 'a>,
    assumed: Vec<Literal>,
    /// Off unless it is needed.
    closed: Vec<usize>,
    /// Off in any case.
    barred: Vec<usize>,
}

impl<'b, 's, 'a> OptionSearch<'b, 's, 'a> {
    fn new<'i>(board: &'b mut Board<'s, 'a>, assumed: &[Switch], free: impl Iterator<Item = &'i Switch>) -> Self {
        let free: FxHashSet<_> = free.collect();
        let is_closed = |it: &Switch| matches!(it.item, Item::Rule(_) | Item::Fact(_)) && !free.contains(it);
        let closed = board.switches.keys().positions(is_closed).collect();
        Self { assumed: board.literals(assumed), board, closed, barred: Vec::new() }
    }

    fn reborrow(&mut self) -> OptionSearch<'_, 's, 'a> {
        OptionSearch { board: self.board, assumed: self.assumed.clone(), closed: Vec::new(), barred: Vec::new() }
    }

    fn grant(&mut self, options: &[usize]) -> Vec<Switch> {
        self.closed.retain(|option| !options.contains(option));
        options.iter().map(|&option| self.board.switches.keys()[option]).collect()
    }

    /// A minimal set of the closed options that gives an answer set. The last ones in each core are opened until there is one.
    fn fewest(&mut self) -> Result<Option<Vec<usize>>> {
        let mut opened = Vec::new();
        let used = loop {
            match self.verdict(&opened)? {
                Verdict::Satisfiable(holding) => break holding,
                Verdict::Clash(_) if opened.len() == self.closed.len() => return Ok(None),
                Verdict::Clash(blamed) => {
                    let last =
                        self.closed.iter().rev().filter(|&&option| blamed.contains(&!self.board.switches[option]));
                    let last = last.take(1 + opened.len() / 2).copied().collect_vec();
                    opened = if last.is_empty() { self.closed.clone() } else { [opened, last].concat() };
                }
            }
        };
        opened.retain(|&option| used.contains(&self.board.switches[option]));
        tighten(opened, true, |part| Ok(matches!(self.verdict(part)?, Verdict::Satisfiable(_)))).map(Some)
    }

    fn verdict(&mut self, opened: &[usize]) -> Result<Verdict> {
        let (Board { session, switches }, is_open) = (&mut *self.board, FxHashSet::from_iter(opened));
        let off = self.barred.iter().chain(self.closed.iter().filter(|option| !is_open.contains(option)));
        let assumed = self.assumed.iter().copied().chain(off.map(|&option| !switches[option])).collect_vec();
        session.verdict(&assumed, &opened.iter().map(|&option| switches[option]).collect_vec())
    }
}
