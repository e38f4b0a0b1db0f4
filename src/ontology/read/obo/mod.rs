//! OBO flat files, translated line by line to functional syntax, by the mapping of OBO 1.4 to OWL.
//!
//! horned-owl's reader is not used: it drops property chains, cardinalities and `owl-axioms` without a word.

mod clause;

use std::fmt::Write;

use clause::{Clause, Stanza};
use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::document::Input;
use crate::error::{Cancel, Result};
use crate::ontology::axiom::Characteristic;
use crate::ontology::iri::{self, Prefixes};

const OBO: &str = "http://purl.obolibrary.org/obo/";

/// The ontology in functional syntax, and its prefixes.
pub(super) fn translate(input: &Input, cancel: &Cancel) -> Result<(String, Prefixes)> {
    let stanzas = clause::stanzas(input)?;
    let context = Context::new(&stanzas);
    let (mut head, mut body, mut line) = (String::new(), String::new(), 1);
    for stanza in &stanzas {
        cancel.poll()?;
        for clause in &stanza.clauses {
            body.extend((line..clause.line).map(|_| '\n'));
            line = clause.line;
            let axiom = match stanza.kind {
                "" => context.header(clause, &mut head),
                _ => context.axiom(stanza, clause),
            };
            body.extend(axiom.map_err(|message| input.fault_on_line(format!("bad OBO: {message}"), line))?);
        }
    }
    let name = context.ontology.as_ref().map_or(String::new(), |iri| format!("<{iri}> "));
    Ok((format!("{head}Ontology({name}{body})"), context.prefixes))
}

#[derive(Default)]
struct Context {
    ontology: Option<String>,
    /// The id spaces. The default prefix is for ids without one.
    prefixes: Prefixes,
    /// A relation such as `part_of` is the one that its `xref` names.
    shorthands: FxHashMap<String, String>,
    relations: FxHashSet<String>,
    metadata: FxHashSet<String>,
    class_level: FxHashSet<String>,
}

impl Context {
    fn new(stanzas: &[Stanza<'_>]) -> Self {
        let mut context = Self::default();
        let name = stanzas[0].first("ontology");
        let stem = name.as_deref().unwrap_or("TEMP").trim_end_matches(".obo").trim_end_matches(".owl");
        let stem = if stem.contains("://") { stem.to_owned() } else { format!("{OBO}{stem}") };
        context.ontology = name.map(|name| if name.contains("://") { name } else { format!("{stem}.owl") });
        context.prefixes.declare("", &iri::namespace_of(&stem));
        context.prefixes.declare("obo", OBO);
        for clause in stanzas[0].all("idspace") {
            if let [prefix, namespace, ..] = &clause.words()[..] {
                context.prefixes.declare(prefix, namespace);
            }
        }
        // So that a program may write GO:0005634.
        for id in stanzas.iter().filter_map(|stanza| stanza.id.as_ref()).filter(|id| !id.contains("://")) {
            if let Some((space, _)) = id.split_once(':').filter(|(space, _)| context.prefixes.get(space).is_none()) {
                context.prefixes.declare(space, &format!("{OBO}{space}_"));
            }
        }
        for stanza in stanzas.iter().filter(|stanza| stanza.kind == "Typedef") {
            let Some(id) = &stanza.id else { continue };
            let references = stanza.all("xref").filter_map(|clause| clause.words().into_iter().next());
            let preferred =
                references.min_by_key(|reference| !reference.starts_with("BFO:") && !reference.starts_with("RO:"));
            if let Some(reference) = preferred.filter(|_| !id.contains(':')) {
                context.shorthands.insert(id.clone(), reference);
            }
            let is = |tag| stanza.first(tag).as_deref() == Some("true");
            let name = context.relation(id);
            if is("is_class_level") {
                context.class_level.insert(name.clone());
            }
            if is("is_metadata_tag") { &mut context.metadata } else { &mut context.relations }.insert(name);
        }
        context
    }

    /// An id as an IRI in angle brackets.
    fn name(&self, id: &str) -> String {
        let (space, local) = id.split_once(':').unwrap_or(("", id));
        let iri = match self.prefixes.get(space) {
            _ if local.starts_with("//") || space == "urn" => id.to_owned(),
            Some(namespace) => format!("{namespace}{local}"),
            None => format!("{OBO}{space}_{local}"),
        };
        format!("<{}>", iri.replace(' ', "%20").replace('<', "%3C").replace('>', "%3E").replace('\n', "%0A"))
    }

    fn relation(&self, id: &str) -> String {
        self.name(self.shorthands.get(id).map_or(id, String::as_str))
    }

    fn header(&self, clause: &Clause<'_>, head: &mut String) -> Result<Option<String>, String> {
        Ok(match clause.tag {
            "import" => {
                let [target] = clause.operands()?;
                let is_file = target.contains(['.', '/', ':']);
                Some(if is_file { format!("Import(<{target}>)") } else { format!("Import(<{OBO}{target}.owl>)") })
            }
            "owl-axioms" => {
                let text = clause::unescape(clause.value);
                let text = text.lines().filter(|line| !line.starts_with('#')).join(" ");
                let parts = text.trim_end().strip_suffix(')').and_then(|text| text.split_once("Ontology("));
                let (prefixes, mut axioms) = parts.ok_or("owl-axioms must be an ontology in functional syntax")?;
                while axioms.trim_start().starts_with('<') {
                    axioms = axioms.split_once('>').map_or("", |(_, rest)| rest);
                }
                head.push_str(prefixes);
                Some(axioms.to_owned())
            }
            _ => None,
        })
    }

    /// `None` for a tag that the mapping makes an annotation.
    fn axiom(&self, stanza: &Stanza<'_>, clause: &Clause<'_>) -> Result<Option<String>, String> {
        let id = stanza.id.as_ref().ok_or("a stanza has no id")?;
        let subject = if stanza.kind == "Typedef" { self.relation(id) } else { self.name(id) };
        let label = |text: &str| {
            let text = text.replace('\\', "\\\\").replace('"', "\\\"").replace('\n', " ");
            format!("AnnotationAssertion(rdfs:label {subject} \"{text}\")")
        };
        Ok(Some(match (stanza.kind, clause.tag) {
            (_, "id") if clause.operands::<1>()?[0] != *id => return Err("a stanza has two ids".to_owned()),
            (_, "name") => label(&clause.text()),
            ("Term", "id") => format!("Declaration(Class({subject}))"),
            ("Instance", "id") => format!("Declaration(NamedIndividual({subject}))"),
            ("Typedef", _) if self.metadata.contains(&subject) => format!("Declaration(AnnotationProperty({subject}))"),
            ("Typedef", "id") => {
                let shorthand = self.shorthands.contains_key(id).then(|| label(id));
                format!("Declaration(ObjectProperty({subject})){}", shorthand.unwrap_or_default())
            }
            ("Term", _) => return self.about_term(&subject, stanza, clause),
            ("Typedef", _) => return self.about_relation(&subject, clause),
            (_, "instance_of") => format!("ClassAssertion({} {subject})", self.name(&clause.operands::<1>()?[0])),
            (_, "property_value") if clause.words().len() != 2 || clause.value.contains('"') => return Ok(None),
            (_, "relationship" | "property_value") => {
                let [relation, object] = clause.operands()?;
                let (relation, object) = (self.relation(&relation), self.name(&object));
                if self.metadata.contains(&relation)
                    || (clause.tag == "property_value" && !self.relations.contains(&relation))
                {
                    return Ok(None);
                }
                format!("ObjectPropertyAssertion({relation} {subject} {object})")
            }
            _ => return Ok(None),
        }))
    }

    fn about_term(&self, term: &str, stanza: &Stanza<'_>, clause: &Clause<'_>) -> Result<Option<String>, String> {
        let keyword = match clause.tag {
            "relationship" if self.metadata.contains(&self.relation(&clause.operands::<2>()?[0])) => return Ok(None),
            "is_a" | "relationship" => "SubClassOf",
            "equivalent_to" => "EquivalentClasses",
            "disjoint_from" => "DisjointClasses",
            "intersection_of" | "union_of" => {
                if stanza.all(clause.tag).next().is_some_and(|first| first.line != clause.line) {
                    return Ok(None);
                }
                let parts: Vec<_> = stanza.all(clause.tag).map(|part| self.class(part)).try_collect()?;
                let constructor = if clause.tag == "union_of" { "ObjectUnionOf" } else { "ObjectIntersectionOf" };
                return Ok(Some(format!("EquivalentClasses({term} {constructor}({}))", parts.join(" "))));
            }
            _ => return Ok(None),
        };
        let subject = match (clause.qualifier("gci_relation"), clause.qualifier("gci_filler")) {
            (None, None) => term.to_owned(),
            (Some(relation), Some(filler)) => {
                format!(
                    "ObjectIntersectionOf({term} ObjectSomeValuesFrom({} {}))",
                    self.relation(&relation),
                    self.name(&filler)
                )
            }
            _ => return Err("gci_relation and gci_filler go together".to_owned()),
        };
        Ok(Some(format!("{keyword}({subject} {})", self.class(clause)?)))
    }

    /// A class, or a relation and a class with the qualifiers that say how they are joined.
    fn class(&self, clause: &Clause<'_>) -> Result<String, String> {
        if clause.words().len() == 1 || !["relationship", "intersection_of"].contains(&clause.tag) {
            return Ok(self.name(&clause.operands::<1>()?[0]));
        }
        let [relation, filler] = clause.operands()?;
        let (relation, filler) = (self.relation(&relation), self.name(&filler));
        let mut parts = String::new();
        for (qualifier, bound) in [("cardinality", "Exact"), ("minCardinality", "Min"), ("maxCardinality", "Max")] {
            match clause.qualifier(qualifier).map(|count| count.parse::<u32>()) {
                Some(Ok(0)) if bound != "Min" => {
                    _ = write!(parts, "ObjectAllValuesFrom({relation} ObjectComplementOf({filler}))")
                }
                Some(Ok(count)) => _ = write!(parts, "Object{bound}Cardinality({count} {relation} {filler})"),
                Some(Err(_)) => return Err(format!("{qualifier} must be a count")),
                None => {}
            }
        }
        for (qualifier, quantifier) in [("all_some", "Some"), ("all_only", "All")] {
            if clause.qualifier(qualifier).as_deref() == Some("true") {
                _ = write!(parts, "Object{quantifier}ValuesFrom({relation} {filler})");
            }
        }
        Ok(match parts.is_empty() {
            true if self.class_level.contains(&relation) => format!("ObjectHasValue({relation} {filler})"),
            true => format!("ObjectSomeValuesFrom({relation} {filler})"),
            false => format!("ObjectIntersectionOf({parts})"),
        })
    }

    fn about_relation(&self, relation: &str, clause: &Clause<'_>) -> Result<Option<String>, String> {
        let other = || clause.operands().map(|[id]| self.relation(&id));
        Ok(Some(match clause.tag {
            "is_a" => format!("SubObjectPropertyOf({relation} {})", other()?),
            "inverse_of" => format!("InverseObjectProperties({relation} {})", other()?),
            "equivalent_to" => format!("EquivalentObjectProperties({relation} {})", other()?),
            "disjoint_from" => format!("DisjointObjectProperties({relation} {})", other()?),
            "domain" => format!("ObjectPropertyDomain({relation} {})", self.class(clause)?),
            "range" => format!("ObjectPropertyRange({relation} {})", self.class(clause)?),
            "transitive_over" => {
                format!("SubObjectPropertyOf(ObjectPropertyChain({relation} {}) {relation})", other()?)
            }
            "holds_over_chain" | "equivalent_to_chain" => {
                let links = clause.words().iter().map(|link| self.relation(link)).join(" ");
                format!("SubObjectPropertyOf(ObjectPropertyChain({links}) {relation})")
            }
            tag => {
                let name = tag.strip_prefix("is_").unwrap_or_default().replace('_', "");
                let Some(kind) = Characteristic::ALL.into_iter().find(|kind| kind.name().eq_ignore_ascii_case(&name))
                else {
                    return Ok(None);
                };
                match clause.operands::<1>()?[0].as_str() {
                    "true" => format!("{}ObjectProperty({relation})", kind.name()),
                    "false" => return Ok(None),
                    _ => return Err(format!("{tag} must be true or false")),
                }
            }
        }))
    }
}
