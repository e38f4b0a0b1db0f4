//! One answer of `owlingo configure`, as text or as a line of JSON.

use std::io::{IsTerminal, Result, Write};

use itertools::Itertools;
use serde_json::{Value, json};

use crate::cli::explain_output::{self, Form, printable};
use crate::cli::status::Status;
use crate::cli::{json, terminal};
use crate::{Best, Choice, Diagnostic, Error, Explanation, State, Term};

/// A longer list would push all else off the screen.
const ATOMS_ON_A_TERMINAL: usize = 200;

pub(super) struct Reply {
    /// `None` where the session has not begun, or is still busy.
    pub choices: Option<Vec<Choice>>,
    pub content: Content,
}

/// The best answer set and the repairs are `None` if the search for them was stopped.
pub(super) enum Content {
    Fit { state: State, best: Option<Best> },
    Clash { conflict: Vec<Choice>, repairs: Option<Vec<Vec<Choice>>>, has_more: bool },
    Why(Explanation),
    Labels(Vec<(Term, Term)>),
    Help(Vec<String>),
    Fault(Diagnostic),
    Stopped,
}

impl From<Error> for Content {
    fn from(error: Error) -> Self {
        if let Error::Input(fault) = error { Self::Fault(fault) } else { Self::Stopped }
    }
}

impl From<Error> for Reply {
    fn from(error: Error) -> Self {
        Self { choices: None, content: error.into() }
    }
}

fn texts(choices: &[Choice]) -> Value {
    choices.iter().map(Choice::to_string).collect()
}

/// The language is empty for a plain string.
fn text_and_language(label: Term) -> (String, String) {
    let (text, tag) = label.as_literal().unwrap_or_default();
    (text, tag.strip_prefix('@').unwrap_or_default().to_owned())
}

/// For each name, its first label in each language.
fn by_language(labels: &[(Term, Term)]) -> Value {
    let mut names = json!({});
    for &(name, label) in labels.iter().rev() {
        let (text, language) = text_and_language(label);
        names[name.to_string()][language] = text.into();
    }
    names
}

impl Reply {
    pub fn status(&self) -> Status {
        match &self.content {
            Content::Fit { best: Some(Best { is_optimal: true, .. }), .. }
            | Content::Why(_)
            | Content::Labels(_)
            | Content::Help(_) => Status::Found,
            Content::Clash { repairs: Some(_), .. } => Status::NoAnswer,
            Content::Fault(_) => Status::BadInput,
            Content::Fit { .. } | Content::Clash { .. } | Content::Stopped => Status::Stopped,
        }
    }

    pub fn write_json(&self, out: &mut impl Write) -> Result<()> {
        json::owe_errors(false);
        match &self.content {
            Content::Fit { state, best } => {
                write!(out, r#"{{"Result": "SATISFIABLE""#)?;
                for (name, atoms) in [("Forced", &state.forced), ("Open", &state.open), ("Excluded", &state.excluded)] {
                    write!(out, r#", "{name}": "#)?;
                    json::atoms(out, atoms)?;
                }
                if let Some(Best { answer, is_optimal }) = best {
                    write!(out, r#", "Best": {{"Value": "#)?;
                    json::atoms(out, answer.atoms())?;
                    write!(out, r#", "Costs": {}, "Optimal": {is_optimal}}}"#, json::costs(answer.exact_costs()))?;
                }
            }
            Content::Clash { conflict, repairs, has_more } => {
                let repairs: Value = repairs.iter().flatten().map(|repair| texts(repair)).collect();
                write!(out, r#"{{"Result": "UNSATISFIABLE", "Conflict": {}"#, texts(conflict))?;
                write!(out, r#", "Repairs": {repairs}, "MoreRepairs": {has_more}"#)?;
            }
            Content::Why(explanation) => {
                write!(out, r#"{{"Result": "EXPLAINED", {}"#, explain_output::json_fields(explanation, " "))?;
            }
            Content::Labels(labels) => write!(out, r#"{{"Result": "LABELS", "Labels": {}"#, by_language(labels))?,
            Content::Help(lines) => write!(out, r#"{{"Result": "HELP", "Commands": {}"#, json!(lines))?,
            Content::Fault(fault) => {
                write!(out, r#"{{"Result": "ERROR", "Error": {}"#, json::diagnostic_as_json(fault))?
            }
            Content::Stopped => write!(out, r#"{{"Result": "UNKNOWN""#)?,
        }
        if let Some(choices) = &self.choices {
            write!(out, r#", "Choices": {}"#, texts(choices))?;
        }
        if self.status() == Status::Stopped {
            write!(out, r#", "INTERRUPTED": 1"#)?;
        }
        writeln!(out, "}}")?;
        // As with every command, a fault that ends it is told on standard error.
        if let (Content::Fault(fault), None) = (&self.content, &self.choices) {
            terminal::error(fault);
        }
        Ok(())
    }

    pub fn write_text(&self, out: &mut impl Write) -> Result<()> {
        let listed = |choices: &[Choice]| printable(&choices.iter().join(", "));
        if let Some(choices) = self.choices.as_ref().filter(|choices| !choices.is_empty())
            && matches!(self.content, Content::Fit { .. } | Content::Clash { .. })
        {
            writeln!(out, "Choices:  {}", listed(choices))?;
        }
        match &self.content {
            Content::Fit { state, best } => {
                for (name, atoms) in
                    [("Forced:", &state.forced), ("Open:", &state.open), ("Excluded:", &state.excluded)]
                {
                    write_atoms(out, name, atoms)?;
                }
                write_best(out, best.as_ref())
            }
            Content::Clash { conflict, .. } if conflict.is_empty() => {
                writeln!(out, "There is no answer set, whatever is chosen. `owlingo explain` says why.")
            }
            Content::Clash { conflict, repairs, has_more } => {
                writeln!(out, "Conflict: {}", listed(conflict))?;
                let Some(repairs) = repairs else { return writeln!(out, "The search for repairs was stopped.") };
                for repair in repairs {
                    writeln!(out, "Repair:   give up {}", listed(repair))?;
                }
                if *has_more { writeln!(out, "There are more repairs; `--repairs 0` lists all.") } else { Ok(()) }
            }
            Content::Why(explanation) => explain_output::write(out, explanation, Form::Text),
            Content::Labels(labels) if labels.is_empty() => writeln!(out, "No name has a label."),
            Content::Labels(labels) => labels.iter().try_for_each(|&(name, label)| {
                let (text, language) = text_and_language(label);
                let at = if language.is_empty() { "" } else { "  @" };
                writeln!(out, "{}", printable(&format!("{name}: {text}{at}{language}")))
            }),
            Content::Help(lines) => writeln!(out, "{}", lines.join("\n")),
            Content::Fault(fault) => {
                terminal::error(fault);
                Ok(())
            }
            Content::Stopped => writeln!(out, "Stopped before there was an answer."),
        }
    }
}

fn write_best(out: &mut impl Write, best: Option<&Best>) -> Result<()> {
    let Some(Best { answer, is_optimal }) = best else {
        return writeln!(out, "The search for the best answer set was stopped.");
    };
    if answer.costs().is_empty() {
        return write_atoms(out, "Example:", answer.atoms());
    }
    write_atoms(out, "Best:", answer.atoms())?;
    let doubt = if *is_optimal { "" } else { " (the search for less was stopped)" };
    writeln!(out, "Cost:     {}{doubt}", answer.exact_costs().iter().format(" "))
}

fn write_atoms(out: &mut impl Write, heading: &str, atoms: &[Term]) -> Result<()> {
    let most = if std::io::stdout().is_terminal() { ATOMS_ON_A_TERMINAL } else { usize::MAX };
    let text = printable(&atoms.iter().take(most).join(" "));
    match atoms.len() {
        0 => writeln!(out, "{heading:<10}(none)"),
        count if count > most => writeln!(out, "{heading:<10}{text} (and {} more, which a pipe gets)", count - most),
        _ => writeln!(out, "{heading:<10}{text}"),
    }
}
