//! Options, formats and exit statuses.

use super::{BIRDS, Explanation, FLIGHT, explain};
use crate::support::{Folder, ontology};

#[test]
fn the_answer_set_is_picked_by_number_or_by_its_atoms() {
    let folder =
        Folder::with(&[("p.lp", "{ a; -b; c(\"x y\") }. hidden :- a. #show a/0. #show -b/0. #show (1,X) : c(X).")]);
    let solved = folder.run_all(&["solve", "p.lp"]).json();
    for (index, witness) in solved["Call"][0]["Witnesses"].as_array().unwrap().iter().enumerate() {
        let atoms: Vec<_> = witness["Value"].as_array().unwrap().iter().map(|atom| atom.as_str().unwrap()).collect();
        folder.write("given", atoms.join(if index % 2 == 0 { "\n" } else { ". " }));
        for pick in [["--answer", &(index + 1).to_string()], ["--given", "given"]] {
            let overview = Explanation::of(&folder, &[&["explain", "p.lp"], &pick[..]].concat());
            let proven = overview.under(&overview.nodes[0]).map(|node| node["Atom"].as_str().unwrap());
            assert_eq!(crate::support::sorted(proven), crate::support::sorted(atoms.clone()));
        }
    }
    folder.run(&["explain", "p.lp", "--answer", "9"]).assert_refused(&["no answer set 9", "number 8"]);
    folder.write("given", "hidden.");
    folder.run(&["explain", "p.lp", "--given", "given"]).assert_refused(&["no answer set shows exactly these atoms"]);
    folder.write("given", "a.\np(X).");
    folder.run(&["explain", "p.lp", "--given", "given"]).assert_refused(&["given:2", "ground"]);
    folder.run(&["explain", "p.lp", "--given", "missing"]).assert_refused(&["cannot read `missing`"]);
}

#[test]
fn the_input_options_of_solve_apply() {
    assert_eq!(explain("", "#const n = 1. p(n).", &["-c", "n=2", "--atom", "p(2)"]).verdict(), "true");
    assert_eq!(explain(BIRDS, FLIGHT, &["--engine", "tableau", "--atom", "walks(pingu)"]).verdict(), "true");
    let piped = Folder::with(&[]).run_with_input(&["explain", "-", "--atom", "-a", "--format", "json"], "-a.");
    assert_eq!(Explanation::new(&piped).nodes[0]["File"], "<stdin>");
}

#[test]
fn a_bad_question_is_refused() {
    let folder = Folder::with(&[("p.lp", FLIGHT), ("o.ofn", &ontology(BIRDS))]);
    for (atom, message) in [
        ("flies(X)", "ground"),
        ("flies(1..2)", "ground"),
        ("not flies(rex)", "ground"),
        ("DL[Bird](X)", "ground"),
        ("DL[Brid](rex)", "Bird"),
        ("flies(", "syntax error"),
        ("", "syntax error"),
        ("7", "no atom"),
    ] {
        folder.run(&["explain", "p.lp", "-o", "o.ofn", "--atom", atom]).assert_refused(&["--atom", message]);
    }
}

#[test]
fn text_prints_a_shared_proof_once_and_keeps_to_the_margin() {
    let folder = Folder::with(&[("p.lp", "p(0). q(X) :- p(X). r(X) :- p(X). p(X+1) :- q(X), r(X), X < 200.")]);
    let text = folder.run(&["explain", "p.lp", "--atom", "p(200)"]).stdout;
    assert_eq!(text.lines().filter(|line| line.contains("rule: ") && !line.contains("see [")).count(), 600);
    assert!(text.lines().all(|line| line.chars().count() < 140), "{text}");
    for label in text.lines().filter_map(|line| line.split_once("  see ")).map(|(_, label)| label) {
        assert_eq!(text.matches(&format!("{label} ")).count(), 1, "{label}");
    }
}

#[test]
fn names_are_escaped_in_each_format() {
    let folder = Folder::with(&[("p.lp", "p(\"a\\\"b\\\\ &lt; \u{1b}[0m % é\").")]);
    let output = |format| folder.run(&["explain", "p.lp", "--format", format]);
    assert_eq!(Explanation::new(&output("json")).texts("fact"), ["p(\"a\\\"b\\\\ &lt; \u{1b}[0m % é\")."]);
    assert!(output("text").stdout.contains(r#"fact: p("a\"b\\ &lt; \u{1b}[0m % é")."#));
    let dot = output("dot").stdout;
    assert!(dot.contains(r#"n1 [label="fact: p(\"a\\\"b\\\\ &amp;lt; \\u{1b}[0m % é\").\lp.lp:1\l""#), "{dot}");
    assert!(dot.starts_with("digraph") && dot.contains("n0 -> n1;"));
}

#[test]
fn a_time_limit_stops_it() {
    let run = Folder::with(&[("p.lp", "p(0). p(X+1) :- p(X).")]).run(&[
        "explain",
        "p.lp",
        "--time-limit",
        "0.1",
        "--format",
        "json",
    ]);
    assert_eq!((run.status, run.json()["Verdict"].as_str()), (3, Some("stopped")));
}
