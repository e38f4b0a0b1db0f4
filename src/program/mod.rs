//! From text to a program, with spans.

pub(crate) mod lexer;
mod loading;
mod parser;
pub(crate) mod source;
pub(crate) mod tree;
mod walk;

pub(crate) use loading::{Program, decode};
pub(crate) use parser::Parser;
