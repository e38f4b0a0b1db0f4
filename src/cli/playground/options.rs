//! The options of `owlingo serve`.

use clap::{Args, value_parser};

pub(super) const MEGABYTE: usize = 1 << 20;

const EXAMPLES: &str = "\
Examples:
  owlingo serve                                   prints the address to open
  owlingo serve --port 8000 --time-limit 300      a fixed port, and longer runs";

#[derive(Debug, Args)]
#[command(after_help = EXAMPLES)]
pub(in crate::cli) struct ServeCommand {
    /// The port on 127.0.0.1; 0 is any free one [default: 8642, or a free one if that is taken]
    #[arg(long, value_name = "N")]
    pub port: Option<u16>,
    /// How many runs may go on at once, and how many sessions of configuring are kept
    #[arg(long, value_name = "N", default_value_t = 2, value_parser = value_parser!(u8).range(1..=64))]
    pub jobs: u8,
    /// End a session of configuring after this many seconds without a click
    #[arg(long, value_name = "S", default_value_t = 600, value_parser = value_parser!(u32).range(1..))]
    pub idle_limit: u32,
    #[command(flatten)]
    pub limits: Limits,
}

#[derive(Clone, Copy, Debug, Args)]
pub(in crate::cli) struct WorkerCommand {
    /// The request is to `configure`, and its commands follow
    #[arg(long)]
    pub session: bool,
    #[command(flatten)]
    pub limits: Limits,
}

/// What one run may use. Each command of a session has the time anew.
#[derive(Clone, Copy, Debug, Args)]
pub(in crate::cli) struct Limits {
    /// Stop a run after this many seconds
    #[arg(long = "time-limit", value_name = "S", default_value_t = 30, value_parser = value_parser!(u32).range(1..))]
    pub seconds: u32,
    /// Stop a run that holds more than this many megabytes
    #[arg(long = "memory-limit", value_name = "MB", default_value_t = 1024, value_parser = value_parser!(u32).range(64..))]
    pub megabytes: u32,
}
