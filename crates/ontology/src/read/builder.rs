//! The ontology while it is being read, and the account of what is left out of it.

use std::hash::Hash;

use itertools::Itertools;

use super::flaws::Flaws;
use super::lookalike;
use crate::annotations::{AnnotationId, Object};
use crate::aside::{Effect, IGNORING, SetAside};
use crate::axiom::{Axiom, Source, Statement};
use crate::datatype::{DataRange, Value};
use crate::definitions::{Definition, Literal, WrittenRange};
use crate::iri::LABEL;
use crate::vocabulary::{Interner, ObjectPropertyId};
use crate::{Label, Ontology, render};
use owlingo_base::diagnostic::Diagnostic;
use owlingo_base::error::{Cancel, Result};

/// How many skipped items the summary names.
const LISTED: usize = 5;

pub(super) struct Builder<'a> {
    pub ontology: Ontology,
    /// Properties taken for object properties at a place where nothing told their kind.
    pub guessed: Vec<(ObjectPropertyId, Source)>,
    /// Those of the axiom that is being read.
    pub flaws: Flaws,
    pub cancel: &'a Cancel,
    policy: Policy,
    /// Where the axiom that is being read starts among the ontology's.
    start: usize,
    definitions: Vec<(String, Source)>,
}

/// What becomes of an axiom that cannot be handled.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Policy {
    /// It is set aside, and the caller will ask whether it matters.
    SetAside,
    /// It is set aside, and the user has accepted wrong answers.
    Ignore,
    /// It is an error, unless it has no effect.
    Refuse,
}

impl<'a> Builder<'a> {
    pub fn new(ontology: Ontology, policy: Policy, cancel: &'a Cancel) -> Self {
        Self {
            start: ontology.axioms.len(),
            ontology,
            guessed: Vec::new(),
            flaws: Flaws::default(),
            cancel,
            policy,
            definitions: Vec::new(),
        }
    }

    pub fn value(&mut self, literal: &Literal) -> Value {
        self.ontology.definitions.value(literal).unwrap_or_else(|message| {
            self.flaws.stand_in(message);
            literal.stand_in()
        })
    }

    pub fn data_range(&mut self, range: &WrittenRange) -> DataRange {
        self.ontology.definitions.expand(range).unwrap_or_else(|message| {
            self.flaws.stand_in(message);
            range.stand_in()
        })
    }

    /// Sets aside what is flawed in the statements that were added since the last call.
    pub fn end_axiom(&mut self, source: Source, context: impl FnOnce() -> Option<String>) -> Result<()> {
        if self.flaws.is_query {
            self.forget_axiom();
        } else if let Some(message) = self.flaws.message.take() {
            let statements = self.ontology.axioms.drain(self.start..).map(|axiom| axiom.statement).collect();
            let (kept, effects) = std::mem::take(&mut self.flaws).divide(statements);
            self.ontology.axioms.extend(kept.into_iter().map(|statement| Axiom { statement, source }));
            let fault = Diagnostic::new(message).at(self.ontology.vocabulary.place(source));
            self.set_aside(context().into_iter().fold(fault, Diagnostic::note), effects)?;
        }
        self.start = self.ontology.axioms.len();
        Ok(())
    }

    /// Drops the statements and the flaws of the axiom that is being read.
    pub fn forget_axiom(&mut self) {
        self.ontology.axioms.truncate(self.start);
        self.flaws = Flaws::default();
    }

    /// Reads again, with flaws, the axioms for which `revision` gives statements.
    pub fn revise(
        &mut self,
        mut revision: impl FnMut(usize, &Statement, &mut Flaws) -> Option<Vec<Statement>>,
    ) -> Result<()> {
        let (mut revised, mut indexes) = (Vec::new(), 0..);
        self.ontology.axioms.retain(|axiom| {
            let mut flaws = Flaws::default();
            let statements = indexes.next().and_then(|index| revision(index, &axiom.statement, &mut flaws));
            statements.map(|statements| revised.push((axiom.clone(), statements, flaws))).is_none()
        });
        self.start = self.ontology.axioms.len();
        for (Axiom { statement, source }, statements, flaws) in revised {
            self.flaws = flaws;
            for statement in statements {
                self.add(statement, source);
            }
            let shown = render::statement(&self.ontology.vocabulary, &statement);
            self.end_axiom(source, || Some(format!("in the axiom `{shown}`")))?;
        }
        Ok(())
    }

    pub fn set_aside(&mut self, fault: Diagnostic, mut effects: Vec<Effect>) -> Result<()> {
        effects.retain(|effect| !matches!(effect, Effect::None));
        if self.policy == Policy::Refuse && !effects.is_empty() {
            return Err(fault.note(IGNORING).into());
        }
        self.ontology.set_aside.push(SetAside { fault, effects });
        Ok(())
    }

    /// For what may say anything, so that no run can go on without it.
    pub fn refuse(&mut self, fault: Diagnostic) -> Result<()> {
        if self.policy != Policy::Ignore {
            return Err(fault.note(IGNORING).into());
        }
        self.set_aside(fault, vec![Effect::anything()])
    }

    pub fn add(&mut self, mut statement: Statement, source: Source) {
        match &mut statement {
            Statement::DisjointClasses(all) | Statement::DisjointUnion(_, all) => drop_repeats(all),
            Statement::DisjointRoles(all) => drop_repeats(all),
            Statement::DisjointDataProperties(all) => drop_repeats(all),
            Statement::DifferentIndividuals(all) => drop_repeats(all),
            _ => {}
        }
        self.ontology.axioms.push(Axiom { statement, source });
    }

    pub fn annotate(&mut self, property: AnnotationId, subject: &str, object: &Object, source: Source) {
        let Ontology { annotations, labels, .. } = &mut self.ontology;
        annotations.add(property, subject, object, source);
        if let Object::Literal(literal) = object
            && annotations.properties.get(property.index()) == LABEL
        {
            labels.push(Label { iri: subject.into(), text: literal.text().into() });
        }
    }

    pub fn define(&mut self, definition: &Definition) -> Result<()> {
        self.definitions.push((definition.datatype.clone(), definition.source));
        if let Err(message) = self.ontology.definitions.define(definition) {
            // Two definitions say that two ranges are the same, which may be false.
            let is_built_in = crate::iri::is_standard_datatype(&definition.datatype);
            self.flaws.effect(message, if is_built_in { Effect::None } else { Effect::anything() });
        }
        self.end_axiom(definition.source, || None)
    }

    /// Expands each datatype definition once, so that a faulty one is listed even if nothing uses it.
    pub fn check_definitions(&mut self) -> Result<()> {
        for (datatype, source) in std::mem::take(&mut self.definitions) {
            self.cancel.poll()?;
            self.data_range(&WrittenRange::Named(datatype, Vec::new()));
            self.end_axiom(source, || None)?;
        }
        Ok(())
    }

    /// OWL 2 DL lets no name be both an object and a data property. Where each use tells which is meant, they are two.
    pub fn check_property_kinds(&mut self) -> Result<()> {
        let vocabulary = &self.ontology.vocabulary;
        let is_data = |iri: &&str| vocabulary.data_properties.find(iri).is_some();
        for &(property, source) in &self.guessed {
            if let Some(iri) = Some(vocabulary.object_properties.get(property.index())).filter(is_data) {
                let fault =
                    Diagnostic::new(format!("cannot tell whether <{iri}> is an object or a data property here"));
                return Err(fault.at(vocabulary.place(source)).note("declare it as one or the other").into());
            }
        }
        self.warn_of_double_kinds();
        Ok(())
    }

    pub fn warn_of_double_kinds(&mut self) {
        let Ontology { vocabulary, warnings, .. } = &mut self.ontology;
        let is_data = |iri: &&str| vocabulary.data_properties.find(iri).is_some();
        for iri in vocabulary.object_properties.iter().filter(is_data).take(LISTED) {
            let warning = Diagnostic::new(format!("<{iri}> is used both as an object property and as a data property"));
            warnings.push(
                warning.note("they are two properties; on its own in a dl-atom, the name is the object property"),
            );
        }
    }

    pub fn finish(mut self) -> Ontology {
        let Ontology { vocabulary, warnings, .. } = &mut self.ontology;
        let names = [&vocabulary.classes, &vocabulary.object_properties, &vocabulary.data_properties];
        let slips = names.into_iter().flat_map(Interner::iter).filter_map(|iri| Some((iri, lookalike::advice(iri)?)));
        for (iri, advice) in slips.take(LISTED) {
            warnings.push(Diagnostic::new(format!("<{iri}> is read as an ordinary name")).note(advice));
        }
        let summary = self.summary();
        self.ontology.warnings.extend(summary);
        self.ontology
    }

    fn summary(&self) -> Option<Diagnostic> {
        let all = &self.ontology.set_aside;
        let (count, items) = (all.len(), if all.len() == 1 { "item" } else { "items" });
        if self.policy != Policy::Ignore {
            let message = format!("set aside {count} {items} outside OWL 2 DL, which `owlingo check` lists");
            return (count > 0).then(|| Diagnostic::new(message));
        }
        let head = Diagnostic::new(format!("ignored {count} unsupported {items}, so answers may be wrong"));
        let notes = all.iter().take(LISTED).map(|SetAside { fault, .. }| match fault.place() {
            Some(place) => format!("{place}: {}", fault.message()),
            None => fault.message().to_owned(),
        });
        let rest = (count > LISTED).then(|| format!("and {} more, which `owlingo check` lists", count - LISTED));
        (count > 0).then(|| notes.chain(rest).fold(head, Diagnostic::note))
    }
}

/// Operands are a set. But where all are the same, the axiom sets that one apart from itself.
fn drop_repeats<Operand: Clone + Eq + Hash>(operands: &mut Box<[Operand]>) {
    if operands.len() > 2 && !operands.iter().all_unique() && !operands.iter().all_equal() {
        *operands = operands.iter().unique().cloned().collect();
    }
}
