//! Small random ontologies that use every construct.

use fastrand::Rng;
use itertools::iproduct;

use crate::question::{Predicate, Tuple};
use owlingo_ontology::axiom::{
    Argument, Cardinality, Characteristic, Comparison, Concept, Key, Role, Rule, RuleAtom, Statement, VariableId,
};
use owlingo_ontology::datatype::{DataRange, Value};
use owlingo_ontology::vocabulary::{ClassId, DataPropertyId, IndividualId, ObjectPropertyId, Vocabulary};

pub const CLASSES: usize = 3;
/// The first two are simple. Chains may imply the third, and through it the fourth.
pub const PROPERTIES: usize = 4;
pub const DATA_PROPERTIES: usize = 2;
pub const NAMED: usize = 3;
/// The last is anonymous.
pub const INDIVIDUALS: usize = NAMED + 1;
pub const VALUES: usize = 3;

pub fn vocabulary() -> Vocabulary {
    let mut vocabulary = Vocabulary::default();
    for name in ["A", "B", "C"] {
        vocabulary.class(name);
    }
    for name in ["r", "s", "t", "u", "spy"] {
        vocabulary.object_property(name);
    }
    for name in ["d", "e"] {
        vocabulary.data_property(name);
    }
    for name in ["a", "b", "c", "_:x"] {
        vocabulary.individual(name);
    }
    vocabulary
}

pub fn property(number: usize) -> Role {
    ObjectPropertyId::new(2 + number).into()
}

pub struct Generator {
    pub rng: Rng,
    has_nominals: bool,
    has_data: bool,
    has_rules: bool,
}

impl Generator {
    pub fn new(seed: u64) -> Self {
        let mut rng = Rng::with_seed(seed);
        Self { has_nominals: rng.bool(), has_data: rng.u8(..3) == 0, has_rules: rng.u8(..3) == 0, rng }
    }

    /// Data properties take the oracle's values only, and all of those are known.
    pub fn ontology(&mut self) -> Vec<Statement> {
        let values = DataRange::OneOf((0..VALUES as i64).map(Value::integer).collect());
        let range = |number| Statement::DataRange(DataPropertyId::new(2 + number), Box::new(values.clone()));
        let mut statements: Vec<Statement> = (0..DATA_PROPERTIES).map(range).collect();
        statements.extend((0..self.rng.usize(3..12)).map(|_| self.statement()));
        statements
    }

    /// Something that can be told, or with `is_query` asked.
    pub fn predicate(&mut self, is_query: bool) -> Predicate {
        match self.rng.u8(..if is_query { 15 } else { 12 }) {
            0 | 1 => Predicate::Role(self.role(PROPERTIES)),
            2 => Predicate::NotRole(self.role(PROPERTIES)),
            3 if self.has_data => Predicate::Data(self.data_property()),
            4 if self.has_data => Predicate::NotData(self.data_property()),
            5 if self.rng.bool() => Predicate::Same,
            5 => Predicate::Different,
            12 => Predicate::Inclusion(self.concept(1), self.concept(1)),
            13 => Predicate::NotInclusion(self.concept(1), self.concept(1)),
            14 if self.rng.bool() => Predicate::Inconsistent,
            _ => Predicate::Concept(self.concept(2)),
        }
    }

    fn pick<Item: Copy>(&mut self, items: &[Item]) -> Item {
        items[self.rng.usize(..items.len())]
    }

    fn individual(&mut self) -> IndividualId {
        IndividualId::new(if self.rng.u8(..10) == 0 { NAMED } else { self.rng.usize(..NAMED) })
    }

    fn class(&mut self) -> ClassId {
        ClassId::new(if self.rng.u8(..15) == 0 { 0 } else { 2 + self.rng.usize(..CLASSES) })
    }

    /// One of the first few properties, the first ones more often.
    fn role(&mut self, properties: usize) -> Role {
        let role = property(self.pick(&[0, 0, 0, 1, 1, 2, 2, 3]) % properties);
        match self.rng.u8(..60) {
            0 if properties == PROPERTIES => ObjectPropertyId::TOP.into(),
            1 if properties == PROPERTIES => ObjectPropertyId::BOTTOM.into(),
            ..20 => role.inverse(),
            _ => role,
        }
    }

    fn data_property(&mut self) -> DataPropertyId {
        DataPropertyId::new(self.pick(&[2, 2, 3]))
    }

    fn value(&mut self) -> Value {
        Value::integer(self.rng.i64(0..VALUES as i64))
    }

    fn range(&mut self) -> Box<DataRange> {
        Box::new(match self.rng.u8(..4) {
            0 => DataRange::literal(),
            1 => DataRange::Not(self.range()),
            _ => DataRange::OneOf([self.value(), self.value()].into()),
        })
    }

    fn cardinality(&mut self) -> Cardinality {
        use Cardinality::{Exactly, Max, Min};
        self.pick(&[Min(2), Min(2), Min(3), Max(1), Max(1), Max(2), Exactly(1), Exactly(2)])
    }

    fn concept(&mut self, depth: usize) -> Concept {
        if depth == 0 || self.rng.u8(..4) == 0 {
            return Concept::Class(self.class());
        }
        let part = Box::new(self.concept(depth - 1));
        match self.rng.u8(..if self.has_data { 20 } else { 14 }) {
            0 | 1 => Concept::Not(part),
            2 => Concept::And([*part, self.concept(depth - 1)].into()),
            3 => Concept::Or([*part, self.concept(depth - 1)].into()),
            4 if self.has_nominals => Concept::OneOf([self.individual(), self.individual()].into()),
            5 if self.has_nominals => Concept::HasValue(self.role(PROPERTIES), self.individual()),
            6 => Concept::HasSelf(self.role(2)),
            7 | 8 => Concept::Only(self.role(PROPERTIES), part),
            9 => Concept::Count(self.cardinality(), self.role(2), Box::new(Concept::THING)),
            10 | 11 => Concept::Count(self.cardinality(), self.role(2), part),
            14 | 15 => Concept::DataSome(self.data_property(), self.range()),
            16 => Concept::DataOnly(self.data_property(), self.range()),
            17 => Concept::DataHasValue(self.data_property(), self.value()),
            18 | 19 => Concept::DataCount(self.cardinality(), self.data_property(), self.range()),
            _ => Concept::Some(self.role(PROPERTIES), part),
        }
    }

    fn statement(&mut self) -> Statement {
        match self.rng.u8(..30) {
            0..3 => Statement::Member(self.concept(2), self.individual()),
            3..8 => Statement::Related(self.role(PROPERTIES), self.individual(), self.individual()),
            8 => match self.rng.u8(..3) {
                0 => Statement::NotRelated(self.role(PROPERTIES), self.individual(), self.individual()),
                1 => Statement::SameIndividuals([self.individual(), self.individual()].into()),
                _ => Statement::DifferentIndividuals([self.individual(), self.individual()].into()),
            },
            9 | 10 => Statement::EquivalentClasses([Concept::Class(self.class()), self.concept(2)].into()),
            11 if self.rng.bool() => Statement::DisjointClasses([self.concept(1), self.concept(1)].into()),
            11 => Statement::DisjointUnion(self.class(), [self.concept(1), self.concept(1)].into()),
            12..18 => self.role_statement(),
            18..21 if self.has_data => self.data_statement(),
            21 | 22 if self.has_rules => Statement::Rule(Box::new(self.rule())),
            23 if self.has_rules => {
                let roles = (0..self.rng.u8(..2)).map(|_| self.role(PROPERTIES)).collect();
                let data_properties = (0..u8::from(self.has_data)).map(|_| self.data_property()).collect();
                Statement::HasKey(Box::new(Key { class: self.concept(1), roles, data_properties }))
            }
            _ => {
                let depth = self.rng.usize(..3);
                Statement::SubClassOf(Box::new([self.concept(depth), self.concept(2)]))
            }
        }
    }

    fn role_statement(&mut self) -> Statement {
        use Characteristic::*;
        let level = self.pick(&[2, 2, 3]);
        let complex = if self.rng.u8(..4) == 0 { property(level).inverse() } else { property(level) };
        match self.rng.u8(..14) {
            0 => Statement::Domain(self.role(PROPERTIES), self.concept(1)),
            1 => Statement::Range(self.role(PROPERTIES), self.concept(1)),
            2 => Statement::SubRoleOf([self.role(2)].into(), self.role(2)),
            3 | 4 => Statement::SubRoleOf([self.role(level)].into(), complex),
            5 => Statement::SubRoleOf([self.role(level), self.role(level)].into(), complex),
            6 => Statement::SubRoleOf([complex, self.role(level)].into(), complex),
            7 => Statement::SubRoleOf([self.role(level), complex].into(), complex),
            8 | 9 => Statement::Characteristic(self.pick(&[Transitive, Transitive, Symmetric, Reflexive]), complex),
            10 => match self.rng.u8(..3) {
                0 => Statement::InverseRoles(property(0), property(1)),
                _ => Statement::DisjointRoles([self.role(1), property(1)].into()),
            },
            _ => {
                let kinds = [Functional, Functional, InverseFunctional, Reflexive, Irreflexive, Symmetric, Asymmetric];
                Statement::Characteristic(self.pick(&kinds), self.role(2))
            }
        }
    }

    fn data_statement(&mut self) -> Statement {
        match self.rng.u8(..7) {
            0 => Statement::SubDataPropertyOf(self.data_property(), self.data_property()),
            1 => Statement::DisjointDataProperties([2, 3].map(DataPropertyId::new).into()),
            2 => Statement::DataDomain(self.data_property(), self.concept(1)),
            3 => Statement::FunctionalDataProperty(self.data_property()),
            4 => Statement::NotValued(self.data_property(), self.individual(), self.value()),
            _ => Statement::Valued(self.data_property(), self.individual(), self.value()),
        }
    }

    fn term(&mut self) -> Argument<IndividualId> {
        match self.rng.usize(..9) {
            8 => Argument::Constant(self.individual()),
            number => Argument::Variable(VariableId::new(number % 2)),
        }
    }

    fn rule(&mut self) -> Rule {
        let mut body: Vec<RuleAtom> = (0..self.rng.u8(1..3)).map(|_| self.rule_atom()).collect();
        if self.has_data {
            body.push(RuleAtom::Valued(self.data_property(), self.term(), Argument::Variable(VariableId::new(2))));
        }
        let head = (0..self.pick(&[0, 1, 1, 1, 1, 2])).map(|_| self.rule_atom()).collect();
        Rule { variables: ["x", "y", "v"].map(String::from).into(), body, head }
    }

    fn rule_atom(&mut self) -> RuleAtom {
        let value = Argument::Variable(VariableId::new(2));
        match self.rng.u8(..if self.has_data { 11 } else { 8 }) {
            0..3 => RuleAtom::Member(self.concept(1), self.term()),
            3..6 => RuleAtom::Related(self.role(PROPERTIES), self.term(), self.term()),
            6 => RuleAtom::Same(self.term(), self.term()),
            7 => RuleAtom::Different(self.term(), self.term()),
            8 => RuleAtom::Valued(self.data_property(), self.term(), value),
            9 => RuleAtom::InRange(*self.range(), value),
            _ => {
                let comparison = self.pick(&[Comparison::Less, Comparison::NotEqual, Comparison::GreaterOrEqual]);
                RuleAtom::Compare(comparison, value, Argument::Constant(self.value()))
            }
        }
    }
}

/// All the tuples of a predicate over some individuals.
pub fn tuples(predicate: &Predicate, individuals: &[IndividualId]) -> Vec<Tuple> {
    let individuals = || individuals.iter().copied();
    match predicate {
        Predicate::Concept(_) => individuals().map(Tuple::One).collect(),
        Predicate::Role(_) | Predicate::NotRole(_) | Predicate::Same | Predicate::Different => {
            iproduct!(individuals(), individuals()).map(|(one, other)| Tuple::Pair(one, other)).collect()
        }
        Predicate::Data(_) | Predicate::NotData(_) => {
            let pairs = iproduct!(individuals(), 0..VALUES as i64);
            pairs.map(|(owner, value)| Tuple::Valued(owner, Value::integer(value))).collect()
        }
        Predicate::Inclusion(..) | Predicate::NotInclusion(..) | Predicate::Inconsistent => vec![Tuple::Empty],
        Predicate::PropertyInclusion(..) | Predicate::Schema(_) => unreachable!("none is generated"),
    }
}

/// The axiom that says that a predicate holds of a tuple; for a negated inclusion, the inclusion.
pub fn statement(predicate: &Predicate, tuple: &Tuple) -> Statement {
    match (predicate.clone(), tuple.clone()) {
        (Predicate::Concept(concept), Tuple::One(member)) => Statement::Member(concept, member),
        (Predicate::Role(role), Tuple::Pair(from, to)) => Statement::Related(role, from, to),
        (Predicate::NotRole(role), Tuple::Pair(from, to)) => Statement::NotRelated(role, from, to),
        (Predicate::Data(property), Tuple::Valued(owner, value)) => Statement::Valued(property, owner, value),
        (Predicate::NotData(property), Tuple::Valued(owner, value)) => Statement::NotValued(property, owner, value),
        (Predicate::Same, Tuple::Pair(one, other)) => Statement::SameIndividuals([one, other].into()),
        (Predicate::Different, Tuple::Pair(one, other)) => Statement::DifferentIndividuals([one, other].into()),
        (Predicate::Inclusion(sub, sup) | Predicate::NotInclusion(sub, sup), _) => {
            Statement::SubClassOf(Box::new([sub, sup]))
        }
        (Predicate::Inconsistent, _) => Statement::SubClassOf(Box::new([Concept::THING, Concept::NOTHING])),
        mismatch => panic!("{mismatch:?}"),
    }
}
