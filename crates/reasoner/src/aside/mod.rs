//! Whether what an ontology has set aside could change an answer.
//!
//! If [`check`] passes, then under any inputs of each list, the ontology with all that is set aside is consistent
//! exactly where the kept axioms are, and entails the same tuples of each query. There are two arguments:
//!
//! 1. **Locality.** Each item is added as its likeness, behind a class of its own that holds of everything. If the
//!    list's module does not need that class, every model of the module extends to one of the item.
//! 2. **Bounds**, for a list without inputs. The kept axioms say no more than the files, and with the items' bounds
//!    no less. If both give the same answers, so does all that lies between.
//!
//! Opaque values, values that cannot be named and inverse functional data properties are judged on the same module.

mod bounds;
mod data;
mod hidden;
mod likeness;
mod opaque;
#[cfg(test)]
mod tests;

pub(crate) use opaque::Watch;

use itertools::Itertools;

use crate::normal::{Atom, Module, Test, Theory};
use crate::question::{Predicate, Questions, World};
use bounds::{Answers, Comparison};
use data::DataClauses;
use likeness::Sketch;
use opaque::{Doubt, Opacity};
use owlingo_base::diagnostic::Diagnostic;
use owlingo_base::error::{Cancel, Result};
use owlingo_ontology::Ontology;
use owlingo_ontology::aside::{Effect, IGNORING};
use owlingo_ontology::axiom::{Concept, Statement};
use owlingo_ontology::vocabulary::ClassId;

/// One effect of an item that is set aside.
#[derive(Clone, Copy)]
struct Item<'o> {
    fault: &'o Diagnostic,
    effect: &'o Effect,
    /// The class behind which its likeness stands.
    marker: ClassId,
}

fn has_doubts(ontology: &Ontology) -> bool {
    ontology.set_aside.iter().any(|item| !item.effects.is_empty())
        || !ontology.inverse_functional.is_empty()
        || ontology.axioms.iter().any(|axiom| axiom.statement.opaque_datatype().is_some())
}

/// Fails with an item that could change an answer. Needs a large stack.
pub fn check(ontology: &Ontology, world: World, lists: &[Questions], cancel: &Cancel) -> Result<()> {
    check_for(Answers::Tuples, ontology, world, lists, cancel)
}

/// As [`check`], where the answer is the taxonomy that is made with these questions.
pub(crate) fn check_taxonomy(ontology: &Ontology, world: World, lists: &[Questions], cancel: &Cancel) -> Result<()> {
    check_for(Answers::Taxonomy, ontology, world, lists, cancel)
}

fn check_for(answers: Answers, ontology: &Ontology, world: World, lists: &[Questions], cancel: &Cancel) -> Result<()> {
    let mut asked =
        lists.iter().flat_map(predicates).flat_map(concepts).map(|concept| Statement::empty(concept.clone()));
    let mut asks_opaque = || asked.any(|statement| statement.opaque_datatype().is_some());
    if lists.is_empty() || ontology.ignores_unsupported || !(has_doubts(ontology) || asks_opaque()) {
        return Ok(());
    }
    let Sketch { theory, items } = Sketch::new(ontology, world, lists, cancel)?;
    for (index, questions) in lists.iter().enumerate() {
        let module = module(&theory, index);
        let data = DataClauses::new(&theory, index, &module);
        let needed = items.iter().filter(|item| module.needs_atom(Atom::new(item.marker.index())));
        let (mut suspects, unnamed): (Vec<Item<'_>>, Vec<_>) =
            needed.partition(|item| matches!(item.effect, Effect::Bounded { .. }));
        let scene = hidden::Scene { ontology, theory: &theory, module: &module, data: &data, questions };
        suspects.extend(scene.counted_literals(&unnamed).map_err(refusal)?);
        if let Some(fault) = scene.unkeyed_holders() {
            return Err(refusal(fault).into());
        }
        let doubts = Opacity::new(data).doubts(&theory, &module);
        if suspects.is_empty() && doubts.is_empty() {
            continue;
        }
        let comparison = Comparison { ontology, world, questions, answers, items: &items, cancel };
        if !comparison.agrees(&suspects)? {
            return Err(refusal(blame(&comparison, &suspects, &doubts)?).into());
        }
    }
    Ok(())
}

fn module(theory: &Theory, list: usize) -> Module {
    let tests: Vec<Test> = theory.contexts[list].queries.iter().filter_map(|query| query.tests().next()).collect();
    Module::extract(theory, list, &tests)
}

fn predicates(questions: &Questions) -> impl Iterator<Item = &Predicate> {
    questions.inputs.iter().chain(&questions.queries)
}

fn concepts(predicate: &Predicate) -> Vec<&Concept> {
    match predicate {
        Predicate::Concept(concept) => vec![concept],
        Predicate::Inclusion(sub, sup) | Predicate::NotInclusion(sub, sup) => vec![sub, sup],
        _ => Vec::new(),
    }
}

/// The first suspect with which the answers part, or else the opaque datatype that makes them.
fn blame(comparison: &Comparison<'_>, suspects: &[Item<'_>], doubts: &[Doubt]) -> Result<Diagnostic> {
    if let Some(doubt) = doubts.first()
        && (suspects.is_empty() || (comparison.is_possible() && !comparison.agrees(&[])?))
    {
        return Ok(explain(comparison, doubt));
    }
    let (mut harmless, mut harmful) = (0, if comparison.is_possible() { suspects.len() } else { 1 });
    while harmless + 1 < harmful {
        let middle = harmless.midpoint(harmful);
        *(if comparison.agrees(&suspects[..middle])? { &mut harmless } else { &mut harmful }) = middle;
    }
    Ok(suspects[harmless].fault.clone())
}

fn explain(Comparison { ontology, items, .. }: &Comparison<'_>, doubt: &Doubt) -> Diagnostic {
    let has_it = |statement: &Statement| statement.opaque_datatype() == Some(&doubt.datatype);
    let mut ill_typed = items.iter().filter(|item| match item.effect {
        Effect::Hidden { stand_in: Some(statement @ Statement::Valued(property, ..)), .. } => {
            *property == doubt.property && has_it(statement)
        }
        _ => false,
    });
    if let Some(item) = ill_typed.next() {
        return item.fault.clone();
    }
    // A question may have added a property of its own.
    let property = ontology.vocabulary.data_properties.iter().nth(doubt.property.index());
    let notes = property.map(|property| format!("the values are those of <{property}>"));
    let fault = notes.into_iter().fold(doubt.diagnostic(), Diagnostic::note);
    let uses = ontology.axioms.iter().filter(|axiom| has_it(&axiom.statement));
    let is_direct = |statement: &Statement| matches!(statement, Statement::Valued(own, ..) if *own == doubt.property);
    match uses.find_or_first(|axiom| is_direct(&axiom.statement)) {
        Some(axiom) => fault.at(ontology.vocabulary.place(axiom.source)),
        None => fault,
    }
}

fn refusal(fault: Diagnostic) -> Diagnostic {
    fault.note("it could change an answer, or whether the ontology is consistent").note(IGNORING)
}
