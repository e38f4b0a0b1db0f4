//! Class expressions and axioms in one line of Manchester syntax, as Protégé's explanations show them.

use std::borrow::Cow;
use std::fmt::{self, Display, Formatter};

use itertools::Itertools;

use super::axiom::{Argument, Cardinality, Characteristic, Comparison, Concept, Role, Rule, RuleAtom, Statement};
use super::datatype::{DataRange, Value};
use super::vocabulary::{ClassId, DataPropertyId, Entity, IndividualId, Interner, Vocabulary, local_name};

/// How names are spelled.
pub trait Naming {
    fn entity(&self, entity: Entity) -> Cow<'_, str>;
    fn individual(&self, individual: IndividualId) -> Cow<'_, str>;
}

/// Local names. What a program has added to the vocabulary is shown by its number.
impl Naming for Vocabulary {
    fn entity(&self, entity: Entity) -> Cow<'_, str> {
        match entity {
            Entity::Class(class) => local(&self.classes, class.index()),
            Entity::ObjectProperty(property) => local(&self.object_properties, property.index()),
            Entity::DataProperty(property) => local(&self.data_properties, property.index()),
        }
    }

    fn individual(&self, individual: IndividualId) -> Cow<'_, str> {
        if self.is_anonymous(individual) {
            return self.individuals.get(individual.index()).into();
        }
        local(&self.individuals, individual.index())
    }
}

fn local(names: &Interner, index: usize) -> Cow<'_, str> {
    if index >= names.len() {
        return format!("#{index}").into();
    }
    match local_name(names.get(index)) {
        "" => format!("<{}>", names.get(index)).into(),
        name => name.into(),
    }
}

/// A statement with local names.
pub fn statement(vocabulary: &Vocabulary, statement: &Statement) -> String {
    show(vocabulary, statement).to_string()
}

/// Displays a [`Statement`], [`Concept`], [`Role`] or id.
pub fn show<'a, Item: Render>(naming: &'a dyn Naming, item: &'a Item) -> impl Display + 'a {
    Shown(naming, item)
}

pub trait Render {
    fn render(&self, naming: &dyn Naming, out: &mut Formatter<'_>) -> fmt::Result;
}

struct Shown<'a, Item>(&'a dyn Naming, &'a Item);

impl<Item: Render> Display for Shown<'_, Item> {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        self.1.render(self.0, out)
    }
}

fn list<'a, Item: Render>(naming: &'a dyn Naming, items: &'a [Item], separator: &'a str) -> impl Display + 'a {
    items.iter().map(move |item| show(naming, item)).format(separator)
}

impl Render for ClassId {
    fn render(&self, naming: &dyn Naming, out: &mut Formatter<'_>) -> fmt::Result {
        out.write_str(&naming.entity(Entity::Class(*self)))
    }
}

impl Render for DataPropertyId {
    fn render(&self, naming: &dyn Naming, out: &mut Formatter<'_>) -> fmt::Result {
        out.write_str(&naming.entity(Entity::DataProperty(*self)))
    }
}

impl Render for IndividualId {
    fn render(&self, naming: &dyn Naming, out: &mut Formatter<'_>) -> fmt::Result {
        out.write_str(&naming.individual(*self))
    }
}

impl Render for Role {
    fn render(&self, naming: &dyn Naming, out: &mut Formatter<'_>) -> fmt::Result {
        let inverse = if self.inverted { "inverse " } else { "" };
        write!(out, "{inverse}{}", naming.entity(Entity::ObjectProperty(self.property)))
    }
}

impl Render for Value {
    fn render(&self, _: &dyn Naming, out: &mut Formatter<'_>) -> fmt::Result {
        write!(out, "{self}")
    }
}

/// As an operand: in parentheses unless it is atomic.
impl Render for DataRange {
    fn render(&self, _: &dyn Naming, out: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Self::Datatype(..) | Self::OneOf(_) | Self::Opaque(_) => write!(out, "{self}"),
            Self::Not(_) | Self::And(_) | Self::Or(_) => write!(out, "({self})"),
        }
    }
}

impl Display for Cardinality {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Self::Min(number) => write!(out, "min {number}"),
            Self::Max(number) => write!(out, "max {number}"),
            Self::Exactly(number) => write!(out, "exactly {number}"),
        }
    }
}

/// A class expression inside another: in parentheses unless it is atomic.
struct Operand<'a>(&'a dyn Naming, &'a Concept);

impl Display for Operand<'_> {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        let shown = show(self.0, self.1);
        if matches!(self.1, Concept::Class(_) | Concept::OneOf(_)) { shown.fmt(out) } else { write!(out, "({shown})") }
    }
}

impl Render for Concept {
    fn render(&self, names: &dyn Naming, out: &mut Formatter<'_>) -> fmt::Result {
        let operand = |concept| Operand(names, concept);
        match self {
            Self::Class(class) => class.render(names, out),
            Self::Not(inner) => write!(out, "not {}", operand(inner)),
            Self::And(parts) => parts.iter().map(operand).format(" and ").fmt(out),
            Self::Or(parts) => parts.iter().map(operand).format(" or ").fmt(out),
            Self::OneOf(members) => write!(out, "{{{}}}", list(names, members, ", ")),
            Self::Some(role, filler) => write!(out, "{} some {}", show(names, role), operand(filler)),
            Self::Only(role, filler) => write!(out, "{} only {}", show(names, role), operand(filler)),
            Self::HasValue(role, value) => write!(out, "{} value {}", show(names, role), show(names, value)),
            Self::HasSelf(role) => write!(out, "{} Self", show(names, role)),
            Self::Count(bound, role, filler) => write!(out, "{} {bound} {}", show(names, role), operand(filler)),
            Self::DataSome(property, range) => write!(out, "{} some {}", show(names, property), show(names, &**range)),
            Self::DataOnly(property, range) => write!(out, "{} only {}", show(names, property), show(names, &**range)),
            Self::DataHasValue(property, value) => write!(out, "{} value {value}", show(names, property)),
            Self::DataCount(bound, property, range) => {
                write!(out, "{} {bound} {}", show(names, property), show(names, &**range))
            }
        }
    }
}

impl Characteristic {
    pub const ALL: [Self; 7] = [
        Self::Functional,
        Self::InverseFunctional,
        Self::Reflexive,
        Self::Irreflexive,
        Self::Symmetric,
        Self::Asymmetric,
        Self::Transitive,
    ];

    pub fn name(self) -> &'static str {
        match self {
            Self::Functional => "Functional",
            Self::InverseFunctional => "InverseFunctional",
            Self::Reflexive => "Reflexive",
            Self::Irreflexive => "Irreflexive",
            Self::Symmetric => "Symmetric",
            Self::Asymmetric => "Asymmetric",
            Self::Transitive => "Transitive",
        }
    }
}

impl Comparison {
    pub const ALL: [Self; 6] =
        [Self::Equal, Self::NotEqual, Self::Less, Self::LessOrEqual, Self::Greater, Self::GreaterOrEqual];

    /// The local name of the SWRL built-in.
    pub fn name(self) -> &'static str {
        match self {
            Self::Equal => "equal",
            Self::NotEqual => "notEqual",
            Self::Less => "lessThan",
            Self::LessOrEqual => "lessThanOrEqual",
            Self::Greater => "greaterThan",
            Self::GreaterOrEqual => "greaterThanOrEqual",
        }
    }
}

impl Render for Statement {
    fn render(&self, names: &dyn Naming, out: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Self::SubClassOf(pair) => list(names, &pair[..], " SubClassOf ").fmt(out),
            Self::EquivalentClasses(all) => group(names, all, "EquivalentTo", "EquivalentClasses", out),
            Self::DisjointClasses(all) => group(names, all, "DisjointWith", "DisjointClasses", out),
            Self::DisjointUnion(class, parts) => {
                write!(out, "{} DisjointUnionOf {}", show(names, class), list(names, parts, ", "))
            }
            Self::SubRoleOf(chain, role) => {
                write!(out, "{} SubPropertyOf {}", list(names, chain, " o "), show(names, role))
            }
            Self::EquivalentRoles(all) => group(names, all, "EquivalentTo", "EquivalentProperties", out),
            Self::DisjointRoles(all) => group(names, all, "DisjointWith", "DisjointProperties", out),
            Self::InverseRoles(first, second) => list(names, &[*first, *second], " InverseOf ").fmt(out),
            Self::Domain(role, concept) => write!(out, "{} Domain {}", show(names, role), show(names, concept)),
            Self::Range(role, concept) => write!(out, "{} Range {}", show(names, role), show(names, concept)),
            Self::Characteristic(kind, role) => write!(out, "{}: {}", kind.name(), show(names, role)),
            Self::SubDataPropertyOf(sub, sup) => list(names, &[*sub, *sup], " SubPropertyOf ").fmt(out),
            Self::EquivalentDataProperties(all) => group(names, all, "EquivalentTo", "EquivalentProperties", out),
            Self::DisjointDataProperties(all) => group(names, all, "DisjointWith", "DisjointProperties", out),
            Self::DataDomain(property, concept) => {
                write!(out, "{} Domain {}", show(names, property), show(names, concept))
            }
            Self::DataRange(property, range) => write!(out, "{} Range {range}", show(names, property)),
            Self::FunctionalDataProperty(property) => write!(out, "Functional: {}", show(names, property)),
            Self::HasKey(key) => {
                let comma = if key.roles.is_empty() || key.data_properties.is_empty() { "" } else { ", " };
                let (roles, data) = (list(names, &key.roles, ", "), list(names, &key.data_properties, ", "));
                write!(out, "{} HasKey {roles}{comma}{data}", show(names, &key.class))
            }
            Self::SameIndividuals(all) => group(names, all, "SameAs", "SameIndividual", out),
            Self::DifferentIndividuals(all) => group(names, all, "DifferentFrom", "DifferentIndividuals", out),
            Self::Member(concept, member) => write!(out, "{} Type {}", show(names, member), show(names, concept)),
            Self::Related(role, from, to) => {
                write!(out, "{} {} {}", show(names, from), show(names, role), show(names, to))
            }
            Self::NotRelated(role, from, to) => {
                write!(out, "not ({})", show(names, &Self::Related(*role, *from, *to)))
            }
            Self::Valued(property, subject, value) => {
                write!(out, "{} {} {value}", show(names, subject), show(names, property))
            }
            Self::NotValued(property, subject, value) => {
                write!(out, "not ({} {} {value})", show(names, subject), show(names, property))
            }
            Self::Rule(rule) => {
                let atoms = |atoms: &[RuleAtom]| atoms.iter().map(|atom| rule_atom(names, rule, atom)).join(", ");
                write!(out, "{} -> {}", atoms(&rule.body), atoms(&rule.head))
            }
        }
    }
}

fn group(names: &dyn Naming, items: &[impl Render], infix: &str, head: &str, out: &mut Formatter<'_>) -> fmt::Result {
    match items {
        [first, second] => write!(out, "{} {infix} {}", show(names, first), show(names, second)),
        _ => write!(out, "{head}: {}", list(names, items, ", ")),
    }
}

fn rule_atom(names: &dyn Naming, rule: &Rule, atom: &RuleAtom) -> String {
    let object = |term: &Argument<IndividualId>| argument(names, rule, term);
    let data = |term: &Argument<Value>| argument(names, rule, term);
    match atom {
        RuleAtom::Member(concept, member) => format!("{}({})", Operand(names, concept), object(member)),
        RuleAtom::Related(role, from, to) => format!("{}({}, {})", show(names, role), object(from), object(to)),
        RuleAtom::Valued(property, from, to) => format!("{}({}, {})", show(names, property), object(from), data(to)),
        RuleAtom::Same(first, second) => format!("SameAs({}, {})", object(first), object(second)),
        RuleAtom::Different(first, second) => format!("DifferentFrom({}, {})", object(first), object(second)),
        RuleAtom::InRange(range, value) => format!("{}({})", show(names, range), data(value)),
        RuleAtom::Compare(how, left, right) => format!("{}({}, {})", how.name(), data(left), data(right)),
        RuleAtom::BuiltIn(built_in, arguments) => {
            format!("{}({})", built_in.name(), arguments.iter().map(data).collect::<Vec<_>>().join(", "))
        }
    }
}

fn argument(names: &dyn Naming, rule: &Rule, argument: &Argument<impl Render>) -> String {
    match argument {
        Argument::Variable(variable) => format!("?{}", rule.variables[variable.index()]),
        Argument::Constant(constant) => show(names, constant).to_string(),
    }
}
