//! Tests of the product as its users meet it. They are one binary, since each takes seconds to link.

mod check;
mod dlvhex;
mod examples;
mod language;
mod languages;
mod support;
