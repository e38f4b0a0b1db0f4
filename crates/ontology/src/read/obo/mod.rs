//! OBO flat files, translated line by line to functional syntax, by the mapping of OBO 1.4 to OWL.
//!
//! horned-owl's reader is not used: it drops property chains, cardinalities and `owl-axioms` without a word.

mod clause;
mod tags;
mod values;

use std::fmt::Write;

use clause::{Clause, Stanza};
use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};
pub(super) use tags::is_obo;

use super::document::{Header, Input};
use crate::Label;
use crate::axiom::Characteristic;
use crate::iri::{self, Prefixes};
use owlingo_base::error::{Cancel, Result};

const OBO: &str = "http://purl.obolibrary.org/obo/";

/// The ontology in functional syntax, and what that does not tell.
pub(super) fn translate(input: &Input, cancel: &Cancel) -> Result<(String, Header)> {
    let stanzas = clause::stanzas(input)?;
    let context = Context::new(&stanzas);
    let (mut head, mut body, mut line) = (String::new(), String::new(), 1);
    for stanza in &stanzas {
        cancel.poll()?;
        for clause in &stanza.clauses {
            body.extend((line..clause.line).map(|_| '\n'));
            let axiom = match stanza.kind {
                "" => context.header(clause, &mut head),
                _ => context.axiom(stanza, clause),
            };
            let axiom = axiom.map_err(|message| input.fault_on_line(format!("bad OBO: {message}"), clause.line))?;
            line = line.max(clause.line) + axiom.as_ref().map_or(0, |axiom| axiom.matches('\n').count());
            body.extend(axiom);
        }
    }
    let name = context.ontology.as_ref().map_or(String::new(), |iri| format!("<{iri}> "));
    let mut warnings = tags::unknown(&stanzas, input);
    let lone = context.operands.values().filter_map(|clauses| clauses.iter().exactly_one().ok());
    warnings.extend(lone.min_by_key(|clause| clause.line).map(|clause| {
        input.fault_on_line(format!("a term's only `{}` is read as an equivalence", clause.tag), clause.line)
    }));
    warnings.extend((name.is_empty() && body.trim().is_empty()).then(|| input.emptiness()));
    let alias =
        |id: &String| Label { iri: context.relation(id).trim_matches(['<', '>']).into(), text: id.as_str().into() };
    let aliases = context.shorthands.keys().map(alias).collect();
    let header = Header { prefixes: context.prefixes, aliases, warnings, ..Header::default() };
    Ok((format!("{head}Ontology({name}{body})"), header))
}

#[derive(Default)]
struct Context<'s> {
    ontology: Option<String>,
    /// The id spaces. The default prefix is for ids without one.
    prefixes: Prefixes,
    /// A relation such as `part_of` is the one that its `xref` names.
    shorthands: FxHashMap<String, String>,
    relations: FxHashSet<String>,
    metadata: FxHashSet<String>,
    class_level: FxHashSet<String>,
    /// The relations whose range is a datatype.
    data: FxHashSet<String>,
    /// The `intersection_of` and `union_of` clauses, by term and tag. A term may have several stanzas.
    operands: FxHashMap<(String, &'s str), Vec<&'s Clause<'s>>>,
}

impl<'s> Context<'s> {
    fn new(stanzas: &'s [Stanza<'s>]) -> Self {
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
        let of_kind = |kind| {
            stanzas
                .iter()
                .filter(move |stanza| stanza.kind == kind)
                .filter_map(|stanza| Some((stanza.id.as_ref()?, stanza)))
        };
        for (id, stanza) in of_kind("Term") {
            for clause in stanza.all("intersection_of").chain(stanza.all("union_of")) {
                context.operands.entry((context.name(id), clause.tag)).or_default().push(clause);
            }
        }
        for (id, stanza) in of_kind("Typedef") {
            let references = stanza.all("xref").filter_map(|clause| clause.words().into_iter().next());
            let preferred =
                references.min_by_key(|reference| !reference.starts_with("BFO:") && !reference.starts_with("RO:"));
            if let Some(reference) = preferred.filter(|_| !id.contains(':')) {
                context.shorthands.insert(id.clone(), reference);
            }
        }
        for (id, stanza) in of_kind("Typedef") {
            let is = |tag| stanza.first(tag).as_deref() == Some("true");
            let name = context.relation(id);
            let range = stanza.first("range").map(|range| context.name(&range));
            if range.is_some_and(|range| iri::is_standard_datatype(range.trim_matches(['<', '>']))) {
                context.data.insert(name.clone());
            }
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
            format!("AnnotationAssertion(rdfs:label {subject} {})", values::quote(&text.replace('\n', " ")))
        };
        Ok(Some(match (stanza.kind, clause.tag) {
            (_, "id") if clause.operands::<1>()?[0] != *id => return Err("a stanza has two ids".to_owned()),
            (_, "name") => label(&clause.text()),
            ("Term", "id") => format!("Declaration(Class({subject}))"),
            ("Instance", "id") => format!("Declaration(NamedIndividual({subject}))"),
            ("Typedef", _) if self.metadata.contains(&subject) => format!("Declaration(AnnotationProperty({subject}))"),
            ("Typedef", "id") => {
                let shorthand = self.shorthands.contains_key(id).then(|| label(id));
                let kind = if self.data.contains(&subject) { "Data" } else { "Object" };
                format!("Declaration({kind}Property({subject})){}", shorthand.unwrap_or_default())
            }
            ("Term", _) => return self.about_term(&subject, clause),
            ("Typedef", _) if self.data.contains(&subject) => return self.about_data_property(&subject, clause),
            ("Typedef", _) => return self.about_relation(&subject, clause),
            (_, "instance_of") => format!("ClassAssertion({} {subject})", self.name(&clause.operands::<1>()?[0])),
            (_, "relationship" | "property_value") => return self.assertion(&subject, clause),
            _ => return Ok(None),
        }))
    }

    fn about_term(&self, term: &str, clause: &Clause<'_>) -> Result<Option<String>, String> {
        let keyword = match clause.tag {
            "relationship" if self.metadata.contains(&self.relation(&clause.operands::<2>()?[0])) => return Ok(None),
            "is_a" | "relationship" => "SubClassOf",
            "equivalent_to" => "EquivalentClasses",
            "disjoint_from" => "DisjointClasses",
            "intersection_of" | "union_of" => {
                let operands = &self.operands[&(term.to_owned(), clause.tag)];
                if operands[0].line != clause.line {
                    return Ok(None);
                }
                let parts: Vec<_> = operands.iter().map(|part| self.class(part)).try_collect()?;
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
