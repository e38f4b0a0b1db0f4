//! The `owlingo` command.

fn main() -> std::process::ExitCode {
    owlingo::run_command_line()
}
