use fastrand::Rng;
use itertools::Itertools;

use super::super::assignable;
use super::super::map::DATATYPES;
use super::*;
use owlingo_base::error::Cancel;

fn pick<'a, T>(rng: &mut Rng, items: &'a [T]) -> &'a T {
    &items[rng.usize(..items.len())]
}

/// Values that lie on, next to and between each other, grouped by the datatypes that they test.
fn themes() -> Vec<(&'static [&'static str], Vec<Value>)> {
    let parse = |datatype, forms: &str| forms.split(',').map(|lexical| value(lexical, datatype)).collect_vec();
    let floats = "-INF,-1,-1.4e-45,-5e-324,-0,0,5e-324,1.4e-45,1,1.0000001,INF,NaN";
    let times = ["01T00:00:00", "01T14:00:00", "01T14:00:00.5", "02T04:00:00"].iter();
    let times = times.cartesian_product(["", "Z", "+14:00"]).map(|(time, zone)| format!("2000-01-{time}{zone}"));
    let texts = ["", "a", "b", "aa", "ab", "ba", "abc", " a", "a:", "1"].iter();
    let texts = texts.cartesian_product(["", "en", "en-gb", "fr"]).map(|(text, tag)| Value::tagged(text, tag).unwrap());
    vec![
        (
            &["owl:real", "owl:rational", "decimal", "integer", "byte", "positiveInteger", "unsignedLong"],
            parse("owl:rational", "-129/1,-3/2,-1/1,-1/3,0/1,1/3,1/2,1/1,2/1,7/3,127/1,128/1,18446744073709551616/1"),
        ),
        (&["float"], parse("float", floats)),
        (&["double"], parse("double", floats)),
        (&["dateTime", "dateTimeStamp"], times.map(|time| value(&time, "dateTime")).collect()),
        (&["string", "token", "NCName", "rdf:PlainLiteral", "rdf:langString"], texts.collect()),
        (&["anyURI"], parse("anyURI", ",a,b,ab,abc")),
        (&["hexBinary", "base64Binary"], [parse("hexBinary", ",00,FF,0000"), parse("base64Binary", ",AA==")].concat()),
        (&["boolean", "rdf:XMLLiteral"], [parse("boolean", "0,1"), parse("rdf:XMLLiteral", "a,<a/>")].concat()),
    ]
}

/// In the syntax that XML Schema and Rust share.
fn random_pattern(rng: &mut Rng, depth: u32) -> String {
    if depth == 0 {
        return pick(rng, &["a", "b", "[ab]", "[^a]", "[a-c]", "()"]).to_string();
    }
    let (left, right) = (random_pattern(rng, depth - 1), random_pattern(rng, depth - 1));
    match rng.u8(..4) {
        0 => left,
        1 => format!("({left}|{right})"),
        2 => format!("{left}{right}"),
        _ => format!("({left}){}", pick(rng, &["*", "+", "?", "{2}", "{0,2}", "{2,}"])),
    }
}

fn random_range(rng: &mut Rng, datatypes: &[&str], values: &[Value], depth: u32) -> DataRange {
    let operands = |rng: &mut Rng| (0..rng.u8(..4)).map(|_| random_range(rng, datatypes, values, depth - 1)).collect();
    match rng.u8(..if depth == 0 { 5 } else { 14 }) {
        0 => DataRange::OneOf((0..rng.u8(..4)).map(|_| pick(rng, values).clone()).collect()),
        1..5 => {
            let datatype = *pick(rng, datatypes);
            let facets = (0..rng.u8(..7)).map(|_| match rng.u8(..7) {
                0..2 => (*pick(rng, &["minInclusive", "minExclusive"]), pick(rng, values).clone()),
                2..4 => (*pick(rng, &["maxInclusive", "maxExclusive"]), pick(rng, values).clone()),
                4 => (*pick(rng, &["length", "minLength", "maxLength"]), Value::integer(rng.i64(0..4))),
                5 => ("pattern", Value::string(&random_pattern(rng, 2))),
                _ => ("rdf:langRange", Value::string(pick::<&str>(rng, &["*", "en", "*-gb"]))),
            });
            range(
                datatype,
                &facets.filter(|facet| restrict(datatype, std::slice::from_ref(facet)).is_ok()).collect_vec(),
            )
        }
        5..8 => not(random_range(rng, datatypes, values, depth - 1)),
        8..12 => DataRange::And(operands(rng)),
        _ => DataRange::Or(operands(rng)),
    }
}

#[test]
fn sets_agree_with_ranges() {
    let (mut rng, themes) = (Rng::with_seed(1), themes());
    let samples = themes.iter().flat_map(|(_, values)| values).collect_vec();
    let mut listed = 0;
    for _ in 0..5000 {
        let (datatypes, values) = pick(&mut rng, &themes);
        let range = random_range(&mut rng, datatypes, values, 3);
        let (set, members) = (set(&range), set(&range).values(2000));
        let complement = set.complement();
        assert!(set.intersect(&complement).unwrap().is_empty(), "{range}");
        for sample in &samples {
            let expected = range.contains(sample);
            assert_eq!((set.contains(sample), complement.contains(sample)), (expected, !expected), "{sample}: {range}");
            assert!(members.as_ref().is_none_or(|members| members.contains(sample) == expected), "{sample}: {range}");
        }
        if let Some(members) = members {
            assert!(members.iter().all_unique() && members.iter().all(|member| range.contains(member)), "{range}");
            assert_eq!(members.len() as u64, set.size(), "{range}");
            assert!(members.is_empty() || set.values(members.len() - 1).is_none(), "{range}");
            listed += usize::from(!members.is_empty());
        }
    }
    assert!(listed > 500);
}

#[test]
fn every_datatype_is_its_set() {
    let samples = themes().into_iter().flat_map(|(_, values)| values).collect_vec();
    for (datatype, name, _) in DATATYPES {
        assert_eq!(Datatype::from_iri(&iri(name)), Some(*datatype));
        let set = set(&range(name, &[]));
        assert!(samples.iter().all(|sample| set.contains(sample) == datatype.contains(sample)), "{name}");
    }
}

#[test]
fn patterns_list_the_words_that_another_engine_matches() {
    let mut rng = Rng::with_seed(2);
    let mut words = vec![String::new()];
    for index in 0..40 {
        words.extend(['a', 'b', 'c'].map(|letter| format!("{}{letter}", words[index])));
    }
    let short = range("string", &[("pattern", Value::string("[abc]*")), ("maxLength", Value::integer(4))]);
    for _ in 0..500 {
        let sources = [random_pattern(&mut rng, 3), random_pattern(&mut rng, 3)];
        let [wanted, unwanted] =
            sources.each_ref().map(|source| regex_automata::meta::Regex::new(&format!("^({source})$")).unwrap());
        let expected = words.iter().filter(|word| wanted.is_match(word) && !unwanted.is_match(word));
        let found = set(&and([pattern(&sources[0]), not(pattern(&sources[1])), short.clone()])).values(words.len());
        let expected = expected.map(|word| Value::string(word)).sorted().collect_vec();
        assert_eq!(found.unwrap().into_iter().sorted().collect_vec(), expected, "{sources:?}");
    }
}

fn try_all(domains: &[Vec<Value>], different: &[(usize, usize)], chosen: &mut Vec<Value>) -> bool {
    let Some(domain) = domains.get(chosen.len()) else {
        return different.iter().all(|(left, right)| chosen[*left] != chosen[*right]);
    };
    domain.iter().any(|value| {
        chosen.push(value.clone());
        let found = try_all(domains, different, chosen);
        chosen.pop();
        found
    })
}

#[test]
fn assignment_agrees_with_trying_everything() {
    let mut rng = Rng::with_seed(3);
    let mut solvable = 0;
    for _ in 0..4000 {
        let (variables, values, density, fullness) = (rng.usize(1..9), rng.i64(2..5), rng.f32(), rng.f32() + 0.5);
        let domain = |_| (0..values).filter(|_| rng.f32() < fullness).map(Value::integer).collect_vec();
        let domains = (0..variables).map(domain).collect_vec();
        let pairs = (0..variables).cartesian_product(0..variables);
        let different = pairs.filter(|(left, right)| left != right && rng.f32() < density).collect_vec();
        let sets = domains.iter().map(|domain| set(&DataRange::OneOf(domain.clone().into()))).collect_vec();
        let expected = try_all(&domains, &different, &mut Vec::new());
        assert_eq!(assignable(&sets, &different, &Cancel::default()).unwrap(), expected, "{domains:?} {different:?}");
        solvable += usize::from(expected);
    }
    assert!((1000..3000).contains(&solvable));
}
