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
