//! The members of a long axiom that matter.

use super::shrink::shrink;
use owlingo_base::error::Result;
use owlingo_ontology::axiom::{Concept, Statement};

/// A longer list of individuals, classes or properties is cut down.
const LONG_LIST: usize = 8;

type Test<'t> = dyn FnMut(&Statement) -> Result<bool> + 't;

/// A shorter statement that follows from this one and `suffices` too, if there is one.
pub(super) fn narrow(
    statement: &Statement,
    mut suffices: impl FnMut(&Statement) -> Result<bool>,
) -> Result<Option<Statement>> {
    let (mut narrowed, suffices) = (None, &mut suffices);
    while let Some(shorter) = shorten(narrowed.as_ref().unwrap_or(statement), suffices)? {
        narrowed = Some(shorter);
    }
    Ok(narrowed)
}

fn shorten(statement: &Statement, suffices: &mut Test<'_>) -> Result<Option<Statement>> {
    let inclusion = |sub: Concept, sup: Concept| Statement::SubClassOf(Box::new([sub, sup]));
    match statement {
        Statement::DifferentIndividuals(all) => {
            fewer(all, 2, |it| Statement::DifferentIndividuals(it.into()), suffices)
        }
        Statement::SameIndividuals(all) => fewer(all, 2, |it| Statement::SameIndividuals(it.into()), suffices),
        Statement::DisjointClasses(all) => fewer(all, 2, |it| Statement::DisjointClasses(it.into()), suffices),
        Statement::DisjointRoles(all) => fewer(all, 2, |it| Statement::DisjointRoles(it.into()), suffices),
        Statement::DisjointDataProperties(all) => {
            fewer(all, 2, |it| Statement::DisjointDataProperties(it.into()), suffices)
        }
        Statement::EquivalentClasses(all) => match &all[..] {
            [one, other] if is_long(one) || is_long(other) => {
                let halves = [inclusion(one.clone(), other.clone()), inclusion(other.clone(), one.clone())];
                first_shortened(halves, suffices)
            }
            _ => fewer(all, 2, |it| Statement::EquivalentClasses(it.into()), suffices),
        },
        Statement::DisjointUnion(class, all) if all.len() > LONG_LIST => {
            let halves =
                [Statement::DisjointClasses(all.clone()), inclusion(Concept::Or(all.clone()), Concept::Class(*class))];
            first_shortened(halves, suffices)
        }
        Statement::SubClassOf(pair) => match &**pair {
            [sub, Concept::And(all)] if all.len() > LONG_LIST => {
                fewer(all, 1, |it| inclusion(sub.clone(), Concept::all(it.to_vec())), suffices)
            }
            [Concept::Or(all), sup] => fewer(all, 1, |it| inclusion(Concept::any(it.to_vec()), sup.clone()), suffices),
            [Concept::OneOf(all), sup] => {
                fewer(all, 1, |it| inclusion(Concept::OneOf(it.into()), sup.clone()), suffices)
            }
            _ => Ok(None),
        },
        Statement::Member(Concept::And(all), member) => {
            fewer(all, 1, |it| Statement::Member(Concept::all(it.to_vec()), *member), suffices)
        }
        _ => Ok(None),
    }
}

fn is_long(concept: &Concept) -> bool {
    match concept {
        Concept::And(all) | Concept::Or(all) => all.len() > LONG_LIST,
        Concept::OneOf(all) => all.len() > LONG_LIST,
        _ => false,
    }
}

fn first_shortened(halves: [Statement; 2], suffices: &mut Test<'_>) -> Result<Option<Statement>> {
    for half in halves {
        if suffices(&half)? {
            return shorten(&half, suffices);
        }
    }
    Ok(None)
}

/// The statement that `build` makes of at `least` so many members.
fn fewer<T: Clone>(
    all: &[T],
    least: usize,
    build: impl Fn(&[T]) -> Statement,
    suffices: &mut Test<'_>,
) -> Result<Option<Statement>> {
    if all.len() <= LONG_LIST {
        return Ok(None);
    }
    let kept = shrink(all.to_vec(), true, |part| Ok(part.len() >= least && suffices(&build(part))?))?;
    Ok((kept.len() < all.len()).then(|| build(&kept)))
}
