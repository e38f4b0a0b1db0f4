//! The README's commands and the tutorial's work as written, and the pages link to what exists.
//!
//! Each `sh` block is run. If a `text` block follows, the output must have its lines, with their words in any order.

use std::path::Path;
use std::process::Command;

use crate::support::{Folder, Run, sorted};

const ROOT: &str = env!("CARGO_MANIFEST_DIR");

/// Gives how many blocks were run.
fn run_blocks(page: &str, folder: &Path) -> usize {
    let text = std::fs::read_to_string(Path::new(ROOT).join(page)).unwrap();
    let (mut output, mut count) = (String::new(), 0);
    for (language, block) in text.split("```").skip(1).step_by(2).map(|block| block.split_once('\n').unwrap()) {
        if language == "sh" {
            let script = format!(
                "set -e; owlingo() {{ \"$OWLINGO\" \"$@\"; }}\n{}",
                block.replace("cargo run --release --", "owlingo")
            );
            let mut shell = Command::new("sh");
            let run = Run::from(
                shell
                    .args(["-c", &script])
                    .env("OWLINGO", env!("CARGO_BIN_EXE_owlingo"))
                    .current_dir(folder)
                    .output()
                    .unwrap(),
            );
            assert_eq!(run.status, 0, "{block}{}", run.stderr);
            (output, count) = (run.stdout + &run.stderr, count + 1);
        }
        for line in block.lines().filter(|_| language == "text") {
            let words = sorted(line.split_whitespace());
            assert!(
                output.lines().any(|printed| sorted(printed.split_whitespace()) == words),
                "{page}: no line {line:?} in\n{output}"
            );
        }
    }
    count
}

#[test]
fn the_readme_s_commands_work() {
    assert_eq!(run_blocks("README.md", Path::new(ROOT)), 2);
}

#[test]
fn the_tutorial_works_in_an_empty_folder() {
    assert_eq!(run_blocks("docs/tutorial.md", Folder::with(&[]).path()), 9);
}

#[test]
fn the_pages_on_rules_and_on_configuring_work_in_an_empty_folder() {
    assert_eq!(run_blocks("docs/rules.md", Folder::with(&[]).path()), 1);
    assert_eq!(run_blocks("docs/configure.md", Folder::with(&[]).path()), 3);
}

#[test]
fn the_how_to_pages_work_in_their_examples() {
    for (page, example, blocks) in [("assign", "topics", 1), ("protege", "topics", 2), ("ci", "validation", 2)] {
        let folder = Folder::with(&[]);
        for file in std::fs::read_dir(Path::new(ROOT).join("examples").join(example)).unwrap().map(Result::unwrap) {
            folder.write(file.file_name().to_str().unwrap(), std::fs::read(file.path()).unwrap());
        }
        assert_eq!(run_blocks(&format!("docs/how-to-{page}.md"), folder.path()), blocks);
    }
}

#[test]
fn every_link_between_pages_leads_to_a_file() {
    let pages = std::fs::read_dir(Path::new(ROOT).join("docs")).unwrap().map(|entry| entry.unwrap().path());
    for page in pages
        .filter(|path| path.extension().is_some_and(|extension| extension == "md"))
        .chain([Path::new(ROOT).join("README.md")])
    {
        let text = std::fs::read_to_string(&page).unwrap();
        let targets = text.split("](").skip(1).filter_map(|rest| rest.split([')', '#']).next());
        for target in targets.filter(|target| [".md", ".png", ".svg"].iter().any(|ending| target.ends_with(ending))) {
            assert!(page.with_file_name(target).exists(), "{} links to {target}", page.display());
        }
    }
}
