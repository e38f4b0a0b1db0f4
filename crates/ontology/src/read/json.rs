//! JSON: whether it is well-formed, and which of the two formats it holds.

use serde::Deserialize;
use serde::de::IgnoredAny;

use super::document::Input;
use crate::manchester::SyntaxError;
use crate::{MAX_NESTING, TOO_DEEP};
use owlingo_base::diagnostic::Diagnostic;

/// A level of an expression takes an array and an object, and a list as much again.
const MAX_DEPTH: usize = 2 * MAX_NESTING + 10;

pub(super) enum Dialect {
    JsonLd,
    OboGraphs,
    Other,
}

#[derive(Deserialize)]
struct Outline {
    graphs: Option<IgnoredAny>,
}

/// Whether a text starts like JSON. TriG may start with `{` too, but no string follows it there.
pub(super) fn is_json(start: &str) -> bool {
    let inside = start.trim_start_matches(['[', ' ', '\t', '\n']).strip_prefix('{').map(str::trim_start);
    let is_key = |rest: &str| rest.split_once(':').is_some_and(|(key, _)| key.trim_end().ends_with('\''));
    inside.is_some_and(|rest| rest.starts_with('"') || rest.trim_end() == "}" || is_key(rest) || start.starts_with('['))
}

pub(super) fn dialect(input: &Input) -> Result<Dialect, Diagnostic> {
    check_depth(&input.text).map_err(|error| input.fault(error))?;
    serde_json::from_str::<IgnoredAny>(&input.text).map_err(|error| fault(input, "JSON", &error, 1))?;
    let is_object = input.text.trim_start().starts_with('{');
    let has_graphs = is_object && serde_json::from_str::<Outline>(&input.text).is_ok_and(|top| top.graphs.is_some());
    let has_keyword = ["\"@context\"", "\"@id\"", "\"@graph\"", "\"@type\""].iter().any(|key| input.text.contains(key));
    Ok(match (has_graphs, has_keyword) {
        (true, _) => Dialect::OboGraphs,
        (false, true) => Dialect::JsonLd,
        (false, false) => Dialect::Other,
    })
}

/// For an error in a part of the file that starts on `first_line`.
pub(super) fn fault(input: &Input, format: &str, error: &serde_json::Error, first_line: usize) -> Diagnostic {
    let message = error.to_string();
    let cause = message.rsplit_once(" at line ").map_or(message.as_str(), |(cause, _)| cause);
    input.fault_on_line(format!("bad {format}: {cause}"), first_line + error.line().saturating_sub(1))
}

fn check_depth(text: &str) -> Result<(), SyntaxError> {
    let (mut depth, mut in_string) = (0_usize, false);
    let mut bytes = text.bytes().enumerate();
    while let Some((at, byte)) = bytes.next() {
        match byte {
            b'"' => in_string = !in_string,
            b'\\' => _ = bytes.next(),
            b'[' | b'{' if !in_string && depth == MAX_DEPTH => return Err(SyntaxError::new(TOO_DEEP, at..at + 1)),
            b'[' | b'{' if !in_string => depth += 1,
            b']' | b'}' if !in_string => depth = depth.saturating_sub(1),
            _ => {}
        }
    }
    Ok(())
}
