//! Demands on the answer sets of one search. They leave the program, and so the universe, as it is.

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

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
}

/// The literals of the ground program that assumptions speak of, each found when it is first needed.
#[derive(Default)]
pub(super) struct Literals {
    atoms: FxHashMap<Signature, FxHashMap<Symbol, Literal>>,
    shown: Option<IndexMap<Symbol, Literal, FxBuildHasher>>,
    never: Option<Literal>,
}

impl Literals {
    pub fn of(&mut self, assumptions: &[Assumption], control: &mut Control) -> Result<Vec<Literal>> {
        let signed = |literal: Literal, is_true: bool| if is_true { literal } else { !literal };
        let mut literals = Vec::new();
        for assumption in assumptions {
            match assumption {
                Assumption::Atom(atom, is_true) => literals.push(signed(self.atom(*atom, control)?, *is_true)),
                Assumption::Shown(term, is_true) => literals.push(signed(self.term(*term, control)?, *is_true)),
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

    fn atom(&mut self, atom: Symbol, control: &mut Control) -> Result<Literal> {
        let Some(predicate) = atom.signature() else { return self.never(control) };
        if !self.atoms.contains_key(&predicate) {
            let atoms = control.atoms(&predicate)?.into_iter().map(|it| (it.symbol, it.atom.positive()));
            self.atoms.insert(predicate.clone(), atoms.collect());
        }
        self.atoms[&predicate].get(&atom).copied().map_or_else(|| self.never(control), Ok)
    }

    fn term(&mut self, term: Symbol, control: &mut Control) -> Result<Literal> {
        self.shown(control)?.get(&term).copied().map_or_else(|| self.never(control), Ok)
    }

    /// A term that is shown under several conditions gets an atom that each of them derives.
    fn shown(&mut self, control: &mut Control) -> Result<&IndexMap<Symbol, Literal, FxBuildHasher>> {
        if self.shown.is_none() {
            let mut conditions = IndexMap::<_, Vec<_>, FxBuildHasher>::default();
            for shown in control.shown().iter() {
                conditions.entry(shown.symbol).or_default().push(shown.condition.to_vec());
            }
            self.shown = Some(control.extend(|backend| {
                let mut literals = IndexMap::default();
                for (term, conditions) in conditions {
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
