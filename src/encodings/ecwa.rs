//! Minimal models, with some names fixed and some varying.
//!
//! Whether a model is minimal depends on its fixed part only through the axioms that lead from a minimised name,
//! by way of varying ones, to a fixed one. So only what those axioms say of the fixed names is guessed.

use std::rc::Rc;

use indexmap::{IndexMap, IndexSet};
use itertools::Itertools;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::encoder::{Ask, Encoder, Subjects};
use super::evaluation;
use super::lexicon::Subject;
use super::purpose::Purpose;
use super::writer::{Assumed, atom};
use crate::program::source::Span;
use owlingo_base::error::{Cancel, Result};
use owlingo_ontology::Ontology;
use owlingo_ontology::axiom::{Concept, Role, Statement};
use owlingo_ontology::datatype::DataRange;
use owlingo_ontology::manchester::Expression;
use owlingo_ontology::visit::Part;
use owlingo_ontology::vocabulary::{DataPropertyId, Entity, IndividualId};

/// What links axioms. An anonymous individual varies, since it may be any of the named ones.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Link {
    Name(Entity),
    Anonymous(IndividualId),
}

/// What an axiom says of a name: all of it, or only a restriction that depends on nothing else.
type Mention = (Link, Option<Concept>);

pub(super) fn encode(encoder: &mut Encoder<'_>, minimize: &[Span], vary: &[Span]) -> Result<()> {
    let minimised: IndexMap<Rc<Subject>, Span, FxBuildHasher> =
        minimize.iter().map(|&span| Ok((encoder.lexicon.name(span)?, span))).collect::<Result<_>>()?;
    let mut free: FxHashSet<_> = minimised.keys().filter_map(|subject| subject.entity()).collect();
    for &span in vary {
        let subject = encoder.lexicon.name(span)?;
        if minimised.contains_key(&subject) {
            let message = format!("`{}` cannot be both minimised and varied", encoder.sources.text(span));
            return Err(encoder.sources.error(span, message).into());
        }
        free.extend(subject.entity());
    }
    let decided = minimised.keys().filter_map(|subject| subject.entity()).collect();
    let (evaluated, asks): (Vec<_>, Vec<_>) =
        encoder.read_asks()?.into_iter().partition(|ask| evaluation::is_evaluable(encoder, ask, &decided));
    // A name that no choice leads to has just its entailed atoms in every minimal model, whatever is fixed.
    let all: Subjects = minimised.keys().cloned().collect();
    let linked = fixed_part(encoder, &all, &free)?;
    let mut chosen = linked.iter().flat_map(|subject| [true, false].map(|sign| subject.predicate(sign))).collect_vec();
    chosen.extend(all.iter().map(|subject| subject.predicate(false)));
    let (mut doubtful, _) = encoder.doubtful(&all, &[], &chosen)?;
    let fixed = if doubtful.len() < all.len() { fixed_part(encoder, &doubtful, &free)? } else { linked };
    // Nor need it be searched, unless supposing a question leads to it.
    let is_open = |ask: &&Ask| !all.contains(&ask.reading.subject) && !fixed.contains(&ask.reading.subject);
    if doubtful.len() < all.len() && asks.iter().any(|ask| is_open(&ask)) {
        chosen.extend(asks.iter().filter(is_open).flat_map(|ask| encoder.suppositions(ask)));
        doubtful = encoder.doubtful(&all, &[], &chosen)?.0;
    }
    let is_searched = |subject: &Rc<Subject>| doubtful.contains(subject);

    let mut assumed = Assumed::default();
    for subject in &fixed {
        guess(encoder, encoder.title, subject, &mut assumed);
    }
    let searched = minimised.iter().filter(|(subject, _)| is_searched(subject)).collect_vec();
    for (subject, _) in &searched {
        assumed.tell(&subject.text, false, &encoder.helper(Purpose::Absent, subject));
    }
    for (subject, &cause) in searched {
        let [absent, forced] = [Purpose::Absent, Purpose::Forced].map(|role| encoder.helper_atom(role, subject));
        let (range, terms) = (encoder.range(subject), subject.variables().join(","));
        let values: &[(_, &dyn std::fmt::Display)] = &[
            ("absent", &absent),
            ("forced", &forced),
            ("range", &range),
            ("name", &subject.text),
            ("terms", &terms),
            ("assumed", &assumed),
        ];
        encoder.out.emit(cause, "minimal", values);
    }
    encoder.require_consistency(&assumed);

    evaluated.iter().try_for_each(|ask| evaluation::answer(encoder, ask, &assumed))?;

    if encoder.consequences.is_none() {
        let before = assumed.len();
        asks.iter().filter(is_open).for_each(|ask| guess(encoder, ask.span, &ask.reading.subject, &mut assumed));
        if assumed.len() > before {
            encoder.require_consistency(&assumed);
        }
    }
    for ask in &asks {
        let subject = &ask.reading.subject;
        match (minimised.contains_key(subject), is_searched(subject), ask.reading.is_true) {
            (true, true, true) => encoder.answer_by_entailment(ask, &assumed)?,
            (true, true, false) => {
                encoder.answer(ask, &atom(&encoder.helper(Purpose::Absent, subject), subject.variables()))?
            }
            (true, false, _) => encoder.answer_as_closed(ask)?,
            (false, ..) if is_open(&ask) => encoder.answer_open(ask, &assumed)?,
            (false, ..) => encoder.answer_by_guess(ask)?,
        }
    }
    Ok(())
}

fn guess(encoder: &mut Encoder<'_>, cause: Span, subject: &Rc<Subject>, assumed: &mut Assumed) {
    let range = encoder.range(subject);
    encoder.guess(cause, subject, &range);
    encoder.assume_guess(subject, assumed);
}

/// What must be decided of the fixed names before these can be minimised.
fn fixed_part(encoder: &mut Encoder<'_>, minimised: &Subjects, free: &FxHashSet<Entity>) -> Result<Subjects> {
    let starts = minimised.iter().filter_map(|subject| subject.entity());
    let fixed = bearing(encoder.lexicon.names.ontology(), starts, free, &encoder.job.options.cancel)?;
    let mut subjects = Subjects::default();
    for (entity, restriction) in fixed {
        let restrictions = match (entity, &restriction) {
            (Entity::DataProperty(property), None) => {
                unmentioned_values(encoder.lexicon.names.ontology(), property, free)
            }
            _ => Vec::from_iter(restriction.clone()),
        };
        subjects.extend(restriction.is_none().then(|| encoder.lexicon.of_entity(entity)));
        subjects.extend(restrictions.into_iter().map(|concept| encoder.lexicon.subject(Expression::Concept(concept))));
    }
    Ok(subjects)
}

/// A fixed data property is guessed value by value only on those that are mentioned. Its other values matter through
/// what the axioms ask of the `free` properties, so the same is asked of it.
fn unmentioned_values(ontology: &Ontology, fixed: DataPropertyId, free: &FxHashSet<Entity>) -> Vec<Concept> {
    let is_free = |property: &DataPropertyId| free.contains(&Entity::DataProperty(*property));
    let mut restrictions = Vec::new();
    for axiom in &ontology.axioms {
        match &axiom.statement {
            Statement::DataDomain(property, _) if is_free(property) => {
                restrictions.push(Concept::DataSome(fixed, Box::new(DataRange::literal())));
            }
            statement => statement.visit(&mut |part| {
                restrictions.extend(match part {
                    Part::Concept(Concept::DataSome(property, range)) if is_free(property) => {
                        Some(Concept::DataSome(fixed, range.clone()))
                    }
                    Part::Concept(Concept::DataOnly(property, range)) if is_free(property) => {
                        Some(Concept::DataOnly(fixed, range.clone()))
                    }
                    Part::Concept(Concept::DataCount(bound, property, range)) if is_free(property) => {
                        Some(Concept::DataCount(*bound, fixed, range.clone()))
                    }
                    _ => None,
                });
            }),
        }
    }
    restrictions
}

/// What bears on the names `starts`, of the names that are not `free`.
fn bearing(
    ontology: &Ontology,
    starts: impl Iterator<Item = Entity>,
    free: &FxHashSet<Entity>,
    cancel: &Cancel,
) -> Result<Vec<(Entity, Option<Concept>)>> {
    let (mut axioms, mut axioms_by_link) = (Vec::new(), FxHashMap::<_, Vec<_>>::default());
    for axiom in &ontology.axioms {
        cancel.poll()?;
        let mentions = mentions(ontology, &axiom.statement);
        if !mentions.iter().map(|(link, _)| link).all_equal() {
            mentions.iter().for_each(|(link, _)| axioms_by_link.entry(*link).or_default().push(axioms.len()));
            axioms.push(mentions);
        }
    }
    let (mut stack, mut fixed) = (starts.map(Link::Name).collect_vec(), IndexSet::<_, FxBuildHasher>::default());
    while let Some(link) = stack.pop() {
        let reached = axioms_by_link.remove(&link).into_iter().flatten();
        for (link, restriction) in reached.flat_map(|index| std::mem::take(&mut axioms[index])) {
            match link {
                Link::Name(entity) if !free.contains(&entity) => _ = fixed.insert((entity, restriction)),
                _ => stack.push(link),
            }
        }
    }
    Ok(fixed.into_iter().collect())
}

fn mentions(ontology: &Ontology, statement: &Statement) -> Vec<Mention> {
    let has_any = |role: Role| Concept::Some(role, Box::new(Concept::THING));
    // The visit comes to a property right after the restriction on it.
    let mut restriction = None;
    if let Statement::Domain(role, _) = statement {
        restriction = Some(has_any(*role));
    } else if let Statement::Range(role, _) = statement {
        restriction = Some(has_any(role.inverse()));
    } else if let Statement::DataDomain(property, _) = statement {
        restriction = Some(Concept::DataSome(*property, Box::new(DataRange::literal())));
    }
    let mut mentions = Vec::new();
    statement.visit(&mut |part| {
        let (entity, index) = match part {
            Part::Class(class) => (Entity::Class(class), class.index()),
            Part::Role(role) => (Entity::ObjectProperty(role.property), role.property.index()),
            Part::DataProperty(property) => (Entity::DataProperty(property), property.index()),
            Part::Individual(one) => {
                return mentions.extend(ontology.vocabulary.is_anonymous(one).then_some((Link::Anonymous(one), None)));
            }
            Part::Concept(concept) => return restriction = is_self_contained(concept).then(|| concept.clone()),
        };
        // The first two of each kind are built in.
        mentions.extend(Some((Link::Name(entity), restriction.take())).filter(|_| index >= 2));
    });
    mentions
}

/// Whether the expression is a restriction that mentions no name but its property.
fn is_self_contained(concept: &Concept) -> bool {
    match concept {
        Concept::Some(_, filler) | Concept::Only(_, filler) | Concept::Count(_, _, filler) => {
            [Concept::THING, Concept::NOTHING].contains(filler)
        }
        Concept::HasValue(..)
        | Concept::HasSelf(_)
        | Concept::DataSome(..)
        | Concept::DataOnly(..)
        | Concept::DataHasValue(..)
        | Concept::DataCount(..) => true,
        Concept::Class(_) | Concept::Not(_) | Concept::And(_) | Concept::Or(_) | Concept::OneOf(_) => false,
    }
}
