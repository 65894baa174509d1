//! Calls QuantLib through `quantlib_peer.py`.

use serde::{Deserialize, de::DeserializeOwned};
use std::path::PathBuf;
use std::process::{Command, Stdio};

/// The Python that has QuantLib.
pub struct QuantLib(pub PathBuf);

/// The time of a whole job, and what it computed.
#[derive(Deserialize)]
pub struct Timing {
    pub seconds: f64,
    pub values: Vec<f64>,
}

impl QuantLib {
    pub fn run<T: DeserializeOwned>(&self, job: &str, input: serde_json::Value) -> T {
        let script = concat!(env!("CARGO_MANIFEST_DIR"), "/quantlib_peer.py");
        let mut child = Command::new(&self.0)
            .args([script, job])
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()
            .expect("Python starts");
        serde_json::to_writer(child.stdin.take().expect("a pipe"), &input).expect("Python reads its job");
        serde_json::from_slice(&child.wait_with_output().expect("Python ends").stdout).expect("QuantLib's answer")
    }
}
