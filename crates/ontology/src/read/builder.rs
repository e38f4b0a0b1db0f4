//! The ontology while it is being read, and the account of what is left out of it.

use std::hash::Hash;

use itertools::Itertools;

use super::lookalike;
use crate::axiom::{Axiom, Source, Statement};
use crate::definitions::{Definition, WrittenRange};
use crate::vocabulary::{Interner, ObjectPropertyId};
use crate::{Label, Ontology};
use owlingo_base::diagnostic::Diagnostic;
use owlingo_base::error::{Cancel, Result};

/// How many skipped items the summary names.
const LISTED: usize = 5;

pub(super) struct Builder<'a> {
    pub ontology: Ontology,
    pub annotation_properties: Interner,
    /// Properties taken for object properties at a place where nothing told their kind.
    pub guessed: Vec<(ObjectPropertyId, Source)>,
    pub unsupported: Unsupported,
    pub cancel: &'a Cancel,
    definitions: Vec<(String, Source)>,
}

pub(super) struct Unsupported {
    ignore: bool,
    count: usize,
    first: Vec<Diagnostic>,
}

impl Unsupported {
    /// Fails, unless the user has asked to go on without what cannot be handled.
    pub fn refuse(&mut self, fault: Diagnostic) -> Result<()> {
        if !self.ignore {
            return Err(fault.note("--ignore-unsupported goes on without it, and may then miss entailments").into());
        }
        self.count += 1;
        if self.first.len() < LISTED {
            self.first.push(fault);
        }
        Ok(())
    }

    fn summary(&self) -> Option<Diagnostic> {
        let items = if self.count == 1 { "item" } else { "items" };
        let head = Diagnostic::new(format!("ignored {} unsupported {items}, so answers may be wrong", self.count));
        let notes = self.first.iter().map(|fault| match fault.place() {
            Some(place) => format!("{place}: {}", fault.message()),
            None => fault.message().to_owned(),
        });
        let rest = (self.count > LISTED).then(|| format!("and {} more", self.count - LISTED));
        (self.count > 0).then(|| notes.chain(rest).fold(head, Diagnostic::note))
    }
}

impl<'a> Builder<'a> {
    pub fn new(ignore_unsupported: bool, cancel: &'a Cancel) -> Self {
        Self {
            ontology: Ontology::default(),
            annotation_properties: Interner::default(),
            guessed: Vec::new(),
            unsupported: Unsupported { ignore: ignore_unsupported, count: 0, first: Vec::new() },
            cancel,
            definitions: Vec::new(),
        }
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

    pub fn label(&mut self, iri: &str, text: &str) {
        self.ontology.labels.push(Label { iri: iri.into(), text: text.into() });
    }

    pub fn refuse(&mut self, message: impl Into<String>, source: Source) -> Result<()> {
        self.unsupported.refuse(Diagnostic::new(message).at(self.ontology.vocabulary.place(source)))
    }

    pub fn define(&mut self, definition: &Definition) -> Result<()> {
        self.definitions.push((definition.datatype.clone(), definition.source));
        self.ontology.definitions.define(definition).or_else(|message| self.refuse(message, definition.source))
    }

    /// Expands each datatype definition once, so that a faulty one is found even if nothing uses it.
    pub fn check_definitions(&mut self) -> Result<()> {
        for (datatype, source) in std::mem::take(&mut self.definitions) {
            self.cancel.poll()?;
            if let Err(message) = self.ontology.definitions.expand(&WrittenRange::Named(datatype, Vec::new())) {
                self.refuse(message, source)?;
            }
        }
        Ok(())
    }

    /// OWL 2 DL lets no name be both an object and a data property. Where each use tells which is meant, they are two.
    pub fn check_property_kinds(&mut self) -> Result<()> {
        let Ontology { vocabulary, warnings, .. } = &mut self.ontology;
        let is_data = |iri: &&str| vocabulary.data_properties.find(iri).is_some();
        for &(property, source) in &self.guessed {
            if let Some(iri) = Some(vocabulary.object_properties.get(property.index())).filter(is_data) {
                let fault =
                    Diagnostic::new(format!("cannot tell whether <{iri}> is an object or a data property here"));
                return Err(fault.at(vocabulary.place(source)).note("declare it as one or the other").into());
            }
        }
        for iri in vocabulary.object_properties.iter().filter(is_data).take(LISTED) {
            let warning = Diagnostic::new(format!("<{iri}> is used both as an object property and as a data property"));
            warnings.push(
                warning.note("they are two properties; on its own in a dl-atom, the name is the object property"),
            );
        }
        Ok(())
    }

    pub fn finish(mut self) -> Ontology {
        let Ontology { vocabulary, warnings, .. } = &mut self.ontology;
        let names = [&vocabulary.classes, &vocabulary.object_properties, &vocabulary.data_properties];
        let slips = names.into_iter().flat_map(Interner::iter).filter_map(|iri| Some((iri, lookalike::advice(iri)?)));
        for (iri, advice) in slips.take(LISTED) {
            warnings.push(Diagnostic::new(format!("<{iri}> is read as an ordinary name")).note(advice));
        }
        self.ontology.warnings.extend(self.unsupported.summary());
        self.ontology
    }
}

/// Operands are a set. But where all are the same, the axiom sets that one apart from itself.
fn drop_repeats<Operand: Clone + Eq + Hash>(operands: &mut Box<[Operand]>) {
    if operands.len() > 2 && !operands.iter().all_unique() && !operands.iter().all_equal() {
        *operands = operands.iter().unique().cloned().collect();
    }
}
