//! Small random ontologies in functional syntax.

use fastrand::Rng;

pub const CLASSES: [&str; 4] = ["A", "B", "C", "D"];
pub const ROLES: [&str; 3] = ["r", "s", "t"];
pub const INDIVIDUALS: [&str; 3] = ["a", "b", "c"];

pub struct Generator {
    pub rng: Rng,
    /// Disjunctions and nominals may occur.
    pub is_general: bool,
}

impl Generator {
    pub fn new(seed: u64) -> Self {
        Self { rng: Rng::with_seed(seed), is_general: seed.is_multiple_of(2) }
    }

    pub fn pick(&mut self, names: &[&'static str]) -> &'static str {
        names[self.rng.usize(..names.len())]
    }

    pub fn declarations() -> String {
        let kinds = [("Class", &CLASSES[..]), ("ObjectProperty", &ROLES), ("NamedIndividual", &INDIVIDUALS)];
        let all = kinds.iter().flat_map(|(kind, names)| names.iter().map(move |name| (kind, name)));
        all.map(|(kind, name)| format!("Declaration({kind}(:{name}))\n")).collect()
    }

    fn concept(&mut self) -> String {
        let (class, other, role) = (self.pick(&CLASSES), self.pick(&CLASSES), self.pick(&ROLES));
        match self.rng.u8(..if self.is_general { 10 } else { 6 }) {
            0 => format!("ObjectIntersectionOf(:{class} :{other})"),
            1 => format!("ObjectSomeValuesFrom(:{role} :{class})"),
            6 => format!("ObjectUnionOf(:{class} :{other})"),
            7 => format!("ObjectAllValuesFrom(:{role} :{class})"),
            8 => format!("ObjectComplementOf(:{class})"),
            9 => format!("ObjectOneOf(:{})", self.pick(&INDIVIDUALS)),
            _ => format!(":{class}"),
        }
    }

    pub fn axiom(&mut self) -> String {
        let (class, other, role, second) =
            (self.pick(&CLASSES), self.pick(&CLASSES), self.pick(&ROLES), self.pick(&ROLES));
        match self.rng.u8(..10) {
            0 if class != other => format!("DisjointClasses(:{class} :{other})"),
            1 => format!("EquivalentClasses(:{class} {})", self.concept()),
            2 => format!("SubObjectPropertyOf(:{role} :{second})"),
            3 => format!("ObjectPropertyRange(:{role} {})", self.concept()),
            4 => format!("FunctionalObjectProperty(:{role})"),
            _ => format!("SubClassOf({} {})", self.concept(), self.concept()),
        }
    }

    /// In functional syntax, and as owlingo words it.
    pub fn assertion(&mut self) -> (String, String) {
        let (one, other) = (self.pick(&INDIVIDUALS), self.pick(&INDIVIDUALS));
        let (class, role) = (self.pick(&CLASSES), self.pick(&ROLES));
        match self.rng.u8(..9) {
            0 | 1 => (format!("ObjectPropertyAssertion(:{role} :{one} :{other})"), format!("{one} {role} {other}")),
            2 => (format!("ClassAssertion(ObjectComplementOf(:{class}) :{one})"), format!("{one} Type not {class}")),
            3 if one < other => {
                (format!("DifferentIndividuals(:{one} :{other})"), format!("{one} DifferentFrom {other}"))
            }
            _ => (format!("ClassAssertion(:{class} :{one})"), format!("{one} Type {class}")),
        }
    }
}
