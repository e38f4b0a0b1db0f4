//! A small safe face on clingo's C API, and the crate's only `unsafe`.
//!
//! No panic or error crosses into C: each callback runs under [`Failure::guard`], which keeps the
//! cause until the call that led to the callback has returned.

mod backend;
mod control;
mod coverage;
mod functions;
mod ground_program;
mod propagator;
mod quotas;
mod search;
mod symbol;
mod sys;
mod watcher;

use std::any::Any;
use std::ffi::{CStr, CString, c_char};
use std::panic::{self, AssertUnwindSafe};
use std::sync::{Mutex, PoisonError};

pub use backend::{Atom, Backend, Literal};
pub use control::{Control, GroundAtom, Message};
pub use ground_program::{GroundProgram, GroundRule, Shown};
pub use propagator::{Propagator, Setup, Solver, SolverLiteral};
pub use search::{Model, Outcome};
pub use symbol::{Shape, Signature, Symbol};

use owlingo_base::diagnostic::Diagnostic;
use owlingo_base::error::{Error, Result};

/// The version of the linked clingo.
pub fn version() -> String {
    let (mut major, mut minor, mut revision) = (0, 0, 0);
    // SAFETY: writes three integers.
    unsafe { sys::clingo_version(&mut major, &mut minor, &mut revision) };
    format!("{major}.{minor}.{revision}")
}

/// Turns the success flag of a call into the error that clingo holds for this thread.
fn checked(success: bool) -> Result<()> {
    if success {
        return Ok(());
    }
    // SAFETY: the message is null or lives until this thread's next call.
    let message = unsafe { text(sys::clingo_error_message()) };
    if message.contains("MinimizeBuilder: weight too large") {
        let error = Diagnostic::new("the weights that one atom brings to the costs are too large for clingo's solver");
        return Err(error.note("it counts them in 32 bits; @round(Weight,Digits) makes them coarser").into());
    }
    Err(Diagnostic::new(format!("clingo: {}", message.trim())).into())
}

/// Makes a call that writes its result through a pointer.
fn fetch<T>(mut result: T, call: impl FnOnce(*mut T) -> bool) -> Result<T> {
    checked(call(&mut result)).map(|()| result)
}

/// As [`fetch`], for calls that fail only when memory runs out.
fn fetch_surely<T>(result: T, call: impl FnOnce(*mut T) -> bool) -> T {
    fetch(result, call).expect("clingo ran out of memory")
}

fn c_string(text: &str) -> Result<CString> {
    CString::new(text).map_err(|_| Diagnostic::new(format!("clingo cannot hold the NUL character in {text:?}")).into())
}

/// # Safety
/// `pointer` is null, or a C string that lives for `'a`.
unsafe fn text<'a>(pointer: *const c_char) -> &'a str {
    if pointer.is_null() {
        return "";
    }
    let bytes = unsafe { CStr::from_ptr(pointer) }.to_bytes();
    bytes.utf8_chunks().next().map_or("", |chunk| chunk.valid())
}

/// # Safety
/// Unless `length` is 0, `pointer` leads to that many items with the layout of `T`, alive for `'a`.
unsafe fn slice<'a, Raw, T>(pointer: *const Raw, length: usize) -> &'a [T] {
    if length == 0 { &[] } else { unsafe { std::slice::from_raw_parts(pointer.cast(), length) } }
}

enum Cause {
    Error(Error),
    Panic(Box<dyn Any + Send>),
}

/// The first thing that went wrong inside a callback.
#[derive(Default)]
struct Failure(Mutex<Option<Cause>>);

impl Failure {
    /// Runs the body of a callback, and gives the success flag to return to clingo.
    fn guard(&self, body: impl FnOnce() -> Result<()>) -> bool {
        let cause = match panic::catch_unwind(AssertUnwindSafe(body)) {
            Ok(Ok(())) => return true,
            Ok(Err(error)) => Cause::Error(error),
            Err(payload) => Cause::Panic(payload),
        };
        self.0.lock().unwrap_or_else(PoisonError::into_inner).get_or_insert(cause);
        // SAFETY: clingo copies the message.
        unsafe { sys::clingo_set_error(sys::clingo_error_runtime, c"callback failed".as_ptr()) };
        false
    }

    /// Puts a callback's failure in place of the result of the call that ran it.
    fn explain<T>(&self, result: Result<T>) -> Result<T> {
        let cause = self.0.lock().unwrap_or_else(PoisonError::into_inner).take();
        match cause {
            None => result,
            Some(Cause::Error(error)) => Err(error),
            Some(Cause::Panic(payload)) => panic::resume_unwind(payload),
        }
    }
}
