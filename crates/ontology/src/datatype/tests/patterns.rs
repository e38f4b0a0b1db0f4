use super::*;

#[test]
fn patterns_are_those_of_xml_schema() {
    let cases: &[(&str, &[&str], &[&str])] = &[
        ("a|", &["a", ""], &["aa"]),
        ("^a$", &["^a$"], &["a"]),
        (".", &["é", "\u{10FFFF}"], &["\n", "\r", ""]),
        ("[a-z-[aeiou-[e]]]", &["b", "e"], &["a", "-"]),
        ("[^a-c-[x]]", &["d"], &["b", "x"]),
        ("[-a][a-][+--[+]]", &["---", "aa-"], &["aa+", "ba-"]),
        ("[a&&b~~]", &["&", "a", "~"], &["c"]),
        (r"[\w-]\W\s\S", &["+_ \u{A0}", "-_\ta"], &["__ a"]),
        (r"\i\c\I\C", &["_-1 "], &["1-1 "]),
        (r"\p{Lu}\P{L}\d\p{Zl}", &["É-٣\u{2028}"], &["é-3\u{2028}"]),
        (r"\p{IsGreek}\p{IsLatin-1Supplement}\P{IsBasicLatin}\p{IsPrivateUse}", &["αéé\u{E000}"], &["αée\u{E000}"]),
        ("(ab){2,}c{0}", &["abab", "ababab"], &["ab", "ababc"]),
        ("[a-[a]]", &[], &["a", ""]),
    ];
    for (source, matching, others) in cases.iter().copied() {
        let range = pattern(source);
        for text in matching.iter().chain(others) {
            assert_eq!(range.contains(&Value::string(text)), matching.contains(text), "{source} on {text}");
        }
    }
}

#[test]
fn every_category_is_known() {
    let source = r"[\p{L}\p{M}\p{N}\p{P}\p{Z}\p{S}\p{Cc}\p{Cf}\p{Co}\p{Cn}]";
    assert!(set(&and([pattern("."), not(pattern(source))])).is_empty());
    for category in super::super::regex::CATEGORIES.split(' ') {
        assert!(!set(&pattern(&format!(r"\p{{{category}}}"))).is_empty());
    }
}

#[test]
fn bad_patterns_are_refused() {
    let (deep, wide) = ("(".repeat(100_000), r"\w".repeat(100_000));
    let ill_formed = ["(", ")", "[", "[]", "[b-a]", r"[a-\d]", "a**", "a*?", "(?:a)", "a{2,1}", "a{,1}", r"\b", r"\1"];
    let unknown = [r"\p{IsElvish}", r"\p{Greek}"];
    for source in ill_formed.into_iter().chain(unknown).chain([&deep, &wide, "((){99999}){99999}"]) {
        let message = restrict("string", &[("pattern", Value::string(source))]).expect_err(source);
        assert!(message.contains("the pattern"), "{message}");
    }
}

#[test]
fn a_pattern_too_large_to_count_still_matches() {
    let range = pattern("[ab]*a[ab]{40}");
    assert!(ValueSet::of(&range).unwrap_err().contains("[ab]*a[ab]{40}"));
    assert!(range.contains(&Value::string(&format!("bba{}", "b".repeat(40)))));
    assert!(!range.contains(&Value::string(&format!("bba{}", "b".repeat(41)))));
}

#[test]
fn a_huge_word_is_not_listed() {
    let range = range("string", &[("pattern", Value::string("a*")), ("length", Value::integer(1 << 40))]);
    assert!(ValueSet::of(&range).unwrap_err().contains("pattern and length"));
}
