//! Takes part in clingo's search: watches literals, and adds clauses. Each solver thread has its own state.

use std::ffi::c_void;
use std::marker::PhantomData;
use std::ops::Not;
use std::sync::{Mutex, OnceLock, PoisonError};

use super::{Failure, Literal, checked, fetch, fetch_surely, slice, sys};
use owlingo_base::error::Result;

/// A literal of the search. Equivalent literals of the program may share one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[repr(transparent)]
pub struct SolverLiteral(i32);

impl Not for SolverLiteral {
    type Output = Self;

    fn not(self) -> Self {
        Self(-self.0)
    }
}

/// The state of one solver thread.
pub trait Propagator: Send {
    /// Watched literals have become true.
    fn assign(&mut self, literals: &[SolverLiteral]);

    /// Watched literals are true no more.
    fn unassign(&mut self, literals: &[SolverLiteral]);

    /// A free literal to decide on next, in place of clingo's choice. It is asked only of a propagator that steers.
    fn decide(&mut self, is_free: &dyn Fn(SolverLiteral) -> bool) -> Option<SolverLiteral>;

    /// Called where unit propagation has come to rest, on partial and on total assignments.
    fn check(&mut self, solver: &mut Solver<'_>) -> Result<()>;
}

/// The solver just before the search.
pub struct Setup<'a> {
    raw: *mut sys::clingo_propagate_init_t,
    callback: PhantomData<&'a mut ()>,
}

// SAFETY, for the calls in both blocks below: the values exist only during the callback that owns `raw`.
impl Setup<'_> {
    pub fn threads(&self) -> usize {
        unsafe { sys::clingo_propagate_init_number_of_threads(self.raw) as usize }
    }

    /// The literal of the search.
    pub fn literal(&mut self, literal: Literal) -> Result<SolverLiteral> {
        fetch(0, |raw| unsafe { sys::clingo_propagate_init_solver_literal(self.raw, literal.0, raw) })
            .map(SolverLiteral)
    }

    pub fn watch(&mut self, literal: SolverLiteral) -> Result<()> {
        checked(unsafe { sys::clingo_propagate_init_add_watch(self.raw, literal.0) })
    }
}

/// One solver thread during the search.
pub struct Solver<'a> {
    raw: *mut sys::clingo_propagate_control_t,
    callback: PhantomData<&'a mut ()>,
}

impl Solver<'_> {
    pub fn value(&self, literal: SolverLiteral) -> Option<bool> {
        let value =
            fetch_surely(0, |value| unsafe { sys::clingo_assignment_truth_value(self.assignment(), literal.0, value) });
        match value {
            sys::clingo_truth_value_true => Some(true),
            sys::clingo_truth_value_false => Some(false),
            _ => None,
        }
    }

    pub fn is_total(&self) -> bool {
        unsafe { sys::clingo_assignment_is_total(self.assignment()) }
    }

    /// Adds a clause, which the solver may forget again, and propagates it.
    /// On `false` the solver must backtrack, and the callback has to return at once.
    pub fn learn(&mut self, clause: &[SolverLiteral]) -> Result<bool> {
        let kind = sys::clingo_clause_type_learnt;
        let added = fetch(false, |added| unsafe {
            sys::clingo_propagate_control_add_clause(self.raw, clause.as_ptr().cast(), clause.len(), kind, added)
        })?;
        Ok(added && fetch(false, |sound| unsafe { sys::clingo_propagate_control_propagate(self.raw, sound) })?)
    }

    fn assignment(&self) -> *const sys::clingo_assignment_t {
        unsafe { sys::clingo_propagate_control_assignment(self.raw) }
    }
}

/// # Safety
/// The assignment is that of a running callback.
pub(super) unsafe fn is_free(assignment: *const sys::clingo_assignment_t, literal: i32) -> bool {
    let value = fetch(0, |value| unsafe { sys::clingo_assignment_truth_value(assignment, literal, value) });
    value.is_ok_and(|value| value == sys::clingo_truth_value_free)
}

/// Makes one propagator for each solver thread.
type Factory<'a, P> = dyn FnMut(&mut Setup<'_>) -> Result<Vec<P>> + Send + 'a;

/// What the callbacks of a propagator share.
pub(super) struct Registration<'a, P> {
    factory: Mutex<&'a mut Factory<'a, P>>,
    /// Each lock is only ever taken by its own thread.
    threads: OnceLock<Vec<Mutex<P>>>,
    failure: &'a Failure,
}

// SAFETY, for the callbacks: `data` is the registration, which outlives the search.
impl<'a, P: Propagator> Registration<'a, P> {
    pub fn callbacks(steers: bool) -> sys::clingo_propagator {
        sys::clingo_propagator {
            init: Some(Self::init),
            propagate: Some(Self::propagate),
            undo: Some(Self::undo),
            check: Some(Self::check),
            decide: steers.then_some(Self::decide),
        }
    }

    pub fn new(factory: &'a mut Factory<'a, P>, failure: &'a Failure) -> Self {
        Self { factory: Mutex::new(factory), threads: OnceLock::new(), failure }
    }

    pub fn into_propagators(self) -> Vec<P> {
        let threads = self.threads.into_inner().unwrap_or_default();
        threads.into_iter().map(|state| state.into_inner().unwrap_or_else(PoisonError::into_inner)).collect()
    }

    unsafe extern "C" fn init(raw: *mut sys::clingo_propagate_init_t, data: *mut c_void) -> bool {
        let this = unsafe { &*data.cast::<Self>() };
        let always = sys::clingo_propagator_check_mode_both;
        unsafe { sys::clingo_propagate_init_set_check_mode(raw, always) };
        this.failure.guard(|| {
            // Clingo calls no assignment total once its preprocessing has eliminated a variable.
            let variables = unsafe { sys::clingo_assignment_size(sys::clingo_propagate_init_assignment(raw)) };
            for variable in 1..=variables as i32 {
                checked(unsafe { sys::clingo_propagate_init_freeze_literal(raw, variable) })?;
            }
            // Literals and watches last from one search to the next.
            if this.threads.get().is_none() {
                let mut factory = this.factory.lock().unwrap_or_else(PoisonError::into_inner);
                let states = factory(&mut Setup { raw, callback: PhantomData })?;
                this.threads.get_or_init(|| states.into_iter().map(Mutex::new).collect());
            }
            Ok(())
        })
    }

    unsafe fn on_thread(
        raw: *const sys::clingo_propagate_control_t,
        data: *mut c_void,
        body: impl FnOnce(&mut P) -> Result<()>,
    ) -> bool {
        unsafe { &*data.cast::<Self>() }.with_state(unsafe { sys::clingo_propagate_control_thread_id(raw) }, body)
    }

    fn with_state(&self, thread: u32, body: impl FnOnce(&mut P) -> Result<()>) -> bool {
        self.failure.guard(|| match self.threads.get() {
            Some(threads) => body(&mut threads[thread as usize].lock().unwrap_or_else(PoisonError::into_inner)),
            None => Ok(()),
        })
    }

    unsafe extern "C" fn propagate(
        raw: *mut sys::clingo_propagate_control_t,
        changes: *const i32,
        count: usize,
        data: *mut c_void,
    ) -> bool {
        unsafe {
            Self::on_thread(raw, data, |state| {
                state.assign(slice(changes, count));
                Ok(())
            })
        }
    }

    unsafe extern "C" fn undo(
        raw: *const sys::clingo_propagate_control_t,
        changes: *const i32,
        count: usize,
        data: *mut c_void,
    ) {
        unsafe {
            Self::on_thread(raw, data, |state| {
                state.unassign(slice(changes, count));
                Ok(())
            })
        };
    }

    unsafe extern "C" fn decide(
        thread: u32,
        assignment: *const sys::clingo_assignment_t,
        _fallback: i32,
        data: *mut c_void,
        decision: *mut i32,
    ) -> bool {
        unsafe { &*data.cast::<Self>() }.with_state(thread, |state| {
            let steered = state.decide(&|literal| unsafe { is_free(assignment, literal.0) });
            // Zero leaves the decision to clingo.
            unsafe { *decision = steered.map_or(0, |literal| literal.0) };
            Ok(())
        })
    }

    unsafe extern "C" fn check(raw: *mut sys::clingo_propagate_control_t, data: *mut c_void) -> bool {
        unsafe { Self::on_thread(raw, data, |state| state.check(&mut Solver { raw, callback: PhantomData })) }
    }
}
