//! An engine, and which assumptions it should be under.
//!
//! All islands share the engine. An assumption is switched on only when its island is asked about, and is
//! switched off again if it makes its island clash while another is being asked about.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::assertions::PartId;
use super::engine::{Claim, Engine};
use super::index::Index;
use super::registry::{Focus, Registry, merge_entries};
use crate::question::{AssumptionId, IslandId, Tuple};
use crate::sat::{Literal, Scope, Variable};
use owlingo_base::error::{Cancel, Result};

/// The engine starts afresh once hypotheses have left more facts behind than this, and than it needs.
const TOLERATED_WASTE: usize = 300_000;

#[derive(Clone, Copy, Debug, Default)]
struct Status {
    switch: Option<Variable>,
    is_wanted: bool,
    is_on: bool,
    is_changed: bool,
    is_waiting: bool,
}

#[derive(Clone, Debug)]
pub(super) struct Session {
    index: Arc<Index>,
    cancel: Cancel,
    pub engine: Engine,
    statuses: Vec<Status>,
    changed: Vec<AssumptionId>,
    /// Includes those that are wanted but off, and not among the changed.
    waiting: FxHashMap<IslandId, Vec<AssumptionId>>,
    /// The last clash of each island; it stands while all its assumptions are wanted.
    clashes: FxHashMap<IslandId, Vec<AssumptionId>>,
    last_clash: Option<IslandId>,
    hypotheses: FxHashMap<(Claim, Tuple), Variable>,
    is_loaded: bool,
    /// How many of the engine's facts serve past questions only.
    pub waste: usize,
}

impl Session {
    pub fn new(index: &Arc<Index>, cancel: &Cancel) -> Self {
        Self {
            index: Arc::clone(index),
            cancel: cancel.clone(),
            engine: Engine::new(Arc::clone(index), cancel.clone()),
            statuses: Vec::new(),
            changed: Vec::new(),
            waiting: FxHashMap::default(),
            clashes: FxHashMap::default(),
            last_clash: None,
            hypotheses: FxHashMap::default(),
            is_loaded: false,
            waste: 0,
        }
    }

    pub fn wants(&self, assumption: AssumptionId) -> bool {
        self.statuses.get(assumption.index()).is_some_and(|status| status.is_wanted)
    }

    pub fn want(&mut self, assumption: AssumptionId, is_wanted: bool) {
        if assumption.index() >= self.statuses.len() {
            self.statuses.resize(assumption.index() + 1, Status::default());
        }
        let status = &mut self.statuses[assumption.index()];
        status.is_wanted = is_wanted;
        if !std::mem::replace(&mut status.is_changed, true) {
            self.changed.push(assumption);
        }
    }

    pub fn join(&mut self, [from, into]: [IslandId; 2]) {
        merge_entries(&mut self.waiting, from, into);
        self.clashes.remove(&from);
    }

    /// Starts afresh if most of the engine serves past questions. The work that made the waste pays for it.
    pub fn tidy(&mut self) {
        if self.waste > TOLERATED_WASTE && 3 * self.waste > 2 * self.engine.size() {
            self.start_afresh(&Arc::clone(&self.index));
        }
    }

    /// Keeps only which assumptions are wanted.
    pub fn start_afresh(&mut self, index: &Arc<Index>) {
        let old = std::mem::replace(self, Self::new(index, &self.cancel.clone()));
        for assumption in (0..old.statuses.len()).map(AssumptionId::new).filter(|&id| old.wants(id)) {
            self.want(assumption, true);
        }
    }

    /// Wanted assumptions that make the islands inconsistent. If there are none, the engine has a model.
    pub fn clash(&mut self, registry: &Registry, focus: Focus) -> Result<Option<Vec<AssumptionId>>> {
        let islands = match focus {
            Focus::All => [self.last_clash; 2],
            Focus::Islands(islands) => islands.map(Some),
        };
        for island in islands.into_iter().flatten() {
            match self.clashes.get(&island) {
                Some(clash) if clash.iter().all(|&assumption| self.wants(assumption)) => {
                    return Ok(Some(clash.clone()));
                }
                Some(_) => drop(self.clashes.remove(&island)),
                None => {}
            }
        }
        let clash = self.solve(registry, focus)?;
        if let Some(clash) = &clash
            && let Some(island) = clash.first().and_then(|&assumption| registry.island_of(assumption))
        {
            self.clashes.insert(island, clash.clone());
            self.last_clash = Some(island);
        }
        Ok(clash)
    }

    /// Does some work under a hypothesis. None if the ontology alone is known to refute it.
    pub fn suppose<Outcome>(
        &mut self,
        claim: Claim,
        tuple: &Tuple,
        work: impl FnOnce(&mut Self) -> Result<Outcome>,
    ) -> Result<Option<Outcome>> {
        let size = self.engine.size();
        let switch = self.hypothesis(claim, tuple);
        let mut outcome = Ok(None);
        if self.engine.solver.assume(switch) {
            outcome = work(self).map(Some);
            self.engine.solver.unassign(switch);
        }
        self.waste += self.engine.size() - size;
        outcome
    }

    pub fn hypothesis(&mut self, claim: Claim, tuple: &Tuple) -> Variable {
        *self.hypotheses.entry((claim, tuple.clone())).or_insert_with(|| self.engine.switch(claim, tuple, None))
    }

    /// Remembers that assumptions imply a literal.
    pub fn learn(&mut self, assumptions: &[AssumptionId], literal: Literal) {
        let switches = assumptions.iter().filter_map(|assumption| self.statuses[assumption.index()].switch);
        self.engine.solver.add_lemma(switches.map(|switch| !Literal::from(switch)).chain([literal]), Scope::LEAST);
    }

    /// The assumptions behind a fact that holds without a decision.
    pub fn behind(&mut self, fact: Literal) -> Vec<AssumptionId> {
        let switches = self.engine.solver.assumptions_behind(&[fact]);
        switches.into_iter().filter_map(|switch| self.engine.assumption(switch)).collect()
    }

    /// As [`Self::clash`], but under the hypothesis if there is one, and with the nearest assumptions first.
    pub fn solve(&mut self, registry: &Registry, focus: Focus) -> Result<Option<Vec<AssumptionId>>> {
        while let Some(assumption) = self.changed.pop() {
            self.statuses[assumption.index()].is_changed = false;
            let Status { is_wanted, is_on, .. } = self.statuses[assumption.index()];
            if is_wanted != is_on {
                self.switch_off(registry, assumption);
            }
        }
        let islands = match focus {
            Focus::Islands(islands) => {
                islands.iter().for_each(|island| self.engine.load(PartId::new(island.index())));
                smallvec::SmallVec::from(islands)
            }
            Focus::All => {
                self.load_all()?;
                self.waiting.keys().copied().collect()
            }
        };
        for island in islands {
            if let Some(impossible) = self.switch_on(registry, island)? {
                return Ok(Some(vec![impossible]));
            }
        }
        // Going through the keys costs as much as the table has room for.
        if self.waiting.capacity() > 4 * self.waiting.len() + 64 {
            self.waiting.shrink_to_fit();
        }
        while let Some(switches) = self.engine.solve()? {
            let clash: Vec<_> = switches.into_iter().filter_map(|switch| self.engine.assumption(switch)).collect();
            let is_elsewhere = |&&id: &&AssumptionId| registry.island_of(id).is_some_and(|own| !focus.includes(own));
            match clash.iter().find(is_elsewhere) {
                Some(&elsewhere) => self.switch_off(registry, elsewhere),
                None => return Ok(Some(clash)),
            }
        }
        Ok(None)
    }

    fn load_all(&mut self) -> Result<()> {
        if self.is_loaded {
            return Ok(());
        }
        for part in (0..self.index.assertions.parts()).map(PartId::new) {
            self.cancel.poll()?;
            // An individual of which nothing is said is like any element, but for rules.
            if part == PartId::COMMON || self.index.assertions.of(part).len() > 1 || !self.index.rules.is_empty() {
                self.engine.load(part);
            }
        }
        self.is_loaded = true;
        Ok(())
    }

    /// Leaves the assumption off, and waiting if it is wanted.
    fn switch_off(&mut self, registry: &Registry, assumption: AssumptionId) {
        let status = &mut self.statuses[assumption.index()];
        if let (Some(switch), true) = (status.switch, std::mem::take(&mut status.is_on)) {
            self.engine.solver.unassign(switch);
        }
        if let Some(island) = registry.island_of(assumption).filter(|_| status.is_wanted && !status.is_waiting) {
            status.is_waiting = true;
            self.waiting.entry(island).or_default().push(assumption);
        }
    }

    /// Switches on what waits in an island, unless it meets an assumption that the ontology alone rules out.
    fn switch_on(&mut self, registry: &Registry, island: IslandId) -> Result<Option<AssumptionId>> {
        let Some(waiting) = self.waiting.get_mut(&island) else { return Ok(None) };
        while let Some(&id) = waiting.last() {
            self.cancel.poll()?;
            let (status, assumption) = (&mut self.statuses[id.index()], &registry.assumptions[id.index()]);
            if status.is_wanted {
                let new = || self.engine.switch(Claim::Feed(assumption.feed), &assumption.tuple, Some(id));
                let switch = *status.switch.get_or_insert_with(new);
                if !self.engine.solver.assume(switch) {
                    return Ok(Some(id));
                }
                status.is_on = true;
            }
            status.is_waiting = false;
            waiting.pop();
        }
        self.waiting.remove(&island);
        Ok(None)
    }
}
