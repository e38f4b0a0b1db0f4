//! Axioms about properties. RDF lets them join properties of different kinds.

use smallvec::{SmallVec, smallvec};

use super::keyword::Keyword as K;
use super::kinds::{DATA, OBJECT, RESERVED};
use super::{Mapped, Mapper, Term, Triple};
use crate::aside::{Effect, Property};
use crate::axiom::{Characteristic, Concept, Key, Source, Statement};
use crate::vocabulary::{DataPropertyId, ObjectPropertyId};

impl Mapper<'_, '_> {
    /// `wants_data` settles a property that is of both kinds, or of neither.
    pub(super) fn property(&mut self, term: Term, wants_data: Option<bool>) -> Mapped<Property> {
        let is_data = match self.kinds.of(term) & (OBJECT | DATA) {
            0 if self.kinds.is_annotation_property(term) => self.doubt(term, wants_data),
            kind if kind == OBJECT | DATA => {
                wants_data.ok_or_else(|| format!("{} is both an object and a data property", self.graph.show(term)))?
            }
            kind => kind == DATA,
        };
        if is_data { self.data_property(term).map(Property::Data) } else { self.role(term).map(Property::Object) }
    }

    /// Takes an annotation property for a logical one, and tells whether for a data property.
    pub(super) fn doubt(&mut self, property: Term, wants_data: Option<bool>) -> bool {
        let message = format!("{} is an annotation property, which no axiom may use", self.graph.show(property));
        self.builder.flaws.guess(message);
        let is_text = || property == K::Label.into() || self.graph.text(property).ends_with("#comment");
        *self.doubted.entry(property).or_insert_with(|| wants_data.unwrap_or_else(is_text))
    }

    /// A property that is used both with values and with individuals is two.
    pub(super) fn sides(&mut self, term: Term, wants_data: Option<bool>) -> Mapped<SmallVec<[Property; 2]>> {
        if self.kinds.of(term) & (OBJECT | DATA) == OBJECT | DATA {
            return Ok(smallvec![self.property(term, Some(false))?, self.property(term, Some(true))?]);
        }
        Ok(smallvec![self.property(term, wants_data)?])
    }

    pub(super) fn is_built_in(&self, term: Term) -> bool {
        self.kinds.is(term, RESERVED)
    }

    pub(super) fn characteristic(
        &mut self,
        term: Term,
        kind: Characteristic,
        source: Source,
    ) -> Mapped<Vec<Statement>> {
        use Characteristic::{Asymmetric, Functional, InverseFunctional, Irreflexive, Transitive};
        let mut statements = Vec::new();
        if self.is_built_in(term) {
            return Ok(statements);
        }
        let sides = self.sides(term, None)?;
        for &side in &sides {
            match (side, kind) {
                (Property::Object(role), _) => statements.push(Statement::Characteristic(kind, role)),
                (Property::Data(property), Functional) => statements.push(Statement::FunctionalDataProperty(property)),
                (Property::Data(property), InverseFunctional) => {
                    let key = Key { class: Concept::THING, roles: Vec::new(), data_properties: vec![property] };
                    statements.push(Statement::HasKey(Box::new(key)));
                    self.builder.ontology.inverse_functional.push((property, source));
                }
                (Property::Data(_), _) if sides.len() == 2 => {}
                (Property::Data(_), _) => {
                    // A value has no properties of its own, so these three say nothing.
                    let is_idle = matches!(kind, Transitive | Irreflexive | Asymmetric);
                    let bound = Vec::from_iter((!is_idle).then(|| Statement::empty(side.holders())));
                    let message =
                        format!("{} is a data property, which cannot be {}", self.graph.show(term), kind.name());
                    self.builder.flaws.effect(message, Effect::at_most(bound));
                }
            }
        }
        Ok(statements)
    }

    pub(super) fn domain_or_range(&mut self, triple: &Triple, keyword: K) -> Mapped<Vec<Statement>> {
        let &Triple { subject: term, object, source, .. } = triple;
        let restates_standard = self.is_built_in(term) && (self.is_built_in(object) || self.is_range(object));
        if self.kinds.is_annotation_property(term) || object == K::Resource.into() || restates_standard {
            return Ok(Vec::new());
        }
        if self.is_built_in(term) {
            self.builder.flaws.guess(self.misuse(term, "a property"));
            return Ok(vec![Statement::inclusion(Concept::THING, self.concept(object)?)]);
        }
        if keyword == K::Range
            && self.kinds.of(term) & (OBJECT | DATA) == DATA
            && self.kinds.is_annotation_property_in(term, source.file)
        {
            let name = self.graph.show(term);
            let message = format!("{name} is an annotation property in this file, and a data property in another");
            self.builder.flaws.note(message);
            return Ok(Vec::new());
        }
        let mut statements = Vec::new();
        for side in self.sides(term, None)? {
            statements.push(match (side, keyword) {
                (Property::Object(role), K::Domain) => Statement::Domain(role, self.concept(object)?),
                (Property::Object(role), _) => Statement::Range(role, self.concept(object)?),
                (Property::Data(property), K::Domain) => Statement::DataDomain(property, self.concept(object)?),
                (Property::Data(property), _) => Statement::DataRange(property, self.data_range(object)?),
            });
        }
        Ok(statements)
    }

    /// For `rdfs:subPropertyOf`, `owl:equivalentProperty` and `owl:propertyDisjointWith`.
    pub(super) fn between_properties(&mut self, one: Term, keyword: K, other: Term) -> Mapped<Vec<Statement>> {
        let is_idle = |term| self.graph.is_iri(term) && !self.kinds.is(term, OBJECT | DATA | RESERVED);
        if is_idle(other) && (keyword == K::SubPropertyOf || is_idle(one)) {
            return Ok(Vec::new());
        }
        if self.graph.is_literal(other) {
            self.builder.flaws.note(self.misuse(other, "a property"));
            return Ok(Vec::new());
        }
        if keyword == K::SubPropertyOf && other == K::DifferentFrom.into() && self.kinds.is(one, OBJECT) {
            return Ok(vec![Statement::Characteristic(Characteristic::Irreflexive, self.role(one)?)]);
        }
        if self.is_built_in(one) || self.is_built_in(other) {
            return Ok(Vec::new());
        }
        let wants_data = Some(self.kinds.is(one, DATA) || self.kinds.is(other, DATA));
        let (subs, sups) = (self.sides(one, wants_data)?, self.sides(other, wants_data)?);
        let mut statements = Vec::new();
        for sub in subs {
            let same_kind = sups.iter().find_map(|&sup| relate(sub, keyword, sup));
            if let Some(statement) = same_kind {
                statements.push(statement);
            } else if keyword == K::PropertyDisjointWith {
                self.builder.flaws.note(self.mixed(one, other));
            } else {
                statements.extend(self.across_kinds(sub, sups[0], self.mixed(one, other)));
                if keyword == K::EquivalentProperty {
                    statements.extend(self.across_kinds(sups[0], sub, self.mixed(one, other)));
                }
            }
        }
        Ok(statements)
    }

    pub(super) fn inverses(&mut self, one: Term, other: Term) -> Mapped<Vec<Statement>> {
        if self.is_built_in(one) || self.is_built_in(other) {
            return Ok(Vec::new());
        }
        if self.graph.is_literal(other) {
            self.builder.flaws.note(self.misuse(other, "a property"));
            return Ok(Vec::new());
        }
        Ok(match (self.property(one, Some(false))?, self.property(other, Some(false))?) {
            (Property::Object(first), Property::Object(second)) => vec![Statement::InverseRoles(first, second)],
            (Property::Object(role), data) | (data, Property::Object(role)) => {
                let inverse = Property::Object(role.inverse());
                let forth = self.across_kinds(data, inverse, self.mixed(one, other));
                forth.into_iter().chain(self.across_kinds(inverse, data, self.mixed(one, other))).collect()
            }
            _ => return Err(self.misuse(one, "an object property").into()),
        })
    }

    pub(super) fn chain(&mut self, term: Term, list: Term) -> Mapped<Vec<Statement>> {
        let links = self.nodes.list(self.graph, list)?;
        if links.is_empty() {
            self.builder.flaws.note("a property chain is empty");
            return Ok(Vec::new());
        }
        let is_role = |&link: &Term| !self.is_built_in(link) && self.kinds.of(link) & (OBJECT | DATA) != DATA;
        let Some(&odd) = links.iter().chain([&term]).find(|link| !is_role(link)) else {
            let links = links.into_iter().map(|link| self.role(link)).collect::<Mapped<_>>()?;
            return Ok(vec![Statement::SubRoleOf(links, self.role(term)?)]);
        };
        // Only what starts the chain can get a value by it, and only if each link has one.
        let mut start = Concept::THING;
        for &link in links.iter().rev() {
            start = match (!self.is_built_in(link)).then(|| self.property(link, Some(false))).transpose()? {
                Some(Property::Object(role)) => Concept::Some(role, Box::new(start)),
                other => other.map_or(Concept::THING, Property::holders),
            };
        }
        let result = if self.is_built_in(term) { Concept::NOTHING } else { self.holders(term)? };
        let (bound, likeness) = (vec![Statement::empty(start.clone())], vec![Statement::inclusion(start, result)]);
        self.builder.flaws.effect(self.misuse(odd, "an object property"), Effect::Bounded { bound, likeness });
        Ok(Vec::new())
    }

    /// What has a value on each side of a property.
    pub(super) fn holders(&mut self, term: Term) -> Mapped<Concept> {
        Ok(Concept::all(self.sides(term, None)?.into_iter().map(Property::holders).collect()))
    }

    fn mixed(&self, one: Term, other: Term) -> String {
        let [one, other] = [one, other].map(|term| self.graph.show(term));
        format!("an axiom joins an object property with a data property: {one} and {other}")
    }

    fn across_kinds(&mut self, sub: Property, sup: Property, message: String) -> Option<Statement> {
        if [Property::Object(ObjectPropertyId::TOP.into()), Property::Data(DataPropertyId::TOP)].contains(&sup) {
            self.builder.flaws.note(message);
            return None;
        }
        Some(self.hiding(sup, Statement::inclusion(sub.holders(), sup.holders()), message))
    }
}

/// `None` for properties of different kinds.
fn relate(one: Property, keyword: K, other: Property) -> Option<Statement> {
    Some(match (one, other, keyword) {
        (Property::Object(sub), Property::Object(sup), K::SubPropertyOf) => Statement::SubRoleOf([sub].into(), sup),
        (Property::Object(one), Property::Object(other), K::EquivalentProperty) => {
            Statement::EquivalentRoles([one, other].into())
        }
        (Property::Object(one), Property::Object(other), _) => Statement::DisjointRoles([one, other].into()),
        (Property::Data(sub), Property::Data(sup), K::SubPropertyOf) => Statement::SubDataPropertyOf(sub, sup),
        (Property::Data(one), Property::Data(other), K::EquivalentProperty) => {
            Statement::EquivalentDataProperties([one, other].into())
        }
        (Property::Data(one), Property::Data(other), _) => Statement::DisjointDataProperties([one, other].into()),
        _ => return None,
    })
}
