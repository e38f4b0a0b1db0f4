//! The process behind one run. It reads a request, preceded by its length, and acts as the command line would:
//! the output is the command's JSON, and each message is a line of JSON on standard error.

use std::io::{self, Read};
use std::os::unix::process::parent_id;

use super::options::WorkerCommand;
use super::request::Request;
use super::{confinement, messages};
use crate::cli::status::Status;
use crate::cli::terminal;
use crate::{Diagnostic, Files};

/// The exit status for a request that is none, or asks for what the playground does not offer.
pub(super) const MALFORMED: u8 = 64;

/// Reads a command line whose files are these. `None` is a command that reads no submitted files.
type Parse<Command> = fn(Vec<String>, Files) -> Result<Option<Command>, clap::Error>;

pub(in crate::cli) fn work<Command>(worker: WorkerCommand, parse: Parse<Command>, execute: fn(Command) -> u8) -> u8 {
    let server = parent_id();
    terminal::WORDING.get_or_init(|| |severity, diagnostic| messages::message(severity, diagnostic).to_string());
    let command = receive()
        .and_then(|bytes| confinement::confine(worker, server).map(|()| bytes))
        .map_err(|error| (Status::BadInput as u8, format!("cannot set up the run: {error}")))
        .and_then(|bytes| command(&bytes, worker, parse).map_err(|cause| (MALFORMED, cause)));
    command.map(execute).unwrap_or_else(|(status, cause)| {
        terminal::error(&Diagnostic::new(cause));
        status
    })
}

/// A request, as a worker is to be sent it.
pub(super) fn framed(request: &[u8]) -> Vec<u8> {
    [&(request.len() as u64).to_le_bytes(), request].concat()
}

fn receive() -> io::Result<Vec<u8>> {
    let (mut length, mut bytes) = ([0; 8], Vec::new());
    io::stdin().read_exact(&mut length)?;
    io::stdin().take(u64::from_le_bytes(length)).read_to_end(&mut bytes)?;
    Ok(bytes)
}

/// The command that a request stands for, reading from the submitted files.
fn command<Command>(bytes: &[u8], worker: WorkerCommand, parse: Parse<Command>) -> Result<Command, String> {
    let Request { arguments, files } = Request::parse(bytes, worker)?;
    let command = parse(arguments, files).map_err(|error| first_paragraph(&error))?;
    command.ok_or_else(|| "the playground does not offer this command".to_owned())
}

/// The rest is advice on the command line's usage.
fn first_paragraph(error: &clap::Error) -> String {
    let text = error.to_string();
    let lines = text.trim_start_matches("error: ").lines().take_while(|line| !line.is_empty());
    lines.map(str::trim).collect::<Vec<_>>().join(" ")
}
