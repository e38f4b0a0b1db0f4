//! The semantics of WORL (Cao, Nguyen and Szałas, sections 2.3, 3.3, 3.4 and 4), by applying axioms to sets of atoms.
//!
//! A set of atoms is a set of bits: three for each class, then nine for each role and for equality.

use fastrand::Rng;
use itertools::{Itertools, iproduct};

use super::{atoms, seeds, subsets};
use crate::support::{Folder, ontology, sorted};

const INDIVIDUALS: [&str; 3] = ["i", "j", "k"];
const CLASSES: [&str; 3] = ["A", "B", "C"];
const RELATIONS: [&str; 3] = ["r", "s", "sameAs"];
const SAME: Role = Role(2, false);
const CLASS_BITS: u64 = 0x1ff;

fn member(class: usize, x: usize) -> u64 {
    1 << (3 * class + x)
}

fn name(bit: usize) -> String {
    match bit.checked_sub(9) {
        None => format!("{}({})", CLASSES[bit / 3].to_lowercase(), INDIVIDUALS[bit % 3]),
        Some(pair) => format!("{}({},{})", RELATIONS[pair / 9], INDIVIDUALS[pair / 3 % 3], INDIVIDUALS[pair % 3]),
    }
}

/// A relation, and whether it is inverted.
#[derive(Clone, Copy)]
struct Role(usize, bool);

impl Role {
    fn random(rng: &mut Rng) -> Self {
        Self(rng.usize(..4) / 3, rng.u8(..4) == 0)
    }

    fn pair(self, x: usize, y: usize) -> u64 {
        1 << (9 + 9 * self.0 + if self.1 { 3 * y + x } else { 3 * x + y })
    }

    fn text(self) -> String {
        if self.1 { format!("ObjectInverseOf(:{})", RELATIONS[self.0]) } else { format!(":{}", RELATIONS[self.0]) }
    }
}

/// Positive literals are read from the first set, and negative ones from the second.
#[derive(Clone, Copy)]
struct View(u64, u64);

enum Left {
    Thing,
    Class(usize),
    Not(usize),
    Nominal(usize),
    Both(bool, Box<[Left; 2]>),
    AtLeast(usize, Role, Box<Left>),
}

impl Left {
    fn random(rng: &mut Rng, depth: u32, must_bind: bool) -> Self {
        match rng.u8(..if depth == 0 { 6 } else { 14 }) {
            0..4 if !must_bind => Self::Not(rng.usize(..3)),
            0..5 => Self::Class(rng.usize(..3)),
            5 => Self::Nominal(rng.usize(..3)),
            6..10 => {
                Self::Both(true, [Self::random(rng, depth - 1, false), Self::random(rng, depth - 1, must_bind)].into())
            }
            10 | 11 => Self::Both(false, [0, 1].map(|_| Self::random(rng, depth - 1, must_bind)).into()),
            _ => Self::AtLeast([1, 1, 2, 2, 3][rng.usize(..5)], Role::random(rng), Self::filler(rng, depth - 1).into()),
        }
    }

    fn filler(rng: &mut Rng, depth: u32) -> Self {
        if rng.bool() { Self::Thing } else { Self::random(rng, depth, false) }
    }

    fn holds(&self, view: View, x: usize) -> bool {
        match self {
            Self::Thing => true,
            Self::Class(class) => view.0 & member(*class, x) > 0,
            Self::Not(class) => view.1 & member(*class, x) == 0,
            Self::Nominal(individual) => view.0 & SAME.pair(x, *individual) > 0,
            Self::Both(true, parts) => parts.iter().all(|part| part.holds(view, x)),
            Self::Both(false, parts) => parts.iter().any(|part| part.holds(view, x)),
            Self::AtLeast(count, role, filler) => filler
                .successors(view, *role, x)
                .into_iter()
                .combinations(*count)
                .any(|chosen| iproduct!(&chosen, &chosen).all(|(&y, &z)| y == z || view.1 & SAME.pair(y, z) == 0)),
        }
    }

    fn successors(&self, view: View, role: Role, x: usize) -> Vec<usize> {
        (0..3).filter(|&y| view.0 & role.pair(x, y) > 0 && self.holds(view, y)).collect()
    }

    fn text(&self) -> String {
        match self {
            Self::Thing => "owl:Thing".to_owned(),
            Self::Class(class) => format!(":{}", CLASSES[*class]),
            Self::Not(class) => format!("ObjectComplementOf(:{})", CLASSES[*class]),
            Self::Nominal(individual) => format!("ObjectOneOf(:{})", INDIVIDUALS[*individual]),
            Self::Both(is_and, parts) => {
                format!(
                    "Object{}Of({} {})",
                    if *is_and { "Intersection" } else { "Union" },
                    parts[0].text(),
                    parts[1].text()
                )
            }
            Self::AtLeast(1, role, filler) => format!("ObjectSomeValuesFrom({} {})", role.text(), filler.text()),
            Self::AtLeast(count, role, filler) => {
                format!("ObjectMinCardinality({count} {} {})", role.text(), filler.text())
            }
        }
    }
}

enum Right {
    Class(usize),
    Only(Role, Box<Right>),
    Value(Role, usize),
    AtMostOne(Role, Left),
}

impl Right {
    fn random(rng: &mut Rng) -> Self {
        match rng.u8(..12) {
            0..8 => Self::Class(rng.usize(..3)),
            8 | 9 => Self::Only(Role::random(rng), Self::random(rng).into()),
            10 => Self::Value(Role::random(rng), rng.usize(..3)),
            _ => Self::AtMostOne(Role::random(rng), Left::filler(rng, 1)),
        }
    }

    fn consequences(&self, view: View, x: usize) -> u64 {
        match self {
            Self::Class(class) => member(*class, x),
            Self::Only(role, filler) => {
                union(Left::Thing.successors(view, *role, x).iter().map(|&y| filler.consequences(view, y)))
            }
            Self::Value(role, y) => role.pair(x, *y),
            Self::AtMostOne(role, filler) => {
                let successors = filler.successors(view, *role, x);
                union(iproduct!(&successors, &successors).map(|(&y, &z)| SAME.pair(y, z)))
            }
        }
    }

    fn text(&self) -> String {
        match self {
            Self::Class(class) => format!(":{}", CLASSES[*class]),
            Self::Only(role, filler) => format!("ObjectAllValuesFrom({} {})", role.text(), filler.text()),
            Self::Value(role, y) => format!("ObjectHasValue({} :{})", role.text(), INDIVIDUALS[*y]),
            Self::AtMostOne(role, filler) => format!("ObjectMaxCardinality(1 {} {})", role.text(), filler.text()),
        }
    }
}

enum Axiom {
    Inclusion(Left, Right),
    Chain([Role; 3]),
    Key(Left, Role),
}

fn union(sets: impl Iterator<Item = u64>) -> u64 {
    sets.fold(0, |all, set| all | set)
}

fn triples() -> impl Iterator<Item = (usize, usize, usize)> {
    iproduct!(0..3, 0..3, 0..3)
}

impl Axiom {
    /// One axiom, or two defaults that compete.
    fn random(rng: &mut Rng) -> Vec<Self> {
        match rng.u8(..16) {
            0 => vec![Self::Chain([0; 3].map(|_| Role::random(rng)))],
            1 => vec![Self::Key(Left::filler(rng, 1), Role::random(rng))],
            2..5 => {
                let (one, individual) = (rng.usize(..3), rng.usize(..3));
                let default = |(own, other)| {
                    Self::Inclusion(
                        Left::Both(true, [Left::Nominal(individual), Left::Not(other)].into()),
                        Right::Class(own),
                    )
                };
                [(one, (one + 1) % 3), ((one + 1) % 3, one)].map(default).into()
            }
            _ => vec![Self::Inclusion(Left::random(rng, 2, true), Right::random(rng))],
        }
    }

    fn consequences(&self, view: View) -> u64 {
        let has = |set: u64| view.0 & set == set;
        match self {
            Self::Inclusion(sub, sup) => {
                union((0..3).filter(|&x| sub.holds(view, x)).map(|x| sup.consequences(view, x)))
            }
            Self::Chain([first, second, implied]) => union(
                triples()
                    .filter(|&(x, y, z)| has(first.pair(x, y) | second.pair(y, z)))
                    .map(|(x, _, z)| implied.pair(x, z)),
            ),
            Self::Key(class, role) => union(
                triples()
                    .filter(|&(x, y, z)| {
                        has(role.pair(x, z) | role.pair(y, z)) && class.holds(view, x) && class.holds(view, y)
                    })
                    .map(|(x, y, _)| SAME.pair(x, y)),
            ),
        }
    }

    fn text(&self) -> String {
        match self {
            Self::Inclusion(sub, sup) => format!("SubClassOf({} {})", sub.text(), sup.text()),
            Self::Chain([first, second, implied]) => {
                format!(
                    "SubObjectPropertyOf(ObjectPropertyChain({} {}) {})",
                    first.text(),
                    second.text(),
                    implied.text()
                )
            }
            Self::Key(class, role) => format!("HasKey({} ({}) ())", class.text(), role.text()),
        }
    }
}

/// One step of the axioms of equality.
fn congruence(set: u64) -> u64 {
    let mut implied = union((0..3).map(|x| SAME.pair(x, x)));
    for (x, y, z) in triples().filter(|&(x, y, _)| x != y && set & SAME.pair(x, y) > 0) {
        let roles = iproduct!(0..3, [false, true]).map(|(relation, is_inverted)| Role(relation, is_inverted));
        let moves = roles.map(|role| (role.pair(x, z), role.pair(y, z))).chain([(member(z, x), member(z, y))]);
        implied |= union(moves.filter(|(from, _)| set & from > 0).map(|(_, to)| to));
    }
    implied
}

/// The least model, with negation read from `assumed`.
fn least_model(axioms: &[&Axiom], facts: u64, assumed: u64) -> u64 {
    let mut model = facts;
    loop {
        let next =
            model | congruence(model) | union(axioms.iter().map(|axiom| axiom.consequences(View(model, assumed))));
        if next == std::mem::replace(&mut model, next) {
            return model;
        }
    }
}

/// The true atoms, and those that are not false.
fn well_founded(axioms: &[&Axiom], facts: u64) -> (u64, u64) {
    let mut certain = 0;
    loop {
        let possible = least_model(axioms, facts, certain);
        let next = least_model(axioms, facts, possible);
        if next == std::mem::replace(&mut certain, next) {
            return (certain, possible);
        }
    }
}

fn stable_models(axioms: &[&Axiom], facts: u64) -> Vec<u64> {
    let (certain, possible) = well_founded(axioms, facts);
    let negated = CLASS_BITS | union(iproduct!(0..3, 0..3).map(|(x, y)| SAME.pair(x, y)));
    let guesses = subsets(possible & !certain & negated).map(|more| certain & negated | more);
    guesses
        .filter_map(|guess| Some(least_model(axioms, facts, guess)).filter(|model| model & negated == guess))
        .collect()
}

/// Writes a layer with random content, above these others.
fn add_layer(rng: &mut Rng, folder: &Folder, index: usize, lower: &[usize], text: &mut String) -> (Vec<Axiom>, u64) {
    let axioms = (0..rng.usize(1..4)).flat_map(|_| Axiom::random(rng)).collect_vec();
    let mut owl = axioms.iter().map(Axiom::text).collect_vec();
    owl.extend(INDIVIDUALS.map(|individual| format!("Declaration(NamedIndividual(:{individual}))")));
    let mut program =
        lower.iter().map(|lower| format!("#layer \"{lower}.lp\". ")).join("") + &format!("#rules \"{index}.ofn\".\n");
    let mut facts = 0;
    for _ in 0..rng.usize(..7) {
        let (role, x, y) = (Role::random(rng), rng.usize(..3), rng.usize(..3));
        let (fact, assertion) = match rng.u8(..24) {
            0 => (SAME.pair(x, y), format!("SameIndividual(:{} :{})", INDIVIDUALS[x], INDIVIDUALS[y])),
            1..7 => (member(y, x), format!("ClassAssertion(:{} :{})", CLASSES[y], INDIVIDUALS[x])),
            _ => (
                role.pair(x, y),
                format!("ObjectPropertyAssertion({} :{} :{})", role.text(), INDIVIDUALS[x], INDIVIDUALS[y]),
            ),
        };
        facts |= fact;
        if rng.bool() { owl.push(assertion) } else { program += &format!("{}.\n", name(fact.ilog2() as usize)) }
    }
    folder.write(&format!("{index}.ofn"), ontology(&owl.join("\n")));
    folder.write(&format!("{index}.lp"), &program);
    *text += &format!("{index}.lp: {program}{}\n", owl.join("\n"));
    (axioms, facts)
}

#[test]
fn the_three_semantics_follow_the_paper() {
    let graphs: [&[&[usize]]; 4] = [&[&[]], &[&[]], &[&[], &[0]], &[&[], &[0], &[0], &[1, 2]]];
    let mut stratified = 0;
    for (seed, mut rng) in seeds(50) {
        let (graph, folder, mut text) =
            (graphs[rng.usize(..graphs.len())], Folder::with(&[]), format!("seed {seed}\n"));
        let layers = graph
            .iter()
            .enumerate()
            .map(|(index, lower)| add_layer(&mut rng, &folder, index, lower, &mut text))
            .collect_vec();
        let (top, is_reflexive) = (format!("{}.lp", layers.len() - 1), rng.bool());
        let shown = |set| {
            let trivial = if is_reflexive { 0 } else { congruence(0) };
            atoms(set & !trivial, |bit| Some(name(bit)))
        };
        let run = |semantics| {
            let selection: &[&str] = if is_reflexive { &["--show=a/1,b/1,c/1,r/2,s/2,sameAs/2"] } else { &[] };
            folder.run_all(&[&["solve", &top, "--semantics", semantics], selection].concat())
        };

        let mut choices = vec![Vec::new()];
        for ((axioms, facts), lower) in layers.iter().zip(graph) {
            let extend = |below: &Vec<u64>| {
                let models =
                    stable_models(&axioms.iter().collect_vec(), facts | union(lower.iter().map(|&index| below[index])));
                models.into_iter().map(|model| [below, &[model][..]].concat()).collect_vec()
            };
            choices = choices.iter().flat_map(extend).collect();
        }
        let expected = sorted(choices.iter().map(|models| models[layers.len() - 1]).unique().map(shown));
        assert_eq!(run("strong").answer_sets(), expected, "{text}");

        let standard = run("standard");
        if standard.status == 2 {
            standard.assert_refused(&["not stratified"]);
        } else {
            assert_eq!((standard.answer_sets(), choices.len()), (expected, 1), "{text}");
            stratified += 1;
        }

        let flat = layers.iter().flat_map(|(axioms, _)| axioms).collect_vec();
        let ((certain, possible), model) =
            (well_founded(&flat, union(layers.iter().map(|layer| layer.1))), run("well-founded"));
        assert_eq!(
            (model.answer_sets(), model.witnesses("Undefined")),
            (vec![shown(certain)], vec![shown(possible & !certain)]),
            "{text}"
        );
    }
    assert!(stratified > 5);
}
