//! Section 2 of Vennekens, Denecker and Bruynooghe, by trying every interpretation: well-founded induction
//! with Kleene's truth tables and unfounded sets.
//!
//! An interpretation is a set of bits: four for each concept, then sixteen for each role.

use fastrand::Rng;
use itertools::{Itertools, iproduct};

use super::{atoms, seeds, subsets};
use crate::support::{Folder, sorted};

const NAMES: [&str; 5] = ["A", "B", "C", "R", "S"];
const CONCEPTS: usize = 3;
/// How many atoms may be unknown.
const SEARCHED: u32 = 9;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Truth {
    False,
    Unknown,
    True,
}

impl std::ops::Not for Truth {
    type Output = Self;

    fn not(self) -> Self {
        [Self::True, Self::Unknown, Self::False][self as usize]
    }
}

/// A concept does without `y`.
fn bit(name: usize, x: usize, y: usize) -> u64 {
    1 << if name < CONCEPTS { 4 * name + x } else { 12 + 16 * (name - CONCEPTS) + 4 * x + y }
}

fn atom(bit: usize) -> String {
    match bit.checked_sub(12) {
        None => format!("{}({})", NAMES[bit / 4].to_lowercase(), bit % 4),
        Some(pair) => format!("{}({},{})", NAMES[CONCEPTS + pair / 16].to_lowercase(), pair / 4 % 4, pair % 4),
    }
}

#[derive(Clone, Copy)]
struct Partial {
    size: usize,
    certain: u64,
    possible: u64,
}

enum Expression {
    Name(usize),
    Constant(bool),
    Unary(&'static str, Box<Expression>),
    Binary(&'static str, Box<[Expression; 2]>),
}

fn random_name(rng: &mut Rng, is_role: bool) -> usize {
    if is_role { rng.usize(CONCEPTS..NAMES.len()) } else { rng.usize(..CONCEPTS) }
}

impl Expression {
    fn random(rng: &mut Rng, is_role: bool, depth: u32) -> Self {
        let choice = if depth == 0 { 0 } else { rng.u8(..21) };
        let mut binary =
            |word, kinds: [bool; 2]| Self::Binary(word, kinds.map(|kind| Self::random(rng, kind, depth - 1)).into());
        match (choice, is_role) {
            (7..10, _) => binary("and", [is_role; 2]),
            (10..14, _) => binary("or", [is_role; 2]),
            (14..17, false) => binary("some", [true, false]),
            (17..20, false) => binary("only", [true, false]),
            (14..17, true) => binary("o", [true; 2]),
            (17, true) => binary("x", [false; 2]),
            (18..20, true) => Self::Unary("inverse", Self::random(rng, true, depth - 1).into()),
            (3..7, _) => Self::Unary("not", Self::random(rng, is_role, depth - 1).into()),
            (20, _) => Self::Constant(rng.bool()),
            _ => Self::Name(random_name(rng, is_role)),
        }
    }

    fn value(&self, at: Partial, x: usize, y: usize) -> Truth {
        match self {
            Self::Name(name) if at.certain & bit(*name, x, y) > 0 => Truth::True,
            Self::Name(name) if at.possible & bit(*name, x, y) > 0 => Truth::Unknown,
            Self::Name(_) | Self::Constant(false) => Truth::False,
            Self::Constant(true) => Truth::True,
            Self::Unary("not", inner) => !inner.value(at, x, y),
            Self::Unary(_, inner) => inner.value(at, y, x),
            Self::Binary(word, parts) => {
                let ([left, right], domain) = (&**parts, 0..at.size);
                match *word {
                    "and" => left.value(at, x, y).min(right.value(at, x, y)),
                    "or" => left.value(at, x, y).max(right.value(at, x, y)),
                    "x" => left.value(at, x, x).min(right.value(at, y, y)),
                    "only" => domain.map(|z| (!left.value(at, x, z)).max(right.value(at, z, z))).min().unwrap(),
                    _ => domain.map(|z| left.value(at, x, z).min(right.value(at, z, y))).max().unwrap(),
                }
            }
        }
    }

    fn text(&self) -> String {
        match self {
            Self::Name(name) => NAMES[*name].to_owned(),
            Self::Constant(truth) => (if *truth { "Thing" } else { "Nothing" }).to_owned(),
            Self::Unary(word, inner) => format!("({word} {})", inner.text()),
            Self::Binary(word, parts) => format!("({} {word} {})", parts[0].text(), parts[1].text()),
        }
    }
}

fn tuples(size: usize, is_role: bool) -> impl Iterator<Item = (usize, usize)> {
    iproduct!(0..size, 0..if is_role { size } else { 1 })
}

fn all_atoms(size: usize, name: usize) -> u64 {
    tuples(size, name >= CONCEPTS).fold(0, |all, (x, y)| all | bit(name, x, y))
}

/// The heads of the rules whose bodies have at least this value.
fn heads(rules: &[(usize, Expression)], at: Partial, least: Truth) -> u64 {
    let instances =
        rules.iter().flat_map(|(head, body)| tuples(at.size, *head >= CONCEPTS).map(move |(x, y)| (head, body, x, y)));
    instances
        .filter(|&(_, body, x, y)| body.value(at, x, y) >= least)
        .fold(0, |all, (&head, _, x, y)| all | bit(head, x, y))
}

fn satisfies(rules: &[(usize, Expression)], size: usize, interpretation: u64) -> bool {
    let defined = rules.iter().fold(0, |all, (head, _)| all | all_atoms(size, *head));
    let mut at = Partial { size, certain: interpretation & !defined, possible: interpretation | defined };
    loop {
        let certain = at.certain | heads(rules, at, Truth::True);
        let mut unfounded = at.possible & !certain;
        while let founded @ 1.. =
            unfounded & heads(rules, Partial { size, certain, possible: at.possible & !unfounded }, Truth::Unknown)
        {
            unfounded &= !founded;
        }
        if certain == at.certain && unfounded == 0 {
            return at.certain == interpretation && at.possible == interpretation;
        }
        at = Partial { size, certain, possible: at.possible & !unfounded };
    }
}

#[test]
fn models_are_those_of_the_paper() {
    for (seed, mut rng) in seeds(160) {
        let (size, mut theory) = (rng.usize(2..=4), "#class A, B, C. #role R, S.\n".to_owned());
        let random_rule = |rng: &mut Rng| {
            let is_role = size < 4 && rng.u8(..4) == 0;
            let (head, body) = (random_name(rng, is_role), Expression::random(rng, is_role, 3));
            let step = |word, body| Expression::Binary(word, [Expression::Name(CONCEPTS), body].into());
            (head, if rng.bool() { body } else { step(if is_role { "o" } else { "some" }, body) })
        };
        let definitions = (0..rng.usize(2..6) / 2)
            .map(|_| (0..rng.usize(1..4)).map(|_| random_rule(&mut rng)).collect_vec())
            .collect_vec();
        for rules in &definitions {
            theory += &format!(
                "{{ {} }}\n",
                rules.iter().map(|(head, body)| format!("{} <- {}.", NAMES[*head], body.text())).join(" ")
            );
        }
        let (is_role, is_equivalence) = (rng.u8(..3) == 0, rng.u8(..4) == 0);
        let inclusion =
            (rng.u8(..3) == 0).then(|| [rng.u32(..3), 2].map(|depth| Expression::random(&mut rng, is_role, depth)));
        if let Some([sub, sup]) = &inclusion {
            theory += &format!(
                "{} {} {}.\n",
                sub.text(),
                if is_equivalence { "EquivalentTo" } else { "SubClassOf" },
                sup.text()
            );
        }
        let (mut unknown, mut facts) = (0, 0);
        let is_defined = |name: usize| definitions.iter().flatten().any(|(head, _)| *head == name);
        for name in (0..NAMES.len()).sorted_by_key(|&name| !is_defined(name)) {
            let own = all_atoms(size, name);
            if (unknown | own).count_ones() <= SEARCHED && rng.u8(..10) < if is_defined(name) { 9 } else { 4 } {
                unknown |= own;
            } else {
                // Induction through negation is total mostly along a role without cycles.
                let forwards = tuples(size, true).filter(|(x, y)| x < y).fold(0, |all, (x, y)| all | bit(name, x, y));
                facts |= if rng.bool() { forwards } else { own & rng.u64(..) } & (rng.u64(..) | rng.u64(..));
                theory += &format!("#given {}.\n", NAMES[name]);
            }
        }
        let is_model = |&interpretation: &u64| {
            let at = Partial { size, certain: interpretation, possible: interpretation };
            let mut values = inclusion.iter().flat_map(|sides| {
                tuples(size, is_role).map(move |(x, y)| sides.each_ref().map(|side| side.value(at, x, y)))
            });
            values.all(|[sub, sup]| sub == sup || (sub < sup && !is_equivalence))
                && definitions.iter().all(|rules| satisfies(rules, size, interpretation))
        };
        let models = subsets(unknown).map(|guess| guess | facts).filter(is_model);
        let expected = sorted(models.map(|model| atoms(model & unknown, |bit| Some(atom(bit)))));
        let structure = format!("element(0..{}). {}", size - 1, atoms(facts, |bit| Some(atom(bit) + ".")));
        let run = Folder::with(&[("t.dlid", &theory), ("s.lp", &structure)]).run_all(&["expand", "t.dlid", "s.lp"]);
        assert_eq!((run.answer_sets(), run.stderr.as_str()), (expected, ""), "seed {seed}\n{theory}{structure}");
    }
}
