//! Whether a candidate is well-supported within one component (Shen 2011).
//!
//! Each true atom must be derived by a body that holds in every interpretation between what has been
//! derived so far and the candidate. For a dl-atom with `?=`, a second solver looks for one in which it fails.

use fixedbitset::FixedBitSet;
use itertools::Itertools;

use super::derivation::{Askers, Fragment};
use super::loops::{Component, Loops};
use super::trial::{Trial, first_model};
use owlingo_base::error::{Cancel, Result};
use owlingo_clingo::{Atom, Control, GroundRule, Literal, Model};

/// The true atoms that are never derived.
pub(super) fn unsupported(
    loops: &Loops<'_>,
    component: &Component,
    askers: &mut Askers<'_>,
    holds: &dyn Fn(Literal) -> bool,
    cancel: &Cancel,
) -> Result<Vec<Atom>> {
    let atoms = component.fragment.tracked.iter().map(|literal| literal.atom()).collect_vec();
    let fragment = Fragment::new(&loops.definitions, &atoms, &component.nonmonotonic);
    let is_pending = |derived: &FixedBitSet, index: &usize| !derived[*index] && holds(fragment.tracked[*index]);
    let mut control = Control::new(&[], cancel)?;
    let trial = control.extend(|backend| Trial::new(loops, component, holds, backend))?;
    let (derived, _) = super::checked(&mut control, &trial.links, &Loops::default(), cancel, |control| {
        let mut admits = |rule: GroundRule<'_>, head: Atom| {
            holds(head.positive())
                && (rule.choice || rule.head.iter().all(|&other| other == head || holds(other.negative())))
        };
        fragment.derive(&loops.definitions, holds, &mut admits, &mut |derived| {
            if !(0..atoms.len()).any(|index| is_pending(derived, &index)) {
                return Ok(Vec::new());
            }
            let kept = derived
                .ones()
                .filter(|&index| index < atoms.len())
                .map(|index| trial.literal(fragment.tracked[index]))
                .collect_vec();
            let mut open = (atoms.len()..fragment.tracked.len())
                .filter(|index| is_pending(derived, index))
                .map(|index| (index, trial.literal(fragment.tracked[index])))
                .collect_vec();
            let mut found =
                askers.entailed(&fragment, derived, holds, holds)?.into_iter().map(|(index, _)| index).collect_vec();
            while let Some((index, literal)) = open.pop() {
                // One counterexample often serves for many.
                let survivors =
                    |model: &Model<'_>| open.iter().copied().filter(|&(_, other)| model.holds(other)).collect_vec();
                match first_model(control, &[&kept[..], &[!literal]].concat(), survivors)? {
                    Some(survivors) => open = survivors,
                    None => found.push(index),
                }
            }
            Ok(found)
        })
    })?;
    Ok((0..atoms.len()).filter(|index| is_pending(&derived, index)).map(|index| atoms[index]).collect())
}
