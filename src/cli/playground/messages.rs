//! Errors and warnings as JSON, so that the page can mark their places.

use serde_json::Value;

use crate::Diagnostic;
use crate::cli::json::diagnostic_as_json;

pub(super) fn message(severity: &str, diagnostic: &Diagnostic) -> Value {
    let mut message = diagnostic_as_json(diagnostic);
    message["Severity"] = severity.into();
    message
}

pub(super) fn error(cause: &str) -> Value {
    message("error", &Diagnostic::new(cause))
}

/// A line that a worker has written. One that is not JSON comes from a crash.
pub(super) fn from_line(line: &[u8]) -> Value {
    let parsed = serde_json::from_slice(line).ok().filter(Value::is_object);
    parsed.unwrap_or_else(|| error(&String::from_utf8_lossy(line)))
}
