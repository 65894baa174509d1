//! The `ea` command.

fn main() -> std::process::ExitCode {
    ea_cli::run()
}
