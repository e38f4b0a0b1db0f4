//! Looks for a model of a given size, straight from the Direct Semantics. It shares nothing with the reasoner.

use std::cmp::Ordering;

use itertools::{Itertools, iproduct};

use super::random::{CLASSES, DATA_PROPERTIES, INDIVIDUALS, NAMED, PROPERTIES, VALUES};
use owlingo_ontology::axiom::{
    Argument, Cardinality, Characteristic, Comparison, Concept, Key, Role, Rule, RuleAtom, Statement,
};
use owlingo_ontology::datatype::{DataRange, Value};
use owlingo_ontology::vocabulary::{ClassId, DataPropertyId, IndividualId, ObjectPropertyId};

/// The search gives up after this many steps.
const PATIENCE: usize = 3000;

#[derive(Clone)]
enum Formula {
    Bit(usize),
    Not(Box<Formula>),
    AtLeast(usize, Vec<Formula>),
}

fn not(formula: Formula) -> Formula {
    Formula::Not(Box::new(formula))
}

fn any(formulas: impl IntoIterator<Item = Formula>) -> Formula {
    Formula::AtLeast(1, formulas.into_iter().collect())
}

fn all(formulas: impl IntoIterator<Item = Formula>) -> Formula {
    not(any(formulas.into_iter().map(not)))
}

fn implies(condition: Formula, consequence: Formula) -> Formula {
    any([not(condition), consequence])
}

fn constant(holds: bool) -> Formula {
    Formula::AtLeast(usize::from(!holds), Vec::new())
}

fn count(cardinality: Cardinality, formulas: Vec<Formula>) -> Formula {
    let at_least = |count: u32| Formula::AtLeast(count as usize, formulas.clone());
    match cardinality {
        Cardinality::Min(least) => at_least(least),
        Cardinality::Max(most) => not(at_least(most + 1)),
        Cardinality::Exactly(exact) => all([at_least(exact), not(at_least(exact + 1))]),
    }
}

/// Whether the statements have a model with `size` elements whose data values are among the test's own.
/// `denied` must be false in it.
pub fn has_model(statements: &[Statement], denied: Option<&Statement>, size: usize, unique: bool) -> Option<bool> {
    let mut unknown = false;
    // Elements are interchangeable, so each name takes a used one or the next.
    for names in (0..INDIVIDUALS).map(|_| 0..size).multi_cartesian_product() {
        let is_canonical = (0..INDIVIDUALS).all(|at| names[at] <= names[..at].iter().max().map_or(0, |last| last + 1));
        if is_canonical && (!unique || names[..NAMED].iter().all_unique()) {
            let domain = Domain { size, names };
            let mut formulas = statements.iter().flat_map(|statement| domain.statement(statement)).collect_vec();
            formulas.extend(denied.map(|denied| not(all(domain.statement(denied)))));
            match search(&formulas.iter().collect_vec(), 0, 0, &mut { PATIENCE }) {
                Some(Ok(())) => return Some(true),
                Some(Err(_)) => {}
                None => unknown = true,
            }
        }
    }
    (!unknown).then_some(false)
}

/// The truth of a formula and the bits that settle it, or else a bit that it waits for.
fn evaluate(formula: &Formula, assigned: u128, set: u128) -> Result<(bool, u128), usize> {
    match formula {
        Formula::Bit(bit) if assigned >> bit & 1 == 0 => Err(*bit),
        Formula::Bit(bit) => Ok((set >> bit & 1 == 1, 1 << bit)),
        Formula::Not(inner) => evaluate(inner, assigned, set).map(|(holds, bits)| (!holds, bits)),
        Formula::AtLeast(least, formulas) => {
            let (mut counts, mut bits, mut waiting) = ([0, 0], [0, 0], None);
            let mut rest = formulas.iter();
            while counts[1] < *least && formulas.len() - counts[0] >= *least {
                match rest.next().map(|formula| evaluate(formula, assigned, set)) {
                    Some(Ok((holds, own))) => {
                        counts[usize::from(holds)] += 1;
                        bits[usize::from(holds)] |= own;
                    }
                    Some(Err(bit)) => waiting = waiting.or(Some(bit)),
                    None => return Err(waiting.unwrap()),
                }
            }
            let holds = counts[1] >= *least;
            Ok((holds, bits[usize::from(holds)]))
        }
    }
}

/// Backtracking; a failure names the bits to blame, so that others are not tried both ways.
fn search(formulas: &[&Formula], assigned: u128, set: u128, patience: &mut usize) -> Option<Result<(), u128>> {
    *patience = patience.checked_sub(1)?;
    let (mut open, mut next) = (Vec::new(), None);
    for &formula in formulas {
        match evaluate(formula, assigned, set) {
            Ok((true, _)) => {}
            Ok((false, blamed)) => return Some(Err(blamed)),
            Err(bit) => {
                let fails =
                    |value: u128| matches!(evaluate(formula, assigned | 1 << bit, set | value << bit), Ok((false, _)));
                if next.is_none() || fails(0) || fails(1) {
                    next = Some(bit);
                }
                open.push(formula);
            }
        }
    }
    let Some(bit) = next else { return Some(Ok(())) };
    let mut blamed = 0;
    for value in [0, 1] {
        match search(&open, assigned | 1 << bit, set | value << bit, patience)? {
            Err(own) if own >> bit & 1 == 1 => blamed |= own ^ 1 << bit,
            settled => return Some(settled),
        }
    }
    Some(Err(blamed))
}

struct Domain {
    size: usize,
    /// The element of each individual.
    names: Vec<usize>,
}

impl Domain {
    fn elements(&self) -> std::ops::Range<usize> {
        0..self.size
    }

    fn element(&self, individual: &IndividualId) -> usize {
        self.names[individual.index()]
    }

    fn role(&self, role: Role, from: usize, to: usize) -> Formula {
        let (from, to) = if role.inverted { (to, from) } else { (from, to) };
        match role.property {
            ObjectPropertyId::TOP => constant(true),
            ObjectPropertyId::BOTTOM => constant(false),
            property => Formula::Bit(self.size * (CLASSES + self.size * (property.index() - 2) + from) + to),
        }
    }

    fn data(&self, property: DataPropertyId, owner: usize, value: &Value) -> Formula {
        let position = (property.index() - 2) * VALUES + value.as_i32().unwrap() as usize;
        assert!(position < DATA_PROPERTIES * VALUES);
        Formula::Bit(self.size * (CLASSES + self.size * PROPERTIES + position) + owner)
    }

    fn neighbours(&self, role: Role, filler: &Concept, from: usize) -> Vec<Formula> {
        self.elements().map(|to| all([self.role(role, from, to), self.concept(filler, to)])).collect()
    }

    fn values(&self, property: DataPropertyId, owner: usize, range: &DataRange, inside: bool) -> Vec<Formula> {
        values()
            .filter(|value| range.contains(value) == inside)
            .map(|value| self.data(property, owner, &value))
            .collect()
    }

    fn concept(&self, concept: &Concept, at: usize) -> Formula {
        match concept {
            Concept::Class(ClassId::THING) => constant(true),
            Concept::Class(ClassId::NOTHING) => constant(false),
            Concept::Class(class) => Formula::Bit(self.size * (class.index() - 2) + at),
            Concept::Not(inner) => not(self.concept(inner, at)),
            Concept::And(parts) => all(parts.iter().map(|part| self.concept(part, at))),
            Concept::Or(parts) => any(parts.iter().map(|part| self.concept(part, at))),
            Concept::OneOf(members) => constant(members.iter().any(|member| self.element(member) == at)),
            Concept::Some(role, filler) => any(self.neighbours(*role, filler, at)),
            Concept::Only(role, filler) => not(any(self.neighbours(*role, &Concept::Not(filler.clone()), at))),
            Concept::HasValue(role, target) => self.role(*role, at, self.element(target)),
            Concept::HasSelf(role) => self.role(*role, at, at),
            Concept::Count(cardinality, role, filler) => count(*cardinality, self.neighbours(*role, filler, at)),
            Concept::DataSome(property, range) => any(self.values(*property, at, range, true)),
            Concept::DataOnly(property, range) => not(any(self.values(*property, at, range, false))),
            Concept::DataHasValue(property, value) => self.data(*property, at, value),
            Concept::DataCount(cardinality, property, range) => {
                count(*cardinality, self.values(*property, at, range, true))
            }
        }
    }

    fn inclusion(&self, sub: &Concept, sup: &Concept) -> Vec<Formula> {
        self.elements().map(|at| implies(self.concept(sub, at), self.concept(sup, at))).collect()
    }

    fn chain(&self, chain: &[Role], sup: Role, holds: bool) -> Vec<Formula> {
        let walks = (0..=chain.len()).map(|_| self.elements()).multi_cartesian_product();
        let formula = |walk: Vec<usize>| {
            let steps = chain.iter().zip(walk.windows(2)).map(|(&role, step)| self.role(role, step[0], step[1]));
            let end = self.role(sup, walk[0], walk[chain.len()]);
            implies(all(steps), if holds { end } else { not(end) })
        };
        walks.map(formula).collect()
    }

    fn sub_data(&self, sub: DataPropertyId, sup: DataPropertyId, holds: bool) -> Vec<Formula> {
        let formula = |(at, value): (usize, Value)| {
            let other = self.data(sup, at, &value);
            implies(self.data(sub, at, &value), if holds { other } else { not(other) })
        };
        iproduct!(self.elements(), values()).map(formula).collect()
    }

    fn statement(&self, statement: &Statement) -> Vec<Formula> {
        let everything = |concept: Concept| self.inclusion(&Concept::THING, &concept);
        let thing = || Box::new(Concept::THING);
        match statement {
            Statement::SubClassOf(sides) => self.inclusion(&sides[0], &sides[1]),
            Statement::EquivalentClasses(all) => pairs(all, |one, other| self.inclusion(one, other)),
            Statement::DisjointClasses(all) => {
                pairs(all, |one, other| self.inclusion(one, &other.clone().complement()))
            }
            Statement::DisjointUnion(class, parts) => {
                let union = Statement::EquivalentClasses([Concept::Class(*class), Concept::Or(parts.clone())].into());
                [self.statement(&union), self.statement(&Statement::DisjointClasses(parts.clone()))].concat()
            }
            Statement::SubRoleOf(chain, sup) => self.chain(chain, *sup, true),
            Statement::EquivalentRoles(all) => pairs(all, |&one, &other| self.chain(&[one], other, true)),
            Statement::DisjointRoles(all) => pairs(all, |&one, &other| self.chain(&[one], other, false)),
            Statement::InverseRoles(one, other) => {
                self.statement(&Statement::EquivalentRoles([*one, other.inverse()].into()))
            }
            Statement::Domain(role, concept) => self.inclusion(&Concept::Some(*role, thing()), concept),
            Statement::Range(role, concept) => everything(Concept::Only(*role, Box::new(concept.clone()))),
            &Statement::Characteristic(characteristic, role) => match characteristic {
                Characteristic::Functional => everything(Concept::Count(Cardinality::Max(1), role, thing())),
                Characteristic::InverseFunctional => {
                    everything(Concept::Count(Cardinality::Max(1), role.inverse(), thing()))
                }
                Characteristic::Reflexive => self.chain(&[], role, true),
                Characteristic::Irreflexive => self.chain(&[], role, false),
                Characteristic::Symmetric => self.chain(&[role], role.inverse(), true),
                Characteristic::Asymmetric => self.chain(&[role], role.inverse(), false),
                Characteristic::Transitive => self.chain(&[role, role], role, true),
            },
            Statement::SubDataPropertyOf(sub, sup) => self.sub_data(*sub, *sup, true),
            Statement::EquivalentDataProperties(all) => pairs(all, |&one, &other| self.sub_data(one, other, true)),
            Statement::DisjointDataProperties(all) => pairs(all, |&one, &other| self.sub_data(one, other, false)),
            Statement::DataDomain(property, concept) => {
                self.inclusion(&Concept::DataSome(*property, Box::new(DataRange::literal())), concept)
            }
            Statement::DataRange(property, range) => everything(Concept::DataOnly(*property, range.clone())),
            Statement::FunctionalDataProperty(property) => {
                everything(Concept::DataCount(Cardinality::Max(1), *property, Box::new(DataRange::literal())))
            }
            Statement::HasKey(key) => self.key(key),
            Statement::SameIndividuals(all) => vec![constant(all.iter().map(|one| self.element(one)).all_equal())],
            Statement::DifferentIndividuals(all) => {
                vec![constant(all.iter().map(|one| self.element(one)).all_unique())]
            }
            Statement::Member(concept, member) => vec![self.concept(concept, self.element(member))],
            Statement::Related(role, from, to) => vec![self.role(*role, self.element(from), self.element(to))],
            Statement::NotRelated(role, from, to) => vec![not(self.role(*role, self.element(from), self.element(to)))],
            Statement::Valued(property, owner, value) => vec![self.data(*property, self.element(owner), value)],
            Statement::NotValued(property, owner, value) => vec![not(self.data(*property, self.element(owner), value))],
            Statement::Rule(rule) => self.rule(rule),
        }
    }

    fn key(&self, key: &Key) -> Vec<Formula> {
        let named = &self.names[..NAMED];
        let formula = |(&one, &other): (&usize, &usize)| {
            let objects = key.roles.iter().map(|&role| {
                any(named.iter().map(|&shared| all([self.role(role, one, shared), self.role(role, other, shared)])))
            });
            let data = key.data_properties.iter().map(|&property| {
                any(values()
                    .map(|shared| all([self.data(property, one, &shared), self.data(property, other, &shared)])))
            });
            let members = [self.concept(&key.class, one), self.concept(&key.class, other)];
            implies(all(objects.chain(data).chain(members)), constant(one == other))
        };
        iproduct!(named, named).map(formula).collect()
    }

    /// The first two variables are individuals, and the third is a value.
    fn rule(&self, rule: &Rule) -> Vec<Formula> {
        let named = &self.names[..NAMED];
        let formula = |(&first, &second, third): (&usize, &usize, Value)| {
            let element = |term: &Argument<IndividualId>| match term {
                Argument::Variable(variable) => [first, second][variable.index()],
                Argument::Constant(individual) => self.element(individual),
            };
            let value = |term: &Argument<Value>| match term {
                Argument::Variable(_) => third.clone(),
                Argument::Constant(value) => value.clone(),
            };
            let atom = |atom: &RuleAtom| match atom {
                RuleAtom::Member(concept, member) => self.concept(concept, element(member)),
                RuleAtom::Related(role, from, to) => self.role(*role, element(from), element(to)),
                RuleAtom::Valued(property, owner, term) => self.data(*property, element(owner), &value(term)),
                RuleAtom::Same(one, other) => constant(element(one) == element(other)),
                RuleAtom::Different(one, other) => constant(element(one) != element(other)),
                RuleAtom::InRange(range, term) => constant(range.contains(&value(term))),
                RuleAtom::BuiltIn(..) => unreachable!("no random rule computes"),
                RuleAtom::Compare(comparison, left, right) => {
                    let accepts = match comparison {
                        Comparison::Equal => Ordering::is_eq,
                        Comparison::NotEqual => Ordering::is_ne,
                        Comparison::Less => Ordering::is_lt,
                        Comparison::LessOrEqual => Ordering::is_le,
                        Comparison::Greater => Ordering::is_gt,
                        Comparison::GreaterOrEqual => Ordering::is_ge,
                    };
                    constant(accepts(value(left).as_i32().cmp(&value(right).as_i32())))
                }
            };
            let head = if rule.head.is_empty() { constant(false) } else { all(rule.head.iter().map(atom)) };
            implies(all(rule.body.iter().map(atom)), head)
        };
        iproduct!(named, named, values()).map(formula).collect()
    }
}

fn values() -> impl Iterator<Item = Value> + Clone {
    (0..VALUES as i64).map(Value::integer)
}

fn pairs<Item>(items: &[Item], relate: impl Fn(&Item, &Item) -> Vec<Formula>) -> Vec<Formula> {
    items.iter().permutations(2).flat_map(|pair| relate(pair[0], pair[1])).collect()
}
