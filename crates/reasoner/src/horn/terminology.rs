//! What anonymous elements imply, with a way past disjunctions that change nothing.
//!
//! The [`Types`] that leave each case open derive what holds in all models. Those that pick a disjunct
//! describe one model. Where the two agree, the answer is exact.

use std::sync::Arc;

use super::rules::Rules;
use super::types::{Core, Label, Types};
use super::{Beyond, Halt};
use crate::normal::Atom;
use owlingo_base::error::Cancel;

#[derive(Debug)]
pub(super) struct Terminology {
    entailed: Types,
    chosen: Types,
    cancel: Cancel,
}

const OPEN_CASE: Label = Label::Beyond(Beyond::Cases);

impl Terminology {
    pub fn new(rules: &Arc<Rules>, is_domain_closed: bool, cancel: &Cancel) -> Self {
        let types = |chooses| Types::new(rules.clone(), is_domain_closed, chooses);
        Self { entailed: types(false), chosen: types(true), cancel: cancel.clone() }
    }

    /// What the successors of an individual with these shaping atoms imply for it.
    pub fn returned(&mut self, shaping: Core) -> Result<impl Iterator<Item = Label>, Halt> {
        let entailed = self.entailed.returned(shaping.clone(), &self.cancel)?;
        if entailed.contains(&OPEN_CASE) && !self.chosen.returned(shaping, &self.cancel)?.is_subset(entailed) {
            return Err(Beyond::Cases.into());
        }
        Ok(entailed.iter().copied().filter(|&label| label != OPEN_CASE))
    }

    /// The atoms among those that are read which every element with `sub` has; `None` if there is no such element.
    pub fn subsumers(&mut self, sub: Atom, is_read: &dyn Fn(Atom) -> bool) -> Result<Option<Vec<Atom>>, Halt> {
        let entailed = self.entailed.implied(sub, &self.cancel)?;
        if entailed.contains(&Label::Atom(Atom::BOTTOM)) {
            return Ok(None);
        }
        let is_open = entailed.iter().any(|label| matches!(label, Label::Beyond(_)));
        let model = if is_open { self.chosen.implied(sub, &self.cancel)? } else { entailed };
        let mut atoms = Vec::new();
        for label in model {
            match *label {
                Label::Beyond(beyond) => return Err(beyond.into()),
                Label::Atom(atom) if atom == Atom::BOTTOM || is_read(atom) => {
                    if is_open && !entailed.contains(label) {
                        return Err(Beyond::Cases.into());
                    }
                    atoms.push(atom);
                }
                Label::Atom(_) | Label::Witness(..) => {}
            }
        }
        Ok(Some(atoms))
    }

    /// Whether every element with one atom has another.
    pub fn implies(&mut self, sub: Atom, sup: Atom) -> Result<bool, Halt> {
        let mut halt = Beyond::Cases;
        for (types, is_entailed) in [(&mut self.entailed, true), (&mut self.chosen, false)] {
            let labels = types.implied(sub, &self.cancel)?;
            let is_implied = [sup, Atom::BOTTOM].iter().any(|&atom| labels.contains(&Label::Atom(atom)));
            match labels.iter().find_map(|label| if let Label::Beyond(beyond) = label { Some(*beyond) } else { None }) {
                _ if is_implied && is_entailed => return Ok(true),
                None if !is_implied => return Ok(false),
                beyond => halt = beyond.unwrap_or(halt),
            }
        }
        Err(halt.into())
    }
}
