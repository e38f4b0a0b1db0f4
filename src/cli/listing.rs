//! `--print-program`: the core program that a job would solve.

use std::io::{self, Write};
use std::path::PathBuf;
use std::time::Duration;

use clap::Args;

use super::arguments::SearchOptions;
use super::watchdog::watch;
use super::{Status, solving, terminal};
use crate::dialects::listing::listing;
use crate::job::Job;
use owlingo_base::error::{Cancel, Error, Result};

#[derive(Clone, Copy, Debug, Args)]
pub(super) struct ListingOption {
    /// Print the lowered core program, which `solve` accepts, and do not solve it
    #[arg(long)]
    print_program: bool,
}

impl ListingOption {
    /// Prints the job's program if that was asked for, and is [`solving::run`] otherwise.
    pub fn or_solve(
        self,
        inputs: &[PathBuf],
        options: SearchOptions,
        make_job: impl FnOnce(&Cancel) -> Result<Job> + Send + 'static,
    ) -> u8 {
        if !self.print_program {
            return solving::run(inputs, options, make_job);
        }
        print(options.time_limit, move |cancel| {
            let mut job = make_job(cancel)?;
            options.apply_to(&mut job);
            job.prepare(&mut terminal::Warnings)?;
            listing(&job.program, &job.ontology_paths, &job.files, &job.options)
        }) as u8
    }
}

/// Prints the text that `make` gives, or its error.
pub(super) fn print(limit: Option<Duration>, make: impl FnOnce(&Cancel) -> Result<String> + Send + 'static) -> Status {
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
