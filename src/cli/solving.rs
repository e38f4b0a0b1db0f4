//! Runs a job and prints its answers, under the time limit and Ctrl-C.
//!
//! The job has a thread of its own. This one flushes the output, shows progress, and ends the run even
//! where clingo is in a step that cannot be cancelled.

use std::io::ErrorKind;
use std::ops::ControlFlow;
use std::path::PathBuf;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use crossbeam::channel::{self, RecvTimeoutError, Sender};
use itertools::Itertools;

use super::arguments::SearchOptions;
use super::printer::Printer;
use super::{Status, terminal};
use crate::api::Solver;
use crate::diagnostic::Diagnostic;
use crate::error::{Cancel, Error, Result};
use crate::job::Job;
use crate::parallel::with_large_stack;
use crate::solve::report::{Answer, Listener, Phase, Summary};

pub(super) const TICK: Duration = Duration::from_millis(50);
pub(super) const PROGRESS_DELAY: Duration = Duration::from_secs(1);
/// How long cancelled work has to wind down and report its statistics.
pub(super) const GRACE: Duration = Duration::from_millis(300);

struct Shared {
    printer: Printer,
    activity: String,
}

struct Reporter {
    shared: Arc<Mutex<Shared>>,
    ends: Sender<Result<Summary>>,
}

fn lock(shared: &Mutex<Shared>) -> MutexGuard<'_, Shared> {
    shared.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Listener for Reporter {
    fn warning(&mut self, warning: Diagnostic) {
        terminal::warning(&warning);
    }

    fn answer(&mut self, answer: Answer<'_>) -> ControlFlow<()> {
        let printer = &mut lock(&self.shared).printer;
        printer.answer(answer);
        if printer.failure.is_some() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }

    fn phase(&mut self, phase: Phase, size: &str) {
        lock(&self.shared).activity = format!("{} {size}", phase.name()).trim_end().to_owned();
    }

    fn finish(&mut self, summary: &Summary) {
        _ = self.ends.send(Ok(summary.clone()));
    }
}

/// Solves the job that `make_job` builds from the files `inputs`, and gives the exit status.
pub(super) fn run(
    inputs: &[PathBuf],
    options: SearchOptions,
    make_job: impl FnOnce(&Cancel) -> Result<Job> + Send + 'static,
) -> u8 {
    let printer = Printer::new(inputs.iter().map(|path| path.display().to_string()).collect(), &options);
    let shared = Arc::new(Mutex::new(Shared { printer, activity: Phase::Reading.name().to_owned() }));
    let (cancel, (ends, ended)) = (cancelled_by_signals(), channel::unbounded());
    let (mut reporter, job_cancel, job_options) =
        (Reporter { shared: shared.clone(), ends }, cancel.clone(), options.clone());
    std::thread::spawn(move || {
        let result = with_large_stack(|| {
            let mut job = make_job(&job_cancel)?;
            job_options.apply_to(&mut job);
            Solver::from_job(job).run(&mut reporter)
        });
        _ = reporter.ends.send(result);
    });
    let (limit, mut cancelled_at) = (options.time_limit.filter(|limit| !limit.is_zero()), None);
    let result = loop {
        match ended.recv_timeout(TICK) {
            Ok(result) => break result,
            Err(RecvTimeoutError::Disconnected) => {
                break Err(Diagnostic::new("internal error; please report it with the input").into());
            }
            Err(RecvTimeoutError::Timeout) => {}
        }
        let Shared { printer, activity } = &mut *lock(&shared);
        printer.flush();
        if printer.failure.is_some() || limit.is_some_and(|limit| printer.start.elapsed() >= limit) {
            cancel.cancel();
        }
        if cancel.is_cancelled() && cancelled_at.get_or_insert_with(Instant::now).elapsed() >= GRACE {
            break Err(Error::Cancelled);
        }
        show_progress(printer, activity);
    };
    let printer = &mut lock(&shared).printer;
    conclude(printer, result, options.clingo_exit_codes)
}

/// A flag that Ctrl-C and a request to terminate set.
pub(super) fn cancelled_by_signals() -> Cancel {
    let cancel = Cancel::default();
    let on_signal = cancel.clone();
    // Without the handler a signal still ends the process, only without its last words.
    _ = ctrlc::set_handler(move || on_signal.cancel());
    cancel
}

fn show_progress(printer: &Printer, activity: &str) {
    let (elapsed, Summary { answers, costs, .. }) = (printer.start.elapsed(), &printer.so_far);
    if elapsed >= PROGRESS_DELAY {
        let found = (*answers > 0).then(|| format!("{answers} found"));
        let best = (!costs.is_empty()).then(|| format!("best cost {}", costs.iter().format(" ")));
        terminal::progress(&format!(
            "[{}s] {}",
            elapsed.as_secs(),
            [activity.to_owned()].into_iter().chain(found).chain(best).format(", ")
        ));
    }
}

fn conclude(printer: &mut Printer, result: Result<Summary>, has_clingo_codes: bool) -> u8 {
    let cut_short = Summary { interrupted: true, ..printer.so_far.clone() };
    let (summary, mut fault) = match result {
        Ok(summary) => (summary, None),
        Err(Error::Cancelled) => (cut_short, None),
        Err(Error::Input(fault)) => (cut_short, Some(fault)),
    };
    if fault.is_none() || printer.has_begun() {
        printer.finish(&summary);
    }
    // A reader that has seen enough, such as `head`, is no fault.
    let failure = printer.failure.take();
    let is_pipe_closed = failure.as_ref().is_some_and(|failure| failure.kind() == ErrorKind::BrokenPipe);
    fault = fault.or(failure
        .filter(|_| !is_pipe_closed)
        .map(|failure| Diagnostic::new(format!("cannot write the output: {failure}"))));
    if let Some(fault) = fault {
        terminal::error(&fault);
        return if has_clingo_codes { 65 } else { Status::BadInput as u8 };
    }
    let (is_found, is_stopped) = (summary.answers > 0, summary.interrupted && !is_pipe_closed);
    match (is_stopped, is_found) {
        _ if has_clingo_codes => u8::from(is_stopped) + 10 * u8::from(is_found) + 20 * u8::from(summary.exhausted),
        (true, _) => Status::Stopped as u8,
        (false, true) => Status::Found as u8,
        (false, false) => Status::NoAnswer as u8,
    }
}
