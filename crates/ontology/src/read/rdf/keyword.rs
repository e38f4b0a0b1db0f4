//! The IRIs that the mapping knows. They are the first terms of every graph, in this order.

use crate::axiom::Characteristic;
use crate::iri::{RDF, RDFS, SWRL};
use crate::vocabulary::OWL;

macro_rules! keywords {
    ($($namespace:ident { $($keyword:ident $name:literal)* })*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub(super) enum Keyword {
            $($($keyword,)*)*
        }

        /// Each with its namespace and local name.
        pub(super) const KEYWORDS: &[(Keyword, &str, &str)] = &[$($((Keyword::$keyword, $namespace, $name),)*)*];
    };
}

keywords! {
    RDF { Type "type" First "first" Rest "rest" Nil "nil" List "List" Property "Property" }
    RDFS {
        SubClassOf "subClassOf" SubPropertyOf "subPropertyOf" Domain "domain" Range "range" Label "label"
        RdfsClass "Class" Datatype "Datatype" Resource "Resource"
    }
    OWL {
        Thing "Thing" Nothing "Nothing" Class "Class" Restriction "Restriction" DataRange "DataRange"
        ObjectProperty "ObjectProperty" DatatypeProperty "DatatypeProperty" AnnotationProperty "AnnotationProperty"
        OntologyProperty "OntologyProperty" NamedIndividual "NamedIndividual" Ontology "Ontology"
        DeprecatedClass "DeprecatedClass" DeprecatedProperty "DeprecatedProperty"
        FunctionalProperty "FunctionalProperty" InverseFunctionalProperty "InverseFunctionalProperty"
        ReflexiveProperty "ReflexiveProperty" IrreflexiveProperty "IrreflexiveProperty"
        SymmetricProperty "SymmetricProperty" AsymmetricProperty "AsymmetricProperty"
        TransitiveProperty "TransitiveProperty"
        AllDifferent "AllDifferent" AllDisjointClasses "AllDisjointClasses"
        AllDisjointProperties "AllDisjointProperties" NegativePropertyAssertion "NegativePropertyAssertion"
        Axiom "Axiom" Annotation "Annotation" AnnotatedSource "annotatedSource"
        AnnotatedProperty "annotatedProperty" AnnotatedTarget "annotatedTarget"
        Imports "imports" VersionIri "versionIRI"
        EquivalentClass "equivalentClass" DisjointWith "disjointWith" DisjointUnionOf "disjointUnionOf"
        HasKey "hasKey" EquivalentProperty "equivalentProperty" PropertyDisjointWith "propertyDisjointWith"
        InverseOf "inverseOf" PropertyChainAxiom "propertyChainAxiom" SameAs "sameAs" DifferentFrom "differentFrom"
        IntersectionOf "intersectionOf" UnionOf "unionOf" ComplementOf "complementOf" OneOf "oneOf"
        OnProperty "onProperty" SomeValuesFrom "someValuesFrom" AllValuesFrom "allValuesFrom" HasValue "hasValue"
        HasSelf "hasSelf" MinCardinality "minCardinality" MaxCardinality "maxCardinality" Cardinality "cardinality"
        MinQualifiedCardinality "minQualifiedCardinality" MaxQualifiedCardinality "maxQualifiedCardinality"
        QualifiedCardinality "qualifiedCardinality" OnClass "onClass" OnDataRange "onDataRange"
        OnDatatype "onDatatype" WithRestrictions "withRestrictions" DatatypeComplementOf "datatypeComplementOf"
        Members "members" DistinctMembers "distinctMembers" SourceIndividual "sourceIndividual"
        AssertionProperty "assertionProperty" TargetIndividual "targetIndividual" TargetValue "targetValue"
    }
    SWRL {
        Imp "Imp" Variable "Variable" Builtin "Builtin" AtomList "AtomList" ClassAtom "ClassAtom"
        IndividualPropertyAtom "IndividualPropertyAtom" DatavaluedPropertyAtom "DatavaluedPropertyAtom"
        SameIndividualAtom "SameIndividualAtom" DifferentIndividualsAtom "DifferentIndividualsAtom"
        DataRangeAtom "DataRangeAtom" BuiltinAtom "BuiltinAtom"
        Body "body" Head "head" ClassPredicate "classPredicate" PropertyPredicate "propertyPredicate"
        RangePredicate "dataRange" BuiltinPredicate "builtin" Argument1 "argument1" Argument2 "argument2"
        Arguments "arguments"
    }
}

impl Keyword {
    pub fn characteristic(self) -> Option<Characteristic> {
        Some(match self {
            Self::FunctionalProperty => Characteristic::Functional,
            Self::InverseFunctionalProperty => Characteristic::InverseFunctional,
            Self::ReflexiveProperty => Characteristic::Reflexive,
            Self::IrreflexiveProperty => Characteristic::Irreflexive,
            Self::SymmetricProperty => Characteristic::Symmetric,
            Self::AsymmetricProperty => Characteristic::Asymmetric,
            Self::TransitiveProperty => Characteristic::Transitive,
            _ => return None,
        })
    }

    fn is_between(self, first: Self, last: Self) -> bool {
        (first as usize..=last as usize).contains(&(self as usize))
    }

    pub fn is_boolean_constructor(self) -> bool {
        self.is_between(Self::IntersectionOf, Self::OneOf)
    }

    pub fn is_restriction_field(self) -> bool {
        self.is_between(Self::OnProperty, Self::OnDataRange)
    }

    pub fn is_group(self) -> bool {
        self.is_between(Self::AllDifferent, Self::AllDisjointProperties)
    }

    pub fn is_atom_type(self) -> bool {
        self.is_between(Self::ClassAtom, Self::BuiltinAtom)
    }

    /// Whether a triple with this predicate is part of a larger structure, and says nothing on its own.
    pub fn is_field(self) -> bool {
        matches!(self, Self::First | Self::Rest)
            || self.is_between(Self::IntersectionOf, Self::TargetValue)
            || self.is_between(Self::Body, Self::Arguments)
    }
}

/// Whether the W3C's vocabularies keep this IRI from being an ordinary class or property.
pub(super) fn is_reserved(iri: &str) -> bool {
    let Some(name) = [OWL, RDF, RDFS, SWRL].into_iter().find_map(|namespace| iri.strip_prefix(namespace)) else {
        return false;
    };
    let ordinary: &[&str] = if iri.starts_with(OWL) {
        &["Thing", "Nothing", "topObjectProperty", "bottomObjectProperty", "topDataProperty", "bottomDataProperty"]
    } else {
        &["value", "member", "Bag", "Seq", "Alt", "Container", "Statement", "subject", "predicate", "object"]
    };
    !ordinary.contains(&name) && !name.starts_with('_')
}
