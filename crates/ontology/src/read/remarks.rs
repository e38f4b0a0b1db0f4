//! Triples about classes, properties, shapes and lists, whose own property no axiom speaks of.
//!
//! Only a dl-atom that names the property can see one. As assertions they would make individuals of all classes, so
//! they wait here until a program does.

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::builder::{Builder, Policy};
use super::rdf::literal_in;
use crate::Ontology;
use crate::axiom::{Concept, Source, Statement};
use crate::iri::RDF;
use crate::manchester::{Cursor, Dialect, unquote};
use crate::names::Names;
use crate::vocabulary::{Interner, local_name};
use owlingo_base::error::{Cancel, Result};

#[derive(Clone, Debug, Default)]
pub struct Remarks {
    /// Written as the terms of a graph are.
    terms: Interner,
    triples: Vec<([u32; 3], Source)>,
}

impl Remarks {
    pub(super) fn add(&mut self, triple: [&str; 3], source: Source) {
        let triple = triple.map(|text| self.terms.intern(text) as u32);
        self.triples.push((triple, source));
    }

    pub fn is_empty(&self) -> bool {
        self.triples.is_empty()
    }

    fn text(&self, term: u32) -> &str {
        self.terms.get(term as usize)
    }

    /// The term that a dl-atom must name to see the triple: its property, or its class.
    fn key(&self, [_, predicate, object]: [u32; 3]) -> u32 {
        if self.text(predicate).strip_prefix(RDF) == Some("type") { object } else { predicate }
    }
}

/// The keys of the remarks that a program can see.
pub struct Seen(FxHashSet<u32>);

impl Names<'_> {
    /// `expressions` are the queries, and the left sides of the inputs, of all dl-atoms.
    pub fn remarks_seen_by<'t>(&self, expressions: impl Iterator<Item = &'t str>) -> Option<Seen> {
        let remarks = &self.ontology().remarks;
        let keys = remarks.triples.iter().map(|(triple, _)| remarks.key(*triple)).unique();
        let keys = keys.into_group_map_by(|&key| local_name(remarks.text(key)));
        let mut seen = FxHashSet::default();
        for cursor in expressions.unique().filter_map(|text| Cursor::new(text, Dialect::Query).ok()) {
            for token in cursor.rest().iter().filter(|token| token.is_name()) {
                let name = if token.text.starts_with('"') { unquote(token.text) } else { token.text.into() };
                let iris = self.meanings(&name);
                if iris.iter().any(|iri| iri.strip_prefix(RDF) == Some("type")) {
                    let classes = remarks.triples.iter().filter(|(triple, _)| remarks.key(*triple) == triple[2]);
                    seen.extend(classes.map(|(triple, _)| triple[2]));
                }
                let local_names = iris.iter().map(|iri| local_name(iri)).chain([&*name]);
                let candidates = local_names.filter_map(|name| keys.get(name)).flatten();
                seen.extend(
                    candidates.filter(|&&key| iris.is_empty() || iris.iter().any(|iri| iri == remarks.text(key))),
                );
            }
        }
        (!seen.is_empty()).then_some(Seen(seen))
    }
}

impl Ontology {
    /// Turns remarks into assertions about the individuals with those names.
    pub fn assert_remarks(&mut self, Seen(keys): &Seen, cancel: &Cancel) -> Result<()> {
        let mut builder = Builder::new(std::mem::take(self), Policy::SetAside, cancel);
        let mut remarks = std::mem::take(&mut builder.ontology.remarks);
        let (seen, unseen) =
            remarks.triples.iter().partition::<Vec<_>, _>(|(triple, _)| keys.contains(&remarks.key(*triple)));
        for (triple, source) in seen {
            cancel.poll()?;
            let [subject, predicate, object] = triple.map(|term| remarks.text(term));
            let vocabulary = &mut builder.ontology.vocabulary;
            let subject = vocabulary.individual(subject);
            let statement = match literal_in(object) {
                Some(literal) => {
                    Statement::Valued(vocabulary.data_property(predicate), subject, builder.value(&literal))
                }
                None if remarks.key(triple) == triple[2] => {
                    Statement::Member(Concept::Class(vocabulary.class(object)), subject)
                }
                None => {
                    let role = vocabulary.object_property(predicate).into();
                    Statement::Related(role, subject, vocabulary.individual(object))
                }
            };
            builder.add(statement, source);
            builder.end_axiom(source, || None)?;
        }
        remarks.triples = unseen;
        builder.warn_of_double_kinds();
        *self = Self { remarks, ..builder.ontology };
        self.warnings = std::mem::take(&mut self.warnings).into_iter().unique().collect();
        Ok(())
    }
}
