//! Runs each `command` under `examples/`, and compares with the `expected.txt` beside it.

use std::fs;
use std::path::{Path, PathBuf};

use crate::support::{Run, owlingo, sorted};

fn entries(folder: &Path) -> Vec<PathBuf> {
    sorted(fs::read_dir(folder).into_iter().flatten().map(|entry| entry.unwrap().path()))
}

/// One line for each answer set; with optimisation, only for the last. Or else one for each violation,
/// or for each kind of atom that `configure` tells.
pub fn lines(run: &Run) -> Vec<String> {
    let report = run.json();
    if let Some(violations) = report["Violations"].as_array() {
        let text = |value: &serde_json::Value| value.as_str().unwrap().to_owned();
        let line = |it: &serde_json::Value| {
            format!("{}:{} {} {}", text(&it["File"]), it["Line"], text(&it["Message"]), it["Bindings"])
        };
        return sorted(violations.iter().map(line));
    }
    let atoms =
        |atoms: &serde_json::Value| Some(sorted(atoms.as_array()?.iter().map(|atom| atom.as_str().unwrap())).join(" "));
    if report["Forced"].is_array() {
        let line = |kind| format!("{kind}: {}", atoms(&report[kind]).unwrap()).trim_end().to_owned();
        return ["Excluded", "Forced", "Open"].map(line).into();
    }
    let mut witnesses = report["Call"][0]["Witnesses"].as_array().unwrap().as_slice();
    if report["Result"] == "OPTIMUM FOUND" {
        witnesses = &witnesses[witnesses.len() - 1..];
    }
    let undefined = witnesses
        .iter()
        .filter_map(|witness| Some(format!("Undefined: {}", atoms(&witness["Undefined"])?).trim_end().to_owned()));
    sorted(witnesses.iter().filter_map(|witness| atoms(&witness["Value"])).chain(undefined))
}

#[test]
fn every_example_gives_its_expected_answers() {
    let mut count = 0;
    for folder in
        entries(&Path::new(env!("CARGO_MANIFEST_DIR")).join("examples")).into_iter().filter(|path| path.is_dir())
    {
        let names = entries(&folder).into_iter().map(|path| path.file_name().unwrap().to_str().unwrap().to_owned());
        let stems: Vec<_> = names.filter_map(|name| name.strip_suffix("command").map(str::to_owned)).collect();
        assert!(!stems.is_empty(), "{} has no command", folder.display());
        for stem in stems {
            let read = |name: &str| fs::read_to_string(folder.join(format!("{stem}{name}"))).unwrap();
            let mut words = shlex::split(&read("command")).unwrap();
            let end = words.iter().position(|word| word == "--").unwrap_or(words.len());
            words.insert(end, "--format=json".to_owned());
            let run = Run::from(owlingo(&folder).args(&words[1..]).output().unwrap());
            assert_eq!(lines(&run), sorted(read("expected.txt").lines()), "{}/{stem}command", folder.display());
            assert!(
                run.status == 1 || !run.stderr.contains("warning"),
                "{}/{stem}command: {}",
                folder.display(),
                run.stderr
            );
            count += 1;
        }
    }
    assert!(count >= 5);
}
