//! Tests of ea-iv.

mod inversion;
mod theory;

use ea_test_support::log_uniform;
use proptest::prelude::*;

/// Ordinary numbers, mixed with every kind that breaks arithmetic.
fn awkward() -> impl Strategy<Value = f64> {
    let special = vec![f64::NAN, f64::INFINITY, f64::NEG_INFINITY, 0.0, -0.0, -1.0, 1.0, 5e-324, 1e-300, 1e300];
    prop_oneof![1 => prop::sample::select(special), 2 => log_uniform(1e-15, 1e15), 3 => log_uniform(0.01, 100.0)]
}
