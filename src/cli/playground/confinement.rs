//! The limits that a worker puts on itself before it looks at its request.

use std::io;
use std::num::NonZero;
use std::os::unix::process::parent_id;
use std::thread;
use std::time::Duration;

use nix::sys::resource::{Resource, UsageWho, getrlimit, getrusage, setrlimit};
use nix::sys::signal::{Signal, raise};

use super::options::{MEGABYTE, WorkerCommand};
use crate::cli::terminal;
use crate::{Diagnostic, STACK_BYTES};

const WATCH_INTERVAL: Duration = Duration::from_millis(10);
/// The unit in which the system reports the resident size.
const RESIDENT_UNIT: u64 = if cfg!(target_vendor = "apple") { 1 } else { 1024 };
/// Lets the limit on wall time, which reports what was found, come first.
const SPARE_SECONDS: u64 = 5;

/// `server` is the id of the process that this one must not outlive.
pub(super) fn confine(WorkerCommand { session, limits }: WorkerCommand, server: u32) -> io::Result<()> {
    let cores = thread::available_parallelism().map_or(1, NonZero::get) as u64;
    let bytes = u64::from(limits.megabytes) * MEGABYTE as u64;
    // Without descriptors no file or socket can be opened, even by code that goes past `Files`.
    lower(Resource::RLIMIT_NOFILE, 0)?;
    lower(Resource::RLIMIT_CORE, 0)?;
    // The kernel would add up all commands of a session.
    if !session {
        lower(Resource::RLIMIT_CPU, (u64::from(limits.seconds) + SPARE_SECONDS) * cores)?;
    }
    // The kernel counts untouched stacks and spare capacity too, so its limit is only the backstop of the watch.
    lower(Resource::RLIMIT_DATA, 3 * bytes + (2 * cores + 2) * STACK_BYTES as u64)?;
    thread::Builder::new().spawn(move || {
        while getrusage(UsageWho::RUSAGE_SELF).is_ok_and(|usage| usage.max_rss() as u64 * RESIDENT_UNIT <= bytes) {
            if parent_id() != server {
                die();
            }
            thread::sleep(WATCH_INTERVAL);
        }
        terminal::error(&Diagnostic::new(format!("stopped at the memory limit of {} MB", limits.megabytes)));
        die();
    })?;
    Ok(())
}

fn lower(resource: Resource, limit: u64) -> nix::Result<()> {
    let limit = getrlimit(resource)?.0.min(limit as _);
    setrlimit(resource, limit, limit)
}

/// Unlike an exit, this runs no destructors under the feet of the solver's threads.
fn die() {
    _ = raise(Signal::SIGKILL);
}
