//! What instances have for values, and the relations whose values are data.

use super::Context;
use super::clause::Clause;

impl Context<'_> {
    /// An instance's `relationship` or `property_value`. The latter is an annotation unless a `Typedef` fits it.
    pub(super) fn assertion(&self, instance: &str, clause: &Clause<'_>) -> Result<Option<String>, String> {
        let words = clause.words();
        let relation = self.relation(words.first().map_or("", String::as_str));
        if self.metadata.contains(&relation) {
            return Ok(None);
        }
        if self.data.contains(&relation) {
            let (text, datatype) = match &words[1.min(words.len())..] {
                [text] => (text, "xsd:string"),
                [text, datatype] => (text, datatype.as_str()),
                _ => return Err(format!("`{}` takes a relation, a value and its datatype", clause.tag)),
            };
            let text = quote(text.strip_prefix('"').and_then(|text| text.strip_suffix('"')).unwrap_or(text));
            return Ok(Some(format!("DataPropertyAssertion({relation} {instance} {text}^^{})", self.name(datatype))));
        }
        let has_object = matches!(&words[..], [_, object] if !object.starts_with('"'));
        if clause.tag == "property_value" && !(has_object && self.relations.contains(&relation)) {
            return Ok(None);
        }
        let [_, object] = clause.operands()?;
        Ok(Some(format!("ObjectPropertyAssertion({relation} {instance} {})", self.name(&object))))
    }

    pub(super) fn about_data_property(&self, property: &str, clause: &Clause<'_>) -> Result<Option<String>, String> {
        let other = || clause.operands().map(|[id]| self.relation(&id));
        Ok(Some(match clause.tag {
            "is_a" | "intersection_of" => format!("SubDataPropertyOf({property} {})", other()?),
            "union_of" => format!("SubDataPropertyOf({} {property})", other()?),
            "equivalent_to" => format!("EquivalentDataProperties({property} {})", other()?),
            "disjoint_from" => format!("DisjointDataProperties({property} {})", other()?),
            "domain" => format!("DataPropertyDomain({property} {})", self.class(clause)?),
            "range" => format!("DataPropertyRange({property} {})", self.class(clause)?),
            tag => match self.about_relation(property, clause)? {
                None => return Ok(None),
                Some(_) if tag == "is_functional" => format!("FunctionalDataProperty({property})"),
                Some(_) => return Err(format!("a relation whose range is a datatype cannot have `{tag}`")),
            },
        }))
    }
}

/// A string in functional syntax.
pub(super) fn quote(text: &str) -> String {
    format!("\"{}\"", text.replace('\\', "\\\\").replace('"', "\\\""))
}
