//! Runs work on a thread of its own, under the time limit and Ctrl-C.
//!
//! The calling thread keeps watch, and so can end a command even where clingo is in a step that cannot be cancelled.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use crossbeam::channel::{self, RecvTimeoutError, Sender};

use super::status::Status;
use super::terminal;
use crate::{Cancel, Diagnostic, Error};

const TICK: Duration = Duration::from_millis(50);
const PROGRESS_DELAY: Duration = Duration::from_secs(1);
/// How long cancelled work has to wind down and report what it has.
const GRACE: Duration = Duration::from_millis(500);

static WAS_SIGNALLED: AtomicBool = AtomicBool::new(false);

/// What Ctrl-C stops.
fn watched() -> MutexGuard<'static, Option<Cancel>> {
    static WATCHED: Mutex<Option<Cancel>> = Mutex::new(None);
    WATCHED.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Lets Ctrl-C end the process, until the next work is watched. Tells whether it has stopped any work so far.
pub(super) fn rest() -> bool {
    *watched() = None;
    WAS_SIGNALLED.load(Ordering::Relaxed)
}

/// Gives the result of `work`, which may also send it ahead of its own end. A limit of zero is none.
/// `tick` is called now and then, and says what the work is doing.
pub(super) fn watch<T: Send + 'static>(
    limit: Option<Duration>,
    work: impl FnOnce(&Cancel, &Sender<Result<T, Error>>) -> Result<T, Error> + Send + 'static,
    mut tick: impl FnMut(&Cancel) -> String,
) -> Result<T, Error> {
    let (cancel, (ends, ended)) = (Cancel::default(), channel::unbounded());
    let for_work = cancel.clone();
    *watched() = Some(cancel.clone());
    // Without the handler a signal still ends the process, only without its last words. It is set only once.
    _ = ctrlc::set_handler(|| {
        WAS_SIGNALLED.store(true, Ordering::Relaxed);
        match &*watched() {
            Some(work) => work.cancel(),
            None => std::process::exit(Status::Stopped as i32),
        }
    });
    std::thread::spawn(move || ends.send(work(&for_work, &ends)).is_ok());
    let (start, mut cancelled_at) = (Instant::now(), None);
    let result = loop {
        match ended.recv_timeout(TICK) {
            Ok(result) => break result,
            Err(RecvTimeoutError::Disconnected) => {
                break Err(Diagnostic::new("internal error; please report it with the input").into());
            }
            Err(RecvTimeoutError::Timeout) => {}
        }
        if limit.is_some_and(|limit| !limit.is_zero() && start.elapsed() >= limit) {
            cancel.cancel();
        }
        if cancel.is_cancelled() && cancelled_at.get_or_insert_with(Instant::now).elapsed() >= GRACE {
            break Err(Error::Cancelled);
        }
        let activity = tick(&cancel);
        if start.elapsed() >= PROGRESS_DELAY {
            terminal::progress(&format!("[{}s] {activity}", start.elapsed().as_secs()));
        }
    };
    terminal::clear_progress();
    result
}
