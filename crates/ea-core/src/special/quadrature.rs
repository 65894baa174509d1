//! Gauss-Legendre rules.

use std::f64::consts::PI;

/// Newton's method needs five steps from the cosine estimate of a root.
const STEPS: usize = 8;

/// The points and weights of the rule with `count` points on [−1, 1], in rising order. The `ea` crates share it.
pub fn gauss_legendre(count: usize) -> impl Iterator<Item = (f64, f64)> {
    (0..count).map(move |index| {
        let mut x = -(PI * (index as f64 + 0.75) / (count as f64 + 0.5)).cos();
        for _ in 0..STEPS {
            let (value, slope) = legendre(count, x);
            x -= value / slope;
        }
        (x, 2.0 / ((1.0 - x * x) * legendre(count, x).1.powi(2)))
    })
}

/// The Legendre polynomial and its derivative.
fn legendre(degree: usize, x: f64) -> (f64, f64) {
    let (mut before, mut value) = (1.0, x);
    for n in 1..degree {
        let n = n as f64;
        (before, value) = (value, ((2.0 * n + 1.0) * x * value - n * before) / (n + 1.0));
    }
    (value, degree as f64 * (before - x * value) / (1.0 - x * x))
}
