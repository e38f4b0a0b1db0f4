//! Starts a server, and speaks HTTP to it byte by byte, so that requests can also be wrong.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::process::Child;
use std::time::{Duration, Instant};

use serde_json::{Value, json};

use crate::support::{Folder, Run, owlingo};

/// Only a test that fails waits this long.
const DEADLINE: Duration = Duration::from_secs(60);

/// Thirteen pigeons do not fit twelve holes, which takes clingo hours to see.
pub const ENDLESS: &str = "1 { in(P,1..12) } 1 :- P = 1..13. :- in(P,H), in(Q,H), P < Q.";

pub struct Server {
    pub process: Child,
    /// `127.0.0.1:port`
    pub address: String,
    /// Where it runs.
    pub folder: Folder,
}

pub struct Reply {
    pub status: u16,
    pub head: String,
    pub body: String,
}

impl Server {
    pub fn start(options: &[&str]) -> Self {
        let folder = Folder::with(&[]);
        let mut process = owlingo(folder.path()).args(["serve", "--port", "0"]).args(options).spawn().unwrap();
        let line = BufReader::new(process.stdout.take().unwrap()).lines().next().unwrap().unwrap();
        let address = line.split('/').nth(2).unwrap().to_owned();
        assert!(address.starts_with("127.0.0.1:"), "{line}");
        Self { process, address, folder }
    }

    pub fn send(&self, text: &str) -> TcpStream {
        let mut stream = TcpStream::connect(&self.address).unwrap();
        stream.set_read_timeout(Some(DEADLINE)).unwrap();
        stream.write_all(text.as_bytes()).unwrap();
        stream
    }

    pub fn get(&self, path: &str) -> Reply {
        self.send(&format!("GET {path} HTTP/1.1\r\nHost: {}\r\n\r\n", self.address)).into()
    }

    /// Sends a run's request up to its last header, and then `rest`.
    pub fn post(&self, rest: &str) -> TcpStream {
        self.send(&format!("POST /run HTTP/1.1\r\nHost: {}\r\nContent-Type: application/json\r\n{rest}", self.address))
    }

    pub fn begin(&self, request: &impl ToString) -> TcpStream {
        let body = request.to_string();
        self.post(&format!("Content-Length: {}\r\n\r\n{body}", body.len()))
    }

    pub fn run(&self, request: &impl ToString) -> Reply {
        self.begin(request).into()
    }

    pub fn submit(&self, route: &str, body: &Value) -> TcpStream {
        let (host, body) = (&self.address, body.to_string());
        let head = format!("POST {route} HTTP/1.1\r\nHost: {host}\r\nContent-Type: application/json\r\n");
        self.send(&format!("{head}Content-Length: {}\r\n\r\n{body}", body.len()))
    }

    /// Its child processes, those that have ended without being collected too.
    pub fn workers(&self) -> Vec<u32> {
        let processes = std::fs::read_dir("/proc").unwrap();
        let ids = processes.filter_map(|entry| entry.ok()?.file_name().to_str()?.parse().ok());
        ids.filter(|&id| state_and_parent(id).is_some_and(|(_, parent)| parent == self.process.id())).collect()
    }

    /// Begins a run that does not end by itself, and gives its connection and its confined worker.
    pub fn occupy(&self) -> (TcpStream, u32) {
        let stream = self.begin(&solving(ENDLESS));
        let is_confined = |id: &u32| {
            let limits = std::fs::read_to_string(format!("/proc/{id}/limits")).unwrap_or_default();
            limits.lines().any(|line| line.split_whitespace().eq(["Max", "open", "files", "0", "0", "files"]))
        };
        eventually("a worker can open no files", || self.workers().iter().any(is_confined));
        (stream, self.workers()[0])
    }

    #[track_caller]
    pub fn assert_idle_and_sound(&self) {
        eventually("no worker is left", || self.workers().is_empty());
        assert_eq!(self.run(&solving("a.")).as_run().answer_sets(), ["a"]);
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        _ = self.process.kill();
        _ = self.process.wait();
    }
}

impl From<TcpStream> for Reply {
    fn from(mut stream: TcpStream) -> Self {
        let mut bytes = Vec::new();
        // A server that refuses to read on resets the connection after its reply.
        _ = stream.read_to_end(&mut bytes);
        let text = String::from_utf8(bytes).unwrap();
        let (head, body) = text.split_once("\r\n\r\n").expect("a reply");
        Self { status: head[9..12].parse().unwrap(), head: head.to_owned(), body: body.to_owned() }
    }
}

impl Reply {
    #[track_caller]
    pub fn json(&self) -> Value {
        serde_json::from_str(&self.body).unwrap_or_else(|_| panic!("{}\n{}", self.head, self.body))
    }

    /// As if the command line had made it.
    #[track_caller]
    pub fn as_run(&self) -> Run {
        let outcome = self.json();
        let status = outcome["Status"].as_i64().unwrap_or_else(|| panic!("{outcome}")) as i32;
        Run { status, stdout: outcome["Output"].to_string(), stderr: outcome["Messages"].to_string() }
    }

    /// Asserts that there is no output, and an error with this in its text.
    #[track_caller]
    pub fn assert_error(&self, status: u16, part: &str) {
        let outcome = self.json();
        let fits =
            |message: &Value| message["Severity"] == "error" && message["Message"].as_str().unwrap().contains(part);
        assert!(outcome["Messages"].as_array().unwrap().iter().any(fits), "no {part:?} in {outcome}");
        assert_eq!((self.status, &outcome["Output"]), (status, &Value::Null), "{outcome}");
    }
}

/// A request for all answer sets of `p.lp`.
pub fn solving(program: &str) -> Value {
    json!({"command": ["solve"], "inputs": ["p.lp"], "options": {"models": ["0"]}, "files": {"p.lp": program}})
}

pub fn state_and_parent(process: u32) -> Option<(String, u32)> {
    let status = std::fs::read_to_string(format!("/proc/{process}/stat")).ok()?;
    let mut fields = status.rsplit_once(')')?.1.split_whitespace();
    Some((fields.next()?.to_owned(), fields.next()?.parse().ok()?))
}

#[track_caller]
pub fn eventually(claim: &str, holds: impl Fn() -> bool) {
    let start = Instant::now();
    while !holds() {
        assert!(start.elapsed() < DEADLINE, "never true: {claim}");
        std::thread::sleep(Duration::from_millis(10));
    }
}
