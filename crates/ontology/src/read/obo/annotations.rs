//! The tags that the mapping to OWL makes annotations.

use super::Context;
use super::clause::Clause;
use super::values::quote;

const OBO_IN_OWL: &str = "http://www.geneontology.org/formats/oboInOwl#";
pub(super) const DEFINITION: &str = "<http://purl.obolibrary.org/obo/IAO_0000115>";
const REPLACED_BY: &str = "<http://purl.obolibrary.org/obo/IAO_0100001>";

pub(super) fn in_owl(name: &str) -> String {
    format!("<{OBO_IN_OWL}{name}>")
}

/// In functional syntax, on one line.
pub(super) fn with_text(property: &str, subject: &str, text: &str) -> String {
    format!("AnnotationAssertion({property} {subject} {})", quote(&text.replace('\n', " ")))
}

pub(super) fn deprecation(subject: &str) -> String {
    format!("AnnotationAssertion(owl:deprecated {subject} \"true\"^^xsd:boolean)")
}

fn unquoted(word: &str) -> &str {
    word.strip_prefix('"').and_then(|text| text.strip_suffix('"')).unwrap_or(word)
}

impl Context<'_> {
    /// For a clause that has no logical meaning.
    pub(super) fn annotation(&self, subject: &str, clause: &Clause<'_>) -> Option<String> {
        if ["comment", "namespace", "created_by", "creation_date"].contains(&clause.tag) {
            let property = match clause.tag {
                "comment" => "rdfs:comment".to_owned(),
                "namespace" => in_owl("hasOBONamespace"),
                tag => in_owl(tag),
            };
            return Some(with_text(&property, subject, &clause.text()));
        }
        let words = clause.words();
        let (first, second) = (unquoted(words.first()?), words.get(1).map(String::as_str));
        let naming = |property: &str, id: &str| format!("AnnotationAssertion({property} {subject} {})", self.name(id));
        let property = match (clause.tag, second) {
            ("def", _) => DEFINITION.to_owned(),
            ("xref", _) => in_owl("hasDbXref"),
            ("alt_id", _) => in_owl("hasAlternativeId"),
            ("consider", _) => in_owl("consider"),
            ("synonym", Some("EXACT")) | ("exact_synonym", _) => in_owl("hasExactSynonym"),
            ("synonym", Some("NARROW")) | ("narrow_synonym", _) => in_owl("hasNarrowSynonym"),
            ("synonym", Some("BROAD")) | ("broad_synonym", _) => in_owl("hasBroadSynonym"),
            ("synonym" | "related_synonym", _) => in_owl("hasRelatedSynonym"),
            ("is_obsolete", _) => return (first == "true").then(|| deprecation(subject)),
            ("subset", _) => return Some(naming(&in_owl("inSubset"), first)),
            ("replaced_by", _) => return Some(naming(REPLACED_BY, first)),
            ("property_value" | "relationship", Some(value)) => {
                return self.property_value(subject, first, value, &words);
            }
            _ => return None,
        };
        Some(with_text(&property, subject, first))
    }

    fn property_value(&self, subject: &str, id: &str, value: &str, words: &[String]) -> Option<String> {
        let property = self.relation(id);
        if self.relations.contains(&property) {
            return None;
        }
        let text = quote(&unquoted(value).replace('\n', " "));
        let object = match words.get(2) {
            Some(datatype) => format!("{text}^^{}", self.name(datatype)),
            None if value.starts_with('"') => text,
            None => self.name(value),
        };
        Some(format!("AnnotationAssertion({property} {subject} {object})"))
    }
}
