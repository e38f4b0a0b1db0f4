//! SWRL's built-ins, in the engine that `auto` picks and in the tableau.

use super::answers;
use crate::support::{Folder, Run};

const ENGINES: [&str; 2] = ["auto", "tableau"];

fn solve(frames: &str, program: &str, engine: &str) -> Run {
    let ontology = format!(
        "Prefix: : <http://example.org/o#>
        Ontology: <http://example.org/o>
        DataProperty: width  DataProperty: depth  DataProperty: area  DataProperty: name  DataProperty: word
        DataProperty: born  DataProperty: year  DataProperty: due  DataProperty: level
        ObjectProperty: above  Class: Large  Class: Room
        {frames}"
    );
    Folder::with(&[("o.omn", &ontology), ("p.lp", program)])
        .run_all(&["solve", "p.lp", "-o", "o.omn", "--engine", engine])
}

#[track_caller]
fn assert_answers(frames: &str, program: &str, expected: &[&str]) {
    for engine in ENGINES {
        assert_eq!(answers(&solve(frames, program, engine)), expected, "{engine}");
    }
}

const AREA: &str = "Rule: swrlb:multiply(?a,?w,?d), width(?r,?w), depth(?r,?d) -> area(?r,?a)
    Rule: area(?r,?a), swrlb:greaterThan(?a,10) -> Large(?r)";

#[test]
fn a_computed_value_is_retrieved_and_read_by_other_rules() {
    let frames =
        format!("Individual: hall Facts: width 4.5, depth 3  Individual: cell Facts: width 2, depth 2\n{AREA}");
    let program = "a(X,A) :- DL[area](X,A). l(X) :- DL[Large](X). s(X) :- DL[area some xsd:integer[< 5]](X).";
    assert_answers(&frames, program, &["a(cell,4) a(hall,13.5) l(hall) s(cell)"]);
}

#[test]
fn guessed_values_are_computed_with() {
    let frames = format!("Individual: hall Facts: depth 3\n{AREA}");
    let program = "1 { w(hall,(2.5;4.1)) } 1. #show a/1. #show l/0.
        a(A) :- DL[width += w; area](hall,A). l :- DL[width += w; Large](hall).";
    assert_answers(&frames, program, &["a(12.3) l", "a(7.5)"]);
}

#[test]
fn a_computed_value_is_found_though_all_guesses_together_clash() {
    let frames = format!("Individual: hall Facts: depth 3  DataProperty: area Characteristics: Functional\n{AREA}");
    let program = "1 { w(hall,(2.5;4.1)) } 1. #show a/1. a(A) :- DL[width += w; area](hall,A).";
    assert_answers(&frames, program, &["a(12.3)", "a(7.5)"]);
    assert_answers(&frames, &format!("{program} :- DL[width += w; Nothing]."), &["a(12.3)", "a(7.5)"]);
}

#[test]
fn a_value_is_computed_from_individuals_that_a_guess_makes_equal() {
    let frames = format!(
        "Individual: hall Facts: depth 3  Individual: hut Facts: width 2.5  Individual: roof Facts: above hall
        Individual: shed Facts: width 4  DataProperty: width Characteristics: Functional
        ObjectProperty: above Characteristics: Functional\n{AREA}"
    );
    let program =
        "{ r(roof,(hut;shed)) }. :- DL[above += r; Nothing]. a(A) :- DL[above += r; area](hall,A). #show a/1.";
    assert_answers(&frames, program, &["", "a(12)", "a(7.5)"]);
}

#[test]
fn a_value_that_facets_force_is_found_though_all_guesses_together_clash() {
    let frames = r#"Individual: hall Facts: name "Hall"  DataProperty: level Characteristics: Functional"#;
    let program = "1 { low(hall); high(hall) } 1. #show l/1.
        l(V) :- DL[level some xsd:integer[> 6, < 8] += low, level value 9 += high; level](hall,V).";
    assert_eq!(answers(&solve(frames, program, "auto")), ["l(7)", "l(9)"]);
    solve(frames, &format!("{program} :- l(V), V > 8."), "auto").assert_refused(&["Hall", "DL[...; Nothing]"]);
}

#[test]
fn a_computed_value_can_clash() {
    let frames =
        format!("Individual: hall Facts: depth 3, area 7.5  DataProperty: area Characteristics: Functional\n{AREA}");
    let program = "{ w(hall,(2.5;4.1)) }. :- DL[width += w; Nothing].";
    assert_answers(&frames, program, &["", "w(hall,2.5)"]);
}

#[test]
fn strings_and_dates_are_made_and_taken_apart() {
    let frames = r#"Individual: ann Facts: name "Ann Lee", born "2000-01-31"^^xsd:date
        Rule: name(?p,?n), swrlb:tokenize(?t,?n," "), swrlb:startsWith(?t,"L"), swrlb:upperCase(?u,?t) -> word(?p,?u)
        Rule: born(?p,?b), swrlb:date(?b,?y,?m,?d,?z) -> year(?p,?y)
        Rule: born(?p,?b), swrlb:addYearMonthDurationToDate(?d,?b,"P1M"^^xsd:yearMonthDuration) -> due(?p,?d)"#;
    let program = "r(W,Y,D) :- DL[word](ann,W), DL[year](ann,Y), DL[due](ann,D).";
    assert_answers(frames, program, &["r(\"LEE\",2000,2000-02-29)"]);
}

#[test]
fn a_built_in_does_not_hold_where_it_is_undefined() {
    let frames = r#"Individual: a Facts: width 1, depth 0  Individual: b Facts: width "wide", depth 2
        Individual: c Facts: width 1, depth 4
        Rule: width(?r,?w), depth(?r,?d), swrlb:divide(?a,?w,?d) -> area(?r,?a)"#;
    assert_answers(frames, "a(X,A) :- DL[area](X,A).", &["a(c,0.25)"]);
}

#[test]
fn recursion_that_ends_is_followed() {
    let frames = "Individual: a Facts: level 0, above b  Individual: b Facts: above c  Individual: c
        Rule: level(?x,?n), above(?x,?y), swrlb:add(?m,?n,1) -> level(?y,?m)";
    assert_answers(frames, "l(X,N) :- DL[level](X,N).", &["l(a,0) l(b,1) l(c,2)"]);
}

#[test]
fn rules_that_make_values_without_end_are_stopped() {
    let frames = r#"Individual: a Facts: name "x"
        Rule: name(?x,?n), swrlb:stringConcat(?m,?n,"a long piece of text, which soon fills the memory") -> name(?x,?m)"#;
    for engine in ENGINES {
        for program in ["n(N) :- DL[name](a,N).", "{ r(a) }. n(N) :- DL[Room += r; name](a,N)."] {
            solve(frames, program, engine).assert_refused(&["swrlb:stringConcat", "without end", "o.omn:7"]);
        }
    }
}
