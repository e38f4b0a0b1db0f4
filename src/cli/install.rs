//! `owlingo completions` and `owlingo manual`, both drawn from the command line's grammar.

use std::io::{self, Write};

use clap::{Args, Command};
use clap_complete::{Generator, Shell};
use clap_mangen::Man;
use clap_mangen::roff::{Roff, roman};

use super::status::{NAME_AND_VERSION, Status};
use super::terminal;

const COMPLETIONS_EXAMPLES: &str = "\
Examples:
  owlingo completions bash > ~/.local/share/bash-completion/completions/owlingo
  owlingo completions zsh > ~/.zfunc/_owlingo
  owlingo completions fish > ~/.config/fish/completions/owlingo.fish";

pub(super) const MANUAL_EXAMPLES: &str = "\
Examples:
  owlingo manual | man -l -
  owlingo manual > ~/.local/share/man/man1/owlingo.1";

#[derive(Debug, Args)]
#[command(after_help = COMPLETIONS_EXAMPLES)]
pub(super) struct CompletionsCommand {
    /// The shell
    shell: Shell,
}

pub(super) fn completions(command: &CompletionsCommand, grammar: Command) -> Status {
    let (mut grammar, mut script) = (grammar.bin_name("owlingo"), Vec::new());
    grammar.build();
    // Some generators panic where they cannot write, so they are given memory.
    print(command.shell.try_generate(&grammar, &mut script).map(|()| script))
}

pub(super) fn manual(grammar: Command) -> Status {
    let (mut grammar, mut page) = (grammar.disable_help_subcommand(true), Vec::new());
    grammar.build();
    let man = Man::new(grammar.clone()).source(NAME_AND_VERSION);
    let opening = man.render_title(&mut page).and_then(|()| man.render_name_section(&mut page));
    let written =
        opening.and_then(|()| describe(&grammar, &mut page)).and_then(|()| describe_commands(&grammar, &mut page));
    print(written.map(|()| page))
}

/// One page has all commands, each as a section.
fn describe_commands(parent: &Command, page: &mut Vec<u8>) -> io::Result<()> {
    for command in parent.get_subcommands().filter(|command| !command.is_hide_set()) {
        let (name, mut part) = (command.get_bin_name().unwrap_or(command.get_name()).to_uppercase(), Vec::new());
        describe(command, &mut part)?;
        let part = String::from_utf8_lossy(&part).replace("\n.SH ", "\n.SS ");
        write!(page, ".SH \"{name}\"\n{part}")?;
        describe_commands(command, page)?;
    }
    Ok(())
}

fn describe(command: &Command, page: &mut Vec<u8>) -> io::Result<()> {
    let man = Man::new(command.clone());
    man.render_synopsis_section(page)?;
    man.render_description_section(page)?;
    man.render_options_section(page)?;
    let Some(examples) = command.get_after_help().map(ToString::to_string) else { return Ok(()) };
    let lines = roman(examples.trim_start_matches("Examples:\n"));
    Roff::new().control("SH", ["EXAMPLES"]).control("nf", []).text([lines]).control("fi", []).to_writer(page)
}

fn print(text: io::Result<Vec<u8>>) -> Status {
    let delivered = terminal::delivered(text.and_then(|text| io::stdout().write_all(&text)));
    delivered.inspect_err(terminal::error).map_or(Status::BadInput, |()| Status::Found)
}
