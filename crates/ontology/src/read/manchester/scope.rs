//! What the names in a Manchester file mean.

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::axiom::Source;
use crate::datatype::Datatype;
use crate::definitions::Definitions;
use crate::iri::{self, OWL_DATATYPE_NAMESPACES, Prefixes};
use crate::manchester::{DatatypeNames, Evidence, Property, Scope, is_bare_literal, unquote};
use crate::read::builder::Builder;
use crate::read::document::Input;
use crate::vocabulary::{ClassId, IndividualId, OWL};
use owlingo_base::diagnostic::Diagnostic;

/// What the file alone says about its names.
pub(super) struct Spellings<'a> {
    pub input: &'a Input,
    pub prefixes: &'a Prefixes,
    /// That of bare names.
    pub namespace: String,
    /// The names that head a frame, as they are written.
    pub framed: FxHashSet<&'a str>,
}

impl Spellings<'_> {
    pub fn iri(&self, name: &str) -> Result<String, String> {
        if let Some(inside) = name.strip_prefix('<').and_then(|rest| rest.strip_suffix('>')) {
            return Ok(iri::resolve(&self.namespace, inside));
        }
        match name.split_once(':') {
            _ if name.starts_with('"') => Err(format!("expected a name, found the string {name}")),
            Some(("_", label)) => Ok(self.input.anonymous(label)),
            Some(("", name)) if self.prefixes.get("").is_none() => Ok([&self.namespace, name].concat()),
            Some((prefix, name)) => {
                let mut iri = String::new();
                self.prefixes.expand_into(prefix, name, &mut iri).map(|()| iri)
            }
            None if ["Thing", "Nothing"].contains(&name) && !self.framed.contains(name) => Ok([OWL, name].concat()),
            None => Ok([&self.namespace, name].concat()),
        }
    }
}

impl DatatypeNames for Spellings<'_> {
    fn datatype_iri(&self, name: &str) -> Result<String, String> {
        let mut built_in = OWL_DATATYPE_NAMESPACES.iter().map(|namespace| [namespace, name].concat());
        let bare = !name.contains([':', '<']) && !self.framed.contains(name);
        bare.then(|| built_in.find(|iri| Datatype::from_iri(iri).is_some()))
            .flatten()
            .map_or_else(|| self.iri(name), Ok)
    }
}

pub(super) struct FileScope<'a, 'b> {
    pub spellings: &'a Spellings<'a>,
    pub labelled: FxHashMap<String, Vec<String>>,
    /// For a file without a default prefix: the IRIs that all files know, by local name.
    pub elsewhere: FxHashMap<String, Vec<String>>,
    /// That of the axiom being read.
    pub source: Source,
    pub builder: &'a mut Builder<'b>,
}

impl FileScope<'_, '_> {
    pub fn iri(&self, name: &str) -> Result<String, String> {
        let bare = if name.starts_with('\'') { unquote(name) } else { name.into() };
        let labelled = self.labelled.get(&*bare).filter(|_| bare != name);
        let own = if bare == name { self.spellings.iri(name)? } else { [&self.spellings.namespace, &*bare].concat() };
        let candidates = labelled.or_else(|| self.elsewhere.get(&*bare)).map_or(&[][..], Vec::as_slice);
        match candidates.iter().all_equal_value() {
            _ if candidates.is_empty() || candidates.contains(&own) => Ok(own),
            Ok(iri) => Ok(iri.clone()),
            Err(_) => Err(format!("`{name}` is ambiguous: it may be <{}>", candidates.iter().unique().join("> or <"))),
        }
    }

    fn resolve(&self, name: &str) -> Result<String, Diagnostic> {
        self.iri(name).map_err(Diagnostic::new)
    }

    /// Which kinds of property, object and data, the IRI is known to be.
    pub fn kinds(&self, iri: &str) -> (bool, bool) {
        let vocabulary = &self.builder.ontology.vocabulary;
        (vocabulary.object_properties.find(iri).is_some(), vocabulary.data_properties.find(iri).is_some())
    }
}

impl DatatypeNames for FileScope<'_, '_> {
    fn datatype_iri(&self, name: &str) -> Result<String, String> {
        if name.starts_with('\'') { self.iri(name) } else { self.spellings.datatype_iri(name) }
    }
}

impl Scope for FileScope<'_, '_> {
    fn class(&mut self, name: &str) -> Result<ClassId, Diagnostic> {
        let iri = self.resolve(name)?;
        if self.definitions().is_datatype(&iri) && self.builder.ontology.vocabulary.classes.find(&iri).is_none() {
            return Err(Diagnostic::new(format!("`{name}` is a datatype, but a class is needed here")));
        }
        Ok(self.builder.ontology.vocabulary.class(&iri))
    }

    fn property(&mut self, name: &str, evidence: Evidence) -> Result<Property, Diagnostic> {
        let iri = self.resolve(name)?;
        let (object, data) = self.kinds(&iri);
        let vocabulary = &mut self.builder.ontology.vocabulary;
        let is_data = if object == data { evidence == Evidence::Data } else { data };
        if is_data {
            return Ok(Property::Data(vocabulary.data_property(&iri)));
        }
        let property = vocabulary.object_property(&iri);
        if object == data && evidence == Evidence::None {
            self.builder.guessed.push((property, self.source));
        }
        Ok(Property::Object(property.into()))
    }

    fn individual(&mut self, name: &str) -> Result<IndividualId, Diagnostic> {
        let iri = self.resolve(name)?;
        let known = self.builder.ontology.vocabulary.individuals.find(&iri).is_some();
        if !known && is_bare_literal(name) {
            let fault = Diagnostic::new(format!("`{name}` is a data value, but an individual is needed here"));
            return Err(fault.note("a data property is declared with `DataProperty:`"));
        }
        Ok(self.builder.ontology.vocabulary.individual(&iri))
    }

    fn is_datatype(&self, name: &str) -> bool {
        self.datatype_iri(name).is_ok_and(|iri| self.definitions().is_datatype(&iri))
    }

    fn definitions(&self) -> &Definitions {
        &self.builder.ontology.definitions
    }
}
