//! Ground terms. Clingo interns them for the life of the process, so they are plain copies.

use std::cmp::Ordering;
use std::ffi::c_int;
use std::{fmt, ptr};

use super::{c_string, fetch, fetch_surely, slice, sys, text};
use owlingo_base::error::Result;

/// A ground term. Its hash differs between runs, so no result may follow the order of a hash table.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
#[repr(transparent)]
pub struct Symbol(pub(super) sys::clingo_symbol_t);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shape {
    Infimum,
    Number(i32),
    String(&'static str),
    /// Also a constant, which has no arguments, and a tuple, which has no name.
    Function {
        name: &'static str,
        arguments: &'static [Symbol],
        negated: bool,
    },
    Supremum,
}

/// A predicate: `p/1` or `-p/1`.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Signature {
    pub name: String,
    pub arity: usize,
    pub negated: bool,
}

impl Signature {
    pub fn new(name: impl Into<String>, arity: usize) -> Self {
        Self { name: name.into(), arity, negated: false }
    }
}

impl fmt::Display for Signature {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{}{}/{}", if self.negated { "-" } else { "" }, self.name, self.arity)
    }
}

// SAFETY, for all calls below: a `Symbol` only ever holds a value that clingo made, each accessor
// is called on its own kind of symbol, and what it returns is never freed.
impl Symbol {
    pub fn number(number: i32) -> Self {
        let mut raw = 0;
        unsafe { sys::clingo_symbol_create_number(number, &mut raw) };
        Self(raw)
    }

    pub fn string(content: &str) -> Result<Self> {
        let content = c_string(content)?;
        fetch(0, |raw| unsafe { sys::clingo_symbol_create_string(content.as_ptr(), raw) }).map(Self)
    }

    pub fn function(name: &str, arguments: &[Self]) -> Result<Self> {
        Self::signed_function(name, arguments, false)
    }

    pub fn signed_function(name: &str, arguments: &[Self], negated: bool) -> Result<Self> {
        let (name, first) = (c_string(name)?, arguments.as_ptr().cast());
        fetch(0, |raw| unsafe {
            sys::clingo_symbol_create_function(name.as_ptr(), first, arguments.len(), !negated, raw)
        })
        .map(Self)
    }

    pub fn constant(name: &str) -> Result<Self> {
        Self::function(name, &[])
    }

    /// `#sup`, or else `#inf`.
    pub fn extreme(is_supremum: bool) -> Self {
        let mut raw = 0;
        let create = if is_supremum { sys::clingo_symbol_create_supremum } else { sys::clingo_symbol_create_infimum };
        unsafe { create(&mut raw) };
        Self(raw)
    }

    /// `-term`, which numbers and named functions have.
    pub fn negated(self) -> Option<Self> {
        let (arguments, negated) = match self.shape() {
            Shape::Number(number) => return Some(Self::number(number.wrapping_neg())),
            Shape::Function { name, arguments, negated } if !name.is_empty() => (arguments, negated),
            _ => return None,
        };
        let name = fetch_surely(ptr::null(), |name| unsafe { sys::clingo_symbol_name(self.0, name) });
        let first = arguments.as_ptr().cast();
        Some(Self(fetch_surely(0, |raw| unsafe {
            sys::clingo_symbol_create_function(name, first, arguments.len(), negated, raw)
        })))
    }

    /// The same function over other arguments.
    pub fn with_arguments(self, arguments: &[Self]) -> Self {
        let Shape::Function { negated, .. } = self.shape() else { return self };
        let name = fetch_surely(ptr::null(), |name| unsafe { sys::clingo_symbol_name(self.0, name) });
        let first = arguments.as_ptr().cast();
        Self(fetch_surely(0, |raw| unsafe {
            sys::clingo_symbol_create_function(name, first, arguments.len(), !negated, raw)
        }))
    }

    pub fn as_number(self) -> Option<i32> {
        (self.kind() == sys::clingo_symbol_type_number)
            .then(|| fetch_surely(0, |number| unsafe { sys::clingo_symbol_number(self.0, number) }))
    }

    /// The arguments of a function or tuple; none for any other term.
    pub fn arguments(self) -> &'static [Self] {
        if self.kind() != sys::clingo_symbol_type_function {
            return &[];
        }
        let mut count = 0;
        let first =
            fetch_surely(ptr::null(), |first| unsafe { sys::clingo_symbol_arguments(self.0, first, &mut count) });
        unsafe { slice(first, count) }
    }

    pub fn signature(self) -> Option<Signature> {
        let Shape::Function { name, arguments, negated } = self.shape() else { return None };
        Some(Signature { name: name.to_owned(), arity: arguments.len(), negated })
    }

    pub fn shape(self) -> Shape {
        match self.kind() {
            sys::clingo_symbol_type_infimum => Shape::Infimum,
            sys::clingo_symbol_type_string => {
                let content =
                    fetch_surely(ptr::null(), |content| unsafe { sys::clingo_symbol_string(self.0, content) });
                Shape::String(unsafe { text(content) })
            }
            sys::clingo_symbol_type_function => {
                let name = fetch_surely(ptr::null(), |name| unsafe { sys::clingo_symbol_name(self.0, name) });
                let negated = fetch_surely(false, |negated| unsafe { sys::clingo_symbol_is_negative(self.0, negated) });
                Shape::Function { name: unsafe { text(name) }, arguments: self.arguments(), negated }
            }
            _ => self.as_number().map_or(Shape::Supremum, Shape::Number),
        }
    }

    fn kind(self) -> c_int {
        unsafe { sys::clingo_symbol_type(self.0) }
    }
}

/// Clingo's order of terms.
impl Ord for Symbol {
    fn cmp(&self, other: &Self) -> Ordering {
        if self == other {
            Ordering::Equal
        // SAFETY: both are symbols that clingo made.
        } else if unsafe { sys::clingo_symbol_is_less_than(self.0, other.0) } {
            Ordering::Less
        } else {
            Ordering::Greater
        }
    }
}

impl PartialOrd for Symbol {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

/// As clingo prints, without the cost of a C++ stream for each term.
impl fmt::Display for Symbol {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.shape() {
            Shape::Infimum => out.write_str("#inf"),
            Shape::Supremum => out.write_str("#sup"),
            Shape::Number(number) => write!(out, "{number}"),
            Shape::String(content) if content.contains(['\\', '"', '\n']) => {
                write!(out, "\"{}\"", content.replace('\\', "\\\\").replace('"', "\\\"").replace('\n', "\\n"))
            }
            Shape::String(content) => write!(out, "\"{content}\""),
            Shape::Function { name, arguments, negated } => {
                out.write_str(if negated { "-" } else { "" })?;
                out.write_str(name)?;
                if arguments.is_empty() && !name.is_empty() {
                    return Ok(());
                }
                out.write_str("(")?;
                for (index, argument) in arguments.iter().enumerate() {
                    out.write_str(if index == 0 { "" } else { "," })?;
                    fmt::Display::fmt(argument, out)?;
                }
                out.write_str(if name.is_empty() && arguments.len() == 1 { ",)" } else { ")" })
            }
        }
    }
}

impl fmt::Debug for Symbol {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, out)
    }
}
