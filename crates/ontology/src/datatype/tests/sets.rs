use itertools::Itertools;

use super::super::{MANY, assignable};
use super::*;
use owlingo_base::error::{Cancel, Error};

fn size(range: DataRange) -> u64 {
    set(&range).size()
}

fn all(datatype: &str) -> DataRange {
    range(datatype, &[])
}

fn closed(datatype: &str, low: &Value, high: &Value) -> DataRange {
    range(datatype, &[("minInclusive", low.clone()), ("maxInclusive", high.clone())])
}

fn length(datatype: &str, facet: &str, length: i64) -> DataRange {
    range(datatype, &[(facet, Value::integer(length))])
}

#[test]
fn numbers_are_counted() {
    let (third, half) = (value("1/3", "owl:rational"), value("0.5", "decimal"));
    assert_eq!(size(and([all("byte"), all("unsignedInt")])), 128);
    assert_eq!(size(all("int")), 1 << 32);
    assert_eq!(size(and([all("nonNegativeInteger"), all("nonPositiveInteger")])), 1);
    assert_eq!(size(closed("integer", &value("-1.5", "decimal"), &half)), 2);
    assert_eq!(size(closed("decimal", &third, &third)), 0);
    assert_eq!(size(closed("owl:real", &third, &third)), 1);
    assert_eq!(size(and([closed("owl:real", &third, &half), not(all("owl:rational"))])), MANY);
    assert_eq!(size(and([all("owl:real"), all("double")])), 0);
    let top = Value::integer(i64::MAX);
    let members = set(&closed("integer", &top, &value("9223372036854775808", "integer"))).values(2);
    assert_eq!(members, Some(vec![top, value("9223372036854775808", "unsignedLong")]));
}

#[test]
fn floats_are_discrete() {
    let float = |lexical| value(lexical, "float");
    assert_eq!(size(range("float", &[("minExclusive", float("0")), ("maxExclusive", float("1.4e-45"))])), 0);
    assert_eq!(set(&closed("float", &float("0"), &float("-0"))).values(2), Some(vec![float("-0"), float("0")]));
    assert_eq!(size(closed("float", &Value::integer(1), &Value::integer(2))), (1 << 23) + 1);
    assert_eq!(size(all("float")), (1 << 32) - (1 << 24) + 3);
    assert_eq!(size(range("float", &[("maxInclusive", float("NaN"))])), 0);
    let ordered = range("double", &[("minInclusive", value("-INF", "double"))]);
    assert_eq!(set(&and([all("double"), not(ordered)])).values(1), Some(vec![value("NaN", "double")]));
}

#[test]
fn an_instant_has_a_value_in_every_zone() {
    let time = |lexical| value(lexical, "dateTime");
    let (zoned, local) = (time("2000-01-01T00:00:00Z"), time("2000-01-01T00:00:00"));
    assert_eq!(size(closed("dateTime", &zoned, &zoned)), 1681);
    assert_eq!(size(closed("dateTime", &local, &local)), 1);
    assert_eq!(size(closed("dateTimeStamp", &local, &time("2000-01-02T04:00:00"))), 0);
    assert_eq!(size(closed("dateTimeStamp", &local, &time("2000-01-02T04:00:00.1"))), MANY);
}

#[test]
fn words_are_counted() {
    assert_eq!(size(length("string", "length", 1)), 0x11_0000 - 0x800);
    assert_eq!(size(length("hexBinary", "maxLength", 2)), 1 + 256 + 65536);
    assert_eq!(size(length("language", "maxLength", 2)), 52 + 52 * 52);
    assert_eq!(size(length("rdf:PlainLiteral", "length", 0)), MANY);
    assert_eq!(size(length("NCName", "length", i64::MAX)), MANY);
    assert_eq!(size(and([all("NCName"), not(all("NMTOKEN"))])), 0);
    assert_eq!(size(and([all("Name"), not(all("NCName")), length("token", "length", 1)])), 1);
    assert_eq!(size(and([pattern("a*"), length("string", "maxLength", 1 << 40)])), (1 << 40) + 1);
    assert_eq!(size(and([pattern("(aa)*"), length("string", "length", 10_001)])), 0);
    assert_eq!(size(and([pattern("(a|b)*"), not(pattern("(a*b*)*"))])), 0);
    assert_eq!(size(and([pattern(r"\w{1,255}"), length("string", "minLength", 256)])), 0);
    assert_eq!(size(and([pattern(r"\d{3}-[A-C]"), pattern(r"\p{IsBasicLatin}*")])), 3000);
}

#[test]
fn language_ranges_filter() {
    let language = |tags| range("rdf:PlainLiteral", &[("rdf:langRange", Value::string(tags))]);
    for (tag, expected) in [("de-DE", true), ("de-Latn-de-1996", true), ("de-x-de", false), ("de", false), ("", false)]
    {
        assert_eq!(language("de-*-DE").contains(&Value::tagged("a", tag).unwrap()), expected, "{tag}");
    }
    assert_eq!(size(and([language("en-gb"), not(language("en"))])), 0);
    assert_eq!(size(and([language("en"), not(language("en-gb"))])), MANY);
    assert_eq!(size(and([all("rdf:PlainLiteral"), not(language("*")), not(all("string"))])), 0);
}

#[test]
fn facets_outside_the_facet_space_are_refused() {
    for (datatype, facet, bound) in [
        ("integer", "pattern", Value::string("1")),
        ("integer", "totalDigits", Value::integer(1)),
        ("integer", "minInclusive", value("1", "double")),
        ("double", "minInclusive", value("0.1", "decimal")),
        ("dateTime", "minInclusive", Value::integer(1)),
        ("string", "minInclusive", Value::string("a")),
        ("string", "length", Value::integer(-1)),
        ("string", "rdf:langRange", Value::string("en")),
        ("rdf:PlainLiteral", "rdf:langRange", Value::string("e.")),
        ("rdfs:Literal", "length", Value::integer(1)),
    ] {
        assert!(restrict(datatype, &[(facet, bound)]).unwrap_err().contains(facet));
    }
}

fn clique(size: usize) -> Vec<(usize, usize)> {
    (0..size).flat_map(|right| (0..right).map(move |left| (left, right))).collect()
}

#[test]
fn pigeonholes_need_no_search() {
    let cancel = Cancel::default();
    let holes = set(&and([all("byte"), all("unsignedByte")]));
    assert!(assignable(&vec![holes.clone(); 128], &clique(128), &cancel).unwrap());
    assert!(!assignable(&vec![holes.clone(); 129], &clique(129), &cancel).unwrap());
    // The last two must both take the value that the clique leaves.
    let mut pairs = clique(127);
    pairs.extend((0..127).cartesian_product([127, 128]));
    let mut sets = vec![holes; 127];
    sets.extend([ValueSet::single(Value::integer(5)), ValueSet::single(Value::integer(5))]);
    assert!(assignable(&sets, &pairs, &cancel).unwrap());
    sets[128] = ValueSet::single(Value::integer(6));
    assert!(!assignable(&sets, &pairs, &cancel).unwrap());
    cancel.cancel();
    assert!(matches!(assignable(&sets, &pairs, &cancel), Err(Error::Cancelled)));
}
