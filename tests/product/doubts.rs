//! Goals that the circuit leaves in doubt, at sizes where the search checks them on total assignments.

use serde_json::Value;

use crate::clausal::for_each;
use crate::support::{Run, solve};

const TABLEAU: [&str; 2] = ["--engine", "tableau"];

fn slow_paths(run: &Run) -> String {
    run.json()["Stats"]["SlowPaths"].to_string()
}

/// A long strip of triangles, whose first two regions decide the colours of all the others.
fn strip(length: usize) -> String {
    let apart = |colour| {
        let painted = format!("ObjectHasValue(:colour :{colour})");
        format!("SubClassOf({painted} ObjectAllValuesFrom(:borders ObjectComplementOf({painted})))")
    };
    let borders = |one, other| format!("ObjectPropertyAssertion(:borders :r{one} :r{other})");
    [
        "SubClassOf(:Region ObjectSomeValuesFrom(:colour ObjectOneOf(:red :green :blue)))".into(),
        "FunctionalObjectProperty(:colour) DifferentIndividuals(:red :green :blue)".into(),
        "SymmetricObjectProperty(:borders) ObjectPropertyDomain(:borders :Region)".into(),
        ["red", "green", "blue"].map(apart).join(" "),
        for_each(length, |region| borders(region, region + 1) + &borders(region, region + 2)),
    ]
    .join("\n")
}

#[test]
fn a_goal_too_wide_to_compile_is_decided_by_the_ground_constraints() {
    let program = "{ paint(R,(red;green;blue)) } 1 :- R = (r0;r1). :- DL[colour += paint; Nothing].
        #show paint/2. #show far(C) : C = (red;green;blue), DL[colour += paint; not colour](r300,C).";
    let run = solve(&strip(300), program, &["--stats"]);
    assert!(slow_paths(&run).contains("checked during the search"), "{}", slow_paths(&run));
    let answers = run.answer_sets();
    assert_eq!(answers.len(), 16 - 3);
    // Every third region has the colour of the first, and never that of the second.
    for expected in ["", "far(blue) far(green) paint(r0,red)", "far(red) paint(r1,red)"] {
        assert!(answers.iter().any(|answer| answer == expected), "{expected} is not in {answers:?}");
    }
    let needed = format!("{program} :- not DL[colour += paint; not colour](r300,red). :- paint(r0,_).");
    assert_eq!(solve(&strip(300), &needed, &[]).answer_sets(), ["far(red) paint(r1,red)"]);
}

/// Each of a chain of records may be the same as the next two.
fn records(count: usize) -> (String, String) {
    let kind = |record: usize| ["Customer", "Member", "Man", "Woman"][record % 4];
    let axioms = "DisjointClasses(:Man :Woman) EquivalentClasses(:Regular ObjectIntersectionOf(:Customer :Member))"
        .to_owned()
        + &for_each(count + 2, |record| format!("ClassAssertion(:{} :r{record})", kind(record)));
    let likes = for_each(count, |own| format!("like(r{own},(r{};r{})).", own + 1, own + 2));
    let program = "{ match(X,Y) } :- like(X,Y). regular(X) :- like(X,_), DL[SameAs += match; Regular](X).
        #show match/2. #show regular/1.";
    (axioms, format!("{likes} {program}"))
}

#[test]
fn merges_are_checked_where_the_guesses_make_them() {
    let (axioms, program) = records(40);
    let program = format!("{program} :- 3 {{ match(X,Y) }}. :- not regular(r2).");
    for guard in ["", ":- DL[SameAs += match; Nothing]."] {
        let program = format!("{program} {guard}");
        let run = solve(&axioms, &program, &["--stats"]);
        assert!(slow_paths(&run).contains("not known to differ"), "{}", slow_paths(&run));
        assert!(!run.answer_sets().is_empty());
        assert_eq!(run.answer_sets(), solve(&axioms, &program, &TABLEAU).answer_sets());
    }
}

#[test]
fn a_loop_through_a_goal_in_doubt_does_not_support_itself() {
    let (axioms, program) = records(40);
    let program = format!(
        "{program} :- match(X,_), X != r0. :- match(r0,r2). :- DL[SameAs += link; Nothing].
        link(X,Y) :- match(X,Y). link(r0,r1) :- DL[SameAs += link; Regular](r0). #show link/2."
    );
    assert_eq!(solve(&axioms, &program, &[]).answer_sets(), ["", "link(r0,r1) match(r0,r1) regular(r0) regular(r1)"]);
}

#[test]
fn a_closed_domain_with_many_candidates_needs_no_tableau() {
    let axioms = "SubClassOf(:Guest ObjectExactCardinality(1 :has :Room)) DisjointClasses(:Guest :Room)
        InverseFunctionalObjectProperty(:has) EquivalentClasses(:Housed ObjectSomeValuesFrom(:has :Room))"
        .to_owned()
        + &for_each(300, |own| format!("ClassAssertion(:Guest :g{own}) ClassAssertion(:Room :r{own})"));
    let program = "#closed_domain. #unique_names. #show N : N = #count { X : DL[Housed](X) }.";
    let run = solve(&axioms, program, &["--stats"]);
    assert_eq!(run.answer_sets(), ["300"]);
    assert_eq!(run.json()["Stats"]["Engines"], Value::from(["clausal"]));
}

#[test]
fn steered_consequences_are_those_of_clingo() {
    let program = "1 { on(X,1..3) } 1 :- X = 1..40. :- on(X,C), on(X+1,C). :- not on(7,1). :- on(9,2..3).
        :- on(20,2). far(X) :- on(X,3), X > 30. #show on/2. #show far/1. #show any : far(_). #show fact.";
    for (program, lines) in [(program.to_owned(), 1), (format!("{program} :- not on(8,1)."), 0)] {
        for kind in ["--brave", "--cautious"] {
            let steered = solve("", &program, &[kind]).answer_sets();
            assert_eq!(steered.len(), lines);
            assert_eq!(steered, solve("", &program, &[kind, "--", "--seed=1"]).answer_sets());
        }
    }
}
