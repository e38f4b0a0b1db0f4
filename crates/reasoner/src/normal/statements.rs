//! Reads axioms: assertions become facts, and the rest inclusions between expressions.

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::Facts;
use super::automata::{FamilyId, Hierarchy};
use super::clause::{Atom, Clause, Path};
use super::definitions::Definitions;
use super::expression::{Compound, Expression, Expressions, Operands, complement};
use owlingo_base::diagnostic::{Diagnostic, Place};
use owlingo_base::error::{Cancel, Error, Result};
use owlingo_ontology::axiom::{Axiom, Cardinality, Characteristic, Concept, Role, Source, Statement};
use owlingo_ontology::datatype::{DataRange, Value};
use owlingo_ontology::vocabulary::{DataPropertyId, IndividualId, ObjectPropertyId, Vocabulary};

pub(super) struct Builder<'a> {
    pub vocabulary: &'a Vocabulary,
    pub cancel: &'a Cancel,
    /// The axiom being read, if any.
    pub source: Option<Source>,
    pub hierarchy: Hierarchy,
    pub expressions: Expressions,
    pub names_above: FxHashMap<Expression, Atom>,
    pub names_below: FxHashMap<Expression, Atom>,
    pub guards: FxHashMap<Expression, Expression>,
    /// The start of the automaton for a role and a target.
    pub states: FxHashMap<(Role, Atom), Atom>,
    pub paths: FxHashMap<Role, Path>,
    /// Those whose automaton is being built.
    pub open_families: FxHashSet<FamilyId>,
    pub clauses: Vec<Clause>,
    pub literals: Vec<Value>,
    /// One more than the highest individual seen.
    pub individuals: usize,
    pub definitions: Definitions<'a>,
    facts: Facts,
}

impl<'a> Builder<'a> {
    pub fn new(vocabulary: &'a Vocabulary, axioms: &'a [Axiom], cancel: &'a Cancel) -> Result<Self> {
        let mut builder = Self {
            vocabulary,
            cancel,
            source: None,
            hierarchy: Hierarchy::new(axioms, vocabulary.object_properties.len()),
            expressions: Expressions::default(),
            names_above: FxHashMap::default(),
            names_below: FxHashMap::default(),
            guards: FxHashMap::default(),
            states: FxHashMap::default(),
            paths: FxHashMap::default(),
            open_families: FxHashSet::default(),
            clauses: Vec::new(),
            literals: Vec::new(),
            individuals: vocabulary.individuals.len(),
            definitions: Definitions::new(axioms),
            facts: Facts {
                members: vec![Vec::new(); vocabulary.classes.len()],
                edges: vec![Vec::new(); vocabulary.object_properties.len()],
                values: vec![Vec::new(); vocabulary.data_properties.len()],
                ..Facts::default()
            },
        };
        for (sub, sup) in std::mem::take(&mut builder.hierarchy.inclusions) {
            let sup = if sub.inverted { sup.inverse() } else { sup };
            builder.clauses.push(Clause::SubRole { sub: sub.property, sup });
        }
        builder.only(Atom::TOP, ObjectPropertyId::BOTTOM.into(), Atom::BOTTOM)?;
        builder.clauses.push(Clause::DisjointData(DataPropertyId::BOTTOM, DataPropertyId::BOTTOM));
        Ok(builder)
    }

    pub fn finish(mut self) -> (Vec<Clause>, Facts) {
        self.facts.absent_edges.resize(self.facts.edges.len(), Vec::new());
        (self.clauses, self.facts)
    }

    pub fn refusal(&self, message: String, note: &str) -> Error {
        let diagnostic = Diagnostic::new(message).note(note);
        let place = self.source.and_then(|Source { file, line }| {
            self.vocabulary.files.get(file.index()).map(|file| Place::on_line(file, line as usize))
        });
        match place {
            Some(place) => diagnostic.at(place).into(),
            None => diagnostic.into(),
        }
    }

    pub fn fresh(&mut self) -> Atom {
        self.facts.members.push(Vec::new());
        Atom::new(self.facts.members.len() - 1)
    }

    pub fn fresh_data_property(&mut self) -> DataPropertyId {
        self.facts.values.push(Vec::new());
        DataPropertyId::new(self.facts.values.len() - 1)
    }

    pub fn member(&mut self, atom: Atom, individual: IndividualId) {
        self.facts.members[atom.index()].push(individual);
    }

    /// Makes room for a role that the vocabulary may lack.
    pub fn role(&mut self, role: Role) -> Role {
        entry(&mut self.facts.edges, role.property.index());
        role
    }

    /// Makes room for a data property, which must not be the universal one.
    pub fn data_property(&mut self, property: DataPropertyId) -> Result<DataPropertyId> {
        if property == DataPropertyId::TOP {
            return Err(self.refusal(
                "owl:topDataProperty cannot be used here".to_owned(),
                "OWL 2 DL allows it only as a superproperty",
            ));
        }
        entry(&mut self.facts.values, property.index());
        Ok(property)
    }

    /// The individual that is all of the expression.
    pub fn nominal(&self, expression: Expression) -> Option<IndividualId> {
        match self.expressions.compound(expression) {
            Some(Compound::OneOf(members)) if members.len() == 1 && !expression.is_negated() => Some(members[0]),
            _ => None,
        }
    }

    pub fn axiom(&mut self, axiom: &Axiom) -> Result<()> {
        self.cancel.poll()?;
        self.source = Some(axiom.source);
        match &axiom.statement {
            Statement::SubClassOf(sides) => {
                let (sub, sup) = (self.concept(&sides[0])?, self.concept(&sides[1])?);
                self.include(sub, sup)?;
            }
            Statement::EquivalentClasses(concepts) => {
                let expressions = self.concepts(concepts)?;
                self.equate(&expressions)?;
            }
            Statement::DisjointClasses(concepts) => {
                let expressions = self.concepts(concepts)?;
                self.separate(&expressions)?;
            }
            Statement::DisjointUnion(class, concepts) => {
                let parts = self.concepts(concepts)?;
                let sides = [self.class(*class)?, self.expressions.or(parts.iter().copied())];
                self.equate(&sides)?;
                self.separate(&parts)?;
            }
            // The hierarchy has read these.
            Statement::SubRoleOf(..) | Statement::EquivalentRoles(_) | Statement::InverseRoles(..) => {}
            Statement::DisjointRoles(roles) => {
                roles.iter().array_combinations().try_for_each(|[&one, &other]| self.disjoint_roles(one, other))?;
            }
            Statement::Domain(role, concept) => self.range(role.inverse(), concept)?,
            Statement::Range(role, concept) => self.range(*role, concept)?,
            Statement::Characteristic(characteristic, role) => self.characteristic(*characteristic, *role)?,
            Statement::SubDataPropertyOf(sub, sup) => self.sub_data(*sub, *sup)?,
            Statement::EquivalentDataProperties(properties) => {
                for (&one, &other) in properties.iter().tuple_windows() {
                    self.sub_data(one, other)?;
                    self.sub_data(other, one)?;
                }
            }
            Statement::DisjointDataProperties(properties) => {
                for [&one, &other] in properties.iter().array_combinations() {
                    let clause = Clause::DisjointData(self.data_property(one)?, self.data_property(other)?);
                    self.clauses.push(clause);
                }
            }
            Statement::DataDomain(property, concept) => {
                let (sub, sup) = (self.data_at_least(1, *property, DataRange::literal())?, self.concept(concept)?);
                self.include(sub, sup)?;
            }
            Statement::DataRange(property, range) => {
                let outside = self.data_at_least(1, *property, complement(range))?;
                self.include(outside, Expression::BOTTOM)?;
            }
            Statement::FunctionalDataProperty(property) => {
                let several = self.data_at_least(2, *property, DataRange::literal())?;
                self.include(several, Expression::BOTTOM)?;
            }
            Statement::HasKey(key) => self.key(key)?,
            Statement::Rule(rule) => self.rule(rule)?,
            Statement::SameIndividuals(individuals) => {
                self.facts.same.extend(individuals.windows(2).map(|pair| (pair[0], pair[1])));
            }
            Statement::DifferentIndividuals(individuals) => self.facts.different.push(individuals.clone()),
            Statement::Member(concept, individual) => {
                let expression = self.concept(concept)?;
                self.assert(expression, *individual)?;
            }
            &Statement::Related(role, subject, object) => relate(&mut self.facts.edges, role, subject, object),
            &Statement::NotRelated(role, subject, object) if self.hierarchy.is_simple(role) => {
                relate(&mut self.facts.absent_edges, role, subject, object);
            }
            &Statement::NotRelated(role, subject, object) => {
                let expression = self.concept(&Concept::HasValue(role, object))?;
                self.assert(!expression, subject)?;
            }
            Statement::Valued(property, subject, value) => {
                self.facts.values[property.index()].push((*subject, value.clone()));
            }
            Statement::NotValued(property, subject, value) => {
                let expression = self.concept(&Concept::DataHasValue(*property, value.clone()))?;
                self.assert(!expression, *subject)?;
            }
        }
        Ok(())
    }

    fn assert(&mut self, expression: Expression, individual: IndividualId) -> Result<()> {
        for conjunct in self.expressions.conjuncts(expression) {
            if let Some(other) = self.nominal(conjunct) {
                self.facts.same.push((individual, other));
            } else if let Some(&Compound::AtLeast(1, role, filler)) = self.expressions.compound(conjunct)
                && let Some(object) = self.nominal(filler).filter(|_| !conjunct.is_negated())
            {
                relate(&mut self.facts.edges, role, individual, object);
            } else {
                let atom = self.below(conjunct)?;
                self.member(atom, individual);
            }
        }
        Ok(())
    }

    fn equate(&mut self, expressions: &[Expression]) -> Result<()> {
        let Some(&centre) = expressions.iter().min_by_key(|expression| expression.atom().is_none()) else {
            return Ok(());
        };
        for &other in expressions {
            if self.definitions.meaning(centre) != self.definitions.meaning(other) {
                self.include(centre, other)?;
                self.include(other, centre)?;
            }
        }
        Ok(())
    }

    fn range(&mut self, role: Role, concept: &Concept) -> Result<()> {
        let expression = self.concept(concept)?;
        let sup = self.below(expression)?;
        self.only(Atom::TOP, role, sup)
    }

    fn disjoint_roles(&mut self, one: Role, other: Role) -> Result<()> {
        [one, other].into_iter().try_for_each(|role| self.require_simple(role, "a disjointness or asymmetry axiom"))?;
        self.clauses.push(Clause::DisjointRoles(one, other));
        Ok(())
    }

    fn characteristic(&mut self, characteristic: Characteristic, role: Role) -> Result<()> {
        let impossible = match characteristic {
            Characteristic::Functional => self.expressions.at_least(2, role, Expression::TOP),
            Characteristic::InverseFunctional => self.expressions.at_least(2, role.inverse(), Expression::TOP),
            Characteristic::Reflexive => !self.expressions.has_self(role.property),
            Characteristic::Irreflexive => self.expressions.has_self(role.property),
            Characteristic::Asymmetric => return self.disjoint_roles(role, role.inverse()),
            // The hierarchy has read these.
            Characteristic::Symmetric | Characteristic::Transitive => return Ok(()),
        };
        self.include(impossible, Expression::BOTTOM)
    }

    fn sub_data(&mut self, sub: DataPropertyId, sup: DataPropertyId) -> Result<()> {
        if sup != DataPropertyId::TOP && sub != sup {
            let sub = self.data_property(sub)?;
            self.clauses.push(Clause::SubData { sub, sup });
        }
        Ok(())
    }

    fn concepts(&mut self, concepts: &[Concept]) -> Result<Operands> {
        concepts.iter().map(|concept| self.concept(concept)).collect()
    }

    pub fn concept(&mut self, concept: &Concept) -> Result<Expression> {
        Ok(match concept {
            Concept::Class(class) => self.class(*class)?,
            Concept::Not(inner) => !self.concept(inner)?,
            Concept::And(operands) => {
                let operands = self.concepts(operands)?;
                self.expressions.and(operands)
            }
            Concept::Or(operands) => {
                let operands = self.concepts(operands)?;
                self.expressions.or(operands)
            }
            Concept::OneOf(members) => self.one_of(members),
            Concept::Some(role, filler) => {
                let (role, filler) = (self.role(*role), self.concept(filler)?);
                self.expressions.at_least(1, role, filler)
            }
            Concept::Only(role, filler) => {
                let (role, filler) = (self.role(*role), self.concept(filler)?);
                !self.expressions.at_least(1, role, !filler)
            }
            Concept::HasValue(role, target) => {
                let (role, filler) = (self.role(*role), self.one_of(&[*target]));
                self.expressions.at_least(1, role, filler)
            }
            Concept::HasSelf(role) => {
                let role = self.role(*role);
                self.expressions.has_self(role.property)
            }
            Concept::Count(cardinality, role, filler) => {
                let (role, filler) = (self.role(*role), self.concept(filler)?);
                self.count(*cardinality, |this, count| Ok(this.expressions.at_least(count, role, filler)))?
            }
            Concept::DataSome(property, range) => self.data_at_least(1, *property, (**range).clone())?,
            Concept::DataOnly(property, range) => !self.data_at_least(1, *property, complement(range))?,
            Concept::DataHasValue(property, value) => {
                self.data_at_least(1, *property, DataRange::OneOf([value.clone()].into()))?
            }
            Concept::DataCount(cardinality, property, range) => {
                self.count(*cardinality, |this, count| this.data_at_least(count, *property, (**range).clone()))?
            }
        })
    }

    fn count(
        &mut self,
        cardinality: Cardinality,
        at_least: impl Fn(&mut Self, u32) -> Result<Expression>,
    ) -> Result<Expression> {
        let (least, most) = match cardinality {
            Cardinality::Min(count) => return at_least(self, count),
            Cardinality::Max(count) => (0, count),
            Cardinality::Exactly(count) => (count, count),
        };
        let too_many = most.checked_add(1).ok_or_else(|| {
            self.refusal(format!("the cardinality {most} is too large"), "an upper bound must be below 4294967295")
        })?;
        let bounds = [at_least(self, least)?, !at_least(self, too_many)?];
        Ok(self.expressions.and(bounds))
    }

    pub fn one_of(&mut self, members: &[IndividualId]) -> Expression {
        self.individuals = members.iter().map(|member| member.index() + 1).fold(self.individuals, usize::max);
        self.expressions.one_of(members)
    }

    fn data_at_least(&mut self, count: u32, property: DataPropertyId, range: DataRange) -> Result<Expression> {
        entry(&mut self.facts.values, property.index());
        self.note_literals(&range);
        let expression = self.expressions.data_at_least(count, property, range);
        expression.map_err(|cause| self.refusal(cause, "use simpler patterns in this data range"))
    }

    pub fn note_literals(&mut self, range: &DataRange) {
        match range {
            DataRange::Datatype(..) | DataRange::Opaque(_) => {}
            DataRange::Not(inner) => self.note_literals(inner),
            DataRange::And(parts) | DataRange::Or(parts) => parts.iter().for_each(|part| self.note_literals(part)),
            DataRange::OneOf(values) => self.literals.extend_from_slice(values),
        }
    }
}

fn entry<Item>(lists: &mut Vec<Vec<Item>>, index: usize) -> &mut Vec<Item> {
    if lists.len() <= index {
        lists.resize_with(index + 1, Vec::new);
    }
    &mut lists[index]
}

fn relate(lists: &mut Vec<Vec<(IndividualId, IndividualId)>>, role: Role, subject: IndividualId, object: IndividualId) {
    entry(lists, role.property.index()).push(if role.inverted { (object, subject) } else { (subject, object) });
}
