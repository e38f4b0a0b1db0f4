//! How dl-atoms and clingo's grounder work together: who binds a variable, and what is asked again in a recursion.

use crate::language::{check, check_on};
use crate::support::solve;

#[test]
fn inequalities_bind_as_in_clingo_but_only_filter_data_values() {
    check("m(1). p(X,Y) :- 0 < X < Y < 4, not DL[Man += m; Man](X). #show p/2.", &["p(2,3)"]);
    check("#const n = 2. p(X) :- not X < 1, X <= n, not DL[Man](X).", &["p(1) p(2)"]);
    check(
        "p(X) :- DL[age](X,A), 40 < A, A < 2000000000. q(A) :- DL[age](bob,A), #inf < A, A < #sup.",
        &["p(ann) q(35)"],
    );
    check("p(X) :- DL[Person](X), a <= X, X < az.", &["p(ann)"]);
}

#[test]
fn a_negated_aggregate_may_stand_in_a_recursive_rule() {
    let reach = "e(ann,bob). bad(z,1). m(ann). m(Y) :- m(X), e(X,Y), not 1 { bad(Y,Z) }.";
    check(&format!("{reach} p(X) :- DL[Person += m; Man](X). #show p/1."), &["p(bob)"]);
    check(
        &format!(
            "{reach} s(bob). t(bob;\"Kim\"). u(Y) :- t(Y), not m(Y). p(Y) :- s(X), u(Y), DL[child](X,Y). #show p/1."
        ),
        &[r#"p("Kim")"#],
    );
}

#[test]
fn other_aggregates_and_conditions_keep_a_recursive_rule_stratified() {
    for part in [
        "#count { Z : bad(Y,Z) } < 1",
        "#sum { Z : bad(Y,Z) } != 1",
        "N = #count { Z : bad(Y,Z) }",
        "#false : bad(Y,_)",
        "not bad(Y,Z) : bad(z,Z)",
    ] {
        check(
            &format!("bad(z,1). m(ann). m(Y) :- m(X), DL[child](X,Y); {part}. p :- DL[Man += m; Nothing]. #show p/0."),
            &["p"],
        );
    }
}

#[test]
fn a_negative_query_is_asked_again_when_a_later_input_completes_its_clash() {
    let axioms = "SubClassOf(:A ObjectAllValuesFrom(:r :B)) DisjointClasses(:B :C) ObjectPropertyAssertion(:r :x :y) \
        ClassAssertion(ObjectComplementOf(:A) :z)";
    let program = "{ p(x) }. { q(y) } :- n(z). n(X) :- DL[A += p, C += q; not A](X). :- DL[A += p, C += q; Nothing].";
    check_on(axioms, program, &["n(x) n(z) q(y)", "n(z)", "n(z) p(x)"]);
}

#[test]
fn a_value_is_in_range_only_where_it_is_fed() {
    check("{ a(\"Kim\",7) }. p(V) :- DL[age += a; not age](ann,V). #show p/1.", &["p(35)", "p(35) p(7)"]);
}

#[test]
fn constants_stand_for_individuals_everywhere() {
    check("#const who = ann. p(X) :- DL[{who}](X).", &["p(ann)"]);
    check("p :- #max { X : DL[Woman](X) } = \"ann\".", &["p"]);
    solve("", "p(n).", &["--", "-c", "n=1"]).assert_refused(&["before `--`"]);
}

#[test]
fn a_closed_domain_is_not_asked_what_an_aggregate_has_filtered_out() {
    check("#closed_domain. t(bob;7). i(bob). p(X) :- t(X), 1 { i(X) }, DL[Man](X). #show p/1.", &["p(bob)"]);
}

#[test]
fn projection_does_not_change_the_consequences() {
    assert_eq!(solve("", "{ a; b }. c :- not a. #project b/0.", &["--cautious"]).answer_sets(), [""]);
    assert_eq!(solve("", "{ a; b }. c :- a. #project b/0.", &["--brave", "--query", "c"]).answer_sets(), ["answer"]);
}

#[test]
fn joins_take_linearly_many_reasoner_calls() {
    const SIZE: u64 = 200;
    let link = |at| {
        format!(
            "ClassAssertion(:A :i{at}) ObjectPropertyAssertion(:r :i{at} :i{}) DataPropertyAssertion(:id :i{at} \"{at}\"^^xsd:integer)\n",
            at + 1
        )
    };
    let axioms: String = (0..SIZE).map(link).collect();
    for (rule, count) in [
        ("p(X) :- n(X), n(Y), DL[r](X,Y).", SIZE - 1),
        ("p(X) :- n(X), #count { Y : n(Y), DL[r](X,Y) } = 1.", SIZE - 1),
        ("p(X) :- n(X), n(Y), DL[SameAs](X,Y).", SIZE),
        ("p(X) :- k(I), DL[id](X,I).", SIZE - 1),
        ("p(X) :- k(I), n(X), DL[id](X,I).", SIZE - 1),
        ("p(K) :- k(K), DL[r](K,_).", 0),
        ("p(i200). p(X) :- n(X), p(Y), DL[r](X,Y).", SIZE + 1),
        ("p(i200). e(X,Y) :- p(Y), DL[r](X,Y). p(X) :- p(Y), DL[s += e; s](X,Y).", SIZE + 1),
    ] {
        let run = solve(
            &axioms,
            &format!("#role s. n(X) :- DL[A](X). k(1..{SIZE}). {rule} #show. #show N : N = #count {{ X : p(X) }}."),
            &["--stats"],
        );
        assert_eq!(run.answer_sets(), [count.to_string()], "{rule}");
        let calls: u64 = run.json()["Stats"]["Phases"]
            .as_array()
            .unwrap()
            .iter()
            .map(|phase| phase["ReasonerCalls"].as_u64().unwrap())
            .sum();
        assert!(calls < 10 * SIZE, "{rule}: {calls} calls");
    }
}
