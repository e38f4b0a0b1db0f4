//! `owlingo configure`.

mod commands;
mod reply;

use std::io::{self, BufRead, BufWriter, IsTerminal, Write};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use clap::{Args, ValueEnum};

use crate::cli::options::{ChoiceOptions, InputOptions, seconds, selecting};
use crate::cli::status::Status;
use crate::cli::terminal;
use crate::cli::watchdog::{rest, watch};
use crate::{Cancel, Diagnostic, Error, Session};
use commands::{Command, Line};
use reply::Reply;

const EXAMPLES: &str = "\
Examples:
  owlingo configure bike.lp                              what is forced and what is open
  owlingo configure bike.lp --choose 'part(motor)'       what that choice forces and excludes
  owlingo configure bike.lp --interactive                choose, reject, undo and ask why, a line each

Exit status: 0 the choices fit, 1 they clash, 2 bad input or usage, 3 stopped by a limit or Ctrl-C.";

#[derive(Debug, Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct ConfigureCommand {
    /// Program files; `-` is standard input
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Ground once, and read commands from standard input; `help` lists them
    #[arg(short, long)]
    interactive: bool,
    /// Make an #external atom true
    #[arg(long, value_name = "ATOM", allow_hyphen_values = true)]
    set: Vec<String>,
    /// List this many repairs at most, the smallest first; 0 is all
    #[arg(long, value_name = "N", default_value_t = 20)]
    repairs: usize,
    /// The form of the output
    #[arg(long, value_enum, default_value_t)]
    format: Form,
    /// Show a predicate, as #show does
    #[arg(long, value_name = "P/N", value_delimiter = ',', allow_hyphen_values = true)]
    show: Vec<String>,
    /// Stop after this many seconds, which each interactive command has anew; 0 is no limit
    #[arg(long, value_name = "S", value_parser = seconds)]
    time_limit: Option<Duration>,
    /// Passed to clingo, such as --opt-mode=ignore
    #[arg(last = true, value_name = "CLINGO_ARGS")]
    clingo_arguments: Vec<String>,
    #[command(flatten)]
    choices: ChoiceOptions,
    #[command(flatten)]
    pub input: InputOptions,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, ValueEnum)]
enum Form {
    /// For a person
    #[default]
    Text,
    /// One object on one line for each answer
    Json,
}

pub(super) fn main(command: ConfigureCommand) -> Status {
    let ConfigureCommand { interactive, format, time_limit, repairs, .. } = command;
    let repairs = if repairs == 0 { usize::MAX } else { repairs };
    let dialogue = Dialogue { session: Arc::default(), form: format, time_limit, repairs };
    let mut status = dialogue.begin(command);
    if interactive && status.is_ok() && dialogue.has_begun() {
        status = dialogue.converse(io::stdin().lock());
    }
    // The process need not wait for the memory to be freed.
    std::mem::forget(dialogue);
    match status.map_err(|failure| terminal::delivered(Err(failure))) {
        Ok(status) => status,
        Err(Ok(())) => Status::Found,
        Err(Err(fault)) => {
            terminal::error(&fault);
            Status::BadInput
        }
    }
}

impl ConfigureCommand {
    fn session(&self, cancel: &Cancel) -> Result<Session, Error> {
        if self.interactive && self.files.iter().any(|file| file == Path::new("-")) {
            return Err(Diagnostic::new("standard input cannot hold both the program and the commands").into());
        }
        // A stop is for one question, and must not end the session. One while it is ground ends the process.
        let grounding = Cancel::default();
        let solver = selecting(self.input.solver(&self.files, &grounding)?, &self.show, None, &self.clingo_arguments);
        let mut session = solver.on_event(terminal::warnings).session()?;
        session.cancel(cancel);
        for atom in &self.set {
            session.set(atom, true)?;
        }
        let [chosen, rejected] =
            [&self.choices.choose, &self.choices.reject].map(|it| Vec::from_iter(it.iter().map(String::as_str)));
        session.reset(&chosen, &rejected)?;
        Ok(session)
    }
}

struct Dialogue {
    session: Arc<Mutex<Option<Session>>>,
    form: Form,
    time_limit: Option<Duration>,
    repairs: usize,
}

impl Dialogue {
    /// Grounds, and gives the first answer.
    fn begin(&self, command: ConfigureCommand) -> io::Result<Status> {
        let repairs = self.repairs;
        self.answer("configuring", move |session, cancel| {
            let session = session.insert(command.session(cancel)?);
            Ok(Command::State.reply(session, repairs))
        })
    }

    /// False also while a grounding that was given up goes on.
    fn has_begun(&self) -> bool {
        self.session.try_lock().is_ok_and(|session| session.is_some())
    }

    fn converse(&self, mut input: impl BufRead) -> io::Result<Status> {
        let prompts = self.form == Form::Text && io::stdin().is_terminal();
        if prompts {
            _ = writeln!(io::stderr(), "Type `help` for the commands.");
        }
        loop {
            // A person stops one question, and another process all of them.
            if rest() && !io::stdin().is_terminal() {
                return Ok(Status::Stopped);
            }
            if prompts {
                _ = write!(io::stderr(), "> ");
            }
            let mut line = Vec::new();
            if input.read_until(b'\n', &mut line)? == 0 {
                return Ok(Status::Found);
            }
            let command = match commands::read(&String::from_utf8_lossy(&line)) {
                Line::Blank => continue,
                Line::Quit => return Ok(Status::Found),
                Line::Command(command) => command,
            };
            let repairs = self.repairs;
            self.answer("searching", move |session, cancel| {
                let session = session.as_mut().ok_or(Error::Cancelled)?;
                session.cancel(cancel);
                Ok(command.reply(session, repairs))
            })?;
        }
    }

    /// Prints what `work` replies within the time limit.
    fn answer(
        &self,
        activity: &str,
        work: impl FnOnce(&mut Option<Session>, &Cancel) -> Result<Reply, Error> + Send + 'static,
    ) -> io::Result<Status> {
        let session = self.session.clone();
        let work =
            move |cancel: &Cancel, _: &_| work(&mut session.lock().unwrap_or_else(PoisonError::into_inner), cancel);
        let reply = watch(self.time_limit, work, |_| activity.to_owned()).unwrap_or_else(Reply::from);
        let mut out = BufWriter::with_capacity(1 << 16, io::stdout().lock());
        match self.form {
            Form::Text => reply.write_text(&mut out)?,
            Form::Json => reply.write_json(&mut out)?,
        }
        out.flush().map(|()| reply.status())
    }
}
