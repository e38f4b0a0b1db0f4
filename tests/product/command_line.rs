//! The options of `solve`, its output and its exit statuses.

use std::io::{BufRead, BufReader};
use std::process::{Child, Command};

use serde_json::json;

use crate::support::{Folder, Run, owlingo, solve};

const AXIOMS: &str =
    "SubClassOf(:A :B) ClassAssertion(:A :x) DataPropertyAssertion(:name :x \"y\") ClassAssertion(:C :y)";
const GUESS: &str = "{ a(y) }. b(X) :- DL[A += a; B](X).";
/// Has more answer sets than can be listed, and no way to find them quickly to the end.
const ENDLESS: &str = "{ p(1..200) }.";

fn run(program: &str, options: &[&str]) -> Run {
    Folder::with(&[]).run_with_input(&[&["solve", "-"], options].concat(), program)
}

#[test]
fn text_looks_like_clingo_s() {
    let found = run("a. b :- a.", &["-n", "0"]);
    let lines: Vec<_> = found.stdout.lines().skip(1).take(7).collect();
    assert_eq!(lines, ["Reading from -", "Solving...", "Answer: 1", "a b", "SATISFIABLE", "", "Models       : 1"]);
    assert_eq!((found.status, found.stderr.as_str()), (0, ""));
    assert!(run("{ a }.", &[]).stdout.contains("Models       : 1+"));
}

#[test]
fn json_has_clingo_s_shape() {
    let report = run("a(\"\\\"\").", &["--format", "json", "-n", "0"]).json();
    assert_eq!(report["Solver"], concat!("owlingo ", env!("CARGO_PKG_VERSION")));
    assert_eq!(report["Call"], json!([{"Witnesses": [{"Value": ["a(\"\\\"\")"]}]}]));
    assert_eq!((&report["Input"], &report["Result"]), (&json!(["-"]), &json!("SATISFIABLE")));
    assert_eq!(report["Models"], json!({"Number": 1, "More": "no"}));
}

#[test]
fn exit_statuses() {
    for (program, options, own, clingos) in
        [("{ a }.", &[][..], 0, 10), ("{ a }.", &["-n", "0"], 0, 30), ("a. :- a.", &[], 1, 20), ("a", &[], 2, 65)]
    {
        assert_eq!(run(program, options).status, own);
        assert_eq!(run(program, &[options, &["--clingo-exit-codes"]].concat()).status, clingos);
    }
}

#[test]
fn consequences_and_queries() {
    assert_eq!(solve(AXIOMS, GUESS, &["--brave"]).answer_sets(), ["a(y) b(x) b(y)"]);
    assert_eq!(solve(AXIOMS, GUESS, &["--cautious"]).answer_sets(), ["b(x)"]);
    assert_eq!(solve(AXIOMS, "a. :- a.", &["--cautious"]).status, 1);
    let query = |body, options: &[&str]| {
        solve(
            AXIOMS,
            &format!("{GUESS} answer(1). #show b/1. #show t : b(_)."),
            &[&["--query", body], options].concat(),
        )
        .answer_sets()
    };
    assert_eq!(query("b(X)", &[]), ["answer(x)"]);
    assert_eq!(query("DL[name](Y,N), b(X), not DL[A](X).", &["--brave"]), ["answer(x,\"y\",y)"]);
    assert_eq!(query("#count { X : b(X) } > 0", &[]), ["answer"]);
    assert_eq!(query("a(y)", &["--semantics", "weak"]), [""]);
    let run = solve(
        AXIOMS,
        "p(X) :- DL[C](X), not p(X). p(X) :- DL[B](X).",
        &["--semantics", "well-founded", "--query", "p(X)"],
    );
    assert_eq!((run.answer_sets(), run.witnesses("Undefined")), (vec!["answer(x)".into()], vec!["answer(y)".into()]));
}

#[test]
fn optimisation() {
    let program = "1 { a(x;y;z) } 1. :~ DL[A += a; B](X). [2@1,X] :~ a(x). [5@2] #show a/1.";
    let report = solve(AXIOMS, program, &["--quiet=1"]).json();
    assert_eq!((&report["Result"], &report["Models"]["Costs"]), (&json!("OPTIMUM FOUND"), &json!([0, 4])));
    assert_eq!(report["Call"][0]["Witnesses"].as_array().unwrap().len(), 1);
    assert_eq!(report["Call"][0]["Witnesses"][0]["Costs"], json!([0, 4]));
    assert_eq!(solve(AXIOMS, program, &["--brave"]).answer_sets(), ["a(y) a(z)"]);
    assert_eq!(solve(AXIOMS, program, &["--", "--opt-mode=ignore"]).answer_sets().len(), 3);
}

#[test]
fn show_constants_quiet_and_iris() {
    assert_eq!(
        solve(AXIOMS, "#const n = 9. p(1..n). -q. r.", &["--show", "p/1", "--show", "-q/0", "-c", "n=2"]).answer_sets(),
        ["-q p(1) p(2)"]
    );
    let quiet = solve(AXIOMS, GUESS, &["--quiet"]);
    assert_eq!((quiet.answer_sets().len(), &quiet.json()["Models"]["Number"]), (0, &json!(2)));
    let iris = solve(AXIOMS, "p(X,N,f(X),z) :- DL[name](X,N).", &["--iris"]).answer_sets();
    assert_eq!(iris, [r#"p("<http://example.org/o#x>","y",f("<http://example.org/o#x>"),z)"#]);
}

#[test]
fn the_propagator_learns_short_clauses_on_partial_assignments() {
    let individuals: String = (0..25).map(|index| format!("ClassAssertion(:Bird :b{index})")).collect();
    let program = "{ f(X) } :- DL[Bird](X). :- DL[Bird](X), not f(X), not DL[Flier += f; not Flier](X). :- DL[Flier += f; Nothing].";
    let run = solve(
        &format!("{individuals} DisjointClasses(:Flier :Penguin) ClassAssertion(:Penguin :b0)"),
        program,
        &["--engine=tableau", "--stats"],
    );
    let statistics = &run.json()["Stats"];
    assert_eq!((run.answer_sets().len(), &statistics["Engines"]), (1, &json!(["tableau"])));
    assert!(statistics["ClausesLearnt"].as_u64() > Some(0) && statistics["MeanClauseLength"].as_f64() <= Some(2.0));
    assert!(statistics["Conflicts"].as_u64() < Some(25));
}

#[test]
fn many_simple_goals_of_the_tableau_become_rules_before_the_search() {
    let papers: String =
        (0..70).map(|index| format!("ClassAssertion(:Paper :p{index}) ClassAssertion(:Referee :r{index})")).collect();
    let axioms = "SubClassOf(:Referee ObjectUnionOf(:Senior :Junior)) SubClassOf(ObjectSomeValuesFrom(:by :Senior) :Covered) \
        SubClassOf(ObjectMinCardinality(2 :by :Junior) :Covered)";
    let program =
        "#unique_names. { by(P,(r0;r1;r2)) } 2 :- DL[Paper](P). :- DL[Paper](P), not DL[by += by; Covered](P).
        :- by(P,r2), P != p0. #show. #show R : by(p0,R).";
    let run = solve(&format!("{papers} {axioms}"), program, &["--engine=tableau", "--stats"]);
    assert_eq!(run.answer_sets(), ["r0 r1", "r0 r2", "r1 r2"]);
    assert_eq!(run.json()["Stats"]["ClausesLearnt"], 0);
}

#[test]
fn the_well_founded_model_reports_clashes_and_violated_constraints() {
    let run = solve("", "p. -p. q :- not q.\n:- p.\n:- q.", &["--semantics", "well-founded"]);
    assert_eq!((run.answer_sets(), run.witnesses("Undefined")), (vec!["-p p".into()], vec!["q".into()]));
    assert!(
        run.stderr.contains("both `p` and `-p`") && run.stderr.contains("p.lp:2:1") && !run.stderr.contains("p.lp:3")
    );
}

#[test]
fn a_limit_is_never_taken_for_an_answer() {
    let pigeons = "1 { in(P,1..14) } 1 :- P = 1..15. :- in(P,H), in(Q,H), P < Q.";
    for (program, options) in [
        (pigeons, &["--time-limit", "0.2"][..]),
        (pigeons, &["--", "--solve-limit=5"]),
        ("p(0). p(X+1) :- p(X).", &["--time-limit", "0.2"]),
    ] {
        let stopped = run(program, &[&["--format", "json"], options].concat());
        assert_eq!((stopped.status, &stopped.json()["Result"]), (3, &json!("UNKNOWN")));
    }
    let stopped = run(ENDLESS, &["--format", "json", "-n", "0", "--quiet=1", "--time-limit", "1"]);
    assert_eq!((stopped.status, &stopped.json()["Models"]["More"]), (3, &json!("yes")));
}

fn start_endless(folder: &Folder) -> Child {
    owlingo(folder.path()).args(["solve", "p.lp", "-n", "0", "--format", "json"]).spawn().unwrap()
}

#[test]
fn a_closed_pipe_ends_the_run_quietly() {
    let folder = Folder::with(&[("p.lp", ENDLESS)]);
    let mut child = start_endless(&folder);
    BufReader::new(child.stdout.take().unwrap()).read_line(&mut String::new()).unwrap();
    let ended = Run::from(child.wait_with_output().unwrap());
    assert_eq!((ended.status, ended.stderr.as_str()), (0, ""));
}

#[cfg(unix)]
#[test]
fn ctrl_c_leaves_valid_json() {
    let folder = Folder::with(&[("p.lp", ENDLESS)]);
    let mut child = start_endless(&folder);
    let mut output = BufReader::new(child.stdout.take().unwrap());
    output.fill_buf().unwrap();
    assert!(Command::new("sh").args(["-c", &format!("kill -INT {}", child.id())]).status().unwrap().success());
    let report: serde_json::Value = serde_json::from_reader(output).unwrap();
    assert_eq!((child.wait().unwrap().code(), &report["Result"]), (Some(3), &json!("SATISFIABLE")));
    assert_eq!(report["Models"]["Number"], report["Call"][0]["Witnesses"].as_array().unwrap().len());
}

#[test]
fn a_constant_may_be_defined_with_two_signs_as_in_clingo() {
    assert_eq!(solve(AXIOMS, "#const n == 2. p(n).", &[]).answer_sets(), ["p(2)"]);
}
