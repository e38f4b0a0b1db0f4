//! Known values for each datatype, and random cases against the definitions.

mod built_ins;
mod operations;
mod patterns;
mod properties;
mod sets;
mod times;
mod values;

use super::map::NAMESPACES;
use super::{DataRange, Datatype, Facet, Value, ValueSet};

fn iri(name: &str) -> String {
    let expand = |(prefix, namespace)| Some(format!("{namespace}{}", name.strip_prefix(prefix)?));
    NAMESPACES.into_iter().find_map(expand).unwrap_or_else(|| iri(&format!("xsd:{name}")))
}

/// Names without a prefix are XML Schema's.
fn value(lexical: &str, datatype: &str) -> Value {
    Value::parse(lexical, &iri(datatype)).unwrap()
}

fn restrict(datatype: &str, facets: &[(&str, Value)]) -> Result<DataRange, String> {
    let datatype = Datatype::from_iri(&iri(datatype)).unwrap();
    let facets = facets.iter().map(|(name, value)| Facet::new(datatype, &iri(name), value.clone()));
    Ok(DataRange::Datatype(datatype, facets.collect::<Result<_, _>>()?))
}

fn range(datatype: &str, facets: &[(&str, Value)]) -> DataRange {
    restrict(datatype, facets).unwrap()
}

fn pattern(source: &str) -> DataRange {
    range("string", &[("pattern", Value::string(source))])
}

fn not(range: DataRange) -> DataRange {
    DataRange::Not(range.into())
}

fn and<const N: usize>(ranges: [DataRange; N]) -> DataRange {
    DataRange::And(ranges.into())
}

fn set(range: &DataRange) -> ValueSet {
    ValueSet::of(range).unwrap()
}
