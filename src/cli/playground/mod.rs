//! `owlingo serve`: a playground in the browser.
//!
//! The [`server`] never interprets what is submitted. Its [`supervisor`] hands each [`request`] to a [`worker`]
//! process, which runs the ordinary command on the submitted files alone, under [`confinement`].

mod confinement;
mod examples;
mod guard;
mod messages;
mod request;
mod routes;
mod server;
mod supervisor;
mod worker;

use clap::{Args, value_parser};

pub(super) use server::serve;
pub(super) use worker::work;

/// Paths with their contents, as the build script lists them.
type Embedded = &'static [(&'static str, &'static [u8])];

const MEGABYTE: usize = 1 << 20;

const EXAMPLES: &str = "\
Examples:
  owlingo serve                                   prints the address to open
  owlingo serve --port 8000 --time-limit 300      a fixed port, and longer runs";

#[derive(Debug, Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct ServeCommand {
    /// The port on 127.0.0.1; 0 is any free one [default: 8642, or a free one if that is taken]
    #[arg(long, value_name = "N")]
    port: Option<u16>,
    /// How many runs may go on at once
    #[arg(long, value_name = "N", default_value_t = 2, value_parser = value_parser!(u8).range(1..=64))]
    jobs: u8,
    #[command(flatten)]
    limits: Limits,
}

/// What one run may use.
#[derive(Clone, Copy, Debug, Args)]
pub(super) struct Limits {
    /// Stop a run after this many seconds
    #[arg(long = "time-limit", value_name = "S", default_value_t = 30, value_parser = value_parser!(u32).range(1..))]
    seconds: u32,
    /// Stop a run that holds more than this many megabytes
    #[arg(long = "memory-limit", value_name = "MB", default_value_t = 1024, value_parser = value_parser!(u32).range(64..))]
    megabytes: u32,
}
