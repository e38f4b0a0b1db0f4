//! Why a goal is not entailed: the inactive assumptions that would have to hold for that to change.
//!
//! A second session has every registered assumption on. Each proof that it finds of the goal uses an inactive
//! one, which is switched off, until there is a countermodel. The work follows the proofs, not the island.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::Tableau;
use super::registry::{self, Focus, Registry};
use super::session::Session;
use crate::question::{AssumptionId, Goal, Tuple};
use owlingo_base::error::Result;

/// A border is looked for among this many assumptions.
const LONGEST_BORDER: usize = 256;

impl Tableau {
    /// The inactive assumptions around all that the active ones connect with a tuple, unless that is much. Without these it
    /// stays an island, so what is not entailed of the tuple now is not under any assumptions that are consistent.
    pub fn border(&self, tuple: &Tuple) -> Option<Vec<AssumptionId>> {
        let mut parts = IndexSet::<_, FxBuildHasher>::from_iter(registry::parts(&self.index, tuple));
        let mut border = Vec::new();
        let mut seen = 0;
        let mut next = 0;
        while let Some(&part) = parts.get_index(next) {
            next += 1;
            seen += self.registry.touching(part).len();
            if seen > LONGEST_BORDER {
                return None;
            }
            for &id in self.registry.touching(part) {
                if self.session.wants(id) {
                    parts.extend(registry::parts(&self.index, &self.registry.assumptions[id.index()].tuple));
                } else {
                    border.push(id);
                }
            }
        }
        Some(border)
    }

    /// Inactive assumptions without which the goal is not entailed even if all others hold; none of them can
    /// be left out. The goal must not be entailed now.
    pub fn obstacles(&mut self, goal: &Goal) -> Result<Vec<AssumptionId>> {
        self.list_denials()?;
        let focus = self.focus(goal);
        let denial = match goal {
            Goal::Clash(_) => None,
            Goal::Holds(query, tuple) => Some((self.denial(*query), tuple)),
        };
        let Self { registry, session: actual, utmost, index, cancel, .. } = self;
        let utmost = utmost.get_or_insert_with(|| {
            let mut session = Session::new(index, cancel);
            (0..registry.assumptions.len()).for_each(|id| session.want(AssumptionId::new(id), true));
            session
        });
        utmost.tidy();
        let mut obstacles = Vec::new();
        let mut work = |utmost: &mut Session| cut(utmost, actual, registry, focus, &mut obstacles);
        let outcome = match denial {
            Some((claim, tuple)) => utmost.suppose(claim, tuple, work).map(drop),
            None => work(utmost),
        };
        obstacles.iter().for_each(|&obstacle| utmost.want(obstacle, true));
        outcome.map(|()| obstacles)
    }
}

/// Switches off inactive assumptions until there is a model, and lists those that are off.
fn cut(
    utmost: &mut Session,
    actual: &Session,
    registry: &Registry,
    focus: Focus,
    obstacles: &mut Vec<AssumptionId>,
) -> Result<()> {
    // Those whose proof had another inactive assumption, which may have been switched off later.
    let mut doubtful = Vec::new();
    while let Some(proof) = utmost.solve(registry, focus)? {
        let mut inactive = proof.into_iter().filter(|&assumption| !actual.wants(assumption));
        // With none, the ontology alone is inconsistent, in a part that no active assumption reaches.
        let Some(obstacle) = inactive.next() else { return Ok(()) };
        let others: Vec<AssumptionId> = inactive.collect();
        if !others.is_empty() {
            doubtful.push((obstacles.len(), others));
        }
        obstacles.push(obstacle);
        utmost.want(obstacle, false);
    }
    for (position, others) in doubtful.into_iter().rev() {
        if others.iter().all(|&other| utmost.wants(other)) {
            continue;
        }
        utmost.want(obstacles[position], true);
        if utmost.solve(registry, focus)?.is_some() {
            utmost.want(obstacles[position], false);
        } else {
            obstacles.swap_remove(position);
        }
    }
    Ok(())
}
