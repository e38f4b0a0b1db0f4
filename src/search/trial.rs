//! A second solver, whose models are the interpretations below a candidate answer set.

use std::ops::ControlFlow;

use indexmap::IndexMap;
use itertools::Itertools;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::loops::{Component, Loops};
use super::replacement::Condition;
use super::wiring::{Link, Wiring};
use owlingo_base::error::{Error, Result};
use owlingo_clingo::{Atom, Backend, Control, Literal, Model};

/// Copies of a component's atoms. Those true in the candidate are guessed anew; all others keep their value.
pub(super) struct Trial<'a> {
    pub copies: IndexMap<Atom, Atom, FxBuildHasher>,
    pub links: Vec<Link>,
    /// The value of each of the component's nonmonotonic replacement atoms under the copies.
    evaluated: FxHashMap<Atom, Literal>,
    truth: Literal,
    holds: &'a dyn Fn(Literal) -> bool,
}

impl<'a> Trial<'a> {
    pub fn new(
        loops: &Loops<'_>,
        component: &Component,
        holds: &'a dyn Fn(Literal) -> bool,
        backend: &mut Backend<'_>,
    ) -> Result<Self> {
        let truth = backend.atom()?;
        backend.rule(&[truth], &[])?;
        let true_atoms = component.fragment.tracked.iter().filter(|&&literal| holds(literal));
        let copies: IndexMap<_, _, _> =
            true_atoms.map(|literal| backend.atom().map(|copy| (literal.atom(), copy))).try_collect()?;
        backend.choice(&copies.values().copied().collect_vec())?;
        let mut trial =
            Self { copies, links: Vec::new(), evaluated: FxHashMap::default(), truth: truth.positive(), holds };
        let replaced =
            component.nonmonotonic.iter().map(|literal| (literal.atom(), loops.nonmonotonic[&literal.atom()]));
        for (list, atoms) in &replaced.sorted_by_key(|(_, (list, _))| *list).chunk_by(|(_, (list, _))| *list) {
            let list = &loops.lists[list];
            let inputs: Vec<_> =
                list.conditions.iter().map(|condition| trial.input(condition, backend)).try_collect()?;
            let mut wiring = Wiring::new(&list.circuit, &inputs);
            for (atom, (_, node)) in atoms {
                trial.evaluated.insert(atom, wiring.literal(node, backend)?);
            }
            trial.links.extend(wiring.connect(backend, false)?);
        }
        Ok(trial)
    }

    /// A body literal under the copies. Default negation of anything but a nonmonotonic dl-atom keeps its value.
    pub fn literal(&self, literal: Literal) -> Literal {
        match (self.evaluated.get(&literal.atom()), self.copies.get(&literal.atom())) {
            (Some(&value), _) if literal.is_positive() => value,
            (Some(&value), _) => !value,
            (None, Some(copy)) if literal.is_positive() => copy.positive(),
            (None, _) if (self.holds)(literal) => self.truth,
            (None, _) => !self.truth,
        }
    }

    fn input(&self, condition: &Condition, backend: &mut Backend<'_>) -> Result<Option<Literal>> {
        Ok(match condition {
            Condition::Always => None,
            Condition::Atom(atom) => Some(self.literal(atom.positive())),
            Condition::Absent(_, atoms) => {
                let absent = backend.atom()?;
                backend.rule(&[absent], &atoms.iter().map(|atom| !self.literal(atom.positive())).collect_vec())?;
                Some(absent.positive())
            }
        })
    }
}

/// What `read` makes of the first model under `assumptions`, if there is one.
pub(super) fn first_model<T: Send>(
    control: &mut Control,
    assumptions: &[Literal],
    read: impl Fn(&Model<'_>) -> T + Sync,
) -> Result<Option<T>> {
    let mut found = None;
    let outcome = control.search(assumptions, |model| {
        found = Some(read(model));
        ControlFlow::Break(())
    })?;
    if found.is_none() && !outcome.exhausted { Err(Error::Cancelled) } else { Ok(found) }
}
