//! The minimal sets of choices to give up, the smallest first.
//!
//! A repair takes a member from every conflict (Reiter 1987). So the smallest set that does this for the conflicts
//! known so far is tried, and is either a repair or leaves a new conflict. That suits conflicts that lie apart. But under a
//! budget nearly any few choices are a conflict, and it is far quicker to ask for an answer set that keeps all but so many.
//! The two ways take turns, with an effort that grows.

use std::ops::ControlFlow;

use itertools::Itertools;

use super::Session;
use super::cores::ANY_ONE;
use super::optimum::{LIMIT, UNLIMITED};
use owlingo_base::error::{Cancel, Error, Result};
use owlingo_clingo::{Control, Literal};

/// How many conflicts of choices the first turn collects. Most searches end within it, and add nothing to the program.
const FIRST_EFFORT: u64 = 64;
/// Collecting one takes about as long as this many of clingo's own conflicts.
const STEPS_PER_CONFLICT: u64 = 200;

impl Session<'_> {
    /// Each repair as positions among the `choices`. There is none if they do not clash, or if the program does alone.
    pub(super) fn repairs(&mut self, choices: &[Literal], most: usize, cancel: &Cancel) -> Result<Vec<Vec<usize>>> {
        let mut search = RepairSearch { choices, most, conflicts: Vec::new(), repairs: Vec::new(), size: 0 };
        let mut effort = FIRST_EFFORT;
        while !search.by_conflicts(self, effort, cancel)? && !search.by_size(self.control, effort)? {
            effort *= 2;
        }
        search.repairs.sort_by(|one, other| (one.len(), one).cmp(&(other.len(), other)));
        Ok(search.repairs)
    }
}

/// Each turn tells whether the search has ended.
struct RepairSearch<'c> {
    choices: &'c [Literal],
    most: usize,
    conflicts: Vec<Vec<usize>>,
    repairs: Vec<Vec<usize>>,
    /// All smaller repairs are known.
    size: usize,
}

impl RepairSearch<'_> {
    fn by_conflicts(&mut self, session: &mut Session<'_>, effort: u64, cancel: &Cancel) -> Result<bool> {
        while self.repairs.len() < self.most
            && let Some(given_up) = smallest_hitting_set(&self.conflicts, &self.repairs, cancel)?
        {
            self.size = self.size.max(given_up.len());
            if self.conflicts.len() as u64 >= effort {
                return Ok(false);
            }
            let kept = (0..self.choices.len()).filter(|index| !given_up.contains(index)).collect_vec();
            let literals = kept.iter().map(|&index| self.choices[index]).collect_vec();
            match session.minimal_conflict(&[], &literals, usize::MAX)? {
                Some(conflict) => self.conflicts.push(conflict.into_iter().map(|index| kept[index]).collect()),
                None if given_up.is_empty() => break,
                None => self.repairs.push(given_up),
            }
        }
        Ok(true)
    }

    fn by_size(&mut self, control: &mut Control, effort: u64) -> Result<bool> {
        let (choices, limit) = (self.choices, (effort * STEPS_PER_CONFLICT).min(UNLIMITED).to_string());
        let options = [&ANY_ONE[..], &[(LIMIT, limit.as_str())]].concat();
        // One member of each known repair must stay, or the new one would include it.
        let mut unlike_known = Vec::new();
        while self.repairs.len() < self.most && self.size <= choices.len() {
            for repair in &self.repairs[unlike_known.len()..] {
                unlike_known.push(at_least(control, 1, repair.iter().map(|&index| choices[index]))?);
            }
            let enough = at_least(control, choices.len() - self.size, choices.iter().copied())?;
            let mut given_up = None;
            let outcome = control.with_options(&options, |control| {
                control.search(&[&unlike_known[..], &[enough]].concat(), |model| {
                    given_up = Some(choices.iter().positions(|&choice| !model.holds(choice)).collect());
                    ControlFlow::Break(())
                })
            })?;
            match given_up {
                Some(repair) => self.repairs.push(repair),
                None if outcome.exhausted => self.size += 1,
                None if outcome.interrupted => return Err(Error::Cancelled),
                None => return Ok(false),
            }
        }
        Ok(true)
    }
}

/// A new literal that holds if so many of these do.
fn at_least(control: &mut Control, count: usize, literals: impl Iterator<Item = Literal>) -> Result<Literal> {
    control.extend(|backend| {
        let atom = backend.atom()?;
        backend.weight_rule(atom, count as i32, literals.map(|literal| (literal, 1)))?;
        Ok(atom.positive())
    })
}

/// A smallest set that meets each of the `sets`, and includes none of the `known` ones.
fn smallest_hitting_set(sets: &[Vec<usize>], known: &[Vec<usize>], cancel: &Cancel) -> Result<Option<Vec<usize>>> {
    let mut control = Control::new(&["--opt-strategy=usc".to_owned()], cancel)?;
    let members = sets.iter().flatten().copied().sorted().dedup().collect_vec();
    let atoms = control.extend(|backend| {
        let atoms: Vec<_> = members.iter().map(|_| backend.atom()).try_collect()?;
        let atom = |member: &usize| atoms[members.partition_point(|other| other < member)];
        backend.choice(&atoms)?;
        for set in sets {
            backend.rule(&[], &set.iter().map(|member| atom(member).negative()).collect_vec())?;
        }
        for set in known {
            backend.rule(&[], &set.iter().map(|member| atom(member).positive()).collect_vec())?;
        }
        backend.minimize(0, &atoms.iter().map(|atom| (atom.positive(), 1)).collect_vec())?;
        Ok(atoms)
    })?;
    control.set_option("solve.models", "0")?;
    let mut smallest = None;
    let outcome = control.search(&[], |model| {
        let taken = members.iter().zip(&atoms).filter(|(_, atom)| model.holds(atom.positive()));
        smallest = Some(taken.map(|(&member, _)| member).collect());
        ControlFlow::Continue(())
    })?;
    if outcome.exhausted { Ok(smallest) } else { Err(Error::Cancelled) }
}
