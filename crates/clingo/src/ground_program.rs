//! A copy of the ground program, taken as it passes from the grounder to the solver.

use std::ffi::c_void;
use std::ops::Range;

use smallvec::SmallVec;

use super::control::Hooks;
use super::{Atom, Literal, Symbol, slice, sys};

#[derive(Debug, Default)]
pub struct GroundProgram {
    rules: Vec<StoredRule>,
    heads: Vec<Atom>,
    bodies: Vec<(Literal, i32)>,
    /// One more than the highest index of an atom.
    pub atom_limit: usize,
}

/// A term of the output, and the conjunction under which it is shown.
#[derive(Clone, Debug)]
pub struct Shown {
    pub symbol: Symbol,
    pub condition: SmallVec<[Literal; 1]>,
}

#[derive(Debug)]
struct StoredRule {
    choice: bool,
    bound: i32,
    head: Range<u32>,
    body: Range<u32>,
}

/// The body holds where the weights of its true literals reach the bound. No weight is negative.
#[derive(Clone, Copy, Debug)]
pub struct GroundRule<'a> {
    pub choice: bool,
    pub head: &'a [Atom],
    pub bound: i64,
    pub body: &'a [(Literal, i32)],
}

impl<'a> GroundRule<'a> {
    pub fn fires(self, holds: impl Fn(Literal) -> bool) -> bool {
        self.body.iter().filter(|(literal, _)| holds(*literal)).map(|&(_, weight)| i64::from(weight)).sum::<i64>()
            >= self.bound
    }

    /// Whether the body needs each of its literals.
    pub fn is_conjunction(self) -> bool {
        self.bound >= self.body.len() as i64 && self.body.iter().all(|&(_, weight)| weight == 1)
    }

    pub fn atoms(self) -> impl Iterator<Item = Atom> + 'a {
        self.head.iter().copied().chain(self.body.iter().map(|(literal, _)| literal.atom()))
    }
}

impl GroundProgram {
    /// The atom with this index, if there is one.
    pub fn atom(&self, index: usize) -> Option<Atom> {
        (1..self.atom_limit).contains(&index).then_some(Atom(index as u32))
    }

    pub fn rule(&self, index: usize) -> GroundRule<'_> {
        let StoredRule { choice, bound, head, body } = &self.rules[index];
        GroundRule {
            choice: *choice,
            head: &self.heads[head.start as usize..head.end as usize],
            bound: i64::from(*bound),
            body: &self.bodies[body.start as usize..body.end as usize],
        }
    }

    pub fn rules(&self) -> impl ExactSizeIterator<Item = GroundRule<'_>> {
        (0..self.rules.len()).map(|index| self.rule(index))
    }

    fn push(&mut self, choice: bool, head: &[Atom], bound: i32, body: impl Iterator<Item = (Literal, i32)>) {
        let (head_start, body_start) = (self.heads.len(), self.bodies.len());
        self.heads.extend(head);
        self.bodies.extend(body);
        let atoms = head.iter().copied().chain(self.bodies[body_start..].iter().map(|(literal, _)| literal.atom()));
        self.atom_limit = atoms.fold(self.atom_limit, |limit, atom| limit.max(atom.index() + 1));
        let (head, body) = (head_start as u32..self.heads.len() as u32, body_start as u32..self.bodies.len() as u32);
        self.rules.push(StoredRule { choice, bound, head, body });
    }
}

/// Records, if that is wanted. Also the only place where a long grounding can be cancelled.
///
/// # Safety
/// `data` is the `Hooks` of a live control.
unsafe fn observe(data: *mut c_void, record: impl FnOnce(&mut GroundProgram)) -> bool {
    let hooks = unsafe { &*data.cast::<Hooks>() };
    hooks.failure.guard(|| {
        hooks.recording.borrow_mut().as_mut().map(record);
        hooks.cancel.poll()
    })
}

// SAFETY, for the callbacks: clingo passes arrays with their lengths, and the registered `data`.
unsafe extern "C" fn rule(
    choice: bool,
    head: *const u32,
    head_size: usize,
    body: *const i32,
    body_size: usize,
    data: *mut c_void,
) -> bool {
    let (head, body): (&[Atom], &[Literal]) = unsafe { (slice(head, head_size), slice(body, body_size)) };
    let body = body.iter().map(|&literal| (literal, 1));
    unsafe { observe(data, |program| program.push(choice, head, body_size as i32, body)) }
}

unsafe extern "C" fn weight_rule(
    choice: bool,
    head: *const u32,
    head_size: usize,
    bound: i32,
    body: *const sys::clingo_weighted_literal,
    body_size: usize,
    data: *mut c_void,
) -> bool {
    let (head, body): (&[Atom], &[sys::clingo_weighted_literal]) =
        unsafe { (slice(head, head_size), slice(body, body_size)) };
    let hooks = unsafe { &*data.cast::<Hooks>() };
    if let (false, &[only], true) = (choice, head, hooks.is_grounding.get()) {
        hooks.quotas.lock().note_rule(only, bound, body);
    }
    let body = body.iter().map(|item| (Literal(item.literal), item.weight));
    unsafe { observe(data, |program| program.push(choice, head, bound, body)) }
}

unsafe extern "C" fn minimize(
    priority: i32,
    literals: *const sys::clingo_weighted_literal,
    size: usize,
    data: *mut c_void,
) -> bool {
    let hooks = unsafe { &*data.cast::<Hooks>() };
    hooks.has_costs.set(true);
    hooks.quotas.lock().note_costs(priority, unsafe { slice(literals, size) });
    true
}

unsafe extern "C" fn output_atom(symbol: u64, atom: u32, data: *mut c_void) -> bool {
    // Atom 0 marks a fact.
    unsafe { output_term(symbol, &(atom as i32), usize::from(atom != 0), data) }
}

unsafe extern "C" fn output_term(symbol: u64, condition: *const i32, size: usize, data: *mut c_void) -> bool {
    let (hooks, condition): (_, &[Literal]) = unsafe { (&*data.cast::<Hooks>(), slice(condition, size)) };
    hooks.failure.guard(|| {
        hooks.shown.borrow_mut().push(Shown { symbol: Symbol(symbol), condition: condition.into() });
        Ok(())
    })
}

pub(super) static OBSERVER: sys::clingo_ground_program_observer = sys::clingo_ground_program_observer {
    init_program: None,
    begin_step: None,
    end_step: None,
    rule: Some(rule),
    weight_rule: Some(weight_rule),
    minimize: Some(minimize),
    project: None,
    output_atom: Some(output_atom),
    output_term: Some(output_term),
    external: None,
    assume: None,
    heuristic: None,
    acyc_edge: None,
    theory_term_number: None,
    theory_term_string: None,
    theory_term_compound: None,
    theory_element: None,
    theory_atom: None,
    theory_atom_with_guard: None,
};
