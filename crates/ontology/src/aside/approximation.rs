//! Weakens or strengthens an axiom, by replacing parts of its class expressions with larger or smaller ones.

use crate::axiom::{Cardinality, Concept, Key, Rule, RuleAtom, Statement};

/// `exactly` holds its filler twice. Past this many inside each other, the rest is all or nothing.
const MAX_DOUBLINGS: usize = 8;

/// Which way a class expression may change.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    Shrink,
    Grow,
}

impl Direction {
    pub fn opposite(self) -> Self {
        if self == Self::Grow { Self::Shrink } else { Self::Grow }
    }

    /// As far as a class can go.
    pub fn limit(self) -> Concept {
        if self == Self::Grow { Concept::THING } else { Concept::NOTHING }
    }
}

/// Changes what the statement asserts in this direction, and what it supposes in the other: `Grow` weakens it.
///
/// `replace` sees each expression after its parts, never with `exactly` on an object property, and may move it in
/// the direction that it is given. What has become trivial is left out.
pub fn approximate(
    statement: &Statement,
    direction: Direction,
    replace: &dyn Fn(Concept, Direction) -> Concept,
) -> Vec<Statement> {
    let asserted = |concept: &Concept| concept.approximate(direction, replace);
    let supposed = |concept: &Concept| concept.approximate(direction.opposite(), replace);
    let inclusion = |sub: &Concept, sup: &Concept| Statement::inclusion(supposed(sub), asserted(sup));
    let disjoint = |all: &[Concept]| Statement::DisjointClasses(all.iter().map(supposed).collect());
    let atoms = |atoms: &[RuleAtom], change: &dyn Fn(&Concept) -> Concept| {
        let atom = |atom: &RuleAtom| match atom {
            RuleAtom::Member(concept, member) => RuleAtom::Member(change(concept), member.clone()),
            other => other.clone(),
        };
        atoms.iter().map(atom).collect()
    };
    let mut statements = match statement {
        Statement::SubClassOf(sides) => vec![inclusion(&sides[0], &sides[1])],
        Statement::EquivalentClasses(all) => {
            all.iter().skip(1).flat_map(|other| [inclusion(&all[0], other), inclusion(other, &all[0])]).collect()
        }
        Statement::DisjointClasses(all) => vec![disjoint(all)],
        Statement::DisjointUnion(class, parts) => {
            let (class, union) = (Concept::Class(*class), Concept::Or(parts.clone()));
            vec![inclusion(&class, &union), inclusion(&union, &class), disjoint(parts)]
        }
        Statement::Domain(role, concept) => vec![Statement::Domain(*role, asserted(concept))],
        Statement::Range(role, concept) => vec![Statement::Range(*role, asserted(concept))],
        Statement::DataDomain(property, concept) => vec![Statement::DataDomain(*property, asserted(concept))],
        Statement::Member(concept, member) => vec![Statement::Member(asserted(concept), *member)],
        Statement::HasKey(key) => {
            vec![Statement::HasKey(Box::new(Key { class: supposed(&key.class), ..(**key).clone() }))]
        }
        Statement::Rule(rule) => {
            let (body, head) = (atoms(&rule.body, &supposed), atoms(&rule.head, &asserted));
            vec![Statement::Rule(Box::new(Rule { variables: rule.variables.clone(), body, head }))]
        }
        other => vec![other.clone()],
    };
    statements.retain(|statement| !is_trivial(statement));
    statements
}

fn is_trivial(statement: &Statement) -> bool {
    match statement {
        Statement::SubClassOf(sides) => sides[0] == Concept::NOTHING || sides[1] == Concept::THING,
        Statement::DisjointClasses(all) => all.iter().filter(|&one| *one != Concept::NOTHING).count() < 2,
        Statement::Domain(_, concept)
        | Statement::Range(_, concept)
        | Statement::DataDomain(_, concept)
        | Statement::Member(concept, _) => *concept == Concept::THING,
        Statement::HasKey(key) => key.class == Concept::NOTHING,
        Statement::Rule(rule) => {
            let is = |atom: &RuleAtom, class| matches!(atom, RuleAtom::Member(concept, _) if *concept == class);
            rule.body.iter().any(|atom| is(atom, Concept::NOTHING))
                || (!rule.head.is_empty() && rule.head.iter().all(|atom| is(atom, Concept::THING)))
        }
        _ => false,
    }
}

impl Concept {
    /// As [`approximate`] changes each class expression.
    pub fn approximate(&self, direction: Direction, replace: &dyn Fn(Self, Direction) -> Self) -> Self {
        self.moved(direction, replace, 0)
    }

    fn moved(&self, direction: Direction, replace: &dyn Fn(Self, Direction) -> Self, doublings: usize) -> Self {
        let along = |part: &Self| part.moved(direction, replace, doublings);
        let against = |part: &Self| part.moved(direction.opposite(), replace, doublings);
        let rebuilt = match self {
            Self::Not(inner) => match against(inner) {
                Self::THING => Self::NOTHING,
                Self::NOTHING => Self::THING,
                other => Self::Not(Box::new(other)),
            },
            Self::And(parts) => join(parts.iter().map(along), Self::NOTHING, Self::all),
            Self::Or(parts) => join(parts.iter().map(along), Self::THING, Self::any),
            Self::Some(role, filler) => match along(filler) {
                Self::NOTHING => Self::NOTHING,
                filler => Self::Some(*role, Box::new(filler)),
            },
            Self::Only(role, filler) => match along(filler) {
                Self::THING => Self::THING,
                filler => Self::Only(*role, Box::new(filler)),
            },
            Self::Count(Cardinality::Min(0), ..) => Self::THING,
            Self::Count(bound @ Cardinality::Min(_), role, filler) => {
                Self::Count(*bound, *role, Box::new(along(filler)))
            }
            Self::Count(bound @ Cardinality::Max(_), role, filler) => {
                Self::Count(*bound, *role, Box::new(against(filler)))
            }
            Self::Count(Cardinality::Exactly(_), ..) if doublings == MAX_DOUBLINGS => direction.limit(),
            Self::Count(Cardinality::Exactly(count), role, filler) => {
                let bounds = [Cardinality::Min(*count), Cardinality::Max(*count)];
                let both = Self::And(bounds.map(|bound| Self::Count(bound, *role, filler.clone())).into());
                return both.moved(direction, replace, doublings + 1);
            }
            other => other.clone(),
        };
        replace(rebuilt, direction)
    }
}

/// `build` makes the neutral class from no parts.
fn join(parts: impl Iterator<Item = Concept>, absorbing: Concept, build: fn(Vec<Concept>) -> Concept) -> Concept {
    let neutral = build(Vec::new());
    let parts: Vec<_> = parts.filter(|part| *part != neutral).collect();
    if parts.contains(&absorbing) { absorbing } else { build(parts) }
}
