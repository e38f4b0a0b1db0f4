//! `owlingo configure`, and choices in `owlingo explain`.

use serde_json::{Value, json};

use super::{BIKE, PARTS, PIGEONS};
use crate::support::{Folder, Run, ontology};

fn run(command: &str, options: &[&str], input: &str) -> Run {
    let folder = Folder::with(&[("o.ofn", &ontology(PARTS)), ("p.lp", BIKE)]);
    folder.run_with_input(&[&[command, "p.lp", "-o", "o.ofn"], options].concat(), input)
}

fn lines(run: &Run) -> Vec<Value> {
    assert_eq!(run.status, 0, "{}", run.stderr);
    run.stdout.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

fn texts<'a>(explanation: &'a Value, kind: &str) -> Vec<&'a str> {
    let nodes = explanation["Nodes"].as_array().unwrap().iter().filter(|node| node["Kind"] == kind);
    nodes.map(|node| node["Text"].as_str().unwrap()).collect()
}

#[test]
fn the_shown_atoms_are_sorted_by_what_the_choices_leave() {
    let expected = json!({
        "Result": "SATISFIABLE", "Choices": ["part(motor)"],
        "Forced": ["part(disc)", "part(motor)"], "Open": ["part(bell)"], "Excluded": ["part(rim)"],
        "Best": {"Value": ["part(disc)", "part(motor)"], "Costs": [460], "Optimal": true},
    });
    assert_eq!(lines(&run("configure", &["--choose", "part(motor)", "--format", "json"], "")), [expected]);
    let text = run("configure", &["--set", "night"], "").stdout;
    assert!(text.starts_with("Forced:   part(bell)\n") && text.ends_with("Cost:     24.5\n"), "{text}");
}

#[test]
fn only_the_choices_that_clash_are_blamed() {
    let choices = ["--choose", "part(bell)", "--choose", "part(motor)", "--reject", "part(disc)", "--format", "json"];
    let clash = run("configure", &choices, "");
    assert_eq!((clash.status, &clash.json()["Conflict"]), (1, &json!(["part(motor)", "not part(disc)"])));
    assert_eq!(clash.json()["Repairs"], json!([["part(motor)"], ["not part(disc)"]]));
    let cut = run("configure", &[&choices[..], &["--repairs", "1"]].concat(), "").json();
    assert_eq!((cut["Repairs"].as_array().unwrap().len(), &cut["MoreRepairs"]), (1, &json!(true)));
    let explanation = run("explain", &choices, "").json();
    assert_eq!([texts(&explanation, "chosen"), texts(&explanation, "rejected")], [["part(motor)"], ["part(disc)"]]);
    let both = run("configure", &["--choose", "part(bell)", "--reject", "part(bell)"], "");
    assert!(both.stdout.contains("Conflict: part(bell), not part(bell)\n"), "{}", both.stdout);
}

#[test]
fn explain_says_how_the_choices_exclude_an_atom() {
    let explanation =
        run("explain", &["--choose", "part(motor)", "--atom", "part(rim)", "--format", "json"], "").json();
    assert_eq!((&explanation["Verdict"], texts(&explanation, "chosen")), (&json!("false"), vec!["part(motor)"]));
    assert!(texts(&explanation, "axiom").contains(&"has some Motor DisjointWith has some Rim"));
}

#[test]
fn a_misspelt_atom_is_an_error_with_the_nearest_one() {
    for command in ["configure", "explain"] {
        run(command, &["--choose", "part(motr)"], "").assert_refused(&["`part(motr)`", "did you mean `part(motor)`?"]);
    }
    run("configure", &["--reject", "part(Rim)"], "").assert_refused(&["did you mean `part(rim)`?"]);
    run("configure", &["-", "--interactive"], "").assert_refused(&["standard input"]);
}

#[test]
fn each_command_is_answered_on_one_line_and_no_error_loses_a_choice() {
    let input = "choose part(motor)\r\n\n% a comment\nchoose part(dsc)\nchose x\nchoose\nundo part(bell)\nwhy part(rim)
        reject part(bell)\nset night\nwhy\nunset night\nundo\nundo part(motor)\nhelp\nquit\nchoose part(rim)";
    let replies = lines(&run("configure", &["--interactive", "--format", "json"], input));
    let results = Vec::from_iter(replies.iter().map(|reply| &reply["Result"].as_str().unwrap()[..3]));
    assert_eq!(results.join(" "), "SAT SAT ERR ERR ERR ERR EXP SAT UNS EXP SAT SAT SAT HEL");
    assert!(replies[1..7].iter().all(|reply| reply["Choices"] == json!(["part(motor)"])));
    assert_eq!(replies[2]["Error"]["Notes"], json!(["did you mean `part(disc)`?"]));
    assert_eq!((&replies[6]["Verdict"], texts(&replies[6], "chosen")), (&json!("excluded"), vec!["part(motor)"]));
    assert_eq!(replies[8]["Repairs"], json!([["not part(bell)"]]));
    assert_eq!(texts(&replies[9], "premise"), ["night is set to true"]);
    assert_eq!([&replies[10], &replies[11], &replies[12]], [&replies[7], &replies[1], &replies[0]]);
}

#[test]
fn a_choice_is_read_as_it_is_printed() {
    let input = "reject part(disc)\nundo not part(disc)\nchoose not part(disc)";
    let replies = lines(&run("configure", &["--interactive", "--format", "json"], input));
    assert_eq!(replies[1]["Choices"], json!(["not part(disc)"]));
    assert_eq!([&replies[2], &replies[3]], [&replies[0], &replies[1]]);
}

#[test]
fn a_time_limit_stops_one_command_and_gives_no_verdict() {
    let folder = Folder::with(&[("p.lp", &format!("#external hard. {{ a }}. {PIGEONS} #show a/0."))]);
    let options = ["configure", "p.lp", "--time-limit", "1", "--format", "json"];
    let once = folder.run(&[&options[..], &["--set", "hard"]].concat());
    assert_eq!((once.status, &once.json()["Result"]), (3, &json!("UNKNOWN")));
    let replies = lines(&folder.run_with_input(&[&options[..], &["-i"]].concat(), "choose a\nset hard\nunset hard"));
    assert_eq!((&replies[2]["Result"], &replies[3]), (&json!("UNKNOWN"), &replies[1]));
}
