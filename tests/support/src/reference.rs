//! Reference prices, as the oracles write them: one JSON object a line.

use ea_core::{Base, Contract, Dividend, Exercise, Jump, Market, Model, Rate, Spot, Strike, Years};
use serde_json::{Value, from_value};

/// An option with a price from outside the library.
#[derive(Debug, Clone)]
pub struct Reference {
    /// The line that it was read from, to show on failure.
    pub line: String,
    /// The model.
    pub model: Model,
    /// The market.
    pub market: Market,
    /// The option.
    pub contract: Contract,
    /// Its exercise style.
    pub exercise: Exercise,
    /// Its price.
    pub expected: f64,
    /// How far from that a price may be.
    pub tolerance: f64,
}

impl Reference {
    /// Panics unless the price is within the tolerance.
    #[track_caller]
    pub fn assert_holds(&self, price: f64) {
        assert!((price - self.expected).abs() <= self.tolerance, "{price} for {}", self.line);
    }
}

/// The lines that `keep` accepts. Panics on one that is not a priced case.
pub fn references(lines: &str, keep: impl Fn(&str) -> bool) -> Vec<Reference> {
    lines.lines().filter(|line| keep(line)).map(|line| parse(line).expect(line)).collect()
}

fn parse(line: &str) -> Result<Reference, Box<dyn std::error::Error>> {
    let row: Value = serde_json::from_str(line)?;
    let (case, number) = (&row["case"], |value: &Value| from_value::<f64>(value.clone()));
    let mut model = Model::new(from_value::<Base>(case["base"].clone())?);
    if let Some(jump) = from_value::<Option<Jump>>(case["jump"].clone())? {
        model = model.with_jump(jump, from_value::<Vec<f64>>(case["events"].clone())?.into_iter().map(Years))?;
    }
    let mut dividends = Vec::new();
    for paid in case["dividends"].as_array().into_iter().flatten() {
        let time = Years(number(&paid["time"])?);
        dividends.push(match paid["cash"].as_f64() {
            Some(cash) => Dividend::cash(time, cash)?,
            None => Dividend::proportional(time, number(&paid["fraction"])?)?,
        });
    }
    let market = Market::new(Spot(number(&case["spot"])?), Rate(number(&case["rate"])?))?;
    let (strike, expiry) = (Strike(number(&case["strike"])?), Years(number(&case["expiry"])?));
    Ok(Reference {
        line: line.to_owned(),
        model,
        market: market.with_yield(Rate(case["yield"].as_f64().unwrap_or(0.0)))?.with_dividends(dividends)?,
        contract: Contract::new(from_value(case["type"].clone())?, strike, expiry)?,
        exercise: from_value(case["exercise"].clone())?,
        expected: number(&row["expected"])?,
        tolerance: number(&row["tolerance"])?,
    })
}
