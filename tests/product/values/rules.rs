//! Values are exact wherever they flow, and all else stays as in clingo.

use super::{SHOP, answers, assert_shown, solve};

#[test]
fn values_flow_through_predicates_terms_and_equations() {
    assert_shown(&[
        ("a(f(X,P)) :- DL[price](X,P). b(T) :- a(T). #show X : b(f(X,P)), P < 50.", "lamp pen"),
        ("a((P,X)) :- DL[price](X,P). #show X : a((P,X)), not (P,X) < T : a(T).", "desk"),
        ("-a(X,Q) :- DL[price](X,P), (Q,1) = (P,1). #show X : -a(X,Q), 2 < Q <= 40.", "lamp"),
        (
            "a(S) :- DL[stock](lamp,S). a(S+S) :- a(S), S < 5000000000. #show S : a(S).",
            "2000000000 4000000000 8000000000",
        ),
        ("a(P+1) :- DL[price](pen,P). #show P : a(P+1).", "1.1"),
        ("a(1.5;2.50;3.0). #show X*2 : a(X). #show yes : a(2.5), a(3).", "3 5 6 yes"),
        ("#show X : DL[price](X,P), P > Q : DL[price](Y,Q), Y != X.", "desk"),
        ("#show N : DL[stock](pen,S), N = 1..S.", "1 2 3"),
        ("#show (S/2,S\\2,-S/2) : DL[stock](pen,S).", "(1,1,-1)"),
        ("#show W+0.1 : DL[weight](desk,W), W >= 25, W <= 25.", "25.1"),
    ]);
}

#[test]
fn neither_bounds_nor_solving_take_a_value_for_an_integer() {
    assert_shown(&[
        ("#show T : DL[price](_,P), T = P*2, 0 < T < 100.", "2.2 80"),
        ("#show N : DL[price](pen,P), 0 < P < 5, P = N+1.", "0.1"),
        ("#show C : C = #count { T : DL[price](_,P), T = P+1, 0 < T < 100 }.", "2"),
        ("t(501). #show X : t(T), T = P*2, DL[price](X,P).", "desk"),
        ("t(501;50). #show X : t(P*2), DL[price](X,P). #show X : t(W*2), DL[weight](X,W), W < 26.", "desk"),
        ("t(3). a(1). #show P : t(T), a(A), T = P*2, P = A+0.5.", "1.5"),
        ("w(4.5). #show N : w(W), 0 < N, N < W, W < 5.", "1 2 3 4"),
        ("#show N : DL[price](pen,P), 0 < N, N < P, P < 2, not DL[Nothing](N).", "1"),
        ("#show N : DL[stock](pen,S), 2*N = S+1. #show N : DL[stock](pen,S), 2*N = S.", "2"),
    ]);
    let run = solve(":pen rdfs:comment 1.5 .", "c(V) :- DL[rdfs:comment](pen,V), 0 < V < 5.", &[]);
    assert_eq!(answers(&run), ["c(1.5)"]);
}

#[test]
fn the_extreme_of_nothing_is_left_out_with_a_warning() {
    let chosen = "#show b/1. 2 { b(X) : DL[price](X,_) }.
        top(M) :- M = #max { P : b(X), DL[price](X,P) }. low(M) :- M = #min { P : b(X), DL[price](X,P) }.";
    for narrow in [
        ":- top(M), low(N), M-N > 100.",
        "s(M-N) :- top(M), low(N). :- #sum { S : s(S) } > 100.",
        ":- #sum { M : top(M) } > 100.",
    ] {
        let run = solve(SHOP, &format!("{chosen} {narrow}"), &[]);
        assert_eq!(answers(&run), ["b(lamp) b(pen)"], "{narrow}");
        assert!(run.stderr.contains("undefined for #inf"), "{}", run.stderr);
    }
    let run = solve(SHOP, &format!("{chosen} :~ top(M). [M]"), &[]);
    assert_eq!(run.json()["Models"]["Costs"].to_string(), "[40]");
}

#[test]
fn costs_may_add_up_to_more_than_32_bits() {
    for (program, costs) in [
        ("{ b(X) : DL[stock](X,_) }. #maximize { S,X : b(X), DL[stock](X,S) }.", "[-3500000003]"),
        ("2 { a; b; c }. #minimize { 20000000.01 : a; 15000000 : b; 21000000 : c }.", "[35000000.01]"),
    ] {
        assert_eq!(solve(SHOP, program, &[]).json()["Models"]["Costs"].to_string(), costs);
    }
}

#[test]
fn a_positive_sum_skips_negative_weights_of_any_size() {
    let run = solve(SHOP, "{ a }. s :- #sum+ { 1.5 : a; -90000000000.25 : a } > 1.", &[]);
    assert_eq!((answers(&run), &*run.stderr), (vec![String::new(), "a s".to_owned()], ""));
}

#[test]
fn texts_have_an_order_whatever_their_languages() {
    let labels = r#":pen rdfs:label "b"@en, "b"@de, "c", "a"@fr, "bb"^^xsd:anyURI ."#;
    let program = "l(L) :- DL[rdfs:label](pen,L). #show.
        #show (N,@text(L),@language(L)) : l(L), N = #count { K : l(K), K < L }.
        #show @text(M) : M = #max { L : l(L) }. #show @text(M) : M = #min { L : l(L) }.";
    let expected = r#""a" "c" (0,"a","fr") (1,"b","de") (2,"b","en") (3,"bb","") (4,"c","")"#;
    assert_eq!(answers(&solve(labels, program, &[])), [expected]);
}

#[test]
fn constants_may_be_values() {
    let program = "#const rate = 1.19. #const limit = rate * 100. #show. #show (X,P*rate) : DL[price](X,P), P < limit.";
    assert_eq!(answers(&solve(SHOP, program, &[])), ["(lamp,47.6) (pen,1.309)"]);
    assert_eq!(answers(&solve(SHOP, program, &["-c", "rate=0.1"])), ["(pen,0.11)"]);
    assert_eq!(answers(&solve(SHOP, "", &["--query", "DL[price](X,P), P > 40.01"])), ["answer(desk,250.5)"]);
}

#[test]
fn a_computed_value_is_fed_to_the_ontology() {
    assert_shown(&[
        (
            "gross(X,P*1.2) :- DL[price](X,P). #show X : DL[weight += gross; weight some xsd:decimal[> 47.9]](X).",
            "desk lamp",
        ),
        ("#show X : DL[price](X,0.55*2).", "pen"),
        ("#show X : DL[price](X,P), DL[price](desk,P+210.5).", "lamp"),
    ]);
}

#[test]
fn functions_give_what_their_names_say() {
    assert_shown(&[
        ("#show (@divide(1,8),@divide(2,6),@divide(1,3)*3).", "(0.125,1/3,1)"),
        ("#show (@round(2.5,0),@round(-2.5,0),@round(1.005,2),@round(1250,-2)).", "(3,-3,1.01,1300)"),
        ("#show (@floor(-1.5),@ceiling(-1.5),2.0**70).", "(-2,-1,1180591620717411303424)"),
        (r#"#show (@concat("a",1.50,b),@length("né"),@lower("ÀB"),@upper("àb"))."#, r#"("a1.5b",2,"àb","ÀB")"#),
        (r#"#show (@upper(X),@length(X)) : DL[price](X,_), @matches(X,"^p") = true."#, r#"("PEN",3)"#),
        (r#"#show (@matches("AB-12","[0-9]"),@matches("AB-12","^[0-9]"))."#, "(true,false)"),
        (
            r#"#show (@text(N),@language(N),@language("x"),@number("1.50")) : DL[name](pen,N)."#,
            r#"("Pen","en","",1.5)"#,
        ),
        (r#"#show (@instance(1.5,"xsd:decimal[> 1]"),@instance(1.5,"xsd:integer"))."#, "(true,false)"),
        ("#show (@days(F,T),T-F) : DL[since](pen,F), DL[since](lamp,T).", "(2,P2D)"),
    ]);
}

#[test]
fn rules_without_values_mean_what_they_do_in_clingo() {
    assert_shown(&[
        ("#show (2000000000+2000000000,a). #show P : DL[price](pen,P).", "(-294967296,a) 1.1"),
        (r#"n(1;"a";b). #show (X,Y) : n(X), n(Y), X < Y, DL[price](pen,_)."#, r#"(1,"a") (1,b) (b,"a")"#),
        ("a :- 0 < 1.1 { b } 1. #show a/0. #show b/0.", "a b"),
        ("q(4). #show yes : q(P), 0 < 0.5*P < 10, q(P).", "yes"),
    ]);
    let run = solve(SHOP, "#minimize { a,1; 2,2 }. #minimize { P : DL[price](pen,P) }.", &[]);
    assert_eq!(run.json()["Models"]["Costs"].to_string(), "[3.1]");
}

#[test]
fn a_float_that_meets_a_decimal_is_warned_of() {
    let run = solve(SHOP, "same :- DL[weight](desk,W), W = 25.", &[]);
    assert_eq!(answers(&run), [""]);
    assert!(run.stderr.contains("a float may meet"), "{}", run.stderr);
    assert_eq!(solve(SHOP, "same :- DL[weight](desk,W), @number(W) = 25.", &[]).stderr, "");
}
