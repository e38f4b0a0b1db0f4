//! What has no right answer is an error with its place and its values.

use super::{SHOP, assert_shown, solve};

#[test]
fn each_fault_names_its_place_and_its_values() {
    let cases: &[(&str, &[&str])] = &[
        ("a :- DL[since](pen,D), D < 5.", &["2024-02-28", "5", "no order"]),
        (r#"a :- DL[since](pen,D), D < literal("2024-02-28Z","xsd:date")."#, &["2024-02-28Z", "time zone"]),
        (r#"a :- literal("P1M","xsd:duration") < literal("P30D","xsd:duration")."#, &["P1M", "P30D", "no order"]),
        ("a(M) :- M = #max { V : DL[since](pen,V); V : DL[price](pen,V) }.", &["2024-02-28", "1.1"]),
        (r#"a :- DL[since](pen,D), D < "2024-03-01"."#, &["no order", r#"literal("2025-01-31","xsd:date")"#]),
        ("a(X) :- DL[since some xsd:date[> 2024]](X).", &["2024 is not a value of this datatype"]),
        ("c(null). a(@length(C)) :- c(C).", &["null", "@length"]),
        ("c(null;1.5). a :- c(P), P > 1.", &["null", "no order"]),
        ("a(P/2) :- DL[price](pen,P).", &["@divide", "1.1"]),
        ("a(7/2.0).", &["@divide"]),
        ("a(S/(S-3)) :- DL[stock](pen,S).", &["divided by zero"]),
        ("a(@divide(P,0)) :- DL[price](pen,P).", &["1.1", "divided by zero"]),
        ("a(N+1) :- DL[name](pen,N).", &["Pen", "not a number"]),
        ("a(S) :- S = #sum { D : DL[since](pen,D) }.", &["2024-02-28", "not a number"]),
        ("{ b }. :~ b, DL[name](pen,N). [N]", &["Pen", "not a number"]),
        ("{ b; c }. #minimize { 0.000000001 : b; 1000.1 : c }.", &["@round", "0.000000001"]),
        ("{ b; c }. :- #sum { 0.000000001 : b; 1000.1 : c } > 5.", &["@round", "1000.1"]),
        ("a(1..P) :- DL[price](pen,P).", &["1.1", "not an integer"]),
        ("a(1.5**1000000000).", &["10000 digits"]),
        ("a(2.0). a(X*X) :- a(X).", &["10000 digits"]),
        ("a(@floor(0)). a(X+1) :- a(X).", &["without end"]),
        ("a(@sqrt(2)).", &["unknown function `@sqrt`"]),
        ("a(@year(1,2)).", &["takes 1 argument"]),
        (r#"a(@matches("x","("))."#, &["pattern"]),
        (r#"a :- literal("2023-02-29","xsd:date") < 1."#, &["no such day"]),
    ];
    for (program, parts) in cases {
        println!("{program}");
        solve(SHOP, program, &[]).assert_refused(&[parts, &["p.lp:1"][..]].concat());
    }
    solve(SHOP, &format!("a({}).", "9".repeat(20_000)), &[]).assert_refused(&["10000 digits"]);
    solve(SHOP, "{ a }. #minimize { 20000000.01,1 : a; 20000000.02,2 : a }.", &[]).assert_refused(&["@round"]);
}

#[test]
fn an_instance_that_the_body_rules_out_is_no_error_in_any_order() {
    assert_shown(&[
        ("n(0.0;2). #show @divide(1,X) : n(X), X != 0.", "0.5"),
        ("n(0.0;2). ok(2). #show Y : n(X), Y = @divide(1,X), ok(X).", "0.5"),
        ("n(0.0;2). bad(0). #show Y : Y = @divide(1,X), n(X), not bad(X).", "0.5"),
        ("c(null;1.5). #show P : c(P), P > 1, P != null.", "1.5"),
        ("c(null;1.5). #show S : S = #sum { P : c(P), P != null }.", "1.5"),
        (r#"v(pen,1.5;cup,"x"). #show X : v(X,V), V > 1, DL[price](X,_)."#, "pen"),
    ]);
}
