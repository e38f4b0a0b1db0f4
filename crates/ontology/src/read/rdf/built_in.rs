//! Axioms that use `rdf:type`, `rdfs:subClassOf` and the like as properties. A pair of one of those is an axiom.

use super::keyword::Keyword as K;
use super::kinds::OBJECT;
use super::{Mapped, Mapper, Term, Triple};
use crate::aside::{Effect, Property};
use crate::axiom::{Argument, Characteristic, Concept, Role, Rule, RuleAtom, Statement, VariableId};
use crate::visit::Part;
use crate::vocabulary::{IndividualId, ObjectPropertyId};

impl Mapper<'_, '_> {
    /// Sets aside a triple that joins a built-in property with another. All other axioms must have been read.
    pub(super) fn link_to_built_in(&mut self, &Triple { subject, predicate, object, .. }: &Triple) -> Mapped<()> {
        let Some(keyword @ (K::SubPropertyOf | K::EquivalentProperty | K::InverseOf)) = predicate.keyword() else {
            return Ok(());
        };
        let is_below = self.is_built_in(object);
        let (own, built_in) = if is_below { (subject, object) } else { (object, subject) };
        let is_one_way = keyword == K::SubPropertyOf;
        let is_field = keyword == K::InverseOf && self.graph.is_blank(subject);
        if is_below == self.is_built_in(subject) || is_field || self.graph.is_literal(own) {
            return Ok(());
        }
        let is_irreflexivity = is_one_way && built_in == K::DifferentFrom.into() && self.kinds.is(own, OBJECT);
        if (is_below || !is_one_way) && !is_irreflexivity {
            for side in self.sides(own, None)? {
                let effect = match side {
                    Property::Object(role) if keyword == K::InverseOf => {
                        self.under_built_in(own, role.inverse(), built_in)
                    }
                    Property::Object(role) => self.under_built_in(own, role, built_in),
                    Property::Data(_) => Effect::at_most(vec![Statement::empty(side.holders())]),
                };
                self.builder.flaws.effect(self.misuse(built_in, "a property"), effect);
            }
        }
        if (!is_below || !is_one_way) && !self.kinds.is_annotation_property(own) {
            let bound = self.sides(own, None)?.into_iter().map(|side| match side {
                Property::Object(role) if built_in == K::SameAs.into() => {
                    Statement::Characteristic(Characteristic::Reflexive, role)
                }
                Property::Object(role) => Statement::SubRoleOf([universal()].into(), role),
                Property::Data(_) => Statement::empty(Concept::THING),
            });
            let (bound, likeness) = (bound.collect(), vec![Statement::inclusion(Concept::THING, self.holders(own)?)]);
            self.builder.flaws.effect(self.misuse(built_in, "a property"), Effect::Bounded { bound, likeness });
        }
        Ok(())
    }

    fn under_built_in(&mut self, own: Term, role: Role, built_in: Term) -> Effect {
        let keyword = built_in.keyword();
        let no_pairs = match keyword {
            Some(K::SameAs | K::DifferentFrom) => Statement::empty(Property::Object(role).holders()),
            // An axiom about a class or a property without a name says nothing.
            _ => no_named(Property::Object(role.inverse()).holders()),
        };
        // The pairs of an annotation property are not among the axioms.
        let axioms = keyword.filter(|_| !self.kinds.is_annotation_property(own)).and_then(|keyword| {
            let pairs = self.all_pairs(role, keyword)?;
            pairs.into_iter().map(|pair| self.as_axiom(pair, keyword)).collect::<Option<Vec<_>>>()
        });
        match axioms {
            // An input may still add a pair.
            Some(bound) => Effect::Bounded { bound, likeness: vec![no_pairs] },
            None => Effect::at_most(vec![no_pairs]),
        }
    }

    /// The asserted pairs, if the role has no others but those that the built-in property would get from them anyway.
    fn all_pairs(&self, role: Role, built_in: K) -> Option<Vec<[IndividualId; 2]>> {
        let ontology = &self.builder.ontology;
        let effects = ontology.set_aside.iter().flat_map(|item| &item.effects);
        let bounds = effects.flat_map(|effect| match effect {
            Effect::Bounded { bound, .. } => &bound[..],
            _ => &[],
        });
        let mut pairs = Vec::new();
        for statement in ontology.axioms.iter().map(|axiom| &axiom.statement).chain(bounds) {
            match *statement {
                Statement::Related(own, subject, object) if own == role => pairs.push([subject, object]),
                Statement::Related(own, subject, object) if own == role.inverse() => pairs.push([object, subject]),
                _ if may_add_pairs(statement, role.property, built_in) => return None,
                _ => {}
            }
        }
        Some(pairs)
    }

    fn as_axiom(&mut self, [subject, object]: [IndividualId; 2], built_in: K) -> Option<Statement> {
        let vocabulary = &mut self.builder.ontology.vocabulary;
        let mut class = |individual: IndividualId| {
            let iri = vocabulary.individuals.get(individual.index()).to_owned();
            (!vocabulary.is_anonymous(individual)).then(|| Concept::Class(vocabulary.class(&iri)))
        };
        Some(match built_in {
            K::SameAs => Statement::SameIndividuals([subject, object].into()),
            K::Type => Statement::Member(class(object)?, subject),
            K::SubClassOf => Statement::inclusion(class(subject)?, class(object)?),
            K::EquivalentClass => Statement::EquivalentClasses([class(subject)?, class(object)?].into()),
            _ => return None,
        })
    }

    /// `None` where no bound is known: the restriction limits a number, or speaks of identity.
    pub(super) fn restriction_on_built_in(&mut self, term: Term, kind: K, operand: Term) -> Mapped<Option<Concept>> {
        let readings = match (term.keyword(), kind) {
            (Some(K::SameAs | K::DifferentFrom), _) => return Ok(None),
            (Some(K::Type), K::HasValue) => vec![self.concept(operand)?],
            (_, K::HasValue | K::MinCardinality | K::MinQualifiedCardinality) => vec![Concept::THING],
            (_, K::SomeValuesFrom) => {
                vec![Concept::THING, Concept::Some(universal(), Box::new(self.concept(operand)?))]
            }
            (_, K::AllValuesFrom) => vec![Concept::THING, Concept::Only(universal(), Box::new(self.concept(operand)?))],
            _ => return Ok(None),
        };
        Ok(Some(self.builder.flaws.guessed(self.misuse(term, "a property"), readings)))
    }
}

fn universal() -> Role {
    ObjectPropertyId::TOP.into()
}

/// Errs on the side of yes.
fn may_add_pairs(statement: &Statement, property: ObjectPropertyId, built_in: K) -> bool {
    let mut mentions = 0;
    statement.visit(&mut |part| mentions += usize::from(matches!(part, Part::Role(role) if role.property == property)));
    match statement {
        _ if mentions == 0 => false,
        Statement::Domain(role, _) | Statement::Range(role, _) => role.property != property || mentions > 1,
        Statement::SubRoleOf(_, role) => role.property == property,
        Statement::Characteristic(Characteristic::Transitive | Characteristic::Reflexive, _) => built_in == K::Type,
        Statement::Characteristic(Characteristic::Symmetric, _) => !matches!(built_in, K::SameAs | K::EquivalentClass),
        Statement::Characteristic(..) => false,
        _ => true,
    }
}

/// No named individual is in the class.
fn no_named(class: Concept) -> Statement {
    let body = vec![RuleAtom::Member(class, Argument::Variable(VariableId::new(0)))];
    Statement::Rule(Box::new(Rule { variables: vec!["x".to_owned()], body, head: Vec::new() }))
}
