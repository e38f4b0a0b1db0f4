//! `--print-program`: the core program that would be solved.

use std::io::{self, Write};
use std::path::PathBuf;
use std::time::Duration;

use clap::Args;

use super::options::SearchOptions;
use super::status::Status;
use super::watchdog::watch;
use super::{solving, terminal};
use crate::{Cancel, Error, Solver};

#[derive(Clone, Copy, Debug, Args)]
pub(super) struct ListingOption {
    /// Print the lowered core program, which `solve` accepts, and do not solve it
    #[arg(long)]
    print_program: bool,
}

impl ListingOption {
    /// Prints the core program if that was asked for, and is [`solving::run`] otherwise.
    pub fn or_solve(
        self,
        inputs: &[PathBuf],
        options: SearchOptions,
        make_solver: impl FnOnce(&Cancel) -> Result<Solver, Error> + Send + 'static,
    ) -> u8 {
        if !self.print_program {
            return solving::run(inputs, options, make_solver);
        }
        print(options.time_limit, move |cancel| {
            options.apply_to(make_solver(cancel)?).on_event(terminal::warnings).core_program()
        }) as u8
    }
}

/// Prints the text that `make` gives, or its error.
pub(super) fn print(
    limit: Option<Duration>,
    make: impl FnOnce(&Cancel) -> Result<String, Error> + Send + 'static,
) -> Status {
    let text = watch(limit, move |cancel, _| make(cancel), |_| "reading".to_owned());
    let printed = text.and_then(|text| Ok(terminal::delivered(io::stdout().write_all(text.as_bytes()))?));
    match printed {
        Ok(()) => Status::Found,
        Err(Error::Input(fault)) => {
            terminal::error(&fault);
            Status::BadInput
        }
        Err(_) => Status::Stopped,
    }
}
