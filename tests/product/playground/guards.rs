//! Requests that are foreign, malformed, too large or too slow.

use std::io::Read;

use serde_json::json;

use super::client::{Reply, Server, solving};

#[test]
fn only_our_own_host_and_origin_are_served() {
    let server = Server::start(&[]);
    let status = |headers: &str| Reply::from(server.send(&format!("GET / HTTP/1.1\r\n{headers}\r\n"))).status;
    for host in [server.address.as_str(), "localhost:9000", "LOCALHOST"] {
        assert_eq!(status(&format!("Host: {host}\r\nOrigin: http://{host}\r\n")), 200, "{host}");
    }
    for host in ["other.invalid", "127.0.0.1.other.invalid:80", "localhost:80@other.invalid", "localhost:", ""] {
        assert_eq!(status(&format!("Host: {host}\r\n")), 403, "{host}");
    }
    assert_eq!(status(""), 403);
    assert_eq!(status("Host: localhost\r\nHost: other.invalid\r\n"), 403);
    for origin in ["http://other.invalid", "null", "http://127.0.0.1:1", &format!("http://{}.invalid", server.address)]
    {
        let reply = Reply::from(server.post(&format!("Origin: {origin}\r\nContent-Length: 0\r\n\r\n")));
        reply.assert_error(403, "only its own page");
    }
}

#[test]
fn a_form_cannot_start_a_run() {
    let server = Server::start(&[]);
    let request = "POST /run HTTP/1.1\r\nHost: localhost\r\nContent-Type: text/plain\r\nContent-Length: 0\r\n\r\n";
    Reply::from(server.send(request)).assert_error(415, "application/json");
}

#[test]
fn malformed_requests_are_refused_by_name() {
    let server = Server::start(&[]);
    for text in ["", "[]", "{\"command\":", &"[".repeat(100_000)] {
        server.run(&text).assert_error(400, "not a JSON object");
    }
    for (field, value, cause) in [
        ("folder", json!("."), "no field `folder`"),
        ("files", json!([]), "must be an object"),
        ("files", json!({"p.lp": 1}), "must be a string"),
        ("inputs", json!("p.lp"), "list of strings"),
        ("inputs", json!([]), "FILE"),
        ("command", json!(["serve"]), "command `serve`"),
        ("command", json!(["solve", "--help"]), "command `solve --help`"),
        ("command", json!(["run", "--help"]), "command `run --help`"),
        ("options", json!({"time-limit": ["0"]}), "option `--time-limit`"),
        ("options", json!({"threads": ["64"]}), "option `--threads`"),
        ("options", json!({"semantics": ["odd"]}), "well-founded"),
    ] {
        let mut request = solving("a.");
        request[field] = value;
        server.run(&request).assert_error(400, cause);
    }
    assert_eq!(Reply::from(server.send("not HTTP\r\n\r\n")).status, 400);
    server.assert_idle_and_sound();
}

#[test]
fn oversized_requests_are_refused_whether_or_not_they_say_their_size() {
    let server = Server::start(&[]);
    Reply::from(server.post("Content-Length: 99999999999\r\n\r\n")).assert_error(413, "at most 8 MB");
    let size = (8 << 20) + 1;
    let chunked = format!("Transfer-Encoding: chunked\r\n\r\n{size:x}\r\n{}", " ".repeat(size));
    Reply::from(server.post(&chunked)).assert_error(413, "at most 8 MB");
    assert_eq!(Reply::from(server.post(&format!("Padding: {}", "x".repeat(64 << 10)))).status, 431);
    server.assert_idle_and_sound();
}

#[test]
fn slow_clients_hold_up_nobody_and_are_dropped() {
    let server = Server::start(&["--jobs", "1"]);
    let (silent, half_head, half_body) = (server.send(""), server.post(""), server.post("Content-Length: 9\r\n\r\n{"));
    server.assert_idle_and_sound();
    for mut stream in [silent, half_head] {
        stream.read_to_end(&mut Vec::new()).expect("the server hangs up");
    }
    Reply::from(half_body).assert_error(408, "too long");
}
