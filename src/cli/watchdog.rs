//! Runs work on a thread of its own, under the time limit and Ctrl-C.
//!
//! The calling thread keeps watch, and so can end a command even where clingo is in a step that cannot be cancelled.

use std::time::{Duration, Instant};

use crossbeam::channel::{self, RecvTimeoutError, Sender};

use super::terminal;
use crate::{Cancel, Diagnostic, Error};

const TICK: Duration = Duration::from_millis(50);
const PROGRESS_DELAY: Duration = Duration::from_secs(1);
/// How long cancelled work has to wind down and report what it has.
const GRACE: Duration = Duration::from_millis(500);

/// Gives the result of `work`, which may also send it ahead of its own end. A limit of zero is none.
/// `tick` is called now and then, and says what the work is doing.
pub(super) fn watch<T: Send + 'static>(
    limit: Option<Duration>,
    work: impl FnOnce(&Cancel, &Sender<Result<T, Error>>) -> Result<T, Error> + Send + 'static,
    mut tick: impl FnMut(&Cancel) -> String,
) -> Result<T, Error> {
    let (cancel, (ends, ended)) = (Cancel::default(), channel::unbounded());
    let (on_signal, for_work) = (cancel.clone(), cancel.clone());
    // Without the handler a signal still ends the process, only without its last words.
    _ = ctrlc::set_handler(move || on_signal.cancel());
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
