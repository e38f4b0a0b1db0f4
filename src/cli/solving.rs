//! Solves, and prints its answers as they come.

use std::io::ErrorKind;
use std::ops::ControlFlow;
use std::path::PathBuf;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use crossbeam::channel::Sender;
use itertools::Itertools;

use super::options::SearchOptions;
use super::printer::Printer;
use super::record::Summary;
use super::status::Status;
use super::terminal;
use super::watchdog::watch;
use crate::{Cancel, Error, Event, Phase, Solver};

struct Shared {
    printer: Printer,
    activity: String,
}

fn lock(shared: &Mutex<Shared>) -> MutexGuard<'_, Shared> {
    shared.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Runs the solver that `make_solver` builds from the files `inputs`, and gives the exit status.
pub(super) fn run(
    inputs: &[PathBuf],
    options: SearchOptions,
    make_solver: impl FnOnce(&Cancel) -> Result<Solver, Error> + Send + 'static,
) -> u8 {
    let printer = Printer::new(inputs.iter().map(|path| path.display().to_string()).collect(), &options);
    let shared = Arc::new(Mutex::new(Shared { printer, activity: Phase::Reading.name().to_owned() }));
    let (limit, has_clingo_codes) = (options.time_limit, options.clingo_exit_codes);
    let (for_events, for_answers) = (shared.clone(), shared.clone());
    let solve = move |cancel: &Cancel, ends: &Sender<_>| {
        let ends = ends.clone();
        let solver =
            options.apply_to(make_solver(cancel)?).list_atoms(options.quiet < 2).on_event(move |event| match event {
                Event::Warning(warning) => terminal::warning(warning),
                Event::Phase(phase, size) => {
                    lock(&for_events).activity = format!("{} {size}", phase.name()).trim_end().to_owned()
                }
                // The process need not wait for the memory to be freed.
                Event::Finished(outcome) => _ = ends.send(Ok(outcome.into())),
            });
        let outcome = solver.solve(|answer| {
            let printer = &mut lock(&for_answers).printer;
            printer.answer(answer);
            if printer.failure.is_some() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        })?;
        Ok(Summary::from(&outcome))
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

fn conclude(printer: &mut Printer, result: Result<Summary, Error>, has_clingo_codes: bool) -> u8 {
    let cut_short = Summary { interrupted: true, ..printer.so_far.clone() };
    let (summary, mut fault) = match result {
        Ok(summary) => (summary, None),
        Err(Error::Input(fault)) => (cut_short, Some(fault)),
        Err(_) => (cut_short, None),
    };
    if (fault.is_none() || printer.has_begun())
        && let Err(Error::Input(unfit)) = printer.finish(&summary, fault.as_ref())
    {
        fault = Some(unfit);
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
