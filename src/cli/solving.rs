//! Runs a job, and prints its answers as they come.

use std::io::ErrorKind;
use std::ops::ControlFlow;
use std::path::PathBuf;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use crossbeam::channel::Sender;
use itertools::Itertools;

use super::arguments::SearchOptions;
use super::printer::Printer;
use super::watchdog::watch;
use super::{Status, terminal};
use crate::api::Solver;
use crate::job::Job;
use crate::report::{Answer, Listener, Phase, Summary};
use owlingo_base::diagnostic::Diagnostic;
use owlingo_base::error::{Cancel, Error, Result};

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
    let (limit, has_clingo_codes, for_job) = (options.time_limit, options.clingo_exit_codes, shared.clone());
    let solve = move |cancel: &Cancel, ends: &Sender<_>| {
        let mut job = make_job(cancel)?;
        options.apply_to(&mut job);
        Solver::from_job(job).run(&mut Reporter { shared: for_job, ends: ends.clone() })
    };
    let result = watch(limit, solve, |cancel| {
        let Shared { printer, activity } = &mut *lock(&shared);
        printer.flush();
        if printer.failure.is_some() {
            cancel.cancel();
        }
        let Summary { answers, costs, .. } = &printer.so_far;
        let found = (*answers > 0).then(|| format!("{answers} found"));
        let best = (!costs.is_empty()).then(|| format!("best cost {}", costs.iter().format(" ")));
        [activity.clone()].into_iter().chain(found).chain(best).join(", ")
    });
    conclude(&mut lock(&shared).printer, result, has_clingo_codes)
}

fn conclude(printer: &mut Printer, result: Result<Summary>, has_clingo_codes: bool) -> u8 {
    let cut_short = Summary { interrupted: true, ..printer.so_far.clone() };
    let (summary, mut fault) = match result {
        Ok(summary) => (summary, None),
        Err(Error::Input(fault)) => (cut_short, Some(fault)),
        Err(_) => (cut_short, None),
    };
    if fault.is_none() || printer.has_begun() {
        printer.finish(&summary);
    }
    let failure = printer.failure.take();
    let is_pipe_closed = failure.as_ref().is_some_and(|failure| failure.kind() == ErrorKind::BrokenPipe);
    fault = fault.or(terminal::delivered(failure.map_or(Ok(()), Err)).err());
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
