//! The distribution of the move on the announcement.

use crate::chart::{Axis, Chart, Mark, evenly};
use crate::text::{fixed, percent, plain};
use crate::{Error, page};
use ea_core::Jump;
use ea_earnings::ChainFit;
use maud::{Markup, html};

/// Round moves, of which the table shows a few from about half the implied one.
const THRESHOLDS: [f64; 12] = [0.005, 0.01, 0.02, 0.03, 0.05, 0.075, 0.1, 0.15, 0.2, 0.3, 0.4, 0.5];
const ROWS: usize = 5;
/// The chart reaches this many standard deviations to either side.
const REACH: f64 = 4.0;
const POINTS: usize = 161;

pub(crate) fn section(fit: &ChainFit) -> Result<Markup, Error> {
    let (Some(jump), Some(event)) = (&fit.model.jump, &fit.event) else { return Ok(html! {}) };
    let implied = event.expected_abs_move;
    let first = THRESHOLDS.iter().rposition(|&size| size <= 0.6 * implied).unwrap_or(0).min(THRESHOLDS.len() - ROWS);
    let rows = THRESHOLDS[first..first + ROWS].iter().map(|&size| {
        let (down, up) = chances_past(jump, size);
        let prices = format!("{} / {}", fixed(fit.spot * (1.0 - size), 2), fixed(fit.spot * (1.0 + size), 2));
        [plain(100.0 * size) + "%", prices, chance(down), chance(up), chance(down + up)]
    });
    let (down, up) = chances_past(jump, implied);
    Ok(html! {
        section.whole {
            h2 { "The move on the announcement" }
            div.pair {
                (page::figure(&density(jump, implied))?)
                div {
                    (page::table(&["Move past", "Stock at", "Down", "Up", "Either way"], rows))
                    p.note {
                        "The chance of a move larger than the implied one is " (chance(down + up)) ". "
                        "These chances are risk-neutral, and cover the jump alone, without the rest of that day's "
                        "trading. The quotes fix the jump's size better than its shape."
                    }
                }
            }
        }
    })
}

/// The chances that the stock falls, and that it rises, by more than a fraction of its price.
fn chances_past(jump: &Jump, size: f64) -> (f64, f64) {
    (if size < 1.0 { jump.cdf((-size).ln_1p()) } else { 0.0 }, 1.0 - jump.cdf(size.ln_1p()))
}

fn chance(probability: f64) -> String {
    if probability < 1e-3 { "<0.1%".to_owned() } else { percent(probability, 1) }
}

/// The density of exp Z − 1.
fn density(jump: &Jump, implied: f64) -> Chart {
    let [left, right] = [-REACH, REACH].map(|reach| (reach * jump.volatility()).exp_m1());
    let curve = |from: f64, to: f64, count: usize| {
        let sizes = evenly(from..=to, if from < to { count } else { 0 });
        sizes.into_iter().map(|size| (size, jump.density(size.ln_1p()) / (1.0 + size)))
    };
    let (x, y) = (Axis::percent("Move in the stock"), Axis::number("Probability density").including(0.0));
    Chart::new("Implied distribution", x, y)
        .with(Mark::Line, 0, "Density", curve(left, right, POINTS))
        .with(Mark::Area, 0, "Past the implied move", curve(left, -implied, POINTS / 2))
        .with(Mark::Area, 0, "", curve(implied, right, POINTS / 2))
}
