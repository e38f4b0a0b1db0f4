//! Assertions as a Turtle document that is OWL 2 on its own: each name is declared.

use indexmap::IndexSet;
use itertools::Itertools;
use oxrdf::{BlankNode, Literal, NamedNode, NamedOrBlankNode, Term, Triple};
use rustc_hash::FxBuildHasher;

use crate::aside::Property;
use crate::axiom::{Cardinality, Concept, Role};
use crate::datatype::{DataRange, Value};
use crate::iri::{RDF, RDFS, STANDARD, XSD, is_standard_annotation};
use crate::names::Names;
use crate::vocabulary::{Entity, IndividualId, OWL};

/// What an assertion says of its subject.
pub enum Object {
    Iri(String),
    Value(Value),
}

type Triples = IndexSet<Triple, FxBuildHasher>;

pub struct Document<'a, 'o> {
    names: &'a Names<'o>,
    /// Gives the IRI of an individual in a class expression.
    individual: &'a dyn Fn(IndividualId) -> String,
    declarations: Triples,
    assertions: Triples,
    blank_nodes: usize,
}

/// Escapes what no IRI may hold.
fn node(iri: &str) -> NamedNode {
    NamedNode::new(iri).unwrap_or_else(|_| NamedNode::new_unchecked(escaped(iri, ":/?#@!$&'()*+,;=")))
}

/// Leaves letters, digits, `-._~` and the `allowed` signs as they are.
pub fn escaped(text: &str, allowed: &str) -> String {
    let mut escaped = String::new();
    for letter in text.chars() {
        if letter.is_alphanumeric() || "-._~".contains(letter) || allowed.contains(letter) {
            escaped.push(letter);
        } else {
            escaped.extend(letter.to_string().bytes().map(|byte| format!("%{byte:02X}")));
        }
    }
    escaped
}

/// Whether every reader of Turtle takes it for a prefix, and behind one.
fn is_plain(name: &str) -> bool {
    name.starts_with(|letter: char| letter.is_ascii_alphabetic())
        && name.chars().all(|letter| letter.is_ascii_alphanumeric() || letter == '_' || letter == '-')
}

/// Line breaks and tabs stand as they are.
fn quoted(text: &str) -> String {
    let quote = if text.contains(char::is_control) { r#"""""# } else { "\"" };
    format!("{quote}{}{quote}", text.replace('\\', "\\\\").replace('"', "\\\""))
}

/// Of a name such as `owl:Class`, or of an `<iri>`.
fn standard(name: &str) -> NamedNode {
    let expand =
        |(prefix, namespace): (&str, &str)| Some([namespace, name.strip_prefix(prefix)?.strip_prefix(':')?].concat());
    node(&STANDARD.into_iter().find_map(expand).unwrap_or_else(|| name.trim_matches(['<', '>']).to_owned()))
}

fn literal(value: &Value) -> Term {
    let (text, tag) = value.literal();
    match tag.strip_prefix('@') {
        Some(language) => Literal::new_language_tagged_literal_unchecked(text, language).into(),
        None => Literal::new_typed_literal(text, standard(&tag)).into(),
    }
}

impl<'a, 'o> Document<'a, 'o> {
    pub fn new(names: &'a Names<'o>, individual: &'a dyn Fn(IndividualId) -> String) -> Self {
        Self { names, individual, declarations: Triples::default(), assertions: Triples::default(), blank_nodes: 0 }
    }

    pub fn member(&mut self, subject: &str, concept: &Concept) {
        let (subject, class) = (self.named(subject), self.concept(concept));
        self.add(subject, "rdf:type", class);
    }

    /// The kind of the object decides that of the property.
    pub fn related(&mut self, subject: &str, property: &str, object: &Object, is_true: bool) {
        let (kind, target, object) = match object {
            Object::Iri(iri) => ("owl:ObjectProperty", "owl:targetIndividual", self.named(iri).into()),
            Object::Value(value) => ("owl:DatatypeProperty", "owl:targetValue", literal(value)),
        };
        let (subject, property) = (self.named(subject), self.declared(property, kind));
        if is_true {
            self.assertions.insert(Triple::new(subject, property, object));
        } else {
            let fields = [
                ("owl:sourceIndividual", subject.into()),
                ("owl:assertionProperty", property.into()),
                (target, object),
            ];
            self.structure("owl:NegativePropertyAssertion", fields);
        }
    }

    pub fn same(&mut self, subject: &str, object: &str, is_true: bool) {
        let (subject, object) = (self.named(subject), self.named(object));
        self.add(subject, if is_true { "owl:sameAs" } else { "owl:differentFrom" }, object);
    }

    pub fn annotation(&mut self, subject: &str, property: &str, object: &Object) {
        let property = if is_standard_annotation(property) {
            node(property)
        } else {
            self.declared(property, "owl:AnnotationProperty")
        };
        let object = match object {
            Object::Iri(iri) => node(iri).into(),
            Object::Value(value) => literal(value),
        };
        self.assertions.insert(Triple::new(node(subject), property, object));
    }

    /// The serializer of `oxttl` is not used, since the OWL API misreads its escapes in names and in texts.
    pub fn finish(self) -> String {
        let home = self.names.ontology().default_namespace.as_deref().map(|namespace| ("", namespace));
        let offered = STANDARD.into_iter().take(4).chain(home).chain(self.names.prefixes());
        let usable =
            offered.filter(|(prefix, at)| (prefix.is_empty() || is_plain(prefix)) && NamedNode::new(*at).is_ok());
        let prefixes = usable.unique_by(|(prefix, _)| *prefix).collect_vec();
        let abbreviated = |iri: &str| {
            let fitting = prefixes.iter().filter_map(|(prefix, at)| Some((prefix, iri.strip_prefix(at)?)));
            let mut plain = fitting.filter(|(_, local)| is_plain(local));
            plain.next().map_or_else(|| format!("<{iri}>"), |(prefix, local)| format!("{prefix}:{local}"))
        };
        let short = |term: &Term| match term {
            Term::NamedNode(name) => abbreviated(name.as_str()),
            Term::Literal(literal) => match literal.language() {
                Some(language) => format!("{}@{language}", quoted(literal.value())),
                None if literal.datatype().as_str().strip_prefix(XSD) == Some("string") => quoted(literal.value()),
                None => format!("{}^^{}", quoted(literal.value()), abbreviated(literal.datatype().as_str())),
            },
            other => other.to_string(),
        };
        let mut text = prefixes.iter().map(|(prefix, at)| format!("@prefix {prefix}: <{at}> .\n")).join("");
        text += "\n[] a owl:Ontology .\n";
        let is_type = |name: &NamedNode| name.as_str().strip_prefix(RDF) == Some("type");
        let triples = self.declarations.into_iter().chain(self.assertions);
        let groups =
            triples.into_group_map_by(|triple| (triple.subject.is_blank_node(), short(&triple.subject.clone().into())));
        for ((_, subject), triples) in groups.into_iter().sorted_by(|(one, _), (other, _)| one.cmp(other)) {
            let field = |Triple { predicate, object, .. }: Triple| {
                format!(
                    "{} {}",
                    if is_type(&predicate) { "a".to_owned() } else { short(&predicate.into()) },
                    short(&object)
                )
            };
            text += &format!("\n{subject} {} .\n", triples.into_iter().map(field).join(" ;\n    "));
        }
        text
    }

    fn add(&mut self, subject: impl Into<NamedOrBlankNode>, keyword: &str, object: impl Into<Term>) {
        self.assertions.insert(Triple::new(subject, standard(keyword), object));
    }

    fn declared(&mut self, iri: &str, kind: &str) -> NamedNode {
        let name = node(iri);
        if ![OWL, RDF, RDFS, XSD].iter().any(|namespace| iri.starts_with(namespace)) {
            self.declarations.insert(Triple::new(name.clone(), standard("rdf:type"), standard(kind)));
        }
        name
    }

    fn named(&mut self, iri: &str) -> NamedNode {
        self.declared(iri, "owl:NamedIndividual")
    }

    /// A blank node with this type, unless that is empty, and these fields.
    fn structure<'k>(&mut self, kind: &str, fields: impl IntoIterator<Item = (&'k str, Term)>) -> Term {
        self.blank_nodes += 1;
        let subject = BlankNode::new_unchecked(format!("n{}", self.blank_nodes));
        if !kind.is_empty() {
            self.add(subject.clone(), "rdf:type", standard(kind));
        }
        for (keyword, object) in fields {
            self.add(subject.clone(), keyword, object);
        }
        subject.into()
    }

    fn list<T>(&mut self, items: &[T], write: impl Fn(&mut Self, &T) -> Term) -> Term {
        items.iter().rfold(standard("rdf:nil").into(), |rest, item| {
            let first = write(self, item);
            self.structure("", [("rdf:first", first), ("rdf:rest", rest)])
        })
    }

    fn property(&mut self, property: Property) -> Term {
        match property {
            Property::Data(id) => {
                self.declared(self.names.entity_iri(Entity::DataProperty(id)), "owl:DatatypeProperty").into()
            }
            Property::Object(Role { property, inverted }) => {
                let name = self.declared(self.names.entity_iri(Entity::ObjectProperty(property)), "owl:ObjectProperty");
                if inverted { self.structure("", [("owl:inverseOf", name.into())]) } else { name.into() }
            }
        }
    }

    fn concept(&mut self, concept: &Concept) -> Term {
        let individual = |this: &mut Self, id: &IndividualId| Term::from(this.named(&(this.individual)(*id)));
        let (property, fields) = match concept {
            Concept::Class(class) => {
                return self.declared(self.names.entity_iri(Entity::Class(*class)), "owl:Class").into();
            }
            Concept::Not(inner) => (None, vec![("owl:complementOf", self.concept(inner))]),
            Concept::And(parts) => (None, vec![("owl:intersectionOf", self.list(parts, Self::concept))]),
            Concept::Or(parts) => (None, vec![("owl:unionOf", self.list(parts, Self::concept))]),
            Concept::OneOf(members) => (None, vec![("owl:oneOf", self.list(members, individual))]),
            Concept::Some(role, filler) => {
                (Some(Property::Object(*role)), vec![("owl:someValuesFrom", self.concept(filler))])
            }
            Concept::Only(role, filler) => {
                (Some(Property::Object(*role)), vec![("owl:allValuesFrom", self.concept(filler))])
            }
            Concept::HasValue(role, value) => {
                (Some(Property::Object(*role)), vec![("owl:hasValue", individual(self, value))])
            }
            Concept::HasSelf(role) => {
                (Some(Property::Object(*role)), vec![("owl:hasSelf", Literal::from(true).into())])
            }
            Concept::Count(bound, role, filler) => {
                (Some(Property::Object(*role)), vec![cardinality(*bound), ("owl:onClass", self.concept(filler))])
            }
            Concept::DataSome(id, range) => {
                (Some(Property::Data(*id)), vec![("owl:someValuesFrom", self.range(range))])
            }
            Concept::DataOnly(id, range) => (Some(Property::Data(*id)), vec![("owl:allValuesFrom", self.range(range))]),
            Concept::DataHasValue(id, value) => (Some(Property::Data(*id)), vec![("owl:hasValue", literal(value))]),
            Concept::DataCount(bound, id, range) => {
                (Some(Property::Data(*id)), vec![cardinality(*bound), ("owl:onDataRange", self.range(range))])
            }
        };
        let property = property.map(|property| ("owl:onProperty", self.property(property)));
        self.structure(
            if property.is_some() { "owl:Restriction" } else { "owl:Class" },
            property.into_iter().chain(fields),
        )
    }

    fn range(&mut self, range: &DataRange) -> Term {
        let fields = match range {
            DataRange::Datatype(datatype, facets) if facets.is_empty() => {
                return standard(&datatype.to_string()).into();
            }
            DataRange::Opaque(Some(iri)) => return self.declared(iri, "rdfs:Datatype").into(),
            DataRange::Opaque(None) => unreachable!("no class expression can write all opaque datatypes"),
            DataRange::Datatype(datatype, facets) => {
                let facets =
                    self.list(facets, |this, facet| this.structure("", [(facet.name(), literal(facet.value()))]));
                vec![("owl:onDatatype", standard(&datatype.to_string()).into()), ("owl:withRestrictions", facets)]
            }
            DataRange::Not(inner) => vec![("owl:datatypeComplementOf", self.range(inner))],
            DataRange::And(parts) => vec![("owl:intersectionOf", self.list(parts, Self::range))],
            DataRange::Or(parts) => vec![("owl:unionOf", self.list(parts, Self::range))],
            DataRange::OneOf(values) => vec![("owl:oneOf", self.list(values, |_, value| literal(value)))],
        };
        self.structure("rdfs:Datatype", fields)
    }
}

fn cardinality(bound: Cardinality) -> (&'static str, Term) {
    let (keyword, number) = match bound {
        Cardinality::Min(number) => ("owl:minQualifiedCardinality", number),
        Cardinality::Max(number) => ("owl:maxQualifiedCardinality", number),
        Cardinality::Exactly(number) => ("owl:qualifiedCardinality", number),
    };
    (keyword, Literal::new_typed_literal(number.to_string(), standard("xsd:nonNegativeInteger")).into())
}
