//! Small ontologies, and programs that are rich in loops through dl-atoms.

use fastrand::Rng;

use super::logic::{Axiom, Concept};
use super::semantics::{Atom, Input, Literal, Query, Rule, Term};

fn concept(random: &mut Rng, depth: usize) -> Concept {
    let (kind, is_inverse, count) =
        (if depth == 0 { 0 } else { random.usize(0..9) }, random.bool(), 1 + random.usize(0..4) / 3);
    match kind {
        0..=2 => Concept::Class(random.usize(0..3)),
        3 => Concept::Nominal(random.usize(0..2)),
        4 => Concept::Not(Box::new(concept(random, depth - 1))),
        5 => Concept::And(Box::new([concept(random, depth - 1), concept(random, depth - 1)])),
        6 => Concept::Or(Box::new([concept(random, depth - 1), concept(random, depth - 1)])),
        _ => Concept::AtLeast(count, is_inverse, Box::new(concept(random, depth - 1))),
    }
}

pub fn axioms(random: &mut Rng) -> Vec<Axiom> {
    let axiom = |random: &mut Rng| match random.usize(0..4) {
        0 => Axiom::Related(random.usize(0..2), random.usize(0..2)),
        _ => Axiom::Inclusion(concept(random, 1), concept(random, 2)),
    };
    (0..random.usize(1..4)).map(|_| axiom(random)).collect()
}

fn term(random: &mut Rng) -> Term {
    random.bool().then(|| random.usize(0..2))
}

fn atom(random: &mut Rng) -> Atom {
    if random.usize(0..6) == 0 {
        Atom::Binary(term(random), term(random))
    } else {
        Atom::Unary(random.usize(0..2), term(random))
    }
}

fn inputs(random: &mut Rng, may_constrain: bool) -> Vec<Input> {
    let operators = if may_constrain { &["+=", "+=", "-=", "?="][..] } else { &["+=", "+=", "+=", "-="] };
    let input = |random: &mut Rng| {
        ((random.usize(0..6) > 0).then(|| (random.usize(0..3), random.usize(0..2))), operators[random.usize(0..4)])
    };
    (0..random.usize(1..4)).map(|_| input(random)).collect()
}

fn positive(random: &mut Rng, lists: &[Vec<Input>; 2]) -> Literal {
    let inputs = lists[random.usize(0..2)].clone();
    let fed = |random: &mut Rng| Concept::Class(inputs[random.usize(0..inputs.len())].0.map_or(0, |(class, _)| class));
    let query = match random.usize(0..12) {
        0..=3 => return Literal::Atom(atom(random)),
        4 => Query::Inconsistent,
        5 => Query::Pair(random.bool(), term(random), term(random)),
        6 | 7 => Query::Member(concept(random, 1), term(random)),
        8 => Query::Member(Concept::Or(Box::new([fed(random), Concept::Not(Box::new(fed(random)))])), term(random)),
        _ => Query::Member(fed(random), term(random)),
    };
    Literal::Dl(inputs, query)
}

pub fn rules(random: &mut Rng, is_normal: bool, may_constrain: bool) -> Vec<Rule> {
    let lists = [inputs(random, false), inputs(random, may_constrain)];
    let literal = |random: &mut Rng| match random.usize(0..10) {
        0 if !is_normal => {
            Literal::AtLeastTwo((0..3).map(|_| positive(random, &[lists[0].clone(), lists[0].clone()])).collect())
        }
        1 | 2 => Literal::Not(Box::new(positive(random, &lists))),
        _ => positive(random, &lists),
    };
    let rule = |random: &mut Rng| {
        let (is_choice, heads) = match random.usize(0..10) {
            0 | 1 if !is_normal => (true, random.usize(1..3)),
            2..=4 if !is_normal => (false, 2),
            _ => (false, 1),
        };
        let body = (0..random.usize(usize::from(heads == 1 && !is_choice)..3)).map(|_| literal(random)).collect();
        Rule { is_choice, head: (0..heads).map(|_| atom(random)).collect(), body }
    };
    let mut rules: Vec<_> = (0..random.usize(3..7)).map(|_| rule(random)).collect();
    if random.usize(0..3) == 0 {
        let (one, other) = (atom(random), atom(random));
        let unless = |head, other| Rule {
            is_choice: false,
            head: vec![head],
            body: vec![Literal::Not(Box::new(Literal::Atom(other)))],
        };
        rules.extend([unless(one, other), unless(other, one)]);
    }
    if random.usize(0..6) == 0 {
        rules.push(Rule {
            is_choice: false,
            head: Vec::new(),
            body: vec![Literal::Dl(lists[0].clone(), Query::Inconsistent)],
        });
    }
    rules
}
