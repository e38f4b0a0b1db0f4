//! Few models, such that each of some wanted literals that can be true at all is true in one.
//!
//! Clingo's own brave reasoning asks each model for one new literal, and mostly gets no more. Here the decisions go to
//! all wanted literals that are still free, so one model brings as many as fit together. That is only a heuristic: a
//! literal counts as impossible only once the clause "one of those left" has exhausted the search.

use std::ffi::c_void;
use std::ops::ControlFlow;
use std::sync::{Mutex, MutexGuard, PoisonError};

use super::{Control, Literal, Model, checked, sys};
use owlingo_base::error::Result;

/// How often the search for one model goes through the wanted literals. The rest is left to clingo's heuristic,
/// which a hard problem needs.
const PASSES: u8 = 4;

/// Reading a model costs more than finding it. After so many, most are only asked for the literals that were decided on.
const THOROUGH_MODELS: usize = 64;
const THOROUGH_PERIOD: usize = 16;

const OPTIONS: [(&str, &str); 5] = [
    ("solve.models", "0"),
    ("solve.enum_mode", "record"),
    ("solve.opt_mode", "ignore"),
    ("solve.project", "no"),
    ("solver.restart_on_model", "1"),
];

#[derive(Default)]
pub(super) struct Steering(Mutex<Course>);

#[derive(Default)]
struct Course {
    is_registered: bool,
    /// Each with its literal in the solver, once the search has begun.
    wanted: Vec<(Literal, i32)>,
    /// The positions of those that were decided on since the last model.
    decided: Vec<usize>,
    next: usize,
    passes: u8,
    /// The decision level that our last decision opened, and whether one was undone in this pass.
    level: u32,
    was_undone: bool,
}

impl Steering {
    fn lock(&self) -> MutexGuard<'_, Course> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Course {
    fn start_over(&mut self) {
        self.decided.clear();
        (self.next, self.passes, self.level, self.was_undone) = (0, 1, 0, false);
    }

    /// Drops wanted literals that hold in the model: at least one, if there is any. Tells whether there was.
    fn strike_off(&mut self, model: &Model<'_>, is_thorough: bool) -> bool {
        let before = self.wanted.len();
        self.decided.retain(|&position| !is_thorough && model.holds(self.wanted[position].0));
        if self.decided.is_empty() {
            self.wanted.retain(|&(literal, _)| !model.holds(literal));
        } else {
            // No literal of the solver is 0.
            for &position in &self.decided {
                self.wanted[position].1 = 0;
            }
            self.wanted.retain(|&(_, in_solver)| in_solver != 0);
        }
        self.start_over();
        self.wanted.len() < before
    }

    fn decide(&mut self, level: u32, is_free: impl Fn(i32) -> bool) -> Option<i32> {
        self.was_undone |= level < self.level;
        loop {
            while let Some(&(_, literal)) = self.wanted.get(self.next) {
                self.next += 1;
                if is_free(literal) {
                    self.level = level + 1;
                    self.decided.push(self.next - 1);
                    return Some(literal);
                }
            }
            if !self.was_undone || self.passes >= PASSES {
                return None;
            }
            (self.next, self.passes, self.level, self.was_undone) = (0, self.passes + 1, 0, false);
        }
    }
}

impl Control {
    /// [`Self::cover`] is quick only if this comes before the first search.
    pub fn allow_steering(&mut self) -> Result<()> {
        if std::mem::replace(&mut self.hooks.steering.lock().is_registered, true) {
            return Ok(());
        }
        let callbacks =
            sys::clingo_propagator { init: Some(init), propagate: None, undo: None, check: None, decide: Some(decide) };
        let data = std::ptr::from_ref(&self.hooks.steering).cast_mut().cast();
        // SAFETY: clingo copies the callbacks, and the hooks outlive the control.
        checked(unsafe { sys::clingo_control_register_propagator(self.raw, &callbacks, data, false) })
    }

    /// The `wanted` literals that are true in no model under the `assumptions`; `None` if the search was interrupted.
    /// `on_model` gets the first models: at least one, if there is any. Earlier literals are tried first. Costs play no part.
    pub fn cover(
        &mut self,
        assumptions: &[Literal],
        wanted: impl IntoIterator<Item = Literal>,
        mut on_model: impl FnMut(&Model<'_>) + Send,
    ) -> Result<Option<Vec<Literal>>> {
        self.allow_steering()?;
        let hooks = self.hooks.clone();
        let steering = &hooks.steering;
        steering.lock().wanted = wanted.into_iter().map(|literal| (literal, 0)).collect();
        let (mut end, mut models) = (None, 0);
        let outcome = self.with_options(&OPTIONS, |control| {
            control.search(assumptions, |model| {
                models += 1;
                if models <= THOROUGH_MODELS {
                    on_model(model);
                }
                let course = &mut *steering.lock();
                let has_gained = course.strike_off(model, models <= THOROUGH_MODELS || models % THOROUGH_PERIOD == 0);
                if course.wanted.is_empty() {
                    end = Some(Ok(()));
                } else if !has_gained {
                    let left: Vec<_> = course.wanted.iter().map(|&(literal, _)| literal).collect();
                    end = model.require_one_of(&left).err().map(Err);
                }
                if end.is_some() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
            })
        });
        let left = std::mem::take(&mut steering.lock().wanted).into_iter().map(|(literal, _)| literal);
        let is_complete = outcome?.exhausted | end.transpose()?.is_some();
        Ok(is_complete.then(|| left.collect()))
    }
}

// SAFETY, for both callbacks: `data` is the steering of a live control, and the other pointers are clingo's.
unsafe extern "C" fn init(raw: *mut sys::clingo_propagate_init_t, data: *mut c_void) -> bool {
    let course = &mut *unsafe { &*data.cast::<Steering>() }.lock();
    course.start_over();
    course.wanted.iter_mut().all(|(literal, in_solver)| unsafe {
        sys::clingo_propagate_init_solver_literal(raw, literal.0, in_solver)
            && sys::clingo_propagate_init_freeze_literal(raw, *in_solver)
    })
}

unsafe extern "C" fn decide(
    thread: u32,
    assignment: *const sys::clingo_assignment_t,
    _fallback: i32,
    data: *mut c_void,
    decision: *mut i32,
) -> bool {
    let is_free = |literal| unsafe { super::propagator::is_free(assignment, literal) };
    let level = unsafe { sys::clingo_assignment_decision_level(assignment) };
    let steered = (thread == 0).then(|| unsafe { &*data.cast::<Steering>() }.lock().decide(level, is_free));
    // Zero leaves the decision to clingo.
    unsafe { *decision = steered.flatten().unwrap_or(0) };
    true
}
