//! Class expressions that the fields of a node describe, also where the node has too many or too few.

use itertools::{Itertools, iproduct};

use super::keyword::Keyword as K;
use super::nodes::Fields;
use super::{Mapped, Mapper, Term};
use crate::aside::Property;
use crate::axiom::{Cardinality, Concept};
use crate::datatype::DataRange;

/// A node with more fields is not worth a guess.
const MAX_FIELDS: usize = 16;

type Field = (K, Term);

fn is_qualifier(field: K) -> bool {
    matches!(field, K::OnClass | K::OnDataRange)
}

fn bound_of(field: K) -> Option<fn(u32) -> Cardinality> {
    match field {
        K::MinCardinality | K::MinQualifiedCardinality => Some(Cardinality::Min),
        K::MaxCardinality | K::MaxQualifiedCardinality => Some(Cardinality::Max),
        K::Cardinality | K::QualifiedCardinality => Some(Cardinality::Exactly),
        _ => None,
    }
}

impl Mapper<'_, '_> {
    pub(super) fn described_class(&mut self, fields: &mut Fields) -> Mapped<Concept> {
        if fields.0.len() > MAX_FIELDS {
            return Err("a node has many more fields than an expression".to_owned().into());
        }
        let mut readings = Vec::new();
        while let Some((constructor, operand)) = fields.take_any(K::is_boolean_constructor) {
            readings.push(self.boolean(constructor, operand)?);
        }
        if readings.is_empty() || fields.has(K::OnProperty) {
            readings.push(self.restriction(fields)?);
        }
        Ok(self.one_reading(readings, || "a node is several class expressions at once".to_owned()))
    }

    fn one_reading(&mut self, readings: Vec<Concept>, message: impl FnOnce() -> String) -> Concept {
        match readings.iter().all_equal() {
            true => Concept::all(readings.into_iter().take(1).collect()),
            false => self.builder.flaws.guessed(message(), readings),
        }
    }

    pub(super) fn restriction(&mut self, fields: &mut Fields) -> Mapped<Concept> {
        let properties = fields.take_all(|field| field == K::OnProperty);
        let qualifiers = fields.take_all(is_qualifier);
        let mut mains = fields.take_all(K::is_restriction_field);
        let Some(&(_, first)) = properties.first() else {
            return Ok(self.builder.flaws.guessed("a restriction lacks its owl:onProperty", Vec::new()));
        };
        if properties.len() + qualifiers.len() + mains.len() > MAX_FIELDS {
            return Err("a node has many more fields than an expression".to_owned().into());
        }
        let is_half = mains.is_empty();
        if !mains.iter().any(|(field, _)| bound_of(*field).is_some()) {
            let quantifiers = iproduct!([K::SomeValuesFrom, K::AllValuesFrom], &qualifiers);
            mains.extend(quantifiers.map(|(quantifier, (_, filler))| (quantifier, *filler)));
        }
        if mains.is_empty() {
            mains.push((K::SomeValuesFrom, K::Resource.into()));
        }
        let qualifiers = if qualifiers.is_empty() { vec![None] } else { qualifiers.into_iter().map(Some).collect() };
        let mut readings = Vec::new();
        for (&(_, property), &main, &qualifier) in iproduct!(&properties, &mains, &qualifiers) {
            readings.push(self.single_restriction(property, main, qualifier)?);
        }
        let graph = self.graph;
        let message = |fault| format!("a restriction on {} {fault}", graph.show(first));
        if is_half {
            return Ok(self.builder.flaws.guessed(message("does not say what it restricts it to"), readings));
        }
        Ok(self.one_reading(readings, || message("has the fields of several restrictions")))
    }

    fn single_restriction(&mut self, term: Term, (kind, operand): Field, qualifier: Option<Field>) -> Mapped<Concept> {
        if self.is_built_in(term)
            && let Some(concept) = self.restriction_on_built_in(term, kind, operand)?
        {
            return Ok(concept);
        }
        let Some(bound) = bound_of(kind) else { return self.quantification(term, kind, operand) };
        let bound = self.cardinality(bound, operand)?;
        let Some((field, filler)) = qualifier else {
            return Ok(match self.sides(term, None)?[..] {
                [object, data] => self.count_of_both(term, bound, object, data),
                ref sides => count(bound, sides[0]),
            });
        };
        Ok(match self.property(term, Some(field == K::OnDataRange))? {
            Property::Object(role) => Concept::Count(bound, role, Box::new(self.concept(filler)?)),
            Property::Data(property) => Concept::DataCount(bound, property, self.data_range(filler)?),
        })
    }

    /// Authors write `1.0` for one, and `n`, `*` or `-1` for many.
    fn cardinality(&mut self, bound: fn(u32) -> Cardinality, number: Term) -> Mapped<Cardinality> {
        let literal = self.graph.literal(number)?;
        let text = literal.text().trim();
        if let Ok(count) = text.parse() {
            return Ok(bound(count));
        }
        let message = format!("{} is not a count that fits 32 bits", self.graph.show(number));
        let guess = match text.strip_suffix(".0").map(str::parse) {
            Some(Ok(count)) => bound(count),
            _ if text != "-1" && text.contains(|letter: char| letter.is_ascii_digit()) => return Err(message.into()),
            _ => Cardinality::Min(u32::from(!matches!(bound(1), Cardinality::Max(_)))),
        };
        self.builder.flaws.guess(message);
        Ok(guess)
    }

    /// The values and the individuals count together, which no class expression can say.
    fn count_of_both(&mut self, term: Term, bound: Cardinality, object: Property, data: Property) -> Concept {
        let one_side = |used, unused| Concept::all(vec![count(bound, used), count(Cardinality::Max(0), unused)]);
        let each = |bound| vec![count(bound, object), count(bound, data)];
        let least = match bound {
            Cardinality::Min(_) => Concept::any(each(bound)),
            _ => Concept::any(vec![one_side(object, data), one_side(data, object)]),
        };
        let at_least = |number: u32| Concept::any(each(Cardinality::Min(number.min(1))));
        let most = match bound {
            Cardinality::Min(number) => at_least(number),
            Cardinality::Max(_) => Concept::all(each(bound)),
            Cardinality::Exactly(number) => {
                Concept::all([each(Cardinality::Max(number)), vec![at_least(number)]].concat())
            }
        };
        let message = format!("{} is both an object and a data property", self.graph.show(term));
        self.builder.flaws.between(message, least, most)
    }

    fn quantification(&mut self, term: Term, kind: K, operand: Term) -> Mapped<Concept> {
        if kind == K::HasSelf {
            let is_true = ["true", "1"].contains(&self.graph.literal(operand)?.text().trim());
            return if is_true {
                Ok(Concept::HasSelf(self.role(term)?))
            } else {
                Err("owl:hasSelf must be true".to_owned().into())
            };
        }
        let is_literal = self.graph.is_literal(operand);
        Ok(match (kind, self.property(term, Some(is_literal || self.is_range(operand)))?) {
            (K::HasValue, Property::Object(role)) if is_literal => self.has_literal(role, operand),
            (K::HasValue, Property::Object(role)) => Concept::HasValue(role, self.individual(operand)?),
            (K::HasValue, Property::Data(property)) => Concept::DataHasValue(property, self.value(operand)),
            (K::SomeValuesFrom, Property::Object(role)) => Concept::Some(role, Box::new(self.concept(operand)?)),
            (K::SomeValuesFrom, Property::Data(property)) => Concept::DataSome(property, self.data_range(operand)?),
            (_, Property::Object(role)) => Concept::Only(role, Box::new(self.concept(operand)?)),
            (_, Property::Data(property)) => Concept::DataOnly(property, self.data_range(operand)?),
        })
    }
}

fn count(bound: Cardinality, property: Property) -> Concept {
    match property {
        Property::Object(role) => Concept::Count(bound, role, Box::new(Concept::THING)),
        Property::Data(property) => Concept::DataCount(bound, property, Box::new(DataRange::literal())),
    }
}
