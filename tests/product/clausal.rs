//! Guesses under axioms that are not Horn: what is compiled, what is left to the tableau, and what is said of that.

use serde_json::json;

use crate::support::{Run, solve};

const TABLEAU: [&str; 2] = ["--engine", "tableau"];

pub fn for_each(count: usize, text: impl Fn(usize) -> String) -> String {
    (0..count).map(text).collect::<Vec<_>>().join(" ")
}

/// Solves, and asserts that nothing was left in doubt.
#[track_caller]
fn compiled(axioms: &str, program: &str, options: &[&str]) -> Run {
    let run = solve(axioms, program, &[&["--stats"], options].concat());
    let statistics = &run.json()["Stats"];
    assert!(statistics["Engines"].to_string().ends_with("\"clausal\"]"), "{statistics}");
    assert_eq!(statistics["SlowPaths"], json!([]));
    run
}

#[track_caller]
fn assert_like_the_tableau(axioms: &str, program: &str, options: &[&str]) -> Vec<String> {
    let answers = compiled(axioms, program, options).answer_sets();
    assert_eq!(answers, solve(axioms, program, &[&TABLEAU, options].concat()).answer_sets());
    answers
}

#[test]
fn closure_and_exact_counts_decide_a_class() {
    let axioms = "DisjointUnion(:Part :Cpu :Ram) InverseFunctionalObjectProperty(:has)
        SubClassOf(:Pc ObjectExactCardinality(1 :has :Cpu)) SubClassOf(:Pc ObjectExactCardinality(1 :has :Ram))
        SubClassOf(:Pc ObjectAllValuesFrom(:has :Part))
        EquivalentClasses(:Green ObjectIntersectionOf(:Pc ObjectAllValuesFrom(:has :Frugal)))
        ClassAssertion(:Pc :pc) ClassAssertion(:Cpu :fast) ClassAssertion(:Cpu :slow) ClassAssertion(:Ram :ram)
        ClassAssertion(:Frugal :slow) ClassAssertion(:Frugal :ram)";
    let program = "#unique_names. {has(pc,(fast;slow;ram))}. :- DL[has += has; Nothing].
        green :- DL[has += has; Green](pc).";
    let answers = assert_like_the_tableau(axioms, program, &[]);
    assert_eq!(answers.len(), 6);
    let green: Vec<_> = answers.iter().filter(|answer| answer.contains("green")).collect();
    assert_eq!(green, ["green has(pc,ram) has(pc,slow)"]);
}

/// The old masts form a ring with chords, whose colourings are too many to eliminate.
pub fn masts() -> (String, &'static str) {
    const OLD: usize = 120;
    let only = |band, others| format!("SubClassOf(:{band} ObjectAllValuesFrom(:near ObjectUnionOf({others})))");
    let near = |one, other| format!("ObjectPropertyAssertion(:near :o{one} :o{})", other % OLD);
    let axioms = [
        "DisjointUnion(:Mast :Low :Mid :High) SymmetricObjectProperty(:near) ObjectPropertyDomain(:near :Mast)".into(),
        only("Low", ":Mid :High"),
        only("Mid", ":Low :High"),
        only("High", ":Low :Mid"),
        for_each(OLD, |mast| near(mast, mast + 1) + &near(mast, mast * 7 + 11)),
        for_each(3, |mast| format!("ObjectPropertyAssertion(:near :n{mast} :o0)")),
    ];
    let program = "1 { low(X); mid(X); high(X) } 1 :- X = (n0;n1;n2).
        :- DL[Low += low, Mid += mid, High += high; Nothing].";
    (axioms.join("\n"), program)
}

#[test]
fn hidden_variables_repeat_no_answer_set() {
    let (axioms, program) = masts();
    // The three new masts must leave a band for the old one that they all are near.
    assert_eq!(compiled(&axioms, program, &[]).answer_sets().len(), 27 - 6);
    assert_eq!(compiled(&axioms, &format!("{program} #show low/1."), &[]).answer_sets().len(), 27 - 6);
    assert_eq!(compiled(&axioms, &format!("{program} #show low/1."), &["--", "--project"]).answer_sets().len(), 8);
    let weighed = format!("{program} :~ low(X). [1,X]");
    assert_eq!(compiled(&axioms, &weighed, &["--", "--opt-mode=optN"]).json()["Models"]["Optimal"], json!(8));
}

#[test]
fn hidden_variables_change_no_consequence() {
    let (axioms, program) = masts();
    let program = format!("{program} :- not low(n0). :- not mid(n1).");
    assert_eq!(compiled(&axioms, &program, &["--brave"]).answer_sets(), ["low(n0) low(n2) mid(n1) mid(n2)"]);
    assert_eq!(compiled(&axioms, &program, &["--cautious"]).answer_sets(), ["low(n0) mid(n1)"]);
}

#[test]
fn a_closed_property_among_many_individuals_gives_only() {
    let axioms = "EquivalentClasses(:Legal ObjectIntersectionOf(ObjectSomeValuesFrom(:crew :Captain)
            ObjectAllValuesFrom(:crew :Rested)))
        ClassAssertion(:Captain :p0) ClassAssertion(:Rested :p0) ClassAssertion(:Rested :p1)
        ClassAssertion(:Flight :f) "
        .to_owned()
        + &for_each(70, |pilot| format!("ClassAssertion(:Pilot :p{pilot})"));
    let program = "#closed_domain. #unique_names. {crew(f,(p0;p1;p2))}.
        :- not DL[crew += crew, crew ?= crew; Legal](f).";
    assert_eq!(assert_like_the_tableau(&axioms, program, &[]), ["crew(f,p0)", "crew(f,p0) crew(f,p1)"]);
}

#[test]
fn counts_add_up() {
    let axioms = "DisjointClasses(:Bolt :Nut) ClassAssertion(:Kit :kit)
        SubClassOf(:Kit ObjectIntersectionOf(ObjectExactCardinality(500 :part :Bolt)
            ObjectExactCardinality(500 :part :Nut) ObjectAllValuesFrom(:part ObjectUnionOf(:Bolt :Nut))))";
    let program = "a :- DL[part max 1000](kit). b :- DL[part max 999](kit).
        c :- DL[part min 1000](kit). d :- DL[part min 1001](kit).";
    assert_eq!(compiled(axioms, program, &[]).answer_sets(), ["a c"]);
}

#[test]
fn more_jobs_than_slots_share_one() {
    let day = |jobs| {
        let (slots, jobs) = (for_each(12, |slot| format!(":s{slot}")), for_each(jobs, |job| format!(":j{job}")));
        let axioms = format!(
            "EquivalentClasses(:Slot ObjectOneOf({slots})) SubClassOf(:Slot ObjectHasValue(:on :day))
            EquivalentClasses(:Job ObjectOneOf({jobs})) SubClassOf(:Job ObjectSomeValuesFrom(:at :Slot))
            DifferentIndividuals({jobs}) EquivalentClasses(:Busy
                ObjectSomeValuesFrom(ObjectInverseOf(:on) ObjectMinCardinality(2 ObjectInverseOf(:at) :Job)))"
        );
        solve(&axioms, "busy :- DL[Busy](day).", &[]).answer_sets()
    };
    assert_eq!([day(12), day(13)], [[""], ["busy"]]);
}

#[test]
fn a_rule_sees_the_values_in_an_input() {
    let axioms = "Declaration(DataProperty(:size)) DLSafeRule(Body(DataPropertyAtom(:size Variable(:x) Variable(:s)))
        Head(ClassAtom(:Sized Variable(:x)))) Declaration(NamedIndividual(:a))";
    let program = "{p(a)}. sized :- DL[size some {1, 2} += p; Sized](a).";
    assert_eq!(solve(axioms, program, &[]).answer_sets(), ["", "p(a) sized"]);
    assert_eq!(solve(axioms, program, &TABLEAU).answer_sets(), ["", "p(a) sized"]);
}

#[test]
fn the_axiom_behind_a_slow_path_is_named() {
    let axioms = "SubClassOf(:Van ObjectMaxCardinality(2 :loads))\n".to_owned()
        + &for_each(40, |van| format!("ClassAssertion(:Van :v{van})"));
    let vans = for_each(40, |van| format!("van(v{van})."));
    let program = format!("{vans} {{loads(V,(a;b;c))}} 0 :- van(V). :- DL[loads += loads; Nothing].");
    let run = solve(&axioms, &program, &["--stats"]);
    let paths = run.json()["Stats"]["SlowPaths"].to_string();
    assert!(paths.contains("o.ofn") && paths.contains("not known to differ"), "{paths}");
    assert!(!run.stderr.contains("known to differ"), "the program never makes the guess that leads there");
    compiled(&axioms, &format!("#unique_names. {program} x :- DL[loads += loads; loads max 2](v0)."), &[]);
}
