//! Standard error: messages, and a line of progress. Colour obeys `NO_COLOR`, and is left out in pipes.

use std::io::{IsTerminal, Write};

use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, Ordering};

use anstyle::{AnsiColor, Style};

use super::json;
use crate::{Diagnostic, Event};

const ERASE_LINE: &str = "\r\x1b[2K";

static SHOWS_PROGRESS: AtomicBool = AtomicBool::new(false);
/// Once set, words each message for a program to read, given its label.
pub(super) static WORDING: OnceLock<fn(&str, &Diagnostic) -> String> = OnceLock::new();

pub(super) fn error(error: &Diagnostic) {
    json::error(error);
    message("error", AnsiColor::Red.on_default().bold(), error);
}

pub(super) fn warning(warning: &Diagnostic) {
    message("warning", AnsiColor::Yellow.on_default().bold(), warning);
}

/// Prints warnings, for a command that shows no progress.
pub(super) fn warnings(event: Event<'_>) {
    if let Event::Warning(diagnostic) = event {
        warning(diagnostic);
    }
}

/// Judges a write to standard output. A reader that has seen enough, such as `head`, is no fault.
pub(super) fn delivered(written: std::io::Result<()>) -> Result<(), Diagnostic> {
    let failure = written.err().filter(|failure| failure.kind() != std::io::ErrorKind::BrokenPipe);
    failure.map_or(Ok(()), |failure| Err(Diagnostic::new(format!("cannot write the output: {failure}"))))
}

// Nothing can be done about a standard error that cannot be written to.
fn message(label: &str, style: Style, diagnostic: &Diagnostic) {
    clear_progress();
    _ = match WORDING.get() {
        Some(word) => writeln!(std::io::stderr(), "{}", word(label, diagnostic)),
        None => writeln!(anstream::stderr(), "{style}{label}{style:#}: {diagnostic}"),
    };
}

/// Replaces the line of progress, if standard error is a terminal that can erase one.
pub(super) fn progress(line: &str) {
    if std::io::stderr().is_terminal() && std::env::var_os("TERM").is_none_or(|name| name != "dumb") {
        SHOWS_PROGRESS.store(true, Ordering::Relaxed);
        _ = write!(std::io::stderr(), "{ERASE_LINE}{}", line.chars().take(78).collect::<String>());
    }
}

pub(super) fn clear_progress() {
    if SHOWS_PROGRESS.swap(false, Ordering::Relaxed) {
        _ = write!(std::io::stderr(), "{ERASE_LINE}");
    }
}
