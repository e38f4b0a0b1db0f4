//! An answer set or the well-founded model, with indexes that are built when a join first needs them.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use owlingo_base::error::Result;
use owlingo_clingo::{Signature, Symbol};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Truth {
    False,
    Undefined,
    True,
}

impl Truth {
    pub fn of(holds: bool) -> Self {
        if holds { Self::True } else { Self::False }
    }

    /// Behind this many `not`.
    pub fn under(self, negations: u8) -> Self {
        if negations == 1 && self != Self::Undefined { Self::of(self == Self::False) } else { self }
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::False => "false",
            Self::Undefined => "undefined",
            Self::True => "true",
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Predicate {
    /// With its classical negation.
    pub name: Symbol,
    pub arity: usize,
}

impl Predicate {
    pub fn of(atom: Symbol) -> Self {
        Self { name: atom.with_arguments(&[]), arity: atom.arguments().len() }
    }

    pub fn named(name: &str, negated: bool, arity: usize) -> Result<Self> {
        let name = Symbol::constant(name)?;
        Ok(Self { name: negated.then(|| name.negated()).flatten().unwrap_or(name), arity })
    }

    pub fn with_signature(signature: &Signature) -> Result<Self> {
        Self::named(&signature.name, signature.negated, signature.arity)
    }

    /// `#show term : body.` is read as a rule for an atom of this predicate.
    pub fn shown() -> Result<Self> {
        Self::named("#show", false, 1)
    }
}

/// An atom of which some arguments may be open.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Goal {
    pub predicate: Predicate,
    pub arguments: SmallVec<[Option<Symbol>; 3]>,
}

impl Goal {
    pub fn of(atom: Symbol) -> Self {
        Self { predicate: Predicate::of(atom), arguments: atom.arguments().iter().copied().map(Some).collect() }
    }

    pub fn covers(&self, atom: Symbol) -> bool {
        self.arguments.iter().zip(atom.arguments()).all(|(wanted, found)| wanted.is_none_or(|wanted| wanted == *found))
    }
}

type Index = FxHashMap<Symbol, SmallVec<[Symbol; 1]>>;

#[derive(Default)]
pub(crate) struct Interpretation {
    truths: FxHashMap<Symbol, Truth>,
    /// The atoms that are not false.
    extensions: FxHashMap<Predicate, Vec<Symbol>>,
    by_argument: FxHashMap<(Predicate, usize), Index>,
    is_partial: bool,
}

impl Interpretation {
    /// All additions come before the first question.
    pub fn add(&mut self, atom: Symbol, truth: Truth) {
        self.is_partial |= truth == Truth::Undefined;
        self.truths.insert(atom, truth);
        self.extensions.entry(Predicate::of(atom)).or_default().push(atom);
    }

    pub fn is_partial(&self) -> bool {
        self.is_partial
    }

    pub fn truth(&self, atom: Symbol) -> Truth {
        self.truths.get(&atom).copied().unwrap_or(Truth::False)
    }

    pub fn extension(&self, predicate: Predicate) -> &[Symbol] {
        self.extensions.get(&predicate).map_or(&[], Vec::as_slice)
    }

    /// The atoms that are not false and agree with the goal in its most telling argument.
    pub fn candidates(&mut self, goal: &Goal) -> &[Symbol] {
        let predicate = goal.predicate;
        let Some(atoms) = self.extensions.get(&predicate) else { return &[] };
        let given = || goal.arguments.iter().enumerate().filter_map(|(position, value)| Some((position, (*value)?)));
        for (position, _) in given() {
            self.by_argument.entry((predicate, position)).or_insert_with(|| {
                let mut index = Index::default();
                atoms.iter().for_each(|&atom| index.entry(atom.arguments()[position]).or_default().push(atom));
                index
            });
        }
        let bucket = |(position, value)| self.by_argument[&(predicate, position)].get(&value).map_or(&[][..], |b| b);
        given().map(bucket).min_by_key(|atoms| atoms.len()).unwrap_or(atoms)
    }
}
