//! What both output formats need to know, and when they are written.

use std::io::{self, BufWriter, Stdout, Write};
use std::time::{Duration, Instant};

use super::arguments::{Format, SearchOptions};
use super::{json, terminal, text};
use crate::options::Consequences;
use crate::report::{Answer, Summary};
use owlingo_clingo::Symbol;

pub(super) struct Witness {
    /// Counted from 1.
    pub number: u64,
    pub atoms: Vec<Symbol>,
    pub undefined: Option<Vec<Symbol>>,
    pub costs: Vec<i64>,
}

/// The end of a run.
pub(super) struct Closing<'a> {
    pub summary: &'a Summary,
    pub consequences: Option<Consequences>,
    pub time: Duration,
    pub with_statistics: bool,
}

impl Closing<'_> {
    /// In clingo's words.
    pub fn result(&self) -> &'static str {
        match self.summary {
            Summary { optimal: true, answers: 1.., .. } => "OPTIMUM FOUND",
            Summary { answers: 1.., .. } => "SATISFIABLE",
            Summary { exhausted: true, .. } => "UNSATISFIABLE",
            _ => "UNKNOWN",
        }
    }
}

/// Writes nothing before the first answer or the end, so that bad input leaves standard output empty.
pub(super) struct Printer {
    out: BufWriter<Stdout>,
    format: Format,
    inputs: Vec<String>,
    quiet: u8,
    consequences: Option<Consequences>,
    with_statistics: bool,
    start: Instant,
    /// The answers so far, and the costs of the latest.
    pub so_far: Summary,
    printed: u64,
    held_back: Option<Witness>,
    is_finished: bool,
    /// Set when standard output fails, as a closed pipe makes it.
    pub failure: Option<io::Error>,
}

impl Printer {
    pub fn new(inputs: Vec<String>, options: &SearchOptions) -> Self {
        Self {
            out: BufWriter::with_capacity(1 << 16, io::stdout()),
            format: options.format,
            inputs,
            quiet: options.quiet,
            consequences: options.consequences(),
            with_statistics: options.stats,
            start: Instant::now(),
            so_far: Summary::default(),
            printed: 0,
            held_back: None,
            is_finished: false,
            failure: None,
        }
    }

    pub fn answer(&mut self, Answer { atoms, undefined, costs }: Answer<'_>) {
        self.so_far.answers += 1;
        self.so_far.costs.clone_from(&costs);
        if self.quiet < 2 {
            self.held_back = Some(Witness { number: self.so_far.answers, atoms: atoms(), undefined, costs });
        }
        if self.quiet == 0 {
            self.attempt(Self::write_held_back);
        }
    }

    pub fn has_begun(&self) -> bool {
        self.printed > 0
    }

    pub fn flush(&mut self) {
        self.attempt(|printer| printer.out.flush());
    }

    pub fn finish(&mut self, summary: &Summary) {
        self.attempt(|printer| {
            printer.write_held_back()?;
            printer.write_opening()?;
            let closing = Closing {
                summary,
                consequences: printer.consequences,
                time: printer.start.elapsed(),
                with_statistics: printer.with_statistics,
            };
            match printer.format {
                Format::Text => text::closing(&mut printer.out, &closing),
                Format::Json => json::closing(&mut printer.out, &closing),
            }
        });
        self.flush();
        self.is_finished = true;
    }

    fn attempt(&mut self, write: impl FnOnce(&mut Self) -> io::Result<()>) {
        if self.failure.is_none() && !self.is_finished {
            self.failure = write(self).err();
        }
    }

    fn write_opening(&mut self) -> io::Result<()> {
        terminal::clear_progress();
        match self.format {
            _ if self.has_begun() => Ok(()),
            Format::Text => text::opening(&mut self.out, &self.inputs),
            Format::Json => json::opening(&mut self.out, &self.inputs),
        }
    }

    fn write_held_back(&mut self) -> io::Result<()> {
        let Some(witness) = self.held_back.take() else { return Ok(()) };
        self.write_opening()?;
        self.printed += 1;
        match self.format {
            Format::Text => text::witness(&mut self.out, &witness),
            Format::Json => json::witness(&mut self.out, &witness, self.printed == 1),
        }
    }
}
