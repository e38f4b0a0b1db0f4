//! Demands on the answer sets of one search. They leave the program, and so the universe, as it is.

use std::fmt;

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::spelling;
use crate::analysis::constants::Constants;
use crate::analysis::definitions;
use crate::program::source::{Source, Sources};
use crate::program::{Parser, Program};
use crate::values::{Functions, written};
use owlingo_base::diagnostic::Diagnostic;
use owlingo_base::error::Result;
use owlingo_clingo::{Control, Literal, Signature, Symbol};

#[derive(Clone, Debug)]
pub(crate) enum Assumption {
    /// The atom has this truth.
    Atom(Symbol, bool),
    /// The atom or term is shown, or is not.
    Shown(Symbol, bool),
    /// These are shown, and nothing else is.
    ShownExactly(Vec<Symbol>),
    /// The user asks for this, so it is an error if no rule can give the atom.
    Chosen(Choice),
    /// As [`Self::Chosen`], in a part of the program, which may lack the atom.
    Supposed(Choice),
    /// The `#external` atom has this truth from now on, if the program has it.
    Set(Choice),
}

/// A wish for or against a shown term, or else an atom.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Choice {
    pub atom: Symbol,
    pub holds: bool,
}

impl Choice {
    /// Reads one ground atom, which messages say to come from `origin`. A `not` before it turns the wish round, so
    /// that what a choice displays as can be read back.
    pub fn read(origin: &str, text: &str, holds: bool, constants: &Constants) -> Result<Self> {
        let (text, holds) = text.trim_start().strip_prefix("not ").map_or((text, holds), |atom| (atom, !holds));
        let mut sources = Sources::default();
        let whole = sources.add(Source::question(origin, text.to_owned()))?;
        let atom = match &Parser::new(&sources, whole).listed_terms()?[..] {
            [term] => definitions::ground(term, constants, &Functions::default()).ok(),
            _ => None,
        };
        let atom = atom.ok_or_else(|| sources.error(whole, "expected one ground atom, without variables"))?;
        Ok(Self { atom, holds })
    }
}

impl fmt::Display for Choice {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{}{}", if self.holds { "" } else { "not " }, self.atom)
    }
}

/// The literals of the ground program that assumptions speak of, each found when it is first needed.
#[derive(Default)]
pub(super) struct Literals {
    atoms: FxHashMap<Signature, FxHashMap<Symbol, Literal>>,
    shown: Option<IndexMap<Symbol, Literal, FxBuildHasher>>,
    never: Option<Literal>,
}

impl Literals {
    pub fn of(&mut self, assumptions: &[Assumption], program: &Program, control: &mut Control) -> Result<Vec<Literal>> {
        let signed = |literal: Literal, is_true: bool| if is_true { literal } else { !literal };
        let mut literals = Vec::new();
        for assumption in assumptions {
            match assumption {
                Assumption::Atom(atom, is_true) => literals.push(signed(self.atom(*atom, control)?, *is_true)),
                Assumption::Shown(term, is_true) => literals.push(signed(self.term(*term, control)?, *is_true)),
                Assumption::Chosen(Choice { atom, holds }) => match self.find(*atom, control)? {
                    Some(literal) => literals.push(signed(literal, *holds)),
                    None => {
                        let error = Diagnostic::new(format!("no rule can give `{}`", written(*atom)));
                        return Err(spelling::with_nearest(error, &written(*atom), program, control)?.into());
                    }
                },
                Assumption::Supposed(Choice { atom, holds }) => {
                    let literal = self.find(*atom, control)?.map_or_else(|| self.never(control), Ok)?;
                    literals.push(signed(literal, *holds));
                }
                Assumption::Set(Choice { atom, holds }) => _ = control.assign_external(*atom, *holds)?,
                Assumption::ShownExactly(terms) => {
                    for &term in terms {
                        literals.push(self.term(term, control)?);
                    }
                    let wanted: FxHashSet<_> = terms.iter().collect();
                    let others = self.shown(control)?.iter().filter(|(term, _)| !wanted.contains(term));
                    literals.extend(others.map(|(_, &literal)| !literal));
                }
            }
        }
        Ok(literals)
    }

    /// Of a shown term, or else of an atom.
    fn find(&mut self, term: Symbol, control: &mut Control) -> Result<Option<Literal>> {
        let shown = self.shown(control)?.get(&term).copied();
        if shown.is_some() { Ok(shown) } else { self.find_atom(term, control) }
    }

    fn atom(&mut self, atom: Symbol, control: &mut Control) -> Result<Literal> {
        self.find_atom(atom, control)?.map_or_else(|| self.never(control), Ok)
    }

    fn find_atom(&mut self, atom: Symbol, control: &Control) -> Result<Option<Literal>> {
        let Some(predicate) = atom.signature() else { return Ok(None) };
        if !self.atoms.contains_key(&predicate) {
            let atoms = control.atoms(&predicate)?.into_iter().map(|it| (it.symbol, it.atom.positive()));
            self.atoms.insert(predicate.clone(), atoms.collect());
        }
        Ok(self.atoms[&predicate].get(&atom).copied())
    }

    fn term(&mut self, term: Symbol, control: &mut Control) -> Result<Literal> {
        self.shown(control)?.get(&term).copied().map_or_else(|| self.never(control), Ok)
    }

    /// A term that is shown under several conditions gets an atom that each of them derives.
    pub fn shown(&mut self, control: &mut Control) -> Result<&IndexMap<Symbol, Literal, FxBuildHasher>> {
        if self.shown.is_none() {
            let always = !self.never(control)?;
            let mut conditions = IndexMap::<_, SmallVec<[_; 1]>, FxBuildHasher>::default();
            for shown in control.shown().iter() {
                conditions.entry(shown.symbol).or_default().push(shown.condition.clone());
            }
            self.shown = Some(control.extend(|backend| {
                let mut literals = IndexMap::default();
                for (term, conditions) in conditions {
                    if conditions.iter().any(|condition| condition.is_empty()) {
                        literals.insert(term, always);
                        continue;
                    }
                    if let [only] = &conditions[..]
                        && let [literal] = only[..]
                    {
                        literals.insert(term, literal);
                        continue;
                    }
                    let atom = backend.atom()?;
                    for condition in conditions {
                        backend.rule(&[atom], &condition)?;
                    }
                    literals.insert(term, atom.positive());
                }
                Ok(literals)
            })?);
        }
        Ok(self.shown.get_or_insert_default())
    }

    /// An atom that no rule derives.
    fn never(&mut self, control: &mut Control) -> Result<Literal> {
        match self.never {
            Some(literal) => Ok(literal),
            None => Ok(*self.never.insert(control.extend(|backend| backend.atom())?.positive())),
        }
    }
}
