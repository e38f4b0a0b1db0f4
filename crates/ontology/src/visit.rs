//! Walks over what a statement or a class expression mentions.

use super::axiom::{Argument, Comparison, Concept, Role, Rule, RuleAtom, Statement};
use super::datatype::Value;
use super::vocabulary::{ClassId, DataPropertyId, IndividualId};

/// A name, or a class expression. An expression is visited before its parts.
#[derive(Clone, Copy, Debug)]
pub enum Part<'a> {
    Class(ClassId),
    Role(Role),
    DataProperty(DataPropertyId),
    Individual(IndividualId),
    Concept(&'a Concept),
}

impl Concept {
    pub fn visit<'a>(&'a self, see: &mut impl FnMut(Part<'a>)) {
        see(Part::Concept(self));
        match self {
            Self::Class(class) => see(Part::Class(*class)),
            Self::Not(inner) => inner.visit(see),
            Self::And(parts) | Self::Or(parts) => parts.iter().for_each(|part| part.visit(see)),
            Self::OneOf(members) => members.iter().copied().map(Part::Individual).for_each(see),
            Self::Some(role, filler) | Self::Only(role, filler) | Self::Count(_, role, filler) => {
                see(Part::Role(*role));
                filler.visit(see);
            }
            Self::HasValue(role, value) => [Part::Role(*role), Part::Individual(*value)].into_iter().for_each(see),
            Self::HasSelf(role) => see(Part::Role(*role)),
            Self::DataSome(property, _)
            | Self::DataOnly(property, _)
            | Self::DataHasValue(property, _)
            | Self::DataCount(_, property, _) => see(Part::DataProperty(*property)),
        }
    }
}

impl Concept {
    /// The IRI of an opaque datatype that this restriction itself uses.
    pub fn own_opaque_datatype(&self) -> Option<&str> {
        match self {
            Self::DataSome(_, range) | Self::DataOnly(_, range) | Self::DataCount(_, _, range) => {
                range.opaque_datatype()
            }
            Self::DataHasValue(_, value) => value.opaque_datatype(),
            _ => None,
        }
    }
}

impl Statement {
    /// The IRI of an opaque datatype that it uses anywhere.
    pub fn opaque_datatype(&self) -> Option<&str> {
        let mut found = match self {
            Self::Valued(_, _, value) | Self::NotValued(_, _, value) => return value.opaque_datatype(),
            Self::DataRange(_, range) => return range.opaque_datatype(),
            Self::Rule(rule) => rule.body.iter().chain(&rule.head).find_map(RuleAtom::opaque_datatype),
            _ => None,
        };
        self.visit(&mut |part| {
            if let Part::Concept(concept) = part {
                found = found.or(concept.own_opaque_datatype());
            }
        });
        found
    }

    pub fn visit<'a>(&'a self, see: &mut impl FnMut(Part<'a>)) {
        match self {
            Self::SubClassOf(pair) => pair.iter().for_each(|concept| concept.visit(see)),
            Self::EquivalentClasses(all) | Self::DisjointClasses(all) => all.iter().for_each(|one| one.visit(see)),
            Self::DisjointUnion(class, parts) => {
                see(Part::Class(*class));
                parts.iter().for_each(|part| part.visit(see));
            }
            Self::SubRoleOf(chain, role) => chain.iter().chain([role]).copied().map(Part::Role).for_each(see),
            Self::EquivalentRoles(all) | Self::DisjointRoles(all) => all.iter().copied().map(Part::Role).for_each(see),
            Self::InverseRoles(first, second) => [*first, *second].into_iter().map(Part::Role).for_each(see),
            Self::Domain(role, concept) | Self::Range(role, concept) => {
                see(Part::Role(*role));
                concept.visit(see);
            }
            Self::Characteristic(_, role) => see(Part::Role(*role)),
            Self::SubDataPropertyOf(sub, sup) => [*sub, *sup].into_iter().map(Part::DataProperty).for_each(see),
            Self::EquivalentDataProperties(all) | Self::DisjointDataProperties(all) => {
                all.iter().copied().map(Part::DataProperty).for_each(see);
            }
            Self::DataDomain(property, concept) => {
                see(Part::DataProperty(*property));
                concept.visit(see);
            }
            Self::DataRange(property, _) | Self::FunctionalDataProperty(property) => see(Part::DataProperty(*property)),
            Self::HasKey(key) => {
                key.class.visit(see);
                let roles = key.roles.iter().copied().map(Part::Role);
                roles.chain(key.data_properties.iter().copied().map(Part::DataProperty)).for_each(see);
            }
            Self::SameIndividuals(all) | Self::DifferentIndividuals(all) => {
                all.iter().copied().map(Part::Individual).for_each(see);
            }
            Self::Member(concept, individual) => {
                concept.visit(see);
                see(Part::Individual(*individual));
            }
            Self::Related(role, from, to) | Self::NotRelated(role, from, to) => {
                [Part::Role(*role), Part::Individual(*from), Part::Individual(*to)].into_iter().for_each(see);
            }
            Self::Valued(property, subject, _) | Self::NotValued(property, subject, _) => {
                [Part::DataProperty(*property), Part::Individual(*subject)].into_iter().for_each(see);
            }
            Self::Rule(rule) => rule.body.iter().chain(&rule.head).for_each(|atom| atom.visit(see)),
        }
    }
}

impl Rule {
    /// By variable, whether the body gives it a data value.
    pub fn bound_values(&self) -> Vec<bool> {
        let mut bound = vec![false; self.variables.len()];
        let mut open: Vec<_> = self.body.iter().collect();
        let binds = |atom: &RuleAtom, bound: &[bool]| {
            let is_bound = |argument: &Argument<Value>| match argument {
                Argument::Variable(variable) => bound[variable.index()],
                Argument::Constant(_) => true,
            };
            match atom {
                RuleAtom::Valued(..) => true,
                RuleAtom::Compare(Comparison::Equal, ..) => atom.values().any(is_bound),
                RuleAtom::BuiltIn(built_in, _) => built_in.can_solve(&atom.values().map(is_bound).collect::<Vec<_>>()),
                _ => false,
            }
        };
        while let Some(position) = open.iter().position(|atom| binds(atom, &bound)) {
            for argument in open.swap_remove(position).values() {
                if let Argument::Variable(variable) = argument {
                    bound[variable.index()] = true;
                }
            }
        }
        bound
    }
}

impl RuleAtom {
    /// The IRI of an opaque datatype among its arguments, or in its data range.
    pub(crate) fn opaque_datatype(&self) -> Option<&str> {
        if let Self::InRange(range, _) = self
            && let Some(datatype) = range.opaque_datatype()
        {
            return Some(datatype);
        }
        self.values().find_map(|argument| match argument {
            Argument::Constant(value) => value.opaque_datatype(),
            Argument::Variable(_) => None,
        })
    }

    /// The arguments that stand for individuals.
    pub fn individuals(&self) -> impl Iterator<Item = &Argument<IndividualId>> {
        let arguments = match self {
            Self::Member(_, subject) | Self::Valued(_, subject, _) => [Some(subject), None],
            Self::Related(_, one, other) | Self::Same(one, other) | Self::Different(one, other) => {
                [Some(one), Some(other)]
            }
            Self::InRange(..) | Self::Compare(..) | Self::BuiltIn(..) => [None, None],
        };
        arguments.into_iter().flatten()
    }

    /// The arguments that stand for data values.
    pub fn values(&self) -> impl Iterator<Item = &Argument<Value>> {
        let arguments = match self {
            Self::Valued(_, _, value) | Self::InRange(_, value) => [Some(value), None],
            Self::Compare(_, left, right) => [Some(left), Some(right)],
            Self::Member(..) | Self::Related(..) | Self::Same(..) | Self::Different(..) | Self::BuiltIn(..) => {
                [None, None]
            }
        };
        let listed = if let Self::BuiltIn(_, listed) = self { &listed[..] } else { &[] };
        arguments.into_iter().flatten().chain(listed)
    }

    fn visit<'a>(&'a self, see: &mut impl FnMut(Part<'a>)) {
        match self {
            Self::Member(concept, _) => concept.visit(see),
            Self::Related(role, ..) => see(Part::Role(*role)),
            Self::Valued(property, ..) => see(Part::DataProperty(*property)),
            Self::Same(..) | Self::Different(..) | Self::InRange(..) | Self::Compare(..) | Self::BuiltIn(..) => {}
        }
        for argument in self.individuals() {
            if let Argument::Constant(individual) = argument {
                see(Part::Individual(*individual));
            }
        }
    }
}
