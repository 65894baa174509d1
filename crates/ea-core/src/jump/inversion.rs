//! The density and distribution of a law that is known only by its cumulant function.

use crate::Complex64;
use std::f64::consts::{PI, TAU};

/// The law is taken to lie within this many standard deviations of zero.
const REACH: f64 = 48.0;
const NODES: usize = 1 << 16;

/// (1/π) ∫₀^∞ integrand(u) du by the midpoint rule, under a window that smooths what a slow decay would make ring.
fn integral(deviation: f64, integrand: impl Fn(f64) -> f64) -> f64 {
    let step = TAU / (2.0 * REACH * deviation);
    let term = |node: usize| {
        let position = node as f64 + 0.5;
        integrand(position * step) * (-36.0 * (position / NODES as f64).powi(8)).exp()
    };
    (0..NODES).map(term).sum::<f64>() * step / PI
}

/// E[exp(iu(Z − z))].
fn centred(cumulant: impl Fn(Complex64) -> Complex64, u: f64, z: f64) -> Complex64 {
    let s = Complex64::new(0.0, u);
    (cumulant(s) - s * z).exp()
}

pub(super) fn density(cumulant: impl Fn(Complex64) -> Complex64, deviation: f64, z: f64) -> f64 {
    if z.abs() >= REACH * deviation {
        0.0
    } else {
        integral(deviation, |u| centred(&cumulant, u, z).re).clamp(0.0, f64::MAX)
    }
}

/// Gil-Pelaez's formula.
pub(super) fn cdf(cumulant: impl Fn(Complex64) -> Complex64, deviation: f64, z: f64) -> f64 {
    if z.abs() >= REACH * deviation {
        return f64::from(z >= 0.0);
    }
    (0.5 - integral(deviation, |u| centred(&cumulant, u, z).im / u)).clamp(0.0, 1.0)
}

/// Twice the at-the-money put: the chance of a fall, less the same under the measure weighted by exp Z.
pub(super) fn expected_abs_move(cumulant: impl Fn(Complex64) -> Complex64, deviation: f64) -> f64 {
    2.0 * (cdf(&cumulant, deviation, 0.0) - cdf(|s| cumulant(s + 1.0), deviation, 0.0)).max(0.0)
}
