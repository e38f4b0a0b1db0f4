//! The closed-world assumption.
//!
//! A question about a closed name needs no assumption: if they are consistent, it holds just where it did.
//! For consistency and the other questions, only a name that may hold by cases has to be closed at all.

use std::rc::Rc;

use indexmap::IndexMap;
use itertools::Itertools;
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::encoder::{Ask, Encoder, Subjects};
use super::lexicon::Subject;
use super::purpose::Purpose;
use super::writer::{Assumed, atom};
use super::{closure, evaluation};
use crate::program::source::Span;
use owlingo_base::error::Result;
use owlingo_ontology::axiom::{Cardinality, Concept};
use owlingo_ontology::manchester::Expression;
use owlingo_ontology::vocabulary::Entity;

pub(super) fn encode(encoder: &mut Encoder<'_>, close: &[Span]) -> Result<()> {
    let mut causes: IndexMap<Rc<Subject>, Span, FxBuildHasher> =
        close.iter().map(|&span| Ok((encoder.lexicon.name(span)?, span))).collect::<Result<_>>()?;
    if close.is_empty() {
        causes.extend(encoder.lexicon.entities().map(|entity| (encoder.lexicon.of_entity(entity), encoder.title)));
    }
    let closed: Subjects = causes.keys().cloned().collect();
    let (direct, indirect): (Vec<_>, Vec<_>) =
        encoder.read_asks()?.into_iter().partition(|ask| closed.contains(&ask.reading.subject));
    let decided = closed.iter().filter_map(|subject| subject.entity()).collect();
    for ask in &indirect {
        warn_of_unnamed(encoder, ask, &decided);
    }
    let (evaluated, indirect): (Vec<_>, Vec<_>) =
        indirect.into_iter().partition(|ask| evaluation::is_evaluable(encoder, ask, &decided));
    // To deny a defined class is to assert something.
    let mut denials = closed.iter().map(|subject| subject.predicate(false)).collect_vec();
    let (may_clash, _) = encoder.doubtful(&closed, &[], &denials)?;
    denials.extend(indirect.iter().map(Ask::denial));
    let told = if indirect.is_empty() { may_clash.clone() } else { encoder.doubtful(&closed, &[], &denials)?.0 };

    let mut assumed = Assumed::default();
    for subject in &told {
        let (cause, absent) = (causes[subject], encoder.helper(Purpose::Absent, subject));
        assumed.tell(&subject.text, false, &absent);
        if subject.is_binary() {
            encoder.out.declare(cause, &absent, 2);
        } else {
            let (absent, range) = (encoder.helper_atom(Purpose::Absent, subject), encoder.range(subject));
            let values: &[(_, &dyn std::fmt::Display)] =
                &[("absent", &absent), ("range", &range), ("name", &subject.text), ("terms", &"X")];
            encoder.out.emit(cause, "closure", values);
        }
    }
    encoder.require_consistency(&assumed);
    direct.iter().try_for_each(|ask| encoder.answer_as_closed(ask))?;
    evaluated.iter().try_for_each(|ask| evaluation::answer(encoder, ask, &Assumed::default()))?;
    indirect.iter().try_for_each(|ask| encoder.answer_by_entailment(ask, &assumed))?;

    if !may_clash.is_empty() || told.iter().any(|subject| subject.is_binary()) {
        for (subject, terms) in closure::pairs_that_matter(encoder, &told, &indirect)? {
            let absent = atom(&encoder.helper(Purpose::Absent, &subject), terms);
            encoder.out.emit(causes[&subject], "pair", &[("absent", &absent)]);
        }
    }
    Ok(())
}

/// Warns of a question that turns on there being no further neighbour, which the assumption does not settle.
fn warn_of_unnamed(encoder: &mut Encoder<'_>, ask: &Ask, closed: &FxHashSet<Entity>) {
    let Expression::Concept(concept) = &ask.reading.subject.expression else { return };
    let mut bounded = Vec::new();
    bounded_properties(concept, ask.reading.is_true, &mut bounded);
    for property in bounded.into_iter().unique().filter(|property| closed.contains(property)) {
        let name = encoder.lexicon.names.entity_spelling(property).into_owned();
        let (what, remedy) = match property {
            Entity::DataProperty(_) => {
                ("an unknown value", format!("ask for the known values in a rule: `not DL[{name}](X,_)`"))
            }
            _ if encoder.job.options.closed_domain => continue,
            _ => ("an unnamed thing", "pass --closed-domain if nothing exists but the individuals".to_owned()),
        };
        let message = format!("answers may be missing: even in a closed world, `{name}` may lead to {what}");
        encoder.warnings.push(encoder.sources.error(ask.span, message).note(remedy));
    }
}

/// The properties on whose neighbours the class, or else its complement, sets a limit.
fn bounded_properties(concept: &Concept, is_positive: bool, found: &mut Vec<Entity>) {
    let limits = |bound: &Cardinality| matches!(bound, Cardinality::Min(_)) != is_positive;
    match concept {
        Concept::Not(inner) => bounded_properties(inner, !is_positive, found),
        Concept::And(parts) | Concept::Or(parts) => {
            for part in parts {
                bounded_properties(part, is_positive, found);
            }
        }
        Concept::Some(role, filler) | Concept::Only(role, filler) => {
            let is_universal = matches!(concept, Concept::Only(..)) == is_positive;
            found.extend(is_universal.then_some(Entity::ObjectProperty(role.property)));
            bounded_properties(filler, is_positive, found);
        }
        Concept::Count(bound, role, _) if limits(bound) => found.push(Entity::ObjectProperty(role.property)),
        Concept::Count(_, _, filler) => bounded_properties(filler, true, found),
        Concept::DataSome(property, _) if !is_positive => found.push(Entity::DataProperty(*property)),
        Concept::DataOnly(property, _) if is_positive => found.push(Entity::DataProperty(*property)),
        Concept::DataCount(bound, property, _) if limits(bound) => found.push(Entity::DataProperty(*property)),
        _ => {}
    }
}
