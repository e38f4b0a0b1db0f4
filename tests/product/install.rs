//! What an installed binary brings: completions, a man page, help, and colour only where it is wanted.

use crate::support::{Folder, Run, owlingo};

fn run(arguments: &[&str]) -> Run {
    Folder::with(&[]).run(arguments)
}

#[test]
fn each_shell_gets_the_commands_and_options() {
    for shell in ["bash", "zsh", "fish", "elvish", "powershell"] {
        let script = run(&["completions", shell]).stdout;
        assert!(script.contains("check") && script.contains("unique-names"), "{shell}");
    }
    run(&["completions", "cmd"]).assert_refused(&["bash"]);
}

#[test]
fn the_manual_has_every_command_with_its_options() {
    let page = run(&["manual"]).stdout;
    for part in [".TH owlingo 1", ".SH \"OWLINGO SOLVE\"", ".SH \"OWLINGO CHECK\"", r"\-\-semantics", ".SS EXAMPLES"] {
        assert!(page.contains(part), "no {part}");
    }
}

#[test]
fn help_has_examples_and_the_version_has_clingos() {
    for command in [&[][..], &["solve"], &["check"], &["completions"], &["manual"]] {
        assert!(run(&[command, &["--help"]].concat()).stdout.contains("Examples:\n  owlingo "), "{command:?}");
    }
    assert!(run(&["--version"]).stdout.contains("(clingo 5."));
}

#[test]
fn colour_is_left_out_in_pipes_and_under_no_color() {
    let folder = Folder::with(&[]);
    for arguments in [&["solve", "lost.lp"][..], &["--help"], &["--unknown"]] {
        let is_coloured = |variables: &[&str]| {
            let mut command = owlingo(folder.path());
            command.args(arguments).env_remove("NO_COLOR").envs(variables.iter().map(|name| (name, "1")));
            let run = Run::from(command.output().unwrap());
            (run.stdout + &run.stderr).contains('\x1b')
        };
        let seen = [&[][..], &["CLICOLOR_FORCE"], &["CLICOLOR_FORCE", "NO_COLOR"]].map(is_coloured);
        assert_eq!(seen, [false, true, false], "{arguments:?}");
    }
}
