//! A request, checked and turned into a command line and sealed files. Only what is listed here gets through.
//!
//! ```json
//! {"command": ["solve"], "inputs": ["a.lp"], "options": {"semantics": ["weak"], "brave": []},
//!  "clingo": ["--project"], "files": {"a.lp": "{a}."}}
//! ```

use serde_json::{Map, Value};

use super::options::WorkerCommand;
use crate::Files;

const FIELDS: [&str; 5] = ["command", "inputs", "options", "clingo", "files"];
pub(super) const COMMANDS: [&str; 6] = ["solve", "run", "expand", "explain", "configure", "validate"];
/// Their values must name submitted files.
const FILE_OPTIONS: [&str; 4] = ["ontology", "defaults", "rules", "given"];
const OTHER_OPTIONS: [&str; 22] = [
    "ask",
    "atom",
    "brave",
    "cautious",
    "choose",
    "close",
    "closed-domain",
    "const",
    "engine",
    "explain",
    "ignore-unsupported",
    "iris",
    "minimize",
    "models",
    "query",
    "reject",
    "semantics",
    "set",
    "show",
    "unique-names",
    "vary",
    "without-import",
];
/// Others read or write files, print, or start threads. Clingo also takes abbreviations, so names must match whole.
const CLINGO_OPTIONS: [&str; 13] = [
    "--dom-mod",
    "--enum-mode",
    "--heuristic",
    "--models",
    "--opt-heuristic",
    "--opt-mode",
    "--opt-strategy",
    "--project",
    "--rand-freq",
    "--seed",
    "--sign-def",
    "--solve-limit",
    "--warn",
];

pub(super) struct Request {
    pub arguments: Vec<String>,
    pub files: Files,
}

pub(super) fn is_offered(option: &str) -> bool {
    FILE_OPTIONS.contains(&option) || OTHER_OPTIONS.contains(&option)
}

impl Request {
    pub fn parse(bytes: &[u8], WorkerCommand { session, limits }: WorkerCommand) -> Result<Self, String> {
        let request: Map<_, _> =
            serde_json::from_slice(bytes).map_err(|error| format!("the request is not a JSON object: {error}"))?;
        if let Some(name) = request.keys().find(|name| !FIELDS.contains(&name.as_str())) {
            return Err(format!("a request has no field `{name}`"));
        }
        let list = |name| request.get(name).map_or(Ok(Vec::new()), |value| strings(name, value));
        let mut files = Files::sealed();
        for (name, text) in entries(&request, "files")? {
            files.hold(name, text.as_str().ok_or_else(|| format!("the content of `{name}` must be a string"))?);
        }
        let mut arguments = vec!["owlingo".to_owned()];
        arguments.extend(command(list("command")?)?);
        match session {
            true if arguments[1] == "configure" => arguments.push("--interactive".to_owned()),
            true => return Err("only `configure` has sessions".to_owned()),
            false => {}
        }
        for name in list("inputs")? {
            check_file(&name, &files)?;
            arguments.push(name);
        }
        for (name, values) in entries(&request, "options")? {
            arguments.extend(option(name, &strings(name, values)?, &files)?);
        }
        arguments.extend(["--format=json".to_owned(), format!("--time-limit={}", limits.seconds)]);
        let clingo = list("clingo")?;
        clingo.iter().try_for_each(|argument| check_clingo_argument(argument))?;
        arguments.extend((!clingo.is_empty()).then(|| "--".to_owned()).into_iter().chain(clingo));
        Ok(Self { arguments, files })
    }
}

fn command(words: Vec<String>) -> Result<Vec<String>, String> {
    match &words[..] {
        [run, encoding] if run == "run" && !encoding.starts_with('-') => Ok(words),
        [word] if word != "run" && COMMANDS.contains(&word.as_str()) => Ok(words),
        _ => Err(format!("the playground does not offer the command `{}`", words.join(" "))),
    }
}

/// A value stays in one argument with its name, so that it is never taken for an option.
fn option(name: &str, values: &[String], files: &Files) -> Result<Vec<String>, String> {
    if !is_offered(name) {
        return Err(format!("the playground does not offer the option `--{name}`"));
    }
    if FILE_OPTIONS.contains(&name) {
        values.iter().try_for_each(|value| check_file(value, files))?;
    }
    Ok(match values {
        [] => vec![format!("--{name}")],
        _ => values.iter().map(|value| format!("--{name}={value}")).collect(),
    })
}

fn check_file(name: &str, files: &Files) -> Result<(), String> {
    match files.exists(name.as_ref()) {
        _ if name.starts_with('-') => Err(format!("the file name `{name}` cannot start with `-`")),
        true => Ok(()),
        false => Err(format!("no file `{name}` was submitted")),
    }
}

fn check_clingo_argument(argument: &str) -> Result<(), String> {
    let name = argument.split_once('=').map_or(argument, |(name, _)| name);
    CLINGO_OPTIONS.contains(&name).then_some(()).ok_or_else(|| {
        format!("the playground does not pass `{name}` to clingo; it takes {}", CLINGO_OPTIONS.join(", "))
    })
}

fn strings(name: &str, value: &Value) -> Result<Vec<String>, String> {
    let items = value.as_array().and_then(|items| items.iter().map(|item| item.as_str().map(str::to_owned)).collect());
    items.ok_or_else(|| format!("`{name}` must be a list of strings"))
}

fn entries<'a>(
    request: &'a Map<String, Value>,
    name: &str,
) -> Result<impl Iterator<Item = (&'a String, &'a Value)> + use<'a>, String> {
    let object = request.get(name).map(|value| value.as_object().ok_or_else(|| format!("`{name}` must be an object")));
    Ok(object.transpose()?.into_iter().flatten())
}
