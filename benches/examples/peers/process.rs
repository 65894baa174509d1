//! The whole `ea fit` process, from start to exit.

use crate::row::{Row, Run, duration, timed};
use std::path::{Path, PathBuf};
use std::process::Command;

pub struct Fit {
    ea: PathBuf,
    folder: tempfile::TempDir,
    arguments: Vec<String>,
}

impl Fit {
    pub fn new(ea: &Path) -> Self {
        let (recipe, folder) = (crate::fixtures::chain(100), tempfile::tempdir().expect("a scratch folder"));
        std::fs::write(folder.path().join("chain.csv"), recipe.csv()).expect("room for the chain");
        let arguments =
            ["fit", "chain.csv", "--earnings", &recipe.earnings[0].to_string(), "--rate", &recipe.rate.to_string()];
        Self { ea: ea.to_owned(), folder, arguments: arguments.map(str::to_owned).to_vec() }
    }

    fn seconds(&self, threads: usize) -> f64 {
        let mut command = Command::new(&self.ea);
        command.args(&self.arguments).current_dir(self.folder.path()).env("RAYON_NUM_THREADS", threads.to_string());
        timed(|| assert!(command.output().expect("ea starts").status.success(), "ea fit failed")).0
    }

    pub fn row(&self, calibration_seconds: f64) -> Row {
        Row {
            job: "The whole `ea fit` process, 2,000 quotes, two threads",
            peer_name: "QuantLib's calibration above".to_owned(),
            peer: Run { seconds: calibration_seconds, error: None },
            ours: Run { seconds: self.seconds(2), error: None },
            tolerance: 0.0,
            goals: Some((2.0, 10.0)),
        }
    }

    pub fn print_threads(&self) {
        let (one, two) = (self.seconds(1), self.seconds(2));
        println!(
            "\n`ea fit` takes {} on one thread and {} on two: a gain of {:.2}x.",
            duration(one),
            duration(two),
            one / two
        );
    }
}
