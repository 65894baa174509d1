//! Tests of ea-iv.

mod inversion;
mod theory;

use ea_test_support::{edges, log_uniform};
use proptest::prelude::*;

/// Ordinary numbers, mixed with every kind that breaks arithmetic.
fn awkward() -> impl Strategy<Value = f64> {
    prop_oneof![1 => edges(), 2 => log_uniform(1e-15, 1e15), 3 => log_uniform(0.01, 100.0)]
}
