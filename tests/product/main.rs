//! Tests of the product as its users meet it. They are one binary, since each takes seconds to link.

mod check;
mod command_line;
mod definition;
mod dlvhex;
mod encodings;
mod engines;
mod errors;
mod examples;
mod explain;
mod grounding;
mod horn;
mod install;
mod language;
mod languages;
mod library;
#[cfg(unix)]
mod manual;
#[cfg(all(playground, target_os = "linux"))]
mod playground;
mod support;
