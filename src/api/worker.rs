//! The thread that holds a session's ground program, which clingo does not let move.

use std::ops::ControlFlow;
use std::panic::resume_unwind;
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

use crossbeam::channel::{self, Receiver, RecvTimeoutError, Sender};

use super::Answer;
use super::answers::Collector;
use crate::analysis::constants::Constants;
use crate::job::{Core, Job};
use crate::options::Semantics;
use crate::report::{Listener, Phase, Statistics};
use crate::session::{Configurator, Grounded};
use owlingo_base::diagnostic::Diagnostic;
use owlingo_base::error::{Cancel, Error, Result};
use owlingo_base::parallel::STACK_BYTES;

const POLL: Duration = Duration::from_millis(20);
/// How long an interrupted task has to give what it has found.
const GRACE: Duration = Duration::from_millis(400);

/// What a task works with.
pub(super) struct Bench<'b, 's, 'a> {
    pub configurator: &'b mut Configurator<'s, 'a>,
    pub core: &'b Core,
    pub constants: &'b Constants,
    pub grounding_time: Duration,
    /// Of this task alone.
    pub cancel: Cancel,
}

type Task = Box<dyn FnOnce(Bench<'_, '_, '_>) + Send>;
/// With the flag that stops it.
type Order = (Task, Cancel);

pub(super) struct Worker {
    running: Option<(Sender<Order>, JoinHandle<()>)>,
    /// Ends the thread for good.
    cancel: Cancel,
}

impl Worker {
    /// Waits until the program is ground, and gives the warnings.
    pub fn start<Callback: FnMut(Answer) -> ControlFlow<()> + Send + 'static>(
        job: impl FnOnce() -> Result<Job> + Send + 'static,
        mut collector: Collector<Callback>,
        cancel: Cancel,
    ) -> Result<(Self, Vec<Diagnostic>)> {
        let ((sender, tasks), (report, started)) = (channel::unbounded(), channel::bounded(1));
        let thread = std::thread::Builder::new().stack_size(STACK_BYTES).spawn(move || {
            let ready = |collector: &mut Collector<Callback>| _ = report.send(Ok(collector.warnings.clone()));
            if let Err(error) = job().and_then(|job| serve(job, &mut collector, ready, &tasks)) {
                _ = report.send(Err(error));
            }
        });
        let thread = thread.map_err(|error| Diagnostic::new(format!("cannot start a thread: {error}")))?;
        let mut worker = Self { running: Some((sender, thread)), cancel };
        let warnings = started.recv().map_err(|_| worker.failure())??;
        Ok((worker, warnings))
    }

    /// Gives up soon after `interruption` is set, even if the task is in a step that cannot be left.
    pub fn run<T: Send + 'static>(
        &mut self,
        interruption: &Cancel,
        task: impl FnOnce(Bench<'_, '_, '_>) -> Result<T> + Send + 'static,
    ) -> Result<T> {
        self.cancel.poll().and(interruption.poll())?;
        let (own, (reply, replied)) = (self.cancel.nested(), channel::bounded(1));
        let task: Task = Box::new(move |bench| _ = reply.send(task(bench)));
        if self.running.as_ref().is_none_or(|(sender, _)| sender.send((task, own.clone())).is_err()) {
            return Err(self.failure());
        }
        let mut interrupted_at = None;
        loop {
            match replied.recv_timeout(POLL) {
                Ok(result) => return result,
                Err(RecvTimeoutError::Disconnected) => return Err(self.failure()),
                Err(RecvTimeoutError::Timeout) if interruption.is_cancelled() || own.is_cancelled() => {
                    own.cancel();
                    if interrupted_at.get_or_insert_with(Instant::now).elapsed() >= GRACE {
                        return Err(Error::Cancelled);
                    }
                }
                Err(RecvTimeoutError::Timeout) => {}
            }
        }
    }

    /// The thread is gone, which only a panic brings about.
    fn failure(&mut self) -> Error {
        if let Some(Err(panic)) = self.running.take().map(|(_, thread)| thread.join()) {
            resume_unwind(panic);
        }
        Diagnostic::new("the session has ended with an internal error").into()
    }
}

impl Drop for Worker {
    fn drop(&mut self) {
        self.cancel.cancel();
        if let Some((sender, thread)) = self.running.take() {
            drop(sender);
            _ = thread.join();
        }
    }
}

fn serve<L: Listener>(
    mut job: Job,
    listener: &mut L,
    ready: impl FnOnce(&mut L),
    tasks: &Receiver<Order>,
) -> Result<()> {
    if job.options.semantics == Semantics::WellFounded {
        return Err(Diagnostic::new("the well-founded model leaves nothing to choose").into());
    }
    if job.options.iris {
        return Err(Diagnostic::new("a session spells individuals as the program does, not as IRIs").into());
    }
    job.options.consequences = None;
    listener.phase(Phase::Reading, "ontologies");
    let mut core = job.prepare(listener)?;
    core.options.lints = true;
    let start = Instant::now();
    let mut grounded = Grounded::new(&core.program, &core.ontologies, &core.options, Statistics::default(), listener)?;
    let (constants, grounding_time) = (&grounded.constants().clone(), start.elapsed());
    grounded.session(|session| {
        let mut configurator = Configurator::new(session)?;
        ready(listener);
        for (task, cancel) in tasks {
            configurator.interrupt_on(&cancel);
            task(Bench { configurator: &mut configurator, core: &core, constants, grounding_time, cancel });
        }
        Ok(())
    })
}
