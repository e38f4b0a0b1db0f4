use std::cmp::Ordering::{Equal, Greater, Less};

use super::*;

#[test]
fn literals_have_canonical_forms_that_read_back() {
    for (lexical, datatype, canonical, tag) in [
        (" +007\n", "byte", "7", "xsd:integer"),
        ("-0", "nonNegativeInteger", "0", "xsd:integer"),
        ("18446744073709551615", "unsignedLong", "18446744073709551615", "xsd:integer"),
        ("-9223372036854775809", "integer", "-9223372036854775809", "xsd:integer"),
        ("5.00", "decimal", "5", "xsd:integer"),
        ("5.", "decimal", "5", "xsd:integer"),
        ("-.0", "decimal", "0", "xsd:integer"),
        ("-.0250", "decimal", "-0.025", "xsd:decimal"),
        ("3/2", "owl:rational", "1.5", "xsd:decimal"),
        ("-2/6", "owl:rational", "-1/3", "owl:rational"),
        ("0.1", "float", "1.0E-1", "xsd:float"),
        ("-0", "float", "-0.0E0", "xsd:float"),
        ("16777217.0000000001", "float", "1.6777218E7", "xsd:float"),
        ("+125.e-1", "double", "1.25E1", "xsd:double"),
        ("1e999999999", "double", "INF", "xsd:double"),
        ("-1e-99999999999999999999999", "double", "-0.0E0", "xsd:double"),
        ("-INF", "float", "-INF", "xsd:float"),
        ("NaN", "float", "NaN", "xsd:float"),
        ("NaN", "double", "NaN", "xsd:double"),
        ("1", "boolean", "true", "xsd:boolean"),
        (" a\tb ", "string", " a\tb ", "xsd:string"),
        (" a\tb ", "normalizedString", " a b ", "xsd:string"),
        (" a \t b ", "token", "a b", "xsd:string"),
        ("a:é-1", "Name", "a:é-1", "xsd:string"),
        ("1.a", "NMTOKEN", "1.a", "xsd:string"),
        ("en-GB", "language", "en-GB", "xsd:string"),
        ("a@b@", "rdf:PlainLiteral", "a@b", "xsd:string"),
        ("chat@FR-ca", "rdf:PlainLiteral", "chat", "@fr-ca"),
        (" urn:a ", "anyURI", "urn:a", "xsd:anyURI"),
        ("0fB7", "hexBinary", "0FB7", "xsd:hexBinary"),
        ("YW Jj\nZA= =", "base64Binary", "YWJjZA==", "xsd:base64Binary"),
        ("1999-12-31T24:00:00-00:00", "dateTimeStamp", "2000-01-01T00:00:00Z", "xsd:dateTime"),
        ("2000-02-29T01:02:03.450-05:30", "dateTime", "2000-02-29T01:02:03.45-05:30", "xsd:dateTime"),
        ("-0004-02-29T23:59:59.5", "dateTime", "-0004-02-29T23:59:59.5", "xsd:dateTime"),
        ("999999999999999999-12-31T00:00:00", "dateTime", "999999999999999999-12-31T00:00:00", "xsd:dateTime"),
        (
            "<a  y='&#34;' x\n='1'/>&#62;<![CDATA[<]]><!--c--><?p  q?>",
            "rdf:XMLLiteral",
            "<a x=\"1\" y=\"&quot;\"></a>&gt;&lt;<!--c--><?p q?>",
            "rdf:XMLLiteral",
        ),
        (
            "<a xmlns:u='u' xmlns:p='p' xmlns='d'><p:b xml:lang='en'><c xmlns=''/><p:b xmlns:p='p'/></p:b></a>",
            "rdf:XMLLiteral",
            "<a xmlns=\"d\"><p:b xmlns:p=\"p\" xml:lang=\"en\"><c xmlns=\"\"></c><p:b></p:b></p:b></a>",
            "rdf:XMLLiteral",
        ),
    ] {
        let parsed = value(lexical, datatype);
        assert_eq!(parsed.literal(), (canonical.into(), tag.into()));
        assert_eq!(Value::from_literal(canonical, tag), Ok(parsed));
    }
}

#[test]
fn ill_formed_literals_are_named() {
    let cases: &[(&str, &[&str])] = &[
        ("integer", &["", "+", "1.0", "1_0", "1 0", "--1", "1e3", "١"]),
        ("byte", &["128", "-129"]),
        ("unsignedLong", &["-1", "18446744073709551616"]),
        ("positiveInteger", &["0"]),
        ("decimal", &[".", "1e999999999", "1.2.3", "INF", "1.-2"]),
        ("owl:rational", &["1", "1/0", "1/-2", "1.5/2", "/2"]),
        ("owl:real", &["1"]),
        ("rdfs:Literal", &["1"]),
        ("double", &["inf", "nan", "-NaN", "Infinity", "1e", "e1", "1f", "0x1"]),
        ("boolean", &["True", "2"]),
        ("NCName", &["a:b", "1a", ""]),
        ("language", &["en_GB", "abcdefghi"]),
        ("rdf:PlainLiteral", &["a", "a@1"]),
        ("rdf:langString", &["a"]),
        ("hexBinary", &["F", "GG", "0F B7"]),
        ("base64Binary", &["YQ", "YR==", "YQ==YQ==", "===="]),
        ("dateTimeStamp", &["2000-01-01T00:00:00"]),
        ("dateTime", &["2000-01-01", "1900-02-29T00:00:00", "2000-13-01T00:00:00", "02000-01-01T00:00:00", "éééaT"]),
        ("dateTime", &["2000-01-01T24:00:00.1", "2000-01-01T00:00:60", "2000-01-01T00:00:00.", "2000-01-01T0:00:00"]),
        ("dateTime", &["2000-01-01T00:00:00+14:01", "2000-01-01T00:00:00+01", "2000-01-01T00:00:00Z1"]),
        ("rdf:XMLLiteral", &["<a>", "</a>", "<a></b>", "<p:a/>", "&x;", "a & b", "<a b='' b=''/>", "<1/>"]),
    ];
    for (datatype, forms) in cases.iter().copied() {
        for lexical in forms {
            let message = Value::parse(lexical, &iri(datatype)).expect_err(lexical);
            assert!(message.contains(&format!("{lexical:?}")) && message.contains(datatype), "{message}");
        }
    }
}

#[test]
fn datatypes_outside_the_map_are_named() {
    assert!(Value::from_literal("a:b", "xsd:QName").unwrap_err().contains("xsd:QName"));
    assert_eq!(Value::from_literal("1", "<urn:metre>").unwrap().literal(), ("1".into(), "<urn:metre>".into()));
    assert!(Value::from_literal("1", "ex:metre").unwrap_err().contains("ex:metre"));
}

#[test]
fn huge_input_is_read_or_briefly_refused() {
    let digits = "7".repeat(1 << 20);
    for (lexical, datatype) in [
        (digits.clone(), "integer"),
        (format!("0.{digits}"), "decimal"),
        (format!("1/{digits}"), "owl:rational"),
        (format!("{digits}-01-01T00:00:00"), "dateTime"),
        (format!("2000-01-01T00:00:00.{digits}"), "dateTime"),
        ("<a>".repeat(100_000), "rdf:XMLLiteral"),
    ] {
        assert!(Value::parse(&lexical, &iri(datatype)).unwrap_err().len() < 250);
    }
    assert_eq!(value(&format!("0.{digits}"), "float"), value("0.7777778", "float"));
    assert_eq!(value(&format!("{0}1.{0}", "0".repeat(1 << 20)), "decimal"), Value::integer(1));
    let long = format!("0.{}", &digits[..10_000]);
    assert_eq!(value(&long, "decimal").literal().0, long);
}

#[test]
fn identity_is_finer_than_equality() {
    for (left, right) in [
        (value("0", "float"), value("-0", "float")),
        (value("1", "float"), value("1", "double")),
        (value("0.1", "decimal"), value("0.1", "float")),
        (value("a", "anyURI"), Value::string("a")),
        (value("2000-01-01T01:00:00+01:00", "dateTime"), value("2000-01-01T00:00:00Z", "dateTime")),
    ] {
        assert_ne!(left, right);
        assert_eq!(left.compare(&right), Some(Equal));
    }
    assert_ne!(value("", "hexBinary"), value("", "base64Binary"));
    assert_eq!(value("NaN", "double"), value("NaN", "double"));
}

#[test]
fn comparison_is_partial() {
    let time = |lexical| value(lexical, "dateTime");
    for (left, right, order) in [
        (value("1/3", "owl:rational"), value("0.3333", "decimal"), Some(Greater)),
        (Value::integer(2), value("INF", "float"), Some(Less)),
        (value("NaN", "float"), value("NaN", "float"), None),
        (Value::string("a string that is not short"), Value::string("b"), Some(Less)),
        (Value::boolean(false), Value::boolean(true), Some(Less)),
        (Value::string("1"), Value::integer(1), None),
        (time("2000-01-01T00:00:00"), time("2000-01-01T14:00:00Z"), None),
        (time("2000-01-01T00:00:00"), time("2000-01-01T14:00:00.001Z"), Some(Less)),
    ] {
        assert_eq!(left.compare(&right), order);
        assert_eq!(right.compare(&left), order.map(|order| order.reverse()));
    }
}

#[test]
fn only_plain_values_convert() {
    assert_eq!(value("-2147483648.0", "decimal").as_i32(), Some(i32::MIN));
    assert_eq!(Value::integer(1 << 31).as_i32(), None);
    assert_eq!(value("1", "double").as_i32(), None);
    assert_eq!(value("a", "token").as_string(), Some("a"));
    assert_eq!(Value::tagged("a", "en").unwrap().as_string(), None);
    assert_eq!(value("0", "boolean").as_boolean(), Some(false));
}

#[test]
fn ranges_print_in_manchester_syntax() {
    let values =
        [value("1.5", "decimal"), Value::string("\"\\"), value("a@en", "rdf:PlainLiteral"), value("1", "float")];
    let small = range("integer", &[("minInclusive", Value::integer(0)), ("maxExclusive", Value::integer(400))]);
    let either = DataRange::Or([pattern("a*"), DataRange::OneOf(values.into())].into());
    assert_eq!(
        and([not(not(small)), either, DataRange::literal()]).to_string(),
        r#"not (not xsd:integer[>= 0, < 400]) and (xsd:string[pattern "a*"] or {1.5, "\"\\", "a"@en, "1.0E0"^^xsd:float}) and rdfs:Literal"#
    );
}
