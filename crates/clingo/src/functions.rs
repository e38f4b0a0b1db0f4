//! The `@` functions of each thread's grounding.
//!
//! Clingo keeps the callback of `clingo_control_ground` in one variable for the whole process, so two threads that
//! ground at once would call each other's. Instead one script is registered for good, and looks up its thread's function.

use std::cell::Cell;
use std::ffi::{c_char, c_void};
use std::ptr;
use std::sync::OnceLock;

use super::{Control, Failure, Symbol, checked, slice, sys, text};
use owlingo_base::error::{Cancel, Result};

/// Evaluates `@name(arguments)` by pushing its values.
type Function<'a> = dyn FnMut(&str, &[Symbol], &mut Vec<Symbol>) -> Result<()> + 'a;

struct Evaluation<'a> {
    function: &'a mut Function<'a>,
    values: Vec<Symbol>,
    failure: &'a Failure,
}

thread_local! {
    /// The `Evaluation` on the stack of [`with_function`], or null.
    static CURRENT: Cell<*mut c_void> = const { Cell::new(ptr::null_mut()) };
}

/// Lets `function` answer while `ground` runs on this thread. That must not unwind.
pub(super) fn with_function<'a>(
    function: &'a mut Function<'a>,
    failure: &'a Failure,
    ground: impl FnOnce() -> bool,
) -> Result<()> {
    static REGISTERED: OnceLock<Result<()>> = OnceLock::new();
    REGISTERED.get_or_init(register).clone()?;
    let mut evaluation = Evaluation { function, values: Vec::new(), failure };
    let outer = CURRENT.replace(ptr::from_mut(&mut evaluation).cast());
    let success = ground();
    CURRENT.set(outer);
    failure.explain(checked(success))
}

fn register() -> Result<()> {
    let script = sys::clingo_script {
        execute: None,
        call: Some(call),
        callable: Some(callable),
        main: None,
        free: None,
        version: c"".as_ptr(),
    };
    // SAFETY: clingo copies the script, and no grounding can be reading its list of scripts yet.
    checked(unsafe { sys::clingo_register_script(c"owlingo".as_ptr(), &script, ptr::null_mut()) })?;
    // A script is consulted only once some program has used its language.
    Control::new(&[], &Cancel::default())?.add("#script (owlingo)\n#end.")
}

unsafe extern "C" fn callable(_name: *const c_char, result: *mut bool, _data: *mut c_void) -> bool {
    // SAFETY: clingo asks for one flag.
    unsafe { result.write(!CURRENT.get().is_null()) };
    true
}

unsafe extern "C" fn call(
    _location: *const sys::clingo_location_t,
    name: *const c_char,
    arguments: *const sys::clingo_symbol_t,
    count: usize,
    deliver: sys::clingo_symbol_callback_t,
    receiver: *mut c_void,
    _data: *mut c_void,
) -> bool {
    // SAFETY: `callable` has just said that this thread has an evaluation, and calls of it do not nest.
    let Evaluation { function, values, failure } = unsafe { &mut *CURRENT.get().cast::<Evaluation<'_>>() };
    failure.guard(|| {
        values.clear();
        function(unsafe { text(name) }, unsafe { slice(arguments, count) }, values)?;
        checked(deliver.is_some_and(|deliver| unsafe { deliver(values.as_ptr().cast(), values.len(), receiver) }))
    })
}
