//! One clingo instance: its options, its program text and its grounding.

use std::cell::{Cell, Ref, RefCell};
use std::ffi::{CStr, c_char, c_int, c_void};
use std::ptr;
use std::rc::Rc;
use std::sync::{Mutex, PoisonError};

use super::coverage::Steering;
use super::functions::with_function;
use super::ground_program::{OBSERVER, Shown};
use super::quotas::Quotas;
use super::watcher::Watcher;
use super::{Atom, Failure, GroundProgram, Signature, Symbol, c_string, checked, fetch, sys};
use owlingo_base::error::{Cancel, Result};

/// Past this many messages clingo gives up on a faulty program, and falls silent on a sound one.
const MESSAGE_LIMIT: u32 = 100;

/// An error or a remark, in clingo's words and with places in the text that it was given.
#[derive(Clone, Debug)]
pub struct Message {
    pub is_error: bool,
    pub text: String,
}

#[derive(Clone, Copy, Debug)]
pub struct GroundAtom {
    pub symbol: Symbol,
    pub atom: Atom,
    pub is_fact: bool,
}

/// What the callbacks of one control share.
pub(super) struct Hooks {
    pub failure: Failure,
    pub cancel: Cancel,
    /// Ends a search too, but never a propagator's work, so that further searches may follow.
    pub interruption: RefCell<Cancel>,
    pub steering: Steering,
    pub has_costs: Cell<bool>,
    /// See [`Control::probe_once`].
    pub probes: Cell<bool>,
    pub quotas: Quotas,
    /// The rules that pass are the grounder's, and not ours.
    pub is_grounding: Cell<bool>,
    pub recording: RefCell<Option<GroundProgram>>,
    pub shown: RefCell<Vec<Shown>>,
    /// A propagator was registered, and has been dropped.
    pub is_spent: Cell<bool>,
    messages: Mutex<Vec<Message>>,
}

pub struct Control {
    pub(super) raw: *mut sys::clingo_control_t,
    pub(super) hooks: Rc<Hooks>,
    /// From the first search on.
    pub(super) watcher: Option<Watcher>,
}

// SAFETY, for all calls below: `raw` and `hooks` live until `drop`, and clingo copies what it keeps.
impl Control {
    /// `arguments` are those of clingo's command line.
    pub fn new(arguments: &[String], cancel: &Cancel) -> Result<Self> {
        let arguments = arguments.iter().map(|argument| c_string(argument)).collect::<Result<Vec<_>>>()?;
        let pointers: Vec<_> = arguments.iter().map(|argument| argument.as_ptr()).collect();
        let hooks = Rc::new(Hooks {
            failure: Failure::default(),
            cancel: cancel.clone(),
            interruption: RefCell::default(),
            steering: Steering::default(),
            has_costs: Cell::new(false),
            probes: Cell::new(false),
            quotas: Quotas::default(),
            is_grounding: Cell::new(false),
            recording: RefCell::default(),
            shown: RefCell::default(),
            is_spent: Cell::new(false),
            messages: Mutex::default(),
        });
        let data = Rc::as_ptr(&hooks).cast_mut().cast();
        let raw = fetch(ptr::null_mut(), |raw| unsafe {
            sys::clingo_control_new(pointers.as_ptr(), pointers.len(), Some(log), data, MESSAGE_LIMIT, raw)
        })?;
        let control = Self { raw, hooks, watcher: None };
        checked(unsafe { sys::clingo_control_register_observer(raw, &OBSERVER, false, data) })?;
        Ok(control)
    }

    /// Keeps a copy of the ground program from now on.
    pub fn record(&mut self) {
        self.hooks.recording.replace(Some(GroundProgram::default()));
    }

    /// The copy so far, if one was kept. Ends the recording.
    pub fn take_recording(&mut self) -> Option<GroundProgram> {
        self.hooks.recording.take()
    }

    /// What the ground program so far may show.
    pub fn shown(&self) -> Ref<'_, [Shown]> {
        Ref::map(self.hooks.shown.borrow(), Vec::as_slice)
    }

    pub fn take_messages(&mut self) -> Vec<Message> {
        std::mem::take(&mut self.hooks.messages.lock().unwrap_or_else(PoisonError::into_inner))
    }

    pub fn add(&mut self, program: &str) -> Result<()> {
        let program = c_string(program)?;
        checked(unsafe { sys::clingo_control_add(self.raw, c"base".as_ptr(), ptr::null(), 0, program.as_ptr()) })
    }

    /// Grounds the base part, with `function` for the `@` terms.
    pub fn ground(&mut self, mut function: impl FnMut(&str, &[Symbol], &mut Vec<Symbol>) -> Result<()>) -> Result<()> {
        self.assert_usable();
        let base = sys::clingo_part { name: c"base".as_ptr(), params: ptr::null(), size: 0 };
        let ground = || unsafe { sys::clingo_control_ground(self.raw, &base, 1, None, ptr::null_mut()) };
        self.hooks.is_grounding.set(true);
        let grounded = with_function(&mut function, &self.hooks.failure, ground);
        self.hooks.is_grounding.set(false);
        grounded
    }

    /// Grounds no part at all, before which clingo still rewrites and checks every rule.
    pub fn check_safety(&mut self) -> Result<()> {
        checked(unsafe { sys::clingo_control_ground(self.raw, ptr::null(), 0, None, ptr::null_mut()) })
    }

    /// What `#const` or `-c` puts in place of a constant; the constant itself if nothing.
    pub fn constant(&self, name: &str) -> Result<Symbol> {
        let name = c_string(name)?;
        fetch(0, |symbol| unsafe { sys::clingo_control_get_const(self.raw, name.as_ptr(), symbol) }).map(Symbol)
    }

    /// The atoms of a predicate that grounding could not rule out, in the order in which it met them.
    pub fn atoms(&self, signature: &Signature) -> Result<Vec<GroundAtom>> {
        let name = c_string(&signature.name)?;
        let signature = fetch(0, |raw| unsafe {
            sys::clingo_signature_create(name.as_ptr(), signature.arity as u32, !signature.negated, raw)
        })?;
        let table = fetch(ptr::null(), |table| unsafe { sys::clingo_control_symbolic_atoms(self.raw, table) })?;
        let mut at = fetch(0, |first| unsafe { sys::clingo_symbolic_atoms_begin(table, &signature, first) })?;
        let mut atoms = Vec::new();
        while fetch(false, |valid| unsafe { sys::clingo_symbolic_atoms_is_valid(table, at, valid) })? {
            let literal = fetch(0, |literal| unsafe { sys::clingo_symbolic_atoms_literal(table, at, literal) })?;
            // An atom that only ever stood in a body has no literal.
            if literal > 0 {
                atoms.push(GroundAtom {
                    symbol: Symbol(fetch(0, |raw| unsafe { sys::clingo_symbolic_atoms_symbol(table, at, raw) })?),
                    atom: Atom(literal as u32),
                    is_fact: fetch(false, |fact| unsafe { sys::clingo_symbolic_atoms_is_fact(table, at, fact) })?,
                });
            }
            at = fetch(0, |next| unsafe { sys::clingo_symbolic_atoms_next(table, at, next) })?;
        }
        Ok(atoms)
    }

    /// Gives an `#external` atom its truth for the searches from now on. Tells whether it is one.
    pub fn assign_external(&mut self, atom: Symbol, is_true: bool) -> Result<bool> {
        let table = fetch(ptr::null(), |table| unsafe { sys::clingo_control_symbolic_atoms(self.raw, table) })?;
        let at = fetch(0, |at| unsafe { sys::clingo_symbolic_atoms_find(table, atom.0, at) })?;
        if !fetch(false, |valid| unsafe { sys::clingo_symbolic_atoms_is_valid(table, at, valid) })?
            || !fetch(false, |external| unsafe { sys::clingo_symbolic_atoms_is_external(table, at, external) })?
        {
            return Ok(false);
        }
        let literal = fetch(0, |literal| unsafe { sys::clingo_symbolic_atoms_literal(table, at, literal) })?;
        let value = if is_true { sys::clingo_truth_value_true } else { sys::clingo_truth_value_false };
        checked(unsafe { sys::clingo_control_assign_external(self.raw, literal, value) }).map(|()| true)
    }

    /// Keeps the atoms that a search finds to be false. Clingo would go through all atoms to drop them.
    pub fn keep_atoms(&mut self) -> Result<()> {
        checked(unsafe { sys::clingo_control_set_enable_cleanup(self.raw, false) })
    }

    /// Lets this flag interrupt the searches from now on.
    pub fn interrupt_on(&mut self, flag: &Cancel) {
        self.hooks.interruption.replace(flag.clone());
    }

    /// Whether the ground program has anything to minimise.
    pub fn has_costs(&self) -> bool {
        self.hooks.has_costs.get()
    }

    /// Runs `body` with other values for some options.
    pub fn with_options<T>(
        &mut self,
        options: &[(&str, &str)],
        body: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        let former: Vec<_> = options.iter().map(|(path, _)| self.option(path)).collect();
        let result =
            options.iter().try_for_each(|(path, value)| self.set_option(path, value)).and_then(|()| body(self));
        for ((path, _), value) in options.iter().zip(former) {
            self.set_option(path, &value)?;
        }
        result
    }

    /// A figure of the last search, by its path in clingo's statistics, such as `solving.solvers.choices`.
    pub fn statistic(&self, path: &str) -> Option<f64> {
        let all = fetch(ptr::null(), |all| unsafe { sys::clingo_control_statistics(self.raw, all) }).ok()?;
        let mut key = fetch(0, |root| unsafe { sys::clingo_statistics_root(all, root) }).ok()?;
        for name in path.split('.') {
            let name = c_string(name).ok()?;
            key = fetch(0, |inner| unsafe { sys::clingo_statistics_map_at(all, key, name.as_ptr(), inner) }).ok()?;
        }
        fetch(0.0, |value| unsafe { sys::clingo_statistics_value_get(all, key, value) }).ok()
    }

    /// Whether the last search found as many models as its options ask for.
    pub fn has_found_enough(&self, has_costs: bool) -> bool {
        let found = |kind: &str| self.statistic(&format!("summary.models.{kind}")).unwrap_or_default();
        let is_optimising = self.optimises() && has_costs;
        let counted = if is_optimising && self.option("solve.opt_mode").starts_with("optN") {
            found("optimal")
        } else {
            found("enumerated")
        };
        match self.option("solve.models").parse::<f64>().unwrap_or_default() {
            default if default < 0.0 => !is_optimising && counted >= 1.0,
            wanted => wanted > 0.0 && counted >= wanted,
        }
    }

    /// Whether costs, if there are any, are minimised and not just listed.
    pub fn optimises(&self) -> bool {
        self.option("solve.opt_mode").starts_with("opt")
    }

    pub(super) fn assert_usable(&self) {
        assert!(!self.hooks.is_spent.get(), "the propagator of this control is gone");
    }

    /// The value of one of clingo's options, such as `solve.models`; empty if there is none.
    pub fn option(&self, path: &str) -> String {
        let read = || -> Result<Vec<u8>> {
            let (all, key) = self.option_key(path)?;
            let mut value =
                vec![0; fetch(0, |size| unsafe { sys::clingo_configuration_value_get_size(all, key, size) })?];
            checked(unsafe { sys::clingo_configuration_value_get(all, key, value.as_mut_ptr().cast(), value.len()) })
                .map(|()| value)
        };
        String::from_utf8_lossy(&read().unwrap_or_default()).trim_end_matches('\0').to_owned()
    }

    /// For the searches from now on.
    pub fn set_option(&mut self, path: &str, value: &str) -> Result<()> {
        if self.option(path) == value {
            return Ok(());
        }
        let ((all, key), value) = (self.option_key(path)?, c_string(value)?);
        checked(unsafe { sys::clingo_configuration_value_set(all, key, value.as_ptr()) })
    }

    fn option_key(&self, path: &str) -> Result<(*mut sys::clingo_configuration_t, u32)> {
        let path = c_string(path)?;
        let all = fetch(ptr::null_mut(), |all| unsafe { sys::clingo_control_configuration(self.raw, all) })?;
        let root = fetch(0, |root| unsafe { sys::clingo_configuration_root(all, root) })?;
        Ok((all, fetch(0, |key| unsafe { sys::clingo_configuration_map_at(all, root, path.as_ptr(), key) })?))
    }
}

impl Drop for Control {
    fn drop(&mut self) {
        // SAFETY: nothing else holds `raw`, and `hooks` is dropped after it.
        unsafe { sys::clingo_control_free(self.raw) };
    }
}

unsafe extern "C" fn log(code: c_int, message: *const c_char, data: *mut c_void) {
    // SAFETY: `data` is the control's hooks, of which only the lock is touched here.
    let (messages, message) = unsafe { (&(*data.cast::<Hooks>()).messages, CStr::from_ptr(message)) };
    messages.lock().unwrap_or_else(PoisonError::into_inner).push(Message {
        is_error: code == sys::clingo_warning_runtime_error,
        text: message.to_string_lossy().into_owned(),
    });
}
