//! Runs the binary in a scratch folder.

use std::io::Write;
use std::path::Path;
use std::process::{Command, Output, Stdio};

use serde_json::Value;

/// Sorted answer sets, each as its sorted atoms between spaces.
pub type AnswerSets = Vec<String>;

pub struct Run {
    pub status: i32,
    pub stdout: String,
    pub stderr: String,
}

impl From<Output> for Run {
    fn from(output: Output) -> Self {
        let text = |bytes| String::from_utf8(bytes).expect("the output is UTF-8");
        Self {
            status: output.status.code().expect("no signal"),
            stdout: text(output.stdout),
            stderr: text(output.stderr),
        }
    }
}

impl Run {
    #[track_caller]
    pub fn json(&self) -> Value {
        serde_json::from_str(&self.stdout)
            .unwrap_or_else(|_| panic!("exit {}\n{}{}", self.status, self.stdout, self.stderr))
    }

    /// A field of each witness of a run with `--format json`.
    #[track_caller]
    pub fn witnesses(&self, field: &str) -> AnswerSets {
        let atoms = |witness: &Value| {
            sorted(witness[field].as_array().unwrap().iter().map(|atom| atom.as_str().unwrap())).join(" ")
        };
        sorted(self.json()["Call"][0]["Witnesses"].as_array().unwrap().iter().map(atoms))
    }

    #[track_caller]
    pub fn answer_sets(&self) -> AnswerSets {
        assert!(self.status < 2, "exit {}\n{}", self.status, self.stderr);
        self.witnesses("Value")
    }

    /// Asserts that the input was refused, with all of these in the message.
    #[track_caller]
    pub fn assert_refused(&self, parts: &[&str]) {
        assert_eq!(self.status, 2, "{}{}", self.stdout, self.stderr);
        parts.iter().for_each(|part| assert!(self.stderr.contains(part), "no {part:?} in:\n{}", self.stderr));
        assert!(!self.stderr.contains("__") && !self.stderr.contains("panicked"), "{}", self.stderr);
    }
}

pub fn sorted<T: Ord>(items: impl IntoIterator<Item = T>) -> Vec<T> {
    let mut items: Vec<_> = items.into_iter().collect();
    items.sort();
    items
}

/// The command, in a folder.
pub fn owlingo(folder: &Path) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_owlingo"));
    command
        .current_dir(folder)
        .env_remove("CLICOLOR_FORCE")
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped());
    command
}

/// A functional-syntax document around some axioms, whose names start with `:`.
pub fn ontology(axioms: &str) -> String {
    format!("Prefix(:=<http://example.org/o#>)\nOntology(<http://example.org/o>\n{axioms}\n)\n")
}

pub struct Folder(tempfile::TempDir);

impl Folder {
    /// A scratch folder with these files.
    pub fn with(files: &[(&str, &str)]) -> Self {
        let folder = Self(tempfile::tempdir().unwrap());
        files.iter().for_each(|(name, content)| folder.write(name, content));
        folder
    }

    pub fn path(&self) -> &Path {
        self.0.path()
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        let path = self.path().join(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, content).unwrap();
    }

    pub fn run(&self, arguments: &[&str]) -> Run {
        self.run_with_input(arguments, "")
    }

    pub fn run_with_input(&self, arguments: &[&str], input: &str) -> Run {
        let mut child = owlingo(self.path()).args(arguments).spawn().unwrap();
        // A run that fails early does not read its input.
        _ = child.stdin.take().unwrap().write_all(input.as_bytes());
        child.wait_with_output().unwrap().into()
    }

    /// Runs a command for all answer sets, in JSON.
    pub fn run_all(&self, arguments: &[&str]) -> Run {
        let (own, passed) =
            arguments.split_at(arguments.iter().position(|&argument| argument == "--").unwrap_or(arguments.len()));
        self.run(&[own, &["-n", "0", "--format", "json"], passed].concat())
    }
}

/// Solves `p.lp` over `o.ofn`, for all answer sets.
pub fn solve(axioms: &str, program: &str, options: &[&str]) -> Run {
    Folder::with(&[("o.ofn", &ontology(axioms)), ("p.lp", program)])
        .run_all(&[&["solve", "p.lp", "-o", "o.ofn"], options].concat())
}

/// How many random cases a test runs. `OWLINGO_CASE_FACTOR` multiplies the usual number.
pub fn case_count(usual: u64) -> u64 {
    usual * std::env::var("OWLINGO_CASE_FACTOR").map_or(1, |factor| factor.parse().unwrap())
}
