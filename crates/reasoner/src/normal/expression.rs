//! Class expressions, simplified and shared: equal expressions are one number, and negation is a bit.

use std::ops::Not;
use std::sync::Arc;

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;
use smallvec::SmallVec;

use super::clause::Atom;
use owlingo_ontology::axiom::Role;
use owlingo_ontology::datatype::{DataRange, ValueSet};
use owlingo_ontology::vocabulary::{DataPropertyId, IndividualId, ObjectPropertyId};

/// An atom or a compound, or the complement of one. The lowest bit negates; the next marks a compound.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Expression(u32);

pub(super) type Operands = SmallVec<[Expression; 4]>;

impl Expression {
    pub const TOP: Self = Self(0);
    pub const BOTTOM: Self = Self(1);

    pub fn is_negated(self) -> bool {
        self.0 & 1 == 1
    }

    /// The atom that this is, if it is one.
    pub fn atom(self) -> Option<Atom> {
        if self == Self::BOTTOM { Some(Atom::BOTTOM) } else { (self.0 & 3 == 0).then(|| Atom::new(self.index())) }
    }

    fn is_compound(self) -> bool {
        self.0 & 2 == 2
    }

    fn index(self) -> usize {
        (self.0 >> 2) as usize
    }
}

impl From<Atom> for Expression {
    fn from(atom: Atom) -> Self {
        if atom == Atom::BOTTOM { Self::BOTTOM } else { Self((atom.index() as u32) << 2) }
    }
}

impl Not for Expression {
    type Output = Self;

    fn not(self) -> Self {
        Self(self.0 ^ 1)
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Compound {
    /// A sorted set of two or more, none of them a conjunction.
    And(Operands),
    /// A sorted set that is not empty.
    OneOf(Arc<[IndividualId]>),
    AtLeast(u32, Role, Expression),
    HasSelf(ObjectPropertyId),
    DataAtLeast(u32, DataPropertyId, Arc<DataRange>),
}

#[derive(Default)]
pub(super) struct Expressions {
    compounds: IndexSet<Compound, FxBuildHasher>,
    /// For each compound and for its complement, see [`Self::is_definite`].
    definite: Vec<[bool; 2]>,
    /// For each compound, see [`Self::counts`].
    counting: Vec<bool>,
}

impl Expressions {
    /// The compound that the expression is, or is the complement of.
    pub fn compound(&self, expression: Expression) -> Option<&Compound> {
        expression.is_compound().then(|| &self.compounds[expression.index()])
    }

    /// Whether membership can be detected from what is derived, with no case distinction.
    pub fn is_definite(&self, expression: Expression) -> bool {
        if expression.is_compound() {
            self.definite[expression.index()][usize::from(expression.is_negated())]
        } else {
            expression.atom().is_some()
        }
    }

    /// Whether it asks for two neighbours or more, at any depth. Detecting those may take a case distinction on equality.
    pub fn counts(&self, expression: Expression) -> bool {
        expression.is_compound() && self.counting[expression.index()]
    }

    pub fn conjuncts(&self, expression: Expression) -> Operands {
        match self.compound(expression) {
            Some(Compound::And(operands)) if !expression.is_negated() => operands.clone(),
            _ if expression == Expression::TOP => Operands::new(),
            _ => Operands::from_slice(&[expression]),
        }
    }

    pub fn disjuncts(&self, expression: Expression) -> Operands {
        self.conjuncts(!expression).into_iter().map(Not::not).collect()
    }

    pub fn and(&mut self, operands: impl IntoIterator<Item = Expression>) -> Expression {
        let mut flat: Operands = operands.into_iter().flat_map(|operand| self.conjuncts(operand)).collect();
        flat.sort_unstable();
        flat.dedup();
        match flat[..] {
            [] => Expression::TOP,
            [only] => only,
            [Expression::BOTTOM, ..] => Expression::BOTTOM,
            _ if flat.windows(2).any(|pair| pair[0] == !pair[1]) => Expression::BOTTOM,
            _ => self.intern(Compound::And(flat)),
        }
    }

    pub fn or(&mut self, operands: impl IntoIterator<Item = Expression>) -> Expression {
        !self.and(operands.into_iter().map(Not::not))
    }

    pub fn one_of(&mut self, members: &[IndividualId]) -> Expression {
        let mut members = members.to_vec();
        members.sort_unstable();
        members.dedup();
        if members.is_empty() { Expression::BOTTOM } else { self.intern(Compound::OneOf(members.into())) }
    }

    pub fn at_least(&mut self, count: u32, role: Role, filler: Expression) -> Expression {
        if count == 0 {
            Expression::TOP
        } else if filler == Expression::BOTTOM || role.property == ObjectPropertyId::BOTTOM {
            Expression::BOTTOM
        } else {
            self.intern(Compound::AtLeast(count, role, filler))
        }
    }

    pub fn has_self(&mut self, property: ObjectPropertyId) -> Expression {
        match property {
            ObjectPropertyId::TOP => Expression::TOP,
            ObjectPropertyId::BOTTOM => Expression::BOTTOM,
            _ => self.intern(Compound::HasSelf(property)),
        }
    }

    /// Fails where the range is too large to analyse.
    pub fn data_at_least(
        &mut self,
        count: u32,
        property: DataPropertyId,
        range: DataRange,
    ) -> Result<Expression, String> {
        let values = ValueSet::of(&range)?;
        Ok(if count > 0 && (property == DataPropertyId::BOTTOM || values.size() < count.into()) {
            Expression::BOTTOM
        } else if count == 0 || property == DataPropertyId::TOP {
            Expression::TOP
        } else {
            let range = values.values(1).map_or(range, |only| DataRange::OneOf(only.into()));
            self.intern(Compound::DataAtLeast(count, property, Arc::new(range)))
        })
    }

    fn intern(&mut self, compound: Compound) -> Expression {
        let (index, is_new) = self.compounds.insert_full(compound);
        if is_new {
            self.counting.push(match &self.compounds[index] {
                Compound::And(operands) => operands.iter().any(|&operand| self.counts(operand)),
                Compound::AtLeast(count, _, filler) => *count > 1 || self.counts(*filler),
                Compound::OneOf(_) | Compound::HasSelf(_) | Compound::DataAtLeast(..) => false,
            });
            self.definite.push(match &self.compounds[index] {
                Compound::And(operands) => [
                    operands.iter().all(|&operand| self.is_definite(operand)),
                    operands.iter().all(|&operand| self.is_definite(!operand)),
                ],
                Compound::AtLeast(_, _, filler) => [self.is_definite(*filler), false],
                Compound::OneOf(_) | Compound::HasSelf(_) | Compound::DataAtLeast(..) => [true, false],
            });
        }
        Expression((index as u32) << 2 | 2)
    }
}

pub(super) fn complement(range: &DataRange) -> DataRange {
    match range {
        DataRange::Not(inner) => (**inner).clone(),
        other => DataRange::Not(Box::new(other.clone())),
    }
}
