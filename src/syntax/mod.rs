//! From text to a program, with spans.

pub(crate) mod lexer;
mod parser;
mod program;
pub(crate) mod source;
pub(crate) mod tree;
mod walk;

pub(crate) use parser::Parser;
pub(crate) use program::{Program, decode};
