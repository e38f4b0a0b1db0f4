//! All interpretations of three classes and a property over two names, and random axioms about them.

use fastrand::Rng;
use fixedbitset::FixedBitSet;
use itertools::Itertools;

pub const INDIVIDUALS: [&str; 2] = ["a", "b"];
pub const NAMES: [&str; 4] = ["A", "B", "C", "r"];
pub const ROLE: usize = 3;

/// A set of indexes into [`World::all`].
pub type Models = FixedBitSet;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Interpretation {
    /// With one element, both names are that one.
    pub size: usize,
    /// By name: a bit for each element, or each pair.
    pub extensions: [u8; 4],
}

impl Interpretation {
    pub fn element(&self, individual: usize) -> usize {
        individual % self.size
    }

    fn relates(&self, from: usize, to: usize) -> bool {
        self.extensions[ROLE] >> (from * self.size + to) & 1 == 1
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Formula {
    Class(usize),
    Not(Box<Formula>),
    And(Box<[Formula; 2]>),
    Or(Box<[Formula; 2]>),
    Some(Box<Formula>),
    Only(Box<Formula>),
    Value(usize),
    AtMostOne,
    /// These two take a pair.
    Role,
    Same,
}

impl Formula {
    pub fn name(index: usize) -> Self {
        if index == ROLE { Self::Role } else { Self::Class(index) }
    }

    pub fn negated(self) -> Self {
        Self::Not(Box::new(self))
    }

    pub fn signed(self, is_true: bool) -> Self {
        if is_true { self } else { self.negated() }
    }

    pub fn arity(&self) -> usize {
        match self {
            Self::Role | Self::Same => 2,
            Self::Not(inner) => inner.arity(),
            _ => 1,
        }
    }

    pub fn tuples(&self) -> Vec<Vec<usize>> {
        (0..self.arity()).map(|_| 0..INDIVIDUALS.len()).multi_cartesian_product().collect()
    }

    pub fn holds(&self, model: &Interpretation, individuals: &[usize]) -> bool {
        let at = |position: usize| model.element(individuals[position]);
        let successors = || (0..model.size).filter(|&to| model.relates(at(0), to));
        match self {
            Self::Class(class) => model.extensions[*class] >> at(0) & 1 == 1,
            Self::Not(inner) => !inner.holds(model, individuals),
            Self::And(parts) => parts.iter().all(|part| part.holds(model, individuals)),
            Self::Or(parts) => parts.iter().any(|part| part.holds(model, individuals)),
            Self::Some(filler) => successors().any(|to| filler.holds(model, &[to])),
            Self::Only(filler) => successors().all(|to| filler.holds(model, &[to])),
            Self::Value(individual) => model.relates(at(0), model.element(*individual)),
            Self::AtMostOne => successors().count() <= 1,
            Self::Role => model.relates(at(0), at(1)),
            Self::Same => at(0) == at(1),
        }
    }

    /// In Manchester syntax.
    pub fn text(&self) -> String {
        match self {
            Self::Class(class) => NAMES[*class].into(),
            Self::Not(inner) => format!("not {}", inner.text()),
            Self::And(parts) => format!("({} and {})", parts[0].text(), parts[1].text()),
            Self::Or(parts) => format!("({} or {})", parts[0].text(), parts[1].text()),
            Self::Some(filler) => format!("(r some {})", filler.text()),
            Self::Only(filler) => format!("(r only {})", filler.text()),
            Self::Value(individual) => format!("(r value {})", INDIVIDUALS[*individual]),
            Self::AtMostOne => "(r max 1 Thing)".into(),
            Self::Role => "r".into(),
            Self::Same => "SameAs".into(),
        }
    }
}

/// A random ontology with its models. Where the domain is open nothing demands a further element, so the
/// named part of any model is one too.
pub struct World {
    pub all: Vec<Interpretation>,
    pub models: Models,
    pub document: String,
    pub has_unique_names: bool,
    pub is_closed: bool,
}

impl World {
    pub fn new(rng: &mut Rng, has_unique_names: bool, is_closed: bool) -> Self {
        let sizes = if has_unique_names { 2..=2 } else { 1..=2 };
        let all = sizes.flat_map(|size: usize| {
            let extensions =
                [size, size, size, size * size].map(|bits| 0..1_u8 << bits).into_iter().multi_cartesian_product();
            extensions.map(move |extensions| Interpretation { size, extensions: extensions.try_into().unwrap() })
        });
        let document = "Prefix: : <http://example.org/o#>\nOntology:\nClass: A Class: B Class: C ObjectProperty: r\n\
                        Individual: a Individual: b\n";
        let mut world =
            Self { all: all.collect(), models: Models::new(), document: document.into(), has_unique_names, is_closed };
        world.models = world.satisfying(|_| true);
        (0..rng.usize(1..=5)).for_each(|_| world.add_axiom(rng));
        world
    }

    pub fn flags(&self) -> Vec<&'static str> {
        let flags = [(self.has_unique_names, "--unique-names"), (self.is_closed, "--closed-domain")];
        flags.into_iter().filter(|(is_set, _)| *is_set).map(|(_, flag)| flag).collect()
    }

    pub fn satisfying(&self, test: impl Fn(&Interpretation) -> bool) -> Models {
        let mut models = Models::with_capacity(self.all.len());
        models.extend(self.all.iter().positions(test));
        models
    }

    pub fn entails(&self, models: &Models, formula: &Formula, tuple: &[usize]) -> bool {
        models.ones().all(|model| formula.holds(&self.all[model], tuple))
    }

    /// The `holds` atoms of what is true in all these models, sorted and between spaces.
    pub fn answers(&self, models: &Models, asks: &[Formula]) -> String {
        let answers = asks.iter().flat_map(|ask| {
            let entailed = ask.tuples().into_iter().filter(|tuple| self.entails(models, ask, tuple));
            entailed.map(|tuple| holds(&ask.text(), &tuple))
        });
        answers.sorted().dedup().join(" ")
    }

    /// A class expression that demands no further element where it is true; or, unless `is_true`, where it is false.
    pub fn class(&self, rng: &mut Rng, depth: usize, is_true: bool) -> Formula {
        let part = |rng: &mut Rng| self.class(rng, depth - 1, is_true);
        let is_universal = if self.is_closed { rng.bool() } else { is_true };
        match if depth == 0 { 0 } else { rng.usize(..10) } {
            0..=2 => Formula::Class(rng.usize(..3)),
            3 => self.class(rng, depth - 1, !is_true).negated(),
            4 => Formula::And(Box::new([part(rng), part(rng)])),
            5 | 6 => Formula::Or(Box::new([part(rng), part(rng)])),
            7 if is_universal && rng.bool() => Formula::AtMostOne,
            7 => Formula::Value(rng.usize(..2)),
            _ if is_universal => Formula::Only(Box::new(part(rng))),
            _ => Formula::Some(Box::new(part(rng))),
        }
    }

    pub fn asks(&self, rng: &mut Rng) -> Vec<Formula> {
        let ask = |_| match rng.usize(..8) {
            0 => Formula::Same.signed(rng.bool()),
            1..=3 => self.class(rng, 2, false),
            _ => Formula::name(rng.usize(..4)).signed(rng.bool()),
        };
        (0..3).map(ask).collect()
    }

    fn add_axiom(&mut self, rng: &mut Rng) {
        let (class, one, other) = (rng.usize(..3), rng.usize(..2), rng.usize(..2));
        let (name, subject) = (NAMES[class], INDIVIDUALS[one]);
        let everywhere = |test: &dyn Fn(&Interpretation, &[usize]) -> bool| {
            self.satisfying(|model| Formula::Role.tuples().iter().all(|pair| test(model, pair)))
        };
        let (named, sup) = (Formula::Class(class), self.class(rng, 2, true));
        let (text, models) = match rng.usize(..12) {
            0..=3 => (
                format!("Class: {name} SubClassOf: {}", sup.text()),
                everywhere(&|model, pair| !named.holds(model, pair) || sup.holds(model, pair)),
            ),
            4 if self.is_closed => (
                format!("Class: {name} EquivalentTo: {}", sup.text()),
                everywhere(&|model, pair| named.holds(model, pair) == sup.holds(model, pair)),
            ),
            4..=7 => (
                format!("Individual: {subject} Types: {}", sup.text()),
                self.satisfying(|model| sup.holds(model, &[one])),
            ),
            8 => (
                format!("ObjectProperty: r Domain: {}", sup.text()),
                everywhere(&|model, pair| !Formula::Role.holds(model, pair) || sup.holds(model, pair)),
            ),
            9 => (
                "ObjectProperty: r Characteristics: Symmetric".into(),
                everywhere(&|model, pair| {
                    Formula::Role.holds(model, pair) == Formula::Role.holds(model, &[pair[1], pair[0]])
                }),
            ),
            _ => (
                format!("Individual: {subject} Facts: r {}", INDIVIDUALS[other]),
                self.satisfying(|model| Formula::Role.holds(model, &[one, other])),
            ),
        };
        self.document.extend([text.as_str(), "\n"]);
        self.models &= models;
    }
}

pub fn holds(ask: &str, tuple: &[usize]) -> String {
    format!("holds({ask:?},{})", tuple.iter().map(|&individual| INDIVIDUALS[individual]).format(","))
}
