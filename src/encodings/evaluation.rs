//! Class expressions as rules.
//!
//! In a closed domain, an expression whose names are all decided is true or false of each individual. Rules
//! evaluate it on the true atoms, where a reasoner would have to be told of every false pair.

use rustc_hash::FxHashSet;

use super::encoder::{Ask, Encoder};
use super::purpose::Purpose;
use super::writer::{Assumed, atom};
use crate::options::Semantics;
use crate::program::source::Span;
use owlingo_base::error::Result;
use owlingo_ontology::axiom::{Cardinality, Concept, Role};
use owlingo_ontology::manchester::Expression;
use owlingo_ontology::visit::Part;
use owlingo_ontology::vocabulary::{ClassId, Entity};

/// Whether rules can evaluate the question, and it has a property.
pub(super) fn is_evaluable(encoder: &Encoder<'_>, ask: &Ask, decided: &FxHashSet<Entity>) -> bool {
    let (Expression::Concept(concept), job) = (&ask.reading.subject.expression, encoder.job) else { return false };
    // An aggregate counts spellings, and only the user's text gives an individual two.
    let can_count = job.options.unique_names
        && job.options.semantics != Semantics::WellFounded
        && job.program.statements.is_empty()
        && job.query.is_none();
    let (mut is_evaluable, mut has_property) = (job.options.closed_domain, false);
    concept.visit(&mut |part| {
        has_property |= matches!(part, Part::Role(_));
        is_evaluable &= match part {
            Part::Class(ClassId::THING | ClassId::NOTHING) => true,
            Part::Class(class) => decided.contains(&Entity::Class(class)),
            Part::Role(role) => decided.contains(&Entity::ObjectProperty(role.property)),
            Part::DataProperty(_) => false,
            Part::Concept(Concept::OneOf(_)) => job.options.unique_names,
            Part::Concept(Concept::Count(..)) => can_count,
            Part::Concept(_) | Part::Individual(_) => true,
        };
    });
    is_evaluable && has_property
}

/// Answers a question that [`is_evaluable`]. An atom of its names is true where `assumed` entails it.
pub(super) fn answer(encoder: &mut Encoder<'_>, ask: &Ask, assumed: &Assumed) -> Result<()> {
    let Expression::Concept(concept) = &ask.reading.subject.expression else {
        unreachable!("only classes are evaluated")
    };
    let concept = if ask.reading.is_true { concept.clone() } else { concept.clone().complement() };
    let predicate = Evaluation { encoder, assumed, cause: ask.span }.define(&concept);
    encoder.answer(ask, &atom(&predicate, ["X"]))
}

struct Evaluation<'e, 'a> {
    encoder: &'e mut Encoder<'a>,
    assumed: &'e Assumed,
    cause: Span,
}

impl Evaluation<'_, '_> {
    /// The predicate of the individuals in the class.
    fn define(&mut self, concept: &Concept) -> String {
        let subject = self.encoder.lexicon.subject(Expression::Concept(concept.clone()));
        let predicate = self.encoder.helper(Purpose::Member, &subject);
        let mut member = |concept: &Concept| atom(&self.define(concept), ["X"]);
        let conditions = match concept {
            Concept::Not(inner) => vec![format!("DL[Thing](X), not {}", member(inner))],
            Concept::And(parts) => vec![parts.iter().map(member).collect::<Vec<_>>().join(", ")],
            Concept::Or(parts) => parts.iter().map(member).collect(),
            Concept::Only(role, filler) => {
                let exception = Concept::Some(*role, Box::new(filler.clone().complement()));
                vec![format!("DL[Thing](X), not {}", member(&exception))]
            }
            Concept::Some(role, filler) => vec![self.successor(*role, filler)],
            Concept::Count(bound, role, filler) => {
                let (sign, number) = match *bound {
                    Cardinality::Min(number) => (">=", number),
                    Cardinality::Max(number) => ("<=", number),
                    Cardinality::Exactly(number) => ("=", number),
                };
                let (successor, number) = (self.successor(*role, filler), number.min(i32::MAX as u32));
                vec![format!("DL[Thing](X), #count {{ Y : {successor} }} {sign} {number}")]
            }
            // A name, or a single atom in other words.
            _ => vec![format!("DL[{}; {}](X)", self.assumed, subject.text)],
        };
        for condition in conditions {
            let member = atom(&predicate, ["X"]);
            self.encoder.out.emit(self.cause, "member", &[("member", &member), ("condition", &condition)]);
        }
        predicate
    }

    /// Makes `Y` a successor of `X` in the class.
    fn successor(&mut self, role: Role, filler: &Concept) -> String {
        let property = self.encoder.lexicon.of_entity(Entity::ObjectProperty(role.property));
        let terms = if role.inverted { "Y,X" } else { "X,Y" };
        let member = self.define(filler);
        format!("DL[{}; {}]({terms}), {member}(Y)", self.assumed, property.text)
    }
}
