//! Table 3: IBM's historical jump volatility against two implied ones.

use super::artifact::{Artifact, Findings};
use super::markdown::{page, table};
use ea_cli::terminal::percent;
use ea_market::Date;

/// Half a unit in the last printed place of a volatility, and of a ratio.
const VOLATILITY_ROUNDING: f64 = 0.00005;
const RATIO_ROUNDING: f64 = 0.0005;

/// One printed row. Its date is that of an announcement, which came after the close.
pub struct Row {
    pub date: Date,
    pub historical: f64,
    /// By calibrating Heston with a Gaussian jump, and by the term-structure estimator.
    pub implied: [f64; 2],
    /// The historical volatility over each of those.
    pub ratios: [f64; 2],
}

pub const PRINTED: [Row; 5] = [
    Row { date: Date::constant(2012, 7, 18), historical: 0.0464, implied: [0.0468, 0.0522], ratios: [0.993, 0.890] },
    Row { date: Date::constant(2012, 10, 16), historical: 0.0462, implied: [0.0418, 0.0470], ratios: [1.105, 0.984] },
    Row { date: Date::constant(2013, 1, 22), historical: 0.0462, implied: [0.0458, 0.0571], ratios: [1.009, 0.810] },
    Row { date: Date::constant(2013, 4, 18), historical: 0.0461, implied: [0.0468, 0.0549], ratios: [0.985, 0.841] },
    Row { date: Date::constant(2013, 7, 17), historical: 0.0463, implied: [0.0461, 0.0576], ratios: [1.004, 0.803] },
];

pub const HEADER: [&str; 6] =
    ["Date", "Historical σₑ", "Heston σₑ", "Historical ÷ Heston", "Term-structure σₑ", "Historical ÷ term-structure"];

pub fn reproduce() -> Artifact {
    let (mut findings, mut largest, mut rows) = (Findings::default(), 0.0_f64, Vec::new());
    for row in &PRINTED {
        let mut cells = vec![row.date.to_string(), percent(row.historical, 2)];
        for (implied, printed) in row.implied.into_iter().zip(row.ratios) {
            let ratio = row.historical / implied;
            // All that the rounding of the three printed numbers can explain.
            let tolerance = RATIO_ROUNDING + VOLATILITY_ROUNDING * (1.0 + ratio) / implied;
            largest = largest.max(findings.compare(&format!("a ratio of {}", row.date), printed, ratio, tolerance));
            cells.extend([percent(implied, 2), format!("{} / {}", percent(printed, 1), percent(ratio, 3))]);
        }
        rows.push(cells);
    }
    let text = page(&[
        "# Table 3: historical against implied jump volatility",
        "The volatilities rest on licensed IBM quotes and on prices that are not in this repository, so they are shown \
         as printed.\nOnly the ratios are recomputed, from those volatilities. Each ratio is printed / computed.",
        &table(&HEADER, rows),
        &format!(
            "Largest difference: {:.3} points.\nThe tolerance is what the rounding of the printed numbers can explain: \
             0.2 to 0.3.",
            100.0 * largest
        ),
    ]);
    Artifact { file: "table3.md", text, findings }
}
