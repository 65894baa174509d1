//! Table 1: European calls under Kou with a double-exponential announcement, from the closed form.

use super::artifact::{Artifact, Findings};
use super::markdown::{page, table};
use super::models::{DAY, MONTH, announced, double_exponential, kou, market};
use ea_cli::failure::Outcome;
use ea_core::{Model, OptionType, Price, Strike, Years};
use ea_european::ClosedForm;

/// Half a unit in the last printed place.
const TOLERANCE: f64 = 0.0005;
pub const EXPIRIES: [(&str, f64); 4] = [("1 week", 5.0 * DAY), ("1 month", MONTH), ("3 months", 0.25), ("1 year", 1.0)];

/// Each strike, with the printed price and volatility at each expiry.
pub const PRINTED: [(f64, [(f64, f64); 4]); 9] = [
    (90.0, [(11.031, 0.799), (11.380, 0.425), (12.348, 0.300), (16.050, 0.239)]),
    (92.5, [(8.958, 0.767), (9.400, 0.415), (10.529, 0.297), (14.485, 0.239)]),
    (95.0, [(7.048, 0.738), (7.598, 0.407), (8.871, 0.295), (13.027, 0.239)]),
    (97.5, [(5.357, 0.714), (6.007, 0.401), (7.384, 0.294), (11.675, 0.239)]),
    (100.0, [(3.945, 0.699), (4.651, 0.397), (6.075, 0.293), (10.428, 0.239)]),
    (102.5, [(2.849, 0.696), (3.536, 0.396), (4.942, 0.292), (9.284, 0.239)]),
    (105.0, [(2.047, 0.704), (2.651, 0.396), (3.979, 0.292), (8.240, 0.238)]),
    (107.5, [(1.475, 0.719), (1.968, 0.399), (3.173, 0.292), (7.292, 0.238)]),
    (110.0, [(1.069, 0.738), (1.455, 0.403), (2.509, 0.293), (6.434, 0.238)]),
];

/// A European price does not depend on when in the option's life the announcement falls.
pub fn model() -> Outcome<Model> {
    announced(&kou([0.2, 10.0, 0.6, 60.0, 50.0])?, &double_exponential([0.55, 15.0, 12.0])?, DAY)
}

pub fn reproduce(model: &Model) -> Outcome<Artifact> {
    let (mut findings, mut largest) = (Findings::default(), [0.0_f64; 2]);
    let (mut prices, mut volatilities) = (Vec::new(), Vec::new());
    for (strike, printed) in PRINTED {
        let mut rows = [vec![strike.to_string()], vec![strike.to_string()]];
        for ((name, time), printed) in EXPIRIES.into_iter().zip(printed) {
            let expiry = market()?.expiry(Years(time))?;
            let price = ClosedForm::default().prices(model, &expiry, OptionType::Call, &[strike])?[0];
            let volatility = ea_iv::implied_volatility(Price(price), &expiry, OptionType::Call, Strike(strike))?;
            let pairs = [("price", printed.0, price), ("volatility", printed.1, volatility)];
            for (index, (what, printed, computed)) in pairs.into_iter().enumerate() {
                let name = format!("the {what} at strike {strike} and {name}");
                largest[index] = largest[index].max(findings.compare(&name, printed, computed, TOLERANCE));
                rows[index].push(format!("{printed:.3} / {computed:.6}"));
            }
        }
        let [price_row, volatility_row] = rows;
        prices.push(price_row);
        volatilities.push(volatility_row);
    }
    let header: Vec<_> = std::iter::once("Strike").chain(EXPIRIES.map(|(name, _)| name)).collect();
    let verdict = |largest: f64| format!("Largest difference: {largest:.6}. Tolerance: {TOLERANCE}.");
    let text = page(&[
        "# Table 1: European calls under Kou",
        "Each cell is printed / computed, by `ClosedForm` and `implied_volatility`. A week is 5/252 of a year.\n\
         S = 100, r = 2%, σ = 20%, κ = 10, p = 0.6, λ₁ = 60, λ₂ = 50, u = 0.55, η₁ = 15, η₂ = 12.",
        "## Prices",
        &table(&header, prices),
        &verdict(largest[0]),
        "## Implied volatilities",
        &table(&header, volatilities),
        &verdict(largest[1]),
    ]);
    Ok(Artifact { file: "table1.md", text, findings })
}
