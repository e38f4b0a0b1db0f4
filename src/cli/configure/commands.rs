//! The commands of `--interactive`.

use itertools::Itertools;

use super::reply::{Content, Reply};
use crate::{Diagnostic, Error, Session};

/// Each word, what follows it, and what it does.
const COMMANDS: [(&str, &str, &str); 11] = [
    ("choose", "ATOM", "keep to the answer sets with it"),
    ("reject", "ATOM", "keep to the answer sets without it"),
    ("undo", "[ATOM]", "take back that choice, or the last one"),
    ("reset", "", "take back all choices"),
    ("set", "ATOM", "make an #external atom true"),
    ("unset", "ATOM", "make it false"),
    ("why", "[ATOM]", "say what forces or excludes it, or why the choices clash"),
    ("state", "", "say again what the choices leave"),
    ("labels", "", "list what the ontology calls the names in the shown atoms"),
    ("help", "", "list the commands"),
    ("quit", "", "end, as the end of the input does"),
];

pub(super) enum Line {
    Blank,
    Quit,
    Command(Command),
}

pub(super) enum Command {
    Choose(String),
    Reject(String),
    Undo(Option<String>),
    Reset,
    Set(String, bool),
    Why(Option<String>),
    State,
    Labels,
    Help,
    Faulty(Diagnostic),
}

pub(super) fn read(line: &str) -> Line {
    let line = line.trim_start_matches('\u{feff}').trim();
    let (word, rest) = line.split_once(char::is_whitespace).unwrap_or((line, ""));
    let atom = Some(rest.trim().to_owned()).filter(|atom| !atom.is_empty());
    Line::Command(match (word, atom) {
        _ if line.is_empty() || line.starts_with('%') => return Line::Blank,
        ("quit" | "exit", None) => return Line::Quit,
        ("choose", Some(atom)) => Command::Choose(atom),
        ("reject", Some(atom)) => Command::Reject(atom),
        ("undo", atom) => Command::Undo(atom),
        ("reset", None) => Command::Reset,
        ("set" | "unset", Some(atom)) => Command::Set(atom, word == "set"),
        ("why", atom) => Command::Why(atom),
        ("state", None) => Command::State,
        ("labels", None) => Command::Labels,
        ("help", _) => Command::Help,
        _ => Command::Faulty(fault(word)),
    })
}

fn fault(word: &str) -> Diagnostic {
    match COMMANDS.iter().find(|(known, ..)| *known == word) {
        Some((_, "", _)) => Diagnostic::new(format!("`{word}` takes no atom")),
        Some(_) => Diagnostic::new(format!("`{word}` needs an atom")),
        None => Diagnostic::new(format!("unknown command `{}`", word.escape_debug()))
            .note(format!("the commands are {}", COMMANDS.iter().map(|(word, ..)| word).format(", "))),
    }
}

impl Command {
    /// A command that fails has changed nothing, unless only the search for its answer was stopped.
    pub fn reply(self, session: &mut Session, repairs: usize) -> Reply {
        let content = self.carry_out(session, repairs).unwrap_or_else(Content::from);
        Reply { choices: Some(session.choices()), content }
    }

    fn carry_out(self, session: &mut Session, repairs: usize) -> Result<Content, Error> {
        match self {
            Self::Choose(atom) => session.choose(&atom)?,
            Self::Reject(atom) => session.reject(&atom)?,
            Self::Undo(Some(atom)) => session.undo(&atom)?,
            Self::Undo(None) => {
                let last = session.choices().pop().ok_or_else(|| Diagnostic::new("there is no choice to take back"))?;
                session.undo(&last.atom().to_string())?;
            }
            Self::Reset => session.reset(&[], &[])?,
            Self::Set(atom, is_true) => session.set(&atom, is_true)?,
            Self::Why(Some(atom)) => return session.why(&atom).map(Content::Why),
            Self::Why(None) => return session.why_conflict().map(Content::Why),
            Self::State => {}
            Self::Labels => return session.labels().map(Content::Labels),
            Self::Help => {
                let lines = COMMANDS.map(|(word, atom, effect)| format!("{:<14}{effect}", format!("{word} {atom}")));
                return Ok(Content::Help(lines.into()));
            }
            Self::Faulty(fault) => return Err(fault.into()),
        }
        state(session, repairs)
    }
}

/// What was found before a stop is kept.
fn state(session: &mut Session, most: usize) -> Result<Content, Error> {
    if let Some(state) = session.state()? {
        return Ok(Content::Fit { state, best: unless_stopped(session.best())?.flatten() });
    }
    let conflict = session.conflict()?.unwrap_or_default();
    let mut repairs = unless_stopped(session.repairs(most.saturating_add(1)))?;
    let has_more = repairs.as_ref().is_none_or(|repairs| repairs.len() > most);
    if let Some(repairs) = &mut repairs {
        repairs.truncate(most);
    }
    Ok(Content::Clash { conflict, repairs, has_more })
}

fn unless_stopped<T>(result: Result<T, Error>) -> Result<Option<T>, Error> {
    match result {
        Err(Error::Cancelled) => Ok(None),
        other => other.map(Some),
    }
}
