//! Runs that do not end well. None harms the server, and none leaves a process behind.

use std::process::Command;

use super::client::{ENDLESS, Reply, Server, eventually, solving, state_and_parent};

#[test]
fn the_time_limit_keeps_what_was_found() {
    let server = Server::start(&["--time-limit", "2"]);
    let program = format!("{{ hard }}. #maximize {{ 1 : hard }}. #show. {}", ENDLESS.replace("P = 1", "hard, P = 1"));
    let run = server.run(&solving(&program)).as_run();
    assert_eq!((run.status, run.witnesses("Value").len()), (3, 1));
    server.assert_idle_and_sound();
}

#[test]
fn a_worker_that_misses_the_time_limit_is_killed() {
    let server = Server::start(&["--time-limit", "2"]);
    let (stream, worker) = server.occupy();
    signal(worker, "STOP");
    Reply::from(stream).assert_error(200, "time limit of 2 s");
    server.assert_idle_and_sound();
}

#[test]
fn memory_is_limited() {
    let server = Server::start(&["--memory-limit", "64"]);
    server.run(&solving("p(0). p(X+1) :- p(X).")).assert_error(200, "memory limit of 64 MB");
    server.assert_idle_and_sound();
}

#[test]
fn output_is_limited() {
    let server = Server::start(&[]);
    let program = format!("{{ p(1..40) }}. q(\"{}\").", "x".repeat(50_000));
    server.run(&solving(&program)).assert_error(200, "output limit");
    server.assert_idle_and_sound();
}

#[test]
fn few_run_at_once_and_hanging_up_stops_one() {
    let server = Server::start(&["--jobs", "1", "--time-limit", "600"]);
    let (stream, worker) = server.occupy();
    server.run(&solving("a.")).assert_error(429, "busy");
    assert_eq!((server.workers(), server.get("/").status), (vec![worker], 200));
    drop(stream);
    server.assert_idle_and_sound();
}

#[test]
fn a_crash_is_reported() {
    let server = Server::start(&[]);
    let (stream, worker) = server.occupy();
    signal(worker, "ABRT");
    Reply::from(stream).assert_error(200, "ended without an answer");
    server.assert_idle_and_sound();
}

#[test]
fn workers_die_with_the_server() {
    let mut server = Server::start(&["--time-limit", "600"]);
    let (_stream, worker) = server.occupy();
    server.process.kill().unwrap();
    eventually("the worker has ended", || state_and_parent(worker).is_none_or(|(state, _)| state == "Z"));
}

fn signal(process: u32, name: &str) {
    assert!(Command::new("sh").args(["-c", &format!("kill -{name} {process}")]).status().unwrap().success());
}
