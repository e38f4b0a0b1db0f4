//! Keeps workers that run `owlingo configure --interactive`, so that a program is ground once for many clicks.
//!
//! A worker is either idle in the list, or owned by the one request that is talking to it. So it dies with a request
//! that is given up, as a run does. Any session may end between two requests; the page then opens another.

use std::hash::{BuildHasher, RandomState};
use std::io;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use tokio::io::{AsyncBufReadExt, AsyncReadExt, AsyncWriteExt, BufReader};
use tokio::net::unix::pipe;
use tokio::process::Child;
use tokio::time::{sleep, timeout};

use super::supervisor::{self, MESSAGES, OUTPUT_BYTES, Outcome, Supervisor};
use super::{messages, worker};

/// The commands that get exactly one line in reply.
const COMMANDS: [&str; 9] = ["choose", "reject", "undo", "reset", "set", "unset", "why", "state", "labels"];
/// No message starts like this.
const REPLY: &[u8] = br#"{"Result""#;
const FAULTY_REPLY: &[u8] = br#"{"Result": "ERROR""#;
const SWEEP_INTERVAL: Duration = Duration::from_secs(1);

pub(super) struct Sessions {
    /// The one that has been idle longest comes first.
    idle: Mutex<Vec<Session>>,
    capacity: usize,
    lifetime: Duration,
}

struct Session {
    id: String,
    child: Child,
    /// Both of its outputs in one, so that the warnings come before their reply.
    lines: BufReader<pipe::Receiver>,
    last_used: Instant,
}

pub(super) enum Refusal {
    Busy,
    Expired,
    NoCommand,
    Broken(io::Error),
}

impl From<io::Error> for Refusal {
    fn from(error: io::Error) -> Self {
        Self::Broken(error)
    }
}

impl Sessions {
    pub fn new(capacity: usize, lifetime: Duration) -> Self {
        Self { idle: Mutex::default(), capacity, lifetime }
    }

    /// Gives the first reply, with the session's id if it has begun.
    pub async fn open(&self, request: &[u8], supervisor: &Supervisor) -> Result<Outcome, Refusal> {
        let _turn = supervisor.turn().await.ok_or(Refusal::Busy)?;
        let (output, lines) = pipe::pipe()?;
        let output = output.into_blocking_fd()?;
        let child = supervisor.worker().arg("--session").stdout(output.try_clone()?).stderr(output).spawn()?;
        let session = Session { id: fresh_id(), child, lines: BufReader::new(lines), last_used: Instant::now() };
        self.exchange(session, &worker::framed(request), true, supervisor).await
    }

    pub async fn send(&self, id: &str, command: &str, supervisor: &Supervisor) -> Result<Outcome, Refusal> {
        if command.contains(['\n', '\r']) || !command.split(' ').next().is_some_and(|word| COMMANDS.contains(&word)) {
            return Err(Refusal::NoCommand);
        }
        let _turn = supervisor.turn().await.ok_or(Refusal::Busy)?;
        let session = self.take(id).ok_or(Refusal::Expired)?;
        self.exchange(session, format!("{command}\n").as_bytes(), false, supervisor).await
    }

    pub fn close(&self, id: &str) {
        self.take(id);
    }

    /// Ends the sessions that have been idle too long, and never returns.
    pub async fn sweep(&self) {
        loop {
            sleep(SWEEP_INTERVAL).await;
            self.idle().retain(|session| session.last_used.elapsed() < self.lifetime);
        }
    }

    async fn exchange(
        &self,
        mut session: Session,
        input: &[u8],
        is_first: bool,
        supervisor: &Supervisor,
    ) -> Result<Outcome, Refusal> {
        let start = Instant::now();
        let Ok(outcome) = timeout(supervisor.longest_run(), session.exchange(input)).await else {
            return Ok(supervisor.overrun());
        };
        let mut outcome = outcome?;
        let has_ended = outcome.output.is_empty() || (is_first && outcome.output.starts_with(FAULTY_REPLY));
        // After a stop at the limit, a step that cannot be left may still be using a core.
        if !has_ended && start.elapsed() < supervisor.time_limit() {
            outcome.session = Some(session.id.clone());
            session.last_used = Instant::now();
            let mut idle = self.idle();
            idle.push(session);
            let excess = idle.len().saturating_sub(self.capacity);
            idle.drain(..excess);
        }
        Ok(outcome)
    }

    fn take(&self, id: &str) -> Option<Session> {
        let mut idle = self.idle();
        let position = idle.iter().position(|session| session.id == id)?;
        Some(idle.remove(position))
    }

    fn idle(&self) -> MutexGuard<'_, Vec<Session>> {
        self.idle.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Session {
    async fn exchange(&mut self, input: &[u8]) -> io::Result<Outcome> {
        // A worker that cannot be written to has ended, and tells why below.
        _ = self.child.stdin.as_mut().ok_or(io::ErrorKind::BrokenPipe)?.write_all(input).await;
        let (mut lines, mut outcome) = ((&mut self.lines).take(OUTPUT_BYTES as u64), Outcome::default());
        loop {
            let mut line = Vec::new();
            lines.read_until(b'\n', &mut line).await?;
            if lines.limit() == 0 {
                return Ok(supervisor::too_much_output());
            }
            if line.pop() != Some(b'\n') {
                return Ok(outcome.ended(self.child.wait().await?));
            }
            if line.starts_with(REPLY) {
                return Ok(Outcome { output: line, ..outcome });
            }
            outcome.messages.truncate(MESSAGES - 1);
            outcome.messages.extend((!line.is_empty()).then(|| messages::from_line(&line)));
        }
    }
}

/// Other users of the machine must not be able to guess it. The standard hasher's keys are secret and random.
fn fresh_id() -> String {
    let keys = RandomState::new();
    format!("{:016x}{:016x}", keys.hash_one(0), keys.hash_one(1))
}
