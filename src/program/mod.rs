//! The typed tree of a program, with origins: parsing, walking, editing and printing.

pub(crate) mod edit;
pub(crate) mod lexer;
mod loading;
mod parser;
pub(crate) mod print;
pub(crate) mod roles;
pub(crate) mod source;
mod table;
mod term;
pub(crate) mod tree;
mod walk;

pub(crate) use loading::{Program, decode, facts_in};
pub(crate) use parser::{MAXINT, Parser, maxint};
pub(crate) use table::Table;
