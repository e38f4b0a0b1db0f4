//! Tests of the product as its users meet it. They are one binary, since each takes seconds to link.

mod check;
mod clausal;
mod clingo_options;
mod command_line;
mod configure;
mod data;
mod definition;
mod dlvhex;
mod doubts;
mod encodings;
mod engines;
mod errors;
mod examples;
mod explain;
mod grounding;
mod horn;
mod install;
mod invariance;
mod language;
mod languages;
mod layout;
mod library;
mod library_tasks;
#[cfg(unix)]
mod manual;
mod messages;
#[cfg(all(playground, target_os = "linux"))]
mod playground;
mod published;
mod ranges;
mod support;
mod values;
