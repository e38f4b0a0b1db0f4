//! A few statements over a vocabulary of their own, so that a test of them costs nothing for the rest.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use owlingo_ontology::aside::Property;
use owlingo_ontology::axiom::{Argument, Concept, Role, RuleAtom, Statement};
use owlingo_ontology::vocabulary::{ClassId, DataPropertyId, IndividualId, ObjectPropertyId, Vocabulary};
use owlingo_reasoner::question::{Predicate, Tuple};

type Numbers = IndexSet<usize, FxBuildHasher>;

/// The old numbers of each kind of name, in their new order.
pub(super) struct Renumbering {
    classes: Numbers,
    object_properties: Numbers,
    data_properties: Numbers,
    individuals: Numbers,
}

impl Renumbering {
    /// The individuals below `kept` exist whether or not anything mentions them.
    pub fn new(kept: usize) -> Self {
        let built_in = || (0..2).collect();
        Self {
            classes: built_in(),
            object_properties: built_in(),
            data_properties: built_in(),
            individuals: (0..kept).collect(),
        }
    }

    pub fn old_individuals(&self) -> impl Iterator<Item = IndividualId> {
        self.individuals.iter().copied().map(IndividualId::new)
    }

    pub fn vocabulary(&self, old: &Vocabulary) -> Vocabulary {
        let mut new = Vocabulary::default();
        let kinds = [
            (&self.classes, &mut new.classes),
            (&self.object_properties, &mut new.object_properties),
            (&self.data_properties, &mut new.data_properties),
        ];
        for (numbers, names) in kinds {
            numbers.iter().skip(2).for_each(|number| _ = names.intern(&number.to_string()));
        }
        for &number in &self.individuals {
            new.individual(&format!("{}{number}", if old.is_anonymous(IndividualId::new(number)) { "_:" } else { "" }));
        }
        new
    }

    pub fn statement(&mut self, statement: &mut Statement) {
        match statement {
            Statement::SubClassOf(pair) => self.concepts(&mut pair[..]),
            Statement::EquivalentClasses(all) | Statement::DisjointClasses(all) => self.concepts(all),
            Statement::DisjointUnion(class, parts) => {
                self.class(class);
                self.concepts(parts);
            }
            Statement::SubRoleOf(chain, role) => chain.iter_mut().chain([role]).for_each(|role| self.role(role)),
            Statement::EquivalentRoles(all) | Statement::DisjointRoles(all) => {
                all.iter_mut().for_each(|role| self.role(role))
            }
            Statement::InverseRoles(first, second) => [first, second].into_iter().for_each(|role| self.role(role)),
            Statement::Domain(role, concept) | Statement::Range(role, concept) => {
                self.role(role);
                self.concept(concept);
            }
            Statement::Characteristic(_, role) => self.role(role),
            Statement::SubDataPropertyOf(sub, sup) => [sub, sup].into_iter().for_each(|property| self.data(property)),
            Statement::EquivalentDataProperties(all) | Statement::DisjointDataProperties(all) => {
                all.iter_mut().for_each(|property| self.data(property));
            }
            Statement::DataDomain(property, concept) => {
                self.data(property);
                self.concept(concept);
            }
            Statement::DataRange(property, _) | Statement::FunctionalDataProperty(property) => self.data(property),
            Statement::HasKey(key) => {
                self.concept(&mut key.class);
                key.roles.iter_mut().for_each(|role| self.role(role));
                key.data_properties.iter_mut().for_each(|property| self.data(property));
            }
            Statement::SameIndividuals(all) | Statement::DifferentIndividuals(all) => self.individuals(&mut all[..]),
            Statement::Member(concept, member) => {
                self.concept(concept);
                self.individuals([member]);
            }
            Statement::Related(role, from, to) | Statement::NotRelated(role, from, to) => {
                self.role(role);
                self.individuals([from, to]);
            }
            Statement::Valued(property, subject, _) | Statement::NotValued(property, subject, _) => {
                self.data(property);
                self.individuals([subject]);
            }
            Statement::Rule(rule) => rule.body.iter_mut().chain(&mut rule.head).for_each(|atom| self.rule_atom(atom)),
        }
    }

    pub fn question(&mut self, predicate: &mut Predicate, tuple: &mut Tuple) {
        match predicate {
            Predicate::Concept(concept) => self.concept(concept),
            Predicate::Role(role) | Predicate::NotRole(role) => self.role(role),
            Predicate::Data(property) | Predicate::NotData(property) => self.data(property),
            Predicate::Inclusion(sub, sup) | Predicate::NotInclusion(sub, sup) => {
                [sub, sup].into_iter().for_each(|concept| self.concept(concept));
            }
            Predicate::PropertyInclusion(sub, sup) => {
                for property in [sub, sup] {
                    match property {
                        Property::Object(role) => self.role(role),
                        Property::Data(property) => self.data(property),
                    }
                }
            }
            Predicate::Same | Predicate::Different | Predicate::Inconsistent | Predicate::Schema(_) => {}
        }
        match tuple {
            Tuple::Empty => {}
            Tuple::One(subject) | Tuple::Valued(subject, _) => self.individuals([subject]),
            Tuple::Pair(subject, object) => self.individuals([subject, object]),
        }
    }

    fn rule_atom(&mut self, atom: &mut RuleAtom) {
        let arguments = match atom {
            RuleAtom::Member(concept, member) => {
                self.concept(concept);
                vec![member]
            }
            RuleAtom::Related(role, from, to) => {
                self.role(role);
                vec![from, to]
            }
            RuleAtom::Valued(property, subject, _) => {
                self.data(property);
                vec![subject]
            }
            RuleAtom::Same(first, second) | RuleAtom::Different(first, second) => vec![first, second],
            RuleAtom::InRange(..) | RuleAtom::Compare(..) | RuleAtom::BuiltIn(..) => Vec::new(),
        };
        for argument in arguments {
            if let Argument::Constant(individual) = argument {
                self.individuals([individual]);
            }
        }
    }

    fn concepts(&mut self, concepts: &mut [Concept]) {
        concepts.iter_mut().for_each(|concept| self.concept(concept));
    }

    fn concept(&mut self, concept: &mut Concept) {
        match concept {
            Concept::Class(class) => self.class(class),
            Concept::Not(inner) => self.concept(inner),
            Concept::And(parts) | Concept::Or(parts) => self.concepts(parts),
            Concept::OneOf(members) => self.individuals(&mut members[..]),
            Concept::Some(role, filler) | Concept::Only(role, filler) | Concept::Count(_, role, filler) => {
                self.role(role);
                self.concept(filler);
            }
            Concept::HasValue(role, value) => {
                self.role(role);
                self.individuals([value]);
            }
            Concept::HasSelf(role) => self.role(role),
            Concept::DataSome(property, _)
            | Concept::DataOnly(property, _)
            | Concept::DataHasValue(property, _)
            | Concept::DataCount(_, property, _) => self.data(property),
        }
    }

    fn class(&mut self, class: &mut ClassId) {
        *class = ClassId::new(self.classes.insert_full(class.index()).0);
    }

    fn role(&mut self, role: &mut Role) {
        role.property = ObjectPropertyId::new(self.object_properties.insert_full(role.property.index()).0);
    }

    fn data(&mut self, property: &mut DataPropertyId) {
        *property = DataPropertyId::new(self.data_properties.insert_full(property.index()).0);
    }

    fn individuals<'i>(&mut self, individuals: impl IntoIterator<Item = &'i mut IndividualId>) {
        for individual in individuals {
            *individual = IndividualId::new(self.individuals.insert_full(individual.index()).0);
        }
    }
}
