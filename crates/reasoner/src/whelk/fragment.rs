//! From the original axioms to Whelk's, for the fragment on which it is complete.
//!
//! That is EL with ⊥, role inclusions and chains, but no ranges. A union that is detected, and a complement that is
//! imposed, are named by fresh classes. An individual is a class of its own, which is exact as long as nothing can make
//! two elements one (Kazakov, Krötzsch and Simančík 2012, "Practical Reasoning with Nominals in the EL Family").

use itertools::Itertools;
use whelk_el::{ClassExpr, ElAxiom};

use crate::question::{Predicate, Tuple};
use owlingo_ontology::axiom::{Cardinality, Characteristic, Concept, Role, Statement};
use owlingo_ontology::vocabulary::{ClassId, DataPropertyId, IndividualId, ObjectPropertyId};

/// Has a link to every individual, so it is unsatisfiable exactly where the ontology is inconsistent.
pub(super) const WORLD: &str = "world";

/// An input or a supposition, before it is applied to a tuple.
#[derive(Clone, Debug)]
pub(super) enum Claim {
    Member(ClassExpr),
    Edge { property: String, is_inverted: bool, is_denied: bool },
    Inclusion(ClassExpr, ClassExpr),
}

#[derive(Clone, Debug)]
pub(super) enum Query {
    /// The individual is below this class.
    Member(String),
    /// The subject is below the class that [`neighbour_of`] names for the object.
    Edge {
        property: String,
        is_inverted: bool,
    },
    /// The first class is below the second, or is unsatisfiable.
    Inclusion(String, String),
    /// The claim is inconsistent.
    Refute(Claim),
    Inconsistent,
}

pub(super) fn individual(individual: IndividualId) -> String {
    format!("i{}", individual.index())
}

pub(super) fn neighbour_of(property: &str, object: IndividualId) -> String {
    format!("{property}>{}", object.index())
}

pub(super) fn below(sub: ClassExpr, sup: ClassExpr) -> ElAxiom {
    ElAxiom::SubClassOf { sub, sup }
}

pub(super) fn nominal(name: IndividualId) -> ClassExpr {
    ClassExpr::Named(individual(name))
}

impl Claim {
    /// `None` for a tuple of another arity.
    pub fn of(&self, tuple: &Tuple) -> Option<ElAxiom> {
        Some(match (self, tuple) {
            (Self::Member(class), &Tuple::One(member)) => below(nominal(member), class.clone()),
            (Self::Edge { property, is_inverted, is_denied }, &Tuple::Pair(one, other)) => {
                let (subject, object) = if *is_inverted { (other, one) } else { (one, other) };
                let (subject, edge) = (nominal(subject), ClassExpr::some(property, nominal(object)));
                if *is_denied {
                    below(ClassExpr::And(vec![subject, edge]), ClassExpr::Nothing)
                } else {
                    below(subject, edge)
                }
            }
            (Self::Inclusion(sub, sup), Tuple::Empty) => below(sub.clone(), sup.clone()),
            _ => return None,
        })
    }
}

/// Each method gives `None` for what lies outside the fragment.
#[derive(Debug, Default)]
pub(super) struct Translation {
    pub axioms: Vec<ElAxiom>,
    /// The asserted edges.
    pub edges: Vec<(IndividualId, IndividualId)>,
    /// A `value` restriction may link any individual to another.
    pub links_freely: bool,
    fresh: usize,
}

impl Translation {
    pub fn statement(&mut self, statement: &Statement) -> Option<()> {
        match statement {
            Statement::SubClassOf(pair) => self.include(&pair[0], &pair[1])?,
            Statement::EquivalentClasses(all) => {
                all.iter().circular_tuple_windows().try_for_each(|(sub, sup)| self.include(sub, sup))?
            }
            Statement::DisjointClasses(all) => {
                let all = all.iter().map(|concept| self.detected(concept)).collect::<Option<_>>()?;
                self.axioms.push(ElAxiom::DisjointClasses(all));
            }
            Statement::SubRoleOf(chain, sup) => {
                let chain = chain.iter().copied().map(forward).collect::<Option<_>>()?;
                self.axioms.push(ElAxiom::PropertyChain { chain, sup: forward(*sup)? });
            }
            Statement::EquivalentRoles(all) => {
                self.axioms
                    .push(ElAxiom::EquivalentProperties(all.iter().copied().map(forward).collect::<Option<_>>()?));
            }
            Statement::Characteristic(Characteristic::Transitive, role) => {
                self.axioms.push(ElAxiom::TransitiveProperty(property(*role)?))
            }
            Statement::Domain(role, class) => self.include(&Concept::Some(*role, Box::new(Concept::THING)), class)?,
            Statement::Member(class, member) => self.assert(&Predicate::Concept(class.clone()), Tuple::One(*member))?,
            &Statement::Related(role, from, to) => {
                self.edges.push((from, to));
                self.assert(&Predicate::Role(role), Tuple::Pair(from, to))?;
            }
            &Statement::NotRelated(role, from, to) => self.assert(&Predicate::NotRole(role), Tuple::Pair(from, to))?,
            // Nothing in the fragment makes individuals equal, or looks at a value.
            Statement::DifferentIndividuals(all) if all.iter().all_unique() => {}
            Statement::Valued(property, ..) if *property != DataPropertyId::BOTTOM => {}
            _ => return None,
        }
        Some(())
    }

    pub fn claim(&mut self, predicate: &Predicate) -> Option<Claim> {
        let edge = |role: Role, is_denied| {
            Some(Claim::Edge { property: property(role)?, is_inverted: role.inverted, is_denied })
        };
        match predicate {
            Predicate::Concept(concept) => self.imposed(concept).map(Claim::Member),
            Predicate::Role(role) => edge(*role, false),
            Predicate::NotRole(role) => edge(*role, true),
            _ => None,
        }
    }

    pub fn query(&mut self, predicate: &Predicate) -> Option<Query> {
        Some(match predicate {
            Predicate::Concept(Concept::Not(denied)) => Query::Refute(Claim::Member(self.imposed(denied)?)),
            Predicate::Concept(concept) => Query::Member(self.above(std::slice::from_ref(concept))?),
            Predicate::Role(role) => Query::Edge { property: property(*role)?, is_inverted: role.inverted },
            Predicate::NotRole(role) => Query::Refute(self.claim(&Predicate::Role(*role))?),
            Predicate::Inclusion(sub, sup) => {
                let (name, sub) = (self.fresh(), self.imposed(sub)?);
                self.axioms.push(below(ClassExpr::named(&name), sub));
                Query::Inclusion(name, self.above(std::slice::from_ref(sup))?)
            }
            Predicate::NotInclusion(sub, sup) => {
                Query::Refute(Claim::Inclusion(self.detected(sub)?, self.imposed(sup)?))
            }
            Predicate::Inconsistent => Query::Inconsistent,
            Predicate::Data(_) | Predicate::NotData(_) | Predicate::Same | Predicate::Different => return None,
            Predicate::PropertyInclusion(..) | Predicate::Schema(_) => return None,
        })
    }

    fn assert(&mut self, predicate: &Predicate, tuple: Tuple) -> Option<()> {
        self.claim(predicate)?.of(&tuple).map(|axiom| self.axioms.push(axiom))
    }

    fn include(&mut self, sub: &Concept, sup: &Concept) -> Option<()> {
        let axiom = below(self.detected(sub)?, self.imposed(sup)?);
        self.axioms.push(axiom);
        Some(())
    }

    /// A fresh class above all of these.
    fn above(&mut self, concepts: &[Concept]) -> Option<String> {
        let name = self.fresh();
        for concept in concepts {
            let axiom = below(self.detected(concept)?, ClassExpr::named(&name));
            self.axioms.push(axiom);
        }
        Some(name)
    }

    /// For the left of an inclusion.
    fn detected(&mut self, concept: &Concept) -> Option<ClassExpr> {
        match concept {
            Concept::Or(parts) => self.above(parts).map(ClassExpr::Named),
            _ => self.plain(concept, Self::detected),
        }
    }

    /// For the right of an inclusion.
    fn imposed(&mut self, concept: &Concept) -> Option<ClassExpr> {
        self.links_freely |= matches!(concept, Concept::HasValue(..));
        let Concept::Not(denied) = concept else { return self.plain(concept, Self::imposed) };
        let (name, denied) = (ClassExpr::Named(self.fresh()), self.detected(denied)?);
        self.axioms.push(ElAxiom::DisjointClasses(vec![name.clone(), denied]));
        Some(name)
    }

    fn plain(&mut self, concept: &Concept, inner: fn(&mut Self, &Concept) -> Option<ClassExpr>) -> Option<ClassExpr> {
        Some(match concept {
            Concept::Class(ClassId::THING) => ClassExpr::Thing,
            Concept::Class(ClassId::NOTHING) => ClassExpr::Nothing,
            Concept::Class(class) => ClassExpr::Named(format!("c{}", class.index())),
            Concept::And(parts) => ClassExpr::And(parts.iter().map(|part| inner(self, part)).collect::<Option<_>>()?),
            Concept::Some(role, filler) | Concept::Count(Cardinality::Min(1), role, filler) => {
                ClassExpr::some(forward(*role)?, inner(self, filler)?)
            }
            Concept::HasValue(role, value) => ClassExpr::some(forward(*role)?, nominal(*value)),
            _ => return None,
        })
    }

    fn fresh(&mut self) -> String {
        self.fresh += 1;
        format!("f{}", self.fresh)
    }
}

fn property(role: Role) -> Option<String> {
    (![ObjectPropertyId::TOP, ObjectPropertyId::BOTTOM].contains(&role.property))
        .then(|| format!("r{}", role.property.index()))
}

fn forward(role: Role) -> Option<String> {
    property(role).filter(|_| !role.inverted)
}
