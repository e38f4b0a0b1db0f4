//! Runs each request in a worker process, few at once. No worker outlives the future that runs it.

use std::ffi::OsString;
use std::io;
use std::process::Stdio;
use std::sync::OnceLock;
use std::time::Duration;

use serde_json::{Value, json};
use tokio::io::{AsyncBufReadExt, AsyncReadExt, AsyncWriteExt, BufReader};
use tokio::process::{Child, ChildStderr, Command};
use tokio::sync::Semaphore;
use tokio::time::timeout;

use super::options::{Limits, MEGABYTE};
use super::{messages, worker};
use crate::cli::status::Status;

const OUTPUT_BYTES: usize = 16 * MEGABYTE;
const MESSAGES: usize = 200;
/// How long a request waits for its turn.
const PATIENCE: Duration = Duration::from_secs(2);
/// How long a worker has, after its time limit, to print what it found.
const GRACE: Duration = Duration::from_secs(2);

/// The program and the arguments that start `owlingo`, where that is not the running binary.
pub(in crate::cli) static LAUNCHER: OnceLock<Vec<OsString>> = OnceLock::new();

pub(super) struct Supervisor {
    program: OsString,
    arguments: &'static [OsString],
    limits: Limits,
    turns: Semaphore,
}

#[derive(Default)]
pub(super) struct Outcome {
    /// The command's exit status, if it came to its own end.
    status: Option<i32>,
    /// What the command printed: JSON, or nothing.
    output: Vec<u8>,
    messages: Vec<Value>,
    pub is_malformed: bool,
}

impl Outcome {
    pub fn failure(cause: &str) -> Self {
        Self { messages: vec![messages::error(cause)], ..Self::default() }
    }

    pub fn into_json(self) -> Vec<u8> {
        let start = format!(r#"{{"Status":{},"Messages":{},"Output":"#, json!(self.status), json!(self.messages));
        [start.as_bytes(), if self.output.is_empty() { b"null" } else { &self.output }, b"}"].concat()
    }
}

impl Supervisor {
    pub fn new(limits: Limits, jobs: usize) -> io::Result<Self> {
        let (program, arguments) = match LAUNCHER.get().and_then(|launcher| launcher.split_first()) {
            Some((program, arguments)) => (program.clone(), arguments),
            None => (std::env::current_exe()?.into(), [].as_slice()),
        };
        Ok(Self { program, arguments, limits, turns: Semaphore::new(jobs) })
    }

    pub fn longest_run(&self) -> Duration {
        Duration::from_secs(self.limits.seconds.into()) + GRACE
    }

    /// Gives nothing if other runs take all turns.
    pub async fn run(&self, request: &[u8]) -> io::Result<Option<Outcome>> {
        let Ok(Ok(_turn)) = timeout(PATIENCE, self.turns.acquire()).await else { return Ok(None) };
        let Limits { seconds, megabytes } = self.limits;
        let mut child = Command::new(&self.program)
            .args(self.arguments)
            .args(["playground-worker", &format!("--time-limit={seconds}"), &format!("--memory-limit={megabytes}")])
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .kill_on_drop(true)
            .spawn()?;
        let outcome = timeout(self.longest_run(), attend(&mut child, request)).await;
        // This fails only for a worker that has ended already.
        _ = child.kill().await;
        outcome.unwrap_or_else(|_| Ok(Outcome::failure(&format!("stopped at the time limit of {seconds} s")))).map(Some)
    }
}

async fn attend(child: &mut Child, request: &[u8]) -> io::Result<Outcome> {
    let (Some(mut input), Some(out), Some(errors)) = (child.stdin.take(), child.stdout.take(), child.stderr.take())
    else {
        return Err(io::ErrorKind::BrokenPipe.into());
    };
    // The pipe stays open to the end: the worker takes its closing for the death of the server.
    // One that cannot be written to has ended, and tells why below.
    _ = input.write_all(&[&(request.len() as u64).to_le_bytes(), request].concat()).await;
    let messages = tokio::spawn(read_messages(errors));
    let mut output = Vec::new();
    if out.take(OUTPUT_BYTES as u64 + 1).read_to_end(&mut output).await? > OUTPUT_BYTES {
        let limit = OUTPUT_BYTES / MEGABYTE;
        let cause = format!("stopped at the output limit of {limit} MB; ask for fewer answer sets, or show less");
        return Ok(Outcome::failure(&cause));
    }
    let (end, mut messages) = (child.wait().await?, messages.await??);
    let status = end.code().filter(|&code| code <= Status::Stopped as i32);
    if status.is_none() {
        output.clear();
        if !messages.iter().any(|message| message["Severity"] == "error") {
            messages.push(messages::error(&format!("the solver ended without an answer ({end})")));
        }
    }
    Ok(Outcome { status, output, messages, is_malformed: end.code() == Some(worker::MALFORMED.into()) })
}

/// Keeps the first messages and the last one, which is the error if there is any.
async fn read_messages(errors: ChildStderr) -> io::Result<Vec<Value>> {
    let mut lines = BufReader::new(errors.take(OUTPUT_BYTES as u64)).split(b'\n');
    let mut kept = Vec::new();
    while let Some(line) = lines.next_segment().await? {
        kept.truncate(MESSAGES - 1);
        kept.extend(Some(line).filter(|line| !line.is_empty()));
    }
    // A line that is not JSON comes from a crash.
    let message = |line: &Vec<u8>| {
        let parsed = serde_json::from_slice(line).ok().filter(Value::is_object);
        parsed.unwrap_or_else(|| messages::error(&String::from_utf8_lossy(line)))
    };
    Ok(kept.iter().map(message).collect())
}
