//! `ea inspect`.

use crate::{failure::Outcome, flags::ChainFlags, terminal};
use std::path::PathBuf;

/// Show what was understood of a chain file
#[derive(Debug, clap::Args)]
#[command(after_help = "Examples:
  ea inspect chain.csv
  ea inspect export.xlsx --column bid=BestBid --json")]
pub struct Args {
    /// The chain file (- is standard input)
    file: PathBuf,
    /// Print JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    reading: ChainFlags,
}

impl Args {
    pub fn run(self) -> Outcome {
        let inspection = self.reading.reader().inspect(&self.file)?;
        if self.json { terminal::print_json(&inspection) } else { terminal::print(&inspection.to_string()) }
    }
}
