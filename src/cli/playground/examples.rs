//! The shipped examples, each as the request that its `command` file stands for.

use clap::parser::ValueSource;
use clap::{ArgMatches, Command};
use serde_json::{Map, Value, json};

use super::request;

/// Paths with their contents, as the build script lists them.
pub(super) type Embedded = &'static [(&'static str, &'static [u8])];

const EXAMPLES: Embedded = include!(concat!(env!("OUT_DIR"), "/examples.rs"));

/// A list of `{"name", "variant", "summary", "request"}`, without the commands that the playground lacks.
pub(super) fn all(grammar: &Command) -> Value {
    let mut examples: Vec<_> = texts().filter_map(|(path, line)| example(grammar, path, line)).collect();
    examples.sort_by_key(|example| ["name", "variant"].map(|field| example[field].as_str().map(str::to_owned)));
    examples.into()
}

fn texts() -> impl Iterator<Item = (&'static str, &'static str)> {
    EXAMPLES.iter().filter_map(|(path, bytes)| Some((*path, str::from_utf8(bytes).ok()?)))
}

/// What stands before `ending` in `ending` or `variant.ending`.
fn variant<'a>(file: &'a str, ending: &str) -> Option<&'a str> {
    file.strip_suffix(ending).and_then(|start| if start.is_empty() { Some(start) } else { start.strip_suffix('.') })
}

fn example(grammar: &Command, path: &str, line: &str) -> Option<Value> {
    let (name, file) = path.split_once('/')?;
    let own_variant = variant(file, "command")?;
    let words = shlex::split(line)?;
    words.get(1).filter(|word| request::COMMANDS.contains(&word.as_str()))?;
    let files = files_for(name, &words);
    let mut named: Vec<_> = words.iter().filter(|word| files.contains_key(*word)).collect();
    // The main file is the first one named, but an ontology only if there is no other.
    named.sort_by_key(|file| !files[*file].as_str().is_some_and(|text| text.starts_with('%')));
    let summary = named.iter().find_map(|file| first_comment(files[*file].as_str()?)).unwrap_or_default().to_owned();
    let mut request = request_for(grammar, &words)?;
    request["files"] = files.into();
    Some(json!({"name": name, "variant": own_variant, "summary": summary, "request": request}))
}

/// The folder's input files, but for those that only its other commands use.
fn files_for(folder: &str, words: &[String]) -> Map<String, Value> {
    let in_folder = texts().filter_map(|(path, text)| Some((path.strip_prefix(folder)?.strip_prefix('/')?, text)));
    let (commands, inputs): (Vec<_>, Vec<_>) = in_folder
        .filter(|(file, _)| variant(file, "expected.txt").is_none())
        .partition(|(file, _)| variant(file, "command").is_some());
    let is_used = |file: &str| {
        words.iter().any(|word| word == file)
            || inputs.iter().any(|(_, text)| text.contains(&format!("\"{file}\"")))
            || !commands.iter().any(|(_, line)| line.split_whitespace().any(|word| word == file))
    };
    inputs.iter().filter(|(file, _)| is_used(file)).map(|&(file, text)| (file.to_owned(), text.into())).collect()
}

fn first_comment(text: &str) -> Option<&str> {
    text.lines().find_map(|line| line.strip_prefix("% ").or_else(|| line.strip_prefix("# ")))
}

/// Leaves out the options that only shape a terminal's output.
fn request_for(root: &Command, words: &[String]) -> Option<Value> {
    let matches = root.clone().try_get_matches_from(words).ok()?;
    let (name, matches) = matches.subcommand()?;
    let (grammar, mut command) = (root.find_subcommand(name)?, vec![name.to_owned()]);
    let (mut inputs, mut options, mut clingo) = (Vec::new(), Map::new(), Vec::new());
    for argument in grammar.get_arguments() {
        let Some(values) = written(matches, argument.get_id().as_str()) else { continue };
        match argument.get_long() {
            Some(name) if request::is_offered(name) => {
                let values = if argument.get_action().takes_values() { values } else { Vec::new() };
                options.insert(name.to_owned(), values.into());
            }
            Some(_) => {}
            None if argument.is_last_set() => clingo = values,
            None if argument.get_id() == "encoding" => command.extend(values),
            None => inputs.extend(values),
        }
    }
    Some(json!({"command": command, "inputs": inputs, "options": options, "clingo": clingo}))
}

fn written(matches: &ArgMatches, id: &str) -> Option<Vec<String>> {
    let values = matches.get_raw(id).filter(|_| matches.value_source(id) == Some(ValueSource::CommandLine))?;
    Some(values.map(|value| value.to_string_lossy().into_owned()).collect())
}
