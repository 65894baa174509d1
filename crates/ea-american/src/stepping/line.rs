//! Straight lines in eᶻ: payoffs, and the asymptotes of values.

use std::ops::{Add, Mul, Sub};

/// The function a − b·eᶻ, which expectations leave unchanged.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Line {
    pub a: f64,
    pub b: f64,
}

impl Line {
    pub fn at(self, z: f64) -> f64 {
        self.a - self.b * z.exp()
    }

    /// Where the line crosses zero.
    pub fn root(self) -> f64 {
        (self.a / self.b).ln()
    }
}

impl Add for Line {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        Self { a: self.a + other.a, b: self.b + other.b }
    }
}

impl Sub for Line {
    type Output = Self;
    fn sub(self, other: Self) -> Self {
        self + other * -1.0
    }
}

impl Mul<f64> for Line {
    type Output = Self;
    fn mul(self, factor: f64) -> Self {
        Self { a: self.a * factor, b: self.b * factor }
    }
}
