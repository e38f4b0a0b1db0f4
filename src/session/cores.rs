//! Which assumptions clash, from clingo's unsatisfiable cores.
//!
//! Such a core is mostly all assumptions up to the one that fails, so only its last member is known to matter. That one
//! is moved to the front, and the next core ends at another that matters.

use std::ops::ControlFlow;

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::{Assumption, Session};
use owlingo_base::error::{Error, Result};
use owlingo_clingo::{GroundAtom, Literal, Signature};

pub(super) const ANY_ONE: [(&str, &str); 4] =
    [("solve.models", "1"), ("solve.project", "no"), ("solve.enum_mode", "auto"), ("solve.opt_mode", "ignore")];

/// What a search for one answer set found.
pub(crate) enum Verdict {
    /// The watched literals that are true in it.
    Satisfiable(FxHashSet<Literal>),
    /// The assumptions that clingo blames.
    Clash(FxHashSet<Literal>),
}

impl Session<'_> {
    /// One literal for each assumption about one atom.
    pub fn literals(&mut self, assumptions: &[Assumption]) -> Result<Vec<Literal>> {
        self.control.keep_atoms()?;
        self.literals.of(assumptions, self.program, self.control)
    }

    pub fn atoms(&self, predicate: &Signature) -> Result<Vec<GroundAtom>> {
        self.control.atoms(predicate)
    }

    pub fn is_satisfiable(&mut self, assumed: &[Literal]) -> Result<bool> {
        Ok(matches!(self.verdict(assumed, &[])?, Verdict::Satisfiable(_)))
    }

    /// The positions of `candidates` that clash, given the `fixed` literals; `None` if all of them together do not.
    /// No member can be dropped, unless there are more than `most`. Earlier candidates are preferred.
    pub fn minimal_conflict(
        &mut self,
        fixed: &[Literal],
        candidates: &[Literal],
        most: usize,
    ) -> Result<Option<Vec<usize>>> {
        let assumed = |members: &[usize]| {
            fixed.iter().copied().chain(members.iter().map(|&index| candidates[index])).collect_vec()
        };
        let (mut clashing, mut members) =
            (None, (0..candidates.len()).unique_by(|&index| candidates[index]).collect_vec());
        // The first `moved` members have been last in a core. Where all seem to matter, more are moved at once.
        let (mut moved, mut stride) = (0, 1);
        while let Verdict::Clash(blamed) = self.verdict(&assumed(&members), &[])? {
            let is_blamed = |index: &usize| blamed.contains(&candidates[*index]);
            let before = clashing.insert(members.clone()).len();
            moved = members[..moved].iter().copied().filter(is_blamed).count();
            members.retain(is_blamed);
            if moved > most || moved == before {
                break;
            }
            stride = if members.len() == before { 2 * stride } else { 1 };
            let count = stride.min(members.len() - moved);
            members.rotate_right(count);
            moved += count;
        }
        let Some(mut members) = clashing else { return Ok(None) };
        members.sort_unstable();
        if members.len() > most {
            return Ok(Some(members));
        }
        for position in (0..members.len()).rev() {
            let member = members.remove(position);
            if self.is_satisfiable(&assumed(&members))? {
                members.insert(position, member);
            }
        }
        Ok(Some(members))
    }

    pub fn verdict(&mut self, assumed: &[Literal], watched: &[Literal]) -> Result<Verdict> {
        let mut holding = None;
        let (outcome, core) = self.control.with_options(&ANY_ONE, |control| {
            control.search_with_core(assumed, |model| {
                holding = Some(watched.iter().copied().filter(|&literal| model.holds(literal)).collect());
                ControlFlow::Break(())
            })
        })?;
        match holding {
            Some(holding) => Ok(Verdict::Satisfiable(holding)),
            None if outcome.exhausted => Ok(Verdict::Clash(core.into_iter().collect())),
            None => Err(Error::Cancelled),
        }
    }
}
