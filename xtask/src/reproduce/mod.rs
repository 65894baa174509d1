//! `cargo xtask reproduce`: the paper's tables and model figures, recomputed through the public API.

mod artifact;
mod figures;
mod markdown;
#[cfg(test)]
mod misprints;
mod models;
mod own_data;
mod staleness;
mod table1;
mod table2;
mod table3;
mod table4;
#[cfg(test)]
mod tests;

use artifact::Artifact;
use clap::ValueEnum;
use ea_cli::failure::{Failure, Outcome};
use rayon::prelude::*;
use std::io::Write;
use std::path::{Path, PathBuf};

/// Recompute the paper's tables and model figures
#[derive(Debug, clap::Args)]
#[command(after_help = "Examples:
  cargo xtask reproduce
  cargo xtask reproduce --check
  cargo xtask reproduce table4
  cargo xtask reproduce table2 --chain chain.csv --earnings 2013-07-17:amc --rate 0.002
  cargo xtask reproduce table3 --prices ibm.csv --earnings-file dates.csv --timing amc --chain chains.csv")]
pub struct Args {
    /// What to recompute [default: everything]
    items: Vec<Item>,
    /// Write nothing, and fail if a number is outside its tolerance or a committed file is stale
    #[arg(long, conflicts_with_all = ["chain", "prices"])]
    check: bool,
    /// Where the tables and figures are kept [default: docs/reproduction]
    #[arg(long, conflicts_with_all = ["chain", "prices"])]
    folder: Option<PathBuf>,
    #[command(flatten)]
    own_data: own_data::Flags,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Item {
    /// European prices and volatilities under Kou
    Table1,
    /// The nine calibrations
    Table2,
    /// Historical against implied jump volatility
    Table3,
    /// American puts, and the truncation example
    Table4,
    /// The run-up and term structure under Black-Scholes
    Figure3,
    /// Theta against spot and time
    Figure4,
    /// The run-up under Kou
    Figure5,
    /// The bounds under Heston
    Figure6,
    /// The wings
    Figure7,
    /// The nine calibrated surfaces
    Figure8,
    /// Exercise boundaries and time values
    Figure9,
}

impl Item {
    fn compute(self) -> Outcome<Artifact> {
        match self {
            Self::Table1 => table1::reproduce(&table1::model()?),
            Self::Table2 => table2::reproduce(),
            Self::Table3 => Ok(table3::reproduce()),
            Self::Table4 => table4::reproduce(),
            Self::Figure3 => figures::run_up_and_term_structure(),
            Self::Figure4 => figures::theta(),
            Self::Figure5 => figures::kou_run_up(),
            Self::Figure6 => figures::heston_bounds(),
            Self::Figure7 => figures::wings(),
            Self::Figure8 => figures::surfaces(),
            Self::Figure9 => figures::american(),
        }
    }
}

impl Args {
    pub fn run(&self, out: &mut impl Write) -> Outcome {
        if let Some(text) = self.own_data.tables(&self.items)? {
            return write!(out, "{text}").map_err(Failure::of_output);
        }
        let wanted = |item: &&Item| self.items.is_empty() || self.items.contains(item);
        let artifacts = Item::value_variants().par_iter().filter(wanted).map(|item| item.compute());
        let artifacts = artifacts.collect::<Outcome<Vec<_>>>()?;
        let committed = Path::new(env!("CARGO_MANIFEST_DIR")).with_file_name("docs").join("reproduction");
        settle(&artifacts, self.folder.as_deref().unwrap_or(&committed), self.check, out)
    }
}

/// Writes the files or checks them, and reports on each. A missed tolerance fails either way.
fn settle(artifacts: &[Artifact], folder: &Path, check: bool, out: &mut impl Write) -> Outcome {
    let (mut lines, mut faults) = (String::new(), Vec::new());
    for artifact in artifacts {
        let (path, mut found) = (folder.join(artifact.file), artifact.findings.faults().to_vec());
        if check {
            found.extend(staleness::of_file(&path, &artifact.text));
        } else {
            std::fs::create_dir_all(folder)
                .map_err(|error| Failure::Error(format!("cannot create {}: {error}", folder.display())))?;
            ea_earnings::write_atomically(&path, artifact.text.as_bytes())?;
        }
        let verdict = if found.is_empty() { "ok" } else { "FAILED" };
        lines += &format!("{:<13}{verdict:<8}{}\n", artifact.file, artifact.findings.summary());
        faults.extend(found.iter().map(|fault| format!("{}: {fault}", artifact.file)));
    }
    // A closed pipe must not hide a fault.
    let printed = write!(out, "{lines}").map_err(Failure::of_output);
    if faults.is_empty() { printed } else { Err(Failure::Error(faults.join("\n"))) }
}
