//! Bad input ends with status 2, and a message that names cause and place.

use crate::support::{Folder, ontology, solve};

const AXIOMS: &str = "ClassAssertion(:Bird :tweety) ObjectPropertyAssertion(:eats :tweety :seed) Declaration(DataProperty(:age)) \
    TransitiveObjectProperty(:part) Declaration(NamedIndividual(<http://one/twin>)) Declaration(NamedIndividual(<http://two/twin>))";

#[track_caller]
fn refused(program: &str, parts: &[&str]) {
    let run = solve(AXIOMS, program, &[]);
    run.assert_refused(parts);
    assert_eq!(run.json()["Result"], "ERROR");
}

#[test]
fn syntax_errors_have_a_caret() {
    refused("a.\nb :- c d.", &["p.lp:2:8", "expected `,` or `.`", "2 | b :- c d.\n  |        ^"]);
    refused("a :- b", &["end of the file", "p.lp:1:7"]);
    refused("p(\"open).", &["no closing quote", "p.lp:1:3"]);
    refused("a. %* never closed", &["no `*%`", "p.lp:1:4"]);
    refused("p(X) :- DL[Bird(X).", &["brackets do not match", "p.lp:1:11"]);
    refused("p(X) :- DL[Bird + q; Bird](X).", &["expected `+=`, `-=` or `?=`"]);
    refused("p(X) :- DL[Bird += q](X).", &["`;` and the query", "p.lp:1:21"]);
    refused("p(X) :- DL[Bird and](X).", &["p.lp:1:20"]);
    refused("DL[Bird](a) :- p.", &["cannot stand in a head"]);
    refused("p(X) :- Bird(X).", &["DL[Class](X)", "p.lp:1:9"]);
    refused("#ontolgy \"o.ofn\".", &["unknown directive `#ontolgy`"]);
}

#[test]
fn clingo_s_errors_point_at_the_user_s_text() {
    refused("a.\np(X,Y) :- DL[Bird += q; Bird](X), not r(Y).", &["unsafe variable `Y`", "p.lp:2:5"]);
    refused("{ q(a) }. p :- DL[Bird += q; Bird](X), X < Z.", &["unsafe variable `Z`", "p.lp:1:44"]);
    refused("p(V) :- not DL[age](tweety,V).", &["unsafe variable `V`"]);
    refused("p :- DL[Bird](a), q(007).", &["syntax error", "p.lp:1:22"]);
    refused("#project p/2000000000.", &["no number of arguments", "p.lp:1:12"]);
    refused("#const n = 1.\n#const n = 2.", &["redefinition", "p.lp:2:1", "p.lp:1:1"]);
}

#[test]
fn unknown_and_ambiguous_names() {
    refused("p(X) :- DL[Brid](X).", &["`Brid`", "Bird", "p.lp:1:12"]);
    refused("p(X) :- DL[eats value Tweety](X).", &["unknown individual `Tweety`", "`tweety`"]);
    refused("p :- DL[Bird](twin).", &["http://one/twin", "http://two/twin", "p.lp:1:15"]);
    refused("p :- &sum[q](1).", &["`&sum`"]);
}

#[test]
fn wrong_arities_and_sorts() {
    refused("p(X) :- DL[eats](X).", &["wrong arity", "two terms", "p.lp:1:9"]);
    refused("p :- DL[Bird].", &["wrong arity", "one term"]);
    refused("q(a,b). p(X) :- DL[Bird += q; Bird](X).", &["`q/1`", "`q/2`", "p.lp:1:28"]);
    refused("q(tweety,f(1)). p :- DL[age += q; Nothing].", &["`f(1)` is no data value", "p.lp:1:32"]);
    refused("p :- DL[age](tweety,literal(\"x\",\"xsd:integer\")).", &["xsd:integer", "p.lp:1:6"]);
    refused("p(X) :- DL[part min 2](X).", &["part", "p.lp:1:12"]);
}

#[test]
fn a_closed_domain_has_no_room_for_other_terms() {
    refused("#closed_domain. q(zoe). p :- DL[Bird += q; Nothing].", &["`zoe`", "closed", "p.lp:1:41"]);
    refused("#closed_domain. q(f(1)). p :- q(X), not DL[Bird](X).", &["`f(1)`", "closed", "p.lp:1:41"]);
}

#[test]
fn scripts_and_limits() {
    refused("#script (python)\nimport os\n#end.", &["`#script`", "p.lp:1:1"]);
    refused("p(@f(1)).", &["unknown function `@f`"]);
    assert_eq!(solve("", "p(2147483648).", &[]).answer_sets(), [r#"p(literal("2147483648","xsd:integer"))"#]);
    assert_eq!(solve("", "p(-2147483648).", &[]).answer_sets(), ["p(-2147483648)"]);
    let nested = |depth: usize| format!("p({}1{}).", "f(".repeat(depth - 1), ")".repeat(depth - 1));
    assert_eq!(solve("", &nested(1000), &[]).status, 0);
    refused(&nested(1001), &["nesting deeper than 1,000"]);
    refused(&nested(1_000_000), &["nesting deeper than 1,000"]);
    refused(&format!("p(X) :- DL[{}Bird{}](X).", "(".repeat(100_000), ")".repeat(100_000)), &["1,000"]);
}

#[test]
fn missing_and_unreadable_files() {
    refused("a.\n#ontology \"gone.owl\".", &["gone.owl", "p.lp:2:11"]);
    refused("#include \"gone.lp\".", &["gone.lp", "p.lp:1:10"]);
    let folder = Folder::with(&[("p.lp", "a."), ("dir/x", ""), ("o.ofn", &ontology("SubClassOf(:A"))]);
    folder.run(&["solve", "gone.lp"]).assert_refused(&["cannot read `gone.lp`"]);
    folder.run(&["solve", "dir"]).assert_refused(&["cannot read `dir`"]);
    folder.run(&["solve", "p.lp", "-o", "gone.owl"]).assert_refused(&["gone.owl"]);
    folder.run(&["solve", "p.lp", "-o", "o.ofn"]).assert_refused(&["o.ofn:4"]);
}

#[test]
fn bad_options() {
    for (options, part) in [
        (&["--show", "p"][..], "--show:1:2"),
        (&["--query", "p(X), not"], "--query:1:10"),
        (&["--query", "not p(X)"], "unsafe variable `X`"),
        (&["-c", "n"], "--const:1:2"),
        (&["-c", "n=(1"], "syntax error"),
        (&["--", "--no-such-option"], "no-such-option"),
    ] {
        solve("", "p(1).", options).assert_refused(&[part]);
    }
}

#[test]
fn the_well_founded_semantics_takes_normal_monotonic_rules_only() {
    for (program, part) in
        [("a.\n{ b }.", "a choice"), ("a.\nb; c.", "a disjunction"), ("q(a).\np :- DL[Bird ?= q; Nothing].", "`?=`")]
    {
        solve(AXIOMS, program, &["--semantics", "well-founded"]).assert_refused(&[part, "p.lp:2:"]);
    }
}

#[test]
fn an_engine_that_cannot_be_complete_refuses() {
    let axioms = "SubClassOf(:A ObjectSomeValuesFrom(:r ObjectUnionOf(:B :C))) ClassAssertion(:A :a)";
    let program = "p(X) :- DL[r some B or r some C](X).";
    solve(axioms, program, &["--engine", "horn"]).assert_refused(&["cannot be complete", "cases"]);
    assert_eq!(solve(axioms, program, &[]).answer_sets(), ["p(a)"]);
}
