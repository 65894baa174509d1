//! Tests of ea-core. `values.json` comes from `tests/oracle/core_values.py` in the workspace.

mod hh;
mod hostile;
mod inputs;
mod laws;
mod vector;

use ea_core::vector::Level;
use serde_json::Value;

fn table(name: &str) -> Value {
    serde_json::from_str::<Value>(include_str!("values.json")).unwrap()[name].take()
}

fn at_every_level(test: impl Fn(Level)) {
    for level in Level::available() {
        level.run(|| test(level)).unwrap();
    }
}
