//! Everything that relates two things, under one numbering, with the role hierarchy closed.
//!
//! Beside object and data properties there are their denials (`not r(a, b)`), equality and inequality.

use itertools::Itertools;

use crate::grouped::Grouped;
use crate::normal::{Clause, Module, Theory};
use owlingo_base::id;
use owlingo_ontology::axiom::Role;
use owlingo_ontology::vocabulary::{DataPropertyId, ObjectPropertyId};

id! {
    /// With a direction: an odd number is the inverse of the one before it.
    pub(super) Relation
}

impl Relation {
    pub const SAME: Self = Self::new(0);
    pub const DIFFERENT: Self = Self::new(2);

    pub fn object(property: ObjectPropertyId) -> Self {
        Self::new(4 * property.index() + 4)
    }

    pub fn inverse(self) -> Self {
        Self::new(self.index() ^ 1)
    }

    pub fn is_inverse(self) -> bool {
        self.index() % 2 == 1
    }

    /// The relation of the pairs that this one, a property, must not have.
    pub fn denial(self) -> Self {
        Self::new(self.index() + 2)
    }
}

impl From<Role> for Relation {
    fn from(role: Role) -> Self {
        Self::new(Self::object(role.property).index() + usize::from(role.inverted))
    }
}

#[derive(Debug)]
pub(super) struct Relations {
    first_data: usize,
    count: usize,
    /// Each includes the relation itself, and is sorted.
    above: Grouped<Relation>,
    below: Grouped<Relation>,
}

impl Relations {
    pub fn new(theory: &Theory, module: &Module) -> Self {
        let first_data = 4 * theory.object_properties() + 4;
        let count = first_data + 4 * theory.data_properties();
        let mut relations = Self { first_data, count, above: Grouped::default(), below: Grouped::default() };
        let told = module.clauses(theory).filter_map(|clause| match *clause {
            Clause::SubRole { sub, sup } => Some((Relation::object(sub), Relation::from(sup))),
            Clause::SubData { sub, sup } => Some((relations.data(sub), relations.data(sup))),
            _ => None,
        });
        let told =
            Grouped::new(told.flat_map(|(sub, sup)| [(sub.index(), sup), (sub.inverse().index(), sup.inverse())]));
        let (mut pairs, mut last_reached_from) = (Vec::new(), vec![None; count]);
        for sub in (0..count).map(Relation::new) {
            let mut stack = vec![sub];
            while let Some(sup) = stack.pop() {
                if last_reached_from[sup.index()].replace(sub) != Some(sub) {
                    pairs.push((sub, sup));
                    stack.extend(&told[sup.index()]);
                }
            }
        }
        relations.above = Grouped::new(pairs.iter().sorted().map(|&(sub, sup)| (sub.index(), sup)));
        relations.below = Grouped::new(pairs.iter().map(|&(sub, sup)| (sup.index(), sub)));
        relations
    }

    pub fn len(&self) -> usize {
        self.count
    }

    pub fn data(&self, property: DataPropertyId) -> Relation {
        Relation::new(self.first_data + 4 * property.index())
    }

    pub fn above(&self, relation: Relation) -> &[Relation] {
        &self.above[relation.index()]
    }

    pub fn below(&self, relation: Relation) -> &[Relation] {
        &self.below[relation.index()]
    }

    pub fn includes(&self, sup: Relation, sub: Relation) -> bool {
        sup == sub || self.above(sub).binary_search(&sup).is_ok()
    }

    /// Each property with its denial.
    pub fn denials(&self) -> impl Iterator<Item = (Relation, Relation)> {
        (4..self.count).step_by(4).map(Relation::new).map(|relation| (relation, relation.denial()))
    }
}
