//! What an explanation is asked for.

use std::path::PathBuf;

use crate::explain::{Extent, Pick, Request};
use crate::program::decode;

/// What [`Solver::explain`](super::Solver::explain) is to explain. By default that is why there is no answer set, or
/// else the first shown atoms of the answer set with which solving ends.
#[derive(Clone, Debug)]
#[must_use]
pub struct Question(pub(super) Request);

impl Default for Question {
    fn default() -> Self {
        Self(Request { atom: None, choices: Vec::new(), pick: Pick::Default, extent: Extent::default() })
    }
}

impl Question {
    /// Asks why a ground atom, shown term or dl-atom is true, or is not.
    pub fn atom(mut self, atom: &str) -> Self {
        self.0.atom = Some(atom.to_owned());
        self
    }

    /// Keeps to the answer sets with this atom, as [`Session::choose`](super::Session::choose) does.
    pub fn choose(mut self, atom: &str) -> Self {
        self.0.choices.push((atom.to_owned(), true));
        self
    }

    /// Keeps to the answer sets without this atom.
    pub fn reject(mut self, atom: &str) -> Self {
        self.0.choices.push((atom.to_owned(), false));
        self
    }

    /// Asks about the answer set with this number, counted from 1.
    pub fn answer(mut self, number: u64) -> Self {
        self.0.pick = Pick::Number(number.max(1));
        self
    }

    /// Asks about the answer set that shows exactly the atoms in a text, which messages call by `name`.
    pub fn given(mut self, name: &str, atoms: impl Into<Vec<u8>>) -> Self {
        self.0.pick = Pick::Given(decode(name, PathBuf::new(), atoms.into()));
        self
    }

    /// How many false atoms are followed along one path; 0 is no limit. The default is 4.
    pub fn depth(mut self, depth: usize) -> Self {
        self.0.extent.depth = limit(depth);
        self
    }

    /// How many instances of a rule, or elements of an aggregate, are listed; 0 is no limit. The default is 10.
    pub fn width(mut self, width: usize) -> Self {
        self.0.extent.width = limit(width);
        self
    }
}

fn limit(number: usize) -> usize {
    if number == 0 { usize::MAX } else { number }
}
