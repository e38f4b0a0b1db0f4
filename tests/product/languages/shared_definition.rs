//! Definitions 2 to 4 of Shen and Wang, by trying every interpretation.
//!
//! The axioms are universal and the queries have no quantifier, so the models over the two individuals decide
//! entailment. An interpretation is a set of bits: two for each unary predicate, then four for the role.

use fastrand::Rng;
use itertools::Itertools;

use super::{atoms, seeds, subsets};
use crate::support::{solve, sorted};

const INDIVIDUALS: [&str; 2] = ["i", "j"];
/// The first four have classes, of which the first three may be shared.
const UNARY: [&str; 6] = ["a", "b", "c", "d", "p", "q"];
const ROLE: usize = 2 * UNARY.len();
const CLASS_BITS: u64 = 0xff;
const ROLE_BITS: u64 = 0xf << ROLE;
const ORDINARY_BITS: u64 = 0xf00;

enum Concept {
    Class(usize),
    Not(Box<Concept>),
    Both(bool, Box<[Concept; 2]>),
}

impl Concept {
    fn random(rng: &mut Rng, depth: u32) -> Self {
        match if depth == 0 { 0 } else { rng.u8(..5) } {
            0 | 1 => Self::Class(rng.usize(..4)),
            2 => Self::Not(Self::random(rng, depth - 1).into()),
            _ => Self::Both(rng.bool(), [Self::random(rng, depth - 1), Self::random(rng, depth - 1)].into()),
        }
    }

    fn holds(&self, model: u64, individual: usize) -> bool {
        match self {
            Self::Class(class) => model >> (2 * class + individual) & 1 == 1,
            Self::Not(inner) => !inner.holds(model, individual),
            Self::Both(true, parts) => parts.iter().all(|part| part.holds(model, individual)),
            Self::Both(false, parts) => parts.iter().any(|part| part.holds(model, individual)),
        }
    }

    fn text(&self, is_functional: bool) -> String {
        match (self, is_functional) {
            (Self::Class(class), _) => {
                format!("{}{}", if is_functional { ":" } else { "" }, UNARY[*class].to_uppercase())
            }
            (Self::Not(inner), true) => format!("ObjectComplementOf({})", inner.text(true)),
            (Self::Not(inner), false) => format!("(not {})", inner.text(false)),
            (Self::Both(is_and, parts), true) => {
                let connective = if *is_and { "Intersection" } else { "Union" };
                format!("Object{connective}Of({} {})", parts[0].text(true), parts[1].text(true))
            }
            (Self::Both(is_and, parts), false) => {
                format!("({} {} {})", parts[0].text(false), if *is_and { "and" } else { "or" }, parts[1].text(false))
            }
        }
    }
}

enum Test {
    Atom(usize),
    Member(Concept, usize),
    /// A bit of the role, and the value that it must have.
    Related(usize, bool),
}

struct Rule {
    head: Option<usize>,
    /// Each with whether it is positive.
    body: Vec<(Test, bool)>,
}

fn terms(bit: usize) -> String {
    match bit.checked_sub(ROLE) {
        Some(pair) => format!("({},{})", INDIVIDUALS[pair / 2], INDIVIDUALS[pair % 2]),
        None => format!("({})", INDIVIDUALS[bit % 2]),
    }
}

fn atom(bit: usize) -> String {
    format!("{}{}", UNARY.get(bit / 2).unwrap_or(&"r"), terms(bit))
}

impl Rule {
    fn random(rng: &mut Rng, base: u64) -> Self {
        // Most atoms are about one individual, so that the rules meet.
        let bits =
            (0..64).filter(|bit| base >> bit & 1 == 1).flat_map(|bit| vec![bit; if bit % 2 == 0 { 4 } else { 1 }]);
        let bits = bits.collect_vec();
        let test = |rng: &mut Rng| match rng.u8(..10) {
            0..5 => Test::Atom(*rng.choice(&bits).unwrap()),
            5..9 => Test::Member(Concept::random(rng, 2), rng.usize(..5) / 4),
            _ => Test::Related(ROLE + rng.usize(..4), rng.bool()),
        };
        let body = (0..rng.usize(..3)).map(|_| (test(rng), rng.bool())).collect_vec();
        Self { head: (body.is_empty() || rng.u8(..15) > 0).then(|| *rng.choice(&bits).unwrap()), body }
    }

    fn text(&self) -> String {
        let literal = |(test, is_positive): &(Test, bool)| {
            let test = match test {
                Test::Atom(bit) => atom(*bit),
                Test::Member(concept, individual) => format!("DL[{}]{}", concept.text(false), terms(*individual)),
                Test::Related(bit, value) => format!("DL[{}r]{}", if *value { "" } else { "not " }, terms(*bit)),
            };
            format!("{}{test}", if *is_positive { "" } else { "not " })
        };
        format!("{} :- {}.\n", self.head.map(atom).unwrap_or_default(), self.body.iter().map(literal).join(", "))
    }
}

struct Base {
    shared: u64,
    /// The ontology's models, by their shared atoms.
    models: std::collections::HashMap<u64, Vec<u64>>,
    rules: Vec<Rule>,
}

impl Base {
    /// Definition 2.
    fn satisfies(&self, interpretation: u64, test: &Test) -> bool {
        let mut models = self.models.get(&(interpretation & self.shared)).into_iter().flatten();
        match test {
            Test::Atom(bit) if self.shared >> bit & 1 == 0 => interpretation >> bit & 1 == 1,
            Test::Atom(bit) => models.all(|model| model >> bit & 1 == 1),
            Test::Member(concept, individual) => models.all(|&model| concept.holds(model, *individual)),
            Test::Related(bit, value) => models.all(|model| (model >> bit & 1 == 1) == *value),
        }
    }

    /// Definition 3.
    fn up_to(&self, derived: u64, interpretation: u64, body: &[(Test, bool)]) -> bool {
        subsets(interpretation & !derived)
            .all(|more| body.iter().all(|(test, is_positive)| self.satisfies(derived | more, test) == *is_positive))
    }

    /// Definition 4.
    fn is_answer_set(&self, interpretation: u64) -> bool {
        let is_met = |rule: &Rule| {
            rule.head.is_some_and(|head| interpretation >> head & 1 == 1)
                || !self.up_to(interpretation, interpretation, &rule.body)
        };
        if !self.models.contains_key(&(interpretation & self.shared)) || !self.rules.iter().all(is_met) {
            return false;
        }
        let is_entailed = |derived: u64, bit: usize| {
            let (told, denied) = (derived & self.shared, self.shared & !interpretation);
            let mut fitting = self.models.keys().filter(|&&model| model & told == told && model & denied == 0);
            self.shared >> bit & 1 == 1 && fitting.all(|model| model >> bit & 1 == 1)
        };
        let mut derived = 0;
        while let Some(bit) = (0..64).filter(|bit| (interpretation & !derived) >> bit & 1 == 1).find(|&bit| {
            is_entailed(derived, bit)
                || self
                    .rules
                    .iter()
                    .any(|rule| rule.head == Some(bit) && self.up_to(derived, interpretation, &rule.body))
        }) {
            derived |= 1 << bit;
        }
        derived == interpretation
    }
}

/// Adds an axiom to the text, and keeps its models.
fn add_axiom(rng: &mut Rng, text: &mut String, models: &mut Vec<u64>) {
    let (sub, sup, individual) = (Concept::random(rng, 1), Concept::random(rng, 1), rng.usize(..2));
    match rng.u8(..6) {
        0 => {
            *text += &format!("ClassAssertion({} :{})\n", sup.text(true), INDIVIDUALS[individual]);
            models.retain(|&model| sup.holds(model, individual));
        }
        1 => {
            *text += &format!("ObjectPropertyRange(:r {})\n", sup.text(true));
            models.retain(|&model| (0..4).all(|pair| model >> (ROLE + pair) & 1 == 0 || sup.holds(model, pair % 2)));
        }
        _ => {
            *text += &format!("SubClassOf({} {})\n", sub.text(true), sup.text(true));
            models.retain(|&model| (0..2).all(|member| !sub.holds(model, member) || sup.holds(model, member)));
        }
    }
}

#[test]
fn answer_sets_are_the_well_supported_models() {
    for (seed, mut rng) in seeds(80) {
        let mut axioms =
            "Declaration(ObjectProperty(:r)) Declaration(NamedIndividual(:i)) Declaration(NamedIndividual(:j))\n"
                .to_owned();
        let mut models = subsets(CLASS_BITS | ROLE_BITS).collect_vec();
        (0..rng.usize(..3)).for_each(|_| add_axiom(&mut rng, &mut axioms, &mut models));
        let (classes, has_role) = (rng.usize(1..=3), rng.u8(..4) == 0);
        let shared = ((1 << (2 * classes)) - 1) | if has_role { ROLE_BITS } else { 0 };
        let mut rules = (0..rng.usize(1..6)).map(|_| Rule::random(&mut rng, shared | ORDINARY_BITS)).collect_vec();
        if rng.bool() {
            // Two defaults that compete: one for `p`, and one for a shared atom or for `q`.
            let (own, other) = (2 * 4, if rng.bool() { 2 * (classes - 1) } else { 2 * 5 });
            let default = |(head, rival)| Rule { head: Some(head), body: vec![(Test::Atom(rival), false)] };
            rules.extend([(own, other), (other, own)].map(default));
        }
        let shares =
            UNARY[..classes].iter().map(|name| format!("#share {name}/1 as {}.\n", name.to_uppercase())).join("");
        let role = if has_role { "#share r/2 as r.\n" } else { "" };
        let program = format!("#class A, B, C, D.\n{shares}{role}{}", rules.iter().map(Rule::text).join(""));
        let base = Base { shared, models: models.into_iter().into_group_map_by(|model| model & shared), rules };
        let expected = subsets(shared | ORDINARY_BITS).filter(|&candidate| base.is_answer_set(candidate));
        let expected = sorted(expected.map(|bits| atoms(bits, |bit| Some(atom(bit)))));
        assert_eq!(solve(&axioms, &program, &[]).answer_sets(), expected, "seed {seed}\n{axioms}{program}");
    }
}
