//! Threads with stacks large enough for input that is nested up to the limit.

use std::num::NonZero;
use std::panic::resume_unwind;
use std::sync::atomic::{AtomicUsize, Ordering};

use crate::diagnostic::Diagnostic;
use crate::error::Result;

/// Only address space: a page is committed when it is first touched.
pub(crate) const STACK_BYTES: usize = 256 << 20;

/// Runs `work` on a thread of its own, and waits for it.
pub(crate) fn with_large_stack<T: Send>(work: impl FnOnce() -> Result<T> + Send) -> Result<T> {
    let outcome = crossbeam::scope(|scope| {
        let thread = scope.builder().stack_size(STACK_BYTES).spawn(|_| work());
        let thread = thread.map_err(|error| Diagnostic::new(format!("cannot start a thread: {error}")))?;
        thread.join().unwrap_or_else(|panic| resume_unwind(panic))
    });
    outcome.unwrap_or_else(|panic| resume_unwind(panic))
}

/// Maps the items on all cores. The results, and the choice among several errors, follow the order of the items.
pub(crate) fn in_parallel<T: Sync, R: Send>(items: &[T], map: impl Fn(&T) -> Result<R> + Sync) -> Result<Vec<R>> {
    let helpers = std::thread::available_parallelism().map_or(1, NonZero::get).min(items.len()).saturating_sub(1);
    let (next, (sender, receiver)) = (AtomicUsize::new(0), crossbeam::channel::unbounded());
    let work = || {
        let claim = || Some(next.fetch_add(1, Ordering::Relaxed)).filter(|&index| index < items.len());
        std::iter::from_fn(claim).for_each(|index| _ = sender.send((index, map(&items[index]))));
    };
    let outcome = crossbeam::scope(|scope| {
        // If a thread cannot be started, the others do its share.
        (0..helpers).for_each(|_| _ = scope.builder().stack_size(STACK_BYTES).spawn(|_| work()));
        work();
    });
    outcome.unwrap_or_else(|panic| resume_unwind(panic));
    let mut results: Vec<_> = receiver.try_iter().collect();
    results.sort_by_key(|(index, _)| *index);
    results.into_iter().map(|(_, result)| result).collect()
}
