//! Interrupts a search once it is cancelled.
//!
//! One thread serves all searches of a control, and nothing waits for it: there may be thousands of short ones.

use std::sync::atomic::{AtomicPtr, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use crossbeam::channel::{self, Receiver, RecvTimeoutError, Sender};

use super::sys;
use owlingo_base::diagnostic::Diagnostic;
use owlingo_base::error::{Cancel, Result};

/// How often a running search looks whether it was cancelled.
const POLL: Duration = Duration::from_millis(20);

struct Search {
    control: AtomicPtr<sys::clingo_control_t>,
    flags: [Cancel; 2],
}

#[derive(Default)]
struct Running(Mutex<Option<Search>>);

impl Running {
    fn lock(&self) -> MutexGuard<'_, Option<Search>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

pub(super) struct Watcher {
    running: Arc<Running>,
    wake: Sender<()>,
}

/// The search is watched until this is dropped.
pub(super) struct Watch<'a>(&'a Running);

impl Drop for Watch<'_> {
    fn drop(&mut self) {
        *self.0.lock() = None;
    }
}

impl Watcher {
    pub fn start() -> Result<Self> {
        let (running, (wake, woken)) = (Arc::<Running>::default(), channel::bounded(1));
        let watched = running.clone();
        let thread = std::thread::Builder::new().spawn(move || keep_watch(&watched, &woken));
        thread.map_err(|error| Diagnostic::new(format!("cannot start a thread: {error}")))?;
        Ok(Self { running, wake })
    }

    /// # Safety
    /// The control outlives the result.
    pub unsafe fn watch(&self, control: *mut sys::clingo_control_t, flags: [Cancel; 2]) -> Watch<'_> {
        *self.running.lock() = Some(Search { control: AtomicPtr::new(control), flags });
        _ = self.wake.try_send(());
        Watch(&self.running)
    }
}

fn keep_watch(running: &Running, woken: &Receiver<()>) {
    while woken.recv().is_ok() {
        while woken.recv_timeout(POLL) != Err(RecvTimeoutError::Disconnected) {
            let search = running.lock();
            let Some(Search { control, flags }) = &*search else { break };
            if flags.iter().any(Cancel::is_cancelled) {
                // SAFETY: the search cannot be left while the lock is held, and clingo allows this call from any thread.
                unsafe { sys::clingo_control_interrupt(control.load(Ordering::Relaxed)) };
            }
        }
    }
}
