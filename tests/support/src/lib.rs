//! What the tests of several crates share. It depends on no engine, so each crate's tests build without the others.

mod reference;

pub use reference::{Reference, references};

use proptest::prelude::*;
use proptest::test_runner::RngSeed;

/// A property test that tries the same cases on every run.
pub fn seeded(cases: u32) -> ProptestConfig {
    ProptestConfig { cases, rng_seed: RngSeed::Fixed(7), failure_persistence: None, ..ProptestConfig::default() }
}

/// Numbers spread evenly in their logarithm.
pub fn log_uniform(low: f64, high: f64) -> impl Strategy<Value = f64> {
    (low.ln()..high.ln()).prop_map(f64::exp)
}

/// Panics unless the numbers are within `tolerance` of each other.
#[track_caller]
pub fn assert_near(found: f64, expected: f64, tolerance: f64) {
    assert!((found - expected).abs() <= tolerance, "{found} is not within {tolerance} of {expected}");
}
