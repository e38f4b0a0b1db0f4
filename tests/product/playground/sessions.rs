//! Sessions of configuring: what they answer, and how they end.

use serde_json::{Value, json};

use super::client::{ENDLESS, Reply, Server, eventually, solving, state_and_parent};
use crate::support::ontology;

fn configuring(program: &str) -> Value {
    json!({"command": ["configure"], "inputs": ["p.lp"], "files": {"p.lp": program}})
}

/// Gives the session's route.
fn open(server: &Server, request: &Value) -> String {
    let outcome = Reply::from(server.submit("/sessions", request)).json();
    format!("/sessions/{}", outcome["Session"].as_str().unwrap_or_else(|| panic!("{outcome}")))
}

fn send(server: &Server, route: &str, command: &str) -> Reply {
    server.submit(route, &json!(command)).into()
}

/// `hard` is `#external`, so that the session opens at once.
fn endless() -> Value {
    configuring(&format!("#external hard. {{ a }}. #show a/0. {}", ENDLESS.replace("P = 1", "hard, P = 1")))
}

#[test]
fn one_worker_answers_all_commands_of_a_session() {
    let server = Server::start(&[]);
    let route = open(&server, &configuring("{ a; b }. :- a, b."));
    let workers = server.workers();
    let output = |command| send(&server, &route, command).json()["Output"].take();
    assert_eq!(output("choose a")["Excluded"], json!(["b"]));
    assert_eq!(output("why b")["Verdict"], "excluded");
    assert_eq!(output("choose typo")["Result"], "ERROR");
    assert_eq!(output("choose b")["Repairs"], json!([["a"], ["b"]]));
    for command in ["", "% comment", "quit", "state\nstate"] {
        send(&server, &route, command).assert_error(400, "one command");
    }
    assert_eq!((output("undo a")["Forced"].take(), server.workers()), (json!(["b"]), workers));
    assert_eq!(Reply::from(server.send(&format!("DELETE {route} HTTP/1.1\r\nHost: localhost\r\n\r\n"))).status, 200);
    send(&server, &route, "state").assert_error(410, "has ended");
    server.assert_idle_and_sound();
}

#[test]
fn labels_come_by_the_program_s_spelling_and_by_language() {
    let server = Server::start(&[]);
    let mut request = configuring(r#"#ontology "o.ofn". { p(rim; f("Disc"); bell) }."#);
    let label =
        |name, text| format!("AnnotationAssertion(<http://www.w3.org/2000/01/rdf-schema#label> :{name} {text})");
    let labels = [label("rim", r#""Rim""#), label("rim", r#""Felge"@de"#), label("Disc", r#""Disc brake""#)];
    let axioms = format!("ClassAssertion(:Part :rim) Declaration(Class(:Disc)) {}", labels.join(" "));
    request["files"]["o.ofn"] = ontology(&axioms).into();
    let reply = send(&server, &open(&server, &request), "labels").json();
    assert_eq!(reply["Output"]["Labels"], json!({"rim": {"": "Rim", "de": "Felge"}, "\"Disc\"": {"": "Disc brake"}}));
}

#[test]
fn warnings_come_with_the_first_answer_and_an_error_opens_no_session() {
    let server = Server::start(&[]);
    let first = |request: &Value| Reply::from(server.submit("/sessions", request));
    for program in ["a(", "#include \"secret.lp\"."] {
        server.folder.write("secret.lp", "a.");
        let outcome = first(&configuring(program)).json();
        assert_eq!((&outcome["Output"]["Error"]["Line"], &outcome["Session"]), (&json!(1), &Value::Null), "{outcome}");
    }
    first(&solving("a.")).assert_error(400, "only `configure`");
    server.assert_idle_and_sound();
    assert_eq!(first(&configuring("{ a }. b :- typo.")).json()["Messages"][0]["Severity"], "warning");
}

#[test]
fn an_idle_session_expires() {
    let server = Server::start(&["--idle-limit", "1"]);
    let route = open(&server, &configuring("{ a }."));
    server.assert_idle_and_sound();
    send(&server, &route, "state").assert_error(410, "has ended");
}

#[test]
fn the_session_that_was_idle_longest_makes_room() {
    let server = Server::start(&["--jobs", "2"]);
    let [first, second] = ["{ a }.", "{ b }."].map(|program| open(&server, &configuring(program)));
    assert_eq!(send(&server, &first, "state").status, 200);
    open(&server, &configuring("{ c }."));
    assert_eq!([&first, &second].map(|route| send(&server, route, "state").status), [200, 410]);
    eventually("two workers are left", || server.workers().len() == 2);
}

#[test]
fn a_session_obeys_the_limits_on_time_and_memory() {
    let server = Server::start(&["--time-limit", "3"]);
    let outcome = send(&server, &open(&server, &endless()), "set hard").json();
    assert_eq!((&outcome["Output"]["Result"], &outcome["Session"]), (&json!("UNKNOWN"), &Value::Null), "{outcome}");
    server.assert_idle_and_sound();
    let server = Server::start(&["--memory-limit", "64"]);
    Reply::from(server.submit("/sessions", &configuring("p(0). p(X+1) :- p(X)."))).assert_error(200, "memory limit");
}

#[test]
fn a_command_takes_a_turn_and_hanging_up_ends_its_session() {
    let server = Server::start(&["--jobs", "1", "--time-limit", "600"]);
    let stream = server.submit(&open(&server, &endless()), &json!("set hard"));
    eventually("the turn is taken", || server.run(&solving("a.")).status == 429);
    drop(stream);
    server.assert_idle_and_sound();
}

#[test]
fn a_busy_session_dies_with_the_server() {
    let mut server = Server::start(&["--jobs", "1", "--time-limit", "600"]);
    let route = open(&server, &endless());
    let (worker, _stream) = (server.workers()[0], server.submit(&route, &json!("set hard")));
    eventually("the turn is taken", || server.run(&solving("a.")).status == 429);
    server.process.kill().unwrap();
    eventually("the worker has ended", || state_and_parent(worker).is_none_or(|(state, _)| state == "Z"));
}
