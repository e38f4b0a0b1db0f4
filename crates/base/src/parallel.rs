//! Work on several cores, on threads with stacks large enough for input that is nested up to the limit.

use std::cell::Cell;
use std::num::NonZero;
use std::panic::resume_unwind;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::{Duration, Instant};

use crate::diagnostic::Diagnostic;
use crate::error::Result;

/// Only address space: a page is committed when it is first touched.
pub const STACK_BYTES: usize = 256 << 20;

/// Each thread may hold a copy of a reasoner.
const MAX_THREADS: usize = 8;
const LONG: Duration = Duration::from_millis(50);

thread_local! {
    /// The cores are busy with the work that this thread has a share of.
    static IS_SHARING: Cell<bool> = const { Cell::new(false) };
}

/// Runs `work` on a thread of its own, and waits for it.
pub fn with_large_stack<T: Send>(work: impl FnOnce() -> Result<T> + Send) -> Result<T> {
    let outcome = crossbeam::scope(|scope| {
        let thread = scope.builder().stack_size(STACK_BYTES).spawn(|_| work());
        let thread = thread.map_err(|error| Diagnostic::new(format!("cannot start a thread: {error}")))?;
        thread.join().unwrap_or_else(|panic| resume_unwind(panic))
    });
    outcome.unwrap_or_else(|panic| resume_unwind(panic))
}

/// Maps the items on all cores. The results, and the choice among several errors, follow the order of the items.
pub fn in_parallel<T: Sync, R: Send>(items: &[T], map: impl Fn(&T) -> Result<R> + Sync) -> Result<Vec<R>> {
    with_copies(&mut (), items, |(), item| map(item))
}

/// As [`in_parallel`], for work that needs a state which is costly to copy. The other cores join, each with
/// a copy, only once the work has proved long. No result may depend on which state gave it.
pub fn shared_if_long<S: Clone + Send, T: Sync, R: Send>(
    state: &mut S,
    items: &[T],
    map: impl Fn(&mut S, &T) -> Result<R> + Sync,
) -> Result<Vec<R>> {
    let (start, mut results) = (Instant::now(), Vec::new());
    while let Some(item) = items.get(results.len()).filter(|_| start.elapsed() < LONG) {
        results.push(map(state, item)?);
    }
    results.extend(with_copies(state, &items[results.len()..], map)?);
    Ok(results)
}

fn with_copies<S: Clone + Send, T: Sync, R: Send>(
    state: &mut S,
    items: &[T],
    map: impl Fn(&mut S, &T) -> Result<R> + Sync,
) -> Result<Vec<R>> {
    let cores = || std::thread::available_parallelism().map_or(1, NonZero::get);
    if items.len() < 2 || IS_SHARING.get() {
        return items.iter().map(|item| map(state, item)).collect();
    }
    let (next, (sender, receiver)) = (AtomicUsize::new(0), crossbeam::channel::unbounded());
    let work = |state: &mut S| {
        let claim = || Some(next.fetch_add(1, Ordering::Relaxed)).filter(|&index| index < items.len());
        IS_SHARING.set(true);
        std::iter::from_fn(claim).for_each(|index| _ = sender.send((index, map(state, &items[index]))));
        IS_SHARING.set(false);
    };
    let outcome = crossbeam::scope(|scope| {
        for mut copy in (1..cores().min(items.len()).min(MAX_THREADS)).map(|_| state.clone()) {
            // If a thread cannot be started, the others do its share.
            _ = scope.builder().stack_size(STACK_BYTES).spawn(move |_| work(&mut copy));
        }
        work(state);
    });
    outcome.unwrap_or_else(|panic| resume_unwind(panic));
    let mut results: Vec<_> = receiver.try_iter().collect();
    results.sort_by_key(|(index, _)| *index);
    results.into_iter().map(|(_, result)| result).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn long_work_keeps_its_order_and_its_first_error() {
        let slow = |calls: &mut u32, &item: &u32| {
            std::thread::sleep(if item == 0 { LONG } else { Duration::ZERO });
            *calls += 1;
            if item < 90 { Ok(item * 2) } else { Err(Diagnostic::new(item.to_string()).into()) }
        };
        let items: Vec<_> = (0..100).collect();
        assert_eq!(shared_if_long(&mut 0, &items[..90], slow).unwrap(), (0..180).step_by(2).collect::<Vec<_>>());
        assert_eq!(shared_if_long(&mut 0, &items, slow).unwrap_err().to_string(), "90");
    }
}
