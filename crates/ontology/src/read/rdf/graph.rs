//! Triples over interned terms.
//!
//! A term's text is an IRI, or `_:` and a label that no other file has, or for a literal `"`, the lexical form,
//! a zero byte, and the datatype or `@` and the language.

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::keyword::{KEYWORDS, Keyword};
use crate::axiom::Source;
use crate::definitions::Literal;
use crate::iri::{self, Prefixes, RDF, XSD};
use crate::read::document::Header;
use crate::vocabulary::Interner;
use owlingo_base::id;

id!(pub(super) Term);

impl Term {
    pub(super) fn keyword(self) -> Option<Keyword> {
        KEYWORDS.get(self.index()).map(|(keyword, ..)| *keyword)
    }
}

impl From<Keyword> for Term {
    fn from(keyword: Keyword) -> Self {
        Self::new(keyword as usize)
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Triple {
    pub subject: Term,
    pub predicate: Term,
    pub object: Term,
    pub source: Source,
}

impl Triple {
    /// The type that this triple gives its subject, if that is a keyword.
    pub fn built_in_type(&self) -> Option<Keyword> {
        self.object.keyword().filter(|_| self.predicate == Keyword::Type.into())
    }
}

pub struct Graph {
    terms: Interner,
    /// The first byte of each term, which tells its shape.
    initials: Vec<u8>,
    pub(super) triples: Vec<Triple>,
}

impl Default for Graph {
    fn default() -> Self {
        let mut graph = Self { terms: Interner::default(), initials: Vec::new(), triples: Vec::new() };
        KEYWORDS.iter().for_each(|(_, namespace, name)| _ = graph.intern(&[*namespace, *name].concat()));
        graph
    }
}

/// The literal that the text of a term stands for, if it is one.
pub fn literal_in(text: &str) -> Option<Literal> {
    let (lexical, tag) = text.strip_prefix('"')?.rsplit_once('\0')?;
    // Old files write rdf:datatype="xsd:int" as if attributes had prefixes.
    Some(match (tag.strip_prefix('@'), tag.strip_prefix("xsd:")) {
        (Some(language), _) => Literal::Tagged { text: lexical.to_owned(), language: language.to_owned() },
        (_, Some(name)) => Literal::xsd(lexical, name),
        _ => Literal::Typed { lexical: lexical.to_owned(), datatype: tag.to_owned() },
    })
}

impl Graph {
    pub fn absorb(&mut self, other: Self) {
        if self.triples.is_empty() {
            *self = other;
            return;
        }
        let terms: Vec<_> = other.terms.iter().map(|text| self.intern(text)).collect();
        self.triples.extend(other.triples.iter().map(|triple| {
            let [subject, predicate, object] =
                [triple.subject, triple.predicate, triple.object].map(|old| terms[old.index()]);
            Triple { subject, predicate, object, source: triple.source }
        }));
    }

    pub fn is_empty(&self) -> bool {
        self.triples.is_empty()
    }

    pub(super) fn intern(&mut self, text: &str) -> Term {
        let index = self.terms.intern(text);
        if index == self.initials.len() {
            self.initials.push(text.bytes().next().unwrap_or(0));
        }
        Term::new(index)
    }

    pub(super) fn find(&self, iri: &str) -> Option<Term> {
        self.terms.find(iri).map(Term::new)
    }

    pub(super) fn term_count(&self) -> usize {
        self.terms.len()
    }

    pub(super) fn text(&self, term: Term) -> &str {
        self.terms.get(term.index())
    }

    pub(super) fn is_blank(&self, term: Term) -> bool {
        self.initials[term.index()] == b'_'
    }

    pub(super) fn is_literal(&self, term: Term) -> bool {
        self.initials[term.index()] == b'"'
    }

    pub(super) fn is_iri(&self, term: Term) -> bool {
        !self.is_blank(term) && !self.is_literal(term)
    }

    pub(super) fn literal(&self, term: Term) -> Result<Literal, String> {
        literal_in(self.text(term)).ok_or_else(|| format!("a data value is needed, but {} is not one", self.show(term)))
    }

    /// A term as messages show it.
    pub(super) fn show(&self, term: Term) -> String {
        let text = self.text(term);
        let Some((lexical, tag)) = text.rsplit_once('\0').filter(|_| self.is_literal(term)) else {
            return if self.is_blank(term) { "[]".to_owned() } else { iri::brief(text) };
        };
        let start: String = lexical.chars().take(60).collect();
        match tag {
            _ if tag.starts_with('@') => format!("{start}\"{tag}"),
            _ if tag.strip_prefix(XSD) == Some("string") => format!("{start}\""),
            _ => format!("{start}\"^^{}", iri::brief(tag)),
        }
    }

    pub(super) fn header(&self, prefixes: Prefixes) -> Header {
        let mut header = Header { prefixes, ..Header::default() };
        let (mut ontologies, mut versions, mut others) = (Vec::new(), Vec::new(), FxHashSet::default());
        for triple in &self.triples {
            match triple.predicate.keyword() {
                Some(Keyword::Imports) => {
                    others.extend(Some(triple.object).filter(|&imported| imported != triple.subject));
                    let written = self.literal(triple.object).map(|literal| literal.text().to_owned());
                    header
                        .imports
                        .push((written.unwrap_or_else(|_| self.text(triple.object).to_owned()), triple.source));
                }
                Some(Keyword::VersionIri) => versions.push(triple),
                _ if triple.built_in_type() == Some(Keyword::Ontology) => ontologies.push(triple.subject),
                _ => {}
            }
        }
        // An ontology that is imported, or that another one points to, say as a prior version, is not this one.
        let all: FxHashSet<_> = ontologies.iter().copied().collect();
        let links = self.triples.iter().filter(|triple| all.len() > 1 && triple.subject != triple.object);
        others.extend(
            links
                .filter(|triple| all.contains(&triple.subject) && triple.predicate != Keyword::VersionIri.into())
                .map(|triple| triple.object),
        );
        let versions = versions.iter().filter(|triple| !others.contains(&triple.subject)).map(|triple| triple.object);
        ontologies.retain(|ontology| !others.contains(ontology));
        let iris = ontologies.into_iter().chain(versions).filter(|&term| self.is_iri(term));
        header.iris = iris.map(|term| self.text(term).to_owned()).collect();
        header
    }

    /// The blank nodes that several triples of axioms or expressions use.
    pub(super) fn shared_blanks(&self) -> FxHashSet<Term> {
        let is_logical = |triple: &&Triple| {
            triple.predicate.keyword().is_some_and(|keyword| keyword != Keyword::Label)
                && triple.built_in_type().is_none()
        };
        let terms = self.triples.iter().filter(is_logical).flat_map(|triple| [triple.subject, triple.object]);
        terms.filter(|&term| self.is_blank(term)).duplicates().collect()
    }

    /// A member of a class under `owl:TransitiveProperty`, or the like, has that characteristic.
    pub(super) fn inherit_characteristics(&mut self) {
        let inclusions = self.triples.iter().filter(|triple| triple.predicate == Keyword::SubClassOf.into());
        let is_characteristic = |term: Term| term.keyword().and_then(Keyword::characteristic).is_some();
        let roots = inclusions.clone().map(|triple| triple.object).filter(|&class| is_characteristic(class));
        let mut pending: Vec<_> = roots.map(|root| (root, root)).collect();
        if pending.is_empty() {
            return;
        }
        let below = inclusions.map(|triple| (triple.object, triple.subject)).into_group_map();
        let mut inherited: FxHashMap<Term, Vec<Term>> = FxHashMap::default();
        while let Some((class, root)) = pending.pop() {
            for &sub in below.get(&class).into_iter().flatten().filter(|sub| sub.keyword().is_none()) {
                let roots = inherited.entry(sub).or_default();
                if !roots.contains(&root) {
                    roots.push(root);
                    pending.push((sub, root));
                }
            }
        }
        let mut implied = Vec::new();
        for triple in self.triples.iter().filter(|triple| triple.predicate == Keyword::Type.into()) {
            implied.extend(
                inherited.get(&triple.object).into_iter().flatten().map(|&object| Triple { object, ..*triple }),
            );
        }
        self.triples.extend(implied);
    }

    /// A list can go on to nothing in RDF's own namespace but `rdf:nil`, so any other name there is a slip for it.
    /// Gives the triples as they were.
    pub(super) fn mend_lists(&mut self) -> Vec<Triple> {
        let mut slips = Vec::new();
        for triple in self.triples.iter_mut().filter(|triple| triple.predicate == Keyword::Rest.into()) {
            if triple.object != Keyword::Nil.into() && self.terms.get(triple.object.index()).starts_with(RDF) {
                slips.push(*triple);
                triple.object = Keyword::Nil.into();
            }
        }
        slips
    }
}
