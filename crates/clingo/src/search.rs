//! The search for models.

use std::ffi::c_void;
use std::ops::ControlFlow;
use std::ptr;
use std::sync::{Mutex, PoisonError};

use super::ground_program::Shown;
use super::propagator::Registration;
use super::watcher::Watcher;
use super::{Control, Failure, Literal, Propagator, Setup, Symbol, checked, fetch, fetch_surely, slice, sys};
use owlingo_base::error::Result;

const LOOKAHEAD: &str = "solver.lookahead";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Outcome {
    /// No further model exists.
    pub exhausted: bool,
    pub interrupted: bool,
}

/// A model, for the time of the callback that receives it.
pub struct Model<'a> {
    raw: *const sys::clingo_model_t,
    shown: &'a [Shown],
}

// SAFETY, for all calls below: the model lives during its callback, and each buffer has the size that clingo named.
impl Model<'_> {
    /// From our own table: clingo would go through all predicates, twice.
    pub fn shown(&self) -> Vec<Symbol> {
        let holding = self.shown.iter().filter(|shown| shown.condition.iter().all(|&literal| self.holds(literal)));
        holding.map(|shown| shown.symbol).collect()
    }

    /// The true atoms, shown or not.
    pub fn atoms(&self) -> Vec<Symbol> {
        let atoms = sys::clingo_show_type_atoms;
        let count = fetch_surely(0, |count| unsafe { sys::clingo_model_symbols_size(self.raw, atoms, count) });
        let mut symbols = vec![Symbol::number(0); count];
        fetch_surely((), |_| unsafe { sys::clingo_model_symbols(self.raw, atoms, symbols.as_mut_ptr().cast(), count) });
        symbols
    }

    pub fn holds(&self, literal: Literal) -> bool {
        fetch_surely(false, |holds| unsafe { sys::clingo_model_is_true(self.raw, literal.0, holds) })
    }

    /// Lets the rest of this search find only models with one of the literals.
    pub(super) fn require_one_of(&self, literals: &[Literal]) -> Result<()> {
        let search = fetch(ptr::null_mut(), |search| unsafe { sys::clingo_model_context(self.raw, search) })?;
        checked(unsafe { sys::clingo_solve_control_add_clause(search, literals.as_ptr().cast(), literals.len()) })
    }

    /// By falling priority; empty without optimisation.
    pub fn costs(&self) -> Vec<i64> {
        let count = fetch_surely(0, |count| unsafe { sys::clingo_model_cost_size(self.raw, count) });
        let mut costs = vec![0; count];
        if count > 0 {
            fetch_surely((), |_| unsafe { sys::clingo_model_cost(self.raw, costs.as_mut_ptr(), count) });
        }
        costs
    }

    pub fn is_proven_optimal(&self) -> bool {
        fetch_surely(false, |proven| unsafe { sys::clingo_model_optimality_proven(self.raw, proven) })
    }

    /// Whether this is an estimate of the brave or cautious consequences, and no answer set.
    pub fn is_estimate(&self) -> bool {
        let kind = fetch_surely(0, |kind| unsafe { sys::clingo_model_type(self.raw, kind) });
        kind != sys::clingo_model_type_stable_model
    }
}

type OnModel<'a> = dyn FnMut(&Model<'_>) -> ControlFlow<()> + Send + 'a;

struct Listener<'a> {
    on_model: Mutex<&'a mut OnModel<'a>>,
    shown: &'a [Shown],
    failure: &'a Failure,
}

// SAFETY, for all calls below: the listener and the registration outlive the search, which ends
// with `clingo_solve_handle_close`.
impl Control {
    /// Lets the next search first try each atom both ways, and learn those that fail. Found one by one during the search,
    /// each of them would undo all decisions. The user's own lookahead prevails.
    pub fn probe_once(&mut self) {
        self.hooks.probes.set(self.option(LOOKAHEAD) == "no");
    }

    /// Searches under `assumptions`, until the callback breaks or clingo's options say so.
    pub fn search(
        &mut self,
        assumptions: &[Literal],
        on_model: impl FnMut(&Model<'_>) -> ControlFlow<()> + Send,
    ) -> Result<Outcome> {
        self.search_with_core(assumptions, on_model).map(|(outcome, _)| outcome)
    }

    /// As [`Self::search`]. If there is no model, it also gives the literals that clingo blames.
    pub fn search_with_core(
        &mut self,
        assumptions: &[Literal],
        mut on_model: impl FnMut(&Model<'_>) -> ControlFlow<()> + Send,
    ) -> Result<(Outcome, Vec<Literal>)> {
        loop {
            let probing = self.hooks.probes.take().then_some((LOOKAHEAD, "atom,1"));
            let (outcome, core) =
                self.with_options(probing.as_slice(), |control| control.search_once(assumptions, &mut on_model))?;
            // An interrupt that came just too late for the search before ends this one at its start.
            if !outcome.interrupted
                || self.hooks.cancel.is_cancelled()
                || self.hooks.interruption.borrow().is_cancelled()
            {
                return Ok((outcome, core));
            }
        }
    }

    fn search_once(&mut self, assumptions: &[Literal], on_model: &mut OnModel<'_>) -> Result<(Outcome, Vec<Literal>)> {
        self.assert_usable();
        if self.watcher.is_none() {
            self.watcher = Some(Watcher::start()?);
        }
        let mut core = Vec::new();
        let mut on_model = |model: &Model<'_>| on_model(model);
        let shown = self.shown();
        let listener = Listener { on_model: Mutex::new(&mut on_model), shown: &shown, failure: &self.hooks.failure };
        let data = ptr::from_ref(&listener).cast_mut().cast();
        let mut solve = || {
            let flags = [self.hooks.cancel.clone(), self.hooks.interruption.borrow().clone()];
            let _watch = self.watcher.as_ref().map(|watcher| unsafe { watcher.watch(self.raw, flags) });
            let (first, count) = (assumptions.as_ptr().cast(), assumptions.len());
            let handle = fetch(ptr::null_mut(), |handle| unsafe {
                sys::clingo_control_solve(self.raw, 0, first, count, Some(on_event), data, handle)
            })?;
            let flags = fetch(0, |flags| unsafe { sys::clingo_solve_handle_get(handle, flags) });
            let (mut blamed, mut count) = (ptr::null(), 0);
            if flags.is_ok() && unsafe { sys::clingo_solve_handle_core(handle, &mut blamed, &mut count) } {
                core.extend(unsafe { slice::<_, Literal>(blamed, count) });
            }
            let closed = checked(unsafe { sys::clingo_solve_handle_close(handle) });
            flags.and_then(|flags| closed.map(|()| flags))
        };
        let flags = self.hooks.failure.explain(solve())?;
        let outcome = Outcome {
            exhausted: flags & sys::clingo_solve_result_exhausted != 0,
            interrupted: flags & sys::clingo_solve_result_interrupted != 0,
        };
        Ok((outcome, core))
    }

    /// Runs `body`, which may search but not ground, with a propagator in place; then hands back each thread's state.
    /// Clingo cannot forget a propagator, so the control can only be read afterwards.
    pub fn with_propagator<P: Propagator, T>(
        &mut self,
        mut factory: impl FnMut(&mut Setup<'_>) -> Result<Vec<P>> + Send,
        steers: bool,
        body: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<(T, Vec<P>)> {
        let hooks = self.hooks.clone();
        let registration = Registration::new(&mut factory, &hooks.failure);
        let (callbacks, data) = (Registration::<P>::callbacks(steers), ptr::from_ref(&registration).cast_mut().cast());
        checked(unsafe { sys::clingo_control_register_propagator(self.raw, &callbacks, data, false) })?;
        let result = body(self);
        hooks.is_spent.set(true);
        let result = result?;
        Ok((result, registration.into_propagators()))
    }
}

unsafe extern "C" fn on_event(kind: u32, event: *mut c_void, data: *mut c_void, go_on: *mut bool) -> bool {
    if kind == sys::clingo_solve_event_type_model {
        // SAFETY: `data` is the listener on the stack of `search`, and this kind of event is a model.
        let (listener, go_on) = unsafe { (&*data.cast::<Listener<'_>>(), &mut *go_on) };
        *go_on = false;
        listener.failure.guard(|| {
            let mut on_model = listener.on_model.lock().unwrap_or_else(PoisonError::into_inner);
            *go_on = on_model(&Model { raw: event.cast(), shown: listener.shown }).is_continue();
            Ok(())
        });
    }
    // Clingo aborts the process if this callback fails, so a panic only stops the search.
    true
}
