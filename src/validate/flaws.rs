//! The clashes within the ontologies, and the classes that can have no member.

use std::sync::Arc;

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::{Entry, ViolationKind};
use crate::analysis::binding::declared_names;
use crate::explain::{Blame, Culprits};
use crate::job::Core;
use crate::options::Options;
use crate::program::Program;
use owlingo_base::diagnostic::Diagnostic;
use owlingo_base::error::Result;
use owlingo_ontology::Ontology;
use owlingo_ontology::names::Names;
use owlingo_ontology::vocabulary::Entity;
use owlingo_reasoner::aside;
use owlingo_reasoner::clashes::Clashes;
use owlingo_reasoner::question::{Questions, World};
use owlingo_reasoner::taxonomy::Classifier;

/// Leaves each ontology consistent.
pub(super) fn take(Core { program, ontologies, options }: &mut Core) -> Result<Vec<Entry>> {
    let mut entries = Vec::new();
    for ontology in ontologies.iter_mut().filter(|ontology| !ontology.vocabulary.files.is_empty()) {
        let world = options.world(program, ontology.vocabulary.individuals.len());
        while let Some(clashes) = Clashes::find(ontology, world, options.engine, &options.cancel)? {
            let mut dropped: FxHashSet<_> = clashes.dropped.iter().copied().collect();
            let mut blame = Blame::new(ontology, names(program, ontology), world, &options.cancel);
            let mut seen = FxHashSet::default();
            for conflict in clashes.conflicts.iter().unique() {
                let culprits = blame.clash(conflict)?;
                if conflict.is_empty() {
                    let hopeless = || Diagnostic::new("the domain is closed, and the ontology has no individual");
                    dropped.insert(*culprits.positions.last().ok_or_else(hopeless)?);
                }
                if seen.insert(culprits.positions.clone()) {
                    entries.push(clash(culprits));
                }
            }
            drop(blame);
            if dropped.is_empty() {
                return Err(Diagnostic::new("found no axioms for a clash").note("this is a fault of owlingo").into());
            }
            let mut positions = 0..;
            Arc::make_mut(ontology).axioms.retain(|_| positions.next().is_some_and(|it| !dropped.contains(&it)));
            if !clashes.dropped.is_empty() {
                break;
            }
        }
        aside::check(ontology, world, &[Questions::default()], &options.cancel)?;
        entries.extend(empty_classes(program, ontology, world, options)?);
    }
    entries.sort_by_cached_key(|Entry { kind, place, .. }| {
        (*kind != ViolationKind::Clash, place.as_ref().map(|place| (place.file().to_owned(), place.line())))
    });
    Ok(entries)
}

fn names<'o>(program: &Program, ontology: &'o Ontology) -> Names<'o> {
    declared_names(program, Names::new(ontology))
}

fn clash(Culprits { nodes, individuals, place, .. }: Culprits) -> Entry {
    let message = match individuals.is_empty() {
        true => "The axioms leave no room for any individual.".to_owned(),
        false => format!("What is said of {} is inconsistent.", individuals.join(", ")),
    };
    Entry { kind: ViolationKind::Clash, message, place, bindings: Vec::new(), axioms: nodes }
}

fn empty_classes(program: &Program, ontology: &Ontology, world: World, options: &Options) -> Result<Vec<Entry>> {
    let classifier = Classifier { ontology, world, engine: options.engine, cancel: &options.cancel };
    let classes = classifier.empty_classes(ontology.vocabulary.classes.len())?;
    if classes.is_empty() {
        return Ok(Vec::new());
    }
    let mut blame = Blame::new(ontology, names(program, ontology), world, &options.cancel);
    let mut entries = Vec::new();
    for class in classes {
        let Culprits { nodes, place, .. } = blame.emptiness(class)?;
        let message = format!("The class {} can have no member.", blame.names.entity_spelling(Entity::Class(class)));
        entries.push(Entry { kind: ViolationKind::EmptyClass, message, place, bindings: Vec::new(), axioms: nodes });
    }
    Ok(entries)
}
