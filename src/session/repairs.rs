//! The minimal sets of choices to give up, the smallest first.
//!
//! A repair takes a member from every conflict (Reiter 1987). So the smallest set that does this for the conflicts
//! known so far is tried, and is either a repair or leaves a new conflict.

use std::ops::ControlFlow;

use itertools::Itertools;

use super::Session;
use owlingo_base::error::{Cancel, Error, Result};
use owlingo_clingo::{Control, Literal};

impl Session<'_> {
    /// Each repair as positions among the `choices`. There is none if they do not clash, or if the program does alone.
    pub(super) fn repairs(&mut self, choices: &[Literal], most: usize, cancel: &Cancel) -> Result<Vec<Vec<usize>>> {
        let (mut conflicts, mut repairs) = (Vec::new(), Vec::new());
        while repairs.len() < most
            && let Some(given_up) = smallest_hitting_set(&conflicts, &repairs, cancel)?
        {
            let kept = (0..choices.len()).filter(|index| !given_up.contains(index)).collect_vec();
            let literals = kept.iter().map(|&index| choices[index]).collect_vec();
            match self.minimal_conflict(&[], &literals, usize::MAX)? {
                Some(conflict) => conflicts.push(conflict.into_iter().map(|index| kept[index]).collect()),
                None if given_up.is_empty() => break,
                None => repairs.push(given_up),
            }
        }
        repairs.sort_by(|one, other| (one.len(), one).cmp(&(other.len(), other)));
        Ok(repairs)
    }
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
