//! A description logic over the classes `A`, `B`, `C`, the role `r`, and a domain of just `a` and `b`.

pub const CLASSES: [&str; 3] = ["A", "B", "C"];
pub const INDIVIDUALS: [&str; 2] = ["a", "b"];

/// One bit for each membership, then one for each pair of the role.
pub type Model = u16;

pub const MODELS: std::ops::Range<Model> = 0..1 << 10;

pub fn member_bit(class: usize, individual: usize) -> Model {
    1 << (2 * class + individual)
}

pub fn pair_bit(subject: usize, object: usize) -> Model {
    1 << (6 + 2 * subject + object)
}

#[derive(Clone, Debug)]
pub enum Concept {
    Class(usize),
    Nominal(usize),
    Not(Box<Concept>),
    And(Box<[Concept; 2]>),
    Or(Box<[Concept; 2]>),
    /// At least so many neighbours, along the role or against it.
    AtLeast(usize, bool, Box<Concept>),
}

impl Concept {
    pub fn has(&self, model: Model, individual: usize) -> bool {
        match self {
            Self::Class(class) => model & member_bit(*class, individual) != 0,
            Self::Nominal(named) => *named == individual,
            Self::Not(inner) => !inner.has(model, individual),
            Self::And(both) => both.iter().all(|part| part.has(model, individual)),
            Self::Or(either) => either.iter().any(|part| part.has(model, individual)),
            Self::AtLeast(count, is_inverse, filler) => {
                let edge = |other| if *is_inverse { pair_bit(other, individual) } else { pair_bit(individual, other) };
                (0..2).filter(|&other| model & edge(other) != 0 && filler.has(model, other)).count() >= *count
            }
        }
    }

    pub fn functional(&self) -> String {
        match self {
            Self::Class(class) => format!(":{}", CLASSES[*class]),
            Self::Nominal(named) => format!("ObjectOneOf(:{})", INDIVIDUALS[*named]),
            Self::Not(inner) => format!("ObjectComplementOf({})", inner.functional()),
            Self::And(both) => format!("ObjectIntersectionOf({} {})", both[0].functional(), both[1].functional()),
            Self::Or(either) => format!("ObjectUnionOf({} {})", either[0].functional(), either[1].functional()),
            Self::AtLeast(count, is_inverse, filler) => {
                let role = if *is_inverse { "ObjectInverseOf(:r)" } else { ":r" };
                format!("ObjectMinCardinality({count} {role} {})", filler.functional())
            }
        }
    }

    pub fn manchester(&self) -> String {
        match self {
            Self::Class(class) => CLASSES[*class].to_owned(),
            Self::Nominal(named) => format!("{{{}}}", INDIVIDUALS[*named]),
            Self::Not(inner) => format!("(not {})", inner.manchester()),
            Self::And(both) => format!("({} and {})", both[0].manchester(), both[1].manchester()),
            Self::Or(either) => format!("({} or {})", either[0].manchester(), either[1].manchester()),
            Self::AtLeast(count, is_inverse, filler) => {
                format!("({}r min {count} {})", if *is_inverse { "inverse " } else { "" }, filler.manchester())
            }
        }
    }
}

#[derive(Clone, Debug)]
pub enum Axiom {
    Inclusion(Concept, Concept),
    Related(usize, usize),
}

impl Axiom {
    pub fn holds(&self, model: Model) -> bool {
        match self {
            Self::Inclusion(sub, sup) => {
                (0..2).all(|individual| !sub.has(model, individual) || sup.has(model, individual))
            }
            Self::Related(subject, object) => model & pair_bit(*subject, *object) != 0,
        }
    }
}

pub fn text(axioms: &[Axiom]) -> String {
    let declarations = "Declaration(Class(:A)) Declaration(Class(:B)) Declaration(Class(:C)) \
        Declaration(ObjectProperty(:r)) Declaration(NamedIndividual(:a)) Declaration(NamedIndividual(:b))";
    axioms.iter().fold(declarations.to_owned(), |text, axiom| match axiom {
        Axiom::Inclusion(sub, sup) => format!("{text}\nSubClassOf({} {})", sub.functional(), sup.functional()),
        Axiom::Related(subject, object) => {
            format!("{text}\nObjectPropertyAssertion(:r :{} :{})", INDIVIDUALS[*subject], INDIVIDUALS[*object])
        }
    })
}
