//! The translation of axioms to clauses (Cao, Nguyen and Szałas 2014, section 3.2), which is also the grammar's check.
//!
//! The paper multiplies unions out. Here each gets a predicate, so the rules stay linear in the axiom.

use itertools::Itertools;

use super::clause::{Atom, Clause, Literal, PartId, Predicate, Term};
use owlingo_base::diagnostic::Diagnostic;
use owlingo_ontology::Ontology;
use owlingo_ontology::axiom::{Cardinality, Characteristic, Concept, Key, Role, Statement, VariableId};
use owlingo_ontology::datatype::{DataRange, Value};
use owlingo_ontology::render::{Render, show};
use owlingo_ontology::visit::Part;
use owlingo_ontology::vocabulary::{ClassId, DataPropertyId, ObjectPropertyId};

const LEFT: &str = "the left takes A, not A, {a}, and, or, R some, R min n, R value, d some and d value";
const RIGHT: &str = "the right takes A, and, R only, R value, R max 1, d only with a datatype, and d value";
const NO_CONSTRAINTS: &str = "WORL only derives: write it as a constraint `:- ...` in the program";

type Translated<T = ()> = Result<T, Diagnostic>;

pub(super) struct Translator<'a> {
    ontology: &'a Ontology,
    /// How many parts have been named, in all ontologies.
    parts: &'a mut usize,
    variables: usize,
    clauses: Vec<Clause>,
}

/// Whether every alternative has a positive part that binds the individual.
fn binds(concept: &Concept) -> bool {
    match concept {
        Concept::Class(class) => *class != ClassId::THING,
        Concept::Not(_) | Concept::Count(Cardinality::Min(0), ..) => false,
        Concept::And(parts) => parts.iter().any(binds),
        Concept::Or(parts) => parts.iter().all(binds),
        // The rest binds, or is refused.
        _ => true,
    }
}

impl<'a> Translator<'a> {
    pub fn translate(ontology: &'a Ontology, parts: &'a mut usize, statement: &Statement) -> Translated<Vec<Clause>> {
        let mut translator = Self { ontology, parts, variables: 0, clauses: Vec::new() };
        translator.statement(statement)?;
        Ok(translator.clauses)
    }

    fn statement(&mut self, statement: &Statement) -> Translated {
        if matches!(statement, Statement::SubDataPropertyOf(_, DataPropertyId::TOP))
            || matches!(statement, Statement::SubRoleOf(_, role) if role.property == ObjectPropertyId::TOP)
        {
            return Ok(());
        }
        if has_built_in_property(statement) {
            return Err(Diagnostic::new("WORL has no top or bottom property"));
        }
        let (x, y) = (self.variable(), self.variable());
        match statement {
            Statement::SubClassOf(pair) => self.inclusion(&pair[0], &pair[1], &x)?,
            Statement::EquivalentClasses(all) => {
                all.iter().circular_tuple_windows().try_for_each(|(sub, sup)| self.inclusion(sub, sup, &x))?;
            }
            Statement::SubRoleOf(chain, role) => self.chain(chain, *role, &x),
            Statement::EquivalentRoles(all) => {
                all.iter().circular_tuple_windows().for_each(|(&sub, &sup)| self.chain(&[sub], sup, &x));
            }
            &Statement::InverseRoles(one, other) => {
                self.chain(&[one], other.inverse(), &x);
                self.chain(&[other], one.inverse(), &x);
            }
            Statement::Domain(role, class) => self.right(class, &x, &[Literal::Holds(Atom::related(*role, &x, &y))])?,
            Statement::Range(role, class) => self.right(class, &y, &[Literal::Holds(Atom::related(*role, &x, &y))])?,
            &Statement::Characteristic(kind, role) => match kind {
                Characteristic::Functional => self.at_most_one(role, &Concept::THING, &x, &[])?,
                Characteristic::InverseFunctional => self.at_most_one(role.inverse(), &Concept::THING, &x, &[])?,
                Characteristic::Symmetric => self.chain(&[role], role.inverse(), &x),
                Characteristic::Transitive => self.chain(&[role, role], role, &x),
                Characteristic::Reflexive => return Err(Diagnostic::new("WORL has no reflexive properties")),
                Characteristic::Irreflexive | Characteristic::Asymmetric => return Err(constraint()),
            },
            &Statement::SubDataPropertyOf(sub, sup) => self.data_inclusion(sub, sup, &x, &y),
            Statement::EquivalentDataProperties(all) => {
                all.iter().circular_tuple_windows().for_each(|(&sub, &sup)| self.data_inclusion(sub, sup, &x, &y));
            }
            Statement::DataDomain(property, class) => {
                self.right(class, &x, &[Literal::Holds(Atom::valued(*property, &x, &y))])?;
            }
            Statement::DataRange(property, range) => self.typed(*property, range, &x, &[])?,
            Statement::HasKey(key) => self.key(key, &x, &y)?,
            Statement::SameIndividuals(all) => {
                for (one, other) in all.iter().copied().map(Term::Individual).tuple_windows() {
                    self.rule(Atom::same(&one, &other), &[], []);
                }
            }
            Statement::Member(class, individual) => self.right(class, &Term::Individual(*individual), &[])?,
            &Statement::Related(role, from, to) => {
                self.rule(Atom::related(role, &Term::Individual(from), &Term::Individual(to)), &[], []);
            }
            Statement::Valued(property, subject, value) => {
                self.rule(Atom::valued(*property, &Term::Individual(*subject), &Term::Value(value.clone())), &[], []);
            }
            Statement::DisjointClasses(_)
            | Statement::DisjointUnion(..)
            | Statement::DisjointRoles(_)
            | Statement::DisjointDataProperties(_)
            | Statement::FunctionalDataProperty(_)
            | Statement::DifferentIndividuals(_)
            | Statement::NotRelated(..)
            | Statement::NotValued(..) => return Err(constraint()),
            Statement::Rule(_) => {
                return Err(Diagnostic::new("WORL has no SWRL rules").note("write it as a rule of the program"));
            }
        }
        Ok(())
    }

    fn inclusion(&mut self, sub: &Concept, sup: &Concept, x: &Term) -> Translated {
        if let Concept::Or(parts) = sub {
            return parts.iter().try_for_each(|part| self.inclusion(part, sup, x));
        }
        let mut body = Vec::new();
        self.left(sub, x, &[], &mut body)?;
        // `Thing SubClassOf R only C` is a range axiom.
        if !(binds(sub) || (*sub == Concept::THING && !concludes_about_subject(sup))) {
            return Err(self.unbound(sub));
        }
        self.right(sup, x, &body)
    }

    /// Adds literals that say that `x` is in the class. `guard` binds `x`, for the case that the class does not.
    fn left(&mut self, class: &Concept, x: &Term, guard: &[Literal], body: &mut Vec<Literal>) -> Translated {
        match class {
            Concept::Class(ClassId::THING) | Concept::Count(Cardinality::Min(0), ..) => {}
            Concept::Class(ClassId::NOTHING) => return Err(self.misplaced(class, "left", LEFT)),
            Concept::Class(class) => body.push(Literal::Holds(Atom::member(*class, x))),
            Concept::Not(inner) => match **inner {
                Concept::Class(name) if name > ClassId::NOTHING => body.push(Literal::Fails(Atom::member(name, x))),
                _ => return Err(self.misplaced(class, "left", "`not` stands only before the name of a class")),
            },
            Concept::And(parts) => self.conjunction(parts, x, guard, body)?,
            Concept::Or(parts) => body.push(self.union(parts, x, guard)?),
            Concept::OneOf(members) => match members[..] {
                [member] => body.push(Literal::Is(x.clone(), member)),
                _ => {
                    let parts = members.iter().map(|&member| Concept::OneOf([member].into())).collect_vec();
                    body.push(self.union(&parts, x, guard)?);
                }
            },
            Concept::Some(role, filler) | Concept::Count(Cardinality::Min(1), role, filler) => {
                let y = self.variable();
                body.extend(self.successor(*role, filler, x, &y)?);
            }
            &Concept::Count(Cardinality::Min(count), role, ref filler) => {
                let (y, part) = (self.variable(), self.part());
                let members = self.members(role, filler, x, &y, &[])?;
                self.clauses.push(Clause::AtLeast { part, members, count });
                body.push(Literal::Holds(Atom::part(part, &[x])));
            }
            &Concept::HasValue(role, value) => {
                body.push(Literal::Holds(Atom::related(role, x, &Term::Individual(value))))
            }
            Concept::DataSome(property, range) => self.in_range(*property, range, x, body),
            Concept::DataHasValue(property, value) if has_one_spelling(value) => {
                body.push(Literal::Holds(Atom::valued(*property, x, &Term::Value(value.clone()))));
            }
            Concept::DataHasValue(property, value) => {
                self.in_range(*property, &DataRange::OneOf([value.clone()].into()), x, body);
            }
            Concept::Only(..)
            | Concept::HasSelf(_)
            | Concept::Count(Cardinality::Max(_) | Cardinality::Exactly(_), ..)
            | Concept::DataOnly(..)
            | Concept::DataCount(..) => return Err(self.misplaced(class, "left", LEFT)),
        }
        Ok(())
    }

    fn conjunction(&mut self, parts: &[Concept], x: &Term, guard: &[Literal], body: &mut Vec<Literal>) -> Translated {
        let (mut guard, mut has_successor) = (guard.to_vec(), false);
        for (index, part) in parts.iter().sorted_by_key(|part| !binds(part)).enumerate() {
            // Two successors in one body would be tried in all combinations.
            let is_existential = matches!(part, Concept::Some(..) | Concept::DataSome(..));
            if is_existential && std::mem::replace(&mut has_successor, true) {
                body.push(self.union(std::slice::from_ref(part), x, &guard)?);
                continue;
            }
            let start = body.len();
            self.left(part, x, &guard, body)?;
            if index == 0 && binds(part) {
                guard = body[start..].to_vec();
            }
        }
        Ok(())
    }

    fn union(&mut self, alternatives: &[Concept], x: &Term, guard: &[Literal]) -> Translated<Literal> {
        let head = Atom::part(self.part(), &[x]);
        for alternative in alternatives {
            let mut body = if binds(alternative) { Vec::new() } else { guard.to_vec() };
            self.left(alternative, x, guard, &mut body)?;
            self.rule(head.clone(), &body, []);
        }
        Ok(Literal::Holds(head))
    }

    fn successor(&mut self, role: Role, filler: &Concept, x: &Term, y: &Term) -> Translated<Vec<Literal>> {
        let edge = [Literal::Holds(Atom::related(role, x, y))];
        let mut body = edge.to_vec();
        self.left(filler, y, &edge, &mut body)?;
        Ok(body)
    }

    /// A predicate for the pairs of `x` and a successor in the filler, where `body` holds.
    fn members(&mut self, role: Role, filler: &Concept, x: &Term, y: &Term, body: &[Literal]) -> Translated<PartId> {
        let (part, successor) = (self.part(), self.successor(role, filler, x, y)?);
        self.rule(Atom::part(part, &[x, y]), body, successor);
        Ok(part)
    }

    fn in_range(&mut self, property: DataPropertyId, range: &DataRange, x: &Term, body: &mut Vec<Literal>) {
        let value = self.variable();
        body.push(Literal::Holds(Atom::valued(property, x, &value)));
        if *range != DataRange::literal() {
            let part = self.part();
            self.clauses.push(Clause::InRange { part, property, range: range.clone() });
            body.push(Literal::Holds(Atom::part(part, &[&value])));
        }
    }

    /// Adds the rules that put `x` in the class where `body` holds.
    fn right(&mut self, class: &Concept, x: &Term, body: &[Literal]) -> Translated {
        match class {
            Concept::Class(ClassId::THING) => {}
            Concept::Class(ClassId::NOTHING) | Concept::Not(_) => {
                return Err(self.misplaced(class, "right", NO_CONSTRAINTS));
            }
            Concept::Class(class) => self.rule(Atom::member(*class, x), body, []),
            Concept::And(parts) => parts.iter().try_for_each(|part| self.right(part, x, body))?,
            Concept::Only(role, filler) => {
                let y = self.variable();
                self.right(filler, &y, &[body, &[Literal::Holds(Atom::related(*role, x, &y))]].concat())?;
            }
            &Concept::HasValue(role, value) => self.rule(Atom::related(role, x, &Term::Individual(value)), body, []),
            Concept::Count(Cardinality::Max(1), role, filler) => self.at_most_one(*role, filler, x, body)?,
            Concept::DataOnly(property, range) => self.typed(*property, range, x, body)?,
            Concept::DataHasValue(property, value) => {
                self.rule(Atom::valued(*property, x, &Term::Value(value.clone())), body, []);
            }
            Concept::Or(_)
            | Concept::OneOf(_)
            | Concept::Some(..)
            | Concept::HasSelf(_)
            | Concept::Count(..)
            | Concept::DataSome(..)
            | Concept::DataCount(..) => return Err(self.misplaced(class, "right", RIGHT)),
        }
        Ok(())
    }

    fn at_most_one(&mut self, role: Role, filler: &Concept, x: &Term, body: &[Literal]) -> Translated {
        let (y, z) = (self.variable(), self.variable());
        let pair = if body.is_empty() && *filler == Concept::THING {
            [&y, &z].map(|member| Atom::related(role, x, member))
        } else {
            let members = self.members(role, filler, x, &y, body)?;
            [&y, &z].map(|member| Atom::part(members, &[x, member]))
        };
        self.rule(Atom::same(&y, &z), &pair.map(Literal::Holds), [Literal::Before(y, z)]);
        Ok(())
    }

    fn typed(&mut self, property: DataPropertyId, range: &DataRange, x: &Term, body: &[Literal]) -> Translated {
        let is_built_in = matches!(range, DataRange::Datatype(_, facets) if facets.is_empty());
        if is_built_in || self.ontology.definitions.has_name_for(range) {
            let value = self.variable();
            let head = Atom { predicate: Predicate::Typed(range.clone()), terms: vec![value.clone()] };
            self.rule(head, body, [Literal::Holds(Atom::valued(property, x, &value))]);
            return Ok(());
        }
        let DataRange::And(parts) = range else { return Err(self.misplaced(range, "right", RIGHT)) };
        parts.iter().try_for_each(|part| self.typed(property, part, x, body))
    }

    fn key(&mut self, key: &Key, x: &Term, y: &Term) -> Translated {
        let values = (0..key.roles.len() + key.data_properties.len()).map(|_| self.variable()).collect_vec();
        let roles = key.roles.iter().zip(&values).map(|(&role, value)| Atom::related(role, x, value));
        let data = key.data_properties.iter().zip(&values[key.roles.len()..]);
        let guard = roles.chain(data.map(|(&property, value)| Atom::valued(property, x, value)));
        let guard = guard.map(Literal::Holds).collect_vec();
        let mut body = guard.clone();
        self.left(&key.class, x, &guard, &mut body)?;
        if guard.is_empty() && !binds(&key.class) {
            return Err(self.unbound(&key.class));
        }
        let part = self.part();
        let [one, other] = [x, y].map(|owner| Atom::part(part, &[owner].into_iter().chain(&values).collect_vec()));
        self.rule(one.clone(), &body, []);
        self.rule(Atom::same(x, y), &[one, other].map(Literal::Holds), [Literal::Before(x.clone(), y.clone())]);
        Ok(())
    }

    fn chain(&mut self, chain: &[Role], role: Role, x: &Term) {
        let (mut body, mut last) = (Vec::new(), x.clone());
        for &link in chain {
            let next = self.variable();
            body.push(Literal::Holds(Atom::related(link, &last, &next)));
            last = next;
        }
        self.rule(Atom::related(role, x, &last), &body, []);
    }

    fn data_inclusion(&mut self, sub: DataPropertyId, sup: DataPropertyId, x: &Term, value: &Term) {
        self.rule(Atom::valued(sup, x, value), &[], [Literal::Holds(Atom::valued(sub, x, value))]);
    }

    fn rule(&mut self, head: Atom, body: &[Literal], more: impl IntoIterator<Item = Literal>) {
        self.clauses.push(Clause::Rule { head, body: body.iter().cloned().chain(more).collect() });
    }

    fn variable(&mut self) -> Term {
        self.variables += 1;
        Term::Variable(VariableId::new(self.variables - 1))
    }

    fn part(&mut self) -> PartId {
        *self.parts += 1;
        PartId::new(*self.parts)
    }

    fn misplaced(&self, part: &impl Render, side: &str, remedy: &str) -> Diagnostic {
        let part = show(&self.ontology.vocabulary, part);
        Diagnostic::new(format!("WORL does not allow `{part}` on the {side} of an inclusion")).note(remedy)
    }

    fn unbound(&self, class: &Concept) -> Diagnostic {
        self.misplaced(
            class,
            "left",
            "each alternative needs a positive part that binds the individual, as in `A and not B`",
        )
    }
}

fn constraint() -> Diagnostic {
    Diagnostic::new("WORL has no axioms that forbid something").note(NO_CONSTRAINTS)
}

fn concludes_about_subject(class: &Concept) -> bool {
    match class {
        Concept::And(parts) => parts.iter().any(concludes_about_subject),
        Concept::Class(class) => *class > ClassId::NOTHING,
        other => matches!(other, Concept::HasValue(..) | Concept::DataHasValue(..)),
    }
}

/// A `literal(...)` has many.
fn has_one_spelling(value: &Value) -> bool {
    value.as_i32().is_some() || value.as_string().is_some() || value.as_boolean().is_some()
}

pub(super) fn has_built_in_property(statement: &Statement) -> bool {
    let mut found = false;
    statement.visit(&mut |part| {
        found |= matches!(part, Part::Role(role) if role.property <= ObjectPropertyId::BOTTOM)
            || matches!(part, Part::DataProperty(property) if property <= DataPropertyId::BOTTOM);
    });
    found
}
