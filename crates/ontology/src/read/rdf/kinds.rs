//! What kind of thing each term is.
//!
//! A declaration in any file comes first, then what axioms imply, then what assertions suggest.
//! Each kind of evidence is used only where the ones before have said nothing.

use rustc_hash::FxHashMap;

use super::keyword::is_reserved;
use super::nodes::is_facet;
use super::slips::is_made_up;
use super::{Graph, Keyword, Nodes, Term, Triple};
use crate::MAX_NESTING;
use crate::iri::{is_standard_annotation, is_standard_datatype};
use crate::read::builder::Builder;
use crate::vocabulary::FileId;

pub(super) type Kind = u16;

pub(super) const CLASS: Kind = 1;
pub(super) const DATATYPE: Kind = 1 << 1;
pub(super) const OBJECT: Kind = 1 << 2;
pub(super) const DATA: Kind = 1 << 3;
pub(super) const ANNOTATION: Kind = 1 << 4;
pub(super) const VARIABLE: Kind = 1 << 5;
/// Typed `rdf:Property`, which does not say of which kind.
const PROPERTY: Kind = 1 << 6;
/// A property that is declared as an object or data property, or that an axiom speaks of.
const LOGICAL: Kind = 1 << 7;
const INDIVIDUAL: Kind = 1 << 8;
/// An ontology, a list, an axiom or a rule: what else is said about it is an annotation.
pub(super) const META: Kind = 1 << 9;
/// A SHACL shape, or a blank node that is the value of an annotation.
const REMARK: Kind = 1 << 10;
pub(super) const RESERVED: Kind = 1 << 11;
/// An ontology or a list, which a [`DECLARED`] property makes an individual in spite of [`META`].
const RESOURCE: Kind = 1 << 12;
/// Declared as an object or data property.
const DECLARED: Kind = 1 << 13;

/// In a standard namespace, or in one like it, which has no such term.
const MADE_UP: Kind = 1 << 14;

const SHAPES: [&str; 2] = ["http://www.w3.org/ns/shacl#NodeShape", "http://www.w3.org/ns/shacl#PropertyShape"];

pub(super) struct Kinds {
    kinds: Vec<Kind>,
    /// Properties that an axiom relates, and that must so be of one kind.
    related: FxHashMap<Term, Vec<Term>>,
    /// SHACL's classes of shapes, unless a file says more of them.
    shapes: Vec<Term>,
    /// What each file declares a property to be.
    declared_in: FxHashMap<(Term, FileId), Kind>,
}

impl Kinds {
    pub fn of(&self, term: Term) -> Kind {
        self.kinds[term.index()]
    }

    pub fn is(&self, term: Term, kinds: Kind) -> bool {
        self.of(term) & kinds != 0
    }

    fn mark(&mut self, term: Term, kind: Kind) {
        self.kinds[term.index()] |= kind;
    }

    pub fn is_annotation_property(&self, term: Term) -> bool {
        self.of(term) & (ANNOTATION | OBJECT | DATA) == ANNOTATION
    }

    /// Whether this file declares it as one, and as nothing else.
    pub fn is_annotation_property_in(&self, term: Term, file: FileId) -> bool {
        self.declared_in.get(&(term, file)) == Some(&ANNOTATION)
    }

    pub fn is_made_up(&self, term: Term) -> bool {
        self.is(term, MADE_UP)
    }

    pub fn is_shape_class(&self, term: Term) -> bool {
        self.shapes.contains(&term)
    }

    fn is_about_schema(&self, triple: &Triple) -> bool {
        self.is(triple.subject, CLASS | DATATYPE | OBJECT | DATA | ANNOTATION | PROPERTY | LOGICAL | REMARK)
            && !self.is(triple.subject, INDIVIDUAL)
    }

    pub fn is_about_individual(&self, triple: &Triple) -> bool {
        !self.is_about_schema(triple) && self.of(triple.subject) & (META | INDIVIDUAL) != META
    }

    /// Whether it says something of a name, and not of an ontology, an axiom or a rule.
    pub fn is_about_name(&self, triple: &Triple) -> bool {
        self.is_about_schema(triple) || self.is_about_individual(triple)
    }

    /// Whether an annotation becomes an assertion where a dl-atom names its property.
    pub fn is_remark(&self, triple: &Triple) -> bool {
        self.is_about_schema(triple) && !self.is_annotation_property(triple.predicate)
    }

    /// Whether a triple whose predicate is no keyword is no assertion.
    pub fn is_annotation(&self, triple: &Triple) -> bool {
        let is_asserted =
            self.is(triple.subject, RESOURCE) && self.of(triple.predicate) & (DECLARED | ANNOTATION) == DECLARED;
        self.is_annotation_property(triple.predicate)
            || (self.of(triple.subject) & (META | INDIVIDUAL) == META && !is_asserted)
            || (self.is_about_schema(triple) && self.of(triple.predicate) & (LOGICAL | ANNOTATION) != LOGICAL)
    }

    pub fn declared(graph: &Graph, nodes: &Nodes) -> Self {
        let standard = |index| match graph.text(Term::new(index)) {
            iri if !iri.contains("w3.org/") && !iri.contains("daml.org/") => 0,
            iri if is_standard_datatype(iri) => DATATYPE,
            iri if is_standard_annotation(iri) => ANNOTATION,
            iri if is_made_up(iri) => ANNOTATION | MADE_UP,
            iri if is_reserved(iri) && !is_facet(iri) => RESERVED,
            _ => 0,
        };
        let mut shapes: Vec<_> = SHAPES.iter().filter_map(|iri| graph.find(iri)).collect();
        shapes.retain(|&class| graph.triples.iter().all(|triple| triple.subject != class));
        let kinds = (0..graph.term_count()).map(standard).collect();
        let mut kinds = Self { kinds, related: FxHashMap::default(), shapes, declared_in: FxHashMap::default() };
        for triple in graph.triples.iter().filter(|triple| triple.predicate == Keyword::Type.into()) {
            let kind = match triple.object.keyword() {
                Some(Keyword::Class | Keyword::RdfsClass | Keyword::Restriction | Keyword::DeprecatedClass) => CLASS,
                Some(Keyword::Datatype | Keyword::DataRange) => DATATYPE,
                Some(Keyword::ObjectProperty) => OBJECT | LOGICAL | DECLARED,
                Some(Keyword::DatatypeProperty) => DATA | LOGICAL | DECLARED,
                Some(Keyword::AnnotationProperty | Keyword::OntologyProperty) => ANNOTATION,
                Some(Keyword::Property | Keyword::DeprecatedProperty) => PROPERTY,
                Some(Keyword::Variable) => VARIABLE | META,
                Some(Keyword::NamedIndividual | Keyword::Thing | Keyword::Nothing) => INDIVIDUAL,
                Some(Keyword::Resource) => 0,
                Some(keyword) if keyword.characteristic().is_some() => 0,
                Some(Keyword::Ontology | Keyword::List) => META | RESOURCE,
                Some(_) => META,
                None if kinds.is_shape_class(triple.object) => REMARK,
                None => {
                    kinds.mark(triple.object, CLASS);
                    INDIVIDUAL
                }
            };
            kinds.mark(triple.subject, kind);
            if kind & (DECLARED | ANNOTATION) != 0 {
                *kinds.declared_in.entry((triple.subject, triple.source.file)).or_default() |= kind;
            }
        }
        for triple in &graph.triples {
            let defines_range = match triple.predicate.keyword() {
                Some(Keyword::EquivalentClass) => kinds.is_range(graph, nodes, triple.object),
                Some(Keyword::OnDatatype | Keyword::DatatypeComplementOf) => true,
                Some(Keyword::OneOf) => kinds.is_range(graph, nodes, triple.subject),
                _ => false,
            };
            if defines_range && !kinds.is(triple.subject, CLASS) {
                kinds.mark(triple.subject, DATATYPE);
            }
        }
        kinds
    }

    /// Whether a term is a data range, and not a class.
    pub fn is_range(&self, graph: &Graph, nodes: &Nodes, mut term: Term) -> bool {
        for _ in 0..MAX_NESTING {
            let first = |field| nodes.peek(nodes.peek(term, field)?, Keyword::First);
            if self.is(term, DATATYPE) || first(Keyword::OneOf).is_some_and(|member| graph.is_literal(member)) {
                return true;
            }
            match first(Keyword::UnionOf).or_else(|| first(Keyword::IntersectionOf)) {
                Some(member) if !self.is(term, CLASS) => term = member,
                _ => break,
            }
        }
        false
    }

    pub fn infer(&mut self, graph: &Graph, nodes: &Nodes, builder: &mut Builder<'_>) {
        self.learn(graph, builder);
        let mut evidence = Vec::new();
        for triple in &graph.triples {
            self.examine(graph, nodes, triple, &mut evidence);
        }
        for &(property, _) in &evidence {
            // Vocabularies restrict the cells of their own lists.
            if matches!(property.keyword(), Some(Keyword::First | Keyword::Rest)) {
                self.kinds[property.index()] &= !RESERVED;
            }
            if !self.is(property, ANNOTATION | RESERVED) {
                self.mark(property, LOGICAL);
            }
        }
        self.spread(evidence);
        self.mark_remarks(graph);
        let assertions = graph.triples.iter().filter(|triple| {
            !self.is(triple.predicate, OBJECT | DATA | RESERVED | DATATYPE) && !self.is_annotation(triple)
        });
        let mut evidence = FxHashMap::default();
        for triple in assertions {
            *evidence.entry(triple.predicate).or_default() |=
                if graph.is_literal(triple.object) { DATA } else { OBJECT };
        }
        self.spread(evidence.into_iter().collect());
        self.teach(graph, builder);
    }

    /// Takes in what the files read last have declared. A property of no known kind is an object property.
    pub fn settle(&mut self, graph: &Graph, builder: &mut Builder<'_>) {
        self.learn(graph, builder);
        self.spread(Vec::new());
        for kind in self.kinds.iter_mut().filter(|kind| **kind & (LOGICAL | OBJECT | DATA | ANNOTATION) == LOGICAL) {
            *kind |= OBJECT;
        }
        self.teach(graph, builder);
    }

    /// Lets a program speak of an `rdf:Property` that nothing uses.
    pub fn declare_unused(&mut self, graph: &Graph, builder: &mut Builder<'_>) {
        graph.triples.iter().for_each(|triple| self.kinds[triple.predicate.index()] &= !PROPERTY);
        for kind in self.kinds.iter_mut().filter(|kind| **kind & (PROPERTY | OBJECT | DATA | ANNOTATION) == PROPERTY) {
            *kind |= OBJECT;
        }
        self.teach(graph, builder);
    }

    fn learn(&mut self, graph: &Graph, builder: &Builder<'_>) {
        if graph.triples.is_empty() {
            return;
        }
        let vocabulary = &builder.ontology.vocabulary;
        let datatypes = builder.ontology.definitions.datatypes().map(|iri| (iri, DATATYPE));
        let known = [
            (&vocabulary.classes, CLASS),
            (&vocabulary.object_properties, OBJECT | LOGICAL | DECLARED),
            (&vocabulary.data_properties, DATA | LOGICAL | DECLARED),
            (&vocabulary.individuals, INDIVIDUAL),
            (&builder.ontology.annotations.properties, ANNOTATION),
        ];
        let known = known.into_iter().flat_map(|(names, kind)| names.iter().map(move |iri| (iri, kind)));
        for (term, kind) in known.chain(datatypes).filter_map(|(iri, kind)| Some((graph.find(iri)?, kind))) {
            if !self.is(term, kind & (OBJECT | DATA)) {
                self.mark(term, kind);
            }
        }
    }

    fn teach(&self, graph: &Graph, builder: &mut Builder<'_>) {
        let entities =
            (0..self.kinds.len()).map(Term::new).filter(|&term| self.is(term, CLASS | DATATYPE | OBJECT | DATA));
        for term in entities.filter(|&term| graph.is_iri(term) && !self.is(term, RESERVED)) {
            let (iri, ontology) = (graph.text(term), &mut builder.ontology);
            if self.is(term, DATATYPE) {
                ontology.definitions.declare(iri);
            } else if self.is(term, CLASS) {
                ontology.vocabulary.class(iri);
            }
            if self.is(term, OBJECT) {
                ontology.vocabulary.object_property(iri);
            }
            if self.is(term, DATA) {
                ontology.vocabulary.data_property(iri);
            }
        }
    }

    /// Gathers what an axiom or an expression implies. A kind of zero stands for some logical property.
    fn examine(&mut self, graph: &Graph, nodes: &Nodes, triple: &Triple, evidence: &mut Vec<(Term, Kind)>) {
        use Keyword as K;
        let &Triple { subject, object, .. } = triple;
        let Some(keyword) = triple.predicate.keyword() else { return };
        let filler = |term: Term| match term.keyword() {
            Some(K::Resource) => 0,
            _ if graph.is_literal(term) || self.is_range(graph, nodes, term) => DATA,
            _ => OBJECT,
        };
        let members = |list| std::iter::successors(Some(list), |&cell| nodes.peek(cell, K::Rest)).take(MAX_NESTING);
        let members = |list| members(list).filter_map(|cell| nodes.peek(cell, K::First));
        let mut related = Vec::new();
        match keyword {
            K::Type => match object.keyword() {
                Some(K::FunctionalProperty) => evidence.push((subject, 0)),
                Some(K::AllDisjointProperties) => {
                    related.extend(nodes.peek(subject, K::Members).into_iter().flat_map(members))
                }
                Some(K::IndividualPropertyAtom) => {
                    evidence.extend(nodes.peek(subject, K::PropertyPredicate).zip(Some(OBJECT)))
                }
                Some(K::DatavaluedPropertyAtom) => {
                    evidence.extend(nodes.peek(subject, K::PropertyPredicate).zip(Some(DATA)))
                }
                other => evidence.extend(other.and_then(K::characteristic).map(|_| (subject, OBJECT))),
            },
            K::Domain => evidence.push((subject, 0)),
            K::Range if object == K::List.into() => {
                self.mark(object, CLASS);
                evidence.push((subject, OBJECT));
            }
            K::Range => evidence.push((subject, filler(object))),
            K::InverseOf => evidence.extend([(subject, OBJECT), (object, OBJECT)]),
            K::PropertyChainAxiom => evidence.extend(members(object).chain([subject]).map(|link| (link, OBJECT))),
            K::HasKey => evidence.extend(members(object).map(|property| (property, 0))),
            K::OnProperty | K::AssertionProperty => {
                let fillers = [K::SomeValuesFrom, K::AllValuesFrom, K::HasValue, K::OnClass, K::OnDataRange];
                let fillers = fillers.into_iter().chain([K::TargetIndividual, K::TargetValue]);
                let kind = fillers.filter_map(|field| nodes.peek(subject, field)).map(filler).next();
                evidence.push((object, kind.or(nodes.peek(subject, K::HasSelf).map(|_| OBJECT)).unwrap_or(0)));
            }
            K::SubPropertyOf | K::EquivalentProperty | K::PropertyDisjointWith => related.extend([subject, object]),
            K::SubClassOf | K::EquivalentClass | K::DisjointWith => {
                [subject, object].into_iter().for_each(|term| self.mark(term, CLASS))
            }
            K::Imports => self.mark(subject, META | RESOURCE),
            _ => {}
        }
        if related.iter().any(|&property| self.is_annotation_property(property)) {
            return related.into_iter().for_each(|property| self.mark(property, PROPERTY));
        }
        evidence.extend(related.iter().map(|&property| (property, 0)));
        for pair in related.windows(2) {
            self.related.entry(pair[0]).or_default().push(pair[1]);
            self.related.entry(pair[1]).or_default().push(pair[0]);
        }
    }

    /// Gives kinds to properties that have none yet, from the evidence and from the properties related to them.
    fn spread(&mut self, mut evidence: Vec<(Term, Kind)>) {
        let open: Vec<bool> =
            self.kinds.iter().map(|kind| kind & (OBJECT | DATA | ANNOTATION | RESERVED) == 0).collect();
        for (&property, others) in self.related.iter().filter(|(property, _)| self.is(**property, OBJECT | DATA)) {
            evidence.extend(others.iter().map(|&other| (other, self.of(property) & (OBJECT | DATA))));
        }
        while let Some((property, kind)) = evidence.pop() {
            if open[property.index()] && self.of(property) & kind != kind {
                self.mark(property, kind);
                evidence.extend(self.related.get(&property).into_iter().flatten().map(|&other| (other, kind)));
            }
        }
    }

    fn mark_remarks(&mut self, graph: &Graph) {
        let mut below: FxHashMap<Term, Vec<&Triple>> = FxHashMap::default();
        let mut pending = Vec::new();
        for triple in graph.triples.iter().filter(|triple| graph.is_blank(triple.object)) {
            if !self.is(triple.predicate, RESERVED) {
                pending.push(triple);
                below.entry(triple.subject).or_default().push(triple);
            }
        }
        while let Some(triple) = pending.pop() {
            if self.is_annotation(triple) && !self.is(triple.object, REMARK) {
                self.mark(triple.object, REMARK);
                pending.extend(below.get(&triple.object).into_iter().flatten());
            }
        }
    }
}
