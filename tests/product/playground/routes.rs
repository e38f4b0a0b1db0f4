//! What the page asks for, and gets.

use std::fs;
use std::path::Path;

use serde_json::{Value, json};

use super::client::{Reply, Server, solving};
use crate::examples::lines;
use crate::support::{ontology, sorted};

#[test]
fn the_page_and_all_that_it_names_are_served_under_a_strict_policy() {
    let server = Server::start(&[]);
    let page = server.get("/");
    assert!(page.head.contains("text/html") && page.head.contains("content-security-policy: default-src 'none'"));
    assert!(!page.head.contains("unsafe-"), "{}", page.head);
    let named: Vec<_> = ["href=\"", "src=\""].iter().flat_map(|start| page.body.split(start).skip(1)).collect();
    assert!(named.len() > 2);
    for path in named.iter().map(|rest| rest.split('"').next().unwrap()) {
        assert_eq!(server.get(&format!("/{path}")).status, 200, "{path}");
    }
    assert!(server.get("/scripts/main.js").head.contains("text/javascript"));
}

#[test]
fn other_paths_and_methods_are_refused() {
    let server = Server::start(&[]);
    server.folder.write("notes.txt", "private");
    for path in ["/notes.txt", "/../notes.txt", "/scripts/../notes.txt", "/scripts"] {
        server.get(path).assert_error(404, "no such page");
    }
    server.get("/run").assert_error(405, "POST");
    Reply::from(server.send("DELETE / HTTP/1.1\r\nHost: localhost\r\n\r\n")).assert_error(405, "GET");
}

#[test]
fn a_port_in_use_is_an_error() {
    let server = Server::start(&[]);
    let port = server.address.rsplit(':').next().unwrap();
    server.folder.run(&["serve", "--port", port]).assert_refused(&["cannot serve", port]);
}

#[test]
fn every_example_is_in_the_menu_and_gives_its_expected_answers() {
    let server = Server::start(&[]);
    let menu = server.get("/examples").json();
    for folder in fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("examples")).unwrap() {
        let folder = folder.unwrap().path();
        for file in fs::read_dir(&folder).into_iter().flatten().map(|file| file.unwrap().file_name()) {
            let Some(stem) = file.to_str().unwrap().strip_suffix("command") else { continue };
            let (name, variant) = (folder.file_name().unwrap().to_str().unwrap(), stem.trim_end_matches('.'));
            let is_it = |example: &&Value| example["name"] == name && example["variant"] == variant;
            let example = menu.as_array().unwrap().iter().find(is_it).unwrap_or_else(|| panic!("no {name} {variant}"));
            assert_ne!(example["summary"], "", "{name} {variant}");
            let expected = fs::read_to_string(folder.join(format!("{stem}expected.txt"))).unwrap();
            assert_eq!(lines(&server.run(&example["request"]).as_run()), sorted(expected.lines()), "{name} {variant}");
        }
    }
}

#[test]
fn options_reach_the_solver() {
    let server = Server::start(&[]);
    let run = |program: &str, options: Value, clingo: &[&str]| {
        let mut request = solving(program);
        (request["options"], request["clingo"]) = (options, json!(clingo));
        server.run(&request).as_run()
    };
    let choice = "p(1) :- not p(2). p(2) :- not p(1). q(n).";
    assert_eq!(run(choice, json!({"brave": [], "const": ["n=7"]}), &[]).answer_sets(), ["p(1) p(2) q(7)"]);
    assert_eq!(run(choice, json!({"query": ["q(X)"]}), &[]).answer_sets(), ["answer(n)"]);
    assert_eq!(run(choice, json!({"semantics": ["well-founded"]}), &[]).witnesses("Undefined"), ["p(1) p(2)"]);
    assert_eq!(run(choice, json!({"show": ["q/1"]}), &["--project", "--models=0"]).answer_sets(), ["q(n)"]);
    assert_eq!(run("a. :- a.", json!({}), &[]).status, 1);
}

#[test]
fn an_atom_is_explained_in_the_given_answer_set() {
    let server = Server::start(&[]);
    for (given, verdict) in [("a", "true"), ("b", "false")] {
        let files = json!({"p.lp": "a :- not b. b :- not a.", "given": given});
        let options = json!({"atom": ["a"], "given": ["given"]});
        let reply =
            server.run(&json!({"command": ["explain"], "inputs": ["p.lp"], "options": options, "files": files}));
        assert_eq!(reply.json()["Output"]["Verdict"], verdict, "{}", reply.body);
    }
}

#[test]
fn errors_and_warnings_come_with_their_places() {
    let server = Server::start(&[]);
    let place = |request: &Value| {
        let message = &server.run(request).json()["Messages"][0];
        json!([message["Severity"], message["File"], message["Line"], message["Column"]])
    };
    assert_eq!(place(&solving("a.\n b :- c d.")), json!(["error", "p.lp", 2, 9]));
    assert_eq!(place(&solving("a.\nb :- c.")), json!(["warning", "p.lp", 2, 6]));
    let mut request = solving("#ontology \"o.ofn\".");
    request["files"]["o.ofn"] = ontology("SubClassOf(:A)").into();
    assert_eq!(place(&request), json!(["error", "o.ofn", 3, 14]));
}
