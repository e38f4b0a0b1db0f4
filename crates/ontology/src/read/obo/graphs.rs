//! OBO Graphs JSON, translated part by part to functional syntax, on the line where each part starts.

use std::fmt::Write;

use itertools::Itertools;
use rustc_hash::FxHashMap;
use serde::Deserialize;
use serde::de::DeserializeOwned;
use serde_json::value::RawValue;

use super::Context;
use super::annotations::{DEFINITION, deprecation, in_owl, with_text};
use crate::read::document::{Header, Input};
use crate::read::json;
use owlingo_base::diagnostic::Diagnostic;
use owlingo_base::error::{Cancel, Result};

const FORMAT: &str = "OBO Graphs JSON";

#[derive(Deserialize)]
struct Document<'t> {
    #[serde(borrow)]
    graphs: Vec<Graph<'t>>,
}

#[derive(Default, Deserialize)]
#[serde(default, rename_all = "camelCase")]
struct Graph<'t> {
    id: Option<String>,
    meta: Option<Meta>,
    #[serde(borrow)]
    nodes: Vec<&'t RawValue>,
    edges: Vec<&'t RawValue>,
    equivalent_nodes_sets: Vec<&'t RawValue>,
    logical_definition_axioms: Vec<&'t RawValue>,
    domain_range_axioms: Vec<&'t RawValue>,
    property_chain_axioms: Vec<&'t RawValue>,
}

#[derive(Deserialize)]
struct Meta {
    version: Option<String>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Node {
    id: String,
    lbl: Option<String>,
    r#type: Option<String>,
    property_type: Option<String>,
    meta: Option<Notes>,
}

#[derive(Default, Deserialize)]
#[serde(default, rename_all = "camelCase")]
struct Notes {
    definition: Option<Note>,
    comments: Vec<String>,
    subsets: Vec<String>,
    synonyms: Vec<Note>,
    xrefs: Vec<Note>,
    basic_property_values: Vec<Note>,
    deprecated: bool,
}

#[derive(Default, Deserialize)]
#[serde(default)]
struct Note {
    pred: String,
    val: String,
}

#[derive(Deserialize)]
struct Edge {
    #[serde(alias = "subj")]
    sub: String,
    pred: String,
    obj: String,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Equivalence {
    node_ids: Vec<String>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Definition {
    defined_class_id: String,
    #[serde(default)]
    genus_ids: Vec<String>,
    /// Writers put `null` for a conjunct that the format cannot express.
    #[serde(default)]
    restrictions: Vec<Option<Restriction>>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Restriction {
    property_id: String,
    filler_id: String,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct DomainAndRange {
    predicate_id: String,
    #[serde(default)]
    domain_class_ids: Vec<String>,
    #[serde(default)]
    range_class_ids: Vec<String>,
    #[serde(default)]
    all_values_from_edges: Vec<Edge>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Chain {
    predicate_id: String,
    chain_predicate_ids: Vec<String>,
}

/// As functional syntax names it.
type Kind = &'static str;

const CLASS: Kind = "Class";
const INDIVIDUAL: Kind = "NamedIndividual";
const OBJECT: Kind = "ObjectProperty";
const DATA: Kind = "DataProperty";
const ANNOTATION: Kind = "AnnotationProperty";

struct Translator<'t> {
    input: &'t Input,
    cancel: &'t Cancel,
    ids: Context<'t>,
    kinds: FxHashMap<String, Kind>,
    /// Each with its offset in the file.
    axioms: Vec<(usize, String)>,
}

pub fn translate_graphs(input: &Input, cancel: &Cancel) -> Result<(String, Header)> {
    let Document { graphs } =
        serde_json::from_str(&input.text).map_err(|error| json::fault(input, FORMAT, &error, 1))?;
    let name = graphs.first().and_then(|graph| graph.id.as_deref());
    let ids = Context::named(name.map(|name| name.trim_end_matches(".json")));
    let mut translator = Translator { input, cancel, ids, kinds: FxHashMap::default(), axioms: Vec::new() };
    for graph in &graphs {
        translator.each(&graph.nodes, Translator::node)?;
    }
    for graph in &graphs {
        translator.each(&graph.edges, Translator::edge)?;
        translator.each(&graph.equivalent_nodes_sets, Translator::equivalence)?;
        translator.each(&graph.logical_definition_axioms, Translator::definition)?;
        translator.each(&graph.domain_range_axioms, Translator::domain_and_range)?;
        translator.each(&graph.property_chain_axioms, Translator::chain)?;
    }
    let Translator { ids, mut axioms, .. } = translator;
    axioms.sort_by_key(|(offset, _)| *offset);
    let (mut text, mut lines, mut written) = (String::from("Ontology("), input.lines(), 1);
    for (offset, axiom) in axioms {
        let line = lines.source(offset).line;
        text.extend((written..line).map(|_| '\n'));
        text.push_str(&axiom);
        written = line;
    }
    let versions = graphs.iter().filter_map(|graph| graph.meta.as_ref()?.version.clone());
    let iris = graphs.iter().filter_map(|graph| graph.id.clone()).chain(versions);
    // The same ontology is imported under the name of its OWL edition.
    let iris = iris.flat_map(|iri| [iri.strip_suffix(".json").map(|stem| format!("{stem}.owl")), Some(iri)]).flatten();
    Ok((text + ")", Header { iris: iris.collect(), prefixes: ids.into_prefixes(), ..Header::default() }))
}

impl Translator<'_> {
    fn each<Part: DeserializeOwned>(
        &mut self,
        parts: &[&RawValue],
        axioms: fn(&mut Self, Part) -> String,
    ) -> Result<()> {
        for part in parts {
            self.cancel.poll()?;
            // The parser lends out slices of the text.
            let offset = part.get().as_ptr().addr() - self.input.text.as_ptr().addr();
            let part = serde_json::from_str(part.get()).map_err(|error| self.fault(&error, offset))?;
            let axioms = axioms(self, part);
            self.axioms.push((offset, axioms));
        }
        Ok(())
    }

    fn fault(&self, error: &serde_json::Error, offset: usize) -> Diagnostic {
        json::fault(self.input, FORMAT, error, self.input.lines().source(offset).line as usize)
    }

    fn kind(&self, id: &str) -> Option<Kind> {
        self.kinds.get(&self.ids.name(id)).copied()
    }

    fn names(&self, ids: &[String]) -> String {
        ids.iter().map(|id| self.ids.name(id)).join(" ")
    }

    fn node(&mut self, node: Node) -> String {
        self.ids.declare_space_of(&node.id);
        let name = self.ids.name(&node.id);
        let kind = match (node.r#type.as_deref(), node.property_type.as_deref()) {
            (Some("CLASS"), _) => Some(CLASS),
            (Some("INDIVIDUAL"), _) => Some(INDIVIDUAL),
            (_, Some("ANNOTATION")) => Some(ANNOTATION),
            (_, Some("DATA")) => Some(DATA),
            (Some("PROPERTY"), _) => Some(OBJECT),
            _ => None,
        };
        let mut axioms = kind.map_or(String::new(), |kind| format!("Declaration({kind}({name}))"));
        if let Some(label) = node.lbl {
            axioms += &with_text("rdfs:label", &name, &label);
        }
        axioms.extend(node.meta.into_iter().flat_map(|notes| self.annotations(&name, notes)));
        self.kinds.extend(kind.map(|kind| (name, kind)));
        axioms
    }

    fn annotations(&self, subject: &str, notes: Notes) -> Vec<String> {
        let mut texts = Vec::from_iter(notes.definition.map(|note| (DEFINITION.to_owned(), note.val)));
        texts.extend(notes.comments.into_iter().map(|text| ("rdfs:comment".to_owned(), text)));
        texts.extend(notes.xrefs.into_iter().map(|note| (in_owl("hasDbXref"), note.val)));
        let is_word = |note: &Note| !note.pred.is_empty() && note.pred.chars().all(char::is_alphabetic);
        texts.extend(notes.synonyms.into_iter().filter(is_word).map(|note| (in_owl(&note.pred), note.val)));
        texts.extend(notes.basic_property_values.into_iter().map(|note| (self.ids.name(&note.pred), note.val)));
        let in_subset =
            |id: &String| format!("AnnotationAssertion({} {subject} {})", in_owl("inSubset"), self.ids.name(id));
        let axioms = texts.iter().map(|(property, text)| with_text(property, subject, text));
        axioms
            .chain(notes.subsets.iter().map(in_subset))
            .chain(notes.deprecated.then(|| deprecation(subject)))
            .collect()
    }

    fn edge(&mut self, Edge { sub, pred, obj }: Edge) -> String {
        let (subject, relation, object) = (self.ids.name(&sub), self.ids.name(&pred), self.ids.name(&obj));
        let kind = self.kind(&sub).or(self.kind(&obj));
        let is_property = matches!(kind, Some(OBJECT | DATA | ANNOTATION));
        match pred.as_str() {
            "is_a" | "subClassOf" | "rdfs:subClassOf" if !is_property => format!("SubClassOf({subject} {object})"),
            "is_a" | "subPropertyOf" | "rdfs:subPropertyOf" => {
                format!("Sub{}Of({subject} {object})", kind.filter(|_| is_property).unwrap_or(OBJECT))
            }
            "inverseOf" | "owl:inverseOf" => format!("InverseObjectProperties({subject} {object})"),
            "type" | "instance_of" | "rdf:type" => format!("ClassAssertion({object} {subject})"),
            _ if self.kind(&pred) == Some(ANNOTATION) => format!("AnnotationAssertion({relation} {subject} {object})"),
            _ => match (self.kind(&sub), self.kind(&obj)) {
                (Some(INDIVIDUAL), Some(CLASS)) => {
                    format!("ClassAssertion(ObjectSomeValuesFrom({relation} {object}) {subject})")
                }
                (Some(INDIVIDUAL), _) | (None, Some(INDIVIDUAL)) => {
                    format!("ObjectPropertyAssertion({relation} {subject} {object})")
                }
                (Some(CLASS), Some(INDIVIDUAL)) => format!("SubClassOf({subject} ObjectHasValue({relation} {object}))"),
                (Some(CLASS) | None, _) => format!("SubClassOf({subject} ObjectSomeValuesFrom({relation} {object}))"),
                _ => format!("AnnotationAssertion({relation} {subject} {object})"),
            },
        }
    }

    fn equivalence(&mut self, Equivalence { node_ids }: Equivalence) -> String {
        let keyword = match node_ids.iter().find_map(|id| self.kind(id)) {
            _ if node_ids.len() < 2 => return String::new(),
            Some(ANNOTATION) => return String::new(),
            Some(OBJECT) => "EquivalentObjectProperties",
            Some(DATA) => "EquivalentDataProperties",
            Some(INDIVIDUAL) => "SameIndividual",
            _ => "EquivalentClasses",
        };
        format!("{keyword}({})", self.names(&node_ids))
    }

    fn definition(&mut self, Definition { defined_class_id, genus_ids, restrictions }: Definition) -> String {
        let mut parts = self.names(&genus_ids);
        for Restriction { property_id, filler_id } in restrictions.iter().flatten() {
            _ = write!(parts, " ObjectSomeValuesFrom({} {})", self.ids.name(property_id), self.ids.name(filler_id));
        }
        let keyword = if restrictions.iter().all(Option::is_some) { "EquivalentClasses" } else { "SubClassOf" };
        match parts.is_empty() {
            true => parts,
            false => format!("{keyword}({} ObjectIntersectionOf({parts}))", self.ids.name(&defined_class_id)),
        }
    }

    fn domain_and_range(&mut self, axiom: DomainAndRange) -> String {
        let property = self.ids.name(&axiom.predicate_id);
        let kind = self.kind(&axiom.predicate_id).filter(|kind| [DATA, ANNOTATION].contains(kind)).unwrap_or(OBJECT);
        let mut axioms = String::new();
        for (side, classes) in [("Domain", &axiom.domain_class_ids), ("Range", &axiom.range_class_ids)] {
            for class in classes {
                _ = write!(axioms, "{kind}{side}({property} {})", self.ids.name(class));
            }
        }
        for Edge { sub, pred, obj } in &axiom.all_values_from_edges {
            let [class, relation, filler] = [sub, pred, obj].map(|id| self.ids.name(id));
            _ = write!(axioms, "SubClassOf({class} ObjectAllValuesFrom({relation} {filler}))");
        }
        axioms
    }

    fn chain(&mut self, Chain { predicate_id, chain_predicate_ids }: Chain) -> String {
        let (links, property) = (self.names(&chain_predicate_ids), self.ids.name(&predicate_id));
        format!("SubObjectPropertyOf(ObjectPropertyChain({links}) {property})")
    }
}
