//! OBO flat files, translated line by line to functional syntax, by the mapping of OBO 1.4 to OWL.
//!
//! horned-owl's reader is not used: it drops property chains, cardinalities and `owl-axioms` without a word.

mod annotations;
mod clause;
mod graphs;
mod tags;
mod values;

use clause::{Clause, Stanza};
pub(super) use graphs::translate_graphs;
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
    warnings.extend(tags::unexpanded_macro(&stanzas[0], input));
    let lone = context.operands.values().filter_map(|clauses| clauses.iter().exactly_one().ok());
    warnings.extend(lone.min_by_key(|clause| clause.line).map(|clause| {
        input.fault_on_line(format!("a term's only `{}` is read as an equivalence", clause.tag), clause.line)
    }));
    warnings.extend((name.is_empty() && body.trim().is_empty()).then(|| input.emptiness()));
    let alias =
        |id: &String| Label { iri: context.relation(id).trim_matches(['<', '>']).into(), text: id.as_str().into() };
    let mut aliases = context.shorthands.keys().map(alias).collect_vec();
    for id in stanzas.iter().filter_map(|stanza| stanza.id.as_ref()).filter(|id| context.name(id).contains("_#")) {
        aliases.push(Label { text: id.replacen(':', "_", 1).into(), ..alias(id) });
    }
    let iris = context.version(&stanzas[0]).into_iter().collect();
    let header = Header { iris, prefixes: context.into_prefixes(), aliases, warnings, ..Header::default() };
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
    transitive: FxHashSet<String>,
    /// The relations whose range is a datatype.
    data: FxHashSet<String>,
    /// The `intersection_of` and `union_of` clauses, by term and tag. A term may have several stanzas.
    operands: FxHashMap<(String, &'s str), Vec<&'s Clause<'s>>>,
}

impl<'s> Context<'s> {
    fn named(name: Option<&str>) -> Self {
        let mut context = Self::default();
        let stem = name.unwrap_or("TEMP").trim_end_matches(".obo").trim_end_matches(".owl");
        let stem = if stem.contains("://") { stem.to_owned() } else { format!("{OBO}{stem}") };
        context.ontology = name.map(|name| if name.contains("://") { name.to_owned() } else { format!("{stem}.owl") });
        context.prefixes.declare("", &iri::namespace_of(&stem));
        context.prefixes.declare("obo", OBO);
        context
    }

    fn new(stanzas: &'s [Stanza<'s>]) -> Self {
        let mut context = Self::named(stanzas[0].first("ontology").as_deref());
        for clause in stanzas[0].all("idspace") {
            if let [prefix, namespace, ..] = &clause.words()[..] {
                context.prefixes.declare(prefix, namespace);
            }
        }
        for id in stanzas.iter().filter_map(|stanza| stanza.id.as_ref()) {
            context.declare_space_of(id);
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
            if is("is_transitive") {
                context.transitive.insert(name.clone());
            }
            if is("is_class_level") {
                context.class_level.insert(name.clone());
            }
            if is("is_metadata_tag") { &mut context.metadata } else { &mut context.relations }.insert(name);
        }
        context
    }

    /// So that a program may write GO:0005634.
    fn declare_space_of(&mut self, id: &str) {
        let name = id.strip_prefix(OBO).and_then(|name| name.split_once('_'));
        let space = name.or_else(|| id.split_once(':').filter(|_| !id.contains("://"))).map(|(space, _)| space);
        if let Some(space) = space.filter(|space| !space.contains(['/', '#']) && self.prefixes.get(space).is_none()) {
            self.prefixes.declare(space, &format!("{OBO}{space}_"));
        }
    }

    /// Each id space also stands for its names with a `#`.
    fn into_prefixes(mut self) -> Prefixes {
        let mut hashed = Prefixes::default();
        for (space, namespace) in self.prefixes.iter().filter(|(_, namespace)| namespace.ends_with('_')) {
            hashed.declare(space, &format!("{namespace}#"));
        }
        self.prefixes.append(&hashed);
        self.prefixes
    }

    /// The version IRI that the OBO Foundry gives a release.
    fn version(&self, header: &Stanza<'_>) -> Option<String> {
        let version = header.first("data-version")?;
        if version.contains("://") {
            return Some(version);
        }
        let name = self.ontology.as_ref()?.strip_prefix(OBO)?.strip_suffix(".owl")?;
        Some(format!("{OBO}{name}/{version}/{name}.owl"))
    }

    /// An id as an IRI in angle brackets.
    fn name(&self, id: &str) -> String {
        let (space, local) = id.split_once(':').unwrap_or(("", id));
        let namespace = self.prefixes.get(space).map_or_else(|| format!("{OBO}{space}_"), str::to_owned);
        let iri = match () {
            () if local.starts_with("//") || space == "urn" => id.to_owned(),
            // Else one could not tell where the id space ends.
            () if namespace.ends_with('_') && local.contains('_') => format!("{namespace}#{local}"),
            () => format!("{namespace}{local}"),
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

    fn axiom(&self, stanza: &Stanza<'_>, clause: &Clause<'_>) -> Result<Option<String>, String> {
        let id = stanza.id.as_ref().ok_or("a stanza has no id")?;
        let subject = if stanza.kind == "Typedef" { self.relation(id) } else { self.name(id) };
        let logical = self.logical_axiom(stanza, id, subject.clone(), clause)?;
        let annotation =
            self.annotation(&subject, clause).filter(|_| logical.is_none() || clause.tag != "relationship");
        Ok(logical.into_iter().chain(annotation).reduce(|one, other| one + &other))
    }

    /// `None` for a tag that the mapping makes an annotation.
    fn logical_axiom(
        &self,
        stanza: &Stanza<'_>,
        id: &String,
        subject: String,
        clause: &Clause<'_>,
    ) -> Result<Option<String>, String> {
        let label = |text: &str| annotations::with_text("rdfs:label", &subject, text);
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
            ("Term" | "Typedef", "xref") => return Ok(self.equivalence_by_xref(stanza.kind, &subject, clause)),
            ("Term", _) => return self.about_term(&subject, clause),
            ("Typedef", _) if self.data.contains(&subject) => return self.about_data_property(&subject, clause),
            ("Typedef", _) => return self.about_relation(&subject, clause),
            (_, "instance_of") => format!("ClassAssertion({} {subject})", self.name(&clause.operands::<1>()?[0])),
            (_, "relationship" | "property_value") => return self.assertion(&subject, clause),
            _ => return Ok(None),
        }))
    }

    /// Every file has `treat-xrefs-as-equivalent` for RO and BFO, without saying so.
    fn equivalence_by_xref(&self, kind: &str, subject: &str, clause: &Clause<'_>) -> Option<String> {
        let id = clause.words().into_iter().next().filter(|id| id.starts_with("RO:") || id.starts_with("BFO:"))?;
        let other = Some(self.name(&id)).filter(|other| other != subject)?;
        let things = match kind {
            "Term" => "Classes",
            _ if self.data.contains(subject) => "DataProperties",
            _ => "ObjectProperties",
        };
        Some(format!("Equivalent{things}({subject} {other})"))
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
        let count = |name| {
            let written = clause.qualifier(name).map(|count| count.parse::<u32>());
            written.transpose().map_err(|_| format!("{name} must be a count"))
        };
        let is = |name| clause.qualifier(name).as_deref() == Some("true");
        let bounded = |bound, count| format!("Object{bound}Cardinality({count} {relation} {filler})");
        let quantified = |quantifier| format!("Object{quantifier}ValuesFrom({relation} {filler})");
        // Only the first that fits counts.
        Ok(match (count("cardinality")?, count("minCardinality")?, count("maxCardinality")?) {
            (Some(exact @ 1..), ..) => bounded("Exact", exact),
            (Some(0), ..) | (_, _, Some(0)) => format!("ObjectAllValuesFrom({relation} ObjectComplementOf({filler}))"),
            (_, Some(least), Some(most)) => {
                format!("ObjectIntersectionOf({} {})", bounded("Min", least), bounded("Max", most))
            }
            (_, Some(least), _) => bounded("Min", least),
            (_, _, Some(most)) => bounded("Max", most),
            _ if is("all_only") && is("all_some") => {
                format!("ObjectIntersectionOf({} {})", quantified("Some"), quantified("All"))
            }
            _ if is("all_only") => quantified("All"),
            _ if self.class_level.contains(&relation) => format!("ObjectHasValue({relation} {filler})"),
            _ => quantified("Some"),
        })
    }

    /// A relation that is exactly a chain also extends over a transitive link at either end.
    fn chains(&self, relation: &str, clause: &Clause<'_>) -> String {
        let links = clause.words().iter().map(|link| self.relation(link)).collect_vec();
        let extends = |link: &&String| {
            clause.tag == "equivalent_to_chain" && self.transitive.contains(*link) && link.as_str() != relation
        };
        let mut chains = vec![links.join(" ")];
        chains.extend(links.first().filter(extends).map(|first| format!("{first} {relation}")));
        chains.extend(links.last().filter(extends).map(|last| format!("{relation} {last}")));
        chains.iter().map(|links| format!("SubObjectPropertyOf(ObjectPropertyChain({links}) {relation})")).join("")
    }

    fn about_relation(&self, relation: &str, clause: &Clause<'_>) -> Result<Option<String>, String> {
        let other = || clause.operands().map(|[id]| self.relation(&id));
        Ok(Some(match clause.tag {
            "is_a" | "intersection_of" => format!("SubObjectPropertyOf({relation} {})", other()?),
            "union_of" => format!("SubObjectPropertyOf({} {relation})", other()?),
            "inverse_of" => format!("InverseObjectProperties({relation} {})", other()?),
            "equivalent_to" => format!("EquivalentObjectProperties({relation} {})", other()?),
            "disjoint_from" => format!("DisjointObjectProperties({relation} {})", other()?),
            "domain" => format!("ObjectPropertyDomain({relation} {})", self.class(clause)?),
            "range" => format!("ObjectPropertyRange({relation} {})", self.class(clause)?),
            "transitive_over" => {
                format!("SubObjectPropertyOf(ObjectPropertyChain({relation} {}) {relation})", other()?)
            }
            "holds_over_chain" | "equivalent_to_chain" => self.chains(relation, clause),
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
