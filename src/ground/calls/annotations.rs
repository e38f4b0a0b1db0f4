//! Finds the terms of which the files state an annotation.

use itertools::Itertools;
use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};

use super::element::Element;
use super::matches::{Emit, Matcher, Slot};
use crate::analysis::entities::Spellings;
use crate::analysis::individuals::name_in;
use crate::values;
use owlingo_base::diagnostic::Diagnostic;
use owlingo_base::error::Result;
use owlingo_clingo::Symbol;
use owlingo_ontology::annotations::{Annotation, AnnotationId, Object};
use owlingo_ontology::axiom::Source;
use owlingo_ontology::datatype::Value;
use owlingo_ontology::names::Names;
use owlingo_ontology::vocabulary::IndividualId;

/// One side of an annotation.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Side {
    Iri(Box<str>),
    Value(Value),
}

/// The annotations with one property.
#[derive(Default)]
pub(super) struct Annotations {
    rows: Vec<([Side; 2], Source)>,
    /// By position, once a term is given there: the rows that have each side.
    indexes: [Option<FxHashMap<Side, SmallVec<[u32; 2]>>>; 2],
}

impl Annotations {
    fn new(property: AnnotationId, names: &Names<'_>) -> Result<Self> {
        let (ontology, mut rows) = (names.ontology(), Vec::new());
        for Annotation { subject, object, source } in ontology.annotations.of(property) {
            let object = match object {
                Object::Iri(iri) => Side::Iri(iri.into()),
                Object::Literal(literal) if literal.text().contains('\0') => {
                    let fault = Diagnostic::new("this annotation holds a NUL character, which no term can");
                    return Err(fault.at(ontology.vocabulary.place(source)).into());
                }
                // An annotation has no logical meaning, so one that is ill-typed is simply its text.
                Object::Literal(literal) => {
                    Side::Value(ontology.definitions.value(&literal).unwrap_or_else(|_| Value::string(literal.text())))
                }
            };
            rows.push(([Side::Iri(subject.into()), object], source));
        }
        Ok(Self { rows, ..Self::default() })
    }

    /// The rows that have one of the given sides at each position.
    fn matching(&mut self, given: &[Option<Vec<Side>>; 2]) -> Vec<([Side; 2], Source)> {
        let Some(position) = given.iter().position(Option::is_some) else { return self.rows.clone() };
        let index = self.indexes[position].get_or_insert_with(|| {
            let mut index = FxHashMap::<_, SmallVec<_>>::default();
            for ((sides, _), number) in self.rows.iter().zip(0..) {
                index.entry(sides[position].clone()).or_default().push(number);
            }
            index
        });
        let numbers = given[position].iter().flatten().filter_map(|side| index.get(side)).flatten();
        let rows = numbers.map(|&number| &self.rows[number as usize]);
        rows.filter(|(sides, _)| given[1].as_ref().is_none_or(|objects| objects.contains(&sides[1]))).cloned().collect()
    }
}

impl Matcher<'_, '_> {
    pub(super) fn each_annotation(
        &mut self,
        property: AnnotationId,
        slots: &[Slot],
        emit: &mut Emit<'_>,
    ) -> Result<()> {
        for ([subject, object], _) in self.annotations(property, slots)? {
            self.cancel.poll()?;
            let (subjects, objects) = (self.spelled(&slots[0], &subject)?, self.spelled(&slots[1], &object)?);
            for (&first, &second) in subjects.iter().cartesian_product(&objects) {
                emit(&[first, second], &[Element::Term(first), Element::Term(second)]);
            }
        }
        Ok(())
    }

    /// Where the files state an annotation.
    pub fn annotation_source(&mut self, property: AnnotationId, slots: &[Slot]) -> Result<Option<Source>> {
        Ok(self.annotations(property, slots)?.first().map(|(_, source)| *source))
    }

    fn annotations(&mut self, property: AnnotationId, slots: &[Slot]) -> Result<Vec<([Side; 2], Source)>> {
        let mut given = [None, None];
        for (position, slot) in slots.iter().enumerate() {
            let Slot::Given(term, element) = slot else { continue };
            let mut sides = Vec::new();
            if let Element::Value(value) = element {
                sides.push(Side::Value(value.clone()));
            }
            match name_in(*term).map(|name| self.entities.names.iris(name)) {
                Some(Ok(iris)) => sides.extend(iris.into_iter().map(|iri| Side::Iri(iri.into()))),
                // A text may well equal an ambiguous name.
                Some(Err(ambiguity)) if sides.is_empty() => return Err(Diagnostic::new(ambiguity).into()),
                Some(Err(_)) | None => {}
            }
            given[position] = Some(sides);
        }
        if !self.list.annotations.contains_key(&property) {
            self.list.annotations.insert(property, Annotations::new(property, &self.entities.names)?);
        }
        Ok(self.list.annotations.entry(property).or_default().matching(&given))
    }

    fn spelled(&mut self, slot: &Slot, side: &Side) -> Result<Spellings> {
        let iri = match (slot, side) {
            (Slot::Given(term, _), _) => return Ok(smallvec![*term]),
            (_, Side::Value(value)) => return Ok(smallvec![values::to_symbol(value)?]),
            (_, Side::Iri(iri)) => iri,
        };
        let mut terms = SmallVec::<[Symbol; 2]>::new();
        if let Some(individual) = self.entities.names.ontology().vocabulary.individuals.find(iri) {
            terms.extend(self.individuals.spellings(IndividualId::new(individual))?);
        }
        if let Some(entity) = self.entities.names.entity_with_iri(iri) {
            terms.extend(self.entities.spellings(entity)?);
        }
        if terms.is_empty() { self.entities.other_spellings(iri) } else { Ok(terms.into_iter().unique().collect()) }
    }
}
