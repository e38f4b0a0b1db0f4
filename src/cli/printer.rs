//! When the answers and the end of a run are written.

use std::io::{self, BufWriter, Stdout, Write};
use std::time::Instant;

use super::options::{Format, SearchOptions};
use super::record::{Closing, Summary, Witness};
use super::{json, tables, terminal, text};
use crate::{Answer, Consequences, Diagnostic, Error};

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

    pub fn answer(&mut self, answer: Answer) {
        self.so_far.answers += 1;
        answer.exact_costs().clone_into(&mut self.so_far.costs);
        if self.quiet < 2 {
            self.held_back = Some(Witness { number: self.so_far.answers, answer });
        }
        if self.quiet == 0 && !self.prints_a_document() {
            self.attempt(Self::write_held_back);
        }
    }

    pub fn has_begun(&self) -> bool {
        self.printed > 0
    }

    pub fn flush(&mut self) {
        self.attempt(|printer| printer.out.flush());
    }

    /// Standard output then has the last answer and nothing else.
    fn prints_a_document(&self) -> bool {
        matches!(self.format, Format::Csv | Format::Turtle)
    }

    /// Fails if the last answer does not fit the format.
    pub fn finish(&mut self, summary: &Summary, fault: Option<&Diagnostic>) -> Result<(), Error> {
        if self.prints_a_document() {
            self.write_document(summary)?;
        } else {
            self.write_end(summary, fault);
        }
        self.flush();
        self.is_finished = true;
        Ok(())
    }

    fn write_document(&mut self, summary: &Summary) -> Result<(), Error> {
        terminal::clear_progress();
        let last = self.held_back.take().map(|witness| witness.answer);
        match &last {
            Some(answer) if self.format == Format::Csv => {
                let table = tables::only(answer)?;
                self.attempt(|printer| tables::csv(&mut printer.out, &table));
            }
            Some(answer) => {
                let turtle = answer.turtle()?;
                self.attempt(|printer| printer.out.write_all(turtle.as_bytes()));
            }
            None => {}
        }
        let undefined = last.as_ref().map_or(0, |answer| answer.undefined().len());
        let remark = match summary {
            Summary { interrupted: true, .. } => Some("stopped before the search was complete".to_owned()),
            Summary { answers: 0, .. } => Some("there is no answer set; `owlingo explain` says why".to_owned()),
            _ => (undefined > 0).then(|| format!("{undefined} undefined atoms are left out")),
        };
        if let Some(remark) = remark {
            terminal::warning(&Diagnostic::new(remark));
        }
        if self.with_statistics {
            _ = text::statistics(&mut io::stderr(), &summary.statistics);
        }
        Ok(())
    }

    fn write_end(&mut self, summary: &Summary, fault: Option<&Diagnostic>) {
        self.attempt(|printer| {
            printer.write_held_back()?;
            printer.write_opening()?;
            let closing = Closing {
                summary,
                consequences: printer.consequences,
                time: printer.start.elapsed(),
                with_statistics: printer.with_statistics,
                fault,
            };
            match printer.format {
                Format::Json => json::closing(&mut printer.out, &closing),
                _ => text::closing(&mut printer.out, &closing),
            }
        });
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
            Format::Table | Format::Csv | Format::Turtle => Ok(()),
        }
    }

    fn write_held_back(&mut self) -> io::Result<()> {
        let Some(witness) = self.held_back.take() else { return Ok(()) };
        self.write_opening()?;
        self.printed += 1;
        match self.format {
            Format::Text => text::witness(&mut self.out, &witness),
            Format::Json => json::witness(&mut self.out, &witness, self.printed == 1),
            Format::Table | Format::Csv | Format::Turtle => tables::witness(&mut self.out, &witness),
        }
    }
}
