//! Finds the terms of which `rdf:type` or an inclusion holds: see [`crate::analysis::schema`].

use itertools::Itertools;
use rustc_hash::FxHashMap;
use smallvec::smallvec;

use super::element::Element;
use super::matches::{Emit, Matcher, Slot};
use crate::analysis::binding::{Base, InputList, Sort, sorts};
use crate::analysis::entities::{Entities, Spellings, is_built_in, without_universal};
use crate::analysis::schema::{inclusion, membership};
use owlingo_base::diagnostic::Diagnostic;
use owlingo_base::error::Result;
use owlingo_clingo::Symbol;
use owlingo_ontology::vocabulary::{ClassId, Entity, IndividualId};
use owlingo_reasoner::question::{Pattern, Predicate, QueryId, Schema, Tuple};

/// After the classes of so many individuals, those of all are retrieved.
const SINGLE_INDIVIDUALS: usize = 4;

/// The classes of the individuals, under the inputs so far.
#[derive(Default)]
pub(super) struct Types {
    asked: usize,
    all: Option<FxHashMap<IndividualId, Vec<ClassId>>>,
}

/// What a ground dl-atom comes to where its inputs are consistent.
#[derive(Clone, Debug)]
pub(crate) enum Reduction {
    Settled(bool),
    Asked(QueryId, Tuple),
}

/// For a dl-atom that may have inputs, and so is neither direct nor an annotation.
pub(crate) fn reduce(schema: Schema, terms: [Symbol; 2], list: &InputList, base: &mut Base<'_>) -> Result<Reduction> {
    let sort = sorts(&Predicate::Schema(schema))[1];
    let Some(second) = base.entities.find(sort, terms[1])? else { return Ok(Reduction::Settled(false)) };
    if matches!(schema, Schema::Type | Schema::NotType) {
        let individual = base.individuals.resolve(terms[0]).map_err(Diagnostic::new)?;
        let asked = |individual| Reduction::Asked(member_query(list, schema, second), Tuple::One(individual));
        return Ok(individual.map_or(Reduction::Settled(false), asked));
    }
    match base.entities.find(sort, terms[0])? {
        Some(first) => reduce_inclusion(sort, [first, second], list, &mut base.entities),
        None => Ok(Reduction::Settled(false)),
    }
}

fn member_query(list: &InputList, schema: Schema, class: Entity) -> QueryId {
    membership(schema, class).and_then(|query| list.query_id(&query)).expect("the analysis has added the query")
}

fn is_universal(entity: Entity) -> bool {
    without_universal(entity) != entity
}

fn reduce_inclusion(sort: Sort, pair: [Entity; 2], list: &InputList, entities: &mut Entities<'_>) -> Result<Reduction> {
    let [sub, sup] = pair;
    let Some(query) = inclusion(sub, sup) else { return Ok(Reduction::Settled(false)) };
    if is_universal(sup) {
        return Ok(Reduction::Settled(true));
    }
    refuse_universal(sub)?;
    if list.asks_pairs {
        return Ok(Reduction::Asked(list.query_id(&query).expect("the analysis has added the pair"), Tuple::Empty));
    }
    Ok(Reduction::Settled(entities.taxonomy(sort)?.includes(entities.position(sub), entities.position(sup))))
}

fn refuse_universal(entity: Entity) -> Result<(), Diagnostic> {
    match is_universal(entity) {
        true => Err(Diagnostic::new("the top property can only be the second term of a plain `rdfs:subPropertyOf`")),
        false => Ok(()),
    }
}

impl Matcher<'_, '_> {
    pub(super) fn each_of_schema(&mut self, schema: Schema, slots: &[Slot], emit: &mut Emit<'_>) -> Result<()> {
        let sorts = sorts(self.predicate);
        if let Schema::Annotation(property) = schema {
            return self.each_annotation(property, slots, emit);
        }
        if self.list.context.holds(self.query, None)? {
            let (firsts, seconds) = (self.everything(&slots[0], sorts[0])?, self.everything(&slots[1], sorts[1])?);
            for ((first, one), (second, other)) in firsts.iter().cartesian_product(&seconds) {
                self.cancel.poll()?;
                emit(&[*first, *second], &[one.clone(), other.clone()]);
            }
            return Ok(());
        }
        // `None` is a free position.
        let mut given = [None; 2];
        for (position, slot) in slots.iter().enumerate().filter(|(position, _)| sorts[*position] != Sort::Individual) {
            if let Slot::Given(term, _) = slot {
                let Some(entity) = self.entities.find(sorts[position], *term)? else { return Ok(()) };
                given[position] = Some(entity);
            }
        }
        if sorts[0] == Sort::Individual {
            for (individual, class) in self.memberships(schema, &slots[0], given[1])? {
                let element = Element::Individual(individual);
                let firsts = match &slots[0] {
                    Slot::Given(term, _) => smallvec![*term],
                    _ if self.is_in_range(&element) => element.spellings(self.individuals)?,
                    _ => continue,
                };
                for (&first, second) in firsts.iter().cartesian_product(self.terms(&slots[1], class)?) {
                    emit(&[first, second], &[element.clone(), Element::Term(second)]);
                }
            }
            return Ok(());
        }
        let subs = given[0].map_or_else(|| self.subs(schema, given[1]), |sub| Ok(vec![sub]))?;
        for sub in subs {
            self.cancel.poll()?;
            let firsts = self.terms(&slots[0], sub)?;
            for sup in self.sups(schema, sub, given[1])? {
                for (&first, second) in firsts.iter().cartesian_product(self.terms(&slots[1], sup)?) {
                    emit(&[first, second], &[Element::Term(first), Element::Term(second)]);
                }
            }
        }
        Ok(())
    }

    fn terms(&mut self, slot: &Slot, entity: Entity) -> Result<Spellings> {
        match slot {
            Slot::Given(term, _) => Ok(smallvec![*term]),
            _ if is_built_in(entity) => Ok(Spellings::new()),
            _ => self.entities.spellings(entity),
        }
    }

    /// All terms that a slot allows, each with what it stands for.
    fn everything(&mut self, slot: &Slot, sort: Sort) -> Result<Vec<(Symbol, Element)>> {
        let mut all = Vec::new();
        if let Slot::Given(term, element) = slot {
            all.push((*term, element.clone()));
        } else if sort == Sort::Individual {
            for element in self.range(slot, 0, sort) {
                all.extend(element.spellings(self.individuals)?.into_iter().map(|term| (term, element.clone())));
            }
        } else {
            for entity in self.entities.listed(sort) {
                all.extend(self.entities.spellings(entity)?.into_iter().map(|term| (term, Element::Term(term))));
            }
        }
        Ok(all)
    }

    fn memberships(
        &mut self,
        schema: Schema,
        slot: &Slot,
        class: Option<Entity>,
    ) -> Result<Vec<(IndividualId, Entity)>> {
        let individuals = match (slot, class) {
            (Slot::Given(_, element), _) => Vec::from_iter(element.individual()),
            (_, Some(class)) => self.members(schema, class)?,
            (_, None) => self.range(slot, 0, Sort::Individual).iter().filter_map(Element::individual).collect(),
        };
        let mut found = Vec::new();
        for individual in individuals {
            self.cancel.poll()?;
            let mut classes = match class.filter(|_| schema != Schema::DirectType) {
                Some(class) => Vec::from_iter(self.is_member(schema, individual, class)?.then_some(class)),
                None => self.types(schema, individual)?,
            };
            if schema == Schema::DirectType {
                let positions = classes.iter().map(|&class| self.entities.position(class)).collect();
                let least = self.entities.taxonomy(Sort::Class)?.least(positions);
                classes = least.into_iter().map(|position| self.entities.at(Sort::Class, position)).collect();
            }
            classes.retain(|&other| class.is_none_or(|class| class == other));
            found.extend(classes.into_iter().map(|class| (individual, class)));
        }
        Ok(found)
    }

    fn is_member(&mut self, schema: Schema, individual: IndividualId, class: Entity) -> Result<bool> {
        self.list.context.holds(member_query(self.declared, schema, class), Some(&Tuple::One(individual)))
    }

    fn members(&mut self, schema: Schema, class: Entity) -> Result<Vec<IndividualId>> {
        Ok(match self.list.context.retrieve(member_query(self.declared, schema, class), &Pattern::default())? {
            Some(tuples) => tuples.iter().flat_map(Tuple::individuals).collect(),
            None => self.range(&Slot::Free, 0, Sort::Individual).iter().filter_map(Element::individual).collect(),
        })
    }

    fn types(&mut self, schema: Schema, individual: IndividualId) -> Result<Vec<Entity>> {
        let side = usize::from(schema == Schema::NotType);
        self.list.types[side].asked += 1;
        if self.list.types[side].asked <= SINGLE_INDIVIDUALS || !self.is_in_range(&Element::Individual(individual)) {
            let mut types = Vec::new();
            for class in self.entities.all(Sort::Class) {
                types.extend(self.is_member(schema, individual, class)?.then_some(class));
            }
            return Ok(types);
        }
        if self.list.types[side].all.is_none() {
            let mut all = FxHashMap::<_, Vec<_>>::default();
            for class in (0..self.entities.names.class_count()).map(ClassId::new) {
                self.cancel.poll()?;
                for member in self.members(schema, Entity::Class(class))? {
                    all.entry(member).or_default().push(class);
                }
            }
            self.list.types[side].all = Some(all);
        }
        let classes = self.list.types[side].all.iter().filter_map(|all| all.get(&individual)).flatten();
        Ok(classes.copied().map(Entity::Class).collect())
    }

    /// At least those that are included in `sup`.
    fn subs(&mut self, schema: Schema, sup: Option<Entity>) -> Result<Vec<Entity>> {
        let sort = sorts(self.predicate)[0];
        let Some(sup) = sup.filter(|&sup| !self.declared.asks_pairs && !is_universal(sup)) else {
            return Ok(self.entities.listed(sort).collect());
        };
        let (taxonomy, position) = (self.entities.taxonomy(sort)?, self.entities.position(sup));
        let below = if schema.is_direct() { taxonomy.children(position) } else { taxonomy.below(position) };
        Ok(below.into_iter().map(|sub| self.entities.at(sort, sub)).filter(|&sub| !is_built_in(sub)).collect())
    }

    /// Those that include `sub`, or else `sup` if it does.
    fn sups(&mut self, schema: Schema, sub: Entity, sup: Option<Entity>) -> Result<Vec<Entity>> {
        let sort = sorts(self.predicate)[0];
        if !schema.is_direct() && (sup.is_some() || self.declared.asks_pairs) {
            let mut found = Vec::new();
            for sup in sup.map_or_else(|| self.entities.listed(sort).collect(), |sup| vec![sup]) {
                let holds = match reduce_inclusion(sort, [sub, sup], self.declared, self.entities)? {
                    Reduction::Settled(holds) => holds,
                    Reduction::Asked(query, tuple) => self.list.context.holds(query, Some(&tuple))?,
                };
                found.extend(holds.then_some(sup));
            }
            return Ok(found);
        }
        [sub].into_iter().chain(sup).try_for_each(refuse_universal)?;
        let (taxonomy, position) = (self.entities.taxonomy(sort)?, self.entities.position(sub));
        let above = if schema.is_direct() { taxonomy.parents(position) } else { taxonomy.above(position) };
        let above = above.into_iter().map(|position| self.entities.at(sort, position));
        let is_alike = |other: &Entity| std::mem::discriminant(other) == std::mem::discriminant(&sub);
        Ok(above.filter(is_alike).filter(|&other| sup.is_none_or(|sup| sup == other)).collect())
    }
}
