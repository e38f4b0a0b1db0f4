//! A theory in which a module shows which items it needs.
//!
//! A module reads each predicate outside it as empty or as full. So an axiom may be replaced by any other that holds
//! under such a reading only if the axiom does. That removes all that breaks the global restrictions of OWL 2 DL.

use itertools::Itertools;

use super::{Item, concepts, predicates};
use crate::normal::Theory;
use crate::question::{Predicate, Questions, World};
use owlingo_base::error::{Cancel, Result};
use owlingo_ontology::Ontology;
use owlingo_ontology::aside::{Direction, Effect, Property, approximate};
use owlingo_ontology::axiom::{
    Argument, Axiom, Cardinality, Characteristic, Concept, Key, Role, RuleAtom, Source, Statement, VariableId,
};
use owlingo_ontology::visit::Part;
use owlingo_ontology::vocabulary::{ClassId, FileId, IndividualId, Vocabulary};

/// For axioms that no file has.
pub(super) const NOWHERE: Source = Source { file: FileId::new(0), line: 0 };

/// Of more disjoint things than this, each is taken to be empty.
const MAX_PAIRED: usize = 64;

pub(super) struct Sketch<'o> {
    pub theory: Theory,
    pub items: Vec<Item<'o>>,
}

/// Names that nothing else has, so that no module needs them.
struct Fresh {
    /// Keeps the likeness of a restriction from being simplified with a real one.
    class: ClassId,
    /// Is counted, for the sake of the elements that a count needs.
    role: Role,
}

impl<'o> Sketch<'o> {
    pub fn new(ontology: &'o Ontology, world: World, lists: &[Questions], cancel: &Cancel) -> Result<Self> {
        let mut vocabulary = with_names_of(lists, ontology.vocabulary.clone());
        let fresh = Fresh { class: vocabulary.class(" fresh"), role: vocabulary.object_property(" fresh").into() };
        let (mut items, mut statements) = (Vec::new(), Vec::new());
        for item in &ontology.set_aside {
            for effect in &item.effects {
                let marker = vocabulary.class(&format!(" marker {}", items.len()));
                items.push(Item { fault: &item.fault, effect, marker });
                statements.push(Statement::inclusion(Concept::THING, Concept::Class(marker)));
                let likeness = match effect {
                    Effect::None => &[][..],
                    Effect::Bounded { likeness, .. } => likeness,
                    Effect::Hidden { cause, stand_in, .. } => {
                        statements.extend(stand_in.clone());
                        std::slice::from_ref(cause)
                    }
                };
                for statement in likeness.iter().flat_map(|statement| fresh.likeness(statement)) {
                    statements.push(behind(Concept::Class(marker), statement));
                }
            }
        }
        let theory = if statements.is_empty() {
            Theory::new(&vocabulary, &ontology.axioms, world, lists, cancel)?
        } else {
            Theory::new(&vocabulary, &extended(ontology, statements), world, lists, cancel)?
        };
        Ok(Self { theory, items })
    }
}

pub(super) fn extended(ontology: &Ontology, statements: Vec<Statement>) -> Vec<Axiom> {
    let further = statements.into_iter().map(|statement| Axiom { statement, source: NOWHERE });
    ontology.axioms.iter().cloned().chain(further).collect()
}

/// A program's own classes and roles are numbered on from the ontology's.
pub(super) fn with_names_of(lists: &[Questions], mut vocabulary: Vocabulary) -> Vocabulary {
    let mut make_room = |part| match part {
        Part::Class(class) => {
            for index in vocabulary.classes.len()..=class.index() {
                vocabulary.class(&format!(" {index}"));
            }
        }
        Part::Role(role) => {
            for index in vocabulary.object_properties.len()..=role.property.index() {
                vocabulary.object_property(&format!(" {index}"));
            }
        }
        _ => {}
    };
    for predicate in lists.iter().flat_map(predicates) {
        if let Predicate::Role(role) | Predicate::NotRole(role) = predicate {
            make_room(Part::Role(*role));
        }
        for concept in concepts(predicate) {
            concept.visit(&mut make_room);
        }
    }
    vocabulary
}

impl Fresh {
    /// Class inclusions, keys and rules, which count no object property of the ontology.
    fn likeness(&self, statement: &Statement) -> Vec<Statement> {
        let replace = |concept, direction| self.without_count(concept, direction);
        let parts = self.as_inclusions(statement);
        let parts = parts.iter().flat_map(|part| approximate(part, Direction::Shrink, &replace));
        parts.flat_map(|part| self.as_inclusions(&part)).collect()
    }

    fn without_count(&self, concept: Concept, direction: Direction) -> Concept {
        match concept {
            Concept::Count(Cardinality::Min(count), role, filler) => self.at_least(count, role, *filler, direction),
            Concept::Count(Cardinality::Max(count), role, filler) => {
                self.at_least(count.saturating_add(1), role, *filler, direction.opposite()).complement()
            }
            Concept::HasSelf(role) => self.at_least(1, role, Concept::THING, direction),
            other => other,
        }
    }

    fn at_least(&self, count: u32, role: Role, filler: Concept, direction: Direction) -> Concept {
        if direction == Direction::Grow {
            return Concept::Some(role, Box::new(filler));
        }
        let witness = Concept::Some(role, Box::new(Concept::all(vec![filler, Concept::Class(self.class)])));
        Concept::all(vec![witness, Concept::Count(Cardinality::Min(count), self.role, Box::new(Concept::THING))])
    }

    fn as_inclusions(&self, statement: &Statement) -> Vec<Statement> {
        let has = |role: &Role| Property::Object(*role).holders();
        let has_data = |property: &_| Property::Data(*property).holders();
        let gets = |role: Role| Concept::Some(role, Box::new(Concept::Class(self.class)));
        let implies = |links: &[Role], role| Statement::inclusion(Concept::path(links), gets(role));
        let is = |member: &IndividualId, concept| Statement::inclusion(Concept::OneOf([*member].into()), concept);
        let everything = |concept| Statement::inclusion(Concept::THING, concept);
        match statement {
            Statement::DisjointClasses(all) => pairwise_disjoint(all.iter().cloned()),
            Statement::DisjointRoles(all) => pairwise_disjoint(all.iter().map(has)),
            Statement::DisjointDataProperties(all) => pairwise_disjoint(all.iter().map(has_data)),
            Statement::SubRoleOf(links, role) => vec![implies(links, *role)],
            Statement::EquivalentRoles(all) => {
                all.iter().circular_tuple_windows().map(|(sub, sup)| implies(&[*sub], *sup)).collect()
            }
            Statement::InverseRoles(one, other) => {
                vec![implies(&[*one], other.inverse()), implies(&[*other], one.inverse())]
            }
            Statement::Domain(role, concept) => vec![Statement::inclusion(has(role), concept.clone())],
            Statement::Range(role, concept) => vec![Statement::inclusion(has(&role.inverse()), concept.clone())],
            Statement::Characteristic(kind, role) => vec![match kind {
                Characteristic::Reflexive => everything(gets(*role)),
                Characteristic::Symmetric | Characteristic::Transitive => implies(&[*role], role.inverse()),
                _ => Statement::empty(has(role)),
            }],
            Statement::SubDataPropertyOf(sub, sup) => vec![Statement::inclusion(has_data(sub), has_data(sup))],
            Statement::EquivalentDataProperties(all) => {
                let pairs = all.iter().circular_tuple_windows();
                pairs.map(|(sub, sup)| Statement::inclusion(has_data(sub), has_data(sup))).collect()
            }
            Statement::DataDomain(property, concept) => vec![Statement::inclusion(has_data(property), concept.clone())],
            Statement::DataRange(property, range) => vec![everything(Concept::DataOnly(*property, range.clone()))],
            Statement::FunctionalDataProperty(property) => vec![Statement::empty(has_data(property))],
            Statement::SameIndividuals(_) | Statement::DifferentIndividuals(_) => {
                vec![Statement::empty(Concept::THING)]
            }
            Statement::Member(concept, member) => vec![is(member, concept.clone())],
            Statement::Related(role, subject, _) => vec![is(subject, gets(*role))],
            Statement::NotRelated(role, ..) => vec![Statement::empty(has(role))],
            Statement::Valued(property, subject, _) => vec![is(subject, has_data(property))],
            Statement::NotValued(property, ..) => vec![Statement::empty(has_data(property))],
            other => vec![other.clone()],
        }
    }
}

fn pairwise_disjoint(all: impl Iterator<Item = Concept> + Clone) -> Vec<Statement> {
    if all.clone().count() > MAX_PAIRED {
        return all.map(Statement::empty).collect();
    }
    all.array_combinations().map(|pair: [Concept; 2]| Statement::empty(Concept::And(pair.into()))).collect()
}

/// Makes an inclusion, a key or a rule hold only of the marker.
fn behind(marker: Concept, statement: Statement) -> Statement {
    match statement {
        Statement::SubClassOf(sides) => {
            let [sub, sup] = *sides;
            Statement::inclusion(Concept::all(vec![marker, sub]), sup)
        }
        Statement::HasKey(key) => {
            Statement::HasKey(Box::new(Key { class: Concept::all(vec![marker, key.class]), ..*key }))
        }
        Statement::Rule(mut rule) => {
            rule.body.push(RuleAtom::Member(marker, Argument::Variable(VariableId::new(rule.variables.len()))));
            rule.variables.push("marked".to_owned());
            Statement::Rule(rule)
        }
        _ => Statement::empty(marker),
    }
}
