//! The paper's model figures. They have no printed numbers, so each is held to what the paper says that it shows.

mod american;
mod black_scholes;
mod run_up;
mod smiles;

pub use american::american;
pub use black_scholes::{run_up_and_term_structure, theta};
pub use run_up::{heston_bounds, kou_run_up};
pub use smiles::{surfaces, wings};

use super::artifact::{Artifact, Findings};
use ea_cli::failure::Outcome;
use ea_report::chart::{Axis, Chart, Point, sheet};

fn figure(file: &'static str, charts: &[Chart], mut findings: Findings) -> Outcome<Artifact> {
    findings.claim(charts.iter().all(Chart::is_whole), "every point of every curve is a number");
    Ok(Artifact { file, text: sheet(charts, 3)?, findings })
}

fn volatility_axis() -> Axis {
    Axis::percent("Implied volatility")
}

/// The function's value at each x.
fn curve(xs: &[f64], function: impl Fn(f64) -> Outcome<f64>) -> Outcome<Vec<Point>> {
    xs.iter().map(|&x| Ok((x, function(x)?))).collect()
}

fn rises(curve: &[Point]) -> bool {
    curve.len() > 1 && curve.windows(2).all(|pair| pair[1].1 > pair[0].1)
}

fn falls(curve: &[Point]) -> bool {
    curve.len() > 1 && curve.windows(2).all(|pair| pair[1].1 < pair[0].1)
}

/// Whether the first curve is nowhere above the second.
fn is_below(lower: &[Point], upper: &[Point]) -> bool {
    lower.len() == upper.len() && lower.iter().zip(upper).all(|(lower, upper)| lower.1 <= upper.1)
}

/// The largest gap between two curves, as a share of the second.
fn relative_gap(curve: &[Point], reference: &[Point]) -> f64 {
    curve.iter().zip(reference).map(|(point, reference)| (point.1 / reference.1 - 1.0).abs()).fold(0.0, f64::max)
}
