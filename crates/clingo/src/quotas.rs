//! Takes from the costs what every model must pay.
//!
//! Where exactly `k` of some literals hold, a price `m` can be taken from each and `k * m` added to all models. No model's
//! costs change, but the solver starts from the sum of the cheapest parts. Its cores would find these one group at a
//! time, each for a pass over all the others.

use std::collections::{BTreeMap, HashMap};
use std::ffi::c_void;
use std::ops::ControlFlow;
use std::sync::{Mutex, MutexGuard, PoisonError};

use super::{Atom, Control, Literal, checked, fetch, sys};
use owlingo_base::error::Result;

/// What grounding makes of `k { ... } k`: two rules over the same literals, each the only one for its head.
struct Quota {
    literals: Vec<Literal>,
    count: usize,
    enough: Atom,
    too_many: Option<Atom>,
}

#[derive(Default)]
pub(super) struct Quotas(Mutex<Ledger>);

#[derive(Default)]
pub(super) struct Ledger {
    quotas: Vec<Quota>,
    /// Each with its priority and weight.
    costs: Vec<(Literal, i32, i32)>,
    /// By priority, the changes of weights. `None` stands for a literal that is always true.
    shifts: Vec<(i32, Option<Literal>, i32)>,
}

impl Quotas {
    pub fn lock(&self) -> MutexGuard<'_, Ledger> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Ledger {
    pub fn note_costs(&mut self, priority: i32, weighted: &[sys::clingo_weighted_literal]) {
        self.costs.extend(weighted.iter().map(|item| (Literal(item.literal), priority, item.weight)));
    }

    /// A weight rule of the grounder's.
    pub fn note_rule(&mut self, head: Atom, bound: i32, body: &[sys::clingo_weighted_literal]) {
        let literals = body.iter().map(|item| Literal(item.literal));
        let lower = self.quotas.pop_if(|last| last.too_many.is_none());
        if body.iter().any(|item| item.weight != 1) || bound < 1 {
            return;
        }
        self.quotas.push(match lower {
            Some(lower) if lower.count + 1 == bound as usize && literals.clone().eq(lower.literals.iter().copied()) => {
                Quota { too_many: Some(head), ..lower }
            }
            _ => Quota { literals: literals.collect(), count: bound as usize, enough: head, too_many: None },
        });
    }

    /// `in_solver` gives the solver's literal, which equivalent ones share, and `holds` whether that is true in all models.
    fn settle(
        &mut self,
        in_solver: impl Fn(Literal) -> Result<i32>,
        holds: impl Fn(i32) -> Result<bool>,
    ) -> Result<()> {
        let mut weights = BTreeMap::<i32, HashMap<i32, i64>>::new();
        for (literal, priority, weight) in std::mem::take(&mut self.costs) {
            *weights.entry(priority).or_default().entry(in_solver(literal)?).or_default() += i64::from(weight);
        }
        for Quota { literals, count, enough, too_many } in std::mem::take(&mut self.quotas) {
            let Some(too_many) = too_many else { continue };
            if !holds(in_solver(enough.positive())?)? || !holds(in_solver(too_many.negative())?)? {
                continue;
            }
            let members = literals.iter().map(|&literal| in_solver(literal)).collect::<Result<Vec<_>>>()?;
            for (&priority, weights) in &mut weights {
                let mut prices = Vec::new();
                for &member in &members {
                    if !holds(-member)? {
                        prices.push(weights.get(&member).copied().unwrap_or_default());
                    }
                }
                prices.sort_unstable();
                // Half the range, so that no difference of two weights overflows.
                let is_small = |price: &i64| price.abs() < i64::from(i32::MAX / 2);
                let price = prices.get(count - 1).copied().filter(|_| prices.iter().all(is_small));
                let Some(price) = price.filter(|&price| price != 0) else { continue };
                for (&literal, &member) in literals.iter().zip(&members) {
                    *weights.entry(member).or_default() -= price;
                    self.shifts.push((priority, Some(literal), -price as i32));
                }
                self.shifts.extend(std::iter::repeat_n((priority, None, price as i32), count));
            }
        }
        Ok(())
    }
}

impl Control {
    /// Does nothing the second time. It finds most after a search, which has settled what holds in all models.
    pub fn prepay_quotas(&mut self) -> Result<()> {
        if self.hooks.quotas.lock().quotas.is_empty() {
            return Ok(());
        }
        let callbacks =
            sys::clingo_propagator { init: Some(init), propagate: None, undo: None, check: None, decide: None };
        let data = std::ptr::from_ref(&self.hooks.quotas).cast_mut().cast();
        // SAFETY: clingo copies the callbacks, and the hooks outlive the control.
        checked(unsafe { sys::clingo_control_register_propagator(self.raw, &callbacks, data, false) })?;
        // Only the start of a search shows the solver's literals.
        let never = self.extend(|backend| backend.atom())?;
        self.search(&[never.positive()], |_| ControlFlow::Break(()))?;
        let shifts = std::mem::take(&mut *self.hooks.quotas.lock()).shifts;
        self.extend(|backend| {
            for level in shifts.chunk_by(|one, next| one.0 == next.0) {
                let weighted = level.iter().map(|&(_, literal, weight)| (literal.unwrap_or(never.negative()), weight));
                backend.minimize(level[0].0, &weighted.collect::<Vec<_>>())?;
            }
            Ok(())
        })?;
        self.hooks.quotas.lock().costs = Vec::new();
        Ok(())
    }
}

// SAFETY: `data` is the quotas of a live control, and `raw` is clingo's.
unsafe extern "C" fn init(raw: *mut sys::clingo_propagate_init_t, data: *mut c_void) -> bool {
    let assignment = unsafe { sys::clingo_propagate_init_assignment(raw) };
    let in_solver = |literal: Literal| {
        fetch(0, |in_solver| unsafe { sys::clingo_propagate_init_solver_literal(raw, literal.0, in_solver) })
    };
    let holds = |literal| {
        let value = fetch(0, |value| unsafe { sys::clingo_assignment_truth_value(assignment, literal, value) })?;
        Ok(value == sys::clingo_truth_value_true)
    };
    unsafe { &*data.cast::<Quotas>() }.lock().settle(in_solver, holds).is_ok()
}
