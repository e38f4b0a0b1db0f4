//! Adds ground rules to a program directly, without text.

use std::marker::PhantomData;
use std::ops::Not;
use std::ptr;

use super::{Control, checked, fetch, sys};
use owlingo_base::error::Result;

/// An atom of the ground program, numbered from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[repr(transparent)]
pub struct Atom(pub(super) u32);

impl Atom {
    pub fn index(self) -> usize {
        self.0 as usize
    }

    pub fn positive(self) -> Literal {
        Literal(self.0 as i32)
    }

    pub fn negative(self) -> Literal {
        !self.positive()
    }
}

/// An atom or its default negation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[repr(transparent)]
pub struct Literal(pub(super) i32);

impl Literal {
    pub fn atom(self) -> Atom {
        Atom(self.0.unsigned_abs())
    }

    pub fn is_positive(self) -> bool {
        self.0 > 0
    }
}

impl Not for Literal {
    type Output = Self;

    fn not(self) -> Self {
        Self(-self.0)
    }
}

const HEURISTIC: &str = "solver.heuristic";
/// The score of an atom that is decided on first.
const HEAD_START: i32 = 100;

pub struct Backend<'a> {
    raw: *mut sys::clingo_backend_t,
    control: PhantomData<&'a mut Control>,
}

// SAFETY, for all calls below: the backend is open while `extend` runs, and clingo copies the slices.
impl Control {
    pub fn extend<T>(&mut self, build: impl FnOnce(&mut Backend<'_>) -> Result<T>) -> Result<T> {
        self.assert_usable();
        let raw = fetch(ptr::null_mut(), |raw| unsafe { sys::clingo_control_backend(self.raw, raw) })?;
        let built = checked(unsafe { sys::clingo_backend_begin(raw) }).and_then(|()| {
            let built = build(&mut Backend { raw, control: PhantomData })?;
            checked(unsafe { sys::clingo_backend_end(raw) }).map(|()| built)
        });
        self.hooks.failure.explain(built)
    }
}

impl Control {
    /// Lets answer sets that differ only in `first` and later atoms count as one.
    pub fn ignore_atoms_from(&mut self, first: Atom) -> Result<()> {
        // A projection of the user's leaves these atoms out, and consequences are of shown atoms anyway.
        if self.option("solve.project") != "no" || ["brave", "cautious"].contains(&&*self.option("solve.enum_mode")) {
            return Ok(());
        }
        let atoms: Vec<u32> = (1..first.0).collect();
        self.extend(|backend| {
            checked(unsafe { sys::clingo_backend_project(backend.raw, atoms.as_ptr(), atoms.len()) })
        })?;
        self.set_option("solve.project", "project")
    }

    /// Lets the search begin with these atoms, until conflicts lead it elsewhere. The user's own heuristic prevails.
    /// This also puts `#heuristic` statements into effect.
    pub fn decide_first(&mut self, atoms: impl IntoIterator<Item = Atom>) -> Result<()> {
        if self.option(HEURISTIC) != "vsids,92" {
            return Ok(());
        }
        self.extend(|backend| {
            atoms.into_iter().try_for_each(|atom| {
                let kind = sys::clingo_heuristic_type_init;
                checked(unsafe {
                    sys::clingo_backend_heuristic(backend.raw, atom.0, kind, HEAD_START, 0, ptr::null(), 0)
                })
            })
        })?;
        self.set_option(HEURISTIC, "domain,92")
    }
}

impl Backend<'_> {
    /// A new atom without a name, which is never shown.
    pub fn atom(&mut self) -> Result<Atom> {
        fetch(0, |atom| unsafe { sys::clingo_backend_add_atom(self.raw, ptr::null_mut(), atom) }).map(Atom)
    }

    /// Lets each of the atoms be true or false.
    pub fn choice(&mut self, atoms: &[Atom]) -> Result<()> {
        self.add(true, atoms, &[])
    }

    /// A rule with a disjunctive head; with none, a constraint.
    pub fn rule(&mut self, head: &[Atom], body: &[Literal]) -> Result<()> {
        self.add(false, head, body)
    }

    /// `head` holds where the weights of the true literals add up to `bound` or more.
    pub fn weight_rule(&mut self, head: Atom, bound: i32, body: impl Iterator<Item = (Literal, i32)>) -> Result<()> {
        let body: Vec<_> =
            body.map(|(literal, weight)| sys::clingo_weighted_literal { literal: literal.0, weight }).collect();
        checked(unsafe {
            sys::clingo_backend_weight_rule(self.raw, false, &head.0, 1, bound, body.as_ptr(), body.len())
        })
    }

    /// Adds the weights of the true literals to the costs of one priority.
    pub fn minimize(&mut self, priority: i32, literals: &[(Literal, i32)]) -> Result<()> {
        let weighted =
            |&(literal, weight): &(Literal, i32)| sys::clingo_weighted_literal { literal: literal.0, weight };
        let literals: Vec<_> = literals.iter().map(weighted).collect();
        checked(unsafe { sys::clingo_backend_minimize(self.raw, priority, literals.as_ptr(), literals.len()) })
    }

    /// Makes an `#external` atom an ordinary one: false, unless it has rules.
    pub fn release(&mut self, atom: Atom) -> Result<()> {
        let release = sys::clingo_external_type_release;
        checked(unsafe { sys::clingo_backend_external(self.raw, atom.0, release) })
    }

    fn add(&mut self, choice: bool, head: &[Atom], body: &[Literal]) -> Result<()> {
        checked(unsafe {
            sys::clingo_backend_rule(
                self.raw,
                choice,
                head.as_ptr().cast(),
                head.len(),
                body.as_ptr().cast(),
                body.len(),
            )
        })
    }
}
