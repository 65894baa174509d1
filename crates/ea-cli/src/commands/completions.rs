//! `ea completions`.

use crate::failure::{Failure, Outcome};
use crate::terminal;
use clap::CommandFactory;
use std::io::Write;

/// Print a shell's completion script
#[derive(Debug, clap::Args)]
#[command(after_help = "Examples:
  ea completions bash > ~/.local/share/bash-completion/completions/ea
  ea completions zsh > ~/.zfunc/_ea")]
pub struct Args {
    /// The shell
    shell: clap_complete::Shell,
    /// Print the script as a JSON field
    #[arg(long)]
    json: bool,
}

impl Args {
    pub fn run(self) -> Outcome {
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut crate::Cli::command(), "ea", &mut script);
        if self.json {
            return terminal::print_json(&serde_json::json!({"script": String::from_utf8(script)?}));
        }
        std::io::stdout().write_all(&script).map_err(Failure::of_output)
    }
}
