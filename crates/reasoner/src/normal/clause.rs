//! The shapes of the normal form.

use std::sync::Arc;

use smallvec::SmallVec;

use owlingo_base::diagnostic::Place;
use owlingo_base::id;
use owlingo_ontology::axiom::{Argument, Comparison, Role};
use owlingo_ontology::datatype::{BuiltIn, DataRange, Value};
use owlingo_ontology::vocabulary::{DataPropertyId, IndividualId, ObjectPropertyId};

id! {
    /// A class name, or a fresh name for an expression or a state of an automaton.
    pub Atom
}

id! {
    /// An index into the clauses of a theory.
    pub ClauseId
}

impl Atom {
    pub const TOP: Self = Self::new(0);
    pub const BOTTOM: Self = Self::new(1);
}

pub type Atoms = SmallVec<[Atom; 4]>;

/// A `sub` or `filler` may be ⊤ and is never ⊥. A `sup` or `unless` may be ⊥ and is never ⊤.
#[derive(Clone, Debug, PartialEq)]
pub enum Clause {
    /// `⊓ body ⊑ ⊔ head`. Both are sorted sets without ⊤ and ⊥, and either may be empty.
    Implies {
        body: Atoms,
        head: Atoms,
    },
    /// `sub ⊑ ∀role.sup`, which is also `∃role⁻.sub ⊑ sup`. It looks at edges alone, never at chains.
    Only {
        sub: Atom,
        role: Role,
        sup: Atom,
    },
    /// `sub ⊑ ∀owl:topObjectProperty.sup`: if anything is a `sub`, everything is a `sup`.
    Everywhere {
        sub: Atom,
        sup: Atom,
    },
    /// `sub ⊑ ≥count role.filler`, where `count ≥ 1`.
    AtLeast {
        sub: Atom,
        count: u32,
        role: Role,
        filler: Atom,
    },
    /// `sub ⊑ unless ⊔ ≤count role.filler`, where `count ≥ 1` and the role is simple. It counts the
    /// neighbours for which `filler` is derived: no case distinction on `filler` is needed.
    AtMost {
        sub: Atom,
        unless: Atom,
        count: u32,
        role: Role,
        filler: Atom,
    },
    /// `sub ⊑ {members}`, a sorted set that is not empty.
    OneOf {
        sub: Atom,
        members: Box<[IndividualId]>,
    },
    /// `sub ⊑ ∃role.{target}`
    HasValue {
        sub: Atom,
        role: Role,
        target: IndividualId,
    },
    /// `sub ⊑ ∃property.Self`
    HasSelf {
        sub: Atom,
        property: ObjectPropertyId,
    },
    /// `∃property.Self ⊑ sup`, for a simple property.
    IfSelf {
        property: ObjectPropertyId,
        sup: Atom,
    },
    /// `sub ⊑ sup`, as told: not closed under transitivity. The roles need not be simple.
    SubRole {
        sub: ObjectPropertyId,
        sup: Role,
    },
    /// Two simple roles share no pair. Asymmetry is disjointness from the inverse.
    DisjointRoles(Role, Role),
    /// `sub ⊑ ∀property.range`
    DataOnly {
        sub: Atom,
        property: DataPropertyId,
        range: Arc<DataRange>,
    },
    /// `∃property.range ⊑ sup`. A value that is not known may call for a case distinction on `range`.
    IfData {
        property: DataPropertyId,
        range: Arc<DataRange>,
        sup: Atom,
    },
    /// `sub ⊑ ≥count property.range`, where `count ≥ 1` and the range has that many values.
    DataAtLeast {
        sub: Atom,
        count: u32,
        property: DataPropertyId,
        range: Arc<DataRange>,
    },
    /// `sub ⊑ unless ⊔ ≤count property.range`, where `count ≥ 1`.
    DataAtMost {
        sub: Atom,
        unless: Atom,
        count: u32,
        property: DataPropertyId,
        range: Arc<DataRange>,
    },
    /// `sub ⊑ ∃property.{value}`
    DataHasValue {
        sub: Atom,
        property: DataPropertyId,
        value: Value,
    },
    SubData {
        sub: DataPropertyId,
        sup: DataPropertyId,
    },
    DisjointData(DataPropertyId, DataPropertyId),
    /// A DL-safe rule or a key.
    Rule(Box<SafeRule>),
}

/// `start ⊑ ∀r.end` for a non-simple role `r`: it relates `a` to `b` where `start(a)` leads to `end(b)`.
///
/// These two atoms and the states between them are private. They occur only in [`Clause::Only`],
/// [`Clause::Everywhere`] and [`Clause::Implies`] with one atom on each side, and lead to no other atom.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Path {
    pub start: Atom,
    pub end: Atom,
}

pub type Term = Argument<IndividualId>;

/// A rule whose individual variables range over the named individuals, whether a premise has them or not.
#[derive(Clone, Debug, PartialEq)]
pub struct SafeRule {
    /// Variables of both sorts are numbered below this.
    pub variables: usize,
    pub premises: Vec<Premise>,
    /// Each of their variables is the value of a premise, or bound by one of them.
    pub conditions: Vec<Condition>,
    /// A disjunction, in which all but at most one are [`Conclusion::Same`].
    pub conclusions: Vec<Conclusion>,
    /// The data variables of a key range over all values; those of a rule, over the known ones.
    pub is_key: bool,
}

impl SafeRule {
    pub fn paths(&self) -> impl Iterator<Item = Path> {
        self.premises
            .iter()
            .filter_map(|premise| if let Premise::Path(path, ..) = premise { Some(*path) } else { None })
    }
}

#[derive(Clone, Debug, PartialEq)]
pub enum Premise {
    Member(Atom, Term),
    /// Of a simple role.
    Edge(Role, Term, Term),
    Path(Path, Term, Term),
    Value(DataPropertyId, Term, Argument<Value>),
}

#[derive(Clone, Debug, PartialEq)]
pub enum Condition {
    InRange(DataRange, Argument<Value>),
    /// Met where the comparison comes out as `holds`.
    Compare {
        comparison: Comparison,
        left: Argument<Value>,
        right: Argument<Value>,
        holds: bool,
    },
    /// As `Compare`. It may also bind variables, so only a [`super::Calculator`] evaluates conditions.
    BuiltIn(Box<Call>),
}

#[derive(Clone, Debug, PartialEq)]
pub struct Call {
    pub built_in: BuiltIn,
    pub arguments: Vec<Argument<Value>>,
    pub holds: bool,
    /// Whether its rule may read what it computes.
    pub is_recursive: bool,
    /// Of its rule.
    pub place: Option<Place>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Conclusion {
    Member(Atom, Term),
    Edge(Role, Term, Term),
    Value(DataPropertyId, Term, Argument<Value>),
    Same(Term, Term),
}
