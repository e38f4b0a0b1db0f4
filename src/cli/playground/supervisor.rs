//! Runs each request in a worker process, few at once. No worker outlives the future that runs it.

use std::ffi::OsString;
use std::io;
use std::process::{ExitStatus, Stdio};
use std::sync::OnceLock;
use std::time::Duration;

use serde_json::{Value, json};
use tokio::io::{AsyncBufReadExt, AsyncReadExt, AsyncWriteExt, BufReader};
use tokio::process::{Child, ChildStderr, Command};
use tokio::sync::{Semaphore, SemaphorePermit};
use tokio::time::timeout;

use super::options::{Limits, MEGABYTE};
use super::{messages, worker};
use crate::cli::status::Status;

pub(super) const OUTPUT_BYTES: usize = 16 * MEGABYTE;
pub(super) const MESSAGES: usize = 200;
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
    pub status: Option<i32>,
    /// What the command printed: JSON, or nothing.
    pub output: Vec<u8>,
    pub messages: Vec<Value>,
    /// The id of a session that goes on.
    pub session: Option<String>,
    pub is_malformed: bool,
}

impl Outcome {
    pub fn failure(cause: &str) -> Self {
        Self { messages: vec![messages::error(cause)], ..Self::default() }
    }

    /// Of a worker that has ended in this way.
    pub fn ended(mut self, end: ExitStatus) -> Self {
        self.status = end.code().filter(|&code| code <= Status::Stopped as i32);
        self.is_malformed = end.code() == Some(worker::MALFORMED.into());
        if self.status.is_none() {
            self.output.clear();
            if !self.messages.iter().any(|message| message["Severity"] == "error") {
                self.messages.push(messages::error(&format!("the solver ended without an answer ({end})")));
            }
        }
        self
    }

    pub fn into_json(self) -> Vec<u8> {
        let (status, messages) = (json!(self.status), json!(self.messages));
        let session = self.session.map_or(String::new(), |id| format!(r#""Session":"{id}","#));
        let start = format!(r#"{{{session}"Status":{status},"Messages":{messages},"Output":"#);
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

    pub fn time_limit(&self) -> Duration {
        Duration::from_secs(self.limits.seconds.into())
    }

    pub fn longest_run(&self) -> Duration {
        self.time_limit() + GRACE
    }

    /// The right to keep a worker busy. Gives nothing if others take all turns.
    pub async fn turn(&self) -> Option<SemaphorePermit<'_>> {
        timeout(PATIENCE, self.turns.acquire()).await.ok()?.ok()
    }

    /// Starts a worker that dies with its handle.
    pub fn worker(&self) -> Command {
        let (Limits { seconds, megabytes }, mut command) = (self.limits, Command::new(&self.program));
        command.args(self.arguments).stdin(Stdio::piped()).kill_on_drop(true);
        command.args(["playground-worker", &format!("--time-limit={seconds}"), &format!("--memory-limit={megabytes}")]);
        command
    }

    pub fn overrun(&self) -> Outcome {
        Outcome::failure(&format!("stopped at the time limit of {} s", self.limits.seconds))
    }

    /// Gives nothing if other runs take all turns.
    pub async fn run(&self, request: &[u8]) -> io::Result<Option<Outcome>> {
        let Some(_turn) = self.turn().await else { return Ok(None) };
        let mut child = self.worker().stdout(Stdio::piped()).stderr(Stdio::piped()).spawn()?;
        let outcome = timeout(self.longest_run(), attend(&mut child, request)).await;
        // This fails only for a worker that has ended already.
        _ = child.kill().await;
        outcome.unwrap_or_else(|_| Ok(self.overrun())).map(Some)
    }
}

pub(super) fn too_much_output() -> Outcome {
    let limit = OUTPUT_BYTES / MEGABYTE;
    Outcome::failure(&format!("stopped at the output limit of {limit} MB; ask for fewer answer sets, or show less"))
}

async fn attend(child: &mut Child, request: &[u8]) -> io::Result<Outcome> {
    let (Some(mut input), Some(out), Some(errors)) = (child.stdin.take(), child.stdout.take(), child.stderr.take())
    else {
        return Err(io::ErrorKind::BrokenPipe.into());
    };
    // A worker that cannot be written to has ended, and tells why below.
    _ = input.write_all(&worker::framed(request)).await;
    let messages = tokio::spawn(read_messages(errors));
    let mut output = Vec::new();
    if out.take(OUTPUT_BYTES as u64 + 1).read_to_end(&mut output).await? > OUTPUT_BYTES {
        return Ok(too_much_output());
    }
    let (end, messages) = (child.wait().await?, messages.await??);
    Ok(Outcome { output, messages, ..Outcome::default() }.ended(end))
}

/// Keeps the first messages and the last one, which is the error if there is any.
async fn read_messages(errors: ChildStderr) -> io::Result<Vec<Value>> {
    let mut lines = BufReader::new(errors.take(OUTPUT_BYTES as u64)).split(b'\n');
    let mut kept = Vec::new();
    while let Some(line) = lines.next_segment().await? {
        kept.truncate(MESSAGES - 1);
        kept.extend(Some(line).filter(|line| !line.is_empty()));
    }
    Ok(kept.iter().map(|line| messages::from_line(line)).collect())
}
