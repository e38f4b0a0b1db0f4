//! The axioms behind a clash of instances, and whatever else has no switch.
//!
//! Each test grounds anew, but only the statements of the clash. An axiom that helps must stay as well: without it the
//! real clash would be traded for a simpler one, in which fewer rules take part.

use std::cell::{Cell, RefCell};

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::causes::Clash;
use super::parts::{Item, Narrowed, Parts, without};
use super::switches::Board;
use crate::analysis::individuals::name_in;
use crate::analysis::ontologies::BaseId;
use crate::explain::justification::Library;
use crate::explain::narrowing::narrow;
use crate::explain::shrink::{LARGE, tighten};
use crate::program::tree::{Rule, TermKind};
use owlingo_base::error::Result;
use owlingo_clingo::Symbol;

const FIRST_NEIGHBOURHOOD: usize = 16;

#[derive(Default)]
pub(super) struct Backing {
    pub causes: Vec<Item>,
    pub options: Vec<Item>,
    pub narrowed: Narrowed,
    /// A test was given up, and so kept what it tried to drop.
    pub has_doubt: bool,
}

pub(super) struct Trials<'a, 'p> {
    parts: &'a Parts<'p>,
    clash: &'a Clash,
    listed: Vec<Item>,
    has_doubt: Cell<bool>,
    /// The fewest items so far that clash.
    smallest: &'a RefCell<Vec<Item>>,
}

impl<'a, 'p> Trials<'a, 'p> {
    pub fn new(parts: &'a Parts<'p>, clash: &'a Clash, smallest: &'a RefCell<Vec<Item>>) -> Self {
        Self { parts, clash, listed: clash.items(), has_doubt: Cell::new(false), smallest }
    }

    /// `items` are those among which the clash was found.
    pub fn backing(&self, items: &[Item]) -> Result<Backing> {
        let (mut backing, whole) = (Backing::default(), &Narrowed::default());
        let candidates = self.candidates(items)?;
        self.has_doubt.set(false);
        let mut needed = tighten(candidates.clone(), false, |part| self.is_same_clash(part, whole))?;
        let blamed = self.lost_blame(&candidates, &needed)?;
        if !blamed.is_empty() {
            needed = tighten(candidates, false, |part| {
                for &item in &blamed {
                    if !part.contains(&item) || self.still_clashes(&without(part, item), whole)? {
                        return Ok(false);
                    }
                }
                self.is_same_clash(part, whole)
            })?;
        }
        backing.has_doubt = self.has_doubt.get();
        for &item in &needed {
            if let Some(axiom) = self.parts.axiom(item) {
                let part = narrow(&axiom.statement, |part| {
                    let mut narrowed = backing.narrowed.clone();
                    narrowed.insert(item, part.clone());
                    self.is_same_clash(&needed, &narrowed)
                })?;
                backing.narrowed.extend(part.map(|part| (item, part)));
            }
        }
        for &item in &needed {
            let is_option = needed.len() <= LARGE && self.still_clashes(&without(&needed, item), &backing.narrowed)?;
            if is_option { backing.options.push(item) } else { backing.causes.push(item) }
        }
        Ok(backing)
    }

    /// The `needed` items that are causes among the `candidates`, but no more. Without a guard, inconsistent inputs entail
    /// everything, and so an axiom that makes them inconsistent can pass for all that helps.
    fn lost_blame(&self, candidates: &[Item], needed: &[Item]) -> Result<Vec<Item>> {
        let (mut blamed, whole) = (Vec::new(), &Narrowed::default());
        for &item in needed.iter().filter(|_| !self.clash.guards.is_empty() && needed.len() <= LARGE) {
            if self.still_clashes(&without(needed, item), whole)?
                && !self.still_clashes(&without(candidates, item), whole)?
            {
                blamed.push(item);
            }
        }
        Ok(blamed)
    }

    /// The assertions around the individuals of the clash double until they suffice.
    fn candidates(&self, items: &[Item]) -> Result<Vec<Item>> {
        let listed: FxHashSet<_> = self.listed.iter().collect();
        let unlisted = items.iter().copied().filter(|item| {
            !listed.contains(item) && !self.parts.guards.contains(item) && self.parts.choice(*item).is_none()
        });
        let (switched, plain): (Vec<_>, Vec<_>) =
            unlisted.partition(|&it| self.parts.is_switched(it, self.clash.grain));
        let is_assertion = |&item: &Item| self.parts.axiom(item).is_some_and(|it| it.statement.is_assertion());
        let (assertions, others): (Vec<_>, Vec<_>) = plain.into_iter().partition(is_assertion);
        let assertions = self.nearest_first(assertions);
        let mut size = FIRST_NEIGHBOURHOOD;
        loop {
            let candidates = [&others, &assertions[..size.min(assertions.len())]].concat();
            if self.is_same_clash(&candidates, &Narrowed::default())? {
                return Ok(candidates);
            }
            if size >= assertions.len() {
                // Any statement may add a term to the universe, or an atom to an `#external`.
                return Ok([candidates, switched].concat());
            }
            size *= 2;
        }
    }

    fn nearest_first(&self, assertions: Vec<Item>) -> Vec<Item> {
        if assertions.len() <= FIRST_NEIGHBOURHOOD {
            return assertions;
        }
        let (binding, names, mut near) = (&self.parts.analysis.binding, self.names(), Vec::new());
        for (index, ontology) in self.parts.ontologies.iter().enumerate() {
            let (base, individuals) = (BaseId::new(index), &binding.bases[index].individuals);
            let centres = names.iter().filter_map(|name| individuals.find(name).ok().flatten());
            let library = Library::new(ontology, binding.world(base), &self.parts.options.cancel);
            near.extend(library.assertions_around(centres).into_iter().map(|index| Item::Axiom(base, index)));
        }
        let known: FxHashSet<_> = assertions.iter().collect();
        near.iter().filter(|item| known.contains(item)).chain(&assertions).copied().unique().collect()
    }

    /// The constants and strings of the clash.
    fn names(&self) -> Vec<String> {
        let (mut names, switches) = (Vec::new(), self.clash.causes.iter().chain(&self.clash.options));
        let mut symbols: Vec<Symbol> = switches.map(|switch| switch.atom).collect();
        while let Some(symbol) = symbols.pop() {
            names.extend(name_in(symbol).map(str::to_owned));
            symbols.extend(symbol.arguments());
        }
        let mut add = |rule: &Rule| {
            for term in rule.terms() {
                term.visit(&mut |part| {
                    if let TermKind::Constant(name) | TermKind::String(name) = &part.kind {
                        names.push(name.to_string());
                    }
                });
            }
        };
        for &item in &self.listed {
            self.parts.rule(item).inspect(|(_, rule)| add(rule));
            self.parts.fact(item).inspect(|(_, fact)| add(fact));
        }
        names
    }

    /// Whether, with these items beside them, all listed instances are there, the causes clash, and each is needed.
    fn is_same_clash(&self, backing: &[Item], narrowed: &Narrowed) -> Result<bool> {
        let (Clash { grain, causes, guards, options, .. }, items) = (self.clash, [&self.listed, backing].concat());
        let mut is_same = self.parts.with_board(&items, *grain, narrowed, |board| {
            if !board.has_all(causes.iter().chain(options)) || !board.clashes(causes)? {
                return Ok(false);
            }
            for probe in self.clash.probes() {
                if board.clashes(&without(causes, probe))? {
                    return Ok(false);
                }
            }
            Ok(true)
        })?;
        for &guard in guards {
            if is_same == Some(true) {
                let others = without(&items, guard);
                is_same = self.parts.with_board(&others, *grain, narrowed, |board| Ok(!board.clashes(causes)?))?;
            }
        }
        self.has_doubt.set(self.has_doubt.get() || is_same.is_none());
        if is_same == Some(true) && items.len() < self.smallest.borrow().len() {
            self.smallest.replace(items);
        }
        Ok(is_same == Some(true))
    }

    fn still_clashes(&self, backing: &[Item], narrowed: &Narrowed) -> Result<bool> {
        let (Clash { grain, causes, .. }, items) = (self.clash, [&self.listed, backing].concat());
        let clashes = |board: &mut Board<'_, '_>| board.clashes(causes);
        Ok(self.parts.with_board(&items, *grain, narrowed, clashes)? == Some(true))
    }
}
