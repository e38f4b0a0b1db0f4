//! The well-founded model (Eiter, Ianni, Lukasiewicz and Schindlauer 2011), as an alternating fixpoint on
//! the ground program, component by component. It makes polynomially many calls to the reasoner.

use fixedbitset::FixedBitSet;
use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::derivation::{Askers, Cycle, Definitions, Fragment};
use super::wiring::Link;
use crate::ground::lowering::Lowered;
use crate::program::Program;
use owlingo_base::diagnostic::Diagnostic;
use owlingo_base::error::{Cancel, Result};
use owlingo_clingo::{Atom, Control, GroundProgram, Literal, Shown, Signature, Symbol};

/// One of the two estimates: the atoms that are true, or those that are not false.
struct Estimate<'a> {
    atoms: FixedBitSet,
    askers: Askers<'a>,
}

/// Reads a positive literal from one estimate, and a negative one from the other.
fn holds(literal: Literal, own: &FixedBitSet, other: &FixedBitSet) -> bool {
    if literal.is_positive() { own.contains(literal.atom().index()) } else { !other.contains(literal.atom().index()) }
}

impl Estimate<'_> {
    /// Derives the atoms of a component anew, and tells whether that changed any.
    fn revise(&mut self, definitions: &Definitions<'_>, fragment: &Fragment, other: &FixedBitSet) -> Result<bool> {
        let outer = |literal| holds(literal, &self.atoms, other);
        let derived = fragment.derive(definitions, &outer, &mut |_, _| true, &mut |derived| {
            Ok(self
                .askers
                .entailed(fragment, derived, &outer, &|_| true)?
                .into_iter()
                .map(|(index, _)| index)
                .collect())
        })?;
        let mut changed = false;
        for (index, literal) in fragment.tracked.iter().enumerate() {
            changed |= self.atoms[literal.atom().index()] != derived[index];
            self.atoms.set(literal.atom().index(), derived[index]);
        }
        Ok(changed)
    }

    /// Derives an atom that does not depend on itself.
    fn decide(&mut self, definitions: &Definitions<'_>, atom: Atom, other: &FixedBitSet) -> Result<()> {
        let derived = match definitions.guess(atom) {
            Some(guess) => self.askers.proof(guess)?.is_some(),
            None => definitions.rules_for(atom).any(|rule| rule.fires(|literal| holds(literal, &self.atoms, other))),
        };
        self.atoms.set(atom.index(), derived);
        Ok(())
    }
}

pub(crate) struct WellFoundedModel {
    pub shown_true: Vec<Symbol>,
    pub shown_undefined: Vec<Symbol>,
    pub reasoner_calls: u64,
    true_atoms: FixedBitSet,
    possible_atoms: FixedBitSet,
}

impl WellFoundedModel {
    pub fn new(program: GroundProgram, output: &[Shown], links: &[Link], cancel: &Cancel) -> Result<Self> {
        let definitions = Definitions::new(program, links);
        let estimate = || Estimate {
            atoms: FixedBitSet::with_capacity(definitions.program.atom_limit),
            askers: Askers::new(links),
        };
        let (mut certain, mut possible) = (estimate(), estimate());
        for Cycle { atoms, scopes } in definitions.cycles(|_| true, &[]) {
            cancel.poll()?;
            let has_loop = |atom| {
                definitions.rules_for(atom).flat_map(|rule| rule.body).any(|(literal, _)| literal.atom() == atom)
            };
            match atoms[..] {
                [] => {}
                [atom] if scopes.is_empty() && !has_loop(atom) => {
                    possible.decide(&definitions, atom, &certain.atoms)?;
                    certain.decide(&definitions, atom, &possible.atoms)?;
                }
                _ => {
                    let fragment = Fragment::new(&definitions, &atoms, &[]);
                    loop {
                        cancel.poll()?;
                        possible.revise(&definitions, &fragment, &certain.atoms)?;
                        if !certain.revise(&definitions, &fragment, &possible.atoms)? {
                            break;
                        }
                    }
                }
            }
            for (link, scope) in scopes {
                for Estimate { atoms, askers } in [&mut certain, &mut possible] {
                    askers.set_scope(link, scope, &|input| atoms.contains(input.atom().index()));
                }
            }
        }
        let shown = |own: &FixedBitSet, other: &FixedBitSet| -> IndexSet<Symbol, FxBuildHasher> {
            let shown = output.iter().filter(|shown| shown.condition.iter().all(|&literal| holds(literal, own, other)));
            shown.map(|shown| shown.symbol).collect()
        };
        let shown_true = shown(&certain.atoms, &possible.atoms);
        Ok(Self {
            shown_undefined: shown(&possible.atoms, &certain.atoms).difference(&shown_true).copied().collect(),
            shown_true: shown_true.into_iter().collect(),
            reasoner_calls: certain.askers.calls + possible.askers.calls,
            true_atoms: certain.atoms,
            possible_atoms: possible.atoms,
        })
    }

    /// The program's true atoms, and its undefined ones.
    pub fn atoms(&self, program: &Program, control: &Control) -> Result<[Vec<Symbol>; 2]> {
        let (mut certain, mut undefined) = (Vec::new(), Vec::new());
        for predicate in program.derived_predicates() {
            for atom in control.atoms(&predicate)? {
                if atom.is_fact || self.true_atoms.contains(atom.atom.index()) {
                    certain.push(atom.symbol);
                } else if self.possible_atoms.contains(atom.atom.index()) {
                    undefined.push(atom.symbol);
                }
            }
        }
        Ok([certain, undefined])
    }

    /// The constraints that the model violates, and its clashes between an atom and its classical negation.
    pub fn violations(&self, program: &Program, lowered: &Lowered, control: &Control) -> Result<Vec<Diagnostic>> {
        let true_atoms = |predicate: &Signature| -> Result<Vec<Symbol>> {
            let atoms = control.atoms(predicate)?.into_iter();
            Ok(atoms
                .filter(|atom| atom.is_fact || self.true_atoms.contains(atom.atom.index()))
                .map(|atom| atom.symbol)
                .collect())
        };
        let mut violations = Vec::new();
        for number in true_atoms(&lowered.helpers.violated())?.iter().filter_map(|atom| atom.arguments()[0].as_number())
        {
            violations.push(
                program
                    .sources
                    .error(lowered.constraints[number as usize], "the well-founded model violates this constraint"),
            );
        }
        for predicate in program.derived_predicates().into_iter().filter(|predicate| predicate.negated) {
            let denied: FxHashSet<_> = true_atoms(&predicate)?.into_iter().map(Symbol::arguments).collect();
            let clash = true_atoms(&Signature { negated: false, ..predicate })?
                .into_iter()
                .find(|atom| denied.contains(atom.arguments()));
            violations.extend(clash.map(|atom| {
                Diagnostic::new(format!("the well-founded model has a clash: both `{atom}` and `-{atom}` are true"))
            }));
        }
        Ok(violations.into_iter().map(|violation| violation.note("so the program has no answer set")).collect())
    }
}
