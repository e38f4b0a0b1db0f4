//! Random ontologies in the style of a configuration problem, with enough like individuals for shapes to repeat.

use fastrand::Rng;
use itertools::Itertools;

use super::Case;
use crate::question::{InputId, Predicate, QueryId, Questions, Tuple, World};
use crate::tableau::tests::theory;
use owlingo_ontology::axiom::{
    Argument, Cardinality, Characteristic, Comparison, Concept, Key, Role, Rule, RuleAtom, Statement, VariableId,
};
use owlingo_ontology::datatype::{DataRange, Value};
use owlingo_ontology::vocabulary::{ClassId, DataPropertyId, IndividualId, ObjectPropertyId, Vocabulary};

const WHOLES: usize = 3;
const PARTS: usize = 5;
const COLOURS: usize = 2;
const INDIVIDUALS: usize = WHOLES + PARTS + COLOURS;

/// The class of the wholes, that of the parts, three kinds of parts, and two more.
fn class(number: usize) -> Concept {
    Concept::Class(ClassId::new(2 + number))
}

/// Having a part, a subproperty of that, being next to, having a colour, and one that chains imply.
fn role(number: usize) -> Role {
    ObjectPropertyId::new(2 + number).into()
}

const SIZE: DataPropertyId = DataPropertyId::new(2);

fn vocabulary() -> Vocabulary {
    let mut vocabulary = Vocabulary::default();
    (0..7).for_each(|number| _ = vocabulary.class(&format!("C{number}")));
    (0..5).for_each(|number| _ = vocabulary.object_property(&format!("r{number}")));
    vocabulary.data_property("size");
    (0..INDIVIDUALS).for_each(|number| _ = vocabulary.individual(&format!("i{number}")));
    vocabulary
}

fn inclusion(sub: Concept, sup: Concept) -> Statement {
    Statement::SubClassOf(Box::new([sub, sup]))
}

struct Modeller(Rng);

impl Modeller {
    fn whole(&mut self) -> IndividualId {
        IndividualId::new(self.0.usize(..WHOLES))
    }

    fn part(&mut self) -> IndividualId {
        IndividualId::new(WHOLES + self.0.usize(..PARTS))
    }

    fn colour(&mut self) -> IndividualId {
        IndividualId::new(WHOLES + PARTS + self.0.usize(..COLOURS))
    }

    fn value(&mut self) -> Value {
        Value::integer(self.0.i64(0..4))
    }

    fn range(&mut self) -> Box<DataRange> {
        let some = DataRange::OneOf([self.value(), self.value()].into());
        Box::new(match self.0.u8(..4) {
            0 => DataRange::literal(),
            1 => DataRange::Not(Box::new(some)),
            _ => some,
        })
    }

    fn cardinality(&mut self) -> Cardinality {
        [Cardinality::Min, Cardinality::Max, Cardinality::Max, Cardinality::Exactly][self.0.usize(..4)](
            self.0.u32(1..3),
        )
    }

    fn kind(&mut self) -> Concept {
        let named = class(self.0.usize(1..6));
        match self.0.u8(..16) {
            0 | 1 => named.complement(),
            2 | 3 => Concept::Or([named, class(self.0.usize(2..6))].into()),
            4 => Concept::And([named, class(5)].into()),
            5 => Concept::THING,
            6 if self.0.bool() => Concept::HasValue(role(3), self.colour()),
            6 => Concept::DataSome(SIZE, self.range()),
            _ => named,
        }
    }

    /// A restriction on the parts of a whole.
    fn restriction(&mut self) -> Concept {
        let (along, kind) = (role(usize::from(self.0.u8(..6) == 0)), Box::new(self.kind()));
        match self.0.u8(..9) {
            0 | 1 => Concept::Some(along, kind),
            2..5 => Concept::Only(along, kind),
            _ => Concept::Count(self.cardinality(), along, kind),
        }
    }

    fn axiom(&mut self) -> Statement {
        let kinds = [2, 3, 4].map(class);
        match self.0.u8(..28) {
            0..6 => inclusion(class(0), self.restriction()),
            6 | 7 => Statement::DisjointUnion(ClassId::new(3), kinds[..self.0.usize(2..4)].into()),
            8 => Statement::DisjointClasses([class(self.0.usize(..3)), class(self.0.usize(3..6))].into()),
            9 | 10 => {
                Statement::EquivalentClasses([class(6), Concept::And([class(0), self.restriction()].into())].into())
            }
            11 | 12 => inclusion(Concept::Some(role(0), Box::new(self.kind())), self.restriction()),
            13 => Statement::Characteristic(Characteristic::InverseFunctional, role(0)),
            14 => inclusion(self.kind(), Concept::Count(self.cardinality(), role(0).inverse(), Box::new(class(0)))),
            15 | 16 => inclusion(class(self.0.usize(2..5)), Concept::Only(role(2), Box::new(self.kind()))),
            17 => Statement::Characteristic(Characteristic::Symmetric, role(2)),
            18 => Statement::SubRoleOf([role(1)].into(), role(0)),
            19 => inclusion(class(self.0.usize(1..6)), self.kind()),
            20 => {
                let colours = Concept::OneOf((WHOLES + PARTS..INDIVIDUALS).map(IndividualId::new).collect());
                inclusion(
                    class(self.0.usize(1..4)),
                    Concept::Count(Cardinality::Exactly(1), role(3), Box::new(colours)),
                )
            }
            21 | 22 => inclusion(class(self.0.usize(1..4)), Concept::DataCount(self.cardinality(), SIZE, self.range())),
            23 => inclusion(class(self.0.usize(1..6)), Concept::DataOnly(SIZE, self.range())),
            24 => Statement::FunctionalDataProperty(SIZE),
            25 => Statement::SubRoleOf([role(0), role(self.0.usize(2..4))].into(), role(4)),
            26 => {
                let (roles, data_properties) =
                    (self.0.bool().then(|| role(0).inverse()).into_iter().collect(), [SIZE].into());
                Statement::HasKey(Box::new(Key { class: class(self.0.usize(1..4)), roles, data_properties }))
            }
            _ => Statement::Rule(Box::new(self.rule())),
        }
    }

    fn rule(&mut self) -> Rule {
        let [whole, one, other] = [0, 1, 2].map(|number| Argument::Variable(VariableId::new(number)));
        let size = Argument::Variable(VariableId::new(3));
        let mut body = vec![RuleAtom::Related(role(0), whole.clone(), one.clone())];
        if self.0.bool() {
            body.push(RuleAtom::Valued(SIZE, one.clone(), size.clone()));
            body.push(RuleAtom::Compare(Comparison::Less, size, Argument::Constant(self.value())));
        } else {
            body.extend([
                RuleAtom::Related(role(0), whole.clone(), other.clone()),
                RuleAtom::Member(self.kind(), other.clone()),
            ]);
            body.extend(self.0.bool().then(|| RuleAtom::Different(one.clone(), other)));
        }
        let head = if self.0.bool() { RuleAtom::Member(class(6), whole) } else { RuleAtom::Member(self.kind(), one) };
        Rule { variables: ["w", "x", "y", "s"].map(String::from).into(), body, head: [head].into() }
    }

    fn assertion(&mut self) -> Statement {
        match self.0.u8(..10) {
            0..5 => Statement::Member(class(self.0.usize(2..6)), self.part()),
            5 => Statement::Related(role(0), self.whole(), self.part()),
            6 => Statement::Valued(SIZE, self.part(), self.value()),
            _ => Statement::Related(role(2), self.part(), self.part()),
        }
    }

    fn assumption(&mut self, is_closed: bool) -> (InputId, Tuple) {
        let input = [0, 0, 0, 0, 0, 1, 1, 2, 2, 3, 4, 5][self.0.usize(..if is_closed { 11 } else { 12 })];
        let tuple = match input {
            0 | 5 => Tuple::Pair(self.whole(), self.part()),
            1 | 2 => Tuple::One(self.part()),
            3 => Tuple::Valued(self.part(), self.value()),
            _ => Tuple::Pair(self.part(), self.colour()),
        };
        (InputId::new(input), tuple)
    }
}

pub(super) fn case(seed: u64) -> Case {
    let mut modeller = Modeller(Rng::with_seed(seed));
    let statements = (0..modeller.0.usize(3..9)).map(|_| modeller.axiom()).collect_vec();
    completed(modeller, statements)
}

/// Parts next to each other must be of different kinds, so the cases of each bear on all others.
pub(super) fn tangled(seed: u64) -> Case {
    let mut modeller = Modeller(Rng::with_seed(seed));
    let kinds = [2, 3, 4].map(class);
    let apart = |kind: &Concept| inclusion(kind.clone(), Concept::Only(role(2), Box::new(kind.clone().complement())));
    let mut statements = kinds.iter().map(apart).collect_vec();
    statements.push(Statement::DisjointUnion(ClassId::new(3), kinds.into()));
    for [one, other] in (WHOLES..WHOLES + PARTS).map(IndividualId::new).array_combinations() {
        statements.extend((modeller.0.u8(..5) < 3).then_some(Statement::Related(role(2), one, other)));
    }
    statements.extend((0..modeller.0.usize(..3)).map(|_| modeller.axiom()));
    completed(modeller, statements)
}

/// Adds assertions, inputs and goals.
fn completed(mut modeller: Modeller, mut statements: Vec<Statement>) -> Case {
    let individuals = || (0..INDIVIDUALS).map(IndividualId::new);
    statements.extend((0..modeller.0.usize(..7)).map(|_| modeller.assertion()));
    statements.extend(individuals().take(WHOLES).map(|whole| Statement::Member(class(0), whole)));
    statements.extend(individuals().skip(WHOLES).take(PARTS).map(|part| Statement::Member(class(1), part)));
    statements.extend((modeller.0.u8(..4) == 0).then(|| Statement::DifferentIndividuals(individuals().collect())));
    let fed = role(usize::from(modeller.0.u8(..5) == 0));
    let questions = Questions {
        inputs: vec![
            Predicate::Role(fed),
            Predicate::Concept(class(2)),
            Predicate::Concept(modeller.kind()),
            Predicate::Data(SIZE),
            Predicate::Role(role(3)),
            Predicate::NotRole(fed),
        ],
        queries: vec![
            Predicate::Concept(if modeller.0.bool() { class(6) } else { modeller.restriction() }),
            Predicate::Concept(modeller.kind()),
            [Predicate::Role(role(4)), Predicate::NotRole(role(0)), Predicate::Role(role(0))][modeller.0.usize(..3)]
                .clone(),
        ],
    };
    let is_closed = modeller.0.u8(..6) == 0;
    let mut assumptions = (0..12).map(|_| modeller.assumption(is_closed)).unique().collect_vec();
    let pairs =
        assumptions.iter().filter(|(input, _)| input.index() == 0).map(|(_, tuple)| tuple.clone()).collect_vec();
    let listed = pairs.iter().filter_map(|tuple| tuple.individuals().collect_tuple()).collect();
    assumptions
        .extend(pairs.into_iter().filter(|_| is_closed && modeller.0.bool()).map(|pair| (InputId::new(5), pair)));
    let mut goals = individuals().take(WHOLES).map(|whole| (QueryId::new(0), Tuple::One(whole))).collect_vec();
    goals.extend(individuals().skip(WHOLES).take(PARTS).map(|part| (QueryId::new(1), Tuple::One(part))));
    goals.extend((0..4).map(|_| (QueryId::new(2), Tuple::Pair(modeller.whole(), modeller.part()))));
    let (unique_names, closed_domain) = (modeller.0.u8(..4) > 0, modeller.0.u8(..10) == 0);
    let world = World { unique_names, closed_domain, individuals: INDIVIDUALS };
    let theory = theory(&vocabulary(), &statements, world, &questions);
    Case { statements, questions, theory, assumptions, closure: is_closed.then_some((InputId::new(5), listed)), goals }
}
